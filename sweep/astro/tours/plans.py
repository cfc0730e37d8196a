"""The plans of tours and round trips: their events, and the legs between them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.cruise.launch_window import BodyState
from dvsweep.kernels.missions.single_burn import NEVER
from dvsweep.kernels.tours import legs
from dvsweep.kernels.tours.nodes import BODY
from dvsweep.kernels.tours.polish.variables import ARRIVING, BURN, LEAVING
from dvsweep.kernels.tours.solutions import BODY_STATE, FLYBY_DEPTH, SMALLEST_TURN

from ...engine.kernel_call import cast_operand
from ...engine.spec import SolvedCase
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import LENGTH
from ...inputs.values.read import make_variable
from ..bodies import BODIES, equator_of
from ..maneuvers.plans import labelled_variables
from ..missions.endpoints import FINAL, has_orbit, read_end
from ..missions.legs import read_body_rows
from ..missions.plans import (
    Events,
    body_name,
    cruise_variables,
    date_variable,
    end_events,
    event_variables,
    orbit_events,
)
from ..time_scales import read_tdb
from .round_trips import FINAL_ANGLES, visit_of
from .search import NODE_TABLE, SOLUTION, vector_at
from .sequences import FLYBY_PLANETS

ARC_NAMES = ("0", "1L", "1R", "2L", "2R")


def state_at(row: np.ndarray) -> BodyState:
    """Return the state of the body at one row of a solution."""
    return BodyState(*map(tuple, row[BODY_STATE:].reshape(2, 3).tolist()))


def kind_name(kind: int) -> str:
    """Return the manual's name for a kind of leg."""
    if kind >= legs.ONE_TO_ONE:
        return "{}:{}".format(*legs.resonance_of.py_func(kind))  # type: ignore[attr-defined]
    return "burn" if kind >= legs.WITH_BURN else ARC_NAMES[kind]


def burn_events(row: np.ndarray, time: float, days: float) -> Iterator[Events]:
    """Yield the deep-space burn, if there is one, of the leg that begins at a row and a time."""
    if legs.WITH_BURN <= row[legs.KIND] < legs.STAY:
        (position, velocity), days = state_at(row), days * row[legs.PARAMETERS + 3]
        start = BodyState(position, tuple((velocity + vector_at(row, LEAVING)).tolist()))
        position, before = legs.coast(start, float(days), math.nan)[0]
        after = before + vector_at(row, BURN)
        yield Events.one("deep_space", "sun", time + days * DAY, position, before, after)


def flyby_events(planet: str, time: float, arriving: np.ndarray, row: np.ndarray) -> list[Events]:
    """Return the periapsis of the flyby at a row, and any burn that makes up the rest of its turn.

    That burn is far from the planet, on the slower of the two asymptotes.
    """
    leaving, depth, (place, motion) = vector_at(row, LEAVING), row[FLYBY_DEPTH], state_at(row)
    u, w = np.linalg.norm(arriving), np.linalg.norm(leaving)
    normal, along = np.cross(arriving, leaving), arriving / u
    inward = np.cross(normal if normal.any() else np.cross(along, place), along)
    inward /= np.linalg.norm(inward)

    def turned(angle: float) -> np.ndarray:
        return math.cos(angle) * along + math.sin(angle) * inward

    first, second = (math.asin(depth / (depth + speed**2)) for speed in (u, w))
    unturned = math.atan2(leaving @ inward, leaving @ along) - first - second
    unturned = unturned if unturned * min(u, w) > SMALLEST_TURN else 0.0
    angle = first + unturned * (u <= w)
    speeds = (math.sqrt(speed**2 + 2 * depth) * turned(angle) for speed in (u, w))
    periapsis = BODIES[planet].mu / depth * turned(angle - math.pi / 2)
    flyby = Events.one("flyby", planet, time, periapsis, *speeds)
    excesses = (arriving, u * turned(unturned)) if u <= w else (w * turned(first + second), leaving)
    turn = Events.one("turn", "sun", time, place, *np.add(motion, excesses), count=unturned > 0)
    return [turn, flyby] if u <= w else [flyby, turn]


def leg_variables(
    table: np.ndarray, times: np.ndarray, bodies: Sequence[str], departure: float
) -> dict[str, xr.Variable]:
    """Return the variables over `leg` and `end`, for the rows of a solution. A stay is no leg."""
    starts = np.flatnonzero(table[:-1, legs.KIND] != legs.STAY)
    rows, dims = np.column_stack([starts, starts + 1]), ("leg", "end")
    states = table[rows, BODY_STATE:]
    excess = np.stack([vector_at(table[starts], first) for first in (LEAVING, ARRIVING)], axis=1)
    vectors = states[..., :3], states[..., 3:] + excess, excess
    kinds = [kind_name(int(kind)) for kind in table[starts, legs.KIND]]
    return {
        "leg": make_variable("leg", np.arange(len(starts)) + 1, {}),
        "leg_kind": make_variable("leg", kinds, {"long_name": "kind of leg"}),
        "cruise_date": date_variable(dims, departure, times[rows]),
        **cruise_variables(dims, np.array(bodies)[rows], *vectors),
    }


