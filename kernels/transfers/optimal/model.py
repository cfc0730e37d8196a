"""The optimiser's model of a transfer between two ellipses: its cost, constraints and burns.

The last arc runs to the radius of a chosen point on the final orbit. Two equality constraints then
require it to end in that point's direction. Solving for the arc's plane instead would give 0/0 at
180°, which is where most optima are. Units are canonical. These functions run on traced numbers.
"""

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
from ...optimizer.model_table import ModelDefinition, ModelTable, RequiredModels
from .types import Quaternion, ScaledTransfer
from .waypoints import model as waypoint_model

# The slots of a point. The first two are discrete choices: each orbit's `side`, as in
# `state_on_orbit`. Then come the place on each orbit, the last arc's variables and, with three
# burns, the `CoastVariables` of the first coast.
INITIAL_SIDE, FINAL_SIDE, DEPARTURE, ARRIVAL, LAST_DOWN, LAST_UP, LAST_TILT, FIRST_COAST = range(8)
EQUALITIES = 2
UNTIMED, TIMED, WAYPOINTS = range(3)  # the last is the model in `waypoints.model`


class TransferVariant(NamedTuple):
    """The options that change the model's formulas, so that each combination is compiled apart."""

    burns: int
    timed: bool


class TransferChain(NamedTuple):
    """The burns and coasts of one transfer."""

    half_anomaly: list[Number]  # sine and cosine, at the first burn
    coasts: list[Coast]
    arrivals: list[LocalState]  # at each burn
    velocities: list[Velocity]  # after each, in the axes of its arrival
    remaining: Quaternion  # the rotation from the last arc's end to the point of arrival


def final_state(point: Sequence[Number], case: ScaledTransfer) -> tuple[LocalState, Quaternion]:
    """Return the state at the point of arrival,
    and the rotation from the initial axes to its own.
    """
    size = case.final_periapsis
    limits = case.u_max * size, case.u_min * size
    at, *half = state_on_orbit(case.final_e, *limits, point[ARRIVAL], point[FINAL_SIDE])
    speeds = at.radial / sqrt(size), at.transverse / sqrt(size)
    (z, w), (x, y) = rotate_axes(case.z, case.w, *half), rotate_axes(case.x, case.y, *half)
    return LocalState(
        at.u / size, *speeds, at.margin_below / size, at.margin_above / size
    ), Quaternion(w, x, y, z)


def after_sweep(remaining: Quaternion, *half_angle: Number) -> Quaternion:
    """Return the rotation that remains after moving along the orbit through an angle."""
    w, z = rotate_axes(remaining.w, remaining.z, *half_angle)
    x, y = rotate_axes(remaining.x, remaining.y, *half_angle)
    return Quaternion(w, x, y, z)


def after_tilt(remaining: Quaternion, *half_angle: Number) -> Quaternion:
    """Return the rotation that remains after turning the plane about the radius."""
    return Quaternion(
        *rotate_axes(remaining.w, remaining.x, *half_angle),
        *rotate_axes(remaining.y, remaining.z, *half_angle),
    )


def tilted_velocity(state: LocalState, *half_angle: Number) -> Velocity:
    """Return a state's velocity after its plane is turned about the radius."""
    sine, cosine = double_angle(*half_angle)
    return state.radial, state.transverse * cosine, state.transverse * sine


def build_chain(point: Sequence[Number], case: ScaledTransfer, burns: int) -> TransferChain:
    """Return the burns and coasts that the optimiser's variables `point` describe."""
    first = state_on_orbit(case.e, case.u_max, case.u_min, point[DEPARTURE], point[INITIAL_SIDE])
    (state, *half_anomaly), (goal, remaining) = first, final_state(point, case)
    coasts, tilts = [], []
    if burns == 3:
        variables = CoastVariables(*point[FIRST_COAST:][:4])
        variables = variables._replace(
            down=case.unit_shape * variables.down, up=case.unit_shape * variables.up
        )
        coasts, tilts = [coast_from(state, variables, case.u_min, None, None)], [variables.tilt]
    arrivals = [state, *(coast.end for coast in coasts)]
    shape = case.unit_shape * point[LAST_DOWN], case.unit_shape * point[LAST_UP]
    coasts.append(coast_between(arrivals[-1], goal, *shape, case.u_min))
    velocities, remaining = [], after_sweep(remaining, *half_anomaly)
    for coast, tilt in zip(coasts, [*tilts, point[LAST_TILT]]):
        half_tilt = sincos(0.5 * case.unit_angle * tilt)
        velocities.append(tilted_velocity(coast.start, *half_tilt))
        remaining = after_sweep(
            after_tilt(remaining, *half_tilt), coast.half_sine, coast.half_cosine
        )
    velocities.append(tilted_velocity(goal, remaining.x, remaining.w))
    return TransferChain(half_anomaly, coasts, [*arrivals, coasts[-1].end], velocities, remaining)


def case_from_parameters(parameters: list[Number]) -> ScaledTransfer:
    return ScaledTransfer(*parameters[: len(ScaledTransfer._fields)])


def cost_and_constraints(
    variant: TransferVariant, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the scaled total Δv, the two equality constraints, and any time constraint."""
    chain = build_chain(point, case := case_from_parameters(parameters), variant.burns)
    along_track = maximum(case.unit_angle, square(case.unit_shape))
    constraints = [2 * chain.remaining.y / case.unit_angle, 2 * chain.remaining.z / along_track]
    constraints += [time_constraint(chain.coasts, case.max_time)] if variant.timed else []
    return sum_of_burns(chain.arrivals, chain.velocities) / case.unit_cost, constraints


def report_burns(
    variant: TransferVariant, point: list[Number], parameters: list[Number]
) -> list[Number]:
    """Return the burns that the variables `point` describe, as `table_from_report` reads them."""
    return burn_rows(*build_chain(point, case_from_parameters(parameters), variant.burns)[:4])


@inline_kernel
def model_number(burns: int, kind: int) -> int:
    """Return a model's row in TRANSFER_MODELS. `kind` is UNTIMED, TIMED or WAYPOINTS."""
    return 3 * (burns - 2) + kind


def define_model(burns: int, kind: int) -> ModelDefinition:
    """Return the definition of one row of TRANSFER_MODELS."""
    if kind == WAYPOINTS:
        functions = waypoint_model.cost_and_constraints, waypoint_model.report_burns
        return ModelDefinition(burns, 4 * burns - 5, *functions)
    variant, variables = TransferVariant(burns, kind == TIMED), 4 * burns - 3
    return ModelDefinition(
        variant, variables, cost_and_constraints, report_burns, equalities=EQUALITIES
    )


TRANSFER_MODELS = ModelTable(define_model, (2, 3), (UNTIMED, TIMED, WAYPOINTS))


def required_models(burns: Collection[int], max_time: np.ndarray) -> RequiredModels:
    """Return the models that cells with these numbers of burns and time limits may need."""
    kinds = [int(timed) for timed in time_limit_variants(max_time)]
    return TRANSFER_MODELS.require(itertools.product(burns, [*kinds, WAYPOINTS]))
