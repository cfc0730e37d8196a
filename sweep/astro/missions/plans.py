"""A mission's plan: the dated burns at both ends, in ICRF axes, and the cruise between them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels.cruise.launch_window import BodyState, excess_velocities, solve_arc
from dvsweep.kernels.escape.optimal.cell import Escape
from dvsweep.kernels.escape.scaling import to_user_units
from dvsweep.kernels.missions.optimal import EndpointOrbit, drifting_escape_from, escape_from
from dvsweep.kernels.missions.single_burn import PeriapsisBurn

from ...engine.spec import SolvedCase
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import GRAVITY, LENGTH, SPEED
from ...inputs.values.choices import word_for
from ...inputs.values.read import make_variable
from ..bodies import BODIES, NAMES, OTHER, SUN_MU, equator_of
from ..ephemeris.small_bodies import is_small_body
from ..maneuvers.plans import (
    VariableRow,
    b_plane_variables,
    burn_states,
    burn_variables,
    labelled_variables,
    route_from,
)
from .both_ends import PARTS
from .legs import read_body_rows, read_dates


class Events(NamedTuple):
    """The burns of one part of a plan, relative to `center` and in ICRF axes."""

    part: str
    center: str
    times: np.ndarray  # in seconds since the departure
    positions: np.ndarray
    before: np.ndarray
    after: np.ndarray

    @classmethod
    def one(cls, part: str, center: str, time: float, *vectors: Any, count: Any = 1) -> "Events":
        """Return a single event from its position and two velocities, or none if `count` is 0."""
        return cls(part, center, *(np.array([row])[: int(count)] for row in (time, *vectors)))


def orbit_events(
    names: tuple[str, str],
    time: float,
    end: EndpointOrbit,
    burn: PeriapsisBurn,
    excess: Any,
    drift: Any = None,
) -> Events:
    """Return the burns of an escape that ends at `time`, or of a capture that begins then.

    `names` are the part and the central body.
    """
    excess = tuple(map(float, excess))
    escape = (
        drifting_escape_from(end, burn, excess, drift) if drift else escape_from(end, burn, excess)
    )
    return escape_events(names, time, end, burn, escape)


def escape_events(
    names: tuple[str, str], time: float, end: EndpointOrbit, burn: PeriapsisBurn, escape: Escape
) -> Events:
    """Return the burns of an escape or a capture that has been solved, as `orbit_events` does."""
    angles = escape.inclination, escape.raan, escape.argument_of_periapsis
    equator = np.column_stack([end.node, np.cross(burn.pole, end.node), burn.pole])
    route = route_from(to_user_units(escape.scaled_burns), angles, end.sense < 0, equator)
    times, *vectors = burn_states(route)
    return Events(*names, time + (times if end.sense < 0 else times - times[-1]), *vectors)


def end_events(
    given: ChunkInputs, operands: Mapping[str, Any], number: int, body: BodyState, velocity: Any
) -> Events:
    """Return the burns at the departure (0) or the arrival (1), from the velocity about the Sun."""
    burn, time = operands["periapsis_burns"][number], number * operands["leg"].time
    if not ("ends" in operands and operands["ends"][number].is_used):
        velocities = (velocity, body.velocity) if number else (body.velocity, velocity)
        return Events.one(PARTS[number], "sun", time, body[0], *velocities, count=burn.burn_count)
    names = PARTS[number], body_name(given, "target" if number else "origin")
    drift, excess = None if number else operands.get("drift"), np.subtract(velocity, body.velocity)
    return orbit_events(names, time, operands["ends"][number], burn, excess, drift)


def event_variables(
    groups: Sequence[Events],
    departure: float,
    poles: Mapping[str, Any] | None = None,
    mu: Any = None,
) -> dict[str, xr.Variable]:
    """Return a dated plan's variables along `burn`. `departure` is in seconds since 1970.

    `poles` has the pole of any body that does not keep the one in BODIES, and `mu` any other GM for
    each event.
    """
    since, *vectors = (np.concatenate([g[field] for g in groups]) for field in range(2, 6))
    counts = [len(group.times) for group in groups]
    parts, centers = (np.repeat([g[field] for g in groups], counts) for field in range(2))
    radius = [BODIES[name].radius for name in centers]
    mu = mu or [BODIES[name].mu for name in centers]
    burns = burn_variables(since - since[:1], *vectors, canonical=False)
    for group, first in zip(groups, np.cumsum([0, *counts]), strict=False):
        if group.part in ("arrival", "flyby", "entry") and group.center != "sun":
            pole = equator_of(np.array(NAMES.index(group.center)))[1]
            pole = (poles or {}).get(group.center, pole)
            for name, aim in b_plane_variables(burns, first, mu[first], pole).items():
                burns[name] = aim.copy(data=np.fmax(aim.values, burns.get(name, aim).values))
    constants: dict[str, VariableRow] = {
        "mu": ("burn", mu, GRAVITY, "gravitational parameter"),
        "body_radius": ("burn", radius, LENGTH, "radius of the body"),
    }
    return burns | {
        "date": date_variable("burn", departure, since),
        "center": make_variable("burn", centers, {"long_name": "central body"}),
        "part": make_variable("burn", parts, {"long_name": "part of the flight"}),
        **labelled_variables(constants),
    }


def cruise_variables(
    dims: tuple[str, ...], bodies: Any, positions: Any, velocities: Any, excess: Any
) -> dict[str, xr.Variable]:
    """Return the variables that describe both ends of the legs about the Sun."""
    vector = (*dims, "axis")
    table: dict[str, VariableRow] = {
        "cruise_position": (vector, positions, LENGTH, "position from the Sun"),
        "cruise_velocity": (vector, velocities, SPEED, "velocity about the Sun"),
        "excess_velocity": (vector, excess, SPEED, "velocity less the body's"),
        "cruise_mu": ((), SUN_MU, GRAVITY, "gravitational parameter of the Sun"),
    }
    names = make_variable(dims, bodies, {"long_name": "body"})
    return {"end": make_variable("end", PARTS, {}), "cruise_body": names} | labelled_variables(
        table
    )


@dataclass(frozen=True)
class MissionPlan:
    """The plan of one solved cell of `mission`."""

    solved: SolvedCase

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        operands, departure = self.solved.operands, float(read_dates(given)[0])
        leg, arc = operands["leg"], solve_arc(operands["leg"])
        groups = [
            end_events(given, operands, 0, leg.origin, arc.v1),
            end_events(given, operands, 1, leg.target, arc.v2),
        ]
        bodies = [body_name(given, end) for end in ("origin", "target")]
        vectors = (leg.origin[0], leg.target[0]), (arc.v1, arc.v2), excess_velocities(leg, arc)
        return {
            **event_variables(groups, departure),
            "cruise_date": date_variable("end", departure, [0.0, leg.time]),
            **cruise_variables(("end",), bodies, *vectors),
        }


def body_name(given: ChunkInputs, end: str) -> str:
    """Return the name of the origin or the target. A small body is called just that."""
    if is_small_body(given, end):
        return end
    row = int(read_body_rows(given, end))
    return word_for(given.declared[end], float(given[end])) if row == OTHER else NAMES[row]


def date_variable(dims: Any, start: float, seconds: Any) -> xr.Variable:
    """Return the dates that lie these seconds after `start`.

    They are in microseconds, which can hold any year. The whole seconds of `start` are added
    separately, to keep their precision.
    """
    whole = math.floor(start)
    rest = np.rint((np.asarray(seconds) + (start - whole)) * 1e6).astype("timedelta64[us]")
    return make_variable(dims, np.datetime64(whole, "s") + rest, {"long_name": "date, in TDB"})
