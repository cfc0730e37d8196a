"""The search for the cheapest one-tangent transfer between coaxial orbits, within limits.

An outer scan over the departure anomaly calls an inner scan over the swept angle. Each refines its
local minima by Brent's method.
"""

import math
from typing import NamedTuple

from ..arcs import time_along
from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.memory import stack_array
from ..compiler.simd import any_of, broadcast_like, maximum, minimum, where
from ..conics import GRAZING
from ..numerics.brent import brent_minimizer, next_below, three_samples
from ..numerics.elementary import TAU, Real, sincos
from ..solvers import secant_solver
from ..status import OK
from .one_tangent import SinCos, TransferAngles, add_sweep, one_tangent, transfer_arc
from .types import INSIDE, ONE_TANGENT, BestTransferInputs, Candidate

SWEEPS, DEPARTURES, NEAR_DEPARTURES = 72, 48, 16
MOST_SAMPLES = max(SWEEPS, DEPARTURES) + 3


class ArcTrial(NamedTuple):
    """The cost and time of a one-tangent arc, and how close it comes to the limits."""

    dv: Real
    time: Real
    used: Real  # the largest fraction of any limit, capped at 2


class SweepSearch(NamedTuple):
    """The fixed inputs of the search over sweeps from one point of departure."""

    case: BestTransferInputs
    anomaly: SinCos  # NaN in a lane that has nothing to look for
    max_sweep: Real  # the longest sweep to try


@noalloc_kernel
def try_sweep(sweep: Real, search: SweepSearch) -> ArcTrial:
    """Return the cost, time and use of the limits for an arc of this sweep."""
    (orbits, surface, max_radius, max_time), anomaly, _ = search
    half = sincos(sweep / 2)
    arc = one_tangent(orbits, TransferAngles(anomaly, half, add_sweep(anomaly, half)))
    radius_used = maximum(arc.highest / max_radius, surface / arc.lowest) * INSIDE**2
    found = ArcTrial(
        arc.dv1 + arc.dv2, arc.time, minimum(maximum(radius_used, arc.time / max_time), 2.0)
    )
    found = where(arc.time == math.inf, ArcTrial(math.inf, math.inf, 2.0), found)
    # Beyond the straight line, which takes no time at all, there is no arc.
    return where(math.isnan(arc.time), ArcTrial(math.inf, 0.0, 0.0), found)


@inline_kernel
def overuse(sweep: Real, search: SweepSearch) -> Real:
    """Return a number that is positive if an arc of this sweep breaks a limit."""
    return where(math.isnan(sweep), sweep, try_sweep(sweep, search).used - INSIDE)


@inline_kernel
def sweep_cost(sweep: Real, search: SweepSearch) -> Real:
    """Return the Δv for this sweep, or infinity if it breaks a limit."""
    trial = try_sweep(sweep, search)
    return where((trial.used <= 1) & (sweep > 0) & (sweep < TAU), trial.dv, math.inf)


edge_of_limits = secant_solver(overuse)
refine_sweep = brent_minimizer(sweep_cost)


@inline_kernel
def sweep_at(step: Real, search: SweepSearch) -> Real:
    """Return the sweep at a step of the scan."""
    return minimum(TAU - 1e-9, maximum(1e-9, step * (search.max_sweep / SWEEPS)))


@inline_kernel
def sample_at(sweep: Real, search: SweepSearch) -> tuple[Real, Real]:
    """Return the Δv for a sweep of the scan, and whether it breaks a limit.

    Most sweeps take too long or have no arc, so those cheap tests come first.
    """
    (orbits, _, _, max_time), anomaly, half = search.case, search.anomaly, sincos(sweep / 2)
    arc = transfer_arc(orbits, TransferAngles(anomaly, half, add_sweep(anomaly, half)))
    found, exists = broadcast_like((math.inf, False), sweep), arc.p > 0
    if any_of(exists):
        is_late = time_along(arc) * GRAZING > max_time * math.sqrt(orbits.mu)
        found = where(is_late, (math.inf, True), found)
        if any_of(exists & ~is_late):
            dv, _, used = try_sweep(sweep, search)
            found = where(is_late, found, (where(used <= 1, dv, math.inf), used > INSIDE))
    return found


@noalloc_kernel
def edge_after(step: Real, search: SweepSearch) -> tuple[Real, Real]:
    """Return the sweep and Δv at which a limit is just met, between this step and the next.

    On a nearly straight arc, one rounding of the sweep can break the time limit, so the root is
    nudged inwards until the limit holds.
    """
    low, high = sweep_at(step, search), sweep_at(step + 1, search)
    edge = edge_of_limits(search, low, high, 1e-15)[0]
    cost, nudge = sweep_cost(edge, search), 2e-16 * edge
    is_open = (cost == math.inf) & (nudge < 1e-9)
    if any_of(is_open):
        inwards = where(overuse(low, search) > 0, 1.0, -1.0)
        while any_of(is_open):
            edge, nudge = where(is_open, edge + inwards * nudge, edge), 2 * nudge
            cost = sweep_cost(edge, search)
            is_open &= (cost == math.inf) & (nudge < 1e-9)
    return edge, cost


