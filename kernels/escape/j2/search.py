"""The global search for the best escape from a drifting orbit.

It tries dates for the first burn, close enough that the orbit turns little between them. On each it
holds the orbit still and solves quickly. Those escapes, made to fill the time with loops, are the
starts of descents in which the orbit drifts.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, atan2, hypot
from ...numerics.quasirandom import draw
from ...optimizer import multistart
from ...optimizer.model_table import Kit, kit_at
from ...optimizer.multistart import ANSWER, COST, LEADER, SCORE, copy_point, improve
from ..optimal.cell import FIXED
from ..optimal.model import LOOP, SWIVEL, TIP
from ..optimal.plane_geometry import from_node, turned
from ..optimal.search import SPLITS, Found
from ..optimal.starts import set_like, set_neighbours, set_prototypes
from ..types import Case
from .model import Turning
from .phasing_orbits import period_to, set_with_loops, with_loops

STEP = math.radians(24)  # the most that the orbit should turn from one date to the next
FEWEST_DATES, MOST_DATES, DATES_IF_FREE = 4, 96, 16
QUICK_TRIES, SINGLE_TRIES, TRIES = 4, 16, 24
ROOM = (8 + QUICK_TRIES) * MOST_DATES + SPLITS

Turn = tuple[float, float]  # the variables SWIVEL and TIP


class Drifting(NamedTuple):
    case: Case
    turning: Turning
    shelf: int  # the address of `drift_model.DRIFT_SHELF`
    work: np.ndarray


@inline_kernel
def drift_rates(rate: float, inclination: float) -> tuple[float, float]:
    """Of the node and the periapsis."""
    return -rate * math.cos(inclination), rate * (2 - 2.5 * math.sin(inclination) ** 2)


@noalloc_kernel
def orbit_for(at: Turning, turn: Turn, time: float) -> tuple[float, float, float]:
    """The orbit's three angles at the first burn of a flight of this time."""
    inclination = at.inclination + at.tips * (math.pi / 2) * (1 - math.cos(turn[1]))
    (node_rate, apse_rate), elapsed = drift_rates(1.0, inclination), at.lead - time
    raan = at.raan + at.swivels * turn[0] + at.node_rate * node_rate * elapsed
    if at.is_aimed:
        return inclination, raan, at.omega + at.apse_rate * apse_rate * elapsed
    x, y, _ = from_node((at.x, at.y, at.z), inclination, raan)
    return inclination, raan, atan2(y, x) - at.spins * turn[0]


@noalloc_kernel
def set_starts(posed: Drifting, kit: Kit, turn: Turn, times: Turn, starts: np.ndarray) -> int:
    """The prototypes for the orbit as it is at the first time, within the second."""
    case, at = posed.case, posed.turning
    inclination, raan, omega = orbit_for(at, turn, times[0])
    x, y, z = from_node((at.x, at.y, at.z), inclination, raan)
    x, y = turned(x, y, omega) if case.e else (hypot(x, y), 0.0)
    seen = Case(case.e, case.vinf, x, y, z, case.u_max, case.u_min, case.u_min, times[1])
    count = set_prototypes(kit, seen, FIXED, turn, starts)
    for number in range(count):
        starts[number, LOOP] = starts[number, LOOP + 1] = starts[number, LOOP + 2] = 0.0
    return count


@kernel
def found_in(kit: Kit, work: np.ndarray, point: np.ndarray, count: int) -> Found:
    return Found(burns.table_from_report(multistart.report(kit, work, point), count), point)


@kernel
def held_still(posed: Drifting, legs: int, turn: Turn, time: float) -> Found:
    """A good escape within this time, from the orbit as it is that long before the last burn."""
    case, at, shelf, work = posed
    kit, starts = (
        kit_at(shelf, legs),
        multistart.allocate_starts(QUICK_TRIES if legs else SINGLE_TRIES),
    )
    timed, still = case[:-1] + (time,), at[:-2] + (at.lead - time, 0.0)  # each one's last fields
    multistart.set_parameters(work, timed + still)
    records = multistart.new_records(math.inf)
    limit = time if legs else math.inf
    improve(kit, work, starts[: set_starts(posed, kit, turn, (time, limit), starts)], records)
    return found_in(
        kit, work, records[LEADER], legs + 1 if records[LEADER, SCORE] < math.inf else 0
    )


