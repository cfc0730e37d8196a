"""A result as Dask arrays, in which nothing is computed until it is needed."""

import math
import uuid
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np
import xarray as xr

from ...errors import InputError
from ..jobs.job import Job
from ..jobs.merge_chunks import merge_records
from ..optimize.objective import Arrays
from ..optimize.reduction import as_record
from ..version import code_version
from .cluster import check_from_task, check_this_worker

MOST_CHUNKS = 1_000_000


def solve_block(job: Job, block_id: tuple[int, ...]) -> Arrays:
    """Return every variable's values in one block of the result."""
    counts = job.chunks.counts[: len(job.result_sizes)]
    block = int(np.ravel_multi_index(block_id, counts)) if counts else 0
    if job.chunks_per_slice == 1:
        return job.task(block).solve().arrays
    parts = range(block * job.chunks_per_slice, (block + 1) * job.chunks_per_slice)
    return merge_records(
        job, {index: as_record(job.task(index).solve().arrays) for index in parts}
    )[0]


def variable_of_block(name: str, block: Arrays) -> np.ndarray:
    return block[name]


def lazy_dataset(job: Job) -> xr.Dataset:
    """Return a job's Dataset with Dask arrays as its variables."""
    kept = len(job.result_sizes)
    if (blocks := math.prod(job.chunks.counts[:kept])) > MOST_CHUNKS:
        raise InputError(
            f"{job.cells:.3g} cells would make a Dask graph of {blocks:.3g} chunks; "
            "use dvsweep.run(study, output=...), which needs no graph, or minimize and over"
        )

    def solve(version: str, block_id: Any = None) -> Arrays:
        check_this_worker(version)
        return solve_block(job, block_id)

    # Each block is a dict of every variable, so that they share one pass of the kernel.
    token = f"{job.problem.name}-{uuid.uuid4().hex}"
    meta = np.empty((0,) * kept, object)
    version = dask.delayed(check_from_task)(code_version())
    chunks = job.chunks.extents()[:kept]
    solved = da.map_blocks(solve, version, chunks=chunks, meta=meta, name=token)
    arrays = {
        name: solved.map_blocks(
            partial(variable_of_block, name), meta=np.empty(meta.shape, dtype), dtype=dtype
        )
        for name, (dtype, _) in job.variables.items()
    }
    return job.dataset(arrays)
