"""Writing a netCDF result, one chunk at a time from a single writer.

Variables are contiguous and allocated in advance, so the file's structure never changes during a
run. A crash can then spoil only chunks that the journal does not list.
"""

import errno
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK as LOCK  # the library is not thread-safe

from ..engine.chunks import Chunks, Region
from ..engine.jobs.job import Job
from ..engine.optimize.objective import Arrays
from ..formats.paths import netcdf_path
from ..formats.result_format import json_values
from .atomic_files import start_writing_back, sync
from .cf_metadata import skeleton, variable_attrs

COMPRESSED_CHUNK = 2**17  # cells


def create(path: Path, job: Job, chunk_shape: tuple[int, ...] | None = None) -> None:
    """Create a file with the job's coordinates and empty variables,
    compressed if given `chunk_shape`.
    """
    coords = skeleton(job, is_netcdf=True)
    text = [name for name, coord in coords.variables.items() if coord.dtype.kind in "OT"]
    path.touch()  # only a file that exists has a short name
    coords.drop_vars(text).to_netcdf(netcdf_path(path), engine="netcdf4")
    packed = {"chunksizes": chunk_shape, "compression": "zlib", "complevel": 1}
    layout = packed if chunk_shape else {"contiguous": bool(job.result_sizes)}
    auxiliary = " ".join(sorted(name for name in job.coords if name not in job.result_sizes))
    with LOCK, netCDF4.Dataset(netcdf_path(path), "r+") as file:
        if "coordinates" in file.ncattrs():  # xarray had no variable to list them on
            file.delncattr("coordinates")
        for dim in job.result_sizes.keys() - file.dimensions.keys():
            file.createDimension(dim, job.result_sizes[dim])
        for key in text:  # xarray would pad every string to the longest
            variable = file.createVariable(key, str, coords[key].dims)
            variable.setncatts(coords[key].attrs)
            variable[...] = np.array(json_values(coords[key].values), dtype=object)
        for name, (dtype, _) in job.variables.items():
            # Filling would write the whole file twice, so the fill value is only an attribute.
            variable = file.createVariable(
                name, dtype, tuple(job.result_sizes), fill_value=False, **layout
            )
            attrs = {} if name == "status" else {"_FillValue": np.array(np.nan, dtype)}
            attrs |= variable_attrs(job, name)
            variable.setncatts(attrs | ({"coordinates": auxiliary} if auxiliary else {}))
            variable[(-1,) * len(job.result_sizes)] = 0  # HDF5 allocates on the first write


def reserve(path: Path) -> None:
    """Reserve a file's disk space now, because HDF5 reports a full disk late and leaves zeros."""
    if not hasattr(os, "posix_fallocate"):
        return
    with path.open("r+b") as file:
        try:
            os.posix_fallocate(file.fileno(), 0, path.stat().st_size)
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.EOPNOTSUPP):
                raise


class NetcdfStore:
    """A netCDF result that is open for writing."""

    keep = None  # workers only compute

    def __init__(self, path: Path, job: Job, compress: bool, resume: bool) -> None:
        self.path, self.job, self.compress = path, job, compress and bool(job.result_sizes)
        if not resume:
            create(path, job)
        reserve(path)
        sync(path)
        with LOCK:
            self.file = netCDF4.Dataset(netcdf_path(path), "r+")
            self.file.set_auto_maskandscale(False)

    def write(self, region: Region, arrays: Arrays) -> None:
        with LOCK:
            for name, array in arrays.items():
                self.file[name][region] = array
        start_writing_back(self.path)

    def sync(self) -> None:
        with LOCK:
            self.file.sync()
        sync(self.path)

    def close(self) -> None:
        with LOCK:
            if self.file.isopen():
                self.file.close()

    def finish(self, packed: Path, attrs: dict[str, Any]) -> Path:
        """Add these attributes, close the file, and return the path of the finished one.

        Compression is a last pass into `packed`, because compressed chunks would not survive a
        crash.
        """
        with LOCK:
            self.file.setncatts(attrs)
        self.close()
        if not self.compress:
            return self.path
        chunks = Chunks(tuple(self.job.result_sizes.values()), COMPRESSED_CHUNK)
        try:
            create(packed, replace(self.job, attrs=self.job.attrs | attrs), chunks.shape)
            with (
                LOCK,
                netCDF4.Dataset(netcdf_path(self.path)) as source,
                netCDF4.Dataset(netcdf_path(packed), "r+") as target,
            ):
                source.set_auto_maskandscale(False)
                for name in self.job.variables:
                    for region in map(chunks.region, range(len(chunks))):
                        target[name][region] = source[name][region]
        except BaseException:
            packed.unlink(missing_ok=True)
            raise
        return packed
