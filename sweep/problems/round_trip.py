"""From one body to another, a stay there, and the flight back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.cruise.launch_window import Leg
from dvsweep.kernels.missions.single_burn import ALWAYS, PeriapsisBurn
from dvsweep.kernels.status import INFEASIBLE, INVALID_INPUT
from dvsweep.kernels.tours import nodes as column

from ..astro.bodies import BODIES, NAMES, OTHER, SUN_MU, TABLE
from ..astro.ephemeris.satellites import reject_legs_within_a_system
from ..astro.ephemeris.small_bodies import is_small_body, read_conic
from ..astro.flight_inputs import resolve_flight_inputs
from ..astro.maneuvers.stable import CORRECT_INSTEAD
from ..astro.missions import endpoints
from ..astro.missions.arrival import ENTRY_ALTITUDE
from ..astro.missions.both_ends import END_OUTPUTS, IMPULSES, read_both_ends, seconds_for_ends
from ..astro.missions.endpoints import FINAL, INITIAL
from ..astro.missions.legs import LEG_INPUTS, SMALL_BODIES, read_body_rows, read_state
from ..astro.missions.window_as_cases import WINDOW
from ..astro.outputs import DV
from ..astro.time_scales import read_tdb
from ..astro.tours import nodes
from ..astro.tours.plans import RoundTripPlan
from ..astro.tours.round_trips import RoundTripSearch
from ..astro.vehicles.engines import gravity_loss_stage
from ..astro.vehicles.launchers import LAUNCH, LAUNCH_MARGIN
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import ArrayCall, Call
from ..engine.spec import ProblemSpec, sample_cases
from ..formats.tdb import DAY
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import (
    NOT_NEGATIVE,
    POSITIVE,
    POSITIVE_OR_INFINITE,
    SPEED,
    TIME,
    Input,
    Output,
    Rule,
    TableHints,
    choice,
)
from .mission import END_SAMPLES

SHARED = ("origin", "target", "departure", "departure_time_scale", "ephemeris")
DATES_IN_A_TRIP = 100  # of the lattice, to within a factor of sqrt(2)
# Its step is a power of two, in days. The quick inner planets need a short one.
SHORTEST_STEP = 2.0
LONGEST_STEPS = np.array([{"mercury": 2, "venus": 4}.get(name, 16) for name in (*NAMES, "")])
NO_BURN = PeriapsisBurn(0.0, 0.0, 0.0, ALWAYS, (0.0, 0.0, 1.0))
SAMPLE = {"target": "mars", "departure": "2033-04-17", "total_time": "950 days"}
STAY_SAMPLES: list[dict[str, Any]] = [
    {"final_periapsis_altitude": 300, "final_period": "1 sol", "impulses": 4, "max_stay": stay}
    for stay in ("5 days", "900 days")
]


def time_input(name: str, long_name: str, rule: Rule, default: Any, aliases: str) -> Input:
    hints = TableHints(aliases)
    return Input(
        name,
        TIME,
        long_name,
        rule,
        default,
        table_hints=hints,
        warn_if_seconds_below=lambda _: 3600,
    )


def check_times(given: ChunkInputs) -> None:
    """Reject the cells whose stay cannot fit."""
    total, least = given["total_time"], given["min_stay"]
    message = "$max_stay is less than $min_stay; swap them"
    given.reject(given["max_stay"] < least, INVALID_INPUT, message)
    message = "$total_time is over 100 years; make it less"
    given.reject(total > nodes.LONGEST_FLIGHT, INVALID_INPUT, message)
    message = f"$total_time has no room for $min_stay and two legs of {nodes.SHORTEST_LEG:g} days"
    given.reject(total < least + 2 * nodes.SHORTEST_LEG * DAY, INFEASIBLE, message)


def read_ends_of_trip(given: ChunkInputs) -> Leg:
    """Return the whole trip as a leg from the origin to itself, and check both ephemerides."""
    departure, time = read_tdb(given, "departure"), given["total_time"]
    whens = (departure, "$departure"), (departure + time, "$departure with $total_time")
    (start, system), (end, _) = (read_state(given, "origin", *when) for when in whens)
    for when in () if is_small_body(given, "target") else whens:
        reject_legs_within_a_system(given, system, read_state(given, "target", *when)[1])
    rows = nodes.read_planet_rows(given, "origin")
    message = "$target is the origin; for a flight that only returns, use tour"
    given.reject(
        (rows == nodes.read_planet_rows(given, "target")) & (rows != OTHER), INVALID_INPUT, message
    )
    return Leg(SUN_MU, time, start, end, 1.0, 0.0, 0.0, NO_BURN.pole, BODIES["sun"].radius)


def target_node(given: ChunkInputs, burn: PeriapsisBurn) -> nodes.Node:
    """Return the columns that both ends of the stay share."""
    step = 2 ** np.rint(np.log2(given["total_time"] / (DATES_IN_A_TRIP * DAY)))
    step = np.clip(step, SHORTEST_STEP, LONGEST_STEPS[read_body_rows(given, "target")])
    node = nodes.cost_columns(burn) | {column.DATE: np.nan, column.STEP: step}
    if not is_small_body(given, "target"):
        return node | {column.BODY: given["target"]}
    conic, passage = read_conic(given, "target")
    elements = nodes.state_columns(conic[:3], conic.toward, conic.ahead, [passage])
    return node | elements | {column.BODY: column.ON_CONIC}


def read_entry(given: ChunkInputs) -> tuple[PeriapsisBurn, np.ndarray]:
    """Return the burn that ends the trip, and the square of the escape speed at entry."""
    rows, is_entry, limit = (
        read_body_rows(given, "origin"),
        given["return_by"] == 0,
        given["max_entry_speed"],
    )
    message = 'the origin has no known gravity, so there is no entry; give return_by="rendezvous"'
    given.reject(is_entry & (rows == OTHER), INVALID_INPUT, message)
    mu, radius = (TABLE[rows * (rows != OTHER), n] for n in (0, 1))
    squared = np.where(rows == OTHER, 0.0, 2 * mu / (radius + given["entry_altitude"]))
    brakes = is_entry & (limit < np.inf)
    burn: Any = (
        1.0 * (brakes | ~is_entry),
        np.where(brakes, squared, 0.0),
        np.where(brakes, limit, 0.0),
    )
    return PeriapsisBurn(*burn + NO_BURN[3:]), squared


def prepare(given: ChunkInputs) -> Call:
    check_times(given)
    leg, stay_end = read_ends_of_trip(given), endpoints.read_end(given, FINAL, np.True_, 1.0)
    operands = {"leg": leg, **read_both_ends(given, (NO_BURN, endpoints.NO_ORBIT))}
    (entry, squared), target = read_entry(given), target_node(given, stay_end[0])
    flight = {column.SHORTEST: nodes.SHORTEST_LEG, column.LONGEST: np.inf}
    rows = [
        nodes.departure_node(given, leg.origin, operands["periapsis_burns"][0], np.inf),
        target | flight,
        target
        | {column.SHORTEST: given["min_stay"] / DAY, column.LONGEST: given["max_stay"] / DAY},
        nodes.end_node(read_tdb(given, "departure") + leg.time, leg.target, entry) | flight,
    ]
    return ArrayCall(RoundTripSearch(given, rows, operands, stay_end, squared), **operands)


def estimate_seconds_per_cell(inputs: Mapping[str, Any], outputs: Sequence[str]) -> float:
    """Estimate the time of one cell, which is far longer unless any final orbit is a circle."""
    own = {name for name in inputs if name.startswith(FINAL.prefix)} - {"final_mass"}
    is_free_circle = len(own) <= 1
    return 2e-5 + seconds_for_ends(inputs, outputs) + (0.0 if is_free_circle else 0.03)


SPEC = ProblemSpec(
    "round_trip",
    """The cheapest flight found from one body to another and back, on each date.

    The search chooses the two dates at the target, and each leg's whole revolutions and branch. A
    leg is prograde, makes at most two whole revolutions, and lasts 20 days or more.

    The craft stays beside the target, or in the final orbit if one is given. It leaves from the
    orbit that it entered, which does not drift, so free angles are chosen once for both ends. The
    search prices each end as one burn at periapsis, and the ends of the winner are then solved as
    `mission` solves them. With a launcher, it seeks the most mass.""",
    [
        *(spec for spec in LEG_INPUTS if spec.name in SHARED),
        time_input(
            "total_time", "time from departure to return", POSITIVE, None, "duration trip_time"
        ),
        time_input("min_stay", "shortest stay", NOT_NEGATIVE, 0, ""),
        time_input("max_stay", "longest stay", Rule(lambda x: x >= 0, "0 or more"), np.inf, ""),
        choice(
            "return_by",
            "how the trip ends",
            ("entry", "rendezvous"),
            "entry",
            "a rendezvous costs the whole excess speed",
        ),
        Input(
            "max_entry_speed",
            SPEED,
            "highest entry speed",
            POSITIVE_OR_INFINITE,
            np.inf,
            note="the craft brakes to it at entry_altitude",
        ),
        replace(ENTRY_ALTITUDE, needed_by=(), column_may_stay_label=False),
        *SMALL_BODIES,
        *endpoints.STABLE_END_INPUTS[INITIAL],
        *endpoints.EPOCH,
        *endpoints.STABLE_END_INPUTS[FINAL],
        IMPULSES,
    ],
    [
        DV,
        *(replace(output, default=False) for output in END_OUTPUTS[:2]),
        Output("return_dv", SPEED, "Δv to leave the target"),
        Output("entry_dv", SPEED, "Δv at the end of the trip"),
        Output("outbound_time", TIME, "outbound time", True),
        Output("stay_time", TIME, "stay", True),
        Output("inbound_time", TIME, "inbound time", True),
        *(replace(output, default=False) for output in WINDOW[:4]),
        Output("return_vinf", SPEED, "excess speed on leaving the target"),
        Output(
            "entry_speed",
            SPEED,
            "entry speed",
            note="inertial, at entry_altitude, before any braking",
        ),
    ],
    prepare,
    seconds_per_cell=estimate_seconds_per_cell,
    planner=RoundTripPlan,
    resolve_inputs=resolve_flight_inputs,
    if_infeasible="no round trip was found that keeps to the limits and misses the Sun; try more "
    "time",
    stages=[LAUNCH, gravity_loss_stage("return_dv", "return_vinf"), MASSES, LAUNCH_MARGIN],
    elsewhere=CORRECT_INSTEAD,
    samples=sample_cases(SAMPLE, END_SAMPLES + STAY_SAMPLES),
)
