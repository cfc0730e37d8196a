"""The global search for the cheapest escape from a drifting orbit.

1. Try dates for the first burn, so close together that the orbit turns little between them.
2. On each date, freeze the orbit and solve a quick escape.
3. Add phasing orbits to each such escape, so that it fills the time until the departure.
4. Descend from all of those with the drift switched on.
"""

import math

import numpy as np

from ... import burns
from ...compiler.jit import kernel, noalloc_kernel
from ...numerics.elementary import TAU
from ...numerics.quasirandom import draw
from ...optimizer import multistart
from ...optimizer.model_table import model_at
from ...optimizer.multistart import ANSWER, COST, LEADER, SCORE, copy_point, improve
from ..optimal.model import INCLINATION_VAR, PHASING, RAAN_VAR
from ..optimal.search import SearchResult
from ..optimal.starts import fill_neighbours, set_start_from_table
from .frozen import (
    AngleVariables,
    DriftContext,
    burn_from_circle,
    drift_rates,
    fill_frozen_starts,
    is_plain_circle,
    result_at,
    solve_frozen,
)
from .phasing_orbits import add_phasing_orbits, period_with_apoapsis, set_phasing_start

# In these pairs, the second value is for a plain circle, whose cost has few optima.
TURN_PER_DATE = math.radians(24), math.radians(36)  # the most drift from one date to the next
STARTS_PER_DATE = 4, 1
TRIES = (24, 48, 72, 96), (0, 48, 8, 96)  # the warm starts on the best date, by number of coasts
FEWEST_DATES, MOST_DATES, DATES_IF_FREE = 4, 96, 16
SPLITS = 8  # the number of starts that are made by splitting one burn in two
MOST_STARTS = (8 + max(STARTS_PER_DATE)) * MOST_DATES + SPLITS


@kernel
def fill_phasing_starts(
    context: DriftContext,
    coast_count: int,
    angle_vars: AngleVariables,
    time: float,
    starts: np.ndarray,
) -> int:
    """Fill `starts` with escapes that phasing orbits stretch to `time`, and return their number."""
    count = 0
    for plain_coasts in range(coast_count + 1):
        table, point = solve_frozen(context, plain_coasts, angle_vars, time)
        wait = time
        for number in range(len(table)):
            wait -= table[number, burns.COAST]
        for burn in range(0, len(table), max(plain_coasts, 1) if plain_coasts < coast_count else 4):
            copy_point(point, starts[count])
            if plain_coasts < coast_count:
                phased = add_phasing_orbits(
                    table, context.case, burn, coast_count - plain_coasts, wait
                )
                set_phasing_start(starts[count], context.case, phased)
            count += 1
    return count


@noalloc_kernel
def dates_to_try(context: DriftContext, coast_count: int) -> tuple[int, float]:
    """Return how many dates to try for the first burn, and the longest flight time among them."""
    case, j2 = context.case, context.j2
    # a free inclination is 0, where the drift is fastest
    node_rate, apse_rate = drift_rates(1.0, j2.inclination)
    rate = abs(j2.node_rate * node_rate) + abs(j2.periapsis_is_fixed * j2.apse_rate * apse_rate)
    longest = min(
        case.max_time,
        coast_count * period_with_apoapsis(case.u_min),
        MOST_DATES * TURN_PER_DATE[0] / rate,
    )
    fewest = DATES_IF_FREE * (j2.inclination_is_free + j2.raan_is_free + j2.periapsis_is_free)
    fewest = max(fewest, FEWEST_DATES if coast_count else 1)
    turn = TURN_PER_DATE[int(is_plain_circle(context))]
    return int(min(max(longest * rate / turn, fewest), MOST_DATES)), longest


@kernel
def fill_all_starts(
    context: DriftContext, coast_count: int, fewer: SearchResult, starts: np.ndarray
) -> int:
    """Fill `starts` for every date, and return their number.

    `fewer` is the best escape with one burn fewer. Its burns are split to give more starts.
    """
    case, model, count = context.case, model_at(context.model_table, coast_count), 0
    dates, longest = dates_to_try(context, coast_count)
    for date in range(dates):
        time = longest * (date + 1) / dates
        angle_vars = (TAU * draw(date, 1), math.pi * draw(date, 2))
        if coast_count:
            count += fill_phasing_starts(context, coast_count, angle_vars, time, starts[count:])
        slots = starts[count : count + STARTS_PER_DATE[int(is_plain_circle(context))]]
        count += fill_frozen_starts(
            context, model, angle_vars, (time, case.max_time if coast_count else math.inf), slots
        )
    for index in range(SPLITS if len(fewer.table) == coast_count > 0 else 0):
        copy_point(fewer.point, starts[count])
        set_start_from_table(starts[count], case, fewer.table, coast_count, index)
        starts[count, PHASING] = starts[count, PHASING + 1] = starts[count, PHASING + 2] = 0.0
        count += 1
    return count


@kernel
def search_with_drift(
    context: DriftContext, coast_count: int, to_beat: float, fewer: SearchResult
) -> SearchResult:
    """Return the best escape with exactly `coast_count` coasts,
    or none unless it beats `to_beat`.
    """
    if coast_count == 0 and is_plain_circle(context):
        return burn_from_circle(context, 0.0)
    case, j2, model_table, work = context
    model, starts = model_at(model_table, coast_count), multistart.allocate_starts(MOST_STARTS)
    count = fill_all_starts(context, coast_count, fewer, starts)
    to_beat = to_beat * (1 - burns.MIN_SAVING_PER_BURN)
    multistart.set_parameters(work, case[:] + j2[:])
    records = multistart.new_records(to_beat)
    leader, answer = records[LEADER], records[ANSWER]
    improve(model, work, starts[:count], records)
    best = result_at(model, work, leader, coast_count + 1) if leader[SCORE] < to_beat else fewer
    angle_vars = (best.point[RAAN_VAR], best.point[INCLINATION_VAR])
    time = burns.totals(best.table, 1.0, 1.0, 1.0)[5]
    # Search harder on the best date so far.
    times = time, case.max_time if coast_count else math.inf
    slots = starts[: TRIES[int(is_plain_circle(context))][coast_count]]
    count = fill_frozen_starts(context, model, angle_vars, times, slots)
    improve(model, work, starts[:count], records)
    if leader[SCORE] < to_beat and coast_count > 0:
        is_easy = coast_count < 3 and is_plain_circle(context)
        count = 0 if is_easy else fill_neighbours(starts, leader, coast_count)
        copy_point(leader, starts[count])
        count += set_phasing_start(
            starts[count], case, result_at(model, work, leader, coast_count + 1).table
        )
        improve(model, work, starts[:count], records)
    multistart.restart_leader(model, work, starts, records)
    return result_at(model, work, answer, coast_count + 1 if answer[COST] < to_beat else 0)


@kernel
def best_drifting_escape(context: DriftContext, most_coasts: int) -> tuple[SearchResult, float]:
    """Return the cheapest escape with at most `most_coasts` coasts, and the Δv with one burn.

    The search for each number of coasts does not depend on the most allowed, so allowing more never
    costs more.
    """
    best = SearchResult(np.empty((0, burns.COLUMNS)), np.zeros(multistart.COLUMNS))
    single = math.inf
    for coast_count in range(most_coasts + 1):
        found = search_with_drift(context, coast_count, burns.total_dv(best.table), best)
        best = found if len(found.table) else best
        single = single if coast_count else burns.total_dv(best.table)
    return best, single
