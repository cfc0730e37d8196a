"""Where the descents of a search begin: at prototypes, and near escapes that are already known."""

import math

import numpy as np

from .. import burns
from ..compiler.jit import inline_kernel, lean_kernel
from ..numerics.elementary import atan2, hypot, sincos, wrap
from ..numerics.kits import Kit
from ..numerics.multistart import copy_point
from ..numerics.prototypes import set_nearest
from ..numerics.sequence import draw, draw_signed
from .legs import SOFTENING
from .model import DEPARTURE, DOWN, END, FOLLOWS, LEGS, SIDE, SWIVEL, TILT, TIP, UP, WAY
from .mounting import target_from
from .setting import Case, Mount
from .tables import features_of

ALMOST = 1 - 1e-5  # a descent could never leave the very limit, where a variable's slope vanishes
LEAPS = -0.3, -0.08, 0.08, 0.3

Place = tuple[float, float, float]  # u, and the radial and transverse speeds


@lean_kernel
def set_prototypes(
    kit: Kit, case: Case, mount: Mount, turn: tuple[float, float], starts: np.ndarray
) -> int:
    """Fill `starts` with those for the orbit as turned by (SWIVEL, TIP). Gives their number."""
    x, y, z = target_from(mount, *turn) if mount.swivels + mount.tips else case[2:5]
    features = features_of(Case(case.e, case.vinf, x, y, z, *case[5:]))
    count, longitude = set_nearest(kit.prototypes, features, starts), atan2(y, x)
    for number in range(count):
        start = starts[number]
        start[DEPARTURE] += longitude if start[FOLLOWS] > 0 else 0.0
        start[SWIVEL], start[TIP] = turn
        for leg in range(3 if z < 0 else 0):
            start[LEGS + 4 * leg + TILT] *= -1
    return count


@lean_kernel
def set_departure(start: np.ndarray, case: Case, anomaly: float) -> Place:
    """The inverse of `legs.departure`, as nearly as the limits allow."""
    e, (sine, cosine) = case.e, sincos((wrap(anomaly + math.pi) - math.pi) / 2)
    depth = 2 * e / (1 + e) + 1e-30
    too_low, too_high = max(1 - case.u_max, 0.0) / depth, max(1 - (1 - case.u_min) / depth, 0.0)
    fallen = min(max(sine**2, too_low), 1 - too_high)
    ahead = math.sqrt(max(cosine**2 - too_high, 1e-6 * too_high))
    angle = 2 * atan2(math.sqrt(max(sine**2 - too_low, 1e-6 * too_low)), ahead)
    start[DEPARTURE], start[SIDE] = math.copysign(angle, sine), sine
    u, h = 1 - depth * fallen, math.sqrt(1 + e)
    return u, math.copysign(2 * e / h * math.sqrt(abs(fallen * (1 - fallen))), sine), h * u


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


@inline_kernel
def split_of(case: Case, table: np.ndarray, burn: int, index: int) -> tuple[float, float]:
    """The share of the burn that comes first, and the angle between its two parts."""
    share, gap = 0.05 + 0.9 * draw(index, 1), 0.8 * draw_signed(index, 2)
    share = share * 0.5 if burn == len(table) - 1 else share  # the first part must not escape
    if case.max_time < math.inf:  # a negative gap is nearly a whole turn
        spare = case.max_time
        for number in range(len(table)):
            spare -= table[number, burns.COAST]
        rate = table[burn, burns.TRANSVERSE_IN] / table[burn, burns.RADIUS]
        gap = abs(gap) * min(1.0, max(spare, 0.1 * case.max_time) * rate)
    return share, gap


@lean_kernel
def set_like(start: np.ndarray, case: Case, table: np.ndarray, legs: int, index: int) -> None:
    """The escape in a table of burns. If that has a burn too few, one becomes two a little apart.

    `index` picks which, and how.
    """
    burn, share, gap = legs + 2, 1.0, 0.0
    if len(table) == legs:
        burn = index % legs
        share, gap = split_of(case, table, burn, index)
    early, late = gap * (1 - share), gap * share
    place = set_departure(start, case, table[0, burns.SWEEP] - (early if burn == 0 else 0.0))
    for number in range(legs):
        source = number if number <= burn else number - 1
        part = share if number == burn else 1 - share if number == burn + 1 else 1.0
        sweep = gap if number == burn else table[source + 1, burns.SWEEP]
        sweep -= early if number == burn - 1 else late if number == burn + 1 else 0.0
        limits = case.u_max, case.later_u_min if number else case.u_min
        change = change_of_velocity(table[source], part)
        place = set_leg(start[LEGS + 4 * number :], place, change, sweep, limits)


@lean_kernel
def set_neighbours(starts: np.ndarray, optimum: np.ndarray, legs: int) -> int:
    """Starts for the optima that often lie beside this one. Gives their number."""
    count = len(LEAPS) + 3 * (legs - 1)
    for index in range(count):
        copy_point(optimum, starts[index])
    # A descent can stick where the last burn is opposite the target, between the two ways round.
    for index, leap in enumerate(LEAPS):
        starts[index, LEGS + 4 * (legs - 1) + END] += leap
        starts[index, WAY] = 0.0
    # Optima come in pairs about an apoapsis: reflect a burn, the climb after it, or both.
    for index in range(count - len(LEAPS)):
        start, (leg, which) = starts[len(LEAPS) + index], divmod(index, 3)
        start[LEGS + 4 * leg + END] *= -1 if which != 0 else 1
        start[LEGS + 4 * (leg + 1) + UP] *= -1 if which != 1 else 1
    return count
