"""Drawing a flight between Earth and the Moon, in the frame that turns with the Moon."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.patches import Circle

from ...astro.bodies import BODIES
from .. import style
from ..spec import Plot
from .missions import end_panel
from .trajectories import set_equal_limits

DAY = np.timedelta64(1, "D")
UNIT = 1000.0  # km
ORBIT_PANEL_BURNS = 2  # the Earth orbit gets a panel of its own if it has so many burns


def is_lunar(plan: xr.Dataset) -> bool:
    return "coast" in plan.dims


def lunar_panels(plot: Plot, plan: xr.Dataset) -> list[Plot]:
    """Return a panel for the coast, and close views of the burns at its ends."""
    first, last = (end_panel(plot, plan, part) for part in ("departure", "arrival"))
    if last and first and first[0].data.sizes["burn"] < ORBIT_PANEL_BURNS:
        first = []
    title = f"Coast: {np.ptp(plan['coast_date'].values) / DAY:.3g} days, turning with the Moon"
    return [*first, dataclasses.replace(plot, data=plan, title=title), *last]


def rotating_path(plan: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Return the craft's positions from Earth, and the Moon's distances.

    x points to the Moon, and z along the normal of its orbit.
    """
    moon = plan["moon_position"].values
    craft = plan["coast_position"].values + moon * (plan["coast_center"].values == "moon")[:, None]
    x, z = moon, np.cross(moon, plan["moon_velocity"].values)
    axes = np.stack([x, np.cross(z, x), z], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    return np.einsum("nij,nj->ni", axes, craft), np.linalg.norm(moon, axis=1)


def draw_lunar(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw the coast from the north of the Moon's orbit, with a dot for each day and each event."""
    path, distances = (values / UNIT for values in rotating_path(plan))
    days = (plan["coast_date"].values - plan["coast_date"].values[0]) / DAY

    def places(when: Any) -> list[np.ndarray]:
        return [np.interp(when, days, path[:, axis]) for axis in range(2)]

    (legend["coast"],) = axes.plot(*path.T[:2], color="black", linewidth=1.4, gid="coast")
    whole_days = places(np.arange(1, days[-1] - 1e-6))
    (legend["whole days"],) = axes.plot(*whole_days, ".", color="black", gid="days")
    for marker, (label, date) in zip("os^", part_labels(plan), strict=False):
        place = places([(date - plan["coast_date"].values[0]) / DAY])
        (legend[label],) = axes.plot(*place, marker, color=style.COLORS[1], mfc="none", ms=9)
    met, side = (
        distances[-1 if plan["coast_center"][0] == "earth" else 0],
        np.sign(np.median(path[:, 1])),
    )
    for name, x in (("earth", 0.0), ("moon", met)):
        axes.add_patch(Circle((x, 0), BODIES[name].radius / UNIT, color="0.6", zorder=0))
        options = {"textcoords": "offset points", "ha": "center", "va": "center"}
        axes.annotate(name.title(), (x, 0), (0, -18 * side), **options)  # away from the path
    axes.set(xlabel="towards the Moon [1000 km]", ylabel="along its motion [1000 km]")
    set_equal_limits(axes, path, np.ptp(path, axis=0).max(), 2)


def part_labels(plan: xr.Dataset) -> list[tuple[str, np.datetime64]]:
    """Return the legend's words for each part of the flight, and when it meets the coast."""
    labels = []
    for part in dict.fromkeys(plan["part"].values):
        own = plan.isel(burn=plan["part"].values == part)
        cost = np.linalg.norm(own["delta_v"].values, axis=1).sum()
        date = own["date"].values[-1 if part == "departure" else 0]
        words = f"{part.replace('midcourse', 'mid-course')}, {date.astype('M8[D]')}"
        labels.append((words + f": {cost:.4g} km/s" * bool(cost), date))
    return labels
