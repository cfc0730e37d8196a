"""Two half ellipses that meet at an intermediate radius, and when they beat Hohmann's one."""

import math
from typing import NamedTuple

from ..compiler.jit import lean_kernel
from ..conics import apsis_speed
from ..numerics.elementary import Real
from ..solvers import secant_solver
from ..status import INFEASIBLE, OK
from .plane_change import TIE, Speeds, split_plane_change, turning_cost

# Where Hohmann's cost peaks: the root of R³ - 15 R² - 9 R - 1 (Sharaf & Saad, Eq. 22).
HOHMANN_PEAK = 5 + 4 * math.sqrt(7) * math.cos(math.atan(math.sqrt(3) / 37) / 3)


class Apses(NamedTuple):
    """The apsis that is used on each orbit, and that orbit's other one."""

    start: Real
    start_opposite: Real
    end: Real
    end_opposite: Real


class Bielliptic(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    flight_time: float
    plane_change1: float
    plane_change2: float
    plane_change3: float
    way: float  # 0 for the first that was offered, 1 for the second


class BreakEven(NamedTuple):
    status: int
    radius_ratio: float


@lean_kernel
def half_period(mu: float, r1: float, r2: float) -> float:
    a = (r1 + r2) / 2
    return math.pi * a * math.sqrt(a / mu)


@lean_kernel
def apsis_burn(mu: float, radius: float, old: float, new: float) -> Speeds:
    """The speeds about a burn that moves the opposite apsis from `old` to `new`."""
    return Speeds(apsis_speed(mu, radius, old), apsis_speed(mu, radius, new))


@lean_kernel
def bielliptic(mu: float, middle: float, angle: float, way: Apses, number: float) -> Bielliptic:
    r1, opposite1, r2, opposite2 = way
    first, second = apsis_burn(mu, r1, opposite1, middle), apsis_burn(mu, middle, r1, r2)
    third = apsis_burn(mu, r2, middle, opposite2)
    turn1, turn2, turn3 = split_plane_change(first, second, third, angle)
    dv1, dv2 = turning_cost(first, turn1), turning_cost(second, turn2)
    dv3 = turning_cost(third, turn3)
    time = half_period(mu, r1, middle) + half_period(mu, middle, r2)
    return Bielliptic(OK, dv1 + dv2 + dv3, dv1, dv2, dv3, time, turn1, turn2, turn3, number)


@lean_kernel
def bielliptic_cell(
    mu: float, middle: float, angle: float, way: Apses, other_way: Apses
) -> Bielliptic:
    first = bielliptic(mu, middle, angle, way, 0.0)
    second = first if way == other_way else bielliptic(mu, middle, angle, other_way, 1.0)
    return second if second.dv < first.dv - TIE * math.sqrt(mu / way.start) else first


@lean_kernel
def coplanar_cost(mu: float, middle: float, way: Apses) -> float:
    return bielliptic(mu, middle, 0.0, way, 0.0).dv


@lean_kernel
def extra_cost(ratio: float, middle: float) -> float:
    """Bi-elliptic less Hohmann, between circles of radius 1 and `ratio`."""
    way = Apses(1.0, 1.0, ratio, ratio)
    return coplanar_cost(1.0, middle, way) - coplanar_cost(1.0, ratio, way)


equal_cost = secant_solver(extra_cost)


@lean_kernel
def break_even_cell(middle: float) -> BreakEven:
    """The root falls from HOHMANN_PEAK to 11.94 as `middle` grows. Below the peak there is none."""
    if extra_cost(HOHMANN_PEAK, middle) >= 0 or middle <= HOHMANN_PEAK:
        return BreakEven(OK if middle >= HOHMANN_PEAK else INFEASIBLE, HOHMANN_PEAK)
    ratio, status, _ = equal_cost(middle, 11.9, HOHMANN_PEAK, 1e-13)
    return BreakEven(status, ratio)
