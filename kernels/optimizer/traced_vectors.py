"""Vector arithmetic on traced numbers, for models that work with directions in space."""

from collections.abc import Sequence

from ..compiler.tracing import Number, square_root
from .autodiff import dot

TracedVector = Sequence[Number]


def plus(a: TracedVector, factor: Number, b: TracedVector) -> TracedVector:
    """Return a + factor b."""
    return [x + factor * y for x, y in zip(a, b, strict=True)]


def cross(a: TracedVector, b: TracedVector) -> TracedVector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def unit(a: TracedVector) -> TracedVector:
    """Return the unit vector in the direction of `a`, which may have any number of components."""
    length = square_root(dot(a, a))
    return [x / length for x in a]
