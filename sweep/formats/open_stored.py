"""Opening a netCDF file or Zarr store lazily,
without exposing cells that were never fully written.
"""

import uuid
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED

from ..errors import InputError
from .cf_time import UNDECODED, decode_times
from .paths import netcdf_hint
from .result_format import is_zarr
from .zarr import open_zarr
from .zarr_integrity import ChunkMask, good_chunks, is_as_written, own_variables


def open_stored(path: Path, finished: ChunkMask | None = None) -> xr.Dataset:
    """Open a stored Dataset, giving the status `not_computed` to cells that are not safely on disk.

    For an unfinished run, `finished` says which chunks its journal lists.
    """
    stored = open_undecoded(path, is_live=finished is not None)
    try:
        result = stored.copy()
        if is_zarr(path) and is_as_written(path, stored):
            finished = good_chunks(path, stored, finished)
        if finished and not finished[0].all():
            own = {name: stored.variables[name] for name in own_variables(stored)}
            result = result.assign(
                {n: blank_missing_chunks(n, v, finished) for n, v in own.items()}
            )
        result = decode_times(result)
    except BaseException:
        stored.close()
        raise
    result.set_close(stored.close)
    return result


def open_undecoded(path: Path, is_live: bool = False) -> xr.Dataset:
    """Open a stored Dataset as it is on disk, with no decoding of times and no checks."""
    try:
        if is_zarr(path):
            return open_zarr(path)
        from .netcdf import open_netcdf

        return open_netcdf(path, is_live, **UNDECODED)
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        remedy = "give the whole .nc or .zarr that `dvsweep run` wrote" + netcdf_hint(path)
        raise InputError(f"cannot open {path} as a result ({error}); {remedy}") from None


def blank_missing_chunks(name: Any, variable: xr.Variable, good: ChunkMask) -> xr.Variable:
    """Return a variable whose missing chunks are blank.

    Those are never read, as they may be partial.
    """
    blank = NOT_COMPUTED if name == "status" else np.nan
    if not variable.dims:
        return variable.copy(data=np.array(blank, variable.dtype))
    import dask.array as da

    chunks = da.core.normalize_chunks(good[1], variable.shape)
    read, meta = partial(read_block, variable, good[0], blank), np.empty((0,) * variable.ndim)
    name = f"{name}-{uuid.uuid4().hex}"
    blocks = da.map_blocks(
        read, chunks=chunks, meta=meta.astype(variable.dtype), name=name, dtype=variable.dtype
    )
    return variable.copy(data=blocks)


def read_block(
    variable: xr.Variable, good: np.ndarray, blank: float, block_info: Any = None
) -> Any:
    """Read one chunk of a variable, or return `blank` values if it is not `good`."""
    block = block_info[None]
    if not good[block["chunk-location"]]:
        return np.full(block["chunk-shape"], blank, variable.dtype)
    return variable[tuple(slice(*ends) for ends in block["array-location"])].values
