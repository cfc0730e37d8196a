"""The kinds of leg between two nodes, and the excess velocities at their ends.

A path is a table with a row for each node. The row holds the node's date, and the kind and the
parameters of the leg that begins there.
"""

import math
from typing import NamedTuple

from .. import conics
from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import broadcast_like
from ..cruise.lambert import LambertArc, householder, time_and_slopes, x_bracketed, x_householder
from ..cruise.lambert_geometry import (
    LambertProblem,
    LambertShape,
    lambert_geometry,
    velocities,
    y_of,
)
from ..cruise.lambert_multirev import multirev_x
from ..cruise.launch_window import ECLIPTIC_POLE, BodyState, Leg, check_surface
from ..numerics.elementary import TAU
from ..numerics.vectors import ZERO, Vector, combine, cross, dot, norm, scale, unit
from ..status import NOT_COMPUTED, OK
from ..sun import SUN_MU
from .nodes import DAY, SUN_RADIUS

WHEN, KIND, PARAMETERS, PATH_COLUMNS = 0, 1, 2, 6  # the columns of a path

# Kinds 0 to 4 are Lambert arcs: with no revolution, and then the left and right branches with one
# and with two. They have no parameters.
ARCS = 5
# WITH_BURN + a Lambert kind is a coast, a deep-space burn, and then that arc. The parameters are
# the excess velocity at the start, and the fraction of the leg's time that comes before the burn.
WITH_BURN = 5
STAY = 10  # beside a round trip's target
# ONE_TO_ONE + 2 (k - 1) + (m - 1) is the resonance of k years of the planet with m revolutions. The
# parameters are the two tilts of `resonant_velocity`.
ONE_TO_ONE = 11

LARGEST_GAP = 30_000.0  # km that a planet may be from where a resonant leg left it
SLOWEST_RETURN = 0.5  # km/s: any slower, and a craft hardly leaves its planet's gravity
NARROWEST_SINE = 0.01  # of a Lambert arc back to the same planet, whose plane is else ill defined

Parameters = tuple[float, ...]  # four


class Roots(NamedTuple):
    """The solutions of a leg's equations, from which those of a nearly equal leg are predicted."""

    x: float  # as in `cruise.lambert`
    lam: float
    time: float
    by_time: float  # the derivatives of x
    by_lam: float
    chi: float  # the universal anomaly of the coast before a burn
    is_close: bool  # whether that leg is so near, as in a difference, that the prediction serves


class SolvedLeg(NamedTuple):
    """A leg's velocities, which are NaN if it cannot be flown."""

    leaving: Vector  # relative to the bodies
    arriving: Vector
    burn: Vector
    roots: Roots


UNKNOWN = Roots(math.nan, math.nan, math.nan, math.nan, math.nan, math.nan, False)


@inline_kernel
def has_burn(kind: int) -> bool:
    return WITH_BURN <= kind < STAY


@inline_kernel
def resonance_of(kind: int) -> tuple[int, int]:
    """Return the planet's years and the craft's revolutions in a resonant leg."""
    return (kind - ONE_TO_ONE) // 2 + 1, (kind - ONE_TO_ONE) % 2 + 1


