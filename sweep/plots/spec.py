"""The keys of a plot, checked against a result and completed with defaults."""

import dataclasses
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import xarray as xr

from ..errors import InputError, unknown
from ..formats.result_format import objectives_of, recorded_study
from ..storage.summary import main_variable, summarize
from .data import SATELLITE_AXES, has_names, lookup, select
from .porkchops import porkchop_keys, second_axis

KINDS = ("curves", "map", "trajectory", "front")
KIND_SYNONYMS = {"line": "curves", "lines": "curves", "curve": "curves", "contour": "map"}
MOST_PANELS = 12
LONG_TIMES = ("cruise_time", "total_time", "outbound_time", "stay_time", "inbound_time")
RENDEZVOUS_TIMES = ("flight_time", "drift_time", "wait_time", "arrival_time")
CHOICES = {
    "kind": KINDS,
    "mark": ("root", "minimum", "maximum", "crossing", "none"),
    "style": ("solid", "dashed", "dotted", "dashdot"),
    "view": ("2d", "3d"),
    "x_scale": ("linear", "log"),
    "y_scale": ("linear", "log"),
}

Finder = Callable[[str], xr.Dataset]  # from the name of a study or a stored result


@dataclass(frozen=True)
class Plot:
    """The keys of a plot, which docs/plots.md explains. Panels and overlays inherit them."""

    data: Any = None
    study: str | None = None
    name: str | None = None
    title: str | None = None
    kind: str | None = None
    x: str | None = None
    y: Any = None
    color: str | None = None
    contour: str | None = None
    at: Mapping[str, Any] = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    units: Mapping[str, Any] = field(default_factory=dict)
    panels: Any = None
    overlays: Sequence[Any] = ()
    label: str | None = None
    style: str | None = None
    levels: Any = None
    mark: str | None = None
    mark_by: str | None = None
    gap: float | None = None
    view: str | None = None
    x_label: str | None = None
    y_label: str | None = None
    color_label: str | None = None
    x_scale: str = "linear"
    y_scale: str = "linear"
    x_limits: Any = None
    y_limits: Any = None
    color_limits: Any = None

    def updated(self, options: Any, find: Finder) -> "Plot":
        """Return a copy with the keys of a panel or an overlay applied."""
        check_options(options)
        changes = {**options, "at": {**self.at, **options.get("at", {})}}
        if "study" in options:
            changes["data"] = find(options["study"])
        if "data" in changes:
            held = changes["data"].dims  # what the parent fixes need not be an axis here
            changes["at"] = {k: v for k, v in self.at.items() if k in held} | options.get("at", {})
        if "kind" in options:
            changes["kind"] = KIND_SYNONYMS.get(options["kind"], options["kind"])
        return dataclasses.replace(self, **changes)

    @property
    def selection(self) -> xr.Dataset:
        """The part of the data that `at` picks."""
        return select(self.data, self.at)


KEYS = [key.name for key in dataclasses.fields(Plot)]


def check_options(options: Any) -> None:
    """Raise unless these are known plot keys with values of the right form."""
    if not isinstance(options, Mapping):
        raise InputError(f"{options!r} is not a plot; write a table of keys such as x and y")
    for key, value in options.items():
        if key not in KEYS:
            raise unknown("a plot key", key, KEYS[1:])
        if key in CHOICES and value not in (*CHOICES[key], *KIND_SYNONYMS):
            raise unknown(f"a choice for {key}", value, CHOICES[key])
        if key in ("at", "where", "units") and not isinstance(value, Mapping):
            raise InputError(f"{key} = {value!r} must be a table, like {key} = {{ vinf = 3 }}")
        if key.endswith("_limits") and not is_numbers(value, 2):
            raise InputError(f"{key} = {value!r} must be two rising numbers")
        if key == "levels" and not (isinstance(value, int) or is_numbers(value)):
            raise InputError(f"levels = {value!r} must be a count or a list of rising numbers")


def is_numbers(value: Any, count: int | None = None) -> bool:
    """Return whether a value is a list of increasing numbers,
    of the given length if there is one.
    """
    if not hasattr(value, "__len__") or not all(isinstance(x, numbers.Real) for x in value):
        return False
    return list(value) == sorted(set(value)) and len(value) == (count or len(value))


