"""The work on one chunk, in a form that can be sent to a worker."""

import functools
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from dvsweep.kernels.compiler.numba_compat import CompilerError, require_compiler
from dvsweep.kernels.status import INFEASIBLE, NAMES, NOT_COMPUTED, OK

from ...errors import InputError, RunError
from ...inputs.chunk_inputs import ChunkInputs
from ..chunks import Region, at_cells, shape_of
from ..derived import derive, store_derived
from ..kernel_call import ArrayCall, Call, PythonCall
from ..loops.compile import bound_loop
from ..optimize.objective import OUTSIDE, Arrays, Objective, make_outside_infeasible
from ..optimize.reduction import Reduction, position_key
from ..optimize.refine import refine
from ..spec import ProblemSpec


@dataclass(frozen=True)
class ChunkResult:
    """The arrays and counts of one solved chunk."""

    index: int
    region: Region  # of the result, which lacks any reduced dimensions
    arrays: Arrays
    counts: list[int] = field(default_factory=list)  # cells by status, before any reduction
    reason: str = ""  # one of the faults in its inputs, in words
    outside: int = 0  # cells of the result that only the bounds made infeasible
    reused: int = 0
    cautions: tuple[
        tuple[str, int], ...
    ] = ()  # warnings about solved cells, and how many those are


class Remarks(NamedTuple):
    """What there is to say about a chunk, as in `ChunkResult`."""

    reason: str = ""
    cautions: tuple[tuple[str, int], ...] = ()


class Work(Protocol):
    """Anything that a worker can solve: a `Task` or a `Refinement`."""

    def solve(self, halt: np.ndarray | None = None) -> ChunkResult: ...


@dataclass(frozen=True)
class Task:
    """The inputs of one chunk, and all else that a worker needs to solve it."""

    problem: ProblemSpec
    index: int
    region: Region
    inputs: Mapping[str, np.ndarray]
    canonical: bool
    context: Mapping[str, Any]
    outputs: tuple[str, ...]  # to be stored
    objective: Objective
    reduction: Reduction | None = None
    known: Arrays | None = None  # an earlier result's cells, `not_computed` where it has none
    prepared: tuple[ChunkInputs, Call] | None = None  # if the job's check has done that already

    @property
    def wanted(self) -> tuple[str, ...]:
        """The outputs to compute: those to store, and those that are only bounded."""
        return self.outputs + tuple(
            name for name in self.objective.bounds if name not in self.outputs
        )

    def prepare(self) -> tuple[ChunkInputs, Call]:
        """Check the chunk's inputs, and return them with the problem's kernels and operands."""
        try:
            require_compiler()
        except CompilerError as error:
            raise RunError(str(error)) from None
        with np.errstate(all="ignore"):  # bad values become statuses
            given = ChunkInputs(
                self.problem.inputs, self.inputs, self.canonical, self.wanted, self.context
            )
            call = self.problem.prepare(given)
            call.derivations = self.problem.derivations(given, call)
        return given, call

    def solve(self, halt: np.ndarray | None = None, into: Arrays | None = None) -> ChunkResult:
        """Solve every cell, and apply any bounds, reduction and refining.

        `into` holds views of the final arrays to write into. Setting `halt[0]` ends the work early.
        """
        halt, shape = np.zeros(1, np.uint8) if halt is None else halt, shape_of(self.region)
        arrays = allocate(self.wanted, shape, into)
        (reason, cautions), reused = (
            self.fill_the_rest(arrays, halt) if self.known else (self.fill(arrays, halt), 0)
        )
        self.objective.mark_outside(arrays)
        counts, region = count_statuses(arrays["status"]), self.region
        if self.reduction:
            arrays = self.reduction.apply(self.objective, arrays)
            region = region[: self.reduction.kept_dims]
            if not self.reduction.is_whole:
                return ChunkResult(self.index, region, arrays, counts, reason, 0, reused, cautions)
            if self.objective.refined:
                self.refine(self.rows_at(arrays), arrays, halt)
            arrays = {name: array.reshape(shape_of(region)) for name, array in arrays.items()}
        outside = make_outside_infeasible(arrays) if self.objective.bounds else 0
        notes = reason, outside, reused, cautions
        return ChunkResult(self.index, region, self.stored(arrays), counts, *notes)

    def stored(self, arrays: Arrays) -> Arrays:
        """Return the arrays without those that were needed only for bounds or refining."""
        if not (self.objective.bounds or self.objective.refined):
            return arrays
        spare = {*self.wanted[len(self.outputs) :], *map(position_key, range(len(self.region)))}
        return {name: array for name, array in arrays.items() if name not in spare}

    def rows_at(self, best: Arrays) -> Arrays:
        """Return the inputs at each slice's best cell.

        A slice with no solved cell gets its first.
        """
        places = (best[position_key(n)] - part.start for n, part in enumerate(self.region))
        cells = tuple(np.nan_to_num(place).astype(int) for place in places)
        return {name: at_cells(values, cells) for name, values in self.inputs.items()}

    def refine(self, rows: Arrays, best: Arrays, halt: np.ndarray) -> None:
        """Move each slice's best cell in `best` to the optimum near it."""
        refine(self.objective, functools.partial(self.evaluate, halt=halt), rows, best)

    def evaluate(self, inputs: Arrays, shape: tuple[int, ...], halt: np.ndarray) -> Arrays:
        """Return the outputs for other inputs than the task's own."""
        arrays = allocate(self.wanted, shape)
        if halt[0]:
            arrays["status"][...] = NOT_COMPUTED
        else:
            replace(self, inputs=inputs, prepared=None).fill(arrays, halt)
        return arrays

    def fill_the_rest(self, arrays: Arrays, halt: np.ndarray) -> tuple[Remarks, int]:
        """Fill the arrays from the reused cells, and solve only the others.

        Returns what `fill` does, and the number of cells that were reused.
        """
        assert self.known
        is_lacking = np.atleast_1d(self.known["status"] == NOT_COMPUTED)
        if is_lacking.all():
            return self.fill(arrays, halt), 0
        for name, array in arrays.items():
            array[...] = self.known[name]
        if not (cells := np.nonzero(is_lacking))[0].size:
            return Remarks(), is_lacking.size
        rows = {name: at_cells(values, cells) for name, values in self.inputs.items()}
        found = allocate(self.wanted, cells[0].shape)
        remarks = replace(self, inputs=rows, prepared=None).fill(found, halt)
        for name, array in arrays.items():
            array[cells] = found[name]
        return remarks, is_lacking.size - cells[0].size

    def fill(self, arrays: Arrays, halt: np.ndarray) -> Remarks:
        """Fill the arrays with the kernels' outputs, and with those derived from them."""
        (given, call), statuses = self.prepared or self.prepare(), arrays["status"]
        own = arrays
        if call.derivations:
            own = {n: a for n, a in arrays.items() if n in (*self.problem.kernel_outputs, "status")}
            own = allocate(sum((each.needs for each in call.derivations), ()), statuses.shape, own)
        self.run_kernels(given, call, own, halt)
        if call.derivations and not halt[0]:
            store_derived(derive(call.derivations, given, own, halt), arrays)
        counted = ((text, self.count_kept(where, arrays)) for where, text in given.cautions)
        cautions = tuple(caution for caution in counted if caution[1])
        if given.faults:
            return Remarks(given.explain(), cautions)
        has_advice = self.problem.if_infeasible and (statuses == INFEASIBLE).any()
        return Remarks(self.problem.if_infeasible if has_advice else "", cautions)

    def count_kept(self, where: np.ndarray, arrays: Arrays) -> int:
        """Return how many of these cells are solved and within the bounds."""
        is_kept = (arrays["status"] == OK) & (self.objective.violation(arrays) == 0)
        return int(np.count_nonzero(where & is_kept))

    def run_kernels(self, given: ChunkInputs, call: Call, arrays: Arrays, halt: np.ndarray) -> None:
        """Fill arrays of the kernels' own outputs."""
        statuses = arrays["status"]
        if call.fast:
            bound_loop(self.problem, call, call.fast, arrays)(halt)
        else:
            statuses[...] = NOT_COMPUTED
        if given.faults:
            faults = given.statuses()
            for name, array in arrays.items():  # the loops blank the cells that they fail on
                np.copyto(array, faults if name == "status" else math.nan, where=faults != 0)
        if isinstance(call, ArrayCall) and statuses.max() == NOT_COMPUTED:
            call.fill(arrays, halt)
        elif (call.kernel or isinstance(call, PythonCall)) and statuses.max() == NOT_COMPUTED:
            if isinstance(call, PythonCall):
                loop: Any = functools.partial(call.fill, arrays)
            elif call.kernel:
                loop = bound_loop(self.problem, call, call.kernel, arrays)
            try:
                loop(halt)
            except Exception as error:  # the loop goes in order, and stopped at the culprit
                cell = np.unravel_index(np.argmax(statuses == NOT_COMPUTED), statuses.shape)
                raise cell_failure(self.problem.name, given.show_all(cell), error) from error


