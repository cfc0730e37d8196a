"""A Dataset that is in memory already, stored whole or not at all."""

from pathlib import Path

import xarray as xr

from ..formats.paths import netcdf_path
from ..formats.result_format import is_zarr
from .atomic_files import remove, whole_or_not_at_all
from .cf_metadata import stored_coordinate


def store(data: xr.Dataset, path: Path) -> None:
    as_stored = {
        str(n): stored_coordinate(str(n), v, not is_zarr(path)) for n, v in data.variables.items()
    }
    coords = {name: as_stored.pop(str(name)) for name in data.coords}
    stored = xr.Dataset(as_stored, coords, data.attrs)
    with whole_or_not_at_all(path) as draft:
        if is_zarr(path):
            stored.to_zarr(draft, zarr_format=2)
            remove(path)  # a folder cannot be renamed over
        else:
            draft.touch()  # only a file that exists has a short name
            stored.to_netcdf(netcdf_path(draft), engine="netcdf4")
