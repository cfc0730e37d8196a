"""The bottom of a dip that a scan has found."""

import math
from collections.abc import Callable
from typing import Any

from ..compiler.jit import compiled_round

Objective = Callable[[float, Any], float]

MAX_STEPS = 250
GOLDEN = (3 - math.sqrt(5)) / 2


def bracket_refiner(function: Objective) -> Callable[..., tuple[float, float]]:
    """Brent's minimiser, begun from three samples of a scan whose middle one is the least.

    `refine(args, x, width, (left, middle, right), tolerance)` gives the place and the value. The
    function may be infinite where it has no value: a minimum on that edge is found too.
    """

    @compiled_round(function)
    def refine(
        args: Any, x: float, width: float, samples: tuple[float, float, float], tolerance: float
    ) -> tuple[float, float]:
        low, high = x - width, x + width
        f_low, least, f_high = samples
        w, f_w, v, f_v = (
            (low, f_low, high, f_high) if f_low < f_high else (high, f_high, low, f_low)
        )
        last_step = step_before = 4 * width
        for _ in range(MAX_STEPS):
            # Done once the ends are close, or so level that nothing between can be lower.
            far = high - x if high - x > x - low else low - x
            if abs(far) < tolerance or max(f_low, f_high) - least < 1e-13 * abs(least):
                break
            r, q = (x - w) * (least - f_v), (x - v) * (least - f_w)
            step = ((x - w) * r - (x - v) * q) / (2 * (q - r))
            if abs(step) < 1e-7 * width:  # rounding hides anything closer: test the far side
                step = math.copysign(min(1e-6 * width, GOLDEN * abs(far)), far)
            elif not (low < x + step < high and abs(step) < step_before / 2):
                step, last_step = GOLDEN * far, abs(far)
            step_before, last_step = last_step, abs(step)
            trial, value = x + step, function(x + step, args)
            if value < least:
                x, least, trial, value = trial, value, x, least
            if trial > x:
                high, f_high = trial, value
            else:
                low, f_low = trial, value
            if value <= f_w:
                w, f_w, v, f_v = trial, value, w, f_w
            elif value <= f_v:
                v, f_v = trial, value
        return x, least

    return refine
