"""The optimiser's memory: a matrix with a column for each descent, and its rows named here.

A point has SLOTS numbers. A model uses some as its variables, and may read others as choices, which
stay as the start had them.
"""

import numpy as np

from ..compiler.jit import kernel
from ..compiler.trace_to_llvm import LANES

SLOTS = 20
MOST_CONSTRAINTS = 3
MOST_FIELDS = 24  # of a case

(
    AGE,  # steps so far
    COST,
    VIOLATION,  # how far the constraints are broken
    OUTLOOK,  # about what the cost will be once they are mended
    PROMISE,  # about how much more there is to gain
    RADIUS,  # of the region in which a step is trusted
    LENGTH,  # the share of the full step that is being tried
    RECENT,  # the promise of the last few steps
    TALLY,  # of all the steps taken, in its first column
    CASE,
) = range(10)
POINT = CASE + MOST_FIELDS  # the best so far
TRIAL = POINT + SLOTS  # the next to be tried
ROOMS = TRIAL + SLOTS  # the constraints' values at POINT
MULTIPLIERS = ROOMS + MOST_CONSTRAINTS
PENALTIES = MULTIPLIERS + MOST_CONSTRAINTS
GRADIENTS = PENALTIES + MOST_CONSTRAINTS  # the cost's, then each constraint's
INVERSE_HESSIAN = GRADIENTS + SLOTS * (1 + MOST_CONSTRAINTS)  # its lower triangle
REPORT = INVERSE_HESSIAN  # where other routines leave their results
ROWS = INVERSE_HESSIAN + SLOTS * (SLOTS + 1) // 2


@kernel
def new_workspace() -> np.ndarray:
    """On a cache line. Only the tally is cleared: a descent's first step ignores what it finds."""
    memory = np.empty(ROWS * LANES + 8)
    start = (8 - np.int64(memory.ctypes.data) // 8 % 8) % 8
    memory[start + TALLY * LANES] = 0.0
    return memory[start : start + ROWS * LANES].reshape(ROWS, LANES)