def resolve_plot(options: Any, data: xr.Dataset, find: Finder) -> tuple[Plot, list[list[Plot]]]:
    """Return the whole plot, and its panels as lists of layers with every default filled in."""
    whole = Plot(data).updated(options, find)
    base = dataclasses.replace(whole, title=None)
    if isinstance(whole.panels, str):
        if whole.panels not in whole.selection.dims:
            raise unknown("an axis to make panels over", whole.panels, map(str, data.dims))
        values = whole.selection[whole.panels].values
        if len(values) > MOST_PANELS:
            remedy = f"pick some with at = {{ {whole.panels} = [...] }}"
            raise InputError(f"{whole.panels} would make {len(values)} panels; {remedy}")
        parts = [{"at": {whole.panels: value}} for value in values]
    else:
        parts = whole.panels or [{}]
    return whole, [layers_of(complete(base.updated(part, find)), find) for part in parts]


def layers_of(plot: Plot, find: Finder) -> list[Plot]:
    """Return a panel's layers: itself and its overlays, with one for each variable of a curve."""
    plain = dataclasses.replace(
        plot, label=None, style=None, levels=None, gap=plot.gap if plot.kind == "curves" else None
    )
    layers = [plot, *(complete(plain.updated(overlay, find)) for overlay in plot.overlays)]
    if plot.kind == "map" and not all(layer.contour for layer in layers[1:]):
        raise InputError('an overlay on a map needs contour, like { contour = "declination" }')
    if plot.kind != "curves":
        return layers
    return [dataclasses.replace(layer, y=y) for layer in layers for y in layer.y]


def complete(plot: Plot) -> Plot:
    """Return a plot with what was left out filled in, after checking every name."""
    if "delta_v" in plot.data and "burn" in plot.data.dims:
        return dataclasses.replace(plot, kind="trajectory")
    data = plot.selection
    for name in plot.units:
        lookup(data, name, plot.units)
    for name in filter(None, (*plot.where, plot.mark_by, plot.contour)):
        lookup(data, name)
    if plot.kind == "front" or (
        objectives_of(data) and not (plot.kind or plot.x or plot.y) and data["status"].ndim
    ):
        return with_times_in_days(complete_front(plot, data), data)
    axes = [str(dim) for dim, size in data.sizes.items() if size > 1]
    kind = plot.kind or default_kind(plot, data, axes)
    if kind == "trajectory":
        for axis in axes:
            raise InputError(
                f"a trajectory is of one case; fix {axis} with at, or make panels of it"
            )
        return dataclasses.replace(plot, kind=kind)
    longest = sorted(axes, key=lambda dim: -data.sizes[dim])
    fill = complete_map if kind == "map" else complete_curves
    return with_times_in_days(fill(dataclasses.replace(plot, kind=kind), data, longest), data)


def with_times_in_days(plot: Plot, data: xr.Dataset) -> Plot:
    """Show each of a flight's long times in days."""
    for name in LONG_TIMES:
        plot = in_days(name, plot, data)
    if recorded_study(data).get("problem") == "rendezvous":
        is_brief = data["flight_time"].max() <= 2 * 86400
        for name in RENDEZVOUS_TIMES:
            plot = in_days(name, plot, data, "hour" if is_brief else "day")
    return plot


def in_days(name: str, plot: Plot, data: xr.Dataset, unit: str = "day") -> Plot:
    """Show a time in days or hours, unless the plot gives its unit, or limits or levels for it."""
    roles = {
        "x": plot.x_limits,
        "y": plot.y_limits,
        "color": plot.color_limits or is_numbers(plot.levels) or plot.gap,
        "contour": is_numbers(plot.levels) or plot.gap,
    }
    uses = [
        has_numbers for key, has_numbers in roles.items() if getattr(plot, key) in (name, [name])
    ]
    if not uses or any(uses) or name in plot.where or data[name].attrs.get("units") != "s":
        return plot
    return dataclasses.replace(plot, units={name: unit, **plot.units})


def complete_front(plot: Plot, data: xr.Dataset) -> Plot:
    """Fill in a front's keys: the first objective on y, the second on x,
    and any third as colour.
    """
    if not (objectives := objectives_of(data)):
        raise InputError('kind = "front" is for what dvsweep.pareto gives')
    left = [name for name in objectives if name not in (plot.x, plot.y, plot.color)] + [None] * 3
    y, x = plot.y or left.pop(0), plot.x or left.pop(0)
    color = left[0] if plot.color is None else plot.color
    for name in (x, y, *filter(None, [color])):
        lookup(data, name)
    return dataclasses.replace(plot, kind="front", x=x, y=y, color=color)


def has_all_pairs(data: xr.Dataset) -> bool:
    """Return whether a result goes from each of several satellites to each of several."""
    return all(has_names(data, name) and data.sizes.get(name, 0) > 1 for name in SATELLITE_AXES)


