"""Two half ellipses that meet at an intermediate radius, and when they beat Hohmann's one.

A route is (r1, opposite1, r2, opposite2): the apsis used on each orbit, and that orbit's other one.
"""

import math

from ..compiler.jit import lean_kernel
from ..conics import apsis_speed
from ..solvers import secant_solver
from ..status import INFEASIBLE, OK, Cell
from .plane_change import Speeds, split_plane_change, turning_cost

# Where Hohmann's cost peaks: the root of R³ - 15 R² - 9 R - 1 (Sharaf & Saad, Eq. 22).
HOHMANN_PEAK = 5 + 4 * math.sqrt(7) * math.cos(math.atan(math.sqrt(3) / 37) / 3)


@lean_kernel
def half_period(mu: float, r1: float, r2: float) -> float:
    a = (r1 + r2) / 2
    return math.pi * a * math.sqrt(a / mu)


@lean_kernel
def apsis_burn(mu: float, radius: float, old: float, new: float) -> Speeds:
    """The speeds about a burn that moves the opposite apsis from `old` to `new`."""
    return apsis_speed(mu, radius, old), apsis_speed(mu, radius, new)


@lean_kernel
def bielliptic(
    mu: float, middle: float, angle: float, route: tuple[float, ...]
) -> tuple[float, ...]:
    r1, opposite1, r2, opposite2 = route
    first, second = apsis_burn(mu, r1, opposite1, middle), apsis_burn(mu, middle, r1, r2)
    third = apsis_burn(mu, r2, middle, opposite2)
    turns = split_plane_change(first, second, third, angle)
    dv1, dv2 = turning_cost(first, turns[0]), turning_cost(second, turns[1])
    dv3 = turning_cost(third, turns[2])
    time = half_period(mu, r1, middle) + half_period(mu, middle, r2)
    return (dv1 + dv2 + dv3, dv1, dv2, dv3, time) + turns


@lean_kernel
def bielliptic_cell(mu: float, middle: float, angle: float, *routes: float) -> Cell:
    first = bielliptic(mu, middle, angle, routes[:4])
    second = first if routes[:4] == routes[4:] else bielliptic(mu, middle, angle, routes[4:])
    return OK, second if second[0] < first[0] else first


@lean_kernel
def extra_cost(ratio: float, middle: float) -> float:
    """Bi-elliptic less Hohmann, between circles of radius 1 and `ratio`."""
    route = (1.0, 1.0, ratio, ratio)
    return bielliptic(1.0, middle, 0.0, route)[0] - bielliptic(1.0, ratio, 0.0, route)[0]


equal_cost = secant_solver(extra_cost)


@lean_kernel
def break_even_cell(middle: float) -> Cell:
    """The root falls from HOHMANN_PEAK to 11.94 as `middle` grows. Below the peak there is none."""
    if extra_cost(HOHMANN_PEAK, middle) >= 0 or middle <= HOHMANN_PEAK:
        return OK if middle >= HOHMANN_PEAK else INFEASIBLE, (HOHMANN_PEAK,)
    ratio, status, _ = equal_cost(middle, 11.9, HOHMANN_PEAK, 1e-13)
    return status, (ratio,)
