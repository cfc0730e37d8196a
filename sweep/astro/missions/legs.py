"""The inputs of a leg about the Sun from one body to another, and its kernels' operand."""

from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.cruise.lambert import BRANCHES
from dvsweep.kernels.cruise.launch_window import BodyState, Leg
from dvsweep.kernels.status import INVALID_INPUT

from ...errors import InputError
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    NUMBER,
    POSITIVE,
    TIME,
    Input,
    TableHints,
    choice,
    date_inputs,
    switch,
    whole_between,
)
from ..bodies import BODIES, DEFAULT_ORIGIN, OTHER, PLANETS, SUN_MU, body_rows, equator_of
from ..ephemeris.catalogues import SBDB
from ..ephemeris.satellites import (
    LUNAR_ADVICE,
    NO_MEMBERSHIP,
    Membership,
    reject_legs_within_a_system,
)
from ..ephemeris.select import EPHEMERIS, read_states
from ..ephemeris.small_bodies import ELEMENTS, is_small_body, states_on_conic
from ..maneuvers.orbits import ANGLES
from ..time_scales import TIME_OF_FLIGHT, read_tdb

ORIGIN_HINTS = TableHints(
    "departure_planet departure_body launch_planet origin_planet origin_body from"
)
TARGET_HINTS = TableHints(
    "arrival_planet arrival_body target_planet target_body destination to", "planet", catalogue=SBDB
)
DEPARTURE, DEPARTURE_SCALE = date_inputs(
    "departure",
    "departure date",
    table_hints=TableHints(
        "departure_date departure_epoch depart depart_date dep dep_date launch launch_date "
        "launch_epoch launch_day",
        hints="date epoch calendar_date jd mjd",
    ),
)
ARRIVAL, ARRIVAL_SCALE = date_inputs(
    "arrival",
    "arrival date",
    note="instead of cruise_time",
    table_hints=TableHints(
        "arrival_date arrival_epoch arrive arrive_date arr arr_date", determines={"duration": 1}
    ),
)
MULTIREV_INPUTS = (
    Input(
        "revolutions",
        NUMBER,
        "whole revolutions",
        whole_between(0, 10_000),
        default=0,
        table_hints=TableHints("revs n_rev n_revs", hints="rev"),
    ),
    choice(
        "branch",
        "which of the two orbits with whole revolutions",
        BRANCHES,
        "left",
        "left has the shorter period",
    ),
)
# Inputs that lead to each kernel: a planet, whole revolutions, and a small body's elements.
LEG_SAMPLES: list[dict[str, Any]] = [
    {"target": "mars"},
    {"target": "mars", "revolutions": 1, "cruise_time": "900 days"},
    {f"target_{name}": 0.1 for name in ("eccentricity", *ANGLES, "mean_anomaly")}
    | {"target_semi_major_axis": "1.5 au", "target_epoch": "2026-01-01"},
]


def body_input(name: str, long_name: str, default: str | None, names: TableHints) -> Input:
    """Declare the input `origin` or `target`."""
    note = "with SPK files it may be a NAIF number; for a small body, give its elements instead"
    traits = {"table_hints": replace(names, determines={name: 1}), "numbered": True}
    moon = "moon", LUNAR_ADVICE
    return choice(name, long_name, PLANETS, default, note, elsewhere=(moon,), **traits)


LEG_INPUTS = (
    body_input("origin", "planet of departure", DEFAULT_ORIGIN, ORIGIN_HINTS),
    body_input("target", "planet of arrival", None, TARGET_HINTS),
    DEPARTURE,
    Input(
        "cruise_time",
        TIME,
        "cruise time",
        POSITIVE,
        table_hints=replace(TIME_OF_FLIGHT, determines={"duration": 1}),
        warn_if_seconds_below=lambda _: DAY,
    ),
    ARRIVAL,
    DEPARTURE_SCALE,
    ARRIVAL_SCALE,
    *(replace(spec, column_may_stay_label=True) for spec in MULTIREV_INPUTS),
    switch(
        "prograde", "anticlockwise seen from the ecliptic's north", True, column_may_stay_label=True
    ),
    EPHEMERIS,
)
SMALL_BODIES = (*ELEMENTS["target"], *ELEMENTS["origin"])


def read_dates(given: ChunkInputs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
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


def read_state(
    given: ChunkInputs, end: str, seconds: np.ndarray, when: str
) -> tuple[BodyState, Membership]:
    """Return the heliocentric state of `origin` or `target`, and the planetary system it is in."""
    if is_small_body(given, end):
        state, membership = states_on_conic(given, end, seconds), NO_MEMBERSHIP
    elif end in given or given.declared[end].default:
        rows, membership = read_states(given, end, seconds, when)
        state = tuple(rows)
    else:
        raise InputError(
            f"{end} is missing; give a planet, or a small body's elements, such as "
            f"{end}_eccentricity. An export of JPL's Small-Body Database needs e, i, om and w"
        )
    return BodyState(state[:3], state[3:]), membership


def read_body_rows(given: ChunkInputs, end: str) -> np.ndarray:
    """Return the rows of BODIES for `origin` or `target`,
    or OTHER for a body that is not listed.
    """
    return np.array(OTHER) if is_small_body(given, end) else body_rows(given[end])


def read_leg(given: ChunkInputs) -> Leg:
    """Return the leg of each cell: its duration, the bodies' states and the choice of arc."""
    arc: dict[str, Any] = {name: given[name] for name in ("revolutions", "branch")}
    return read_plain_leg(given)._replace(sense=2 * given["prograde"] - 1, **arc)


def read_plain_leg(given: ChunkInputs) -> Leg:
    """Return the prograde leg from the origin to the target that has no whole revolution."""
    departure, arrival, time = read_dates(given)
    when = "$arrival" if "arrival" in given else "$departure with $cruise_time"
    origin, origin_system = read_state(given, "origin", departure, "$departure")
    target, target_system = read_state(given, "target", arrival, when)
    reject_legs_within_a_system(given, origin_system, target_system)
    pole = equator_of(read_body_rows(given, "target"))[1]
    return Leg(SUN_MU, time, origin, target, 1.0, 0.0, 0.0, pole, BODIES["sun"].radius)
