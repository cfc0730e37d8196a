"""The global search for the best escape with a given number of burns.

A table of burns stands for an escape, and an empty one for none.
"""

import math

import numpy as np

from ..burns import COLUMNS, WORTH_A_BURN
from ..compiler.jit import inner_kernel, kernel
from ..numerics.elementary import atan2, sincos
from ..numerics.multistart import LEAST, ROUGH, start_from_best
from ..numerics.sequence import draw
from ..numerics.workspace import TALLY
from .families import LEGS, ROLES, ROWS, SECTORS, SPLIT
from .legs import Case, varied
from .model import merit, polish, sizes, try_start, write_burns
from .starts import (
    classic_start,
    copy_start,
    reflect_burn,
    set_departure,
    shape_start,
    split_start,
)
from .tangent import tangent_burn

CLASSIC_OFFSETS = (0.4, 0.8, 0.15)


@inner_kernel
def spread_anomaly(case: Case, turns: float) -> float:
    """Halfway between even steps of true and of eccentric anomaly, to see both apses well."""
    sine, cosine = sincos(math.pi * turns)
    return 2 * atan2(math.sqrt(math.sqrt((1 + case.e) / (1 - case.e))) * sine, cosine)


@inner_kernel
def try_one_burn(work: np.ndarray, case: Case) -> None:
    """Each dip of a scan, and the tangent burn, whose dip is narrow when vinf is small."""
    level = math.hypot(case.x, case.y)
    if level > 0.9:
        w = case.vinf * math.sqrt(1 + case.e)
        _, _, x, y = tangent_burn(case.e, w, case.x / level, case.y / level)
        set_departure(work, case, atan2(y, x))
        try_start(work, case, sizes(case), ROUGH)
    count = 96 if case.e > 0 else 16
    for way in range(2 if case.e > 0 else 1):  # from an ellipse, a short way can hide a long one
        scanned, merits = varied(case, 0, case.u_min, -1.0 * way), (math.inf, math.inf, math.inf)
        for step in range(-1, count + 1):
            set_departure(work, case, spread_anomaly(case, (step + 0.3) / count))
            merits = merits[1], merits[2], merit(work, scanned, sizes(case))
            if step > 0 and merits[0] >= merits[1] <= merits[2]:
                set_departure(work, case, spread_anomaly(case, (step - 0.7) / count))
                try_start(work, scanned, sizes(case), ROUGH)


@inner_kernel
def try_family(work: np.ndarray, case: Case, family: int, fewer: np.ndarray) -> None:
    """`fewer` is the best escape with one burn fewer."""
    roles, (sectors, candidates, way) = ROWS[family, ROLES:SECTORS], ROWS[family, SECTORS:]
    case = varied(case, case.legs, case.later_u_min, float(way))
    rounds = 2 if case.max_time < math.inf else 1  # a time limit adds optima
    for start in range(sectors * rounds):
        first = best = 1000 * family + start * candidates
        least = math.inf
        for attempt in range(candidates + 1):  # the last sets the best again
            index = first + attempt if attempt < candidates else best
            if roles[0] == SPLIT:
                split_start(work, case, fewer, start % case.legs, index)
            else:
                anomaly = spread_anomaly(case, (start + draw(index, 0)) / sectors)
                shape_start(work, case, roles, anomaly, index)
            found = merit(work, case, sizes(case))
            best, least = (index, found) if found < least else (best, least)
        try_start(work, case, sizes(case), ROUGH)


@inner_kernel
def try_reflections(work: np.ndarray, case: Case) -> None:
    for leg in range(1, case.legs):
        for variant in range(3):
            start_from_best(work)
            reflect_burn(work, leg, variant)
            try_start(work, case, sizes(case), ROUGH)


@inner_kernel
def try_classic(work: np.ndarray, case: Case) -> bool:
    """The paper's three burns from a circle. True once two starts agree on the best optimum."""
    for offset in CLASSIC_OFFSETS:
        before = work[TALLY, LEAST]
        classic_start(work, case, offset)
        if abs(try_start(work, case, sizes(case), ROUGH) - before) < 10 * ROUGH:
            return True
    return False


# How to search: everywhere; only near the paper's escape; or only down from a given one.
THOROUGH, CLASSIC, LOCAL = 0.0, 1.0, 2.0


@kernel
def search(
    work: np.ndarray, case: Case, how: float, to_beat: float, guide: np.ndarray
) -> np.ndarray:
    """The best escape with exactly the case's burns, if it is worth having over the cost `to_beat`.

    `guide` is where a LOCAL search starts; otherwise, any best escape with one burn fewer.
    """
    to_beat = work[TALLY, LEAST] = to_beat * (1 - WORTH_A_BURN)
    trusted = True
    if how == LOCAL:
        copy_start(work, case, guide)
        try_start(work, case, sizes(case), ROUGH)
    elif case.legs == 0:
        try_one_burn(work, case)
    elif case.legs == 2 and case.e == 0 and case.max_time == math.inf:
        trusted = try_classic(work, case) or how == THOROUGH
    if how == THOROUGH:
        for family in range(len(ROWS)):
            usable = ROWS[family, ROLES] != SPLIT or len(guide) == case.legs
            if ROWS[family, LEGS] == case.legs and usable:
                try_family(work, case, family, guide)
        if work[TALLY, LEAST] < to_beat:
            try_reflections(work, case)
    table = np.empty((case.legs + 1 if trusted and work[TALLY, LEAST] < to_beat else 0, COLUMNS))
    if len(table):
        polish(work, case, sizes(case))
        write_burns(work, case, table)
    return table
