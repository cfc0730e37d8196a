"""The bi-elliptic transfer, between circles or coaxial ellipses: Allam & Awad; Sharaf & Saad."""

import numpy as np

from dvsweep.kernels.transfers.bielliptic import bielliptic, bielliptic_cell

from ..astro.apses import APSE_INPUTS, apse_routes, apsis_burns, plane_changes
from ..astro.bodies import BODY, read_radius
from ..astro.orbits import TWO_ORBITS
from ..astro.outputs import DV, burn_sizes, flight_time
from ..astro.plans import Route
from ..astro.transfers import read_transfer
from ..engine.model import Call
from ..engine.problem import Problem
from ..errors import InputError
from ..inputs.declarations import LENGTH, NOT_MINUS_INFINITY, POSITIVE_OR_INFINITE, Input
from ..inputs.given import Given

INTERMEDIATE = (
    Input(
        "intermediate_radius",
        LENGTH,
        "intermediate radius",
        POSITIVE_OR_INFINITE,
        note="where the two ellipses meet; may be below either orbit, or inf",
    ),
    Input("intermediate_altitude", LENGTH, "intermediate altitude", NOT_MINUS_INFINITY),
)


def prepare(given: Given) -> Call:
    body, initial, final = read_transfer(given)
    name = given.one_of("intermediate_radius", "intermediate_altitude")
    if name is None:
        raise InputError("give intermediate_radius or intermediate_altitude, where the arcs meet")
    routes = apse_routes(given, initial, final, 2)
    shared = (body.mu, read_radius(given, body, name), np.radians(given["plane_change"]))
    return Call((*shared, *routes[0][:4], *routes[-1][:4]), bielliptic_cell)


def planner(given: Given, mu: float, middle: float, angle: float, *_: float) -> Route:
    solved = [
        (bielliptic(mu, middle, angle, tuple(map(float, route[:4]))), route)
        for route in apse_routes(given, *read_transfer(given)[1:], 2)
    ]
    outputs, route = min(solved, key=lambda pair: pair[0][0])
    radii = (route.start_opposite, route.start, middle, route.end, route.end_opposite)
    return Route(apsis_burns(mu, float(route.start_anomaly), radii, outputs[-3:]))


PROBLEM = Problem(
    "bielliptic",
    "Three tangent burns joined by two half ellipses, between circles or coaxial ellipses.",
    [*BODY, *TWO_ORBITS, *INTERMEDIATE, *APSE_INPUTS],
    [DV, *burn_sizes(3), flight_time(), *plane_changes(3)],
    prepare,
    seconds_per_cell=1e-7,
    planner=planner,
    slower_with={"plane_change": 8e-6},
)
