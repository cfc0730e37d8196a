"""Reverse-mode automatic differentiation of traces, and elementary functions of traced numbers."""

import functools
import math
from collections.abc import Iterable, Sequence

from ..compiler.tracing import Number, Traced, square_root, where
from ..numerics.elementary import COSINE, SINE

TINY = 1e-40  # keeps the derivative of a square root finite at zero
ROUNDER = 1.5 * 2.0**52  # adding this to a float rounds its fraction away


def square(x: Number) -> Number:
    return x * x


def sqrt(x: Number) -> Number:
    """Return sqrt(x + TINY), whose derivative is finite at zero.

    Do not normalise a vector by this: near zero, the result would not have unit length.
    """
    return square_root(x + TINY)


def minimum(a: Number, b: Number) -> Number:
    return where(a < b, a, b)


def maximum(a: Number, b: Number) -> Number:
    return where(a > b, a, b)


def dot(a: Iterable[Number], b: Iterable[Number]) -> Number:
    return sum(x * y for x, y in zip(a, b, strict=True))


def polynomial(x: Number, coefficients: Sequence[float]) -> Number:
    """Return c0 + c1 x + c2 x² + ... by Horner's rule."""
    return functools.reduce(lambda total, term: total * x + term, reversed(coefficients))


def held(x: Traced) -> Number:
    """Return x with no derivative, so that a slot read through this is not a variable."""
    copy = x + TINY
    copy.slopes = []
    return copy


def nearest_whole(x: Number) -> Number:
    """Round to the nearest whole number."""
    return x + ROUNDER - ROUNDER


def sincos(angle: Number) -> tuple[Number, Number]:
    """Return the sine and cosine of an angle, with their exact derivatives attached.

    Whole multiples of pi are removed, and series are summed for half of the remainder.
    """
    half_turns = nearest_whole(angle * (1 / math.pi))
    half = 0.5 * angle - half_turns * (math.pi / 2)
    half_sine = half + half * square(half) * polynomial(square(half), SINE[:-1])
    half_cosine = 1 + square(half) * polynomial(square(half), COSINE)
    sign = 1 - 2 * abs(half_turns - 2 * nearest_whole(0.5 * half_turns))
    doubled = 2 * sign * half_sine
    sine, cosine = doubled * half_cosine, sign - doubled * half_sine
    sine.slopes, cosine.slopes = [(angle, cosine)], [(angle, -sine)]
    return sine, cosine


def backpropagate(step: Traced, weight: Number) -> list[tuple[Number, Number]]:
    """Apply the chain rule to one step, and return (operand, contribution) pairs.

    `weight` is the derivative of the final result with respect to this step.
    """
    if step.slopes is not None:
        return [(operand, weight * slope) for operand, slope in step.slopes]
    match step.operation, step.operands:
        case "fadd", (a, b):
            return [(a, weight), (b, weight)]
        case "fneg", (a,):
            return [(a, -weight)]
        case "fmul", (a, b):
            return [(a, weight * (2 * a))] if a is b else [(a, weight * b), (b, weight * a)]
        case "fdiv", (_, b):
            return [(b, -(weight * square(step)))]
        case "sqrt", (a,):
            return [(a, weight * (0.5 / step))]
        case "fabs", (a,):
            return [(a, where(a < 0, -weight, weight))]
        case "select", (test, a, b):
            return [(a, where(test, weight, 0.0)), (b, where(test, 0.0, weight))]
    return []


def gradient(result: Traced, variables: Sequence[Traced]) -> list[Number | None]:
    """Return the derivative of `result` with respect to each variable, in one reverse pass.

    The entry is None for a variable that is unused, or only compared. Both alternatives of a
    `where` must be finite, because the one that is not chosen is multiplied by zero.
    """
    weights: dict[Traced, Number] = {result: 1.0}
    for step in result.trace.steps[result.place :: -1]:
        for operand, share in backpropagate(step, weights[step]) if step in weights else ():
            if isinstance(operand, Traced):
                weights[operand] = weights.get(operand, 0.0) + share
    return [weights.get(variable) for variable in variables]
