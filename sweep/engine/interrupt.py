"""Waiting for compiled code in a way that Ctrl-C can end."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")


def interruptibly(work: Callable[[], Result]) -> Result:
    """Do this on another thread: Ctrl-C cannot reach one that is compiling or in a kernel."""
    pool = ThreadPoolExecutor(1, "dvsweep")
    try:
        future = pool.submit(work)
        while not wait([future], timeout=0.1).done:  # on Windows, a wait without end ignores Ctrl-C
            pass
        return future.result(timeout=0)
    finally:
        pool.shutdown(wait=False)
