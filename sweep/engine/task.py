"""One chunk's work: small enough to send to a worker, and all that the worker needs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dvsweep.kernels.compiler.health import CompilerError, require_compiler
from dvsweep.kernels.status import NAMES, NOT_COMPUTED

from ..errors import RunError
from ..inputs.given import Given
from .call import Call
from .chunks import Region, shape_of
from .failure import cell_failure
from .loops import bound_loop
from .model import Model
from .reduction import Reduction

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Piece:
    """A solved chunk."""

    index: int
    region: Region  # of the result, which lacks any reduced dimensions
    arrays: Arrays
    counts: list[int]  # cells by status, before any reduction
    reason: str  # one of the faults in its inputs, in words


@dataclass(frozen=True)
class Task:
    model: Model
    index: int
    region: Region
    inputs: Mapping[str, np.ndarray]
    canonical: bool
    context: Mapping[str, Any]
    outputs: tuple[str, ...]
    reduction: Reduction | None
    prepared: tuple[Given, Call] | None = None  # if the job's check has done that already

    def prepare(self) -> tuple[Given, Call]:
        try:
            require_compiler()
        except CompilerError as error:
            raise RunError(str(error)) from None
        with np.errstate(all="ignore"):  # bad values become statuses
            given = Given(
                self.model.inputs, self.inputs, self.canonical, self.outputs, self.context
            )
            return given, self.model.prepare(given)

    def solve(self, halt: np.ndarray | None = None, into: Arrays | None = None) -> Piece:
        """Solve every cell, straight `into` views of the final arrays if there are any."""
        shape = shape_of(self.region)
        arrays = into or allocate(self.outputs, shape)
        given, call = self.prepared or self.prepare()
        self.fill(given, call, arrays, np.zeros(1, np.uint8) if halt is None else halt)
        counts = count_statuses(arrays["status"])
        reason = given.explain() if given.faults else ""
        if self.reduction is None:
            return Piece(self.index, self.region, arrays, counts, reason)
        kept = self.region[: self.reduction.kept]
        return Piece(self.index, kept, self.reduction.apply(arrays), counts, reason)

    def fill(self, given: Given, call: Call, arrays: Arrays, halt: np.ndarray) -> None:
        statuses = arrays["status"]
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


def allocate(names: tuple[str, ...], shape: tuple[int, ...]) -> Arrays:
    return {name: aligned_empty(shape) for name in names} | {"status": np.empty(shape, np.uint8)}


def aligned_empty(shape: tuple[int, ...], dtype: str = "float64") -> np.ndarray:
    """An array that starts on a cache line, so that no vector store straddles two."""
    if not shape:
        return np.empty(shape, dtype)
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def count_statuses(statuses: np.ndarray) -> list[int]:
    if not (statuses.max() if statuses.ndim else statuses):
        return [statuses.size] + [0] * (len(NAMES) - 1)
    return [int(np.count_nonzero(statuses == code)) for code in range(len(NAMES))]
