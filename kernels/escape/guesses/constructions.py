"""Jones & Ocampo's geometric constructions of an escape, as positions and velocities.

Units are canonical (see `ScaledEscape`), and the frame is the parking orbit's perifocal one. The
target must be on or above the parking plane. A construction that cannot be built contains a NaN.
Equation and section numbers are the paper's.
"""

import math
from typing import NamedTuple

from ...arcs import ConicArc, arc_from
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...compiler.simd import any_of, where
from ...numerics.elementary import TAU, Real, atan2, exp, hypot, log, sincos, wrap
from ...numerics.vectors import Vector, X, Z, combine, cross, dot, norm, scale, unit
from ...solvers import secant_solver
from ..tangent.closed_form import tangent_burn
from ..types import ScaledEscape

CONSTRUCTIONS = ("one_impulse", "time_free", "heritage", "time_fixed")
ONE_IMPULSE, TIME_FREE, HERITAGE, TIME_FIXED = range(4)
ABOVE_MIN_RADIUS, BELOW_MAX_RADIUS = 1.1, 0.9
LEVEL = 1e-12  # a target this close to the plane, or to its pole, counts as exactly there


class Impulse(NamedTuple):
    """The position of a burn, and the velocities before and after it."""

    position: Vector
    before: Vector  # velocity
    after: Vector


Impulses = tuple[Impulse, Impulse, Impulse]


@inline_kernel
def conic_state(
    p: Real, e: Real, periapsis: Vector, normal: Vector, at: Vector
) -> tuple[Vector, Vector]:
    """Return the position and velocity on a conic in the unit direction `at`."""
    velocity = scale(1 / math.sqrt(p), cross(normal, combine(1.0, at, e, periapsis)))
    return scale(p / (1 + e * dot(at, periapsis)), at), velocity


@inline_kernel
def arc_between(first: Impulse, second: Impulse) -> ConicArc:
    """Return the coast arc from one burn to the next."""
    out, momentum = unit(first.position), cross(first.position, first.after)
    p = dot(momentum, momentum)
    h, across = math.sqrt(p), dot(momentum, cross(out, second.position))
    sweep = wrap(atan2(across, h * dot(out, second.position)))
    u, e_sin = p / norm(first.position), h * dot(out, first.after)
    return arc_from(p, u, e_sin, *sincos(sweep / 2))


@inline_kernel
def least_turned_normal(case: ScaledEscape) -> Vector:
    """Return the normal of the plane through the target that is tilted least (Eqs. 2 to 4)."""
    level = hypot(case.x, case.y)
    slope = -case.z / level
    return where(level < LEVEL, (0.0, -1.0, 0.0), (case.x * slope, case.y * slope, level))


@inline_kernel
def asymptote_anomaly(case: ScaledEscape, periapsis: Real) -> tuple[Real, Real]:
    """Return the sine and cosine of the asymptote's true anomaly, from cos = -1/e."""
    excess = periapsis * case.vinf**2  # e - 1
    cosine = -1 / (1 + excess)
    return -cosine * math.sqrt(excess * (2 + excess)), cosine


@inline_kernel
def periapsis_direction(case: ScaledEscape, periapsis: Real, normal: Vector) -> Vector:
    """Return the direction of the escape hyperbola's periapsis (Eqs. 8 to 11)."""
    s, (sine, cosine) = (case.x, case.y, case.z), asymptote_anomaly(case, periapsis)
    return combine(cosine, s, sine, cross(s, normal))


@inline_kernel
def rotated_normal(case: ScaledEscape, periapsis: Real) -> Vector:
    """Return the hyperbola's normal, rotated about the target as in Eqs. 21 to 23.

    For a parabola the angle of that rotation is infinite, so none is made.
    """
    s, normal = (case.x, case.y, case.z), least_turned_normal(case)
    zeta = case.z / asymptote_anomaly(case, periapsis)[0] * 2 * math.sqrt(case.u_min)
    sine, cosine = sincos(where(zeta < 1e9, zeta, wrap(zeta)))
    turned = combine(cosine, normal, -sine, cross(s, normal))
    return where((normal[2] < LEVEL) | (case.vinf == 0), normal, turned)


@inline_kernel
def apoapsis_and_node(
    case: ScaledEscape, periapsis: Vector, normal: Vector
) -> tuple[Vector, Vector]:
    """Return the directions of the first apoapsis and the second burn (Eqs. 25, 27, 29 and 30)."""
    level, node = hypot(periapsis[0], periapsis[1]), unit(cross(normal, Z))
    apoapsis = where(level > LEVEL, (-periapsis[0] / level, -periapsis[1] / level, 0.0), node)
    return apoapsis, where(case.z < LEVEL, apoapsis, node)


