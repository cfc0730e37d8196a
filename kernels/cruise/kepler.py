"""A body on any conic at a given time, in lockstep.

With mu and the periapsis radius as units, alpha = 1 - e and Kepler's equation is chi + e U3 = tau.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel
from ..compiler.simd import any_of, fma, minimum, polynomial, spread, where
from ..numerics.elementary import TAU, Real, exp, rough_log
from ..numerics.vectors import Vector, combine
from ..status import NOT_CONVERGED, OK
from .lambert import householder

# Stumpff's c2(z) and c3(z). They hold over a whole turn of an ellipse, where z is at most pi².
C2, C3 = (tuple((-1) ** k / math.factorial(2 * k + n) for k in range(14)) for n in (2, 3))
SERIES_REACH = 10.0
MOST_STEPS = 8


class Conic(NamedTuple):
    e: Real
    rate: Real  # tau in a unit of time
    turns: Real  # in a unit of tau; 0 for an open conic
    toward: Vector  # the periapsis
    ahead: Vector  # the velocity there, over `rate`


class Place(NamedTuple):
    status: int
    x: float
    y: float
    z: float
    vx: float
    vy: float
    vz: float


@inline_kernel
def universal(chi: Real, alpha: Real) -> tuple[Real, Real, Real, Real]:
    """Battin's U0 to U3."""
    z = alpha * chi * chi
    c2, c3 = polynomial(z, C2), polynomial(z, C3)
    if any_of(z < -SERIES_REACH):
        angle = math.sqrt(abs(z))
        grown = exp(minimum(angle, 700.0))
        cosh, sinh = (grown + 1 / grown) / 2, (grown - 1 / grown) / 2
        c2, c3 = where(z < -SERIES_REACH, ((1 - cosh) / z, (angle - sinh) / (z * angle)), (c2, c3))
    return fma(-z, c2, 1.0), chi * fma(-z, c3, 1.0), chi * chi * c2, chi * chi * chi * c3


@inline_kernel
def first_guess(e: Real, tau: Real) -> Real:
    """The parabola's cubic, or far out on a hyperbola, its logarithm. `tau` is not negative."""
    reach = 1.5 * tau * math.sqrt(e / 2)
    square = exp(2 / 3 * rough_log(reach + math.sqrt(fma(reach, reach, 1.0)), 1.0))
    chi = 3 * tau * square / fma(square, square + 1, 1.0)
    if any_of(e > 1):
        root = math.sqrt(abs(e - 1))
        far = rough_log(fma(2 * tau * root, e - 1, 1.8 * e), e) / root
        chi = where(e > 1, minimum(chi, far), chi)
    return chi


@inline_kernel
def place_on_conic(conic: Conic, date: Real, passage: Real) -> Place:
    """`passage` is the date of a periapsis."""
    e, alpha, tau = conic.e, 1 - conic.e, conic.rate * (date - passage)
    whole = np.floor(fma(tau, conic.turns, 0.5))
    tau = where(whole == 0, tau, tau - whole / conic.turns)
    chi = where(tau < 0, -1.0, 1.0) * first_guess(e, abs(tau))
    is_open = spread(True, chi)
    for _ in range(MOST_STEPS):
        u0, u1, u2, u3 = universal(chi, alpha)
        step = householder(fma(e, u3, chi) - tau, fma(e, u2, 1.0), e * u1, e * u0)
        # The error goes as the step to the fourth power, on the scale over which time bends.
        is_last = (abs(step) <= 1e-4 * abs(chi)) & (abs(alpha) * step * step < 1e-8 * TAU)
        chi, is_open = where(is_open, chi + step, chi), is_open & ~is_last
        if not any_of(is_open):
            break
    u0, u1, u2, _ = universal(chi, alpha)
    pace = conic.rate / fma(e, u2, 1.0)
    position = combine(1 - u2, conic.toward, u1, conic.ahead)
    velocity = combine(-pace * u1, conic.toward, pace * u0, conic.ahead)
    return Place(where(is_open, NOT_CONVERGED, OK), *position + velocity)
