"""The optimiser's memory: one matrix, LANES wide, with its rows named here.

A model has n variables and m constraints c >= 0, with n + m < LANES. Variable i has lane i, and
the multiplier of constraint k has lane n + k. A function's row holds its gradient, and its value in
the last lane.
"""

import numpy as np

from ..compiler.jit import inner_kernel, kernel
from .dual import LANES, Dual, store, value, variable

VALUE = LANES - 1
FUNCTIONS = 8  # room for the cost and the constraints

# A model reads TRIAL, and writes its cost to row MODEL and its constraints after that.
POINT, TRIAL, LOWER, UPPER, STEP, SIDE, HELD_AT, CHANGE, CURVED, MODEL = range(10)
ACCEPTED = MODEL + FUNCTIONS
HESSIAN = ACCEPTED + FUNCTIONS
TABLEAU = HESSIAN + LANES
BEST, BEST_LOWER, BEST_UPPER, TALLY, ROWS = range(TABLEAU + LANES, TABLEAU + LANES + 5)


@kernel
def new_workspace() -> np.ndarray:
    """Zeroed, and on a cache line."""
    size = ROWS * LANES
    memory = np.zeros(size + 8)
    start = (8 - np.int64(memory.ctypes.data) // 8 % 8) % 8
    return memory[start : start + size].reshape(ROWS, LANES)


@inner_kernel
def trial_variable(work: np.ndarray, lane: int) -> Dual:
    return variable(work[TRIAL, lane], lane)


@inner_kernel
def report(work: np.ndarray, row: int, result: Dual) -> None:
    store(work, row, result + value(result) * variable(0.0, VALUE))


@inner_kernel
def minimize(work: np.ndarray, cost: Dual) -> None:
    """Hand the optimiser the cost."""
    report(work, MODEL, cost)


@inner_kernel
def constrain(work: np.ndarray, number: int, room: Dual) -> None:
    """Hand it a constraint, `room` >= 0. They are numbered from 0."""
    report(work, MODEL + 1 + number, room)
