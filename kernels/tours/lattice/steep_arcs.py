"""More arcs between the dates of a lattice, wherever its own are too far apart in velocity.

That happens near a transfer angle of 180°, near the shortest time of a whole revolution, and on
returns to the same planet. The cost has minima there that are narrower than a step.
"""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...cruise.launch_window import ECLIPTIC_POLE
from ...numerics.vectors import combine, cross, dot, norm
from ..legs import ARCS
from ..nodes import DAY, vector_in
from .tables import END, FAMILY, FRACTION, IN, OUT, START, LegTable, add_arcs, singles_in

PARTS = 4  # into which a steep step is divided
STEEP = 3.0  # km/s of change in a step, summed over an arc's two ends
FASTEST = 35.0  # km/s: arcs that are faster at either end are left as they are
# Near 180°, an arc's plane may swing through every tilt within hours, and be level again on the
# next date of the lattice. So arcs are added there at these tilts, in degrees.
COTANGENTS = 1 / np.tan(np.radians([-24.0, -16.0, -9.0, -4.0, 4.0, 9.0, 16.0, 24.0]))


class FineDates(NamedTuple):
    """Dates between those of a lattice."""

    dates: np.ndarray
    nearest: np.ndarray  # the lattice's date for each
    kinds: np.ndarray  # a bit for each kind of arc that is steep there
    places: np.ndarray  # in the table, of each kind of arc on each date of the lattice, or -1


@inline_kernel
def is_steep(legs: np.ndarray, a: int, b: int) -> bool:
    """Return whether two neighbouring arcs are too far apart. One that does not exist is -1."""
    if a < 0 and b < 0:
        return False
    one, other = legs[:, a if a >= 0 else b], legs[:, b if b >= 0 else a]
    change, fastest = (math.inf if min(a, b) < 0 else 0.0), 0.0
    for first in (OUT, IN):
        here, there = singles_in(one, first), singles_in(other, first)
        change += norm(combine(1.0, here, -1.0, there))
        fastest = max(fastest, min(norm(here), norm(there)))
    return change > STEEP and fastest < FASTEST


@noalloc_kernel
def interpolate(before: np.ndarray, after: np.ndarray, share: float, row: np.ndarray) -> None:
    """Write the date and state that lie a share of the way between two, by Hermite's cubic."""
    days, rest = after[0] - before[0], 1 - share
    row[0] = before[0] + share * days
    for k in range(1, 4):
        gap = after[k] - before[k]
        first, last = before[k + 3] * days * DAY - gap, after[k + 3] * days * DAY - gap
        row[k] = before[k] + share * (gap + rest * (rest * first - share * last))
        slope = gap + rest * (1 - 3 * share) * first - share * (2 - 3 * share) * last
        row[k + 3] = slope / (days * DAY)


@inline_kernel
def half_turn_in(fixed: np.ndarray, before: np.ndarray, after: np.ndarray) -> tuple[float, float]:
    """Return where within a step the angle from a fixed position passes 180°, or else NaN.

    The second result is how far from there an arc's plane is tilted by 45°. Both are in steps.
    """
    here, first, last = vector_in(fixed, 1), vector_in(before, 1), vector_in(after, 1)
    normals = cross(here, first), cross(here, last)
    a, b = dot(normals[0], ECLIPTIC_POLE), dot(normals[1], ECLIPTIC_POLE)
    if not (a * b < 0 and dot(here, first) < 0):
        return math.nan, math.nan
    share = a / (a - b)
    return share, norm(combine(1 - share, normals[0], share, normals[1])) / abs(a - b)


@inline_kernel
def add_fine_date(
    dates: np.ndarray, i: int, share: float, kinds: int, fine: FineDates, count: int
) -> int:
    """List the date that lies a share of the way along step i, and return the new count."""
    if not (kinds and count < len(fine.dates)):
        return count
    interpolate(dates[i], dates[i + 1], share, fine.dates[count])
    fine.nearest[count], fine.kinds[count] = i + (share > 0.5), kinds
    return count + 1


@noalloc_kernel
def list_fine_dates(
    legs: np.ndarray,
    along: int,
    fixed: np.ndarray,
    dates: np.ndarray,
    flags: np.ndarray,
    fine: FineDates,
) -> int:
    """List the dates within each step across which some kind of arc is steep, and count them."""
    places, count = fine.places, 0
    for n in range(legs.shape[1]):
        places[int(legs[along, n]), int(legs[FAMILY, n])] = n
    for i in range(len(dates) - 1):
        if not (flags[i] or flags[i + 1]):
            continue
        kinds = 0
        for kind in range(ARCS):
            kinds |= is_steep(legs, places[i, kind], places[i + 1, kind]) << kind
        for part in range(1, PARTS):
            count = add_fine_date(dates, i, part / PARTS, kinds, fine, count)
        middle, width = half_turn_in(fixed, dates[i], dates[i + 1])
        for cotangent in COTANGENTS:
            if abs(width * cotangent) < 1 / PARTS:
                share = middle + width * cotangent
                count = add_fine_date(dates, i, share, 2**ARCS - 1, fine, count)
    return count


@noalloc_kernel
def file_arcs(table: LegTable, first: int, along: int, dates: np.ndarray, fine: FineDates) -> None:
    """Keep the steep kinds among the arcs from column `first`, under the lattice's nearest dates.

    That flatters them, so they get families of their own, and cannot crowd out the lattice's arcs.
    """
    legs, kept = table.legs, first
    for n in range(first, table.filled[0]):
        k = int(legs[along, n])
        if fine.kinds[k] >> int(legs[FAMILY, n]) & 1:
            for row in range(len(legs)):
                legs[row, kept] = legs[row, n]
            legs[FRACTION, kept] = fine.dates[k, 0] - dates[fine.nearest[k], 0]
            legs[along, kept], legs[FAMILY, kept] = fine.nearest[k], legs[FAMILY, n] + 0.25
            kept += 1
    table.filled[0] = kept


@kernel
def add_steep_arcs(
    node: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    first: int,
    flags: np.ndarray,
    table: LegTable,
) -> None:
    """Append arcs between those from column `first`, which join one date and a lattice."""
    fixed, dates, along = (starts, ends, END) if len(starts) == 1 else (ends, starts, START)
    most, before = len(dates) * (PARTS - 1), table.filled[0]
    numbers = np.empty(most, np.int64), np.empty(most, np.int64), np.full((len(dates), ARCS), -1)
    fine = FineDates(np.empty((most, 7)), *numbers)
    arcs = table.legs[:, first:before]
    own = fine.dates[: list_fine_dates(arcs, along, fixed[0], dates, flags, fine)]
    add_arcs(node, starts if along == END else own, own if along == END else ends, table)
    file_arcs(table, before, along, dates, fine)
