"""A netCDF file or Zarr store as a Dataset that can be trusted, read lazily."""

import uuid
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED

from ..errors import InputError
from .cf_time import UNDECODED, with_times
from .paths import netcdf_hint
from .result_format import is_zarr
from .zarr import open_zarr
from .zarr_integrity import Chunks, good_chunks, is_as_written, own_variables


def open_stored(path: Path, finished: Chunks | None = None) -> xr.Dataset:
    """Cells that are not safely there are `not_computed`. `finished` is an unfinished run's."""
    stored = open_undecoded(path, is_live=finished is not None)
    try:
        result = stored.copy()
        if is_zarr(path) and is_as_written(path, stored):
            finished = good_chunks(path, stored, finished)
        if finished and not finished[0].all():
            own = {name: stored.variables[name] for name in own_variables(stored)}
            result = result.assign({n: hidden(n, v, finished) for n, v in own.items()})
        result = with_times(result)
    except BaseException:
        stored.close()
        raise
    result.set_close(stored.close)
    return result


def open_undecoded(path: Path, is_live: bool = False) -> xr.Dataset:
    try:
        if is_zarr(path):
            return open_zarr(path)
        from .netcdf import open_netcdf

        return open_netcdf(path, is_live, **UNDECODED)
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        remedy = "give the whole .nc or .zarr that `dvsweep run` wrote" + netcdf_hint(path)
        raise InputError(f"cannot open {path} as a result ({error}); {remedy}") from None


def hidden(name: Any, variable: xr.Variable, good: Chunks) -> xr.Variable:
    """The variable with its other chunks blank. They are never read, as they may be half there."""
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
    block = block_info[None]
    if not good[block["chunk-location"]]:
        return np.full(block["chunk-shape"], blank, variable.dtype)
    return variable[tuple(slice(*ends) for ends in block["array-location"])].values
