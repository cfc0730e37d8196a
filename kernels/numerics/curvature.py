"""The optimiser's model of the Lagrangian's Hessian, which is kept positive definite."""

import math

import numpy as np

from ..compiler.jit import inner_kernel
from .dual import Dual, inner, load, store, variable
from .workspace import CHANGE, CURVED, HESSIAN, STEP, TABLEAU, VALUE

LEAST_CURVATURE, MOST_CURVATURE = 1e-3, 1e9
SURPRISE = 1e3  # an update this many times stiffer than the model comes from a kink


@inner_kernel
def lagrangian_gradient(work: np.ndarray, first_row: int, n: int, m: int) -> Dual:
    gradient = load(work, first_row) - work[first_row, VALUE] * variable(0.0, VALUE)
    for k in range(m):
        row = first_row + 1 + k
        slopes = load(work, row) - work[row, VALUE] * variable(0.0, VALUE)
        gradient = gradient - work[STEP, n + k] * slopes
    return gradient


@inner_kernel
def is_definite(work: np.ndarray, n: int, damping: float) -> bool:
    """Whether elimination finds only good pivots, with the diagonal raised by this fraction."""
    for i in range(n):
        store(
            work,
            TABLEAU + i,
            load(work, HESSIAN + i) + damping * work[HESSIAN + i, i] * variable(0.0, i),
        )
    for k in range(n):
        if not work[TABLEAU + k, k] > 0.3 * damping * work[HESSIAN + k, k]:
            return False
        scaled = load(work, TABLEAU + k) * (1 / work[TABLEAU + k, k])
        for i in range(k + 1, n):
            store(work, TABLEAU + i, load(work, TABLEAU + i) - work[TABLEAU + i, k] * scaled)
    return True


@inner_kernel
def make_definite(work: np.ndarray, n: int) -> None:
    """Symmetrise a measured Hessian and raise its diagonal enough. A blank row stays apart."""
    for i in range(n):
        own = abs(work[HESSIAN + i, i])
        work[HESSIAN + i, i] = max(own, LEAST_CURVATURE) if own < MOST_CURVATURE else MOST_CURVATURE
        for j in range(i):
            # A probe across a kink spoils one of the pair, so trust the smaller.
            a, b = work[HESSIAN + i, j], work[HESSIAN + j, i]
            size = min(abs(a), abs(b), math.sqrt(work[HESSIAN + i, i] * work[HESSIAN + j, j]))
            work[HESSIAN + i, j] = work[HESSIAN + j, i] = (
                math.copysign(size, a) if a * b > 0 else 0.0
            )
    damping = 1e-3
    while damping < 100 and not is_definite(work, n, damping):
        damping *= 5
    for i in range(n):
        work[HESSIAN + i, i] *= 1 + damping


@inner_kernel
def update_hessian(work: np.ndarray, n: int, step: Dual, change: Dual) -> bool:
    """BFGS with Powell's damping, from a step and its change of gradient. False if of no use."""
    store(work, CHANGE, step)
    curved, stiffest = variable(0.0, -1), 0.0
    for i in range(n):
        curved = curved + work[CHANGE, i] * load(work, HESSIAN + i)
        stiffest = max(stiffest, work[HESSIAN + i, i])
    expected, found = inner(step, curved), inner(step, change)
    if not expected > 1e-30:
        return False
    if found < 0.2 * expected:
        weight = 0.8 * expected / (expected - found)
        change, found = weight * change + (1 - weight) * curved, 0.2 * expected
    if not inner(change, change) < SURPRISE * found * stiffest:
        return False
    store(work, CHANGE, change)
    store(work, CURVED, curved)
    gain, loss = change * (1 / found), curved * (1 / expected)
    for i in range(n):
        row = load(work, HESSIAN + i) + work[CHANGE, i] * gain - work[CURVED, i] * loss
        store(work, HESSIAN + i, row)
    return True
