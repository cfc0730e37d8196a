"""The source of the loop that runs a kernel over a chunk. docs/architecture.md shows one.

A vectorised loop is written for just the outputs that are wanted, so that the compiler drops the
work behind the others. A scalar loop serves every choice of outputs, as it is slow to compile.
"""

import math
import re
from collections.abc import Callable, Collection
from typing import Any

from dvsweep.kernels import status
from dvsweep.kernels.compiler.intrinsics import floats_at, interleave
from dvsweep.kernels.numerics.elementary import wrapped_degrees

from ..inputs.declarations import ANGLE, SIGNED_ANGLE, Kind
from . import blocks
from .call import Call, Kernel, parameters
from .model import Model

FRAME = """\
def loop(layout, shape, targets, statuses, halt):
    for start in range(0, statuses.size, BLOCK):
        length = min(BLOCK, statuses.size - start)
        advance(layout, shape, start, length)
        $pointers
        codes = statuses[start:]
"""
VECTOR_BODY = """\
        if halt[0]:
            return
        suspect = False
        for i in range(length):
            cell = $call
            $convert
            codes[i], suspect = cell.status, suspect | $any_nan
            $store
            interleave(2)
        for i in range(length if suspect else 0):
            $reload
            codes[i] = NOT_CONVERGED if (codes[i] == OK) & ($any_nan) else codes[i]
"""
SCALAR_BODY = """\
        for i in range(length):
            if halt[0]:
                return
            if codes[i] != NOT_COMPUTED:
                continue
            cell = $call
            $convert
            codes[i] = NOT_CONVERGED if (cell.status == OK) & ($any_nan) else cell.status
            $store
"""
# From a kernel's radians to a result's degrees.
CONVERSIONS: dict[Kind, Callable[[float], float]] = {
    ANGLE: wrapped_degrees,
    SIGNED_ANGLE: math.degrees,
}
NAMES = {
    **{name: getattr(blocks, name) for name in ("BLOCK", "CURRENT", "advance")},
    **{name: getattr(status, name) for name in ("OK", "NOT_COMPUTED", "NOT_CONVERGED")},
    **{function.__name__: function for function in (*CONVERSIONS.values(), math.isnan)},
    "floats_at": floats_at,
    "interleave": interleave,
}


class LoopText:
    """The vectorised loop for the `wanted` outputs, or for None the scalar loop."""

    def __init__(
        self, model: Model, call: Call, kernel: Kernel, wanted: Collection[str] | None
    ) -> None:
        self.names: dict[str, Any] = {**NAMES, "kernel": kernel}  # all that the source refers to
        self.pointers: list[str] = []
        arguments = [
            self.argument(f"in_{name}", call.operands[name], cast)
            for name, cast in parameters(kernel).items()
        ]
        parts = {"call": [f"kernel({', '.join(arguments)})"]} | output_lines(model, wanted)
        parts["pointers"] = self.pointers + parts["pointers"]
        self.source = filled(FRAME + (SCALAR_BODY if wanted is None else VECTOR_BODY), parts)

    def argument(self, name: str, operand: Any, cast: type) -> str:
        """The expression for this operand at cell `i`. Each array in it gets a pointer."""
        if not isinstance(operand, tuple):
            self.pointers.append(f"{name} = floats_at(layout[{len(self.pointers)}, CURRENT])")
            return f"{name}[i]" if cast is float else f"{cast.__name__}({name}[i])"
        fields = zip(getattr(operand, "_fields", range(len(operand))), operand, strict=True)
        parts = ", ".join(self.argument(f"{name}_{field}", part, cast) for field, part in fields)
        if not hasattr(operand, "_fields"):
            return f"({parts},)"
        self.names[type(operand).__name__] = type(operand)
        return f"{type(operand).__name__}({parts})"


def output_lines(model: Model, wanted: Collection[str] | None) -> dict[str, list[str]]:
    lines: dict[str, list[str]] = {key: [] for key in ("pointers", "convert", "store", "reload")}
    tests = []
    for number, (name, output) in enumerate(model.outputs.items()):
        if wanted is not None and name not in wanted:
            continue
        field, convert = model.field(name), CONVERSIONS.get(output.kind)
        value = f"{convert.__name__}(cell.{field})" if convert else f"cell.{field}"
        guard = f"if targets[{number}]: " if wanted is None else ""
        lines["pointers"].append(f"out_{field} = floats_at(targets[{number}] + 8 * start)")
        lines["convert"].append(f"the_{field} = {value}")
        lines["store"].append(f"{guard}out_{field}[i] = the_{field}")
        lines["reload"].append(f"the_{field} = out_{field}[i]")
        tests.append(f"isnan(the_{field})")
    return lines | {"any_nan": [" | ".join(tests or ["False"])]}


def filled(template: str, parts: dict[str, list[str]]) -> str:
    """Each $name gives way to its lines, at its own indentation."""
    return re.sub(r"( *)\$(\w+)", lambda m: "\n".join(m[1] + x for x in parts[m[2]]), template)
