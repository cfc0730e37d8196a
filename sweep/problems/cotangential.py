"""The cotangential transfer between any two coplanar ellipses: Quarta & Mengali."""

import math
from typing import Any

import numpy as np

from dvsweep.kernels.transfers.cotangential import cotangential_burns
from dvsweep.kernels.transfers.cotangential_search import (
    cheapest_cell,
    departing_cell,
    near_touch_cell,
)

from ..astro.bodies import BODY
from ..astro.frames import sincos
from ..astro.maneuvers.orbits import TWO_ORBITS, as_conics, read_transfer
from ..astro.maneuvers.plans import Route
from ..astro.outputs import DV, burn_sizes, flight_time
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import ANGLE, LENGTH, NUMBER, Input, Output


def prepare(given: ChunkInputs) -> Call:
    body, initial, final = read_transfer(given)
    y, x = sincos(given["apse_rotation"])
    shared: dict[str, Any] = {
        "orbits": as_conics(body, initial, final),
        "apse": (x, y),
        "surface": body.radius,
    }
    if "departure_anomaly" in given:
        return Call(fast=departing_cell, departure=np.radians(given["departure_anomaly"]), **shared)
    return Call(near_touch_cell, fast=cheapest_cell, **shared)


def planner(solved: SolvedCase) -> Route:
    rotation = math.radians(solved.given["apse_rotation"])
    return Route(cotangential_burns(solved.operands["orbits"], rotation, solved.cell))


SPEC = ProblemSpec(
    "cotangential",
    """Two tangent burns between coplanar ellipses whose apse lines need not agree.

    Orbits that touch need only one burn, and identical ones none.""",
    [
        *BODY,
        *TWO_ORBITS,
        Input("apse_rotation", ANGLE, "angle from the initial periapsis to the final", default=0),
        Input(
            "departure_anomaly",
            ANGLE,
            "true anomaly of departure",
            note="if left out, the cheapest is found",
            optional=True,
        ),
    ],
    [
        DV,
        *burn_sizes(2),
        Output("departure_anomaly", ANGLE, "true anomaly of departure"),
        Output("arrival_angle", ANGLE, "angle of arrival", note="from the initial periapsis"),
        flight_time(),
        Output("transfer_semi_latus_rectum", LENGTH, "semi-latus rectum of the transfer"),
        Output("transfer_eccentricity", NUMBER, "eccentricity of the transfer"),
        Output("transfer_apse_rotation", ANGLE, "apse rotation of the transfer"),
    ],
    prepare,
    seconds_per_cell=6e-7,
    planner=planner,
    stages=[MASSES],
    samples=sample_cases(
        {"initial_altitude": 300, "final_periapsis_altitude": 20_000, "final_eccentricity": 0.2},
        [{}, {"departure_anomaly": 10}],
    ),
)
