"""The choice of the number of burns: the cheapest escape with at most so many.

The search for each number of burns does not depend on the most allowed, so allowing more never
costs more.
"""

import math

import numpy as np

from ... import burns
from ...chains.limits import UNLIMITED_U_MIN
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...optimizer.multistart import COLUMNS
from ..types import ScaledEscape
from .search import (
    LOCAL,
    OPEN_ARCS,
    QUICK,
    THOROUGH,
    EscapeContext,
    SearchResult,
    is_opposite,
    search,
)

APOAPSIS_LIMITS = ("all", "first", "flown")
ALL, FIRST, FLOWN = range(3)
SMALL_BURN = 5e-3  # a burn of less than this fraction of the speed hints that fewer would do
MIN_RADIUS_RATIO = 3.0  # the paper's escape needs a max_radius of so many parking radii
MIN_DESCENT_RATIO = (
    1.5  # and is the best only if its second burn is this many times higher than its last
)


@noalloc_kernel
def redundant_burn(table: np.ndarray) -> int:
    """Return the index of a burn that is tiny or made at the same place as the next, or else -1."""
    for number in range(len(table) - 1):
        row, sweep = table[number], table[number + 1, burns.SWEEP]
        if burns.burn_size(row) < SMALL_BURN * row[burns.TRANSVERSE_IN] or math.cos(sweep) > 0.999:
            return number
    return -1


@inline_kernel
def is_papers_escape(table: np.ndarray) -> bool:
    """Return whether an escape is of the paper's kind: three real burns, the last of them low."""
    is_low = len(table) == 3 and table[2, burns.RADIUS] * MIN_DESCENT_RATIO < table[1, burns.RADIUS]
    return is_low and redundant_burn(table) < 0


@kernel
def without_burn(table: np.ndarray, number: int) -> np.ndarray:
    """Return nearly the same escape with one burn fewer, by merging burn `number` into the next."""
    fewer = np.empty((len(table) - 1, burns.COLUMNS))
    for row in range(len(fewer)):
        for column in range(burns.COLUMNS):
            fewer[row, column] = table[row + (row >= number), column]
    dropped, merged = table[number], fewer[number]
    if math.cos(merged[burns.SWEEP]) > 0.999:
        merged[burns.RADIAL_IN] = dropped[burns.RADIAL_IN]
        merged[burns.TRANSVERSE_IN] = dropped[burns.TRANSVERSE_IN]
        merged[burns.TILT] += dropped[burns.TILT]
    merged[burns.SWEEP] += dropped[burns.SWEEP]
    return fewer


@kernel
def as_guide(table: np.ndarray) -> SearchResult:
    """Wrap a table of burns, so that a local search can start from it."""
    return SearchResult(table, np.zeros(COLUMNS))


@inline_kernel
def can_depart(case: ScaledEscape) -> bool:
    """Return whether any point of the parking orbit lies between the radius limits."""
    highest_u, lowest_u = min(case.u_max, 1.0), max(case.u_min, (1 - case.e) / (1 + case.e))
    return lowest_u <= highest_u * (1 + 1e-12)


@inline_kernel
def most_coasts_for(case: ScaledEscape, impulses: int) -> int:
    """Return the largest number of coast arcs: `impulses - 1`, or 0 if the limits leave no room."""
    return impulses - 1 if case.u_min < case.u_max and case.u_min <= 1 and case.max_time > 0 else 0


@inline_kernel
def with_max_radii(case: ScaledEscape, u_min: float, later_u_min: float) -> ScaledEscape:
    """Return the case with new values of 1/max_radius, for the first orbit and for later ones."""
    return ScaledEscape(*case[:6], u_min, later_u_min, case.max_time)


@inline_kernel
def is_papers_problem(case: ScaledEscape) -> bool:
    """Return whether the orbit is a circle with no time limit and a high max_radius.

    From such an orbit two burns never beat both one and three (Gobetz & Doll), so the search skips
    them.
    """
    return case.e == 0 and case.max_time == math.inf and case.u_min * MIN_RADIUS_RATIO < 1


@kernel
def cheaper(found: SearchResult, other: SearchResult) -> SearchResult:
    """Return the cheaper escape. If they tie, keep the first."""
    return other if burns.total_dv(other.table) < burns.total_dv(found.table) else found


@kernel
def drop_redundant_burn(context: EscapeContext, found: SearchResult) -> SearchResult:
    """Return an escape with one burn fewer, if removing a redundant burn costs next to nothing.

    The search with fewer burns may have missed that optimum.
    """
    idle = redundant_burn(found.table)
    if idle < 0:
        return found
    guide = SearchResult(without_burn(found.table, idle), found.point)
    simpler = search(context, len(found.table) - 2, LOCAL, math.inf, guide)
    is_worth = burns.total_dv(found.table) < burns.total_dv(simpler.table) * (
        1 - burns.MIN_SAVING_PER_BURN
    )
    return found if is_worth else simpler


@kernel
def best_escape(context: EscapeContext, impulses: int, limit: int) -> tuple[SearchResult, float]:
    """Return the cheapest escape with at most `impulses` burns, and the Δv of the best single burn.

    Both are in canonical units. `limit` is an index into APOAPSIS_LIMITS.
    """
    case, last = context.case, most_coasts_for(context.case, impulses)
    answer = fewer = as_guide(np.empty((0, burns.COLUMNS)))
    single = least = math.inf  # under the limit `all`
    how, coast_count = THOROUGH, 0
    while coast_count <= last:
        found = search(context, coast_count, how, least, fewer)
        if last == 0:
            return found, burns.total_dv(found.table)
        if how == QUICK and not is_papers_escape(found.table):
            how, coast_count = THOROUGH, 1
            continue
        if how == QUICK and is_opposite(case, found.table, 1e-4):
            found = cheaper(found, search(context, coast_count, LOCAL, math.inf, found))
        fewer = drop_redundant_burn(context, found)
        least, answer = min(least, burns.total_dv(fewer.table)), cheaper(answer, fewer)
        if len(fewer.table) == 0:  # the next search still starts from the best free angles so far
            fewer = SearchResult(fewer.table, answer.point)
        if limit == FIRST and len(fewer.table) > 2:
            relaxed = EscapeContext(with_max_radii(case, case.u_min, UNLIMITED_U_MIN), *context[1:])
            answer = cheaper(answer, search(relaxed, len(fewer.table) - 1, LOCAL, math.inf, fewer))
        for count in range(
            1 if how == QUICK else max(coast_count, 1), coast_count + 1 if limit == FLOWN else 0
        ):
            to_beat = burns.total_dv(answer.table)
            answer = cheaper(answer, search(context, count, OPEN_ARCS, to_beat, answer))
        single = least if coast_count == 0 else single
        is_quick = coast_count == 0 and last > 1 and is_papers_problem(case)
        how, coast_count = (QUICK, 2) if is_quick else (THOROUGH, coast_count + 1)
    return answer, single
