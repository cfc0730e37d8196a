"""The cheapest Hohmann, bi-elliptic or one-tangent transfer between coaxial orbits, in limits."""

import math
from typing import NamedTuple

from ..compiler.jit import lean_kernel
from ..conics import GRAZING
from ..numerics.brent import bracket_refiner
from ..numerics.elementary import TAU, Real
from ..solvers import secant_solver
from ..status import INFEASIBLE, OK
from .bielliptic import Apses, bielliptic, coplanar_cost, half_period
from .one_tangent import Angles, one_tangent
from .orbits import Orbits


class Case(NamedTuple):
    orbits: Orbits
    surface: Real
    max_radius: Real
    max_time: Real


class Transfer(NamedTuple):
    status: int
    dv: float
    flight_time: float
    transfer: float  # its place in KINDS
    anomaly: float  # of departure
    middle: float  # the radius at which a bi-elliptic transfer's arcs meet
    sweep: float  # of a one-tangent arc


class Trial(NamedTuple):
    """A one-tangent arc, as the search sees it."""

    dv: float
    time: float
    used: float  # the largest fraction of any limit, capped at 2


Departing = tuple[Case, float]  # and the anomaly of departure

KINDS = ("hohmann", "bielliptic", "one_tangent")
HOHMANN, BIELLIPTIC, ONE_TANGENT = 0.0, 1.0, 2.0
NOTHING = Transfer(INFEASIBLE, math.inf, math.nan, math.nan, math.nan, math.nan, math.nan)
INSIDE = 1 - 1e-11  # edges are sought just inside the limits, so that rounding cannot break them
SWEEPS, DEPARTURES = 72, 48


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
def arc_of(sweep: float, departing: Departing) -> Trial:
    (orbits, surface, max_radius, max_time), anomaly = departing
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
def best_one_tangent(case: Case) -> Transfer:
    width, best, least = TAU / DEPARTURES, 0.0, math.inf
    if case.orbits.e0 != 0 or case.orbits.e2 != 0:  # between circles every departure is alike
        costs = (math.inf, departure_cost(-width, case), departure_cost(0.0, case))
        for step in range(DEPARTURES):
            costs = (costs[1], costs[2], departure_cost((step + 1) * width, case))
            if costs[0] > costs[1] <= costs[2]:
                anomaly, cost = refine_departure(case, step * width, width, costs, 1e-7)
                best, least = (anomaly, cost) if cost < least else (best, least)
    sweep, dv = best_sweep((case, best))
    return Transfer(OK, dv, arc_of(sweep, (case, best)).time, ONE_TANGENT, best, math.nan, sweep)


@lean_kernel
def best_transfer_cell(case: Case) -> Transfer:
    best, unlimited = NOTHING, math.inf
    for anomaly in (0.0, math.pi):
        candidate, fits = hohmann_from(case, anomaly)
        best, unlimited = cheaper(best, candidate) if fits else best, min(unlimited, candidate.dv)
    # No two burns between coaxial orbits beat the better Hohmann route (Lawden).
    if unlimited * (1 + 1e-12) < best.dv:
        best = cheaper(best, best_one_tangent(case))
    return cheaper(cheaper(best, bielliptic_from(case, 0.0)), bielliptic_from(case, math.pi))
