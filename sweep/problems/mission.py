"""From an orbit about one body to an orbit about another, by patched conics."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.missions.optimal import drifting_mission_cell, mission_cell
from dvsweep.kernels.missions.single_burn import (
    ALWAYS,
    direct_mission_cell,
    quick_mission_cell,
    winding_mission_cell,
)
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.ephemeris.select import settle_ephemeris
from ..astro.maneuvers.escapes import impulses
from ..astro.maneuvers.orbits import ANGLES
from ..astro.missions import endpoints
from ..astro.missions.endpoints import ENCOUNTERS, FINAL, INITIAL
from ..astro.missions.legs import CRUISE, SMALL_BODIES, read_cruise
from ..astro.missions.plans import PARTS, MissionPlan
from ..astro.missions.window_as_cases import WINDOW
from ..astro.outputs import DV, saving
from ..engine.kernel_call import Call
from ..engine.spec import Model
from ..inputs.chunk_inputs import Given
from ..inputs.declarations import NUMBER, SPEED, TIME, Output
from ..inputs.resolve import Draft


def prepare(given: Given) -> Call:
    cruise, encounter = read_cruise(given), endpoints.read_encounter(given)
    is_capture = encounter == ENCOUNTERS.index(endpoints.CAPTURE)
    message = "a capture needs an orbit; give final_altitude, or the like"
    given.reject(is_capture & (not endpoints.has_orbit(given, FINAL)), INVALID_INPUT, message)
    stops = 1.0 * (encounter != ENCOUNTERS.index(endpoints.FLYBY))
    leaving, initial = endpoints.read_end(given, INITIAL, np.True_, 1.0)
    arriving, final = endpoints.read_end(given, FINAL, is_capture, stops)
    gates = leaving, arriving
    operands: dict[str, Any] = {"leg": cruise, "gates": gates}
    fast = winding_mission_cell if given["revolutions"].any() else quick_mission_cell
    needs_angles = any(map(given.is_free, given.declared))  # which the lanes do not find
    more: dict[str, Any] = {"fast": None if needs_angles else fast, "ends": (initial, final)}
    if "initial_epoch" in given:
        more["drift"] = endpoints.read_drift(given, initial.parking)
    if not needs_angles and all(np.all(gate.reach == ALWAYS) for gate in gates):
        return Call(direct_mission_cell, fast=fast, **operands)
    return Call(drifting_mission_cell if "drift" in more else mission_cell, **operands, **more)


def interpret(draft: Draft) -> None:
    settle_ephemeris(draft)
    endpoints.imply_free_angles(draft)


def pace(inputs: Mapping[str, Any], outputs: Sequence[str]) -> float:
    """Any given angle or lowest radius may call for a search."""
    bound = [name for name in inputs if name.startswith((INITIAL.prefix, FINAL.prefix))]
    bound = [name for name in bound if name.endswith(ANGLES) or "_min_" in name]
    if not bound:
        return 3e-6 if any(name.endswith(ANGLES) for name in outputs) else 1.2e-7
    is_slow = "initial_epoch" in inputs or not all(name.endswith(ANGLES[0]) for name in bound)
    return 1e-3 if is_slow else 5e-5


MODEL = Model(
    "mission",
    """The cost from an orbit about one body to an orbit about another, on each date.

    The conics are patched: the last burn at the origin is on departure, and the first at the
    target on arrival. Each end is solved as by `escape`, which says what the limits bind. With no
    initial orbit, departure costs the whole excess speed.

    An angle that is left out is free, and the phase on an orbit always is. Angles count from the
    body's equator: z is its IAU north pole at J2000, and x is where that equator rises through
    ICRF's. For Earth that is ICRF. From initial_epoch to the first burn, the node and periapsis
    drift at the secular J2 rates. Free angles come back as at that epoch.""",
    [
        *CRUISE,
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
            Output(f"{part}_flight_time", TIME, f"flight time at {part}", note="first burn to last")
            for part in PARTS
        ),
        replace(saving(), note="at each end"),
        *(replace(output, default=False, yields_to_labels=False) for output in WINDOW),
    ],
    prepare,
    seconds_per_cell=pace,
    planner=MissionPlan,
    interpret=interpret,
)
