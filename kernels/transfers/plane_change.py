"""The cheapest split of a plane change among two or three burns at apses.

A burn between the speeds a and b that also turns the plane by theta has the marginal cost a b
sin(theta) / dv. At the optimum all burns have the same marginal cost, and at most one burn is past
the peak of its own. So each burn in turn is made the main burn, which takes whatever angle the
others leave, and the common marginal cost is searched for. That cost is written as sin(phase) times
the highest value that every burn can reach.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, broadcast_like, fma, maximum, minimum, where
from ..numerics.elementary import Real, SinCos, atan2, sincos
from ..solvers import secant_solver


class Speeds(NamedTuple):
    """The speeds before and after a burn."""

    before: Real
    after: Real


class MinorBurn(NamedTuple):
    """A burn before the peak of its marginal cost:
    the highest common cost over each of its speeds.
    """

    slow: Real
    fast: Real


class SplitProblem(NamedTuple):
    """One way to split a plane change, with a chosen main burn."""

    main: Speeds  # the burn that takes whatever the others leave
    minor_burns: tuple[MinorBurn, ...]
    angle: SinCos
    max_marginal: Real  # the highest marginal cost


SCAN = 24
STEP = math.pi / (2 * SCAN)
SINES, COSINES = np.sin(STEP * np.arange(SCAN + 1)), np.cos(STEP * np.arange(SCAN + 1))
TIE = 1e-14  # costs closer than this fraction of the orbit's speed differ only by rounding


@inline_kernel
def turning_cost(speeds: Speeds, angle: Real) -> Real:
    """Return the Δv of a burn that also turns the plane by `angle`, from the law of cosines."""
    before, after = speeds
    return math.sqrt((after - before) ** 2 + 4 * before * after * sincos(angle / 2)[0] ** 2)


@inline_kernel
def subtract_angles(turn: SinCos, other: SinCos) -> SinCos:
    """Return the sine and cosine of the difference of two angles, from their own."""
    return fma(turn[0], other[1], -turn[1] * other[0]), fma(turn[1], other[1], turn[0] * other[0])


@inline_kernel
def turn_at(burn: MinorBurn, phase: SinCos) -> SinCos:
    """Return the smaller turn at which a burn has the marginal cost m:
    asin(m/slow) - asin(m/fast).
    """
    (slow, fast), (sine, cosine) = burn, phase
    wide = slow * sine, math.sqrt(fma((1 - slow) * (1 + slow), sine * sine, cosine * cosine))
    narrow = fast * sine, math.sqrt(fma((1 - fast) * (1 + fast), sine * sine, cosine * cosine))
    return subtract_angles(wide, narrow)


@inline_kernel
def marginal_costs(phase: SinCos, split: SplitProblem) -> tuple[Real, Real, Real]:
    """Return the minor burns' marginal cost, and the main burn's as numerator and denominator²."""
    turn = subtract_angles(split.angle, turn_at(split.minor_burns[0], phase))
    before, after = split.main
    if len(split.minor_burns) > 1:
        turn = subtract_angles(turn, turn_at(split.minor_burns[-1], phase))
    chord = fma(turn[0], turn[0], (1 - turn[1]) ** 2)
    squared = fma(before * after, chord, (after - before) ** 2)
    return split.max_marginal * phase[0], before * after * turn[0], squared


@inline_kernel
def imbalance(phase: Real, split: SplitProblem) -> Real:
    """Return a number with the sign of the total cost's slope with respect to `phase`."""
    marginal, top, squared = marginal_costs(sincos(phase), split)
    return fma(marginal, math.sqrt(squared), -top)


balance = secant_solver(imbalance)


@noalloc_kernel
def next_minimum(split: SplitProblem, passed: Real) -> tuple[Real, Real, Real]:
    """Return the first and last steps of the scan after `passed` in which the cost stops falling.

    The first is infinite if there is none. A third value says whether the cost is still falling at
    the end of the scan.
    """
    first, last, was_falling = broadcast_like((math.inf, 0.0, True), passed)
    for step in range(1, SCAN + 1):
        marginal, top, squared = marginal_costs((SINES[step], COSINES[step]), split)
        falling = marginal * marginal * squared < top * abs(top)
        is_minimum = was_falling & (~falling | (step == SCAN))
        first = where(is_minimum & (step > passed), minimum(first, step), first)
        last, was_falling = where(is_minimum, step, last), falling
    return first, last, was_falling


