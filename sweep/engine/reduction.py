"""`minimize` and `over`: the best cell along some axes, found a chunk at a time.

The reduced dimensions come last in the grid, so a chunk holds either whole slices or one part of
one slice. The best cells of such parts are merged once all are in.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dvsweep.kernels.compiler.jit import lean_kernel
from dvsweep.kernels.status import OK

Record = dict[str, float]  # the best cell of one part of a slice


@lean_kernel
def first_least(values: np.ndarray, statuses: np.ndarray, best: np.ndarray) -> None:
    """Each row's first solved cell of least value; its first cell if none is solved."""
    for row in range(values.shape[0]):
        found, least = 0, math.inf
        for column in range(values.shape[1]):
            if values[row, column] < least:
                found, least = column, values[row, column]
        if least == math.inf:  # a solved cell may still be infinite
            for column in range(values.shape[1] - 1, -1, -1):
                found = column if statuses[row, column] == OK else found
        best[row] = found


@dataclass(frozen=True)
class Reduction:
    minimize: str
    kept: int  # how many leading dimensions stay
    tracked: Mapping[str, np.ndarray]  # coordinates along the reduced dimensions, as floats

    def apply(self, arrays: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        shape = arrays["status"].shape
        rows = math.prod(shape[: self.kept])
        best = np.empty(rows, np.int64)
        first_least(
            arrays[self.minimize].reshape(rows, -1), arrays["status"].reshape(rows, -1), best
        )
        flat = best + np.arange(rows) * math.prod(shape[self.kept :])
        reduced = {name: array.reshape(-1)[flat] for name, array in arrays.items()}
        cells = np.unravel_index(flat, shape)
        for name, values in self.tracked.items():
            at_best = np.broadcast_to(values, shape)[cells]
            reduced[name] = np.where(reduced["status"] == OK, at_best, math.nan)
        return {name: array.reshape(shape[: self.kept]) for name, array in reduced.items()}


def as_record(arrays: Mapping[str, np.ndarray]) -> Record:
    return {name: array.item() for name, array in arrays.items()}


def merge(records: Sequence[Record], minimize: str) -> Record:
    """The best of one slice's parts, which are in grid order: ties go to the first."""
    solved = [record for record in records if record["status"] == OK]
    return min(solved, key=lambda record: record[minimize]) if solved else records[0]
