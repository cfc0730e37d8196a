"""One chunk's work: small enough to send to a worker, and all that the worker needs."""

import functools
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from dvsweep.kernels.compiler.numba_compat import CompilerError, require_compiler
from dvsweep.kernels.status import NAMES, NOT_COMPUTED

from ...errors import RunError
from ...inputs.chunk_inputs import Given
from ..chunks import Region, at_cells, shape_of
from ..kernel_call import Call
from ..loops.compile import bound_loop
from ..optimize.objective import OUTSIDE, Arrays, Goal, settle_outside
from ..optimize.reduction import Reduction, position_key
from ..optimize.refine import refine
from ..spec import Model


@dataclass(frozen=True)
class Piece:
    """A solved chunk."""

    index: int
    region: Region  # of the result, which lacks any reduced dimensions
    arrays: Arrays
    counts: list[int] = field(default_factory=list)  # cells by status, before any reduction
    reason: str = ""  # one of the faults in its inputs, in words
    outside: int = 0  # cells of the result that only the bounds made infeasible
    reused: int = 0


class Work(Protocol):
    def solve(self, halt: np.ndarray | None = None) -> Piece: ...


@dataclass(frozen=True)
class Task:
    model: Model
    index: int
    region: Region
    inputs: Mapping[str, np.ndarray]
    canonical: bool
    context: Mapping[str, Any]
    outputs: tuple[str, ...]  # to be stored
    goal: Goal
    reduction: Reduction | None = None
    known: Arrays | None = None  # an earlier result's cells, `not_computed` where it has none
    prepared: tuple[Given, Call] | None = None  # if the job's check has done that already

    @property
    def wanted(self) -> tuple[str, ...]:
        return self.outputs + tuple(name for name in self.goal.bounds if name not in self.outputs)

    def prepare(self) -> tuple[Given, Call]:
        try:
            require_compiler()
        except CompilerError as error:
            raise RunError(str(error)) from None
        with np.errstate(all="ignore"):  # bad values become statuses
            given = Given(self.model.inputs, self.inputs, self.canonical, self.wanted, self.context)
            return given, self.model.prepare(given)

    def solve(self, halt: np.ndarray | None = None, into: Arrays | None = None) -> Piece:
        """Solve every cell, straight `into` views of the final arrays if there are any."""
        halt, shape = np.zeros(1, np.uint8) if halt is None else halt, shape_of(self.region)
        arrays = allocate(self.wanted, shape, into)
        reason, reused = (
            self.fill_the_rest(arrays, halt) if self.known else (self.fill(arrays, halt), 0)
        )
        self.goal.mark_outside(arrays)
        counts, region = count_statuses(arrays["status"]), self.region
        if self.reduction:
            arrays, region = self.reduction.apply(self.goal, arrays), region[: self.reduction.kept]
            if not self.reduction.is_whole:
                return Piece(self.index, region, arrays, counts, reason, reused=reused)
            if self.goal.refined:
                self.refine(self.rows_at(arrays), arrays, halt)
            arrays = {name: array.reshape(shape_of(region)) for name, array in arrays.items()}
        outside = settle_outside(arrays) if self.goal.bounds else 0
        return Piece(self.index, region, self.stored(arrays), counts, reason, outside, reused)

    def stored(self, arrays: Arrays) -> Arrays:
        if not (self.goal.bounds or self.goal.refined):
            return arrays
        spare = {*self.wanted[len(self.outputs) :], *map(position_key, range(len(self.region)))}
        return {name: array for name, array in arrays.items() if name not in spare}

    def rows_at(self, best: Arrays) -> Arrays:
        """The inputs at these best cells. An unsolved slice gets any."""
        places = (best[position_key(n)] - part.start for n, part in enumerate(self.region))
        cells = tuple(np.nan_to_num(place).astype(int) for place in places)
        return {name: at_cells(values, cells) for name, values in self.inputs.items()}

    def refine(self, rows: Arrays, best: Arrays, halt: np.ndarray) -> None:
        refine(self.goal, functools.partial(self.evaluate, halt=halt), rows, best)

    def evaluate(self, inputs: Arrays, shape: tuple[int, ...], halt: np.ndarray) -> Arrays:
        """The outputs for other inputs than its own."""
        arrays = allocate(self.wanted, shape)
        if halt[0]:
            arrays["status"][...] = NOT_COMPUTED
        else:
            replace(self, inputs=inputs, prepared=None).fill(arrays, halt)
        return arrays

    def fill_the_rest(self, arrays: Arrays, halt: np.ndarray) -> tuple[str, int]:
        """As `fill`, with the number of cells that were known."""
        assert self.known
        is_lacking = np.atleast_1d(self.known["status"] == NOT_COMPUTED)
        if is_lacking.all():
            return self.fill(arrays, halt), 0
        for name, array in arrays.items():
            array[...] = self.known[name]
        if not (cells := np.nonzero(is_lacking))[0].size:
            return "", is_lacking.size
        rows = {name: at_cells(values, cells) for name, values in self.inputs.items()}
        found = allocate(self.wanted, cells[0].shape)
        reason = replace(self, inputs=rows, prepared=None).fill(found, halt)
        for name, array in arrays.items():
            array[cells] = found[name]
        return reason, is_lacking.size - cells[0].size

    def fill(self, arrays: Arrays, halt: np.ndarray) -> str:
        """Gives one of the faults in the inputs, in words."""
        (given, call), statuses = self.prepared or self.prepare(), arrays["status"]
        if call.fast:
            bound_loop(self.model, call, call.fast, arrays)(halt)
        else:
            statuses[...] = NOT_COMPUTED
        if given.faults:
            faults = given.statuses()
            for name, array in arrays.items():  # the loops blank the cells that they fail on
                np.copyto(array, faults if name == "status" else math.nan, where=faults != 0)
        if call.kernel and statuses.max() == NOT_COMPUTED:
            loop = bound_loop(self.model, call, call.kernel, arrays)
            try:
                loop(halt)
            except Exception as error:  # the loop goes in order, and stopped at the culprit
                cell = np.unravel_index(np.argmax(statuses == NOT_COMPUTED), statuses.shape)
                raise cell_failure(self.model.name, given.show_all(cell), error) from error
        return given.explain() if given.faults else ""


