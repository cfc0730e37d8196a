"""What lets one kernel serve both one cell, as floats, and WIDTH cells in lockstep, as Lanes.

Such a kernel has no `if` on a cell's value. It chooses with `where`, and skips or repeats work by
`any_of`. A lane goes through the very operations that a float would, so it gets the same bits,
provided that what `any_of` guards reaches a result only through a `where` on the same mask.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .numba_compat import lacking
from .simd_types import (
    LANES,
    MASK,
    PARTS,
    REGISTER,
    LaneType,
    as_bits,
    call,
    define,
    lanewise,
    named,
    parts_of,
)

try:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, overload
except ImportError as error:
    raise ImportError(lacking(error)) from error

INLINED = {"_nrt": False, "forceinline": True, "error_model": "numpy"}


def lanes_if_any(*kinds: Any) -> Any:
    return LANES if any(isinstance(kind, LaneType) for kind in kinds) else types.float64


def chosen_type(context: Any, condition: Any, a: Any, b: Any) -> Any:
    if isinstance(a, types.BaseTuple):
        fields = [chosen_type(context, condition, *pair) for pair in zip(a, b, strict=True)]
        return types.BaseTuple.from_types(fields, getattr(a, "instance_class", None))
    if lanes_if_any(condition, a, b) == LANES:
        return MASK if MASK.admits(a) and MASK.admits(b) else LANES
    return context.unify_pairs(types.unliteral(a), types.unliteral(b))


def emit_choice(context: Any, builder: Any, kind: Any, test: Any, *options: Any) -> Any:
    """`test` and each option is a value with its type."""
    if isinstance(kind, types.BaseTuple):
        fields = [zip(cgutils.unpack_tuple(builder, v), k, strict=True) for v, k in options]
        rows = zip(kind, *fields, strict=True)
        chosen = [emit_choice(context, builder, field, test, *pair) for field, *pair in rows]
        return context.make_tuple(builder, kind, chosen)
    if not isinstance(kind, LaneType):
        return builder.select(test[0], *(context.cast(builder, *each, kind) for each in options))
    sides = [parts_of(context, builder, value, own, kind) for value, own in options]
    tests = [as_bits(builder, part) for part in parts_of(context, builder, test[0], test[1], MASK)]
    rows = zip(tests, *sides, strict=True)
    return cgutils.pack_array(builder, [builder.select(*row) for row in rows])


@intrinsic
def where(typer: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, lane by lane, and field by field for tuples."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        typed = zip(args, signature.args, strict=True)
        return emit_choice(context, builder, signature.return_type, *typed)

    is_truth = MASK.admits(condition)
    return (chosen_type(typer, condition, a, b)(condition, a, b), emit) if is_truth else None


@intrinsic
def spread(typer: Any, value: Any, like: Any) -> Any:
    """`value` in every lane if `like` has lanes: a loop's variables must start as they go on."""
    condition = MASK if isinstance(like, LaneType) else types.boolean

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        test, own = (cgutils.true_bit, types.boolean), (args[0], signature.args[0])
        return emit_choice(context, builder, signature.return_type, test, own, own)

    return chosen_type(typer, condition, value, value)(value, like), emit


