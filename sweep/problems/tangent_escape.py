"""One tangent burn to a hyperbolic asymptote: Zhang et al., sections 2 to 4."""

import numpy as np

from dvsweep.kernels.burns import tangent_row
from dvsweep.kernels.escape.function import METHODS, any_method_cell, burn_at
from dvsweep.kernels.escape.tangent import closed_form_cell

from ..astro.bodies import BODY, read_body
from ..astro.orbits import PARKING_ORBIT, read_orbit
from ..astro.outputs import DV
from ..astro.plans import Route, escape_route
from ..astro.targets import TARGET, read_planar_target
from ..engine.model import Call
from ..engine.problem import Problem
from ..inputs.declarations import ANGLE, LENGTH, NUMBER, Output, choice
from ..inputs.given import Given


def prepare(given: Given) -> Call:
    body = read_body(given)
    orbit, target = read_orbit(given, body), read_planar_target(given)
    p, omega = orbit.semi_latus_rectum, np.radians(given["argument_of_periapsis"])
    speed = np.sqrt(body.mu / p)
    parking = (p, orbit.eccentricity, omega, speed, 1 / speed)
    operands = (*parking, target.vinf, target.x, target.y, target.sense)
    if given["method"].any():
        return Call((*operands, given["method"]), any_method_cell)
    return Call(operands, fast=closed_form_cell)


def planner(given: Given, *operands: float) -> Route:
    p, e, _, speed, slowness, vinf, _, _, sense = operands[:9]
    cell = any_method_cell if given["method"] else closed_form_cell
    anomaly = sense * cell(*operands)[1][1]
    eta = burn_at(anomaly, e, vinf * slowness)[1]
    return escape_route(given, np.array([tangent_row(anomaly, 0.0, p, e, speed, anomaly, eta)]))


PROBLEM = Problem(
    "tangent_escape",
    """Escape or capture with one burn along the velocity, to an asymptote in the orbit's plane.

    Exactly one point of the parking orbit reaches a given asymptote. For a target off the plane,
    use `escape`.""",
    [*BODY, *PARKING_ORBIT, *TARGET, choice("method", "method", METHODS, "closed_form")],
    [
        DV,
        Output("burn_anomaly", ANGLE, "true anomaly of the burn", default=True),
        Output("hyperbola_eccentricity", NUMBER, "eccentricity of the hyperbola"),
        Output("hyperbola_semi_major_axis", LENGTH, "semi-major axis of the hyperbola"),
        Output("hyperbola_argument_of_periapsis", ANGLE, "argument of periapsis of the hyperbola"),
        Output("hyperbola_anomaly", ANGLE, "true anomaly of the burn on the hyperbola"),
    ],
    prepare,
    seconds_per_cell=3e-9,
    planner=planner,
    slower_with={"method": 4e-6},
)
