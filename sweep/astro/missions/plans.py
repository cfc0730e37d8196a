"""A mission's plan: the dated burns at both ends, in ICRF axes, and the cruise between them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels.cruise.launch_window import excess_velocities, solve_arc
from dvsweep.kernels.escape.scaling import in_users_units
from dvsweep.kernels.missions.optimal import drifting_escape_from, escape_from

from ...engine.spec import Solved
from ...inputs.chunk_inputs import Given
from ...inputs.declarations import GRAVITY, LENGTH, SPEED
from ...inputs.values.choices import word_for
from ...inputs.values.read import labelled
from ..bodies import BODIES, OTHER, SUN_MU, WORLDS
from ..ephemeris.small_bodies import is_small_body
from ..maneuvers.plans import Row, burn_variables, described, fly, route_from
from .endpoints import FINAL, INITIAL
from .legs import read_dates, read_worlds

PARTS = ("departure", "arrival")


class Burns(NamedTuple):
    """Those at one end."""

    center: str
    times: np.ndarray  # from the departure's or the arrival's date
    positions: np.ndarray
    before: np.ndarray
    after: np.ndarray


@dataclass(frozen=True)
class MissionPlan:
    solved: Solved

    @property
    def cruise(self) -> Any:
        return self.solved.operands["leg"]

    @cached_property
    def arc(self) -> Any:
        return solve_arc(self.cruise)

    def burns_at(self, number: int) -> Burns:
        operands, arc = self.solved.operands, self.arc
        gate, excess = operands["gates"][number], excess_velocities(self.cruise, arc)[number]
        if not ("ends" in operands and operands["ends"][number].is_used):
            body = (self.cruise.origin, self.cruise.target)[number]
            velocities = (arc.v2, body.velocity) if number else (body.velocity, arc.v1)
            rows = (np.array([row])[: int(gate.burns)] for row in (0.0, body.position, *velocities))
            return Burns("sun", *rows)
        end = operands["ends"][number]
        if number == 0 and "drift" in operands:
            escape = drifting_escape_from(end, gate, excess, operands["drift"])
        else:
            escape = escape_from(end, gate, excess)
        angles = escape.inclination, escape.raan, escape.argument_of_periapsis
        equator = np.column_stack([end.node, np.cross(gate.pole, end.node), gate.pole])
        times, *vectors = fly(
            route_from(in_users_units(escape.flight), angles, number > 0, equator)
        )
        center = name_of(self.solved.given, (INITIAL, FINAL)[number].body)
        return Burns(center, times if number else times - times[-1], *vectors)

    def variables(self, given: Given) -> dict[str, xr.Variable]:
        first, last = self.burns_at(0), self.burns_at(1)
        departure, _, time = map(float, read_dates(given))
        since = np.concatenate([first.times, time + last.times])  # the departure
        vectors = (np.concatenate(pair) for pair in zip(first[2:], last[2:], strict=True))
        counts = len(first.times), len(last.times)
        centers = np.repeat([first.center, last.center], counts)
        mu, radius, _ = np.array([BODIES[center] for center in centers]).T
        constants: dict[str, Row] = {
            "mu": ("burn", mu, GRAVITY, "gravitational parameter"),
            "body_radius": ("burn", radius, LENGTH, "radius of the body"),
        }
        return burn_variables(since - since[0], *vectors, canonical=False) | {
            "date": dated("burn", departure, since),
            "center": labelled("burn", centers, {"long_name": "central body"}),
            "part": labelled("burn", np.repeat(PARTS, counts), {"long_name": "end of the cruise"}),
            **described(constants),
            "cruise_date": dated("end", departure, [0.0, time]),
            **self.cruise_variables(given),
        }

    def cruise_variables(self, given: Given) -> dict[str, xr.Variable]:
        arc, dims = self.arc, ("end", "axis")
        bodies = [name_of(given, side.body) for side in (INITIAL, FINAL)]
        positions = self.cruise.origin.position, self.cruise.target.position
        excess = excess_velocities(self.cruise, arc)
        table: dict[str, Row] = {
            "cruise_position": (dims, positions, LENGTH, "position from the Sun"),
            "cruise_velocity": (dims, (arc.v1, arc.v2), SPEED, "velocity about the Sun"),
            "excess_velocity": (dims, excess, SPEED, "velocity less the body's"),
            "cruise_mu": ((), SUN_MU, GRAVITY, "gravitational parameter of the Sun"),
        }
        names = labelled("end", bodies, {"long_name": "body"})
        return {"end": labelled("end", PARTS, {}), "cruise_body": names} | described(table)


def name_of(given: Given, end: str) -> str:
    if is_small_body(given, end):
        return end
    row = int(read_worlds(given, end))
    return word_for(given.declared[end], float(given[end])) if row == OTHER else list(WORLDS)[row]


def dated(dim: str, start: float, seconds: Any) -> xr.Variable:
    """In microseconds, which reach any year. The whole seconds are kept apart from the rest."""
    whole = math.floor(start)
    rest = np.rint((np.asarray(seconds) + (start - whole)) * 1e6).astype("timedelta64[us]")
    return labelled(dim, np.datetime64(whole, "s") + rest, {"long_name": "date, in TDB"})
