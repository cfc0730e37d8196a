"""Zhang et al.'s escape function F, and their two ways of finding its root.

Symbols and units are those of `tangent`.
"""

import math
from typing import NamedTuple

from ..compiler.jit import lean_kernel
from ..numerics.elementary import TAU, atan2, sincos, wrap
from ..solvers import golden_section_solver, secant_solver
from ..status import NOT_CONVERGED, OK
from .tangent import (
    Asymptote,
    Ellipse,
    TangentBurn,
    TangentEscape,
    closed_form_cell,
    with_hyperbola,
)


class Case(NamedTuple):
    e: float
    w: float
    omega: float  # the paper measures F's angles from the line of nodes
    alpha: float


class EscapeFunction(NamedTuple):
    status: int
    f: float
    f_sin: float
    f_cos: float
    g: float
    dv: float
    discontinuity: float


METHODS = ("closed_form", "secant", "sine_cosine")
CLOSED_FORM, SECANT, SINE_COSINE = range(3)
TOLERANCE = 1e-14


@lean_kernel
def burn_at(phi: float, e: float, w: float) -> tuple[float, float]:
    """The size of the tangent burn that gives excess speed `w` here (Eq. 6), and `eta`."""
    half_cosine = sincos(phi / 2)[1]
    before = (1 - e) ** 2 + 4 * e * half_cosine**2
    after = before + w * w + (1 - e) * (1 + e)
    return math.sqrt(after) - math.sqrt(before), math.sqrt(after / before)


@lean_kernel
def periapsis_and_asymptote(phi: float, case: Case) -> tuple[float, float]:
    """The hyperbola's argument of periapsis, continuous in `phi`, and its asymptote's anomaly."""
    e, w, omega, _ = case
    eta = burn_at(phi, e, w)[1]
    sine, cosine = sincos(phi)
    anomaly = atan2(e * sine, e * cosine + 1 - 1 / eta**2)
    return omega + phi - anomaly, atan2(w * eta, -1.0)


@lean_kernel
def unwrapped_f(phi: float, case: Case) -> float:
    """F without its jump: it rises by 2 pi a turn."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    return periapsis + asymptote - case.omega - case.alpha


@lean_kernel
def principal(angle: float) -> float:
    """The same angle in (-pi, pi], as atan2 gives it."""
    return math.pi - wrap(math.pi - angle)


@lean_kernel
def f(phi: float, case: Case) -> float:
    """Eq. 26."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    aim = principal(case.omega + case.alpha)
    aim += TAU if aim < 1e-13 - math.pi else 0.0  # a target at 180 degrees may round to beyond it
    return principal(periapsis) + asymptote - aim


@lean_kernel
def f_sin_cos(phi: float, case: Case) -> tuple[float, float]:
    """Eqs. 34 and 35, with the unit eccentricity vector."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    e_y, e_x = sincos(periapsis)
    sine, cosine = sincos(asymptote - case.omega - case.alpha)
    return e_y + sine, e_x - cosine


@lean_kernel
def g(phi: float, case: Case) -> float:
    """Eq. 27 over mu. It has the sign of the eccentricity vector's y component."""
    e, w, omega, _ = case
    u = 1 + e * math.cos(phi)
    radial = (1 + e * e + 2 * e * math.cos(phi)) * (w * w + u) * math.sin(omega + phi)
    along = e * math.sin(phi) * (w * w + 2 * u) * (e * math.cos(omega) + math.cos(omega + phi))
    return radial - along


@lean_kernel
def distance_to_jump(phi: float, case: Case) -> float:
    return abs(periapsis_and_asymptote(phi, case)[0] - math.pi)


nearest_to_jump = golden_section_solver(distance_to_jump)


@lean_kernel
def discontinuity(case: Case) -> float:
    """The anomaly at which the hyperbola's periapsis passes 180 degrees and F jumps."""
    e, w, omega, alpha = case
    return wrap(nearest_to_jump(Case(e, w, wrap(omega), alpha), -math.pi, math.pi, TOLERANCE)[0])


root_of_f = secant_solver(unwrapped_f)


