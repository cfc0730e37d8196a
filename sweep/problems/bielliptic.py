"""The bi-elliptic transfer, between circles or coaxial ellipses: Allam & Awad; Sharaf & Saad."""

from typing import Any

import numpy as np

from dvsweep.kernels.transfers.bielliptic import inclined_cell, one_way_cell, two_way_cell

from ..astro.bodies import BODY, read_radius
from ..astro.maneuvers.apsis_transfers import (
    APSE_INPUTS,
    APSIS_SAMPLES,
    apsis_choices,
    apsis_route,
    plane_changes,
)
from ..astro.maneuvers.orbits import TWO_ORBITS, read_transfer
from ..astro.maneuvers.plans import Route
from ..astro.outputs import DV, burn_sizes, flight_time
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase, sample_cases
from ..errors import InputError
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import (
    LENGTH,
    NOT_MINUS_INFINITY,
    POSITIVE_OR_INFINITE,
    Input,
    TableHints,
)

INTERMEDIATE = (
    Input(
        "intermediate_radius",
        LENGTH,
        "intermediate radius",
        POSITIVE_OR_INFINITE,
        note="where the two ellipses meet; it may be below either orbit, or inf",
        table_hints=TableHints("rb r_intermediate", determines={"intermediate": 1}),
    ),
    Input(
        "intermediate_altitude",
        LENGTH,
        "intermediate altitude",
        NOT_MINUS_INFINITY,
        table_hints=TableHints("intermediate_alt", determines={"intermediate": 1}),
    ),
)


def prepare(given: ChunkInputs) -> Call:
    body, initial, final = read_transfer(given)
    name = given.one_of("intermediate_radius", "intermediate_altitude")
    if name is None:
        raise InputError("give intermediate_radius or intermediate_altitude, where the arcs meet")
    ways = [way for way, _ in apsis_choices(given, initial, final, 2)]
    shared: dict[str, Any] = {
        "mu": body.mu,
        "middle": read_radius(given, body, name),
        "way": ways[0],
    }
    if (angle := np.radians(given["plane_change"])).any():
        return Call(fast=inclined_cell, angle=angle, other_way=ways[-1], **shared)
    if len(ways) == 1:
        return Call(fast=one_way_cell, **shared)
    return Call(fast=two_way_cell, other_way=ways[1], **shared)


def planner(solved: SolvedCase) -> Route:
    given, operands, found = solved
    way, anomaly = apsis_choices(given, *read_transfer(given)[1:], 2)[int(found.way)]
    radii = (way.start_opposite, way.start, operands["middle"], way.end, way.end_opposite)
    turns = (found.plane_change1, found.plane_change2, found.plane_change3)
    return apsis_route(operands["mu"], float(anomaly), radii, turns)


SPEC = ProblemSpec(
    "bielliptic",
    "Three tangent burns joined by two half ellipses, between circles or coaxial ellipses.",
    [*BODY, *TWO_ORBITS, *INTERMEDIATE, *APSE_INPUTS],
    [DV, *burn_sizes(3), flight_time(), *plane_changes(3)],
    prepare,
    seconds_per_cell=1e-8,
    planner=planner,
    slower_with={"plane_change": 6e-7},
    stages=[MASSES],
    samples=sample_cases(
        {
            "initial_altitude": 300,
            "final_periapsis_altitude": 36_000,
            "intermediate_altitude": 100_000,
        },
        APSIS_SAMPLES,
    ),
)
