"""The global search for the best escape with a given number of burns."""

import math
from typing import NamedTuple

import numpy as np

from ...burns import MIN_SAVING_PER_BURN, RADIAL_OUT, table_from_report
from ...compiler.jit import inline_kernel, kernel
from ...numerics.elementary import TAU
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel, model_at
from ...optimizer.multistart import (
    ANSWER,
    COST,
    FEASIBLE_COST_ESTIMATE,
    LEADER,
    SCORE,
    copy_point,
    improve,
)
from ..types import FreeOrientation, ScaledEscape
from .circle import single_burn_from_circle
from .model import INCLINATION_VAR, RAAN_VAR
from .starts import (
    END_OFFSETS,
    fill_neighbours,
    fill_warm_starts,
    set_start_from_table,
    snap_to_limits,
)
from .variants import CIRCLE, GENERAL, OPEN, has_many_optima, model_number, tries_for

# The kinds of search. THOROUGH uses the general warm starts, splits of `guide`, and neighbours of
# the best. QUICK uses only the few warm starts for a circle. OPEN_ARCS lets an orbit exceed
# max_radius if the arc flown does not. LOCAL only descends from a given escape.
THOROUGH, QUICK, OPEN_ARCS, LOCAL = range(4)
MOST_STARTS = 256
SPLITS = 2, 8  # the starts made by splitting a burn: in a search that `is_easy`, and in others
# In these pairs, the second item is for a case that `needs_many_orientations`.
ORIENTATIONS = 12, 16  # for one free angle
STARTS_PER_ORIENTATION = (2, 2, 2, 7), (4, 5, 5, 7)  # by the number of coasts
ORIENTATION_PRUNING = (
    multistart.Pruning(4.0, 3.0, 3.0, tolerance=1e-4),
    multistart.USUAL_PRUNING._replace(tolerance=1e-5),
)
PLANES = 34  # the orientations for two free angles
# The warm starts for a circle are nearly all of one kind, so the first to converge is enough.
QUICK_PRUNING = multistart.USUAL_PRUNING._replace(ends_with_leader=True)
# An optimum needs no further check if so many descents come within this fraction of its cost.
ENOUGH_AGREEING, AGREEMENT = 5, 1e-4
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


@inline_kernel
def needs_many_orientations(context: EscapeContext) -> bool:
    """Return whether the cost has many or narrow optima over the free angles."""
    return has_many_optima(context.case) or context.free_orientation.inclination_is_free > 0


@inline_kernel
def orientation_counts(context: EscapeContext, coast_count: int) -> tuple[int, int]:
    """Return how many values of the free angles to try, and how many warm starts for each."""
    free, row = context.free_orientation, int(needs_many_orientations(context))
    each = STARTS_PER_ORIENTATION[row][coast_count]
    if free.raan_is_free and free.inclination_is_free:
        return PLANES, each
    if coast_count == 0:  # these descents are quick, and some optima are narrow
        return 2 * ORIENTATIONS[row], 2 * each
    return ORIENTATIONS[row], each


@kernel
def best_orientation(
    context: EscapeContext, model: CompiledModel, coast_count: int, starts: np.ndarray, most: float
) -> np.ndarray:
    """Return the best point found from evenly spread values of the free angles.

    The point has converged only roughly. Its score is `most` if nothing beats that.
    """
    case, free_orientation, _, work = context
    (orientations, each), count = orientation_counts(context, coast_count), 0
    for number in range(orientations):
        along = (number + 0.5) / orientations
        raan_var = TAU * (number * GOLDEN if free_orientation.inclination_is_free else along)
        angle_vars = raan_var, math.acos(1 - 2 * along)
        count += fill_warm_starts(
            model, case, free_orientation, angle_vars, starts[count : count + each]
        )
    records = multistart.new_records(most)
    pruning = ORIENTATION_PRUNING[int(needs_many_orientations(context))]
    improve(model, work, starts[:count], records, pruning)
    return records[LEADER]


@inline_kernel
def start_set_for(how: int) -> int:
    return CIRCLE if how == QUICK else OPEN if how == OPEN_ARCS else GENERAL


@inline_kernel
def is_easy(case: ScaledEscape, coast_count: int) -> bool:
    """Return whether a search has few optima, which the warm starts nearly always reach."""
    return coast_count < 3 and not has_many_optima(case)


