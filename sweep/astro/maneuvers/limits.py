"""How low, how far and for how long a manoeuvre may fly."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.chains.limits import Limits
from dvsweep.kernels.status import INVALID_INPUT

from ...inputs.chunk_inputs import Given
from ...inputs.declarations import (
    FINITE,
    LENGTH,
    NOT_MINUS_INFINITY,
    POSITIVE,
    POSITIVE_OR_INFINITE,
    TIME,
    Input,
    Names,
    Rule,
)
from ..bodies import Body, read_radius


def bound(prefix: str, name: str, long_name: str, rule: Rule, note: str) -> Input:
    end, _, measure = name.partition("_")
    ends = {"min": "min minimum", "max": "max maximum"}[end]
    names = Names({"radius": "radius r", "altitude": "altitude alt h"}[measure], affixes=ends)
    return Input(
        prefix + name,
        LENGTH,
        long_name,
        rule,
        note=note.format(prefix),
        optional=True,
        known_as=Names() if prefix else names,
        gives={prefix + end: 1},
    )


def shortest_likely(inputs: Mapping[str, Any]) -> float:
    """No escape from a named body gains by so few seconds; `mu` may be in any units."""
    is_solar = "body" in inputs and np.all(inputs["body"].values == "sun")
    return 0.0 if "mu" in inputs else 1e4 if is_solar else 100.0


BOUNDS = (
    ("min_radius", "lowest radius", POSITIVE, "default: the parking periapsis"),
    ("min_altitude", "lowest altitude", FINITE, "instead of {}min_radius"),
    ("max_radius", "highest radius", POSITIVE_OR_INFINITE, "default: the sphere of influence"),
    ("max_altitude", "highest altitude", NOT_MINUS_INFINITY, "instead of {}max_radius"),
)
MAX_FLIGHT_TIME = Input(
    "max_flight_time",
    TIME,
    "longest flight time",
    Rule(lambda time: time >= 0, "0 or more"),
    default=np.inf,
    note="from the first burn to the last",
    known_as=Names("tof flight_time time_of_flight", affixes="max maximum"),
)


def limit_inputs(prefix: str = "") -> tuple[Input, ...]:
    time = replace(MAX_FLIGHT_TIME, absurd_below=shortest_likely)
    time = replace(time, name=prefix + time.name, known_as=Names()) if prefix else time
    return (*(bound(prefix, *each) for each in BOUNDS), time)


LIMITS = limit_inputs()
MIN_RADIUS, MAX_RADIUS = LIMITS[:2], LIMITS[2:4]


def read_max_radius(given: Given, body: Body, prefix: str = "") -> np.ndarray:
    name = given.one_of(f"{prefix}max_radius", f"{prefix}max_altitude")
    return read_radius(given, body, name) if name else body.sphere_of_influence


def read_limits(
    given: Given, body: Body, periapsis: np.ndarray, several_burns: Any, prefix: str = ""
) -> Limits:
    """`periapsis` is the default floor. Several burns have no optimum without some bound."""
    name, timing = given.one_of(f"{prefix}min_radius", f"{prefix}min_altitude"), "max_flight_time"
    lowest = read_radius(given, body, name) if name else periapsis
    highest = read_max_radius(given, body, prefix)
    time = given[prefix + timing] if prefix + timing in given else np.array(np.inf)
    require_a_bound(given, several_burns & np.isinf(highest) & np.isinf(time), prefix)
    return Limits(lowest, highest, time)


def require_a_bound(given: Given, unbounded: Any, prefix: str = "") -> None:
    timed = f" or {prefix}max_flight_time" * (f"{prefix}max_flight_time" in given.declared)
    message = "several burns would fly out to infinity, as no sphere of influence bounds them"
    fewer = ", or fewer impulses" * ("impulses" in given.declared)
    given.reject(unbounded, INVALID_INPUT, f"{message}; give {prefix}max_radius{timed}{fewer}")
