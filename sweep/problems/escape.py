"""The optimal escape in three dimensions: Jones & Ocampo, and what they leave open."""

from dvsweep.kernels.escape.optimum import APOAPSIS_LIMITS, escape_cell

from ..astro.bodies import BODY, read_body
from ..astro.escapes import flight_planner, impulses, read_setting
from ..astro.limits import LIMITS
from ..astro.orbits import PARKING_ORBIT
from ..astro.outputs import DV, burn_sizes, flight_time, impulses_used, saving
from ..astro.targets import TARGET, read_target
from ..astro.windows import follow_window
from ..engine.call import Call
from ..engine.model import Model
from ..inputs.declarations import LENGTH, NUMBER, Output, choice
from ..inputs.given import Given


def prepare(given: Given) -> Call:
    most = given["impulses"]
    setting = read_setting(given, read_body(given), read_target(given), several_burns=most > 1)
    return Call(escape_cell, setting=setting, impulses=most, first_limit=given["apoapsis_limit"])


MODEL = Model(
    "escape",
    """The cheapest escape or capture with one to four burns, from any ellipse to any asymptote.

    Orbits between burns are ellipses within the radius limits, each flown for less than a turn.
    The hyperbola's periapsis counts only if it is flown through.""",
    [
        *BODY,
        *PARKING_ORBIT,
        *TARGET,
        *LIMITS,
        impulses(3),
        choice(
            "apoapsis_limit",
            "apoapses that max_radius limits",
            APOAPSIS_LIMITS,
            "all",
            "first is the paper's problem: the local optimum reached from that of all",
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
                f"{apsis}_radius{n}", LENGTH, f"{apsis} radius after burn {n}", note="0 if unused"
            )
            for apsis in ("periapsis", "apoapsis")
            for n in (1, 2, 3)
        ),
        Output("hyperbola_periapsis_radius", LENGTH, "periapsis radius of the hyperbola"),
    ],
    prepare,
    seconds_per_cell=3e-4,
    planner=flight_planner,
    slower_with=dict.fromkeys(("eccentricity", "max_flight_time"), 2e-3),
    interpret=follow_window,
)
