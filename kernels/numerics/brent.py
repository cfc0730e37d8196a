"""Refinement of the local minima found by a coarse scan, for floats or lanes."""

import math
from collections.abc import Callable
from typing import Any

from ..compiler.jit import compile_solver_for, inner_kernel
from ..compiler.memory import gather
from ..compiler.simd import any_of, broadcast_like, maximum, minimum, where
from .elementary import Real

Objective = Callable[[float, Any], float]

MAX_STEPS = 250
GOLDEN = (3 - math.sqrt(5)) / 2


@inner_kernel
def next_below(table: Any, count: int, passed: Real, limit: Real) -> Real:
    """Return the first index after `passed` at which the table is below `limit`, or NaN.

    With this, each lane can go through its own local minima, wherever those of other lanes are.
    """
    found = broadcast_like(math.nan, passed)
    for place in range(count - 1, -1, -1):
        found = where((table[place] < limit) & (place > passed), place, found)
    return found


@inner_kernel
def three_samples(table: Any, place: Real) -> tuple[Real, Real, Real]:
    """Return the three entries of a stack array that start at each lane's index `place`."""
    place = maximum(place, 0.0)  # a lane with no place has NaN
    return gather(table, place), gather(table, place + 1), gather(table, place + 2)


def brent_minimizer(function: Objective) -> Callable[..., tuple[float, float]]:
    """Build Brent's minimiser for a function, started from three samples that bracket a minimum.

    `refine(args, x, width, (left, middle, right), tolerance)` returns the minimum's position and
    value. The samples are at x - width, x and x + width. The function may return inf where it is
    undefined, and a minimum on the edge of that region is found too. A lane whose `x` is NaN takes
    no steps.
    """

    @compile_solver_for(function)
    def refine(
        args: Any, x: float, width: float, samples: tuple[float, float, float], tolerance: float
    ) -> tuple[float, float]:
        low, high, (f_low, least, f_high) = x - width, x + width, samples
        w, f_w, v, f_v = where(
            f_low < f_high, (low, f_low, high, f_high), (high, f_high, low, f_low)
        )
        last_step = step_before = broadcast_like(4 * width, x)
        is_active = ~math.isnan(x)
        for _ in range(MAX_STEPS):
            # Stop when the bracket is narrow, or so flat that nothing inside can be lower.
            far = where(high - x > x - low, high - x, low - x)
            is_level = maximum(f_low, f_high) - least < 1e-13 * abs(least)
            is_active &= ~((abs(far) < tolerance) | is_level)
            if not any_of(is_active):
                break
            r, q = (x - w) * (least - f_v), (x - v) * (least - f_w)
            step = ((x - w) * r - (x - v) * q) / (2 * (q - r))
            is_tiny = abs(step) < 1e-7 * width  # rounding hides anything closer: test the far side
            is_sound = (low < x + step) & (x + step < high) & (abs(step) < step_before / 2)
            probe = math.copysign(minimum(1e-6 * width, GOLDEN * abs(far)), far)
            step = where(is_tiny, probe, where(is_sound, step, GOLDEN * far))
            step_before, last_step = where(is_tiny | is_sound, last_step, abs(far)), abs(step)
            trial, value = x + step, function(x + step, args)
            x, least, trial, value = where(
                is_active & (value < least), (trial, value, x, least), (x, least, trial, value)
            )
            low, f_low, high, f_high = where(
                trial > x, (low, f_low, trial, value), (trial, value, high, f_high)
            )
            v, f_v = where(value <= f_w, (w, f_w), where(value <= f_v, (trial, value), (v, f_v)))
            w, f_w = where(value <= f_w, (trial, value), (w, f_w))
        return x, least

    return refine
