"""Allam & Awad's question: which transfer is cheapest in the time and the room allowed?"""

import numpy as np

from dvsweep.kernels.transfers import best_transfer as best
from dvsweep.kernels.transfers.one_tangent import one_tangent_burns

from ..astro.apses import apsis_burns
from ..astro.bodies import BODY
from ..astro.limits import MAX_FLIGHT_TIME, MAX_RADIUS, read_max_radius, require_a_bound
from ..astro.orbits import TWO_ORBITS
from ..astro.outputs import DV, flight_time
from ..astro.plans import Route
from ..astro.transfers import conic_operands, read_transfer
from ..engine.model import Call
from ..engine.problem import Problem
from ..inputs.declarations import NUMBER, Output
from ..inputs.given import Given


def prepare(given: Given) -> Call:
    body, initial, final = read_transfer(given)
    if not any(limit.name in given for limit in (*MAX_RADIUS, MAX_FLIGHT_TIME)):
        require_a_bound(given, np.isinf(body.sphere_of_influence))
    limits = (body.radius, read_max_radius(given, body), given["max_flight_time"])
    return Call((*limits, *conic_operands(body, initial, final)), best.best_transfer_cell)


def planner(given: Given, *operands: float) -> Route:
    (surface, highest, time), orbits = operands[:3], operands[3:]
    _, _, kind, anomaly, detail = best.best_transfer((orbits, surface, highest, time))
    if kind == best.ONE_TANGENT:
        return Route(one_tangent_burns(orbits, anomaly, detail, anomaly + detail))
    start, start_opposite, end, end_opposite = best.same_side_route(orbits, anomaly)
    radii = [start_opposite, start, detail, end] + [end_opposite] * (kind == best.BIELLIPTIC)
    return Route(apsis_burns(orbits[0], anomaly, radii, [0.0] * (len(radii) - 2)))


PROBLEM = Problem(
    "best_transfer",
    """The cheapest Hohmann, bi-elliptic or one-tangent transfer that fits the limits.

    The orbits are coaxial, with both periapses on the same side. The apses, the intermediate
    radius, the point of departure and the swept angle are all chosen for you.""",
    [*BODY, *TWO_ORBITS, *MAX_RADIUS, MAX_FLIGHT_TIME],
    [
        DV,
        flight_time(default=True),
        Output("transfer", NUMBER, "cheapest transfer", default=True, flags=best.KINDS),
    ],
    prepare,
    seconds_per_cell=3e-5,
    planner=planner,
)
