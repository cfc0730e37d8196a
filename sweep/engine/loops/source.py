"""Generating the source of the loop that runs a kernel over a chunk.

docs/architecture.md shows an example. An inlined kernel has a loop for each of a few tiers of
outputs, so that the compiler can drop the work behind those that are not wanted.
"""

import hashlib
import math
import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

from dvsweep.kernels import status
from dvsweep.kernels.compiler import jit, memory
from dvsweep.kernels.compiler.simd import any_of, where
from dvsweep.kernels.compiler.simd_types import WIDTH
from dvsweep.kernels.numerics.elementary import signed_degrees, wrapped_degrees

from ...inputs.declarations import ANGLE, SIGNED_ANGLE, Kind
from ..kernel_call import Call, Kernel, parameters, result_paths
from ..spec import ProblemSpec
from . import operand_blocks
from .output_blocks import block_of, flush_output_block

FRAME = """\
def loop(layout, shape, targets, statuses, spare, halt):
    for start in range(0, statuses.size, BLOCK):
        length = min(BLOCK, statuses.size - start)
        advance(layout, shape, start, length + -length % WIDTH)
        $addresses
"""
LANES_BODY = """\
        $blocks
        codes = spare[:length] if length % WIDTH else statuses[start : start + length]
        suspect = False
        for i in range(0, length, WIDTH):
            cell = $call
            $convert
            suspect |= (cell.status == OK) & isnan($sum)
            store_bytes(codes.ctypes.data, i, cell.status)
            $store
        if any_of(suspect) or length % WIDTH:
            flush_output_block(targets, codes, statuses, start)
        if halt[0]:
            return
"""
SCALAR_BODY = """\
        for i in range(length):
            if halt[0]:
                return
            if statuses[start + i] != NOT_COMPUTED:
                continue
            cell = $call
            $convert
            code = NOT_CONVERGED if (cell.status == OK) & ($any_nan) else cell.status
            statuses[start + i] = code
            $store
"""
# From a kernel's radians to a result's degrees.
CONVERSIONS: dict[Kind, Callable[[float], float]] = {
    ANGLE: wrapped_degrees,
    SIGNED_ANGLE: signed_degrees,
}
NAMES = {
    **{name: getattr(operand_blocks, name) for name in ("BLOCK", "CURRENT", "advance")},
    **{name: getattr(status, name) for name in ("OK", "NOT_COMPUTED", "NOT_CONVERGED")},
    **{name: getattr(memory, name) for name in ("floats_at", "load", "store", "store_bytes")},
    **{
        function.__name__: function
        for function in (*CONVERSIONS.values(), math.isnan, block_of, flush_output_block)
    },
    **{"WIDTH": WIDTH, "where": where, "any_of": any_of, "nan": math.nan},
}


class LoopSource:
    """The source of one loop.

    A `fast` kernel's loop runs in lanes over every cell. Any other runs over the cells that are
    still `not_computed`, one at a time.
    """

    def __init__(
        self, problem: ProblemSpec, call: Call, kernel: Kernel, tier: Sequence[str]
    ) -> None:
        self.names: dict[str, Any] = {**NAMES, "kernel": kernel}  # all that the source refers to
        self.problem, self.in_lanes = problem, kernel is call.fast
        self.paths = result_paths(kernel)
        self.addresses: list[str] = []
        self.classes: list[str] = []  # the full name of each named tuple among the operands
        arguments = [
            self.argument(f"in_{name}", call.operands[name], cast)
            for name, cast in parameters(kernel).items()
        ]
        self.call = f"kernel({', '.join(arguments)})"
        self.source = fill_template(FRAME, {"addresses": self.addresses})
        self.source += self.lanes_body(tier) if self.in_lanes else self.scalar_body()

    @property
    def digest(self) -> str:
        """A hash that tells this loop from the kernel's other loops, in the cache on disk."""
        return hashlib.sha256(repr((self.source, self.classes)).encode()).hexdigest()[:12]

    def unique_name(self, name: str, meaning: Any) -> str:
        """Reserve a name in the loop's source, lengthening it if it has another meaning."""
        while self.names.setdefault(name, meaning) is not meaning:
            name += "_"
        return name

    def argument(self, name: str, operand: Any, cast: type) -> str:
        """Return the expression for an operand at cell `i`,
        and reserve an address for each array in it.
        """
        if not isinstance(operand, tuple):
            name = self.unique_name(name, object())  # a.b_c and a_b.c are spelt alike
            self.addresses.append(f"{name} = layout[{len(self.addresses)}, CURRENT]")
            one = f"{cast.__name__}(floats_at({name})[i])"
            return f"load({name}, i)" if self.in_lanes else one
        fields = zip(getattr(operand, "_fields", range(len(operand))), operand, strict=True)
        parts = ", ".join(self.argument(f"{name}_{field}", part, cast) for field, part in fields)
        if not hasattr(operand, "_fields"):
            return f"({parts},)"
        kind = type(operand)
        self.classes.append(f"{kind.__module__}.{kind.__qualname__}")
        return f"{self.unique_name(kind.__name__, kind)}({parts})"

    def converted(self, names: Collection[str]) -> dict[str, list[str]]:
        """Return the lines that call the kernel and convert these outputs to the result's units."""
        lines = []
        for name in names:
            field = self.problem.field(name)
            convert = CONVERSIONS.get(self.problem.kernel_outputs[name].kind)
            value = f"cell.{self.paths[field]}"
            value = f"{convert.__name__}({value})" if convert else value
            lines.append(f"the_{field} = {value}")
        return {"call": [self.call], "convert": lines}

    def scalar_body(self) -> str:
        """Return the body of a loop that solves one cell at a time."""
        fields = list(map(self.problem.field, self.problem.kernel_outputs))
        stores = [
            f"if targets[{n}]: floats_at(targets[{n}])[start + i] = where(code == OK, the_{f}, nan)"
            for n, f in enumerate(fields)
        ]
        tests = {"store": stores, "any_nan": [" | ".join(f"isnan(the_{f})" for f in fields)]}
        return fill_template(SCALAR_BODY, self.converted(self.problem.kernel_outputs) | tests)

    def lanes_body(self, tier: Sequence[str]) -> str:
        """Return the body of a loop in lanes that computes these outputs."""
        numbers = {
            self.problem.field(name): n for n, name in enumerate(self.problem.kernel_outputs)
        }
        fields = list(map(self.problem.field, tier))
        parts = {
            "blocks": [f"out_{f} = block_of(targets, {numbers[f]}, start, length)" for f in fields],
            "sum": [" + ".join(f"the_{f}" for f in fields)],
            "store": [f"store(out_{f}, i, where(cell.status == OK, the_{f}, nan))" for f in fields],
        }
        return fill_template(LANES_BODY, self.converted(tier) | parts)


def tiers_of(problem: ProblemSpec, call: Call, kernel: Kernel) -> list[tuple[str, ...]]:
    """Return the sets of outputs that get a loop of their own: the first, the default ones, all."""
    names = tuple(problem.kernel_outputs)
    if kernel is not call.fast or not jit.is_inlined(kernel):
        return [names]
    return [names[:1], tuple(name for name in names if problem.kernel_outputs[name].default), names]


def fill_template(template: str, parts: dict[str, list[str]]) -> str:
    """Replace each $name in a template by its lines, at the same indentation."""
    return re.sub(r"( *)\$(\w+)", lambda m: "\n".join(m[1] + x for x in parts[m[2]]), template)
