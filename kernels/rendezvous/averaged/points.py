"""Setting the parameters of the averaged models, and reading their points."""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import kernel, noalloc_kernel
from ...compiler.trace_to_llvm import REGISTER, run_routine
from ...numerics.elementary import sincos
from ...optimizer import multistart
from ...optimizer import workspace as rows
from ...optimizer.model_table import CompiledModel
from ...optimizer.multistart import SCORE
from ..scenario import INSIDE, DriftChoice, Scenario, mean_period
from .guesses import DriftStart
from .model import NODE_GAP, PHASE, AveragedCase

PRUNING = multistart.Pruning(6.0, 6.0, 3.0, 1e-5, False)
QUICK_PRUNING = multistart.Pruning(4.0, 4.0, 2.0, 2e-5, True)  # for starts that mostly agree


class Descents(NamedTuple):
    """The ends of some descents of one model, whose parameters are still in the workspace."""

    model: CompiledModel
    work: np.ndarray
    points: np.ndarray
    unit: float  # of their costs


@noalloc_kernel
def averaged_case(scenario: Scenario, unit: float, margin: float, step: float) -> AveragedCase:
    """Return the models' parameters, keeping each transfer `margin` revolutions from the ends."""
    a, b, period = scenario.initial, scenario.final, mean_period(scenario)
    orbits = a[:2] + (a.apse,) + sincos(0.5 * a.inclination)
    orbits_both = orbits + b[:2] + (b.apse,) + sincos(0.5 * b.inclination)
    inclination, unit = 0.5 * (a.inclination + b.inclination), max(unit, 1e-9)
    scales = scenario.j2, unit, inclination, unit / max(math.sin(inclination), unit), step
    earliest = min(margin * period, 0.25 * scenario.time)
    times = earliest, scenario.time - earliest, min(1.5 * period, scenario.time - 2 * earliest)
    limits = scenario.min_radius * (1 + INSIDE), scenario.max_radius * (1 - INSIDE)
    return AveragedCase(*orbits_both + scales + times + limits)


@kernel
def costs_at(model: CompiledModel, work: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return a model's scaled cost at each row of `points`."""
    costs = np.empty(len(points))
    for first in range(0, len(points), REGISTER):
        for lane in range(REGISTER):
            for slot in range(PHASE + 1):
                work[rows.TRIAL + slot, lane] = points[min(first + lane, len(points) - 1), slot]
        run_routine(model.report, work, 0)
        for lane in range(min(REGISTER, len(points) - first)):
            costs[first + lane] = work[rows.REPORT, lane]
    return costs


@kernel
def choice_at(model: CompiledModel, work: np.ndarray, point: np.ndarray) -> DriftChoice:
    """Return the drift orbit and the times that a point of a model stands for."""
    speed, e, apse, inclination, jump, start, end = multistart.report(model, work, point)[1:8]
    return DriftChoice(speed, e, apse, inclination, jump, start, end)


@kernel
def best_start(descents: Descents) -> tuple[DriftStart, float]:
    """Return the drift that the best descent reached, and its Δv."""
    model, work, points, unit = descents
    point = points[np.argmin(points[:, SCORE])]
    return (choice_at(model, work, point), point[NODE_GAP]), point[SCORE] * unit


@kernel
def descend_more(descents: Descents, starts: np.ndarray, to_beat: float) -> Descents:
    """Return the descents together with those from further starts."""
    model, work, points, unit = descents
    multistart.descend(model, work, starts, min(to_beat / unit, points[:, SCORE].min()), PRUNING)
    return Descents(model, work, np.vstack((points, starts)), unit)
