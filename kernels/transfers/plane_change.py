"""A plane change split among two or three apsis burns at least cost.

A burn between speeds a and b that also turns by theta has the marginal cost a b sin(theta) / dv.
At the optimum every burn has the same one, and at most one burn is past the peak of its own. So
each burn in turn takes whatever the others leave, and the common marginal cost is searched for:
it is sin(phase) of the highest that every burn can have. Turns add by their sines and cosines.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, broadcast_like, fma, maximum, minimum, where
from ..numerics.elementary import Real, SinCos, atan2, sincos
from ..solvers import secant_solver


class Speeds(NamedTuple):
    before: Real
    after: Real


class Helper(NamedTuple):
    """A burn that is short of its peak: the highest marginal cost over each of its speeds."""

    slow: Real
    fast: Real


class Sharing(NamedTuple):
    taker: Speeds  # the burn that takes whatever the others leave
    helpers: tuple[Helper, ...]
    angle: SinCos
    ceiling: Real  # the highest marginal cost


SCAN = 24
STEP = math.pi / (2 * SCAN)
SINES, COSINES = np.sin(STEP * np.arange(SCAN + 1)), np.cos(STEP * np.arange(SCAN + 1))
TIE = 1e-14  # costs this close, over the orbit's speed, differ by rounding alone


@inline_kernel
def turning_cost(speeds: Speeds, angle: Real) -> Real:
    before, after = speeds
    return math.sqrt((after - before) ** 2 + 4 * before * after * sincos(angle / 2)[0] ** 2)


@inline_kernel
def less(turn: SinCos, other: SinCos) -> SinCos:
    return fma(turn[0], other[1], -turn[1] * other[0]), fma(turn[1], other[1], turn[0] * other[0])


@inline_kernel
def turn_at(helper: Helper, phase: SinCos) -> SinCos:
    """The smaller turn at which the burn has the marginal cost m: asin(m/slow) - asin(m/fast)."""
    (slow, fast), (sine, cosine) = helper, phase
    wide = slow * sine, math.sqrt(fma((1 - slow) * (1 + slow), sine * sine, cosine * cosine))
    narrow = fast * sine, math.sqrt(fma((1 - fast) * (1 + fast), sine * sine, cosine * cosine))
    return less(wide, narrow)


@inline_kernel
def marginal_costs(phase: SinCos, sharing: Sharing) -> tuple[Real, Real, Real]:
    """The helpers', and the taker's as a fraction: its top, and the square of its bottom."""
    turn, (before, after) = less(sharing.angle, turn_at(sharing.helpers[0], phase)), sharing.taker
    if len(sharing.helpers) > 1:
        turn = less(turn, turn_at(sharing.helpers[-1], phase))
    chord = fma(turn[0], turn[0], (1 - turn[1]) ** 2)
    squared = fma(before * after, chord, (after - before) ** 2)
    return sharing.ceiling * phase[0], before * after * turn[0], squared


@inline_kernel
def imbalance(phase: Real, sharing: Sharing) -> Real:
    """Has the sign of the total cost's slope."""
    marginal, top, squared = marginal_costs(sincos(phase), sharing)
    return fma(marginal, math.sqrt(squared), -top)


balance = secant_solver(imbalance)


@noalloc_kernel
def next_dip(sharing: Sharing, passed: Real) -> tuple[Real, Real, Real]:
    """The first step after `passed` in which the cost stops falling, or inf; and the last such.

    Then whether it is still falling at the end of the scan.
    """
    first, last, was_falling = broadcast_like((math.inf, 0.0, True), passed)
    for step in range(1, SCAN + 1):
        marginal, top, squared = marginal_costs((SINES[step], COSINES[step]), sharing)
        falling = marginal * marginal * squared < top * abs(top)
        is_dip = was_falling & (~falling | (step == SCAN))
        first = where(is_dip & (step > passed), minimum(first, step), first)
        last, was_falling = where(is_dip, step, last), falling
    return first, last, was_falling


