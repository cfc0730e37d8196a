"""The models of a transfer, by number."""

import functools
import itertools
from collections.abc import Collection

import numpy as np

from ...chains.limits import kinds_of_timing
from ...compiler.jit import inline_kernel
from ...numerics.kits import Order, Recipe, Shelf
from .model import CLOSURES, Variant, burns_at, cost_and_rooms

VARIANTS = [Variant(*each) for each in itertools.product((2, 3), (False, True))]


@inline_kernel
def number_of(burns: int, timed: bool) -> int:
    return 2 * (burns - 2) + timed


def recipe_for(variant: Variant) -> Recipe:
    model, report = functools.partial(cost_and_rooms, variant), functools.partial(burns_at, variant)
    return Recipe(f"transfer {variant}", 4 * variant.burns - 3, model, report, closures=CLOSURES)


SHELF = Shelf(len(VARIANTS), lambda number: recipe_for(VARIANTS[number]))


def order_for(burns: Collection[int], max_time: np.ndarray) -> Order:
    """The models that cells with these numbers of burns and time limits may need."""
    wanted = itertools.product(burns, kinds_of_timing(max_time))
    return Order(SHELF, (VARIANTS.index(Variant(*each)) for each in wanted))
