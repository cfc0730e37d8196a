"""One cell of `escape`: its free angles, its optimum, and its outputs in the caller's units."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot
from ...optimizer.workspace import TOTAL_ITERATIONS, new_workspace
from ...status import INFEASIBLE, NOT_CONVERGED, OK
from ..scaling import Flight, Scales, canonical_case
from ..types import Case, Mount, Setting
from .burn_count import best_escape, can_depart, most_legs
from .model import SWIVEL, TIP
from .search import Posed

FIXED = Mount(*[0.0] * len(Mount._fields))


class Escape(NamedTuple):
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
    inclination: float
    raan: float
    argument_of_periapsis: float
    flight: Flight


class Options(NamedTuple):
    impulses: int
    limit: int  # of APOAPSIS_LIMITS
    shelf: int


class Solution(NamedTuple):
    table: np.ndarray
    single: float  # the cost with one burn
    steps: float
    turn: tuple[float, float]  # the variables SWIVEL and TIP


@inline_kernel
def asymptote_from_periapsis(case: Case) -> float:
    """Its true anomaly, after a tangent burn at the parking periapsis."""
    return atan2(case.vinf * math.sqrt(2 + case.vinf**2), -1.0)


@inline_kernel
def periapsis_burn_is_best(case: Case, options: Options) -> bool:
    """If it reaches the target: only a dive below that periapsis could gain energy faster."""
    is_alone = most_legs(case, options.impulses) == 0
    return can_depart(case) and (case.u_max == 1 or (case.u_max > 1 and is_alone))


@kernel
def periapsis_burn(case: Case, anomaly: float) -> Solution:
    table = np.zeros((1, burns.COLUMNS))
    before, after = math.sqrt(1 + case.e), math.sqrt(2 + case.vinf**2)
    table[0, burns.SWEEP], table[0, burns.RADIUS] = anomaly, 1.0
    table[0, burns.TRANSVERSE_IN], table[0, burns.TRANSVERSE_OUT] = before, after
    return Solution(table, after - before, 0.0, (0.0, 0.0))


@kernel
def solve(case: Case, mount: Mount, options: Options) -> Solution:
    if not can_depart(case):
        return Solution(np.zeros((0, burns.COLUMNS)), math.inf, 0.0, (0.0, 0.0))
    if case.e == 0 and case.z == 0 and periapsis_burn_is_best(case, options):
        return periapsis_burn(case, -asymptote_from_periapsis(case))
    posed = Posed(case, mount, options.shelf, new_workspace())
    (table, point), single = best_escape(posed, options.impulses, options.limit)
    return Solution(table, single, posed.work[TOTAL_ITERATIONS, 0], (point[SWIVEL], point[TIP]))


@noalloc_kernel
def apses_after(table: np.ndarray, sense: float, number: int, length: float) -> tuple[float, float]:
    """Periapsis and apoapsis of the orbit flown after burn `number`; 0 if it is not used."""
    if number + 1 >= len(table):
        return 0.0, 0.0
    p, e, _ = burns.orbit_after(table[number if sense > 0 else len(table) - 2 - number])
    return length * p / (1 + e), length * p / (1 - e) if e < 1 else math.inf


@kernel
def outputs(
    case: Case, scales: Scales, sense: float, found: Solution, angles: tuple[float, ...]
) -> Escape:
    table, length, apses = found.table, scales.length, (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    status = OK if len(table) else NOT_CONVERGED if can_depart(case) else INFEASIBLE
    totals = burns.totals(table, sense, scales.speed, length)
    for number in range(3):
        apses = apses[2:] + apses_after(table, sense, number, length)
    p, e, _ = burns.orbit_after(table[-1]) if len(table) else (0.0, 0.0, 0.0)
    # Edelbaum's test, for the hyperbola whose periapsis is min_radius: theta >= pi - nu_inf.
    hint = 1.0 if hypot(case.x, case.y) * (1 + case.vinf**2 / case.u_max) < 1 else 0.0
    counts = float(len(table)), found.single * scales.speed - totals.dv, hint, found.steps
    figures: Any = totals[:] + counts + apses + (length * p / (1 + e),) + angles
    return Escape(status, *figures + (Flight(table, scales),))


@kernel
def escape_cell(setting: Setting, impulses: int, limit: int, shelf: int) -> Escape:
    case, scales = canonical_case(setting)
    found = solve(case, FIXED, Options(impulses, limit, shelf))
    return outputs(case, scales, setting.target.sense, found, (0.0, 0.0, 0.0))
