"""Writing a Zarr result.

Its chunks are the run's own, so each is written by the worker that solved it.

The store is in Zarr format 2, whose strings and consolidated metadata every reader accepts.
"""

import dataclasses
import math
import os
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numcodecs
import zarr

from ..engine.chunks import Region
from ..engine.jobs.job import Job
from ..engine.jobs.task import ChunkResult
from ..engine.optimize.objective import Arrays
from ..errors import RunError
from ..formats.zarr_integrity import EVERY_CHUNK
from .atomic_files import sync
from .cf_metadata import skeleton, variable_attrs


def create(path: Path, job: Job, compress: bool) -> None:
    """Create a store with the job's coordinates and empty variables."""
    options: dict[str, Any] = {"zarr_format": 2, "consolidated": False, "write_empty_chunks": True}
    skeleton(job, is_netcdf=False).to_zarr(path, mode="w", **options)
    group = zarr.open_group(path, mode="r+", zarr_format=2)
    coordinates = group.attrs.pop("coordinates", None)
    shape = tuple(job.result_sizes.values())
    for name, (dtype, _) in job.variables.items():
        attrs = variable_attrs(job, name)
        plain = {key: v.tolist() if hasattr(v, "tolist") else v for key, v in attrs.items()}
        plain |= {"coordinates": coordinates} if coordinates else {}
        group.create_array(
            name,
            shape=shape,
            chunks=shape if job.chunks_per_slice > 1 else job.chunks.shape[: len(shape)],
            dtype=dtype,
            # A missing chunk reads as its fill. With one, xarray would read `status` as floats.
            fill_value=None if name == "status" else math.nan,
            compressors=numcodecs.Blosc("zstd", 1) if compress else None,
            attributes={**plain, "_ARRAY_DIMENSIONS": list(job.result_sizes)},
        )
        (path / name / EVERY_CHUNK).touch()
    zarr.consolidate_metadata(path, zarr_format=2)
    for part in (*path.rglob("*"), path):
        sync(part)


@dataclass(frozen=True)
class ChunkWriter:
    """Writes chunks to a store from a worker.

    The `token` file proves that the worker sees this run's store, and not another of the same name.
    """

    token: Path

    def write(self, region: Region, arrays: Arrays) -> None:
        if not self.token.exists():
            raise RunError(f"a worker cannot see {self.token.parent}; {SHARE_IT}")
        for name, values in arrays.items():
            folder = self.token.parent / name
            array = zarr.open_array(folder, mode="r+", zarr_format=2)
            array = array.with_config({"write_empty_chunks": True})
            array[region or ...] = values
            position = [part.start // size for part, size in zip(region, array.chunks, strict=True)]
            sync(folder / (".".join(map(str, position)) or "0"))

    def __call__(self, chunk: ChunkResult) -> ChunkResult:
        self.write(chunk.region, chunk.arrays)
        return dataclasses.replace(chunk, arrays={})


SHARE_IT = "write Zarr to a file system that all workers share, or write netCDF"


class ZarrStore:
    """A Zarr result that is open for writing."""

    def __init__(self, path: Path, job: Job, compress: bool, resume: bool) -> None:
        self.path, self.names = path, list(job.variables)
        if not resume:
            create(path, job, compress)
        self.close()
        self.keep = ChunkWriter(path / f".run-{uuid.uuid4().hex}")
        self.keep.token.touch()
        self.write = self.keep.write

    def check_shared(self, client: Any) -> None:
        """Raise unless every worker can see the store,
        since otherwise it would write to its own disk.
        """
        token = str(self.keep.token)
        # A worker that dies now is left out, as it would be if it died later.
        answers = client.run(lambda: os.path.exists(token), on_error="ignore")  # noqa: PTH110
        for worker, sees_it in answers.items():
            if not sees_it:
                raise RunError(f"worker {worker} cannot see {self.path}; {SHARE_IT}")

    def sync(self) -> None:
        for name in self.names:
            sync(self.path / name)

    def close(self) -> None:
        for token in self.path.glob(".run-*"):
            token.unlink()

    def finish(self, _: Path, attrs: dict[str, Any]) -> Path:
        """Add these attributes, remove leftover files, and return the store's path."""
        self.close()
        if attrs:
            zarr.open_group(self.path, mode="r+", zarr_format=2).attrs.update(attrs)
            zarr.consolidate_metadata(self.path, zarr_format=2)
            for name in (".zattrs", ".zmetadata"):
                sync(self.path / name)
        for temporary in self.path.glob("*/*.partial"):  # left by a killed writer
            temporary.unlink()
        return self.path
