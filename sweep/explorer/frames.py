"""Reading or solving the cells of a view."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from ..engine.build_job import make_job
from ..engine.execution.compute import Resources, compute
from ..engine.jobs.job import Job
from ..errors import InputError
from ..formats.cf_time import seconds_of
from ..formats.result_format import recorded_study
from ..inputs.study import Study
from ..inputs.study_record import input_record
from ..plots.data import parts_of
from .axes import Span
from .notices import collecting
from .source import Source
from .views import View, bounds_of, edits_of, first_view, spans_of, subject_to, title_of

# In seconds: about how long the first pass should take, and the longest pass that may be started.
FIRST_PASS, LONGEST_PASS = 0.2, 120.0
COARSEST, FINER = 5, 3.0  # the least cells along an axis; and the gain from one pass to the next


@dataclass(frozen=True)
class Frame:
    """The cells of a view, at one resolution."""

    view: View
    data: xr.Dataset  # in memory, over the dimensions shown
    places: tuple[np.ndarray, ...]  # along each
    bounds: Mapping[str, Span]
    solving: float | None = None  # the seconds that it took, unless it was read
    is_last: bool = True
    is_coarse: bool = False
    warnings: tuple[str, ...] = ()

    @cached_property
    def record(self) -> dict[str, Any]:
        """The study of these cells, parsed once because it may hold a whole table."""
        return recorded_study(self.data)

    @cached_property
    def is_outside(self) -> np.ndarray:
        """Whether each cell is solved but breaks a bound."""
        masks = broken_bounds(self.data, self.bounds).values()
        return np.any([np.zeros(self.data["status"].shape, bool), *masks], axis=0)

    def has(self, variable: str) -> bool:
        """Return whether the cells hold all that a variable, a sum or a difference needs."""
        return all(part in self.data.variables for part in parts_of(self.data, variable))


def broken_bounds(values: Any, bounds: Mapping[str, Span]) -> dict[str, np.ndarray]:
    """Map each bound on one of these variables to whether each cell breaks it."""
    broken = {}
    for name, (low, high) in ((name, ends) for name, ends in bounds.items() if name in values):
        own = values[name].values
        own = seconds_of(own) if own.dtype.kind == "M" else own
        broken[name] = (own < low) | (own > high)
    return broken


def cells_of(source: Source, view: View, counts: tuple[int, ...]) -> dict[str, Any]:
    """Return the indexers of the source's own cells in a view, thinned to about `counts`."""
    if source.front:
        return dict.fromkeys(view.shown, slice(None))
    windows = zip(view.shown, spans_of(source, view), counts, strict=False)
    return {**view.at, **{dim: source.axes[dim].cells_in(span, n) for dim, span, n in windows}}


def finer_ranges(source: Source, view: View, counts: tuple[int, ...]) -> dict[str, Any]:
    """Return a new range for each zoomed axis that can be solved between its own values."""
    windows = zip((source.axes[dim] for dim in view.shown), view.zoom, counts, strict=False)
    return {axis.dim: axis.range_over(span, count) for axis, span, count in windows if axis.feeds}


def outputs_for(source: Source, view: View) -> list[str]:
    """Return the study's own outputs, and any others that a view shows or bounds."""
    assert source.job is not None
    job, shown = source.job, (view.variable, view.overlay)
    wanted = [part for name in shown if name for part in parts_of(source.data, name)]
    more = (
        n
        for n in (*wanted, *subject_to(view))
        if n in job.problem.outputs and n not in source.data.variables
    )
    return list(dict.fromkeys([*(n for n in job.outputs if n not in job.resolved.free), *more]))


def study_of(source: Source, view: View, counts: tuple[int, ...]) -> Study:
    """Return the study that solves a view with `counts` cells along each axis."""
    assert source.job is not None
    cells, ranges = cells_of(source, view, counts), finer_ranges(source, view, counts)
    inputs, labels = dict(source.study.inputs), {}
    for name, variable in (source.job.resolved.inputs | source.job.resolved.labels).items():
        finer = next((ranges[str(dim)] for dim in variable.dims if dim in ranges), None)
        if name in inputs and variable.dims:
            inputs[name] = finer or input_record(name, variable.isel(cells, "ignore"))
        elif name not in inputs and not finer:
            labels[name] = variable.isel(cells, "ignore")
    changes: dict[str, Any] = {"inputs": inputs | edits_of(source, view), "labels": labels}
    changes |= {"outputs": outputs_for(source, view), "subject_to": subject_to(view) or None}
    title = title_of(source, view)
    return dataclasses.replace(source.study, plots=(), dtype="float64", title=title, **changes)