@inline_kernel
def pruning_for(case: ScaledEscape, coast_count: int, how: int) -> multistart.Pruning:
    """Return the rule for abandoning the descents from a search's first starts."""
    if how == QUICK:
        return QUICK_PRUNING
    is_early = how == THOROUGH and is_easy(case, coast_count)
    return multistart.EARLY_PRUNING if is_early else multistart.USUAL_PRUNING


@kernel
def first_starts(
    context: EscapeContext,
    model: CompiledModel,
    coast_count: int,
    how: int,
    to_beat: float,
    guide: SearchResult,
) -> tuple[np.ndarray, int]:
    """Return a matrix that begins with the first starts of a `search`, and their number."""
    case, free_orientation = context.case, context.free_orientation
    starts, count, best = multistart.allocate_starts(MOST_STARTS), 0, guide.point
    if how != LOCAL:
        if has_free_angle(free_orientation):
            found = best_orientation(context, model, coast_count, starts, to_beat)
            if found[SCORE] < to_beat:
                copy_point(found, starts[0])
                best, count = found, 1
        slots = starts[count : count + tries_for(case, coast_count, start_set_for(how))]
        angle_vars = best[RAAN_VAR], best[INCLINATION_VAR]
        count += fill_warm_starts(model, case, free_orientation, angle_vars, slots)
    if how == QUICK:
        snap_to_limits(starts[:count], coast_count)
    is_split = how == THOROUGH and len(guide.table) == coast_count > 0
    for index in range(
        SPLITS[int(not is_easy(case, coast_count))] if is_split else int(how == LOCAL)
    ):
        copy_point(guide.point, starts[count])
        set_start_from_table(starts[count], case, guide.table, coast_count, index)
        count += 1
    return starts, count


@inline_kernel
def is_opposite(case: ScaledEscape, table: np.ndarray, within: float) -> bool:
    """Return whether the last burn is directly opposite the target, where descents get stuck."""
    return abs(table[-1, RADIAL_OUT] + case.vinf) < within


@kernel
def try_neighbours(
    context: EscapeContext,
    model: CompiledModel,
    coast_count: int,
    how: int,
    ends: np.ndarray,
    count: int,
    records: np.ndarray,
) -> None:
    """Descend from points near the best so far, where there is reason to think that may gain.

    The first `count` rows of `ends` hold the results of the last descents, and are overwritten.
    """
    leader, agreeing = records[LEADER], 0
    for number in range(count):
        agreeing += abs(ends[number, FEASIBLE_COST_ESTIMATE] / leader[SCORE] - 1) < AGREEMENT
    table = table_from_report(multistart.report(model, context.work, leader), coast_count + 1)
    may_be_stuck = how == LOCAL or coast_count == 3 or is_opposite(context.case, table, 1e-3)
    is_doubtful = how != LOCAL and (coast_count == 3 or agreeing < ENOUGH_AGREEING)
    first = 0 if may_be_stuck else len(END_OFFSETS)
    last = fill_neighbours(ends, leader, coast_count)
    improve(model, context.work, ends[first : last if is_doubtful else len(END_OFFSETS)], records)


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
    if coast_count == 0 and case.e == 0:
        return SearchResult(single_burn_from_circle(case), np.zeros(multistart.COLUMNS))
    is_timed, is_free = case.max_time < math.inf, has_free_angle(free_orientation)
    model = model_at(model_table, model_number(coast_count, start_set_for(how), is_timed, is_free))
    multistart.set_parameters(work, case[:] + free_orientation[:])
    to_beat *= 1 - MIN_SAVING_PER_BURN
    starts, count = first_starts(context, model, coast_count, how, to_beat, guide)
    records = multistart.new_records(to_beat)
    leader, answer = records[LEADER], records[ANSWER]
    improve(model, work, starts[:count], records, pruning_for(case, coast_count, how))
    if how in (THOROUGH, LOCAL) and leader[SCORE] < to_beat and coast_count > 0:
        try_neighbours(context, model, coast_count, how, starts, count, records)
    multistart.restart_leader(model, work, starts, records)
    burns = coast_count + 1 if answer[COST] < to_beat else 0
    return SearchResult(table_from_report(multistart.report(model, work, answer), burns), answer)
