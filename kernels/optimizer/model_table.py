"""All that a search needs of one model, as addresses that a kernel can be handed."""

import functools
import threading
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel
from ..compiler.memory import floats_at
from ..compiler.trace_to_llvm import PARTS, compile_routine
from ..compiler.tracing import Trace
from . import workspace as rows
from .sqp import ModelFunction, Vector, read_rows, take_step, write_rows
from .warm_starts import NO_WARM_STARTS, WarmStartAddresses, WarmStartTable


class Recipe(NamedTuple):
    name: str
    variables: int
    model: ModelFunction
    report: Callable[[Vector, Vector], Vector]  # of a point and a case's fields, like the model
    warm_starts: WarmStartTable = NO_WARM_STARTS
    equalities: int = 0  # so many of its first constraints must be zero


class Kit(NamedTuple):
    step: int
    narrow_step: int  # of one register's lanes
    report: int
    variables: int
    warm_starts: WarmStartAddresses


FIELDS = len(Kit._fields) - 1 + len(WarmStartAddresses._fields)


def kit_from(recipe: Recipe) -> Kit:
    """It is good for as long as the recipe's prototypes are kept."""

    def write_report(work: Trace) -> None:
        point, case = (
            read_rows(work, rows.TRIAL, rows.SLOTS),
            read_rows(work, rows.PARAMETERS, rows.MAX_PARAMETERS),
        )
        write_rows(work, rows.REPORT, recipe.report(point, case))

    write_step = functools.partial(take_step, model=recipe.model, equalities=recipe.equalities)
    wide, narrow = (
        compile_routine(f"step of {recipe.name}", write_step, width) for width in (PARTS, 1)
    )
    report = compile_routine(f"report of {recipe.name}", write_report, 1)
    return Kit(wide, narrow, report, recipe.variables, recipe.warm_starts.table)


class Shelf:
    """The numbered kits of a family of models. Each is made when it is first asked for."""

    def __init__(self, size: int, recipe: Callable[[int], Recipe]) -> None:
        self.kits, self.recipe = np.zeros((size, FIELDS)), recipe
        self.stocked: dict[int, Recipe] = {}
        self.stocking = threading.Lock()

    def address_with(self, numbers: Iterable[int]) -> float:
        with self.stocking:
            for number in set(numbers) - self.stocked.keys():
                *fields, table = kit_from(recipe := self.recipe(number))
                self.kits[number], self.stocked[number] = (*fields, *table), recipe
        return float(self.kits.ctypes.data)


class Order:
    """An operand that stands for a shelf's address. Nothing is compiled until a kernel is run."""

    def __init__(self, shelf: Shelf, numbers: Iterable[int]) -> None:
        self.shelf, self.numbers = shelf, list(numbers)

    def __int__(self) -> int:
        return int(self.shelf.address_with(self.numbers))

    def __float__(self) -> float:
        return float(int(self))

    def __array__(self, *_: Any, **__: Any) -> np.ndarray:
        return np.array(float(self))


@inline_kernel
def kit_at(shelf: int, number: int) -> Kit:
    row = floats_at(shelf + 8 * FIELDS * number)
    if row[0] == 0:
        raise RuntimeError("a cell needs a model that was not ordered")
    table = WarmStartAddresses(int(row[4]), int(row[5]), int(row[6]), int(row[7]))
    return Kit(int(row[0]), int(row[1]), int(row[2]), int(row[3]), table)
