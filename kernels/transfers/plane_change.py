"""A plane change split among up to three apsis burns at least cost.

A burn between speeds a and b that also turns by theta has the marginal cost a b sin(theta) / dv.
At the optimum every burn has the same one, and at most one burn is past the peak of its own. So
each burn in turn takes whatever the others leave, and the common marginal cost is searched for.
"""

import math
from typing import NamedTuple

from ..compiler.jit import lean_kernel
from ..solvers import secant_solver


class Speeds(NamedTuple):
    before: float
    after: float


class Sharing(NamedTuple):
    first: Speeds  # the burn that takes whatever the others leave
    second: Speeds
    third: Speeds
    angle: float
    ceiling: float  # the highest marginal cost that every burn can have


NO_BURN = Speeds(math.inf, math.inf)  # fills the third place; it never takes any of the turn
SCAN = 24
TIE = 1e-14  # costs this close, over the orbit's speed, differ by rounding alone


@lean_kernel
def turning_cost(speeds: Speeds, angle: float) -> float:
    before, after = speeds
    if before == math.inf:
        return 0.0
    return math.sqrt((after - before) ** 2 + 4 * before * after * math.sin(angle / 2) ** 2)


@lean_kernel
def turn_at(speeds: Speeds, marginal: float) -> float:
    """The smaller turn at which the burn has this marginal cost."""
    if marginal == 0:
        return 0.0
    return math.asin(min(marginal / min(speeds), 1.0)) - math.asin(marginal / max(speeds))


@lean_kernel
def shares(phase: float, sharing: Sharing) -> tuple[float, float, float]:
    """The turns when the marginal cost is sin(phase) of its ceiling. The first takes the rest."""
    _, second, third, angle, ceiling = sharing
    marginal = ceiling * math.sin(phase)
    turns = turn_at(second, marginal), turn_at(third, marginal)
    return angle - turns[0] - turns[1], turns[0], turns[1]


@lean_kernel
def imbalance(phase: float, sharing: Sharing) -> float:
    """Has the sign of the total cost's slope."""
    first, turn = sharing.first, shares(phase, sharing)[0]
    cost = turning_cost(first, turn)
    own = first.before * first.after * math.sin(turn) / cost if cost > 0 else 0.0
    return sharing.ceiling * math.sin(phase) - own


balance = secant_solver(imbalance)


@lean_kernel
def cheapest_with_rest_on_first(
    first: Speeds, second: Speeds, third: Speeds, angle: float
) -> tuple[float, tuple[float, float, float]]:
    sharing = Sharing(first, second, third, angle, min(min(first), min(second), min(third)))
    best = (angle, 0.0, 0.0)
    least = turning_cost(first, angle) + turning_cost(second, 0.0) + turning_cost(third, 0.0)
    falling = True
    for step in range(1, SCAN + 1):
        low, high = (step - 1) * math.pi / (2 * SCAN), step * math.pi / (2 * SCAN)
        was_falling, falling = falling, imbalance(high, sharing) < 0
        if was_falling and (not falling or step == SCAN):
            turns = shares(high if falling else balance(sharing, low, high, 1e-14)[0], sharing)
            cost = turning_cost(first, turns[0]) + turning_cost(second, turns[1])
            cost += turning_cost(third, turns[2])
            if cost < least:
                least, best = cost, turns
    return least, best


@lean_kernel
def split_plane_change(a: Speeds, b: Speeds, c: Speeds, angle: float) -> tuple[float, float, float]:
    """Each burn's part of `angle`, with its sign."""
    if angle == 0:
        return 0.0, 0.0, 0.0
    least, best = cheapest_with_rest_on_first(a, b, c, abs(angle))
    cost, turns = cheapest_with_rest_on_first(b, a, c, abs(angle))
    if cost < least:
        least, best = cost, (turns[1], turns[0], turns[2])
    if c.before < math.inf:
        cost, turns = cheapest_with_rest_on_first(c, a, b, abs(angle))
        if cost < least:
            best = (turns[1], turns[2], turns[0])
    sign = math.copysign(1.0, angle)
    return sign * best[0], sign * best[1], sign * best[2]
