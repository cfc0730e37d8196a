"""The global search for the best transfer with at most so many burns."""

import math
from typing import NamedTuple

import numpy as np

from ...burns import MIN_SAVING_PER_BURN, table_from_report, total_dv
from ...chains.limits import ROUNDING
from ...compiler.jit import inline_kernel, kernel
from ...optimizer import multistart
from ...optimizer.model_table import Kit, kit_at
from ...optimizer.multistart import ANSWER, COST, LEADER, NEGLIGIBLE, SCORE, Pruning, improve
from .geometry import Pair, burn_at, meeting_places
from .model import number_of
from .neighbours import ORDERS, set_reordered, set_split
from .scaling import rough_cost, within_reach
from .starts import NODAL, set_three, set_two
from .types import Case

TRIES, TIMED_TRIES = (16, 44), (64, 92)  # for two burns and for three
SPLITS, REORDERINGS = 48, 2
# Three burns have many close rivals, which differ by a slight burn that is slow to settle.
EFFORTS = multistart.USUAL_PRUNING, multistart.USUAL_PRUNING._replace(close_rival_factor=100.0)
ALIKE, SLENDER = 0.1, 0.9  # a `unit_angle` and an eccentricity
OPPOSED = math.radians(120)  # between the planes
IDENTICAL = 1e-12  # orbits that are so small a burn apart are one
TIE = 1e-10  # about what a descent can gain from the closures' tolerance


class Posed(NamedTuple):
    case: Case
    pair: Pair
    shelf: int  # the address of `variants.SHELF`
    work: np.ndarray


@inline_kernel
def is_slow(case: Case, burns: int) -> bool:
    """Whether descents crawl along flat valleys, so that one far behind may yet win."""
    return case.unit_angle < ALIKE or (burns == 3 and max(case.e, case.final_e) > SLENDER)


@inline_kernel
def tries_for(case: Case, burns: int) -> int:
    """More where optima are more numerous."""
    if case.max_time < math.inf:
        return TIMED_TRIES[burns - 2]
    is_opposed = 2 * math.asin(min(math.hypot(case.x, case.y), 1.0)) > OPPOSED
    return TRIES[burns - 2] * (2 if is_slow(case, burns) or (is_opposed and burns == 3) else 1)


@kernel
def starts_for(case: Case, pair: Pair, burns: int, fewer: np.ndarray) -> np.ndarray:
    count = tries_for(case, burns)
    starts = np.zeros((count + SPLITS * (len(fewer) == 2 < burns), multistart.COLUMNS))
    for index, start in enumerate(starts):
        if index >= count:
            set_split(start, case, pair, fewer, index - count)
        elif burns == 3:
            set_three(start, case, pair, index)
        else:
            set_two(start, case, pair, index)
    return starts


@kernel
def try_other_orders(posed: Posed, kit: Kit, records: np.ndarray, pruning: Pruning) -> None:
    starts, leader = np.zeros((len(ORDERS), multistart.COLUMNS)), records[LEADER]
    for _ in range(REORDERINGS):
        before, table = (
            leader[SCORE],
            table_from_report(multistart.report(kit, posed.work, leader), 3),
        )
        for index, start in enumerate(starts):
            set_reordered(start, posed.case, posed.pair, table, index)
        improve(kit, posed.work, starts, records, pruning)
        if not leader[SCORE] < before * (1 - NEGLIGIBLE):
            break


@kernel
def neatest(answer: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Of equals, one of these descents, which began on the line of nodes: its angles are exact."""
    for index in range(len(ends)):
        if ends[index, COST] < answer[COST] + TIE:
            return ends[index]
    return answer


@kernel
def search(posed: Posed, burns: int, most: float, best: np.ndarray) -> np.ndarray:
    """The best transfer with exactly so many burns, if it is worth having over `best`.

    It looks only among those that may cost `most` or less.
    """
    case, (_, pair, shelf, work) = within_reach(posed.case, most), posed
    kit = kit_at(shelf, number_of(burns, case.max_time < math.inf))
    pruning = multistart.LATE_PRUNING if is_slow(case, burns) else EFFORTS[burns - 2]
    to_beat = total_dv(best) * (1 - MIN_SAVING_PER_BURN) / case.unit_cost - 10 * TIE
    starts, records = starts_for(case, pair, burns, best), multistart.new_records(to_beat)
    multistart.set_parameters(work, case[:])
    improve(kit, work, starts, records, pruning)
    if burns == 3 and records[LEADER, SCORE] < to_beat:
        try_other_orders(Posed(case, pair, shelf, work), kit, records, pruning)
    multistart.restart_leader(kit, work, starts[-1:], records)
    if not records[ANSWER, COST] < to_beat:
        return best
    answer = neatest(records[ANSWER], starts[: NODAL * (burns - 1)])
    return table_from_report(multistart.report(kit, work, answer), burns)


@kernel
def cheapest(posed: Posed, impulses: int) -> np.ndarray:
    """The search for two burns is the same when three are allowed, so three never cost more."""
    case, pair = posed.case, posed.pair
    first, second = meeting_places(case, pair)
    best, other = burn_at(case, pair, first), burn_at(case, pair, second)
    best = other if total_dv(other) < total_dv(best) * (1 - ROUNDING) else best
    has_room = case.u_max - case.u_min > ROUNDING * case.u_max and case.max_time > 0
    if not has_room or total_dv(best) < IDENTICAL:
        return best
    most = min(rough_cost(case, pair), total_dv(best))
    for burns in range(2, impulses + 1):
        best = search(posed, burns, most, best)
        if total_dv(best) > most:  # the guess was too low, so that search was too narrow
            best = search(posed, burns, total_dv(best), best)
        most = total_dv(best)
    return best
