"""Drawing a mission's plan as three panels: the departure, the cruise and the arrival."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from ...astro.bodies import AU
from ...astro.ephemeris.small_bodies import OBLIQUITY
from ...astro.frames import rotation_matrix
from ...formats.tdb import DAY
from .. import style
from ..data import escape_math
from ..spec import Plot
from .trajectories import REACH, Conic, set_equal_limits

TO_ECLIPTIC = rotation_matrix(0, -np.radians(OBLIQUITY))


def is_mission(plan: xr.Dataset) -> bool:
    return "cruise_position" in plan


def end_panel(plot: Plot, plan: xr.Dataset, part: str, about_sun: bool = False) -> list[Plot]:
    """Return the panel of the burns about the body at one end, or none if it has no such burn."""
    own = plan.isel(burn=((plan["part"] == part) & ((plan["center"] != "sun") | about_sun)).values)
    if not (about_sun or own["delta_v"].any()):
        return []
    own = own.drop_dims(["end", "coast"], errors="ignore").assign(mu=own["mu"][0].variable)
    own = own.assign(body_radius=own["body_radius"][0].variable)
    days = dict.fromkeys(own["date"].values[[0, -1]].astype("datetime64[D]").astype(str))
    title = f"{part.title()}: {own['center'][0].item().title()}, {' to '.join(days)}"
    return [dataclasses.replace(plot, data=own, title=title)]


def mission_panels(plot: Plot, plan: xr.Dataset) -> list[Plot]:
    """Return a panel for the cruise, and one for each end that has an orbit."""
    first, last = (end_panel(plot, plan, part) for part in plan["end"].values)
    title = f"Cruise: {cruise_seconds(plan) / DAY:.4g} days, in the ecliptic"
    return [*first, dataclasses.replace(plot, data=plan, title=title), *last]


def cruise_seconds(plan: xr.Dataset) -> float:
    return float(np.diff(plan["cruise_date"].values)[0] / np.timedelta64(1, "s"))


def draw_cruise(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw the cruise in the ecliptic, with each body's osculating orbit on its own date."""
    mu = float(plan["cruise_mu"])
    names = [escape_math(name.title()) for name in plan["cruise_body"].values]
    positions, velocities, excess = (
        plan[name].values @ TO_ECLIPTIC.T
        for name in ("cruise_position", "cruise_velocity", "excess_velocity")
    )
    conic = Conic.through(mu, positions[0], velocities[0])
    arc = conic.points(conic.sweep_to(positions[1], cruise_seconds(plan), mu))
    reach, paths = REACH * np.linalg.norm(arc, axis=1).max(), [arc]
    for n, (marker, color) in enumerate((("o", style.COLORS[0]), ("s", style.COLORS[1]))):
        orbit = Conic.through(mu, positions[n], velocities[n] - excess[n]).within(reach)
        axes.plot(*(orbit / AU).T[:2], color=color, linewidth=0.8)
        label = f"{names[n]}: v∞ {np.linalg.norm(excess[n]):.4g} km/s" + " " * n
        (legend[label],) = axes.plot(*positions[n, :2, None] / AU, marker, color=color, zorder=6)
        paths.append(orbit)
    (legend["cruise"],) = axes.plot(*(arc / AU).T[:2], color="black", linewidth=1.6, gid="cruise")
    axes.plot(0, 0, "o", color=style.COLORS[4])
    axes.set(xlabel="x [au]", ylabel="y [au]")
    everything = np.vstack(paths) / AU
    set_equal_limits(axes, everything, np.ptp(everything, axis=0).max(), 2)
