"""A run to disk: under a temporary name until it is whole, and resumable until then."""

import contextlib
import logging
import shutil
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import filelock
import xarray as xr

from ..engine.cluster import code_version
from ..engine.compute import Resources, Tally
from ..engine.job import Job
from ..engine.reduction import as_record
from ..engine.task import Piece
from ..errors import InputError, RunError, size_text
from ..inputs.formats import SUFFIXES
from .journal import Entry, Paths, append, read_journal, sync

log = logging.getLogger("dvsweep")

COMMIT_SECONDS = 0.5
FORCE = "choose another output, or replace it with --force (force=True)"


def output_paths(output: Any) -> Paths:
    path = Path(output).expanduser().absolute()
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"the output {str(output)!r} has no known format; end it in .nc or .zarr")
    if path.is_dir() and not any((path / name).exists() for name in (".zgroup", "zarr.json")):
        raise InputError(f"{path} is a folder and no result; choose another output")
    return Paths(path.resolve())


def write_result(
    job: Job, paths: Paths, digest: str, resources: Resources, compress: bool, force: bool
) -> None:
    """Leave the finished result at `paths.result`. `digest` identifies the study."""
    job = replace(job, attrs=job.attrs | {"dvsweep_digest": digest, "dvsweep_code": code_version()})
    with exclusive(paths):
        if not force and is_reusable(paths, digest):
            return
        header = {"study": digest, "code": code_version(), "grid": list(job.chunks.grid)}
        header |= {"chunks": list(job.chunks.shape)}
        done = finished_chunks(paths, header, force)
        check_disk(job, paths, done)
        try:
            Run(job, paths, header, done, compress).complete(resources)
        except (OSError, RuntimeError) as error:
            if isinstance(error, RunError) or not is_disk_error(error):
                raise
            remedy = "if the disk is full, free some space and run the same command to go on"
            raise RunError(f"cannot write {paths.partial} ({error}); {remedy}") from None


def is_disk_error(error: Exception) -> bool:
    return isinstance(error, OSError) or str(error).startswith("NetCDF")


@contextlib.contextmanager
def exclusive(paths: Paths) -> Iterator[None]:
    """Hold a lock that the system releases if this process dies."""
    path = paths.beside(".lock")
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


def is_reusable(paths: Paths, digest: str) -> bool:
    """Whether the result is there already. Anything else in its place is an error."""
    if not paths.result.exists():
        return False
    try:
        with xr.open_dataset(paths.result, decode_cf=False) as existing:
            attrs = existing.attrs
    except (OSError, ValueError):
        attrs = {}
    if attrs.get("dvsweep_digest") != digest:
        holds = "the result of another study" if "study" in attrs else "no result of dvsweep's"
        raise InputError(f"{paths.result} exists and holds {holds}; {FORCE}")
    same_code = attrs.get("dvsweep_code") == code_version()
    note = "" if same_code else ", which another version of dvsweep made; --force computes it again"
    log.log(logging.INFO if same_code else logging.WARNING, "reusing %s%s", paths.result.name, note)
    return True


def finished_chunks(paths: Paths, header: Entry, force: bool) -> dict[int, Entry]:
    """The chunks that an earlier attempt at this very run has left; anything else is cleared."""
    earlier, done = read_journal(paths.journal)
    if earlier and done and paths.partial.exists():
        if earlier == header:
            log.info("resuming %s", paths.result.name)
            return done
        if not force:
            same_study = earlier["study"] == header["study"]
            whose = "with other kernels or chunks" if same_study else "of another study"
            raise InputError(f"{paths.partial} is an unfinished run {whose}; {FORCE}")
    paths.journal.unlink(missing_ok=True)
    remove(paths.partial)
    return {}


def remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def check_disk(job: Job, paths: Paths, done: dict[int, Entry]) -> None:
    needed: float = job.result_bytes + sum(coord.nbytes for coord in job.coords.values())
    if done:  # netCDF has its space already
        needed = needed * (1 - len(done) / len(job.chunks)) if paths.is_zarr else 0
    if needed > (free := shutil.disk_usage(paths.result.parent).free):
        raise InputError(
            f"the result needs {size_text(needed)} and {paths.result.parent} has "
            f"{size_text(free)} free; use another disk, fewer cells or outputs, "
            'dtype = "float32", or minimize and over'
        )


class Run:
    """Writes chunks as they come, and lists them in the journal once they are safe."""

    def __init__(
        self, job: Job, paths: Paths, header: Entry, done: dict[int, Entry], compress: bool
    ) -> None:
        self.job, self.paths, self.done = job, paths, done
        self.unlisted: list[Entry] = []
        self.next_commit = 0.0
        self.store: Any = store_class(paths)(paths.partial, job, compress, resume=bool(done))
        if not done:
            append(paths.journal, [header])

    def complete(self, resources: Resources) -> None:
        try:
            self.solve_the_rest(resources)
            if self.job.parts > 1:
                self.write_merged()
            finished = self.store.finish()
        finally:
            self.store.close()
        self.publish(finished)
        tally = Tally()
        for index, entry in self.done.items():
            tally.add(index, entry["counts"], entry["reason"])
        tally.warn(self.job.fields.remarks)

    def solve_the_rest(self, resources: Resources) -> None:
        resources.progress(sum(sum(entry["counts"]) for entry in self.done.values()))
        keep = self.store.keep if self.job.parts == 1 else None
        if keep and resources.client:
            self.store.check_shared(resources.client)
        rest = (index for index in range(len(self.job.chunks)) if index not in self.done)
        try:
            resources.run(self.job, rest, self.deliver, keep)
        except BaseException:
            with contextlib.suppress(OSError, RuntimeError):
                self.commit()
            raise
        self.commit()

    def deliver(self, piece: Piece) -> None:
        entry = {"chunk": piece.index, "counts": piece.counts, "reason": piece.reason}
        if self.job.parts > 1:
            entry["best"] = as_record(piece.arrays)
        elif piece.arrays:
            self.store.write(piece.region, piece.arrays)
        self.unlisted.append(entry)
        if time.monotonic() > self.next_commit:
            self.commit()

    def commit(self) -> None:
        entries, self.unlisted = self.unlisted, []
        self.store.sync()
        append(self.paths.journal, entries)
        self.done |= {entry["chunk"]: entry for entry in entries}
        self.next_commit = time.monotonic() + COMMIT_SECONDS

    def write_merged(self) -> None:
        whole = tuple(slice(0, size) for size in self.job.kept.values())
        bests = {index: entry["best"] for index, entry in self.done.items()}
        self.store.write(whole, self.job.merged(bests))
        self.store.sync()

    def publish(self, finished: Path) -> None:
        paths, replaced = self.paths, self.paths.beside(".replaced")
        sync(finished)
        remove(replaced)
        if paths.result.is_dir():  # a folder cannot be renamed over
            paths.result.rename(replaced)
        finished.replace(paths.result)
        sync(paths.result.parent)
        for leftover in (paths.journal, paths.partial, replaced):
            remove(leftover)


def store_class(paths: Paths) -> Any:
    if paths.is_zarr:
        from .zarr_store import ZarrStore

        return ZarrStore
    from .netcdf import NetcdfStore

    return NetcdfStore
