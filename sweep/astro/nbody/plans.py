"""A corrected plan's variables, and its events as they are read back from them."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels.nbody.bodies import SolarSystem

from ...formats.cf_time import seconds_of
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import LENGTH, SPEED, TIME
from ...inputs.values.read import make_variable
from ..maneuvers.plans import VariableRow, labelled_variables, outer_seconds
from ..missions.plans import Events, event_variables
from ..tours.plans import with_altitudes
from .de440 import SECOND, solar_system
from .nodes import Event, EventNode, norm, unit
from .paths import PathSegment, positions_about, state_after
from .plan_reader import PlanReader
from .solve import SolvedNode, solve_nodes, solve_round_trip


class Correction(NamedTuple):
    """A corrected plan's variables, its nodes, and the values of its orbits' angles."""

    variables: dict[str, xr.Variable]
    nodes: list[SolvedNode]
    angles: dict[str, float]


def is_corrected(plan: Any) -> bool:
    return "correction_dv" in plan


def read_events(
    plan: Mapping[Any, Any], first: Any = None, names: Any = None
) -> tuple[SolarSystem, np.datetime64, list[Event]]:
    """Return the solar system, the epoch and a plan's events.

    An undated plan needs the `first` event's date, and `names` for its part and its body.
    """
    if first is None:
        dates, parts, centers = (plan[name].values for name in ("date", "part", "center"))
    else:
        dates = first + np.rint(plan["time"].values * 1e6).astype("m8[us]")
        parts, centers = (np.full(len(dates), name) for name in names)
    span = np.r_[dates, plan["cruise_date"].values.ravel()] if "cruise_date" in plan else dates
    system, epoch = solar_system(np.sort(span).astype("M8[us]"))
    times = (dates.astype("M8[us]") - epoch) / SECOND
    r, v, change = (plan[name].values for name in ("position", "velocity", "delta_v"))
    events = [
        Event(str(parts[n]), str(centers[n]), time, r[n], v[n], v[n] + change[n], n)
        for n, time in enumerate(times)
    ]
    return system, epoch, events


def as_charged(solved: SolvedNode) -> Event:
    """Return a node's event, with any excess speed that it is charged as a burn along its path."""
    node, _, event = solved
    if not node.charges_excess:
        return event
    excess = math.sqrt(max(event.after @ event.after - 2 * event.mu / norm(event.position), 0))
    slower = event.after - excess * unit(event.after)
    return event._replace(before=slower) if node.sense > 0 else event._replace(after=slower)


def uncorrected_miss(system: SolarSystem, guesses: Sequence[Event]) -> float:
    """Return how far from its last event a plan ends, if its burns are made as they are."""
    now = guesses[0]
    for event in guesses[1:]:
        now = state_after(system, now, max(event.time, now.time))
        now = now._replace(after=now.after + event.after - event.before)
    end = PathSegment(now.center, np.array([now.time]), np.hstack([now.position, now.after])[None])
    return float(norm(positions_about(system, end, guesses[-1].center) - guesses[-1].position))


def outer_time(node: EventNode, event: Event, side: int) -> float:
    """Return how long the path runs on before the first event (`side` -1) or after the last.

    That is one revolution of an orbit, or a hyperbola as far as the sphere of influence.
    """
    if not node.lowest:
        return 0.0
    return round(
        outer_seconds(
            event.mu,
            event.center,
            event.position,
            side * (event.after if side > 0 else event.before),
        )
    )


def plan_variables(
    reader: PlanReader, solved: Sequence[SolvedNode], miss: float
) -> dict[str, xr.Variable]:
    """Return the variables of a corrected plan."""
    events = [as_charged(each) for each in solved]
    runs = (
        list(run)
        for _, run in itertools.groupby(events, lambda e: (*e[:2], e.part == "flyby" and e.time))
    )
    groups = [
        Events(*run[0][:2], *map(np.array, list(zip(*run, strict=True))[2:6])) for run in runs
    ]
    poles = {reader.part(part)[0].center: end.equator[1] for part, end in reader.orbits.items()}
    start = float(seconds_of(np.array(reader.epoch)))
    variables = with_altitudes(event_variables(groups, start, poles, [e.mu for e in events]))
    change = sum(norm(e.after - e.before) for e in events) - sum(
        norm(e.after - e.before) for e in reader.events
    )
    outer = [outer_time(solved[n].node, events[n], side) for n, side in ((0, -1), (-1, 1))]
    rows: dict[str, VariableRow] = {
        "correction_dv": ((), change, SPEED, "change of the total Δv in real gravity"),
        "uncorrected_miss": (
            (),
            miss,
            LENGTH,
            "distance by which the uncorrected plan misses its last event",
        ),
        "orbit_time": ("end", outer, TIME, "time that the path runs on beyond the events"),
    }
    return (
        variables
        | labelled_variables(rows)
        | {"end": make_variable("end", ["departure", "arrival"], {})}
    )


def correct_variables(
    plan: Mapping[Any, Any],
    given: ChunkInputs,
    flyby_altitude: float | None = None,
    undated: Any = (),
) -> Correction:
    """Correct a plan in real gravity. `undated` is as the last arguments of `read_events`."""
    system, epoch, events = read_events(plan, *undated)
    reader = PlanReader(plan, given, events, epoch, flyby_altitude)
    if reader.part("return"):
        solved = solve_round_trip(system, reader)
    else:
        nodes = reader.undated_nodes() if undated else reader.one_way_nodes()
        solved = solve_nodes(system, nodes, reader.longest)
    guesses = [each.node.event for each in solved]
    angles: dict[str, float] = {}
    for node, x, event in (each for each in solved if each.node.is_on_orbit):
        velocity = event.before if node.sense > 0 else event.after
        angles |= reader.orbits[event.part].angles(node, x, (event.position, velocity))
    return Correction(
        plan_variables(reader, solved, uncorrected_miss(system, guesses)), solved, angles
    )
