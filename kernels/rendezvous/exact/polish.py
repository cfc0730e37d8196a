"""Moving a guess of two or four burns to the optimum near it, and on to its constraints."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...compiler.memory import stack_array
from ...numerics.vectors import norm
from ...optimizer.piecewise_descent import ROWS, Patience, descender, set_trial
from ...optimizer.piecewise_qp import GRADIENT, HIGH, LABEL, LOW, VALUE, pivot, solve_step
from ..motion import Ends
from .burns import BurnVariables, ExactTransfer, TransferRules, burn_changes, fly_burns, total_of
from .model import (
    ACCEPT,
    AIM,
    CHANGES,
    DIFFERENCE,
    EXCESSES,
    FIRST_CHANGES,
    FOUR_BURNS,
    GUESS,
    LEAST_UNIT,
    PENALTY,
    SAMPLED,
    STEP,
    TWO_BURNS,
    BurnProblem,
    BurnWork,
    evaluate,
    set_scales,
)

TOLERANCE = 2e-5  # of the predicted gain, over the unit of cost
PATIENCE = Patience(steps=5, gain_factor=6.0, allowance=0.02)
RESTORE_ONLY = -1.0  # in place of a rival's cost: only meet the constraints
FIRST_PENALTY, MOST_DESCENTS = 2.0, 5
FIRM = 1e7  # times the penalty, which makes the constraints hard

descend = descender(evaluate, TOLERANCE, 0.7)


@noalloc_kernel
def start_hessian(scaled: BurnProblem, inverse: np.ndarray) -> None:
    """Estimate the Hessian from how fast each burn turns at the last samples, and invert it."""
    samples, size, slopes = scaled.work.samples, scaled.size, stack_array(FOUR_BURNS, 0.0)
    for a in range(size):
        for b in range(size):
            inverse[a, b] = (1e-3 if a % 4 else 0.5 / size) * (a == b)
    for first in range(CHANGES, SAMPLED if size == FOUR_BURNS else FIRST_CHANGES, 3):
        burn = norm((samples[first, 0], samples[first + 1, 0], samples[first + 2, 0]))
        weight = 0.8 / (max(burn, 0.02 * scaled.unit) * scaled.unit * DIFFERENCE**2)
        for row in range(first, first + 3):
            for a in range(size):
                slopes[a] = samples[row, a + 1] - samples[row, 0]
                for b in range(a + 1):
                    inverse[a, b] = inverse[b, a] = inverse[a, b] + weight * slopes[a] * slopes[b]
    for a in range(size):
        pivot(inverse, size, a)


@inline_kernel
def largest_fault(model: np.ndarray, allowed: np.ndarray) -> tuple[float, float]:
    """Return the largest miss or excess in a model: over what is allowed, and as it stands."""
    worst = largest = 0.0
    for n in range(1, int(model[0, ROWS])):
        label = int(model[n, LABEL])
        value = abs(model[n, VALUE]) if label < EXCESSES else model[n, VALUE]
        worst, largest = max(worst, value / allowed[label]), max(largest, value)
    return worst, largest


@noalloc_kernel
def restore(scaled: BurnProblem) -> bool:
    """Move point 0 on to the constraints by Newton's least steps. Returns whether it got there."""
    work, allowed, size = scaled.work.descent, scaled.work.constraints, scaled.size
    point, model, before = work.points[0], work.models[0], math.inf
    for _ in range(20):
        fault, largest = largest_fault(model, allowed[AIM])
        if fault <= 1 or (fault > 0.5 * before and largest_fault(model, allowed[ACCEPT])[0] <= 1):
            return True
        for n in range(1, int(model[0, ROWS])):  # magnified, since the solver ignores a tiny fault
            model[n, VALUE] /= largest
            model[n, LOW], model[n, HIGH] = FIRM * model[n, LOW], FIRM * model[n, HIGH]
        for a in range(size):
            model[0, GRADIENT + a] = 0.0
        solve_step(model, int(model[0, ROWS]), size, work.inverse, work.dual)
        for a in range(size):
            work.dual.step[a] *= largest
        set_trial(work, size, 0, 0, 0.4)
        if evaluate(scaled, point, model) == math.inf:
            return False
        before = fault
    return largest_fault(model, allowed[ACCEPT])[0] <= 1