@lean_kernel
def circular_anomaly(w: float, alpha: float) -> float:
    """Eq. 32: from a circle, the burn is at the hyperbola's periapsis."""
    return alpha - atan2(w * math.sqrt(2 + w * w), -1.0)


@lean_kernel
def secant_anomaly(case: Case) -> tuple[float, int]:
    """Section 4.3: find the jump, then the root of F on the side of it that has one."""
    e, w, omega, alpha = case
    jump = discontinuity(case)
    # F vanishes modulo 2 pi only: take the branch that is at or below zero where phi = 0.
    case = Case(e, w, omega, alpha + TAU * math.ceil(unwrapped_f(0.0, case) / TAU))
    # The margin keeps a root at phi = 0 inside the bracket, whichever way it rounds.
    low, high = (-1e-6, jump) if unwrapped_f(jump, case) >= 0 else (jump, TAU + 1e-6)
    phi, status, _ = root_of_f(case, low, high, TOLERANCE)
    return phi, OK if status == OK else NOT_CONVERGED


@lean_kernel
def f_component(phi: float, args: tuple[Case, int]) -> float:
    return f_sin_cos(phi, args[0])[args[1]]


root_of_component = secant_solver(f_component)


@lean_kernel
def best_common_root(case: Case, intervals: int) -> tuple[float, float]:
    """Of the roots of Fs and Fc that a scan brackets, the one nearest to solving both."""
    best, least = math.nan, math.inf
    width = (TAU + 0.1) / intervals  # the overlap keeps a root at phi = 0 off the ends
    before = f_sin_cos(-0.05, case)
    for i in range(intervals):
        low, high = i * width - 0.05, (i + 1) * width - 0.05
        after = f_sin_cos(high, case)
        for component in range(2):
            if before[component] * after[component] <= 0:
                phi = root_of_component((case, component), low, high, TOLERANCE)[0]
                f_sin, f_cos = f_sin_cos(phi, case)
                if abs(f_sin) + abs(f_cos) < least:
                    best, least = phi, abs(f_sin) + abs(f_cos)
        before = after
    return best, least


@lean_kernel
def sine_cosine_anomaly(case: Case) -> tuple[float, int]:
    """Section 4.4. Near e = 1 the roots crowd together, so the scan is refined until one fits."""
    for refinement in range(8):
        phi, residual = best_common_root(case, 8 * 4**refinement)
        if residual < 1e-13 / (1 - case.e):  # F's slope, and so its rounding, grows as 1/(1 - e)
            return phi, OK
    return math.nan, NOT_CONVERGED


@lean_kernel
def any_method_cell(orbit: Ellipse, target: Asymptote, method: int) -> TangentEscape:
    """As `closed_form_cell`, by any of METHODS."""
    if method == CLOSED_FORM:
        return closed_form_cell(orbit, target)
    w, alpha = target.vinf * orbit.slowness, atan2(target.sin_alpha, target.cos_alpha)
    case = Case(orbit.e, w, wrap(target.sense * orbit.omega), alpha)
    if orbit.e == 0:
        phi, status = circular_anomaly(w, alpha), OK
    else:
        phi, status = secant_anomaly(case) if method == SECANT else sine_cosine_anomaly(case)
    dv, eta = burn_at(phi, orbit.e, w)
    burn = TangentBurn(dv, eta, math.cos(phi), math.sin(phi))
    return with_hyperbola(orbit, target, burn, phi, wrap(target.sense * phi), status)


@lean_kernel
def escape_function_cell(
    mu: float, orbit: Ellipse, target: Asymptote, anomaly: float, find_jump: bool
) -> EscapeFunction:
    """F and its relatives at one anomaly. For a capture they are those of the mirrored escape."""
    phi, alpha = target.sense * anomaly, atan2(target.sin_alpha, target.cos_alpha)
    case = Case(orbit.e, target.vinf / orbit.speed, target.sense * orbit.omega, alpha)
    f_sin, f_cos = f_sin_cos(phi, case)
    dv = burn_at(phi, case.e, case.w)[0] * orbit.speed
    jump = wrap(target.sense * discontinuity(case)) if find_jump else 0.0
    return EscapeFunction(OK, f(phi, case), f_sin, f_cos, mu * g(phi, case), dv, jump)
