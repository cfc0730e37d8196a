"""Reading a Zarr store lazily, even if it is renamed after it was opened.

A run renames its store when it finishes. Zarr reads by name, and would silently return the fill
value for every chunk of a store that has moved.
"""

import contextlib
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.core import indexing  # as xarray's guide to writing a backend has it

from ..errors import InputError
from .cf_time import UNDECODED


class StoreLocations:
    """The names that a store may have: with `.partial` while it is written, and then without."""

    def __init__(self, path: Path, opened: xr.Dataset) -> None:
        self.opened = {path: opened}
        self.paths = dict.fromkeys((path, path.with_name(path.name.removesuffix(".partial"))))
        self.digest = str(opened.attrs["dvsweep_digest"]).encode()

    def holds_it(self, path: Path) -> bool:
        """Return whether the store at this path is still the one that was opened."""
        for name in (".zattrs", ".zmetadata", "zarr.json"):
            with contextlib.suppress(OSError):
                return self.digest in (path / name).read_bytes()
        return False

    def read(self, name: Any, key: tuple[Any, ...]) -> np.ndarray:
        """Read part of a variable from wherever the store is now."""
        for path in self.paths:
            if path not in self.opened and self.holds_it(path):
                self.opened[path] = open_with_xarray(path)
            if path in self.opened:
                try:
                    values = self.opened[path].variables[name][key].values
                except Exception:  # the chunks of a store that replaced it may not even decode
                    if self.holds_it(path):
                        raise
                    continue
                if self.holds_it(path):  # afterwards, as it may go at any moment
                    return values
        raise InputError(f"{path} was moved, replaced or deleted while open; open it again")


class FollowingArray(xr.backends.BackendArray):
    """A variable's values, read from wherever its store is now."""

    def __init__(self, places: StoreLocations, name: Any, variable: xr.Variable) -> None:
        self.places = places
        self.name = name
        self.shape = variable.shape
        self.dtype = variable.dtype

    def __getitem__(self, key: Any) -> np.ndarray:
        outer = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, outer, self.read)

    def read(self, key: tuple[Any, ...]) -> np.ndarray:
        return self.places.read(self.name, key)


class FollowingBackend(xr.backends.BackendEntrypoint):
    """An xarray backend whose variables follow a result's store when it is renamed."""

    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None) -> xr.Dataset:
        opened = open_with_xarray(filename_or_obj)
        if "dvsweep_digest" not in opened.attrs:
            return opened
        places, followed = StoreLocations(filename_or_obj, opened), opened.copy()
        for name in opened.variables.keys() - opened.indexes.keys():
            array = FollowingArray(places, name, opened.variables[name])
            followed.variables[name].data = indexing.LazilyIndexedArray(array)
        return followed


def open_with_xarray(path: Path) -> xr.Dataset:
    return xr.open_dataset(path, engine="zarr", cache=False, **UNDECODED)


def open_zarr(path: Path) -> xr.Dataset:
    """Open a Zarr store lazily, in a way that survives its being renamed."""
    return xr.open_dataset(path.absolute(), engine=FollowingBackend)
