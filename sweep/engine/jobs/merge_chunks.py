"""Merging the best cells of the chunks that share a reduced slice, and refining them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..optimize.local_search import typical_trials
from ..optimize.objective import Arrays, make_outside_infeasible
from ..optimize.reduction import Record, best_record
from .job import Job
from .task import ChunkResult, Task, Work

BATCH_SECONDS = 1.0


@dataclass(frozen=True)
class Refinement:
    """A task that refines the best cells of some slices."""

    task: Task
    best: Arrays

    def solve(self, halt: np.ndarray | None = None) -> ChunkResult:
        """Return a copy of the best cells, refined."""
        best = {name: array.copy() for name, array in self.best.items()}
        self.task.refine(
            dict(self.task.inputs), best, np.zeros(1, np.uint8) if halt is None else halt
        )
        return ChunkResult(self.task.index, self.task.region, best)


RunAll = Callable[[Sequence[Work]], list[ChunkResult]]


def run_serially(tasks: Sequence[Work]) -> list[ChunkResult]:
    return [task.solve() for task in tasks]


def refinements(job: Job, best: Arrays) -> list[Refinement]:
    """Split the refining of these best cells into tasks of about BATCH_SECONDS each."""
    whole, count = job.whole_task(), best["status"].size
    rows, seconds = whole.rows_at(best), job.solving_seconds or 1e-5
    size = math.ceil(BATCH_SECONDS / (seconds * typical_trials(len(job.objective.refined))))
    parts = (slice(first, min(first + size, count)) for first in range(0, count, size))
    return [
        Refinement(
            replace(
                whole, region=(part,), inputs={n: v[part] if v.ndim else v for n, v in rows.items()}
            ),
            {name: array[part] for name, array in best.items()},
        )
        for part in parts
    ]


def merge_records(
    job: Job, records: Mapping[int, Record], run: RunAll = run_serially
) -> tuple[Arrays, int]:
    """Merge the chunks' best cells into the result's arrays, refining them if asked.

    `records` covers the whole result or one of its cells. The number of cells that are outside the
    bounds is returned too.
    """
    ordered = [records[index] for index in sorted(records)]
    starts = range(0, len(ordered), job.chunks_per_slice)
    slices = [
        best_record(ordered[start : start + job.chunks_per_slice], job.objective)
        for start in starts
    ]
    best = {name: np.array([record[name] for record in slices]) for name in slices[0]}
    for chunk in run(refinements(job, best)) if job.objective.refined else ():
        for name, array in best.items():
            array[chunk.region] = chunk.arrays[name]
    outside = make_outside_infeasible(best)
    shape = tuple(job.result_sizes.values()) if len(slices) > 1 else (1,) * len(job.result_sizes)
    variables = job.variables.items()
    return {
        name: best[name].astype(dtype).reshape(shape) for name, (dtype, _) in variables
    }, outside
