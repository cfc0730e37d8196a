"""The cost of a path, as a smooth part and a list of kinks for `optimizer.piecewise_qp`.

Each limit is a hinge with a weight so large that the optimum keeps to it.
"""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.vectors import Vector, combine, dot, norm, scale
from ...optimizer.piecewise_descent import ROWS, VIOLATION
from ...optimizer.piecewise_qp import GRADIENT, HIGH, LABEL, LOW, VALUE
from ..flyby import Slopes, half_angle, powered_flyby
from ..legs import (
    ARCS,
    KIND,
    NARROWEST_SINE,
    ONE_TO_ONE,
    PARAMETERS,
    SLOWEST_RETURN,
    STAY,
    WHEN,
    has_burn,
)
from ..nodes import (
    DEPTH,
    ESCAPE_SQUARED,
    IS_RETURN,
    LONGEST,
    MAX_SPEED,
    MAY_NOT_GAIN,
    SHORTEST,
    SOUGHT_SPEED,
    SPEED_AFTER,
    Itinerary,
    end_cost,
    vector_in,
)
from .variables import (
    ARRIVING,
    BURN,
    FRACTION_UNIT,
    LEAVING,
    MOST_NODES,
    SINE,
    SLOTS,
    VALUES,
    Layout,
    solve_legs,
)

MOST_ROWS = 8 * MOST_NODES
PENALTY = 50.0  # km/s for each day or km/s by which a limit is broken
# How far the polish stays inside a limit that is not linear. The limit then still holds when the
# dates are rounded to a second, and given again.
MARGIN = 3e-5
TIME_SLACK, SPEED_MARGIN = 1e-7, 1e-7  # days and km/s, for rounding
EARLIEST_BURN = 0.01  # the least fraction of a leg before or after a deep-space burn
# What a kink's label says that it is. Each leg adds LABELS times its number.
GAP, TURN, SHORT, LONG, BAND, SLOW, BRAKING, FAST, LABELS = 0, 1, 2, 3, 4, 5, 9, 13, 20


@inline_kernel
def add_kink(model: np.ndarray, label: int, value: float, low: float, high: float) -> int:
    """Append a kink, and return its row. The caller adds its gradient, and its part of the cost."""
    n = int(model[0, ROWS])
    model[0, ROWS] += 1
    for column in range(GRADIENT, model.shape[1]):
        model[n, column] = 0.0
    model[n, VALUE], model[n, LOW], model[n, HIGH], model[n, LABEL] = value, low, high, label
    return n


@inline_kernel
def add_limit(model: np.ndarray, label: int, excess: float, slack: float) -> int:
    """Append the hinge of a limit that is broken by `excess`, and return its row.

    A path that breaks it by more than `slack` is no solution.
    """
    model[0, VALUE] += PENALTY * max(excess, 0.0)
    model[0, VIOLATION] += max(excess - slack, 0.0)
    return add_kink(model, label, excess, 0.0, PENALTY)


@inline_kernel
def add_gradient(row: np.ndarray, layout: Layout, leg: int, first: int, by_vector: Vector) -> None:
    """Add to a row the gradient of a quantity, from its derivative by one of a leg's vectors."""
    for slot in range(SLOTS):
        variable = layout.slots[leg, slot]
        if variable >= 0:
            row[GRADIENT + variable] += dot(by_vector, vector_in(layout.legs[leg, slot], first))


@noalloc_kernel
def add_end(itinerary: Itinerary, layout: Layout, model: np.ndarray, leg: int, first: int) -> None:
    """Add the cost of the end of a leg that is not a flyby. `first` is LEAVING or ARRIVING."""
    number, excess = leg + (first == ARRIVING), vector_in(layout.legs[leg, VALUES], first)
    node, speed, label = itinerary.nodes[number], norm(excess), LABELS * leg + first
    (cost, slope), row = end_cost(itinerary, number, speed), model[0]
    model[0, VALUE] += max(cost, 0.0)
    if node[SPEED_AFTER] ** 2 > node[ESCAPE_SQUARED]:
        row = model[add_kink(model, label + BRAKING, cost, 0.0, 1.0)]
    add_gradient(row, layout, leg, first, scale(slope / speed, excess))
    if node[SOUGHT_SPEED] < math.inf:
        row = model[
            add_limit(model, label + FAST, speed - node[SOUGHT_SPEED] + SPEED_MARGIN, math.inf)
        ]
        add_gradient(row, layout, leg, first, scale(1 / speed, excess))
        model[0, VIOLATION] += max(speed - node[MAX_SPEED], 0.0)


@inline_kernel
def add_flyby_gradient(
    row: np.ndarray, layout: Layout, leg: int, axes: tuple[Vector, ...], slopes: Slopes
) -> None:
    """Add the gradient of something that depends on the speeds and turn of the flyby after a leg.

    `axes` has the derivatives of the speed and then of the turn, by each excess velocity in order.
    """
    add_gradient(row, layout, leg, ARRIVING, combine(slopes[0], axes[0], slopes[2], axes[2]))
    add_gradient(row, layout, leg + 1, LEAVING, combine(slopes[1], axes[1], slopes[2], axes[3]))


