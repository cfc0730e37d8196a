"""One tangent burn from an ellipse to a hyperbolic asymptote, in closed form.

Lengths are in units of p and speeds in units of sqrt(mu/p). Angles are in radians from the parking
periapsis. `w` is the excess speed, `alpha` the target's angle, `phi` the burn's true anomaly, and
`eta` the factor by which the burn multiplies the velocity.
"""

import math
from typing import NamedTuple

from ...compiler.jit import inline_kernel
from ...compiler.simd import fma, where
from ...numerics.elementary import Real, atan2, atan2_positive, wrap
from ...status import OK


class PlanarOrbit(NamedTuple):
    """The parking orbit, in the caller's units."""

    p: Real
    e: Real
    omega: Real  # the argument of periapsis
    speed: Real  # sqrt(mu/p)
    inverse_speed: Real  # 1/speed, which spares each cell a division


class Asymptote(NamedTuple):
    """The excess speed, and the target's angle from the parking periapsis."""

    vinf: Real
    cos_alpha: Real
    sin_alpha: Real
    sense: Real  # -1 for a capture, which is solved as its mirror image


class TangentBurn(NamedTuple):
    """The size and place of a burn along the velocity."""

    dv: float
    eta: float
    x: float  # (x, y) points at the burn, and may have any length
    y: float


class TangentEscape(NamedTuple):
    """The outputs of `tangent_escape` for one cell."""

    status: int
    dv: float
    burn_anomaly: float
    hyperbola_eccentricity: float
    hyperbola_semi_major_axis: float
    hyperbola_argument_of_periapsis: float
    hyperbola_anomaly: float
    argument_of_periapsis: float


@inline_kernel
def tangent_burn(e: float, w: float, cos_alpha: float, sin_alpha: float) -> TangentBurn:
    """Return the one burn along the velocity that reaches the target.

    eta is the positive root of C eta² - 2 B eta - A = 0, where

        A = 2 + 2 e cos(alpha) + w²,   B = -e w sin(alpha),   C = 1 - e²

    The root is kept as top/bottom, which saves a division when only the Δv is wanted.
    """
    a = fma(w, w, fma(2 * e, cos_alpha, 2.0))
    w_sin = w * sin_alpha
    minus_b = e * w_sin
    c = fma(-e, e, 1.0)
    no_cancellation = math.sqrt(fma(minus_b, minus_b, a * c)) + abs(minus_b)
    top, bottom = where(minus_b > 0, (a, no_cancellation), (no_cancellation, c))
    dv = math.sqrt(fma(w, w, c) * (top - bottom) / (top + bottom))
    x = fma(bottom, fma(top, w_sin, -bottom * cos_alpha), -top * top * e)
    y = -bottom * fma(bottom, sin_alpha, top * w * cos_alpha)
    return TangentBurn(dv, top / bottom, x, y)


@inline_kernel
def tangent_outputs(
    orbit: PlanarOrbit,
    target: Asymptote,
    burn: TangentBurn,
    phi: float,
    anomaly: float,
    status: int,
) -> TangentEscape:
    """Return the outputs for a burn at `phi`, in the caller's units.

    `anomaly` is the true anomaly to report. It differs from `phi` for a capture, which is mirrored.
    """
    w, sense = target.vinf * orbit.inverse_speed, target.sense
    periapsis = atan2(target.sin_alpha, target.cos_alpha) - atan2(w * burn.eta, -1.0)
    return TangentEscape(
        status=status,
        dv=burn.dv * orbit.speed,
        burn_anomaly=anomaly,
        hyperbola_eccentricity=math.sqrt(fma(w * burn.eta, w * burn.eta, 1.0)),
        hyperbola_semi_major_axis=-orbit.p / (w * w),
        hyperbola_argument_of_periapsis=wrap(orbit.omega + sense * periapsis),
        hyperbola_anomaly=wrap(sense * (phi - periapsis)),
        argument_of_periapsis=wrap(orbit.omega),
    )


@inline_kernel
def closed_form_cell(orbit: PlanarOrbit, target: Asymptote) -> TangentEscape:
    """Solve `tangent_escape` in closed form."""
    burn = tangent_burn(
        orbit.e, target.vinf * orbit.inverse_speed, target.cos_alpha, target.sin_alpha
    )
    anomaly = atan2_positive(target.sense * burn.y, burn.x)
    return tangent_outputs(orbit, target, burn, atan2(burn.y, burn.x), anomaly, OK)
