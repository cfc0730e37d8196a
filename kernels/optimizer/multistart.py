"""Descents from many starting points, run side by side in the lanes of a workspace.

When a descent converges or falls far behind the best, the next start takes its lane. The starts are
the rows of a matrix. Each row is overwritten with the point that its descent reached and its cost.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..compiler.memory import stack_array
from ..compiler.trace_to_llvm import LANES, REGISTER, run_routine
from . import workspace as rows
from .model_table import CompiledModel
from .sqp import LARGEST_MULTIPLIER
from .workspace import SLOTS

# The columns after a point's slots. COST is inf if the point breaks a constraint. SCORE is the cost
# plus a penalty for doing so. FEASIBLE_COST_ESTIMATE is about what the cost would be with the
# constraints met. STEPS is the number of steps taken.
COST, SCORE, FEASIBLE_COST_ESTIMATE, STEPS, COLUMNS = range(SLOTS, SLOTS + 5)

FEASIBLE, CONVERGED = 1e-10, 1e-13
MAX_STEPS = 250
NEGLIGIBLE = 1e-5  # a descent is abandoned if it can beat the leader by only this fraction


class Pruning(NamedTuple):
    """The rule for abandoning a descent that is unlikely to beat the best so far."""

    min_steps: float  # the steps that a descent always gets
    gain_factor: float  # it is assumed to gain at most this multiple of its recent predicted gain
    close_rival_factor: float  # a further multiple, if it is within CLOSE_RIVAL of the best
    tolerance: float = CONVERGED  # a descent has converged once it predicts less gain than this
    ends_with_leader: bool = False  # whether to stop the others once the best has converged


USUAL_PRUNING = Pruning(min_steps=6.0, gain_factor=4.0, close_rival_factor=4.0)
EARLY_PRUNING = Pruning(min_steps=3.0, gain_factor=4.0, close_rival_factor=2.0)
LATE_PRUNING = Pruning(min_steps=15.0, gain_factor=30.0, close_rival_factor=8.0)
CLOSE_RIVAL = 0.01


@kernel
def allocate_starts(count: int) -> np.ndarray:
    """Return an uninitialised matrix with a row for each of `count` starts."""
    return np.empty((count, COLUMNS))


@inline_kernel
def set_parameters(work: np.ndarray, parameters: tuple[float, ...]) -> None:
    """Write a cell's parameters, which the model reads, to every lane of the workspace."""
    for number, field in enumerate(parameters):
        for lane in range(LANES):
            work[rows.PARAMETERS + number, lane] = field


@inline_kernel
def copy_point(source: np.ndarray, target: np.ndarray) -> None:
    """Copy one row of starts, with its cost and other results, to another."""
    for column in range(COLUMNS):
        target[column] = source[column]


