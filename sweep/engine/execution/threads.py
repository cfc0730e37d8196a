"""Running chunks on this machine's threads, through Dask's threaded scheduler."""

import itertools
import numbers
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from dvsweep.kernels.compiler.background import usable_cores

from ...errors import InputError
from ..interrupt import cancellable_pool, run_interruptibly
from ..jobs.task import ChunkResult

WINDOW = 512  # tasks in one graph: a graph of every chunk would be slow to build

Solve = Callable[[int, np.ndarray], ChunkResult]
Deliver = Callable[[ChunkResult], None]


def thread_count(workers: Any) -> int:
    """Return the number of threads to use: `workers` once checked, or else every usable core."""
    if workers is None:
        return usable_cores()
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral) or workers < 1:
        raise InputError(f"workers = {workers!r} must be a whole number, 1 or more")
    return int(workers)


def run_on_threads(solve: Solve, indices: Iterable[int], deliver: Deliver, workers: int) -> None:
    """Solve each chunk and pass it to `deliver`,
    one delivery at a time and none after this returns.

    The calling thread only waits, so Ctrl-C reaches it at once, even during compilation.
    """
    halt, delivering = np.zeros(1, np.uint8), threading.Lock()

    def work(queue: Iterator[int]) -> None:
        chunk = solve(next(queue), halt)  # in order, whatever order Dask picks for its tasks
        with delivering:
            if not halt[0]:
                deliver(chunk)

    pool, pending = cancellable_pool(workers, halt), iter(indices)
    try:
        while window := list(itertools.islice(pending, WINDOW)):
            if len(window) == 1:  # spares a single case the import of Dask
                run_interruptibly(partial(work, iter(window)))
                continue
            import dask.threaded

            task = (partial(work, iter(window)),)
            graph = {("chunk", number): task for number in range(len(window))}
            dask.threaded.get(graph, list(graph), pool=pool)
    finally:
        halt[0] = 1
        with delivering:
            pool.shutdown(wait=False, cancel_futures=True)
