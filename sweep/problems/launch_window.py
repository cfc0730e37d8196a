"""The asymptotes of a direct transfer between bodies, by date."""

from dvsweep.kernels.cruise.launch_window import (
    multirev_window_cell,
    window_cell,
    window_householder_cell,
)

from ..astro.ephemeris.select import resolve_ephemeris
from ..astro.missions.arrival import ARRIVAL_GEOMETRY
from ..astro.missions.legs import LEG_INPUTS, LEG_SAMPLES, SMALL_BODIES, read_leg
from ..astro.missions.window_as_cases import WINDOW
from ..astro.vehicles.launchers import LAUNCH, resolve_launchers
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.resolve import PendingInputs


def prepare(given: ChunkInputs) -> Call:
    fast = multirev_window_cell if given["revolutions"].any() else window_householder_cell
    return Call(window_cell, fast=fast, leg=read_leg(given))


def resolve_inputs(pending: PendingInputs) -> None:
    """Find the ephemeris files and the launchers' curves."""
    resolve_ephemeris(pending)
    resolve_launchers(pending)


SPEC = ProblemSpec(
    "launch_window",
    """The asymptotes of the arc about the Sun from one planet or small body to another.

    Directions are in ICRF axes, and the result can be the `cases` of `escape`.""",
    [*LEG_INPUTS, *SMALL_BODIES],
    WINDOW,
    prepare,
    seconds_per_cell=7e-8,
    slower_with={"revolutions": 1.5e-7},
    resolve_inputs=resolve_inputs,
    stages=[LAUNCH, ARRIVAL_GEOMETRY],
    samples=sample_cases({"departure": "2026-11-01", "cruise_time": "300 days"}, LEG_SAMPLES),
)
