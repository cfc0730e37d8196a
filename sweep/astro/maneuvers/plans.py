"""Conversion of a kernel's table of burns into a plan, with positions and velocities in space."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels import conics
from dvsweep.kernels.burns import COAST

from ...engine.spec import SolvedCase
from ...errors import NoSolutionError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import GRAVITY, LENGTH, SPEED, TIME, Kind
from ...inputs.values.read import make_variable
from ..bodies import BODIES, read_body
from ..frames import rotation_matrix
from .orbits import ANGLES

FARTHEST = 20  # times its first radius: how far a hyperbola is followed, if nothing else says
HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])

VariableRow = tuple[Any, Any, Kind, str]  # a variable's dimensions, values, kind and long name


@dataclass(frozen=True)
class Route:
    """A table of burns in their local axes, and the frame that places them in space.

    `backwards` marks a capture, whose table is that of the time-reversed escape.
    """

    burns: np.ndarray  # rows as in `kernels.burns`
    frame: np.ndarray = field(default_factory=lambda: np.eye(3))
    backwards: bool = False

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        if not np.isfinite(self.burns).all():
            remedy = "use a finite radius"
            raise NoSolutionError(f"this case has a burn at infinity, so it has no plan; {remedy}")
        body = read_body(given)
        constants = {
            "mu": ((), body.mu, GRAVITY, "gravitational parameter"),
            "body_radius": ((), body.radius, LENGTH, "radius of the body"),
        }
        burns = burn_variables(*burn_states(self), canonical=given.canonical)
        if self.backwards:
            burns |= b_plane_variables(burns, 0, float(body.mu), np.eye(3)[2], given.canonical)
        return burns | labelled_variables(constants, given.canonical)


def labelled_variables(
    table: Mapping[str, VariableRow], canonical: bool = False
) -> dict[str, xr.Variable]:
    """Turn each row of a table into a variable with its long name and units."""
    return {  # the sum turns -0 into 0
        name: make_variable(
            dims, np.add(values, 0.0), {"long_name": text, "units": kind.unit_in(canonical)}
        )
        for name, (dims, values, kind, text) in table.items()
    }


def burn_variables(*flown: np.ndarray, canonical: bool) -> dict[str, xr.Variable]:
    """Return a plan's variables along `burn`, from the arrays that `burn_states` returns."""
    (times, positions, before, after), vector = flown, ("burn", "axis")
    indexes = {"burn": np.arange(times.size) + 1, "axis": ["x", "y", "z"]}
    table: dict[str, VariableRow] = {
        "time": ("burn", times, TIME, "time since the first burn"),
        "position": (vector, positions, LENGTH, "position"),
        "velocity": (vector, before, SPEED, "velocity before the burn"),
        "delta_v": (vector, after - before, SPEED, "change of velocity"),
    }
    return {name: make_variable(name, v, {}) for name, v in indexes.items()} | labelled_variables(
        table, canonical
    )


def b_plane_variables(
    plan: Mapping[str, xr.Variable], event: int, mu: float, pole: Any, canonical: bool = False
) -> dict[str, xr.Variable]:
    """Return B·T and B·R for the hyperbola that arrives at one event, and NaN for the others.

    With S along the incoming asymptote, T = S × pole lies in the equator, and R = S × T. They are
    NaN for a parabola, and for an approach along the pole.
    """
    r, v = plan["position"].values[event], plan["velocity"].values[event]
    h, parts = np.cross(r, v), np.full((2, plan["time"].size), np.nan)
    e, c3 = np.cross(v, h) / mu - r / np.linalg.norm(r), v @ v - 2 * mu / np.linalg.norm(r)
    if c3 > 1e-12 * (v @ v):
        incoming = (e + np.sqrt(c3) / mu * np.cross(h, e)) / (e @ e)
        aim, t_axis = np.cross(incoming, h) / np.sqrt(c3), np.cross(incoming, pole)
        if (size := np.linalg.norm(t_axis)) > 1e-9:
            parts[:, event] = aim @ t_axis / size, aim @ np.cross(incoming, t_axis) / size
    rows: dict[str, VariableRow] = {
        "b_dot_t": ("burn", parts[0], LENGTH, "B-plane aim along T"),
        "b_dot_r": ("burn", parts[1], LENGTH, "B-plane aim along R"),
    }
    return labelled_variables(rows, canonical)


def outer_seconds(mu: float, center: str, position: np.ndarray, velocity: np.ndarray) -> float:
    """Return the two-body time for one revolution, or else to the sphere of influence."""
    p, e, *_, anomaly = conics.state_to_elements(mu, position, velocity)
    radius, sphere = float(np.linalg.norm(position)), BODIES[center].sphere_of_influence
    edge, sweep = sphere if radius < sphere < math.inf else FARTHEST * radius, math.tau
    if p > edge * (1 - e):
        sweep = math.acos(max((p / edge - 1) / e, -1.0)) - math.remainder(anomaly, math.tau)
    return float(conics.flight_time(mu, p, e, anomaly, sweep))


def escape_route(solved: SolvedCase, burns: np.ndarray) -> Route:
    """Return the route of an escape, placed in space by the orbit's given or optimal angles."""
    given = solved.given
    angles = [
        getattr(solved.cell, name) if given.is_free(name) else math.radians(given[name])
        for name in ANGLES
    ]
    return route_from(burns, angles, bool(given["direction"]), np.eye(3))


def route_from(
    burns: np.ndarray, angles: Sequence[float], capture: bool, axes: np.ndarray
) -> Route:
    """Return the route of burns that were found in an orbit's perifocal frame.

    `angles` are the orbit's, in radians. The columns of `axes` are the frame from which they count.
    """
    inclination, raan, omega = angles
    frame = (
        axes
        @ rotation_matrix(2, raan)
        @ rotation_matrix(0, inclination)
        @ rotation_matrix(2, omega)
    )
    return Route(burns, frame @ HALF_TURN_ABOUT_X if capture else frame, capture)


def burn_states(route: Route) -> tuple[np.ndarray, ...]:
    """Return each burn's time and position, and the velocities before and after it."""
    local, states = route.frame, []  # its columns are radial, transverse and normal
    for sweep, _, radius, *speeds, tilt in route.burns:
        local = local @ rotation_matrix(2, sweep)
        before = local[:, :2] @ speeds[:2]
        local = local @ rotation_matrix(0, tilt)
        states.append((radius * local[:, 0], before, local[:, :2] @ speeds[2:]))
    times = np.cumsum(route.burns[:, COAST])
    positions, before, after = np.array(states).transpose(1, 0, 2)
    if route.backwards:
        return times[-1] - times[::-1], positions[::-1], -after[::-1], -before[::-1]
    return times, positions, before, after
