"""The function whose root is the tangent escape: Zhang et al., Eqs. 26 to 35."""

import numpy as np

from dvsweep.kernels.escape.tangent.escape_function import escape_function_cell

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import ASYMPTOTE
from ..astro.maneuvers.escapes import read_tangent_escape
from ..astro.maneuvers.orbits import PARKING_ORBIT
from ..astro.missions.window_as_cases import resolve_window_cases
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import ANGLE, GRAVITY, NUMBER, SIGNED_ANGLE, SPEED, Input, Output


def prepare(given: ChunkInputs) -> Call:
    body = read_body(given)
    orbit, target = read_tangent_escape(given, body)
    return Call(
        fast=escape_function_cell,
        alpha=np.arctan2(target.sin_alpha + 0.0, target.cos_alpha),  # the sum has no -0
        mu=body.mu,
        orbit=orbit,
        target=target,
        anomaly=np.radians(given["true_anomaly"]),
        find_jump="discontinuity" in given.wanted,
    )


SPEC = ProblemSpec(
    "escape_function",
    """How far a tangent burn at a given anomaly misses the target's direction.

    The escape is at the root of `f`, modulo 360 degrees. For a capture, the functions are those of
    the mirrored escape.""",
    [*BODY, *PARKING_ORBIT, *ASYMPTOTE, Input("true_anomaly", ANGLE, "true anomaly of the burn")],
    [
        Output("f", SIGNED_ANGLE, "escape function F", default=True, note="Eq. 26"),
        Output("f_sin", NUMBER, "sine form Fs", note="Eq. 34"),
        Output("f_cos", NUMBER, "cosine form Fc", note="Eq. 35"),
        Output("g", GRAVITY, "function g", note="Eq. 28; zero where F jumps"),
        Output("dv", SPEED, "Δv that gives the excess speed"),
        Output("discontinuity", ANGLE, "true anomaly at which F jumps"),
    ],
    prepare,
    seconds_per_cell=1e-8,
    resolve_inputs=resolve_window_cases,
    stages=[MASSES],
    samples=[{"periapsis_altitude": 300, "eccentricity": 0.5, "vinf": 3, "true_anomaly": 10}],
)
