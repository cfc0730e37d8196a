"""One tangent burn from an ellipse to a hyperbolic asymptote, in closed form.

Lengths are in units of p and speeds of sqrt(mu/p): `w` is the excess speed. `alpha` is the target's
angle from periapsis, `phi` the burn's true anomaly, and `eta` the factor that scales the velocity.
"""

import math
from typing import NamedTuple

from ...compiler.jit import inline_kernel
from ...compiler.simd import fma, where
from ...numerics.elementary import Real, atan2, atan2_positive, wrap
from ...status import OK


class Ellipse(NamedTuple):
    """In the caller's units."""

    p: Real
    e: Real
    omega: Real  # the argument of periapsis
    speed: Real  # sqrt(mu/p)
    slowness: Real  # 1/speed, which spares each cell a division


class Asymptote(NamedTuple):
    vinf: Real
    cos_alpha: Real
    sin_alpha: Real
    sense: Real  # -1 for a capture, which is solved as its mirror image


class TangentBurn(NamedTuple):
    dv: float
    eta: float
    x: float  # (x, y) points at the burn, and may have any length
    y: float


class TangentEscape(NamedTuple):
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
    """The one burn along the velocity that reaches the target.

    C eta² - 2 B eta - A = 0, with A = 2 + 2 e cos(alpha) + w², B = -e w sin(alpha), C = 1 - e².
    The root is kept as top/bottom, which spares the outputs that do not need it a division.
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
def with_hyperbola(
    orbit: Ellipse, target: Asymptote, burn: TangentBurn, phi: float, anomaly: float, status: int
) -> TangentEscape:
    """The outputs of a burn at `phi`. `anomaly` is where it is flown: a capture is mirrored."""
    w, sense = target.vinf * orbit.slowness, target.sense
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
def closed_form_cell(orbit: Ellipse, target: Asymptote) -> TangentEscape:
    burn = tangent_burn(orbit.e, target.vinf * orbit.slowness, target.cos_alpha, target.sin_alpha)
    anomaly = atan2_positive(target.sense * burn.y, burn.x)
    return with_hyperbola(orbit, target, burn, atan2(burn.y, burn.x), anomaly, OK)
