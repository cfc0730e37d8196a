"""A tangent burn, an arc of a given sweep, and a burn of any direction on to the final orbit.

With u = 1/radius, a tangent burn at t1 adds k (1 - cos(t - t1)) to u(t), and k to 1/p.
Orbits are (mu, p0, e0, p2, e2).
"""

import math

import numpy as np

from ..burns import tangent_row
from ..compiler.jit import kernel, lean_kernel
from ..conics import arc_extremes, flight_time
from ..status import BELOW_SURFACE, INFEASIBLE, OK, Cell

Orbits = tuple[float, ...]

GRAZING = 1 - 1e-12  # an arc that touches the surface may round to just under it


@lean_kernel
def transfer_conic(
    orbits: Orbits, departure: float, sweep: float, arrival: float
) -> tuple[float, float, float]:
    """The transfer's p, e and anomaly at departure. If p is not positive there is none."""
    _, p0, e0, p2, e2 = orbits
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
def one_tangent(
    orbits: Orbits, departure: float, sweep: float, arrival: float
) -> tuple[float, ...]:
    """dv1, dv2, flight time, eccentricity, and the arc's lowest and highest radii. NaN if none."""
    mu, p0, e0, p2, e2 = orbits
    p, e, anomaly = transfer_conic(orbits, departure, sweep, arrival)
    if not 0 < p < math.inf:
        return math.nan, math.nan, math.nan, math.nan, math.nan, math.nan
    dv1 = abs(math.sqrt(p / p0) - 1) * math.hypot(*local_velocity(mu, p0, e0, departure))
    before, after = local_velocity(mu, p, e, anomaly + sweep), local_velocity(mu, p2, e2, arrival)
    dv2 = math.hypot(after[0] - before[0], after[1] - before[1])
    time = flight_time(mu, p, e, anomaly, sweep)
    return (dv1, dv2, time, e) + arc_extremes(p, e, anomaly, sweep)


@lean_kernel
def one_tangent_cell(
    surface: float, departure: float, sweep: float, arrival: float, *orbits: float
) -> Cell:
    dv1, dv2, time, e, lowest, _ = one_tangent(orbits, departure, sweep, arrival)
    status = (
        INFEASIBLE if not time < math.inf else BELOW_SURFACE if lowest < GRAZING * surface else OK
    )
    return status, (dv1 + dv2, dv1, dv2, time, e)


@kernel
def one_tangent_burns(orbits: Orbits, departure: float, sweep: float, arrival: float) -> np.ndarray:
    mu, p0, e0, p2, e2 = orbits
    p, e, anomaly = transfer_conic(orbits, departure, sweep, arrival)
    first = tangent_row(departure, 0.0, p0, e0, math.sqrt(mu / p0), departure, math.sqrt(p / p0))
    place = (sweep, flight_time(mu, p, e, anomaly, sweep), p2 / (1 + e2 * math.cos(arrival)))
    speeds = local_velocity(mu, p, e, anomaly + sweep) + local_velocity(mu, p2, e2, arrival)
    return np.array((first, place + speeds + (0.0,)))
