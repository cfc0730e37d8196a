"""The cost and the constraints of two or four burns, as a model for `piecewise_descent`.

The derivatives are forward differences, which the lanes compute in a single flight. The variables
and the constraints are scaled to a size of about 1.
"""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.memory import address_of, load, stack_array, store
from ...compiler.simd_types import WIDTH
from ...numerics.elementary import Real
from ...optimizer.piecewise_descent import ROWS, VIOLATION, DescentWork, descent_work
from ...optimizer.piecewise_qp import GRADIENT, HIGH, LABEL, LOW, VALUE
from ..motion import MeanState, latitude_rate
from .burns import (
    BurnVariables,
    TransferRules,
    TwoBurns,
    burn_changes,
    excesses,
    fly_burns,
    fly_to_drift,
    total_of,
)

# The variables of two burns are a `BurnVariables`. Four burns have one for each transfer, and
# between those the changes of w, q_along and tilt that enter the drift orbit. So every fourth
# variable is an angle along an orbit.
TWO_BURNS, ENTRY, SECOND_LEG, FOUR_BURNS = 5, 5, 8, 13
POINTS = 16  # of the samples: the point itself, and then the point with each variable moved
STENCIL = FOUR_BURNS * POINTS
# The rows of the samples: the cost, three misses, each transfer's five excesses, the drift orbit's
# three, and each burn's three components. The first of each pair is for the last transfer.
COST, MISSES, EXCESSES, FIRST_EXCESSES, DRIFT_EXCESSES, CHANGES, FIRST_CHANGES = (
    0,
    1,
    4,
    9,
    14,
    17,
    23,
)
SAMPLED = 29
GUESS, STEP = range(2)  # the rows of `BurnWork.variables`: the origin, and the unit
WEIGHT, AIM, ACCEPT = range(3)  # the rows of `BurnWork.constraints`, by row of the samples
PENALTY = WEIGHT, COST  # the place there of the penalty on a scaled constraint

DIFFERENCE = 2e-6  # in a scaled variable
ROUNDING = 3e-4  # a burn of this many units of cost counts as vanishing
ROUND_ORBIT = 3e-3  # likewise for the drift orbit's eccentricity, where it meets a limit
SOLVED = 2e-11  # the largest miss or excess to aim for, as a share of the radius
ACCEPTED = 2e-7, 1e-6, 1e-6  # the three misses that may be left, if no step reduces them
LEAST_UNIT = 1e-7


class BurnWork(NamedTuple):
    """The arrays of the model and of its descent."""

    samples: np.ndarray
    variables: np.ndarray
    constraints: np.ndarray
    descent: DescentWork


class BurnProblem(NamedTuple):
    """The burns to be found. With only two, `first_rules` and `drift_limits` are not used."""

    size: int  # TWO_BURNS or FOUR_BURNS
    rules: TransferRules  # for the last transfer
    first_rules: TransferRules
    drift_limits: tuple[float, float]  # the least and the greatest 1/radius
    start: MeanState
    goal: MeanState
    unit: float  # of cost
    work: BurnWork


@kernel
def burn_work(size: int) -> BurnWork:
    """Allocate the arrays for at most this many variables."""
    tables = np.empty((SAMPLED, POINTS)), np.empty((2, size)), np.empty((3, CHANGES))
    rows = CHANGES if size == FOUR_BURNS else FIRST_EXCESSES
    return BurnWork(*tables, descent_work(rows, size))


@inline_kernel
def scale_constraint(work: BurnWork, row: int, weight: float, aim: float, accept: float) -> None:
    table = work.constraints
    table[WEIGHT, row], table[AIM, row], table[ACCEPT, row] = weight, weight * aim, weight * accept


@noalloc_kernel
def set_scales(scaled: BurnProblem, sweep: float) -> None:
    """Fill in the variables' units and the constraints' weights, for burns that span this angle."""
    rules, work, w = scaled.rules, scaled.work, 0.5 * (scaled.start.w + scaled.goal.w)
    size, lever = scaled.unit / math.sqrt(w), min(max(abs(sweep), 1e-3), 1.0)
    steps = lever, 2 * w * size, w * size, size
    for a in range(scaled.size):
        work.variables[STEP, a] = steps[a % 4]
    off, timing = 1 / (size * lever), latitude_rate(rules.j2, scaled.start) / lever
    scale_constraint(work, MISSES, off / w, rules.precision * w, ACCEPTED[0] * w)
    scale_constraint(work, MISSES + 1, off, rules.precision, ACCEPTED[1])
    phase = rules.meets * off / max(sweep / 3, 1.0)
    scale_constraint(work, MISSES + 2, phase, 50 * SOLVED, ACCEPTED[2])
    is_four = scaled.size == FOUR_BURNS
    for row in range(EXCESSES, CHANGES if is_four else FIRST_EXCESSES):
        is_time = (row - EXCESSES) % 5 < 3 if row < DRIFT_EXCESSES else row == DRIFT_EXCESSES
        weight, tolerance = (timing, SOLVED) if is_time else (2 / (w * size), SOLVED * w)
        is_idle = (
            row in (EXCESSES, FIRST_EXCESSES + 1)
            if is_four
            else row == EXCESSES and not rules.clock
        )
        scale_constraint(work, row, weight * (not is_idle), tolerance, tolerance)


