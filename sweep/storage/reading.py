"""Opening a stored result, finished or not. Nothing in a result is ever run."""

import json
import os
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED

from ..engine.chunks import chunk_counts
from ..errors import InputError
from ..inputs.formats import FORMAT
from .journal import Entry, Paths, read_journal


def open_result(path: "str | os.PathLike[str]") -> xr.Dataset:
    """A stored result, read lazily. In an unfinished one, cells yet to come are `not_computed`."""
    asked = Path(path).expanduser()
    paths = Paths(asked.with_name(asked.name.removesuffix(".partial")))
    if asked == paths.result and asked.exists():
        return open_file(asked, paths.is_zarr)
    header, done = read_journal(paths.journal)
    if header is None or not paths.partial.exists():
        raise InputError(f"there is no result at {asked}; check the path, or run the study first")
    stored = open_file(paths.partial, paths.is_zarr, decode_times=False)
    return xr.decode_cf(hide_unfinished(stored, header, done), decode_timedelta=False)


def open_file(path: Path, is_zarr: bool, **options: Any) -> xr.Dataset:
    try:
        result = xr.open_dataset(path, engine="zarr" if is_zarr else "netcdf4", **options)
    except (OSError, ValueError, KeyError) as error:
        remedy = "give the .nc or .zarr that `dvsweep run` wrote"
        raise InputError(f"cannot open {path} as a result ({error}); {remedy}") from None
    version = result.attrs.get("dvsweep_format")
    if version != FORMAT:
        result.close()
        newer = f"has format {version}, and this dvsweep reads {FORMAT}; upgrade dvsweep"
        raise InputError(f"{path} {newer if version else 'was not written by dvsweep'}")
    if is_zarr:  # Zarr keeps no order
        outputs = json.loads(result.attrs["study"])["outputs"]
        others = sorted(set(map(str, result.data_vars)) - {*outputs, "status"})
        result = result[[*outputs, *others, "status"]]
    return result


def hide_unfinished(stored: xr.Dataset, header: Entry, done: dict[int, Entry]) -> xr.Dataset:
    """Whatever the journal does not list may be half written, so it is blanked."""
    dims, grid, shape = stored["status"].dims, header["grid"], header["chunks"]
    counts = chunk_counts(grid, shape)
    finished = np.zeros(counts[: len(dims)], bool)
    if np.prod(counts[len(dims) :]) == 1:  # else slices are merged and written only at the end
        finished.flat[list(done)] = True
    hidden = stored.copy()
    for name, array in stored.data_vars.items():
        blank = NOT_COMPUTED if name == "status" else np.nan
        blocks = array.variable.chunk(dict(zip(dims, shape, strict=False)))
        if dims:
            hide = partial(hide_block, finished, blank)
            values = blocks.data.map_blocks(hide, dtype=array.dtype, meta=blocks.data._meta)
        else:
            values = hide_block(finished, blank, array.values, ())
        hidden[name] = xr.Variable(dims, values, array.attrs)
    hidden.set_close(stored.close)
    return hidden


def hide_block(finished: np.ndarray, blank: float, block: np.ndarray, block_id: Any = None) -> Any:
    return block if finished[block_id] else np.full_like(block, blank)
