"""The best escape with at most so many burns, and its outputs in the caller's units.

The search for each number of burns is the same however many are allowed, so more never cost more.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..compiler.jit import inner_kernel, kernel, lean_kernel
from ..numerics.multistart import STEPS, UNSETTLED
from ..numerics.workspace import TALLY, new_workspace
from ..status import INFEASIBLE, NOT_CONVERGED, OK
from .legs import Case, varied
from .scaling import FAR, Flight, canonical_case
from .search import CLASSIC, LOCAL, THOROUGH, search
from .setting import Setting

APOAPSIS_LIMITS = ("all", "first")
SOLID_BURN = 5e-3  # a burn of less than this fraction of the speed hints that fewer would do
ROOMY = 3.0  # the paper's escape is the best only if its second burn is this many times higher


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
    flight: Flight


@lean_kernel
def idle_burn(table: np.ndarray) -> int:
    """A burn that is tiny, or made at the same place as the next; -1 if there is none."""
    for number in range(len(table) - 1):
        row, sweep = table[number], table[number + 1, burns.SWEEP]
        if burns.burn_size(row) < SOLID_BURN * row[burns.TRANSVERSE_IN] or math.cos(sweep) > 0.999:
            return number
    return -1


@inner_kernel
def is_classic(table: np.ndarray) -> bool:
    """Whether this is the paper's kind of escape: three solid burns, the last of them low down."""
    return (
        len(table) == 3
        and idle_burn(table) < 0
        and table[2, burns.RADIUS] * ROOMY < table[1, burns.RADIUS]
    )


@kernel
def without_burn(table: np.ndarray, number: int) -> np.ndarray:
    """Nearly the same escape, with this burn left to the next."""
    fewer = np.empty((len(table) - 1, burns.COLUMNS))
    for row in range(len(fewer)):
        for column in range(burns.COLUMNS):
            fewer[row, column] = table[row + (row >= number), column]
    dropped, heir = table[number], fewer[number]
    if math.cos(heir[burns.SWEEP]) > 0.999:
        heir[burns.RADIAL_IN], heir[burns.TRANSVERSE_IN] = (
            dropped[burns.RADIAL_IN],
            dropped[burns.TRANSVERSE_IN],
        )
        heir[burns.TILT] += dropped[burns.TILT]
    heir[burns.SWEEP] += dropped[burns.SWEEP]
    return fewer


@kernel
def cheaper(table: np.ndarray, other: np.ndarray) -> np.ndarray:
    return other if burns.total_dv(other) < burns.total_dv(table) else table


@inner_kernel
def can_depart(case: Case) -> bool:
    """Whether any point of the parking orbit lies between the radius limits."""
    highest_u, lowest_u = min(case.u_max, 1.0), max(case.u_min, (1 - case.e) / (1 + case.e))
    return lowest_u <= highest_u * (1 + 1e-12)


@inner_kernel
def has_room(case: Case) -> bool:
    """Whether an orbit between burns can fit the limits at all."""
    return case.u_min < case.u_max and case.u_min <= 1 and case.max_time > 0


@kernel
def best_escape(
    case: Case, impulses: int, first_limit: bool
) -> tuple[int, np.ndarray, float, float]:
    """Status, the table of burns, the cost with one burn, and the optimiser's steps."""
    work, nothing = new_workspace(), np.empty((0, burns.COLUMNS))
    if not can_depart(case):
        return INFEASIBLE, nothing, math.inf, 0.0
    answer = fewer = search(work, case, THOROUGH, math.inf, nothing)
    single = least = burns.total_dv(answer)
    most_legs = impulses - 1 if has_room(case) else 0
    # From a circle, two burns never beat both one and three (Gobetz & Doll), so try three at once.
    classic = case.e == 0 and case.max_time == math.inf and case.u_min * ROOMY < 1
    how, legs = (CLASSIC, 2) if classic and most_legs >= 2 else (THOROUGH, 1)
    while legs <= most_legs:
        found = search(work, varied(case, legs, case.u_min, 0.0), how, least, fewer)
        if how == CLASSIC and not is_classic(found):
            how, legs = THOROUGH, 1
            continue
        fewer, idle = found, idle_burn(found)
        if idle >= 0:  # it may be an optimum with fewer burns, which their own search missed
            as_good = burns.total_dv(found) * (1 + 1.9 * burns.WORTH_A_BURN)
            guide = without_burn(found, idle)
            simpler = search(work, varied(case, legs - 1, case.u_min, 0.0), LOCAL, as_good, guide)
            fewer = simpler if len(simpler) else found
        least, answer = min(least, burns.total_dv(fewer)), cheaper(answer, fewer)
        if first_limit and len(fewer) > 2:
            relaxed = search(work, varied(case, len(fewer) - 1, FAR, 0.0), LOCAL, math.inf, fewer)
            answer = cheaper(answer, relaxed)
        how, legs = THOROUGH, legs + 1
    status = OK if len(answer) and not work[TALLY, UNSETTLED] else NOT_CONVERGED
    return status, answer, single, work[TALLY, STEPS]


@lean_kernel
def apses_after(table: np.ndarray, sense: float, number: int, length: float) -> tuple[float, float]:
    """Periapsis and apoapsis of the orbit flown after burn `number`; 0 if it is not used."""
    if number + 1 >= len(table):
        return 0.0, 0.0
    row = table[number if sense > 0 else len(table) - 2 - number]
    p, e, _ = burns.orbit_after(row)
    return length * p / (1 + e), length * p / (1 - e)


@lean_kernel
def fourth_impulse_suggested(case: Case) -> float:
    """Edelbaum's test, for the hyperbola whose periapsis is min_radius: theta >= pi - nu_inf."""
    return 1.0 if math.hypot(case.x, case.y) * (1 + case.vinf**2 / case.u_max) < 1 else 0.0


@kernel
def escape_cell(setting: Setting, impulses: int, first_limit: bool) -> Escape:
    case, scales = canonical_case(setting, True)
    sense, length = setting.target.sense, scales.length
    status, table, single, steps = best_escape(case, impulses, first_limit)
    totals = burns.totals(table, sense, scales.speed, length)
    first, second = apses_after(table, sense, 0, length), apses_after(table, sense, 1, length)
    apses = first + second + apses_after(table, sense, 2, length)
    p, e, _ = burns.orbit_after(table[-1]) if len(table) else (0.0, 0.0, 0.0)
    saving, hint = single * scales.speed - totals.dv, fourth_impulse_suggested(case)
    used, flight = float(len(table)), Flight(table, scales)
    return Escape(
        status, *totals[:], used, saving, hint, steps, *apses, length * p / (1 + e), flight
    )
