"""An orbit's free angles, as far as geometry alone settles them. Angles are in radians.

Of equal choices the least inclination is taken, and then the least node.
"""

import math

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ...numerics.vectors import Vector, combine, norm
from ..types import Attitude, Mount

NOISE = 1e-14  # in a unit vector
NEAR = 1e-9  # directions, or angles, that are this close are the same

Angles = tuple[float, float]  # inclination and node


@noalloc_kernel
def turned(a: float, b: float, angle: float) -> tuple[float, float]:
    """A vector's components after the axes turn from `a` towards `b`."""
    sine, cosine = sincos(angle)
    return a * cosine + b * sine, b * cosine - a * sine


@noalloc_kernel
def from_node(s: Vector, inclination: float, raan: float) -> Vector:
    """In axes with x on the ascending node and z along the orbit's normal."""
    x, y = turned(s[0], s[1], raan)
    return (x,) + turned(y, s[2], inclination)


@inline_kernel
def angles_at(mount: Mount, swivel: float, tip: float) -> Angles:
    tipped = mount.tips * (math.pi / 2) * (1 - math.cos(tip))
    return mount.inclination + tipped, mount.raan + mount.swivels * swivel


@noalloc_kernel
def target_from(mount: Mount, swivel: float, tip: float) -> Vector:
    """The direction of `setting.Target`, when the optimiser's variables have these values."""
    x, y, z = from_node((mount.x, mount.y, mount.z), *angles_at(mount, swivel, tip))
    sine, cosine = mount.omega_sine, mount.omega_cosine
    return mount.sense * (x * cosine + y * sine), y * cosine - x * sine, z


@noalloc_kernel
def settled(angle: float) -> float:
    """From 0 to 2 pi, where a whole turn less rounding is 0."""
    return 0.0 if wrap(angle + NEAR) < 2 * NEAR else wrap(angle)


@noalloc_kernel
def nearest_plane(at: Attitude) -> Angles:
    """The plane that comes nearest to the target.

    No other is cheaper if the target's place round the orbit is free, as on a circle. For shrink
    every turn of a plan's plane together: each burn gets smaller, the limits still hold, and the
    asymptote passes through every lesser angle from the plane.
    """
    level, inclination = hypot(at.x, at.y), at.inclination
    if not math.isnan(at.raan):
        if math.isnan(inclination):
            across = turned(at.x, at.y, at.raan)[1]
            inclination = 0.0 if abs(at.z) < NOISE else wrap(2 * atan2(at.z, across)) / 2
        return inclination, at.raan
    if math.isnan(inclination):
        inclination, rise, reach = atan2(abs(at.z), level), at.z * level, abs(at.z) * level
    else:
        sine, cosine = sincos(inclination)
        rise, reach = at.z * cosine * math.copysign(1.0, sine), level * abs(sine)
    if reach < NOISE:  # every node is alike
        return inclination, 0.0
    ahead = atan2(rise, math.sqrt(max((reach - rise) * (reach + rise), 0.0)))  # of the node
    longitude = atan2(at.y, at.x)
    return inclination, min(settled(longitude - ahead), settled(longitude + ahead - math.pi))


@noalloc_kernel
def plane_that_sees(at: Attitude, seen: Vector) -> Angles:
    """The angles that put the target at `seen`, in the axes of `from_node`; else infinities."""
    best, level = (math.inf, math.inf), hypot(at.x, at.y)
    for side in (1.0, -1.0):
        inclination, raan = at.inclination, at.raan
        if not math.isnan(raan):
            across = turned(at.x, at.y, raan)[1]
        elif math.isnan(inclination):
            across = side * math.sqrt(max((level - seen[0]) * (level + seen[0]), 0.0))
        else:
            across = turned(seen[1], seen[2], -inclination)[0]
        if math.isnan(raan):
            raan = 0.0 if level < NOISE else settled(atan2(at.y, at.x) - atan2(across, seen[0]))
        if math.isnan(inclination):
            turn = settled(atan2(at.z, across) - atan2(seen[2], seen[1]))
            inclination = 0.0 if hypot(seen[1], seen[2]) < NOISE else min(turn, math.pi)
        miss = norm(combine(1.0, from_node((at.x, at.y, at.z), inclination, raan), -1.0, seen))
        if miss < NEAR and is_before((inclination, raan), best):
            best = inclination, raan
    return best


@inline_kernel
def is_before(a: Angles, b: Angles) -> bool:
    return a[0] < b[0] - NEAR or (a[0] < b[0] + NEAR and a[1] < b[1] - NEAR)
