"""The cheapest single burn, or Hohmann, bi-elliptic or one-tangent transfer, within limits.

The orbits are coaxial, with both periapses on the same side.
"""

import math

from ..burns import Burn
from ..compiler.jit import lean_kernel
from ..conics import GRAZING
from ..numerics.elementary import TAU
from ..solvers import secant_solver
from ..status import OK
from .bielliptic import Apses, bielliptic, coplanar_cost, half_period
from .candidates import BIELLIPTIC, HOHMANN, INSIDE, NOTHING, SINGLE_BURN, Case, Transfer
from .one_tangent import local_velocity
from .one_tangent_search import best_anywhere, best_before
from .orbits import Orbits

TOUCHING = 1e-12  # apses this close, over their radius, are one point


@lean_kernel
def cheaper(best: Transfer, other: Transfer) -> Transfer:
    """A tie, to rounding, stays with the simpler transfer found first."""
    return other if other.dv < best.dv * (1 - 1e-12) - 1e-15 else best


@lean_kernel
def same_side_apses(orbits: Orbits, anomaly: float) -> Apses:
    """Each orbit's apsis at this anomaly (0 or pi), and its other one."""
    _, p0, e0, p2, e2 = orbits
    e0, e2 = math.cos(anomaly) * e0, math.cos(anomaly) * e2
    return Apses(p0 / (1 + e0), p0 / (1 - e0), p2 / (1 + e2), p2 / (1 - e2))


@lean_kernel
def hohmann_from(case: Case, anomaly: float) -> tuple[Transfer, bool]:
    """The transfer, and whether it fits. It is the bi-elliptic one whose last burn is nothing."""
    mu, way = case.orbits.mu, same_side_apses(case.orbits, anomaly)
    far_side = way.end_opposite
    dv, time = coplanar_cost(mu, far_side, way), half_period(mu, way.start, far_side)
    fits = time * GRAZING <= case.max_time and max(way.start, far_side) * GRAZING <= case.max_radius
    return Transfer(OK, dv, time, HOHMANN, anomaly, far_side, math.pi), fits


@lean_kernel
def overtime(middle: float, args: tuple[float, float, float, float]) -> float:
    mu, r1, r2, max_time = args
    return half_period(mu, r1, middle) + half_period(mu, middle, r2) - max_time * INSIDE


farthest_in_time = secant_solver(overtime)


@lean_kernel
def bielliptic_from(case: Case, anomaly: float) -> Transfer:
    """Its cost has no dips but where it becomes Hohmann's, so only the farthest one can win."""
    orbits, surface, middle, max_time = case
    mu, way = orbits.mu, same_side_apses(orbits, anomaly)
    args = (mu, way.start, way.end, max_time)
    if max(way.start, way.end) * GRAZING > middle or overtime(surface, args) >= 0:
        return NOTHING
    if overtime(middle, args) > 0:
        beyond = 2 * (mu * (max_time / math.pi) ** 2) ** (1 / 3)
        middle = farthest_in_time(args, surface, beyond, 1e-14 * beyond)[0]
    found = bielliptic(mu, middle, 0.0, way, 0.0)
    return Transfer(OK, found.dv, found.flight_time, BIELLIPTIC, anomaly, middle, TAU)


@lean_kernel
def crossing_anomaly(orbits: Orbits) -> float:
    """Where the orbits meet, from 0 to pi; NaN if they do not. They meet at its negative too."""
    _, p0, e0, p2, e2 = orbits
    for anomaly in (0.0, math.pi):
        way = same_side_apses(orbits, anomaly)
        if abs(way.start - way.end) <= TOUCHING * way.start:
            return anomaly
    cosine = (p0 - p2) / (e0 * p2 - e2 * p0)
    return math.acos(cosine) if abs(cosine) <= 1 else math.nan


@lean_kernel
def burn_at_crossing(orbits: Orbits, anomaly: float) -> Burn:
    mu, p0, e0, p2, e2 = orbits
    speeds = local_velocity(mu, p0, e0, anomaly) + local_velocity(mu, p2, e2, anomaly)
    return Burn(anomaly, 0.0, p0 / (1 + e0 * math.cos(anomaly)), *speeds, 0.0)


@lean_kernel
def single_burn(case: Case, anomaly: float) -> Transfer:
    burn = burn_at_crossing(case.orbits, anomaly)
    dv = math.hypot(burn.radial_out - burn.radial_in, burn.transverse_out - burn.transverse_in)
    fits = burn.radius * GRAZING <= case.max_radius
    return Transfer(OK, dv, 0.0, SINGLE_BURN, anomaly, math.nan, 0.0) if fits else NOTHING


@lean_kernel
def best_transfer_cell(case: Case) -> Transfer:
    crossing = crossing_anomaly(case.orbits)
    single, best, unlimited = single_burn(case, crossing), NOTHING, math.inf
    # A longer way must save more than rounding can, where the orbits only touch.
    to_beat = single.dv - 10 * TOUCHING * math.sqrt(case.orbits.mu / case.orbits.p0)
    for anomaly in (0.0, math.pi):
        candidate, fits = hohmann_from(case, anomaly)
        best, unlimited = cheaper(best, candidate) if fits else best, min(unlimited, candidate.dv)
    # No two burns between coaxial orbits beat the better Hohmann route (Lawden).
    if unlimited * (1 + 1e-12) < min(best.dv, to_beat) and case.max_time > 0:
        best = cheaper(best, best_anywhere(case))
        best = cheaper(cheaper(best, best_before(case, crossing)), best_before(case, -crossing))
    best = cheaper(cheaper(best, bielliptic_from(case, 0.0)), bielliptic_from(case, math.pi))
    return best if best.dv < to_beat else single
