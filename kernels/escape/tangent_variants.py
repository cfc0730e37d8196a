"""The models of an escape by tangent burns, by number, each with its prototypes."""

import functools
import itertools
from collections.abc import Iterable

from ..compiler.jit import inline_kernel
from ..numerics.kits import Order, Recipe, Shelf
from ..numerics.prototypes import Prototypes
from .tables import prototypes_named
from .tangent_chain import Variant, burns_at, cost_and_rooms

TABLES = ("forward", "braking")  # of prototypes
TRIES = (0, 12, 16, 32), (0, 12, 32, 96)  # by table and legs
KINDS = list(itertools.product(range(4), range(2), (False, True)))  # legs, table, free


@inline_kernel
def number_of(legs: int, table: int, free: bool) -> int:
    """Its place in KINDS."""
    return 4 * legs + 2 * table + free


def recipe_for(variant: Variant, prototypes: Prototypes) -> Recipe:
    model, report = functools.partial(cost_and_rooms, variant), functools.partial(burns_at, variant)
    return Recipe(f"tangents {variant}", 2 * variant.legs + variant.free, model, report, prototypes)


def numbered_recipe(number: int) -> Recipe:
    legs, table, free = KINDS[number]
    return recipe_for(Variant(legs, free), prototypes_named(f"{TABLES[table]}{legs}"))


SHELF = Shelf(len(KINDS), numbered_recipe)


def order_for(legs: Iterable[int], free: bool) -> Order:
    """The models that cells with these numbers of legs may need."""
    return Order(SHELF, map(KINDS.index, itertools.product(legs, range(2), {False, free})))
