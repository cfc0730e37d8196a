"""Summarising a result one slab at a time, so that it need not fit in memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import INFEASIBLE, NAMES

from ..engine.chunks import Chunks, Region
from ..engine.jobs.task import count_statuses
from ..engine.optimize.objective import OUTSIDE
from ..formats.result_format import OUTSIDE_BOUNDS, SENSES, objectives_of, recorded_study
from ..problems import problem_names

SLAB = 2**22
MASSES = ("final_mass", "launch_margin", "launch_mass")  # the first that a result has ranks it


@dataclass(frozen=True)
class Summary:
    """A result's counts of statuses, ranges of values, and best cell."""

    statuses: dict[str, int]  # with the cells outside the bounds apart
    ranges: dict[str, tuple[Any, Any]]  # of the variables that have any value
    criterion: str | None  # the variable that the best cell is best in
    sense: int  # 1 if that is the least, -1 if the greatest
    best: dict[Any, int] | None


def slabs(result: xr.Dataset, cells: int = SLAB) -> Iterator[tuple[Region, xr.Dataset]]:
    """Yield each region of a result that holds at most so many cells,
    with that part of the Dataset.
    """
    chunks = Chunks(result["status"].shape, cells)
    for region in map(chunks.region, range(len(chunks) if result["status"].size else 0)):
        yield region, result.isel(dict(zip(result["status"].dims, region, strict=True)))


def main_variable(result: xr.Dataset) -> str | None:
    """Return the name of a result's cost (`dv` or `c3`), or else of its first output."""
    names = [str(name) for name in result.data_vars if name != "status"]
    return next((name for name in ("dv", "c3", *names) if name in names), None)


def goal_of(result: xr.Dataset) -> tuple[str, int] | None:
    """Return the objective that a result was made for, or else its mass, with its sense."""
    asked = objectives_of(result) or {
        name: sense
        for key, sense in SENSES.items()
        if isinstance(name := recorded_study(result).get("reduce", {}).get(key), str)
    }
    is_built_in = recorded_study(result).get("problem") in problem_names()
    ranks = [*asked.items(), *((name, -1) for name in MASSES if is_built_in)]
    found = ((name, sense) for name, sense in ranks if name in result.data_vars)
    return next(found, None)


def criterion_of(result: xr.Dataset) -> tuple[str | None, int]:
    """Return the variable that decides a result's best cell, and 1 if less is better or else -1."""
    return goal_of(result) or (main_variable(result), 1)


def with_bounds_apart(result: xr.Dataset, counts: np.ndarray) -> dict[str, int]:
    """Map each status to its count, listing the cells that are outside the bounds separately."""
    names = [*NAMES, "outside the bounds"]
    outside, cells = result.attrs.get(OUTSIDE_BOUNDS, (0, 0))
    if cells == result["status"].size and outside <= counts[INFEASIBLE]:
        counts[INFEASIBLE], counts[OUTSIDE] = counts[INFEASIBLE] - outside, outside
    elif recorded_study(result).get("subject_to"):  # a part of a result, or a lazy one
        names[INFEASIBLE] += ", or outside the bounds"
    return {name: int(n) for name, n in zip(names, counts, strict=True) if n}


def summarize(result: xr.Dataset) -> Summary:
    """Return the summary of a result."""
    counts = np.zeros(OUTSIDE + 1, np.int64)
    ranges: dict[str, tuple[Any, Any]] = {}
    (criterion, sense), least, best = criterion_of(result), math.inf, None
    for region, slab in slabs(result):
        counts += count_statuses(slab["status"].values)
        for name in map(str, slab.drop_vars("status").data_vars):
            values = slab[name].values
            low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
            if low != low:
                continue
            old_low, old_high = ranges.get(name, (low, high))
            ranges[name] = min(low, old_low), max(high, old_high)
            extreme = low if sense > 0 else high
            if name == criterion and (best is None or sense * extreme < least):
                cell = np.unravel_index(np.argmax(values == extreme), values.shape)
                positions = (part.start + int(i) for part, i in zip(region, cell, strict=True))
                least, best = sense * extreme, dict(zip(slab[name].dims, positions, strict=True))
    return Summary(with_bounds_apart(result, counts), ranges, criterion, sense, best)
