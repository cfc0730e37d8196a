"""The position and velocity of a body on any conic at a given date, for floats or lanes.

Inside, mu and the periapsis radius are 1. Then alpha = 1/a = 1 - e, and Kepler's equation is chi +
e U3 = tau, where tau is the time since periapsis. Results have the conic's units and frame.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel
from ..compiler.simd import any_of, broadcast_like, fma, minimum, polynomial, where
from ..numerics.elementary import TAU, Real, exp, rough_log
from ..numerics.vectors import Vector, combine
from ..status import NOT_CONVERGED, OK
from .lambert import householder

# Stumpff's c2(z) and c3(z). They hold over a whole turn of an ellipse, where z is at most pi².
C2, C3 = (tuple((-1) ** k / math.factorial(2 * k + n) for k in range(14)) for n in (2, 3))
SERIES_LIMIT = 10.0
MAX_STEPS = 8


class KeplerOrbit(NamedTuple):
    """An orbit, in the form that `state_on_conic` needs."""

    e: Real
    rate: Real  # tau per unit of the caller's time
    turns: Real  # revolutions per unit of tau; 0 for an open conic
    toward: Vector  # the position at periapsis
    ahead: Vector  # the velocity at periapsis, divided by `rate`


class KeplerState(NamedTuple):
    """A status, with a position and velocity."""

    status: int
    x: float
    y: float
    z: float
    vx: float
    vy: float
    vz: float


@inline_kernel
def universal_functions(chi: Real, alpha: Real) -> tuple[Real, Real, Real, Real]:
    """Return Battin's U0 to U3 of the universal anomaly `chi`."""
    z = alpha * chi * chi
    c2, c3 = polynomial(z, C2), polynomial(z, C3)
    if any_of(z < -SERIES_LIMIT):
        angle = math.sqrt(abs(z))
        grown = exp(minimum(angle, 700.0))
        cosh, sinh = (grown + 1 / grown) / 2, (grown - 1 / grown) / 2
        c2, c3 = where(z < -SERIES_LIMIT, ((1 - cosh) / z, (angle - sinh) / (z * angle)), (c2, c3))
    return fma(-z, c2, 1.0), chi * fma(-z, c3, 1.0), chi * chi * c2, chi * chi * chi * c3


@inline_kernel
def first_guess(e: Real, tau: Real) -> Real:
    """Return a first guess of chi for a time `tau` that is not negative.

    The guess solves Barker's cubic for a parabola, or uses a logarithm far out on a hyperbola.
    """
    barker = 1.5 * tau * math.sqrt(e / 2)
    square = exp(2 / 3 * rough_log(barker + math.sqrt(fma(barker, barker, 1.0)), 1.0))
    chi = 3 * tau * square / fma(square, square + 1, 1.0)
    if any_of(e > 1):
        root = math.sqrt(abs(e - 1))
        far = rough_log(fma(2 * tau * root, e - 1, 1.8 * e), e) / root
        chi = where(e > 1, minimum(chi, far), chi)
    return chi


@inline_kernel
def state_on_conic(conic: KeplerOrbit, date: Real, passage: Real) -> KeplerState:
    """Return the state at `date`, by Householder's method. `passage` is a date of periapsis."""
    e, alpha, tau = conic.e, 1 - conic.e, conic.rate * (date - passage)
    whole = np.floor(fma(tau, conic.turns, 0.5))
    tau = where(whole == 0, tau, tau - whole / conic.turns)
    chi = where(tau < 0, -1.0, 1.0) * first_guess(e, abs(tau))
    is_active = broadcast_like(True, chi)
    for _ in range(MAX_STEPS):
        u0, u1, u2, u3 = universal_functions(chi, alpha)
        step = householder(fma(e, u3, chi) - tau, fma(e, u2, 1.0), e * u1, e * u0)
        # The error is about the step to the fourth power, relative to the curvature's scale.
        is_last = (abs(step) <= 1e-4 * abs(chi)) & (abs(alpha) * step * step < 1e-8 * TAU)
        chi, is_active = where(is_active, chi + step, chi), is_active & ~is_last
        if not any_of(is_active):
            break
    u0, u1, u2, _ = universal_functions(chi, alpha)
    chi_rate = conic.rate / fma(e, u2, 1.0)
    position = combine(1 - u2, conic.toward, u1, conic.ahead)
    velocity = combine(-chi_rate * u1, conic.toward, chi_rate * u0, conic.ahead)
    return KeplerState(where(is_active, NOT_CONVERGED, OK), *position + velocity)
