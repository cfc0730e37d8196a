"""Between the caller's units and frame, and those in which an escape is solved."""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..chains.limits import scaled_limits
from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..compiler.simd import where
from ..numerics.elementary import atan2, hypot
from .types import Case, Setting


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
    u_max, u_min, max_time = scaled_limits(limits, length, speed)
    case = Case(e, vinf / speed, x, y, abs(z), u_max, u_min, u_min, max_time)
    return case, Scales(length, speed, 0.0, where(z < 0, -1.0, 1.0))


@noalloc_kernel
def canonical_case(setting: Setting) -> tuple[Case, Scales]:
    """Likewise, it goes round a circle to x."""
    case, scales = scaled_case(setting)
    if case.e != 0:
        return case, scales
    turned = Case(case.e, case.vinf, hypot(case.x, case.y), 0.0, *case[4:])
    return turned, Scales(scales.length, scales.speed, atan2(case.y, case.x), scales.mirror)


@kernel
def in_users_units(flight: Flight) -> np.ndarray:
    length, speed, turn, mirror = flight.scales
    table = burns.rescale_table(flight.table, length, speed)
    for row in table:
        row[burns.TILT] *= mirror
    table[0, burns.SWEEP] += turn
    return table
