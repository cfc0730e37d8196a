"""Compiled optimiser models, and a table through which a kernel finds them at run time.

A model is a cost function with its constraints. It is compiled to machine code by tracing, not by
Numba, so a kernel knows it only by address. One compiled search can therefore serve every variant
of a model, and only the variants that a run needs are ever compiled.
"""

import functools
import itertools
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..compiler.background import CompileTask
from ..compiler.jit import inline_kernel
from ..compiler.memory import floats_at
from ..compiler.trace_to_llvm import PARTS, compile_routine
from ..compiler.tracing import Number, Trace
from . import workspace
from .sqp import Vector, read_rows, take_step, write_rows
from .warm_starts import NO_WARM_STARTS, WarmStartAddresses, WarmStartTable


class ModelDefinition(NamedTuple):
    """The Python functions and sizes from which one variant of a model is compiled.

    Both functions take the variant, a point and the parameters of a case. `report` returns whatever
    the search wants to know about a point, such as its burns.
    """

    variant: Any  # a named tuple of the options that change the formulas
    variables: int
    cost_and_constraints: Callable[[Any, Vector, Vector], tuple[Number, Vector]]
    report: Callable[[Any, Vector, Vector], Vector]
    warm_starts: WarmStartTable = NO_WARM_STARTS
    equalities: int = 0  # how many of the first constraints are h = 0; the rest are g >= 0
    # By slot, a typical 1/(second derivative of the cost), where that is far from the default.
    inverse_curvatures: Mapping[int, float] = {}


class CompiledModel(NamedTuple):
    """The addresses of a model's compiled routines and of its warm starts."""

    step: int
    narrow_step: int  # the same step, for only as many lanes as fit in one register
    report: int
    variables: int
    warm_starts: WarmStartAddresses


FIELDS = len(CompiledModel._fields) - 1 + len(WarmStartAddresses._fields)


def compile_model(definition: ModelDefinition) -> CompiledModel:
    """Compile a model, or load it from the cache.

    The result points into the definition's warm starts, so the caller must keep those alive.
    """
    variant, variables, cost_and_constraints, report, warm_starts, equalities, curvatures = (
        definition
    )

    def write_report(work: Trace) -> None:
        point = read_rows(work, workspace.TRIAL, workspace.SLOTS)
        parameters = read_rows(work, workspace.PARAMETERS, workspace.MAX_PARAMETERS)
        write_rows(work, workspace.REPORT, report(variant, point, parameters))

    def name_of(function: Callable[..., Any]) -> str:
        return f"{function.__module__}.{function.__qualname__} for {variant}"

    model = functools.partial(cost_and_constraints, variant)
    write_step = functools.partial(
        take_step, model=model, equalities=equalities, inverse_curvatures=curvatures
    )
    return CompiledModel(
        step=compile_routine(name_of(cost_and_constraints), write_step, PARTS),
        narrow_step=compile_routine(name_of(cost_and_constraints), write_step, 1),
        report=compile_routine(name_of(report), write_report, 1),
        variables=variables,
        warm_starts=warm_starts.table,
    )


def compile_variant(define: Callable[..., ModelDefinition], key: tuple[Any, ...]) -> None:
    """Put one row of a `ModelTable` in the cache."""
    compile_model(define(*key))


class ModelTable:
    """The variants of one model, each compiled just before a kernel first uses it.

    There is a row for each combination of the values in `axes`, in the order of
    `itertools.product`. `define` takes one such combination and returns its definition.
    """

    def __init__(self, define: Callable[..., ModelDefinition], *axes: Iterable[Any]) -> None:
        self.define, self.keys = define, list(itertools.product(*axes))
        self.rows = np.zeros((len(self.keys), FIELDS))
        self.definitions: dict[int, ModelDefinition] = {}  # this keeps the warm starts alive
        self.lock = threading.Lock()

    def require(self, keys: Iterable[tuple[Any, ...]]) -> "RequiredModels":
        """Return an operand that gives a kernel this table.

        These variants are compiled when the operand is converted to a number.
        """
        return RequiredModels(self, map(self.keys.index, keys))

    def address_with(self, numbers: Iterable[int]) -> float:
        """Compile any of these rows that are missing, and return the table's address."""
        with self.lock:
            for number in set(numbers) - self.definitions.keys():
                definition = self.define(*self.keys[number])
                *addresses, warm_starts = compile_model(definition)
                self.rows[number], self.definitions[number] = (*addresses, *warm_starts), definition
        return float(self.rows.ctypes.data)


class RequiredModels:
    """The optimiser models that a chunk needs.

    Converting this object to a number compiles any that are missing and returns the address of the
    model table. So nothing is compiled until a kernel is about to run.
    """

    def __init__(self, model_table: ModelTable, numbers: Iterable[int]) -> None:
        self.model_table, self.numbers = model_table, list(numbers)

    def compile_tasks(self) -> list[CompileTask]:
        """Return tasks that compile these models in another process."""
        define, keys = self.model_table.define, self.model_table.keys
        return [functools.partial(compile_variant, define, keys[n]) for n in self.numbers]

    def __int__(self) -> int:
        return int(self.model_table.address_with(self.numbers))

    def __float__(self) -> float:
        return float(int(self))

    def __array__(self, *_: Any, **__: Any) -> np.ndarray:
        return np.array(float(self))


@inline_kernel
def model_at(model_table: int, number: int) -> CompiledModel:
    """Return the model in row `number` of the table at this address."""
    row = floats_at(model_table + 8 * FIELDS * number)
    if row[0] == 0:
        raise RuntimeError("a cell needs an optimiser model that `prepare` did not require")
    table = WarmStartAddresses(
        *(int(row[4]), int(row[5]), int(row[6]), int(row[7]))
        + (int(row[8]), int(row[9]), int(row[10]))
    )
    return CompiledModel(int(row[0]), int(row[1]), int(row[2]), int(row[3]), table)
