"""Three-dimensional vectors as tuples, which stay in registers and need no allocation."""

import math

from ..compiler.jit import inline_kernel, kernel
from ..compiler.simd import fma
from .elementary import sincos

Vector = tuple[float, ...]  # three

ZERO: Vector = (0.0, 0.0, 0.0)
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)


@kernel
def as_tuple(a: Vector) -> Vector:
    """Convert a list, an array or a tuple of mixed numbers to a tuple of three floats."""
    x, y, z = a
    return float(x), float(y), float(z)


@inline_kernel
def dot(a: Vector, b: Vector) -> float:
    return fma(a[0], b[0], fma(a[1], b[1], a[2] * b[2]))


@inline_kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline_kernel
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inline_kernel
def scale(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@inline_kernel
def unit(a: Vector) -> Vector:
    """Return the unit vector in the direction of `a`."""
    return scale(1 / norm(a), a)


@inline_kernel
def combine(x: float, a: Vector, y: float, b: Vector) -> Vector:
    """Return the linear combination x a + y b of two vectors."""
    return fma(x, a[0], y * b[0]), fma(x, a[1], y * b[1]), fma(x, a[2], y * b[2])


@inline_kernel
def angle_about(axis: Vector, a: Vector, b: Vector) -> float:
    """Return the signed angle from `a` to `b`, about a unit axis that is normal to both."""
    return math.atan2(dot(axis, cross(a, b)), dot(a, b))


@inline_kernel
def rotated(vector: Vector, axis: Vector, angle: float) -> Vector:
    """Return a vector after it rotates about a unit axis."""
    sine, cosine = sincos(angle)
    turned = combine(cosine, vector, sine, cross(axis, vector))
    return combine(1.0, turned, (1 - cosine) * dot(axis, vector), axis)
