"""Checking what is at an output before a run: a result, an unfinished run, or other files."""

import contextlib
import json
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filelock
import numpy as np

from ..engine.jobs.job import Job
from ..engine.version import code_version
from ..errors import InputError
from ..formats.open_stored import open_undecoded
from ..formats.paths import local_path
from ..formats.result_format import CODE, SUFFIXES
from ..formats.zarr_integrity import ChunkMask, lost_parts, whole_chunks_of_all
from .atomic_files import remove
from .journal import Entry, OutputPaths, read_journal

log = logging.getLogger("dvsweep")

ZARR_MARKS = (".zgroup", ".zattrs", ".zmetadata", "zarr.json")
FORCE = "choose another output, or replace it with --force (force=True)"


def output_paths(output: Any) -> OutputPaths:
    """Check the name of an output, and return the paths that a run uses for it."""
    path = local_path(output).absolute()
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"the output {str(output)!r} has no known format; end it in .nc or .zarr")
    if path.is_dir() and not any((path / name).exists() for name in ZARR_MARKS):
        raise InputError(f"{path} is a folder and not a result; choose another output")
    return OutputPaths(path.resolve())


def foreign_file_error(path: Path) -> InputError:
    """Return the error for a file that dvsweep did not write, at a name that the run needs."""
    return InputError(
        f"{path} is not dvsweep's file, but this run needs that name; move it, {FORCE}"
    )


def holds_anything(path: Path) -> bool:
    """Return whether a path is a folder, a link or a file that is not empty."""
    return path.is_dir() or path.is_symlink() or (path.exists() and path.stat().st_size > 0)


@contextlib.contextmanager
def lock_output(paths: OutputPaths, force: bool) -> Iterator[None]:
    """Hold a lock on an output, which the system releases if this process dies."""
    path = paths.beside(".lock")
    if holds_anything(path):  # ours is always empty
        if not force:
            raise foreign_file_error(path)
        remove(path)
    lock = filelock.FileLock(path, blocking=False)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        remedy = "wait for it, stop it, or choose another output"
        raise InputError(f"another run is writing {paths.result}; {remedy}") from None
    except OSError as error:
        raise InputError(
            f"cannot write in {path.parent} ({error}); choose another output"
        ) from None
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # Windows removes it on release instead
            path.unlink()
        lock.release()


def chunks_lacking(job: Job, paths: OutputPaths, digest: str) -> list[int] | None:
    """Return the chunks that an existing result of this study lacks,
    or None if it must be made anew.

    Raises if anything else is at the output.
    """
    if not paths.result.exists():
        return None
    attrs = attrs_of(paths.result)
    if attrs.get("dvsweep_digest") != digest:
        refuse_unless_extended(job, paths, "study" in attrs)
        return None
    same_code, name = attrs.get(CODE) == code_version(), paths.result.name
    present = chunks_present(job, paths.result) if paths.is_zarr else (np.ones(1, bool), ())
    if present and present[0].all():
        note = (
            ""
            if same_code
            else ", which another version of dvsweep made; --force computes it again"
        )
        log.log(logging.INFO if same_code else logging.WARNING, "reusing %s%s", name, note)
        return []
    if (
        present
        and same_code
        and job.chunks_per_slice == 1
        and present[1] == job.chunks.shape[: len(job.result_sizes)]
    ):
        log.warning("%s lacks %d chunk(s); computing them again", name, (~present[0]).sum())
        return np.flatnonzero(~present[0]).tolist()
    log.warning("%s is damaged; computing it again", name)
    return None


def refuse_unless_extended(job: Job, paths: OutputPaths, is_result: bool) -> None:
    """Raise unless the existing result is the one being reused, and the new one keeps all of it."""
    name = paths.result.name
    if not is_result:
        raise InputError(f"{paths.result} exists and holds no result of dvsweep's; {FORCE}")
    if not (job.reused_result and job.reused_result.path == paths.result):
        extend = f"to keep its cells and compute the rest, use --reuse {name} (reuse={name!r})"
        raise InputError(
            f"{paths.result} exists and holds the result of another study; {FORCE}; or, {extend}"
        )
    if not job.reused_result.is_kept_whole:
        raise InputError(
            f"{paths.result} has cells, outputs or labels that this study would drop; {FORCE}"
        )


def attrs_of(path: Path) -> dict[str, Any]:
    """Return a stored result's attributes, or none if it cannot be read.

    A Zarr store's are read directly, since the rest of it may be damaged.
    """
    with contextlib.suppress(OSError, ValueError):
        return dict(json.loads((path / ".zattrs").read_bytes()))
    with contextlib.suppress(InputError), open_undecoded(path) as existing:
        return existing.attrs
    return {}


def chunks_present(job: Job, store: Path) -> ChunkMask | None:
    """Return which chunks of a Zarr store are complete, or None if it has lost more than chunks."""
    with contextlib.suppress(InputError), open_undecoded(store) as stored:
        return (
            None if lost_parts(store, stored) else whole_chunks_of_all(store, list(job.variables))
        )
    return None


def finished_chunks(job: Job, paths: OutputPaths, header: Entry, force: bool) -> dict[int, Entry]:
    """Return the journal's entries for the chunks that an earlier attempt at this run finished.

    If there is nothing to resume, the unfinished files are removed.
    """
    earlier, done = read_journal(paths.journal)
    if not force:
        if earlier is None and holds_anything(paths.journal):
            raise foreign_file_error(paths.journal)
        is_ours = earlier is not None and (done or looks_begun(paths))
        is_ours = is_ours and paths.partial.is_dir() == paths.is_zarr
        if not is_ours and holds_anything(paths.partial):
            raise foreign_file_error(paths.partial)
    if earlier and done and paths.partial.exists():
        if earlier == header and (kept := still_there(job, paths, done)):
            log.info("resuming %s", paths.result.name)
            return kept
        if earlier == header:
            log.warning("%s is damaged; starting again", paths.partial.name)
        elif not force:
            same_study = earlier["study"] == header["study"]
            whose = "with other kernels or chunks" if same_study else "of another study"
            raise InputError(f"{paths.partial} is an unfinished run {whose}; {FORCE}")
    remove(paths.partial)  # first, so that it is never left without the journal that owns it
    remove(paths.journal)
    return {}


def looks_begun(paths: OutputPaths) -> bool:
    """Return whether a partial file looks like the start of a run, so that it is safe to delete."""
    if paths.partial.is_dir():
        names = {path.name for path in paths.partial.iterdir()}
        return all(name.startswith(".z") for name in names) or not names.isdisjoint(ZARR_MARKS)
    with contextlib.suppress(OSError), paths.partial.open("rb") as file:
        return file.read(4) in (b"\x89HDF", bytes(4))
    return False


def still_there(job: Job, paths: OutputPaths, done: dict[int, Entry]) -> dict[int, Entry]:
    """Return the journal's entries whose chunks are really on disk, as after a partial copy."""
    if not paths.is_zarr:  # HDF5 refuses a file that is shorter than it should be
        with contextlib.suppress(InputError), open_undecoded(paths.partial, is_live=True) as stored:
            return done if stored.attrs.get("dvsweep_digest") == job.attrs["dvsweep_digest"] else {}
        return {}
    if (present := chunks_present(job, paths.partial)) is None:
        return {}
    return {
        index: entry
        for index, entry in done.items()
        if job.chunks_per_slice > 1 or present[0].flat[index]
    }
