"""Lambert's problem: the orbit from one position to another in a given time."""

import math
from collections.abc import Mapping
from typing import Any

from dvsweep.kernels.conics import GRAZING
from dvsweep.kernels.cruise.lambert import lambert_cell, lambert_householder_cell
from dvsweep.kernels.cruise.lambert_multirev import multirev_lambert_cell
from dvsweep.kernels.status import BELOW_SURFACE, INVALID_INPUT

from ..astro.bodies import BODY, read_body
from ..astro.missions.legs import MULTIREV_INPUTS
from ..astro.time_scales import TIME_OF_FLIGHT
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import LENGTH, POSITIVE, SPEED, TIME, Input, Output, TableHints, switch

ENDS = {"1": "departure", "2": "arrival"}
POSITIONS = [
    Input(
        f"r{end}_{axis}",
        LENGTH,
        f"{axis} at {place}",
        default=0,
        table_hints=TableHints(axis + end),
    )
    for end, place in ENDS.items()
    for axis in "xyz"
]
FASTEST = 1000.0  # km/s: more than it takes to leave the Sun's surface


def shortest_likely(inputs: Mapping[str, Any]) -> float:
    """Return the flight time in seconds below which the user probably meant days."""
    first = [inputs[spec.name].values.flat[0] if spec.name in inputs else 0 for spec in POSITIONS]
    return math.dist(first[:3], first[3:]) / FASTEST


def prepare(given: ChunkInputs) -> Call:
    body = read_body(given)
    r1, r2 = (tuple(given[f"r{end}_{axis}"] for axis in "xyz") for end in ENDS)
    for end, (x, y, z) in zip(ENDS, (r1, r2), strict=True):
        squared, named = x * x + y * y + z * z, f"$r{end}_x, $r{end}_y, $r{end}_z"
        given.reject(squared == 0, INVALID_INPUT, f"{named} is the body's centre; give a position")
        message = f"{named} is inside {body.name}; positions count from its centre"
        given.reject(squared < (GRAZING * body.radius) ** 2, BELOW_SURFACE, message)
    same = (r1[0] == r2[0]) & (r1[1] == r2[1]) & (r1[2] == r2[2])
    given.reject(
        same,
        INVALID_INPUT,
        "r1 and r2 are the same point, which does not fix an orbit; give two different positions",
    )
    return Call(
        lambert_cell,
        fast=multirev_lambert_cell if given["revolutions"].any() else lambert_householder_cell,
        mu=body.mu,
        r1=r1,
        r2=r2,
        time=given["flight_time"],
        sense=2 * given["prograde"] - 1,
        revolutions=given["revolutions"],
        branch=given["branch"],
    )


SPEC = ProblemSpec(
    "lambert",
    """The velocities of the orbit from position r1 to position r2 in a given time.

    If the positions are exactly opposite, the orbit's plane is the one nearest to the xy plane. If
    the plane contains the z axis, prograde means the short way round. Only the two positions are
    checked against the surface, and the arc between them is not.""",
    [
        *BODY,
        *POSITIONS,
        Input(
            "flight_time",
            TIME,
            "flight time",
            POSITIVE,
            table_hints=TIME_OF_FLIGHT,
            warn_if_seconds_below=shortest_likely,
        ),
        switch("prograde", "anticlockwise seen from +z", True),
        *MULTIREV_INPUTS,
    ],
    [
        Output(f"v{end}_{axis}", SPEED, f"velocity along {axis} at {place}", default=True)
        for end, place in ENDS.items()
        for axis in "xyz"
    ],
    prepare,
    seconds_per_cell=6e-8,
    slower_with={"revolutions": 1e-7},
    samples=sample_cases(
        {"r1_x": 7000, "r2_y": 9000, "flight_time": "5 hours"}, [{}, {"revolutions": 1}]
    ),
)