@inline_kernel
def store_rows(samples: np.ndarray, row: int, column: int, rows: tuple[Real, ...]) -> None:
    for number, values in enumerate(rows):
        store(np.int64(samples.ctypes.data), (row + number) * POINTS + column, values)


@inline_kernel
def load_burn(address: int, first: int, column: int) -> BurnVariables:
    """Return the lanes of the five variables from number `first` on."""
    at = first * POINTS + column
    others = load(address, at + 2 * POINTS), load(address, at + 3 * POINTS)
    return BurnVariables(
        load(address, at), load(address, at + POINTS), *others, load(address, at + 4 * POINTS)
    )


@inline_kernel
def store_last_transfer(scaled: BurnProblem, column: int, flown: TwoBurns, earlier: Real) -> None:
    samples, changes = scaled.work.samples, burn_changes(flown)
    cost = earlier + total_of(changes, ROUNDING * scaled.unit)
    store_rows(samples, COST, column, (cost,) + flown.misses + excesses(scaled.rules, flown))
    store_rows(samples, CHANGES, column, changes[0] + changes[1])


@noalloc_kernel
def sample_four(scaled: BurnProblem, address: int, column: int) -> None:
    """Fly four burns in each lane."""
    entry, rules = load_burn(address, ENTRY - 1, column), scaled.first_rules
    first = fly_to_drift(rules, scaled.start, load_burn(address, 0, column), entry)
    drift, changes, samples = first.arrived, burn_changes(first), scaled.work.samples
    last = fly_burns(scaled.rules, drift, scaled.goal, load_burn(address, SECOND_LEG, column))
    store_last_transfer(scaled, column, last, total_of(changes, ROUNDING * scaled.unit))
    floor = ROUND_ORBIT * scaled.unit * math.sqrt(scaled.goal.w)
    q, (low, high) = math.sqrt(drift.q_out**2 + drift.q_along**2 + floor**2), scaled.drift_limits
    own = drift.time - last.left.time, drift.w + q - high, low - drift.w + q
    store_rows(samples, FIRST_EXCESSES, column, excesses(rules, first) + own)
    store_rows(samples, FIRST_CHANGES, column, changes[0] + changes[1])


@noalloc_kernel
def sample_near(scaled: BurnProblem, point: np.ndarray) -> None:
    """Fly the point, and the point with each variable moved a little."""
    stencil, table = stack_array(STENCIL, 0.0), scaled.work.variables
    for a in range(scaled.size):
        center = table[GUESS, a] + table[STEP, a] * point[a]
        for column in range(POINTS):
            stencil[a * POINTS + column] = center
        stencil[a * POINTS + a + 1] += DIFFERENCE * table[STEP, a]
    for column in range(0, scaled.size + 1, WIDTH):
        if scaled.size == FOUR_BURNS:
            sample_four(scaled, address_of(stencil), column)
        else:
            burn = load_burn(address_of(stencil), 0, column)
            flown = fly_burns(scaled.rules, scaled.start, scaled.goal, burn)
            store_last_transfer(scaled, column, flown, 0.0)


@inline_kernel
def write_row(row: np.ndarray, samples: np.ndarray, size: int, weight: float) -> None:
    """Fill in the value and the gradient of one row of a model."""
    row[VALUE] = weight * samples[0]
    for a in range(size):
        row[GRADIENT + a] = weight * (samples[a + 1] - samples[0]) * (1 / DIFFERENCE)


@noalloc_kernel
def evaluate(scaled: BurnProblem, point: np.ndarray, model: np.ndarray) -> float:
    """Fill in the model at a point, and return its scaled cost with the penalties."""
    sample_near(scaled, point)
    samples, size, penalty = scaled.work.samples, scaled.size, scaled.work.constraints[PENALTY]
    write_row(model[0], samples[COST], size, 1 / scaled.unit)
    total, count = model[0, VALUE], 1
    for label in range(MISSES, CHANGES if size == FOUR_BURNS else FIRST_EXCESSES):
        weight, row = scaled.work.constraints[WEIGHT, label], model[count]
        if weight and (label < EXCESSES or weight * samples[label, 0] > -1):  # else it is far off
            write_row(row, samples[label], size, weight)
            row[LOW], row[HIGH] = -penalty * (label < EXCESSES), penalty
            total += max(row[LOW] * row[VALUE], row[HIGH] * row[VALUE])
            row[LABEL], count = label, count + 1
    model[0, ROWS], model[0, VIOLATION] = count, 0.0
    return total if total < math.inf and not math.isnan(model[0, GRADIENT + 1]) else math.inf
