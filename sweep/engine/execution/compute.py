"""Running a job's chunks on threads or on a cluster, and computing a whole result in memory."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from ...errors import explaining_memory_errors
from ..chunks import MAX_CELLS
from ..jobs.job import Job
from ..jobs.merge_chunks import merge_records
from ..jobs.task import ChunkResult, Work, aligned_empty
from ..kernel_call import leaves
from ..optimize.objective import Arrays
from ..optimize.reduction import Record, as_record
from ..version import code_version
from . import cluster
from .memory import check_memory
from .status_counts import StatusCounts
from .threads import Deliver, run_on_threads, thread_count

Progress = Callable[[int], Any]  # called with the number of cells in each finished chunk


@dataclass(frozen=True)
class Resources:
    """Where chunks run: on a distributed Client if there is one, else on local threads."""

    workers: int | None = None
    client: Any = None
    progress: Progress = lambda cells: None

    def run(
        self,
        job: Job,
        indices: Iterable[int],
        deliver: Deliver,
        keep: cluster.StoreOnWorker | None = None,
        into: Arrays | None = None,
    ) -> None:
        """Solve the chunks with these indices, and pass each result to `deliver`.

        `keep` stores a chunk where it was solved. With `into`, local threads write straight into
        those arrays.
        """

        def report(chunk: ChunkResult) -> None:
            deliver(chunk)
            self.progress(sum(chunk.counts))

        def solve(index: int, halt: np.ndarray) -> ChunkResult:
            task = job.task(index)
            window: Any = (*task.region, ...)  # the ellipsis makes even a single cell a view
            views = into and {name: array[window] for name, array in into.items()}
            chunk = task.solve(halt, views)
            return keep(chunk) if keep and not halt[0] else chunk

        if self.client is None:
            run_on_threads(solve, indices, report, thread_count(self.workers))
        else:
            cluster.check_workers(self.client, code_version())
            cluster.run_on_cluster(self.client, map(job.task, indices), report, keep)

    def run_all(self, tasks: Sequence[Work]) -> list[ChunkResult]:
        """Run these tasks, and return their results in any order."""
        pieces: list[ChunkResult] = []
        if self.client is None:
            indices, threads = range(len(tasks)), thread_count(self.workers)
            run_on_threads(lambda n, halt: tasks[n].solve(halt), indices, pieces.append, threads)
        else:
            cluster.run_on_cluster(self.client, tasks, pieces.append, None)
        return pieces


def with_large_chunks(job: Job) -> Job:
    """Return the job with larger chunks, if their operands take little memory.

    Larger chunks spread the fixed cost of each.
    """
    if job.cells < 8 * MAX_CELLS:
        return job
    operands = leaves(tuple(job.task(0, job.chunks).prepare()[1].operands.values()))
    is_light = sum(np.size(operand) for operand in operands) < MAX_CELLS // 8
    return replace(job, largest_chunk=4 * MAX_CELLS) if is_light else job


def compute_one_case(job: Job, resources: Resources) -> xr.Dataset:
    """Compute a job of one cell on this thread, since starting another would take longer."""
    thread_count(resources.workers)
    chunk, counts = job.first_cell.solve(), StatusCounts()
    resources.progress(1)
    counts.add(chunk)
    counts.report(job)
    return job.dataset(chunk.arrays, job.bounds_attribute(counts.outside))


@explaining_memory_errors()
def compute(job: Job, resources: Resources) -> xr.Dataset:
    """Compute a job in memory, and return its Dataset."""
    is_plain = job.dtype == "float64" and not (resources.client or job.reused_result)
    if is_plain and not job.sizes and job.seconds_per_cell:
        return compute_one_case(job, resources)
    check_memory(job)
    shape = tuple(job.result_sizes.values())
    arrays = {name: aligned_empty(shape, dtype) for name, (dtype, _) in job.variables.items()}
    # Solving straight into the result spares a second pass over memory.
    direct = resources.client is None and not job.objective.over and job.dtype == "float64"
    job = with_large_chunks(job) if direct else job
    counts = StatusCounts()
    records: dict[int, Record] = {}

    def deliver(chunk: ChunkResult) -> None:
        counts.add(chunk)
        if job.chunks_per_slice > 1:
            records[chunk.index] = as_record(chunk.arrays)
        elif not direct:
            for name, array in arrays.items():
                array[chunk.region] = chunk.arrays[name]

    resources.run(job, range(len(job.chunks)), deliver, into=arrays if direct else None)
    if records:
        arrays, counts.outside = merge_records(job, records, resources.run_all)
    counts.report(job)
    return job.dataset(arrays, job.bounds_attribute(counts.outside))
