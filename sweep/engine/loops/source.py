"""The source of the loop that runs a kernel over a chunk. docs/architecture.md shows one.

One loop serves every choice of outputs. For an inlined kernel it holds a version for each of a few
tiers of them, so that the compiler drops the work behind the others.
"""

import hashlib
import math
import re
from collections.abc import Callable, Collection
from typing import Any

from dvsweep.kernels import status
from dvsweep.kernels.compiler import jit, memory
from dvsweep.kernels.compiler.simd import any_of, where
from dvsweep.kernels.compiler.simd_types import WIDTH
from dvsweep.kernels.numerics.elementary import signed_degrees, wrapped_degrees

from ...inputs.declarations import ANGLE, SIGNED_ANGLE, Kind
from ..kernel_call import Call, Kernel, parameters
from ..spec import Model
from . import operand_blocks
from .output_blocks import block_of, settle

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
        $tiers
        if any_of(suspect) or length % WIDTH:
            settle(targets, codes, statuses, start)
        if halt[0]:
            return
"""
TIER = """\
$test
    for i in range(0, length, WIDTH):
        cell = $call
        $convert
        suspect |= (cell.status == OK) & isnan($sum)
        store_bytes(codes.ctypes.data, i, cell.status)
        $store"""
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
        for function in (*CONVERSIONS.values(), math.isnan, block_of, settle)
    },
    **{"WIDTH": WIDTH, "where": where, "any_of": any_of, "nan": math.nan},
}


class LoopText:
    """The loop in lanes for a `fast` kernel; for any other, over the cells that are left."""

    def __init__(self, model: Model, call: Call, kernel: Kernel) -> None:
        self.names: dict[str, Any] = {**NAMES, "kernel": kernel}  # all that the source refers to
        self.model, self.in_lanes = model, kernel is call.fast
        self.addresses: list[str] = []
        self.classes: list[str] = []  # the full name of each named tuple among the operands
        arguments = [
            self.argument(f"in_{name}", call.operands[name], cast)
            for name, cast in parameters(kernel).items()
        ]
        self.call = f"kernel({', '.join(arguments)})"
        self.source = filled(FRAME, {"addresses": self.addresses})
        if not self.in_lanes:
            self.source += self.scalar_body()
        else:
            self.source += self.lanes_body(
                tiers_of(model) if jit.is_inlined(kernel) else [[*model.outputs]]
            )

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
        """The expression for this operand at cell `i`. Each array in it gets an address."""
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
        lines = []
        for name in names:
            field, convert = self.model.field(name), CONVERSIONS.get(self.model.outputs[name].kind)
            value = f"{convert.__name__}(cell.{field})" if convert else f"cell.{field}"
            lines.append(f"the_{field} = {value}")
        return {"call": [self.call], "convert": lines}

    def scalar_body(self) -> str:
        fields = list(map(self.model.field, self.model.outputs))
        stores = [
            f"if targets[{n}]: floats_at(targets[{n}])[start + i] = where(code == OK, the_{f}, nan)"
            for n, f in enumerate(fields)
        ]
        tests = {"store": stores, "any_nan": [" | ".join(f"isnan(the_{f})" for f in fields)]}
        return filled(SCALAR_BODY, self.converted(self.model.outputs) | tests)

    def lanes_body(self, tiers: list[list[str]]) -> str:
        outputs = list(enumerate(self.model.outputs))
        lines: list[str] = []
        for tier in tiers:
            fields = list(map(self.model.field, tier))
            others = " or ".join(f"targets[{n}]" for n, name in outputs if name not in tier)
            parts = {
                "test": [f"{'elif' if lines else 'if'} not ({others or False}):"],
                "sum": [" + ".join(f"the_{f}" for f in fields)],
                "store": [
                    f"store(out_{f}, i, where(cell.status == OK, the_{f}, nan))" for f in fields
                ],
            }
            lines += filled(TIER, self.converted(tier) | parts).split("\n")
        blocks = [
            f"out_{self.model.field(name)} = block_of(targets, {n}, start, length)"
            for n, name in outputs
        ]
        return filled(LANES_BODY, {"blocks": blocks, "tiers": lines})


def tiers_of(model: Model) -> list[list[str]]:
    """The first output alone, as for a reduction; the default ones; and all."""
    names = list(model.outputs)
    tiers = [names[:1], [name for name in names if model.outputs[name].default], names]
    return [tier for number, tier in enumerate(tiers) if tier not in tiers[:number]]


def filled(template: str, parts: dict[str, list[str]]) -> str:
    """Each $name gives way to its lines, at its own indentation."""
    return re.sub(r"( *)\$(\w+)", lambda m: "\n".join(m[1] + x for x in parts[m[2]]), template)
