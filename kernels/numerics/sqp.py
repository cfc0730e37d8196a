"""Sequential quadratic programming for a dozen variables, at about a microsecond an iteration.

A measured Hessian starts each descent, which makes it blind to the variables' scales; BFGS carries
on from there. Steps are judged by the cost plus a penalty on broken constraints.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiler.jit import inner_kernel
from .curvature import lagrangian_gradient, make_definite, update_hessian
from .dual import inner, load, store, variable
from .quadratic import AT_LOWER, AT_UPPER, FREE, solve_subproblem
from .workspace import (
    ACCEPTED,
    CHANGE,
    HESSIAN,
    LOWER,
    MODEL,
    POINT,
    SIDE,
    STEP,
    TRIAL,
    UPPER,
    VALUE,
)

FEASIBLE = 1e-10
LONGEST_STEP = 0.5
PROBE = 1e-6
BACKTRACKS = 12
# After PATIENCE steps, a descent is expected to gain at most OPTIMISM times its recent gain a step.
PATIENCE, OPTIMISM = 6, 15.0

Model = Callable[[np.ndarray, Any], None]
Descent = Callable[..., tuple[float, int]]


@inner_kernel
def violation(work: np.ndarray, first_row: int, m: int) -> float:
    total = 0.0
    for row in range(first_row + 1, first_row + 1 + m):
        total += 0.0 if work[row, VALUE] >= 0 else -work[row, VALUE]
    return total


@inner_kernel
def accept(work: np.ndarray, m: int) -> None:
    store(work, POINT, load(work, TRIAL))
    for k in range(m + 1):
        store(work, ACCEPTED + k, load(work, MODEL + k))


@inner_kernel
def guess_active_set(work: np.ndarray, n: int, m: int) -> None:
    store(work, STEP, variable(0.0, -1))
    for i in range(n):
        x, slope = work[POINT, i], work[ACCEPTED, i]
        work[SIDE, i] = AT_LOWER if x <= work[LOWER, i] and slope > 0 else FREE
        work[SIDE, i] = AT_UPPER if x >= work[UPPER, i] and slope < 0 else work[SIDE, i]
    for k in range(m):
        work[SIDE, n + k] = AT_LOWER


@inner_kernel
def place_trial(work: np.ndarray, n: int, length: float) -> None:
    for i in range(n):
        x = work[POINT, i] + length * work[STEP, i]
        if length == 1 and work[SIDE, i] != FREE:  # land on the bound exactly
            x = work[SIDE, i] * math.inf
        work[TRIAL, i] = min(max(x, work[LOWER, i]), work[UPPER, i])


@inner_kernel
def assess_step(work: np.ndarray, n: int, m: int, penalty: float) -> tuple[float, float, float]:
    """The penalty to use, the gain in merit that the step promises, and its largest component."""
    step, longest, needed = load(work, STEP), 0.0, 0.0
    for i in range(n):
        longest = max(longest, abs(work[STEP, i]))
    mended = violation(work, ACCEPTED, m)
    for k in range(m):
        row = ACCEPTED + 1 + k
        mended -= max(-(work[row, VALUE] + inner(load(work, row), step)), 0.0)
        needed = max(needed, 1.5 * work[STEP, n + k])
    penalty = max(needed, (penalty + needed) / 2, 1e-3)
    return penalty, penalty * mended - inner(load(work, ACCEPTED), step), longest


@inner_kernel
def steepest_free_slope(work: np.ndarray, n: int, m: int) -> float:
    store(work, CHANGE, lagrangian_gradient(work, ACCEPTED, n, m))
    steepest = 0.0
    for i in range(n):
        steepest = max(steepest, abs(work[CHANGE, i]) if work[SIDE, i] == FREE else 0.0)
    return steepest


@inner_kernel
def is_hopeless(work: np.ndarray, recent_gain: float, to_beat: float) -> bool:
    """A close rival gets more rope: losing it would leave a hole at the edge of a map's region."""
    behind = work[ACCEPTED, VALUE] - to_beat
    return behind > OPTIMISM * recent_gain * (8 if behind < 0.01 * to_beat else 1)


