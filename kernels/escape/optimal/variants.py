"""The models of an escape by number, each with its prototypes."""

import functools
import itertools
import math
from collections.abc import Collection, Iterable

import numpy as np

from ...chains.limits import time_limit_variants
from ...compiler.jit import inline_kernel
from ...optimizer.model_table import Order, Recipe, Shelf
from ...optimizer.warm_starts import WarmStartTable
from ..types import Case
from ..warm_starts import prototypes_named
from .model import Variant, burns_at, cost_and_rooms

# The tables of prototypes: for any case, for arcs that pass max_radius, and a few for a circle.
TABLES = ("escape", "flown", "circle")
GENERAL, OPEN, CIRCLE = range(3)
TRIES = (12, 24, 32, 64)  # by legs
# Legs, table, whether there is a time limit, and whether the orbit may be turned.
KINDS = list(itertools.product(range(4), range(3), (False, True), (False, True)))


@inline_kernel
def number_of(legs: int, table: int, timed: bool, free: bool) -> int:
    """Its place in KINDS. A single burn takes no time."""
    return 4 * (3 * legs + table) + 2 * (timed and legs > 0) + free


@inline_kernel
def tries_for(case: Case, legs: int, table: int) -> int:
    """How many prototypes to descend from."""
    # Each of these makes optima more numerous.
    is_slow, is_cramped = case.vinf < 0.1, case.u_min * (1 + case.e) > 0.6 * (1 - case.e)
    if table == CIRCLE:
        return 8 if legs and (is_slow or case.u_max > 1) else 4
    is_hard = is_slow or is_cramped or case.max_time < math.inf
    return TRIES[legs] * (2 if is_hard else 1)


def recipe_for(variant: Variant, warm_starts: WarmStartTable) -> Recipe:
    model, report = functools.partial(cost_and_rooms, variant), functools.partial(burns_at, variant)
    variables = 1 + 4 * variant.legs + 2 * variant.free
    return Recipe(f"escape {variant}", variables, model, report, warm_starts)


def numbered_recipe(number: int) -> Recipe:
    legs, table, timed, free = KINDS[number]
    warm_starts = prototypes_named(f"{TABLES[table]}{legs}")
    return recipe_for(Variant(legs, timed, table == OPEN, free), warm_starts)


SHELF = Shelf(len(KINDS), numbered_recipe)


def order_for(
    legs: Collection[int],
    max_time: np.ndarray,
    flown: bool = False,
    free: Iterable[bool] = (False,),
) -> Order:
    """The models that cells with these numbers of legs and time limits may need."""
    timed = time_limit_variants(max_time)
    wanted = itertools.product(legs, (GENERAL, OPEN) if flown else (GENERAL,), timed, free)
    kinds = [(n, table, t and n > 0, f) for n, table, t, f in wanted if n or table == GENERAL]
    circles = [(n, CIRCLE, False, False) for n in (0, 2) if (n, GENERAL, False, False) in kinds]
    return Order(SHELF, map(KINDS.index, kinds + circles))
