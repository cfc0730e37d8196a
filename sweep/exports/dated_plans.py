"""The trajectory of a plan that has dates: a mission's, a tour's or a lunar flight's."""

import itertools
from typing import Any

import numpy as np
import xarray as xr

from ..astro.nbody.paths import segments_from, whole_path
from ..astro.nbody.plans import read_events
from .trajectory import (
    LEAD,
    DatedBurn,
    DatedCoast,
    DatedState,
    Trajectory,
    TrajectoryPart,
    burns_of,
    coasts_between,
    outer_coast,
)

NUMBERED = ("flyby", "turn", "deep_space")  # the parts that a plan may have several of
ORBIT_SIDES = {
    "departure": -1,
    "arrival": 1,
    "return": -1,
}  # -1 if the orbit comes before the burns
PATCHED = "The conics are patched: each body's hyperbola takes no time."
REAL_GRAVITY = "The bodies are DE440's Sun, planets and Moon as point masses, with Earth's J2."
CHARGED = (
    " At an end with no orbit, the manoeuvre only stands for its cost, and the state on its outer "
    "side is not one that the craft would have."
)
INTEGRATED = (
    "The coast between Earth and the Moon is the exception: it is integrated in the gravity of "
    "Earth with its J2, the Moon and the Sun."
)


def dated_parts(plan: xr.Dataset, burns: list[DatedBurn], ends: Any) -> list[TrajectoryPart]:
    """Return each run of a plan's burns that belong to one part, named for its file.

    A launch, or a flyby of the target, has no burn. Its part is only the cruise's state there,
    which is one of `ends`, if there are any.
    """
    names = plan["part"].values.tolist()
    keys = [
        (name, b.before.date if name in NUMBERED else None)
        for name, b in zip(names, burns, strict=True)
    ]
    runs = itertools.groupby(zip(keys, burns, strict=True), lambda pair: pair[0])
    groups = [(name, [burn for _, burn in run]) for (name, _), run in runs]
    first, last = "departure", "entry" if "return" in names else "arrival"
    if ends:
        groups = [(first, [])] * (first not in names) + groups + [(last, [])] * (last not in names)
    parts, mass = [], float(plan["initial_mass"]) if "mass_before" in plan else None
    for number, (name, own) in enumerate(groups):
        count = sum(other == name for other, _ in groups[: number + 1])
        start = own[0].before if own else ends[name != first]
        parts.append(TrajectoryPart(f"{name}{count if name in NUMBERED else ''}", start, own, mass))
        mass = own[-1].masses[1] if own and own[-1].masses else mass
    return parts


def leg_coasts(start: DatedState, stop: np.datetime64, parts: Any) -> list[DatedCoast]:
    """Return the coasts of one leg about the Sun, which a deep-space burn splits in two."""
    burns = (part.burns[0] for part in parts if part.name.startswith("deep_space"))
    states = [start, *(burn.after for burn in burns if start.date < burn.after.date < stop)]
    stops = [*(state.date for state in states[1:]), stop]
    return [DatedCoast(state, state.date, end) for state, end in zip(states, stops, strict=True)]


def orbit_coasts(parts: list[TrajectoryPart]) -> list[DatedCoast]:
    """Return the coasts about the origin and the target. Those of a stay end at its middle."""
    own = {p.name: p.burns for p in parts if p.start.center != "sun" and p.name in ORBIT_SIDES}
    coasts = [coast for burns in own.values() for coast in coasts_between(burns)]
    outer = {
        name: outer_coast(burns[-1].after if sense > 0 else burns[0].before, sense)
        for name, burns in own.items()
        for sense in [ORBIT_SIDES[name]]
    }
    if "return" in outer:
        first, last = outer["arrival"], outer["return"]
        middle = first.start + (last.stop - first.start) // 2
        outer["arrival"] = first._replace(stop=min(first.stop, middle))
        outer["return"] = last._replace(start=max(last.start, middle))
    return coasts + [coast for coast in outer.values() if coast.stop > coast.start]


def mission_trajectory(plan: xr.Dataset) -> Trajectory:
    """Return the trajectory of a mission, a tour or a round trip."""
    burns = burns_of(plan, plan["center"].values.tolist(), plan["date"].values.astype("M8[us]"))
    dates = plan["cruise_date"].values.astype("M8[us]").ravel()
    vectors = (plan[f"cruise_{name}"].values.reshape(-1, 3) for name in ("position", "velocity"))
    states = [DatedState("sun", *each) for each in zip(dates, *vectors, strict=True)]
    parts = dated_parts(plan, burns, (states[0], states[-1]))
    coasts = orbit_coasts(parts)
    for start, end in zip(states[::2], states[1::2], strict=True):
        coasts += leg_coasts(start, end.date, parts)
    return Trajectory(parts, sorted(coasts, key=lambda coast: coast.start), PATCHED)


def integrated_coasts(plan: xr.Dataset) -> list[DatedCoast]:
    """Return the two halves of a lunar plan's coast, each about its own body."""
    dates = plan["coast_date"].values.astype("M8[us]")
    vectors = (plan[f"coast_{name}"].values for name in ("position", "velocity"))
    states = map(DatedState, plan["coast_center"].values.tolist(), dates, *vectors)
    halves = (tuple(run) for _, run in itertools.groupby(states, lambda state: state.center))
    return [DatedCoast(half[0], half[0].date, half[-1].date, half) for half in halves]


def lunar_trajectory(plan: xr.Dataset) -> Trajectory:
    """Return the trajectory of a flight between Earth and the Moon."""
    burns = burns_of(plan, plan["center"].values.tolist(), plan["date"].values.astype("M8[us]"))
    parts = dated_parts(plan, burns, ())
    # The event of a launch has no Δv, and no orbit comes before it.
    in_orbit = [part for part in parts if any(burn.change.any() for burn in part.burns)]
    coasts = orbit_coasts(in_orbit) + integrated_coasts(plan)
    return Trajectory(parts, sorted(coasts, key=lambda coast: coast.start), INTEGRATED)


def corrected_trajectory(plan: xr.Dataset) -> Trajectory:
    """Return the trajectory of a corrected plan, all of which is integrated."""
    system, epoch, events = read_events(plan.transpose(..., "axis").variables)

    def dated(center: str, times: np.ndarray, states: np.ndarray) -> tuple[DatedState, ...]:
        dates = epoch + np.rint(times * 1e6).astype("m8[us]")
        return tuple(
            DatedState(center, *each)
            for each in zip(dates, states[:, :3], states[:, 3:], strict=True)
        )

    paths = (dated(*segment) for segment in whole_path(system, events, plan["orbit_time"].values))
    coasts = [DatedCoast(path[0], path[0].date, path[-1].date, path) for path in paths]
    burns = burns_of(plan, plan["center"].values.tolist(), plan["date"].values.astype("M8[us]"))
    parts, first = [], 0
    for part in dated_parts(plan, burns, ()):
        lead = dated(*segments_from(system, events[first], events[first].time - LEAD)[0])[0]
        parts.append(part._replace(lead=lead))
        first += len(part.burns)
    ends = zip((events[0], events[-1]), plan["orbit_time"].values, strict=True)
    is_charged = any(
        e.center != "sun" and not time and (e.after != e.before).any() for e, time in ends
    )
    return Trajectory(parts, coasts, REAL_GRAVITY + CHARGED * is_charged, True)
