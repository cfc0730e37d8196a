"""A mission's plan: the dated burns at both ends, in ICRF axes, and the cruise between them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels.cruise.launch_window import excess_velocities, solve_arc
from dvsweep.kernels.escape.scaling import to_user_units
from dvsweep.kernels.missions.optimal import drifting_escape_from, escape_from

from ...engine.spec import SolvedCase
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import GRAVITY, LENGTH, SPEED
from ...inputs.values.choices import word_for
from ...inputs.values.read import make_variable
from ..bodies import BODIES, NAMES, OTHER, SUN_MU
from ..ephemeris.small_bodies import is_small_body
from ..maneuvers.plans import (
    VariableRow,
    b_plane_variables,
    burn_states,
    burn_variables,
    labelled_variables,
    route_from,
)
from .endpoints import FINAL, INITIAL
from .legs import read_body_rows, read_dates

PARTS = ("departure", "arrival")


class EndpointBurns(NamedTuple):
    """The burns at one end of a mission, relative to `center` and in ICRF axes."""

    center: str
    times: np.ndarray  # from the departure's or the arrival's date
    positions: np.ndarray
    before: np.ndarray
    after: np.ndarray


@dataclass(frozen=True)
class MissionPlan:
    """The plan of one solved cell of `mission`."""

    solved: SolvedCase

    @property
    def leg(self) -> Any:
        return self.solved.operands["leg"]

    @cached_property
    def arc(self) -> Any:
        return solve_arc(self.leg)

    def burns_at(self, number: int) -> EndpointBurns:
        """Return the burns at the departure (0) or the arrival (1)."""
        operands, arc = self.solved.operands, self.arc
        burn = operands["periapsis_burns"][number]
        excess = excess_velocities(self.leg, arc)[number]
        if not ("ends" in operands and operands["ends"][number].is_used):
            body = (self.leg.origin, self.leg.target)[number]
            velocities = (arc.v2, body.velocity) if number else (body.velocity, arc.v1)
            rows = (
                np.array([row])[: int(burn.burn_count)] for row in (0.0, body.position, *velocities)
            )
            return EndpointBurns("sun", *rows)
        end = operands["ends"][number]
        if number == 0 and "drift" in operands:
            escape = drifting_escape_from(end, burn, excess, operands["drift"])
        else:
            escape = escape_from(end, burn, excess)
        angles = escape.inclination, escape.raan, escape.argument_of_periapsis
        equator = np.column_stack([end.node, np.cross(burn.pole, end.node), burn.pole])
        times, *vectors = burn_states(
            route_from(to_user_units(escape.scaled_burns), angles, number > 0, equator)
        )
        center = body_name(self.solved.given, (INITIAL, FINAL)[number].body)
        return EndpointBurns(center, times if number else times - times[-1], *vectors)

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        first, last = self.burns_at(0), self.burns_at(1)
        departure, _, time = map(float, read_dates(given))
        since = np.concatenate([first.times, time + last.times])  # seconds since the departure
        vectors = (np.concatenate(pair) for pair in zip(first[2:], last[2:], strict=True))
        counts = len(first.times), len(last.times)
        centers = np.repeat([first.center, last.center], counts)
        mu, radius = ([getattr(BODIES[name], key) for name in centers] for key in ("mu", "radius"))
        constants: dict[str, VariableRow] = {
            "mu": ("burn", mu, GRAVITY, "gravitational parameter"),
            "body_radius": ("burn", radius, LENGTH, "radius of the body"),
        }
        burns = burn_variables(since - since[:1], *vectors, canonical=False)
        if last.center != "sun":
            burns |= b_plane_variables(burns, counts[0], mu[-1], self.leg.target_pole)
        return burns | {
            "date": date_variable("burn", departure, since),
            "center": make_variable("burn", centers, {"long_name": "central body"}),
            "part": make_variable(
                "burn", np.repeat(PARTS, counts), {"long_name": "end of the cruise"}
            ),
            **labelled_variables(constants),
            "cruise_date": date_variable("end", departure, [0.0, time]),
            **self.cruise_variables(given),
        }

    def cruise_variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the plan's variables that describe the two ends of the cruise."""
        arc, dims = self.arc, ("end", "axis")
        bodies = [body_name(given, side.body) for side in (INITIAL, FINAL)]
        positions = self.leg.origin.position, self.leg.target.position
        excess = excess_velocities(self.leg, arc)
        table: dict[str, VariableRow] = {
            "cruise_position": (dims, positions, LENGTH, "position from the Sun"),
            "cruise_velocity": (dims, (arc.v1, arc.v2), SPEED, "velocity about the Sun"),
            "excess_velocity": (dims, excess, SPEED, "velocity less the body's"),
            "cruise_mu": ((), SUN_MU, GRAVITY, "gravitational parameter of the Sun"),
        }
        names = make_variable("end", bodies, {"long_name": "body"})
        return {"end": make_variable("end", PARTS, {}), "cruise_body": names} | labelled_variables(
            table
        )


def body_name(given: ChunkInputs, end: str) -> str:
    """Return the name of the origin or the target. A small body is called just that."""
    if is_small_body(given, end):
        return end
    row = int(read_body_rows(given, end))
    return word_for(given.declared[end], float(given[end])) if row == OTHER else NAMES[row]


def date_variable(dim: str, start: float, seconds: Any) -> xr.Variable:
    """Return the dates that lie these seconds after `start`.

    They are in microseconds, which can hold any year. The whole seconds of `start` are added
    separately, to keep their precision.
    """
    whole = math.floor(start)
    rest = np.rint((np.asarray(seconds) + (start - whole)) * 1e6).astype("timedelta64[us]")
    return make_variable(dim, np.datetime64(whole, "s") + rest, {"long_name": "date, in TDB"})
