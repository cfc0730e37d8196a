"""The free angles of a parking orbit that geometry alone can decide.

Angles are in radians. Among equally good choices, the least inclination is taken, and then the
least node.
"""

import math

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ...numerics.vectors import Vector, combine, norm
from ..types import FreeOrientation, OrbitOrientation

NOISE = 1e-14  # in a unit vector
NEAR = 1e-9  # directions, or angles, that are this close are the same

PlaneAngles = tuple[float, float]  # inclination and node


@noalloc_kernel
def rotate_components(a: float, b: float, angle: float) -> tuple[float, float]:
    """Return a vector's components after the axes rotate by `angle` from `a` towards `b`."""
    sine, cosine = sincos(angle)
    return a * cosine + b * sine, b * cosine - a * sine


@noalloc_kernel
def to_node_axes(s: Vector, inclination: float, raan: float) -> Vector:
    """Return a vector in axes that have x on the ascending node and z along the orbit's normal."""
    x, y = rotate_components(s[0], s[1], raan)
    return (x,) + rotate_components(y, s[2], inclination)


@inline_kernel
def angles_at(
    free_orientation: FreeOrientation, raan_var: float, inclination_var: float
) -> PlaneAngles:
    """Return the inclination and node for these values of the optimiser's two angle variables."""
    tipped = free_orientation.inclination_is_free * (math.pi / 2) * (1 - math.cos(inclination_var))
    return (
        free_orientation.inclination + tipped,
        free_orientation.raan + free_orientation.raan_is_free * raan_var,
    )


@noalloc_kernel
def target_from(
    free_orientation: FreeOrientation, raan_var: float, inclination_var: float
) -> Vector:
    """Return the target's direction in the perifocal frame,
    for these values of the angle variables.
    """
    x, y, z = to_node_axes(
        (free_orientation.x, free_orientation.y, free_orientation.z),
        *angles_at(free_orientation, raan_var, inclination_var),
    )
    sine, cosine = free_orientation.omega_sine, free_orientation.omega_cosine
    return free_orientation.sense * (x * cosine + y * sine), y * cosine - x * sine, z


@noalloc_kernel
def wrap_with_tolerance(angle: float) -> float:
    """Wrap an angle to [0, 2 pi), returning exactly 0 for one within NEAR of a whole turn."""
    return 0.0 if wrap(angle + NEAR) < 2 * NEAR else wrap(angle)


@noalloc_kernel
def nearest_plane(orientation: OrbitOrientation) -> PlaneAngles:
    """Return the inclination and node, as far as they are free,
    that bring the plane nearest the target.

    That plane is optimal if the target's longitude in the orbit is free, as it is for a circle. To
    see why, take a plan from a farther plane and shrink all its plane changes together. Every burn
    gets smaller, the limits still hold, and the asymptote passes through every smaller angle from
    the plane.
    """
    level, inclination = hypot(orientation.x, orientation.y), orientation.inclination
    if not math.isnan(orientation.raan):
        if math.isnan(inclination):
            across = rotate_components(orientation.x, orientation.y, orientation.raan)[1]
            inclination = (
                0.0 if abs(orientation.z) < NOISE else wrap(2 * atan2(orientation.z, across)) / 2
            )
        return inclination, orientation.raan
    if math.isnan(inclination):
        inclination = atan2(abs(orientation.z), level)
        rise = orientation.z * level
        amplitude = abs(orientation.z) * level
    else:
        sine, cosine = sincos(inclination)
        rise, amplitude = orientation.z * cosine * math.copysign(1.0, sine), level * abs(sine)
    if amplitude < NOISE:  # every node is alike
        return inclination, 0.0
    # the target's longitude from the node
    ahead = atan2(rise, math.sqrt(max((amplitude - rise) * (amplitude + rise), 0.0)))
    longitude = atan2(orientation.y, orientation.x)
    return inclination, min(
        wrap_with_tolerance(longitude - ahead), wrap_with_tolerance(longitude + ahead - math.pi)
    )


@noalloc_kernel
def plane_with_target_at(orientation: OrbitOrientation, direction: Vector) -> PlaneAngles:
    """Return the inclination and node that put the target at `direction`, or infinities if none do.

    `direction` is in the axes of `to_node_axes`.
    """
    best, level = (math.inf, math.inf), hypot(orientation.x, orientation.y)
    for side in (1.0, -1.0):
        inclination, raan = orientation.inclination, orientation.raan
        if not math.isnan(raan):
            across = rotate_components(orientation.x, orientation.y, raan)[1]
        elif math.isnan(inclination):
            across = side * math.sqrt(max((level - direction[0]) * (level + direction[0]), 0.0))
        else:
            across = rotate_components(direction[1], direction[2], -inclination)[0]
        if math.isnan(raan):
            raan = (
                0.0
                if level < NOISE
                else wrap_with_tolerance(
                    atan2(orientation.y, orientation.x) - atan2(across, direction[0])
                )
            )
        if math.isnan(inclination):
            turn = wrap_with_tolerance(
                atan2(orientation.z, across) - atan2(direction[2], direction[1])
            )
            inclination = 0.0 if hypot(direction[1], direction[2]) < NOISE else min(turn, math.pi)
        miss = norm(
            combine(
                1.0,
                to_node_axes((orientation.x, orientation.y, orientation.z), inclination, raan),
                -1.0,
                direction,
            )
        )
        if miss < NEAR and is_preferred((inclination, raan), best):
            best = inclination, raan
    return best


@inline_kernel
def is_preferred(a: PlaneAngles, b: PlaneAngles) -> bool:
    """Return whether `a` has the lesser inclination or, if they tie, the lesser node."""
    return a[0] < b[0] - NEAR or (a[0] < b[0] + NEAR and a[1] < b[1] - NEAR)
