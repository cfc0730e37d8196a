"""Estimating how long a job would take, from a sample of its cells."""

import math
import random
import time

from ..chunks import Chunks, chunk_cells, shape_of
from ..jobs.job import Job

SAMPLES = 32
SAMPLING_SECONDS = 2.0


def estimate_seconds(job: Job) -> float:
    """Return the estimated time to solve a job on one thread, without compiling or writing."""
    smallest = chunk_cells(1, job.seconds_per_cell)
    small = Chunks(job.chunks.grid, min(smallest, job.chunks.cells))
    indices = random.Random(0).sample(range(len(small)), min(SAMPLES, len(small)))
    seconds, cells = 0.0, 0
    for index in indices:
        task = job.task(index, small)
        timings = []
        for _ in range(2):  # the first pass may compile
            start = time.perf_counter()
            task.solve()
            timings.append(time.perf_counter() - start)
        seconds, cells = seconds + min(timings), cells + math.prod(shape_of(task.region))
        if seconds > SAMPLING_SECONDS / 2:
            break
    return seconds / cells * job.cells
