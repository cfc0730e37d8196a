"""The asymptotes of a direct transfer between planets, by date."""

from dvsweep.kernels.cruise.launch_window import quick_window_cell, window_cell
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.bodies import SUN_MU
from ..astro.ephemerides import PLANETS, read_states
from ..astro.times import DAY, TIME_OF_FLIGHT, read_tdb
from ..astro.windows import ARRIVAL, DEFAULT_ORIGIN, LAUNCH
from ..engine.call import Call
from ..engine.model import Model
from ..errors import InputError
from ..inputs.declarations import (
    POSITIVE,
    TIME,
    Input,
    Names,
    choice,
    dated,
)
from ..inputs.given import Given

ORIGIN = Names("departure_planet departure_body launch_planet origin_planet origin_body from")
TARGET = Names("arrival_planet arrival_body target_planet target_body destination to", "planet")
DEPARTURE, DEPARTURE_SCALE = dated(
    "departure",
    "departure date",
    known_as=Names(
        "departure_date departure_epoch depart depart_date dep dep_date launch launch_date "
        "launch_epoch launch_day",
        hints="date epoch calendar_date jd mjd",
    ),
)
ARRIVAL_DATE, ARRIVAL_SCALE = dated(
    "arrival",
    "arrival date",
    note="instead of cruise_time",
    known_as=Names("arrival_date arrival_epoch arrive arrive_date arr arr_date"),
    gives={"duration": 1},
)


def prepare(given: Given) -> Call:
    departure, timing = read_tdb(given, "departure"), given.one_of("cruise_time", "arrival")
    if timing is None:
        raise InputError('give cruise_time, such as "200 days", or an arrival date')
    if timing == "arrival":
        arrival = read_tdb(given, "arrival")
        time, when = arrival - departure, "$arrival"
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

    Directions are in ICRF axes, and the result can be the `cases` of `escape`.""",
    [
        choice("origin", "planet of departure", PLANETS, DEFAULT_ORIGIN, known_as=ORIGIN),
        choice("target", "planet of arrival", PLANETS, known_as=TARGET),
        DEPARTURE,
        Input(
            "cruise_time",
            TIME,
            "cruise time",
            POSITIVE,
            known_as=TIME_OF_FLIGHT,
            gives={"duration": 1},
            absurd_below=lambda _: DAY,
        ),
        ARRIVAL_DATE,
        DEPARTURE_SCALE,
        ARRIVAL_SCALE,
    ],
    [*LAUNCH, *ARRIVAL],
    prepare,
    seconds_per_cell=7e-8,
)
