"""Opening a netCDF file for reading, even while a run is writing it."""

import mmap
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from .paths import netcdf_path

MOST_PADDING = 50_000_000  # bytes


def open_mapped(path: str, mode: str = "r") -> netCDF4.Dataset:
    """Open a netCDF file through a memory map, so that HDF5 neither locks it nor knows its name.

    Opened by name, HDF5 would refuse a file that is being written, and the writer would refuse one
    that is being read.
    """
    with Path(path).open("rb") as file:
        return netCDF4.Dataset(
            "mapped", memory=mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        )


class UnpaddedStore(xr.backends.NetCDF4DataStore):
    """A netCDF store that keeps strings as objects
    where padding them all would take too much memory.
    """

    __slots__ = ()

    def open_store_variable(self, name: str, variable: Any) -> xr.Variable:
        opened = super().open_store_variable(name, variable)
        if opened.encoding.get("dtype") is str:
            words = np.ravel(opened.load().values)
            if 4 * len(words) * max(map(len, words), default=0) > MOST_PADDING:
                del opened.encoding["dtype"]
        return opened


def open_netcdf(path: Path, is_live: bool, **options: Any) -> xr.Dataset:
    """Open a netCDF file lazily. `is_live` says that a run may be writing it."""
    if is_live:
        store = UnpaddedStore(xr.backends.CachingFileManager(open_mapped, str(path), mode="r"))
    else:
        store = UnpaddedStore.open(netcdf_path(path.absolute()))
    try:
        opened = xr.open_dataset(store, **options)
    except BaseException:
        store.close()
        raise
    opened.encoding["source"] = str(path.absolute())
    return opened
