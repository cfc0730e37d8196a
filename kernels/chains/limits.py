"""The radius and time limits of a plan, and their conversion to canonical units."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel
from ..compiler.simd import minimum, where
from ..numerics.elementary import Real

UNLIMITED_U_MIN = 1e-7  # with no max_radius, this still keeps each coast on an ellipse
LONGEST = 1e100  # caps a time limit, which would be mistaken for none if it overflowed
ROUNDING = 1e-12  # a limit this close to the periapsis is taken to be equal to it


class Limits(NamedTuple):
    """The lowest and highest radii that a plan may reach, and the longest time it may take."""

    min_radius: Real
    max_radius: Real
    max_time: Real


@inline_kernel
def scaled_limits(limits: Limits, length: Real, speed: Real) -> tuple[Real, Real, Real]:
    """Return u_max, u_min and the time limit, in the canonical units `length` and `speed`."""
    u_min = where(limits.max_radius < math.inf, length / limits.max_radius, UNLIMITED_U_MIN)
    u_max, max_time = length / limits.min_radius, limits.max_time * speed / length
    max_time = where(limits.max_time < math.inf, minimum(max_time, LONGEST), max_time)
    u_max = where(abs(u_max - 1) < ROUNDING, 1.0, u_max)
    return u_max, where(abs(u_min - 1) < ROUNDING, 1.0, u_min), max_time


def time_limit_variants(max_time: np.ndarray) -> set[bool]:
    """Return the values of `timed` that these cells need: {True}, {False} or both."""
    return {bool(np.any(max_time < math.inf)), not np.any(max_time == math.inf)}
