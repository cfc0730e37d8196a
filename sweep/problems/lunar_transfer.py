"""From an Earth orbit or a launcher to an orbit about the Moon."""

from dataclasses import replace

from dvsweep.kernels.escape.optimal.free_angles import free_escape_cell
from dvsweep.kernels.lunar.cell import lunar_transfer_cell

from ..astro.flight_inputs import resolve_flight_inputs
from ..astro.lunar import operands
from ..astro.lunar.plans import LunarPlan
from ..astro.missions import endpoints
from ..astro.missions.both_ends import END_OUTPUTS, read_departure
from ..astro.missions.endpoints import FINAL, INITIAL
from ..astro.nbody.cells import CORRECTED_SECONDS, correction_stage
from ..astro.outputs import DV
from ..astro.vehicles.engines import gravity_loss_stage
from ..astro.vehicles.launchers import (
    LAUNCH,
    LAUNCH_MARGIN,
    MOST_DECLINATION,
)
from ..astro.vehicles.masses import MASSES
from ..engine.derived import Stage
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import ENERGY, NUMBER, SIGNED_ANGLE, SPEED, Input, Output, whole_between

AT_EARTH = INITIAL._replace(body="earth", impulses="earth_impulses")
AT_MOON = FINAL._replace(body="moon")
LAUNCH_ALTITUDE = 200.0  # km
SAMPLE = {"departure": "2027-03-01", "cruise_time": "4 days", "initial_altitude": 200}
ELLIPSE = {"final_periapsis_altitude": 100, "final_eccentricity": 0.5, "final_inclination": 2}


def prepare(given: ChunkInputs) -> Call:
    coast = operands.read_coast(given, 1.0)
    if "launcher" in given:
        read_departure(given)  # which refuses an initial orbit
        message = "earth_impulses has no effect, since the launcher aims straight for the Moon"
        given.caution(given["earth_impulses"] > 1, message)
        earth = operands.interface_at(LAUNCH_ALTITUDE, MOST_DECLINATION)
    else:
        earth = operands.read_earth_orbit(given, AT_EARTH)
    moon = operands.read_moon_end(given, AT_MOON)
    return Call(
        lunar_transfer_cell, compile_ahead=[free_escape_cell], coast=coast, earth=earth, moon=moon
    )


SPEC: ProblemSpec = ProblemSpec(
    "lunar_transfer",
    """The cost from an Earth orbit or a launcher to an orbit about the Moon, on each date.

    The coast runs from the last burn in Earth orbit, on departure, to the first burn at the Moon.
    It is integrated in the gravity of Earth with its J2, the Moon and the Sun. Any burns before or
    after it are joined by two-body orbits, and the limits apply to those as they do in `escape`.

    An angle that is left out is free. The Earth orbit's angles are in ICRF, and drift from any
    initial_epoch as they do in `mission`. The lunar orbit's count from the Moon's IAU equator on
    arrival, with x where that rises through ICRF's equator.""",
    [
        *operands.COAST_INPUTS,
        *endpoints.STABLE_END_INPUTS[INITIAL],
        *endpoints.EPOCH,
        *endpoints.STABLE_END_INPUTS[FINAL],
        operands.LUNAR_IMPULSES,
        Input(
            "earth_impulses",
            NUMBER,
            "most impulses before the Moon",
            whole_between(1, 3),
            1,
            note="one of them may be a mid-course burn",
        ),
    ],
    [
        DV,
        *END_OUTPUTS[:2],
        Output("midcourse_dv", SPEED, "Δv of the mid-course burn"),
        replace(END_OUTPUTS[2], note="without any mid-course burn"),
        *END_OUTPUTS[3:6],
        Output("c3", ENERGY, "launch energy C3", note="osculating, on departure; it is negative"),
        Output("declination", SIGNED_ANGLE, "declination aimed for", note="close to the Moon's"),
        Output("arrival_vinf", SPEED, "excess speed at the Moon", note="osculating, on arrival"),
    ],
    prepare,
    seconds_per_cell=operands.seconds_for_flight,
    planner=LunarPlan,
    resolve_inputs=resolve_flight_inputs,
    if_infeasible="no plan was found that keeps to the limits; an orbit must lie at least partly "
    "between its lowest and highest radii. Try wider limits, or more earth_impulses",
    slower_with=CORRECTED_SECONDS,
    stages=[
        correction_stage(lambda: SPEC),
        operands.slow_excess_stage("arrival_vinf"),
        Stage([], [], operands.prepare_turn_check),
        LAUNCH,
        gravity_loss_stage("midcourse_dv", ends=(AT_EARTH, AT_MOON)),
        MASSES,
        LAUNCH_MARGIN,
    ],
    samples=sample_cases(
        SAMPLE | ELLIPSE | {"earth_impulses": 3, "impulses": 4},
        [{}, {"final_max_flight_time": "1 day"}],
    ),
)
