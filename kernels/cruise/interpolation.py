"""Lagrange interpolation of a body's position and velocity between daily samples.

The samples are grouped in pages, each of which covers PAGE days of one body. Units and frame are
those of the samples.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, inner_kernel, noalloc_kernel
from ..compiler.memory import floats_at
from ..compiler.simd import fma

PAGE, BEFORE, NODES = 32, 3, 8  # days in a page; samples before a date; samples used in all
# The column after a day's state is 0, or NaN if interpolation is inaccurate on that day.
ACCURACY_FLAG, COLUMNS = 6, 7
LAGRANGE = tuple(1 / math.prod(j - k for k in range(NODES) if k != j) for j in range(NODES))


class StateRequests(NamedTuple):
    """The bodies and dates whose states are wanted."""

    bodies: np.ndarray  # numbered from 0: one for each date, or a single one for all
    seconds: np.ndarray
    body_count: int
    first_page: int


@inline_kernel
def key_and_day(dates: StateRequests, i: int) -> tuple[int, float]:
    """Return the key of the page that holds date `i`, and the days since that page began."""
    days = dates.seconds[i] / 86400
    page, body = np.floor(days * (1 / PAGE)), dates.bodies[i if dates.bodies.size > 1 else 0]
    return (int(page) - dates.first_page) * dates.body_count + int(body), days - page * PAGE


@noalloc_kernel
def mark_pages(dates: StateRequests, needed: np.ndarray) -> None:
    """Set `needed[key]` for every page that holds one of the dates."""
    for i in range(dates.seconds.size):
        needed[key_and_day(dates, i)[0]] = True


@noalloc_kernel
def interpolate_states(
    dates: StateRequests, pages: np.ndarray, places: np.ndarray, out: np.ndarray
) -> None:
    """Write the state at date `i` to `out[:, i]`. `pages[places[key]]` is the page with a key."""
    for i in range(dates.seconds.size):
        key, day = key_and_day(dates, i)
        whole = int(day)
        nodes = floats_at(pages[places[key], whole].ctypes.data)
        x, y, z, vx, vy, vz = state_of(nodes, BEFORE)
        if day != whole:
            x = y = z = vx = vy = vz = nodes[COLUMNS * BEFORE + ACCURACY_FLAG]
            for j, weight in enumerate(weights_at(day - whole + BEFORE)):
                s = state_of(nodes, j)
                x, y, z = fma(weight, s[0], x), fma(weight, s[1], y), fma(weight, s[2], z)
                vx, vy, vz = fma(weight, s[3], vx), fma(weight, s[4], vy), fma(weight, s[5], vz)
        out[0, i], out[1, i], out[2, i], out[3, i], out[4, i], out[5, i] = x, y, z, vx, vy, vz


@inline_kernel
def weights_at(t: float) -> tuple[float, ...]:
    """Return the eight Lagrange weights at `t`, for nodes at 0 to 7.

    Each is proportional to the product of the distances to the other seven nodes.
    """
    a, b, c, d = t * (t - 1), (t - 2) * (t - 3), (t - 4) * (t - 5), (t - 6) * (t - 7)
    a, b, c, d = b * (c * d), a * (c * d), (a * b) * d, (a * b) * c
    k = LAGRANGE
    first = k[0] * (t - 1) * a, k[1] * t * a, k[2] * (t - 3) * b, k[3] * (t - 2) * b
    return first + (k[4] * (t - 5) * c, k[5] * (t - 4) * c, k[6] * (t - 7) * d, k[7] * (t - 6) * d)


@inner_kernel
def state_of(nodes: Any, day: int) -> tuple[float, ...]:
    """Return the position and velocity of one daily sample."""
    at = COLUMNS * day
    return nodes[at], nodes[at + 1], nodes[at + 2], nodes[at + 3], nodes[at + 4], nodes[at + 5]
