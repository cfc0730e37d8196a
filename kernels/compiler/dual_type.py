"""The machine type of a dual number, its arithmetic, and its loads and stores.

A value and LANES slopes are held in one wide vector register, or a few.
"""

import operator
from typing import Any

from .health import lacking
from .lane_type import DOUBLE, call, splat

try:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
except ImportError as error:
    raise ImportError(lacking(error)) from error

LANES = 16
VECTOR = ir.VectorType(DOUBLE, LANES)
PAIR = ir.LiteralStructType([DOUBLE, VECTOR])


class DualType(types.Type):
    def __init__(self) -> None:
        super().__init__("Dual")


DUAL = DualType()


@register_model(DualType)
class DualModel(models.PrimitiveModel):
    def __init__(self, manager: Any, dual_type: Any) -> None:
        super().__init__(manager, dual_type, PAIR)


def pack(builder: Any, number: Any, slopes: Any) -> Any:
    return builder.insert_value(builder.insert_value(PAIR(ir.Undefined), number, 0), slopes, 1)


def unpack(context: Any, builder: Any, operand: Any, kind: Any) -> tuple[Any, Any]:
    """The value and the gradient, which is None for a plain number."""
    if kind == DUAL:
        return builder.extract_value(operand, 0), builder.extract_value(operand, 1)
    return context.cast(builder, operand, kind, types.float64), None


def weighted(builder: Any, *terms: tuple[Any, Any]) -> Any:
    """The sum of weight times gradient."""
    total = None
    for weight, slopes in (term for term in terms if term[1] is not None):
        weights = splat(builder, weight, LANES)
        total = (
            call(builder, "fmuladd", weights, slopes, total)
            if total
            else builder.fmul(weights, slopes)
        )
    return total


def emit_sum(builder: Any, a: Any, da: Any, b: Any, db: Any) -> tuple[Any, Any]:
    return builder.fadd(a, b), builder.fadd(da, db) if da and db else da or db


def emit_difference(builder: Any, a: Any, da: Any, b: Any, db: Any) -> tuple[Any, Any]:
    return emit_sum(builder, a, da, builder.fneg(b), db and builder.fneg(db))


def emit_product(builder: Any, a: Any, da: Any, b: Any, db: Any) -> tuple[Any, Any]:
    return builder.fmul(a, b), weighted(builder, (b, da), (a, db))


def emit_quotient(builder: Any, a: Any, da: Any, b: Any, db: Any) -> tuple[Any, Any]:
    inverse = builder.fdiv(DOUBLE(1.0), b)
    quotient = builder.fmul(a, inverse)
    falling = builder.fneg(builder.fmul(quotient, inverse))
    return quotient, weighted(builder, (inverse, da), (falling, db))


def define_operator(function: Any, rule: Any) -> None:
    def type_it(a: Any, b: Any) -> Any:
        known = all(kind == DUAL or isinstance(kind, types.Number) for kind in (a, b))
        return DUAL if known and DUAL in (a, b) else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = (unpack(context, builder, *pair) for pair in zip(args, signature.args))
        return pack(builder, *rule(builder, *left, *right))

    type_callable(function)(lambda context: type_it)
    for pair in ((DualType, DualType), (DualType, types.Number), (types.Number, DualType)):
        lower_builtin(function, *pair)(emit)


define_operator(operator.add, emit_sum)
define_operator(operator.sub, emit_difference)
define_operator(operator.mul, emit_product)
define_operator(operator.truediv, emit_quotient)


@intrinsic
def value(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.extract_value(args[0], 0)

    return types.float64(DUAL), emit


@intrinsic
def variable(_: Any, number: Any, lane: Any) -> Any:
    """The variable of this lane. A lane of -1 gives a constant."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = ir.Constant(VECTOR, [float(i) for i in range(LANES)])
        wanted = splat(builder, builder.sitofp(args[1], DOUBLE), LANES)
        chosen = builder.fcmp_ordered("==", lanes, wanted)
        return pack(builder, args[0], builder.select(chosen, VECTOR([1.0] * LANES), VECTOR(None)))

    return DUAL(types.float64, types.int64), emit


@intrinsic
def chain(_: Any, inner: Any, outer: Any, slope: Any) -> Any:
    """f(inner), given the value and the slope of f there."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return pack(
            builder, args[1], weighted(builder, (args[2], builder.extract_value(args[0], 1)))
        )

    return DUAL(DUAL, types.float64, types.float64), emit


def row_pointer(context: Any, builder: Any, kind: Any, matrix: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, matrix).data
    return builder.gep(builder.bitcast(data, VECTOR.as_pointer()), [row])


@intrinsic
def load(_: Any, matrix: Any, row: Any) -> Any:
    """A row of a C-ordered matrix LANES wide, as a gradient."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        slopes = builder.load(row_pointer(context, builder, matrix, *args), align=8)
        return pack(builder, DOUBLE(0.0), slopes)

    return DUAL(matrix, types.int64), emit


@intrinsic
def store(_: Any, matrix: Any, row: Any, number: Any) -> Any:
    """Write the gradient to a row."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = row_pointer(context, builder, matrix, *args[:2])
        builder.store(builder.extract_value(args[2], 1), pointer, align=8)
        return context.get_dummy_value()

    return types.none(matrix, types.int64, DUAL), emit


@intrinsic
def inner(_: Any, a: Any, b: Any) -> Any:
    """The dot product of two gradients, summed in one fixed order."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        terms = builder.fmul(*(builder.extract_value(arg, 1) for arg in args))
        while (half := terms.type.count // 2) >= 1:
            picks = (list(range(start, start + half)) for start in (0, half))
            masks = (ir.VectorType(cgutils.int32_t, half)(pick) for pick in picks)
            terms = builder.fadd(*(builder.shuffle_vector(terms, terms, mask) for mask in masks))
        return builder.extract_element(terms, cgutils.int32_t(0))

    return types.float64(DUAL, DUAL), emit
