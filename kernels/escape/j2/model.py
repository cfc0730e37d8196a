"""The optimiser's model of an escape from an orbit that drifts under J2 until the first burn.

The date of the last burn is fixed, so the orbit's angles depend on the flight time. With k = 1.5 n
J2 (R/p)², the secular rates are

    node:       -k cos i
    periapsis:  k (2 - 2.5 sin² i)

Units are canonical and angles are in radians. These functions run on traced numbers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...chains.coasts import burn_rows, coast_time, rotate_axes
from ...compiler.tracing import Number, where
from ...optimizer.autodiff import sincos, sqrt, square
from ...optimizer.model_table import ModelDefinition, ModelTable
from ..optimal.model import (
    CASE_FIELDS,
    INCLINATION_VAR,
    INVERSE_CURVATURES,
    RAAN_VAR,
    EscapeChain,
    EscapeVariant,
    chain_to_target,
    evaluate_chain,
)
from ..types import ScaledEscape
from ..warm_starts import load_warm_starts


class J2Drift(NamedTuple):
    """An orbit's angles at the epoch, their drift, and which are free. A free angle is 0 here."""

    x: Number  # the target's direction, in the frame of the angles
    y: Number
    z: Number
    inclination: Number
    raan: Number  # at the epoch
    omega: Number
    node_rate: Number  # k, or 0 if the node is free, since a free angle can make up for any drift
    apse_rate: Number
    inclination_is_free: Number  # as in `FreeOrientation`
    raan_is_free: Number
    periapsis_is_free: Number  # 1 if RAAN_VAR is the target's longitude from periapsis
    periapsis_is_fixed: Number  # 1 for an ellipse whose argument of periapsis is given
    lead: Number  # the time from the epoch to the last burn
    drift_enabled: Number  # 1, or 0 to freeze the orbit as it is at `lead` after the epoch


def target_at_first_burn(time: Number, point: Sequence[Number], j2: J2Drift) -> Sequence[Number]:
    """Return the target's direction in the orbit's perifocal frame, for a flight of this time.

    This is the traced counterpart of `search.orbit_angles`.
    """
    tipped = j2.inclination_is_free * (math.pi / 2) * (1 - sincos(point[INCLINATION_VAR])[1])
    (sine, cosine), elapsed = sincos(j2.inclination + tipped), j2.lead - j2.drift_enabled * time
    raan = j2.raan + j2.raan_is_free * point[RAAN_VAR] - j2.node_rate * cosine * elapsed
    x, y = rotate_axes(j2.x, j2.y, *sincos(raan))
    y, z = rotate_axes(y, j2.z, sine, cosine)
    omega = j2.omega + j2.apse_rate * (2 - 2.5 * square(sine)) * elapsed
    x, y = where(j2.periapsis_is_fixed > 0, (x, y), (sqrt(square(x) + square(y)), 0 * y))
    return *rotate_axes(
        x, y, *sincos(j2.periapsis_is_fixed * omega - j2.periapsis_is_free * point[RAAN_VAR])
    ), z


def build_chain(
    point: Sequence[Number], parameters: Sequence[Number], variant: EscapeVariant
) -> EscapeChain:
    """Return the burns and coasts that the optimiser's variables `point` describe.

    The chain is built twice, first to find the flight time. That costs nothing, because the coasts
    do not depend on the target and a trace records each distinct operation only once.
    """
    case = ScaledEscape(*parameters[:CASE_FIELDS])
    j2 = J2Drift(*parameters[CASE_FIELDS:][:DRIFT_FIELDS])
    time = sum(map(coast_time, chain_to_target(case[2:5], point, case, variant).coasts))
    return chain_to_target(target_at_first_burn(time, point, j2), point, case, variant)


def cost_and_constraints(
    variant: EscapeVariant, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the total Δv, and the constraints that must not be negative."""
    return evaluate_chain(
        build_chain(point, parameters, variant), ScaledEscape(*parameters[:CASE_FIELDS]), variant
    )


def report_burns(
    variant: EscapeVariant, point: list[Number], parameters: list[Number]
) -> list[Number]:
    """Return the burns that the variables `point` describe, as `table_from_report` reads them."""
    return burn_rows(*build_chain(point, parameters, variant)[:4])


def define_model(coast_count: int) -> ModelDefinition:
    """Return the definition of the model with this number of coasts."""
    variant = EscapeVariant(coast_count, coast_count > 0, flown=False, free=True, phasing=True)
    variables, warm_starts = 3 + 4 * coast_count, load_warm_starts(f"escape{coast_count}")
    return ModelDefinition(
        variant,
        variables,
        cost_and_constraints,
        report_burns,
        warm_starts,
        inverse_curvatures=INVERSE_CURVATURES,
    )


DRIFT_FIELDS = len(J2Drift._fields)
DRIFT_MODELS = ModelTable(define_model, range(4))
