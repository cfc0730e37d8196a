"""The cheapest one-tangent transfer between coaxial orbits that fits the limits."""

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
from .one_tangent import Angles, SinCos, one_tangent, swept, transfer_arc
from .types import INSIDE, ONE_TANGENT, Case, Transfer

SWEEPS, DEPARTURES, NEAR_DEPARTURES = 72, 48, 16
ROOM = max(SWEEPS, DEPARTURES) + 3


class Trial(NamedTuple):
    """A one-tangent arc, as the search sees it."""

    dv: Real
    time: Real
    used: Real  # the largest fraction of any limit, capped at 2


class Departing(NamedTuple):
    case: Case
    anomaly: SinCos  # NaN in a lane that has nothing to look for
    reach: Real  # the longest sweep to try


@noalloc_kernel
def arc_of(sweep: Real, departing: Departing) -> Trial:
    (orbits, surface, max_radius, max_time), anomaly, _ = departing
    half = sincos(sweep / 2)
    arc = one_tangent(orbits, Angles(anomaly, half, swept(anomaly, half)))
    room = maximum(arc.highest / max_radius, surface / arc.lowest) * INSIDE**2
    found = Trial(arc.dv1 + arc.dv2, arc.time, minimum(maximum(room, arc.time / max_time), 2.0))
    found = where(arc.time == math.inf, Trial(math.inf, math.inf, 2.0), found)
    # Beyond the straight line, which takes no time at all, there is no arc.
    return where(math.isnan(arc.time), Trial(math.inf, 0.0, 0.0), found)


@inline_kernel
def overuse(sweep: Real, departing: Departing) -> Real:
    return where(math.isnan(sweep), sweep, arc_of(sweep, departing).used - INSIDE)


@inline_kernel
def sweep_cost(sweep: Real, departing: Departing) -> Real:
    trial = arc_of(sweep, departing)
    return where((trial.used <= 1) & (sweep > 0) & (sweep < TAU), trial.dv, math.inf)


edge_of_limits = secant_solver(overuse)
refine_sweep = brent_minimizer(sweep_cost)


@inline_kernel
def sweep_at(step: Real, departing: Departing) -> Real:
    return minimum(TAU - 1e-9, maximum(1e-9, step * (departing.reach / SWEEPS)))


@inline_kernel
def sample_at(sweep: Real, departing: Departing) -> tuple[Real, Real]:
    """The cost, and whether a limit is passed. Most sweeps are late or have no arc."""
    (orbits, _, _, max_time), anomaly, half = departing.case, departing.anomaly, sincos(sweep / 2)
    arc = transfer_arc(orbits, Angles(anomaly, half, swept(anomaly, half)))
    found, exists = broadcast_like((math.inf, False), sweep), arc.p > 0
    if any_of(exists):
        is_late = time_along(arc) * GRAZING > max_time * math.sqrt(orbits.mu)
        found = where(is_late, (math.inf, True), found)
        if any_of(exists & ~is_late):
            dv, _, used = arc_of(sweep, departing)
            found = where(is_late, found, (where(used <= 1, dv, math.inf), used > INSIDE))
    return found


@noalloc_kernel
def edge_after(step: Real, departing: Departing) -> tuple[Real, Real]:
    """On a nearly straight arc, one rounding of the sweep can take the time past its limit."""
    low, high = sweep_at(step, departing), sweep_at(step + 1, departing)
    edge = edge_of_limits(departing, low, high, 1e-15)[0]
    cost, nudge = sweep_cost(edge, departing), 2e-16 * edge
    is_open = (cost == math.inf) & (nudge < 1e-9)
    if any_of(is_open):
        inwards = where(overuse(low, departing) > 0, 1.0, -1.0)
        while any_of(is_open):
            edge, nudge = where(is_open, edge + inwards * nudge, edge), 2 * nudge
            cost = sweep_cost(edge, departing)
            is_open &= (cost == math.inf) & (nudge < 1e-9)
    return edge, cost


