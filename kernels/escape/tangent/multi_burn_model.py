"""The cost of a chain of tangent burns for the optimiser, and its burns. All of it is traced.

Symbols are those of `legs`. A tangent burn keeps x y, and raises y² - x² with the speed, so the
radius limits are a range of that. The last burn is in closed form.
"""

import functools
import itertools
from collections.abc import Iterable
from typing import NamedTuple

from ...chains.coasts import (
    Coast,
    LocalState,
    burn_rows,
    coast_on,
    double_angle,
    elliptic_arc,
    rotate_axes,
    state_on_orbit,
)
from ...compiler.jit import inline_kernel
from ...compiler.tracing import Number, where
from ...optimizer.autodiff import maximum, minimum, sincos, sqrt, square
from ...optimizer.model_table import Order, Recipe, Shelf
from ...optimizer.warm_starts import WarmStartTable
from ..optimal.model import CASE_FIELDS, DEPARTURE, LEGS, SIDE, SWIVEL
from ..types import Case
from ..warm_starts import prototypes_named

# Slots are as in `model`, but each leg has a choice of whether its burn brakes, and two variables.
BRAKES = SIDE + 1
SIZE, END = range(2)


class Variant(NamedTuple):
    legs: int
    free: bool  # whether the argument of periapsis is


class Chain(NamedTuple):
    half_anomaly: list[Number]
    coasts: list[Coast]
    arrivals: list[LocalState]
    cost: Number
    room: Number  # negative if no first burn brings the orbit within the limits


def tangent_coast(
    state: LocalState, brakes: Number, size: Number, end: Number, u_min: Number
) -> tuple[Coast, Number]:
    """`size` runs to and fro over the burns that keep the limits. Also the width of their range."""
    u, radial, transverse, below, above = state
    slope, now = u * radial / transverse, 2 * u - 2 * square(u / transverse)
    least, most = square(slope) / (below + 1e-30) - below, above - square(slope) / (above + 1e-30)
    low, high = where(brakes, (least, minimum(now, most)), (maximum(now, least), most))
    difference = minimum(low + square(sincos(0.5 * size)[0]) * (high - low), above)
    larger = sqrt(0.5 * (sqrt(square(difference) + 4 * square(slope)) + abs(difference)))
    x, y = where(difference > 0, (slope / larger, larger), (larger, slope / larger))
    arc = elliptic_arc(u, x, y, maximum(above - square(y), 0.0), u_min, end)
    return coast_on(arc, state, maximum(below - square(x), 0.0), u_min), high - low


def last_burn(coast: Coast, toward: Number, along: Number, vinf: Number) -> Number:
    """As `tangent.tangent_burn`, for a target in the axes of the coast's start."""
    h, start = coast.h, coast.start
    e_cos, e_sin = rotate_axes(toward, along, -h * start.radial, h * start.transverse - 1)
    w, c = vinf * h, square(h) * coast.alpha
    a, b = 2 + 2 * e_cos + square(w), w * e_sin
    no_cancellation = sqrt(square(b) + a * c) + abs(b)
    top, bottom = where(b > 0, (a, no_cancellation), (no_cancellation, c))
    return sqrt((square(w) + c) * (top - bottom) / (top + bottom)) / h


def fly(point: list[Number], fields: list[Number], variant: Variant) -> Chain:
    case = Case(*fields[:CASE_FIELDS])
    x, y = rotate_axes(case.x, case.y, *sincos(point[SWIVEL])) if variant.free else (case.x, case.y)
    state, *half_anomaly = state_on_orbit(
        case.e, case.u_max, case.u_min, point[DEPARTURE], point[SIDE]
    )
    target, cost = rotate_axes(x, y, *double_angle(*half_anomaly)), 0.0
    coasts: list[Coast] = []
    arrivals, rooms = [], []
    for number in range(variant.legs):
        if coasts:
            target = rotate_axes(
                *target, *double_angle(coasts[-1].half_sine, coasts[-1].half_cosine)
            )
        brakes, leg = point[BRAKES + number] > 0, point[LEGS + 2 * number :]
        coast, room = tangent_coast(state, brakes, leg[SIZE], leg[END], case.u_min)
        speed = sqrt(square(state.radial) + square(state.transverse))
        cost = cost + abs(coast.start.transverse / state.transverse - 1) * speed
        coasts.append(coast)
        arrivals.append(state)
        rooms.append(room)
        state = coast.end
    cost = cost + last_burn(coast, *target, case.vinf)
    return Chain(half_anomaly, coasts, arrivals, cost, rooms[0])


def cost_and_rooms(
    variant: Variant, point: list[Number], fields: list[Number]
) -> tuple[Number, list[Number]]:
    chain = fly(point, fields, variant)
    return chain.cost, [chain.room]


def burns_at(variant: Variant, point: list[Number], fields: list[Number]) -> list[Number]:
    """All but the last."""
    half_anomaly, coasts, arrivals, _, _ = fly(point, fields, variant)
    velocities = [(coast.start.radial, coast.start.transverse, 0.0) for coast in coasts]
    return burn_rows(half_anomaly, coasts, arrivals, velocities)


TABLES = ("forward", "braking")  # of prototypes
TRIES = (0, 12, 16, 32), (0, 12, 32, 96)  # by table and legs
KINDS = list(itertools.product(range(4), range(2), (False, True)))  # legs, table, free


@inline_kernel
def number_of(legs: int, table: int, free: bool) -> int:
    """Its place in KINDS."""
    return 4 * legs + 2 * table + free


def recipe_for(variant: Variant, warm_starts: WarmStartTable) -> Recipe:
    model, report = functools.partial(cost_and_rooms, variant), functools.partial(burns_at, variant)
    return Recipe(
        f"tangents {variant}", 2 * variant.legs + variant.free, model, report, warm_starts
    )


def numbered_recipe(number: int) -> Recipe:
    legs, table, free = KINDS[number]
    return recipe_for(Variant(legs, free), prototypes_named(f"{TABLES[table]}{legs}"))


SHELF = Shelf(len(KINDS), numbered_recipe)


def order_for(legs: Iterable[int], free: bool) -> Order:
    """The models that cells with these numbers of legs may need."""
    return Order(SHELF, map(KINDS.index, itertools.product(legs, range(2), {False, free})))
