"""The global search for the cheapest escape from a drifting orbit.

1. Try dates for the first burn, so close together that the orbit turns little between them.
2. On each date, freeze the orbit and solve a quick escape.
3. Add phasing orbits to each such escape, so that it fills the time until the departure.
4. Descend from all of those with the drift switched on.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, atan2, hypot
from ...numerics.quasirandom import draw
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel, model_at
from ...optimizer.multistart import ANSWER, COST, LEADER, SCORE, copy_point, improve
from ..optimal.cell import FIXED_ORIENTATION
from ..optimal.model import INCLINATION_VAR, PHASING, RAAN_VAR
from ..optimal.plane_geometry import rotate_components, to_node_axes
from ..optimal.search import SPLITS, SearchResult
from ..optimal.starts import fill_neighbours, fill_warm_starts, set_start_from_table
from ..types import ScaledEscape
from .model import J2Drift
from .phasing_orbits import add_phasing_orbits, period_with_apoapsis, set_phasing_start

TURN_PER_DATE = math.radians(24)  # the most that the orbit should turn from one date to the next
FEWEST_DATES, MOST_DATES, DATES_IF_FREE = 4, 96, 16
QUICK_TRIES, SINGLE_TRIES, TRIES = 4, 16, 24
MOST_STARTS = (8 + QUICK_TRIES) * MOST_DATES + SPLITS

AngleVariables = tuple[float, float]  # the values of RAAN_VAR and INCLINATION_VAR


class DriftContext(NamedTuple):
    """Everything that the search for one drifting escape needs."""

    case: ScaledEscape
    j2: J2Drift
    model_table: int  # the address of `model.DRIFT_MODELS`
    work: np.ndarray


@inline_kernel
def drift_rates(rate: float, inclination: float) -> tuple[float, float]:
    """Return the secular J2 rates of the node and of the periapsis.

    With `rate` k = 1.5 n J2 (R/p)², they are -k cos i and k (2 - 2.5 sin² i), in the units of k.
    """
    return -rate * math.cos(inclination), rate * (2 - 2.5 * math.sin(inclination) ** 2)


@noalloc_kernel
def orbit_angles(
    j2: J2Drift, angle_vars: AngleVariables, time: float
) -> tuple[float, float, float]:
    """Return the inclination, node and argument of periapsis at the first burn,
    for a flight time.
    """
    inclination = j2.inclination + j2.inclination_is_free * (math.pi / 2) * (
        1 - math.cos(angle_vars[1])
    )
    (node_rate, apse_rate), elapsed = drift_rates(1.0, inclination), j2.lead - time
    raan = j2.raan + j2.raan_is_free * angle_vars[0] + j2.node_rate * node_rate * elapsed
    if j2.periapsis_is_fixed:
        return inclination, raan, j2.omega + j2.apse_rate * apse_rate * elapsed
    x, y, _ = to_node_axes((j2.x, j2.y, j2.z), inclination, raan)
    return inclination, raan, atan2(y, x) - j2.periapsis_is_free * angle_vars[0]


@noalloc_kernel
def fill_frozen_starts(
    context: DriftContext,
    model: CompiledModel,
    angle_vars: AngleVariables,
    times: AngleVariables,
    starts: np.ndarray,
) -> int:
    """Fill `starts` with warm starts for the orbit as it is on one date, and return their number.

    `times` holds the flight time that fixes that date, and the time limit.
    """
    case, j2 = context.case, context.j2
    inclination, raan, omega = orbit_angles(j2, angle_vars, times[0])
    x, y, z = to_node_axes((j2.x, j2.y, j2.z), inclination, raan)
    x, y = rotate_components(x, y, omega) if case.e else (hypot(x, y), 0.0)
    seen = ScaledEscape(case.e, case.vinf, x, y, z, case.u_max, case.u_min, case.u_min, times[1])
    count = fill_warm_starts(model, seen, FIXED_ORIENTATION, angle_vars, starts)
    for number in range(count):
        starts[number, PHASING] = starts[number, PHASING + 1] = starts[number, PHASING + 2] = 0.0
    return count


@kernel
def result_at(
    model: CompiledModel, work: np.ndarray, point: np.ndarray, count: int
) -> SearchResult:
    """Return the escape at a point. `count` is its number of burns, or 0 for no escape."""
    return SearchResult(
        burns.table_from_report(multistart.report(model, work, point), count), point
    )


@kernel
def solve_frozen(
    context: DriftContext, coast_count: int, angle_vars: AngleVariables, time: float
) -> SearchResult:
    """Return a good escape that takes at most `time`, ignoring the drift.

    The orbit is frozen as it is that long before the last burn.
    """
    case, j2, model_table, work = context
    model = model_at(model_table, coast_count)
    starts = multistart.allocate_starts(QUICK_TRIES if coast_count else SINGLE_TRIES)
    # replace max_time, lead and drift_enabled
    timed, frozen = case[:-1] + (time,), j2[:-2] + (j2.lead - time, 0.0)
    multistart.set_parameters(work, timed + frozen)
    records = multistart.new_records(math.inf)
    limit = time if coast_count else math.inf
    improve(
        model,
        work,
        starts[: fill_frozen_starts(context, model, angle_vars, (time, limit), starts)],
        records,
    )
    return result_at(
        model, work, records[LEADER], coast_count + 1 if records[LEADER, SCORE] < math.inf else 0
    )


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
        MOST_DATES * TURN_PER_DATE / rate,
    )
    fewest = DATES_IF_FREE * (j2.inclination_is_free + j2.raan_is_free + j2.periapsis_is_free)
    return int(min(max(longest * rate / TURN_PER_DATE, fewest, FEWEST_DATES), MOST_DATES)), longest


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
        slots = starts[count : count + QUICK_TRIES]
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
    times = (
        time,
        case.max_time if coast_count else math.inf,
    )  # search harder around the best date so far
    count = fill_frozen_starts(
        context, model, angle_vars, times, starts[: TRIES * (coast_count + 1)]
    )
    improve(model, work, starts[:count], records)
    if leader[SCORE] < to_beat and coast_count > 0:
        count = fill_neighbours(starts, leader, coast_count)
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
