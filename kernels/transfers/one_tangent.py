"""A tangent burn, an arc of a given sweep, and a burn of any direction on to the final orbit.

With u = 1/radius, a tangent burn at t1 adds k (1 - cos(t - t1)) to u(t), and k to 1/p.
"""

import math
from typing import NamedTuple

import numpy as np

from ..burns import Burn, Point, tangent_row
from ..compiler.jit import kernel, lean_kernel
from ..conics import GRAZING, arc_extremes, flight_time
from ..numerics.elementary import Real
from ..status import BELOW_SURFACE, INFEASIBLE, OK
from .orbits import Orbits


class Angles(NamedTuple):
    departure: Real  # the true anomaly on the initial orbit
    sweep: Real
    arrival: Real  # the true anomaly on the final orbit


class Arc(NamedTuple):
    dv1: float
    dv2: float
    time: float
    e: float
    lowest: float  # radius
    highest: float


class OneTangent(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    flight_time: float
    transfer_eccentricity: float


NO_ARC = Arc(*[math.nan] * len(Arc._fields))


@lean_kernel
def transfer_conic(orbits: Orbits, angles: Angles) -> tuple[float, float, float]:
    """The transfer's p, e and anomaly at departure. If p is not positive there is none."""
    (_, p0, e0, p2, e2), (departure, sweep, arrival) = orbits, angles
    gap = (1 + e2 * math.cos(arrival)) / p2 - (1 + e0 * math.cos(departure + sweep)) / p0
    leverage = 2 * math.sin(sweep / 2) ** 2
    k = 0.0 if abs(gap) * p0 < 1e-14 else gap / leverage if leverage > 1e-24 else math.nan
    p = 1 / (1 / p0 + k)
    e_cos, e_sin = p * (e0 * math.cos(departure) / p0 - k), p * e0 * math.sin(departure) / p0
    return p, math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)


@lean_kernel
def local_velocity(mu: float, p: float, e: float, anomaly: float) -> tuple[float, float]:
    """Radial and transverse speed."""
    speed = math.sqrt(mu / p)
    return speed * e * math.sin(anomaly), speed * (1 + e * math.cos(anomaly))


@lean_kernel
def one_tangent(orbits: Orbits, angles: Angles) -> Arc:
    (mu, p0, e0, p2, e2), (departure, sweep, arrival) = orbits, angles
    p, e, anomaly = transfer_conic(orbits, angles)
    if not 0 < p < math.inf:
        return NO_ARC
    dv1 = abs(math.sqrt(p / p0) - 1) * math.hypot(*local_velocity(mu, p0, e0, departure))
    before, after = local_velocity(mu, p, e, anomaly + sweep), local_velocity(mu, p2, e2, arrival)
    dv2 = math.hypot(after[0] - before[0], after[1] - before[1])
    lowest, highest = arc_extremes(p, e, anomaly, sweep)
    return Arc(dv1, dv2, flight_time(mu, p, e, anomaly, sweep), e, lowest, highest)


@lean_kernel
def one_tangent_cell(orbits: Orbits, angles: Angles, surface: float) -> OneTangent:
    arc = one_tangent(orbits, angles)
    status = BELOW_SURFACE if arc.lowest < GRAZING * surface else OK
    status = status if arc.time < math.inf else INFEASIBLE
    return OneTangent(status, arc.dv1 + arc.dv2, arc.dv1, arc.dv2, arc.time, arc.e)


@kernel
def one_tangent_burns(orbits: Orbits, angles: Angles, time: float) -> np.ndarray:
    (mu, p0, e0, p2, e2), (departure, sweep, arrival) = orbits, angles
    p, e, anomaly = transfer_conic(orbits, angles)
    start = Point(p0, e0, math.sqrt(mu / p0), departure)
    speeds = local_velocity(mu, p, e, anomaly + sweep) + local_velocity(mu, p2, e2, arrival)
    second = Burn(sweep, time, p2 / (1 + e2 * math.cos(arrival)), *speeds, 0.0)
    return np.array((tangent_row(start, math.sqrt(p / p0), departure, 0.0), second))
