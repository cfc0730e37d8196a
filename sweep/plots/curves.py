"""Families of curves, with overlays."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import cm, colormaps, colors
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import style
from .data import escape_math, label_of, masked, thinned, unit_of, value_text, values_of
from .spec import Plot, dimension_of

MOST_POINTS, MOST_COLORS, MOST_OTHERS = 40_000, 40, 8


@dataclass
class Family:
    """The curves of one layer of a plot, with a row of values for each curve."""

    data: xr.Dataset
    x: xr.DataArray
    y: xr.DataArray
    key: xr.DataArray | None  # what colours them
    rows: np.ndarray
    keys: np.ndarray

    def rows_of(self, array: xr.DataArray) -> np.ndarray:
        """Return an array with a row for each curve."""
        spread = array.variable.set_dims(dict(self.y.sizes))
        return spread.values.reshape(-1, self.x.size)


def read_family(layer: Plot) -> Family:
    """Select and thin the curves that a layer draws."""
    data = layer.selection if layer.x else layer.selection.squeeze().expand_dims("case")
    name = layer.x or "case"
    along = dimension_of(data, name, "x")
    keyed = layer.color and values_of(data, layer.color, {}).ndim
    key_dim = dimension_of(data, layer.color, "color") if keyed else None
    places = style.positions(values_of(data, name, layer.units).squeeze())
    if layer.x_limits:
        inside = np.flatnonzero((places >= layer.x_limits[0]) & (places <= layer.x_limits[1]))
        data = data.isel({along: slice(inside[0], inside[-1] + 1)}) if inside.size else data
    most = dict.fromkeys(data.dims, MOST_OTHERS) | {along: MOST_POINTS}
    data = thinned(data, most | ({key_dim: MOST_COLORS} if key_dim else {}))
    y = masked(data, values_of(data, layer.y, layer.units), layer.where)
    x = values_of(data, name, layer.units)
    x = x.squeeze([dim for dim in x.dims if dim != along])
    y = y.broadcast_like(x).transpose(..., along).assign_attrs(y.attrs)
    key = values_of(data, str(layer.color), layer.units) if keyed else None
    family = Family(data, x, y, key, np.empty(0), np.empty(0))
    family.rows = style.as_numbers(family.rows_of(y))
    family.keys = family.rows_of(key)[:, 0] if key is not None else np.full(len(family.rows), None)
    return family


def with_gaps(x: np.ndarray, y: np.ndarray, gap: float | None) -> tuple[np.ndarray, np.ndarray]:
    """Insert NaN wherever a curve jumps by more than `gap`,
    so that a wrapping angle draws no line.
    """
    with np.errstate(invalid="ignore"):
        jumps = np.flatnonzero(np.abs(np.diff(y)) > gap) + 1 if gap else np.empty(0, int)
    return np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)


def zeros(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the x at which a curve crosses zero, by linear interpolation."""
    i = np.flatnonzero((y[:-1] * y[1:] < 0) | (y[:-1] == 0))
    return x[i] - y[i] * (x[i + 1] - x[i]) / np.where(y[i] == 0, 1, y[i + 1] - y[i])


def key_colors(axes: Axes, families: list[Family], legend: style.Legend) -> dict[Any, Any]:
    """Choose a colour for each value of the colouring axis,
    and add a legend or a colour bar for them.
    """
    keyed = next((family for family in families if family.key is not None), None)
    if keyed is None or keyed.key is None:
        return {}
    values = list(dict.fromkeys(key for f in families if f.key is not None for key in f.keys))
    if len(values) >= len(style.COLORS) and keyed.key.dtype.kind in "fiu":
        scale = cm.ScalarMappable(
            colors.Normalize(np.nanmin(values), np.nanmax(values)), colormaps["viridis"]
        )
        axes.figure.colorbar(scale, ax=axes, label=label_of(keyed.key, keyed.data))
        return {value: scale.to_rgba(value) for value in values}
    chosen = dict(zip(values, itertools.cycle(style.COLORS)))
    for value, color in chosen.items():
        text = f"{keyed.key.name} = {value_text(value)} {unit_of(keyed.key, False)}"
        legend[escape_math(text.strip())] = Line2D([], [], color=color)
    return chosen