@noalloc_kernel
def one_impulse(case: ScaledEscape) -> Impulses:
    """Return the one-burn construction of Section III.A.

    A target in the plane gets the tangent burn, which from a circle is the same as the paper's.
    """
    p, s = 1 + case.e, (case.x, case.y, case.z)
    _, eta, x, y = tangent_burn(case.e, case.vinf * math.sqrt(p), case.x, case.y)
    at = where(case.z < LEVEL, unit((x, y, 0.0)), cross(s, least_turned_normal(case)))
    position, before = conic_state(p, case.e, X, Z, at)
    d = math.sqrt(1 / dot(position, at) + case.vinf**2 / 4)
    tilted = combine(d + case.vinf / 2, s, d - case.vinf / 2, at)
    after = where(case.z < LEVEL, scale(eta, before), tilted)
    unused = Impulse(position, after, after)
    return Impulse(position, before, after), unused, unused


@inline_kernel
def first_orbit(
    case: ScaledEscape, apoapsis: Vector, node: Vector, major_axis: Real, height: Real
) -> tuple[Impulse, Vector, Vector]:
    """Return the first burn, and the position and velocity just before the second.

    The orbit between them has the given `major_axis` or, if that is 0, the apoapsis radius
    `height`.
    """
    out = scale(-1.0, apoapsis)
    position, before = conic_state(1 + case.e, case.e, X, Z, out)
    r = dot(position, out)
    height = where(major_axis != 0, major_axis - r, height)
    e = where(height > r, (height - r) / (height + r), math.nan)
    first = Impulse(position, before, conic_state(r * (1 + e), e, out, Z, out)[1])
    return (first,) + conic_state(r * (1 + e), e, out, Z, node)


@inline_kernel
def hyperbola_at_periapsis(
    case: ScaledEscape, periapsis: Real, normal: Vector
) -> tuple[Vector, Vector]:
    """Return the position and velocity at the periapsis of the escape hyperbola."""
    out = periapsis_direction(case, periapsis, normal)
    return scale(periapsis, out), scale(math.sqrt(case.vinf**2 + 2 / periapsis), cross(normal, out))


@noalloc_kernel
def time_free(case: ScaledEscape, heritage: Real) -> Impulses:
    """Return the three-burn construction of Section III.B, which has no time limit.

    Its heritage form does not rotate the hyperbola, and puts the first apoapsis on the node.
    """
    periapsis, height = ABOVE_MIN_RADIUS / case.u_max, BELOW_MAX_RADIUS / case.u_min
    normal = where(heritage, least_turned_normal(case), rotated_normal(case, periapsis))
    out = periapsis_direction(case, periapsis, normal)
    apoapsis, node = apoapsis_and_node(case, out, normal)
    first, r2, before2 = first_orbit(case, where(heritage, node, apoapsis), node, 0.0, height)
    e = (dot(r2, node) - periapsis) / (periapsis - dot(r2, out))
    p = where(e > -1, periapsis * (1 + e), math.nan)
    second = Impulse(r2, before2, conic_state(p, e, out, normal, node)[1])
    r3, after3 = hyperbola_at_periapsis(case, periapsis, normal)
    return first, second, Impulse(r3, conic_state(p, e, out, normal, out)[1], after3)


@inline_kernel
def height_above_parking(periapsis: Real, case: ScaledEscape) -> Real:
    """Return how far a coplanar hyperbola's periapsis lies outside the parking orbit."""
    return periapsis - (1 + case.e) / (1 + case.e * periapsis_direction(case, periapsis, Z)[0])


periapsis_on_parking = secant_solver(height_above_parking)


@noalloc_kernel
def time_fixed(case: ScaledEscape) -> Impulses:
    """Return the construction of Section III.C, whose first orbit has a period of `max_time`.

    If the target is out of the plane, the caller must still join the second burn to the third with
    a Lambert arc.
    """
    normal, periapsis = least_turned_normal(case), ABOVE_MIN_RADIUS / case.u_max
    if any_of(case.z < LEVEL):
        on_parking = periapsis_on_parking(case, 0.5, 4 / (1 - case.e), 1e-15)[0]
        periapsis = where(case.z < LEVEL, on_parking, periapsis)
    r3, after3 = hyperbola_at_periapsis(case, periapsis, normal)
    apoapsis, node = apoapsis_and_node(case, unit(r3), normal)
    major_axis = where(case.max_time > 1e-9, 2 * exp(2 / 3 * log(case.max_time / TAU)), math.nan)
    first, r2, before2 = first_orbit(case, apoapsis, node, major_axis, 0.0)
    return first, Impulse(r2, before2, before2), Impulse(r3, first.after, after3)
