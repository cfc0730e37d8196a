"""Drawing a corrected plan, from its integrated path."""

import dataclasses
import itertools
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.nbody.bodies import EARTH, MOON, SUN, SolarSystem
from dvsweep.kernels.nbody.coasts import body_states

from ...astro.bodies import AU, SUN_MU
from ...astro.nbody.de440 import center_number
from ...astro.nbody.nodes import Event
from ...astro.nbody.paths import PathSegment, positions_about, whole_path
from ...astro.nbody.plans import read_events
from .. import style
from ..spec import Plot
from .missions import TO_ECLIPTIC, end_panel
from .trajectories import PATH_NAME, PATH_POSITION, REACH, Conic, set_equal_limits

MOST_POINTS = 20_000  # of one stretch of a path
PARTS_IN_ORBIT = ("departure", "transfer", "arrival", "return")


def corrected_panels(plot: Plot, plan: xr.Dataset) -> list[Plot]:
    """Return a panel for the burns about each body, with one for the flight between them."""
    system, epoch, events = read_events(plan.variables)
    segments = whole_path(system, events, plan["orbit_time"].values)
    if len({event.part for event in events}) == 1:
        return [
            with_near_paths(
                end_panel(plot, plan, events[0].part, True)[0], system, segments, events
            )
        ]
    # An end with no orbit has only a periapsis, which is not worth a panel.
    bare = {events[-n].part for n in range(2) if not plan["orbit_time"][n]}
    panels = [
        with_near_paths(panel, system, segments, events)
        for part in PARTS_IN_ORBIT
        for panel in (() if part in bare else end_panel(plot, plan, part))
    ]
    cruise = [s for s in segments if last_departure(events) <= s.times[0] < first_arrival(events)]
    is_lunar = {event.center for event in events} == {"earth", "moon"}
    variables = (
        lunar_coast(system, cruise, epoch) if is_lunar else solar_path(system, cruise, events)
    )
    days = (cruise[-1].times[-1] - cruise[0].times[0]) / 86_400
    title = f"{days:,.4g} days in real gravity, " + (
        "turning with the Moon" if is_lunar else "in the ecliptic"
    )
    whole = dataclasses.replace(plot, data=plan.assign(variables), title=title)
    count = sum(panel.data["part"].values[0] == "departure" for panel in panels)
    return [*panels[:count], whole, *panels[count:]]


def last_departure(events: list[Event]) -> float:
    return max(event.time for event in events if event.part == "departure")


def first_arrival(events: list[Event]) -> float:
    return min(event.time for event in events if event.part == events[-1].part)


def with_near_paths(
    panel: Plot, system: SolarSystem, segments: list[PathSegment], events: list[Event]
) -> Plot:
    """Return the panel of one part, with the path before, between and after its burns."""
    own = [event for event in events if event.part == panel.data["part"][0]]
    times, center = [-np.inf, *(event.time for event in events), np.inf], own[0].center
    cuts = times[own[0].number : own[-1].number + 3]
    stretches = []
    for start, stop in itertools.pairwise(cuts):
        inside = [
            positions_about(system, s, center) for s in segments if start <= s.times[0] < stop
        ]
        stretches.append(np.vstack(inside or [np.empty((0, 3))]))
    is_orbit = own[0] is events[0], own[-1] is events[-1]
    closed = [
        p for p, flag in zip(stretches[:: len(own)], is_orbit, strict=True) if flag and is_closed(p)
    ]
    farthest = max(
        np.linalg.norm(p, axis=1).max()
        for p in (*stretches[1:-1], *closed, np.array([e.position for e in own]))
    )
    stretches[0], stretches[-1] = (
        within(stretches[0][::-1], farthest)[::-1],
        within(stretches[-1], farthest),
    )
    names = ["before the burns", *(f"coast {n}" for n in range(1, len(own))), "after the burns"]
    labels = np.repeat(names, [len(points) for points in stretches])
    paths = {PATH_POSITION: (("path", "axis"), np.vstack(stretches)), PATH_NAME: ("path", labels)}
    return dataclasses.replace(panel, data=panel.data.assign(paths))


