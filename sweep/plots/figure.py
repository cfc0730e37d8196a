"""`dvsweep.plot`: the panels, titles and legends around each kind of plot."""

import dataclasses
import math
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from ..astro.nbody.plans import is_corrected
from ..astro.rendezvous.plans import is_rendezvous
from ..errors import InputError
from ..formats.paths import local_path
from ..formats.result_format import recorded_study
from ..storage.atomic_files import atomic_write
from ..storage.open_result import open_result
from . import maps, style
from .curves import draw_curves
from .data import escape_math, fixed_text, values_of
from .fronts import draw_front
from .plans.corrected import corrected_panels, draw_solar_path, has_solar_path
from .plans.lunar import draw_lunar, is_lunar, lunar_panels
from .plans.missions import draw_cruise, is_mission, mission_panels
from .plans.passes import draw_passes, has_passes
from .plans.rendezvous import draw_rendezvous, rendezvous_panels
from .plans.tours import draw_tour, is_tour, tour_panels
from .plans.trajectories import draw_trajectory, is_flat, plan_of
from .porkchops import mark_period, period_porkchop
from .spec import Finder, Plot, is_matrix, resolve_plot

FORMATS = (".png", ".svg", ".pdf")
DPI = 130
PANEL_CHARACTERS = 78  # across the legend of one panel
INFEASIBLE = "no value: infeasible"
PLAN_DRAWINGS = (
    (has_solar_path, draw_solar_path),
    (is_rendezvous, draw_rendezvous),
    (is_lunar, draw_lunar),
    (is_tour, draw_tour),
    (is_mission, draw_cruise),
    (has_passes, draw_passes),
)


def plot(result: Any, **options: Any) -> Figure:
    """Draw a result, a stored result or a plan, and return the Matplotlib figure.

    The options are the keys of a study's [[plots]]: kind, x, y, color, at, panels, overlays and so
    on. Whatever is left out is chosen for you. To overlay another result, give it as the overlay's
    `data`.
    """
    data = result.to_dataset() if isinstance(result, xr.DataArray) else result
    data = data if isinstance(data, xr.Dataset) else open_result(data)
    return draw(options, data, open_result)


def own_plots(result: xr.Dataset) -> list[dict[str, Any]]:
    """Return the plots of the study that made a result."""
    return recorded_study(result).get("plots", [])


def draw(
    options: Mapping[str, Any], data: xr.Dataset, find: Finder, narrow: bool = False
) -> Figure:
    """Draw one plot's panels in a new figure. `narrow` stacks them in a single column."""
    period = data
    if not options.keys() & {"kind", "x", "y", "color", "panels"}:
        data = period_porkchop(period)
    whole, panels = resolve_plot(options, data, find)
    panels = [panel for layers in panels for panel in with_plans(layers)]
    columns = 1 if narrow else 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    size = (7.6, 5.6) if len(panels) == 1 else (5.4 * columns, 3.7 * rows + 1.2)
    size = (9.2, 8.0) if len(panels) == 1 and is_matrix(panels[0][0]) else size
    size = (4.8, 4.6 * rows) if narrow else size
    figure = Figure(figsize=size, dpi=DPI, layout="constrained")
    firsts = [layers[0] for layers in panels]
    surfaces = [maps.read_surface(p, str(p.color)) if p.kind == "map" else None for p in firsts]
    limits = shared_color_ranges(firsts, surfaces)
    legends = []
    for number, layers in enumerate(panels):
        legend: style.Legend = {}
        axes = draw_panel(
            figure, (rows, columns, number + 1), layers, legend, surfaces[number], limits
        )
        if data is not period:
            mark_period(axes, period, values_of(period, str(layers[0].y), layers[0].units), legend)
        axes.set_title(escape_math(panel_title(layers)), fontsize=10)
        if recorded_study(period).get("subject_to") and INFEASIBLE in legend:
            legend[f"{INFEASIBLE}, or outside the bounds"] = legend.pop(INFEASIBLE)
        legends.append(legend)
    place_legends(figure, legends, int(size[0] / 0.075))
    figure.suptitle(
        escape_math(textwrap.fill(whole.title or data.attrs.get("title", ""), int(10 * size[0])))
    )
    return figure


