"""Between the caller's units and frame, and those in which an escape is solved.

Operands are (mu, periapsis, e, vinf, x, y, z, min_radius, max_radius, max_time). Units are
(length, speed, the angle turned about the orbit's normal, -1 if mirrored in its plane).
"""

import math

import numpy as np

from .. import burns
from ..compiler.jit import kernel, lean_kernel
from .legs import Case

FAR = 1e-7  # the least u of an orbit that has no other limit: it must stay an ellipse

Units = tuple[float, ...]


@lean_kernel
def canonical_case(operands: tuple[float, ...], turn_circles: bool) -> tuple[Case, Units]:
    """The target goes above the plane, and round a circle to x, so that symmetries are exact."""
    mu, length, e, vinf, x, y, z, min_radius, max_radius, max_time = operands
    speed, turn = math.sqrt(mu / length), 0.0
    if e == 0 and turn_circles:
        turn, x, y = math.atan2(y, x), math.hypot(x, y), 0.0
    u_min = length / max_radius if max_radius < math.inf else FAR
    limits = (length / min_radius, u_min, u_min, max_time * speed / length)
    return Case(e, vinf / speed, x, y, abs(z), *limits, 0, 0.0), (
        length,
        speed,
        turn,
        -1.0 if z < 0 else 1.0,
    )


@kernel
def in_users_units(table: np.ndarray, units: Units) -> np.ndarray:
    length, speed, turn, mirror = units
    for row in table:
        row[burns.COAST] *= length / speed
        row[burns.RADIUS] *= length
        row[burns.TILT] *= mirror
        for column in range(burns.RADIAL_IN, burns.TRANSVERSE_OUT + 1):
            row[column] *= speed
    table[0, burns.SWEEP] += turn
    return table
