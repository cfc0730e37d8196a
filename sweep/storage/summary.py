"""What a result holds, found a slab at a time so that its size does not matter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NAMES

from ..engine.chunks import Chunks, Region
from ..engine.task import count_statuses

SLAB = 2**22


@dataclass(frozen=True)
class Summary:
    statuses: dict[str, int]
    ranges: dict[str, tuple[Any, Any]]  # of the variables that have any value
    criterion: str | None  # the variable that the best cell is least in
    best: dict[Any, int] | None


def slabs(result: xr.Dataset, cells: int = SLAB) -> Iterator[tuple[Region, xr.Dataset]]:
    chunks = Chunks(result["status"].shape, cells)
    for region in map(chunks.region, range(len(chunks))):
        yield region, result.isel(dict(zip(result["status"].dims, region, strict=True)))


def main_variable(result: xr.Dataset) -> str | None:
    """The cost if there is one, else the first output."""
    names = [str(name) for name in result.data_vars if name != "status"]
    return next((name for name in ("dv", "c3", *names) if name in names), None)


def summarize(result: xr.Dataset) -> Summary:
    counts = np.zeros(len(NAMES), np.int64)
    ranges: dict[str, tuple[Any, Any]] = {}
    criterion, least, best = main_variable(result), math.inf, None
    for region, slab in slabs(result):
        counts += count_statuses(slab["status"].values)
        for name in map(str, slab.drop_vars("status").data_vars):
            values = slab[name].values
            low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
            if low != low:
                continue
            old_low, old_high = ranges.get(name, (low, high))
            ranges[name] = min(low, old_low), max(high, old_high)
            if name == criterion and (best is None or low < least):
                cell = np.unravel_index(np.argmax(values == low), values.shape)
                positions = (part.start + int(i) for part, i in zip(region, cell, strict=True))
                least, best = low, dict(zip(slab[name].dims, positions, strict=True))
    statuses = {name: int(n) for name, n in zip(NAMES, counts, strict=True) if n}
    return Summary(statuses, ranges, criterion, best)
