"""Zhang et al.'s escape function F, and the related functions Fs, Fc and g.

Symbols and units are those of `closed_form`. Equation numbers are the paper's.
"""

import math
from typing import NamedTuple

from ...compiler.jit import inline_kernel
from ...compiler.simd import any_of, broadcast_like, fma, where
from ...numerics.elementary import TAU, Real, atan2, sincos, wrap
from ...solvers import golden_section_solver
from ...status import OK
from .closed_form import Asymptote, PlanarOrbit, TangentBurn


class TangentCase(NamedTuple):
    """One tangent escape, in the units of `closed_form`."""

    e: float
    w: float
    omega: float  # the paper measures F's angles from the line of nodes
    alpha: float


class EscapeFunction(NamedTuple):
    """The outputs of `escape_function` for one cell."""

    status: int
    f: float
    f_sin: float
    f_cos: float
    g: float
    dv: float
    discontinuity: float


TOLERANCE = 1e-14


@inline_kernel
def burn_at(phi: Real, e: Real, w: Real) -> TangentBurn:
    """Return the tangent burn at true anomaly `phi` that gives the excess speed `w` (Eq. 6)."""
    half_sine, half_cosine = sincos(phi / 2)
    before = (1 - e) ** 2 + 4 * e * half_cosine**2
    after = before + w * w + (1 - e) * (1 + e)
    x, y = (half_cosine - half_sine) * (half_cosine + half_sine), 2 * half_sine * half_cosine
    return TangentBurn(math.sqrt(after) - math.sqrt(before), math.sqrt(after / before), x, y)


@inline_kernel
def periapsis_and_asymptote(phi: Real, case: TangentCase) -> tuple[Real, Real]:
    """Return the hyperbola's argument of periapsis, and the true anomaly of its asymptote.

    The argument of periapsis is not wrapped, so it is continuous in `phi`.
    """
    e, w, omega, _ = case
    _, eta, cosine, sine = burn_at(phi, e, w)
    anomaly = atan2(e * sine * eta**2, fma(fma(e, cosine, 1.0), eta**2, -1.0))
    return omega + phi - anomaly, atan2(w * eta, -1.0)


@inline_kernel
def unwrapped_f(phi: Real, case: TangentCase) -> Real:
    """Return F without its jump, so that it rises by 2 pi in each revolution."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    return periapsis + asymptote - case.omega - case.alpha


@inline_kernel
def principal(angle: Real) -> Real:
    """Wrap an angle to (-pi, pi], as atan2 gives it."""
    return math.pi - wrap(math.pi - angle)


@inline_kernel
def f(phi: Real, case: TangentCase) -> Real:
    """Return F, the angle by which a tangent burn at `phi` misses the target (Eq. 26)."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    aim = principal(case.omega + case.alpha)
    aim += where(aim < 1e-13 - math.pi, TAU, 0.0)  # a target at 180 degrees may round to beyond it
    return principal(periapsis) + asymptote - aim


@inline_kernel
def f_sin_cos(phi: Real, case: TangentCase) -> tuple[Real, Real]:
    """Return Fs and Fc (Eqs. 34 and 35), using the unit eccentricity vector."""
    periapsis, asymptote = periapsis_and_asymptote(phi, case)
    e_y, e_x = sincos(periapsis)
    sine, cosine = sincos(asymptote - case.omega - case.alpha)
    return e_y + sine, e_x - cosine


@inline_kernel
def g(phi: Real, case: TangentCase) -> Real:
    """Return g/mu (Eq. 27), which has the sign of the eccentricity vector's y component."""
    e, w, omega, _ = case
    (sine, cosine), (y, x) = sincos(phi), sincos(omega + phi)
    u = 1 + e * cosine
    radial = (1 + e * e + 2 * e * cosine) * (w * w + u) * y
    return radial - e * sine * (w * w + 2 * u) * (e * sincos(omega)[1] + x)


@inline_kernel
def distance_to_jump(phi: Real, case: TangentCase) -> Real:
    """Return the angle from the hyperbola's argument of periapsis to 180°, where F jumps."""
    return abs(periapsis_and_asymptote(phi, case)[0] - math.pi)


nearest_to_jump = golden_section_solver(distance_to_jump)


@inline_kernel
def discontinuity(case: TangentCase, tolerance: float) -> Real:
    """Return the true anomaly at which the hyperbola's periapsis passes 180° and F jumps."""
    e, w, omega, alpha = case
    return wrap(
        nearest_to_jump(TangentCase(e, w, wrap(omega), alpha), -math.pi, math.pi, tolerance)[0]
    )


@inline_kernel
def escape_function_cell(
    mu: Real, orbit: PlanarOrbit, target: Asymptote, alpha: Real, anomaly: Real, find_jump: Real
) -> EscapeFunction:
    """Solve `escape_function`. For a capture, the functions are those of the mirrored escape."""
    phi, jump = target.sense * anomaly, broadcast_like(0.0, anomaly)
    case = TangentCase(
        orbit.e, target.vinf * orbit.inverse_speed, target.sense * orbit.omega, alpha
    )
    f_sin, f_cos = f_sin_cos(phi, case)
    dv, value = burn_at(phi, case.e, case.w).dv * orbit.speed, f(phi, case)
    if any_of(find_jump != 0):  # it is the same for every cell
        jump = wrap(target.sense * discontinuity(case, TOLERANCE))
    return EscapeFunction(OK, value, f_sin, f_cos, mu * g(phi, case), dv, jump)
