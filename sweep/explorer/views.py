"""The view that a page shows, and reading or solving its cells."""

import contextlib
import dataclasses
import json
import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import tomli_w
import xarray as xr

from ..engine.build_job import make_job
from ..engine.execution.compute import Resources, compute
from ..engine.jobs.job import Job
from ..errors import InputError
from ..formats.result_format import recorded_study
from ..formatting import read_assignments
from ..inputs.study import Study
from ..inputs.study_record import input_record
from ..plots.data import position
from ..plots.porkchops import second_axis
from ..plots.spec import is_numbers
from ..storage.summary import criterion_of
from .axes import Span
from .source import Source

# In seconds: about how long the first pass should take, and the longest pass that may be started.
FIRST_PASS, LONGEST_PASS = 0.25, 120.0
COARSEST, FINER = 8, 3.0  # the least cells along an axis; and the gain from one pass to the next


@dataclass(frozen=True)
class View:
    """What the user has chosen to see: a variable, the axes, the zoom and any edited inputs."""

    variable: str
    shown: tuple[str, ...]  # the dimensions across and up: two for a map, one for a curve
    at: Mapping[str, int]  # the position along every dimension, for when it is not shown
    zoom: tuple[Span, ...] = ()
    edits: tuple[str, ...] = ()  # of constants, each typed as NAME=VALUE
    pixels: tuple[int, ...] = (700, 500)


@dataclass(frozen=True)
class Frame:
    """The cells of a view, at one resolution."""

    view: View
    data: xr.Dataset  # in memory, over the dimensions shown
    places: tuple[np.ndarray, ...]  # along each
    solving: float | None = None  # the seconds that it took, unless it was read
    is_last: bool = True
    is_coarse: bool = False

    @cached_property
    def record(self) -> dict[str, Any]:
        """The study of these cells, parsed once because it may hold a whole table."""
        return recorded_study(self.data)