@inline_kernel
def helper_of(speeds: Speeds, ceiling: Real) -> Helper:
    ratios = ceiling / minimum(*speeds), ceiling / maximum(*speeds)
    return Helper(*where(ceiling > 0, ratios, (0.0, 0.0)))


@noalloc_kernel
def cheapest_with_rest_on(
    taker: Speeds, others: tuple[Speeds, ...], angle: Real, ceiling: Real
) -> tuple[Real, Real, Real, Real]:
    """The cost, then the turns of the taker and of one or two others."""
    one, two, both = others[0], others[-1], len(others) > 1
    helpers = helpers_of(others, ceiling)
    sharing, passed = Sharing(taker, helpers, sincos(angle), ceiling), broadcast_like(0.0, angle)
    least = turning_cost(taker, angle) + abs(one.after - one.before)
    least = least + abs(two.after - two.before) if both else least
    best, is_open = (least, angle, passed, passed), angle > 0
    while any_of(is_open):
        step, last, still_falling = next_dip(sharing, passed)
        low, high = where(is_open, (step - 1) * STEP, math.nan), step * STEP
        phase = sincos(bottom_of(sharing, low, high, still_falling & (step == SCAN)))
        second = atan2(*turn_at(helpers[0], phase))
        third = atan2(*turn_at(helpers[-1], phase)) if both else broadcast_like(0.0, angle)
        cost = turning_cost(taker, angle - second - third) + turning_cost(one, second)
        cost = cost + turning_cost(two, third) if both else cost
        best = where(
            is_open & (cost < best[0]), (cost, angle - second - third, second, third), best
        )
        is_open, passed = is_open & (step < last), step
    return best


@inline_kernel
def helpers_of(others: tuple[Speeds, ...], ceiling: Real) -> tuple[Helper, ...]:
    if len(others) == 1:
        return (helper_of(others[0], ceiling),)
    return helper_of(others[0], ceiling), helper_of(others[-1], ceiling)


@inline_kernel
def bottom_of(sharing: Sharing, low: Real, high: Real, is_at_end: Real) -> Real:
    """Where the solver sees no change of sign, the scan saw it within rounding of an end."""
    phase = balance(sharing, low, high, 1e-14)[0]
    if any_of(math.isnan(phase) & ~math.isnan(low)):
        nearer = where(abs(imbalance(low, sharing)) < abs(imbalance(high, sharing)), low, high)
        phase = where(math.isnan(phase), nearer, phase)
    return where(is_at_end, high, phase)


@inline_kernel
def split_in_two(a: Speeds, b: Speeds, angle: Real) -> tuple[Real, Real]:
    """Each burn's part of `angle`, with its sign."""
    size, ceiling = abs(angle), minimum(minimum(*a), minimum(*b))
    least, turn_a, turn_b, _ = cheapest_with_rest_on(a, (b,), size, ceiling)
    cost, other_b, other_a, _ = cheapest_with_rest_on(b, (a,), size, ceiling)
    turns, sign = (
        where(cost < least, (other_a, other_b), (turn_a, turn_b)),
        where(angle < 0, -1.0, 1.0),
    )
    return sign * turns[0], sign * turns[1]


@inline_kernel
def split_in_three(a: Speeds, b: Speeds, c: Speeds, angle: Real) -> tuple[Real, Real, Real]:
    size, ceiling = abs(angle), minimum(minimum(minimum(*a), minimum(*b)), minimum(*c))
    best = cheapest_with_rest_on(a, (b, c), size, ceiling)
    cost, turn_b, turn_a, turn_c = cheapest_with_rest_on(b, (a, c), size, ceiling)
    best = where(cost < best[0], (cost, turn_a, turn_b, turn_c), best)
    cost, turn_c, turn_a, turn_b = cheapest_with_rest_on(c, (a, b), size, ceiling)
    best, sign = (
        where(cost < best[0], (cost, turn_a, turn_b, turn_c), best),
        where(angle < 0, -1.0, 1.0),
    )
    return sign * best[1], sign * best[2], sign * best[3]
