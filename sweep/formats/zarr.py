"""A Zarr store, read lazily from wherever it has gone since it was opened.

Zarr reads by name, and takes each chunk of a store that has been renamed for its fill value.
"""

import contextlib
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.core import indexing  # as xarray's guide to writing a backend has it

from ..errors import InputError
from .cf_time import UNDECODED


class Places:
    """Where a store may be: a run renames it when it finishes."""

    def __init__(self, path: Path, opened: xr.Dataset) -> None:
        self.opened = {path: opened}
        self.paths = dict.fromkeys((path, path.with_name(path.name.removesuffix(".partial"))))
        self.digest = str(opened.attrs["dvsweep_digest"]).encode()

    def holds_it(self, path: Path) -> bool:
        for name in (".zattrs", ".zmetadata", "zarr.json"):
            with contextlib.suppress(OSError):
                return self.digest in (path / name).read_bytes()
        return False

    def read(self, name: Any, key: tuple[Any, ...]) -> np.ndarray:
        for path in self.paths:
            if path not in self.opened and self.holds_it(path):
                self.opened[path] = open_plainly(path)
            if path in self.opened:
                values = self.opened[path].variables[name][key].values
                if self.holds_it(path):  # afterwards, as it may go at any moment
                    return values
        raise InputError(f"{path} was moved, replaced or deleted while open; open it again")


class Followed(xr.backends.BackendArray):
    def __init__(self, places: Places, name: Any, variable: xr.Variable) -> None:
        self.places, self.name, self.shape, self.dtype = (
            places,
            name,
            variable.shape,
            variable.dtype,
        )

    def __getitem__(self, key: Any) -> np.ndarray:
        outer = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, outer, self.read)

    def read(self, key: tuple[Any, ...]) -> np.ndarray:
        return self.places.read(self.name, key)


class FollowingBackend(xr.backends.BackendEntrypoint):
    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None) -> xr.Dataset:
        opened = open_plainly(filename_or_obj)
        if "dvsweep_digest" not in opened.attrs:
            return opened
        places, followed = Places(filename_or_obj, opened), opened.copy()
        for name in opened.variables.keys() - opened.indexes.keys():
            array = Followed(places, name, opened.variables[name])
            followed.variables[name].data = indexing.LazilyIndexedArray(array)
        return followed


def open_plainly(path: Path) -> xr.Dataset:
    return xr.open_dataset(path, engine="zarr", cache=False, **UNDECODED)


def open_zarr(path: Path) -> xr.Dataset:
    return xr.open_dataset(path.absolute(), engine=FollowingBackend)
