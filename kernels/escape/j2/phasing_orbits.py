"""Waiting for nothing: a burn made in two parts, with one whole turn of an ellipse between them.

The parts are in line, so they cost what the whole did, and the first can be on an earlier date.
"""

import math

import numpy as np

from ... import burns
from ...chains.coasts import END
from ...chains.to_variables import change_of_velocity
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, atan2, hypot
from ...numerics.vectors import combine, dot
from ..optimal.model import LEGS, LOOP
from ..optimal.starts import set_like
from ..types import Case

LAST_SHARE = 0.55  # of a wait, for the last of several loops: equal ones would need no burn between
NEARLY_A_LOOP = 5.5  # radians


@inline_kernel
def period_to(u_apoapsis: float) -> float:
    """Of the orbit with this apoapsis and the parking periapsis."""
    axis = (1 + 1 / u_apoapsis) / 2
    return TAU * axis * math.sqrt(axis)


@kernel
def with_loop(table: np.ndarray, burn: int, period: float) -> np.ndarray:
    """As nearly that period as a part of this burn can give."""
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
def with_loops(table: np.ndarray, case: Case, burn: int, count: int, wait: float) -> np.ndarray:
    """So many loops in all, each higher than the one before, within the ceiling if they can be."""
    shortest, longest = period_to((1 - case.e) / (1 + case.e)), period_to(case.u_min)
    for left in range(count, 0, -1):
        spare = wait - left * shortest
        period = (
            min(shortest + spare * min(2 * LAST_SHARE / left, 1.0), longest) if left > 1 else wait
        )
        table, wait = with_loop(table, burn, max(period, shortest)), wait - period
    return table


@noalloc_kernel
def set_with_loops(start: np.ndarray, case: Case, table: np.ndarray) -> bool:
    """The start for a table's escape, for a model with loops. Says whether it has a new one."""
    legs, is_new = len(table) - 1, False
    set_like(start, case, table, legs, legs)
    for leg in range(legs):
        sweep = table[leg + 1, burns.SWEEP]
        is_new |= sweep > NEARLY_A_LOOP and not start[LOOP + leg] > 0
        start[LOOP + leg] = sweep > NEARLY_A_LOOP
        if sweep > NEARLY_A_LOOP:  # at 0 a descent could never leave a whole turn
            start[LEGS + 4 * leg + END] = math.sqrt((TAU - sweep) / 2 + 1e-3)
    return is_new
