"""Chunks on a dask.distributed cluster, a bounded window of them at a time."""

import contextlib
import importlib
import itertools
import logging
import queue
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from ...errors import InputError, RunError
from ..jobs.task import Piece, Work
from ..version import code_version
from .threads import Deliver

log = logging.getLogger("dvsweep")

CONNECT_SECONDS = 5
WORKERLESS_SECONDS = 60
TASKS_A_THREAD = 2  # one running and one ready; more would queue behind a slow worker
GO_ON = "run the same command again to go on"

Keep = Callable[[Piece], Piece]  # runs on the worker, and may store the arrays there


@contextlib.contextmanager
def connect(scheduler: Any) -> Iterator[Any]:
    """The Client for an address, a cluster or a Client; else the active one; else None."""
    if scheduler is None:
        yield active_client()
        return
    import distributed

    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        example = "give one like tcp://127.0.0.1:8786"
        raise InputError(f"scheduler = {scheduler!r} is no address ({error}); {example}") from None
    except OSError:
        remedy = "check the address, and that `dask scheduler` is running there"
        raise RunError(f"cannot reach a Dask scheduler at {scheduler}; {remedy}") from None
    try:
        yield client
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=1)


def active_client() -> Any:
    # Inside a task, waiting for other tasks could deadlock.
    if "distributed" in sys.modules and not this_worker():
        with contextlib.suppress(ValueError):
            return sys.modules["distributed"].default_client()
    return None


def wait_for_workers(client: Any) -> int:
    """How many threads the cluster has, once it has any."""
    deadline = time.monotonic() + WORKERLESS_SECONDS
    for attempt in itertools.count():
        try:
            if threads := sum(client.nthreads().values()):
                break
        except (OSError, AttributeError):  # a client that has lost its scheduler holds None
            raise RunError(f"the scheduler has gone; start it, and {GO_ON}") from None
        if time.monotonic() > deadline:
            raise RunError(f"the cluster has no workers; start some, and {GO_ON}")
        if attempt == 4:
            log.warning("dvsweep: waiting for workers to join the cluster")
        time.sleep(0.25)
    return threads


def check_workers(client: Any, version: str) -> None:
    def version_there() -> str:  # nested, so that it travels by value to a worker without dvsweep
        try:
            return importlib.import_module("dvsweep.engine.version").code_version()
        except ImportError:  # it has no dvsweep, or a release from before that module
            return getattr(sys.modules.get("dvsweep"), "__version__", "none")

    wait_for_workers(client)
    for worker, theirs in client.run(version_there, on_error="ignore").items():
        require_version(version, theirs, worker)


def require_version(ours: str, theirs: str, worker: str) -> None:
    if ours != theirs:
        raise RunError(
            f"worker {worker} has dvsweep version {theirs} and this run has {ours}; "
            "install the same version everywhere"
        )


def this_worker() -> str | None:
    """The address of the worker that is running this task, if it is on a cluster."""
    if "distributed" in sys.modules:  # else it is not, and there is no need to import it
        with contextlib.suppress(ValueError):
            return sys.modules["distributed"].get_worker().address
    return None


def check_this_worker(version: str) -> None:
    """Every task does this, as its worker may have joined late."""
    if worker := this_worker():
        require_version(version, code_version(), worker)


def check_from_task(version: str) -> str:
    """The first task of a lazy result, which cannot know before where it will be computed."""
    if this_worker():
        check_workers(sys.modules["distributed"].get_client(), version)
    return version


def solve_on_worker(task: Work, version: str, keep: Keep | None) -> Piece:
    check_this_worker(version)
    return keep(task.solve()) if keep else task.solve()


def run_on_cluster(client: Any, tasks: Iterable[Work], deliver: Deliver, keep: Keep | None) -> None:
    """Dask itself gives a dead worker's chunks to the others."""
    from distributed import KilledWorker

    pending, version = iter(tasks), code_version()
    running: set[Any] = set()
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        while True:
            room = TASKS_A_THREAD * wait_for_workers(client) - len(running)
            for task in itertools.islice(pending, max(room, 0)):
                running.add(
                    future := client.submit(solve_on_worker, task, version, keep, pure=False)
                )
                future.add_done_callback(finished.put)
            if not running:
                return
            with contextlib.suppress(queue.Empty):  # then look at the cluster again
                future = finished.get(timeout=1)
                while True:
                    deliver(future.result())
                    running.remove(future)
                    future = finished.get_nowait()
    except (KilledWorker, CancelledError) as error:
        raise RunError(f"the cluster failed ({error!r}); {GO_ON}") from None
    finally:
        for future in running:
            future.release()