def first_view(source: Source) -> View:
    """Return the view of the study's first plot.

    With no plot, it shows a launch window's two date axes, or else the two longest axes.
    """
    data, plot = source.data, source.plot
    longest = sorted(source.axes, key=lambda dim: -data.sizes[dim])
    longest = ["departure", second] if (second := second_axis(data)) else longest
    named = (str(plot.get(key)) for key in "xy")
    asked = [
        str(data[name].dims[0]) for name in named if name in data.coords and data[name].ndim == 1
    ]
    shown = [dim for dim in dict.fromkeys([*asked, *longest]) if data.sizes[dim] > 1]
    is_curve = "y" in plot and str(plot["y"]) not in {*data.coords, *data.dims}
    shown = shown[: 1 if is_curve else 2]
    at = {dim: data.sizes[dim] // 2 for dim in source.axes}
    for dim in at.keys() & plot["at"].keys():
        with contextlib.suppress(InputError, TypeError, ValueError):
            at[dim] = position(data, dim, plot["at"][dim])
    names = map(str, (plot.get("color"), plot.get("y"), criterion_of(data)[0], "status"))
    return View(next(name for name in names if name in data.data_vars), tuple(shown), at)


def own_limits(source: Source, view: View) -> Span | None:
    """Return the colour limits of the study's first plot, as long as the view still matches it."""
    limits: Any = source.plot.get("color_limits")
    is_own = view.variable == first_view(source).variable and not (view.zoom or view.edits)
    has_other_unit = view.variable in source.plot["units"]
    return tuple(limits) if is_own and is_numbers(limits, 2) and not has_other_unit else None


def spans_of(source: Source, view: View) -> tuple[Span, ...]:
    """Return the span that a view shows along each of its axes."""
    return view.zoom or tuple(source.axes[dim].whole for dim in view.shown)


def cells_of(source: Source, view: View, counts: tuple[int, ...]) -> dict[str, Any]:
    """Return the indexers that select the source's own cells in a view,
    thinned to about `counts` along each axis.
    """
    windows = zip(view.shown, spans_of(source, view), counts, strict=False)
    return {**view.at, **{dim: source.axes[dim].cells_in(span, n) for dim, span, n in windows}}


def finer_ranges(source: Source, view: View, counts: tuple[int, ...]) -> dict[str, Any]:
    """Return a new range for each zoomed axis that can be solved between its own values."""
    windows = zip((source.axes[dim] for dim in view.shown), view.zoom, counts, strict=False)
    return {axis.dim: axis.range_over(span, count) for axis, span, count in windows if axis.feeds}


def edits_of(source: Source, view: View) -> dict[str, Any]:
    """Return the inputs that the user edited, or raise if one cannot be edited here."""
    assert source.job is not None
    edits = read_assignments(view.edits)
    for name, value in edits.items():
        if name in source.study.inputs.keys() - source.constants.keys():
            raise InputError(f"{name} is an axis here; change it in the study")
        if name == "body" and value is None and "window_direction" in source.study.context:
            raise InputError("the launch window gave the body; type its name again")
        spec = source.job.problem.inputs.get(name)
        if isinstance(value, list | dict) and not (spec and spec.names_files):
            raise InputError(f"{name} takes one value here; for an axis, edit a saved view")
    return edits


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
    outputs = [name for name in source.job.outputs if name not in source.job.resolved.free]
    outputs += [view.variable] * (view.variable not in source.data)
    changes: dict[str, Any] = {
        "inputs": inputs | edits_of(source, view),
        "labels": labels,
        "outputs": outputs,
    }
    return dataclasses.replace(source.study, plots=(), dtype="float64", **changes)


def frame_of(source: Source, view: View, data: xr.Dataset, counts: tuple[int, ...]) -> Frame:
    """Return a view's frame from the Dataset that was read or solved for it."""
    cells, ranges, places = cells_of(source, view, counts), finer_ranges(source, view, counts), []
    for axis in (source.axes[dim] for dim in view.shown):
        if axis.dim in ranges:
            data = data.swap_dims({axis.feeds: axis.dim}) if axis.feeds != axis.dim else data
            places.append(axis.places_of(data[axis.feeds].values))
        else:
            places.append(axis.places[cells[axis.dim]])
    if view.variable not in data.data_vars:
        raise InputError(f"with these constants there is no {view.variable}; show another variable")
    return Frame(view, data.transpose(*view.shown), tuple(places))


def is_in_store(source: Source, view: View) -> bool:
    """Return whether a view can be read from the stored result, with nothing solved."""
    is_plain = not (view.edits or finer_ranges(source, view, view.pixels))
    return source.is_stored and is_plain and view.variable in source.data


def read_frame(source: Source, view: View) -> Frame:
    """Read a view's cells from the stored result."""
    data = source.data.isel(cells_of(source, view, view.pixels)).compute()
    return frame_of(source, view, data, view.pixels)


class StaleError(Exception):
    """The view has changed since its solving began."""


def job_of(source: Source, view: View, counts: tuple[int, ...]) -> Job:
    """Return the job that solves a view with `counts` cells along each axis."""
    assert source.job is not None
    return make_job(source.job.problem, study_of(source, view, counts))


def passes_for(source: Source, view: View, finest: Job) -> list[tuple[int, ...]]:
    """Return the numbers of cells along the axes for each coarse pass before the finest."""
    feeds = [source.axes[dim].feeds for dim in view.shown]
    sizes = [
        finest.result_sizes.get(dim, finest.result_sizes.get(str(name), 1))
        for dim, name in zip(view.shown, feeds, strict=True)
    ]
    seconds, passes = finest.cells * (finest.seconds_per_cell or 0.0), []
    while seconds > 2 * FIRST_PASS and max(sizes, default=0) > FINER * COARSEST:
        coarser = [max(round(size / FINER), min(size, COARSEST)) for size in sizes]
        seconds, sizes = seconds * math.prod(coarser) / math.prod(sizes), coarser
        passes.append(tuple(sizes))
    return passes[::-1]


def solved_frames(source: Source, view: View, is_stale: Callable[[], bool]) -> Iterator[Frame]:
    """Solve a view and yield its frames, with coarse ones first if the finest would be slow."""

    def check(_: int = 0) -> None:
        if is_stale():
            raise StaleError

    check()
    finest = job_of(source, view, view.pixels)
    for number, counts in enumerate([*(passes := passes_for(source, view, finest)), view.pixels]):
        check()
        started, is_coarse = time.perf_counter(), number < len(passes)
        job = job_of(source, view, counts) if is_coarse else finest
        frame = frame_of(source, view, compute(job, Resources(progress=check)), counts)
        took = time.perf_counter() - started
        # The first may have had to compile, so it is no guide to the next.
        is_last = not is_coarse or (number > 0 and took * FINER ** len(counts) > LONGEST_PASS)
        yield dataclasses.replace(frame, solving=took, is_last=is_last, is_coarse=is_coarse)
        if is_last:
            return


def saved_study(source: Source, view: View) -> str:
    """Return the text of a study file for a view, at its finest resolution."""
    job, ranges = job_of(source, view, view.pixels), finer_ranges(source, view, view.pixels)
    record = json.loads(job.attrs["study"])
    record["inputs"] |= {str(source.axes[dim].feeds): each for dim, each in ranges.items()}
    axes = {str(source.axes[d].feeds) if d in ranges else d: source.axes[d] for d in view.shown}
    names = [name for name in axes if job.result_sizes[name] > 1]
    keys = dict(zip(("x", "y", "color"), [*names, view.variable], strict=False))
    logs = (key for key, name in zip("xy", names, strict=False) if axes[name].kind == "log")
    keys |= {f"{key}_scale": "log" for key in logs}
    record |= {"problem": source.problem, "plots": [keys] * bool(names), "storage": {}}
    return tomli_w.dumps({key: value for key, value in record.items() if value})
