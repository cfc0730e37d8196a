"""One tangent burn from an ellipse to a hyperbolic asymptote, in closed form.

Lengths are in units of p and speeds of sqrt(mu/p): `w` is the excess speed. `alpha` is the target's
angle from periapsis, `phi` the burn's true anomaly, and `eta` the factor that scales the velocity.
"""

import math

from ..compiler.intrinsics import fma
from ..compiler.jit import inline_kernel
from ..numerics.elementary import atan2, bearing, wrap
from ..status import OK, Cell


@inline_kernel
def tangent_burn(
    e: float, w: float, cos_alpha: float, sin_alpha: float
) -> tuple[float, float, float, float]:
    """The burn's size, `eta`, and a vector (x, y) that points at the burn.

    C eta² - 2 B eta - A = 0, with A = 2 + 2 e cos(alpha) + w², B = -e w sin(alpha), C = 1 - e².
    The root is kept as top/bottom, which spares the outputs that do not need it a division.
    """
    a = fma(w, w, fma(2 * e, cos_alpha, 2.0))
    w_sin = w * sin_alpha
    minus_b = e * w_sin
    c = fma(-e, e, 1.0)
    no_cancellation = math.sqrt(fma(minus_b, minus_b, a * c)) + abs(minus_b)
    top, bottom = (a, no_cancellation) if minus_b > 0 else (no_cancellation, c)
    dv = math.sqrt(fma(w, w, c) * (top - bottom) / (top + bottom))
    x = fma(bottom, fma(top, w_sin, -bottom * cos_alpha), -top * top * e)
    y = -bottom * fma(bottom, sin_alpha, top * w * cos_alpha)
    return dv, top / bottom, x, y


@inline_kernel
def hyperbola_elements(
    p: float, w: float, alpha: float, omega: float, sense: float, eta: float, phi: float
) -> tuple[float, float, float, float]:
    """Eccentricity, semi-major axis, argument of periapsis, and true anomaly at the burn."""
    periapsis = alpha - atan2(w * eta, -1.0)
    eccentricity = math.sqrt(fma(w * eta, w * eta, 1.0))
    angles = wrap(omega + sense * periapsis), wrap(sense * (phi - periapsis))
    return (eccentricity, -p / (w * w)) + angles


@inline_kernel
def closed_form_cell(
    p: float,
    e: float,
    omega: float,
    speed: float,
    slowness: float,
    vinf: float,
    cos_alpha: float,
    sin_alpha: float,
    sense: float,
) -> Cell:
    """`speed` is sqrt(mu/p) and `slowness` its inverse. A capture is mirrored, with `sense` -1."""
    w = vinf * slowness
    dv, eta, x, y = tangent_burn(e, w, cos_alpha, sin_alpha)
    hyperbola = hyperbola_elements(
        p, w, atan2(sin_alpha, cos_alpha), omega, sense, eta, atan2(y, x)
    )
    return OK, (dv * speed, bearing(sense * y, x)) + hyperbola
