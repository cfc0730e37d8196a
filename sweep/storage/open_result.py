"""Opening a stored result, finished or not. Nothing in a result is ever run."""

import os
from pathlib import Path

import numpy as np
import xarray as xr

from ..engine.chunks import chunk_counts
from ..errors import InputError
from ..formats.open_stored import open_stored, open_undecoded
from ..formats.paths import local_path
from ..formats.result_format import FORMATS, OUTSIDE_BOUNDS, recorded_study
from ..formats.zarr_integrity import ChunkMask
from .journal import Entry, OutputPaths, read_journal


def open_result(path: "str | os.PathLike[str]") -> xr.Dataset:
    """Open a stored result lazily.

    In an unfinished one, cells not yet solved are `not_computed`.
    """
    asked = local_path(path)
    if asked.exists() and asked.suffix != ".partial":
        return check_format(asked, open_stored(asked))
    paths = OutputPaths(asked.parent / asked.name.removesuffix(".partial"))
    header, done = read_journal(paths.journal)
    if header is None or not paths.partial.exists():
        raise InputError(f"there is no result at {asked}; check the path, or run the study first")
    with open_undecoded(paths.partial, is_live=True) as skeleton:
        kept = check_format(paths.partial, skeleton)["status"].ndim
    result = check_format(
        paths.partial, open_stored(paths.partial, listed_chunks(header, done, kept))
    )
    if recorded_study(result).get("subject_to"):
        outside = sum(entry.get("outside", 0) for entry in done.values())
        result.attrs[OUTSIDE_BOUNDS] = [outside, result["status"].size]
    return result


def check_format(path: Path, stored: xr.Dataset) -> xr.Dataset:
    """Raise unless this release can read a result's format,
    and return it with its variables in order.
    """
    version = stored.attrs.get("dvsweep_format")
    if version not in FORMATS:
        stored.close()
        newer = f"has format {version}, and this dvsweep reads up to {FORMATS[-1]}; upgrade dvsweep"
        raise InputError(f"{path} {newer if version else 'was not written by dvsweep'}")
    if not path.is_dir():
        return stored
    outputs = [name for name in recorded_study(stored).get("outputs", ()) if name in stored]
    others = sorted(set(map(str, stored.data_vars)) - {*outputs, "status"})
    return stored[[*outputs, *others, "status"]]  # Zarr keeps no order


def listed_chunks(header: Entry, done: dict[int, Entry], kept: int) -> ChunkMask:
    """Return which chunks of an unfinished result its journal lists.

    Any other may be half written.
    """
    counts = chunk_counts(header["grid"], header["chunks"])
    finished = np.zeros(counts[:kept], bool)
    if np.prod(counts[kept:]) == 1:  # else slices are merged and written only at the end
        finished.flat[list(done)] = True
    return finished, tuple(header["chunks"][:kept])
