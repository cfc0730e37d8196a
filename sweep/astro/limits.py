"""How low, how far and for how long a manoeuvre may fly."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.setting import Limits
from dvsweep.kernels.status import INVALID_INPUT

from ..inputs.declarations import (
    LENGTH,
    NOT_MINUS_INFINITY,
    POSITIVE,
    POSITIVE_OR_INFINITE,
    TIME,
    Input,
    Rule,
)
from ..inputs.given import Given
from .bodies import Body, read_radius
from .orbits import Orbit

MIN_RADIUS = (
    Input("min_radius", LENGTH, "lowest radius", POSITIVE, note="default: the parking periapsis"),
    Input("min_altitude", LENGTH, "lowest altitude", note="instead of min_radius"),
)
MAX_RADIUS = (
    Input(
        "max_radius",
        LENGTH,
        "highest radius",
        POSITIVE_OR_INFINITE,
        note="default: the sphere of influence",
    ),
    Input(
        "max_altitude", LENGTH, "highest altitude", NOT_MINUS_INFINITY, note="instead of max_radius"
    ),
)
MAX_FLIGHT_TIME = Input(
    "max_flight_time",
    TIME,
    "longest flight time",
    Rule(lambda time: time >= 0, "0 or more"),
    default=np.inf,
    note="from the first burn to the last",
)
LIMITS = (*MIN_RADIUS, *MAX_RADIUS, MAX_FLIGHT_TIME)


def read_max_radius(given: Given, body: Body) -> np.ndarray:
    name = given.one_of("max_radius", "max_altitude")
    return read_radius(given, body, name) if name else body.sphere_of_influence


def read_limits(given: Given, body: Body, orbit: Orbit, several_burns: Any) -> Limits:
    """The limits of an escape. Cells with several burns have no optimum unless one bounds them."""
    name = given.one_of("min_radius", "min_altitude")
    lowest = read_radius(given, body, name) if name else orbit.periapsis
    highest = read_max_radius(given, body)
    time = given["max_flight_time"] if "max_flight_time" in given else np.array(np.inf)
    require_a_bound(given, several_burns & np.isinf(highest) & np.isinf(time))
    return Limits(lowest, highest, time)


def require_a_bound(given: Given, unbounded: Any) -> None:
    timed = " or max_flight_time" if "max_flight_time" in given.declared else ""
    message = "several burns would fly out to infinity, as no sphere of influence bounds them"
    given.reject(unbounded, INVALID_INPUT, f"{message}; give max_radius{timed}")
