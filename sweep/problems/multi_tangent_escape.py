"""Escape with several tangent burns: Zhang et al., section 5."""

from dvsweep.kernels.escape.tangent.multi_burn import multi_tangent_cell
from dvsweep.kernels.escape.tangent.multi_burn_model import required_models

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import ASYMPTOTE, read_planar_excess_velocity
from ..astro.maneuvers.escapes import impulses, most_allowed, plan_escape, read_escape_inputs
from ..astro.maneuvers.limits import MAX_RADIUS, MIN_RADIUS
from ..astro.maneuvers.orbits import parking_orbit
from ..astro.maneuvers.stable import STABILITY, highest_radius
from ..astro.missions.window_as_cases import resolve_window_cases
from ..astro.outputs import DV, burn_sizes, flight_time, impulses_used, saving
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import switch


def prepare(given: ChunkInputs) -> Call:
    most = given["impulses"]
    inputs = read_escape_inputs(
        given, read_body(given), read_planar_excess_velocity(given), most > 1
    )
    braking, free = given["allow_braking"], given.is_free("argument_of_periapsis")
    model_table = required_models(range(1, most_allowed(most)), free)
    return Call(
        multi_tangent_cell,
        inputs=inputs,
        impulses=most,
        braking=braking,
        free=free,
        model_table=model_table,
    )


SPEC = ProblemSpec(
    "multi_tangent_escape",
    """The cheapest escape or capture in the orbit's plane with up to four burns along the velocity.

    Orbits between burns are ellipses within the radius limits.""",
    [
        *BODY,
        *parking_orbit("argument_of_periapsis"),
        *ASYMPTOTE,
        *MIN_RADIUS,
        *MAX_RADIUS,
        impulses(2),
        switch(
            "allow_braking",
            "braking burns allowed",
            False,
            "in a capture, this allows forward burns instead",
        ),
    ],
    [DV, *burn_sizes(4), flight_time(), impulses_used(), saving(default=True), highest_radius()],
    prepare,
    seconds_per_cell=1e-4,
    planner=plan_escape,
    resolve_inputs=resolve_window_cases,
    stages=[STABILITY, MASSES],
    samples=sample_cases(
        {"periapsis_altitude": 300, "eccentricity": 0.5, "vinf": 3, "impulses": 4},
        [{}, {"argument_of_periapsis": "free"}],
    ),
)
