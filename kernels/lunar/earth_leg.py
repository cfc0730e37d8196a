"""The conic from Earth to a target, where it starts at perigee or at an entry interface."""

import math
from typing import NamedTuple

from ..arcs import universal_sweep
from ..compiler.jit import inline_kernel, noalloc_kernel
from ..cruise.launch_window import BodyState
from ..escape.j2.cell import DriftInputs
from ..missions.optimal import EndpointOrbit
from ..numerics.elementary import Real
from ..numerics.vectors import ZERO, Vector, Z, combine, cross, dot, norm, scale, unit
from .gravity import Forces, Gravity
from .lunar_burns import has_free_plane
from .planes import Angles, can_contain, normal_through

MATCH = 0.45  # of the coast: where its halves meet, unless they meet at a mid-course burn


class EarthEnd(NamedTuple):
    """The Earth orbit and its limits.

    A launch or an entry is an orbit that is not used: a circle at its radius, with its inclination.
    """

    orbit: EndpointOrbit
    climb: Real  # the tangent of the flight path angle at an entry, and else 0
    drift: DriftInputs  # its table of models is `model.EARTH_MODELS`


class Injection(NamedTuple):
    """The burn that starts the coast. A launch or an entry has two equal velocities."""

    position: Vector
    before: Vector
    after: Vector


class EarthLeg(NamedTuple):
    """The burns before the Moon, and the two-body motion that follows them."""

    dv: float  # with any mid-course burn; inf if the limits or the inclination cannot be kept
    injection: Injection
    end: BodyState
    match_time: float
    midcourse: Vector  # the Δv at that time
    flight_time: float  # from the first burn to the injection
    angles: Angles  # at the first burn; NaN after `direct_leg`


@inline_kernel
def is_direct(end: EarthEnd) -> bool:
    """Return whether the orbit's free angles and its limits allow a burn at perigee."""
    orbit = end.orbit
    lowest, highest = orbit.limits.min_radius * (1 - 1e-12), orbit.limits.max_radius
    return has_free_plane(orbit) and lowest <= orbit.parking.periapsis <= highest


@inline_kernel
def with_oblateness(gravity: Gravity, position: Vector, velocity: Vector) -> Vector:
    """Return the velocity with which a craft under J2 has the energy of a two-body one."""
    square = dot(position, position)
    well = gravity.earth_mu * gravity.oblateness * (1 - 3 * position[2] ** 2 / square)
    return scale(
        math.sqrt(1 + well / (square * math.sqrt(square) * dot(velocity, velocity))), velocity
    )


@inline_kernel
def momentum_for(mu: float, near: float, climb: float, far: float, radial: float) -> float:
    """Return the angular momentum of the conic with this radial speed at the radius `far`."""
    energy = radial * radial + 2 * mu * (1 / near - 1 / far)
    return math.sqrt(energy / ((1 + climb * climb) / (near * near) - 1 / (far * far)))


@inline_kernel
def time_for(mu: float, near: float, climb: float, far: float, radial: float) -> float:
    """Return that conic's time from `near` to `far`, by Kepler's equation."""
    h, root = momentum_for(mu, near, climb, far, radial), math.sqrt(mu)
    alpha = 2 / far - (radial * radial + (h / far) ** 2) / mu
    first, last = h * climb / root, far * radial / root
    return (universal_sweep(alpha, far - near, first + last) + first - last) / (alpha * root)


@noalloc_kernel
def arrival_speed(
    mu: float, near: float, climb: float, far: float, time: float, guess: float
) -> float:
    """Return the radial speed at `far` of the conic that takes this time, by the secant method."""
    radial, step = guess, 1e-3
    miss = time / time_for(mu, near, climb, far, radial) - 1
    for _ in range(30):
        radial, before = radial + step, miss
        miss = time / time_for(mu, near, climb, far, radial) - 1
        step = min(max(step * miss / (before - miss), -0.3), 0.3)
        if abs(step) < 1e-6:
            return radial + step
    return math.nan


@noalloc_kernel
def direct_leg(
    forces: Forces, end: EarthEnd, angle: float, target: Vector, last: BodyState
) -> EarthLeg:
    """Return the leg that reaches a position with no plane change.

    `angle` picks the plane, as in `normal_through`. `last` is the end of a similar leg.
    """
    (mu, near, e), inclination = end.orbit.parking, end.orbit.angles[0]
    far, toward = norm(target), unit(target)
    radial = arrival_speed(mu, near, end.climb, far, forces.time, dot(last.velocity, toward))
    h = momentum_for(mu, near, end.climb, far, radial)
    normal = normal_through(toward, Z, inclination, angle)
    # These are e cos(anomaly) and e sin(anomaly) at the two ends.
    x1, y1 = h * h / (mu * near) - 1, h * h * end.climb / (mu * near)
    x2, y2, along = h * h / (mu * far) - 1, h * radial / mu, cross(normal, toward)
    out = unit(combine(x1 * x2 + y1 * y2, toward, y1 * x2 - x1 * y2, along))
    position, ahead = scale(near, out), cross(normal, out)
    after = combine(h * end.climb / near, out, h / near, ahead)
    after = with_oblateness(forces.gravity, position, after)
    before = scale(math.sqrt(mu * (1 + e) / near), ahead) if end.orbit.is_used else after
    dv = norm(combine(1.0, after, -1.0, before))
    is_launch = not end.orbit.is_used and end.climb == 0
    if not (is_direct(end) and (is_launch or can_contain(toward, Z, inclination))):
        dv = math.inf
    arrival = BodyState(target, combine(radial, toward, h / far, along))
    others = MATCH * forces.time, ZERO, 0.0, (math.nan, math.nan, math.nan)
    return EarthLeg(dv, Injection(position, before, after), arrival, *others)


@noalloc_kernel
def gain_from_tilt(leg: EarthLeg, slope: Vector) -> float:
    """Estimate what a direct leg of a given inclination would save if its burn turned the plane.

    `slope` is that of the cost at the Moon, by the velocity at the leg's end. A tilt t costs about
    v1 v2 t²/(2 Δv). The node must then move too, for the plane still to contain the target.
    """
    (position, before, after), target = leg.injection, leg.end.position
    h = cross(position, after)
    by_tilt, by_node = cross(unit(position), h), cross(Z, h)
    turn = combine(1.0, by_tilt, -dot(by_tilt, target) / dot(by_node, target), by_node)
    rate = dot(slope, cross(turn, target)) / dot(target, target)
    return rate * rate * leg.dv / (2 * norm(before) * norm(after))
