"""The defaults for a porkchop plot, which is a map over the dates of a launch window."""

import json
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import INFEASIBLE

from ..formats.result_format import PERIOD, PERIOD_MAP, SENSES
from . import style

SECOND_AXES = ("arrival", "cruise_time", "total_time")
SPAN = 3.5  # km/s above the least: beyond that no one will fly
TOO_DEAR = "#fffbdc"
# Contours, as shares of the colours' range: closest where the cost is least.
SHARES = (0.015, 0.05, 0.1, 0.18, 0.3, 0.45, 0.65, 0.9)


def second_axis(data: xr.Dataset) -> str | None:
    """Return the axis that goes with `departure` if a result is a launch window, and else None."""
    long = [dim for dim, size in data.sizes.items() if size > 1]
    is_dated = "departure" in long and data["departure"].dtype.kind == "M"
    return next((dim for dim in SECOND_AXES if is_dated and dim in long), None)


def porkchop_keys(data: xr.Dataset) -> dict[str, Any]:
    """Return the default plot keys for a launch window."""
    if (time := second_axis(data)) != "arrival":
        is_timed = data[time].attrs.get("units") == "s"
        return {"y": time, "units": {time: "day"} if is_timed else {}}
    lines = {
        "contour": "arrival - departure",
        "label": "cruise time",
        "levels": 7,
        "style": "dashed",
    }
    return {"y": "arrival", "units": {lines["contour"]: "day"}, "overlays": [lines]}


def is_cost(name: str) -> bool:
    """Return whether a variable is a cost, whose dear cells are of no interest."""
    return name in ("c3", "dv", "departure_dv", "arrival_dv", "arrival_vinf")


def useful_range(quantity: xr.DataArray, z: np.ndarray) -> tuple[float, float] | None:
    """Return the range from the least cost to SPAN above it, or None if it is in another unit."""
    low, unit = np.nanmin(z), quantity.attrs.get("units")
    if unit not in ("km/s", "km^2/s^2") or not low >= 0:
        return None
    return low, min(low + SPAN if unit == "km/s" else (np.sqrt(low) + SPAN) ** 2, np.nanmax(z))


def useful_levels(low: float, high: float) -> list[float]:
    """Return round contour levels that are closest together near the least cost."""
    levels = set()
    for share in SHARES if high > low else ():
        rise = share * (high - low)
        step = max(m * 10 ** np.floor(np.log10(rise / (2 * m))) for m in (1, 5))
        levels.add(float(f"{step * round((low + rise) / step):.6g}"))
    return sorted(levels)


def period_porkchop(period: xr.Dataset) -> xr.Dataset:
    """Return the coarse porkchop that a launch period keeps. Any other Dataset is unchanged."""
    if PERIOD_MAP + "values" not in period.attrs or "departure" not in period.dims:
        return period
    asked, coords = json.loads(period.attrs[PERIOD]), {}
    for dim in ("departure", *SECOND_AXES):
        if (seconds := period.attrs.get(PERIOD_MAP + dim)) is not None:
            values = np.asarray(seconds, float)
            is_date = period[dim].dtype.kind == "M"
            coords[dim] = dim, values.astype("M8[s]") if is_date else values, period[dim].attrs
    name, shape = (
        next(asked[key] for key in SENSES if key in asked),
        [len(c[1]) for c in coords.values()],
    )
    values = np.asarray(period.attrs[PERIOD_MAP + "values"], float).reshape(shape)
    attrs = {"title": period.attrs.get("title", "")}
    status = np.isnan(values) * np.uint8(INFEASIBLE)
    variables = {
        name: (tuple(coords), values, period[name].attrs),
        "status": (tuple(coords), status),
    }
    return xr.Dataset(variables, coords, attrs)


def mark_period(axes: Any, period: xr.Dataset, y: xr.DataArray, legend: style.Legend) -> None:
    """Mark a launch period's cells on its porkchop. `y` is their place along the second axis."""
    first, last = period["departure"].values[[0, -1]].astype("M8[D]")
    places = style.positions(period["departure"]), style.positions(y)
    options = {"color": "#d6006e", "markersize": 4.5, "mec": "white", "mew": 0.5, "zorder": 8}
    (legend[f"launch period: {first} to {last}"],) = axes.plot(
        *places, "o", gid="period", **options
    )
