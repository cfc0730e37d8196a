"""The best cell in view, and the best point near it between the cells."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from ..engine.build_job import make_job
from ..engine.execution.compute import Resources, compute
from ..errors import InputError
from ..plots.best_cell import ranks_of
from .frames import Frame, study_of
from .notices import collecting
from .source import Source

Position = dict[str, int]  # of a cell in a frame, along each dimension that is shown

NEIGHBOURS = 2  # the cells on each side of the best, within which it is refined


def best_position(source: Source, frame: Frame) -> Position | None:
    """Return the position of the best cell that keeps the bounds, or None if there is none."""
    name, sense = source.criterion
    if name not in frame.data.variables or frame.data[name].dtype.kind not in "fiu":
        return None
    ranks = np.where(frame.is_outside, np.nan, ranks_of(frame.data, frame.data[name], sense).values)
    for number, (places, (low, high)) in enumerate(
        zip(frame.places, frame.view.zoom, strict=False)
    ):
        is_hidden = (places < low) | (places > high)  # a frame reaches a cell beyond each end
        ranks.swapaxes(0, number)[is_hidden & (not source.front)] = np.nan
    if np.isnan(ranks).all():
        return None
    return dict(
        zip(
            frame.view.shown,
            map(int, np.unravel_index(np.nanargmin(ranks), ranks.shape)),
            strict=True,
        )
    )


def can_refine(source: Source, frame: Frame) -> bool:
    """Return whether any axis in view can be solved between its values."""
    return any(source.axes[dim].feeds for dim in frame.view.shown)


def refine_cell(
    source: Source, frame: Frame, best: Position
) -> tuple[xr.Dataset, tuple[float, ...]]:
    """Return the best point near a cell, and its places on the chart."""
    assert source.job is not None
    axes = [source.axes[dim] for dim in frame.view.shown]
    own = {
        a.dim: int(np.abs(a.places - p[best[a.dim]]).argmin())
        for a, p in zip(axes, frame.places, strict=True)
    }
    study = study_of(
        source, dataclasses.replace(frame.view, shown=(), zoom=(), at={**frame.view.at, **own}), ()
    )
    around = {
        axis.feeds: frame.data[axis.feeds].values[max(n - NEIGHBOURS, 0) : n + NEIGHBOURS + 1]
        for axis, n in zip(axes, best.values(), strict=True)
        if axis.feeds and frame.data[axis.feeds].size > 1
    }
    fed = {axis.dim for axis in axes if axis.feeds}
    known = source.job.resolved.labels
    labels = {name: v for name, v in study.labels.items() if not fed & set(known[name].dims)}
    name, sense = source.criterion
    goal: Any = {"minimize": name if sense > 0 else None, "maximize": None if sense > 0 else name}
    over = [*source.job.objective.over, *around]
    study = dataclasses.replace(
        study, inputs={**study.inputs, **around}, labels=labels, over=over, refine=True, **goal
    )
    with collecting():  # the inspector gives those of the point that is found
        cell = compute(make_job(source.job.problem, study), Resources())
    if cell["status"] != 0:
        raise InputError("no point near the best cell could be solved")
    places = (a.places_of(cell[a.feeds].values) if a.feeds else a.places[own[a.dim]] for a in axes)
    return cell, tuple(map(float, places))