@noalloc_kernel
def begin_descent(work: np.ndarray, lane: int, start: np.ndarray, variables: int) -> None:
    """Reset one lane of the workspace to begin a descent at `start`."""
    for slot in range(SLOTS):
        work[rows.TRIAL + slot, lane] = work[rows.POINT + slot, lane] = start[slot]
    for row in range(variables * (variables + 1) // 2):
        work[rows.INVERSE_HESSIAN + row, lane] = 0.0
    work[rows.ITERATION, lane] = 0.0


@inline_kernel
def score_of(work: np.ndarray, lane: int) -> float:
    """Return a lane's cost plus the penalty for its broken constraints."""
    return work[rows.COST, lane] + LARGEST_MULTIPLIER * work[rows.VIOLATION, lane]


@inline_kernel
def has_converged(work: np.ndarray, lane: int, pruning: Pruning) -> bool:
    """Return whether a lane's descent has met its constraints and has no more to gain."""
    is_feasible = work[rows.VIOLATION, lane] <= max(FEASIBLE, pruning.tolerance)
    return work[rows.PREDICTED_GAIN, lane] < pruning.tolerance and is_feasible


@inline_kernel
def should_stop(work: np.ndarray, lane: int, leads: bool, to_beat: float, pruning: Pruning) -> bool:
    """Return whether a lane's descent has converged, failed or fallen too far behind."""
    iteration, recent = work[rows.ITERATION, lane], work[rows.RECENT_GAIN, lane]
    is_lost = math.isnan(recent + score_of(work, lane))
    if iteration >= MAX_STEPS or not work[rows.TRUST_RADIUS, lane] > 1e-11 or is_lost:
        return True
    if has_converged(work, lane, pruning):
        return True
    behind = work[rows.FEASIBLE_COST_ESTIMATE, lane] - to_beat
    possible_gain = (
        pruning.gain_factor
        * recent
        * (pruning.close_rival_factor if behind < CLOSE_RIVAL * to_beat else 1.0)
    )
    return iteration > pruning.min_steps and behind > possible_gain and not leads


@inline_kernel
def record_result(work: np.ndarray, lane: int, end: np.ndarray) -> None:
    """Copy a lane's best point, its cost and its step count to the row `end`."""
    for slot in range(SLOTS):
        end[slot] = work[rows.POINT + slot, lane]
    score = score_of(work, lane)
    end[SCORE], end[STEPS] = score if score < math.inf else math.inf, work[rows.ITERATION, lane]
    end[FEASIBLE_COST_ESTIMATE] = work[rows.FEASIBLE_COST_ESTIMATE, lane]
    is_kept = work[rows.VIOLATION, lane] <= FEASIBLE and score < math.inf
    end[COST] = work[rows.COST, lane] if is_kept else math.inf


@inline_kernel
def step_active_lanes(model: CompiledModel, work: np.ndarray, owners: np.ndarray) -> None:
    """Advance every active descent by one step, using a single register if they all fit in one."""
    first, last = LANES, 0
    for lane in range(LANES):
        first, last = (min(first, lane), lane) if owners[lane] >= 0 else (first, last)
    if first // REGISTER == last // REGISTER:
        run_routine(model.narrow_step, work, first // REGISTER * REGISTER)
    else:
        run_routine(model.step, work, 0)


@inline_kernel
def best_has_converged(
    work: np.ndarray, owners: np.ndarray, best_score: float, pruning: Pruning
) -> bool:
    """Return whether a running descent has converged to the best score so far."""
    found = False
    for lane in range(LANES):
        is_best = owners[lane] >= 0 and score_of(work, lane) < best_score + CONVERGED
        is_mature = work[rows.ITERATION, lane] > pruning.min_steps
        found |= is_best and is_mature and has_converged(work, lane, pruning)
    return found


@noalloc_kernel
def descend(
    model: CompiledModel, work: np.ndarray, starts: np.ndarray, to_beat: float, pruning: Pruning
) -> None:
    """Run a descent from each start, and overwrite the start with its result.

    Descents may be stopped early. The best one runs until it converges, if it beats `to_beat`.
    """
    owners, leader = stack_array(LANES, len(starts)), -1
    begun = running = min(LANES, len(starts))
    for lane in range(LANES if running else 0):
        owners[lane] = lane if lane < begun else -1
        if lane < REGISTER or begun > REGISTER:  # idle lanes are stepped too, so give them numbers
            begin_descent(work, lane, starts[min(lane, begun - 1)], model.variables)
    while running:
        step_active_lanes(model, work, owners)
        for lane in range(LANES):
            if owners[lane] >= 0 and score_of(work, lane) < to_beat:
                to_beat, leader = score_of(work, lane), owners[lane]
        is_over = pruning.ends_with_leader and best_has_converged(work, owners, to_beat, pruning)
        threshold = to_beat * (1 - NEGLIGIBLE) if leader >= 0 else to_beat
        for lane in range(LANES):
            leads = owners[lane] == leader
            if owners[lane] < 0 or not (
                is_over or should_stop(work, lane, leads, threshold, pruning)
            ):
                continue
            record_result(work, lane, starts[owners[lane]])
            if begun < len(starts):
                begin_descent(work, lane, starts[begun], model.variables)
                owners[lane], begun = begun, begun + 1
            else:
                owners[lane], running = -1, running - 1


# The rows of a search's records. LEADER is the point with the best score, even if it still breaks a
# constraint. ANSWER is the cheapest point that meets them all.
LEADER, ANSWER = range(2)
MAX_RESTARTS = 8


@kernel
def new_records(to_beat: float) -> np.ndarray:
    """Return the records for a new search, which only a cost below `to_beat` can replace."""
    records = np.zeros((2, COLUMNS))
    records[LEADER, SCORE] = records[ANSWER, COST] = to_beat
    return records


@noalloc_kernel
def improve(
    model: CompiledModel,
    work: np.ndarray,
    starts: np.ndarray,
    records: np.ndarray,
    pruning: Pruning = USUAL_PRUNING,
) -> None:
    """Run descents from these starts, and update the records with any better points."""
    leader, answer = records[LEADER], records[ANSWER]
    descend(model, work, starts, leader[SCORE], pruning)
    for number in range(len(starts)):
        end = starts[number]
        work[rows.TOTAL_ITERATIONS, 0] += end[STEPS]
        if end[SCORE] < leader[SCORE]:
            copy_point(end, leader)
        if end[COST] < answer[COST]:
            copy_point(end, answer)


@inline_kernel
def restart_leader(
    model: CompiledModel, work: np.ndarray, spare: np.ndarray, records: np.ndarray
) -> None:
    """Restart the leading descent if it ran out of steps or still breaks a constraint.

    `spare` is a matrix of starts whose first row may be overwritten.
    """
    leader = records[LEADER]
    for _ in range(MAX_RESTARTS):
        before = leader[SCORE]
        if (leader[STEPS] < MAX_STEPS and leader[COST] < math.inf) or leader[STEPS] == 0:
            break
        copy_point(leader, spare[0])
        leader[SCORE] = math.inf
        improve(model, work, spare[:1], records)
        if before * (1 - NEGLIGIBLE / 100) < leader[COST] < math.inf:
            break


@kernel
def report(model: CompiledModel, work: np.ndarray, point: np.ndarray) -> np.ndarray:
    """Evaluate the model's report at a point. The result is a view of the workspace."""
    for slot in range(SLOTS):
        for lane in range(REGISTER):
            work[rows.TRIAL + slot, lane] = point[slot]
    run_routine(model.report, work, 0)
    return work[rows.REPORT :, 0]
