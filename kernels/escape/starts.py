"""Starting points for the optimiser, written to row TRIAL with their bounds.

A shaped start gives each leg a role. A split start takes the best escape with one burn fewer and
divides one of its burns. `index` picks the point of the sequence that fills in the details.
"""

import math

import numpy as np

from .. import burns
from ..compiler.jit import inner_kernel, lean_kernel
from ..numerics.dual import store, value, variable
from ..numerics.elementary import TAU, atan2, sincos, wrap
from ..numerics.sequence import draw, draw_signed
from ..numerics.workspace import LOWER, TRIAL, UPPER
from .legs import DOWN, END, TILT, UP, Case, departure
from .model import fly_leg
from .tangent import tangent_burn

# RAISE burns along the velocity and coasts to near apoapsis. PLUNGE turns the plane on to the
# target and dives for the lowest periapsis. DRIFT is any orbit, with part of that turn.
# FALL is RAISE held until well on the way down. SWING is a wide orbit that reaches the ceiling.
# PEAK is RAISE from near periapsis to the very ceiling, and ROUND a near circle at that height.
RAISE, PLUNGE, DRIFT, FALL, SWING, PEAK, ROUND = range(7)

Place = tuple[float, ...]  # the values of a `legs.State`
Leg = tuple[float, float, float, float]  # x, y, tilt and end anomaly


@lean_kernel
def place_before(work: np.ndarray, case: Case, burn: int) -> Place:
    s = departure(case, variable(work[TRIAL, 0], -1))
    for leg in range(burn):
        s = fly_leg(work, case, leg, s)[4]
    motion = value(s[0]), value(s[1]), value(s[2]), value(s[3]), value(s[4])
    return motion + (value(s[5]), value(s[6]), value(s[7]))


@lean_kernel
def anomaly_of_drop(case: Case, drop: float) -> float:
    """Where on the parking orbit u has fallen this far from 1."""
    depth = 2 * case.e / (1 + case.e)
    return (
        0.0 if drop <= 0 else math.pi if drop >= depth else 2 * math.asin(math.sqrt(drop / depth))
    )


@lean_kernel
def set_departure(work: np.ndarray, case: Case, anomaly: float) -> None:
    """Also sets every bound. Only the part of the parking orbit within the limits can be left."""
    store(work, TRIAL, variable(0.0, -1))
    for lane in range(1 + 4 * case.legs):
        limit = 1.0 if lane % 4 == DOWN or lane % 4 == UP else math.inf
        work[LOWER, lane], work[UPPER, lane] = -limit, limit
    anomaly = wrap(anomaly + math.pi) - math.pi
    nearest = anomaly_of_drop(case, 1 - case.u_max)
    farthest = anomaly_of_drop(case, 1 - case.u_min) if case.legs else math.pi
    if nearest > 0 or farthest < math.pi:
        low, high = (
            nearest if nearest > 0 else -farthest,
            farthest if farthest < math.pi else TAU - nearest,
        )
        low, high = (-high, -low) if anomaly < 0 else (low, high)
        work[LOWER, 0], work[UPPER, 0] = low, high
    work[TRIAL, 0] = min(max(anomaly, work[LOWER, 0]), work[UPPER, 0])


@inner_kernel
def fraction(part: float, room: float) -> float:
    return min(max(part / math.sqrt(room), -1.0), 1.0) if room > 0 else 0.0


@lean_kernel
def set_leg(work: np.ndarray, number: int, place: Place, leg: Leg) -> None:
    lanes = work[TRIAL, 4 * number :]
    lanes[DOWN], lanes[UP] = fraction(leg[0], place[3]), fraction(leg[1], place[4])
    lanes[TILT], lanes[END] = leg[2], leg[3]


@lean_kernel
def near_apoapsis(u: float, x: float, y: float, offset: float) -> float:
    """The true anomaly at about this offset in eccentric anomaly from apoapsis."""
    return math.pi + 2 * atan2(math.sqrt((u - y * y) / (u + x * x)) * offset / 2, 1.0)


