"""Operations that let one kernel solve either a single cell or WIDTH cells at once.

A processor's vector registers hold several floats, called lanes, and one instruction works on all
of them. The engine puts a different cell in each lane. A kernel is written as if for one cell, and
Numba compiles it both for floats and for the `Lanes` type of `simd_types`.

All lanes run the same instructions, so such a kernel cannot use `if` or `while` on a cell's value.
A comparison gives a mask, with one truth value for each lane, and the kernel uses these instead:

- `where(mask, a, b)` computes both alternatives and picks one for each lane.
- `if any_of(mask):` skips costly work that no lane needs.
- `while any_of(is_active):` repeats until every lane has finished.

A lane goes through exactly the operations that a float would, so it gets the same bits whatever its
neighbours are. For that to hold, work guarded by `any_of(mask)` may reach a result only through a
`where` on the same mask.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .numba_compat import incompatibility_message
from .simd_types import (
    LANES,
    MASK,
    PARTS,
    REGISTER,
    LaneType,
    as_bits,
    call_llvm,
    define_for_lanes,
    function_rule,
    lanewise,
    parts_of,
)

try:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, overload
except ImportError as error:
    raise ImportError(incompatibility_message(error)) from error

INLINED = {"_nrt": False, "forceinline": True, "error_model": "numpy"}


def lanes_if_any(*kinds: Any) -> Any:
    """Return the lanes type if any of these types has lanes, and float64 otherwise."""
    return LANES if any(isinstance(kind, LaneType) for kind in kinds) else types.float64


def chosen_type(context: Any, condition: Any, a: Any, b: Any) -> Any:
    """Return the Numba type of `where(condition, a, b)` for operands of these types."""
    if isinstance(a, types.BaseTuple):
        fields = [chosen_type(context, condition, *pair) for pair in zip(a, b, strict=True)]
        return types.BaseTuple.from_types(fields, getattr(a, "instance_class", None))
    if lanes_if_any(condition, a, b) == LANES:
        return MASK if MASK.admits(a) and MASK.admits(b) else LANES
    return context.unify_pairs(types.unliteral(a), types.unliteral(b))


def emit_choice(context: Any, builder: Any, kind: Any, test: Any, *options: Any) -> Any:
    """Emit the instructions of `where`. `test` and each option are (value, type) pairs."""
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
    """Return `a if condition else b`, lane by lane, and field by field for tuples."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        typed = zip(args, signature.args, strict=True)
        return emit_choice(context, builder, signature.return_type, *typed)

    is_truth = MASK.admits(condition)
    return (chosen_type(typer, condition, a, b)(condition, a, b), emit) if is_truth else None


@intrinsic
def broadcast_like(typer: Any, value: Any, like: Any) -> Any:
    """Return `value` copied to every lane if `like` has lanes, and unchanged otherwise.

    Use this to initialise a loop's variables, which must keep one type throughout.
    """
    condition = MASK if isinstance(like, LaneType) else types.boolean

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        test, own = (cgutils.true_bit, types.boolean), (args[0], signature.args[0])
        return emit_choice(context, builder, signature.return_type, test, own, own)

    return chosen_type(typer, condition, value, value)(value, like), emit


@intrinsic
def any_of(_: Any, mask: Any) -> Any:
    """Return whether the mask is true in any lane. A plain boolean is returned as it is."""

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
    """Return a b + c, with a single rounding if the processor has a fused multiply-add."""
    return lanes_if_any(a, b, c)(a, b, c), lanewise(function_rule("fmuladd"))


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """Return the smaller of `a` and `b`, or `b` if either is NaN (as the processor does)."""
    rule = lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
    return lanes_if_any(a, b)(a, b), rule


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """Return the larger of `a` and `b`, or `b` if either is NaN (as the processor does)."""
    rule = lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
    return lanes_if_any(a, b)(a, b), rule


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """Return c0 + c1 x + c2 x² + ... by Horner's rule, unrolled."""
    kind, step = lanes_if_any(x), lanewise(function_rule("fmuladd"), in_step=True)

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
    """Call a scalar function once for each lane of the operands, and gather the results."""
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
    """Return a decorator that implements these Python or NumPy functions for lanes.

    The implementation is not used for argument types for which `unless` returns true.
    """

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
    """Return an LLVM constant with the type of `like`, which may be a vector."""
    return like.type([value] * REGISTER if isinstance(like.type, ir.VectorType) else value)


def is_nan(builder: Any, x: Any) -> Any:
    return builder.fcmp_unordered("uno", x, x)


def is_finite(builder: Any, x: Any) -> Any:
    return builder.fcmp_ordered("<", call_llvm(builder, "fabs", x), constant(x, math.inf))


def is_whole_power(base: Any, exponent: Any) -> bool:
    """Return whether these types are lanes raised to an integer power."""
    return base == LANES and isinstance(exponent, types.Integer)


@overload(operator.pow, jit_options=INLINED)
@overload(operator.ipow, jit_options=INLINED)
def whole_power(base: Any, exponent: Any) -> Any:
    """Implement lanes to an integer power by repeated squaring, as Numba does for a float."""

    def power(base: Any, exponent: Any) -> Any:
        if abs(exponent) > 0x10000:
            return lane_by_lane(math.pow, (base, 1.0 * exponent))
        result, left = broadcast_like(1.0, base), abs(exponent)
        while left:
            result, base, left = result * base if left & 1 else result, base * base, left >> 1
        return 1 / result if exponent < 0 else result

    return power if is_whole_power(base, exponent) else None


define_for_lanes(math.sqrt, function_rule("sqrt"), 1, in_step=True)
define_for_lanes(np.floor, function_rule("floor"), 1)
define_for_lanes(math.copysign, function_rule("copysign"), 2)
define_for_lanes(math.isnan, is_nan, 1, gives=MASK)
define_for_lanes(math.isfinite, is_finite, 1, gives=MASK)


def as_integers(builder: Any, x: Any) -> Any:
    """Emit the bits of a float, or of a vector of floats, as 64-bit integers."""
    is_vector = isinstance(x.type, ir.VectorType)
    return builder.bitcast(
        x, ir.VectorType(ir.IntType(64), REGISTER) if is_vector else ir.IntType(64)
    )


@intrinsic
def exponent_of(_: Any, x: Any) -> Any:
    """Return floor(log2(x)) of a positive, normal number."""

    def rule(builder: Any, x: Any) -> Any:
        bits = as_integers(builder, x)
        # An integer written into the low bits of 2^52 can be read back as a float.
        biased = builder.or_(builder.lshr(bits, constant(bits, 52)), constant(bits, 0x433 << 52))
        return builder.fsub(builder.bitcast(biased, x.type), constant(x, 2.0**52 + 1023))

    return lanes_if_any(x)(x), lanewise(rule)


@intrinsic
def two_to_the(_: Any, power: Any) -> Any:
    """Return 2 raised to a whole power from -1022 to 1023."""

    def rule(builder: Any, power: Any) -> Any:
        bits = as_integers(builder, builder.fadd(power, constant(power, 2.0**52 + 1023)))
        return builder.bitcast(builder.shl(bits, constant(bits, 52)), power.type)

    return lanes_if_any(power)(power), lanewise(rule)
