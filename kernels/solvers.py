"""Root finding and minimisation in one dimension, for a compiled `function(x, args)`.

    find_root = secant_solver(residual)  # once, at module level
    x, status, steps = find_root(args, low, high, 1e-12)  # in a kernel, or from Python

Each solver is compiled for one function, because Numba cannot cache a kernel that takes a function
as an argument. Given lanes, a solver steps all of their cells together, and a cell that has
converged keeps its answer.
"""

import math
from collections.abc import Callable
from typing import Any

from .compiler.jit import compile_solver_for, is_builtin_kernel
from .compiler.python_wrapper import public
from .compiler.simd import any_of, broadcast_like, where
from .numerics.brent import GOLDEN, MAX_STEPS, Objective
from .status import INFEASIBLE, NOT_CONVERGED, OK

__all__ = ["golden_section_solver", "secant_solver"]

Solver = Callable[[Any, float, float, float], tuple[float, int, int]]


def golden_section_solver(function: Objective) -> Solver:
    """Build a solver that finds the minimum of a function with one minimum in [low, high]."""

    @compile_solver_for(function)
    def minimize(args: Any, low: float, high: float, tolerance: float) -> tuple[float, int, int]:
        first = low + GOLDEN * (high - low)
        least = function(first, args)
        low, best, high = broadcast_like((1.0 * low, first, 1.0 * high), least)
        is_active, steps = ~(high - low <= tolerance), broadcast_like(0, least)
        while any_of(is_active & (steps < MAX_STEPS)):
            far_end = where(high - best > best - low, high, low)
            trial = best + GOLDEN * (far_end - best)
            value = function(trial, args)
            best, least, trial = where(
                is_active & (value < least), (trial, value, best), (best, least, trial)
            )
            low, high = where(
                is_active, where(trial > best, (low, trial), (trial, high)), (low, high)
            )
            is_active, steps = ~(high - low <= tolerance), where(is_active, steps + 1, steps)
        return best, where(is_active | math.isnan(least), NOT_CONVERGED, OK), steps

    return minimize if is_builtin_kernel(function) else public(minimize)


def secant_solver(function: Objective) -> Solver:
    """Build a solver that finds a root in [low, high] by secant steps kept inside the bracket.

    The solver bisects when a step would leave the bracket, or when the steps stop shrinking. Its
    status is `infeasible` if the function has the same sign at both ends; try another bracket.
    """

    @compile_solver_for(function)
    def find_root(args: Any, low: float, high: float, tolerance: float) -> tuple[float, int, int]:
        f_low, f_high = 1.0 * function(low, args), 1.0 * function(high, args)
        low, high = broadcast_like((1.0 * low, 1.0 * high), f_low)
        is_active = ((f_low < 0) & (f_high > 0)) | ((f_high < 0) & (f_low > 0))
        is_bracketed = is_active | (f_low == 0) | (f_high == 0)
        root = where(f_low == 0, low, where(f_high == 0, high, math.nan))
        old, f_old, new, f_new, steps = low, f_low, high, f_high, broadcast_like(0, f_low)
        last_step = step_before = broadcast_like(math.inf, f_low)
        while any_of(is_active & (steps < MAX_STEPS)):
            trial = new - f_new * (new - old) / (f_new - f_old)
            past_the_root = new + where(new == low, tolerance, -tolerance) / 2  # closes the bracket
            trial = where(abs(trial - new) < tolerance / 2, past_the_root, trial)
            is_sound = (low < trial) & (trial < high) & (abs(trial - new) < step_before / 2)
            trial = where(is_sound, trial, (low + high) / 2)
            step_before, last_step = last_step, abs(trial - new)
            old, f_old, new, f_new = new, f_new, trial, 1.0 * function(trial, args)
            low, f_low, high, f_high = where(
                (f_new < 0) ^ (f_low < 0), (low, f_low, new, f_new), (new, f_new, high, f_high)
            )
            nearer = where(math.isnan(f_new), math.nan, where(abs(f_low) < abs(f_high), low, high))
            root, steps = where(is_active, (nearer, steps + 1), (root, steps))
            is_active &= (abs(f_new) > 0) & ~(high - low <= tolerance) & (last_step != 0)
        status = where(is_active | math.isnan(root), NOT_CONVERGED, OK)
        return where(is_active, new, root), where(is_bracketed, status, INFEASIBLE), steps

    return find_root if is_builtin_kernel(function) else public(find_root)
