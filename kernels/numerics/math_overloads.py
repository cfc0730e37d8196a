"""Lane versions of `math` and NumPy functions, so that a user's formula runs in lanes unchanged.

Each is within a few units in the last place of libm's result. A lane whose argument is outside the
fast formula's range is passed to libm.
"""

import math
import operator
from typing import Any

import numpy as np

from ..compiler.jit import inner_kernel, named_after, uncached
from ..compiler.simd import (
    any_of,
    exponent_of,
    fma,
    for_lanes,
    is_whole_power,
    lane_by_lane,
    two_to_the,
    where,
)
from . import elementary
from .elementary import Real

SMALL, LARGE = 1e-150, 1e150


def libm_fallback(function: Any) -> Any:
    """Build a function that returns `fast` where `is_usual`, and libm's `function` elsewhere."""

    @inner_kernel
    @named_after(function)
    def finish(is_usual: Real, fast: Real, operands: tuple[Real, ...]) -> Real:
        return where(is_usual, fast, slowly(operands)) if any_of(~is_usual) else fast

    @uncached
    @named_after(function)
    def slowly(operands: tuple[Real, ...]) -> Real:
        return lane_by_lane(function, operands)

    return finish


or_sin, or_cos, or_tan, or_atan2 = map(libm_fallback, (math.sin, math.cos, math.tan, math.atan2))
or_exp, or_log, or_hypot, or_pow = map(libm_fallback, (math.exp, math.log, math.hypot, math.pow))


@for_lanes(math.sin, np.sin)
def sin(x: Real) -> Real:
    return or_sin(abs(x) < 1e5, where(x == 0, x, elementary.sincos(x)[0]), (x,))


@for_lanes(math.cos, np.cos)
def cos(x: Real) -> Real:
    return or_cos(abs(x) < 1e5, elementary.sincos(x)[1], (x,))


@for_lanes(math.tan, np.tan)
def tan(x: Real) -> Real:
    sine, cosine = elementary.sincos(x)
    return or_tan(abs(x) < 1e5, where(x == 0, x, sine / cosine), (x,))


@for_lanes(math.atan2, np.arctan2)
def atan2(y: Real, x: Real) -> Real:
    size = abs(x) + abs(y)
    fast = math.copysign(elementary.angle_from_x(y, x, elementary.ATAN), y)
    return or_atan2((size > SMALL) & (size < LARGE), fast, (y, x))


@for_lanes(math.atan, np.arctan)
def atan(x: Real) -> Real:
    return math.atan2(x, 1.0)


@for_lanes(math.asin, np.arcsin)
def asin(x: Real) -> Real:
    return math.atan2(x, math.sqrt((1 - x) * (1 + x)))


@for_lanes(math.acos, np.arccos)
def acos(x: Real) -> Real:
    return math.atan2(math.sqrt((1 - x) * (1 + x)), x)


@for_lanes(math.exp, np.exp)
def exp(x: Real) -> Real:
    return or_exp(abs(x) < 700, elementary.exp(x), (x,))


@for_lanes(math.log, np.log)
def log(x: Real) -> Real:
    return or_log((x > SMALL) & (x < LARGE), elementary.log(x), (x,))


@for_lanes(math.hypot, np.hypot)
def hypot(x: Real, y: Real) -> Real:
    size = abs(x) + abs(y)
    return or_hypot((size > SMALL) & (size < LARGE), elementary.hypot(x, y), (x, y))


@for_lanes(math.pow, np.power)
def power(x: Real, y: Real) -> Real:
    """Return x to the power y.

    The power of two in x is raised separately, because its logarithm would lose digits.
    """
    is_usual = (x > 1e-70) & (x < 1e70) & (abs(y) <= 4) & ((np.floor(y) != y) | (y == 2))
    if not any_of((y != 0.5) & (y != 2)):
        return or_pow(is_usual, where(y == 2, x * x, math.sqrt(x)), (x, y))
    exponent = exponent_of(x * math.sqrt(2))
    whole = np.floor(fma(y, exponent, 0.5))
    rest = fma(
        fma(y, exponent, -whole), math.log(2.0), y * elementary.log(x * two_to_the(-exponent))
    )
    general = elementary.exp(rest) * two_to_the(whole)
    return or_pow(is_usual, where(y == 2, x * x, where(y == 0.5, math.sqrt(x), general)), (x, y))


for_lanes(operator.pow, operator.ipow, unless=is_whole_power)(lambda x, y: math.pow(x, 1.0 * y))


@for_lanes(math.radians, np.radians, np.deg2rad)
def radians(x: Real) -> Real:
    return x * (math.pi / 180)


@for_lanes(math.degrees, np.degrees, np.rad2deg)
def degrees(x: Real) -> Real:
    return x * (180 / math.pi)


for_lanes(np.sqrt)(lambda x: math.sqrt(x))
for_lanes(math.fabs, np.abs, np.fabs)(lambda x: abs(x))
for_lanes(float, operator.pos)(lambda x: 1.0 * x)
for_lanes(pow)(lambda x, y: x**y)
for_lanes(min)(lambda x, y: where(y < x, y, 1.0 * x))
for_lanes(max)(lambda x, y: where(y > x, y, 1.0 * x))
for_lanes(np.square)(lambda x: x * x)
for_lanes(np.where)(lambda condition, a, b: where(condition, 1.0 * a, 1.0 * b))


def define_lane_by_lane(function: Any, operands: int) -> None:
    """Define a function for lanes by calling it once for each lane.

    The function itself gets no faster, but the rest of the formula can then run in lanes.
    """
    if operands == 1:
        for_lanes(function)(lambda x: lane_by_lane(function, (x,)))
    else:
        for_lanes(function)(lambda x, y: lane_by_lane(function, (x, y)))


for name in ("sinh", "cosh", "tanh", "log10", "log2", "log1p", "expm1"):
    define_lane_by_lane(getattr(math, name), 1)
    define_lane_by_lane(getattr(np, name), 1)
for each in (math.asinh, math.acosh, math.atanh, np.cbrt):
    define_lane_by_lane(each, 1)
for of_two in (np.minimum, np.maximum, operator.mod, operator.imod):
    define_lane_by_lane(of_two, 2)