def allocate(names: tuple[str, ...], shape: tuple[int, ...], given: Arrays | None = None) -> Arrays:
    """Return an array for each name and for `status`, making those that are not already `given`."""
    arrays = given or {"status": np.empty(shape, np.uint8)}
    return {name: aligned_empty(shape) for name in names if name not in arrays} | arrays


def aligned_empty(shape: tuple[int, ...], dtype: str = "float64") -> np.ndarray:
    """Return an empty array that starts on a cache line, so that no vector store straddles two."""
    if not shape:
        return np.empty(shape, dtype)
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def count_statuses(statuses: np.ndarray) -> list[int]:
    """Return the number of cells with each status,
    and last the number that are outside the bounds.
    """
    if not (statuses.max() if statuses.ndim else statuses):
        return [statuses.size] + [0] * len(NAMES)
    return [int(np.count_nonzero(statuses == code)) for code in range(OUTSIDE + 1)]


def cell_failure(problem: str, inputs: str, error: Exception) -> RunError:
    """Return the error to raise when a user's function raises in one cell."""
    cause = type(error).__name__ + (f" ({error})" if str(error) else "")
    advice = (
        "; return NaN (math.nan) there instead, and only that cell will be infeasible while the "
        "run goes on"
    )
    return failure_of_kind(
        next(kind for kind in type(error).__mro__ if is_importable(kind)),
        f"{problem} raised {cause} in the cell where {inputs}"
        + ("" if isinstance(error, InputError) else advice),
    )


def is_importable(kind: type) -> bool:
    return getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind


def failure_of_kind(kind: type, message: str) -> RunError:
    """Return a RunError that is also of the type that the user raised,
    so their `except` catches it.
    """
    methods = {
        "__init__": Exception.__init__,
        "__str__": lambda _: message,
        "__reduce__": lambda _: (failure_of_kind, (kind, message)),
    }
    try:
        return type("RunError", (RunError, kind), methods)(message)
    except TypeError:  # not every two classes can be combined
        return RunError(message)
