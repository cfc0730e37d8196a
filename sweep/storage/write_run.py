"""Writing a run to disk, under a temporary name until it is complete, so that it can be resumed."""

import contextlib
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..engine.execution.compute import Resources
from ..engine.execution.status_counts import StatusCounts
from ..engine.jobs.job import Job
from ..engine.jobs.merge_chunks import merge_records
from ..engine.jobs.task import ChunkResult
from ..engine.optimize.reduction import as_record
from ..engine.version import code_version
from ..errors import InputError, RunError, size_text
from .atomic_files import RESUME_HINT, diagnosis, free_space, remove, sync
from .existing_output import chunks_lacking, finished_chunks, lock_output
from .journal import Entry, OutputPaths, append

COMMIT_SECONDS = 0.5
# the fields of a ChunkResult that the journal keeps
LISTED = ("counts", "reason", "outside", "reused", "cautions")


def write_result(
    job: Job, paths: OutputPaths, digest: str, resources: Resources, compress: bool, force: bool
) -> None:
    """Compute whatever is still missing of a result at `paths.result`.

    `digest` identifies the study.
    """
    for dim in (dim for dim in job.result_sizes if "/" in dim):
        raise InputError(f"a file cannot hold the dimension {dim}; rename it without the slash")
    job = replace(job, attrs=job.attrs | {"dvsweep_digest": digest})
    with lock_output(paths, force):
        try:
            lacking = None if force else chunks_lacking(job, paths, digest)
            if lacking is not None:
                return repair_store(job, paths, lacking, resources) if lacking else None
            header = {"study": digest, "code": code_version(), "grid": list(job.chunks.grid)}
            header |= {"chunks": list(job.chunks.shape)}
            done = finished_chunks(job, paths, header, force)
            check_disk(job, paths, done)
            RunWriter(job, paths, header, done, compress).complete(resources)
        except (OSError, RuntimeError) as error:
            is_from_disk = isinstance(error, OSError) or str(error).startswith("NetCDF")
            if isinstance(error, RunError) or not is_from_disk:
                raise
            cause = diagnosis(paths.partial, error)
            raise RunError(f"cannot write {paths.result}: {cause}, {RESUME_HINT}") from None


def repair_store(job: Job, paths: OutputPaths, lacking: list[int], resources: Resources) -> None:
    """Compute the chunks that a finished Zarr store has lost. This needs no journal."""
    with contextlib.closing(store_class(paths)(paths.result, job, False, resume=True)) as store:
        if resources.client:
            store.check_shared(resources.client)
        resources.run(job, lacking, lambda chunk: None, store.keep)
        store.sync()


def check_disk(job: Job, paths: OutputPaths, done: dict[int, Entry]) -> None:
    """Raise if the disk has too little room for the rest of the result."""
    needed: float = job.result_bytes + sum(coord.nbytes for coord in job.coords.values())
    if done:  # netCDF has its space already
        needed = needed * (1 - len(done) / len(job.chunks)) if paths.is_zarr else 0
    if needed > (free := free_space(paths.result)):
        raise InputError(
            f"the result needs {size_text(needed)} and {paths.result.parent} has "
            f"{size_text(free)} free; use another disk, fewer cells or outputs, "
            'dtype = "float32", or minimize and over'
        )


class RunWriter:
    """Writes chunks as they are solved, and lists them in the journal once they are on disk."""

    def __init__(
        self, job: Job, paths: OutputPaths, header: Entry, done: dict[int, Entry], compress: bool
    ) -> None:
        self.job, self.paths, self.done = job, paths, done
        self.unlisted: list[Entry] = []
        self.next_commit = 0.0
        self.digest = header["study"]
        if not done:  # first, since it is what marks the partial result as ours
            append(paths.journal, [header])
        self.store: Any = store_class(paths)(paths.partial, job, compress, resume=bool(done))

    def complete(self, resources: Resources) -> None:
        """Solve the remaining chunks, finish the file, and give it its final name."""
        try:
            self.solve_the_rest(resources)
            counts = StatusCounts()
            for entry in self.done.values():
                counts.add(ChunkResult(entry["chunk"], (), {}, *(entry[key] for key in LISTED)))
            if self.job.chunks_per_slice > 1:
                counts.outside = self.write_merged(resources)
            packed = self.paths.scratch("packed", self.digest)
            finished = self.store.finish(packed, self.job.bounds_attribute(counts.outside))
        finally:
            self.store.close()
        if self.job.reused_result:  # it may be the file that is now replaced
            self.job.reused_result.data.close()
        self.publish(finished)
        counts.report(self.job)

    def solve_the_rest(self, resources: Resources) -> None:
        """Solve and write the chunks that the journal does not list."""
        resources.progress(sum(sum(entry["counts"]) for entry in self.done.values()))
        keep = self.store.keep if self.job.chunks_per_slice == 1 else None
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

    def deliver(self, chunk: ChunkResult) -> None:
        """Write one solved chunk, and update the journal if enough time has passed."""
        entry = {"chunk": chunk.index} | {key: getattr(chunk, key) for key in LISTED}
        if self.job.chunks_per_slice > 1:
            entry["best"] = as_record(chunk.arrays)
        elif chunk.arrays:
            self.store.write(chunk.region, chunk.arrays)
        self.unlisted.append(entry)
        if time.monotonic() > self.next_commit:
            self.commit()

    def commit(self) -> None:
        """Force the written chunks onto the disk, and then list them in the journal."""
        entries, self.unlisted = self.unlisted, []
        self.store.sync()
        append(self.paths.journal, entries)
        self.done |= {entry["chunk"]: entry for entry in entries}
        self.next_commit = time.monotonic() + COMMIT_SECONDS

    def write_merged(self, resources: Resources) -> int:
        """Merge and write the best cells of a reduction.

        Return the number that are outside the bounds.
        """
        whole = tuple(slice(0, size) for size in self.job.result_sizes.values())
        bests = {index: entry["best"] for index, entry in self.done.items()}
        arrays, outside = merge_records(self.job, bests, resources.run_all)
        self.store.write(whole, arrays)
        self.store.sync()
        return outside

    def publish(self, finished: Path) -> None:
        """Rename the finished file to the output, replacing any older result,
        and remove the journal.
        """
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


def store_class(paths: OutputPaths) -> Any:
    """Return the class that writes this output's format, importing only that library."""
    if paths.is_zarr:
        from .zarr import ZarrStore

        return ZarrStore
    from .netcdf import NetcdfStore

    return NetcdfStore
