"""Vectors in space as tuples, which live in registers where arrays would be allocated."""

import math

from ..compiler.jit import inline_kernel, kernel
from ..compiler.simd import fma

Vector = tuple[float, ...]  # three

X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)


@kernel
def as_tuple(a: Vector) -> Vector:
    """From a user's list or array, or a tuple that mixes integers with floats."""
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
    return scale(1 / norm(a), a)


@inline_kernel
def combine(x: float, a: Vector, y: float, b: Vector) -> Vector:
    """x a + y b."""
    return fma(x, a[0], y * b[0]), fma(x, a[1], y * b[1]), fma(x, a[2], y * b[2])


@inline_kernel
def angle_about(axis: Vector, a: Vector, b: Vector) -> float:
    """The signed angle from a to b, about a unit axis that is normal to both."""
    return math.atan2(dot(axis, cross(a, b)), dot(a, b))
