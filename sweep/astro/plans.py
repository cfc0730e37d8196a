"""A table of burns in their local frames, turned into positions and velocities in space."""

import math
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ..engine.job import Job
from ..errors import NoSolutionError
from ..inputs.declarations import GRAVITY, LENGTH, SPEED, TIME
from ..inputs.given import Given
from ..inputs.values import labelled
from .bodies import Body

HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])


@dataclass(frozen=True)
class Route:
    burns: np.ndarray  # rows as in `kernels.burns`
    frame: np.ndarray = field(default_factory=lambda: np.eye(3))
    backwards: bool = False


def turn(axis: int, angle: float) -> np.ndarray:
    """The rotation about x (0) or z (2)."""
    matrix, (i, j) = np.eye(3), ((1, 2) if axis == 0 else (0, 1))
    matrix[i, i] = matrix[j, j] = math.cos(angle)
    matrix[j, i], matrix[i, j] = math.sin(angle), -math.sin(angle)
    return matrix


def escape_route(given: Given, burns: np.ndarray) -> Route:
    """Burns found in the frame of `targets.Target`, put in that of the orbit's angles."""
    raan, inclination, omega = (
        math.radians(given[name]) for name in ("raan", "inclination", "argument_of_periapsis")
    )
    frame, capture = turn(2, raan) @ turn(0, inclination) @ turn(2, omega), bool(given["direction"])
    return Route(burns, frame @ HALF_TURN_ABOUT_X if capture else frame, capture)


def fly(route: Route) -> tuple[np.ndarray, ...]:
    """Each burn's time, position, and velocities before and after."""
    local, states = route.frame, []  # its columns are radial, transverse and normal
    for sweep, _, radius, *speeds, tilt in route.burns:
        local = local @ turn(2, sweep)
        before = local[:, :2] @ speeds[:2]
        local = local @ turn(0, tilt)
        states.append((radius * local[:, 0], before, local[:, :2] @ speeds[2:]))
    times = np.cumsum(route.burns[:, 1])
    positions, before, after = np.array(states).transpose(1, 0, 2)
    if route.backwards:
        return times[-1] - times[::-1], positions[::-1], -after[::-1], -before[::-1]
    return times, positions, before, after


def plan_variables(route: Route, body: Body, canonical: bool) -> dict[str, xr.Variable]:
    if not np.isfinite(route.burns).all():
        raise NoSolutionError("this case burns at infinity, so it has no plan; use a finite radius")
    times, positions, before, after = fly(route)
    vector = ("burn", "axis")
    described = {
        "time": ("burn", times, TIME, "time since the first burn"),
        "position": (vector, positions, LENGTH, "position"),
        "velocity": (vector, before, SPEED, "velocity before the burn"),
        "delta_v": (vector, after - before, SPEED, "change of velocity"),
        "mu": ((), body.mu, GRAVITY, "gravitational parameter"),
        "body_radius": ((), body.radius, LENGTH, "radius of the body"),
    }
    return {
        name: labelled(dims, values + 0.0, {"long_name": text, "units": kind.unit_in(canonical)})
        for name, (dims, values, kind, text) in described.items()
    }


def plan_dataset(variables: dict[str, xr.Variable], job: Job) -> xr.Dataset:
    coords = {"burn": np.arange(variables["time"].size) + 1, "axis": ["x", "y", "z"], **job.coords}
    constants = {name: variable for name, variable in variables.items() if not variable.dims}
    per_burn = {name: variable for name, variable in variables.items() if variable.dims}
    return xr.Dataset(per_burn, coords | constants, job.attrs)
