"""The one-tangent transfer: Allam & Awad, section 4.3, for any two ellipses."""

import math

from dvsweep.kernels.transfers.one_tangent import (
    TransferAngles,
    one_tangent_burns,
    one_tangent_cell,
)

from ..astro.bodies import BODY
from ..astro.frames import sincos
from ..astro.maneuvers.orbits import TWO_ORBITS, as_conics, read_transfer
from ..astro.maneuvers.plans import Route
from ..astro.outputs import DV, burn_sizes, flight_time
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import ANGLE, NUMBER, Input, Output, between

ANGLES = (
    Input("departure_anomaly", ANGLE, "true anomaly of departure", default=0),
    Input("transfer_angle", ANGLE, "angle swept between the burns", between(0, 360)),
    Input("arrival_anomaly", ANGLE, "true anomaly of arrival on the final orbit", default=0),
)


def prepare(given: ChunkInputs) -> Call:
    body, initial, final = read_transfer(given)
    departure, sweep, arrival = (given[spec.name] for spec in ANGLES)
    angles = TransferAngles(sincos(departure), sincos(sweep / 2), sincos(arrival))
    orbits = as_conics(body, initial, final)
    return Call(fast=one_tangent_cell, orbits=orbits, angles=angles, surface=body.radius)


def planner(solved: SolvedCase) -> Route:
    angles = (math.radians(solved.given[spec.name]) for spec in ANGLES)
    return Route(one_tangent_burns(solved.operands["orbits"], *angles))


SPEC = ProblemSpec(
    "one_tangent",
    """A tangent burn, an arc of a given angle, and a burn of any direction on to the final orbit.

    The final orbit's apse line lies wherever the three angles put it. The arc may descend, or be
    a hyperbola.""",
    [*BODY, *TWO_ORBITS, *ANGLES],
    [
        DV,
        *burn_sizes(2),
        flight_time(),
        Output("transfer_eccentricity", NUMBER, "eccentricity of the transfer"),
    ],
    prepare,
    seconds_per_cell=2e-8,
    planner=planner,
    stages=[MASSES],
    samples=[{"initial_altitude": 300, "final_altitude": 36_000, "transfer_angle": 170}],
)
