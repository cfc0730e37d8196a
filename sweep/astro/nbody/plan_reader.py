"""Reading the nodes of a correction from a plan and the inputs that gave it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dvsweep.kernels import conics
from dvsweep.kernels.nbody import nodes as slots
from dvsweep.kernels.nbody.bodies import MODEL

from ...errors import InputError
from ...formats.cf_time import seconds_of
from ...inputs.chunk_inputs import ChunkInputs
from ..bodies import BODIES, SUN_MU, read_body
from ..ephemeris.moon import moon_equator
from ..maneuvers.limits import read_limits
from ..maneuvers.orbits import read_orbit
from ..missions import endpoints
from ..missions.endpoints import FINAL, INITIAL, MissionEnd
from ..tours.nodes import FLYBY_DATES, MIN_ALTITUDES
from ..vehicles.launchers import MOST_DECLINATION
from . import ends
from .de440 import SECOND
from .ends import OrbitEnd
from .nodes import (
    Condition,
    Event,
    EventNode,
    excess_of,
    free_node,
    interface_node,
    norm,
    with_angles,
)

DEPARTURE_ALTITUDE = 200.0  # km, for a departure that has no orbit
LEAST_ALTITUDES = {spec.name.partition("_")[0]: spec.default for spec in MIN_ALTITUDES}
ICRF_EQUATOR = np.eye(3)[0], np.eye(3)[2]
TURN_DISTANCE = 3.0  # spheres of influence, from a flyby to the burn that makes up its turn
C3_UNIT = 10.0  # km²/s², which is worth about 1 km/s, as other conditions' units are
MOST_TURN_SHARE = 0.2  # of the leg that this burn is on


@dataclass
class PlanReader:
    """A plan's events and inputs, from which the nodes of each part are made."""

    plan: Mapping[str, Any]
    given: ChunkInputs
    events: list[Event]
    epoch: np.datetime64
    flyby_altitude: float | None
    orbits: dict[str, OrbitEnd] = field(default_factory=dict)  # those used so far, by part

    @property
    def longest(self) -> dict[str, float]:
        """The most time that each part's burns may take."""
        return {part: float(end.limits.max_time) for part, end in self.orbits.items()}

    def part(self, name: str) -> list[Event]:
        return [event for event in self.events if event.part == name]

    def orbit_end(self, event: Event, side: MissionEnd) -> OrbitEnd:
        """Return the orbit of a dated plan's part, and record it."""
        side, given, drift = side._replace(body=event.center), self.given, (0.0, 0.0)
        parking, limits = endpoints.read_orbit_and_limits(given, side, np.True_)
        if endpoints.drifts(given, side):
            rate, lead, _ = endpoints.read_drift(given, parking, side)
            drift = float(rate), event.time - float(lead)
        equator: Any = ends.pole_of(event.center)
        if event.center == "moon":
            equator = np.array(moon_equator(seconds_of(np.array(self.epoch)) + event.time))
        self.orbits[event.part] = OrbitEnd(side.prefix, limits, equator, drift)
        return self.orbits[event.part]

    def cruise_end(self, part: str, n: int) -> tuple[Event, str, np.ndarray]:
        """Return one end of the legs as an event with no burn, its body and its excess velocity."""
        names = ("cruise_position", "cruise_velocity", "excess_velocity")
        position, velocity, excess = (self.plan[name].values.reshape(-1, 3)[n] for name in names)
        time = (self.plan["cruise_date"].values.ravel()[n] - self.epoch) / SECOND
        body = str(self.plan["cruise_body"].values.ravel()[n])
        return Event(part, "sun", time, position, velocity, velocity), body, excess

    def end_nodes(self, part: str, n: int) -> list[EventNode]:
        """Return the nodes of the part that is at end n of the legs: the first, or else a last."""
        events, side = self.part(part), -1 if n else 1
        if events and events[0].center != "sun":
            return self.nodes_about_body(events, side)
        event, body, excess = self.cruise_end(part, n)
        if body not in MODEL:
            return [ends.small_body_node(events[0] if events else event, side, bool(events))]
        lowest = (
            LEAST_ALTITUDES.get(body, 300) if self.flyby_altitude is None else self.flyby_altitude
        )
        event = event._replace(center=body, number=events[0].number if events else -1)
        altitude = lowest if n else DEPARTURE_ALTITUDE
        return [ends.periapsis_node(event, altitude, excess, side, bool(events))]

    def nodes_about_body(self, events: list[Event], side: int) -> list[EventNode]:
        """Return the nodes about a body that the craft leaves (`side` 1) or reaches."""
        given, event = self.given, events[-1 if side > 0 else 0]
        if event.part == "entry" and "max_entry_speed" in given.declared:
            return [ends.entry_node(event, float(given["max_entry_speed"]))]
        if event.part == "entry" or (side > 0 and "launcher" in given):
            is_free = event.part == "entry" and "entry_inclination" not in given
            node = with_angles(interface_node(event, side), ICRF_EQUATOR[1], (True, is_free, True))
            return [with_room_to_launch(node) if side > 0 else node]
        end = self.orbit_end(event, INITIAL if side > 0 else FINAL)
        first, last = (end, None) if side > 0 else (None, end)
        nodes = ends.orbit_nodes(given, events, first, last)
        return [node.holding(slots.WHEN) if node.event is event else node for node in nodes]

    def cruise_nodes(self) -> list[EventNode]:
        """Return the nodes between the departure and the arrival."""
        nodes, dates = [], iter(FLYBY_DATES)
        for n, event in enumerate(self.events):
            if event.part == "flyby":
                lowest = BODIES[event.center].radius + self.given[f"{event.center}_min_altitude"]
                node, name = replace(free_node(event), lowest=float(lowest)), next(dates)[0].name
                is_dated = name in self.given and np.isfinite(self.given[name])
                node = node.holding(slots.WHEN) if is_dated else node
                nodes.append(node.holding(slots.CLIMB))
            elif event.part == "turn":
                nodes.append(free_node(self.away_from_flyby(n)).holding(slots.WHEN))
            elif event.part in ("midcourse", "deep_space"):
                nodes.append(free_node(event))
        return nodes

    def away_from_flyby(self, n: int) -> Event:
        """Return a flyby's turning burn, moved along its leg to where the planet is far away."""
        turn, times = (
            self.events[n],
            (self.plan["cruise_date"].values.ravel() - self.epoch) / SECOND,
        )
        flyby = next(e for e in self.part("flyby") if abs(e.time - turn.time) < 1)
        side, change = 1 if flyby.number < n else -1, turn.after - turn.before
        gaps = side * (np.r_[times, [event.time for event in self.events]] - turn.time)
        periapsis = flyby.after if side > 0 else flyby.before
        speed = math.sqrt(
            periapsis @ periapsis - 2 * BODIES[flyby.center].mu / norm(flyby.position)
        )
        distance = TURN_DISTANCE * BODIES[flyby.center].sphere_of_influence
        time = side * min(distance / speed, MOST_TURN_SHARE * gaps[gaps > 1].min())
        on_leg = turn.after if side > 0 else turn.before
        position, velocity, _ = map(np.array, conics.propagate(SUN_MU, turn.position, on_leg, time))
        before, after = (velocity - change, velocity) if side > 0 else (velocity, velocity + change)
        return turn._replace(time=turn.time + time, position=position, before=before, after=after)

    def one_way_nodes(self) -> list[EventNode]:
        """Return every node of a mission, a tour or a flight between Earth and the Moon."""
        first, inner = self.end_nodes("departure", 0), self.cruise_nodes()
        last = self.end_nodes("entry" if self.part("entry") else "arrival", -1)
        if "cruise_date" in self.plan and inner:
            most_c3, most_vinf = (self.limit(name) for name in ("max_c3", "max_arrival_vinf"))
            if "launcher" in self.given:  # a higher C3 would pay for every later burn
                most_c3 = min(most_c3, norm(self.cruise_end("departure", 0)[2]) ** 2)
            first[-1], last[0] = (
                with_most_c3(first[-1], most_c3),
                with_most_c3(last[0], most_vinf**2),
            )
        return [*first, *inner, *last]

    def limit(self, name: str) -> float:
        return float(self.given[name]) if name in self.given else math.inf

    def undated_nodes(self) -> list[EventNode]:
        """Return every node of an escape, a capture or a transfer. The first keeps its date."""
        given, is_transfer = self.given, "final_raan" in self.given.declared
        body, prefixes = read_body(given), ("initial_", "final_") if is_transfer else ("",)
        lowest = min(read_orbit(given, body, prefix).periapsis for prefix in prefixes)
        limits = read_limits(given, body, lowest, np.False_)
        orbits: list[Any] = [OrbitEnd(prefix, limits, ICRF_EQUATOR) for prefix in prefixes]
        side = 1 if is_transfer or not given["direction"] else -1
        self.orbits[self.events[0].part] = orbits[0]
        first = orbits[0] if side > 0 else None
        last = orbits[-1] if is_transfer or side < 0 else None
        nodes = ends.orbit_nodes(given, self.events, first, last)
        if not is_transfer:
            outer = -1 if side > 0 else 0
            nodes[outer] = with_fixed_excess(nodes[outer], side)
        return [nodes[0].holding(slots.WHEN), *nodes[1:]]


def with_most_c3(node: EventNode, most: float) -> EventNode:
    """Return the node at an end of the cruise, under a limit on its C3 if it is at a planet."""
    if most == math.inf or node.event.center == "sun":
        return node
    return node.requiring(Condition({slots.C3: -1 / C3_UNIT}, -most / C3_UNIT))


def with_room_to_launch(node: EventNode) -> EventNode:
    """Return a launch to the Moon, tilted a little more if it had only the least inclination."""
    start = node.start.copy()
    inclination = math.degrees(math.acos(node.axes[4, 2]))
    start[slots.TURNS + 1] = math.radians(0.02) * (inclination > MOST_DECLINATION + 1e-6)
    return replace(node, start=start)


def with_fixed_excess(node: EventNode, side: int) -> EventNode:
    """Return a node that keeps the excess velocity of the hyperbola on one side of it."""
    event, velocity = node.event, node.event.after if side > 0 else node.event.before
    excess = excess_of(BODIES[event.center].mu, event.position, velocity, side)
    if norm(excess) < 1e-6:
        raise InputError("a parabola has no excess velocity to keep; give a vinf above 0")
    return node.requiring(*(Condition({slots.EXCESS + k: 1.0}, excess[k], True) for k in range(3)))
