"""The optimiser's model of an escape: its cost, constraints and burns.

An escape is a chain of coasts (see `chains.coasts`), followed by the hyperbola that reaches the
target. Units are canonical. These functions run on traced numbers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...chains.coasts import (
    END,
    TILT,
    UP,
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
from ...compiler.tracing import Number, square_root, where
from ...optimizer.autodiff import sincos, sqrt, square
from ..types import FreeOrientation, ScaledEscape

# The slots of a point. The first hold discrete choices, which a descent does not change. WAY is the
# hyperbola's way round the body: positive for the short way, negative for the long way, and 0 for
# onward. SIDE is the `side` of `state_on_orbit`. From OPEN on, there is a slot for each coast that
# says whether its orbit may pass max_radius.
WAY, SIDE, OPEN = range(3)
PHASING = OPEN  # a variant with phasing orbits has no open ones, and reuses their slots
# Then come the variables: two for the free angles (see `FreeOrientation`), the point of departure,
# and four for each coast. RAAN_VAR also stands for a free argument of periapsis.
RAAN_VAR, INCLINATION_VAR, DEPARTURE, FIRST_COAST = range(5, 9)
FOLLOWS_TARGET = RAAN_VAR  # in a warm start: whether DEPARTURE is measured from the target
# The first burn is fast, so the cost is most sensitive to its variables.
INVERSE_CURVATURES = {FIRST_COAST + UP: 0.5, FIRST_COAST + TILT: 0.25, FIRST_COAST + 4 + UP: 40.0}
# The same for the `aimed` variant, whose second burn is nearly always far out.
AIMED_INVERSE_CURVATURES = INVERSE_CURVATURES | {
    FIRST_COAST + UP: 0.2,
    FIRST_COAST + 4 + TILT: 0.035,
    FIRST_COAST + 4 + END: 1.5,
}
CASE_FIELDS, ORIENTATION_FIELDS = len(ScaledEscape._fields), len(FreeOrientation._fields)


class EscapeVariant(NamedTuple):
    """The options that change the model's formulas, so that each combination is compiled apart."""

    coast_count: int
    timed: bool
    flown: bool  # whether max_radius limits only the arcs that are flown
    free: bool  # whether the parking orbit has free angles
    phasing: bool = False  # whether a coast may be a phasing orbit
    # Whether the last coast's tilt counts from the plane that has the target behind the craft. The
    # optimum from a circle lies close to that plane, so its descents then take fewer steps.
    aimed: bool = False


class Hyperbola(NamedTuple):
    """The velocity after the last burn, in the local axes of that burn."""

    radial: Number
    transverse: Number
    normal: Number
    clearance: Number  # negative if it flies through a periapsis below the limit


class EscapeChain(NamedTuple):
    """The burns and coasts of one escape."""

    half_anomaly: list[Number]  # sine and cosine, at the first burn
    coasts: list[Coast]
    arrivals: list[LocalState]  # at each burn
    velocities: list[Velocity]  # after each, in the axes of its arrival
    clearance: Number


def hyperbola_from(
    state: LocalState, target: Sequence[Number], vinf: Number, way: Number
) -> Hyperbola:
    """Return the velocity at `state` whose hyperbola has the excess velocity `vinf` along `target`.

    `target` is a unit vector in radial, transverse and normal axes. The formulas use half angles,
    so that they stay regular where the target is directly behind the body.
    """
    toward, along, normal = target[0], target[1] + 1e-19, target[2]
    way = where(along * 1e-3 + way < 0, -1.0, 1.0)
    off_axis, larger = square_root(square(along) + square(normal)), sqrt(0.5 + 0.5 * abs(toward))
    smaller = 0.5 * off_axis / larger
    sine, cosine = where(toward < 0, (larger, smaller), (smaller, larger))
    root = way * sqrt(0.5 * state.u + square(0.5 * vinf * cosine))
    radial, level = 2 * root * cosine - vinf * square(sine), sine * (2 * root + vinf * cosine)
    h, share = way * level / state.u, level / off_axis
    y = sqrt(state.u + square(vinf) / (1 + sqrt(1 + square(vinf * h))))
    return Hyperbola(
        radial, share * along, share * normal, radial / y + h * sqrt(state.margin_below)
    )


