"""The global search for the best escape with a given number of burns."""

import math
from typing import NamedTuple

import numpy as np

from ...burns import MIN_SAVING_PER_BURN, table_from_report
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU
from ...optimizer import multistart
from ...optimizer.model_table import Kit, kit_at
from ...optimizer.multistart import ANSWER, COST, LEADER, SCORE, copy_point, improve
from ..types import Case, Mount
from .model import SWIVEL, TIP
from .starts import LEAPS, set_like, set_neighbours, set_prototypes
from .variants import CIRCLE, GENERAL, OPEN, number_of, tries_for

# How to search: everywhere; from a circle's few prototypes; for arcs that pass max_radius; or only
# down from a given escape. They are floats, as Numba compiles again for each whole number.
THOROUGH, QUICK, OPEN_ARCS, LOCAL = 0.0, 1.0, 2.0, 3.0
MOST_STARTS, SPLITS = 256, 8
# For one free angle and for two: how many ways the orbit is turned.
TURNS = 16, 34
GOLDEN = (math.sqrt(5) - 1) / 2


class Posed(NamedTuple):
    case: Case
    mount: Mount
    shelf: int  # the address of `variants.SHELF`
    work: np.ndarray


class Found(NamedTuple):
    """An escape, or none if its table is empty."""

    table: np.ndarray
    point: np.ndarray  # where the optimiser has it


@inline_kernel
def is_free(mount: Mount) -> bool:
    return mount.swivels + mount.tips > 0


@noalloc_kernel
def try_turns(posed: Posed, kit: Kit, legs: int, starts: np.ndarray, records: np.ndarray) -> None:
    """A few prototypes for each of many ways to turn the orbit, spread evenly."""
    case, mount, _, work = posed
    turns, each, count = TURNS[int(mount.swivels + mount.tips) - 1], (4, 6, 6, 7)[legs], 0
    for number in range(turns):
        along = (number + 0.5) / turns
        swivel = TAU * (number * GOLDEN if mount.tips else along)
        turn = swivel, math.acos(1 - 2 * along)
        count += set_prototypes(kit, case, mount, turn, starts[count : count + each])
    improve(kit, work, starts[:count], records)


@kernel
def search(posed: Posed, legs: int, how: float, to_beat: float, guide: Found) -> Found:
    """The best escape with exactly so many legs, if it is worth having over the cost `to_beat`.

    `guide` is where a LOCAL search starts; otherwise, any best escape with one burn fewer.
    """
    case, mount, shelf, work = posed
    is_simple = how == QUICK or (legs == 0 and case.e == 0)
    table = CIRCLE if is_simple else OPEN if how == OPEN_ARCS else GENERAL
    kit = kit_at(shelf, number_of(legs, table, case.max_time < math.inf, is_free(mount)))
    multistart.set_parameters(work, case[:] + mount[:])
    to_beat *= 1 - MIN_SAVING_PER_BURN
    starts, records = multistart.allocate_starts(MOST_STARTS), multistart.new_records(to_beat)
    leader, count = records[LEADER], 0
    if how != LOCAL:
        if is_free(mount):
            try_turns(posed, kit, legs, starts, records)
        best = leader if leader[SCORE] < to_beat else guide.point
        room = starts[: tries_for(case, legs, table)]
        count = set_prototypes(kit, case, mount, (best[SWIVEL], best[TIP]), room)
    is_split = how == THOROUGH and len(guide.table) == legs > 0
    for index in range(SPLITS if is_split else int(how == LOCAL)):
        copy_point(guide.point, starts[count])
        set_like(starts[count], case, guide.table, legs, index)
        count += 1
    improve(kit, work, starts[:count], records)
    if how in (THOROUGH, LOCAL) and leader[SCORE] < to_beat and legs > 0:
        count = set_neighbours(starts, leader, legs)
        improve(kit, work, starts[: len(LEAPS) if how == LOCAL else count], records)
    multistart.restart_leader(kit, work, starts, records)
    answer = records[ANSWER]
    burns = legs + 1 if answer[COST] < to_beat else 0
    return Found(table_from_report(multistart.report(kit, work, answer), burns), answer)
