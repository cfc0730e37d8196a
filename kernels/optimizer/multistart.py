"""Many descents side by side. As one ends or falls far behind, the next start takes its lane.

Starts are the rows of a matrix. Each is overwritten by the point that it led to, and how that did.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, lean_kernel
from ..compiler.memory import room_for
from ..compiler.trace_to_llvm import LANES, REGISTER, run
from . import workspace as rows
from .model_table import Kit
from .sqp import LARGEST_MULTIPLIER, SOFTEST
from .workspace import SLOTS

# After a point's slots: its cost, inf if it breaks a constraint; that with a penalty; what the cost
# would be with the constraints mended; and the steps taken.
COST, SCORE, OUTLOOK, STEPS, COLUMNS = range(SLOTS, SLOTS + 5)

FEASIBLE, CONVERGED = 1e-10, 1e-13
MOST_STEPS = 250
NEGLIGIBLE = 1e-5  # a rival that can beat the leader by only this fraction is given up


class Effort(NamedTuple):
    patience: float  # the steps before a descent can be given up
    optimism: float  # it may still gain this many times its recent promise
    rope: float  # and more times that if it is a close rival


USUAL = Effort(patience=6.0, optimism=4.0, rope=4.0)
PATIENT = Effort(patience=15.0, optimism=30.0, rope=8.0)
CLOSE = 0.01


@kernel
def room_for_starts(count: int) -> np.ndarray:
    return np.empty((count, COLUMNS))


@inline_kernel
def set_case(work: np.ndarray, fields: tuple[float, ...]) -> None:
    for number, field in enumerate(fields):
        for lane in range(LANES):
            work[rows.CASE + number, lane] = field


@inline_kernel
def copy_point(source: np.ndarray, target: np.ndarray) -> None:
    for column in range(COLUMNS):
        target[column] = source[column]


@lean_kernel
def begin(work: np.ndarray, lane: int, start: np.ndarray, variables: int) -> None:
    for slot in range(SLOTS):
        work[rows.TRIAL + slot, lane] = work[rows.POINT + slot, lane] = start[slot]
    row = rows.INVERSE_HESSIAN
    for i in range(variables):
        for j in range(i):
            work[row + j, lane] = 0.0
        work[row + i, lane], row = SOFTEST, row + i + 1
    work[rows.AGE, lane] = 0.0


@inline_kernel
def score_of(work: np.ndarray, lane: int) -> float:
    return work[rows.COST, lane] + LARGEST_MULTIPLIER * work[rows.VIOLATION, lane]


@inline_kernel
def is_over(work: np.ndarray, lane: int, leads: bool, to_beat: float, effort: Effort) -> bool:
    age, recent = work[rows.AGE, lane], work[rows.RECENT, lane]
    is_lost = math.isnan(recent + score_of(work, lane))
    if age >= MOST_STEPS or not work[rows.RADIUS, lane] > 1e-11 or is_lost:
        return True
    if work[rows.PROMISE, lane] < CONVERGED and work[rows.VIOLATION, lane] <= FEASIBLE:
        return True
    behind = work[rows.OUTLOOK, lane] - to_beat
    hope = effort.optimism * recent * (effort.rope if behind < CLOSE * to_beat else 1.0)
    return age > effort.patience and behind > hope and not leads


@inline_kernel
def record(work: np.ndarray, lane: int, end: np.ndarray) -> None:
    for slot in range(SLOTS):
        end[slot] = work[rows.POINT + slot, lane]
    score = score_of(work, lane)
    end[SCORE], end[STEPS] = score if score < math.inf else math.inf, work[rows.AGE, lane]
    end[OUTLOOK] = work[rows.OUTLOOK, lane]
    is_kept = work[rows.VIOLATION, lane] <= FEASIBLE and score < math.inf
    end[COST] = work[rows.COST, lane] if is_kept else math.inf


@inline_kernel
def step_running(kit: Kit, work: np.ndarray, owners: np.ndarray) -> None:
    first, last = LANES, 0
    for lane in range(LANES):
        first, last = (min(first, lane), lane) if owners[lane] >= 0 else (first, last)
    if first // REGISTER == last // REGISTER:
        run(kit.narrow_step, work, first // REGISTER * REGISTER)
    else:
        run(kit.step, work, 0)


@lean_kernel
def descend(kit: Kit, work: np.ndarray, starts: np.ndarray, to_beat: float, effort: Effort) -> None:
    """Only the descent that leads, below `to_beat`, is sure to be followed to its end."""
    owners, leader = room_for(LANES, len(starts)), -1
    begun = running = min(LANES, len(starts))
    for lane in range(LANES if running else 0):
        owners[lane] = lane if lane < begun else -1
        if lane < REGISTER or begun > REGISTER:  # what is run must hold numbers
            begin(work, lane, starts[min(lane, begun - 1)], kit.variables)
    while running:
        step_running(kit, work, owners)
        for lane in range(LANES):
            if owners[lane] >= 0 and score_of(work, lane) < to_beat:
                to_beat, leader = score_of(work, lane), owners[lane]
        mark = to_beat * (1 - NEGLIGIBLE) if leader >= 0 else to_beat
        for lane in range(LANES):
            if owners[lane] < 0 or not is_over(work, lane, owners[lane] == leader, mark, effort):
                continue
            record(work, lane, starts[owners[lane]])
            if begun < len(starts):
                begin(work, lane, starts[begun], kit.variables)
                owners[lane], begun = begun, begun + 1
            else:
                owners[lane], running = -1, running - 1


# The rows of a search's records: the most promising point, and the cheapest that keeps the limits.
LEADER, ANSWER = range(2)
MOST_RESTARTS = 8


@kernel
def new_records(to_beat: float) -> np.ndarray:
    records = np.zeros((2, COLUMNS))
    records[LEADER, SCORE] = records[ANSWER, COST] = to_beat
    return records


@lean_kernel
def improve(
    kit: Kit, work: np.ndarray, starts: np.ndarray, records: np.ndarray, effort: Effort = USUAL
) -> None:
    """Descend from these starts, and keep what is best."""
    leader, answer = records[LEADER], records[ANSWER]
    descend(kit, work, starts, leader[SCORE], effort)
    for number in range(len(starts)):
        end = starts[number]
        work[rows.TALLY, 0] += end[STEPS]
        if end[SCORE] < leader[SCORE]:
            copy_point(end, leader)
        if end[COST] < answer[COST]:
            copy_point(end, answer)


@inline_kernel
def finish(kit: Kit, work: np.ndarray, spare: np.ndarray, records: np.ndarray) -> None:
    """Start afresh from a leader that ran out of steps or has yet to meet its constraints."""
    leader = records[LEADER]
    for _ in range(MOST_RESTARTS):
        before = leader[SCORE]
        if (leader[STEPS] < MOST_STEPS and leader[COST] < math.inf) or leader[STEPS] == 0:
            break
        copy_point(leader, spare[0])
        leader[SCORE] = math.inf
        improve(kit, work, spare[:1], records)
        if before * (1 - NEGLIGIBLE / 100) < leader[COST] < math.inf:
            break


@kernel
def report(kit: Kit, work: np.ndarray, point: np.ndarray) -> np.ndarray:
    """What the kit's model has to say of a point."""
    for slot in range(SLOTS):
        for lane in range(REGISTER):
            work[rows.TRIAL + slot, lane] = point[slot]
    run(kit.report, work, 0)
    return work[rows.REPORT :, 0]
