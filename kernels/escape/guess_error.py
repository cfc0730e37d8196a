"""How far a construction is from the optimum that it leads to: Jones & Ocampo's Eqs. 20, 48 and 63.

The paper's clock starts at an anomaly that it does not give. Ours starts at the parking periapsis.
"""

import math

import numpy as np

from ..burns import COAST, SWEEP, changes_in_space, total_dv
from ..compiler.jit import kernel, lean_kernel
from ..conics import flight_time
from ..numerics.elementary import TAU, wrap
from ..numerics.workspace import new_workspace
from ..status import NOT_CONVERGED, OK
from .guess_cost import Guess, construct, guess_cell
from .guesses import ONE_IMPULSE, TIME_FIXED, TIME_FREE
from .legs import Case, varied
from .scaling import FAR, canonical_case
from .search import LOCAL, THOROUGH, search
from .setting import Setting


@kernel
def optimum_from(case: Case, construction: int) -> np.ndarray:
    """The paper's problem for this construction. The heritage one shares the time-free's."""
    timed = construction == TIME_FIXED
    start = construct(case, construction if timed or construction == ONE_IMPULSE else TIME_FREE)
    u_min, time = (FAR, case.max_time) if timed else (case.u_min, math.inf)
    aim = case.e, case.vinf, case.x, case.y, case.z
    case, work = Case(*aim, case.u_max, u_min, u_min, time, len(start) - 1, 0.0), new_workspace()
    optimum = search(work, case, LOCAL, math.inf, start)
    if timed:  # in the plane this guess has no second burn, and no descent leads away from it
        better = search(work, case, THOROUGH, total_dv(optimum), start)
        return better if len(better) else optimum
    return (
        search(work, varied(case, 2, FAR, 0.0), LOCAL, math.inf, optimum)
        if len(optimum) > 1
        else optimum
    )


@lean_kernel
def first_burn_time(case: Case, anomaly: float) -> float:
    """With the paper's extra revolution."""
    return flight_time(1.0, 1 + case.e, case.e, 0.0, anomaly + TAU)


@kernel
def distance(case: Case, guess: np.ndarray, optimum: np.ndarray, timed: bool) -> float:
    changes = changes_in_space(optimum)
    squared = ((changes - changes_in_space(guess)) ** 2).sum() / (changes**2).sum()
    anomaly = TAU - wrap(-optimum[0, SWEEP])
    early = wrap(optimum[0, SWEEP] - guess[0, SWEEP] + math.pi) - math.pi
    if timed:
        return math.sqrt(
            squared + (1 - guess[1, COAST] / optimum[1, COAST]) ** 2 + (early / anomaly) ** 2
        )
    time, guessed = first_burn_time(case, anomaly), first_burn_time(case, anomaly - early)
    for burn in range(len(guess)):
        time, guessed = time + optimum[burn, COAST], guessed + guess[burn, COAST]
        squared += (1 - guessed / time) ** 2
    return math.sqrt(squared)


@kernel
def guess_with_error_cell(setting: Setting, construction: int, surface: float) -> Guess:
    guess = guess_cell(setting, construction, surface)
    if guess.status != OK:
        return guess
    case = canonical_case(setting, False)[0]
    optimum, status, error = optimum_from(case, construction), NOT_CONVERGED, math.nan
    if len(optimum):
        table = construct(case, construction)
        status, error = OK, distance(case, table, optimum, construction == TIME_FIXED)
    dv, dv1, dv2, dv3 = guess.dv, guess.dv1, guess.dv2, guess.dv3
    return Guess(status, dv, dv1, dv2, dv3, guess.flight_time, error)
