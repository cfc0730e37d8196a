"""How far a construction is from the optimum that it leads to: Jones & Ocampo's Eqs. 20, 48 and 63.

The paper's clock starts at an anomaly that it does not give. Ours starts at the parking periapsis.
"""

import math

import numpy as np

from ...burns import COAST, SWEEP, delta_v_vectors, total_dv
from ...chains.limits import UNLIMITED_U_MIN
from ...compiler.jit import kernel, noalloc_kernel
from ...conics import flight_time
from ...numerics.elementary import TAU, wrap
from ...optimizer.workspace import new_workspace
from ...status import NOT_CONVERGED, OK
from ..optimal.burn_count import as_guide, with_ceilings
from ..optimal.cell import FIXED
from ..optimal.search import LOCAL, THOROUGH, Posed, search
from ..scaling import scaled_case
from ..types import Case, Setting
from .constructions import ONE_IMPULSE, TIME_FIXED, TIME_FREE
from .cost import Guess, construct, guess_cell


@kernel
def optimum_from(case: Case, construction: int, shelf: int) -> np.ndarray:
    """The paper's problem for this construction. The heritage one shares the time-free's."""
    timed = construction == TIME_FIXED
    guess = construct(case, construction if timed or construction == ONE_IMPULSE else TIME_FREE)
    u_min, time = (UNLIMITED_U_MIN, case.max_time) if timed else (case.u_min, math.inf)
    case, start, legs = Case(*case[:6], u_min, u_min, time), as_guide(guess), len(guess) - 1
    posed = Posed(case, FIXED, shelf, new_workspace())
    optimum = search(posed, legs, LOCAL, math.inf, start)
    if timed:  # in the plane this guess has no second burn, and no descent leads away from it
        better = search(posed, legs, THOROUGH, total_dv(optimum.table), start)
        return better.table if len(better.table) else optimum.table
    if len(optimum.table) > 1:
        relaxed = Posed(with_ceilings(case, u_min, UNLIMITED_U_MIN), *posed[1:])
        optimum = search(relaxed, legs, LOCAL, math.inf, optimum)
    return optimum.table


@noalloc_kernel
def first_burn_time(case: Case, anomaly: float) -> float:
    """With the paper's extra revolution."""
    return flight_time(1.0, 1 + case.e, case.e, 0.0, anomaly + TAU)


@kernel
def distance(case: Case, guess: np.ndarray, optimum: np.ndarray, timed: bool) -> float:
    changes = delta_v_vectors(optimum)
    squared = ((changes - delta_v_vectors(guess)) ** 2).sum() / (changes**2).sum()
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
def guess_with_error_cell(setting: Setting, construction: int, surface: float, shelf: int) -> Guess:
    guess = guess_cell(setting, construction, surface)
    if guess.status != OK:
        return guess
    case = scaled_case(setting)[0]
    optimum, status, error = optimum_from(case, construction, shelf), NOT_CONVERGED, math.nan
    if len(optimum):
        table = construct(case, construction)
        status, error = OK, distance(case, table, optimum, construction == TIME_FIXED)
    dv, dv1, dv2, dv3 = guess.dv, guess.dv1, guess.dv2, guess.dv3
    return Guess(status, dv, dv1, dv2, dv3, guess.flight_time, error)
