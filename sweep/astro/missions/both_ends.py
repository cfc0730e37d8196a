"""What every flight between two bodies does at its ends: the operands, outputs and costs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.missions.given_arc import (
    drifting_ends_cell,
    optimal_ends_cell,
    single_burn_ends_cell,
)
from dvsweep.kernels.missions.optimal import EndpointOrbit
from dvsweep.kernels.missions.single_burn import ALWAYS, PeriapsisBurn
from dvsweep.kernels.status import INVALID_INPUT

from ...engine.jobs.array_kernel import ArrayKernel
from ...engine.kernel_call import parameters
from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import ANGLE, NUMBER, SPEED, TIME, Output
from ..maneuvers.escapes import impulses
from ..maneuvers.orbits import ANGLES
from ..outputs import DV, saving
from . import endpoints
from .endpoints import ENCOUNTERS, FINAL, INITIAL
from .window_as_cases import WINDOW

PARTS = ("departure", "arrival")
IMPULSES = replace(impulses(3), note="at each end")
END_OUTPUTS = (
    *(Output(f"{part}_dv", SPEED, f"Δv at {part}", default=True) for part in PARTS),
    *(Output(f"{part}_impulses", NUMBER, f"impulses at {part}") for part in PARTS),
    *(
        Output(
            f"{part}_flight_time",
            TIME,
            f"flight time at {part}",
            note="from the first burn to the last",
        )
        for part in PARTS
    ),
    replace(saving(), note="at each end"),
)
ANGLE_NAMES = [side.prefix + angle for side in (INITIAL, FINAL) for angle in ANGLES]
RESULTS = (DV, *END_OUTPUTS, *WINDOW, *(Output(name, ANGLE, name) for name in ANGLE_NAMES))
CELLS: tuple[Any, ...] = (single_burn_ends_cell, optimal_ends_cell, drifting_ends_cell)
# The kernel for each set of operands' names.
ENDS_OF_ARC = {
    frozenset(parameters(cell)): ArrayKernel("the ends of a flight", cell, RESULTS)
    for cell in CELLS
}

End = tuple[PeriapsisBurn, EndpointOrbit]


def wants_angles(given: ChunkInputs, names: Sequence[str] = ANGLE_NAMES) -> bool:
    """Return whether any of these angles of the orbits is free, and is asked for."""
    return any(map(given.is_free, names))


def read_departure(given: ChunkInputs) -> End:
    """Return the operands of the departure, which costs nothing with a launcher."""
    is_launched = "launcher" in given
    if is_launched and endpoints.has_orbit(given, INITIAL):
        raise InputError(
            "a launcher pays for the departure, so there is no initial orbit; leave out the "
            "launcher, or the inputs of the initial orbit"
        )
    return endpoints.read_end(given, INITIAL, np.True_, 0.0 if is_launched else 1.0)


def read_arrival(given: ChunkInputs) -> End:
    """Return the operands of a capture, a rendezvous or a flyby of the target."""
    is_capture = endpoints.read_is_capture(given)
    message = "a capture needs a final orbit; give its size, as in final_altitude=300"
    given.reject(is_capture & (not endpoints.has_orbit(given, FINAL)), INVALID_INPUT, message)
    stops = 1.0 * (endpoints.read_encounter(given) != ENCOUNTERS.index(endpoints.FLYBY))
    return endpoints.read_end(given, FINAL, is_capture, stops)


def read_both_ends(given: ChunkInputs, arrival: End | None = None) -> dict[str, Any]:
    """Return the operand `periapsis_burns`, then `ends` if they need a search, and any `drift`.

    `arrival` replaces the end at the target.
    """
    (leaving, initial), (arriving, final) = read_departure(given), arrival or read_arrival(given)
    operands: dict[str, Any] = {"periapsis_burns": (leaving, arriving), "ends": (initial, final)}
    if "initial_epoch" in given:
        operands["drift"] = endpoints.read_drift(given, initial.parking)
    is_simple = all(np.all(burn.max_sin_declination == ALWAYS) for burn in (leaving, arriving))
    if is_simple and not wants_angles(given, ANGLE_NAMES[:3] if arrival else ANGLE_NAMES):
        return {"periapsis_burns": (leaving, arriving)}
    return operands


def seconds_for_ends(inputs: Mapping[str, Any], outputs: Sequence[str]) -> float:
    """Estimate the time of a direct flight, which is far longer if its ends need a search."""
    bound = [name for name in inputs if name.startswith((INITIAL.prefix, FINAL.prefix))]
    bound = [name for name in bound if name.endswith(ANGLES) or "_min_" in name]
    if not bound and "thrust" not in inputs:
        return 3e-6 if any(name.endswith(ANGLES) for name in outputs) else 1.2e-7
    is_slow = "initial_epoch" in inputs or not all(name.endswith(ANGLES[0]) for name in bound)
    return 1e-4 if is_slow else 1e-5
