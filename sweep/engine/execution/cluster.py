"""Running chunks on a dask.distributed cluster, a limited number at a time."""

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
from ..jobs.task import ChunkResult, Work
from ..version import code_version
from .threads import Deliver

log = logging.getLogger("dvsweep")

CONNECT_SECONDS = 5
WORKERLESS_SECONDS = 60
TASKS_A_THREAD = 2  # one running and one ready; more would queue behind a slow worker
RESUME_HINT = "run the same command again to resume"

StoreOnWorker = Callable[
    [ChunkResult], ChunkResult
]  # runs on the worker, and may store the arrays there


@contextlib.contextmanager
def connect(scheduler: Any) -> Iterator[Any]:
    """Yield the Client for an address, a cluster or a Client.

    If `scheduler` is None, yield the active Client, or None if there is none.
    """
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
        raise InputError(
            f"scheduler = {scheduler!r} is not an address ({error}); {example}"
        ) from None
    except OSError:
        remedy = "check the address, and that `dask scheduler` is running there"
        raise RunError(f"cannot reach a Dask scheduler at {scheduler}; {remedy}") from None
    try:
        yield client
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=1)


def active_client() -> Any:
    """Return the default Client if there is one, unless this code is itself a task on a worker."""
    # Inside a task, waiting for other tasks could deadlock.
    if "distributed" in sys.modules and not this_worker():
        with contextlib.suppress(ValueError):
            return sys.modules["distributed"].default_client()
    return None


def wait_for_workers(client: Any) -> int:
    """Wait until the cluster has a worker, and return its number of threads."""
    deadline = time.monotonic() + WORKERLESS_SECONDS
    for attempt in itertools.count():
        try:
            if threads := sum(client.nthreads().values()):
                break
        except (OSError, AttributeError):  # a client that has lost its scheduler holds None
            raise RunError(f"the scheduler has gone; start it, and {RESUME_HINT}") from None
        if time.monotonic() > deadline:
            raise RunError(f"the cluster has no workers; start some, and {RESUME_HINT}")
        if attempt == 4:
            log.warning("dvsweep: waiting for workers to join the cluster")
        time.sleep(0.25)
    return threads


def check_workers(client: Any, version: str) -> None:
    """Raise unless every worker has this version of dvsweep."""

    def version_there() -> str:  # nested, so that it travels by value to a worker without dvsweep
        try:
            return importlib.import_module("dvsweep.engine.version").code_version()
        except ImportError:  # it has no dvsweep, or a release from before that module
            return getattr(sys.modules.get("dvsweep"), "__version__", "none")

    wait_for_workers(client)
    for worker, theirs in client.run(version_there, on_error="ignore").items():
        require_version(version, theirs, worker)


def require_version(ours: str, theirs: str, worker: str) -> None:
    """Raise if a worker's version of dvsweep differs from ours."""
    if ours != theirs:
        raise RunError(
            f"worker {worker} has dvsweep version {theirs} and this run has {ours}; "
            "install the same version everywhere"
        )


def this_worker() -> str | None:
    """Return the address of the worker that is running this code, or None outside a cluster."""
    if "distributed" in sys.modules:  # else it is not, and there is no need to import it
        with contextlib.suppress(ValueError):
            return sys.modules["distributed"].get_worker().address
    return None


def check_this_worker(version: str) -> None:
    """Raise if this worker has another version. Every task checks, as workers can join late."""
    if worker := this_worker():
        require_version(version, code_version(), worker)


def check_from_task(version: str) -> str:
    """Check the versions of all workers from inside a task, and return `version`.

    This is the first task of a lazy result, which cannot know in advance where it will be computed.
    """
    if this_worker():
        check_workers(sys.modules["distributed"].get_client(), version)
    return version


def solve_on_worker(task: Work, version: str, keep: StoreOnWorker | None) -> ChunkResult:
    """Solve a task on a worker and, with `keep`, store its arrays there."""
    check_this_worker(version)
    return keep(task.solve()) if keep else task.solve()


def run_on_cluster(
    client: Any, tasks: Iterable[Work], deliver: Deliver, keep: StoreOnWorker | None
) -> None:
    """Run tasks on a cluster and pass each result to `deliver`.

    Dask retries a dead worker's tasks.
    """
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
        raise RunError(f"the cluster failed ({error!r}); {RESUME_HINT}") from None
    finally:
        for future in running:
            future.release()
