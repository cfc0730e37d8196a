"""Intrinsics that read and write memory by address or on the stack, which Numba cannot express."""

import itertools
from typing import Any

from .numba_compat import incompatibility_message
from .simd_types import DOUBLE, LANES, PARTS, REGISTER, WIDTH, parts_of, splat

try:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic
except ImportError as error:
    raise ImportError(incompatibility_message(error)) from error


@intrinsic
def floats_at(_: Any, address: Any) -> Any:
    """Return a pointer to the floats at an address. Its indices are not tested for sign."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[0], DOUBLE.as_pointer())

    return types.CPointer(types.float64)(types.int64), emit


@intrinsic
def address_of(_: Any, pointer: Any) -> Any:
    """Return the address of a stack array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ptrtoint(args[0], ir.IntType(64))

    return types.int64(pointer), emit


@intrinsic
def store_eight(_: Any, address: Any, value: Any) -> Any:
    """Write eight copies of `value` at this address."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        copies = splat(builder, args[1], 8)
        builder.store(copies, builder.inttoptr(args[0], copies.type.as_pointer()), align=8)
        return context.get_dummy_value()

    return types.none(types.int64, types.float64), emit


def registers_at(builder: Any, address: Any, index: Any, element: Any) -> list[Any]:
    """Emit pointers to the PARTS vectors that start at element `index` of an array's address."""
    first = builder.gep(builder.inttoptr(address, element.as_pointer()), [index])
    places = (builder.gep(first, [index.type(part * REGISTER)]) for part in range(PARTS))
    return [builder.bitcast(p, ir.VectorType(element, REGISTER).as_pointer()) for p in places]


@intrinsic
def load(_: Any, address: Any, index: Any) -> Any:
    """Load WIDTH floats as lanes, starting at element `index` of the array at `address`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        places = registers_at(builder, args[0], args[1], DOUBLE)
        return cgutils.pack_array(builder, [builder.load(place, align=8) for place in places])

    return LANES(types.int64, types.int64), emit


@intrinsic
def load_bytes(_: Any, address: Any, index: Any) -> Any:
    """Load WIDTH signed bytes as lanes, starting at byte `index`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        places = registers_at(builder, args[0], args[1], ir.IntType(8))
        floats = ir.VectorType(DOUBLE, REGISTER)
        parts = [builder.sitofp(builder.load(place, align=1), floats) for place in places]
        return cgutils.pack_array(builder, parts)

    return LANES(types.int64, types.int64), emit


@intrinsic
def store(_: Any, address: Any, index: Any, value: Any) -> Any:
    """Store lanes as WIDTH floats, starting at element `index` of the array at `address`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        parts = parts_of(context, builder, args[2], value, LANES)
        for part, place in zip(parts, registers_at(builder, args[0], args[1], DOUBLE), strict=True):
            builder.store(part, place, align=8)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, value), emit


@intrinsic
def store_bytes(_: Any, address: Any, index: Any, value: Any) -> Any:
    """Store lanes of small whole numbers as WIDTH bytes, starting at byte `index`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words, small = (ir.VectorType(ir.IntType(bits), REGISTER) for bits in (32, 8))
        parts = parts_of(context, builder, args[2], value, LANES)
        for part, place in zip(
            parts, registers_at(builder, args[0], args[1], small.element), strict=True
        ):
            builder.store(builder.trunc(builder.fptosi(part, words), small), place, align=1)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, value), emit


@intrinsic
def stack_array(_: Any, count: Any, like: Any) -> Any:
    """Allocate `count` uninitialised values of the type of `like` on the stack.

    `count` must be a constant. The array is valid until the calling function returns.
    """
    if not isinstance(count, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once(builder, args[1].type, size=count.literal_value)

    return types.CPointer(like)(count, like), emit


@intrinsic
def gather(_: Any, table: Any, place: Any) -> Any:
    """Return `table[place]` from a stack array, where each lane may have a different `place`.

    `place` is a float, which must be a whole number within the array.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole, floats = ir.IntType(32), builder.bitcast(args[0], DOUBLE.as_pointer())
        if place != LANES:
            return builder.load(builder.gep(floats, [builder.fptosi(args[1], whole)]))
        parts = parts_of(context, builder, args[1], place, LANES)
        for part, lane in itertools.product(range(PARTS), range(REGISTER)):
            row = builder.fptosi(builder.extract_element(parts[part], whole(lane)), whole)
            index = builder.add(builder.mul(row, whole(WIDTH)), whole(part * REGISTER + lane))
            value = builder.load(builder.gep(floats, [index]))
            parts[part] = builder.insert_element(parts[part], value, whole(lane))
        return cgutils.pack_array(builder, parts)

    return (place(table, place), emit) if table.dtype == place else None


@intrinsic
def bytes_at(_: Any, address: Any) -> Any:
    """Return a pointer to the signed bytes at an address."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[0], ir.IntType(8).as_pointer())

    return types.CPointer(types.int8)(types.int64), emit
