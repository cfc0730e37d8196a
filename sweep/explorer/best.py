"""The best cell in view, and the best point near it between the cells."""

import dataclasses
from collections.abc import Callable

import numpy as np
import xarray as xr

from ..plots.best_cell import ranks_of
from .axes import Span
from .frames import Frame, solved_frames
from .source import Source

Position = dict[str, int]  # of a cell in a frame, along each dimension that is shown

NEIGHBOURS = 2  # the cells on each side of the best, within which it is refined
HALVINGS = 10  # of the cells' size, as it is refined


def best_position(source: Source, frame: Frame) -> Position | None:
    """Return the position of the best cell that keeps the bounds, or None if there is none."""
    name, sense = source.criterion
    if name not in frame.data.variables or frame.data[name].dtype.kind not in "fiu":
        return None
    ranks = np.where(frame.is_outside, np.nan, ranks_of(frame.data, frame.data[name], sense).values)
    windows = zip(frame.places, frame.view.zoom, strict=False)
    for number, (places, (low, high)) in enumerate(windows):
        is_hidden = (places < low) | (places > high)  # a frame reaches a cell beyond each end
        ranks.swapaxes(0, number)[is_hidden & (not source.front)] = np.nan
    if np.isnan(ranks).all():
        return None
    index = np.unravel_index(np.nanargmin(ranks), ranks.shape)
    return dict(zip(frame.view.shown, map(int, index), strict=True))


def can_refine(source: Source, frame: Frame) -> bool:
    """Return whether any axis in view can be solved between its values."""
    along = zip(frame.view.shown, frame.places, strict=True)
    return any(source.axes[dim].feeds and places.size > 1 for dim, places in along)


def refine_cell(
    source: Source, frame: Frame, best: Position, report: Callable[[float], None]
) -> tuple[xr.Dataset, tuple[float, ...]]:
    """Return the best point near a cell, and its places on the chart.

    Ever finer grids are solved around it. A local search would take minutes for a tour, whose
    cells are quick only in a grid. `report` is given the share that is done, and may raise.
    """
    (name, sense), along = source.criterion, dict(zip(frame.view.shown, frame.places, strict=True))
    cell, point = frame.data.isel(best), {dim: own[best[dim]] for dim, own in along.items()}
    at = {dim: int(np.abs(source.axes[dim].places - point[dim]).argmin()) for dim in along}
    fed = {dim: own for dim, own in along.items() if source.axes[dim].feeds and own.size > 1}
    view = dataclasses.replace(frame.view, shown=tuple(fed), at={**frame.view.at, **at})
    for number in range(HALVINGS):
        zoom = tuple(span_about(point[d], own, best[d], 0.5**number) for d, own in fed.items())
        near = dataclasses.replace(view, zoom=zoom, pixels=(4 * NEIGHBOURS,) * 2)
        report(done := number / HALVINGS)
        *_, finer = solved_frames(source, near, lambda _: report(done))
        found = best_position(source, finer)
        if found and sense * finer.data[name][found] < sense * cell[name]:
            cell = finer.data.isel(found)
            point |= {dim: own[found[dim]] for dim, own in zip(fed, finer.places, strict=True)}
    return cell, tuple(map(float, point.values()))


def span_about(place: float, places: np.ndarray, position: int, share: float) -> Span:
    """Return a span about a place, of this share of the neighbourhood of the cell at a position."""
    gap = np.abs(np.diff(places[max(position - 1, 0) : position + 2])).max()
    ends = place + share * NEIGHBOURS * gap * np.array([-1, 1])
    low, high = np.clip(ends, places.min(), places.max()).tolist()
    return low, high
