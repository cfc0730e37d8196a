"""Drawing maps of a quantity with labelled contours, or of a category."""

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps, colors, dates, ticker
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import porkchops, style
from .best_cell import mark_best
from .contour_labels import label_contours
from .data import escape_math, evenly_placed, is_label, label_of, masked, thinned, values_of
from .spec import Plot, dimension_of, is_matrix

MOST_CELLS = 1500  # along an axis: about the pixels that there are
OVERLAY_COLORS = ("#D55E00", "#000000", "#CC79A7", "#0072B2")
CATEGORY_COLORS = ("#56B4E9", "#F0E442", "#009E73", "#E69F00", "#CC79A7", "#0072B2", "#D55E00")


@dataclass(frozen=True)
class Surface:
    """One quantity over the two axes of a map."""

    data: xr.Dataset
    x: xr.DataArray
    y: xr.DataArray
    quantity: xr.DataArray

    def on_map(self, array: xr.DataArray) -> np.ndarray:
        """Return an array with rows along y and columns along x."""
        sizes = {self.y.dims[0]: self.y.size, self.x.dims[0]: self.x.size}
        return array.variable.set_dims(sizes).values

    @property
    def grid(self) -> tuple[np.ndarray, np.ndarray]:
        """The positions of the cells along x and along y."""
        return style.positions(self.x), style.positions(self.y)

    @property
    def z(self) -> np.ndarray:
        """The quantity as floats, with NaN wherever it is not finite."""
        values = style.as_numbers(self.on_map(self.quantity))
        return np.where(np.isfinite(values), values, np.nan)

    @property
    def is_date(self) -> bool:
        """Whether the quantity is a date."""
        return self.quantity.dtype.kind == "M"

    @property
    def is_continuous(self) -> bool:
        """Whether there are values between the cells, so that contours have a meaning."""
        return not (is_label(self.x) or is_label(self.y))

    @property
    def wraps(self) -> bool:
        """Whether the quantity is an angle that jumps by a full turn somewhere."""
        jumps = (np.abs(np.diff(self.z, axis=axis)) > 180 for axis in (0, 1))
        return self.quantity.attrs.get("units") == "degree" and any(jump.any() for jump in jumps)


def read_surface(layer: Plot, name: str) -> Surface:
    """Select, thin and sort a variable for a map."""
    data = layer.selection
    data = thinned(data, {dimension_of(data, axis, "x"): MOST_CELLS for axis in (layer.x, layer.y)})
    for axis in (layer.x, layer.y):
        values = style.positions(values_of(data, axis, {}))
        if not ((np.diff(values) > 0).all() and np.isfinite(values).all()):
            order = np.unique(values, return_index=True)[1]
            data = data.isel({dimension_of(data, axis, "x"): order[np.isfinite(values[order])]})
    x, y = (values_of(data, axis, layer.units) for axis in (layer.x, layer.y))
    x, y = (x if layer.x_limits else evenly_placed(x)), (y if layer.y_limits else evenly_placed(y))
    return Surface(
        data, x, y, masked(data, values_of(data, name, layer.units), layer.where).compute()
    )


def without_jumps(surface: Surface, gap: float | None) -> Surface:
    """Return the surface with the cells beside a jump blanked,
    so that no false contour is drawn.
    """
    if not gap:
        return surface
    z = surface.z
    for axis in (0, 1):
        z[np.abs(np.diff(surface.z, axis=axis, append=np.nan)) > gap] = np.nan
    dims = (surface.y.dims[0], surface.x.dims[0])
    return replace(surface, quantity=xr.DataArray(z, dims=dims, attrs=surface.quantity.attrs))


def categories_of(quantity: xr.DataArray) -> dict[float, str]:
    """Map each value of a category to its name. The result is empty for an ordinary quantity."""
    if quantity.name in ("impulses_used", "departure_impulses", "arrival_impulses"):
        return {n: f"{n} impulse{'s' * (n != 1)}" for n in (1, 2, 3, 4, 0)}
    return dict(enumerate(quantity.attrs.get("flag_meanings", "").split()))


