"""A plan's paths and burns in three dimensions, about each body that it flies around."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ...astro.bodies import BODIES
from ...astro.rendezvous.plans import is_rendezvous
from ...exports.ccsds import read_trajectory
from ...exports.trajectory import SECOND, DatedCoast
from ...plots.plans.trajectories import Conic, paths_of

MOST_POINTS = 1500  # on one path
BODY_PATH, END_ORBIT, FLIGHT = "a body's path", "an end orbit", "the flight"
ANY_EPOCH = "2000-01-01"  # a picture has no dates, but a trajectory needs one


class Scene(NamedTuple):
    """What is drawn about one body."""

    paths: list[tuple[str, np.ndarray]]  # each one's kind, and its points
    burns: dict[int, np.ndarray]  # by number
    radius: float  # of the body
    unit: str = "km"


def burns_about(plan: xr.Dataset, center: str | None) -> dict[int, np.ndarray]:
    """Return the positions of the events about a body, or of all if it is None."""
    own = plan if center is None else plan.isel(burn=plan["center"].values == center)
    return dict(zip(own["burn"].values.tolist(), own["position"].values, strict=True))


def coast_points(coast: DatedCoast) -> np.ndarray:
    """Return points along a coast. Of many whole revolutions on a conic, one is enough."""
    if coast.integrated:
        return np.array([state.position for state in coast.integrated[: 20 * MOST_POINTS]])
    start, mu = coast.known.at(coast.start), BODIES[coast.known.center].mu
    conic, time = (
        Conic.through(mu, start.position, start.velocity),
        (coast.stop - coast.start) / SECOND,
    )
    return conic.points(conic.sweep_to(coast.known.at(coast.stop).position, float(time), mu))


def planet_paths(plan: xr.Dataset) -> list[np.ndarray]:
    """Return the orbit of each body at the end of a leg about the Sun."""
    vectors = (
        plan[n].values.reshape(-1, 3)
        for n in ("cruise_position", "cruise_velocity", "excess_velocity")
    )
    states = dict(zip(plan["cruise_body"].values.flat, zip(*vectors, strict=True), strict=True))
    conics = (Conic.through(BODIES["sun"].mu, r, v - excess) for r, v, excess in states.values())
    return [conic.points(2 * np.pi) for conic in conics if not conic.is_open]


def dated_scenes(plan: xr.Dataset) -> dict[str, Scene]:
    """Return a scene for each body of a plan that has dates, the widest first."""
    paths: dict[str, list[tuple[str, np.ndarray]]] = {}
    dates = plan["date"].values
    for coast in read_trajectory(plan, None).coasts:
        own = dates[plan["center"].values == coast.known.center]
        is_outer = own.size and (coast.stop <= dates.min() or coast.start >= dates.max())
        kind = END_ORBIT if is_outer and coast.known.center != "sun" else FLIGHT
        paths.setdefault(coast.known.center, []).append((kind, coast_points(coast)))
    if "sun" in paths and {"cruise_velocity", "excess_velocity"} <= set(plan.variables):
        paths["sun"] += [(BODY_PATH, points) for points in planet_paths(plan)]
    if "moon_position" in plan and "earth" in paths:
        moon, is_near = plan["moon_position"].values, plan["coast_center"].values == "moon"
        paths["earth"] += [
            (FLIGHT, (moon + plan["coast_position"].values)[is_near]),
            (BODY_PATH, moon),
        ]
    widest = sorted(
        paths, key=lambda center: -BODIES[center].mu * (center == "sun" or center == "earth")
    )
    return {c: Scene(paths[c], burns_about(plan, c), BODIES[c].radius) for c in widest}


def undated_paths(plan: xr.Dataset) -> list[tuple[str, np.ndarray]]:
    """Return the paths of a plan about one body. Those of a rendezvous are whole ellipses."""
    if "powered_position" in plan:
        coasts = read_trajectory(plan, ANY_EPOCH).coasts
        return [(FLIGHT, p) for p in (*map(coast_points, coasts), *plan["powered_position"].values)]
    if not is_rendezvous(plan):
        return [(END_ORBIT if "orbit" in n else FLIGHT, p) for n, p in paths_of(plan)[0].items()]
    positions, before = plan["position"].values, plan["velocity"].values
    states = [
        (positions[0], before[0]),
        *zip(positions, before + plan["delta_v"].values, strict=True),
    ]
    kinds = [END_ORBIT, *[FLIGHT] * (len(states) - 2), END_ORBIT]
    ellipses = (Conic.through(float(plan["mu"]), *state).points(2 * np.pi) for state in states)
    return list(zip(kinds, ellipses, strict=True))


def scenes_of(plan: xr.Dataset) -> dict[str, Scene]:
    """Map each central body of a plan to what is drawn about it."""
    plan = plan.transpose(..., "axis")
    if "date" in plan and not is_rendezvous(plan):
        return dated_scenes(plan)
    unit = "km" if plan["position"].attrs["units"] != "1" else "canonical units"
    return {
        "": Scene(undated_paths(plan), burns_about(plan, None), float(plan["body_radius"]), unit)
    }