def descent(model: Model) -> Descent:
    """A local optimiser for `model(work, case)`; see `workspace` for what it reads and writes.

    `descend(work, case, n, m, tolerance, most_steps, to_beat)` starts from row TRIAL, within rows
    LOWER and UPPER, and ends at row POINT. It gives the cost (inf if a constraint is broken) and
    the steps taken. It gives up on a descent that cannot reach `to_beat`.
    """

    @inner_kernel
    def measure_hessian(work: np.ndarray, case: Any, n: int, m: int) -> None:
        base = lagrangian_gradient(work, ACCEPTED, n, m)
        for i in range(n):
            if work[SIDE, i] != FREE:
                store(work, HESSIAN + i, 4 * work[ACCEPTED, i] * variable(0.0, i))
                continue
            probe = PROBE if work[POINT, i] + PROBE < work[UPPER, i] else -PROBE
            store(work, TRIAL, load(work, POINT) + probe * variable(0.0, i))
            model(work, case)
            store(work, HESSIAN + i, (lagrangian_gradient(work, MODEL, n, m) - base) * (1 / probe))
        make_definite(work, n)

    @inner_kernel
    def search_line(work: np.ndarray, case: Any, n: int, m: int, step: Any, allowed: float) -> bool:
        """Backtrack until the merit falls enough below `allowed`, and leave that point in TRIAL."""
        penalty, promised, longest = step
        merit = work[ACCEPTED, VALUE] + penalty * violation(work, ACCEPTED, m)
        length = min(1.0, LONGEST_STEP / longest)
        for _ in range(BACKTRACKS):
            place_trial(work, n, length)
            model(work, case)
            rise = work[MODEL, VALUE] + penalty * violation(work, MODEL, m) - merit
            if rise < allowed - 1e-4 * length * promised:
                return True
            fraction = promised * length / (2 * (rise + promised * length))
            length *= min(fraction, 0.5) if fraction > 0.1 else 0.1
        return False

    @inner_kernel
    def descend(
        work: np.ndarray,
        case: Any,
        n: int,
        m: int,
        tolerance: float,
        most_steps: int,
        to_beat: float,
    ) -> tuple[float, int]:
        model(work, case)
        accept(work, m)
        guess_active_set(work, n, m)
        penalty, recent, fresh, steps = 0.0, 0.0, True, 0
        while steps < most_steps and work[ACCEPTED, VALUE] < math.inf:
            if fresh:
                measure_hessian(work, case, n, m)
            steps += 1
            solve_subproblem(work, n, m)
            step = assess_step(work, n, m, penalty)
            penalty, promised, _ = step
            converged = promised < tolerance and violation(work, ACCEPTED, m) <= FEASIBLE
            allowed = 0.0 if fresh else 0.1 * recent
            recent = max(promised, 0.7 * recent)
            if (
                converged
                and not fresh
                and steepest_free_slope(work, n, m) > 30 * math.sqrt(tolerance)
            ):
                fresh = True  # only a Hessian gone stiff promises so little
                continue
            if converged or (steps > PATIENCE and is_hopeless(work, recent, to_beat)):
                break
            if search_line(work, case, n, m, step, allowed):
                change = lagrangian_gradient(work, MODEL, n, m) - lagrangian_gradient(
                    work, ACCEPTED, n, m
                )
                fresh = not update_hessian(work, n, load(work, TRIAL) - load(work, POINT), change)
                accept(work, m)
            elif fresh:
                break
            else:
                fresh = True
        feasible = violation(work, ACCEPTED, m) <= FEASIBLE and work[ACCEPTED, VALUE] < math.inf
        return work[ACCEPTED, VALUE] if feasible else math.inf, steps

    return descend