def color_range(layer: Plot, z: np.ndarray) -> tuple[float, float]:
    """Return the range of the colour scale, leaving out a few extreme values near a singularity."""
    if layer.color_limits or np.isnan(z).all():
        return layer.color_limits or (0.0, 1.0)
    low, most, high = np.nanpercentile(z, [0, 90, 100])
    return (low, most) if high - low > 8 * (most - low) > 0 else (low, high)


def porkchop_range(layer: Plot, surface: Surface) -> tuple[float, float] | None:
    """Return the colour range for the cost in a porkchop plot, or None for any other map."""
    is_porkchop = porkchops.second_axis(surface.data) and porkchops.is_cost(str(layer.color))
    if not is_porkchop or layer.color_limits or np.isnan(surface.z).all():
        return None
    return porkchops.useful_range(surface.quantity, surface.z)


def fill_cells(axes: Axes, surface: Surface, z: np.ndarray, **options: Any) -> Any:
    """Colour each cell of a map by its value in `z`."""
    return axes.pcolormesh(*surface.grid, z, shading="nearest", rasterized=True, **options)


def draw_quantity(axes: Axes, layer: Plot, surface: Surface, limits: tuple[float, float]) -> None:
    """Draw a quantity's colours, colour bar and contours."""
    z = surface.z
    cyclic = surface.wraps and np.nanmin(z) >= 0 and np.nanmax(z) < 360
    low, high = (0, 360) if cyclic and not layer.color_limits else limits
    palette = colormaps["twilight" if cyclic else "viridis"]
    is_porkchop = porkchop_range(layer, surface) is not None
    palette = palette.with_extremes(over=porkchops.TOO_DEAR) if is_porkchop else palette
    mesh = fill_cells(axes, surface, z, cmap=palette, vmin=low, vmax=high, gid="map")
    extend = ("neither", "min", "max", "both")[
        int((z < low - 1e-9).any()) + 2 * int((z > high).any())
    ]
    bar = axes.figure.colorbar(
        mesh,
        ax=axes,
        extend=extend,
        label=label_of(surface.quantity, surface.data, layer.color_label),
    )
    if surface.is_date:
        style.format_axis(bar.ax.yaxis, surface.quantity, "linear")
    if layer.levels is None and not surface.is_continuous:
        return
    levels = range(0, 360, 30) if cyclic and layer.levels is None else layer.levels
    if levels is None and is_porkchop:
        levels = porkchops.useful_levels(low, high)
    draw_contours(
        axes,
        without_jumps(surface, layer.gap),
        choose_levels(levels, low, high, surface.is_date),
        "black",
        "solid",
        True,
    )


