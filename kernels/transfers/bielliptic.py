"""The bi-elliptic transfer, and the radius ratio at which it starts to beat Hohmann's.

Two half ellipses meet at an intermediate radius, `middle`. Speeds come from the vis-viva equation.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, where
from ..conics import apsis_speed
from ..numerics.elementary import Real
from ..solvers import secant_solver
from ..status import INFEASIBLE, OK
from .plane_change import TIE, Speeds, split_in_three, turning_cost

# Where Hohmann's cost peaks: the root of R³ - 15 R² - 9 R - 1 (Sharaf & Saad, Eq. 22).
HOHMANN_PEAK = 5 + 4 * math.sqrt(7) * math.cos(math.atan(math.sqrt(3) / 37) / 3)


class Apses(NamedTuple):
    """The radius of the apsis that is used on each orbit, and of that orbit's other apsis."""

    start: Real
    start_opposite: Real
    end: Real
    end_opposite: Real


class Bielliptic(NamedTuple):
    """The outputs of `bielliptic` for one cell."""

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
    """The output of `bielliptic_break_even` for one cell."""

    status: int
    radius_ratio: float


@inline_kernel
def half_period(mu: float, r1: float, r2: float) -> float:
    """Return the time from one apsis to the other, pi sqrt(a³/mu)."""
    a = (r1 + r2) / 2
    return math.pi * a * math.sqrt(a / mu)


@inline_kernel
def apsis_burn(mu: float, radius: float, old: float, new: float) -> Speeds:
    """Return the speeds before and after a burn that moves the opposite apsis
    from `old` to `new`.
    """
    return Speeds(apsis_speed(mu, radius, old), apsis_speed(mu, radius, new))


@inline_kernel
def burn_speeds(mu: float, middle: float, way: Apses) -> tuple[Speeds, Speeds, Speeds]:
    """Return the speeds before and after each of the three burns."""
    r1, opposite1, r2, opposite2 = way
    first, second = apsis_burn(mu, r1, opposite1, middle), apsis_burn(mu, middle, r1, r2)
    return first, second, apsis_burn(mu, r2, middle, opposite2)


@inline_kernel
def coplanar_transfer(mu: float, middle: float, way: Apses, number: float) -> Bielliptic:
    """Return the transfer with no plane change. `number` is reported as its `way`."""
    first, second, third = burn_speeds(mu, middle, way)
    dv1, dv2 = abs(first.after - first.before), abs(second.after - second.before)
    dv3 = abs(third.after - third.before)
    time = half_period(mu, way.start, middle) + half_period(mu, middle, way.end)
    return Bielliptic(OK, dv1 + dv2 + dv3, dv1, dv2, dv3, time, 0.0, 0.0, 0.0, number)


@noalloc_kernel
def inclined_transfer(
    mu: float, middle: float, angle: float, way: Apses, number: float
) -> Bielliptic:
    """Return the transfer with a plane change of `angle`, split among the burns at least cost."""
    first, second, third = burn_speeds(mu, middle, way)
    turn1, turn2, turn3 = split_in_three(first, second, third, angle)
    dv1, dv2 = turning_cost(first, turn1), turning_cost(second, turn2)
    dv3, time = turning_cost(third, turn3), coplanar_transfer(mu, middle, way, number).flight_time
    return Bielliptic(OK, dv1 + dv2 + dv3, dv1, dv2, dv3, time, turn1, turn2, turn3, number)


@inline_kernel
def cheaper(mu: float, first: Bielliptic, second: Bielliptic, way: Apses) -> Bielliptic:
    """Return the cheaper transfer. If they tie within rounding, keep the first."""
    return where(second.dv < first.dv - TIE * math.sqrt(mu / way.start), second, first)


@inline_kernel
def one_way_cell(mu: float, middle: float, way: Apses) -> Bielliptic:
    """Solve `bielliptic` with no plane change, where the apses are fixed."""
    return coplanar_transfer(mu, middle, way, 0.0)


@inline_kernel
def two_way_cell(mu: float, middle: float, way: Apses, other_way: Apses) -> Bielliptic:
    """Solve `bielliptic` with no plane change, taking the cheaper of two choices of apses."""
    return cheaper(
        mu,
        coplanar_transfer(mu, middle, way, 0.0),
        coplanar_transfer(mu, middle, other_way, 1.0),
        way,
    )


@noalloc_kernel
def inclined_cell(
    mu: float, middle: float, angle: float, way: Apses, other_way: Apses
) -> Bielliptic:
    """Solve `bielliptic` with a plane change, taking the cheaper of two choices of apses."""
    first = second = inclined_transfer(mu, middle, angle, way, 0.0)
    if any_of((way.start != other_way.start) | (way.end != other_way.end)):
        second = inclined_transfer(mu, middle, angle, other_way, 1.0)
    return cheaper(mu, first, second, way)


@inline_kernel
def coplanar_cost(mu: float, middle: float, way: Apses) -> float:
    """Return the total Δv of a bi-elliptic transfer with no plane change."""
    return coplanar_transfer(mu, middle, way, 0.0).dv


@inline_kernel
def extra_cost(ratio: float, middle: float) -> float:
    """Return the bi-elliptic Δv minus Hohmann's, between circles of radius 1 and `ratio`,
    for mu = 1.
    """
    way = Apses(1.0, 1.0, ratio, ratio)
    return coplanar_cost(1.0, middle, way) - coplanar_cost(1.0, ratio, way)


equal_cost = secant_solver(extra_cost)


@noalloc_kernel
def break_even_cell(middle: float) -> BreakEven:
    """Solve `bielliptic_break_even`:
    find the radius ratio at which the two transfers cost the same.

    The ratio falls from HOHMANN_PEAK to 11.94 as `middle` grows. Below that peak there is none.
    """
    ratio, status, _ = equal_cost(middle, 11.9, HOHMANN_PEAK, 1e-13)
    at_peak = BreakEven(where(middle >= HOHMANN_PEAK, OK, INFEASIBLE), HOHMANN_PEAK)
    has_none = (extra_cost(HOHMANN_PEAK, middle) >= 0) | (middle <= HOHMANN_PEAK)
    return where(has_none, at_peak, BreakEven(status, ratio))
