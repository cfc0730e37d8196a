"""The Hohmann transfer, between circles or coaxial ellipses: Allam & Awad; Sharaf & Saad."""

import numpy as np

from dvsweep.kernels.transfers.hohmann import (
    Apsis,
    ApsisPair,
    inclined_cell,
    one_way_cell,
    two_way_cell,
)

from ..astro.bodies import BODY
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
from ..inputs.chunk_inputs import ChunkInputs


def apsis_at(mu: np.ndarray, radius: np.ndarray, opposite: np.ndarray) -> Apsis:
    """Return the kernel's constants for an apsis,
    given its radius and that of the opposite apsis.
    """
    escape_speed = np.sqrt(2 * mu / radius)
    # The kernel's own order of operations, so that an unneeded burn is exactly zero.
    speed = escape_speed * np.sqrt(opposite) * (1 / np.sqrt(radius + opposite))
    return Apsis(radius, np.sqrt(radius), escape_speed, speed)


def prepare(given: ChunkInputs) -> Call:
    body, initial, final = read_transfer(given)
    ways = [
        ApsisPair(
            apsis_at(body.mu, at.start, at.start_opposite),
            apsis_at(body.mu, at.end, at.end_opposite),
        )
        for at, _ in apsis_choices(given, initial, final, 1)
    ]
    time_factor, angle = np.pi / np.sqrt(8 * body.mu), np.radians(given["plane_change"])
    if angle.any():
        return Call(
            fast=inclined_cell,
            time_factor=time_factor,
            angle=angle,
            way=ways[0],
            other_way=ways[-1],
        )
    if len(ways) == 1:
        return Call(fast=one_way_cell, time_factor=time_factor, way=ways[0])
    return Call(fast=two_way_cell, time_factor=time_factor, way=ways[0], other_way=ways[1])


def planner(solved: SolvedCase) -> Route:
    (body, initial, final), found = read_transfer(solved.given), solved.cell
    way, anomaly = apsis_choices(solved.given, initial, final, 1)[int(found.way)]
    radii = (way.start_opposite, way.start, way.end, way.end_opposite)
    turns = (found.plane_change1, found.plane_change2)
    return apsis_route(float(body.mu), float(anomaly), radii, turns)


SPEC = ProblemSpec(
    "hohmann",
    "Two tangent burns, half an ellipse apart, between circles or coaxial ellipses.",
    [*BODY, *TWO_ORBITS, *APSE_INPUTS],
    [DV, *burn_sizes(2), flight_time(), *plane_changes(2)],
    prepare,
    seconds_per_cell=2e-9,
    planner=planner,
    slower_with={"plane_change": 3e-7},
    stages=[MASSES],
    samples=sample_cases(
        {"initial_altitude": 300, "final_periapsis_altitude": 36_000}, APSIS_SAMPLES
    ),
)
