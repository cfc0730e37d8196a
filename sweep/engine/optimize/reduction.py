"""Reductions: finding the best cell along some axes, one chunk at a time.

A slice is the set of cells that one cell of the result is chosen from. The reduced dimensions come
last in the grid, so a chunk holds either whole slices or one part of one slice. The best cells of
such parts are merged when all have been solved.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dvsweep.kernels.compiler.jit import noalloc_kernel
from dvsweep.kernels.status import OK

from .objective import OUTSIDE, Arrays, Objective

Record = dict[str, float]  # the best cell of one part of a slice


@noalloc_kernel
def first_best(values: np.ndarray, sense: float, statuses: np.ndarray, best: np.ndarray) -> None:
    """Write into `best` the column of each row's best solved cell, taking the first of equals.

    A row with no solved cell gets its first cell that is outside the bounds, or else its first.
    """
    for row in range(values.shape[0]):
        found, least = 0, math.inf
        for column in range(values.shape[1]):
            if (sense * values[row, column] < least) & (statuses[row, column] == OK):
                found, least = column, sense * values[row, column]
        if least == math.inf:  # a solved cell may still be infinite
            for status in (OUTSIDE, OK):
                for column in range(values.shape[1] - 1, -1, -1):
                    found = column if statuses[row, column] == status else found
        best[row] = found


def position_key(dim: int) -> str:
    """Return the name of the array that tracks the best cell's position along a dimension."""
    return f"#{dim}"


@dataclass(frozen=True)
class Reduction:
    """The reduction of one chunk."""

    kept_dims: int  # how many leading dimensions stay
    is_whole: bool  # whether the chunk holds whole slices
    reduced_coords: Mapping[str, np.ndarray]  # coordinates along the reduced dimensions, as floats

    def apply(self, objective: Objective, arrays: Arrays) -> Arrays:
        """Return the outputs and the tracked coordinates at each slice's best cell."""
        shape = arrays["status"].shape
        rows = math.prod(shape[: self.kept_dims])
        best, values = np.empty(rows, np.int64), arrays[str(objective.output)].reshape(rows, -1)
        first_best(values, objective.sense, arrays["status"].reshape(rows, -1), best)
        flat = best + np.arange(rows) * math.prod(shape[self.kept_dims :])
        reduced = {name: array.reshape(-1)[flat] for name, array in arrays.items()}
        cells = np.unravel_index(flat, shape)
        for name, values in self.reduced_coords.items():
            at_best = np.broadcast_to(values, shape)[cells]
            reduced[name] = np.where(reduced["status"] == OK, at_best, math.nan)
        return reduced


def as_record(arrays: Mapping[str, np.ndarray]) -> Record:
    """Return arrays of one value each as a dictionary of plain numbers."""
    return {name: array.item() for name, array in arrays.items()}


def best_record(records: Sequence[Record], objective: Objective) -> Record:
    """Return the best of the records of one slice's parts.

    Of equals, the first in the grid wins.
    """
    if solved := [record for record in records if record["status"] == OK]:
        return min(solved, key=lambda record: objective.sense * record[str(objective.output)])
    return next((record for record in records if record["status"] == OUTSIDE), records[0])
