"""The search of the averaged models for a drift orbit, with the phase free."""

import math

import numpy as np

from ...compiler.jit import kernel, noalloc_kernel
from ...numerics.elementary import hypot
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel, model_at
from ...optimizer.multistart import SCORE
from ..scenario import Scenario, unavoidable_cost
from .model import CIRCULAR, DRIFT, END, INCLINATION, NODE, SPEED, START, AveragedCase
from .points import (
    PRUNING,
    QUICK_PRUNING,
    Descents,
    averaged_case,
    best_start,
    costs_at,
    descend_more,
)
from .starts import apse_starts, high_starts, whole_flight_start, whole_flight_starts, window_starts

STEEP = 0.25  # above this Δv over the speed, it may pay to climb for the plane change
SLIGHT, MARKED = 1e-3, 0.015  # shares of the Δv that the eccentricities add


@noalloc_kernel
def case_for_drift(scenario: Scenario, direct: float) -> AveragedCase:
    """Return the models' parameters, with a unit of cost that is about the answer."""
    case, e = averaged_case(scenario, 1.0, 0.5, 1.0), max(scenario.initial.e, scenario.final.e)
    extra = min(whole_flight_start(scenario, case, 0)[1], whole_flight_start(scenario, case, 4)[1])
    rough = hypot(hypot(extra, unavoidable_cost(scenario)), 0.5 * e)
    return averaged_case(scenario, min(rough, direct, 0.5), 0.5, 1.0)


@kernel
def circular_drifts(
    scenario: Scenario, case: AveragedCase, time: float, model: CompiledModel, work: np.ndarray
) -> Descents:
    """Return the descents for a drift orbit, as if every orbit were a circle."""
    descents = Descents(model, work, whole_flight_starts(scenario, case), case.unit)
    multistart.descend(model, work, descents.points, math.inf, QUICK_PRUNING)
    speed = min(scenario.initial.speed, scenario.final.speed)
    if descents.points[:, SCORE].min() * case.unit > STEEP * speed:
        return descend_more(descents, high_starts(scenario, case, time), math.inf)
    return descents


@kernel
def eccentric_drifts(
    scenario: Scenario, case: AveragedCase, direct: float, model: CompiledModel, circles: Descents
) -> Descents:
    """Return the descents with the real eccentricities, from the best drift between circles.

    The more that the eccentricities add to its cost, the wider the search for an orbit that saves
    some of that.
    """
    (start, circular), work = best_start(circles), circles.work
    points = window_starts(scenario, case, start)
    for slot in (SPEED, INCLINATION, NODE, START, END):
        points[0, slot] = circles.points[np.argmin(circles.points[:, SCORE]), slot]
    points[0, SCORE] = costs_at(model, work, points[:1])[0]
    added = points[0, SCORE] * case.unit / circular - 1
    if abs(added) < SLIGHT:
        return Descents(model, work, points[:1], case.unit)
    multistart.descend(model, work, points, math.inf, PRUNING if added > MARKED else QUICK_PRUNING)
    descents = Descents(model, work, points, case.unit)
    least = min(points[:, SCORE].min() * case.unit, direct)
    if least < (1 + MARKED) * circular:
        return descents
    more = apse_starts(scenario, case, start, least)
    order = np.argsort(costs_at(model, work, more), kind="mergesort")
    return descend_more(descents, more[order[:16]], least)


@kernel
def find_drifts(
    scenario: Scenario, direct: tuple[float, float], models: int, work: np.ndarray
) -> Descents:
    """Return the descents for a drift orbit, given the time and Δv of the best single transfer."""
    (time, cost), case = direct, case_for_drift(scenario, direct[1])
    multistart.set_parameters(work, case[:])
    circles = circular_drifts(scenario, case, time, model_at(models, CIRCULAR), work)
    if max(scenario.initial.e, scenario.final.e) > 1e-4 * case.unit:
        return eccentric_drifts(scenario, case, cost, model_at(models, DRIFT), circles)
    return circles
