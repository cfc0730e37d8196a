"""Quasi-random numbers for the optimiser's starts: evenly spread, and the same on every run."""

import math

import numpy as np

from ..compiler.jit import inline_kernel

PRIMES = [n for n in range(2, 140) if all(n % d for d in range(2, n))]
STEPS = np.sqrt(np.array(PRIMES, dtype=float))
PLASTIC = 1.324717957244746


@inline_kernel
def draw(index: int, dimension: int) -> float:
    """Return coordinate `dimension` of point `index` of a Kronecker sequence, in [0, 1)."""
    x = 0.5 + index * STEPS[dimension]
    return x - math.floor(x)


@inline_kernel
def draw_signed(index: int, dimension: int) -> float:
    """Return the same quasi-random number as `draw`, mapped to [-1, 1)."""
    return 2 * draw(index, dimension) - 1


@inline_kernel
def draw_in_square(index: int) -> tuple[float, float]:
    """Return quasi-random point `index` in the unit square.

    The sequence is based on the plastic number, which spreads even a few points well.
    """
    return (0.1 + index / PLASTIC) % 1.0, (0.4 + index / PLASTIC**2) % 1.0
