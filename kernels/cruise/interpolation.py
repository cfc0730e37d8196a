"""States between daily ones, by Lagrange's polynomial."""

import math

import numpy as np

from ..compiler.intrinsics import fma
from ..compiler.jit import inline_kernel, lean_kernel

PAGE, BEFORE, NODES = 32, 3, 8  # a page's days, and the daily nodes round a date
LAGRANGE = tuple(1 / math.prod(j - k for k in range(NODES) if k != j) for j in range(NODES))


@lean_kernel
def interpolate_states(
    pages: np.ndarray, page: np.ndarray, day: np.ndarray, out: np.ndarray
) -> None:
    """Fill `out[:, i]` from the daily states of `pages[page[i]]`, at `day[i]` days into it."""
    for i in range(day.size):
        whole = int(day[i])
        nodes, t = pages[page[i]], day[i] - whole + BEFORE
        x = y = z = vx = vy = vz = 0.0
        if t == BEFORE:
            x, y, z, vx, vy, vz = state_of(nodes, whole + BEFORE)
        else:
            product = 1.0
            for j in range(NODES):
                product *= t - j
            for j in range(NODES):
                weight, s = LAGRANGE[j] * product / (t - j), state_of(nodes, whole + j)
                x, y, z = fma(weight, s[0], x), fma(weight, s[1], y), fma(weight, s[2], z)
                vx, vy, vz = fma(weight, s[3], vx), fma(weight, s[4], vy), fma(weight, s[5], vz)
        out[0, i], out[1, i], out[2, i], out[3, i], out[4, i], out[5, i] = x, y, z, vx, vy, vz


@inline_kernel
def state_of(nodes: np.ndarray, day: int) -> tuple[float, ...]:
    state = nodes[day]
    return state[0], state[1], state[2], state[3], state[4], state[5]
