"""Drawing a finite burn's plan: the passes under thrust, and the orbits that they join."""

from typing import Any

import numpy as np
import xarray as xr

from .. import style
from .trajectories import REACH, Conic, draw_body, set_equal_limits


def has_passes(plan: xr.Dataset) -> bool:
    return "powered_position" in plan


def draw_passes(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw the spiral of a finite burn, in the plane of x and y."""
    mu, powered = float(plan["mu"]), plan["powered_position"].values
    velocities = plan["powered_velocity"].values
    after = [
        Conic.through(mu, r, v) for r, v in zip(powered[:, -1], velocities[:, -1], strict=True)
    ]
    coasts = [
        conic.points(conic.angle_to(start) % (2 * np.pi))
        for conic, start in zip(after[:-1], powered[1:, 0], strict=True)
    ]
    ends = {-1: Conic.through(mu, powered[0, 0], velocities[0, 0]), 1: after[-1]}
    paths = {sign: conic.points(2 * np.pi) for sign, conic in ends.items() if not conic.is_open}
    reach = REACH * np.linalg.norm(np.vstack([*powered, *coasts, *paths.values()]), axis=1).max()
    for sign, conic in ends.items():
        if conic.is_open:
            paths[sign] = conic.points(conic.angle_at(reach, sign))
    total = np.linalg.norm(plan["delta_v"].values, axis=1).sum()
    thrusting = f"under thrust: {total:.4g} km/s in {float(plan['duration'].sum()) / 60:.3g} min"
    styles = {
        "initial orbit": ([paths[-1]], style.COLORS[0], 1.2),
        "coasts": (coasts, "0.55", 0.9),
        "final orbit": ([paths[1]], style.COLORS[2], 1.2),
        thrusting: (list(powered), style.COLORS[1], 2.6),
    }
    for label, (parts, color, width) in styles.items():
        for part in parts:
            (legend[label],) = axes.plot(*part.T[:2], color=color, linewidth=width, gid=label)
    draw_body(axes, float(plan["body_radius"]), 2)
    axes.set(xlabel="x [km]", ylabel="y [km]")
    set_view(axes, np.vstack([*powered, *coasts]), np.vstack(list(paths.values())))


def set_view(axes: Any, spiral: np.ndarray, end_orbits: np.ndarray) -> None:
    """Show the whole spiral, and those parts of the end orbits that are near it."""
    near = np.linalg.norm(end_orbits, axis=1) <= REACH * np.linalg.norm(spiral, axis=1).max()
    shown = np.vstack([spiral, end_orbits[near]])
    axes.ignore_existing_data_limits = True
    set_equal_limits(axes, shown, np.ptp(shown, axis=0).max(), 2)