def target_for_point(
    point: Sequence[Number], free_orientation: FreeOrientation
) -> Sequence[Number]:
    """Return the target's direction in the perifocal frame, with the free angles set by `point`.

    This is the traced counterpart of `plane_geometry.target_from`.
    """
    x, y = rotate_axes(
        free_orientation.x,
        free_orientation.y,
        *sincos(free_orientation.raan + free_orientation.raan_is_free * point[RAAN_VAR]),
    )
    tipped = (
        free_orientation.inclination_is_free
        * (math.pi / 2)
        * (1 - sincos(point[INCLINATION_VAR])[1])
    )
    y, z = rotate_axes(y, free_orientation.z, *sincos(free_orientation.inclination + tipped))
    x, y = rotate_axes(x, y, free_orientation.omega_sine, free_orientation.omega_cosine)
    return free_orientation.sense * x, y, z


def build_chain(
    point: Sequence[Number], parameters: Sequence[Number], variant: EscapeVariant
) -> EscapeChain:
    """Return the burns and coasts that the optimiser's variables `point` describe."""
    case = ScaledEscape(*parameters[:CASE_FIELDS])
    free_orientation = FreeOrientation(*parameters[CASE_FIELDS:][:ORIENTATION_FIELDS])
    return chain_to_target(
        target_for_point(point, free_orientation) if variant.free else case[2:5],
        point,
        case,
        variant,
    )


def chain_to_target(
    target: Sequence[Number], point: Sequence[Number], case: ScaledEscape, variant: EscapeVariant
) -> EscapeChain:
    """Return the burns and coasts of a point, for a target given in the perifocal frame."""
    x, y, normal = target
    u_min = case.u_min if variant.coast_count else 0 * case.u_min  # a single burn flies no orbit
    state, *half_anomaly = state_on_orbit(case.e, case.u_max, u_min, point[DEPARTURE], point[SIDE])
    toward, along = rotate_axes(x, y, *double_angle(*half_anomaly))
    arrivals, velocities, coasts = [], [], []
    for number in range(variant.coast_count):
        if number == 1:
            above = state.margin_above + (u_min - case.later_u_min)
            state, u_min = state._replace(margin_above=above), case.later_u_min
        variables = CoastVariables(*point[FIRST_COAST + 4 * number :][:4])
        is_open = point[OPEN + number] > 0 if variant.flown else None
        is_phasing = point[PHASING + number] > 0 if variant.phasing else None
        coast = coast_from(state, variables, u_min, is_open, is_phasing)
        (sine, cosine), after = sincos(variables.tilt), coast.start
        if variant.aimed and number == variant.coast_count - 1:
            behind = 1e-19 - along
            size = square_root(square(behind) + square(normal))
            cosine, sine = rotate_axes(cosine, sine, normal / size, behind / size)
        arrivals.append(state)
        velocities.append((after.radial, after.transverse * cosine, after.transverse * sine))
        coasts.append(coast)
        along, normal = rotate_axes(along, normal, sine, cosine)
        toward, along = rotate_axes(
            toward, along, *double_angle(coast.half_sine, coast.half_cosine)
        )
        state = coast.end
    last = hyperbola_from(state, (toward, along, normal), case.vinf, point[WAY])
    return EscapeChain(
        half_anomaly, coasts, [*arrivals, state], [*velocities, last[:3]], last.clearance
    )


def cost_and_constraints(
    variant: EscapeVariant, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the total Δv, and the constraints that must not be negative."""
    return evaluate_chain(
        build_chain(point, parameters, variant), ScaledEscape(*parameters[:CASE_FIELDS]), variant
    )


def evaluate_chain(
    chain: EscapeChain, case: ScaledEscape, variant: EscapeVariant
) -> tuple[Number, list[Number]]:
    """Return a chain's total Δv, and its constraints:
    the hyperbola's clearance and any time limit.
    """
    cost = sum_of_burns(chain.arrivals, chain.velocities)
    if not variant.timed:
        return cost, [chain.clearance]
    return cost, [chain.clearance, time_constraint(chain.coasts, case.max_time)]


def report_burns(
    variant: EscapeVariant, point: list[Number], parameters: list[Number]
) -> list[Number]:
    """Return the burns that the variables `point` describe, as `table_from_report` reads them."""
    return burn_rows(*build_chain(point, parameters, variant)[:4])
