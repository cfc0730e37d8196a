"""The plan of a flight between Earth and the Moon: its events, and its integrated coast."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.cruise.launch_window import BodyState
from dvsweep.kernels.lunar.choices import BestFlight
from dvsweep.kernels.lunar.gravity import STEP, LunarCoast, fly, forces_of, sample_coast, time_scale
from dvsweep.kernels.lunar.lunar_burns import MoonEnd, mirror_of, search_capture

from ...engine.spec import SolvedCase
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import LENGTH, SPEED
from ...inputs.values.read import make_variable
from ..maneuvers.plans import VariableRow, labelled_variables
from ..missions.legs import read_dates
from ..missions.plans import Events, date_variable, escape_events, event_variables

SAMPLE_STEP = 0.03  # of the coast's `time_scale`


def as_flown(events: Events, coast: LunarCoast) -> Events:
    """Return events that were found from Earth to the Moon in their real order of time."""
    if coast.sense > 0:
        return events
    part, center, times, positions, before, after = events
    backwards = coast.time - times, positions, -after, -before
    return Events(part, center, *(array[::-1] for array in backwards))


def lunar_events(end: MoonEnd, best: BestFlight, coast: LunarCoast) -> Events:
    """Return the burns at the Moon."""
    choice, burns = best.flight.choice.moon, best.flight.moon
    names = "arrival" if coast.sense > 0 else "departure", "moon"
    first = as_flown(Events.one(*names, coast.time, *burns.first[1:]), coast)
    if burns.impulses == 1:
        return first
    escape = search_capture(end, choice, burns.searched_for)
    mirror = np.array(mirror_of(end, choice, burns.searched_for))
    events = escape_events(names, first.times[0], end.orbit, end.burn, escape)
    times, *vectors = events.times, *(v - 2 * np.outer(v @ mirror, mirror) for v in events[3:])
    for vector, own in zip(vectors, first[3:], strict=True):
        vector[0 if coast.sense > 0 else -1] = own[0]
    return Events(*names, times, *vectors)


def earth_events(best: BestFlight, coast: LunarCoast) -> Events:
    """Return the burns that leave Earth. A launch or an entry is one event with no Δv."""
    count, injection = max(best.flight.choice.variant.coast_count, 0), best.flight.earth.injection
    rows = np.vstack([best.early_burns[:count], np.hstack([0.0, *injection])])
    part = "departure" if coast.sense > 0 else "entry"
    return as_flown(Events(part, "earth", rows[:, 0], *np.hsplit(rows[:, 1:], 3)), coast)


def half_of_coast(
    coast: LunarCoast, about_moon: bool, state: BodyState, stop: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the times and the states of `sample_coast`, from one end of the coast to `stop`."""
    forces, times, now = forces_of(coast), [coast.time * about_moon], state
    sign = -1.0 if about_moon else 1.0
    while sign * (stop - times[-1]) > 0:
        times.append(times[-1] + sign * SAMPLE_STEP * time_scale(now))
        now = fly(forces, about_moon, now, times[-2], times[-1], STEP)
    # Evenly in the count of those steps, so that the last is no sliver.
    count = np.interp(sign * stop, sign * np.array(times), range(len(times)))
    even = np.interp(np.linspace(0, count, len(times)), range(len(times)), times)
    even[1:-1] = np.round(even[1:-1])  # so that a date in microseconds is exact
    even[-1] = stop
    return even, sample_coast(coast, about_moon, state, even)


def coast_variables(halves: Any, coast: LunarCoast, departure: float) -> dict[str, xr.Variable]:
    """Return the variables along `coast`, from the halves about Earth and about the Moon."""
    centers = np.repeat(["earth", "moon"], [len(times) for times, _ in halves])
    order = slice(None, None, int(coast.sense))
    times, states = (np.concatenate([a, b[::-1]])[order] for a, b in zip(*halves, strict=True))
    states[:, :, 1] *= coast.sense
    dims = "coast", "axis"
    rows: dict[str, VariableRow] = {
        "coast_position": (dims, states[:, 0, 0], LENGTH, "position from coast_center"),
        "coast_velocity": (dims, states[:, 0, 1], SPEED, "velocity relative to coast_center"),
        "moon_position": (dims, states[:, 1, 0], LENGTH, "the Moon's position from Earth"),
        "moon_velocity": (dims, states[:, 1, 1], SPEED, "the Moon's velocity about Earth"),
    }
    since = times if coast.sense > 0 else coast.time - times
    return labelled_variables(rows) | {
        "coast_date": date_variable("coast", departure, since),
        "coast_center": make_variable("coast", centers[order], {"long_name": "central body"}),
    }


@dataclass(frozen=True)
class LunarPlan:
    """The plan of one solved cell of `lunar_transfer` or `lunar_return`."""

    solved: SolvedCase

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        coast, end = (self.solved.operands[name] for name in ("coast", "moon"))
        best, departure = self.solved.cell.best, float(read_dates(given)[0])
        leg, burn = best.flight.earth, best.flight.moon.first
        starts = BodyState(*leg.injection[::2]), BodyState(burn.position, burn.before)
        halves = [half_of_coast(coast, bool(n), starts[n], leg.match_time) for n in range(2)]
        position, velocity = halves[0][1][-1, 0]
        vectors = position, velocity, velocity + leg.midcourse
        midcourse = Events.one(
            "midcourse", "earth", leg.match_time, *vectors, count=any(leg.midcourse)
        )
        groups = (
            earth_events(best, coast),
            as_flown(midcourse, coast),
            lunar_events(end, best, coast),
        )
        events = event_variables(groups[:: int(coast.sense)], departure, {"moon": end.burn.pole})
        return events | coast_variables(halves, coast, departure)
