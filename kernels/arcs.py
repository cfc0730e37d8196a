"""The flight time and the radius range of an arc of less than one revolution on any conic.

Units are such that mu = 1. An arc is described by sines and cosines, which its callers already
have, so that no inverse trigonometric function is needed to build one.
"""

import math
from typing import NamedTuple

from .compiler.jit import inline_kernel
from .compiler.simd import any_of, fma, maximum, minimum, polynomial, where
from .numerics.elementary import ATANH_LIMIT, Real, atan2, hypot, log, small_atanh

# Stumpff's c3(z), for |z| < 1.
STUMPFF = tuple((-1) ** k / math.factorial(2 * k + 3) for k in range(9))


class ConicArc(NamedTuple):
    """A conic, the point on it where the arc starts, and the angle that the arc sweeps."""

    p: Real  # the semi-latus rectum
    alpha: Real  # 1/a
    u: Real  # p/r = 1 + e cos(anomaly) at the start, which is tiny on a nearly radial arc
    e_sin: Real  # e sin(anomaly) at the start
    half_sine: Real  # of half the angle swept
    half_cosine: Real


@inline_kernel
def arc_from(p: Real, u: Real, e_sin: Real, half_sine: Real, half_cosine: Real) -> ConicArc:
    """Build an arc, finding 1/a = (1 - e²)/p from the values at its start."""
    alpha = fma(-e_sin, e_sin, (2 - u) * u) / p
    return ConicArc(p, alpha, u, e_sin, half_sine, half_cosine)


@inline_kernel
def anomaly_terms_at_end(arc: ConicArc) -> tuple[Real, Real]:
    """Return 1 + e cos(anomaly) and e sin(anomaly) at the end of the arc."""
    sine, versine = 2 * arc.half_sine * arc.half_cosine, 2 * arc.half_sine**2
    u = fma(1 - arc.u, versine, fma(-arc.e_sin, sine, arc.u))
    return u, fma(arc.e_sin, 1 - versine, (arc.u - 1) * sine)


@inline_kernel
def eccentricity(arc: ConicArc) -> Real:
    return hypot(arc.u - 1, arc.e_sin)


@inline_kernel
def universal_sweep(alpha: Real, top: Real, bottom: Real) -> Real:
    """Return the change in universal anomaly, chi, along an arc.

    It solves tan(sqrt(alpha) chi/2)/sqrt(alpha) = top/bottom, which stays regular through e = 1.
    """
    root = math.sqrt(abs(alpha))
    angle = 2 * atan2(root * top, bottom)
    if not any_of(alpha <= 0):
        return angle / root
    tangent = root * top / bottom
    far = log((bottom + root * top) / (bottom - root * top))
    angle = where(alpha > 0, angle, where(tangent < ATANH_LIMIT, 2 * small_atanh(tangent), far))
    return where(alpha == 0, 2 * top / bottom, angle / root)


@inline_kernel
def time_along(arc: ConicArc) -> Real:
    """Return the arc's flight time, or inf if the arc passes through infinity.

    This is Kepler's equation in Battin's universal functions: t = r U1 + sigma U2 + U3.
    """
    p, alpha, u, e_sin, half_sine, half_cosine = arc
    per_u, root_p = 1 / u, math.sqrt(p)
    r, sigma = p * per_u, root_p * e_sin * per_u
    top, bottom = r * half_sine, fma(root_p, half_cosine, -sigma * half_sine)
    size, chi = fma(alpha * top, top, bottom * bottom), universal_sweep(alpha, top, bottom)
    shared, z = 2 * top / size, alpha * chi * chi
    u1, u2 = shared * bottom, shared * top
    # The closed form cancels near a parabola.
    u3 = where(abs(z) < 1, chi * chi * chi * polynomial(z, STUMPFF), (chi - u1) / alpha)
    is_endless = (u <= 0) | ((alpha <= 0) & ((bottom <= 0) | (size <= 0)))
    return where(is_endless, math.inf, fma(r, u1, fma(sigma, u2, u3)))


@inline_kernel
def radius_range(arc: ConicArc) -> tuple[Real, Real]:
    """Return the lowest and highest radii on the arc; the highest is inf if it has no bound."""
    (end_u, end_sin), widest = anomaly_terms_at_end(arc), 1 + eccentricity(arc)
    falls_first, falls_last = arc.e_sin < 0, end_sin < 0
    is_whole_turn = (arc.half_sine < 1e-15) & (arc.half_cosine < 0)
    both_apses = (~(falls_first ^ falls_last) & (arc.half_cosine < 0)) | is_whole_turn
    most = where(both_apses | (falls_first & ~falls_last), widest, maximum(arc.u, end_u))
    passes_apoapsis = both_apses | (falls_last & ~falls_first)
    top, bottom = where(passes_apoapsis, (widest, arc.alpha), (arc.p, minimum(arc.u, end_u)))
    return arc.p / most, where(bottom > 0, top / bottom, math.inf)
