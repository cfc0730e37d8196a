"""The Hohmann transfer, between circles or coaxial ellipses: Allam & Awad; Sharaf & Saad."""

import numpy as np

from dvsweep.kernels.transfers.hohmann import (
    inclined,
    inclined_cell,
    one_route_cell,
    two_route_cell,
)

from ..astro.apses import APSE_INPUTS, ApseRoute, apse_routes, apsis_burns, plane_changes
from ..astro.bodies import BODY
from ..astro.orbits import TWO_ORBITS
from ..astro.outputs import DV, burn_sizes, flight_time
from ..astro.plans import Route
from ..astro.transfers import read_transfer
from ..engine.model import Call
from ..engine.problem import Problem
from ..inputs.given import Given


def route_ends(mu: np.ndarray, route: ApseRoute) -> list[np.ndarray]:
    ends = []
    for radius, opposite in (route[:2], route[2:4]):
        escape = np.sqrt(2 * mu / radius)
        # The kernel's own order of operations, so that an unneeded burn is exactly zero.
        own_speed = escape * np.sqrt(opposite) * (1 / np.sqrt(radius + opposite))
        ends += [radius, np.sqrt(radius), escape, own_speed]
    return ends


def prepare(given: Given) -> Call:
    body, initial, final = read_transfer(given)
    ends = [route_ends(body.mu, route) for route in apse_routes(given, initial, final, 1)]
    pace, angle = np.pi / np.sqrt(8 * body.mu), np.radians(given["plane_change"])
    if angle.any():
        return Call((pace, angle, *ends[0], *ends[-1]), inclined_cell)
    if len(ends) == 1:
        return Call((pace, *ends[0]), fast=one_route_cell)
    return Call((pace, *ends[0], *ends[1]), fast=two_route_cell)


def planner(given: Given, pace: float, *_: float) -> Route:
    body, initial, final = read_transfer(given)
    mu, angle = float(body.mu), float(np.radians(given["plane_change"]))
    solved = [
        (inclined(pace, angle, tuple(map(float, route_ends(body.mu, route)))), route)
        for route in apse_routes(given, initial, final, 1)
    ]
    outputs, route = min(solved, key=lambda pair: pair[0][0])
    radii = (route.start_opposite, route.start, route.end, route.end_opposite)
    return Route(apsis_burns(mu, float(route.start_anomaly), radii, outputs[-2:]))


PROBLEM = Problem(
    "hohmann",
    "Two tangent burns, half an ellipse apart, between circles or coaxial ellipses.",
    [*BODY, *TWO_ORBITS, *APSE_INPUTS],
    [DV, *burn_sizes(2), flight_time(), *plane_changes(2)],
    prepare,
    seconds_per_cell=2e-9,
    planner=planner,
    slower_with={"plane_change": 8e-6},
)
