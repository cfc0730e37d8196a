"""The best single burn from a circle, which needs one root and no search.

Let the target lie at the angle ψ from the burn, and z above the plane. With q = 1 + cos ψ and
R = sqrt(q + (v∞ q / 2)²), the Δv is least where

    z² = q² - (1 - q) v∞ q (v∞ q / 2 + R).

The right side rises from 0 at q = v∞² / (1 + v∞²), a tangent burn, to 1 at q = 1. Over that range
the craft leaves climbing, so min_radius never matters.
"""

import math

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ..types import ScaledEscape

MAX_STEPS = 60


@inline_kernel
def best_q(vinf: float, z: float) -> float:
    """Return the root q of the module's equation, by Newton's method within a bracket."""
    low, high = vinf**2 / (1 + vinf**2), 1.0
    q = low + (1 - low) * z * (z + (1 - z) / (1 + vinf))
    for _ in range(MAX_STEPS if q > 0 else 0):
        half = 0.5 * vinf * q
        root = math.sqrt(q + half**2)
        pull = 2 * half * (half + root)
        pull_slope = vinf * (2 * half + root + (0.5 * q + half**2) / root)
        excess = q**2 - (1 - q) * pull - z**2
        step = excess / (2 * q + pull - (1 - q) * pull_slope)
        if abs(step) < 1e-9 * q:  # the error after this step is its square
            return min(q - step, 1.0)
        low, high = (low, q) if excess > 0 else (q, high)
        q = q - step if low < q - step < high else 0.5 * (low + high)
    return q


@kernel
def single_burn_from_circle(case: ScaledEscape) -> np.ndarray:
    """Return the table of the cheapest escape from a circle by one burn."""
    vinf, z = case.vinf, case.z
    q = best_q(vinf, abs(z))
    root = math.sqrt(q + (0.5 * vinf * q) ** 2)
    # The small term gives the right limit, 90°, for a target at the pole.
    ahead = atan2(math.sqrt((1 - q) * root * (2 * root + vinf * q) + 1e-40), q - 1)
    # The rest follows from that angle alone, so the target is met whatever the root's rounding.
    (sine, cosine), level = sincos(ahead), hypot(case.x, case.y)
    half_sine = math.sqrt(0.5 - 0.5 * level * cosine)
    half_cosine = 0.5 * hypot(level * sine, z) / half_sine
    twice = math.sqrt(2 + (vinf * half_cosine) ** 2)
    table = np.zeros((1, burns.COLUMNS))
    row = table[0]
    row[burns.SWEEP], row[burns.TILT] = wrap(atan2(case.y, case.x) - ahead), atan2(z, level * sine)
    row[burns.RADIUS] = row[burns.TRANSVERSE_IN] = 1.0
    row[burns.RADIAL_OUT] = twice * half_cosine - vinf * half_sine**2
    row[burns.TRANSVERSE_OUT] = half_sine * (twice + vinf * half_cosine)
    return table
