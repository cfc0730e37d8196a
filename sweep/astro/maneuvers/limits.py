"""The limits on how low, how far and for how long a manoeuvre may fly."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.chains.limits import Limits
from dvsweep.kernels.status import INVALID_INPUT

from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    FINITE,
    LENGTH,
    NOT_MINUS_INFINITY,
    POSITIVE,
    POSITIVE_OR_INFINITE,
    TIME,
    Input,
    Rule,
    TableHints,
)
from ..bodies import CentralBody, read_radius
from .stable import STABLE_WORD


def radius_limit_input(prefix: str, name: str, long_name: str, rule: Rule, note: str) -> Input:
    """Declare one limit on the radius or the altitude."""
    end, _, measure = name.partition("_")
    ends = {"min": "min minimum", "max": "max maximum"}[end]
    names = TableHints({"radius": "radius r", "altitude": "altitude alt h"}[measure], affixes=ends)
    return Input(
        prefix + name,
        LENGTH,
        long_name,
        rule,
        note=note.format(prefix),
        optional=True,
        word=STABLE_WORD if name == "max_radius" else None,
        table_hints=replace(TableHints() if prefix else names, determines={prefix + end: 1}),
    )


def shortest_likely(inputs: Mapping[str, Any]) -> float:
    """Return the time limit in seconds below which the user probably meant days.

    With `mu` the units are the user's own, so no limit is suspect.
    """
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
    table_hints=TableHints("tof flight_time time_of_flight", affixes="max maximum"),
)


def limit_inputs(prefix: str = "") -> tuple[Input, ...]:
    """Declare the limits on radius and time, with a prefix such as `initial_`."""
    time = replace(MAX_FLIGHT_TIME, warn_if_seconds_below=shortest_likely)
    time = replace(time, name=prefix + time.name, table_hints=TableHints()) if prefix else time
    return (*(radius_limit_input(prefix, *each) for each in BOUNDS), time)


LIMITS = limit_inputs()
MIN_RADIUS, MAX_RADIUS = LIMITS[:2], LIMITS[2:4]


def read_max_radius(given: ChunkInputs, body: CentralBody, prefix: str = "") -> np.ndarray:
    """Return the highest radius allowed, which by default is the sphere of influence."""
    name = given.one_of(f"{prefix}max_radius", f"{prefix}max_altitude")
    return read_radius(given, body, name) if name else body.sphere_of_influence


def read_limits(
    given: ChunkInputs,
    body: CentralBody,
    periapsis: np.ndarray,
    several_burns: Any,
    prefix: str = "",
) -> Limits:
    """Return the limits on radius and time. The lowest radius is `periapsis` by default.

    Where `several_burns` is true, a cell with neither a highest radius nor a time limit is
    rejected, because it has no optimum.
    """
    name, timing = given.one_of(f"{prefix}min_radius", f"{prefix}min_altitude"), "max_flight_time"
    lowest = read_radius(given, body, name) if name else periapsis
    highest = read_max_radius(given, body, prefix)
    time = given[prefix + timing] if prefix + timing in given else np.array(np.inf)
    require_a_bound(given, several_burns & np.isinf(highest) & np.isinf(time), prefix)
    return Limits(lowest, highest, time)


def require_a_bound(given: ChunkInputs, unbounded: Any, prefix: str = "") -> None:
    """Reject the cells whose optimum would lie at infinity."""
    timed = f" or {prefix}max_flight_time" * (f"{prefix}max_flight_time" in given.declared)
    message = (
        "with several burns the cheapest plan flies out to infinity, because this body has no "
        "sphere of influence to limit it"
    )
    fewer = ", or fewer impulses" * ("impulses" in given.declared)
    given.reject(unbounded, INVALID_INPUT, f"{message}; give {prefix}max_radius{timed}{fewer}")