@lean_kernel
def tangent_exit(case: Case, place: Place, x: float, y: float, tilt: float) -> float:
    """The anomaly from which a tangent burn would escape, once the plane holds the target."""
    u, spread = place[0], x * x + y * y + 1e-200
    sine, cosine = sincos(tilt)
    sin_alpha, cos_alpha = sincos(
        2 * atan2(x, y) + atan2(place[6] * cosine + place[7] * sine, place[5])
    )
    p = 2 / (2 * u + x * x - y * y)
    _, _, along, across = tangent_burn(
        spread * p / 2, case.vinf * math.sqrt(p), cos_alpha, sin_alpha
    )
    return atan2(across, along)


@lean_kernel
def shaped_leg(case: Case, place: Place, role: int, ceiling: float, index: int, first: int) -> Leg:
    """`ceiling` is the least u to aim for; the sequence is used from dimension `first` on."""
    u, a, b = place[0], draw_signed(index, first), draw_signed(index, first + 1)
    c, d = draw_signed(index, first + 2), draw_signed(index, first + 3)
    most_x, most_y = math.sqrt(max(place[3], 0.0)), math.sqrt(max(u - ceiling, 0.0))
    aim = atan2(place[7], place[6])
    aim = aim if c > 0 else aim - math.copysign(math.pi, aim)
    if role == PEAK:
        return u * place[1] / place[2] / (most_y + 1e-9), most_y, 0.0, math.pi
    if role == ROUND:
        return min(0.2 * math.sqrt(u) * abs(a), most_x), 0.0, 0.7 * b * abs(case.z), math.pi * d
    if role in (RAISE, FALL):
        y = most_y if b > -0.6 else most_y * (1 + 0.6 * (b + 0.6))
        x = min(max(u * place[1] / place[2] / (y + 1e-9) + 0.2 * a**3, -most_x), most_x)
        if role == FALL:
            return x, y, 0.3 * c, math.pi + 0.9 + 0.5 * d
        return x, y, 0.3 * c**3, near_apoapsis(u, x, y, 0.4 + 2.5 * d**3 + d)
    if role == PLUNGE:
        x, y = most_x * min(1.0, 1.7 + a), most_y * min(max(1.6 * b, -1.0), 1.0)
        return (
            x,
            y,
            aim,
            tangent_exit(case, place, x, y, aim) if d > -0.3 else math.pi * (2 + d) + 0.3,
        )
    if role == SWING:
        x, outward = min(math.sqrt(u) * 2 ** (0.5 + 2 * a), most_x), math.copysign(1.0, b)
        turn = aim * (1.3 - abs(b)) if abs(aim) < 2 else 0.4 * (2 * abs(b) - 1)
        return x, outward * most_y, turn, near_apoapsis(u, x, most_y, d + outward)
    x, y = most_x * abs(a) ** 1.5, most_y * min(max(1.6 * b, -1.0), 1.0)
    return x, y, aim * abs(c), near_apoapsis(u, x, y, 4 * d)


@lean_kernel
def shape_start(
    work: np.ndarray, case: Case, roles: np.ndarray, anomaly: float, index: int
) -> None:
    set_departure(work, case, 0.05 * math.sin(anomaly) if roles[0] == PEAK else anomaly)
    # With a time limit, aim for an orbit whose period, or half of it, about fills the time.
    turns = (0.55, 0.55, 1.0, 1.0 + draw(index, 1))[case.legs]
    major_axis = 2 * (case.max_time / (TAU * turns)) ** (2 / 3)
    ceiling = max(case.u_min, 1 / max(major_axis - 1, 1.0))
    for number in range(case.legs):
        place = place_before(work, case, number)
        set_leg(
            work,
            number,
            place,
            shaped_leg(case, place, roles[number], ceiling, index, 2 + 4 * number),
        )


