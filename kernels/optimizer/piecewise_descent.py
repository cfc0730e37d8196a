"""A quasi-Newton descent that takes the steps of `piecewise_qp`, for one problem at a time."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..compiler.jit import compile_solver_for, inline_kernel, kernel, noalloc_kernel
from .piecewise_qp import GRADIENT, LABEL, LOW, DualWork, dual_work, solve_step

# Row 0 of a model holds its count of rows, and how far it breaks its limits, in these columns.
ROWS, VIOLATION = LABEL, LOW

# (arguments, point, model to fill in) -> the cost with its penalties, or inf
Evaluator = Callable[[Any, np.ndarray, np.ndarray], float]


class Patience(NamedTuple):
    """When to abandon a descent that seems unlikely to beat the best so far."""

    steps: int  # it gets at least this many
    gain_factor: float  # then it must be able to win with this many times the predicted gain
    allowance: float  # and this much cost more, which is negative to ignore a mere tie


class DescentWork(NamedTuple):
    """The arrays of a descent."""

    points: np.ndarray  # the variables at three points: the best, the present and a trial
    models: np.ndarray  # at those points
    inverse: np.ndarray  # of the estimated Hessian of the Lagrangian
    change: np.ndarray
    dual: DualWork


@kernel
def descent_work(rows: int, size: int) -> DescentWork:
    """Allocate the arrays for models of at most so many rows and variables."""
    arrays = np.zeros((3, size)), np.zeros((3, rows, GRADIENT + size))
    others = np.zeros((size, size)), np.zeros((2, size)), dual_work(rows, size)
    return DescentWork(*arrays + others)


@inline_kernel
def gradient_change(old: np.ndarray, new: np.ndarray, size: int, work: DescentWork) -> None:
    """Write the change in the Lagrangian's gradient between two models to `work.change[0]`."""
    change = work.change[0]
    for a in range(size):
        change[a] = new[0, GRADIENT + a] - old[0, GRADIENT + a]
    for i in range(1, int(old[0, ROWS])):
        multiplier = work.dual.multipliers[i]
        for j in range(1, int(new[0, ROWS]) if multiplier else 0):
            if new[j, LABEL] == old[i, LABEL]:
                for a in range(size):
                    change[a] += multiplier * (new[j, GRADIENT + a] - old[i, GRADIENT + a])


@noalloc_kernel
def update_hessian(
    old: np.ndarray, new: np.ndarray, size: int, share: float, work: DescentWork
) -> None:
    """Update the inverse Hessian by BFGS with Powell's damping, after a `share` of the step."""
    gradient_change(old, new, size, work)
    step, force, inverse = work.dual.step, work.dual.force, work.inverse
    change, response, measured, expected, product = work.change[0], work.change[1], 0.0, 0.0, 0.0
    for a in range(size):
        change[a] /= share
        measured, expected = measured + step[a] * change[a], expected + step[a] * force[a]
    if not (expected > 0 and math.isfinite(measured)):
        return
    if measured < 0.2 * expected:
        kept = 0.8 * expected / (expected - measured)
        measured = 0.2 * expected
        for a in range(size):
            change[a] = kept * change[a] + (1 - kept) * force[a]
    for a in range(size):
        total = 0.0
        for b in range(size):
            total += inverse[a, b] * change[b]
        response[a], product = total / measured, product + total * change[a]
    weight = (1 + product / measured) / measured
    for a in range(size):
        for b in range(size):
            inverse[a, b] += step[a] * (weight * step[b] - response[b]) - response[a] * step[b]


@inline_kernel
def set_trial(work: DescentWork, size: int, now: int, trial: int, radius: float) -> float:
    """Write the point one step from `now`, cut to a radius. Returns the step's full length."""
    length = 0.0
    for a in range(size):
        length = max(length, abs(work.dual.step[a]))
    share = min(radius / length, 1.0)
    for a in range(size):
        work.points[trial, a] = work.points[now, a] + share * work.dual.step[a]
    return length


def descender(
    evaluate: Evaluator, tolerance: float, first_radius: float
) -> Callable[..., tuple[int, float, float]]:
    """Build the descent for a cost, which ends when it predicts less gain than `tolerance`.

    `descend(args, work, size, least, rival, patience)` starts from point 0, whose model must be
    filled in and whose cost is `least`. It returns the index of the best point, its cost, and the
    gain that the last step predicted.

    A step along a curved kink raises the cost although it makes progress. So one such step is
    allowed, and is taken back only if the next does not make up for it.
    """

    @compile_solver_for(evaluate)
    def descend(
        args: Any, work: DescentWork, size: int, least: float, rival: float, patience: Patience
    ) -> tuple[int, float, float]:
        best = now = 0
        radius = taken = gain = first_radius
        for number in range(40 + 10 * size):
            model = work.models[now]
            gain = solve_step(model, int(model[0, ROWS]), size, work.inverse, work.dual)
            if now == best:
                hope = least - patience.gain_factor * gain - patience.allowance
                is_done = gain < tolerance and (model[0, VIOLATION] == 0 or gain < 1e-12)
                if is_done or not radius > 1e-7 or (number >= patience.steps and hope > rival):
                    break
            trial = (now + 1) % 3 if (now + 1) % 3 != best else (now + 2) % 3
            length = set_trial(work, size, now, trial, radius)
            cost = evaluate(args, work.points[trial], work.models[trial])
            if cost < math.inf:
                update_hessian(model, work.models[trial], size, min(radius / length, 1.0), work)
            taken = min(length, radius) if now == best else taken
            if cost < least:
                best, now, least, radius = trial, trial, cost, max(radius, 2 * taken)
            elif cost < math.inf and now == best:
                now = trial
            else:
                now, radius = best, 0.3 * taken
        return best, least, gain

    return descend