@noalloc_kernel
def best_sweep(search: SweepSearch) -> tuple[Real, Real]:
    """Return the cheapest sweep and its Δv.

    It is at a local minimum or on the edge of a limit, so even a very narrow window is found.
    """
    max_sweep = search.max_sweep
    costs = stack_array(MOST_SAMPLES, max_sweep)
    minima = stack_array(MOST_SAMPLES, max_sweep)
    edges = stack_array(MOST_SAMPLES, max_sweep)
    best, least, start = broadcast_like((math.nan, math.inf, -1.0), max_sweep)
    was_over, costs[0] = overuse(sweep_at(0.0, search), search) > 0, least
    for step in range(SWEEPS):
        costs[step + 1], is_over = sample_at(sweep_at(step + 1.0, search), search)
        edges[step], was_over = where(was_over ^ is_over, 0.0, 1.0), is_over
    for step in range(SWEEPS - 1):
        is_minimum = (costs[step] > costs[step + 1]) & (costs[step + 1] <= costs[step + 2])
        minima[step] = where(is_minimum, 0.0, 1.0)
    place = next_below(minima, SWEEPS - 1, start, 1.0)
    while any_of(place >= 0):
        middle, samples = sweep_at(place + 1, search), three_samples(costs, place)
        sweep, cost = refine_sweep(
            search, middle, max_sweep / SWEEPS, samples, 1e-6 * max_sweep / TAU
        )
        best, least = where((place >= 0) & (cost < least), (sweep, cost), (best, least))
        place = next_below(minima, SWEEPS - 1, place, 1.0)
    place = next_below(edges, SWEEPS, start, 1.0)
    while any_of(place >= 0):
        sweep, cost = edge_after(place, search)
        best, least = where(cost < least, (sweep, cost), (best, least))
        place = next_below(edges, SWEEPS, place, 1.0)
    return best, least


@noalloc_kernel
def departure_cost(anomaly: Real, args: tuple[BestTransferInputs, Real]) -> Real:
    """Return the Δv of the cheapest sweep from this departure anomaly."""
    return best_sweep(SweepSearch(args[0], sincos(anomaly), args[1]))[1]


refine_departure = brent_minimizer(departure_cost)


@noalloc_kernel
def best_departure(
    case: BestTransferInputs, max_sweep: Real, first: Real, width: Real, count: int
) -> Real:
    """Return the cheapest departure anomaly,
    from a scan of `count` points that are `width` apart.
    """
    args = (case, max_sweep)
    costs = stack_array(MOST_SAMPLES, max_sweep)
    minima = stack_array(MOST_SAMPLES, max_sweep)
    for step in range(count + 2):
        costs[step] = departure_cost(first + (step - 1) * width, args)
    for step in range(count):
        is_minimum = (costs[step] > costs[step + 1]) & (costs[step + 1] <= costs[step + 2])
        minima[step] = where(is_minimum, 0.0, 1.0)
    best = first
    least = broadcast_like(math.inf, max_sweep)
    place = next_below(minima, count, broadcast_like(-1.0, max_sweep), 1.0)
    while any_of(place >= 0):
        samples, tolerance = three_samples(costs, place), 1e-7 * max_sweep / TAU
        anomaly, cost = refine_departure(args, first + place * width, width, samples, tolerance)
        best, least = where((place >= 0) & (cost < least), (anomaly, cost), (best, least))
        place = next_below(minima, count, place, 1.0)
    return best


@noalloc_kernel
def transfer_from(case: BestTransferInputs, anomaly: Real, max_sweep: Real) -> Candidate:
    """Return the cheapest one-tangent transfer from this departure anomaly."""
    search = SweepSearch(case, sincos(anomaly), max_sweep)
    sweep, dv = best_sweep(search)
    return Candidate(OK, dv, try_sweep(sweep, search).time, ONE_TANGENT, anomaly, math.nan, sweep)


@inline_kernel
def best_anywhere(case: BestTransferInputs, is_wanted: Real) -> Candidate:
    """Return the cheapest one-tangent transfer from any point, in the lanes that want it."""
    anomaly = where(is_wanted, 0.0, math.nan)
    max_sweep, width = broadcast_like((TAU, TAU / DEPARTURES), is_wanted)
    # Between circles every departure is alike.
    is_varied = is_wanted & ((case.orbits.e0 != 0) | (case.orbits.e2 != 0))
    if any_of(is_varied):
        first = where(is_varied, 0.0, math.nan)
        anomaly = where(
            is_varied, best_departure(case, max_sweep, first, width, DEPARTURES), anomaly
        )
    return transfer_from(case, anomaly, max_sweep)


@inline_kernel
def angle_in_time(case: BestTransferInputs, crossing: Real) -> Real:
    """Return the angle that the initial orbit sweeps in the time limit if that is small,
    or else NaN.
    """
    mu, p0, e0, _, _ = case.orbits
    angle = case.max_time * math.sqrt(mu / p0**3) * (1 + e0 * sincos(crossing)[1]) ** 2
    return where((angle > 1e-7) & (angle < TAU / 8), angle, math.nan)


@inline_kernel
def best_near_crossing(case: BestTransferInputs, crossing: Real, angle: Real) -> Candidate:
    """Return the cheapest one-tangent transfer that ends near a crossing of the orbits.

    With little time, the cheap arcs lie there, in a minimum that the wide scan misses.
    """
    width, max_sweep = 3 * angle / NEAR_DEPARTURES, 4 * angle
    anomaly = best_departure(case, max_sweep, crossing - 2.5 * angle, width, NEAR_DEPARTURES)
    return transfer_from(case, anomaly, max_sweep)