@noalloc_kernel
def descend_once(scaled: BurnProblem, rival: float) -> tuple[float, float]:
    """Move point 0 as far as one descent gets. Returns the gain and the fault that are left."""
    work, size = scaled.work.descent, scaled.size
    least = evaluate(scaled, work.points[0], work.models[0])
    if least == math.inf:
        return 0.0, least
    start_hessian(scaled, work.inverse)
    if rival == RESTORE_ONLY:
        return 0.0, 0.0
    (best, _, gain), model = descend(scaled, work, size, least, rival, PATIENCE), work.models[0]
    for a in range(size):
        work.points[0, a] = work.points[best, a]
    for n in range(int(work.models[best, 0, ROWS]) if best else 0):
        for column in range(GRADIENT + size):
            model[n, column] = work.models[best, n, column]
    return abs(gain), largest_fault(model, scaled.work.constraints[AIM])[1]


@noalloc_kernel
def polish(scaled: BurnProblem, rival: float) -> bool:
    """Replace the guess by the optimum near it, and return whether that meets the constraints.

    The work may stop early if it cannot beat the cost `rival`. A descent that stalls is begun
    again. The penalty starts low, since a high one shortens the steps along a curved constraint.
    """
    work, table = scaled.work.descent, scaled.work.variables
    rival = rival if rival == RESTORE_ONLY else rival / scaled.unit
    for a in range(scaled.size):
        work.points[0, a] = 0.0
    scaled.work.constraints[PENALTY] = FIRST_PENALTY
    for number in range(MOST_DESCENTS):
        gain, fault = descend_once(scaled, rival)
        if fault == math.inf or 0 < 1.03 * rival < work.models[0, 0, VALUE] - 3 * gain:
            return False
        if (gain < 10 * TOLERANCE and fault < 1e-3) or (number > 1 and fault > 0.05):
            break
        scaled.work.constraints[PENALTY] *= 4.0 if fault > 1e-3 else 1.0
    if fault > 0.05:
        return False
    if number or scaled.size == FOUR_BURNS:  # a long descent may have left it nearly singular
        start_hessian(scaled, work.inverse)
    is_solved = restore(scaled)
    for a in range(scaled.size):
        table[GUESS, a] += table[STEP, a] * work.points[0, a]
    return is_solved


@inline_kernel
def unit_for(cost: float, ends: Ends) -> float:
    """Return the unit of cost for burns that cost about this much."""
    speed = math.sqrt(0.5 * (ends[0].w + ends[1].w))
    return min(max(cost, LEAST_UNIT * speed), 0.5 * speed)


@inline_kernel
def read_burn(work: BurnWork, first: int) -> BurnVariables:
    """Return the five variables of the guess from number `first` on."""
    row = work.variables[GUESS]
    return BurnVariables(row[first], row[first + 1], row[first + 2], row[first + 3], row[first + 4])


@inline_kernel
def write_burn(work: BurnWork, first: int, burn: BurnVariables) -> None:
    for a, value in enumerate(burn):
        work.variables[GUESS, first + a] = value


@noalloc_kernel
def polish_two(
    rules: TransferRules,
    ends: Ends,
    guess: BurnVariables,
    costs: tuple[float, float],
    work: BurnWork,
) -> ExactTransfer:
    """Return the two burns near a guess. `costs` are about the guess's own, and the rival's."""
    scaled = BurnProblem(TWO_BURNS, rules, rules, (0.0, 0.0), *ends, unit_for(costs[0], ends), work)
    write_burn(work, 0, guess)
    set_scales(scaled, guess.sweep)
    is_solved = polish(scaled, costs[1])
    burn = read_burn(work, 0)
    with_phase = TransferRules(rules.j2, rules.clock, True, *rules[3:])  # for the caller to see
    flown = fly_burns(with_phase, ends[0], ends[1], burn)
    return ExactTransfer(total_of(burn_changes(flown), 0.0) if is_solved else math.inf, burn, flown)
