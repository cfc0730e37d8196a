"""Cutting a grid into chunks that are contiguous in C order, both in memory and on disk."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError

MAX_CELLS = 2**20
SHORTEST, LONGEST = 0.012, 1.0  # seconds for a chunk: far above Dask's overhead, and cheap to redo
OVERHEAD = 0.008  # seconds that a chunk costs on a cluster
DEFAULT_CHUNKS = 256  # the number of chunks if the cost of a cell is unknown

Region = tuple[slice, ...]


def chunk_cells(
    cells: int, seconds_per_cell: float | None, most: int = MAX_CELLS, least: int = 1
) -> int:
    """Return how many cells a chunk should hold.

    The answer does not depend on the number of workers, so a run can resume on another machine.
    """
    if forced := os.environ.get("DVSWEEP_CHUNK_CELLS"):
        if not (forced.isdecimal() and int(forced)):
            raise InputError(f"DVSWEEP_CHUNK_CELLS = {forced!r} must be a whole number, 1 or more")
        return int(forced)
    if seconds_per_cell is None:
        return min(max(cells // DEFAULT_CHUNKS, 16), most)
    # This balances every chunk's overhead against the wait for the last one.
    seconds = min(max(math.sqrt(cells * seconds_per_cell * OVERHEAD), SHORTEST), LONGEST)
    return min(max(math.ceil(seconds / seconds_per_cell), least), most)


def chunk_counts(grid: Sequence[int], shape: Sequence[int]) -> tuple[int, ...]:
    """Return how many chunks of this shape lie along each dimension."""
    return tuple(-(-size // extent) for size, extent in zip(grid, shape, strict=True))


@dataclass(frozen=True)
class Chunks:
    """The division of a grid into chunks, which are numbered in C order."""

    grid: tuple[int, ...]
    cells: int  # the most that one chunk may hold

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The size of a chunk along each dimension. The last chunk along one may be smaller."""
        room, extents = self.cells, []
        for size in reversed(self.grid):
            extents.append(math.ceil(size / math.ceil(size / room)))
            room = max(room // size, 1)
        return tuple(reversed(extents))

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The number of chunks along each dimension."""
        return chunk_counts(self.grid, self.shape)

    def __len__(self) -> int:
        return math.prod(self.counts)

    def region(self, index: int) -> Region:
        """Return the slices of the grid that a chunk covers."""
        slices = []
        for dim in reversed(range(len(self.grid))):
            index, position = divmod(index, self.counts[dim])
            start = position * self.shape[dim]
            slices.append(slice(start, min(start + self.shape[dim], self.grid[dim])))
        return tuple(reversed(slices))

    def extents(self) -> tuple[tuple[int, ...], ...]:
        """Return the size of every chunk along each dimension, in the form that Dask takes."""
        return tuple(
            tuple(min(extent, size - start) for start in range(0, size, extent))
            for size, extent in zip(self.grid, self.shape, strict=True)
        )


def shape_of(region: Region) -> tuple[int, ...]:
    return tuple(part.stop - part.start for part in region)


def slice_region(values: np.ndarray, region: Region) -> np.ndarray:
    """Return the part of an array that a region needs, keeping any dimension of length 1."""
    if not values.ndim:
        return values
    return values[
        tuple(s if n > 1 else slice(None) for s, n in zip(region, values.shape, strict=True))
    ]


def at_cells(values: np.ndarray, cells: Sequence[np.ndarray]) -> np.ndarray:
    """Return an array's values at these indices into the grid,
    with its dimensions of length 1 broadcast.
    """
    return np.asarray(
        values[tuple(c if n > 1 else 0 for c, n in zip(cells, values.shape, strict=False))]
    )
