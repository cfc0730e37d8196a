"""A netCDF file or Zarr store as a Dataset that can be trusted, read lazily."""

import contextlib
import uuid
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED

from ..errors import InputError
from . import dates
from .formats import UNITS_ASIDE, is_zarr, plain, recorded_study
from .paths import netcdf_hint
from .zarr_files import whole_cells, whole_chunks

Chunks = tuple[np.ndarray, tuple[int, ...]]  # whether each is good, and their shape

AGAIN = "copy it again, or run its study to the same output"


def open_stored(path: Path, finished: Chunks | None = None) -> xr.Dataset:
    """Cells that are not safely there are `not_computed`. `finished` is an unfinished run's."""
    stored = open_undecoded(path, is_live=finished is not None)
    try:
        result = stored.copy()
        if is_zarr(path) and is_as_written(path, stored):
            finished = check_zarr(path, stored, finished)
        if finished and not finished[0].all():
            result = result.assign({n: hidden(n, v.variable, finished) for n, v in result.items()})
        result = with_times(result)
    except BaseException:
        stored.close()
        raise
    result.set_close(stored.close)
    return result


def open_undecoded(path: Path, is_live: bool = False) -> xr.Dataset:
    options: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}
    try:
        if is_zarr(path):
            return xr.open_dataset(path, engine="zarr", **options)
        from .netcdf_file import open_netcdf

        return open_netcdf(path, is_live, **options)
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        remedy = "give the whole .nc or .zarr that `dvsweep run` wrote" + netcdf_hint(path)
        raise InputError(f"cannot open {path} as a result ({error}); {remedy}") from None


def is_as_written(path: Path, stored: xr.Dataset) -> bool:
    """A result that was saved again as Zarr 3 leaves out chunks on purpose."""
    return bool(recorded_study(stored)) and not (path / "zarr.json").exists()


def check_zarr(path: Path, stored: xr.Dataset, finished: Chunks | None) -> Chunks | None:
    if lost := lost_parts(path, stored):
        raise InputError(f"{path} is damaged: part of {lost[0]} is missing; {AGAIN}")
    present = whole_cells(path, [str(name) for name in stored.data_vars])
    if present is None:
        raise InputError(f"{path} is damaged: the header of a variable is missing; {AGAIN}")
    if finished is None:
        if not present[0].all():
            lacking = f"{(~present[0]).sum()} of its {present[0].size} chunks"
            warnings.warn(
                f"{path} lacks {lacking}, whose cells are not_computed; {AGAIN}", stacklevel=4
            )
        return present
    return (finished[0] & present[0], finished[1]) if finished[0].any() else finished


def lost_parts(path: Path, stored: xr.Dataset) -> list[str]:
    """The coordinates that are not whole, and any variable that is gone altogether."""
    study = recorded_study(stored)
    recorded = study["inputs"] | study.get("labels", {})
    lost = [] if (path / ".zmetadata").exists() else [*study["outputs"], "status", *recorded]
    lost = [name for name in lost if name not in stored.variables]
    for name in map(str, stored.coords):
        found = whole_chunks(path / name)
        if not (found and (found[0].all() or is_as_recorded(stored, name, recorded.get(name)))):
            lost.append(name)
    return lost


def is_as_recorded(stored: xr.Dataset, name: str, record: Any) -> bool:
    """Release 1.0.0 wrote no chunk for a coordinate that was all zeros, or all NaN."""
    variable = stored.variables[name]
    if isinstance(record, dict) and "values" not in record:
        return "coordinate" in record and variable.dtype.kind != "f"  # there is no telling
    expected = record["values"] if isinstance(record, dict) else record
    with contextlib.suppress(ValueError, RuntimeError):  # from a chunk that was cut short
        values = with_time(variable, None).values
        if values.dtype.kind in "Mm":
            return np.array_equal(values, np.array(expected, values.dtype), equal_nan=True)
        return plain(values) == expected
    return False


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


def with_times(stored: xr.Dataset) -> xr.Dataset:
    """Each variable by itself, so that one with odd units cannot spoil the rest."""
    study = recorded_study(stored)
    recorded = study.get("inputs", {}) | study.get("labels", {})
    timed = {
        name: with_time(variable, recorded.get(name) if name in stored.data_vars else None)
        for name, variable in stored.variables.items()
        if {"units", UNITS_ASIDE} & variable.attrs.keys()
    }
    changed = {name: new for name, new in timed.items() if new is not stored.variables[name]}
    result = stored.assign_coords({n: v for n, v in changed.items() if n in stored.coords})
    return result.assign({n: v for n, v in changed.items() if n in stored.data_vars})


def with_time(variable: xr.Variable, record: Any) -> xr.Variable:
    """`record` has the values of the axis that this variable was reduced from, if it was."""
    units = str(variable.attrs.get("units"))
    with contextlib.suppress(ValueError, OverflowError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        if record is not None and units == dates.CF_ATTRS["units"]:
            variable = variable.copy(deep=False)
            variable.attrs |= dates.CF_ATTRS  # release 1.0.0 named no calendar
            axis = record["values"] if isinstance(record, dict) else record
            variable = dates.decoded(variable, np.array(axis, dates.DTYPE))
        elif "since" in units:
            examples = xr.coders.CFDatetimeCoder(time_unit="s").decode(variable).values
            variable = dates.decoded(variable, examples).load()
        elif str(variable.attrs.get("dtype")).startswith("timedelta64"):
            variable = xr.coders.CFTimedeltaCoder(decode_via_units=False).decode(variable)
    if UNITS_ASIDE in variable.attrs:
        variable = variable.copy(deep=False)
        variable.attrs["units"] = variable.attrs.pop(UNITS_ASIDE)
    return variable
