"""The best escape with several tangent burns: Zhang et al., section 5."""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..compiler.jit import inner_kernel, kernel, lean_kernel
from ..numerics.dual import store, value, variable
from ..numerics.multistart import (
    LEAST,
    ROUGH,
    UNSETTLED,
)
from ..numerics.sequence import draw, draw_signed
from ..numerics.workspace import (
    LOWER,
    TALLY,
    TRIAL,
    UPPER,
    new_workspace,
)
from ..status import INFEASIBLE, NOT_CONVERGED, OK
from .scaling import Flight, canonical_case
from .setting import Setting
from .tangent_chain import (
    Case,
    after_burn,
    burns_of,
    exit_burn,
    merit,
    parking_orbit,
    polish,
    try_start,
)

FORWARD_STARTS, BRAKING_STARTS = (0, 12, 32, 96), (0, 8, 96, 240)  # by legs
# Which burns brake, as bits from the first. Most often it is the last before the escape alone.
BRAKES = ((0,) * 8, (1,) * 8, (2, 2, 2, 2, 2, 2, 1, 3), (4, 4, 4, 4, 4, 2, 6, 5))
CANDIDATES = 6


class MultiTangent(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    dv4: float
    flight_time: float
    impulses_used: float
    saving: float
    flight: Flight


@lean_kernel
def with_legs(case: Case, legs: int) -> Case:
    return Case(case.e, case.vinf, case.alpha, case.u_max, case.u_min, legs)


@lean_kernel
def burn_to_limit(p: float, e: float, anomaly: float, u_limit: float) -> float:
    """The signed burn that puts an apsis at this limit."""
    u, slope = (1 + e * math.cos(anomaly)) / p, e * math.sin(anomaly) / p
    other = u + slope**2 / (u - u_limit)
    size = (math.sqrt(2 / (u_limit + other)) - math.sqrt(p)) * math.hypot(u, slope)
    return size if math.isfinite(size) else 0.0


@lean_kernel
def likely_anomaly(
    case: Case, p: float, e: float, alpha: float, place: float, offset: float
) -> float:
    """By `place`, from 0 to 1: near apoapsis, near periapsis, near the way out, or anywhere."""
    if place < 0.35:
        return math.pi + 0.5 * offset**3 * math.sqrt(1 - e)
    if place < 0.5:
        return offset
    return exit_burn(p, e, alpha, case.vinf)[0] + 0.5 * offset if place < 0.65 else math.pi * offset


@lean_kernel
def shape_start(work: np.ndarray, case: Case, brakes: int, start: int, index: int) -> None:
    """Burn `leg` brakes if that bit of `brakes` is set.

    `start` picks each burn's size and kind of place, and `index` only the place itself: else the
    best candidate would always be the one that burns least, and leads back to fewer burns.
    """
    store(work, TRIAL, variable(0.0, -1))
    orbit = parking_orbit(case)
    for leg in range(case.legs):
        p, e, alpha = value(orbit.p), value(orbit.e), value(orbit.alpha)
        braking = (brakes >> leg) & 1
        anomaly = likely_anomaly(
            case, p, e, alpha, draw(start, 3 * leg), draw_signed(index, 3 * leg + 1)
        )
        room = burn_to_limit(p, e, anomaly, case.u_max if braking else case.u_min)
        share = min(0.05 + 3 * draw(start, 3 * leg + 2), 1.0 if braking else 0.99)
        size = share * (min(room, 0.0) if braking else max(room, 0.0))
        work[TRIAL, 2 * leg], work[TRIAL, 2 * leg + 1] = anomaly, size
        work[LOWER, 2 * leg], work[UPPER, 2 * leg] = -math.inf, math.inf
        work[LOWER, 2 * leg + 1], work[UPPER, 2 * leg + 1] = (-2.0, 0.0) if braking else (0.0, 2.0)
        orbit = after_burn(orbit, variable(anomaly, -1), variable(size, -1))[0]


@inner_kernel
def try_starts(work: np.ndarray, case: Case, braking: bool) -> None:
    legs = case.legs
    sizes = 2 * legs, 2 * legs
    for start in range(BRAKING_STARTS[legs] if braking else FORWARD_STARTS[legs]):
        brakes = BRAKES[legs][start % 8] if braking else 0
        best, least = 0, math.inf
        for index in range(start * CANDIDATES, (start + 1) * CANDIDATES):
            shape_start(work, case, brakes, start, index)
            found = merit(work, case, sizes)
            best, least = (index, found) if found < least else (best, least)
        shape_start(work, case, brakes, start, best)
        try_start(work, case, sizes, ROUGH)


@lean_kernel
def lowest_flown(row: np.ndarray) -> float:
    p, e, _ = burns.orbit_after(row)
    return p / (1 + e) if row[burns.RADIAL_OUT] < 0 else row[burns.RADIUS]


@kernel
def best_tangent_escape(case: Case, braking: bool) -> tuple[int, np.ndarray, float]:
    """Status, the best table with at most the case's legs, and the cost with one burn."""
    work, u_max, u_min = new_workspace(), case.u_max, case.u_min
    best = burns_of(work, with_legs(case, 0))
    single = least = burns.burn_size(best[0])
    if u_min > min(u_max, 1.0) * (1 + 1e-12):
        return INFEASIBLE, best, single
    if lowest_flown(best[0]) * u_max < 1 - 1e-10:
        single = least = math.inf
    for legs in range(1, case.legs + 1):
        to_beat = work[TALLY, LEAST] = least * (1 - burns.WORTH_A_BURN)
        for brake in range(1 + braking):
            try_starts(work, with_legs(case, legs), brake == 1)
        if work[TALLY, LEAST] < to_beat:
            polish(work, with_legs(case, legs), (2 * legs, 2 * legs))
            best, least = burns_of(work, with_legs(case, legs)), work[TALLY, LEAST]
    status = INFEASIBLE if least == math.inf else NOT_CONVERGED if work[TALLY, UNSETTLED] else OK
    return status, best, single


@kernel
def multi_tangent_cell(setting: Setting, impulses: int, braking: bool) -> MultiTangent:
    posed, scales = canonical_case(setting, False)
    alpha = math.atan2(posed.y, posed.x)
    case = Case(posed.e, posed.vinf, alpha, posed.u_max, posed.u_min, impulses - 1)
    status, table, single = best_tangent_escape(case, braking)
    totals = burns.totals(table, setting.target.sense, scales.speed, scales.length)
    saving = single * scales.speed - totals.dv
    return MultiTangent(status, *totals[:], float(len(table)), saving, Flight(table, scales))
