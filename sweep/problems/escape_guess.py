"""Jones & Ocampo's constructions of an escape, which need no optimiser."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.guesses import constructions
from dvsweep.kernels.escape.guesses.cost import guess_burns, guess_cell, guess_householder_cell
from dvsweep.kernels.escape.guesses.error import guess_with_error_cell
from dvsweep.kernels.escape.optimal.variants import required_models
from dvsweep.kernels.escape.scaling import to_user_units
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import ASYMPTOTE, read_excess_velocity
from ..astro.maneuvers.escapes import read_escape_inputs
from ..astro.maneuvers.limits import LIMITS
from ..astro.maneuvers.orbits import PARKING_ORBIT
from ..astro.maneuvers.plans import Route, escape_route
from ..astro.missions.window_as_cases import resolve_window_cases
from ..astro.outputs import DV, burn_sizes, flight_time
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import NUMBER, Output, choice


def prepare(given: ChunkInputs) -> Call:
    body, construction = read_body(given), given["construction"]
    inputs = read_escape_inputs(given, body, read_excess_velocity(given), several_burns=np.False_)
    _, max_radius, duration = inputs.limits
    timed = construction == constructions.TIME_FIXED
    given.reject(timed & np.isinf(duration), INVALID_INPUT, "$construction needs max_flight_time")
    unbounded = ~timed & (construction != constructions.ONE_IMPULSE) & np.isinf(max_radius)
    given.reject(unbounded, INVALID_INPUT, "$construction needs a finite max_radius")
    operands: dict[str, Any] = {
        "inputs": inputs,
        "construction": construction,
        "surface": body.radius,
    }
    if "guess_error" in given.wanted:
        model_table = required_models((0, 2), np.where(timed, duration, np.inf))
        return Call(guess_with_error_cell, **operands, model_table=model_table)
    return Call(guess_cell, fast=guess_householder_cell, **operands)


def planner(solved: SolvedCase) -> Route:
    scaled_burns = guess_burns(solved.operands["inputs"], int(solved.given["construction"]))
    return escape_route(solved, to_user_units(scaled_burns))


SPEC = ProblemSpec(
    "escape_guess",
    """An escape or capture built by geometry alone: a quick estimate of `escape`.

    The three-burn constructions aim at 1.1 min_radius and 0.9 max_radius, and time_fixed takes
    max_flight_time as its duration. They reach the target, but need not keep within the limits.""",
    [
        *BODY,
        *PARKING_ORBIT,
        *ASYMPTOTE,
        *LIMITS,
        choice("construction", "construction", constructions.CONSTRUCTIONS, "time_free"),
    ],
    [
        DV,
        *burn_sizes(3),
        flight_time(default=True),
        Output(
            "guess_error",
            NUMBER,
            "parameter error of the guess",
            note="against the optimum that it leads to, with times from the parking periapsis",
        ),
    ],
    prepare,
    seconds_per_cell=2e-7,
    planner=planner,
    slower_with={"guess_error": 5e-4},
    resolve_inputs=resolve_window_cases,
    stages=[MASSES],
    samples=sample_cases(
        {"altitude": 300, "vinf": 3, "declination": 30},
        [{}, {"construction": "time_fixed", "max_flight_time": "2 days"}],
    ),
)
