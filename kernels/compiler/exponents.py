"""A float's binary exponent, read and written, for floats or lanes."""

from typing import Any

from .health import lacking
from .lane_type import REGISTER, lanewise
from .lanes import constant, lanes_if_any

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
