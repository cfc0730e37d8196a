"""The parameter error of a construction against the optimum that it leads to.

This is Jones & Ocampo's Eqs. 20, 48 and 63. The paper measures time from an anomaly that it does
not state. Here time is measured from the parking periapsis.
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
from ..optimal.burn_count import as_guide, with_max_radii
from ..optimal.cell import FIXED_ORIENTATION
from ..optimal.search import LOCAL, THOROUGH, EscapeContext, search
from ..scaling import scale_escape
from ..types import EscapeInputs, ScaledEscape
from .constructions import ONE_IMPULSE, TIME_FIXED, TIME_FREE
from .cost import Guess, construction_table, guess_cell


@kernel
def optimum_from(case: ScaledEscape, construction: int, model_table: int) -> np.ndarray:
    """Return the table of burns of the optimum that is reached from a construction.

    The limits are those of the paper's problem for that construction. The heritage construction
    shares the optimum of the time-free one.
    """
    timed = construction == TIME_FIXED
    guess = construction_table(
        case, construction if timed or construction == ONE_IMPULSE else TIME_FREE
    )
    u_min, time = (UNLIMITED_U_MIN, case.max_time) if timed else (case.u_min, math.inf)
    case = ScaledEscape(*case[:6], u_min, u_min, time)
    start = as_guide(guess)
    coast_count = len(guess) - 1
    context = EscapeContext(case, FIXED_ORIENTATION, model_table, new_workspace())
    optimum = search(context, coast_count, LOCAL, math.inf, start)
    if timed:  # in the plane this guess has no second burn, and no descent leads away from it
        better = search(context, coast_count, THOROUGH, total_dv(optimum.table), start)
        return better.table if len(better.table) else optimum.table
    if len(optimum.table) > 1:
        relaxed = EscapeContext(with_max_radii(case, u_min, UNLIMITED_U_MIN), *context[1:])
        optimum = search(relaxed, coast_count, LOCAL, math.inf, optimum)
    return optimum.table


@noalloc_kernel
def first_burn_time(case: ScaledEscape, anomaly: float) -> float:
    """Return the time from periapsis to the first burn, with the extra revolution of the paper."""
    return flight_time(1.0, 1 + case.e, case.e, 0.0, anomaly + TAU)


@kernel
def parameter_error(
    case: ScaledEscape, guess: np.ndarray, optimum: np.ndarray, timed: bool
) -> float:
    """Return the root sum square of the relative errors in the burns' vectors and times."""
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
def guess_with_error_cell(
    inputs: EscapeInputs, construction: int, surface: float, model_table: int
) -> Guess:
    """Solve one cell of `escape_guess`, including the output `guess_error`."""
    guess = guess_cell(inputs, construction, surface)
    if guess.status != OK:
        return guess
    case = scale_escape(inputs)[0]
    optimum, status, error = optimum_from(case, construction, model_table), NOT_CONVERGED, math.nan
    if len(optimum):
        table = construction_table(case, construction)
        status, error = OK, parameter_error(case, table, optimum, construction == TIME_FIXED)
    dv, dv1, dv2, dv3 = guess.dv, guess.dv1, guess.dv2, guess.dv3
    return Guess(status, dv, dv1, dv2, dv3, guess.flight_time, error)
