"""From burns and coasts back to the variables of `legs`, so that a descent can start there."""

import math

import numpy as np

from .. import burns
from ..compiler.jit import inline_kernel, lean_kernel
from ..numerics.elementary import atan2, hypot, sincos, wrap
from .coasts import DOWN, END, SOFTENING, TILT, UP

ALMOST = 1 - 1e-5  # a descent could never leave the very limit, where a variable's slope vanishes

Place = tuple[float, float, float]  # u, and the radial and transverse speeds


@lean_kernel
def departure_at(
    e: float, u_max: float, u_min: float, anomaly: float
) -> tuple[float, float, Place]:
    """The `angle` and `side` that `legs.departure` needs, as nearly as the limits allow."""
    (sine, cosine), depth = sincos((wrap(anomaly + math.pi) - math.pi) / 2), 2 * e / (1 + e)
    too_low, too_high = max(1 - u_max, 0.0), max(depth - (1 - u_min), 0.0)
    too_low, too_high = too_low / (depth + 1e-30), too_high / (depth + 1e-30)
    fallen = min(max(sine**2, too_low), 1 - too_high)
    ahead = math.sqrt(max(cosine**2 - too_high, 1e-6 * too_high))
    angle = 2 * atan2(math.sqrt(max(sine**2 - too_low, 1e-6 * too_low)), ahead)
    u, h = 1 - depth * fallen, math.sqrt(1 + e)
    radial = math.copysign(2 * e / h * math.sqrt(abs(fallen * (1 - fallen))), sine)
    return math.copysign(angle, sine), sine, (u, radial, h * u)


@lean_kernel
def within(part: float, room: float) -> tuple[float, float]:
    """x or y, pulled inside the limit, and the variable that gives it."""
    most = math.sqrt(max(room, 1e-40))
    share = min(max(part / most, -ALMOST), ALMOST)
    return share * most, math.asin(share)


@lean_kernel
def set_leg(
    leg: np.ndarray, place: Place, change: Place, sweep: float, limits: tuple[float, float]
) -> Place:
    """The leg that a change of velocity begins, pulled within the limits on u. Gives its end."""
    (u, radial, transverse), (u_max, u_min) = place, limits
    h = hypot(transverse + change[1], change[2]) / u
    difference, product = 2 * u - 2 / (h * h), (radial + change[0]) / h  # y² - x² and x y
    size = math.sqrt(hypot(difference, 2 * product))
    sine, cosine = sincos(atan2(2 * product, difference) / 2)
    x, leg[DOWN] = within(size * sine, u_max - u)
    y, leg[UP] = within(size * cosine, u - u_min)
    sine, cosine = sincos(atan2(x, y) + sweep / 2)
    u_periapsis, u_apoapsis, spread = u + x * x, u - y * y, x * x + y * y
    leg[TILT] = atan2(change[2], transverse + change[1])
    leg[END] = 2 * atan2(sine * math.sqrt(math.sqrt(u_apoapsis / u_periapsis + SOFTENING)), cosine)
    h, u = math.sqrt(2 / (u_periapsis + u_apoapsis)), u_apoapsis + spread * cosine**2
    return u, h * spread * sine * cosine, h * u


@inline_kernel
def change_of_velocity(row: np.ndarray, share: float) -> Place:
    sine, cosine = sincos(row[burns.TILT])
    radial, after = row[burns.RADIAL_OUT] - row[burns.RADIAL_IN], row[burns.TRANSVERSE_OUT]
    return share * radial, share * (after * cosine - row[burns.TRANSVERSE_IN]), share * after * sine
