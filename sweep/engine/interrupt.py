"""Waiting for compiled code in a way that Ctrl-C can end."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from dvsweep.kernels.compiler.progress import cancel_when_set

Result = TypeVar("Result")


def cancellable_pool(threads: int, halt: Any) -> ThreadPoolExecutor:
    """Return a pool of threads that abandon any compilation once `halt[0]` is set."""
    return ThreadPoolExecutor(threads, "dvsweep", cancel_when_set, (halt,))


def run_interruptibly(work: Callable[[], Result]) -> Result:
    """Run `work` on another thread and wait for it, so that Ctrl-C still works.

    Python cannot interrupt a thread that is compiling or running a kernel.
    """
    pool = cancellable_pool(1, halt := [0])
    try:
        future = pool.submit(work)
        while not wait([future], timeout=0.1).done:  # on Windows, a wait without end ignores Ctrl-C
            pass
        return future.result(timeout=0)
    finally:
        halt[0] = 1
        pool.shutdown(wait=False)
