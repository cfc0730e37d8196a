"""The cheapest one-tangent transfer between coaxial orbits that fits the limits."""

import math
from typing import NamedTuple

from ..compiler.jit import lean_kernel
from ..numerics.brent import bracket_refiner
from ..numerics.elementary import TAU
from ..solvers import secant_solver
from ..status import OK
from .candidates import INSIDE, NOTHING, ONE_TANGENT, Case, Transfer
from .one_tangent import Angles, one_tangent

SWEEPS, DEPARTURES, NEAR_DEPARTURES = 72, 48, 16


class Trial(NamedTuple):
    """A one-tangent arc, as the search sees it."""

    dv: float
    time: float
    used: float  # the largest fraction of any limit, capped at 2


class Departing(NamedTuple):
    case: Case
    anomaly: float
    reach: float  # the longest sweep to try


@lean_kernel
def arc_of(sweep: float, departing: Departing) -> Trial:
    (orbits, surface, max_radius, max_time), anomaly, _ = departing
    arc = one_tangent(orbits, Angles(anomaly, sweep, anomaly + sweep))
    if math.isnan(arc.time):  # beyond the straight line, which takes no time at all
        return Trial(math.inf, 0.0, 0.0)
    if arc.time == math.inf:
        return Trial(math.inf, arc.time, 2.0)
    high, low = arc.highest / max_radius * INSIDE**2, surface / arc.lowest * INSIDE**2
    return Trial(arc.dv1 + arc.dv2, arc.time, min(max(arc.time / max_time, high, low), 2.0))


@lean_kernel
def overuse(sweep: float, departing: Departing) -> float:
    return arc_of(sweep, departing).used - INSIDE


@lean_kernel
def sweep_cost(sweep: float, departing: Departing) -> float:
    trial = arc_of(sweep, departing)
    return trial.dv if trial.used <= 1 and 0 < sweep < TAU else math.inf


edge_of_limits = secant_solver(overuse)
refine_sweep = bracket_refiner(sweep_cost)


@lean_kernel
def within_limits(edge: float, inwards: float, departing: Departing) -> float:
    """On a nearly straight arc, one rounding of the sweep can take the time past its limit."""
    step = 2e-16 * edge
    while step < 1e-9 and arc_of(edge, departing).used > 1:
        edge, step = edge + inwards * step, 2 * step
    return edge


@lean_kernel
def best_sweep(departing: Departing) -> tuple[float, float]:
    """The cheapest sweep lies on the edge of a limit, however narrow the window, or in a dip."""
    width, best, least = departing.reach / SWEEPS, math.nan, math.inf
    costs, was_over = (math.inf, math.inf, math.inf), overuse(1e-9, departing) > 0
    for step in range(1, SWEEPS + 1):
        low, high = max((step - 1) * width, 1e-9), min(step * width, TAU - 1e-9)
        dv, _, used = arc_of(high, departing)
        costs = (costs[1], costs[2], dv if used <= 1 else math.inf)
        sweep, cost = math.nan, math.inf
        if costs[0] > costs[1] <= costs[2]:
            sweep, cost = refine_sweep(departing, low, width, costs, 1e-6 * departing.reach / TAU)
        if was_over != (used > INSIDE):
            edge = edge_of_limits(departing, low, high, 1e-15)[0]
            edge = within_limits(edge, 1.0 if was_over else -1.0, departing)
            if sweep_cost(edge, departing) < cost:
                sweep, cost = edge, sweep_cost(edge, departing)
        best, least = (sweep, cost) if cost < least else (best, least)
        was_over = used > INSIDE
    return best, least


@lean_kernel
def departure_cost(anomaly: float, args: tuple[Case, float]) -> float:
    return best_sweep(Departing(args[0], anomaly, args[1]))[1]


refine_departure = bracket_refiner(departure_cost)


@lean_kernel
def best_departure(case: Case, reach: float, first: float, width: float, count: int) -> float:
    """The anomaly at the bottom of the best dip among `count` from the `first`, `width` apart."""
    args, best, least = (case, reach), first, math.inf
    costs = (math.inf, departure_cost(first - width, args), departure_cost(first, args))
    for step in range(count):
        costs = (costs[1], costs[2], departure_cost(first + (step + 1) * width, args))
        if costs[0] > costs[1] <= costs[2]:
            place, tolerance = first + step * width, 1e-7 * reach / TAU
            anomaly, cost = refine_departure(args, place, width, costs, tolerance)
            best, least = (anomaly, cost) if cost < least else (best, least)
    return best


@lean_kernel
def transfer_from(departing: Departing) -> Transfer:
    sweep, dv = best_sweep(departing)
    time = arc_of(sweep, departing).time
    return Transfer(OK, dv, time, ONE_TANGENT, departing.anomaly, math.nan, sweep)


@lean_kernel
def best_anywhere(case: Case) -> Transfer:
    anomaly = 0.0
    if case.orbits.e0 != 0 or case.orbits.e2 != 0:  # between circles every departure is alike
        anomaly = best_departure(case, TAU, 0.0, TAU / DEPARTURES, DEPARTURES)
    return transfer_from(Departing(case, anomaly, TAU))


@lean_kernel
def best_before(case: Case, crossing: float) -> Transfer:
    """With little time, the cheap arcs end near a crossing, in a dip that a wide scan misses."""
    mu, p0, e0, _, _ = case.orbits
    swept = case.max_time * math.sqrt(mu / p0**3) * (1 + e0 * math.cos(crossing)) ** 2
    if not 1e-7 < swept < TAU / 8:
        return NOTHING
    width, reach = 3 * swept / NEAR_DEPARTURES, 4 * swept
    anomaly = best_departure(case, reach, crossing - 2.5 * swept, width, NEAR_DEPARTURES)
    return transfer_from(Departing(case, anomaly, reach))
