"""Escape with several tangent burns: Zhang et al., section 5.

Units are mu = 1 and parking periapsis = 1. The variables of each burn but the last are its true
anomaly and its signed size; the last is in closed form. A start fixes which burns brake, by their
bounds, so that the cost is smooth. A case is (e, vinf, alpha, u_max, u_min, legs).
"""

import math

import numpy as np

from .. import burns
from ..compiler.jit import inner_kernel, kernel, lean_kernel
from ..conics import flight_time
from ..numerics.dual import Dual, atan2, sincos, sqrt, square, store, value, variable
from ..numerics.elementary import wrap
from ..numerics.multistart import (
    LEAST,
    ROUGH,
    UNSETTLED,
    WORTH_A_BURN,
    multistart,
)
from ..numerics.sequence import draw, draw_signed
from ..numerics.workspace import (
    LOWER,
    TALLY,
    TRIAL,
    UPPER,
    new_workspace,
    report,
    trial_variable,
)
from ..status import INFEASIBLE, NOT_CONVERGED, OK, Cell
from .scaling import canonical_case, in_users_units
from .tangent import tangent_burn

Case = tuple[float, float, float, float, float, int]
Orbit = tuple[Dual, Dual, Dual]  # p, e, and the target's angle from periapsis

FORWARD_STARTS, BRAKING_STARTS = (0, 12, 32, 96), (0, 8, 96, 240)  # by legs
# Which burns brake, as bits from the first. Most often it is the last before the escape alone.
BRAKES = ((0,) * 8, (1,) * 8, (2, 2, 2, 2, 2, 2, 1, 3), (4, 4, 4, 4, 4, 2, 6, 5))
CANDIDATES = 6


@inner_kernel
def after_burn(orbit: Orbit, anomaly: Dual, size: Dual) -> tuple[Orbit, Dual, Dual]:
    """The new orbit, the burn's anomaly on it, and eta."""
    p, e, alpha = orbit
    sine, cosine = sincos(anomaly)
    eta = 1 + size / sqrt((1 + square(e) + 2 * e * cosine) / p)
    e_cos, e_sin = square(eta) * (1 + e * cosine) - 1 + 1e-100, square(eta) * e * sine
    start = atan2(e_sin, e_cos)
    return (
        (square(eta) * p, sqrt(square(e_cos) + square(e_sin)), alpha - anomaly + start),
        start,
        eta,
    )


@inner_kernel
def last_burn(orbit: Orbit, vinf: float) -> Dual:
    """`tangent_burn`, with its gradient."""
    p, e, alpha = orbit
    sine, cosine = sincos(alpha)
    w, c = vinf * sqrt(p), 1 - square(e)
    a, b = 2 + 2 * e * cosine + square(w), e * w * sine
    eta = a / (sqrt(square(b) + a * c) + b)
    return sqrt((square(w) + c) * (eta - 1) / ((eta + 1) * p)) + (0.0 if value(c) > 0 else math.inf)


@inner_kernel
def parking_orbit(case: Case) -> Orbit:
    return variable(1 + case[0], -1), variable(case[0], -1), variable(case[2], -1)


@lean_kernel
def tangent_model(work: np.ndarray, case: Case) -> None:
    """The cost, then each orbit's room above min_radius and below max_radius."""
    _, vinf, _, u_max, u_min, legs = case
    orbit, cost = parking_orbit(case), variable(0.0, -1)
    for leg in range(legs):
        size = trial_variable(work, 2 * leg + 1)
        orbit = after_burn(orbit, trial_variable(work, 2 * leg), size)[0]
        cost = cost - size if work[LOWER, 2 * leg + 1] < 0 else cost + size
        report(work, 1 + 2 * leg, 1 - (1 + orbit[1]) / (orbit[0] * u_max))
        report(work, 2 + 2 * leg, ((1 - orbit[1]) / orbit[0] - u_min) / math.sqrt(u_min))
    report(work, 0, cost + last_burn(orbit, vinf))


merit, try_start, polish = multistart(tangent_model)


@lean_kernel
def exit_burn(p: float, e: float, alpha: float, vinf: float) -> tuple[float, float]:
    """The last burn's anomaly and eta."""
    _, eta, x, y = tangent_burn(e, vinf * math.sqrt(p), math.cos(alpha), math.sin(alpha))
    return math.atan2(y, x), eta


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
    return exit_burn(p, e, alpha, case[1])[0] + 0.5 * offset if place < 0.65 else math.pi * offset


