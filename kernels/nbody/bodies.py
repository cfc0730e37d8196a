"""The bodies of the force model, and their motion by DE440's Chebyshev series."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..numerics.vectors import ZERO, Vector, combine

# Each body's NAIF number, and its GM in DE440. From Mars outwards, a body is its whole system.
MODEL = {
    "sun": (10, 132712440041.279419),
    "mercury": (1, 22031.868551),
    "venus": (2, 324858.592),
    "earth": (399, 398600.435507),
    "moon": (301, 4902.800118),
    "mars": (4, 42828.375816),
    "jupiter": (5, 126712764.1),
    "saturn": (6, 37940584.8418),
    "uranus": (7, 5794556.4),
    "neptune": (8, 6836527.10058),
    "pluto": (9, 975.5),
}
GM = np.array([mu for _, mu in MODEL.values()])
BODY_COUNT = len(GM)
SUN, EARTH, MOON = 0, 3, 4
BARYCENTER = BODY_COUNT  # as a centre, the solar system's; as a series, that of Earth and the Moon
OBLATENESS = 1.5 * GM[EARTH] * 1.08262539e-3 * 6378.1366**2  # 1.5 mu J2 R²
# The columns of a series: where its records begin in the file, the date on which they begin, the
# seconds and the numbers in each, and how many there are.
FIRST_WORD, START, SECONDS, RECORD_SIZE, RECORDS = range(5)


class SolarSystem(NamedTuple):
    """DE440, and the epoch from which times count."""

    words: np.ndarray  # the whole file
    series: np.ndarray  # a row for each body, and then one for BARYCENTER
    epoch: float  # whole seconds since J2000, in TDB
    spheres: np.ndarray  # the radius within which each body is the centre of the integration


@inline_kernel
def record_at(system: SolarSystem, row: int, time: float) -> tuple[int, int, float, float]:
    """Return a record's first coefficient, its number of terms, its variable and that one's rate.

    The variable is NaN outside the file's dates.
    """
    series, words = system.series, system.words
    number = ((system.epoch - series[row, START]) + time) // series[row, SECONDS]
    is_inside = 0 <= number < series[row, RECORDS]
    first = int(series[row, FIRST_WORD] + (number if is_inside else 0) * series[row, RECORD_SIZE])
    x = ((system.epoch - words[first]) + time) / words[first + 1] if is_inside else math.nan
    return first + 2, (int(series[row, RECORD_SIZE]) - 2) // 3, x, 1 / words[first + 1]


@inline_kernel
def series_position(system: SolarSystem, row: int, time: float) -> Vector:
    """Return the sum of one series."""
    (first, terms, x, _), words, total = record_at(system, row, time), system.words, ZERO
    before, now = x, 1.0
    for k in range(first, first + terms):
        total = combine(1.0, total, now, (words[k], words[k + terms], words[k + 2 * terms]))
        before, now = now, 2 * x * now - before
    return total


@noalloc_kernel
def series_motion(system: SolarSystem, row: int, time: float) -> tuple[Vector, Vector, Vector]:
    """Return the sum of one series, and its first two derivatives by time."""
    (first, terms, x, rate), words = record_at(system, row, time), system.words
    before, now, r, v, a = (x, 1.0, 0.0), (1.0, 0.0, 0.0), ZERO, ZERO, ZERO
    for k in range(first, first + terms):
        term = words[k], words[k + terms], words[k + 2 * terms]
        r, v = combine(1.0, r, now[0], term), combine(1.0, v, now[1] * rate, term)
        a = combine(1.0, a, now[2] * rate * rate, term)
        value, slope = 2 * x * now[0] - before[0], 2 * (now[0] + x * now[1]) - before[1]
        before, now = now, (value, slope, 2 * (2 * now[1] + x * now[2]) - before[2])
    return r, v, a


@noalloc_kernel
def motion_of(system: SolarSystem, body: int, time: float) -> tuple[Vector, Vector, Vector]:
    """Return a body's barycentric position, velocity and acceleration."""
    if body == BARYCENTER:
        return ZERO, ZERO, ZERO
    r, v, a = series_motion(system, body, time)
    if body in (EARTH, MOON):
        place, motion, pull = series_motion(system, BARYCENTER, time)
        return combine(1.0, r, 1.0, place), combine(1.0, v, 1.0, motion), combine(1.0, a, 1.0, pull)
    return r, v, a


@noalloc_kernel
def recenter(system: SolarSystem, time: float, old: int, new: int, state: np.ndarray) -> None:
    """Make a state that is relative to one centre relative to another."""
    if old != new:
        first, second = motion_of(system, old, time), motion_of(system, new, time)
        for axis in range(3):
            state[axis] += first[0][axis] - second[0][axis]
            state[3 + axis] += first[1][axis] - second[1][axis]
