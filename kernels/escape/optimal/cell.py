"""One cell of `escape` whose angles are all given: its optimum, and its outputs."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot
from ...optimizer.workspace import TOTAL_ITERATIONS, new_workspace
from ...status import INFEASIBLE, NOT_CONVERGED, OK
from ..scaling import ScaledBurns, Scales, scale_and_align_escape
from ..types import EscapeInputs, FreeOrientation, ScaledEscape
from .burn_count import best_escape, can_depart, most_coasts_for
from .model import INCLINATION_VAR, RAAN_VAR
from .search import EscapeContext

FIXED_ORIENTATION = FreeOrientation(*[0.0] * len(FreeOrientation._fields))


class Escape(NamedTuple):
    """The outputs of `escape` for one cell, in the caller's units and radians."""

    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    dv4: float
    flight_time: float
    impulses_used: float
    saving: float
    fourth_impulse_suggested: float
    iterations: float
    periapsis_radius1: float
    apoapsis_radius1: float
    periapsis_radius2: float
    apoapsis_radius2: float
    periapsis_radius3: float
    apoapsis_radius3: float
    hyperbola_periapsis_radius: float
    highest_radius: float
    inclination: float
    raan: float
    argument_of_periapsis: float
    scaled_burns: ScaledBurns


class SearchOptions(NamedTuple):
    """The choices that steer the search for an escape."""

    impulses: int
    limit: int  # an index into APOAPSIS_LIMITS
    model_table: int


class EscapeSolution(NamedTuple):
    """An optimal escape in canonical units. Its table of burns is empty if there is none."""

    table: np.ndarray
    one_burn_dv: float
    steps: float
    angle_vars: tuple[float, float]  # the values of RAAN_VAR and INCLINATION_VAR


@inline_kernel
def asymptote_from_periapsis(case: ScaledEscape) -> float:
    """Return the asymptote's true anomaly after a tangent burn at the parking periapsis."""
    return atan2(case.vinf * math.sqrt(2 + case.vinf**2), -1.0)


@inline_kernel
def periapsis_burn_is_best(case: ScaledEscape, options: SearchOptions) -> bool:
    """Return whether a tangent burn at periapsis is optimal, supposing that it reaches the target.

    Only a dive below the parking periapsis could gain energy more cheaply.
    """
    is_alone = most_coasts_for(case, options.impulses) == 0
    return can_depart(case) and (case.u_max == 1 or (case.u_max > 1 and is_alone))


@kernel
def periapsis_burn(case: ScaledEscape, anomaly: float) -> EscapeSolution:
    """Return the escape by one tangent burn at periapsis,
    which costs sqrt(2 + vinf²) - sqrt(1 + e).
    """
    table = np.zeros((1, burns.COLUMNS))
    before, after = math.sqrt(1 + case.e), math.sqrt(2 + case.vinf**2)
    table[0, burns.SWEEP], table[0, burns.RADIUS] = anomaly, 1.0
    table[0, burns.TRANSVERSE_IN], table[0, burns.TRANSVERSE_OUT] = before, after
    return EscapeSolution(table, after - before, 0.0, (0.0, 0.0))


@kernel
def solve_escape(
    case: ScaledEscape, free_orientation: FreeOrientation, options: SearchOptions
) -> EscapeSolution:
    """Return the optimal escape, in closed form where that is possible and otherwise by search."""
    if not can_depart(case):
        return EscapeSolution(np.zeros((0, burns.COLUMNS)), math.inf, 0.0, (0.0, 0.0))
    if case.e == 0 and case.z == 0 and periapsis_burn_is_best(case, options):
        return periapsis_burn(case, -asymptote_from_periapsis(case))
    context = EscapeContext(case, free_orientation, options.model_table, new_workspace())
    (table, point), single = best_escape(context, options.impulses, options.limit)
    return EscapeSolution(
        table, single, context.work[TOTAL_ITERATIONS, 0], (point[RAAN_VAR], point[INCLINATION_VAR])
    )


@noalloc_kernel
def apses_after(table: np.ndarray, sense: float, number: int, length: float) -> tuple[float, float]:
    """Return the periapsis and apoapsis radii of the orbit after burn `number`,
    or zeros if unused.
    """
    if number + 1 >= len(table):
        return 0.0, 0.0
    p, e, _ = burns.orbit_after(table[number if sense > 0 else len(table) - 2 - number])
    return length * p / (1 + e), length * p / (1 - e) if e < 1 else math.inf


@kernel
def escape_outputs(
    case: ScaledEscape,
    scales: Scales,
    sense: float,
    found: EscapeSolution,
    angles: tuple[float, ...],
) -> Escape:
    """Convert a solution to the outputs of `escape`, in the caller's units."""
    table, length, apses = found.table, scales.length, (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    status = OK if len(table) else NOT_CONVERGED if can_depart(case) else INFEASIBLE
    totals = burns.totals(table, sense, scales.speed, length)
    for number in range(3):
        apses = apses[2:] + apses_after(table, sense, number, length)
    p, e, _ = burns.orbit_after(table[-1]) if len(table) else (0.0, 0.0, 0.0)
    # Edelbaum's test, for the hyperbola whose periapsis is min_radius: theta >= pi - nu_inf.
    hint = 1.0 if hypot(case.x, case.y) * (1 + case.vinf**2 / case.u_max) < 1 else 0.0
    counts = float(len(table)), found.one_burn_dv * scales.speed - totals.dv, hint, found.steps
    radii = length * p / (1 + e), length * burns.highest_radius(table)
    figures: Any = totals[:] + counts + apses + radii + angles
    return Escape(status, *figures + (ScaledBurns(table, scales),))


@kernel
def escape_cell(inputs: EscapeInputs, impulses: int, limit: int, model_table: int) -> Escape:
    """Solve one cell of `escape` in which no angle is free."""
    case, scales = scale_and_align_escape(inputs)
    found = solve_escape(case, FIXED_ORIENTATION, SearchOptions(impulses, limit, model_table))
    return escape_outputs(case, scales, inputs.target.sense, found, (0.0, 0.0, 0.0))
