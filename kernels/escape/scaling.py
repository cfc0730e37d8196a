"""Between the caller's units and frame, and those in which an escape is solved."""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..compiler.jit import kernel, lean_kernel
from .legs import Case
from .setting import Setting

FAR = 1e-7  # the least u of an orbit that has no other limit: it must stay an ellipse


class Scales(NamedTuple):
    length: float
    speed: float
    turn: float  # of the frame, about the orbit's normal
    mirror: float  # -1 if the target was mirrored in the orbit's plane


class Flight(NamedTuple):
    """The burns that were found, and the way back to the caller's units."""

    table: np.ndarray
    scales: Scales


@lean_kernel
def canonical_case(setting: Setting, turn_circles: bool) -> tuple[Case, Scales]:
    """The target goes above the plane, and round a circle to x, so that symmetries are exact."""
    (mu, length, e), (vinf, x, y, z, _), limits = setting
    speed, turn = math.sqrt(mu / length), 0.0
    if e == 0 and turn_circles:
        turn, x, y = math.atan2(y, x), math.hypot(x, y), 0.0
    u_min = length / limits.max_radius if limits.max_radius < math.inf else FAR
    u_max, max_time = length / limits.min_radius, limits.max_time * speed / length
    case = Case(e, vinf / speed, x, y, abs(z), u_max, u_min, u_min, max_time, 0, 0.0)
    return case, Scales(length, speed, turn, -1.0 if z < 0 else 1.0)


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
