"""A leg from one body to another, and its excess velocities at departure and arrival.

States are relative to the central body, in ICRF axes.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, fma, minimum, where
from ..numerics.elementary import Real, atan2, wrap
from ..numerics.vectors import Vector, combine, cross, dot, norm, scale
from ..status import BELOW_SURFACE, NOT_COMPUTED, OK
from .lambert import LambertArc, lambert_bracketed, lambert_householder
from .lambert_geometry import LambertProblem
from .lambert_multirev import multirev_lambert

OBLIQUITY = math.radians(84381.406 / 3600)
# Prograde is judged about the ecliptic pole, since the equator's would misjudge steep arcs.
ECLIPTIC_POLE = (0.0, -math.sin(OBLIQUITY), math.cos(OBLIQUITY))


class BodyState(NamedTuple):
    """A body's position and velocity."""

    position: Vector
    velocity: Vector


class Leg(NamedTuple):
    """A coast from the origin at departure to the target on arrival."""

    mu: Real
    time: Real
    origin: BodyState
    target: BodyState
    sense: Real  # 1 for prograde, -1 for retrograde
    revolutions: Real
    branch: Real
    target_pole: Vector
    surface: Real  # the radius of the central body


class WindowResult(NamedTuple):
    """The outputs of the problem `launch_window`."""

    status: int
    c3: float
    right_ascension: float
    declination: float
    arrival_vinf: float
    arrival_right_ascension: float
    arrival_declination: float
    approach_declination: float
    transfer_angle: float


@inline_kernel
def lambert_problem_of(leg: Leg) -> LambertProblem:
    """Return the Lambert problem of a leg."""
    ends = (leg.origin.position, leg.target.position)
    pole = scale(leg.sense, ECLIPTIC_POLE)
    return LambertProblem(leg.mu, ends[0], ends[1], leg.time, pole)


@inline_kernel
def check_surface(leg: Leg, arc: LambertArc) -> LambertArc:
    """Return the arc, with the status BELOW_SURFACE if any part that is flown is under the surface.

    A conic reaches the radius R if h² < R² v², where v is its speed at R.
    """
    start, end, surface = leg.origin.position, leg.target.position, leg.surface
    h = cross(start, arc.v1)
    room = dot(h, h) - surface * fma(surface, dot(arc.v1, arc.v1), 2 * leg.mu)
    is_near = (room < 0) & (arc.status == OK)
    if not any_of(is_near):
        return arc
    r1, r2, falls_first, falls_last = (
        norm(start),
        norm(end),
        dot(start, arc.v1) < 0,
        dot(end, arc.v2) < 0,
    )
    passes_periapsis = (leg.revolutions > 0) | (falls_first & ~falls_last)
    passes_periapsis |= (falls_first & (r2 >= r1)) | (~falls_last & (r2 <= r1))
    reaches = room + 2 * leg.mu * surface * surface / r1 < 0
    is_under = is_near & ((reaches & passes_periapsis) | (minimum(r1, r2) < surface))
    return LambertArc(where(is_under, BELOW_SURFACE, arc.status), arc.v1, arc.v2)


@inline_kernel
def arc_householder(leg: Leg) -> LambertArc:
    """Solve a leg of less than one revolution. The status may be NOT_COMPUTED."""
    return check_surface(leg, lambert_householder(lambert_problem_of(leg)))


@inline_kernel
def multirev_arc(leg: Leg) -> LambertArc:
    """Solve a leg with any number of revolutions. The status may be NOT_COMPUTED."""
    arc = multirev_lambert(lambert_problem_of(leg), leg.revolutions, leg.branch)
    return check_surface(leg, arc)


@noalloc_kernel
def solve_arc(leg: Leg) -> LambertArc:
    """Solve any leg for a single cell.

    The fast method is tried first, so that the result has the same bits as it would in lanes.
    """
    arc = multirev_arc(leg)
    if arc.status != NOT_COMPUTED:
        return arc
    arc = lambert_bracketed(lambert_problem_of(leg), leg.revolutions, leg.branch)
    return check_surface(leg, arc)


@inline_kernel
def excess_velocities(leg: Leg, arc: LambertArc) -> tuple[Vector, Vector]:
    """Return the arc's velocity relative to the origin at departure and the target on arrival."""
    leaving = combine(1.0, arc.v1, -1.0, leg.origin.velocity)
    return leaving, combine(1.0, arc.v2, -1.0, leg.target.velocity)


@inline_kernel
def direction_of(vector: Vector) -> tuple[float, float]:
    """Return the right ascension and declination of a vector."""
    x, y, z = vector
    return wrap(atan2(y, x)), atan2(z, math.sqrt(fma(x, x, y * y)))


@inline_kernel
def angle_swept(r1: Vector, v1: Vector, r2: Vector) -> float:
    """Return the angle from `r1` to `r2` in the direction of motion, from 0 to 2 pi."""
    normal = cross(r1, r2)
    return wrap(atan2(where(dot(normal, cross(r1, v1)) < 0, -1.0, 1.0) * norm(normal), dot(r1, r2)))


@inline_kernel
def window_result(leg: Leg, arc: LambertArc) -> WindowResult:
    """Return the outputs of `launch_window` for a leg and its solved arc."""
    (leaving, arriving), pole = excess_velocities(leg, arc), leg.target_pole
    launch = (dot(leaving, leaving),) + direction_of(leaving)
    arrival = (norm(arriving),) + direction_of(arriving)
    approach = atan2(dot(arriving, pole), norm(cross(arriving, pole)))
    swept = angle_swept(leg.origin.position, arc.v1, leg.target.position)
    return WindowResult(arc.status, *launch + arrival + (approach, swept))


@inline_kernel
def window_householder_cell(leg: Leg) -> WindowResult:
    """Solve one cell of `launch_window` with less than one revolution, by the fast method."""
    return window_result(leg, arc_householder(leg))


@noalloc_kernel
def multirev_window_cell(leg: Leg) -> WindowResult:
    """Solve one cell of `launch_window` with any number of revolutions, by the fast method."""
    return window_result(leg, multirev_arc(leg))


@noalloc_kernel
def window_cell(leg: Leg) -> WindowResult:
    """Solve any cell of `launch_window`, including those that the fast methods leave."""
    return window_result(leg, solve_arc(leg))
