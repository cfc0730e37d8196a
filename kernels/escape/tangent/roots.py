"""Zhang et al.'s two iterative ways to find the root of F.

Symbols and units are those of `closed_form`. Equation and section numbers are the paper's.
"""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...compiler.simd import any_of, broadcast_like, where
from ...numerics.elementary import TAU, Real, atan2, wrap
from ...solvers import secant_solver
from ...status import NOT_COMPUTED, NOT_CONVERGED, OK
from .closed_form import Asymptote, PlanarOrbit, TangentEscape, closed_form_cell, tangent_outputs
from .escape_function import TOLERANCE, TangentCase, burn_at, discontinuity, f_sin_cos, unwrapped_f

METHODS = ("closed_form", "secant", "sine_cosine")
CLOSED_FORM, SECANT, SINE_COSINE = range(3)
BRACKET = 0.02  # a loose tolerance for the jump, which only serves as one end of a bracket
SCAN_START, SCAN_SPAN = -0.05, TAU + 0.1  # the overlap keeps a root at phi = 0 off the ends

root_of_f = secant_solver(unwrapped_f)


@inline_kernel
def circular_anomaly(w: Real, alpha: Real) -> Real:
    """Return the burn's anomaly on a circle, where it is at the hyperbola's periapsis (Eq. 32)."""
    return alpha - atan2(w * math.sqrt(2 + w * w), -1.0)


@noalloc_kernel
def secant_anomaly(case: TangentCase) -> Real:
    """Return the burn's anomaly by the secant method of section 4.3, or NaN if that fails.

    The method finds the jump of F, and then the root on whichever side of the jump has one.
    """
    e, w, omega, alpha = case
    jump = discontinuity(case, BRACKET)
    # F vanishes modulo 2 pi only: take the branch that is at or below zero where phi = 0.
    case = TangentCase(
        e, w, omega, alpha - TAU * np.floor(-unwrapped_f(broadcast_like(0.0, e), case) / TAU)
    )
    # The margin keeps a root at phi = 0 inside the bracket, whichever way it rounds.
    low, high = where(unwrapped_f(jump, case) >= 0, (-1e-6, jump), (jump, TAU + 1e-6))
    phi, status, _ = root_of_f(case, low, high, TOLERANCE)
    return where(status == OK, phi, math.nan)


@inline_kernel
def f_component(phi: Real, args: tuple[TangentCase, Real]) -> Real:
    """Return Fc or Fs, as `args` selects."""
    case, is_cosine = args
    f_sin, f_cos = f_sin_cos(phi, case)
    return where(is_cosine, f_cos, f_sin)


root_of_component = secant_solver(f_component)


@noalloc_kernel
def common_root(case: TangentCase, is_cosine: Real, low: Real, high: Real) -> Real:
    """Return the root of Fs or Fc in a bracket if it is a root of both, and otherwise NaN."""
    phi = root_of_component((case, is_cosine), low, high, TOLERANCE)[0]
    f_sin, f_cos = f_sin_cos(phi, case)
    # F's slope, and so its rounding, grows as 1/(1 - e).
    return where((abs(f_sin) + abs(f_cos)) * (1 - case.e) < 1e-13, phi, math.nan)


@noalloc_kernel
def likeliest_root(case: TangentCase, intervals: int) -> Real:
    """Return the common root of Fs and Fc from one scan (section 4.4),
    or NaN if the scan misses it.

    The vector (Fs, Fc) reverses at the common root, so only the interval where it reverses most is
    tried.
    """
    width, before = SCAN_SPAN / intervals, f_sin_cos(broadcast_like(SCAN_START, case.e), case)
    least, low, is_cosine = broadcast_like((0.0, math.nan, False), case.e)
    for i in range(intervals):
        after = f_sin_cos(broadcast_like(SCAN_START + (i + 1) * width, case.e), case)
        sines, cosines = before[0] * after[0], before[1] * after[1]
        here = (sines + cosines, SCAN_START + i * width, cosines < sines)
        least, low, is_cosine = where(sines + cosines < least, here, (least, low, is_cosine))
        before = after
    return common_root(case, is_cosine, low, low + width)


@noalloc_kernel
def any_common_root(case: TangentCase) -> float:
    """Return the common root of Fs and Fc by trying every bracket of ever finer scans.

    This is needed near e = 1, where the roots crowd together.
    """
    for refinement in range(8):
        width, before = SCAN_SPAN / (8 * 4**refinement), f_sin_cos(SCAN_START, case)
        for i in range(8 * 4**refinement):
            low, high = SCAN_START + i * width, SCAN_START + (i + 1) * width
            after = f_sin_cos(high, case)
            for component in range(2):
                if before[component] * after[component] <= 0:
                    phi = common_root(case, component == 1, low, high)
                    if not math.isnan(phi):
                        return phi
            before = after
    return math.nan


@inline_kernel
def tangent_case(orbit: PlanarOrbit, target: Asymptote) -> TangentCase:
    w, alpha = target.vinf * orbit.inverse_speed, atan2(target.sin_alpha, target.cos_alpha)
    return TangentCase(orbit.e, w, wrap(target.sense * orbit.omega), alpha)


@inline_kernel
def escape_at(phi: Real, orbit: PlanarOrbit, target: Asymptote, if_none: Real) -> TangentEscape:
    """Return the outputs for a burn at `phi`. If that is NaN, the status is `if_none`."""
    burn = burn_at(phi, orbit.e, target.vinf * orbit.inverse_speed)
    status = where(math.isnan(phi), if_none, OK)
    return tangent_outputs(orbit, target, burn, phi, wrap(target.sense * phi), status)


@noalloc_kernel
def any_method_cell(orbit: PlanarOrbit, target: Asymptote, method: Real) -> TangentEscape:
    """Solve `tangent_escape` by any of METHODS, in lanes.

    Where `sine_cosine` finds no root, the cell is left as NOT_COMPUTED for `crowded_roots_cell`.
    """
    case = tangent_case(orbit, target)
    phi = where(orbit.e == 0, circular_anomaly(case.w, case.alpha), math.nan)
    by_secant = (method == SECANT) & (orbit.e != 0)
    if any_of(by_secant):
        phi = where(by_secant, secant_anomaly(case), phi)
    for intervals in (8, 32):
        unsolved = (method == SINE_COSINE) & math.isnan(phi)
        if any_of(unsolved):
            phi = where(unsolved, likeliest_root(case, intervals), phi)
    found = escape_at(phi, orbit, target, where(method == SINE_COSINE, NOT_COMPUTED, NOT_CONVERGED))
    return where(method == CLOSED_FORM, closed_form_cell(orbit, target), found)


@noalloc_kernel
def crowded_roots_cell(orbit: PlanarOrbit, target: Asymptote) -> TangentEscape:
    """Solve a cell by `sine_cosine` where the coarse scans found no root."""
    return escape_at(any_common_root(tangent_case(orbit, target)), orbit, target, NOT_CONVERGED)
