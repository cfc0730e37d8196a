"""The asymptotes of a direct transfer between planets, by date."""

from dvsweep.kernels.cruise.launch_window import quick_window_cell, window_cell
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.bodies import SUN_MU
from ..astro.ephemerides import PLANETS, read_states
from ..astro.windows import ARRIVAL, DEFAULT_ORIGIN, LAUNCH
from ..engine.call import Call
from ..engine.model import Model
from ..errors import InputError
from ..inputs.declarations import (
    DATE,
    POSITIVE,
    TIME,
    Input,
    choice,
)
from ..inputs.given import Given


def prepare(given: Given) -> Call:
    departure, timing = given["departure"], given.one_of("cruise_time", "arrival")
    if timing is None:
        raise InputError('give cruise_time, such as "200 days", or an arrival date')
    if timing == "arrival":
        arrival, time, when = given["arrival"], given["arrival"] - departure, "$arrival"
        given.reject(time <= 0, INVALID_INPUT, "$arrival is not after $departure; make it later")
    else:
        time, when = given["cruise_time"], "$departure with $cruise_time"
        arrival = departure + time
    origin = read_states(given, "origin", departure, "$departure")
    target = read_states(given, "target", arrival, when)
    return Call(
        window_cell, fast=quick_window_cell, mu=SUN_MU, time=time, origin=origin, target=target
    )


MODEL = Model(
    "launch_window",
    """The asymptotes of the prograde arc, of less than one turn, from one planet to another.

    Dates are TDB, directions are in ICRF axes, and the result can be the `cases` of `escape`.""",
    [
        choice("origin", "planet of departure", PLANETS, DEFAULT_ORIGIN),
        choice("target", "planet of arrival", PLANETS),
        Input("departure", DATE, "departure date"),
        Input("cruise_time", TIME, "cruise time", POSITIVE),
        Input("arrival", DATE, "arrival date", note="instead of cruise_time"),
    ],
    [*LAUNCH, *ARRIVAL],
    prepare,
    seconds_per_cell=1.5e-7,
)
