"""Phasing orbits, which let the first burn come earlier at no extra Δv.

A burn can be split into two parallel burns at the same point, one revolution apart. The two parts
cost the same as the whole. Units are canonical.
"""

import math

import numpy as np

from ... import burns
from ...chains.coasts import END
from ...chains.to_variables import change_of_velocity
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, atan2, hypot
from ...numerics.vectors import combine, dot
from ..optimal.model import FIRST_COAST, PHASING
from ..optimal.starts import set_start_from_table
from ..types import ScaledEscape

# The last phasing orbit gets this share of a wait. Equal periods would need no burn between them.
LAST_SHARE = 0.55
NEARLY_A_REVOLUTION = 5.5  # radians: a coast that sweeps more is taken as a phasing orbit


@inline_kernel
def period_with_apoapsis(u_apoapsis: float) -> float:
    """Return the period of the orbit that has the parking periapsis and this 1/apoapsis radius."""
    axis = (1 + 1 / u_apoapsis) / 2
    return TAU * axis * math.sqrt(axis)


@kernel
def add_phasing_orbit(table: np.ndarray, burn: int, period: float) -> np.ndarray:
    """Return the table with one burn split in two, and a phasing orbit between the parts.

    The orbit's period is as close to `period` as a part of that burn can make it.
    """
    longer = np.empty((len(table) + 1, burns.COLUMNS))
    for number in range(len(longer)):
        for column in range(burns.COLUMNS):
            longer[number, column] = table[number - (number > burn), column]
    first, second = longer[burn], longer[burn + 1]
    before = first[burns.RADIAL_IN], first[burns.TRANSVERSE_IN], 0.0
    change = change_of_velocity(first, 1.0)
    gain = 2 / first[burns.RADIUS] - (TAU / period) ** (2 / 3) - dot(before, before)
    along, size = dot(before, change), dot(change, change)
    share = (math.sqrt(max(along**2 + size * gain, 0.0)) - along) / size
    radial, transverse, normal = combine(1.0, before, min(max(share, 0.0), 1.0), change)
    first[burns.RADIAL_OUT] = second[burns.RADIAL_IN] = radial
    first[burns.TRANSVERSE_OUT] = second[burns.TRANSVERSE_IN] = hypot(transverse, normal)
    first[burns.TILT] = atan2(normal, transverse)
    second[burns.TILT] -= first[burns.TILT]
    second[burns.SWEEP], second[burns.COAST] = TAU, period
    return longer


@kernel
def add_phasing_orbits(
    table: np.ndarray, case: ScaledEscape, burn: int, count: int, wait: float
) -> np.ndarray:
    """Return the table with one burn split around `count` phasing orbits that together take `wait`.

    Each orbit is higher than the one before, and stays below max_radius where that is possible.
    """
    shortest = period_with_apoapsis((1 - case.e) / (1 + case.e))
    longest = period_with_apoapsis(case.u_min)
    for left in range(count, 0, -1):
        spare = wait - left * shortest
        period = (
            min(shortest + spare * min(2 * LAST_SHARE / left, 1.0), longest) if left > 1 else wait
        )
        table, wait = add_phasing_orbit(table, burn, max(period, shortest)), wait - period
    return table


@noalloc_kernel
def set_phasing_start(start: np.ndarray, case: ScaledEscape, table: np.ndarray) -> bool:
    """Set `start` to the escape in a table of burns,
    marking each coast of nearly a revolution as a phasing orbit.

    Returns whether any coast was marked that had not been before.
    """
    coast_count, is_new = len(table) - 1, False
    set_start_from_table(start, case, table, coast_count, coast_count)
    for coast in range(coast_count):
        sweep = table[coast + 1, burns.SWEEP]
        is_new |= sweep > NEARLY_A_REVOLUTION and not start[PHASING + coast] > 0
        start[PHASING + coast] = sweep > NEARLY_A_REVOLUTION
        if sweep > NEARLY_A_REVOLUTION:  # at 0 a descent could never leave a whole turn
            start[FIRST_COAST + 4 * coast + END] = math.sqrt((TAU - sweep) / 2 + 1e-3)
    return is_new
