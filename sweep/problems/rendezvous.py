"""From one satellite to another, letting J2 turn the plane and a drift close the phase."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.rendezvous.averaged.model import CIRCULAR, DIRECT, DRIFT, MODELS, PHASED
from dvsweep.kernels.rendezvous.cell import RendezvousLimits, rendezvous_cell
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.bodies import OBLATENESS, read_radius
from ..astro.missions.legs import DEPARTURE, DEPARTURE_SCALE
from ..astro.outputs import DV, impulses_used
from ..astro.rendezvous import orbits
from ..astro.rendezvous.catalogues import catalogue_inputs, resolve_catalogues
from ..astro.rendezvous.plans import RendezvousBurns
from ..astro.time_scales import TIME_OF_FLIGHT
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec, sample_cases
from ..errors import InputError, warn
from ..formats.tdb import DAY
from ..inputs.chunk_inputs import COUNT, ChunkInputs
from ..inputs.declarations import (
    ANGLE,
    LENGTH,
    NOT_NEGATIVE,
    TIME,
    Input,
    Output,
    Rule,
    TableHints,
    choice,
)
from ..inputs.resolve import PendingInputs
from ..inputs.values.read import read_value

HEADROOM = 2000.0  # km above the higher apoapsis, unless max_altitude is given
ANOMALIES = "initial_mean_anomaly", "final_mean_anomaly"
DURATION = Rule(lambda x: (x > 0) & (x <= 50 * 365.25 * DAY), "positive, and at most 50 years")
MATCH_PHASE = choice(
    "match_phase",
    "whether to meet the target itself, and not only reach its orbit",
    ("false", "true"),
    note="default: true if both mean anomalies are known",
    optional=True,
)


def read_limits(given: ChunkInputs, body: Any, ends: Sequence[Any]) -> RendezvousLimits:
    lowest = read_radius(given, body, "min_altitude")
    if "max_altitude" in given:
        highest = read_radius(given, body, "max_altitude")
        message = "$min_altitude is above $max_altitude; give a lower min_altitude, or swap them"
    else:
        highest = np.maximum(*(end.p / (1 - end.e) for end in ends)) + HEADROOM
        message = "$min_altitude is above the default max_altitude; give that too"
    if "min_altitude" not in given:
        given.caution(
            np.maximum(*(end.p / (1 - end.e) for end in ends)) < lowest,
            f"in {COUNT}, both orbits are below the default min_altitude of 300 km, so no drift "
            "orbit near them is allowed; give a lower min_altitude, or give 300 to accept this",
        )
    given.reject(lowest > highest, INVALID_INPUT, message)
    fields: Any = given["flight_time"], lowest, highest
    return RendezvousLimits(*fields)


def prepare(given: ChunkInputs) -> Call:
    body, rows = orbits.read_oblate_body(given)
    initial, final = (orbits.read_mean_elements(given, body, end) for end in orbits.PREFIXES)
    variants = [DIRECT, CIRCULAR, DRIFT, *[PHASED] * bool((given["match_phase"] == 1).any())]
    return Call(
        rendezvous_cell,
        body=(body.mu, body.radius, OBLATENESS[rows]),
        initial=initial,
        final=final,
        limits=read_limits(given, body, (initial, final)),
        match_phase=given["match_phase"],
        model_table=MODELS.require((variant,) for variant in variants),
    )


def resolve_inputs(pending: PendingInputs) -> None:
    """Read any files of satellites, and record whether the phase is matched."""
    resolve_catalogues(pending, SPEC.inputs)
    orbits.warn_of_missing_angles(inputs := pending.inputs)
    lacking = [name for name in ANOMALIES if name not in inputs]
    if "match_phase" not in inputs:
        if lacking == [ANOMALIES[0]]:
            warn(
                "the initial mean anomaly is not given, so the craft only reaches the target's "
                "orbit; give initial_mean_anomaly to meet the target, or match_phase=False"
            )
        inputs["match_phase"] = read_value(MATCH_PHASE, not lacking, False)
    elif lacking and np.isin(inputs["match_phase"].values.astype(str), ["True", "true"]).any():
        raise InputError(f"match_phase needs both craft's places; give {' and '.join(lacking)}")


def estimate_seconds_per_cell(inputs: Mapping[str, Any], _: Sequence[str]) -> float:
    return 1.5e-4 if np.any(inputs["match_phase"] == 1) else 4e-5


SPEC: ProblemSpec = ProblemSpec(
    "rendezvous",
    """The cost of reaching another satellite, or its orbit, with J2 and phasing.

    The orbits are mean elements, whose node, periapsis and mean anomaly move at their secular J2
    rates. Drag and all other forces are left out. The craft may wait and then transfer directly, or
    spend time in a drift orbit, where J2 turns its plane and it gains or loses phase.

    An angle that is left out is 0. Angles count from the body's equator, which for a file of TLEs
    or OMMs is the frame TEME. If the initial mean anomaly is left out, the craft starts wherever
    suits it. A drift orbit keeps between min_altitude and max_altitude. An arc from or to an orbit
    that is outside those may go as far as that orbit does.""",
    [
        orbits.OBLATE_BODY,
        *catalogue_inputs("origin"),
        *catalogue_inputs("target"),
        *orbits.MEAN_ELEMENTS,
        replace(DEPARTURE, note="needed only with an epoch, or to date a plan", optional=True),
        DEPARTURE_SCALE,
        Input(
            "flight_time",
            TIME,
            "time allowed",
            DURATION,
            note="the most from departure to the last burn",
            table_hints=replace(
                TIME_OF_FLIGHT, aliases=f"{TIME_OF_FLIGHT.aliases} max_flight_time"
            ),
            warn_if_seconds_below=lambda _: 1000,
        ),
        MATCH_PHASE,
        Input(
            "min_altitude",
            LENGTH,
            "lowest altitude",
            NOT_NEGATIVE,
            300,
            table_hints=TableHints("min_alt"),
        ),
        Input(
            "max_altitude",
            LENGTH,
            "highest altitude",
            NOT_NEGATIVE,
            note=f"default: {HEADROOM:,.0f} km above the higher apoapsis",
            optional=True,
            table_hints=TableHints("max_alt"),
        ),
    ],
    [
        DV,
        impulses_used(),
        Output(
            "drift_altitude",
            LENGTH,
            "altitude of the drift orbit",
            note="its semi-major axis less the body's radius; the initial orbit's if there is none",
        ),
        Output(
            "drift_inclination",
            ANGLE,
            "inclination of the drift orbit",
            note="the initial orbit's if there is none",
        ),
        Output("drift_time", TIME, "time in the drift orbit", note="0 if there is none"),
        Output("wait_time", TIME, "time from departure to the first burn"),
        Output("arrival_time", TIME, "time from departure to the last burn"),
    ],
    prepare,
    seconds_per_cell=estimate_seconds_per_cell,
    planner=RendezvousBurns,
    resolve_inputs=resolve_inputs,
    if_infeasible="no arc between min_altitude and max_altitude is quick enough; allow more "
    "flight_time, or wider limits",
    stages=[MASSES],
    elsewhere={"max_flight_time": "its flight_time is already the most that it may take"},
    samples=sample_cases(
        {"initial_altitude": 700, "final_altitude": 800, "flight_time": "9 days"},
        [{}, dict.fromkeys(ANOMALIES, 10)],
    ),
)