def with_plans(layers: list[Plot]) -> list[list[Plot]]:
    """Return the panels for these layers, with a trajectory's plan solved.

    A mission makes several.
    """
    if (first := layers[0]).kind != "trajectory":
        return [layers]
    plan = plan_of(first)
    plot = dataclasses.replace(first, data=plan, at={}, title=panel_title(layers))
    if is_corrected(plan):
        return [[part] for part in corrected_panels(plot, plan)]
    if is_rendezvous(plan):
        return [[part] for part in rendezvous_panels(plot, plan)]
    if is_lunar(plan):
        return [[part] for part in lunar_panels(plot, plan)]
    if is_tour(plan):
        return [[part] for part in tour_panels(plot, plan)]
    return [[part] for part in mission_panels(plot, plan)] if is_mission(plan) else [[plot]]


def shared_color_ranges(
    plots: list[Plot], surfaces: list[maps.Surface | None]
) -> dict[Any, tuple[float, float]]:
    """Return one colour range for each variable,
    so that its maps in different panels can be compared.
    """
    ranges: dict[Any, tuple[float, float]] = {}
    for layer, surface in zip(plots, surfaces, strict=True):
        if surface is None:
            continue
        low, high = maps.porkchop_range(layer, surface) or maps.color_range(layer, surface.z)
        old_low, old_high = ranges.get(layer.color, (low, high))
        ranges[layer.color] = min(low, old_low), max(high, old_high)
    return ranges


def draw_plan(figure: Figure, place: tuple[int, int, int], plot: Plot, legend: style.Legend) -> Any:
    """Draw one panel of a plan at its place in the figure, and return its axes."""
    for applies, drawing in PLAN_DRAWINGS:
        if applies(plot.data):
            drawing(axes := figure.add_subplot(*place), plot.data, legend)
            return axes
    in_space = plot.view == "3d" if plot.view else not is_flat(plot.data)
    axes = figure.add_subplot(*place, projection="3d" if in_space else None)
    draw_trajectory(axes, plot.data, legend)
    return axes


def draw_panel(
    figure: Figure,
    place: tuple[int, int, int],
    layers: list[Plot],
    legend: style.Legend,
    surface: maps.Surface | None,
    limits: Any,
) -> Any:
    """Draw one panel at its place in the figure, and return its axes."""
    first = layers[0]
    if first.kind == "trajectory":
        axes = draw_plan(figure, place, first, legend)
    elif first.kind == "front":
        draw_front(axes := figure.add_subplot(*place), first, legend)
    elif surface is not None:
        axes = figure.add_subplot(*place)
        maps.draw_map(axes, layers, surface, legend, limits[first.color])
    else:
        draw_curves(axes := figure.add_subplot(*place), layers, legend)
    return axes


def panel_title(layers: list[Plot]) -> str:
    """Return a panel's own title, or else the values at which all its layers are held."""
    first = layers[0]
    if first.title is not None:
        return first.title
    agreed = [
        k for k, v in first.at.items() if all(str(layer.at.get(k)) == str(v) for layer in layers)
    ]
    return textwrap.fill(fixed_text(first.data, first.at, agreed), 60)


def place_legends(figure: Figure, legends: list[style.Legend], characters: int) -> None:
    """Put the legend below the panels: one for all, unless each panel has its own burns."""
    merged = {label: handle for legend in legends for label, handle in legend.items()}
    burning = [any(label.startswith(("burn ", "cruise")) for label in each) for each in legends]
    if sum(burning) > 1 and all(axes.get_label() != "<colorbar>" for axes in figure.axes):
        for axes, legend in zip(figure.axes, legends, strict=True):
            options: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "frameon": False}
            columns = max(1, min(3, PANEL_CHARACTERS // (max(map(len, legend), default=0) + 8)))
            axes.legend(list(legend.values()), list(legend), ncols=columns, fontsize=8, **options)
    elif merged:
        columns = max(1, min(len(merged), characters // (max(map(len, merged)) + 9)))
        columns = math.ceil(len(merged) / math.ceil(len(merged) / columns))
        options = {"loc": "outside lower center", "frameon": False, "fontsize": 9}
        figure.legend(list(merged.values()), list(merged), ncols=columns, **options)


def check_format(path: Path) -> None:
    """Raise unless a path ends in the suffix of a picture."""
    if local_path(path).suffix.lower() not in FORMATS:
        raise InputError(f"cannot draw to {path.name}; end the name in {', '.join(FORMATS)}")


def save(figure: Figure, path: Path) -> None:
    """Write a figure to a file, either completely or not at all."""
    check_format(path)
    with atomic_write(path) as temporary:
        figure.savefig(temporary, dpi=DPI)
