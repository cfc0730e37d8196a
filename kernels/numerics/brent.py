"""The dips in a scan's table of samples, and the bottom of each, for floats or lanes."""

import math
from collections.abc import Callable
from typing import Any

from ..compiler.jit import compiled_round, inner_kernel
from ..compiler.memory import pick
from ..compiler.simd import any_of, maximum, minimum, spread, where
from .elementary import Real

Objective = Callable[[float, Any], float]

MAX_STEPS = 250
GOLDEN = (3 - math.sqrt(5)) / 2


@inner_kernel
def next_below(table: Any, count: int, passed: Real, limit: Real) -> Real:
    """The first place after `passed` where the table is below `limit`, or NaN.

    With this each lane goes from one of its own dips to the next, wherever the others' are.
    """
    found = spread(math.nan, passed)
    for place in range(count - 1, -1, -1):
        found = where((table[place] < limit) & (place > passed), place, found)
    return found


@inner_kernel
def three_from(table: Any, place: Real) -> tuple[Real, Real, Real]:
    place = maximum(place, 0.0)  # a lane with no place has NaN
    return pick(table, place), pick(table, place + 1), pick(table, place + 2)


def bracket_refiner(function: Objective) -> Callable[..., tuple[float, float]]:
    """Brent's minimiser, begun from three samples of a scan whose middle one is the least.

    `refine(args, x, width, (left, middle, right), tolerance)` gives the place and the value. The
    function may be infinite where it has no value: a minimum on that edge is found too. An `x`
    of NaN takes no steps.
    """

    @compiled_round(function)
    def refine(
        args: Any, x: float, width: float, samples: tuple[float, float, float], tolerance: float
    ) -> tuple[float, float]:
        low, high, (f_low, least, f_high) = x - width, x + width, samples
        w, f_w, v, f_v = where(
            f_low < f_high, (low, f_low, high, f_high), (high, f_high, low, f_low)
        )
        last_step = step_before = spread(4 * width, x)
        is_open = ~math.isnan(x)
        for _ in range(MAX_STEPS):
            # Done once the ends are close, or so level that nothing between can be lower.
            far = where(high - x > x - low, high - x, low - x)
            is_level = maximum(f_low, f_high) - least < 1e-13 * abs(least)
            is_open &= ~((abs(far) < tolerance) | is_level)
            if not any_of(is_open):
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
                is_open & (value < least), (trial, value, x, least), (x, least, trial, value)
            )
            low, f_low, high, f_high = where(
                trial > x, (low, f_low, trial, value), (trial, value, high, f_high)
            )
            v, f_v = where(value <= f_w, (w, f_w), where(value <= f_v, (trial, value), (v, f_v)))
            w, f_w = where(value <= f_w, (trial, value), (w, f_w))
        return x, least

    return refine
