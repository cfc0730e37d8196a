"""`reuse`: which cells of a grid an earlier result has already, and their values."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from dvsweep.kernels.status import INFEASIBLE, NOT_COMPUTED, OK

from ..chunks import Region, at_cells, shape_of
from ..optimize.objective import Arrays

ABSENT = -1


def bits_of(values: np.ndarray) -> np.ndarray:
    """So that a NaN equals any other, and -0 is not 0."""
    return np.where(np.isnan(values), np.nan, values).astype(float).view(np.int64)


def are_same(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return bits_of(a) == bits_of(b)


@dataclass(frozen=True)
class Earlier:
    name: str
    path: Path | None
    data: xr.Dataset  # unread, with no dimension that the grid lacks
    places: Mapping[str, np.ndarray]  # along each of the grid's dimensions, the positions in it
    unmatched: Arrays  # its inputs that those do not settle, with the grid's order of dimensions
    unstored: Mapping[str, float]  # for an output that was only bounded, a value within the bound
    infeasible: int  # the status that its infeasible cells are to have
    is_kept_whole: bool  # whether the new result has all that it has

    def cells_of(self, region: Region, inputs: Mapping[str, np.ndarray]) -> Arrays | None:
        """None if it has none of them."""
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
        for values in arrays.values():  # one that was masked, or lost from a store
            is_known &= ~(np.isnan(values) & (statuses == OK))
        unstored = {name: np.where(statuses, np.nan, x) for name, x in self.unstored.items()}
        return arrays | unstored | {"status": np.where(is_known, statuses, NOT_COMPUTED)}

    def read(self, places: Mapping[str, np.ndarray]) -> Arrays:
        """Files are slow to pick from, so a stretch is read whole unless little of it is wanted."""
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
        return {name: v.set_dims(sizes).values[np.ix_(*within)] for name, v in variables}
