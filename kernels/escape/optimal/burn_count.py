"""The best escape with at most so many burns.

The search for each number of burns is the same however many are allowed, so more never cost more.
"""

import math

import numpy as np

from ... import burns
from ...chains.limits import UNLIMITED_U_MIN
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...optimizer.multistart import COLUMNS
from ..types import Case
from .search import LOCAL, OPEN_ARCS, QUICK, THOROUGH, Found, Posed, search

APOAPSIS_LIMITS = ("all", "first", "flown")
ALL, FIRST, FLOWN = range(3)
SOLID_BURN = 5e-3  # a burn of less than this fraction of the speed hints that fewer would do
ROOMY = 3.0  # the paper's escape needs a max_radius of so many parking radii
PLUNGE = 1.5  # and is the best only if its second burn is this many times higher than its last


@noalloc_kernel
def idle_burn(table: np.ndarray) -> int:
    """A burn that is tiny, or made at the same place as the next; -1 if there is none."""
    for number in range(len(table) - 1):
        row, sweep = table[number], table[number + 1, burns.SWEEP]
        if burns.burn_size(row) < SOLID_BURN * row[burns.TRANSVERSE_IN] or math.cos(sweep) > 0.999:
            return number
    return -1


@inline_kernel
def is_classic(table: np.ndarray) -> bool:
    """Whether this is the paper's kind of escape: three solid burns, the last low down."""
    is_low = len(table) == 3 and table[2, burns.RADIUS] * PLUNGE < table[1, burns.RADIUS]
    return is_low and idle_burn(table) < 0


@inline_kernel
def is_opposite(case: Case, table: np.ndarray) -> bool:
    """Whether the last burn is straight behind the body from the target, where descents stick."""
    return abs(table[-1, burns.RADIAL_OUT] + case.vinf) < 1e-4


@kernel
def without_burn(table: np.ndarray, number: int) -> np.ndarray:
    """Nearly the same escape, with this burn left to the next."""
    fewer = np.empty((len(table) - 1, burns.COLUMNS))
    for row in range(len(fewer)):
        for column in range(burns.COLUMNS):
            fewer[row, column] = table[row + (row >= number), column]
    dropped, heir = table[number], fewer[number]
    if math.cos(heir[burns.SWEEP]) > 0.999:
        heir[burns.RADIAL_IN] = dropped[burns.RADIAL_IN]
        heir[burns.TRANSVERSE_IN] = dropped[burns.TRANSVERSE_IN]
        heir[burns.TILT] += dropped[burns.TILT]
    heir[burns.SWEEP] += dropped[burns.SWEEP]
    return fewer


@kernel
def as_guide(table: np.ndarray) -> Found:
    return Found(table, np.zeros(COLUMNS))


@inline_kernel
def can_depart(case: Case) -> bool:
    """Whether any point of the parking orbit lies between the radius limits."""
    highest_u, lowest_u = min(case.u_max, 1.0), max(case.u_min, (1 - case.e) / (1 + case.e))
    return lowest_u <= highest_u * (1 + 1e-12)


@inline_kernel
def most_legs(case: Case, impulses: int) -> int:
    """None, unless an orbit between burns can fit the limits."""
    return impulses - 1 if case.u_min < case.u_max and case.u_min <= 1 and case.max_time > 0 else 0


@inline_kernel
def with_ceilings(case: Case, u_min: float, later_u_min: float) -> Case:
    return Case(*case[:6], u_min, later_u_min, case.max_time)


@inline_kernel
def is_papers_problem(case: Case) -> bool:
    """From such a circle, two burns never beat both one and three (Gobetz & Doll)."""
    return case.e == 0 and case.max_time == math.inf and case.u_min * ROOMY < 1


@kernel
def cheaper(found: Found, other: Found) -> Found:
    return other if burns.total_dv(other.table) < burns.total_dv(found.table) else found


@kernel
def simplified(posed: Posed, found: Found) -> Found:
    """An escape with an idle burn may be an optimum with fewer, which their own search missed."""
    idle = idle_burn(found.table)
    if idle < 0:
        return found
    guide = Found(without_burn(found.table, idle), found.point)
    simpler = search(posed, len(found.table) - 2, LOCAL, math.inf, guide)
    is_worth = burns.total_dv(found.table) < burns.total_dv(simpler.table) * (
        1 - burns.MIN_SAVING_PER_BURN
    )
    return found if is_worth else simpler


@kernel
def best_escape(posed: Posed, impulses: int, limit: int) -> tuple[Found, float]:
    """And the cost with one burn. `limit` is one of APOAPSIS_LIMITS."""
    case, last = posed.case, most_legs(posed.case, impulses)
    answer = fewer = as_guide(np.empty((0, burns.COLUMNS)))
    single = least = math.inf  # under the limit `all`
    how, legs = THOROUGH, min(last, 0)  # a plain 0 would compile `search` twice
    while legs <= last:
        found = search(posed, legs, how, least, fewer)
        if last == 0:
            return found, burns.total_dv(found.table)
        if how == QUICK and not is_classic(found.table):
            how, legs = THOROUGH, 1
            continue
        if how == QUICK and is_opposite(case, found.table):
            found = cheaper(found, search(posed, legs, LOCAL, math.inf, found))
        fewer = simplified(posed, found)
        least, answer = min(least, burns.total_dv(fewer.table)), cheaper(answer, fewer)
        if limit == FIRST and len(fewer.table) > 2:
            relaxed = Posed(with_ceilings(case, case.u_min, UNLIMITED_U_MIN), *posed[1:])
            answer = cheaper(answer, search(relaxed, len(fewer.table) - 1, LOCAL, math.inf, fewer))
        for count in range(1 if how == QUICK else max(legs, 1), legs + 1 if limit == FLOWN else 0):
            to_beat = burns.total_dv(answer.table)
            answer = cheaper(answer, search(posed, count, OPEN_ARCS, to_beat, answer))
        single = least if legs == 0 else single
        is_quick = legs == 0 and last > 1 and is_papers_problem(case)
        how, legs = (QUICK, 2) if is_quick else (THOROUGH, legs + 1)
    return answer, single
