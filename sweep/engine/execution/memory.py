"""Checking that a result will fit in the memory that this process may use."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from ...errors import MEMORY_REMEDY, TooLargeError, size_text
from ..jobs.job import Job

SMALL_RESULT = 50e6  # bytes: less than this is not worth the time of a check
CGROUPS = Path("/sys/fs/cgroup")
LIMIT_FILES = {"": "memory.max", "memory": "memory.limit_in_bytes"}  # in cgroups v2 and v1


def cgroup_limits() -> Iterator[int]:
    """Yield the memory limit of this process's cgroup and of each one above it, on Linux."""
    paths = [":/"]
    with contextlib.suppress(OSError):
        paths += Path("/proc/self/cgroup").read_text().splitlines()
    for own in {Path(line.rpartition(":")[2].lstrip("/")) for line in paths}:
        for group in (own, *own.parents):
            for folder, name in LIMIT_FILES.items():
                with contextlib.suppress(OSError, ValueError):  # an unlimited one holds "max"
                    yield int((CGROUPS / folder / group / name).read_text())


def usable_memory() -> int:
    """Return the bytes of memory that are free, within any cgroup's limit and `ulimit -v`."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    free = [psutil.virtual_memory().available, *(limit - used.rss for limit in cgroup_limits())]
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(limit - used.vms)
    return max(min(free), 0)


def check_memory(job: Job) -> None:
    """Raise if the job's result would not fit in memory."""
    if job.result_bytes > SMALL_RESULT and job.result_bytes > (usable := usable_memory()):
        raise TooLargeError(
            f"the result would take {size_text(job.result_bytes)} and {size_text(usable)} of "
            f"memory is free; {MEMORY_REMEDY}"
        )
