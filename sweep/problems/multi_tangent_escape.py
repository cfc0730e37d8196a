"""Escape with several tangent burns: Zhang et al., section 5."""

from dvsweep.kernels.escape.tangent.multi_burn import multi_tangent_cell
from dvsweep.kernels.escape.tangent.multi_burn_model import order_for

from ..astro.bodies import BODY, read_body
from ..astro.maneuvers.asymptote import TARGET, read_planar_target
from ..astro.maneuvers.escapes import flight_planner, impulses, most_allowed, read_setting
from ..astro.maneuvers.limits import MAX_RADIUS, MIN_RADIUS
from ..astro.maneuvers.orbits import parking_orbit
from ..astro.missions.window_as_cases import follow_window
from ..astro.outputs import DV, burn_sizes, flight_time, impulses_used, saving
from ..engine.kernel_call import Call
from ..engine.spec import Model
from ..inputs.chunk_inputs import Given
from ..inputs.declarations import switch


def prepare(given: Given) -> Call:
    most = given["impulses"]
    setting = read_setting(given, read_body(given), read_planar_target(given), most > 1)
    braking, free = given["allow_braking"], given.is_free("argument_of_periapsis")
    shelf = order_for(range(1, most_allowed(most)), free)
    return Call(
        multi_tangent_cell, setting=setting, impulses=most, braking=braking, free=free, shelf=shelf
    )


MODEL = Model(
    "multi_tangent_escape",
    """The cheapest escape or capture in the orbit's plane with up to four burns along the velocity.

    Orbits between burns are ellipses within the radius limits.""",
    [
        *BODY,
        *parking_orbit("argument_of_periapsis"),
        *TARGET,
        *MIN_RADIUS,
        *MAX_RADIUS,
        impulses(2),
        switch("allow_braking", "braking burns allowed", False, "in a capture, forward ones"),
    ],
    [DV, *burn_sizes(4), flight_time(), impulses_used(), saving(default=True)],
    prepare,
    seconds_per_cell=1e-4,
    planner=flight_planner,
    interpret=follow_window,
)
