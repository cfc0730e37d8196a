"""The nodes at a flight's ends: on an orbit, at a periapsis, or at a small body."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dvsweep.kernels.chains.limits import Limits
from dvsweep.kernels.nbody import nodes as slots
from dvsweep.kernels.nbody.nodes import OWN

from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import FREE
from ..bodies import BODIES, NAMES, equator_of
from ..frames import rotation_matrix
from ..maneuvers.orbits import ANGLES
from .nodes import (
    BURN,
    TURNS,
    Condition,
    Event,
    EventNode,
    free_node,
    interface_node,
    norm,
    orbit_node,
    periapsis_event,
    with_angles,
)

AT_LIMIT = 1e-5  # of the lowest radius
# A given orbit may touch a limit, whose condition then has no slope. So it is eased by this share,
# or by the second where `kept_above` does its work.
SLACKS = 1e-7, 2e-6


class OrbitEnd(NamedTuple):
    """An end orbit's limits, and how its angles are given."""

    prefix: str
    limits: Limits
    equator: tuple[Any, Any]  # the x axis and the pole from which its angles count
    drift: tuple[float, float] = (0.0, 0.0)  # its rate 1.5 n J2 (R/p)², and its epoch

    def angles(self, node: EventNode, x: np.ndarray, state: Any) -> dict[str, float]:
        """Return the angles of the orbit with this state, in degrees, at any epoch."""
        (x_axis, pole), (position, velocity) = self.equator, state
        axes = np.array([x_axis, np.cross(pole, x_axis), pole])
        r, h = axes @ position, axes @ np.cross(position, velocity)
        inclination, raan = math.atan2(math.hypot(*h[:2]), h[2]), math.atan2(h[0], -h[1])
        in_plane = rotation_matrix(0, -inclination) @ rotation_matrix(2, -raan) @ r
        omega = math.atan2(in_plane[1], in_plane[0]) - x[slots.PLACE]
        turn = self.drift[0] * (x[slots.WHEN] - self.drift[1])
        raan, omega = (
            raan + turn * math.cos(inclination),
            omega - turn * (2 - 2.5 * math.sin(inclination) ** 2),
        )
        values = np.degrees([inclination, raan, omega * bool(node.eccentricity)]) % 360
        return {self.prefix + name: float(v) for name, v in zip(ANGLES, values, strict=True)}


def pole_of(body: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the x axis and the pole of a planet's equator."""
    x_axis, pole = equator_of(np.array(NAMES.index(body)))
    return np.array(x_axis, float), np.array(pole, float)


def is_free_angle(given: ChunkInputs, name: str) -> bool:
    return name not in given and (given.declared[name].default == FREE or given.is_free(name))


def end_orbit_node(given: ChunkInputs, event: Event, sense: int, end: OrbitEnd) -> EventNode:
    """Return the node of the burn that leaves an orbit (`sense` 1) or enters it."""
    node, (x_axis, pole) = orbit_node(event, sense, BODIES[event.center].mu), end.equator
    inclination, raan, omega = (is_free_angle(given, end.prefix + name) for name in ANGLES)
    tilt = math.acos(np.clip(np.cross(*node.axes[:2]) @ pole, -1, 1))
    line = None
    if not raan:
        angle = math.radians(given[end.prefix + "raan"])
        angle -= end.drift[0] * (event.time - end.drift[1]) * math.cos(tilt)
        line = math.cos(angle) * x_axis + math.sin(angle) * np.cross(pole, x_axis)
    elif not omega and math.sin(tilt) < 1e-7:  # in the equator, the given periapsis places the node
        angle = math.radians(given[end.prefix + ANGLES[2]]) + 2 * end.drift[0] * (
            event.time - end.drift[1]
        )
        line = math.cos(angle) * node.axes[0] - math.sin(angle) * node.axes[1]
    is_free = raan, inclination, omega or not node.eccentricity
    if not all(is_free):
        node = replace(node, drift=(*end.drift, event.time, tilt))
    if inclination and not all(is_free):  # past 0 or 180°, the other two angles would change
        node = node.requiring(
            *(
                Condition({OWN + TURNS[1]: s}, least)
                for s, least in ((1, -tilt), (-1, tilt - math.pi))
            )
        )
    return with_angles(node, pole, is_free, line)


def orbit_nodes(
    given: ChunkInputs, events: Sequence[Event], first: OrbitEnd | None, last: OrbitEnd | None
) -> list[EventNode]:
    """Return the nodes of the burns about one body, which may begin or end on a given orbit."""
    nodes = [free_node(event, 1 if first else -1) for event in events]
    lowest, highest, _ = map(float, (first or last).limits)  # type: ignore[union-attr]
    for n, sense, end in ((0, 1, first), (-1, -1, last)):
        if end is not None:
            nodes[n] = end_orbit_node(given, events[n], sense, end)
            nodes[n] = kept_above(nodes[n], lowest, len(events) > 1)
    return [replace(node, lowest=lowest, highest=highest) for node in nodes]


def kept_above(node: EventNode, lowest: float, is_bound: bool) -> EventNode:
    """Return a node whose burn cannot dive, if it is at a periapsis that is at the lowest radius.

    The limit on the radius says so too, but it has no slope there, and the descent would crawl.
    """
    periapsis = node.size / (1 + node.eccentricity)
    if periapsis < lowest * (1 - 1e-9) or norm(node.event.position) > lowest * (1 + AT_LIMIT):
        return replace(node, slack=SLACKS[0])
    node = replace(node, slack=SLACKS[1])
    if not is_bound:
        return node.requiring(Condition({OWN + slots.BURN: 1.0}, 0.0))
    start = node.start.copy()
    start[slots.BURN] = 0.0
    return replace(node, start=start).holding(slots.BURN)


def periapsis_node(
    event: Event, altitude: float, excess: np.ndarray, side: int, is_charged: bool
) -> EventNode:
    """Return the node that stands for an end with no orbit, which leaves (`side` 1) or arrives."""
    radius = BODIES[event.center].radius + altitude
    event = periapsis_event(event, radius, excess, pole_of(event.center)[1], side)
    return replace(interface_node(event, side), charges_excess=is_charged)


def small_body_node(event: Event, sense: int, has_burn: bool) -> EventNode:
    """Return the node at a body with no gravity, which the craft leaves (`sense` 1) or reaches."""
    node = free_node(event, sense).holding(slots.WHEN, slots.PLACE)
    if has_burn:
        return node.holding(slots.CLIMB, slots.SPEED, *TURNS)
    out, along = node.axes[:2]  # a turn about the radius tilts the velocity, and nothing else
    axes = np.array([out, along, out, along, np.cross(out, along)])
    return replace(node, axes=axes).holding(*TURNS[1:], *BURN)


def entry_node(event: Event, most_speed: float) -> EventNode:
    """Return the node of a round trip's entry, with any burn that slows it to a given speed."""
    node = interface_node(event, 1)
    if most_speed == math.inf:
        return node
    slowed = Condition({OWN + slots.SPEED: -1.0, OWN + slots.BURN + 1: -1.0}, -most_speed)
    return replace(node, free=node.free | {slots.BURN + 1}).requiring(slowed)
