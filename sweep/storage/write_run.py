"""A run to disk: under a temporary name until it is whole, and resumable until then."""

import contextlib
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..engine.execution.compute import Resources
from ..engine.execution.status_counts import Tally
from ..engine.jobs.job import Job
from ..engine.jobs.merge_chunks import merged
from ..engine.jobs.task import Piece
from ..engine.optimize.reduction import as_record
from ..engine.version import code_version
from ..errors import InputError, RunError, size_text
from .atomic_files import GO_ON, diagnosis, free_space, remove, sync
from .existing_output import chunks_lacking, exclusive, finished_chunks
from .journal import Entry, Paths, append

COMMIT_SECONDS = 0.5
LISTED = ("counts", "reason", "outside", "reused")  # of each piece, in the journal


def write_result(
    job: Job, paths: Paths, digest: str, resources: Resources, compress: bool, force: bool
) -> None:
    """Leave the finished result at `paths.result`. `digest` identifies the study."""
    for dim in (dim for dim in job.kept if "/" in dim):
        raise InputError(f"a file cannot hold the dimension {dim}; rename it without the slash")
    job = replace(job, attrs=job.attrs | {"dvsweep_digest": digest})
    with exclusive(paths, force):
        try:
            lacking = None if force else chunks_lacking(job, paths, digest)
            if lacking is not None:
                return mend(job, paths, lacking, resources) if lacking else None
            header = {"study": digest, "code": code_version(), "grid": list(job.chunks.grid)}
            header |= {"chunks": list(job.chunks.shape)}
            done = finished_chunks(job, paths, header, force)
            check_disk(job, paths, done)
            Run(job, paths, header, done, compress).complete(resources)
        except (OSError, RuntimeError) as error:
            is_from_disk = isinstance(error, OSError) or str(error).startswith("NetCDF")
            if isinstance(error, RunError) or not is_from_disk:
                raise
            cause = diagnosis(paths.partial, error)
            raise RunError(f"cannot write {paths.result}: {cause}, {GO_ON}") from None


def mend(job: Job, paths: Paths, lacking: list[int], resources: Resources) -> None:
    """Put a finished store's lost chunks back. It needs no journal: what is missing shows."""
    with contextlib.closing(store_class(paths)(paths.result, job, False, resume=True)) as store:
        if resources.client:
            store.check_shared(resources.client)
        resources.run(job, lacking, lambda piece: None, store.keep)
        store.sync()


def check_disk(job: Job, paths: Paths, done: dict[int, Entry]) -> None:
    needed: float = job.result_bytes + sum(coord.nbytes for coord in job.coords.values())
    if done:  # netCDF has its space already
        needed = needed * (1 - len(done) / len(job.chunks)) if paths.is_zarr else 0
    if needed > (free := free_space(paths.result)):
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
        self.digest = header["study"]
        if not done:  # first, since it is what marks the partial result as ours
            append(paths.journal, [header])
        self.store: Any = store_class(paths)(paths.partial, job, compress, resume=bool(done))

    def complete(self, resources: Resources) -> None:
        try:
            self.solve_the_rest(resources)
            tally = Tally()
            for entry in self.done.values():
                tally.add(Piece(entry["chunk"], (), {}, *(entry[key] for key in LISTED)))
            if self.job.parts > 1:
                tally.outside = self.write_merged(resources)
            packed = self.paths.scratch("packed", self.digest)
            finished = self.store.finish(packed, self.job.counted(tally.outside))
        finally:
            self.store.close()
        if self.job.earlier:  # it may be the file that is now replaced
            self.job.earlier.data.close()
        self.publish(finished)
        tally.report(self.job)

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
        entry = {"chunk": piece.index} | {key: getattr(piece, key) for key in LISTED}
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

    def write_merged(self, resources: Resources) -> int:
        """Gives the number of cells outside the bounds."""
        whole = tuple(slice(0, size) for size in self.job.kept.values())
        bests = {index: entry["best"] for index, entry in self.done.items()}
        arrays, outside = merged(self.job, bests, resources.run_all)
        self.store.write(whole, arrays)
        self.store.sync()
        return outside

    def publish(self, finished: Path) -> None:
        paths, replaced = self.paths, self.paths.scratch("replaced", self.digest)
        sync(finished)
        remove(replaced)
        if paths.result.is_dir():  # a folder cannot be renamed over
            paths.result.rename(replaced)
        try:
            finished.replace(paths.result)  # Windows refuses while either is open
        except OSError:
            if replaced.exists():
                replaced.rename(paths.result)
            raise
        sync(paths.result.parent)
        for leftover in (paths.partial, replaced, paths.journal):
            remove(leftover)


def store_class(paths: Paths) -> Any:
    if paths.is_zarr:
        from .zarr import ZarrStore

        return ZarrStore
    from .netcdf import NetcdfStore

    return NetcdfStore