@noalloc_kernel
def best_sweep(departing: Departing) -> tuple[Real, Real]:
    """The cheapest sweep lies on the edge of a limit, however narrow the window, or in a dip."""
    reach = departing.reach
    costs, dips, edges = (
        stack_array(ROOM, reach),
        stack_array(ROOM, reach),
        stack_array(ROOM, reach),
    )
    best, least, start = broadcast_like((math.nan, math.inf, -1.0), reach)
    was_over, costs[0] = overuse(sweep_at(0.0, departing), departing) > 0, least
    for step in range(SWEEPS):
        costs[step + 1], is_over = sample_at(sweep_at(step + 1.0, departing), departing)
        edges[step], was_over = where(was_over ^ is_over, 0.0, 1.0), is_over
    for step in range(SWEEPS - 1):
        is_dip = (costs[step] > costs[step + 1]) & (costs[step + 1] <= costs[step + 2])
        dips[step] = where(is_dip, 0.0, 1.0)
    place = next_below(dips, SWEEPS - 1, start, 1.0)
    while any_of(place >= 0):
        middle, samples = sweep_at(place + 1, departing), three_samples(costs, place)
        sweep, cost = refine_sweep(departing, middle, reach / SWEEPS, samples, 1e-6 * reach / TAU)
        best, least = where((place >= 0) & (cost < least), (sweep, cost), (best, least))
        place = next_below(dips, SWEEPS - 1, place, 1.0)
    place = next_below(edges, SWEEPS, start, 1.0)
    while any_of(place >= 0):
        sweep, cost = edge_after(place, departing)
        best, least = where(cost < least, (sweep, cost), (best, least))
        place = next_below(edges, SWEEPS, place, 1.0)
    return best, least


@noalloc_kernel
def departure_cost(anomaly: Real, args: tuple[Case, Real]) -> Real:
    return best_sweep(Departing(args[0], sincos(anomaly), args[1]))[1]


refine_departure = brent_minimizer(departure_cost)


@noalloc_kernel
def best_departure(case: Case, reach: Real, first: Real, width: Real, count: int) -> Real:
    """The anomaly at the bottom of the best dip among `count` from the `first`, `width` apart."""
    args, costs, dips = (case, reach), stack_array(ROOM, reach), stack_array(ROOM, reach)
    for step in range(count + 2):
        costs[step] = departure_cost(first + (step - 1) * width, args)
    for step in range(count):
        is_dip = (costs[step] > costs[step + 1]) & (costs[step + 1] <= costs[step + 2])
        dips[step] = where(is_dip, 0.0, 1.0)
    best, least, place = (
        first,
        broadcast_like(math.inf, reach),
        next_below(dips, count, broadcast_like(-1.0, reach), 1.0),
    )
    while any_of(place >= 0):
        samples, tolerance = three_samples(costs, place), 1e-7 * reach / TAU
        anomaly, cost = refine_departure(args, first + place * width, width, samples, tolerance)
        best, least = where((place >= 0) & (cost < least), (anomaly, cost), (best, least))
        place = next_below(dips, count, place, 1.0)
    return best


@noalloc_kernel
def transfer_from(case: Case, anomaly: Real, reach: Real) -> Transfer:
    departing = Departing(case, sincos(anomaly), reach)
    sweep, dv = best_sweep(departing)
    return Transfer(OK, dv, arc_of(sweep, departing).time, ONE_TANGENT, anomaly, math.nan, sweep)


@inline_kernel
def best_anywhere(case: Case, is_wanted: Real) -> Transfer:
    anomaly, (reach, width) = (
        where(is_wanted, 0.0, math.nan),
        broadcast_like((TAU, TAU / DEPARTURES), is_wanted),
    )
    # Between circles every departure is alike.
    is_varied = is_wanted & ((case.orbits.e0 != 0) | (case.orbits.e2 != 0))
    if any_of(is_varied):
        first = where(is_varied, 0.0, math.nan)
        anomaly = where(is_varied, best_departure(case, reach, first, width, DEPARTURES), anomaly)
    return transfer_from(case, anomaly, reach)


@inline_kernel
def angle_in_time(case: Case, crossing: Real) -> Real:
    """How far the initial orbit goes in the time allowed, where that is little. Else NaN."""
    mu, p0, e0, _, _ = case.orbits
    angle = case.max_time * math.sqrt(mu / p0**3) * (1 + e0 * sincos(crossing)[1]) ** 2
    return where((angle > 1e-7) & (angle < TAU / 8), angle, math.nan)


@inline_kernel
def best_before(case: Case, crossing: Real, angle: Real) -> Transfer:
    """With little time, the cheap arcs end near a crossing, in a dip that a wide scan misses."""
    width, reach = 3 * angle / NEAR_DEPARTURES, 4 * angle
    anomaly = best_departure(case, reach, crossing - 2.5 * angle, width, NEAR_DEPARTURES)
    return transfer_from(case, anomaly, reach)
