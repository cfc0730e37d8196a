"""Elementary functions for floats or lanes. Those of libm take only one number at a time."""

import math
from typing import Any

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import exponent_of, fma, maximum, minimum, polynomial, two_to_the, where

# A float or lanes of them in a kernel, and an array where a problem fills in an operand.
Real = Any
SinCos = tuple[Real, Real]  # a sine and a cosine

TAU = 2 * math.pi
DEGREE = math.pi / 180
TINY = 1e-300  # keeps 0/0 away without a test
TAN_EIGHTH = math.sqrt(2) - 1

# atan(t)/t in powers of t², interpolated at Chebyshev nodes for |t| <= tan(pi/8).
ATAN = (
    1.0,
    -0.3333333333333333,
    0.1999999999999552,
    -0.14285714284666542,
    0.11111111015256361,
    -0.09090904578123903,
    0.07692183190826087,
    -0.06664511447381948,
    0.0585814891280221,
    -0.0508544973794026,
    0.03923165829558719,
    -0.01917688711906226,
)
SHORT_ATAN = (  # good to 4e-15
    1.0,
    -0.3333333333333093,
    0.1999999999772419,
    -0.14285713930284452,
    0.11111089644409773,
    -0.09090255833293258,
    0.0768104360047793,
    -0.06550895460093378,
    0.05168789533393382,
    -0.02723218010410589,
)
SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(1, 9))
COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(1, 9))
ATANH = tuple(1 / (2 * k + 1) for k in range(1, 11))
ROUGH_LOG = (0.99996, -0.49950, 0.33669, -0.27010, 0.17349)  # log(1 + t)/t, near zero
ATANH_LIMIT = 0.17
EXPONENTIAL = tuple(1 / math.factorial(k) for k in range(14))
LOG_TWO_REMAINDER = 2.3190468138462996e-17  # log(2) less its nearest float
HALF_PI_REMAINDER = 6.123233995736766e-17, -1.4973849048591698e-33  # pi/2 less its nearest float


@inline_kernel
def angle_from_x(y: Real, x: Real, series: tuple[float, ...]) -> Real:
    """Return the unsigned angle between the x axis and a finite (x, y) other than the origin."""
    small, large = minimum(abs(y), abs(x)), maximum(abs(x), abs(y))
    folded = small > TAN_EIGHTH * large
    t = (small - where(folded, large, 0.0)) / (large + where(folded, small, 0.0))
    angle = fma(t, polynomial(t * t, series), where(folded, math.pi / 4, 0.0))
    angle = where(abs(y) > abs(x), math.pi / 2 - angle, angle)
    return where(x < 0, math.pi - angle, angle)


@inline_kernel
def atan2(y: Real, x: Real) -> Real:
    """Return the angle of a finite (x, y), in (-pi, pi]. The sign of a zero is ignored."""
    angle = angle_from_x(y, x + TINY, ATAN)
    return where(y < 0, -angle, angle)


@inline_kernel
def atan2_positive(y: Real, x: Real) -> Real:
    """Return the angle of a finite (x, y) other than the origin, from 0 to 2 pi."""
    angle = angle_from_x(y, x, SHORT_ATAN)
    return where(y < 0, TAU - angle, angle)


@inline_kernel
def sincos_in_quadrant(rest: Real, quarters: Real) -> tuple[Real, Real]:
    """Return the sine and cosine of `quarters` right angles plus `rest`, where |rest| <= pi/4."""
    square = rest * rest
    sine = fma(rest * square, polynomial(square, SINE), rest)
    cosine = fma(square, polynomial(square, COSINE), 1.0)
    quadrant = fma(-4.0, np.floor(quarters / 4), quarters)
    sine, cosine = where(abs(quadrant - 2) == 1, (cosine, -sine), (sine, cosine))
    return where(quadrant >= 2, (-sine, -cosine), (sine, cosine))


@inline_kernel
def sincos(angle: Real) -> tuple[Real, Real]:
    """Return the sine and cosine of an angle of up to 1e9 radians."""
    quarters = np.floor(fma(angle, 2 / math.pi, 0.5))
    rest = fma(-quarters, HALF_PI_REMAINDER[0], fma(-quarters, math.pi / 2, angle))
    return sincos_in_quadrant(fma(-quarters, HALF_PI_REMAINDER[1], rest), quarters)


@noalloc_kernel
def fill_sincos_degrees(degrees: np.ndarray, sines: np.ndarray, cosines: np.ndarray) -> None:
    """Write the sines and cosines of angles in degrees. They are exact at multiples of 90°."""
    for i in range(degrees.size):
        quarters = np.floor(fma(degrees[i], 1 / 90, 0.5))
        sines[i], cosines[i] = sincos_in_quadrant(
            fma(-90.0, quarters, degrees[i]) * DEGREE, quarters
        )


@inline_kernel
def small_atanh(t: Real) -> Real:
    """Return atanh(t) by its series, for |t| up to ATANH_LIMIT."""
    return fma(t * t * t, polynomial(t * t, ATANH), t)


@inline_kernel
def log(x: Real) -> Real:
    """Return the natural logarithm of a positive, finite, normal number."""
    exponent = exponent_of(x * math.sqrt(2))
    mantissa = x * two_to_the(-exponent)
    rest = fma(exponent, LOG_TWO_REMAINDER, 2 * small_atanh((mantissa - 1) / (mantissa + 1)))
    return fma(exponent, math.log(2.0), rest)


@inline_kernel
def rough_log(top: Real, bottom: Real) -> Real:
    """Return log(top/bottom) to about four digits, for use in a first guess."""
    ratio = top / bottom
    exponent = exponent_of(ratio * math.sqrt(2))
    excess = fma(ratio, two_to_the(-exponent), -1.0)
    return fma(exponent, math.log(2.0), excess * polynomial(excess, ROUGH_LOG))


@inline_kernel
def exp(x: Real) -> Real:
    """Return e to the power x, for |x| up to 700."""
    doublings = np.floor(fma(x, 1 / math.log(2.0), 0.5))
    rest = fma(-doublings, LOG_TWO_REMAINDER, fma(-doublings, math.log(2.0), x))
    return polynomial(rest, EXPONENTIAL) * two_to_the(doublings)


@inline_kernel
def hypot(x: Real, y: Real) -> Real:
    """Return sqrt(x² + y²), for values whose squares neither overflow nor underflow."""
    return math.sqrt(fma(x, x, y * y))


@inline_kernel
def wrap(angle: Real) -> Real:
    """Return the equivalent angle in [0, 2 pi)."""
    wrapped = fma(-TAU, np.floor(angle * (1 / TAU)), angle)
    return where((wrapped >= TAU) | (wrapped < 0), 0.0, wrapped)


@inline_kernel
def wrapped_degrees(angle: Real) -> Real:
    """Convert an angle from 0 to 2 pi to degrees in [0, 360)."""
    degrees = angle * (1 / DEGREE)
    return where(degrees >= 360, 0.0, degrees)


@inline_kernel
def signed_degrees(angle: Real) -> Real:
    """Convert radians to degrees, keeping the sign."""
    return angle * (180 / math.pi)
