"""The cheapest transfer between any two ellipses, in three dimensions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.burns import rescale_table
from dvsweep.kernels.transfers.optimal.cell import orbit_transfer_cell
from dvsweep.kernels.transfers.optimal.model import required_models
from dvsweep.kernels.transfers.optimal.types import OrientedEllipse, Quaternion, TransferInputs

from ..astro.bodies import BODY
from ..astro.frames import quaternion
from ..astro.maneuvers.escapes import impulses
from ..astro.maneuvers.limits import LIMITS, read_limits
from ..astro.maneuvers.orbits import (
    ANGLES,
    TWO_ORBITS,
    Orbit,
    angle_inputs,
    read_transfer,
    with_more_hints,
)
from ..astro.maneuvers.plans import Route, route_from
from ..astro.maneuvers.stable import CORRECT_INSTEAD, STABILITY, highest_radius
from ..astro.outputs import DV, burn_sizes, flight_time, impulses_used
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import ANGLE, NUMBER, Output, whole_between


def read_oriented_ellipse(given: ChunkInputs, orbit: Orbit, prefix: str) -> OrientedEllipse:
    axes = Quaternion(*quaternion(*(given[prefix + angle] for angle in ANGLES)))
    return OrientedEllipse(orbit.periapsis, orbit.eccentricity, axes)


def prepare(given: ChunkInputs) -> Call:
    (body, initial, final), most = read_transfer(given), given["impulses"]
    limits = read_limits(given, body, np.minimum(initial.periapsis, final.periapsis), most > 2)
    ends = (
        read_oriented_ellipse(given, initial, "initial_"),
        read_oriented_ellipse(given, final, "final_"),
    )
    model_table = required_models((2, 3) if np.any(most == 3) else (2,), limits.max_time)
    inputs = TransferInputs(body.mu, *ends, limits)
    return Call(orbit_transfer_cell, inputs=inputs, impulses=most, model_table=model_table)


def planner(solved: SolvedCase) -> Route:
    burns = rescale_table(solved.cell.table, solved.cell.length, solved.cell.speed)
    angles = [math.radians(solved.given[f"initial_{angle}"]) for angle in ANGLES]
    return route_from(burns, angles, False, np.eye(3))


def estimate_seconds_per_cell(inputs: Mapping[str, Any], _: Sequence[str]) -> float:
    """Estimate the time of one cell, which grows with the burns allowed and with a time limit."""
    is_two = "impulses" in inputs and np.all(inputs["impulses"] == 2)
    return (3e-5 if is_two else 3e-4) * (8 if "max_flight_time" in inputs else 1)


SPEC = ProblemSpec(
    "orbit_transfer",
    """The cheapest transfer between any two ellipses, with at most two or three burns.

    The craft may leave and arrive at any point of the orbits, so this is not a rendezvous. An angle
    that is left out is 0. Orbits that meet may need only one burn, and identical ones need none.

    min_radius applies to every burn, and to the periapsis of each orbit between burns. max_radius
    applies to the apoapsis of each orbit between burns, so it does not affect a plan with one
    burn. If the initial or final orbit lies wholly outside these limits, the cell is infeasible.

    max_flight_time is measured from the first burn to the last. Each orbit between burns is an
    ellipse, flown for less than one revolution. A time so short that it needs a hyperbola is
    therefore infeasible here, though best_transfer allows it.""",
    [
        *BODY,
        *TWO_ORBITS,
        *(with_more_hints(spec, "dep from") for spec in angle_inputs("initial_")),
        *(with_more_hints(spec, "arr to") for spec in angle_inputs("final_")),
        replace(LIMITS[0], note="default: the lower periapsis"),
        *LIMITS[1:],
        replace(impulses(3), rule=whole_between(2, 3)),
    ],
    [
        DV,
        *burn_sizes(3),
        flight_time(default=True),
        impulses_used(default=True),
        Output(
            "departure_anomaly", ANGLE, "true anomaly of departure", note="on the initial orbit"
        ),
        Output("arrival_anomaly", ANGLE, "true anomaly of arrival", note="on the final orbit"),
        Output("iterations", NUMBER, "steps of the optimiser, over all its starts"),
        highest_radius(),
    ],
    prepare,
    seconds_per_cell=estimate_seconds_per_cell,
    planner=planner,
    if_infeasible="unless they are given, max_radius is the sphere of influence and min_radius the "
    "lower periapsis, and a time too short for an ellipse needs best_transfer or lambert",
    stages=[STABILITY, MASSES],
    elsewhere=CORRECT_INSTEAD,
    samples=sample_cases(
        {"initial_altitude": 300, "final_altitude": 36_000, "impulses": 3},
        [{}, {"max_flight_time": "2 days"}],
    ),
)
