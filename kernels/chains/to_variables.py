"""Conversion of known burns and coasts to the variables of `coasts`, to start a descent from.

Units are those of `coasts`.
"""

import math

import numpy as np

from .. import burns
from ..compiler.jit import inline_kernel, noalloc_kernel
from ..numerics.elementary import atan2, hypot, sincos, wrap
from .coasts import DOWN, END, SOFTENING, TILT, UP

ALMOST = 1 - 1e-5  # stays just inside a limit, where a variable's slope is not yet zero

PolarState = tuple[float, float, float]  # u, and the radial and transverse speeds


@noalloc_kernel
def departure_variables(
    e: float, u_max: float, u_min: float, anomaly: float
) -> tuple[float, float, PolarState]:
    """Return the `angle` and `side` that make `state_on_orbit` give this anomaly, and the state.

    If the anomaly is outside the limits, the nearest point within them is used.
    """
    anomaly, depth = wrap(anomaly + math.pi) - math.pi, 2 * e / (1 + e)
    (sine, cosine), h = sincos(anomaly / 2), math.sqrt(1 + e)
    too_low, too_high = max(1 - u_max, 0.0), max(depth - (1 - u_min), 0.0)
    if too_low + too_high == 0:  # the whole orbit is allowed, which is usual and much quicker
        u = 1 - depth * sine**2
        return anomaly, sine, (u, 2 * e / h * sine * cosine, h * u)
    too_low, too_high = too_low / (depth + 1e-30), too_high / (depth + 1e-30)
    fallen = min(max(sine**2, too_low), 1 - too_high)
    ahead = math.sqrt(max(cosine**2 - too_high, 1e-6 * too_high))
    angle = 2 * atan2(math.sqrt(max(sine**2 - too_low, 1e-6 * too_low)), ahead)
    u = 1 - depth * fallen
    radial = math.copysign(2 * e / h * math.sqrt(abs(fallen * (1 - fallen))), sine)
    return math.copysign(angle, sine), sine, (u, radial, h * u)


@noalloc_kernel
def clamp_offset(part: float, margin: float) -> tuple[float, float]:
    """Clamp the offset x or y to its margin, and return it with the variable that gives it."""
    most = math.sqrt(max(margin, 1e-40))
    share = min(max(part / most, -ALMOST), ALMOST)
    return share * most, math.asin(share)


@noalloc_kernel
def set_coast_variables(
    variables: np.ndarray,
    place: PolarState,
    change: PolarState,
    sweep: float,
    limits: tuple[float, float],
) -> PolarState:
    """Write the variables of the coast that follows a burn, and return the state at its end.

    The burn adds `change` to the velocity at `place`. The coast is clamped to the limits on u.
    """
    (u, radial, transverse), (u_max, u_min) = place, limits
    h = hypot(transverse + change[1], change[2]) / u
    difference, product = 2 * u - 2 / (h * h), (radial + change[0]) / h  # y² - x² and x y
    size = math.sqrt(hypot(difference, 2 * product))
    sine, cosine = sincos(atan2(2 * product, difference) / 2)
    x, variables[DOWN] = clamp_offset(size * sine, u_max - u)
    y, variables[UP] = clamp_offset(size * cosine, u - u_min)
    sine, cosine = sincos(atan2(x, y) + sweep / 2)
    u_periapsis, u_apoapsis, spread = u + x * x, u - y * y, x * x + y * y
    variables[TILT] = atan2(change[2], transverse + change[1])
    variables[END] = 2 * atan2(
        sine * math.sqrt(math.sqrt(u_apoapsis / u_periapsis + SOFTENING)), cosine
    )
    h, u = math.sqrt(2 / (u_periapsis + u_apoapsis)), u_apoapsis + spread * cosine**2
    return u, h * spread * sine * cosine, h * u


@inline_kernel
def change_of_velocity(row: np.ndarray, share: float) -> PolarState:
    """Return this share of a row's Δv, as radial, transverse and normal components."""
    sine, cosine = sincos(row[burns.TILT])
    radial, after = row[burns.RADIAL_OUT] - row[burns.RADIAL_IN], row[burns.TRANSVERSE_OUT]
    return share * radial, share * (after * cosine - row[burns.TRANSVERSE_IN]), share * after * sine
