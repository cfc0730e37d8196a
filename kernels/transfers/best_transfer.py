"""The cheapest single burn, or Hohmann, bi-elliptic or one-tangent transfer, within limits.

The orbits are coaxial, with both periapses on the same side.
"""

import math

from ..burns import Burn
from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, broadcast_like, maximum, minimum, where
from ..conics import GRAZING
from ..numerics.elementary import TAU, Real, atan2, exp, hypot, log, sincos
from ..solvers import secant_solver
from ..status import OK
from .bielliptic import Apses, coplanar_cost, coplanar_transfer, half_period
from .one_tangent import local_velocity
from .one_tangent_search import angle_in_time, best_anywhere, best_near_crossing
from .types import (
    BIELLIPTIC,
    HOHMANN,
    INSIDE,
    NOTHING,
    SINGLE_BURN,
    BestTransferInputs,
    Candidate,
    Orbits,
)

TOUCHING = 1e-12  # apses closer than this fraction of their radius count as one point


@inline_kernel
def cheaper(best: Candidate, other: Candidate) -> Candidate:
    """Return the cheaper transfer. If they tie within rounding, keep `best`, which is simpler."""
    return where(other.dv < best.dv * (1 - 1e-12) - 1e-15, other, best)


@inline_kernel
def same_side_apses(orbits: Orbits, anomaly: float) -> Apses:
    """Return each orbit's apsis radius at this anomaly (0 or pi), and its opposite one."""
    _, p0, e0, p2, e2 = orbits
    e0, e2 = where(anomaly == 0, (e0, e2), (-e0, -e2))
    return Apses(p0 / (1 + e0), p0 / (1 - e0), p2 / (1 + e2), p2 / (1 - e2))


@inline_kernel
def hohmann_from(case: BestTransferInputs, anomaly: float) -> tuple[Candidate, bool]:
    """Return the Hohmann transfer that leaves at this anomaly, and whether it keeps the limits.

    It is computed as a bi-elliptic transfer whose last burn is zero.
    """
    mu, way = case.orbits.mu, same_side_apses(case.orbits, anomaly)
    far_side = way.end_opposite
    dv, time = coplanar_cost(mu, far_side, way), half_period(mu, way.start, far_side)
    fits = (time * GRAZING <= case.max_time) & (
        maximum(way.start, far_side) * GRAZING <= case.max_radius
    )
    return Candidate(OK, dv, time, HOHMANN, anomaly, far_side, math.pi), fits


@inline_kernel
def overtime(middle: float, args: tuple[float, float, float, float]) -> float:
    """Return by how long a bi-elliptic transfer through radius `middle` exceeds the time limit."""
    mu, r1, r2, max_time = args
    return half_period(mu, r1, middle) + half_period(mu, middle, r2) - max_time * INSIDE


farthest_in_time = secant_solver(overtime)


@inline_kernel
def bielliptic_from(case: BestTransferInputs, anomaly: float) -> Candidate:
    """Return the bi-elliptic transfer from this anomaly that goes as far as the limits allow.

    No nearer one can win: the cost has no local minimum except where it becomes Hohmann's.
    """
    orbits, surface, middle, max_time = case
    mu, way = orbits.mu, same_side_apses(orbits, anomaly)
    args = (mu, way.start, way.end, max_time)
    fits = (maximum(way.start, way.end) * GRAZING <= middle) & (overtime(surface, args) < 0)
    is_timed = fits & (overtime(middle, args) > 0)
    if any_of(is_timed):
        beyond = where(is_timed, 2 * exp(log(mu * (max_time / math.pi) ** 2) / 3), math.nan)
        middle = where(is_timed, farthest_in_time(args, surface, beyond, 1e-14 * beyond)[0], middle)
    found = coplanar_transfer(mu, middle, way, 0.0)
    return where(
        fits, Candidate(OK, found.dv, found.flight_time, BIELLIPTIC, anomaly, middle, TAU), NOTHING
    )


@inline_kernel
def crossing_anomaly(orbits: Orbits) -> Real:
    """Return the true anomaly from 0 to pi at which the orbits cross, or NaN if they do not.

    They also cross at the negative of that anomaly.
    """
    _, p0, e0, p2, e2 = orbits
    cosine = (p0 - p2) / (e0 * p2 - e2 * p0)
    found = where(abs(cosine) <= 1, atan2(math.sqrt((1 - cosine) * (1 + cosine)), cosine), math.nan)
    for anomaly in (math.pi, 0.0):
        way = same_side_apses(orbits, anomaly)
        found = where(abs(way.start - way.end) <= TOUCHING * way.start, anomaly, found)
    return found


@inline_kernel
def burn_at_crossing(orbits: Orbits, anomaly: Real) -> Burn:
    """Return the burn that changes from one orbit to the other where they cross."""
    (mu, p0, e0, p2, e2), (sine, cosine) = orbits, sincos(anomaly)
    before = local_velocity(mu, p0, 1 + e0 * cosine, e0 * sine)
    after = local_velocity(mu, p2, 1 + e2 * cosine, e2 * sine)
    return Burn(anomaly, 0.0, p0 / (1 + e0 * cosine), *before, *after, 0.0)


@inline_kernel
def single_burn(case: BestTransferInputs, anomaly: Real) -> Candidate:
    """Return the transfer by one burn at a crossing, or NOTHING if that is beyond max_radius."""
    burn = burn_at_crossing(case.orbits, anomaly)
    dv = hypot(burn.radial_out - burn.radial_in, burn.transverse_out - burn.transverse_in)
    fits = burn.radius * GRAZING <= case.max_radius
    return where(fits, Candidate(OK, dv, 0.0, SINGLE_BURN, anomaly, math.nan, 0.0), NOTHING)


@noalloc_kernel
def with_one_tangent(
    best: Candidate, case: BestTransferInputs, crossing: Real, is_wanted: Real
) -> Candidate:
    """Return the cheaper of `best` and the best one-tangent transfer, in the lanes that want it."""
    best = cheaper(best, best_anywhere(case, is_wanted))
    angle = where(is_wanted, angle_in_time(case, crossing), math.nan)
    if any_of(angle > 0):
        for side in (1.0, -1.0):
            best = cheaper(best, best_near_crossing(case, side * crossing, angle))
    return best


@noalloc_kernel
def best_transfer_cell(case: BestTransferInputs) -> Candidate:
    """Solve `best_transfer`."""
    crossing = crossing_anomaly(case.orbits)
    single = single_burn(case, crossing)
    best, unlimited = broadcast_like((NOTHING, math.inf), crossing)
    # A longer way must save more than rounding can, where the orbits only touch.
    to_beat = single.dv - 10 * TOUCHING * math.sqrt(case.orbits.mu / case.orbits.p0)
    sides = (
        2 if any_of((case.orbits.e0 != 0) | (case.orbits.e2 != 0)) else 1
    )  # both sides of a circle are alike
    for side in range(sides):
        candidate, fits = hohmann_from(case, side * math.pi)
        best = where(fits, cheaper(best, candidate), best)
        unlimited = minimum(candidate.dv, unlimited)
    # No two burns between coaxial orbits beat the better Hohmann route (Lawden).
    may_gain = (unlimited * (1 + 1e-12) < minimum(best.dv, to_beat)) & (case.max_time > 0)
    if any_of(may_gain):
        best = with_one_tangent(best, case, crossing, may_gain)
    for side in range(sides):
        best = cheaper(best, bielliptic_from(case, side * math.pi))
    return where(best.dv < to_beat, best, single)
