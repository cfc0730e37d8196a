"""A second process that compiles, into the shared cache, what this one is going to need.

Numba compiles on one core, so this shortens a first run. Nothing depends on the other process. If
it fails, or has not reached a routine, this process compiles that routine itself.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from .cache.files import cache_folder, is_writable

CompileTask = Callable[[], object]  # it must be picklable, and leave its work in the cache

PROGRAM = f"""\
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
import {__name__} as background
background.serve()
"""

requested: set[bytes] = set()


def usable_cores() -> int:
    """Return the number of cores on which this process may run."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def can_start() -> bool:
    """Return whether a second process can be started, and would be of any use."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")  # not if embedded
    return is_python and usable_cores() > 1 and is_writable(cache_folder())


def compile_in_background(tasks: Sequence[CompileTask]) -> None:
    """Start a process that runs these tasks in order, unless that has been done before."""
    if not tasks or (request := pickle.dumps(tasks)) in requested or not can_start():
        return
    requested.add(request)
    threading.Thread(target=run_process, args=(request,), daemon=True).start()


def run_process(request: bytes) -> None:
    """Send a request to a new process, and hold its input open until it ends."""
    command, nowhere = [sys.executable, "-P", "-c", PROGRAM], subprocess.DEVNULL
    with (
        contextlib.suppress(OSError),
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere) as process,
    ):
        assert process.stdin
        process.stdin.write(pickle.dumps(list(map(str, sys.path))) + request)
        process.stdin.flush()
        process.wait()


def serve() -> None:
    """Run the tasks on standard input, in the second process."""

    def exit_with_parent() -> None:
        sys.stdin.buffer.read()  # returns when the parent has gone, however it ended
        os._exit(0)

    gc.disable()
    tasks = pickle.load(sys.stdin.buffer)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    try:
        for task in tasks:
            task()
    finally:
        os._exit(0)