@noalloc_kernel
def lambert_x(shape: LambertShape, time: float, kind: int, guess: float) -> float:
    """Solve Lambert's problem for one kind of arc, and return x, or NaN if there is none.

    The `guess` is tried first, unless it is NaN.
    """
    revolutions, is_right = float((kind + 1) // 2), kind > 0 and kind % 2 == 0
    for _ in range(2 if abs(guess) < 0.98 else 0):
        now, d1, d2, d3 = time_and_slopes(shape, guess, revolutions)
        step = householder(now - time, d1, d2, d3)
        if abs(step) < 2e-4 and abs(step * d2) < 1e-3 * abs(d1) and (d1 > 0) == is_right:
            return guess + step  # whose error is about the step to the fourth power
        guess += step
    if kind == 0:
        x, has_converged = x_householder(shape, time)
        status = OK if has_converged else NOT_COMPUTED
    else:
        x, status = multirev_x(shape, time, revolutions, is_right)
    if status == NOT_COMPUTED and shape.rest > 1e-13 and 0 < time < math.inf:
        x, status = x_bracketed(shape, time, revolutions, 1.0 * is_right)
    return x if status == OK else math.nan


@noalloc_kernel
def lambert_arc(
    start: Vector, end: Vector, days: float, kind: int, near: Roots
) -> tuple[Vector, Vector, Roots]:
    """Return the velocities at both ends of a prograde arc about the Sun, and its roots.

    x is extrapolated from the roots `near`, and is solved for unless they are close.
    """
    shape, time, ends = lambert_geometry(
        LambertProblem(SUN_MU, start, end, days * DAY, ECLIPTIC_POLE)
    )
    x = near.x + near.by_time * (time - near.time) + near.by_lam * (shape.lam - near.lam)
    if near.is_close:
        return (*velocities(shape, ends, x), near)
    x, lam = lambert_x(shape, time, kind, x), shape.lam
    bend = 2 * lam * lam / y_of(shape, x)  # minus the derivative of T by lambda
    by_time = (1 - x * x) / (3 * time * x - 2 + bend * lam * x)
    v1, v2 = velocities(shape, ends, x)
    if hits_the_sun(BodyState(start, v1), BodyState(end, v2), kind > 0):
        v1 = v2 = conics.NOWHERE
    return v1, v2, Roots(x, lam, time, by_time, by_time * bend, near.chi, True)


@inline_kernel
def hits_the_sun(start: BodyState, end: BodyState, has_revolutions: bool) -> bool:
    """Return whether the coast between two states passes under the Sun's surface."""
    leg = Leg(SUN_MU, 0.0, start, end, 1.0, 1.0 * has_revolutions, 0.0, ZERO, SUN_RADIUS)
    is_fine = broadcast_like(OK, start.velocity[0])
    return check_surface(leg, LambertArc(is_fine, start.velocity, end.velocity)).status != OK


@noalloc_kernel
def coast(start: BodyState, days: float, near_chi: float) -> tuple[BodyState, float]:
    """Return the state after a coast about the Sun, and its universal anomaly.

    If `near_chi` is not NaN, one Newton step is taken from it, which serves for a difference.
    """
    (position, velocity), root_mu, chi = start, math.sqrt(SUN_MU), near_chi
    r, sigma, time = norm(position), dot(position, velocity) / root_mu, root_mu * days * DAY
    alpha = 2 / r - dot(velocity, velocity) / SUN_MU
    if chi != chi and time > 0 and math.isfinite(alpha):
        chi = conics.universal_anomaly(r, sigma, alpha, time)[0]
    u1, u2, u3 = conics.universal_functions(chi, alpha)
    step = (time - r * u1 - sigma * u2 - u3) / (r * (1 - alpha * u2) + sigma * u1 + u2)
    u1, u2 = u1 + step * (1 - alpha * u2), u2 + step * u1
    end = combine(1 - u2 / r, position, (r * u1 + sigma * u2) / root_mu, velocity)
    distance = norm(end)
    moving = combine(-root_mu * u1 / (r * distance), position, 1 - u2 / distance, velocity)
    found = BodyState(end, moving)
    is_hit = near_chi != near_chi and hits_the_sun(start, found, alpha * chi * chi > TAU**2)
    return BodyState(end, conics.NOWHERE) if is_hit else found, chi


@inline_kernel
def orbit_axes(planet: BodyState) -> tuple[Vector, Vector, Vector]:
    """Return unit vectors along a planet's velocity T, along N × T, and along its normal N."""
    along, normal = unit(planet.velocity), unit(cross(planet.position, planet.velocity))
    return along, cross(normal, along), normal


@inline_kernel
def speed_for_period(position: Vector, days: float) -> float:
    """Return the speed at a position of an orbit with this period, or NaN if none reaches it."""
    return math.sqrt(2 * SUN_MU / norm(position) - (SUN_MU * TAU / (days * DAY)) ** (2 / 3))


@inline_kernel
def resonant_velocity(axes: tuple[Vector, ...], speed: float, p: float, q: float) -> Vector:
    """Return the velocity of this speed along T + p N × T + q N, with the axes of `orbit_axes`."""
    direction = combine(1.0, combine(1.0, axes[0], p, axes[1]), q, axes[2])
    return scale(speed / math.sqrt(1 + p * p + q * q), direction)


@noalloc_kernel
def resonant_leg(
    start: BodyState, end: BodyState, period: float, parameters: Parameters
) -> SolvedLeg:
    """Return a leg of whole revolutions, which ends with the velocity that it began with."""
    speed = speed_for_period(start.position, period)
    velocity = resonant_velocity(orbit_axes(start), speed, parameters[0], parameters[1])
    craft, gap = BodyState(start.position, velocity), combine(1.0, end[0], -1.0, start[0])
    if dot(gap, gap) > LARGEST_GAP**2 or hits_the_sun(craft, craft, True):
        velocity = conics.NOWHERE
    leaving = combine(1.0, velocity, -1.0, start.velocity)
    return SolvedLeg(leaving, combine(1.0, velocity, -1.0, end.velocity), ZERO, UNKNOWN)


@noalloc_kernel
def leg_with_burn(
    start: BodyState, end: BodyState, days: float, arc: int, parameters: Parameters, near: Roots
) -> SolvedLeg:
    """Return a leg that coasts, burns, and then follows a Lambert arc of the kind `arc`."""
    leaving, fraction = parameters[:3], parameters[3]
    craft = BodyState(start.position, combine(1.0, start.velocity, 1.0, leaving))
    craft, chi = coast(craft, fraction * days, near.chi if near.is_close else math.nan)
    v1, v2, roots = lambert_arc(craft.position, end.position, (1 - fraction) * days, arc, near)
    arriving, burn = combine(1.0, v2, -1.0, end.velocity), combine(1.0, v1, -1.0, craft.velocity)
    return SolvedLeg(leaving, arriving, burn, Roots(*roots[:5], chi, True))


@inline_kernel
def solve_leg(
    start: BodyState, end: BodyState, days: float, kind: int, parameters: Parameters, near: Roots
) -> SolvedLeg:
    """Return a leg of any kind but a stay. `near` is UNKNOWN, or the roots of a similar leg."""
    if kind >= ONE_TO_ONE:
        return resonant_leg(start, end, days / resonance_of(kind)[1], parameters)
    if kind >= WITH_BURN:
        return leg_with_burn(start, end, days, kind - WITH_BURN, parameters, near)
    v1, v2, roots = lambert_arc(start.position, end.position, days, kind, near)
    leaving = combine(1.0, v1, -1.0, start.velocity)
    return SolvedLeg(leaving, combine(1.0, v2, -1.0, end.velocity), ZERO, roots)


@inline_kernel
def transfer_sine(start: Vector, end: Vector) -> float:
    """Return the absolute sine of the angle between two positions."""
    normal = cross(start, end)
    return math.sqrt(dot(normal, normal) / (dot(start, start) * dot(end, end)))
