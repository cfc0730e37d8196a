"""Many descents, of which the best is kept and then polished."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiler.jit import inner_kernel, lean_kernel, specialized
from .dual import load, store
from .sqp import Model, descent, violation
from .workspace import (
    BEST,
    BEST_LOWER,
    BEST_UPPER,
    LOWER,
    MODEL,
    POINT,
    TALLY,
    TRIAL,
    UPPER,
    VALUE,
)

# Lanes of row TALLY: the cost to beat, the steps taken, and whether the polish was still gaining.
LEAST, STEPS, UNSETTLED = range(3)

SETTLED = 1e-6  # a last polish that gains more than this fraction of the cost has not settled
ROUGH, FINE = 1e-8, 1e-13
MOST_STEPS, MOST_POLISHES = 150, 20
SCREENING_PENALTY = 3.0

Sizes = tuple[int, int]  # variables and constraints


@inner_kernel
def start_from_best(work: np.ndarray) -> None:
    store(work, TRIAL, load(work, BEST))
    store(work, LOWER, load(work, BEST_LOWER))
    store(work, UPPER, load(work, BEST_UPPER))


def multistart(
    model: Model,
) -> tuple[Callable[..., float], Callable[..., float], Callable[..., None]]:
    """`merit`, `try_start` and `polish` for this model. Each takes (work, case, sizes)."""
    descend = descent(model)

    @inner_kernel
    def merit(work: np.ndarray, case: Any, sizes: Sizes) -> float:
        """How promising row TRIAL is as a start: lower is better."""
        model(work, case)
        return work[MODEL, VALUE] + SCREENING_PENALTY * violation(work, MODEL, sizes[1])

    @lean_kernel
    @specialized(model)
    def try_start(work: np.ndarray, case: Any, sizes: Sizes, tolerance: float) -> float:
        """Descend from row TRIAL, keep the result if it is the best yet, and give its cost."""
        cost, steps = descend(work, case, *sizes, tolerance, MOST_STEPS, work[TALLY, LEAST])
        work[TALLY, STEPS] += steps
        if cost < work[TALLY, LEAST]:
            work[TALLY, LEAST] = cost
            store(work, BEST, load(work, POINT))
            store(work, BEST_LOWER, load(work, LOWER))
            store(work, BEST_UPPER, load(work, UPPER))
        return cost

    @inner_kernel
    def polish(work: np.ndarray, case: Any, sizes: Sizes) -> None:
        """Descend from the best point until it settles, and leave it in row TRIAL."""
        for _ in range(MOST_POLISHES):
            before = work[TALLY, LEAST]
            start_from_best(work)
            try_start(work, case, sizes, FINE)
            gain = 1 - work[TALLY, LEAST] / before
            if gain < 1e-7:
                break
        work[TALLY, UNSETTLED] = gain > SETTLED
        start_from_best(work)

    return merit, try_start, polish
