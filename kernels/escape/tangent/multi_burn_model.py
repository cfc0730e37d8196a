"""The optimiser's model of an escape by several tangent burns.

Symbols and units are those of `chains.coasts`. A tangent burn leaves the product x y unchanged and
raises y² - x² as it raises the speed, so the radius limits become a range of y² - x². The last burn
is in closed form. These functions run on traced numbers.
"""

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
from ...optimizer.model_table import ModelDefinition, ModelTable, RequiredModels
from ...optimizer.warm_starts import WarmStartTable
from ..optimal.model import CASE_FIELDS, DEPARTURE, FIRST_COAST, RAAN_VAR, SIDE
from ..types import ScaledEscape
from ..warm_starts import load_warm_starts

# A point's slots are those of `optimal.model`, except that each coast has one choice, whether its
# burn brakes, and two variables.
BRAKES = SIDE + 1
SIZE, END = range(2)


class TangentVariant(NamedTuple):
    """The options that change the model's formulas, so that each combination is compiled apart."""

    coast_count: int
    free: bool  # whether the argument of periapsis is free


class TangentChain(NamedTuple):
    """The coasts of one escape by tangent burns, and its total Δv."""

    half_anomaly: list[Number]
    coasts: list[Coast]
    arrivals: list[LocalState]
    cost: Number
    margin: Number  # negative if no first burn brings the orbit within the limits


def tangent_coast(
    state: LocalState, brakes: Number, size: Number, end: Number, u_min: Number
) -> tuple[Coast, Number]:
    """Return the coast after a tangent burn, and the width of the range of burns that are allowed.

    As `size` grows, the burn moves back and forth over that range, so no value breaks the limits.
    """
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
    """Return the Δv of the tangent burn that escapes from a coast's orbit.

    The target is given in the axes of the coast's start. This is the traced counterpart of
    `closed_form.tangent_burn`.
    """
    h, start = coast.h, coast.start
    e_cos, e_sin = rotate_axes(toward, along, -h * start.radial, h * start.transverse - 1)
    w, c = vinf * h, square(h) * coast.alpha
    a, b = 2 + 2 * e_cos + square(w), w * e_sin
    no_cancellation = sqrt(square(b) + a * c) + abs(b)
    top, bottom = where(b > 0, (a, no_cancellation), (no_cancellation, c))
    return sqrt((square(w) + c) * (top - bottom) / (top + bottom)) / h


def build_chain(
    point: list[Number], parameters: list[Number], variant: TangentVariant
) -> TangentChain:
    """Return the coasts and the cost that a point stands for."""
    case = ScaledEscape(*parameters[:CASE_FIELDS])
    x, y = (
        rotate_axes(case.x, case.y, *sincos(point[RAAN_VAR])) if variant.free else (case.x, case.y)
    )
    state, *half_anomaly = state_on_orbit(
        case.e, case.u_max, case.u_min, point[DEPARTURE], point[SIDE]
    )
    target, cost = rotate_axes(x, y, *double_angle(*half_anomaly)), 0.0
    coasts: list[Coast] = []
    arrivals, margins = [], []
    for number in range(variant.coast_count):
        if coasts:
            target = rotate_axes(
                *target, *double_angle(coasts[-1].half_sine, coasts[-1].half_cosine)
            )
        brakes, variables = point[BRAKES + number] > 0, point[FIRST_COAST + 2 * number :]
        coast, margin = tangent_coast(state, brakes, variables[SIZE], variables[END], case.u_min)
        speed = sqrt(square(state.radial) + square(state.transverse))
        cost = cost + abs(coast.start.transverse / state.transverse - 1) * speed
        coasts.append(coast)
        arrivals.append(state)
        margins.append(margin)
        state = coast.end
    cost = cost + last_burn(coast, *target, case.vinf)
    return TangentChain(half_anomaly, coasts, arrivals, cost, margins[0])


def cost_and_constraints(
    variant: TangentVariant, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the total Δv, and the constraint that must not be negative."""
    chain = build_chain(point, parameters, variant)
    return chain.cost, [chain.margin]


def report_burns(
    variant: TangentVariant, point: list[Number], parameters: list[Number]
) -> list[Number]:
    """Return every burn of a point but the last, in the form that `table_from_report` reads."""
    half_anomaly, coasts, arrivals, _, _ = build_chain(point, parameters, variant)
    velocities = [(coast.start.radial, coast.start.transverse, 0.0) for coast in coasts]
    return burn_rows(half_anomaly, coasts, arrivals, velocities)


TABLES = ("forward", "braking")  # of warm starts
TRIES = (0, 12, 16, 32), (0, 12, 32, 96)  # by table and number of coasts


@inline_kernel
def model_number(coast_count: int, table: int, free: bool) -> int:
    """Return a variant's row in TANGENT_MODELS."""
    return 4 * coast_count + 2 * table + free


def define_model(variant: TangentVariant, warm_starts: WarmStartTable) -> ModelDefinition:
    """Return the definition of one variant of the model."""
    variables = 2 * variant.coast_count + variant.free
    return ModelDefinition(variant, variables, cost_and_constraints, report_burns, warm_starts)


def define_row(coast_count: int, table: int, free: bool) -> ModelDefinition:
    """Return the definition of one row of TANGENT_MODELS, with its stored warm starts."""
    warm_starts = load_warm_starts(f"{TABLES[table]}{coast_count}")
    return define_model(TangentVariant(coast_count, free), warm_starts)


TANGENT_MODELS = ModelTable(define_row, range(4), range(2), (False, True))


def required_models(coast_counts: Iterable[int], free: bool) -> RequiredModels:
    """Return the models that cells with these numbers of coasts may need."""
    return TANGENT_MODELS.require(itertools.product(coast_counts, range(2), {False, free}))
