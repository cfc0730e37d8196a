"""Moving a path to the optimum near it, by a quasi-Newton SQP."""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.vectors import dot, norm
from ...optimizer.piecewise_qp import GRADIENT, LABEL, DualWork, dual_work, pivot, solve_step
from ..legs import KIND, STAY, has_burn
from ..nodes import Itinerary, vector_in
from .model import MOST_ROWS, ROWS, VIOLATION, evaluate
from .variables import (
    BURN,
    MOST_VARIABLES,
    SLOTS,
    VALUES,
    Layout,
    copy_path,
    empty_layout,
    lay_out,
    move_path,
)

TOLERANCE = 1e-6  # km/s of predicted gain
FIRST_RADIUS = 30.0  # the longest first step in any variable


class Patience(NamedTuple):
    """When to abandon a path that seems unlikely to beat the best so far."""

    steps: int  # it gets at least this many
    gain_factor: float  # then it must be able to win with this many times the predicted gain
    allowance: float  # and this many km/s more, which is negative to ignore a mere tie


class Polisher(NamedTuple):
    """The arrays of the polish."""

    layout: Layout
    points: np.ndarray  # the variables at three points: the best, the present and a trial
    models: np.ndarray  # at those points
    inverse: np.ndarray  # of the estimated Hessian of the Lagrangian
    change: np.ndarray
    dual: DualWork


@kernel
def new_polisher(size: int) -> Polisher:
    """Allocate the arrays for paths of at most `size` variables."""
    size = min(size, MOST_VARIABLES)
    arrays = np.zeros((3, size)), np.zeros((3, MOST_ROWS, GRADIENT + size))
    others = np.zeros((size, size)), np.zeros((2, size)), dual_work(MOST_ROWS, size)
    return Polisher(empty_layout(), *arrays + others)


@noalloc_kernel
def start_hessian(legs: int, size: int, layout: Layout, inverse: np.ndarray) -> None:
    """Estimate the Hessian from how fast each excess velocity and burn turns, and invert it."""
    for a in range(size):
        for b in range(size):
            inverse[a, b] = 1e-6 * (a == b)
    for leg in range(legs):
        kind, table, slots = int(layout.path[leg, KIND]), layout.legs[leg], layout.slots[leg]
        for first in range(0, 0 if kind == STAY else BURN + has_burn(kind), 3):
            weight = 0.3 / max(norm(vector_in(table[VALUES], first)), 1e-3)
            for a in range(SLOTS):
                for b in range(SLOTS if slots[a] >= 0 else 0):
                    if slots[b] >= 0:
                        product = dot(vector_in(table[a], first), vector_in(table[b], first))
                        inverse[slots[a], slots[b]] += weight * product
    for k in range(size):
        pivot(inverse, size, k)


@inline_kernel
def gradient_change(old: np.ndarray, new: np.ndarray, size: int, work: Polisher) -> None:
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
    old: np.ndarray, new: np.ndarray, size: int, share: float, work: Polisher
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
def try_step(
    itinerary: Itinerary, work: Polisher, size: int, now: int, trial: int, radius: float
) -> tuple[float, float]:
    """Evaluate the step from point `now`, cut to a radius. Returns the cost and its full length."""
    length = 0.0
    for a in range(size):
        length = max(length, abs(work.dual.step[a]))
    share = min(radius / length, 1.0)
    for a in range(size):
        work.points[trial, a] = work.points[now, a] + share * work.dual.step[a]
    move_path(len(itinerary.nodes), work.points[trial], work.layout)
    cost = evaluate(itinerary, work.layout, work.models[trial])
    if cost < math.inf:
        update_hessian(work.models[now], work.models[trial], size, share, work)
    return cost, length


@noalloc_kernel
def descend(
    itinerary: Itinerary, work: Polisher, size: int, least: float, rival: float, patience: Patience
) -> tuple[int, float]:
    """Descend from point 0, whose cost is `least`. Returns the best point and its cost.

    A step along a curved kink raises the cost although it makes progress. So one such step is
    allowed, and is taken back only if the next does not make up for it.
    """
    best = now = 0
    radius = taken = FIRST_RADIUS
    for number in range(40 + 10 * size):
        model = work.models[now]
        gain = solve_step(model, int(model[0, ROWS]), size, work.inverse, work.dual)
        if now == best:
            hope = least - patience.gain_factor * gain - patience.allowance
            is_done = gain < TOLERANCE and (model[0, VIOLATION] == 0 or gain < 1e-12)
            if is_done or not radius > 1e-7 or (number >= patience.steps and hope > rival):
                break
        trial = (now + 1) % 3 if (now + 1) % 3 != best else (now + 2) % 3
        cost, length = try_step(itinerary, work, size, now, trial, radius)
        taken = min(length, radius) if now == best else taken
        if cost < least:
            best, now, least, radius = trial, trial, cost, max(radius, 2 * taken)
        elif cost < math.inf and now == best:
            now = trial
        else:
            now, radius = best, 0.3 * taken
    return best, least


@noalloc_kernel
def polish(
    itinerary: Itinerary, path: np.ndarray, rival: float, patience: Patience, work: Polisher
) -> float:
    """Improve a path in place, and return its cost, or inf if it cannot keep to the limits.

    The work may stop early if the path seems unable to cost less than `rival`.
    """
    count, size = len(itinerary.nodes), lay_out(itinerary.nodes, path, work.layout)
    cost = evaluate(itinerary, work.layout, work.models[0]) if size >= 0 else math.inf
    if cost == math.inf:
        return cost
    for a in range(size):
        work.points[0, a] = 0.0
    start_hessian(count - 1, size, work.layout, work.inverse)
    best, cost = descend(itinerary, work, size, cost, rival, patience) if size else (0, cost)
    move_path(count, work.points[best], work.layout)
    copy_path(work.layout.path, path)
    return cost if work.models[best, 0, VIOLATION] == 0 else math.inf
