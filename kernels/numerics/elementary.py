"""Elementary functions without branches or calls: a call to libm stops a loop from vectorising."""

import math
from typing import Any

import numpy as np

from ..compiler.intrinsics import bits_of, float_of, fma, polynomial
from ..compiler.jit import inline_kernel, lean_kernel

# A field of a kernel's operand: a float in the kernel, and an array where a problem fills it in.
Real = Any

TAU = 2 * math.pi
DEGREE = math.pi / 180
TINY = 1e-300  # keeps 0/0 away without a test
TAN_EIGHTH = math.sqrt(2) - 1

# atan(t)/t in powers of t², interpolated at Chebyshev nodes for |t| <= tan(pi/8).
ATAN = (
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
HALF_PI_REMAINDER = 6.123233995736766e-17  # pi/2 less its nearest float
ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@inline_kernel
def angle_from_x(y: float, x: float) -> float:
    """The unsigned angle between the x axis and a finite (x, y) that is not the origin."""
    steep = abs(y) > abs(x)
    small, large = (abs(x), abs(y)) if steep else (abs(y), abs(x))
    folded = small > TAN_EIGHTH * large
    t = (small - large if folded else small) / (small + large if folded else large)
    angle = fma(t, polynomial(t * t, ATAN), math.pi / 4 if folded else 0.0)
    angle = math.pi / 2 - angle if steep else angle
    return math.pi - angle if x < 0 else angle


@inline_kernel
def atan2(y: float, x: float) -> float:
    """The angle of a finite (x, y), in (-pi, pi]. The sign of a zero is ignored."""
    angle = angle_from_x(y, x + TINY)
    return -angle if y < 0 else angle


@inline_kernel
def bearing(y: float, x: float) -> float:
    """The angle of a finite (x, y) that is not the origin, from 0 to 2 pi."""
    angle = angle_from_x(y, x)
    return TAU - angle if y < 0 else angle


@inline_kernel
def turned_sincos(rest: float, quarters: float) -> tuple[float, float]:
    """Sine and cosine of a whole number of quarter turns plus `rest`, which is within pi/4."""
    square = rest * rest
    sine = fma(rest * square, polynomial(square, SINE), rest)
    cosine = fma(square, polynomial(square, COSINE), 1.0)
    quadrant = quarters - 4 * np.floor(quarters / 4)
    odd = (quadrant == 1) | (quadrant == 3)
    sine, cosine = (cosine, -sine) if odd else (sine, cosine)
    return (-sine, -cosine) if quadrant >= 2 else (sine, cosine)


@inline_kernel
def sincos(angle: float) -> tuple[float, float]:
    """Sine and cosine of an angle of a few turns at most."""
    quarters = np.floor(fma(angle, 2 / math.pi, 0.5))
    rest = fma(-quarters, HALF_PI_REMAINDER, fma(-quarters, math.pi / 2, angle))
    return turned_sincos(rest, quarters)


@lean_kernel
def fill_sincos_degrees(degrees: np.ndarray, sines: np.ndarray, cosines: np.ndarray) -> None:
    """Sines and cosines that are exactly 0 or 1 at multiples of 90 degrees."""
    for i in range(degrees.size):
        quarters = np.floor(fma(degrees[i], 1 / 90, 0.5))
        sines[i], cosines[i] = turned_sincos(fma(-90.0, quarters, degrees[i]) * DEGREE, quarters)


@inline_kernel
def log(x: float) -> float:
    """The natural logarithm of a positive, finite, normal number."""
    exponent = (bits_of(x) - ROOT_HALF_BITS) >> 52
    mantissa = float_of(bits_of(x) - (exponent << 52))
    t = (mantissa - 1) / (mantissa + 1)
    rest = 2 * fma(t * t * t, polynomial(t * t, ATANH), t)
    return fma(float(np.int32(exponent)), math.log(2.0), rest)


@inline_kernel
def wrap(angle: float) -> float:
    """The same angle in [0, 2 pi)."""
    wrapped = fma(-TAU, np.floor(angle * (1 / TAU)), angle)
    return 0.0 if (wrapped >= TAU) | (wrapped < 0) else wrapped


@inline_kernel
def wrapped_degrees(angle: float) -> float:
    """An angle from 0 to 2 pi in degrees, in [0, 360)."""
    degrees = angle * (1 / DEGREE)
    return 0.0 if degrees >= 360 else degrees
