"""Writing files safely to disk, and explaining why a write failed."""

import contextlib
import errno
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path

from ..errors import RunError
from ..formats.paths import netcdf_hint

NEARLY_FULL = 1_000_000  # bytes
RESUME_HINT = "and run the same command to resume"


def flush(descriptor: int) -> None:
    """Force an open file's data onto the disk."""
    if sys.platform == "darwin":  # where fsync stops at the drive's own cache
        import fcntl

        with contextlib.suppress(OSError):  # not every file system can
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync(path: Path) -> None:
    """Force a file, or a folder's list of names, onto the disk. On Windows, folders are skipped."""
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        flush(descriptor)
    finally:
        os.close(descriptor)


def start_writing_back(path: Path) -> None:
    """Ask Linux to start writing a file's new data now, so that the next sync has little to do."""
    if hasattr(os, "posix_fadvise"):
        with contextlib.suppress(OSError), path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def remove(path: Path) -> None:
    """Delete a file or a folder, if it exists."""
    is_folder = path.is_dir() and not path.is_symlink()
    shutil.rmtree(path) if is_folder else path.unlink(missing_ok=True)


@contextlib.contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, and rename it to `path` only if the block succeeds."""
    path = path.resolve()
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        sync(temporary)
        if path.is_file():  # it may have been kept private
            shutil.copymode(path, temporary)
        temporary.replace(path)
    except OSError as error:
        raise RunError(f"cannot write {path}: {diagnosis(path, error)}, and try again") from None
    finally:
        with contextlib.suppress(OSError):
            remove(temporary)


def diagnosis(path: Path, error: Exception) -> str:
    """Return the cause of a failed write and its remedy.

    HDF5 gives the same error for every cause, so the disk itself is examined.
    """
    number = getattr(error, "errno", None)
    is_library = "NetCDF" in str(error)
    if number == errno.ENOSPC or (is_library and free_space(path) < NEARLY_FULL):
        return "the disk is full; free some space"
    if number in (errno.EFBIG, errno.EDQUOT) or (is_library and size_is_limited()):
        return "a quota or a limit on file size stops it; raise that or free some space"
    if is_library or isinstance(error, PermissionError):
        remedy = "close whatever has it open, here or in another program, check its permissions"
        return f"{error}{netcdf_hint(path) * is_library}; {remedy}"
    return f"{error}; check the disk and the folder"


def size_is_limited() -> bool:
    """Return whether this process has a limit on the size of files."""
    if os.name == "nt":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY


def free_space(path: Path) -> int:
    """Return the free bytes on the disk that would hold this path."""
    return shutil.disk_usage(path.parent).free
