"""From an orbit about one body to an orbit about another, by patched conics."""

from collections.abc import Mapping, Sequence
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
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.ephemeris.select import resolve_ephemeris
from ..astro.maneuvers.escapes import impulses
from ..astro.maneuvers.orbits import ANGLES
from ..astro.missions import endpoints
from ..astro.missions.arrival import ARRIVAL_GEOMETRY
from ..astro.missions.endpoints import ENCOUNTERS, FINAL, INITIAL
from ..astro.missions.legs import LEG_INPUTS, LEG_SAMPLES, SMALL_BODIES, read_leg
from ..astro.missions.plans import PARTS, MissionPlan
from ..astro.missions.window_as_cases import WINDOW
from ..astro.outputs import DV, saving
from ..astro.vehicles.engines import GRAVITY_LOSS
from ..astro.vehicles.launchers import LAUNCH, LAUNCH_MARGIN, resolve_launchers
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..errors import InputError
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import NUMBER, SPEED, TIME, Output
from ..inputs.resolve import PendingInputs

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
    leg, encounter = read_leg(given), endpoints.read_encounter(given)
    is_capture, is_launched = endpoints.read_is_capture(given), "launcher" in given
    if is_launched and endpoints.has_orbit(given, INITIAL):
        raise InputError(
            "a launcher pays for the departure, so there is no initial orbit; leave out the "
            "launcher, or the inputs of the initial orbit"
        )
    message = "a capture needs a final orbit; give its size, as in final_altitude=300"
    given.reject(is_capture & (not endpoints.has_orbit(given, FINAL)), INVALID_INPUT, message)
    stops = 1.0 * (encounter != ENCOUNTERS.index(endpoints.FLYBY))
    leaving, initial = endpoints.read_end(given, INITIAL, np.True_, 0.0 if is_launched else 1.0)
    arriving, final = endpoints.read_end(given, FINAL, is_capture, stops)
    periapsis_burns = leaving, arriving
    operands: dict[str, Any] = {"leg": leg, "periapsis_burns": periapsis_burns}
    fast = multirev_mission_cell if given["revolutions"].any() else mission_householder_cell
    # the kernels in lanes do not find angles
    needs_angles = any(map(given.is_free, given.declared))
    more: dict[str, Any] = {"fast": None if needs_angles else fast, "ends": (initial, final)}
    if "initial_epoch" in given:
        more["drift"] = endpoints.read_drift(given, initial.parking)
    if not needs_angles and all(
        np.all(burn.max_sin_declination == ALWAYS) for burn in periapsis_burns
    ):
        return Call(single_burn_mission_cell, fast=fast, **operands)
    if "drift" in more:
        return Call(drifting_mission_cell, compile_ahead=[drifting_escape_cell], **operands, **more)
    return Call(mission_cell, compile_ahead=[free_escape_cell], **operands, **more)


def resolve_inputs(pending: PendingInputs) -> None:
    """Find the ephemeris files and launchers' curves, and free every angle that is left out."""
    resolve_ephemeris(pending)
    resolve_launchers(pending)
    endpoints.imply_free_angles(pending)


def estimate_seconds_per_cell(inputs: Mapping[str, Any], outputs: Sequence[str]) -> float:
    """Estimate the time of one cell,
    which is far longer if an angle or a lowest radius is given.
    """
    bound = [name for name in inputs if name.startswith((INITIAL.prefix, FINAL.prefix))]
    bound = [name for name in bound if name.endswith(ANGLES) or "_min_" in name]
    if not bound and "thrust" not in inputs:
        return 3e-6 if any(name.endswith(ANGLES) for name in outputs) else 1.2e-7
    is_slow = "initial_epoch" in inputs or not all(name.endswith(ANGLES[0]) for name in bound)
    return 1e-4 if is_slow else 1e-5


SPEC = ProblemSpec(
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
        replace(impulses(3), note="at each end"),
    ],
    [
        DV,
        *(Output(f"{part}_dv", SPEED, f"Δv at {part}", default=True) for part in PARTS),
        *(Output(f"{part}_impulses", NUMBER, f"impulses at {part}") for part in PARTS),
        *(
            Output(
                f"{part}_flight_time",
                TIME,
                f"flight time at {part}",
                note=("from the first burn to the last"),
            )
            for part in PARTS
        ),
        replace(saving(), note="at each end"),
        *(replace(output, default=False, column_may_stay_label=False) for output in WINDOW),
    ],
    prepare,
    seconds_per_cell=estimate_seconds_per_cell,
    planner=MissionPlan,
    resolve_inputs=resolve_inputs,
    stages=[LAUNCH, GRAVITY_LOSS, MASSES, LAUNCH_MARGIN, ARRIVAL_GEOMETRY],
    samples=[*sample_cases(DATES, LEG_SAMPLES, END_SAMPLES), DATES | THRUST_SAMPLE],
)