@lean_kernel
def shape_start(work: np.ndarray, case: Case, brakes: int, start: int, index: int) -> None:
    """Burn `leg` brakes if that bit of `brakes` is set.

    `start` picks each burn's size and kind of place, and `index` only the place itself: else the
    best candidate would always be the one that burns least, and leads back to fewer burns.
    """
    store(work, TRIAL, variable(0.0, -1))
    orbit = parking_orbit(case)
    for leg in range(case[5]):
        p, e, alpha, braking = (
            value(orbit[0]),
            value(orbit[1]),
            value(orbit[2]),
            (brakes >> leg) & 1,
        )
        anomaly = likely_anomaly(
            case, p, e, alpha, draw(start, 3 * leg), draw_signed(index, 3 * leg + 1)
        )
        room = burn_to_limit(p, e, anomaly, case[3] if braking else case[4])
        share = min(0.05 + 3 * draw(start, 3 * leg + 2), 1.0 if braking else 0.99)
        size = share * (min(room, 0.0) if braking else max(room, 0.0))
        work[TRIAL, 2 * leg], work[LOWER, 2 * leg], work[UPPER, 2 * leg] = (
            anomaly,
            -math.inf,
            math.inf,
        )
        work[TRIAL, 2 * leg + 1] = size
        work[LOWER, 2 * leg + 1], work[UPPER, 2 * leg + 1] = (-2.0, 0.0) if braking else (0.0, 2.0)
        orbit = after_burn(orbit, variable(anomaly, -1), variable(size, -1))[0]


@kernel
def burns_of(work: np.ndarray, case: Case) -> np.ndarray:
    """The escape in row TRIAL as a table."""
    table, orbit, start = np.empty((case[5] + 1, burns.COLUMNS)), parking_orbit(case), 0.0
    for leg, row in enumerate(table):
        p, e = value(orbit[0]), value(orbit[1])
        anomaly, eta = exit_burn(p, e, value(orbit[2]), case[1])
        next_start = 0.0
        if leg < case[5]:
            anomaly = work[TRIAL, 2 * leg]
            orbit, on_new, factor = after_burn(
                orbit, variable(anomaly, -1), trial_variable(work, 2 * leg + 1)
            )
            next_start, eta = value(on_new), value(factor)
        sweep = wrap(anomaly - start)
        coast = flight_time(1.0, p, e, start, sweep) if leg else 0.0
        for column, entry in enumerate(
            burns.tangent_row(sweep, coast, p, e, p**-0.5, anomaly, eta)
        ):
            row[column] = entry
        start = next_start
    return table


@inner_kernel
def try_starts(work: np.ndarray, case: Case, braking: bool) -> None:
    legs = case[5]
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
    work, u_max, u_min = new_workspace(), case[3], case[4]
    best = burns_of(work, case[:5] + (0,))
    single = least = burns.burn_size(best[0])
    if u_min > min(u_max, 1.0) * (1 + 1e-12):
        return INFEASIBLE, best, single
    if lowest_flown(best[0]) * u_max < 1 - 1e-10:
        single = least = math.inf
    for legs in range(1, case[5] + 1):
        to_beat = work[TALLY, LEAST] = least * (1 - WORTH_A_BURN)
        for brake in range(1 + braking):
            try_starts(work, case[:5] + (legs,), brake == 1)
        if work[TALLY, LEAST] < to_beat:
            polish(work, case[:5] + (legs,), (2 * legs, 2 * legs))
            best, least = burns_of(work, case[:5] + (legs,)), work[TALLY, LEAST]
    status = INFEASIBLE if least == math.inf else NOT_CONVERGED if work[TALLY, UNSETTLED] else OK
    return status, best, single


@lean_kernel
def tangent_case(impulses: float, operands: tuple[float, ...]) -> tuple[Case, tuple[float, ...]]:
    """From the operands of `escape.scaling`, which also explains the units."""
    case, units = canonical_case(operands, False)
    return (
        case.e,
        case.vinf,
        math.atan2(case.y, case.x),
        case.u_max,
        case.u_min,
        int(impulses) - 1,
    ), units


@kernel
def multi_tangent_cell(impulses: float, braking: float, sense: float, *operands: float) -> Cell:
    case, (length, speed, _, _) = tangent_case(impulses, operands)
    status, table, single = best_tangent_escape(case, braking != 0)
    totals = burns.totals(table, sense, speed, length)
    return status, totals + (float(len(table)), single * speed - totals[0])


def multi_tangent_burns(impulses: float, braking: float, _: float, *operands: float) -> np.ndarray:
    case, units = tangent_case(impulses, operands)
    return in_users_units(best_tangent_escape(case, braking != 0)[1], units)
