"""The quadratic subproblem: least d.B.d/2 + g.d, with c + A d >= 0 and bounds on d.

Its optimality conditions are a complementarity problem in z = (d, multipliers), with the matrix
[[B, -A'], [A, epsilon]]. That matrix is positive definite, so Murty's principal pivoting ends. A
cap on the multipliers makes the constraints elastic, so there is always a solution.

Each z is FREE, and its row of the tableau gives it; or it is held at a bound, and its row gives the
force on it. SIDE is kept from call to call, as the next guess.
"""

import numpy as np

from ..compiler.jit import inner_kernel
from .dual import load, store, variable
from .workspace import (
    ACCEPTED,
    HELD_AT,
    HESSIAN,
    LOWER,
    POINT,
    SIDE,
    STEP,
    TABLEAU,
    UPPER,
    VALUE,
)

AT_LOWER, FREE, AT_UPPER = -1.0, 0.0, 1.0
LARGEST_MULTIPLIER = 300.0
EPSILON = 1e-9
MAX_PIVOTS = 40


@inner_kernel
def pivot(work: np.ndarray, size: int, k: int) -> None:
    """Exchange z[k] and the force on it."""
    unit, diagonal = variable(0.0, k), work[TABLEAU + k, k]
    solved = (load(work, TABLEAU + k) - diagonal * unit - unit) * (-1 / diagonal)
    for row in range(TABLEAU, TABLEAU + size):
        factor = work[row, k]
        store(work, row, load(work, row) - factor * unit + factor * solved)
    store(work, TABLEAU + k, solved)


@inner_kernel
def hold(work: np.ndarray, size: int, k: int, at: float) -> None:
    shift, work[HELD_AT, k] = at - work[HELD_AT, k], at
    if shift != 0:
        for row in range(TABLEAU, TABLEAU + size):
            work[row, VALUE] += shift * work[row, k]


@inner_kernel
def bounds(work: np.ndarray, n: int, k: int) -> tuple[float, float]:
    if k >= n:
        return 0.0, LARGEST_MULTIPLIER
    return work[LOWER, k] - work[POINT, k], work[UPPER, k] - work[POINT, k]


@inner_kernel
def set_up(work: np.ndarray, n: int, m: int) -> None:
    for i in range(n):
        row = load(work, HESSIAN + i) + work[ACCEPTED, i] * variable(0.0, VALUE)
        for k in range(m):
            row = row - work[ACCEPTED + 1 + k, i] * variable(0.0, n + k)
        store(work, TABLEAU + i, row)
    for k in range(m):
        # Centred on the last multiplier, epsilon leaves no bias at convergence.
        pull = variable(0.0, n + k) - work[STEP, n + k] * variable(0.0, VALUE)
        store(work, TABLEAU + n + k, load(work, ACCEPTED + 1 + k) + EPSILON * pull)
    store(work, HELD_AT, variable(0.0, -1))
    for k in range(n + m):
        if work[SIDE, k] == FREE:
            pivot(work, n + m, k)
        else:
            low, high = bounds(work, n, k)
            hold(work, n + m, k, low if work[SIDE, k] == AT_LOWER else high)


@inner_kernel
def first_violation(work: np.ndarray, n: int, m: int) -> int:
    for k in range(n + m):
        found, side = work[TABLEAU + k, VALUE], work[SIDE, k]
        low, high = bounds(work, n, k)
        if side * found > 1e-13 or (side == FREE and not low - 1e-13 <= found <= high + 1e-13):
            return k
    return -1


@inner_kernel
def solve_subproblem(work: np.ndarray, n: int, m: int) -> None:
    """Leave the step and the multipliers in row STEP."""
    set_up(work, n, m)
    for _ in range(MAX_PIVOTS):
        k = first_violation(work, n, m)
        if k < 0:
            break
        low, high = bounds(work, n, k)
        was_free, below = work[SIDE, k] == FREE, work[TABLEAU + k, VALUE] < low
        hold(work, n + m, k, 0.0)
        pivot(work, n + m, k)
        work[SIDE, k] = (AT_LOWER if below else AT_UPPER) if was_free else FREE
        if was_free:
            hold(work, n + m, k, low if below else high)
    for k in range(n + m):
        low, high = bounds(work, n, k)
        found = work[TABLEAU + k, VALUE] if work[SIDE, k] == FREE else work[HELD_AT, k]
        work[STEP, k] = min(max(found, low), high)