@kernel
def set_waiting(posed: Drifting, legs: int, turn: Turn, time: float, starts: np.ndarray) -> int:
    """Escapes with so many legs that begin this long before their end. Gives their number."""
    count = 0
    for plain_legs in range(legs + 1):
        table, point = held_still(posed, plain_legs, turn, time)
        wait = time
        for number in range(len(table)):
            wait -= table[number, burns.COAST]
        for burn in range(0, len(table), max(plain_legs, 1) if plain_legs < legs else 4):
            copy_point(point, starts[count])
            if plain_legs < legs:
                looped = with_loops(table, posed.case, burn, legs - plain_legs, wait)
                set_with_loops(starts[count], posed.case, looped)
            count += 1
    return count


@noalloc_kernel
def dates_to_try(posed: Drifting, legs: int) -> tuple[int, float]:
    """How many, and the longest flight time among them."""
    case, at = posed.case, posed.turning
    node_rate, apse_rate = drift_rates(1.0, at.inclination)  # a free one counts as 0, the fastest
    rate = abs(at.node_rate * node_rate) + abs(at.is_aimed * at.apse_rate * apse_rate)
    longest = min(case.max_time, legs * period_to(case.u_min), MOST_DATES * STEP / rate)
    fewest = DATES_IF_FREE * (at.tips + at.swivels + at.spins)
    return int(min(max(longest * rate / STEP, fewest, FEWEST_DATES), MOST_DATES)), longest


@kernel
def set_every_start(posed: Drifting, legs: int, fewer: Found, starts: np.ndarray) -> int:
    case, kit, count = posed.case, kit_at(posed.shelf, legs), 0
    dates, longest = dates_to_try(posed, legs)
    for date in range(dates):
        time, turn = longest * (date + 1) / dates, (TAU * draw(date, 1), math.pi * draw(date, 2))
        if legs:
            count += set_waiting(posed, legs, turn, time, starts[count:])
        room = starts[count : count + QUICK_TRIES]
        count += set_starts(posed, kit, turn, (time, case.max_time if legs else math.inf), room)
    for index in range(SPLITS if len(fewer.table) == legs > 0 else 0):
        copy_point(fewer.point, starts[count])
        set_like(starts[count], case, fewer.table, legs, index)
        starts[count, LOOP] = starts[count, LOOP + 1] = starts[count, LOOP + 2] = 0.0
        count += 1
    return count


@kernel
def search(posed: Drifting, legs: int, to_beat: float, fewer: Found) -> Found:
    """As `search.search`."""
    case, at, shelf, work = posed
    kit, starts = kit_at(shelf, legs), multistart.allocate_starts(ROOM)
    count, to_beat = (
        set_every_start(posed, legs, fewer, starts),
        to_beat * (1 - burns.MIN_SAVING_PER_BURN),
    )
    multistart.set_parameters(work, case[:] + at[:])
    records = multistart.new_records(to_beat)
    leader, answer = records[LEADER], records[ANSWER]
    improve(kit, work, starts[:count], records)
    best = found_in(kit, work, leader, legs + 1) if leader[SCORE] < to_beat else fewer
    turn, time = (best.point[SWIVEL], best.point[TIP]), burns.totals(best.table, 1.0, 1.0, 1.0)[5]
    times = time, case.max_time if legs else math.inf  # that date is about right, so look harder
    count = set_starts(posed, kit, turn, times, starts[: TRIES * (legs + 1)])
    improve(kit, work, starts[:count], records)
    if leader[SCORE] < to_beat and legs > 0:
        count = set_neighbours(starts, leader, legs)
        copy_point(leader, starts[count])
        count += set_with_loops(starts[count], case, found_in(kit, work, leader, legs + 1).table)
        improve(kit, work, starts[:count], records)
    multistart.restart_leader(kit, work, starts, records)
    return found_in(kit, work, answer, legs + 1 if answer[COST] < to_beat else 0)


@kernel
def best_drifting_escape(posed: Drifting, most_legs: int) -> tuple[Found, float]:
    """And the cost with one burn. The search for each number is alike however many are allowed."""
    best, single = Found(np.empty((0, burns.COLUMNS)), np.zeros(multistart.COLUMNS)), math.inf
    for legs in range(most_legs + 1):
        found = search(posed, legs, burns.total_dv(best.table), best)
        best = found if len(found.table) else best
        single = single if legs else burns.total_dv(best.table)
    return best, single
