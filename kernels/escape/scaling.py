"""Between the caller's units and frame, and those in which an escape is solved."""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..compiler.jit import inline_kernel, kernel, lean_kernel
from ..compiler.lanes import minimum, where
from ..numerics.elementary import atan2, hypot
from .setting import Case, Setting

FAR = 1e-7  # the least u of an orbit that has no other limit: it must stay an ellipse
LONGEST = 1e100  # a time limit that overflowed would pass for none, which has other models
ROUNDING = 1e-12  # a limit this near the orbit is on it


class Scales(NamedTuple):
    length: float
    speed: float
    turn: float  # of the frame, about the orbit's normal
    mirror: float  # -1 if the target was mirrored in the orbit's plane


class Flight(NamedTuple):
    """The burns that were found, and the way back to the caller's units."""

    table: np.ndarray
    scales: Scales


@inline_kernel
def scaled_case(setting: Setting) -> tuple[Case, Scales]:
    """The target goes above the plane, so that the symmetry is exact."""
    (mu, length, e), (vinf, x, y, z, _), limits = setting
    speed = math.sqrt(mu / length)
    u_min = where(limits.max_radius < math.inf, length / limits.max_radius, FAR)
    u_max, max_time = length / limits.min_radius, limits.max_time * speed / length
    max_time = where(limits.max_time < math.inf, minimum(max_time, LONGEST), max_time)
    u_max = where(abs(u_max - 1) < ROUNDING, 1.0, u_max)
    case = Case(e, vinf / speed, x, y, abs(z), u_max, u_min, u_min, max_time)
    return case, Scales(length, speed, 0.0, where(z < 0, -1.0, 1.0))


@lean_kernel
def canonical_case(setting: Setting) -> tuple[Case, Scales]:
    """Likewise, it goes round a circle to x."""
    case, scales = scaled_case(setting)
    if case.e != 0:
        return case, scales
    turned = Case(case.e, case.vinf, hypot(case.x, case.y), 0.0, *case[4:])
    return turned, Scales(scales.length, scales.speed, atan2(case.y, case.x), scales.mirror)


@kernel
def in_users_units(flight: Flight) -> np.ndarray:
    table, (length, speed, turn, mirror) = flight.table.copy(), flight.scales
    for row in table:
        row[burns.COAST] *= length / speed
        row[burns.RADIUS] *= length
        row[burns.TILT] *= mirror
        for column in range(burns.RADIAL_IN, burns.TRANSVERSE_OUT + 1):
            row[column] *= speed
    table[0, burns.SWEEP] += turn
    return table
