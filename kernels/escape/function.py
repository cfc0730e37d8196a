"""Zhang et al.'s escape function F, and their two ways of finding its root.

Symbols and units are those of `tangent_escape`. `omega` is the argument of periapsis: the paper
measures F's angles from the line of nodes. A case is the tuple (e, w, omega, alpha).
"""

import math

from ..compiler.jit import lean_kernel
from ..numerics.elementary import TAU, atan2, sincos, wrap
from ..solvers import golden_section_solver, secant_solver
from ..status import NOT_CONVERGED, OK, Cell
from .tangent import closed_form_cell, hyperbola_elements

Case = tuple[float, float, float, float]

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
    return periapsis + asymptote - case[2] - case[3]


@lean_kernel
def principal(angle: float) -> float:
    """The same angle in (-pi, pi], as atan2 gives it."""
    return math.pi - wrap(math.pi - angle)


@lean_kernel
def f(phi: float, case: Case) -> float:
    """Eq. 26."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    return principal(periapsis) + asymptote - principal(case[2] + case[3])


@lean_kernel
def f_sin_cos(phi: float, case: Case) -> tuple[float, float]:
    """Eqs. 34 and 35, with the unit eccentricity vector."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    e_y, e_x = sincos(periapsis)
    sine, cosine = sincos(asymptote - case[2] - case[3])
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
    return wrap(nearest_to_jump((e, w, wrap(omega), alpha), -math.pi, math.pi, TOLERANCE)[0])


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
    case = (e, w, omega, alpha + TAU * math.ceil(unwrapped_f(0.0, case) / TAU))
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
    e = case[0]
    for refinement in range(8):
        phi, residual = best_common_root(case, 8 * 4**refinement)
        if residual < 1e-13 / (1 - e):  # F's slope, and with it the rounding, grows as 1/(1 - e)
            return phi, OK
    return math.nan, NOT_CONVERGED


@lean_kernel
def any_method_cell(
    p: float,
    e: float,
    omega: float,
    speed: float,
    slowness: float,
    vinf: float,
    cos_alpha: float,
    sin_alpha: float,
    sense: float,
    method: float,
) -> Cell:
    """As `closed_form_cell`, by any of METHODS."""
    if method == CLOSED_FORM:
        return closed_form_cell(p, e, omega, speed, slowness, vinf, cos_alpha, sin_alpha, sense)
    w, alpha = vinf * slowness, atan2(sin_alpha, cos_alpha)
    case = (e, w, wrap(sense * omega), alpha)
    if e == 0:
        phi, status = circular_anomaly(w, alpha), OK
    else:
        phi, status = secant_anomaly(case) if method == SECANT else sine_cosine_anomaly(case)
    dv, eta = burn_at(phi, e, w)
    hyperbola = hyperbola_elements(p, w, alpha, omega, sense, eta, phi)
    return status, (dv * speed, wrap(sense * phi)) + hyperbola


@lean_kernel
def escape_function_cell(
    mu: float,
    p: float,
    e: float,
    omega: float,
    vinf: float,
    cos_alpha: float,
    sin_alpha: float,
    sense: float,
    anomaly: float,
    find_jump: float,
) -> Cell:
    """F and its relatives at one anomaly. For a capture they are those of the mirrored escape."""
    speed, phi = math.sqrt(mu / p), sense * anomaly
    case = (e, vinf / speed, sense * omega, atan2(sin_alpha, cos_alpha))
    f_sin, f_cos = f_sin_cos(phi, case)
    dv = burn_at(phi, e, case[1])[0] * speed
    jump = wrap(sense * discontinuity(case)) if find_jump else 0.0
    return OK, (f(phi, case), f_sin, f_cos, mu * g(phi, case), dv, jump)
