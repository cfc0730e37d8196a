"""The layout of the optimiser's workspace: a matrix with one column for each descent.

The constants here are its row numbers. A point has SLOTS numbers. A model uses some of them as its
variables. It may read others as discrete choices, which keep the values that the start gave them.
"""

import numpy as np

from ..compiler.jit import kernel
from ..compiler.trace_to_llvm import LANES

SLOTS = 20
MAX_CONSTRAINTS = 3
MAX_PARAMETERS = 24  # the numbers that describe a cell to a model

(
    ITERATION,  # steps so far
    COST,
    VIOLATION,  # how far the constraints are broken
    FEASIBLE_COST_ESTIMATE,  # about what the cost will be once they are met
    PREDICTED_GAIN,  # about how much more there is to gain
    TRUST_RADIUS,
    STEP_FRACTION,  # the share of the full step that is being tried
    RECENT_GAIN,  # the largest predicted gain of the last few steps
    TOTAL_ITERATIONS,  # the steps of all descents so far, in the first column only
    PARAMETERS,
) = range(10)
POINT = PARAMETERS + MAX_PARAMETERS  # the best so far
TRIAL = POINT + SLOTS  # the next to be tried
CONSTRAINTS = TRIAL + SLOTS  # the constraints' values at POINT
MULTIPLIERS = CONSTRAINTS + MAX_CONSTRAINTS
PENALTIES = MULTIPLIERS + MAX_CONSTRAINTS
GRADIENTS = PENALTIES + MAX_CONSTRAINTS  # the cost's, then each constraint's
INVERSE_HESSIAN = GRADIENTS + SLOTS * (1 + MAX_CONSTRAINTS)  # its lower triangle
REPORT = INVERSE_HESSIAN  # a report overwrites these rows with its results
ROWS = INVERSE_HESSIAN + SLOTS * (SLOTS + 1) // 2


@kernel
def new_workspace() -> np.ndarray:
    """Return a workspace aligned to a cache line.

    Only TOTAL_ITERATIONS is cleared, because a descent's first step ignores what the rows hold.
    """
    memory = np.empty(ROWS * LANES + 8)
    start = (8 - np.int64(memory.ctypes.data) // 8 % 8) % 8
    memory[start + TOTAL_ITERATIONS * LANES] = 0.0
    return memory[start : start + ROWS * LANES].reshape(ROWS, LANES)