def frame_of(source: Source, view: View, data: xr.Dataset, counts: tuple[int, ...]) -> Frame:
    """Return a view's frame from the Dataset that was read or solved for it."""
    cells, ranges, places = cells_of(source, view, counts), finer_ranges(source, view, counts), []
    for axis in (source.axes[dim] for dim in view.shown):
        if axis.dim in ranges:
            data = data.swap_dims({axis.feeds: axis.dim}) if axis.feeds != axis.dim else data
            places.append(axis.places_of(data[axis.feeds].values))
        else:
            places.append(axis.places[cells[axis.dim]])
    frame = Frame(view, data.transpose(*view.shown), tuple(places), bounds_of(source, view))
    if not frame.has(view.variable):
        raise InputError(f"these cells have no {view.variable}; show another variable")
    return frame


def is_in_store(source: Source, view: View) -> bool:
    """Return whether a view can be read from the stored result, with nothing solved."""
    if not source.job:
        return True
    is_plain = not (view.edits or finer_ranges(source, view, view.pixels))
    shown = (
        p for name in (view.variable, view.overlay) if name for p in parts_of(source.data, name)
    )
    is_stored = source.is_stored and all(name in source.data.variables for name in shown)
    return is_stored and is_plain and view.bounds == first_view(source).bounds


def read_frame(source: Source, view: View) -> Frame:
    """Read a view's cells from the stored result."""
    data = source.data.isel(cells_of(source, view, view.pixels)).compute()
    return frame_of(source, view, data, view.pixels)


class StaleError(Exception):
    """The view has changed since its solving began."""


def job_of(source: Source, view: View, counts: tuple[int, ...]) -> Job:
    """Return the job that solves a view with `counts` cells along each axis.

    Cells outside the bounds keep their values, so that the page can shade them. A reduction must
    obey the bounds as it goes, so it keeps them.
    """
    assert source.job is not None
    study = study_of(source, view, counts)
    return make_job(
        source.job.problem, study if study.over else dataclasses.replace(study, subject_to=None)
    )


def passes_for(source: Source, view: View, finest: Job) -> list[tuple[int, ...]]:
    """Return the numbers of cells along the axes for each coarse pass before the finest."""
    feeds = [source.axes[dim].feeds for dim in view.shown]
    sizes = [
        finest.result_sizes.get(dim, finest.result_sizes.get(str(name), 1))
        for dim, name in zip(view.shown, feeds, strict=True)
    ]
    seconds, passes = finest.cells * (finest.seconds_per_cell or 0.0), []
    while seconds > 2 * FIRST_PASS and max(sizes, default=0) > 2 * COARSEST:
        coarser = [max(round(size / FINER), min(size, COARSEST)) for size in sizes]
        seconds, sizes = seconds * math.prod(coarser) / math.prod(sizes), coarser
        passes.append(tuple(sizes))
    return passes[::-1]


def solved_frames(source: Source, view: View, report: Callable[[float], None]) -> Iterator[Frame]:
    """Solve a view and yield its frames, with coarse ones first if the finest would be slow.

    `report` is given the share of the present pass that is done, and may raise StaleError.
    """

    done = 0

    def advance(cells: int) -> None:
        nonlocal done
        report((done := done + cells) / job.cells)

    report(0.0)
    with collecting() as about_inputs:
        finest = job_of(source, view, view.pixels)
    for number, counts in enumerate([*(passes := passes_for(source, view, finest)), view.pixels]):
        report(done := 0)
        started, is_coarse = time.perf_counter(), number < len(passes)
        with collecting() as about_cells:
            job = job_of(source, view, counts) if is_coarse else finest
            frame = frame_of(source, view, compute(job, Resources(progress=advance)), counts)
        frame = dataclasses.replace(
            frame, warnings=tuple(dict.fromkeys(about_inputs + about_cells))
        )
        took = time.perf_counter() - started
        # The first may have had to compile, so it is no guide to the next.
        is_last = not is_coarse or (number > 0 and took * FINER ** len(counts) > LONGEST_PASS)
        yield dataclasses.replace(frame, solving=took, is_last=is_last, is_coarse=is_coarse)
        if is_last:
            return
