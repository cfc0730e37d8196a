"""A table of burns in their local frames, turned into positions and velocities in space."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.burns import COAST

from ...engine.spec import Solved
from ...errors import NoSolutionError
from ...inputs.chunk_inputs import Given
from ...inputs.declarations import GRAVITY, LENGTH, SPEED, TIME, Kind
from ...inputs.values.read import labelled
from ..bodies import read_body
from ..frames import turn
from .orbits import ANGLES

HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])

Row = tuple[Any, Any, Kind, str]  # a variable's dimensions, values, kind and long name


@dataclass(frozen=True)
class Route:
    burns: np.ndarray  # rows as in `kernels.burns`
    frame: np.ndarray = field(default_factory=lambda: np.eye(3))
    backwards: bool = False

    def variables(self, given: Given) -> dict[str, xr.Variable]:
        if not np.isfinite(self.burns).all():
            remedy = "use a finite radius"
            raise NoSolutionError(f"this case burns at infinity, so it has no plan; {remedy}")
        body = read_body(given)
        constants = {
            "mu": ((), body.mu, GRAVITY, "gravitational parameter"),
            "body_radius": ((), body.radius, LENGTH, "radius of the body"),
        }
        burns = burn_variables(*fly(self), canonical=given.canonical)
        return burns | described(constants, given.canonical)


def described(table: Mapping[str, Row], canonical: bool = False) -> dict[str, xr.Variable]:
    return {  # the sum turns -0 into 0
        name: labelled(
            dims, np.add(values, 0.0), {"long_name": text, "units": kind.unit_in(canonical)}
        )
        for name, (dims, values, kind, text) in table.items()
    }


def burn_variables(*flown: np.ndarray, canonical: bool) -> dict[str, xr.Variable]:
    """From what `fly` gives."""
    (times, positions, before, after), vector = flown, ("burn", "axis")
    indexes = {"burn": np.arange(times.size) + 1, "axis": ["x", "y", "z"]}
    table: dict[str, Row] = {
        "time": ("burn", times, TIME, "time since the first burn"),
        "position": (vector, positions, LENGTH, "position"),
        "velocity": (vector, before, SPEED, "velocity before the burn"),
        "delta_v": (vector, after - before, SPEED, "change of velocity"),
    }
    return {name: labelled(name, v, {}) for name, v in indexes.items()} | described(
        table, canonical
    )


def escape_route(solved: Solved, burns: np.ndarray) -> Route:
    given = solved.given
    angles = [
        getattr(solved.cell, name) if given.is_free(name) else math.radians(given[name])
        for name in ANGLES
    ]
    return route_from(burns, angles, bool(given["direction"]), np.eye(3))


def route_from(
    burns: np.ndarray, angles: Sequence[float], capture: bool, axes: np.ndarray
) -> Route:
    """Burns found in the frame of the kernels' `Target`. The orbit's angles count from `axes`."""
    inclination, raan, omega = angles
    frame = axes @ turn(2, raan) @ turn(0, inclination) @ turn(2, omega)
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
