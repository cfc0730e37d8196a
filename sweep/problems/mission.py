"""From an orbit about one body to an orbit about another, by patched conics."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.escape.j2.cell import drifting_escape_cell
from dvsweep.kernels.escape.optimal.free_angles import free_escape_cell
from dvsweep.kernels.missions.optimal import drifting_mission_cell, mission_cell
from dvsweep.kernels.missions.single_burn import (
    ALWAYS,
    mission_householder_cell,
    multirev_mission_cell,
    single_burn_mission_cell,
)

from ..astro.flight_inputs import resolve_flight_inputs
from ..astro.maneuvers.stable import Ceiling, highest_radius, stability_stage
from ..astro.missions import endpoints
from ..astro.missions.arrival import ARRIVAL_GEOMETRY
from ..astro.missions.both_ends import (
    END_OUTPUTS,
    IMPULSES,
    PARTS,
    read_both_ends,
    seconds_for_ends,
    wants_angles,
)
from ..astro.missions.endpoints import FINAL, INITIAL
from ..astro.missions.legs import LEG_INPUTS, LEG_SAMPLES, SMALL_BODIES, read_leg
from ..astro.missions.plans import MissionPlan
from ..astro.missions.window_as_cases import WINDOW
from ..astro.nbody.cells import CORRECTED_SECONDS, correction_stage
from ..astro.outputs import DV
from ..astro.vehicles.engines import gravity_loss_stage
from ..astro.vehicles.launchers import LAUNCH, LAUNCH_MARGIN
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..inputs.chunk_inputs import ChunkInputs

ELLIPSE = {"initial_periapsis_altitude": 300, "initial_eccentricity": 0.5, "impulses": 4}
# Inputs that lead to each kernel and model: no search, a search without and with a time limit,
# and a drifting orbit.
END_SAMPLES: list[dict[str, Any]] = [
    {},
    ELLIPSE | {"initial_inclination": 5},
    ELLIPSE | {"initial_inclination": 5, "initial_max_flight_time": "20 days"},
    ELLIPSE | {"initial_inclination": 5, "initial_raan": 0, "initial_epoch": "2026-10-01"},
]
DATES = {"departure": "2026-11-01", "cruise_time": "300 days"}
THRUST_SAMPLE = {"target": "mars", "thrust": "5 kN", "isp": "320 s", "initial_mass": "1 t"}


def prepare(given: ChunkInputs) -> Call:
    leg, operands = read_leg(given), read_both_ends(given)
    fast: Any = multirev_mission_cell if given["revolutions"].any() else mission_householder_cell
    if "ends" not in operands:
        return Call(single_burn_mission_cell, fast=fast, leg=leg, **operands)
    operands |= {"leg": leg, "fast": None if wants_angles(given) else fast}  # lanes find no angles
    if "drift" in operands:
        return Call(drifting_mission_cell, compile_ahead=[drifting_escape_cell], **operands)
    return Call(mission_cell, compile_ahead=[free_escape_cell], **operands)


def ceilings(given: ChunkInputs, operands: Mapping[str, Any]) -> list[Ceiling]:
    """Return the ends at which a search may take several burns."""
    sides = zip(PARTS, (INITIAL, FINAL), operands["periapsis_burns"], strict=True)
    return [
        (f"{part}_highest_radius", side.prefix, endpoints.rows_at(given, side))
        for part, side, burn in sides
        if np.any(burn.max_sin_declination != ALWAYS)
    ]


SPEC: ProblemSpec = ProblemSpec(
    "mission",
    """The cost from an orbit about one body to an orbit about another, on each date.

    The conics are patched: the last burn at the origin is on departure, and the first at the
    target on arrival. Each end is solved as `escape` solves it, with the same meaning of the
    limits. With no initial orbit, the departure costs the whole excess speed, unless a launcher
    pays for it.

    An angle that is left out is free. The craft's position along an orbit is always free. Angles
    are measured from the body's own equator: z is its IAU north pole at J2000, and x is where that
    equator rises through ICRF's. For Earth this frame is ICRF.

    From initial_epoch to the first burn, the node and periapsis drift at the secular J2 rates.
    Free angles are reported as they are at that epoch.""",
    [
        *LEG_INPUTS,
        *SMALL_BODIES,  # before the final orbit, which a title such as target_ecc could mean too
        *endpoints.END_INPUTS[INITIAL],
        *endpoints.EPOCH,
        *endpoints.END_INPUTS[FINAL],
        endpoints.ENCOUNTER,
        IMPULSES,
    ],
    [
        DV,
        *END_OUTPUTS,
        *(highest_radius(f"{part}_", f" at {part}") for part in PARTS),
        *(replace(output, default=False, column_may_stay_label=False) for output in WINDOW),
    ],
    prepare,
    seconds_per_cell=seconds_for_ends,
    planner=MissionPlan,
    resolve_inputs=resolve_flight_inputs,
    slower_with=CORRECTED_SECONDS,
    stages=[
        correction_stage(lambda: SPEC),
        stability_stage(ceilings),
        LAUNCH,
        gravity_loss_stage(),
        MASSES,
        LAUNCH_MARGIN,
        ARRIVAL_GEOMETRY,
    ],
    elsewhere={"via": "for a flight with gravity assists, use the problem tour"},
    samples=[*sample_cases(DATES, LEG_SAMPLES, END_SAMPLES), DATES | THRUST_SAMPLE],
)
