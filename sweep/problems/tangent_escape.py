"""One tangent burn to a hyperbolic asymptote: Zhang et al., sections 2 to 4."""

import numpy as np

from dvsweep.kernels.burns import ConicPoint, tangent_row
from dvsweep.kernels.escape.tangent.closed_form import closed_form_cell
from dvsweep.kernels.escape.tangent.escape_function import burn_at
from dvsweep.kernels.escape.tangent.roots import METHODS, any_method_cell, crowded_roots_cell

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import ASYMPTOTE
from ..astro.maneuvers.escapes import read_tangent_escape
from ..astro.maneuvers.orbits import parking_orbit
from ..astro.maneuvers.plans import Route, escape_route
from ..astro.missions.window_as_cases import resolve_window_cases
from ..astro.outputs import DV
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import ANGLE, LENGTH, NUMBER, Output, choice


def prepare(given: ChunkInputs) -> Call:
    orbit, target = read_tangent_escape(given, read_body(given))
    if given["method"].any():
        return Call(
            crowded_roots_cell,
            fast=any_method_cell,
            orbit=orbit,
            target=target,
            method=given["method"],
        )
    return Call(fast=closed_form_cell, orbit=orbit, target=target)


def planner(solved: SolvedCase) -> Route:
    orbit, target = solved.operands["orbit"], solved.operands["target"]
    at = ConicPoint(orbit.p, orbit.e, orbit.speed, target.sense * solved.cell.burn_anomaly)
    eta = burn_at(at.anomaly, orbit.e, target.vinf * orbit.inverse_speed).eta
    return escape_route(solved, np.array([tangent_row(at, eta, at.anomaly, 0.0)]))


SPEC = ProblemSpec(
    "tangent_escape",
    """Escape or capture with one burn along the velocity, to an asymptote in the orbit's plane.

    Exactly one point of the parking orbit reaches a given asymptote. For a target off the plane,
    use `escape`.""",
    [
        *BODY,
        *parking_orbit("argument_of_periapsis"),
        *ASYMPTOTE,
        choice("method", "method", METHODS, "closed_form"),
    ],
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
    slower_with={"method": 4e-7},
    resolve_inputs=resolve_window_cases,
    stages=[MASSES],
    samples=sample_cases(
        {"periapsis_altitude": 300, "eccentricity": 0.5, "vinf": 3}, [{}, {"method": "secant"}]
    ),
)
