"""The view that a page shows: its variable, axes, zoom, edited inputs and bounds."""

import contextlib
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..engine.optimize.objective import read_bounds
from ..errors import InputError
from ..formats.result_format import recorded_study
from ..formatting import read_assignments
from ..plots.data import SATELLITE_AXES, position
from ..plots.porkchops import porkchop_keys, second_axis
from ..plots.spec import has_all_pairs
from .axes import Span
from .source import Source, as_typed

Bound = tuple[str, str, str]  # an output, with its least and its greatest value as they were typed


@dataclass(frozen=True)
class View:
    """What the user has chosen to see."""

    variable: str
    shown: tuple[str, ...]  # the dimensions across and up: two for a map, one for a curve
    at: Mapping[str, int]  # the position along every dimension, for when it is not shown
    zoom: tuple[Span, ...] = ()
    edits: tuple[str, ...] = ()  # of constants, each typed as NAME=VALUE
    bounds: tuple[Bound, ...] = ()
    overlay: str = ""  # a second variable, which is drawn as contours
    limits: tuple[str, str] = ("", "")  # of the colours, as they were typed
    pixels: tuple[int, ...] = (700, 500)

    @property
    def cells_key(self) -> tuple[Any, ...]:
        """The fields that decide which cells are solved, and their values."""
        return self.shown, self.at, self.zoom, self.edits, self.bounds, self.pixels


def first_axes(source: Source) -> tuple[str, ...]:
    """Return the dimensions of the study's first plot, or else the likeliest two."""
    data, plot = source.data, source.plot
    if source.front:
        return tuple(source.axes)
    longest = sorted(source.axes, key=lambda dim: -data.sizes[dim])
    longest = ["departure", second] if (second := second_axis(data)) else longest
    longest = list(SATELLITE_AXES) if has_all_pairs(data) else longest
    named = (str(plot.get(key)) for key in "xy")
    asked = [str(data[n].dims[0]) for n in named if n in data.coords and data[n].ndim == 1]
    held = plot["at"].keys() if asked else ()
    longest = [dim for dim in longest if dim not in held]
    shown = [dim for dim in dict.fromkeys([*asked, *longest]) if data.sizes[dim] > 1]
    is_curve = "y" in plot and str(plot["y"]) not in {*data.coords, *data.dims}
    return tuple(shown[: 1 if is_curve else 2])


def study_overlays(source: Source) -> list[dict[str, Any]]:
    """Return the overlays of the study's first plot, or those that a porkchop gets by default."""
    own = source.plot.get("overlays")
    if not (own or "x" in source.plot) and second_axis(source.data):
        own = porkchop_keys(source.data).get("overlays")
    listed = own if isinstance(own, list) else []
    return [
        each for each in listed if isinstance(each, dict) and source.can_show(each.get("contour"))
    ]


def first_view(source: Source) -> View:
    """Return the view of the study's first plot."""
    data, plot = source.data, source.plot
    at = {dim: data.sizes[dim] // 2 for dim in source.axes}
    if isinstance(plot.get("panels"), str) and plot["panels"] in at:
        at[plot["panels"]] = 0
    for dim in at.keys() & plot["at"].keys():
        with contextlib.suppress(InputError, TypeError, ValueError):
            at[dim] = position(data, dim, plot["at"][dim])
    names = *source.front[1:2], plot.get("color"), plot.get("y"), source.criterion[0], "status"
    variable = next(
        str(n) for n in names if n in source.front or (source.can_show(n) and n not in data.coords)
    )
    written = recorded_study(data).get("subject_to", {}) if source.job else {}
    bounds = tuple(
        (n, *(as_typed(ends.get(end, "")) for end in ("min", "max"))) for n, ends in written.items()
    )
    overlay = next((each["contour"] for each in study_overlays(source)), "")
    return View(variable, first_axes(source), at, bounds=bounds, overlay=overlay)  # type: ignore[arg-type]


def spans_of(source: Source, view: View) -> tuple[Span, ...]:
    """Return the span that a view shows along each of its axes."""
    return view.zoom or tuple(source.axes[dim].whole for dim in view.shown)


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


def subject_to(view: View) -> dict[str, dict[str, Any]]:
    """Return a view's bounds as a study has them."""
    typed = {name: zip(("min", "max"), ends, strict=True) for name, *ends in view.bounds}
    read = {
        name: read_assignments(f"{end}={text}" for end, text in ends if text.strip())
        for name, ends in typed.items()
    }
    return {name: ends for name, ends in read.items() if ends}


def bounds_of(source: Source, view: View) -> Mapping[str, Span]:
    """Return a view's bounds in dvsweep's own units, or raise if one cannot be read."""
    if not source.job:
        return {}
    study = dataclasses.replace(source.study, subject_to=subject_to(view))
    return read_bounds(source.job.problem, study, source.job.resolved)


def title_of(source: Source, view: View) -> str:
    """Return the study's title, or else the edits, since they may have made the title untrue."""
    if not (view.edits and source.job):
        return str(source.data.attrs.get("title", source.name))
    pairs = (edit.partition("=")[::2] for edit in view.edits)
    changes = ", ".join(f"{name} = {text}" if text else f"no {name}" for name, text in pairs)
    return f"{source.job.problem.name}, with {changes}"
