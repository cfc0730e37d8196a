"""The planes that contain a direction, and an orbit's angles. Angles are in radians."""

import math

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..numerics.elementary import atan2, hypot, sincos, wrap
from ..numerics.vectors import Vector, combine, cross, dot, unit

Angles = tuple[float, ...]  # the inclination, the node and the argument of periapsis


@inline_kernel
def north_and_east(direction: Vector, pole: Vector) -> tuple[Vector, Vector]:
    """Return the unit vectors that point north and east at a direction on the sky."""
    east = unit(cross(pole, direction))
    return cross(direction, east), east


@inline_kernel
def can_contain(direction: Vector, pole: Vector, inclination: float) -> bool:
    """Return whether a plane of this inclination, which is NaN if free, can hold a direction."""
    return not abs(dot(direction, pole)) > abs(sincos(inclination)[0])


@noalloc_kernel
def normal_through(direction: Vector, pole: Vector, inclination: float, angle: float) -> Vector:
    """Return the normal of a plane that contains a direction.

    If the inclination is NaN, the normal is `angle` east of north. Otherwise the sign of `angle`
    picks one of the two planes of that inclination, and if there is none, the nearest is returned.
    """
    north, east = north_and_east(direction, pole)
    if math.isnan(inclination):
        sine, cosine = sincos(angle)
    else:
        cosine = min(max(sincos(inclination)[1] / dot(north, pole), -1.0), 1.0)
        sine = math.copysign(math.sqrt(1 - cosine * cosine), angle)
    return combine(cosine, north, sine, east)


@noalloc_kernel
def angles_of(normal: Vector, periapsis: Vector, x_axis: Vector, pole: Vector) -> Angles:
    """Return the angles of the orbit with these directions, from an equator's x axis and pole."""
    y_axis = cross(pole, x_axis)
    x, y = dot(normal, x_axis), dot(normal, y_axis)
    raan = atan2(x, -y)
    sine, cosine = sincos(raan)
    node = combine(cosine, x_axis, sine, y_axis)
    omega = atan2(dot(periapsis, cross(unit(normal), node)), dot(periapsis, node))
    return atan2(hypot(x, y), dot(normal, pole)), wrap(raan), wrap(omega)


@inline_kernel
def turn_axes(a: Vector, b: Vector, angle: float) -> tuple[Vector, Vector]:
    """Return two axes after they rotate by `angle` from `a` towards `b`."""
    sine, cosine = sincos(angle)
    return combine(cosine, a, sine, b), combine(cosine, b, -sine, a)
