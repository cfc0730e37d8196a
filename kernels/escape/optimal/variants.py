"""The table of the escape model's variants, each with its warm starts."""

import itertools
import math
from collections.abc import Collection, Iterable

import numpy as np

from ...chains.limits import time_limit_variants
from ...compiler.jit import inline_kernel
from ...optimizer.model_table import ModelDefinition, ModelTable, RequiredModels
from ...optimizer.warm_starts import WarmStartTable
from ..types import ScaledEscape
from ..warm_starts import load_warm_starts
from .model import (
    AIMED_INVERSE_CURVATURES,
    INVERSE_CURVATURES,
    EscapeVariant,
    cost_and_constraints,
    report_burns,
)

# The sets of warm starts: for any case, for orbits that exceed max_radius, and for a circle.
TABLES = ("escape", "flown", "circle")
GENERAL, OPEN, CIRCLE = range(3)
# The warm starts, by the number of coasts: for an ordinary case, for one with a time limit, and
# for one that `is_slow_or_cramped`.
TRIES = (8, 16, 10, 64), (16, 22, 16, 128), (16, 32, 44, 128)
LOW_VINF = 0.1  # times the circular speed at periapsis


@inline_kernel
def model_number(coast_count: int, start_set: int, timed: bool, free: bool) -> int:
    """Return a variant's row in ESCAPE_MODELS. A single burn takes no time,
    so it is never timed.
    """
    return 4 * (3 * coast_count + start_set) + 2 * (timed and coast_count > 0) + free


@inline_kernel
def is_slow_or_cramped(case: ScaledEscape) -> bool:
    """Return whether v∞ is low, or max_radius is not far above the parking orbit."""
    return case.vinf < LOW_VINF or case.u_min * (1 + case.e) > 0.6 * (1 - case.e)


@inline_kernel
def has_many_optima(case: ScaledEscape) -> bool:
    """Return whether a low v∞, a low max_radius or a time limit makes local optima numerous."""
    return is_slow_or_cramped(case) or case.max_time < math.inf


@inline_kernel
def tries_for(case: ScaledEscape, coast_count: int, start_set: int) -> int:
    """Return how many warm starts to descend from."""
    if start_set == CIRCLE:
        return 8 if case.vinf < LOW_VINF or case.u_max > 1 else 4
    return TRIES[2 if is_slow_or_cramped(case) else int(has_many_optima(case))][coast_count]


def define_model(variant: EscapeVariant, warm_starts: WarmStartTable) -> ModelDefinition:
    """Return the definition of one variant of the escape model."""
    variables = 1 + 4 * variant.coast_count + 2 * variant.free
    return ModelDefinition(
        variant,
        variables,
        cost_and_constraints,
        report_burns,
        warm_starts,
        inverse_curvatures=AIMED_INVERSE_CURVATURES if variant.aimed else INVERSE_CURVATURES,
    )


def define_row(coast_count: int, start_set: int, timed: bool, free: bool) -> ModelDefinition:
    """Return the definition of one row of ESCAPE_MODELS, with its stored warm starts."""
    variant = EscapeVariant(coast_count, timed, start_set == OPEN, free, aimed=start_set == CIRCLE)
    return define_model(variant, load_warm_starts(f"{TABLES[start_set]}{coast_count}"))


ESCAPE_MODELS = ModelTable(define_row, range(4), range(3), (False, True), (False, True))


def required_models(
    coast_counts: Collection[int],
    max_time: np.ndarray,
    flown: bool = False,
    free: Iterable[bool] = (False,),
) -> RequiredModels:
    """Return the models that cells with these numbers of coasts and time limits may need."""
    timed = time_limit_variants(max_time)
    wanted = itertools.product(coast_counts, (GENERAL, OPEN) if flown else (GENERAL,), timed, free)
    kinds = [
        (n, start_set, t and n > 0, f) for n, start_set, t, f in wanted if n or start_set == GENERAL
    ]
    circles = [(2, CIRCLE, False, False)] if (2, GENERAL, False, False) in kinds else []
    return ESCAPE_MODELS.require(kinds + circles)
