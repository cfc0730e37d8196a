"""Locks on cache entries, so that processes that share a cache compile each routine only once."""

import contextlib
import time
from collections.abc import Iterator
from pathlib import Path

from .. import progress

LONGEST_WAIT = 300  # seconds; a process that holds a lock for longer has probably been suspended
POLL_SECONDS = 0.05


@contextlib.contextmanager
def compiling_alone(entry: Path, name: str) -> Iterator[None]:
    """Wait until no other process is compiling this cache entry, and keep others waiting meanwhile.

    The caller should look in the cache again once it is inside. Where files cannot be locked, each
    process compiles for itself.
    """
    import filelock

    lock, deadline = filelock.FileLock(f"{entry}.lock"), time.monotonic() + LONGEST_WAIT
    with progress.compiling(name):
        while time.monotonic() < deadline:
            try:
                lock.acquire(timeout=POLL_SECONDS)
            except filelock.Timeout:
                progress.check_cancelled()
                continue
            except (OSError, NotImplementedError):  # a read-only folder, or no support for locks
                pass
            break
        try:
            yield
        finally:
            lock.release()