def with_altitudes(events: dict[str, xr.Variable]) -> dict[str, xr.Variable]:
    """Return a plan's events with their altitudes, which are NaN for those about the Sun."""
    heights = np.linalg.norm(events["position"].values, axis=1) - events["body_radius"].values
    heights[events["center"].values == "sun"] = np.nan
    return events | labelled_variables({"event_altitude": ("burn", heights, LENGTH, "altitude")})


def plain_operands(solved: SolvedCase) -> dict[str, Any]:
    """Return the operands of one case as plain numbers."""
    return {name: cast_operand(operand, float) for name, operand in solved.operands.items()}


@dataclass(frozen=True)
class TourPlan:
    """The plan of one solved cell of `tour`."""

    solved: SolvedCase

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        table, operands = self.solved.cell[SOLUTION], plain_operands(self.solved)
        planets = [FLYBY_PLANETS[int(code)] for code in self.solved.cell[NODE_TABLE][1:-1, BODY]]
        leg, departure = operands["leg"], float(read_tdb(given, "departure"))
        times = np.r_[0.0, table[1:-1, legs.WHEN] * DAY - departure, leg.time]
        leaving = leg.origin.velocity + vector_at(table[0], LEAVING)
        groups = [end_events(given, operands, 0, leg.origin, leaving)]
        for n, row in enumerate(table[:-1]):
            groups += burn_events(row, times[n], table[n + 1, legs.WHEN] - row[legs.WHEN])
            if n < len(planets):
                groups += flyby_events(
                    planets[n], times[n + 1], vector_at(row, ARRIVING), table[n + 1]
                )
        arriving = leg.target.velocity + vector_at(table[-2], ARRIVING)
        groups.append(end_events(given, operands, 1, leg.target, arriving))
        bodies = [body_name(given, "origin"), *planets, body_name(given, "target")]
        events = with_altitudes(event_variables(groups, departure))
        return events | leg_variables(table, times, bodies, departure)


def entry_events(given: ChunkInputs, time: float, row: np.ndarray, arriving: np.ndarray) -> Events:
    """Return a round trip's last event.

    An entry is at a periapsis at `entry_altitude`, in the least inclined plane that it can have.
    """
    if given["return_by"]:
        place, motion = state_at(row)
        return Events.one("entry", "sun", time, place, motion + arriving, motion)
    body = BODIES[name := body_name(given, "origin")]
    radius, along = (
        body.radius + float(given["entry_altitude"]),
        arriving / np.linalg.norm(arriving),
    )
    inward = np.cross(equator_of(read_body_rows(given, "origin"))[1], along)
    inward /= np.linalg.norm(inward)
    sine = body.mu / (body.mu + radius * (arriving @ arriving))
    cosine, speed = math.sqrt(1 - sine**2), math.sqrt(arriving @ arriving + 2 * body.mu / radius)
    position, heading = radius * (sine * along - cosine * inward), cosine * along + sine * inward
    slowed = min(speed, float(given["max_entry_speed"]))
    return Events.one("entry", name, time, position, speed * heading, slowed * heading)


@dataclass(frozen=True)
class RoundTripPlan:
    """The plan of one solved cell of `round_trip`."""

    solved: SolvedCase

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        table, operands = self.solved.cell[SOLUTION], plain_operands(self.solved)
        leg, departure = operands["leg"], float(read_tdb(given, "departure"))
        times = np.r_[0.0, np.maximum.accumulate(table[1:3, legs.WHEN]) * DAY - departure, leg.time]
        leaving = leg.origin.velocity + vector_at(table[0], LEAVING)
        groups = [
            end_events(given, operands, 0, leg.origin, leaving),
            *self.stay_events(given, times),
            entry_events(given, leg.time, table[3], vector_at(table[2], ARRIVING)),
        ]
        bodies = [body_name(given, end) for end in ("origin", "target", "target", "origin")]
        events = with_altitudes(event_variables(groups, departure))
        return events | leg_variables(table, times, bodies, departure)

    def stay_events(self, given: ChunkInputs, times: np.ndarray) -> Iterator[Events]:
        """Yield the burns that begin the stay, and then those that end it."""
        values, table = self.solved.cell, self.solved.cell[SOLUTION]
        excesses = vector_at(table[0], ARRIVING), vector_at(table[2], LEAVING)
        for n, part, sense in ((1, "arrival", -1.0), (2, "return", 1.0)):
            if not has_orbit(given, FINAL):
                place, motion = state_at(table[n])
                velocities = (motion, motion + excesses[n - 1])[:: int(sense)]
                yield Events.one(part, "sun", times[n], place, *velocities)
                continue
            visit = visit_of(given, read_end(given, FINAL, np.True_, 1.0), table[np.newaxis])
            orbit, burn, *_ = cast_operand(
                visit, lambda x: float(x[0] if isinstance(x, np.ndarray) and x.ndim else x)
            )
            angles = tuple(math.radians(values[name]) for name in FINAL_ANGLES)
            orbit, burn = (
                orbit._replace(sense=sense, angles=angles),
                burn._replace(max_sin_declination=NEVER),
            )
            yield orbit_events(
                (part, body_name(given, "target")), times[n], orbit, burn, excesses[n - 1]
            )
