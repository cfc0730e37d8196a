"""The optimal escape in three dimensions, which extends Jones & Ocampo's to any ellipse."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.optimal.burn_count import APOAPSIS_LIMITS, FLOWN
from dvsweep.kernels.escape.optimal.cell import escape_cell
from dvsweep.kernels.escape.optimal.free_angles import free_escape_cell
from dvsweep.kernels.escape.optimal.variants import required_models

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import ASYMPTOTE, read_excess_velocity, read_orientation
from ..astro.maneuvers.escapes import impulses, most_allowed, plan_escape, read_escape_inputs
from ..astro.maneuvers.limits import LIMITS
from ..astro.maneuvers.orbits import ANGLES, parking_orbit
from ..astro.maneuvers.stable import CORRECT_INSTEAD, STABILITY, highest_radius
from ..astro.missions.window_as_cases import resolve_window_cases
from ..astro.outputs import DV, burn_sizes, flight_time, impulses_used, saving
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import LENGTH, NUMBER, Output, choice


def prepare(given: ChunkInputs) -> Call:
    most = given["impulses"]
    inputs = read_escape_inputs(
        given, read_body(given), read_excess_velocity(given), several_burns=most > 1
    )
    limit, is_free = given["apoapsis_limit"], any(map(given.is_free, ANGLES))
    free_variants = {False, is_free and bool(np.any(inputs.parking.e != 0))}
    coast_counts, is_flown = range(most_allowed(most)), bool(np.any(limit == FLOWN))
    model_table = required_models(coast_counts, inputs.limits.max_time, is_flown, free_variants)
    operands: dict[str, Any] = {
        "inputs": inputs,
        "impulses": most,
        "limit": limit,
        "model_table": model_table,
    }
    if is_free:
        return Call(free_escape_cell, **operands, orientation=read_orientation(given))
    return Call(escape_cell, **operands)


SPEC = ProblemSpec(
    "escape",
    """The cheapest escape or capture with one to four burns, from any ellipse to any asymptote.

    An angle that is left out is 0. An angle that is "free" takes its cheapest value in each cell.

    min_radius applies to every burn, to the periapsis of each orbit between burns, and to the
    periapsis of the hyperbola if the craft flies through it. max_radius applies only to the orbits
    between burns, in the way that apoapsis_limit says, so it does not affect a plan with one burn.
    If max_radius is below min_radius or below the parking periapsis, the cell is infeasible.

    max_flight_time is measured from the first burn to the last. Each orbit between burns is flown
    for less than one revolution.""",
    [
        *BODY,
        *parking_orbit(*ANGLES),
        *ASYMPTOTE,
        *LIMITS,
        impulses(3),
        choice(
            "apoapsis_limit",
            "apoapses that max_radius limits",
            APOAPSIS_LIMITS,
            "all",
            "all limits the apoapsis of every orbit between burns; flown limits only the arcs "
            "that are flown, so an orbit may pass max_radius or be open; first limits only the "
            "first orbit, as in the paper, and gives the local optimum nearest to that of all",
        ),
    ],
    [
        DV,
        *burn_sizes(4),
        flight_time(default=True),
        impulses_used(default=True),
        saving(),
        Output(
            "fourth_impulse_suggested",
            NUMBER,
            "Edelbaum's test for a fourth impulse",
            flags=("three_suffice", "fourth_suggested"),
            note="only a hint",
        ),
        Output("iterations", NUMBER, "steps of the optimiser, over all its starts"),
        *(
            Output(
                f"{apsis}_radius{n}",
                LENGTH,
                f"{apsis} radius after burn {n}",
                note="0 if unused" + "; inf if open" * (apsis == "apoapsis"),
            )
            for apsis in ("periapsis", "apoapsis")
            for n in (1, 2, 3)
        ),
        Output("hyperbola_periapsis_radius", LENGTH, "periapsis radius of the hyperbola"),
        highest_radius(),
    ],
    prepare,
    seconds_per_cell=2e-5,
    planner=plan_escape,
    slower_with=dict.fromkeys(("eccentricity", "max_flight_time"), 2e-4),
    resolve_inputs=resolve_window_cases,
    if_infeasible="unless they are given, max_radius is the sphere of influence and min_radius the "
    "parking periapsis",
    stages=[STABILITY, MASSES],
    elsewhere=CORRECT_INSTEAD,
    samples=sample_cases(
        {
            "periapsis_altitude": 300,
            "eccentricity": 0.5,
            "vinf": 3,
            "declination": 30,
            "impulses": 4,
            "apoapsis_limit": "flown",
        },
        [{}, {"raan": "free", "inclination": 10}],
        [{}, {"max_flight_time": "2 days"}],
    ),
)
