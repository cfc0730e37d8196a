"""Drawing a Pareto front over a sample of the cells that it came from."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..formats.cf_time import DTYPE
from ..formats.result_format import CLOUD, objectives_of
from . import style
from .data import label_of, values_of
from .spec import Plot

CLOUD_REACH = 1.0  # how far it is followed beyond the front, over the front's own extent


def cloud_of(plot: Plot, names: list[str]) -> xr.Dataset | None:
    """Return the sample of cells that a front records,
    or None unless all `names` are objectives.
    """
    data, variables = plot.data, {}
    for name in objectives_of(data).keys() & data.variables.keys():
        values = np.atleast_1d(np.array(data.attrs.get(CLOUD + name, []), float))
        kind = data[name].dtype.kind
        if kind in "Mm":
            values = values.astype(np.int64).astype(DTYPE if kind == "M" else "m8[s]")
        variables[name] = xr.Variable("cell", values, data[name].attrs)
    return xr.Dataset(variables, attrs=data.attrs) if set(names) <= variables.keys() else None


def limits_for(front: np.ndarray, cloud: np.ndarray) -> tuple[float, float] | None:
    """Return axis limits that show the front and the part of the sample near it, or None."""
    front = front[np.isfinite(front)]
    if not (front.size and cloud.size and (extent := np.ptp(front))):
        return None
    low = max(min(cloud.min(), front.min()), front.min() - CLOUD_REACH * extent)
    high = min(max(cloud.max(), front.max()), front.max() + CLOUD_REACH * extent)
    return low - 0.04 * (high - low), high + 0.04 * (high - low)


def draw_front(axes: Axes, plot: Plot, legend: style.Legend) -> None:
    """Draw a panel with a Pareto front."""
    data, names = plot.selection, [str(plot.x), str(plot.y)]
    x, y = (values_of(data, name, plot.units) for name in names)
    places = [np.broadcast_to(style.positions(a), data["status"].shape) for a in (x, y)]
    axes.set(xscale=plot.x_scale, yscale=plot.y_scale)
    if (cloud := cloud_of(plot, names)) is not None:
        spots = [style.positions(values_of(cloud, name, plot.units)) for name in names]
        legend["a sample of the cells"] = axes.scatter(
            spots[0], spots[1], s=6, c="0.75", linewidths=0, gid="cloud"
        )
        for name, own, all_of in zip("xy", places, spots, strict=True):
            if getattr(plot, f"{name}_scale") == "linear" and (limits := limits_for(own, all_of)):
                axes.set(**{f"{name}lim": limits})
    third = values_of(data, plot.color, plot.units) if plot.color else None
    colors = style.COLORS[0] if third is None else style.positions(third)
    legend["Pareto front"] = marks = axes.scatter(
        places[0], places[1], s=16, c=colors, zorder=3, gid="front"
    )
    if third is not None:
        bar = axes.figure.colorbar(marks, ax=axes, label=label_of(third, data))
        style.format_axis(bar.ax.yaxis, third, "linear")
    axes.set(xlim=plot.x_limits, ylim=plot.y_limits)
    axes.set(xlabel=label_of(x, data, plot.x_label), ylabel=label_of(y, data, plot.y_label))
    style.format_axis(axes.xaxis, x, plot.x_scale)
    style.format_axis(axes.yaxis, y, plot.y_scale)
    axes.grid(alpha=0.3)
