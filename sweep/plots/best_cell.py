"""Finding the best cell of a map, and marking it."""

from typing import Any

import numpy as np
import xarray as xr

from ..storage.summary import criterion_of, goal_of
from . import style
from .data import SATELLITE_AXES, escape_math, has_names, unit_of
from .porkchops import is_cost
from .spec import Plot

BEST_COLOR = "#d6006e"


def ranks_of(data: xr.Dataset, quantity: xr.DataArray, sense: int) -> xr.DataArray:
    """Return a quantity so that less is better, without a flight from a satellite to itself."""
    ranks = sense * quantity.astype(float)
    if all(has_names(data, name) for name in SATELLITE_AXES):
        ranks = ranks.where(data["origin"] != data["target"])
    return ranks.where(np.isfinite(ranks))


def has_best(data: xr.Dataset) -> bool:
    """Return whether it is known which way is better, as it is for an objective or a cost."""
    return bool(goal_of(data)) or is_cost(str(criterion_of(data)[0]))


def mark_best(axes: Any, plot: Plot, surface: Any, legend: style.Legend) -> None:
    """Put a star on the best cell, if the map is of the variable that decides which that is."""
    name, sense = criterion_of(plot.data)
    if plot.mark == "none" or name != plot.color or surface.is_date or not has_best(plot.data):
        return
    ranks = surface.on_map(ranks_of(surface.data, surface.quantity, sense))
    (x, y), is_hidden = surface.grid, np.isnan(ranks)
    for places, (low, high) in ((x[None], axes.get_xlim()), (y[:, None], axes.get_ylim())):
        is_hidden = is_hidden | (places < low) | (places > high)
    ranks = np.where(is_hidden, np.inf, ranks)
    row, column = np.unravel_index(np.argmin(ranks), ranks.shape)
    if (ranks <= ranks[row, column] + 1e-12 * abs(ranks[row, column])).sum() > 2:  # no one is best
        return
    value = f"{sense * ranks[row, column]:.5g} {unit_of(surface.quantity, False)}".strip()
    options = {"color": BEST_COLOR, "mec": "white", "mew": 0.6, "markersize": 12, "zorder": 7}
    (legend[escape_math(f"best: {value}")],) = axes.plot(
        x[column], y[row], "*", gid="best", clip_on=False, **options
    )