@noalloc_kernel
def add_flyby(
    deepest: float, may_not_gain: bool, layout: Layout, model: np.ndarray, leg: int
) -> None:
    """Add the cost of the flyby that follows a leg."""
    arriving = vector_in(layout.legs[leg, VALUES], ARRIVING)
    leaving = vector_in(layout.legs[leg + 1, VALUES], LEAVING)
    u, w = norm(arriving), norm(leaving)
    a, b = scale(1 / u, arriving), scale(1 / w, leaving)
    sine, cosine = half_angle(a, b)
    flyby, along = powered_flyby(u, w, sine, cosine, deepest), dot(a, b)
    per_u, per_w = 1 / max(2 * sine * cosine * u, 1e-12), 1 / max(2 * sine * cosine * w, 1e-12)
    axes = a, b, combine(along * per_u, a, -per_u, b), combine(along * per_w, b, -per_w, a)
    model[0, VALUE] += flyby.periapsis_burn + flyby.extra_burn
    weight, (by_u, by_w, by_turn) = max(flyby.speed_weight, 0.0), flyby.smooth_slopes
    ridge = (flyby.speed_weight - weight) * math.copysign(1.0, w - u)  # no optimum lies on one
    add_flyby_gradient(model[0], layout, leg, axes, (by_u - ridge, by_w + ridge, by_turn))
    row = model[
        add_kink(model, LABELS * leg + GAP, w - u, -weight, weight + PENALTY * may_not_gain)
    ]
    add_flyby_gradient(row, layout, leg, axes, (-1.0, 1.0, 0.0))
    model[0, VALUE] += PENALTY * may_not_gain * max(w - u, 0.0)
    row = model[add_kink(model, LABELS * leg + TURN, flyby.unturned, 0.0, flyby.turn_weight)]
    add_flyby_gradient(row, layout, leg, axes, flyby.unturned_slopes)


@noalloc_kernel
def add_time_limits(node: np.ndarray, layout: Layout, model: np.ndarray, leg: int) -> None:
    """Add the limits on the duration of the leg that ends at a node, if they are near."""
    days = layout.path[leg + 1, WHEN] - layout.path[leg, WHEN]
    first, last = layout.slots[leg, 0], layout.slots[leg, 1]
    limits = (SHORT, -1.0, node[SHORTEST] - days), (LONG, 1.0, days - node[LONGEST])
    for label, sign, excess in limits:
        if excess > (-50.0 if first != last else 0.0):
            row = model[add_limit(model, LABELS * leg + label, excess, TIME_SLACK)]
            if first >= 0:
                row[GRADIENT + first] -= sign
            if last >= 0:
                row[GRADIENT + last] += sign


@noalloc_kernel
def add_return_limits(layout: Layout, model: np.ndarray, leg: int) -> None:
    """Add the limits of a leg that returns to the planet which it left, if they are near."""
    table = layout.legs[leg]
    for first in (LEAVING, ARRIVING):
        excess = vector_in(table[VALUES], first)
        speed = norm(excess)
        if speed < SLOWEST_RETURN + 1:
            row = model[
                add_limit(
                    model, LABELS * leg + SLOW + first, SLOWEST_RETURN + MARGIN - speed, MARGIN
                )
            ]
            add_gradient(row, layout, leg, first, scale(-1 / speed, excess))
    if layout.path[leg, KIND] < ARCS and table[VALUES, SINE] < 0.3:
        excess = 1 - table[VALUES, SINE] / NARROWEST_SINE
        row = model[add_limit(model, LABELS * leg + BAND, excess + MARGIN, MARGIN)]
        for slot in range(2):
            variable = layout.slots[leg, slot]
            if variable >= 0:
                row[GRADIENT + variable] -= table[slot, SINE] / NARROWEST_SINE


@noalloc_kernel
def add_burn(layout: Layout, model: np.ndarray, leg: int) -> None:
    """Add the cost of a leg's deep-space burn, and the limit on its time."""
    burn, fraction = vector_in(layout.legs[leg, VALUES], BURN), layout.path[leg, PARAMETERS + 3]
    model[0, VALUE] += norm(burn)
    add_gradient(model[0], layout, leg, BURN, scale(1 / max(norm(burn), 1e-12), burn))
    excess = (abs(fraction - 0.5) - (0.5 - EARLIEST_BURN)) / FRACTION_UNIT
    row = model[add_limit(model, LABELS * leg + BAND, excess, math.inf)]
    row[GRADIENT + layout.slots[leg, 5]] = math.copysign(1.0, fraction - 0.5)


@noalloc_kernel
def evaluate(itinerary: Itinerary, layout: Layout, model: np.ndarray) -> float:
    """Fill in the model of the present path, and return its cost, or inf if it cannot be flown."""
    if not solve_legs(itinerary, layout):
        return math.inf
    nodes, is_waiting = itinerary.nodes, True
    model[0, ROWS] = 0
    add_kink(model, 1, 0.0, 0.0, 0.0)
    for leg in range(len(nodes) - 1):
        kind, end = int(layout.path[leg, KIND]), nodes[leg + 1]
        is_waiting &= kind == ONE_TO_ONE
        add_time_limits(end, layout, model, leg)
        if kind == STAY:
            continue
        if nodes[leg, DEPTH] == 0:
            add_end(itinerary, layout, model, leg, LEAVING)
        if end[DEPTH] == 0:
            add_end(itinerary, layout, model, leg, ARRIVING)
        else:
            add_flyby(end[DEPTH], is_waiting and end[MAY_NOT_GAIN] > 0, layout, model, leg)
        if end[IS_RETURN]:
            add_return_limits(layout, model, leg)
        if has_burn(kind):
            add_burn(layout, model, leg)
    return model[0, VALUE] if model[0, VALUE] < math.inf else math.inf
