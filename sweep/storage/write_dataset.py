"""Storing a Dataset that is already in memory."""

from pathlib import Path

import xarray as xr

from ..formats.paths import netcdf_path
from ..formats.result_format import is_zarr
from .atomic_files import atomic_write, remove
from .cf_metadata import stored_coordinate


def store(data: xr.Dataset, path: Path) -> None:
    """Write a Dataset to a netCDF file or Zarr store, either completely or not at all."""
    as_stored = {
        str(n): stored_coordinate(str(n), v, not is_zarr(path)) for n, v in data.variables.items()
    }
    coords = {name: as_stored.pop(str(name)) for name in data.coords}
    stored = xr.Dataset(as_stored, coords, data.attrs)
    with atomic_write(path) as temporary:
        if is_zarr(path):
            stored.to_zarr(temporary, zarr_format=2)
            remove(path)  # a folder cannot be renamed over
        else:
            temporary.touch()  # only a file that exists has a short name
            stored.to_netcdf(netcdf_path(temporary), engine="netcdf4")
