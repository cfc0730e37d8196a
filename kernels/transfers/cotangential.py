"""Two tangent burns between any two coplanar ellipses (Quarta & Mengali).

An orbit is (q, Ex, Ey), with q = 1/p and E the eccentricity vector over p, so that 1/radius = q +
E.r in the unit direction r. Let A = q0 - q2 and B = E0 - E2, and as complex numbers W = A + B
conj(r1). A first burn in the direction r1 then gives

    q1 = q0 + (|B|² - A²) / (2 Re W)        r2 = -r1 W² / |W|²

Lengths are in units of p0, mu = 1, and x points to the initial periapsis.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arcs import arc_from, time_along
from ..burns import ConicPoint, tangent_row
from ..compiler.jit import inline_kernel, kernel
from ..compiler.simd import any_of, fma, where
from ..numerics.elementary import Real, atan2, atan2_positive, hypot, sincos, wrap
from ..status import BELOW_SURFACE, INFEASIBLE, OK
from .types import Orbits


class ConicCoefficients(NamedTuple):
    """An orbit as the coefficients of 1/radius = q + ex x + ey y, with sqrt(p)."""

    q: float
    ex: float
    ey: float
    root_p: float


class CotangentialCase(NamedTuple):
    """The two orbits of a cotangential transfer, in units of p0."""

    initial: ConicCoefficients
    final: ConicCoefficients
    surface: float  # 1/radius
    k_top: float  # |B|² - A²


class Cotangential(NamedTuple):
    """The outputs of `cotangential` for one cell."""

    status: int
    dv: float
    dv1: float
    dv2: float
    departure_anomaly: float
    arrival_angle: float
    flight_time: float
    transfer_semi_latus_rectum: float
    transfer_eccentricity: float
    transfer_apse_rotation: float


TOUCHING = 1e-13


@inline_kernel
def make_case(
    initial: ConicCoefficients, final: ConicCoefficients, surface: float
) -> CotangentialCase:
    """Return the case for two orbits. If they touch, |B|² - A² is made exactly zero."""
    a, b = initial.q - final.q, hypot(initial.ex - final.ex, initial.ey - final.ey)
    touching = abs(b - abs(a)) <= TOUCHING * (initial.q + final.q)
    return CotangentialCase(initial, final, surface, where(touching, 0.0, (b - a) * (b + a)))


@inline_kernel
def differences(case: CotangentialCase) -> tuple[float, float, float, float]:
    """Return A, the two components of B, and |B|² - A²."""
    initial, final = case.initial, case.final
    return initial.q - final.q, initial.ex - final.ex, initial.ey - final.ey, case.k_top


@inline_kernel
def closest_approach(case: CotangentialCase) -> float:
    """Return the angle at which the orbits touch, or come nearest to touching."""
    a, bx, by, _ = differences(case)
    return atan2(-a * by, -a * bx)


@inline_kernel
def transfer_size(case: CotangentialCase, x: float, y: float) -> tuple[float, float, float, float]:
    """Return p1, both parts of W, and 1/|W|², for a first burn in the direction (x, y)."""
    a, bx, by, k_top = differences(case)
    real, imaginary = fma(bx, x, fma(by, y, a)), fma(by, x, -bx * y)
    size, top = fma(real, real, imaginary * imaginary), fma(case.initial.q, real, k_top / 2)
    shared = 1 / (size * top)
    return real * size * shared, real, imaginary, top * shared


@inline_kernel
def second_burn(case: CotangentialCase, x: float, y: float) -> tuple[float, float, float]:
    """Return p1 and the direction of the second burn, for a first burn in the direction (x, y)."""
    p1, real, imaginary, inverse = transfer_size(case, x, y)
    turn = -2 * real * inverse
    cosine, sine = fma(turn, real, 1.0), turn * imaginary
    return p1, fma(x, cosine, -y * sine), fma(x, sine, y * cosine)


@inline_kernel
def tangency_terms(orbit: ConicCoefficients, x: float, y: float) -> tuple[float, float]:
    """Return 1/r and the speed factor, v²/p, at the orbit's point in the direction (x, y).

    All orbits that are tangent at a point share the same speed factor there.
    """
    u, slope = fma(orbit.ex, x, fma(orbit.ey, y, orbit.q)), fma(orbit.ey, x, -orbit.ex * y)
    return u, fma(u, u, slope * slope)


@inline_kernel
def arrival_speed_factor(case: CotangentialCase, x: float, y: float) -> float:
    """Return speed²/p at the second burn, for a first burn in the direction (x, y).

    The direction r2 is not needed, because |E2 + q2 r2| |W| has the form |C + D r1|.
    """
    (a, bx, by, _), (q, ex, ey, _) = differences(case), case.final
    cx, cy, dx, dy = a * ex - q * bx, a * ey - q * by, ex * bx + ey * by - q * a, ey * bx - ex * by
    real, imaginary = fma(dx, x, fma(-dy, y, cx)), fma(dx, y, fma(dy, x, cy))
    return fma(real, real, imaginary * imaginary) * transfer_size(case, x, y)[3]


@inline_kernel
def burn_size(orbit: ConicCoefficients, speed_factor: float, p1: float) -> float:
    """Return the Δv of the tangent burn between `orbit` and the transfer."""
    return abs(math.sqrt(p1) - orbit.root_p) * math.sqrt(speed_factor)


@inline_kernel
def orbit_faults(case: CotangentialCase, x: float, y: float, p1: float) -> tuple[Real, Real]:
    """Return whether the transfer orbit is open, and whether its periapsis is below the surface."""
    (u, speed_factor), surface = tangency_terms(case.initial, x, y), case.surface
    twice_energy = fma(p1, speed_factor, -2 * u)
    return p1 * twice_energy > -1e-11, twice_energy > surface * fma(p1, surface, -2.0)


@inline_kernel
def arc_faults(
    case: CotangentialCase, x: float, y: float, p1: float, x2: float, y2: float
) -> tuple[Real, Real]:
    """Return whether the arc that is flown passes through infinity,
    and whether below the surface.
    """
    (_, ex0, ey0, _), (_, ex2, ey2, _), _, _ = case
    is_open, too_low = orbit_faults(case, x, y, p1)
    falling_first, falling_last = ey0 * x > ex0 * y, ey2 * x2 > ex2 * y2
    both_apses = ~(falling_first ^ falling_last) & (x * y2 < y * x2)
    apoapsis = both_apses | (falling_last & ~falling_first)
    periapsis = both_apses | (falling_first & ~falling_last)
    return ~(p1 > 0) | (apoapsis & is_open), periapsis & too_low


@inline_kernel
def total_cost(case: CotangentialCase, x: float, y: float) -> float:
    """Return the Δv for a first burn in the direction (x, y), or infinity if it cannot be flown."""
    p1 = transfer_size(case, x, y)[0]
    cost = burn_size(case.initial, tangency_terms(case.initial, x, y)[1], p1)
    cost += burn_size(case.final, arrival_speed_factor(case, x, y), p1)
    is_open, too_low = orbit_faults(case, x, y, p1)
    if any_of(is_open | too_low):
        through_infinity, underground = arc_faults(case, x, y, *second_burn(case, x, y))
        cost = where(through_infinity | underground, math.inf, cost)
    return where((p1 > 0) & ~math.isnan(cost), cost, math.inf)


@inline_kernel
def transfer_from(
    case: CotangentialCase, departure: float, p0: float, speed: float
) -> Cotangential:
    """Return the transfer that leaves at this true anomaly, in the caller's units.

    `p0` and `speed`, which is sqrt(mu/p0), give those units.
    """
    y, x = sincos(departure)
    a, _, _, k_top = differences(case)
    (q0, ex0, ey0, _), q2 = case.initial, case.final.q
    p1, x2, y2 = second_burn(case, x, y)
    if any_of(k_top == 0):  # one burn where the orbits touch; identical ones touch everywhere
        there_y, there_x = where(abs(a) <= TOUCHING, (y, x), sincos(closest_approach(case)))
        at_once = hypot(there_x - x, there_y - y) < 1e-12
        single = where(at_once, (1 / q2, x, y), (1 / q0, there_x, there_y))
        p1, x2, y2 = where(k_top == 0, single, (p1, x2, y2))
    dv1 = burn_size(case.initial, tangency_terms(case.initial, x, y)[1], p1)
    dv2, q1 = burn_size(case.final, tangency_terms(case.final, x2, y2)[1], p1), 1 / p1
    ex, ey = ex0 + (q0 - q1) * x, ey0 + (q0 - q1) * y
    e, apse = hypot(ex, ey) / q1, wrap(atan2(ey, ex))
    sweep = wrap(atan2(x * y2 - y * x2, x * x2 + y * y2))
    u, e_sin = (q0 + ex0 * x + ey0 * y) / q1, (ex0 * y - ey0 * x) / q1
    time = time_along(arc_from(p1, u, e_sin, *sincos(sweep / 2)))
    through_infinity, underground = arc_faults(case, x, y, p1, x2, y2)
    status = where(underground, BELOW_SURFACE, OK)
    return Cotangential(
        status=where(through_infinity | ~(time < math.inf), INFEASIBLE, status),
        dv=(dv1 + dv2) * speed,
        dv1=dv1 * speed,
        dv2=dv2 * speed,
        departure_anomaly=wrap(departure),
        arrival_angle=atan2_positive(y2, x2),
        flight_time=time * p0 / speed,
        transfer_semi_latus_rectum=p1 * p0,
        transfer_eccentricity=e,
        transfer_apse_rotation=apse,
    )


@kernel
def cotangential_burns(orbits: Orbits, rotation: float, found: Cotangential) -> np.ndarray:
    """Return a solved transfer as a table of burns, for a plan."""
    mu, p0, e0, p2, e2 = orbits
    start, end, p1 = found.departure_anomaly, found.arrival_angle, found.transfer_semi_latus_rectum
    first = tangent_row(
        ConicPoint(p0, e0, math.sqrt(mu / p0), start), math.sqrt(p1 / p0), start, 0.0
    )
    # From the final orbit's elements, which stay well conditioned when the transfer's do not.
    arrival = ConicPoint(p2, e2, math.sqrt(mu * p1) / p2, end - rotation)
    second = tangent_row(arrival, math.sqrt(p2 / p1), end - start, found.flight_time)
    return np.array((first, second))
