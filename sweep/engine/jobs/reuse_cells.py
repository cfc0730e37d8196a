"""Reading the cells that an earlier result already has, for `reuse`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from dvsweep.kernels.status import INFEASIBLE, NOT_COMPUTED, OK

from ...formats.cf_time import seconds_of
from ..chunks import Region, at_cells, shape_of
from ..optimize.objective import Arrays

ABSENT = -1


def bits_of(values: np.ndarray) -> np.ndarray:
    """Return the bits of floats, so that every NaN compares equal and -0 differs from 0."""
    return np.where(np.isnan(values), np.nan, values).astype(float).view(np.int64)


def are_same(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return where two arrays of floats are exactly equal, counting NaN as equal to NaN."""
    return bits_of(a) == bits_of(b)


@dataclass(frozen=True)
class ReusedResult:
    """An earlier result, matched to the grid of a new job."""

    name: str
    path: Path | None
    data: xr.Dataset  # lazy, and with only dimensions that the new grid has
    # for each dimension of the grid, the matching positions in `data`
    places: Mapping[str, np.ndarray]
    unmatched: Arrays  # its inputs that must be compared cell by cell, on the grid's dimensions
    unstored: Mapping[str, float]  # for an output that was only bounded, a value within the bound
    infeasible: int  # the status that its infeasible cells are to have
    is_kept_whole: bool  # whether the new result keeps everything that this one has
    may_be_nan: frozenset[str]  # the outputs that apply to only some solved cells

    def cells_of(self, region: Region, inputs: Mapping[str, np.ndarray]) -> Arrays | None:
        """Return the earlier values in a region, with `not_computed` where there are none.

        Returns None if the region has no earlier cell at all.
        """
        places = {
            dim: self.places[dim][part] for dim, part in zip(self.places, region, strict=True)
        }
        if any((along == ABSENT).all() for along in places.values()):
            return None
        is_known, mesh = np.ones(shape_of(region), bool), np.ix_(*places.values())
        for along in mesh:
            is_known &= along != ABSENT
        for name, values in self.unmatched.items():
            is_known &= are_same(at_cells(values, mesh), inputs[name])
        arrays = self.read(places)
        statuses = np.where(arrays["status"] == INFEASIBLE, self.infeasible, arrays["status"])
        certain = arrays.keys() - self.may_be_nan - {"status"} or arrays.keys()
        for name in certain:  # a cell that was masked, or lost from a store
            is_known &= ~(np.isnan(arrays[name]) & (statuses == OK))
        unstored = {name: np.where(statuses, np.nan, x) for name, x in self.unstored.items()}
        return arrays | unstored | {"status": np.where(is_known, statuses, NOT_COMPUTED)}

    def read(self, places: Mapping[str, np.ndarray]) -> Arrays:
        """Read the cells at these positions.

        Picking single values from a file is slow, so a range is read whole unless little of it is
        wanted.
        """
        asked: dict[str, slice | np.ndarray] = {}
        within = []
        for dim, along in places.items():
            wanted = np.unique(along[along != ABSENT])
            if wanted[-1] - wanted[0] < 4 * wanted.size + 16:
                wanted = np.arange(wanted[0], wanted[-1] + 1)
                asked[dim] = slice(wanted[0], wanted[-1] + 1)
            asked.setdefault(dim, wanted)
            within.append(np.searchsorted(wanted, along))
        part = self.data.isel(asked, missing_dims="ignore").compute(scheduler="synchronous")
        sizes = {dim: part.sizes.get(dim, 1) for dim in places}
        variables = ((str(name), part.variables[name]) for name in part.data_vars)
        arrays = {name: v.set_dims(sizes).values[np.ix_(*within)] for name, v in variables}
        return {name: seconds_of(a) if a.dtype.kind == "M" else a for name, a in arrays.items()}
