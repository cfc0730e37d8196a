"""From an orbit about the Moon to an entry into Earth's atmosphere."""

from dataclasses import replace

import numpy as np

from dvsweep.kernels.escape.optimal.free_angles import free_escape_cell
from dvsweep.kernels.lunar.cell import lunar_return_cell

from ..astro.flight_inputs import resolve_flight_inputs
from ..astro.lunar import operands
from ..astro.lunar.entry import ENTRY_STAGE
from ..astro.lunar.plans import LunarPlan
from ..astro.missions import endpoints
from ..astro.missions.arrival import ENTRY_ALTITUDE
from ..astro.missions.both_ends import END_OUTPUTS
from ..astro.missions.endpoints import INITIAL
from ..astro.nbody.cells import CORRECTED_SECONDS, correction_stage
from ..astro.outputs import DV
from ..astro.vehicles.engines import gravity_loss_stage
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..errors import warn
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import (
    ANGLE,
    FREE,
    SIGNED_ANGLE,
    SPEED,
    Input,
    Output,
    Rule,
    TableHints,
    between,
)
from ..inputs.resolve import PendingInputs

AT_MOON = INITIAL._replace(body="moon")
DESCENDING = Rule(
    lambda x: (x >= -60) & (x < 0), "negative, as the craft descends, and -60 or more"
)
SAMPLE = {"departure": "2027-03-10", "cruise_time": "4 days", "impulses": 4}
ELLIPSE = {"initial_periapsis_altitude": 100, "initial_eccentricity": 0.5, "initial_inclination": 2}


def prepare(given: ChunkInputs) -> Call:
    coast, moon = operands.read_coast(given, -1.0), operands.read_moon_end(given, AT_MOON)
    # The kernel flies backwards in time, which reverses the orbit's normal and the descent.
    inclination = 180 - given["entry_inclination"] if "entry_inclination" in given else np.nan
    climb = np.tan(np.radians(-given["entry_angle"]))
    earth = operands.interface_at(given["entry_altitude"], inclination, climb)
    return Call(
        lunar_return_cell, compile_ahead=[free_escape_cell], coast=coast, earth=earth, moon=moon
    )


def resolve_inputs(pending: PendingInputs) -> None:
    """Resolve the inputs that every flight has, and free an entry inclination that is left out."""
    resolve_flight_inputs(pending)
    if pending.made_by.get("problem") == "lunar_transfer":
        warn(
            "these cases are a result of lunar_transfer, so their initial_ orbit and departure "
            "are those at Earth, but lunar_return reads them as at the Moon; give a table instead"
        )
    if "entry_inclination" not in pending.inputs:
        pending.implied.append("entry_inclination")


SPEC: ProblemSpec = ProblemSpec(
    "lunar_return",
    """The cost from an orbit about the Moon to an entry at Earth, on each date.

    The coast runs from the last burn at the Moon, on departure, to the entry. It is integrated in
    the gravity of Earth with its J2, the Moon and the Sun. Any earlier burns are joined by two-body
    orbits, and the limits apply to those as they do in `escape`. The coast has a mid-course burn
    only if the Moon's declination puts entry_inclination out of reach without one.

    An angle that is left out is free. The lunar orbit's angles count from the Moon's IAU equator on
    departure, with x where that rises through ICRF's equator.""",
    [
        *operands.COAST_INPUTS,
        *endpoints.STABLE_END_INPUTS[INITIAL],
        operands.LUNAR_IMPULSES,
        replace(
            ENTRY_ALTITUDE,
            long_name="altitude of entry",
            rule=between(0, 40_000),
            needed_by=(),
            column_may_stay_label=False,
        ),
        Input(
            "entry_angle",
            ANGLE,
            "flight path angle at entry",
            DESCENDING,
            -6.5,
            note="inertial",
            table_hints=TableHints(
                "entry_fpa efpa entry_flight_path_angle",
                telltales="fpa gamma flight_path_angle path",
            ),
        ),
        Input(
            "entry_inclination",
            ANGLE,
            "inclination at entry",
            between(0, 180),
            FREE,
            note="inertial, in ICRF",
            may_be_free=True,
        ),
    ],
    [
        DV,
        Output("entry_speed", SPEED, "entry speed", True, note="inertial"),
        replace(END_OUTPUTS[0], default=False),
        Output("midcourse_dv", SPEED, "Δv of the mid-course burn"),
        Output(
            "departure_vinf", SPEED, "excess speed at the Moon", note="osculating, on departure"
        ),
        *END_OUTPUTS[2:5:2],
        Output("entry_right_ascension", ANGLE, "right ascension of entry", note="in ICRF"),
        Output("entry_declination", SIGNED_ANGLE, "declination of entry", note="in ICRF"),
    ],
    prepare,
    seconds_per_cell=operands.seconds_for_flight,
    planner=LunarPlan,
    resolve_inputs=resolve_inputs,
    if_infeasible="no plan keeps to the limits; the lunar orbit must lie at least partly between "
    "initial_min_radius and initial_max_radius",
    slower_with=CORRECTED_SECONDS,
    stages=[
        correction_stage(lambda: SPEC),
        operands.slow_excess_stage("departure_vinf"),
        ENTRY_STAGE,
        gravity_loss_stage("midcourse_dv", ends=(AT_MOON,)),
        MASSES,
    ],
    samples=sample_cases(SAMPLE | ELLIPSE, [{}, {"initial_max_flight_time": "1 day"}]),
)
