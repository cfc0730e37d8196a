"""One-dimensional solvers, each built round a compiled `function(x, args)`.

    find_root = secant_solver(residual)                 # once, at module level
    x, status, steps = find_root(args, low, high, 1e-12)  # in a kernel, or from Python

They are built by a call, not passed the function, because Numba cannot cache the latter.
"""

import math
from collections.abc import Callable
from typing import Any

from .compiler.jit import compiled_round, is_ours
from .compiler.public import public
from .numerics.brent import GOLDEN, MAX_STEPS, Objective
from .status import INFEASIBLE, NOT_CONVERGED, OK

__all__ = ["golden_section_solver", "secant_solver"]

Solver = Callable[[Any, float, float, float], tuple[float, int, int]]


def golden_section_solver(function: Objective) -> Solver:
    """A solver for the least value of a function that has one minimum in [low, high]."""

    @compiled_round(function)
    def minimize(args: Any, low: float, high: float, tolerance: float) -> tuple[float, int, int]:
        best = low + GOLDEN * (high - low)
        least = function(best, args)
        for step in range(MAX_STEPS):
            if high - low <= tolerance:
                return best, NOT_CONVERGED if math.isnan(least) else OK, step
            far_end = high if high - best > best - low else low
            trial = best + GOLDEN * (far_end - best)
            value = function(trial, args)
            if value < least:
                best, least, trial = trial, value, best
            low, high = (low, trial) if trial > best else (trial, high)
        return best, NOT_CONVERGED, MAX_STEPS

    return minimize if is_ours(function) else public(minimize)


def secant_solver(function: Objective) -> Solver:
    """A solver for a root in [low, high], by secant steps that cannot leave the bracket.

    It bisects when a step would leave, or when steps stop shrinking. The status is `infeasible`
    if the function has the same sign at both ends: try another bracket.
    """

    @compiled_round(function)
    def find_root(args: Any, low: float, high: float, tolerance: float) -> tuple[float, int, int]:
        f_low, f_high = function(low, args), function(high, args)
        if f_low == 0 or f_high == 0:
            return float(low if f_low == 0 else high), OK, 0
        if not (f_low < 0 < f_high or f_high < 0 < f_low):
            return math.nan, INFEASIBLE, 0
        old, f_old, new, f_new = low, f_low, high, f_high
        last_step = step_before = math.inf
        for step in range(1, MAX_STEPS):
            trial = new - f_new * (new - old) / (f_new - f_old)
            if abs(trial - new) < tolerance / 2:  # step past the root, to close the bracket
                trial = new + (tolerance if new == low else -tolerance) / 2
            if not (low < trial < high and abs(trial - new) < step_before / 2):
                trial = (low + high) / 2
            step_before, last_step = last_step, abs(trial - new)
            old, f_old, new, f_new = new, f_new, trial, function(trial, args)
            if math.isnan(f_new):
                return math.nan, NOT_CONVERGED, step
            if (f_new < 0) == (f_low < 0):
                low, f_low = new, f_new
            else:
                high, f_high = new, f_new
            if f_new == 0 or high - low <= tolerance or last_step == 0:
                return low if abs(f_low) < abs(f_high) else high, OK, step
        return new, NOT_CONVERGED, MAX_STEPS

    return find_root if is_ours(function) else public(find_root)