def allocate(names: tuple[str, ...], shape: tuple[int, ...], given: Arrays | None = None) -> Arrays:
    """An array for each name and for `status`, but for those that are given."""
    arrays = given or {"status": np.empty(shape, np.uint8)}
    return {name: aligned_empty(shape) for name in names if name not in arrays} | arrays


def aligned_empty(shape: tuple[int, ...], dtype: str = "float64") -> np.ndarray:
    """An array that starts on a cache line, so that no vector store straddles two."""
    if not shape:
        return np.empty(shape, dtype)
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def count_statuses(statuses: np.ndarray) -> list[int]:
    """Last come those outside the bounds."""
    if not (statuses.max() if statuses.ndim else statuses):
        return [statuses.size] + [0] * len(NAMES)
    return [int(np.count_nonzero(statuses == code)) for code in range(OUTSIDE + 1)]


def cell_failure(problem: str, inputs: str, error: Exception) -> RunError:
    cause = type(error).__name__ + (f" ({error})" if str(error) else "")
    return failure_of_kind(
        next(kind for kind in type(error).__mro__ if is_importable(kind)),
        f"{problem} raised {cause} in the cell where {inputs}; "
        "returning NaN (math.nan) there would cost that cell alone, and not the run",
    )


def is_importable(kind: type) -> bool:
    return getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind


def failure_of_kind(kind: type, message: str) -> RunError:
    """A RunError that is also what the user raised, so that their `except` still catches it."""
    methods = {
        "__init__": Exception.__init__,
        "__str__": lambda _: message,
        "__reduce__": lambda _: (failure_of_kind, (kind, message)),
    }
    try:
        return type("RunError", (RunError, kind), methods)(message)
    except TypeError:  # not every two classes can be combined
        return RunError(message)
