"""The geometry of Lambert's problem: from two positions to lambda, and from x to velocities."""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel
from ..compiler.simd import any_of, fma, where
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, combine, cross, dot, norm, scale

ROUNDING = 1e-13  # radians: the error in an angle between positions given to 15 digits


class LambertProblem(NamedTuple):
    """Two positions, and the time in which to fly from the first to the second."""

    mu: Real
    r1: Vector
    r2: Vector
    time: Real
    pole: Vector  # the arc goes anticlockwise about it


class LambertShape(NamedTuple):
    """Lancaster's parameter lambda, where lambda² = 1 - chord/semiperimeter."""

    lam: float
    rest: float  # 1 - lambda², taken from the chord so that it keeps its digits


class VelocityFactors(NamedTuple):
    """The directions and factors that convert x to the two velocities."""

    out1: Vector
    out2: Vector
    normal: Vector
    gain1: float
    gain2: float
    rho: float
    sigma: float


@inline_kernel
def transfer_plane(out1: Vector, out2: Vector, pole: Vector) -> tuple[Vector, float, float]:
    """Return the arc's unit normal, and the cosine and sine of half the transfer angle.

    `out1` and `out2` are the unit positions. The normal is on the same side as `pole`.
    """
    middle, gap = combine(1.0, out1, 1.0, out2), combine(-1.0, out1, 1.0, out2)
    cosine, sine = norm(middle) / 2, norm(gap) / 2
    normal = cross(out1, where(cosine < sine, middle, gap))  # the shorter keeps its direction best
    in_line, tilt = dot(normal, normal) <= ROUNDING * ROUNDING, dot(normal, pole)
    # In a plane that holds the pole, prograde is the short way.
    is_long = ((abs(tilt) <= ROUNDING) & (pole[2] < 0)) | (tilt < -ROUNDING)
    if any_of(in_line):
        nearest = cross(out1, cross(pole, out1))
        along_pole = dot(nearest, nearest) <= ROUNDING * ROUNDING
        normal = where(in_line, where(along_pole, (0.0, 1.0, 0.0), nearest), normal)
        is_long = where(in_line, along_pole & (pole[2] < 0), is_long)
    sign = where(is_long, -1.0, 1.0)
    return scale(sign / norm(normal), normal), sign * cosine, sine


@inline_kernel
def lambert_geometry(problem: LambertProblem) -> tuple[LambertShape, float, VelocityFactors]:
    """Return a problem's lambda, its scaled time T = t sqrt(2 mu/s³), and its velocity factors."""
    mu, r1, r2, time, pole = problem
    d1, d2, chord = norm(r1), norm(r2), norm(combine(-1.0, r1, 1.0, r2))
    near1, near2, per_chord = 1 / d1, 1 / d2, 1 / chord
    out1, out2, s = scale(near1, r1), scale(near2, r2), (d1 + d2 + chord) / 2
    normal, cosine, sine = transfer_plane(out1, out2, pole)
    mean, per_s, gamma = math.sqrt(d1 * d2), 1 / s, math.sqrt(mu * s / 2)
    rho, sigma = (d1 - d2) * per_chord, 2 * mean * sine * per_chord
    ends = VelocityFactors(out1, out2, normal, gamma * near1, gamma * near2, rho, sigma)
    return (
        LambertShape(mean * cosine * per_s, chord * per_s),
        2 * gamma * per_s * per_s * time,
        ends,
    )


@inline_kernel
def y_of(shape: LambertShape, x: float) -> float:
    """Return Lancaster's y = sqrt(1 - lambda² (1 - x²))."""
    return math.sqrt(fma(shape.lam * x, shape.lam * x, shape.rest))


@inline_kernel
def velocities(shape: LambertShape, ends: VelocityFactors, x: float) -> tuple[Vector, Vector]:
    """Return the velocities at both ends of the arc with this x (Izzo 2015, Algorithm 1)."""
    out1, out2, normal, gain1, gain2, rho, sigma = ends
    y = y_of(shape, x)
    less, more, across = shape.lam * y - x, shape.lam * y + x, sigma * fma(shape.lam, x, y)
    v1 = combine(gain1 * (less - rho * more), out1, gain1 * across, cross(normal, out1))
    return v1, combine(-gain2 * (less + rho * more), out2, gain2 * across, cross(normal, out2))