def is_matrix(plot: Plot) -> bool:
    """Return whether a plot is a map with satellites on both axes."""
    return plot.kind == "map" and has_names(plot.data, plot.x) and has_names(plot.data, plot.y)


def default_kind(plot: Plot, data: xr.Dataset, axes: list[str]) -> str:
    """Choose between curves, a map and a trajectory, from the keys given and the result's axes."""
    if not axes:
        return "trajectory" if "dv" in data else "curves"
    if plot.y is not None:
        named = [name for name in data.coords if data[name].dtype.kind in "OU"]  # make no curve
        return "map" if isinstance(plot.y, str) and plot.y in (*axes, *named) else "curves"
    if plot.color is not None:
        return "map" if plot.color in data.data_vars and len(axes) > 1 else "curves"
    if has_all_pairs(data):
        return "map"
    return "map" if sum(data.sizes[axis] > 8 for axis in axes) > 1 else "curves"


def dimension_of(data: xr.Dataset, name: Any, key: str) -> str:
    """Return the one dimension along which a variable varies,
    or raise if there is not exactly one.
    """
    dims = [dim for dim in lookup(data, name).dims if data.sizes[dim] > 1 or dim == name]
    if len(dims) != 1:
        raise InputError(f"{key} = {name!r} must vary along one axis; try one of {list(data.dims)}")
    return str(dims[0])


def as_porkchop(plot: Plot, data: xr.Dataset) -> Plot:
    """Return a plot with the default keys of a launch window."""
    keys = porkchop_keys(data)
    keys["units"] = {**keys["units"], **plot.units}
    keys["overlays"] = plot.overlays or keys.get("overlays", ())
    return dataclasses.replace(plot, x="departure", **keys)


def complete_map(plot: Plot, data: xr.Dataset, longest: list[str]) -> Plot:
    """Fill in a map's axes and colour, and hold `via` at its best and the rest at their middle."""
    if not (plot.x or plot.y) and second_axis(data):
        plot = as_porkchop(plot, data)
    if not (plot.x or plot.y) and has_all_pairs(data):
        plot = dataclasses.replace(plot, x=SATELLITE_AXES[0], y=SATELLITE_AXES[1])
    taken = [dimension_of(data, getattr(plot, key), key) for key in "xy" if getattr(plot, key)]
    free = [dim for dim in longest if dim not in taken]
    if len({*taken, *free}) < 2 or len(set(taken)) < len(taken):
        raise InputError('a map needs two different axes; use kind = "curves" for one')
    x, y, color = plot.x or free.pop(0), plot.y or free.pop(0), plot.color or main_variable(data)
    lookup(data, color)
    middle = {dim: data[dim].values[data.sizes[dim] // 2] for dim in free}
    if "via" in free and "status" in data and (best := summarize(data).best):
        middle["via"] = data["via"].values[best["via"]]
    single = {str(dim): data[dim].values[0] for dim, size in data.sizes.items() if size == 1}
    at = {**plot.at, **middle, **{dim: value for dim, value in single.items() if dim not in taken}}
    return dataclasses.replace(plot, x=x, y=y, color=color, at=at)


def complete_curves(plot: Plot, data: xr.Dataset, longest: list[str]) -> Plot:
    """Fill in the x axis, the variables and the colouring axis of a plot of curves."""
    ys = plot.y or main_variable(data) or "status"
    ys = [ys] if isinstance(ys, str) else list(ys)
    for name in ys:
        lookup(data, name)
    x = plot.x or next((dim for dim in longest if dim != plot.color), None)
    along = dimension_of(data, x, "x") if x else None
    others = [dim for dim in longest if dim != along]
    if (
        plot.color
        and lookup(data, plot.color).ndim
        and dimension_of(data, plot.color, "color") == along
    ):
        raise InputError(
            f"color = {plot.color!r} is the x axis; name another axis, or leave it out"
        )
    color = plot.color if plot.color is not None else others[0] if others else ""
    at = dict(plot.at)
    if plot.x is None and plot.color is None:  # nothing was asked for: keep to one family
        at |= {dim: data[dim].values[data.sizes[dim] // 2] for dim in others[1:]}
    return dataclasses.replace(plot, x=x, y=ys, color=color, at=at)


def check_plots(plots: Sequence[Any], outline: xr.Dataset, find: Finder) -> None:
    """Check a study's plots against the outline of its result,
    so that errors come before the run.
    """
    for number, options in enumerate(plots, 1):
        try:
            resolve_plot(options, outline, find)
        except InputError as error:
            remedy = "Change the study's plot, or run with --no-plots."
            raise InputError(f"plot {number}: {error}\n{remedy}") from None
