"""The optimal escape in three dimensions: Jones & Ocampo, and what they leave open."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.optimal.burn_count import APOAPSIS_LIMITS, FLOWN
from dvsweep.kernels.escape.optimal.cell import escape_cell
from dvsweep.kernels.escape.optimal.free_angles import free_escape_cell
from dvsweep.kernels.escape.optimal.variants import order_for

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import TARGET, read_attitude, read_target
from ..astro.maneuvers.escapes import flight_planner, impulses, most_allowed, read_setting
from ..astro.maneuvers.limits import LIMITS
from ..astro.maneuvers.orbits import ANGLES, parking_orbit
from ..astro.missions.window_as_cases import follow_window
from ..astro.outputs import DV, burn_sizes, flight_time, impulses_used, saving
from ..engine.kernel_call import Call
from ..engine.spec import Model
from ..inputs.chunk_inputs import Given
from ..inputs.declarations import LENGTH, NUMBER, Output, choice


def prepare(given: Given) -> Call:
    most = given["impulses"]
    setting = read_setting(given, read_body(given), read_target(given), several_burns=most > 1)
    limit, is_free = given["apoapsis_limit"], any(map(given.is_free, ANGLES))
    turns = {False, is_free and bool(np.any(setting.parking.e != 0))}
    legs, is_flown = range(most_allowed(most)), bool(np.any(limit == FLOWN))
    shelf = order_for(legs, setting.limits.max_time, is_flown, turns)
    operands: dict[str, Any] = {
        "setting": setting,
        "impulses": most,
        "limit": limit,
        "shelf": shelf,
    }
    if is_free:
        return Call(free_escape_cell, **operands, attitude=read_attitude(given))
    return Call(escape_cell, **operands)


MODEL = Model(
    "escape",
    """The cheapest escape or capture with one to four burns, from any ellipse to any asymptote.

    An angle that is left out is 0; one that is "free" takes its cheapest value in each cell.

    min_radius binds every burn, the periapsis of each orbit between burns, and that of the
    hyperbola if it is flown through. max_radius binds the orbits between burns, as apoapsis_limit
    says, and so no single burn. A max_radius below min_radius or the parking periapsis is
    infeasible. max_flight_time runs from the first burn to the last. Each orbit between burns is
    flown for less than a turn.""",
    [
        *BODY,
        *parking_orbit(*ANGLES),
        *TARGET,
        *LIMITS,
        impulses(3),
        choice(
            "apoapsis_limit",
            "apoapses that max_radius limits",
            APOAPSIS_LIMITS,
            "all",
            "all: that of every orbit between burns; flown: only the arcs that are flown, so an "
            "orbit may pass it, or be open; first: only that of the first orbit, as in the paper, "
            "which gives a local optimum near that of all, not a global one",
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
    ],
    prepare,
    seconds_per_cell=5e-5,
    planner=flight_planner,
    slower_with=dict.fromkeys(("eccentricity", "max_flight_time"), 5e-4),
    interpret=follow_window,
    if_infeasible="unless they are given, max_radius is the sphere of influence and min_radius the "
    "parking periapsis",
)