def choose_levels(levels: Any, low: float, high: float, is_date: bool) -> list[float]:
    """Return the contour levels: those listed, or about `levels` round numbers within the range."""
    if levels is not None and not isinstance(levels, int):
        return list(levels)
    if levels == 0 or not high - low > 1e-9 * abs(high):
        return []
    ticks: Any = ticker.MaxNLocator(levels or 13, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    if is_date:
        locator: Any = dates.AutoDateLocator(minticks=2, maxticks=max(levels or 8, 6))
        ticks = locator.tick_values(dates.num2date(low), dates.num2date(high))
    return [level for level in ticks if low + 1e-6 * (high - low) < level < high]


def contour_fields(surface: Surface, levels: list[float]) -> list[tuple[np.ndarray, list[float]]]:
    """Return arrays with the levels to trace in each, avoiding false lines where an angle wraps."""
    z = surface.z
    if min(z.shape) < 2 or np.isnan(z).all():
        return []
    fields = [(z, levels)]
    if surface.wraps:  # a contour through the jump would be false, so each sees only what is near
        offsets = (
            (z - level + 180) % 360 - 180 if np.nanmin(z) >= 0 else z - level for level in levels
        )
        fields = [
            (np.where(abs(o) < 80, o + at, np.nan), [at])
            for o, at in zip(offsets, levels, strict=True)
        ]
    ranges = ((np.fmin.reduce(f, axis=None), np.fmax.reduce(f, axis=None)) for f, _ in fields)
    inside = (
        [x for x in own if low < x < high]
        for (_, own), (low, high) in zip(fields, ranges, strict=True)
    )
    return [(field, own) for (field, _), own in zip(fields, inside, strict=True) if own]


def draw_contours(
    axes: Axes, surface: Surface, levels: list[float], color: str, line_style: str, numbered: bool
) -> None:
    """Draw contours at these levels."""
    for field, chosen in contour_fields(surface, levels):
        width = 0.6 if color == "black" else 1.3
        lines = axes.contour(
            *surface.grid, field, chosen, colors=color, linewidths=width, linestyles=line_style
        )
        if color != "black":
            lines.set_path_effects(style.HALO)
        if numbered:
            label_contours(axes, lines, color, surface.is_date)


def draw_categories(axes: Axes, surface: Surface, legend: style.Legend) -> None:
    """Draw a category's regions, and list them in the legend."""
    names, z = categories_of(surface.quantity), surface.z
    palette = dict(zip(names, itertools.cycle(CATEGORY_COLORS)))
    limits = {"vmin": min(names) - 0.5, "vmax": max(names) + 0.5}
    in_order = colors.ListedColormap([palette[code] for code in sorted(names)])
    fill_cells(axes, surface, z, cmap=in_order, gid="map", **limits)
    for code, name in sorted(names.items()):
        if (z == code).any():
            legend[escape_math(name)] = Patch(facecolor=palette[code])


def draw_overlay(axes: Axes, layer: Plot, number: int, legend: style.Legend) -> None:
    """Draw the contours of a further variable, or the boundaries of a category."""
    surface = read_surface(layer, str(layer.contour))
    codes = sorted(categories_of(surface.quantity))
    color = OVERLAY_COLORS[number % len(OVERLAY_COLORS)]
    line_style: Any = layer.style or style.STYLES[number % len(style.STYLES)]
    if codes:  # each on its own, so that a step from 1 to 3 is one line
        for code in codes[:-1]:
            beyond = (surface.quantity > code).where(surface.quantity.notnull())
            draw_contours(axes, replace(surface, quantity=beyond), [0.5], color, line_style, False)
    else:
        levels = choose_levels(layer.levels, *color_range(Plot(), surface.z), surface.is_date)
        draw_contours(axes, without_jumps(surface, layer.gap), levels, color, line_style, True)
    legend[label_of(surface.quantity, surface.data, layer.label)] = Line2D(
        [], [], color=color, linestyle=line_style
    )


def draw_map(
    axes: Axes,
    layers: list[Plot],
    surface: Surface,
    legend: style.Legend,
    limits: tuple[float, float],
) -> None:
    """Draw a panel with a map, its unsolved cells and its overlays."""
    plot = layers[0]
    x, y = surface.grid
    axes.set(xscale=plot.x_scale, yscale=plot.y_scale)
    axes.set(xlim=plot.x_limits or extent(surface.x, x), ylim=plot.y_limits or extent(surface.y, y))
    if categories_of(surface.quantity):
        draw_categories(axes, surface, legend)
    else:
        draw_quantity(axes, plot, surface, limits)
        mark_best(axes, plot, surface, legend)
    statuses = surface.on_map(surface.data["status"]) if "status" in surface.data else np.zeros(1)
    if statuses.any() and plot.color != "status":
        greys = colors.ListedColormap(style.GREYS)
        fill_cells(
            axes,
            surface,
            np.ma.masked_equal(statuses, 0),
            cmap=greys,
            vmin=-0.5,
            vmax=greys.N - 0.5,
        )
        for code in np.unique(statuses[statuses > 0]):
            style.status_patch(legend, code)
    for number, layer in enumerate(layers[1:]):
        draw_overlay(axes, layer, number, legend)
    axes.set_xlabel(label_of(surface.x, surface.data, plot.x_label))
    axes.set_ylabel(label_of(surface.y, surface.data, plot.y_label))
    style.format_axis(axes.xaxis, surface.x, plot.x_scale)
    style.format_axis(axes.yaxis, surface.y, plot.y_scale)
    if is_matrix(plot):
        axes.invert_yaxis()
        axes.tick_params(labelsize=8)


def extent(axis: xr.DataArray, values: np.ndarray) -> tuple[float, float]:
    """Return an axis's limits: from its first value to its last,
    or around whole cells for words.
    """
    margin = 0.5 if axis.dtype.kind not in "fiuM" or len(values) == 1 else 0.0
    return values[0] - margin, values[-1] + margin
