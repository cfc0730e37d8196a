"""Two tangent burns between any two coplanar ellipses (Quarta & Mengali).

An orbit is (q, Ex, Ey) with q = 1/p and E = e/p, so that 1/radius = q + E.r. With A = q0 - q2,
B = E0 - E2 and, as complex numbers, W = A + B conj(r1), a first burn at unit position r1 has

    q1 = q0 + (|B|² - A²) / (2 Re W)        r2 = -r1 W² / |W|²

Lengths are in units of p0, and mu = 1.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arcs import arc_from, time_along
from ..burns import Point, tangent_row
from ..compiler.jit import inline_kernel, kernel
from ..compiler.lanes import any_of, fma, where
from ..numerics.elementary import Real, atan2, bearing, hypot, sincos, wrap
from ..status import BELOW_SURFACE, INFEASIBLE, OK
from .orbits import Orbits


class Orbit(NamedTuple):
    q: float
    ex: float
    ey: float
    root_p: float


class Case(NamedTuple):
    initial: Orbit
    final: Orbit
    surface: float  # 1/radius
    k_top: float  # |B|² - A²


class Cotangential(NamedTuple):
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
def make_case(initial: Orbit, final: Orbit, surface: float) -> Case:
    """|B|² - A² is made exactly zero for orbits that touch."""
    a, b = initial.q - final.q, hypot(initial.ex - final.ex, initial.ey - final.ey)
    touching = abs(b - abs(a)) <= TOUCHING * (initial.q + final.q)
    return Case(initial, final, surface, where(touching, 0.0, (b - a) * (b + a)))


@inline_kernel
def differences(case: Case) -> tuple[float, float, float, float]:
    """A, B and |B|² - A²."""
    initial, final = case.initial, case.final
    return initial.q - final.q, initial.ex - final.ex, initial.ey - final.ey, case.k_top


@inline_kernel
def closest_approach(case: Case) -> float:
    """The angle at which the orbits touch, or come nearest to it."""
    a, bx, by, _ = differences(case)
    return atan2(-a * by, -a * bx)


@inline_kernel
def second_burn(case: Case, x: float, y: float) -> tuple[float, float, float, float]:
    """q1, r2 and p1, for a first burn at (x, y). One division serves them all."""
    a, bx, by, k_top = differences(case)
    real, imaginary = fma(bx, x, fma(by, y, a)), fma(by, x, -bx * y)
    size, top = fma(real, real, imaginary * imaginary), fma(case.initial.q, real, k_top / 2)
    shared = 1 / (real * size * top)
    turn = -2 * real * real * top * shared
    cosine, sine = fma(turn, real, 1.0), turn * imaginary
    q1, p1 = top * top * size * shared, real * real * size * shared
    return q1, fma(x, cosine, -y * sine), fma(x, sine, y * cosine), p1


@inline_kernel
def burn_size(orbit: Orbit, x: float, y: float, root_p1: float) -> float:
    """The tangent burn at (x, y) between `orbit` and the transfer. Speeds go as sqrt(p)."""
    q, ex, ey, root_p = orbit
    u, slope = fma(ex, x, fma(ey, y, q)), fma(ey, x, -ex * y)
    return abs(root_p1 - root_p) * math.sqrt(fma(u, u, slope * slope))


@inline_kernel
def obstacles(case: Case, x: float, y: float, q1: float, x2: float, y2: float) -> tuple[Real, Real]:
    """Whether the arc passes through infinity, and whether under the surface."""
    (q0, ex0, ey0, _), (_, ex2, ey2, _), surface, _ = case
    ex, ey = fma(q0 - q1, x, ex0), fma(q0 - q1, y, ey0)
    size = fma(ex, ex, ey * ey)
    is_open, too_low = size > q1 * q1 * (1 - 1e-11), (q1 > surface) | (size > (surface - q1) ** 2)
    if not any_of(is_open | too_low):
        return ~(q1 > 0), too_low
    falling_first, falling_last = ey0 * x > ex0 * y, ey2 * x2 > ex2 * y2
    both_apses = ~(falling_first ^ falling_last) & (x * y2 < y * x2)
    apoapsis = both_apses | (falling_last & ~falling_first)
    periapsis = both_apses | (falling_first & ~falling_last)
    return ~(q1 > 0) | (apoapsis & is_open), periapsis & too_low


@inline_kernel
def total_cost(case: Case, x: float, y: float) -> float:
    """Infinite where the transfer cannot be flown."""
    q1, x2, y2, p1 = second_burn(case, x, y)
    root_p1 = math.sqrt(p1)
    cost = burn_size(case.initial, x, y, root_p1) + burn_size(case.final, x2, y2, root_p1)
    through_infinity, underground = obstacles(case, x, y, q1, x2, y2)
    return where(through_infinity | underground | math.isnan(cost), math.inf, cost)


@inline_kernel
def transfer_from(case: Case, departure: float, p0: float, speed: float) -> Cotangential:
    """The transfer from this angle, in the units where p0 and sqrt(mu/p0) have these values."""
    y, x = sincos(departure)
    a, _, _, k_top = differences(case)
    (q0, ex0, ey0, _), q2 = case.initial, case.final.q
    q1, x2, y2, _ = second_burn(case, x, y)
    if any_of(k_top == 0):  # one burn where the orbits touch; identical ones touch everywhere
        there_y, there_x = where(abs(a) <= TOUCHING, (y, x), sincos(closest_approach(case)))
        at_once = hypot(there_x - x, there_y - y) < 1e-12
        single = where(at_once, (q2, x, y), (q0, there_x, there_y))
        q1, x2, y2 = where(k_top == 0, single, (q1, x2, y2))
    root_p1 = 1 / math.sqrt(q1)
    dv1, dv2 = burn_size(case.initial, x, y, root_p1), burn_size(case.final, x2, y2, root_p1)
    ex, ey = ex0 + (q0 - q1) * x, ey0 + (q0 - q1) * y
    e, apse = hypot(ex, ey) / q1, wrap(atan2(ey, ex))
    sweep = wrap(atan2(x * y2 - y * x2, x * x2 + y * y2))
    u, e_sin = (q0 + ex0 * x + ey0 * y) / q1, (ex0 * y - ey0 * x) / q1
    time = time_along(arc_from(1 / q1, u, e_sin, *sincos(sweep / 2)))
    through_infinity, underground = obstacles(case, x, y, q1, x2, y2)
    status = where(underground, BELOW_SURFACE, OK)
    return Cotangential(
        status=where(through_infinity | ~(time < math.inf), INFEASIBLE, status),
        dv=(dv1 + dv2) * speed,
        dv1=dv1 * speed,
        dv2=dv2 * speed,
        departure_anomaly=wrap(departure),
        arrival_angle=bearing(y2, x2),
        flight_time=time * p0 / speed,
        transfer_semi_latus_rectum=1 / q1 * p0,
        transfer_eccentricity=e,
        transfer_apse_rotation=apse,
    )


@kernel
def cotangential_burns(orbits: Orbits, rotation: float, found: Cotangential) -> np.ndarray:
    mu, p0, e0, p2, e2 = orbits
    start, end, p1 = found.departure_anomaly, found.arrival_angle, found.transfer_semi_latus_rectum
    first = tangent_row(Point(p0, e0, math.sqrt(mu / p0), start), math.sqrt(p1 / p0), start, 0.0)
    # From the final orbit's elements, which stay well conditioned when the transfer's do not.
    arrival = Point(p2, e2, math.sqrt(mu * p1) / p2, end - rotation)
    second = tangent_row(arrival, math.sqrt(p2 / p1), end - start, found.flight_time)
    return np.array((first, second))