def draw_curves(axes: Axes, layers: list[Plot], legend: style.Legend) -> None:
    """Draw a panel of curves."""
    families = [read_family(layer) for layer in layers]
    palette = key_colors(axes, families, legend)
    for number, (layer, family) in enumerate(zip(layers, families, strict=True)):
        own_color = "0.15" if palette else style.COLORS[number % len(style.COLORS)]
        line_style: Any = layer.style or style.STYLES[number % len(style.STYLES)]
        draw_family(axes, layer, family, line_style, palette, own_color)
        if len(layers) > 1 or layer.label:
            label = escape_math(layer.label or family.y.attrs["long_name"])
            legend[label] = Line2D([], [], color=own_color, linestyle=line_style)
    first, family = layers[0], families[0]
    axes.set(xscale=first.x_scale, yscale=first.y_scale)
    shade_unsolved(axes, family, legend)
    axes.set(xlim=first.x_limits, ylim=first.y_limits)
    draw_marks(axes, first, families, legend)
    axes.set_xlabel(label_of(family.x, family.data, first.x_label))
    axes.set_ylabel(label_of(family.y, family.data, first.y_label))
    style.format_axis(axes.xaxis, family.x, first.x_scale)
    style.format_axis(axes.yaxis, family.y, first.y_scale)
    if meanings := family.y.attrs.get("flag_meanings", "").split():
        axes.set_yticks(range(len(meanings)), [escape_math(word) for word in meanings])
    axes.grid(alpha=0.3)


def gap_of(layer: Plot, array: xr.DataArray) -> float | None:
    """Return the smallest jump that breaks a curve: the layer's own `gap`, or 180 for an angle."""
    return layer.gap or (180 if array.attrs.get("units") == "degree" else None)


def draw_family(
    axes: Axes, layer: Plot, family: Family, line_style: Any, palette: dict[Any, Any], color: str
) -> None:
    """Draw one layer's curves, as lines if their x values are ordered numbers
    and else as points.
    """
    x = style.positions(family.x)
    ordered = (np.diff(x) > 0).all() or (np.diff(x) < 0).all()
    joined = ordered and family.x.dtype.kind in "fiuM" and family.x.name != "case" and x.size > 1
    marker = "o" if x.size < 10 or not joined else None
    width = 1.7 if len(family.rows) < 10 else 0.8
    for row, key in zip(family.rows, family.keys, strict=True):
        options: Any = {"marker": marker, "markersize": 4, "linewidth": width}
        line = with_gaps(x, row, gap_of(layer, family.y) if joined else None)
        axes.plot(
            *line, color=palette.get(key, color), ls=line_style if joined else "none", **options
        )


def shade_unsolved(axes: Axes, family: Family, legend: style.Legend) -> None:
    """Shade where no curve has a value, and mark along the bottom where only some have none."""
    if "status" not in family.data or not set(family.data["status"].dims) <= set(family.y.dims):
        return
    statuses, x = family.rows_of(family.data["status"]), style.positions(family.x)
    order = np.argsort(x)
    edges = np.concatenate([x[order][:1], (x[order][1:] + x[order][:-1]) / 2, x[order][-1:]])
    limits = axes.get_ylim()
    for code in np.unique(statuses[statuses > 0]):
        height = np.where(statuses.all(0), 1.0, 0.025) * (statuses == code).any(0)
        options: Any = {"fill": True, "color": style.GREYS[code], "zorder": 0}
        axes.stairs(height[order], edges, transform=axes.get_xaxis_transform(), **options)
        style.status_patch(legend, code)
        if x.size > 1:
            axes.set_xlim(edges[0], edges[-1])
    axes.set_ylim(limits)


def marked_points(plot: Plot, families: list[Family]) -> list[tuple[float, float]]:
    """Return the roots, extremes or crossings that the plot's `mark` asks for."""
    family, points = families[0], []
    x = style.positions(family.x)
    guide = values_of(family.data, plot.mark_by or plot.y, plot.units)
    for row, guiding in zip(family.rows, style.as_numbers(family.rows_of(guide)), strict=True):
        if plot.mark == "crossing":
            others = (np.interp(x, style.positions(f.x), f.rows[0]) for f in families[1:])
            found = np.concatenate([[], *(zeros(x, row - other) for other in others)])
        elif plot.mark == "root":
            is_angle = guide.attrs.get("units") == "degree"
            found = zeros(
                *with_gaps(
                    x, (guiding + 180) % 360 - 180 if is_angle else guiding, gap_of(plot, guide)
                )
            )
        else:
            pick = np.nanargmin if plot.mark == "minimum" else np.nanargmax
            found = x[[pick(guiding)]] if np.isfinite(guiding).any() else x[:0]
        points += [(place, float(np.interp(place, x, row))) for place in found]
    return points


def draw_marks(axes: Axes, plot: Plot, families: list[Family], legend: style.Legend) -> None:
    """Draw the points that the plot's `mark` asks for, and list them in the legend."""
    if plot.mark == "root" and not plot.mark_by:
        axes.axhline(0, color="0.4", linewidth=0.7, zorder=1)
    points = marked_points(plot, families) if plot.mark not in (None, "none") else []
    if points:
        options: Any = {"color": "black", "mfc": "white", "zorder": 5, "clip_on": False}
        (marks,) = axes.plot(*np.transpose(points), "o", gid="marks", **options)
        places = [f"{x:.5g}" if plot.mark == "root" else f"({x:.5g}, {y:.4g})" for x, y in points]
        legend[f"{plot.mark} at {' and '.join(places)}" if len(points) < 3 else f"{plot.mark}"] = (
            marks
        )
