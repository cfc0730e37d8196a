"""The inputs of a leg about the Sun from one body to another, and its kernels' operand."""

from dataclasses import replace

import numpy as np

from dvsweep.kernels.cruise.lambert import BRANCHES
from dvsweep.kernels.cruise.launch_window import BodyState, Leg
from dvsweep.kernels.status import INVALID_INPUT

from ...errors import InputError
from ...inputs.chunk_inputs import Given
from ...inputs.declarations import (
    NUMBER,
    POSITIVE,
    TIME,
    Input,
    Names,
    choice,
    dated,
    switch,
    whole_between,
)
from ..bodies import OTHER, PLANETS, SUN_MU, body_rows, equator_of
from ..ephemeris.select import EPHEMERIS, read_states
from ..ephemeris.small_bodies import ELEMENTS, SBDB, is_small_body, states_on_conic
from ..time_scales import DAY, TIME_OF_FLIGHT, read_tdb

DEFAULT_ORIGIN = "earth"
ORIGIN_HINTS = Names("departure_planet departure_body launch_planet origin_planet origin_body from")
TARGET_HINTS = Names(
    "arrival_planet arrival_body target_planet target_body destination to", "planet", catalogue=SBDB
)
DEPARTURE, DEPARTURE_SCALE = dated(
    "departure",
    "departure date",
    known_as=Names(
        "departure_date departure_epoch depart depart_date dep dep_date launch launch_date "
        "launch_epoch launch_day",
        hints="date epoch calendar_date jd mjd",
    ),
)
ARRIVAL, ARRIVAL_SCALE = dated(
    "arrival",
    "arrival date",
    note="instead of cruise_time",
    known_as=Names("arrival_date arrival_epoch arrive arrive_date arr arr_date"),
    gives={"duration": 1},
)
MULTIREV_INPUTS = (
    Input(
        "revolutions",
        NUMBER,
        "whole revolutions",
        whole_between(0, 10_000),
        default=0,
        known_as=Names("revs n_rev n_revs", hints="rev"),
    ),
    choice(
        "branch",
        "which of the two orbits with whole revolutions",
        BRANCHES,
        "left",
        "left has the shorter period",
    ),
)


def body_input(name: str, long_name: str, default: str | None, names: Names) -> Input:
    """Declare the input `origin` or `target`."""
    note = "with SPK files it may be a NAIF number; for a small body, give its elements instead"
    traits = {"known_as": names, "numbered": True, "gives": {name: 1}}
    return choice(name, long_name, PLANETS, default, note, **traits)


LEG_INPUTS = (
    body_input("origin", "planet of departure", DEFAULT_ORIGIN, ORIGIN_HINTS),
    body_input("target", "planet of arrival", None, TARGET_HINTS),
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
    ARRIVAL,
    DEPARTURE_SCALE,
    ARRIVAL_SCALE,
    *(replace(spec, yields_to_labels=True) for spec in MULTIREV_INPUTS),
    switch("prograde", "anticlockwise seen from the ecliptic's north", True, yields_to_labels=True),
    EPHEMERIS,
)
SMALL_BODIES = (*ELEMENTS["target"], *ELEMENTS["origin"])


def read_dates(given: Given) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the departure and arrival in seconds of TDB since 1970, and the time between them."""
    departure, timing = read_tdb(given, "departure"), given.one_of("cruise_time", "arrival")
    if timing is None:
        raise InputError('give cruise_time, such as "200 days", or an arrival date')
    if timing == "cruise_time":
        return departure, departure + given["cruise_time"], given["cruise_time"]
    arrival = read_tdb(given, "arrival")
    time = arrival - departure
    given.reject(time <= 0, INVALID_INPUT, "$arrival is not after $departure; make it later")
    return departure, arrival, time


def read_state(given: Given, end: str, seconds: np.ndarray, when: str) -> BodyState:
    """Return the heliocentric state of `origin` or `target`, from its elements or the ephemeris."""
    if is_small_body(given, end):
        state = states_on_conic(given, end, seconds)
    elif end in given or given.declared[end].default:
        state = tuple(read_states(given, end, seconds, when))
    else:
        raise InputError(
            f"{end} is missing; give a planet, or a small body's elements, such as "
            f"{end}_eccentricity. An export of JPL's Small-Body Database needs e, i, om and w"
        )
    return BodyState(state[:3], state[3:])


def read_body_rows(given: Given, end: str) -> np.ndarray:
    """Return the rows of BODIES for `origin` or `target`, or OTHER for a body that is not
    listed.
    """
    return np.array(OTHER) if is_small_body(given, end) else body_rows(given[end])


def read_leg(given: Given) -> Leg:
    """Return the leg of each cell: its duration, the bodies' states and the choice of arc."""
    departure, arrival, time = read_dates(given)
    when = "$arrival" if "arrival" in given else "$departure with $cruise_time"
    return Leg(
        SUN_MU,
        time,
        read_state(given, "origin", departure, "$departure"),
        read_state(given, "target", arrival, when),
        2 * given["prograde"] - 1,
        given["revolutions"],
        given["branch"],
        equator_of(read_body_rows(given, "target"))[1],
    )
