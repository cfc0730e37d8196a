"""Single machine instructions that Numba has no spelling for. They run only inside kernels."""

from typing import Any

from .health import lacking

try:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic
except ImportError as error:
    raise ImportError(lacking(error)) from error

DOUBLE = ir.DoubleType()


def emit_fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c on doubles or vectors of them, fused if the processor can."""
    suffix = f"v{a.type.count}f64" if isinstance(a.type, ir.VectorType) else "f64"
    shape = ir.FunctionType(a.type, [a.type] * 3)
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.fmuladd.{suffix}")
    return builder.call(function, [a, b, c])


def emit_splat(builder: Any, value: Any, lanes: int) -> Any:
    """A vector with `value` in every lane."""
    empty = ir.Constant(ir.VectorType(DOUBLE, lanes), None)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    lane_zero = ir.Constant(ir.VectorType(ir.IntType(32), lanes), None)
    return builder.shuffle_vector(first, empty, lane_zero)


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit_fma(builder, *args)

    return types.float64(types.float64, types.float64, types.float64), emit


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """c0 + c1 x + ..., by Horner's rule, unrolled."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        *lower, total = cgutils.unpack_tuple(builder, args[1])
        for coefficient in reversed(lower):
            total = emit_fma(builder, total, args[0], coefficient)
        return total

    return types.float64(types.float64, coefficients), emit


@intrinsic
def bits_of(_: Any, x: Any) -> Any:
    """The integer with the same bits as this float."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], ir.IntType(64))

    return types.int64(types.float64), emit


@intrinsic
def float_of(_: Any, bits: Any) -> Any:
    """The float with the same bits as this integer."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], DOUBLE)

    return types.float64(types.int64), emit


@intrinsic
def floats_at(_: Any, address: Any) -> Any:
    """A pointer to the floats at this address: indexing it costs no wrap-around test."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[0], DOUBLE.as_pointer())

    return types.CPointer(types.float64)(types.int64), emit


@intrinsic
def store_eight(_: Any, address: Any, value: Any) -> Any:
    """Write eight copies of `value` at this address."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        copies = emit_splat(builder, args[1], 8)
        builder.store(copies, builder.inttoptr(args[0], copies.type.as_pointer()), align=8)
        return context.get_dummy_value()

    return types.none(types.int64, types.float64), emit


@intrinsic
def interleave(_: Any, count: Any) -> Any:
    """As a loop's last statement: have the vectoriser work on `count` vectors at once.

    One cell is a long chain of dependent steps, and a single chain leaves the processor idle.
    """
    if not isinstance(count, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        module = builder.module
        hint = module.add_metadata(
            ["llvm.loop.interleave.count", ir.IntType(32)(count.literal_value)]
        )
        loop = ir.MDValue(module, [], name=str(len(module.metadata)))
        loop.operands = (loop, hint)  # LLVM's loop properties begin with themselves

        def closing_branch(target: Any) -> Any:
            del builder.branch
            builder.branch(target).set_metadata("llvm.loop", loop)

        builder.branch = closing_branch
        return context.get_dummy_value()

    return types.none(count), emit
