"""The cheapest Hohmann, bi-elliptic or one-tangent transfer between coaxial orbits, within limits.

A case is (orbits, surface, max_radius, max_time), with orbits as in `one_tangent`. A candidate is
(dv, flight time, kind, departure anomaly, and the intermediate radius or else the sweep).
"""

import math

from ..compiler.jit import lean_kernel
from ..numerics.elementary import TAU
from ..solvers import bracket_refiner, secant_solver
from ..status import INFEASIBLE, OK, Cell
from .bielliptic import bielliptic, half_period
from .one_tangent import GRAZING, Orbits, one_tangent

Case = tuple[Orbits, float, float, float]
Candidate = tuple[float, float, float, float, float]
Departing = tuple[Case, float]

KINDS = ("hohmann", "bielliptic", "one_tangent")
HOHMANN, BIELLIPTIC, ONE_TANGENT = 0.0, 1.0, 2.0
NOTHING = (math.inf, math.nan, math.nan, math.nan, math.nan)
INSIDE = 1 - 1e-11  # edges are sought just inside the limits, so that rounding cannot break them
SWEEPS, DEPARTURES = 72, 48


@lean_kernel
def cheaper(best: Candidate, other: Candidate) -> Candidate:
    """A tie, to rounding, stays with the simpler transfer found first."""
    return other if other[0] < best[0] * (1 - 1e-12) - 1e-15 else best


@lean_kernel
def same_side_route(orbits: Orbits, anomaly: float) -> tuple[float, float, float, float]:
    """Each orbit's apsis at this anomaly (0 or pi), and its other one."""
    _, p0, e0, p2, e2 = orbits
    side = math.cos(anomaly)
    return p0 / (1 + side * e0), p0 / (1 - side * e0), p2 / (1 + side * e2), p2 / (1 - side * e2)


@lean_kernel
def hohmann_from(case: Case, anomaly: float) -> tuple[Candidate, bool]:
    """The transfer, and whether it fits. It is the bi-elliptic one whose last burn is nothing."""
    orbits, _, max_radius, max_time = case
    route = same_side_route(orbits, anomaly)
    dv, time = (
        bielliptic(orbits[0], route[3], 0.0, route)[0],
        half_period(orbits[0], route[0], route[3]),
    )
    fits = time * GRAZING <= max_time and max(route[0], route[3]) * GRAZING <= max_radius
    return (dv, time, HOHMANN, anomaly, route[3]), fits


@lean_kernel
def overtime(middle: float, args: tuple[float, float, float, float]) -> float:
    mu, r1, r2, max_time = args
    return half_period(mu, r1, middle) + half_period(mu, middle, r2) - max_time * INSIDE


farthest_in_time = secant_solver(overtime)


@lean_kernel
def bielliptic_from(case: Case, anomaly: float) -> Candidate:
    """Its cost has no dips but where it becomes Hohmann's, so only the farthest one can win."""
    orbits, surface, middle, max_time = case
    mu, route = orbits[0], same_side_route(orbits, anomaly)
    args = (mu, route[0], route[2], max_time)
    if max(route[0], route[2]) * GRAZING > middle or overtime(surface, args) >= 0:
        return NOTHING
    if overtime(middle, args) > 0:
        beyond = 2 * (mu * (max_time / math.pi) ** 2) ** (1 / 3)
        middle = farthest_in_time(args, surface, beyond, 1e-14 * beyond)[0]
    dv, _, _, _, time, _, _, _ = bielliptic(mu, middle, 0.0, route)
    return dv, time, BIELLIPTIC, anomaly, middle


