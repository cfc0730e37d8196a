"""A table of burns in their local frames, turned into positions and velocities in space."""

import math
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from dvsweep.kernels.burns import COAST

from ..engine.model import Solved
from ..errors import NoSolutionError
from ..inputs.declarations import GRAVITY, LENGTH, SPEED, TIME
from ..inputs.given import Given
from ..inputs.values import labelled
from .bodies import read_body
from .frames import turn
from .orbits import ANGLES

HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])


@dataclass(frozen=True)
class Route:
    burns: np.ndarray  # rows as in `kernels.burns`
    frame: np.ndarray = field(default_factory=lambda: np.eye(3))
    backwards: bool = False

    def variables(self, given: Given) -> dict[str, xr.Variable]:
        if not np.isfinite(self.burns).all():
            remedy = "use a finite radius"
            raise NoSolutionError(f"this case burns at infinity, so it has no plan; {remedy}")
        times, positions, before, after = fly(self)
        body, vector = read_body(given), ("burn", "axis")
        described = {
            "time": ("burn", times, TIME, "time since the first burn"),
            "position": (vector, positions, LENGTH, "position"),
            "velocity": (vector, before, SPEED, "velocity before the burn"),
            "delta_v": (vector, after - before, SPEED, "change of velocity"),
            "mu": ((), body.mu, GRAVITY, "gravitational parameter"),
            "body_radius": ((), body.radius, LENGTH, "radius of the body"),
        }
        indexes = {"burn": np.arange(times.size) + 1, "axis": ["x", "y", "z"]}
        variables = {name: labelled(name, values, {}) for name, values in indexes.items()}
        for name, (dims, values, kind, text) in described.items():
            attrs = {"long_name": text, "units": kind.unit_in(given.canonical)}
            variables[name] = labelled(dims, values + 0.0, attrs)  # the sum turns -0 into 0
        return variables


def escape_route(solved: Solved, burns: np.ndarray) -> Route:
    """Burns found in the frame of the kernels' `Target`, put in that of the orbit's angles."""
    given = solved.given
    inclination, raan, omega = (
        getattr(solved.cell, name) if given.is_free(name) else math.radians(given[name])
        for name in ANGLES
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
    times = np.cumsum(route.burns[:, COAST])
    positions, before, after = np.array(states).transpose(1, 0, 2)
    if route.backwards:
        return times[-1] - times[::-1], positions[::-1], -after[::-1], -before[::-1]
    return times, positions, before, after