@lean_kernel
def leg_after_burn(place: Place, change: tuple[float, float, float], sweep: float) -> Leg:
    """The leg that a change of velocity begins. `set_leg` pulls it within the limits."""
    u, radial = place[0], place[1] + change[0]
    transverse = math.hypot(place[2] + change[1], change[2])
    h = transverse / u
    difference, product = 2 * u - 2 / (h * h), radial / h  # y² - x² and x y
    spread = math.hypot(difference, 2 * product)
    half = atan2(2 * product, difference) / 2
    x, y = math.sqrt(spread) * math.sin(half), math.sqrt(spread) * math.cos(half)
    return x, y, atan2(change[2], place[2] + change[1]), 2 * half + sweep


@lean_kernel
def change_of_velocity(row: np.ndarray, share: float) -> tuple[float, float, float]:
    sine, cosine = sincos(row[burns.TILT])
    radial, after = row[burns.RADIAL_OUT] - row[burns.RADIAL_IN], row[burns.TRANSVERSE_OUT]
    return share * radial, share * (after * cosine - row[burns.TRANSVERSE_IN]), share * after * sine


@lean_kernel
def copy_start(work: np.ndarray, case: Case, table: np.ndarray) -> None:
    """The escape in a table of burns, as nearly as the limits allow."""
    set_departure(work, case, table[0, burns.SWEEP])
    for number in range(case.legs):
        place, change = place_before(work, case, number), change_of_velocity(table[number], 1.0)
        set_leg(work, number, place, leg_after_burn(place, change, table[number + 1, burns.SWEEP]))


@lean_kernel
def split_start(work: np.ndarray, case: Case, table: np.ndarray, burn: int, index: int) -> None:
    """`table` has one burn fewer than the case. Its row `burn` becomes two, a little apart."""
    share = 0.05 + 0.9 * draw(index, 1)
    share = share * 0.5 if burn == case.legs - 1 else share  # the first part must not escape
    gap = 0.8 * draw_signed(index, 2)
    if case.max_time < math.inf:  # a negative gap is nearly a whole turn
        row = table[burn]
        spare = max(case.max_time - table[: case.legs, burns.COAST].sum(), 0.1 * case.max_time)
        gap = abs(gap) * min(1.0, spare * row[burns.TRANSVERSE_IN] / row[burns.RADIUS])
    early, late = gap * (1 - share), gap * share
    set_departure(work, case, table[0, burns.SWEEP] - (early if burn == 0 else 0.0))
    for number in range(case.legs):
        source = number if number <= burn else number - 1
        part = share if number == burn else 1 - share if number == burn + 1 else 1.0
        sweep = gap if number == burn else table[source + 1, burns.SWEEP]
        sweep -= early if number == burn - 1 else late if number == burn + 1 else 0.0
        place = place_before(work, case, number)
        set_leg(
            work,
            number,
            place,
            leg_after_burn(place, change_of_velocity(table[source], part), sweep),
        )


@lean_kernel
def reflect_burn(work: np.ndarray, leg: int, variant: int) -> None:
    """Optima come in pairs about an apoapsis: reflect the burn, the climb after it, or both."""
    if variant != 0:
        work[TRIAL, 4 * leg] = -work[TRIAL, 4 * leg]
    if variant != 1:
        work[TRIAL, 4 * leg + UP] = -work[TRIAL, 4 * leg + UP]


@lean_kernel
def classic_start(work: np.ndarray, case: Case, offset: float) -> None:
    """The paper's escape from a circle, on its limits, for a target at right ascension 0.

    The departure is where the line of nodes puts the last periapsis in place, or comes nearest to
    it. The second burn is `offset` past apoapsis, and falls from there.
    """
    cosine = max(-1 / ((1 + case.vinf**2 / case.u_max) * case.x + 1e-300), -1.0)
    set_departure(work, case, -math.acos(cosine))
    y = math.sqrt(1 - case.u_min)
    set_leg(
        work, 0, place_before(work, case, 0), (0.0, 2 * y, 0.0, near_apoapsis(1.0, 0.0, y, offset))
    )
    place = place_before(work, case, 1)
    x, y, aim = math.sqrt(place[3]), -math.sqrt(place[4]), atan2(place[7], place[6])
    aim -= math.pi  # the long way round to the target, by way of periapsis
    set_leg(work, 1, place, (2 * x, 2 * y, aim, tangent_exit(case, place, x, y, aim)))