@intrinsic
def any_of(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if mask != MASK:
            return args[0]
        found, *others = parts_of(context, builder, args[0], MASK, MASK)
        for other in others:
            found = builder.or_(found, other)
        bits = builder.bitcast(as_bits(builder, found), ir.IntType(REGISTER))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return (types.boolean(mask), emit) if MASK.admits(mask) else None


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, fused if the processor can."""
    return lanes_if_any(a, b, c)(a, b, c), lanewise(named("fmuladd"))


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """`b` if either is NaN, as the processor has it."""
    rule = lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
    return lanes_if_any(a, b)(a, b), rule


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """Likewise."""
    rule = lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
    return lanes_if_any(a, b)(a, b), rule


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """c0 + c1 x + ..., by Horner's rule, unrolled."""
    kind, step = lanes_if_any(x), lanewise(named("fmuladd"), in_step=True)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        *lower, total = cgutils.unpack_tuple(builder, args[1])
        total = context.cast(builder, total, types.float64, kind)
        for coefficient in reversed(lower):
            operands = (total, args[0], coefficient)
            total = step(context, builder, kind(kind, kind, types.float64), operands)
        return total

    return kind(kind, coefficients), emit


@intrinsic
def lane_by_lane(typer: Any, function: Any, operands: Any) -> Any:
    """A function of floats that Numba knows, called for each lane of a tuple of operands."""
    if MASK in operands:
        return None
    plain = typer.resolve_function_type(function, (types.float64,) * len(operands), {})

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        one, typed = context.get_function(function, plain), cgutils.unpack_tuple(builder, args[1])
        given = [parts_of(context, builder, *pair, LANES) for pair in zip(typed, operands)]
        results = list(given[0])
        for part, lane in np.ndindex(PARTS, REGISTER):
            place = ir.IntType(32)(lane)
            value = one(builder, [builder.extract_element(each[part], place) for each in given])
            value = context.cast(builder, value, plain.return_type, types.float64)
            results[part] = builder.insert_element(results[part], value, place)
        return cgutils.pack_array(builder, results)

    return LANES(function, operands), emit


def for_lanes(
    *functions: Any, unless: Callable[..., bool] = lambda *_: False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Have these functions of Python's or NumPy's run the decorated one when they meet lanes."""

    def register(implementation: Callable[..., Any]) -> Callable[..., Any]:
        def choose(*kinds: Any, **named_kinds: Any) -> Any:
            fits = len(kinds) == implementation.__code__.co_argcount and not named_kinds
            return (
                implementation
                if fits and lanes_if_any(*kinds) == LANES and not unless(*kinds)
                else None
            )

        for function in functions:
            overload(function, jit_options=INLINED, strict=False)(choose)
        return implementation

    return register


def constant(like: Any, value: float) -> Any:
    return like.type([value] * REGISTER if isinstance(like.type, ir.VectorType) else value)


def is_nan(builder: Any, x: Any) -> Any:
    return builder.fcmp_unordered("uno", x, x)


def is_finite(builder: Any, x: Any) -> Any:
    return builder.fcmp_ordered("<", call(builder, "fabs", x), constant(x, math.inf))


def is_whole_power(base: Any, exponent: Any) -> bool:
    return base == LANES and isinstance(exponent, types.Integer)


@overload(operator.pow, jit_options=INLINED)
@overload(operator.ipow, jit_options=INLINED)
def whole_power(base: Any, exponent: Any) -> Any:
    """By squaring, as Numba does it for a float."""

    def power(base: Any, exponent: Any) -> Any:
        if abs(exponent) > 0x10000:
            return lane_by_lane(math.pow, (base, 1.0 * exponent))
        result, left = spread(1.0, base), abs(exponent)
        while left:
            result, base, left = result * base if left & 1 else result, base * base, left >> 1
        return 1 / result if exponent < 0 else result

    return power if is_whole_power(base, exponent) else None


define(math.sqrt, named("sqrt"), 1, in_step=True)
define(np.floor, named("floor"), 1)
define(math.copysign, named("copysign"), 2)
define(math.isnan, is_nan, 1, gives=MASK)
define(math.isfinite, is_finite, 1, gives=MASK)


try:
    from llvmlite import ir
    from numba.extending import intrinsic
except ImportError as error:
    raise ImportError(lacking(error)) from error


def as_integers(builder: Any, x: Any) -> Any:
    is_vector = isinstance(x.type, ir.VectorType)
    return builder.bitcast(
        x, ir.VectorType(ir.IntType(64), REGISTER) if is_vector else ir.IntType(64)
    )


@intrinsic
def exponent_of(_: Any, x: Any) -> Any:
    """floor(log2(x)) of a positive, normal number."""

    def rule(builder: Any, x: Any) -> Any:
        bits = as_integers(builder, x)
        # Put in the last digits of 2^52, an integer is a float already.
        biased = builder.or_(builder.lshr(bits, constant(bits, 52)), constant(bits, 0x433 << 52))
        return builder.fsub(builder.bitcast(biased, x.type), constant(x, 2.0**52 + 1023))

    return lanes_if_any(x)(x), lanewise(rule)


@intrinsic
def two_to_the(_: Any, power: Any) -> Any:
    """For a whole power from -1022 to 1023."""

    def rule(builder: Any, power: Any) -> Any:
        bits = as_integers(builder, builder.fadd(power, constant(power, 2.0**52 + 1023)))
        return builder.bitcast(builder.shl(bits, constant(bits, 52)), power.type)

    return lanes_if_any(power)(power), lanewise(rule)