@lean_kernel
def arc_of(sweep: float, departing: Departing) -> tuple[float, float, float]:
    """Cost, time, and the largest fraction of any limit that the arc uses (capped at 2)."""
    (orbits, surface, max_radius, max_time), anomaly = departing
    dv1, dv2, time, _, lowest, highest = one_tangent(orbits, anomaly, sweep, anomaly + sweep)
    if math.isnan(time):  # beyond the straight line, which takes no time at all
        return math.inf, 0.0, 0.0
    if time == math.inf:
        return math.inf, time, 2.0
    used = max(time / max_time, highest / max_radius * INSIDE**2, surface / lowest * INSIDE**2)
    return dv1 + dv2, time, min(used, 2.0)


@lean_kernel
def overuse(sweep: float, departing: Departing) -> float:
    return arc_of(sweep, departing)[2] - INSIDE


@lean_kernel
def sweep_cost(sweep: float, departing: Departing) -> float:
    dv, _, used = arc_of(sweep, departing)
    return dv if used <= 1 and 0 < sweep < TAU else math.inf


edge_of_limits = secant_solver(overuse)
refine_sweep = bracket_refiner(sweep_cost)


@lean_kernel
def best_sweep(departing: Departing) -> tuple[float, float]:
    """The cheapest sweep lies on the edge of a limit, however narrow the window, or in a dip."""
    width, best, least = TAU / SWEEPS, math.nan, math.inf
    costs, was_over = (math.inf, math.inf, math.inf), overuse(1e-9, departing) > 0
    for step in range(1, SWEEPS + 1):
        low, high = max((step - 1) * width, 1e-9), min(step * width, TAU - 1e-9)
        dv, _, used = arc_of(high, departing)
        costs = (costs[1], costs[2], dv if used <= 1 else math.inf)
        sweep, cost = math.nan, math.inf
        if costs[0] > costs[1] <= costs[2]:
            sweep, cost = refine_sweep(departing, low, width, costs, 1e-6)
        if was_over != (used > INSIDE):
            edge = edge_of_limits(departing, low, high, 1e-15)[0]
            if sweep_cost(edge, departing) < cost:
                sweep, cost = edge, sweep_cost(edge, departing)
        best, least = (sweep, cost) if cost < least else (best, least)
        was_over = used > INSIDE
    return best, least


@lean_kernel
def departure_cost(anomaly: float, case: Case) -> float:
    return best_sweep((case, anomaly))[1]


refine_departure = bracket_refiner(departure_cost)


@lean_kernel
def best_one_tangent(case: Case) -> Candidate:
    width, best, least = TAU / DEPARTURES, 0.0, math.inf
    if case[0][2] != 0 or case[0][4] != 0:  # between circles every departure is alike
        costs = (math.inf, departure_cost(-width, case), departure_cost(0.0, case))
        for step in range(DEPARTURES):
            costs = (costs[1], costs[2], departure_cost((step + 1) * width, case))
            if costs[0] > costs[1] <= costs[2]:
                anomaly, cost = refine_departure(case, step * width, width, costs, 1e-7)
                best, least = (anomaly, cost) if cost < least else (best, least)
    sweep, dv = best_sweep((case, best))
    return dv, arc_of(sweep, (case, best))[1], ONE_TANGENT, best, sweep


@lean_kernel
def best_transfer(case: Case) -> Candidate:
    best, unlimited = NOTHING, math.inf
    for anomaly in (0.0, math.pi):
        candidate, fits = hohmann_from(case, anomaly)
        best, unlimited = cheaper(best, candidate) if fits else best, min(unlimited, candidate[0])
    # No two burns between coaxial orbits beat the better Hohmann route (Lawden).
    if unlimited * (1 + 1e-12) < best[0]:
        best = cheaper(best, best_one_tangent(case))
    return cheaper(cheaper(best, bielliptic_from(case, 0.0)), bielliptic_from(case, math.pi))


@lean_kernel
def best_transfer_cell(surface: float, max_radius: float, max_time: float, *orbits: float) -> Cell:
    dv, time, kind, _, _ = best_transfer((orbits, surface, max_radius, max_time))
    return OK if dv < math.inf else INFEASIBLE, (dv, time, kind)
