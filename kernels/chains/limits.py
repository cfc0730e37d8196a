"""The limits of a chain, in the caller's units and in the optimiser's."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel
from ..compiler.simd import minimum, where
from ..numerics.elementary import Real

FAR = 1e-7  # the least u of an orbit that has no other limit: it must stay an ellipse
LONGEST = 1e100  # a time limit that overflowed would pass for none, which has other models
ROUNDING = 1e-12  # a limit this near the orbit is on it


class Limits(NamedTuple):
    min_radius: Real
    max_radius: Real
    max_time: Real


@inline_kernel
def scaled_limits(limits: Limits, length: Real, speed: Real) -> tuple[Real, Real, Real]:
    """u_max, u_min and the time, where an orbit's periapsis is the unit of length."""
    u_min = where(limits.max_radius < math.inf, length / limits.max_radius, FAR)
    u_max, max_time = length / limits.min_radius, limits.max_time * speed / length
    max_time = where(limits.max_time < math.inf, minimum(max_time, LONGEST), max_time)
    u_max = where(abs(u_max - 1) < ROUNDING, 1.0, u_max)
    return u_max, where(abs(u_min - 1) < ROUNDING, 1.0, u_min), max_time


def kinds_of_timing(max_time: np.ndarray) -> set[bool]:
    """Whether cells with these limits need models with a time limit, without, or both."""
    return {bool(np.any(max_time < math.inf)), not np.any(max_time == math.inf)}
