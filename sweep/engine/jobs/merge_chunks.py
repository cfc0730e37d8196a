"""Slices that were too large for one chunk, put together from the best cells of their parts."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..optimize.local_search import typical_trials
from ..optimize.objective import Arrays, settle_outside
from ..optimize.reduction import Record, merge
from .job import Job
from .task import Piece, Task, Work

BATCH_SECONDS = 1.0


@dataclass(frozen=True)
class Refinement:
    """A task of its own. Its inputs are those at some slices' best cells."""

    task: Task
    best: Arrays

    def solve(self, halt: np.ndarray | None = None) -> Piece:
        best = {name: array.copy() for name, array in self.best.items()}
        self.task.refine(
            dict(self.task.inputs), best, np.zeros(1, np.uint8) if halt is None else halt
        )
        return Piece(self.task.index, self.task.region, best)


RunAll = Callable[[Sequence[Work]], list[Piece]]


def one_by_one(tasks: Sequence[Work]) -> list[Piece]:
    return [task.solve() for task in tasks]


def refinements(job: Job, best: Arrays) -> list[Refinement]:
    whole, count = job.whole_task(), best["status"].size
    rows, seconds = whole.rows_at(best), job.solving_seconds or 1e-5
    size = math.ceil(BATCH_SECONDS / (seconds * typical_trials(len(job.goal.refined))))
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


def merged(job: Job, records: Mapping[int, Record], run: RunAll = one_by_one) -> tuple[Arrays, int]:
    """The whole result, or one cell of it; and how many of its cells are outside the bounds."""
    ordered = [records[index] for index in sorted(records)]
    starts = range(0, len(ordered), job.parts)
    slices = [merge(ordered[start : start + job.parts], job.goal) for start in starts]
    best = {name: np.array([record[name] for record in slices]) for name in slices[0]}
    for piece in run(refinements(job, best)) if job.goal.refined else ():
        for name, array in best.items():
            array[piece.region] = piece.arrays[name]
    outside = settle_outside(best)
    shape = tuple(job.kept.values()) if len(slices) > 1 else (1,) * len(job.kept)
    variables = job.variables.items()
    return {
        name: best[name].astype(dtype).reshape(shape) for name, (dtype, _) in variables
    }, outside
