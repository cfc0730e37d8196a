"""Waiting for compiled code in a way that Ctrl-C can end."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")


def run_interruptibly(work: Callable[[], Result]) -> Result:
    """Run `work` on another thread and wait for it, so that Ctrl-C still works.

    Python cannot interrupt a thread that is compiling or running a kernel.
    """
    pool = ThreadPoolExecutor(1, "dvsweep")
    try:
        future = pool.submit(work)
        while not wait([future], timeout=0.1).done:  # on Windows, a wait without end ignores Ctrl-C
            pass
        return future.result(timeout=0)
    finally:
        pool.shutdown(wait=False)
