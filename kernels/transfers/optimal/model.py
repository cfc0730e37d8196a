"""The cost and constraints of a transfer for the optimiser, and its burns. All of it is traced.

The last arc runs to the radius of a chosen point of the final orbit. Two constraints then close
the chain: it must end in that point's direction. Solving for the arc's plane instead would be 0/0
at 180°, which is where most optima are.
"""

import functools
import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ...chains.coasts import (
    Coast,
    CoastVariables,
    LocalState,
    Velocity,
    burn_rows,
    coast_from,
    double_angle,
    rotate_axes,
    state_on_orbit,
    sum_of_burns,
    time_constraint,
)
from ...chains.final_arc import coast_between
from ...chains.limits import time_limit_variants
from ...compiler.jit import inline_kernel
from ...compiler.tracing import Number
from ...optimizer.autodiff import maximum, sincos, sqrt, square
from ...optimizer.model_table import Order, Recipe, Shelf
from .types import Case, Turn

# A point's slots. Two are choices: each orbit's `side`, as in `departure`. Then come the place on
# each orbit, the last arc's variables, and with three burns those of the first `CoastVariables`.
INITIAL_SIDE, FINAL_SIDE, DEPARTURE, ARRIVAL, LAST_DOWN, LAST_UP, LAST_TILT, LEG = range(8)
CLOSURES = 2


class Variant(NamedTuple):
    """What a routine is made for."""

    burns: int
    timed: bool


class Chain(NamedTuple):
    half_anomaly: list[Number]  # sine and cosine, at the first burn
    coasts: list[Coast]
    arrivals: list[LocalState]  # at each burn
    velocities: list[Velocity]  # after each, in the axes of its arrival
    left: Turn  # from the last arc's end to the point of arrival


def final_state(point: Sequence[Number], case: Case) -> tuple[LocalState, Turn]:
    """The point of arrival, and the turn to its axes."""
    size = case.final_periapsis
    limits = case.u_max * size, case.u_min * size
    at, *half = state_on_orbit(case.final_e, *limits, point[ARRIVAL], point[FINAL_SIDE])
    speeds = at.radial / sqrt(size), at.transverse / sqrt(size)
    (z, w), (x, y) = rotate_axes(case.z, case.w, *half), rotate_axes(case.x, case.y, *half)
    return LocalState(at.u / size, *speeds, at.margin_below / size, at.margin_above / size), Turn(
        w, x, y, z
    )


def after_sweep(left: Turn, *half_angle: Number) -> Turn:
    (w, z), (x, y) = (
        rotate_axes(left.w, left.z, *half_angle),
        rotate_axes(left.x, left.y, *half_angle),
    )
    return Turn(w, x, y, z)


def after_tilt(left: Turn, *half_angle: Number) -> Turn:
    return Turn(
        *rotate_axes(left.w, left.x, *half_angle), *rotate_axes(left.y, left.z, *half_angle)
    )


def tilted(state: LocalState, *half_angle: Number) -> Velocity:
    sine, cosine = double_angle(*half_angle)
    return state.radial, state.transverse * cosine, state.transverse * sine


def fly(point: Sequence[Number], case: Case, burns: int) -> Chain:
    first = state_on_orbit(case.e, case.u_max, case.u_min, point[DEPARTURE], point[INITIAL_SIDE])
    (state, *half_anomaly), (goal, left) = first, final_state(point, case)
    coasts, tilts = [], []
    if burns == 3:
        leg = CoastVariables(*point[LEG:][:4])
        leg = leg._replace(down=case.unit_shape * leg.down, up=case.unit_shape * leg.up)
        coasts, tilts = [coast_from(state, leg, case.u_min, None, None)], [leg.tilt]
    arrivals = [state, *(coast.end for coast in coasts)]
    shape = case.unit_shape * point[LAST_DOWN], case.unit_shape * point[LAST_UP]
    coasts.append(coast_between(arrivals[-1], goal, *shape, case.u_min))
    velocities, left = [], after_sweep(left, *half_anomaly)
    for coast, tilt in zip(coasts, [*tilts, point[LAST_TILT]]):
        half_tilt = sincos(0.5 * case.unit_angle * tilt)
        velocities.append(tilted(coast.start, *half_tilt))
        left = after_sweep(after_tilt(left, *half_tilt), coast.half_sine, coast.half_cosine)
    velocities.append(tilted(goal, left.x, left.w))
    return Chain(half_anomaly, coasts, [*arrivals, coasts[-1].end], velocities, left)


def case_in(fields: list[Number]) -> Case:
    return Case(*fields[: len(Case._fields)])


def cost_and_rooms(
    variant: Variant, point: list[Number], fields: list[Number]
) -> tuple[Number, list[Number]]:
    chain = fly(point, case := case_in(fields), variant.burns)
    along_track = maximum(case.unit_angle, square(case.unit_shape))
    rooms = [2 * chain.left.y / case.unit_angle, 2 * chain.left.z / along_track]
    rooms += [time_constraint(chain.coasts, case.max_time)] if variant.timed else []
    return sum_of_burns(chain.arrivals, chain.velocities) / case.unit_cost, rooms


def burns_at(variant: Variant, point: list[Number], fields: list[Number]) -> list[Number]:
    return burn_rows(*fly(point, case_in(fields), variant.burns)[:4])


VARIANTS = [Variant(*each) for each in itertools.product((2, 3), (False, True))]


@inline_kernel
def number_of(burns: int, timed: bool) -> int:
    return 2 * (burns - 2) + timed


def recipe_for(variant: Variant) -> Recipe:
    model, report = functools.partial(cost_and_rooms, variant), functools.partial(burns_at, variant)
    return Recipe(f"transfer {variant}", 4 * variant.burns - 3, model, report, equalities=CLOSURES)


SHELF = Shelf(len(VARIANTS), lambda number: recipe_for(VARIANTS[number]))


def order_for(burns: Collection[int], max_time: np.ndarray) -> Order:
    """The models that cells with these numbers of burns and time limits may need."""
    wanted = itertools.product(burns, time_limit_variants(max_time))
    return Order(SHELF, (VARIANTS.index(Variant(*each)) for each in wanted))
