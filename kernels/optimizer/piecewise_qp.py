"""The step of an SQP whose cost has absolute values and hinges, which it treats exactly.

The step p minimises g·p + p·Bp/2 + the sum over some kinks of max(low r, high r), where
r = value + gradient·p. An absolute value has low = -high, and a hinge has low = 0. The dual problem
has a multiplier from low to high for each kink, and is solved by principal pivoting.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel

# The columns of a model. Its row 0 holds the cost and g, and each later row holds a kink.
VALUE, LOW, HIGH, LABEL, GRADIENT = range(5)


class DualWork(NamedTuple):
    """The arrays of `solve_step`, which leaves its results in the first three."""

    step: np.ndarray
    force: np.ndarray  # B times the step
    multipliers: np.ndarray  # by row of the model
    residuals: np.ndarray
    curvatures: np.ndarray
    is_held: np.ndarray  # whether a kink's residual is held at 0
    directions: np.ndarray  # B's inverse times each row's gradient
    tableau: np.ndarray


@kernel
def dual_work(rows: int, size: int) -> DualWork:
    """Allocate the arrays for models of at most so many rows and variables."""
    by_row = np.empty(rows), np.empty(rows), np.empty(rows), np.empty(rows, np.bool_)
    tables = np.empty((rows, size)), np.empty((rows, rows))
    return DualWork(np.empty(size), np.empty(size), *by_row + tables)


@noalloc_kernel
def pivot(matrix: np.ndarray, size: int, k: int) -> None:
    """Exchange input k and output k of a linear map. Doing so for every k inverts its matrix."""
    inverse = 1 / matrix[k, k]
    for i in range(size):
        if i != k:
            factor = matrix[i, k] * inverse
            for j in range(size):
                matrix[i, j] -= factor * matrix[k, j]
            matrix[i, k] = factor
    for j in range(size):
        matrix[k, j] *= -inverse
    matrix[k, k] = inverse


@inline_kernel
def start_dual(
    model: np.ndarray, rows: int, size: int, inverse: np.ndarray, work: DualWork
) -> None:
    """Put each multiplier at a bound, and fill in how the residuals depend on the multipliers."""
    directions, tableau, multipliers = work.directions, work.tableau, work.multipliers
    for i in range(rows):
        multipliers[i] = 1.0 if i == 0 else model[i, HIGH] if model[i, VALUE] > 0 else model[i, LOW]
        for a in range(size):
            total = 0.0
            for b in range(size):
                total += inverse[a, b] * model[i, GRADIENT + b]
            directions[i, a] = total
        for j in range(i + 1):
            total = 0.0
            for a in range(size):
                total -= directions[i, a] * model[j, GRADIENT + a]
            tableau[i, j] = tableau[j, i] = total
    for i in range(1, rows):
        total = model[i, VALUE]
        for j in range(rows):
            total += tableau[i, j] * multipliers[j]
        work.residuals[i], work.curvatures[i], work.is_held[i] = total, -tableau[i, i], False


@inline_kernel
def most_violated(model: np.ndarray, rows: int, work: DualWork) -> int:
    """Return the kink whose multiplier would gain most by moving, or 0 if none would gain."""
    found, most = 0, 1e-18
    for i in range(1, rows):
        residual, multiplier = work.residuals[i], work.multipliers[i]
        can_move = multiplier < model[i, HIGH] if residual > 0 else multiplier > model[i, LOW]
        if can_move and not work.is_held[i] and residual * residual > most * work.curvatures[i]:
            found, most = i, residual * residual / work.curvatures[i]
    return found


@inline_kernel
def move_multiplier(model: np.ndarray, rows: int, j: int, work: DualWork) -> bool:
    """Move multiplier j until its residual is 0, or until it or a held one reaches a bound.

    Returns whether it was stopped by another, which is then released so that it can move further.
    """
    tableau, multipliers, residuals = work.tableau, work.multipliers, work.residuals
    sign, blocker = math.copysign(1.0, residuals[j]), j
    bound = model[j, HIGH] if sign > 0 else model[j, LOW]
    length = abs(bound - multipliers[j])
    if -tableau[j, j] > 1e-11 * work.curvatures[j] and abs(residuals[j]) < -tableau[j, j] * length:
        length, blocker = -abs(residuals[j]) / tableau[j, j], 0
    for i in range(1, rows):
        rate = sign * tableau[i, j]
        limit = model[i, HIGH] if rate > 0 else model[i, LOW]
        if work.is_held[i] and abs(limit - multipliers[i]) < abs(rate) * length:
            length, blocker, bound = abs((limit - multipliers[i]) / rate), i, limit
    for i in range(1, rows):
        if work.is_held[i]:
            multipliers[i] += sign * length * tableau[i, j]
        else:
            residuals[i] += sign * length * tableau[i, j]
    multipliers[j] += sign * length
    if blocker:
        multipliers[blocker] = bound
    if blocker != j:
        changed = blocker or j
        pivot(tableau, rows, changed)
        work.is_held[changed], residuals[changed] = not blocker, 0.0
    return blocker != 0 and blocker != j


@noalloc_kernel
def solve_step(
    model: np.ndarray, rows: int, size: int, inverse: np.ndarray, work: DualWork
) -> float:
    """Find the step for a model and the inverse of B, and return the fall in cost it predicts."""
    start_dual(model, rows, size, inverse, work)
    j, is_unfinished = 0, False
    for _ in range(6 * rows):
        j = j if is_unfinished else most_violated(model, rows, work)
        if j == 0:
            break
        is_unfinished = move_multiplier(model, rows, j, work)
    gain = 0.0
    for a in range(size):
        step = force = 0.0
        for i in range(rows):
            step -= work.multipliers[i] * work.directions[i, a]
            force -= work.multipliers[i] * model[i, GRADIENT + a]
        work.step[a], work.force[a] = step, force
        gain += 0.5 * step * force
    for i in range(1, rows):  # by duality, in a form that has no negative term
        value = model[i, VALUE]
        gain += value * ((model[i, HIGH] if value > 0 else model[i, LOW]) - work.multipliers[i])
    return gain
