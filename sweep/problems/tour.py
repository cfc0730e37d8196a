"""From one body to another by way of gravity assists."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.tours.nodes import MOST_FLYBYS

from ..astro.flight_inputs import resolve_flight_inputs
from ..astro.maneuvers.stable import CORRECT_INSTEAD
from ..astro.missions import endpoints
from ..astro.missions.arrival import ARRIVAL_GEOMETRY
from ..astro.missions.both_ends import END_OUTPUTS, IMPULSES, read_both_ends, seconds_for_ends
from ..astro.missions.endpoints import FINAL, INITIAL
from ..astro.missions.legs import LEG_INPUTS, SMALL_BODIES, read_plain_leg
from ..astro.missions.window_as_cases import WINDOW
from ..astro.outputs import DV
from ..astro.tours import search
from ..astro.tours.nodes import HAS_BAD_DATES, TOUR_INPUTS, read_tour_nodes
from ..astro.tours.plans import TourPlan
from ..astro.tours.sequences import VIA, check_count, planets_in
from ..astro.vehicles.engines import gravity_loss_stage
from ..astro.vehicles.launchers import LAUNCH, LAUNCH_MARGIN
from ..astro.vehicles.masses import MASSES
from ..engine.kernel_call import ArrayCall, Call
from ..engine.spec import ProblemSpec, sample_cases
from ..errors import InputError
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import DATE, LENGTH, SPEED, Output
from ..inputs.resolve import PendingInputs
from ..inputs.values.choices import codes_of, distinct_words
from .mission import DATES, END_SAMPLES

CHOSEN = ("revolutions", "branch", "prograde")  # inputs of a direct flight that the search chooses
SECONDS = (3e-6, 3e-5, 2e-4, 4e-4, 5e-4, 8e-4)  # for a cell of a porkchop, by its flybys
SWEEP = 40  # a departure's sweep takes as long as so many such cells


def prepare(given: ChunkInputs) -> Call:
    operands = {"leg": read_plain_leg(given), **read_both_ends(given)}
    effort = search.EFFORT
    nodes = read_tour_nodes(given, operands["leg"], operands["periapsis_burns"], effort.resolution)
    return ArrayCall(search.TourSearch(given, nodes, operands, effort), **operands)


def resolve_inputs(pending: PendingInputs) -> None:
    """Check the number of sequences, and resolve the inputs that every flight has."""
    if VIA.name not in pending.inputs:
        raise InputError('via is missing; name the flybys, as in via="venus-earth", or give "none"')
    check_count(len(distinct_words(pending.inputs[VIA.name].values)[0]))
    if any("flyby" in message.lower() for message in pending.unreadable):
        pending.context[HAS_BAD_DATES] = True
    resolve_flight_inputs(pending)


def flyby_counts(codes: np.ndarray) -> np.ndarray:
    return np.count_nonzero(np.greater_equal(planets_in(codes), 0), axis=0)


def estimate_seconds_per_cell(inputs: Mapping[str, Any], outputs: Sequence[str]) -> float:
    """Estimate the time of one cell, with its share of its departure's sweep."""
    timing = np.shape(inputs.get("cruise_time", inputs.get("arrival", 0)))
    departures = np.shape(inputs.get("departure", 0))
    sharing = np.prod(np.broadcast_shapes(timing, departures)) / np.prod(departures)
    search_time = np.mean(np.take(SECONDS, flyby_counts(inputs[VIA.name]))) * (1 + SWEEP / sharing)
    has_burns = np.any(inputs.get("deep_space_burns", 0) > 0)
    return float(search_time * (8 if has_burns else 1)) + seconds_for_ends(inputs, outputs)


def declare_flyby(n: int) -> list[Output]:
    """Declare the outputs of flyby number n."""

    def lacks(inputs: Mapping[str, Any]) -> str:
        has_it = (flyby_counts(codes_of(VIA, inputs[VIA.name].values)) >= n).any()
        return "" if has_it else f"no sequence in via has a flyby {n}"

    kinds = {"date": DATE, "altitude": LENGTH, "dv": SPEED}
    texts = {"date": "date", "altitude": "altitude", "dv": "Δv"}
    return [
        Output(f"flyby{n}_{key}", kind, f"{texts[key]} of flyby {n}", lacks=lacks, may_be_nan=True)
        for key, kind in kinds.items()
    ]


SPEC = ProblemSpec(
    "tour",
    """The cheapest flight found from one body to another by way of flybys, on each date.

    The search chooses the dates of the flybys, and each leg's whole revolutions, branch or
    resonance. A flyby may have a burn at periapsis, and another far from the planet if gravity
    cannot make the whole turn. The search prices each end as one burn at periapsis, and the ends of
    the winner are then solved as `mission` solves them. With a launcher, it seeks the most mass.

    A leg is prograde, makes at most two whole revolutions, and lasts 20 days or more. Between
    inner planets it lasts at most 1,200 days.""",
    [
        *(spec for spec in LEG_INPUTS if spec.name not in CHOSEN),
        *TOUR_INPUTS,
        *SMALL_BODIES,
        *endpoints.STABLE_END_INPUTS[INITIAL],
        *endpoints.EPOCH,
        *endpoints.STABLE_END_INPUTS[FINAL],
        endpoints.ENCOUNTER,
        IMPULSES,
    ],
    [
        DV,
        END_OUTPUTS[0],
        Output("flyby_dv", SPEED, "Δv at the flybys", default=True),
        END_OUTPUTS[1],
        Output("deep_space_dv", SPEED, "Δv of the deep-space burns"),
        *(output for n in range(1, MOST_FLYBYS + 1) for output in declare_flyby(n)),
        *END_OUTPUTS[2:],
        *(replace(o, default=False, column_may_stay_label=False) for o in WINDOW[:-1]),
    ],
    prepare,
    seconds_per_cell=estimate_seconds_per_cell,
    planner=TourPlan,
    resolve_inputs=resolve_inputs,
    if_infeasible="no tour was found that keeps to the limits and misses the Sun; try another "
    "time, or raise any max_c3 or max_arrival_vinf. A leg between inner planets lasts at most "
    "1,200 days, and via names only the flybys, without the origin and the target",
    stages=[
        LAUNCH,
        gravity_loss_stage("flyby_dv", "deep_space_dv"),
        MASSES,
        LAUNCH_MARGIN,
        ARRIVAL_GEOMETRY,
    ],
    shared_along=("cruise_time", "arrival"),
    elsewhere=CORRECT_INSTEAD,
    samples=sample_cases(DATES | {"target": "mars", "via": "venus"}, END_SAMPLES),
)
