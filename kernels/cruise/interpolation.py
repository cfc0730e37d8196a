"""States between daily ones, by Lagrange's polynomial."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, inner_kernel, lean_kernel
from ..compiler.memory import floats_at
from ..compiler.simd import fma

PAGE, BEFORE, NODES = 32, 3, 8  # a page's days, and the daily nodes round a date
DOUBT, COLUMNS = 6, 7  # after a day's state: 0, or NaN if the polynomial is poor until the next day
LAGRANGE = tuple(1 / math.prod(j - k for k in range(NODES) if k != j) for j in range(NODES))


class Dates(NamedTuple):
    bodies: np.ndarray  # numbered from 0; one may stand for every date's
    seconds: np.ndarray
    body_count: int
    first_page: int


@inline_kernel
def key_and_day(dates: Dates, i: int) -> tuple[int, float]:
    """The key of a date's page, and its days into that."""
    days = dates.seconds[i] / 86400
    page, body = np.floor(days * (1 / PAGE)), dates.bodies[i if dates.bodies.size > 1 else 0]
    return (int(page) - dates.first_page) * dates.body_count + int(body), days - page * PAGE


@lean_kernel
def mark_pages(dates: Dates, needed: np.ndarray) -> None:
    for i in range(dates.seconds.size):
        needed[key_and_day(dates, i)[0]] = True


@lean_kernel
def interpolate_states(
    dates: Dates, pages: np.ndarray, places: np.ndarray, out: np.ndarray
) -> None:
    """Fill `out[:, i]` from pages of daily states. `places` has each key's among them."""
    for i in range(dates.seconds.size):
        key, day = key_and_day(dates, i)
        whole = int(day)
        nodes = floats_at(pages[places[key], whole].ctypes.data)
        x, y, z, vx, vy, vz = state_of(nodes, BEFORE)
        if day != whole:
            x = y = z = vx = vy = vz = nodes[COLUMNS * BEFORE + DOUBT]
            for j, weight in enumerate(weights_at(day - whole + BEFORE)):
                s = state_of(nodes, j)
                x, y, z = fma(weight, s[0], x), fma(weight, s[1], y), fma(weight, s[2], z)
                vx, vy, vz = fma(weight, s[3], vx), fma(weight, s[4], vy), fma(weight, s[5], vz)
        out[0, i], out[1, i], out[2, i], out[3, i], out[4, i], out[5, i] = x, y, z, vx, vy, vz


@inline_kernel
def weights_at(t: float) -> tuple[float, ...]:
    """Each node's is the product of the distances to the other seven, taken here in pairs."""
    a, b, c, d = t * (t - 1), (t - 2) * (t - 3), (t - 4) * (t - 5), (t - 6) * (t - 7)
    a, b, c, d = b * (c * d), a * (c * d), (a * b) * d, (a * b) * c
    k = LAGRANGE
    first = k[0] * (t - 1) * a, k[1] * t * a, k[2] * (t - 3) * b, k[3] * (t - 2) * b
    return first + (k[4] * (t - 5) * c, k[5] * (t - 4) * c, k[6] * (t - 7) * d, k[7] * (t - 6) * d)


@inner_kernel
def state_of(nodes: Any, day: int) -> tuple[float, ...]:
    at = COLUMNS * day
    return nodes[at], nodes[at + 1], nodes[at + 2], nodes[at + 3], nodes[at + 4], nodes[at + 5]