def is_closed(points: np.ndarray) -> bool:
    """Return whether a path ends near where it began."""
    return bool(np.linalg.norm(points[0] - points[-1]) < 0.5 * np.linalg.norm(points, axis=1).max())


def within(points: np.ndarray, farthest: float) -> np.ndarray:
    """Return a path as far as where it first leaves the picture."""
    is_out = np.linalg.norm(points, axis=1) > 1.3 * REACH * farthest
    return points[: min(is_out.argmax() if is_out.any() else len(points), MOST_POINTS)]


def lunar_coast(
    system: SolarSystem, segments: list[PathSegment], epoch: np.datetime64
) -> dict[str, Any]:
    """Return the variables along `coast` that a lunar plan has."""
    times = np.concatenate([segment.times for segment in segments])
    moon = body_states(system, MOON, EARTH, times)
    return {
        "coast_date": ("coast", epoch + np.rint(times * 1e6).astype("m8[us]")),
        "coast_center": ("coast", np.concatenate([[s.center] * len(s.times) for s in segments])),
        "coast_position": (("coast", "axis"), np.vstack([s.states[:, :3] for s in segments])),
        "moon_position": (("coast", "axis"), moon[:, :3]),
        "moon_velocity": (("coast", "axis"), moon[:, 3:]),
    }


def solar_path(
    system: SolarSystem, segments: list[PathSegment], events: list[Event]
) -> dict[str, Any]:
    """Return the heliocentric path, and the heliocentric state of each event's central body."""
    points = np.vstack([positions_about(system, segment, "sun") for segment in segments])
    centers = [
        body_states(system, center_number(e.center), SUN, np.array([e.time]))[0] for e in events
    ]
    return {
        "solar_position": (("path", "axis"), points[:: 1 + len(points) // MOST_POINTS]),
        "center_state": (("burn", "component"), centers),
    }


def has_solar_path(plan: xr.Dataset) -> bool:
    return "solar_position" in plan


def draw_solar_path(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw the path from above the ecliptic, with the planets' orbits and the dated events."""
    path, states = plan["solar_position"].values @ TO_ECLIPTIC.T, plan["center_state"].values
    (legend["integrated path"],) = axes.plot(
        *(path / AU).T[:2], color="black", linewidth=1.4, gid="cruise"
    )
    reach, parts = REACH * np.linalg.norm(path, axis=1).max(), plan["part"].values
    markers, colors = itertools.cycle("os^Dvp*"), itertools.cycle(style.COLORS)
    sizes = np.linalg.norm(plan["delta_v"].values, axis=1)
    for (part, center, _), run in itertools.groupby(
        range(len(parts)),
        lambda n: (parts[n], plan["center"].values[n], parts[n] not in PARTS_IN_ORBIT and n),
    ):
        own, color = list(run), next(colors)
        n = own[-1 if part in ("departure", "return") else 0]
        if center != "sun":
            orbit = Conic.through(SUN_MU, *states[n].reshape(2, 3) @ TO_ECLIPTIC.T).within(reach)
            axes.plot(*(orbit / AU).T[:2], color="0.7", linewidth=0.7, zorder=1)
        where = f", {center.title()}" * (center != "sun")
        cost = f": {sizes[own].sum():.4g} km/s" * bool(sizes[own].any())
        label = f"{part.replace('_', ' ')}{where}, {plan['date'].values[n].astype('M8[D]')}{cost}"
        place = TO_ECLIPTIC @ (states[n, :3] + plan["position"].values[n]) / AU
        (legend[label],) = axes.plot(*place[:2, None], next(markers), color=color, zorder=6)
    axes.plot(0, 0, "o", color=style.COLORS[4])
    axes.set(xlabel="x [au]", ylabel="y [au]")
    set_equal_limits(axes, path / AU, np.ptp(path, axis=0).max() / AU, 2)
