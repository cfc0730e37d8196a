"""The global search for the best escape with a given number of burns."""

import math
from typing import NamedTuple

import numpy as np

from ...burns import MIN_SAVING_PER_BURN, table_from_report
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel, model_at
from ...optimizer.multistart import ANSWER, COST, LEADER, SCORE, copy_point, improve
from ..types import FreeOrientation, ScaledEscape
from .model import INCLINATION_VAR, RAAN_VAR
from .starts import END_OFFSETS, fill_neighbours, fill_warm_starts, set_start_from_table
from .variants import CIRCLE, GENERAL, OPEN, model_number, tries_for

# The kinds of search. THOROUGH uses the general warm starts, splits of `guide`, and neighbours of
# the best. QUICK uses only the few warm starts for a circle. OPEN_ARCS lets an orbit exceed
# max_radius if the arc flown does not. LOCAL only descends from a given escape.
THOROUGH, QUICK, OPEN_ARCS, LOCAL = range(4)
MOST_STARTS = 256
SPLITS = 8  # the number of starts that are made by splitting one burn in two
STARTS_PER_ORIENTATION = 4, 6, 6, 7  # by the number of coasts
# How many orientations are tried, with one free angle and with two.
ORIENTATIONS = 16, 34
GOLDEN = (math.sqrt(5) - 1) / 2


class EscapeContext(NamedTuple):
    """Everything that the search for one escape needs."""

    case: ScaledEscape
    free_orientation: FreeOrientation
    model_table: int  # the address of `variants.ESCAPE_MODELS`
    work: np.ndarray


class SearchResult(NamedTuple):
    """An escape that a search found. Its table of burns is empty if it found none."""

    table: np.ndarray
    point: np.ndarray  # the same escape in the optimiser's variables


@inline_kernel
def has_free_angle(free_orientation: FreeOrientation) -> bool:
    return free_orientation.raan_is_free + free_orientation.inclination_is_free > 0


@noalloc_kernel
def try_orientations(
    context: EscapeContext,
    model: CompiledModel,
    coast_count: int,
    starts: np.ndarray,
    records: np.ndarray,
) -> None:
    """Descend from a few warm starts for each of many evenly spread values of the free angles."""
    case, free_orientation, _, work = context
    orientations = ORIENTATIONS[
        int(free_orientation.raan_is_free + free_orientation.inclination_is_free) - 1
    ]
    each = STARTS_PER_ORIENTATION[coast_count]
    if coast_count == 0 and not free_orientation.raan_is_free:
        # With only the inclination free, one burn has narrow optima, and its descents are quick.
        orientations, each = 2 * orientations, 2 * each
    count = 0
    for number in range(orientations):
        along = (number + 0.5) / orientations
        raan_var = TAU * (number * GOLDEN if free_orientation.inclination_is_free else along)
        angle_vars = raan_var, math.acos(1 - 2 * along)
        count += fill_warm_starts(
            model, case, free_orientation, angle_vars, starts[count : count + each]
        )
    improve(model, work, starts[:count], records)


@kernel
def search(
    context: EscapeContext, coast_count: int, how: int, to_beat: float, guide: SearchResult
) -> SearchResult:
    """Return the best escape with exactly `coast_count` coasts.

    Its table of burns is empty if nothing beats `to_beat`. `how` is the kind of search. A LOCAL one
    starts from `guide`. For the others, `guide` is the best escape with one burn fewer, if there is
    one.
    """
    case, free_orientation, model_table, work = context
    is_simple = how == QUICK or (coast_count == 0 and case.e == 0)
    start_set = CIRCLE if is_simple else OPEN if how == OPEN_ARCS else GENERAL
    model = model_at(
        model_table,
        model_number(
            coast_count, start_set, case.max_time < math.inf, has_free_angle(free_orientation)
        ),
    )
    multistart.set_parameters(work, case[:] + free_orientation[:])
    to_beat *= 1 - MIN_SAVING_PER_BURN
    starts, records = multistart.allocate_starts(MOST_STARTS), multistart.new_records(to_beat)
    leader, count = records[LEADER], 0
    if how != LOCAL:
        if has_free_angle(free_orientation):
            try_orientations(context, model, coast_count, starts, records)
        best = leader if leader[SCORE] < to_beat else guide.point
        slots = starts[: tries_for(case, coast_count, start_set)]
        count = fill_warm_starts(
            model, case, free_orientation, (best[RAAN_VAR], best[INCLINATION_VAR]), slots
        )
    is_split = how == THOROUGH and len(guide.table) == coast_count > 0
    for index in range(SPLITS if is_split else int(how == LOCAL)):
        copy_point(guide.point, starts[count])
        set_start_from_table(starts[count], case, guide.table, coast_count, index)
        count += 1
    improve(model, work, starts[:count], records)
    if how in (THOROUGH, LOCAL) and leader[SCORE] < to_beat and coast_count > 0:
        count = fill_neighbours(starts, leader, coast_count)
        improve(model, work, starts[: len(END_OFFSETS) if how == LOCAL else count], records)
    multistart.restart_leader(model, work, starts, records)
    answer = records[ANSWER]
    burns = coast_count + 1 if answer[COST] < to_beat else 0
    return SearchResult(table_from_report(multistart.report(model, work, answer), burns), answer)
