"""The integrated path between the events of a corrected plan."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.nbody import coasts
from dvsweep.kernels.nbody.bodies import BARYCENTER, SUN, SolarSystem, recenter

from ..bodies import BODIES
from .de440 import CENTERS, center_number
from .nodes import Event, norm

SAMPLE_STEP = 0.04  # of the `time_scale`: polynomials of degree 7 then err by under a metre
LEAST_SAMPLES = 8
CLEARANCE = 100.0  # km


class PathSegment(NamedTuple):
    """States along part of a coast, relative to one body and in order of time."""

    center: str
    times: np.ndarray
    states: np.ndarray


def traced(
    system: SolarSystem, event: Event, stop: float, share: float = coasts.STEP
) -> np.ndarray:
    """Return the rows of `trace` from an event, forwards or backwards in time."""
    state = np.hstack([event.position, event.after if stop > event.time else event.before])
    return coasts.trace(
        system, center_number(event.center), (float(event.time), float(stop)), state, share
    )


def state_after(system: SolarSystem, event: Event, time: float) -> Event:
    """Return the state at a later time as an event with no burn. It is NaN if the flight fails."""
    if time == event.time:
        return event._replace(before=event.after)
    rows, state = traced(system, event, time), np.full(6, np.nan)
    if len(rows) and rows[-1, coasts.TIME] == time:
        state = rows[-1, :6].copy()
        recenter(system, time, int(rows[-1, coasts.CENTER]), center_number(event.center), state)
    return event._replace(time=time, position=state[:3], before=state[3:], after=state[3:])


def halves(events: Sequence[Event]) -> Iterator[tuple[Event, float]]:
    """Yield the event from which each half of a coast is flown, and the time of its middle."""
    for a, b in itertools.pairwise(events):
        middle = round((a.time + b.time) / 2, 6)
        yield from ((a, middle), (b, middle))


def body_struck(system: SolarSystem, events: Sequence[Event]) -> str:
    """Return the name of a body that a coast passes through, or else empty text.

    A body that is not the centre of any event must be cleared by CLEARANCE.
    """
    own = {event.center for event in events}
    radii = [BODIES[name].radius + (-0.01 if name in own else CLEARANCE) for name in CENTERS]
    for event, middle in halves(events):
        rows = traced(system, event, middle, 0.1)
        centers = rows[:, coasts.CENTER].astype(int)
        if (is_inside := norm(rows[:, :3], axis=1) < np.append(radii, 0)[centers]).any():
            return CENTERS[centers[is_inside][0]]
    return ""


def segments_from(system: SolarSystem, event: Event, stop: float) -> list[PathSegment]:
    """Return the path from an event to a time, with a segment for each central body in turn."""
    rows, segments = traced(system, event, stop, SAMPLE_STEP), []
    starts = [0, *np.flatnonzero(np.diff(rows[:-1, coasts.CENTER])) + 1]
    old, time = center_number(event.center), event.time
    state = np.hstack([event.position, event.after if stop > time else event.before])
    for first, last in zip(starts, [*starts[1:], len(rows) - 1], strict=True):
        center, times = int(rows[first, coasts.CENTER]), rows[first : last + 1, coasts.TIME]
        center = SUN if center == BARYCENTER else center
        # Evenly in the count of those steps, so that the last is no sliver.
        steps = np.abs(np.diff(times))
        count = len(steps) - 1 + min(1.0, steps[-1] / steps[max(-2, -len(steps))])
        places = np.linspace(0, count, max(math.ceil(count) + 1, LEAST_SAMPLES))
        times = np.interp(places, [*range(len(steps)), count], times).round(6)
        times[0] = time
        recenter(system, time, old, center, state)
        states = coasts.states_at(system, center, times, state)
        old, time, state = center, times[-1], states[-1].copy()
        segments.append(PathSegment(CENTERS[center], times, states))
    if stop > event.time:
        return segments
    return [PathSegment(name, times[::-1], states[::-1]) for name, times, states in segments[::-1]]


def whole_path(
    system: SolarSystem, events: Sequence[Event], outer_times: np.ndarray
) -> list[PathSegment]:
    """Return the path through some events, with these times before the first and after the last."""
    first, last = (
        (events[0], events[0].time - outer_times[0]),
        (events[-1], events[-1].time + outer_times[1]),
    )
    pieces = (
        piece for piece in (first, *halves(events), last) if abs(piece[1] - piece[0].time) > 1e-4
    )
    return [segment for piece in pieces for segment in segments_from(system, *piece)]


def positions_about(system: SolarSystem, segment: PathSegment, center: str) -> np.ndarray:
    """Return a segment's positions relative to any body."""
    numbers = center_number(segment.center), center_number(center)
    offsets = coasts.body_states(system, *numbers, np.ascontiguousarray(segment.times))
    return np.asarray((segment.states + offsets)[:, :3])
