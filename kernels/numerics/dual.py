"""A number that carries its gradient.

Write a cost once with these and its exact gradient comes with it, for about twice the time of the
value alone. The optimiser also uses the gradient part by itself, as a row of a matrix.
"""

import math
from typing import Any

from ..compiler.dual_type import LANES, chain, inner, load, store, value, variable
from ..compiler.jit import inner_kernel
from . import elementary

__all__ = ["LANES", "Dual", "chain", "inner", "load", "store", "value", "variable"]
__all__ += ["atan2", "sincos", "sqrt", "square"]

Dual = Any  # to a type checker


@inner_kernel
def square(x: Dual) -> Dual:
    return chain(x, value(x) * value(x), 2 * value(x))


@inner_kernel
def sqrt(x: Dual) -> Dual:
    """Flat at and below zero, where rounding may put what should be zero."""
    root = math.sqrt(max(value(x), 0.0))
    return chain(x, root, 0.5 / root if root > 0 else 0.0)


@inner_kernel
def sincos(x: Dual) -> tuple[Dual, Dual]:
    sine, cosine = elementary.sincos(value(x))
    return chain(x, sine, cosine), chain(x, cosine, -sine)


@inner_kernel
def atan2(y: Dual, x: Dual) -> Dual:
    size = value(x) ** 2 + value(y) ** 2
    angle = elementary.atan2(value(y), value(x))
    return chain(y, angle, value(x) / size) + chain(x, 0.0, -value(y) / size)
