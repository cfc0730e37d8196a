"""Turning the events of a plan into the nodes of a correction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from dvsweep.kernels.nbody import nodes as slots
from dvsweep.kernels.nbody.bodies import GM

from .de440 import center_number

norm = np.linalg.norm
TURNS = (slots.TURNS, slots.TURNS + 1, slots.TURNS + 2)
BURN = (slots.BURN, slots.BURN + 1, slots.BURN + 2)
CIRCULAR = 1e-9  # an eccentricity that is only rounding


class Event(NamedTuple):
    """One event of a plan, relative to `center`. Its time is in seconds since the epoch."""

    part: str
    center: str
    time: float
    position: np.ndarray
    before: np.ndarray
    after: np.ndarray
    number: int = -1  # its place in the uncorrected plan, if it has one

    @property
    def mu(self) -> float:
        return float(GM[center_number(self.center)])


class Condition(NamedTuple):
    """A linear condition on one node's quantities: their weighted sum, less `least`, is ≥ 0."""

    weights: dict[int, float]
    least: float
    is_equality: bool = False


@dataclass(frozen=True)
class EventNode:
    """An event, the variables that describe it, and the conditions on it."""

    event: Event
    sense: int  # this and the next four are as in `NodeTable`
    axes: np.ndarray
    size: float
    eccentricity: float
    well: float
    start: np.ndarray  # the first guess of the variables
    free: frozenset[int]
    drift: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    charges_excess: bool = False  # whether it costs its excess speed
    lowest: float = 0.0  # the limits on the radius of the coasts on each side
    highest: float = math.inf
    slack: float = 0.0  # the share by which those are eased
    conditions: tuple[Condition, ...] = field(default=())

    @property
    def is_on_orbit(self) -> bool:
        return not math.isnan(self.eccentricity)

    def holding(self, *variables: int) -> "EventNode":
        """Return the node with these variables fixed."""
        return replace(self, free=self.free - set(variables))

    def requiring(self, *conditions: Condition) -> "EventNode":
        """Return the node with more conditions."""
        return replace(self, conditions=self.conditions + conditions)


def unit(vector: np.ndarray) -> np.ndarray:
    return np.asarray(vector / norm(vector))


def excess_of(mu: float, position: np.ndarray, velocity: np.ndarray, side: float) -> np.ndarray:
    """Return the outbound (`side` 1) or inbound excess velocity, or zero for an ellipse."""
    r, v = tuple(map(float, position)), tuple(map(float, velocity))
    return np.array(slots.excess_velocity(mu, r, v, float(side)))


def local_axes(event: Event, sense: int) -> np.ndarray:
    """Return the radial, transverse and normal axes before the burn (`sense` 1) or after it."""
    out = unit(event.position)
    normal = unit(np.cross(out, event.before if sense > 0 else event.after))
    return np.array([out, np.cross(normal, out), normal])


def free_turn_axes(event: Event, sense: int) -> np.ndarray:
    """Return the axes about which a node turns, if it may turn freely.

    The first is any asymptote, since the cost changes least as the node turns about that.
    """
    out, _, normal = local_axes(event, sense)
    for side, velocity in ((1.0, event.after), (-1.0, event.before))[::sense]:
        excess = excess_of(event.mu, event.position, velocity, side)
        if norm(np.cross(excess, normal)) > 0.1 * norm(excess):
            out = unit(excess)
            break
    return np.array([out, unit(np.cross(normal, out)), normal])


def free_node(event: Event, sense: int = 1) -> EventNode:
    """Return a node whose time, state and Δv are all free."""
    axes, start = local_axes(event, sense), np.zeros(slots.VARIABLES)
    radial, transverse, _ = axes @ (event.before if sense > 0 else event.after)
    radius, speed = float(norm(event.position)), math.hypot(radial, transverse)
    start[[slots.WHEN, slots.CLIMB, slots.SPEED]] = (
        event.time,
        math.atan2(radial, transverse),
        speed,
    )
    start[slots.BURN :] = axes @ (event.after - event.before)
    every, well = frozenset(range(slots.VARIABLES)), float(speed**2 * radius > event.mu)
    axes = np.vstack([axes[:2], free_turn_axes(event, sense)])
    return EventNode(event, sense, axes, radius, math.nan, well, start, every)


def with_angles(node: EventNode, pole: Any, is_free: Sequence[bool], line: Any = None) -> EventNode:
    """Return a node whose turns are its orbit's node, inclination and periapsis, each if free.

    `line` is the line of nodes, if that is given.
    """
    if all(is_free):
        return node
    normal = np.cross(*node.axes[:2])
    if line is None:
        line = np.cross(pole, normal)
        line = unit(line) if norm(line) > 1e-9 else node.axes[0]
    fixed = (turn for turn, own in zip(TURNS, is_free, strict=True) if not own)
    return replace(node, axes=np.array([*node.axes[:2], pole, line, normal])).holding(*fixed)


def orbit_node(event: Event, sense: int, mu: float) -> EventNode:
    """Return a node on the orbit that the event has before its burn (`sense` 1) or after it.

    `mu` is the plan's. The orbit keeps its shape under the force model's own.
    """
    node, velocity = free_node(event, sense), event.before if sense > 0 else event.after
    (out, along), h = node.axes[:2], np.cross(event.position, velocity)
    vector = np.cross(velocity, h) / mu - out
    e = float(norm(vector)) * (norm(vector) > CIRCULAR)
    start = node.start.copy()
    start[slots.PLACE] = anomaly = math.atan2(-vector @ along, vector @ out) if e else 0.0
    sine, cosine = math.sin(anomaly), math.cos(anomaly)
    axes = np.array([cosine * out - sine * along, sine * out + cosine * along, *node.axes[2:]])
    node = replace(node, axes=axes, size=h @ h / mu, eccentricity=e, start=start)
    return node.holding(slots.CLIMB, slots.SPEED, *TURNS[2:] * (not e))


def interface_node(event: Event, sense: int) -> EventNode:
    """Return a node with no burn, whose time, radius and flight path angle are fixed."""
    return free_node(event, sense).holding(slots.WHEN, slots.PLACE, slots.CLIMB, *BURN)


def periapsis_event(event: Event, radius: float, excess: np.ndarray, pole: Any, side: int) -> Event:
    """Return an event at the periapsis of a hyperbola that leaves (`side` 1) or arrives.

    The hyperbola is prograde, in the least inclined plane that it can have.
    """
    along, square = unit(excess), excess @ excess
    inward = unit(np.cross(pole, along))
    sine = event.mu / (event.mu + radius * square)
    cosine, speed = math.sqrt(1 - sine**2), math.sqrt(square + 2 * event.mu / radius)
    position = -radius * (side * sine * along + cosine * inward)
    velocity = speed * (cosine * along - side * sine * inward)
    return event._replace(position=position, before=velocity, after=velocity)