@inline_kernel
def minor_burn(speeds: Speeds, max_marginal: Real) -> MinorBurn:
    """Return a burn's speeds as a `MinorBurn`, given the highest common marginal cost."""
    ratios = max_marginal / minimum(*speeds), max_marginal / maximum(*speeds)
    return MinorBurn(*where(max_marginal > 0, ratios, (0.0, 0.0)))


@noalloc_kernel
def best_split_with_main(
    main: Speeds, others: tuple[Speeds, ...], angle: Real, max_marginal: Real
) -> tuple[Real, Real, Real, Real]:
    """Return the least Δv with this main burn,
    and the turns of that burn and of one or two others.
    """
    one, two, both = others[0], others[-1], len(others) > 1
    minor_burns = minor_burns_of(others, max_marginal)
    split = SplitProblem(main, minor_burns, sincos(angle), max_marginal)
    passed = broadcast_like(0.0, angle)
    least = turning_cost(main, angle) + abs(one.after - one.before)
    least = least + abs(two.after - two.before) if both else least
    best, is_open = (least, angle, passed, passed), angle > 0
    while any_of(is_open):
        step, last, still_falling = next_minimum(split, passed)
        low, high = where(is_open, (step - 1) * STEP, math.nan), step * STEP
        phase = sincos(refine_minimum(split, low, high, still_falling & (step == SCAN)))
        second = atan2(*turn_at(minor_burns[0], phase))
        third = atan2(*turn_at(minor_burns[-1], phase)) if both else broadcast_like(0.0, angle)
        cost = turning_cost(main, angle - second - third) + turning_cost(one, second)
        cost = cost + turning_cost(two, third) if both else cost
        best = where(
            is_open & (cost < best[0]), (cost, angle - second - third, second, third), best
        )
        is_open, passed = is_open & (step < last), step
    return best


@inline_kernel
def minor_burns_of(others: tuple[Speeds, ...], max_marginal: Real) -> tuple[MinorBurn, ...]:
    if len(others) == 1:
        return (minor_burn(others[0], max_marginal),)
    return minor_burn(others[0], max_marginal), minor_burn(others[-1], max_marginal)


@inline_kernel
def refine_minimum(split: SplitProblem, low: Real, high: Real, is_at_end: Real) -> Real:
    """Return the phase of the minimum in a step of the scan.

    If the solver sees no change of sign, the minimum is within rounding of one end of the step.
    """
    phase = balance(split, low, high, 1e-14)[0]
    if any_of(math.isnan(phase) & ~math.isnan(low)):
        nearer = where(abs(imbalance(low, split)) < abs(imbalance(high, split)), low, high)
        phase = where(math.isnan(phase), nearer, phase)
    return where(is_at_end, high, phase)


@inline_kernel
def split_in_two(a: Speeds, b: Speeds, angle: Real) -> tuple[Real, Real]:
    """Return the cheapest split of `angle` between two burns. Each part has the sign of `angle`."""
    size, max_marginal = abs(angle), minimum(minimum(*a), minimum(*b))
    least, turn_a, turn_b, _ = best_split_with_main(a, (b,), size, max_marginal)
    cost, other_b, other_a, _ = best_split_with_main(b, (a,), size, max_marginal)
    turns = where(cost < least, (other_a, other_b), (turn_a, turn_b))
    sign = where(angle < 0, -1.0, 1.0)
    return sign * turns[0], sign * turns[1]


@inline_kernel
def split_in_three(a: Speeds, b: Speeds, c: Speeds, angle: Real) -> tuple[Real, Real, Real]:
    """Return the cheapest split of `angle` among three burns. Each part has the sign of `angle`."""
    size, max_marginal = abs(angle), minimum(minimum(minimum(*a), minimum(*b)), minimum(*c))
    best = best_split_with_main(a, (b, c), size, max_marginal)
    cost, turn_b, turn_a, turn_c = best_split_with_main(b, (a, c), size, max_marginal)
    best = where(cost < best[0], (cost, turn_a, turn_b, turn_c), best)
    cost, turn_c, turn_a, turn_b = best_split_with_main(c, (a, b), size, max_marginal)
    best = where(cost < best[0], (cost, turn_a, turn_b, turn_c), best)
    sign = where(angle < 0, -1.0, 1.0)
    return sign * best[1], sign * best[2], sign * best[3]
