"""The cheapest of the classical transfers that keeps limits on time and radius (Allam & Awad)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.transfers import best_transfer as best
from dvsweep.kernels.transfers.one_tangent import one_tangent_burns
from dvsweep.kernels.transfers.types import (
    BIELLIPTIC,
    KINDS,
    ONE_TANGENT,
    SINGLE_BURN,
    BestTransferInputs,
)

from ..astro.bodies import BODY
from ..astro.maneuvers import stable
from ..astro.maneuvers.apsis_transfers import apsis_route
from ..astro.maneuvers.limits import MAX_FLIGHT_TIME, MAX_RADIUS, read_max_radius, require_a_bound
from ..astro.maneuvers.orbits import TWO_ORBITS, as_conics, read_transfer
from ..astro.maneuvers.plans import Route
from ..astro.outputs import DV, flight_time
from ..astro.vehicles.masses import MASSES
from ..engine.derived import Derivation, Stage, Values
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, SolvedCase
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import NUMBER, Output


def prepare(given: ChunkInputs) -> Call:
    body, initial, final = read_transfer(given)
    if not any(limit.name in given for limit in (*MAX_RADIUS, MAX_FLIGHT_TIME)):
        require_a_bound(given, np.isinf(body.sphere_of_influence))
    orbits, highest = as_conics(body, initial, final), read_max_radius(given, body)
    case = BestTransferInputs(orbits, body.radius, highest, given["max_flight_time"])
    return Call(fast=best.best_transfer_cell, case=case)


def planner(solved: SolvedCase) -> Route:
    orbits, found = solved.operands["case"].orbits, solved.cell
    if found.transfer == SINGLE_BURN:
        return Route(np.array([best.burn_at_crossing(orbits, found.anomaly)]))
    if found.transfer == ONE_TANGENT:
        angles = found.anomaly, found.sweep, found.anomaly + found.sweep
        return Route(one_tangent_burns(orbits, *angles))
    way = best.same_side_apses(orbits, found.anomaly)
    radii = [way.start_opposite, way.start, found.middle, way.end]
    radii += [way.end_opposite] if found.transfer == BIELLIPTIC else []
    return apsis_route(orbits.mu, found.anomaly, radii, [0.0] * (len(radii) - 2))


def prepare_stability(given: ChunkInputs, operands: Mapping[str, Any]) -> Derivation | None:
    """Return the check for bi-elliptic transfers that take longer than one to the stable radius."""
    if not stable.has_default_ceiling(given):
        return None
    (mu, p0, e0, p2, e2), radius = (
        operands["case"].orbits,
        stable.stable_at(stable.body_rows(given)),
    )

    def check(values: Values, _: np.ndarray) -> Values:
        if (is_bielliptic := values["transfer"] == BIELLIPTIC).any():
            axes = (radius + p0 / (1 + e0)) / 2, (radius + p2 / (1 + e2)) / 2
            time = sum(np.pi * axis * np.sqrt(axis / mu) for axis in axes)
            stable.caution_above(given, is_bielliptic & (values["flight_time"] > time))
        return {}

    return Derivation(("transfer", "flight_time"), check)


SPEC = ProblemSpec(
    "best_transfer",
    """The cheapest single burn, or Hohmann, bi-elliptic or one-tangent transfer, within limits.

    The orbits are coaxial, with both periapses on the same side. The apses, the intermediate
    radius, the point of departure and the swept angle are all chosen for you.""",
    [*BODY, *TWO_ORBITS, *MAX_RADIUS, MAX_FLIGHT_TIME],
    [
        DV,
        flight_time(default=True),
        Output("transfer", NUMBER, "cheapest transfer", default=True, flags=KINDS),
    ],
    prepare,
    seconds_per_cell=1e-5,
    planner=planner,
    stages=[Stage([], [], prepare_stability), MASSES],
    samples=[
        {"initial_altitude": 300, "final_altitude": 36_000},
        {"initial_altitude": 300, "final_altitude": 36_000, "max_flight_time": "4 hours"},
    ],
)
