"""Conversion between the caller's units and frame, and those in which an escape is solved."""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..chains.limits import scaled_limits
from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..compiler.simd import where
from ..numerics.elementary import atan2, hypot
from .types import EscapeInputs, ScaledEscape


class Scales(NamedTuple):
    """The units, rotation and reflection that turn a scaled escape back into the caller's."""

    length: float
    speed: float
    turn: float  # radians by which the frame was rotated about the orbit's normal
    mirror: float  # -1 if the target was mirrored in the orbit's plane


class ScaledBurns(NamedTuple):
    """A table of burns in canonical units, with the scales that convert it to the caller's."""

    table: np.ndarray
    scales: Scales


@inline_kernel
def scale_escape(inputs: EscapeInputs) -> tuple[ScaledEscape, Scales]:
    """Convert an escape to units in which mu and the parking periapsis are 1.

    A target below the orbit's plane is mirrored to lie above it, so that the two give exactly the
    same cost.
    """
    (mu, length, e), (vinf, x, y, z, _), limits = inputs
    speed = math.sqrt(mu / length)
    u_max, u_min, max_time = scaled_limits(limits, length, speed)
    case = ScaledEscape(e, vinf / speed, x, y, abs(z), u_max, u_min, u_min, max_time)
    return case, Scales(length, speed, 0.0, where(z < 0, -1.0, 1.0))


@noalloc_kernel
def scale_and_align_escape(inputs: EscapeInputs) -> tuple[ScaledEscape, Scales]:
    """Convert an escape as `scale_escape` does, and rotate a circle's target to longitude 0."""
    case, scales = scale_escape(inputs)
    if case.e != 0:
        return case, scales
    turned = ScaledEscape(case.e, case.vinf, hypot(case.x, case.y), 0.0, *case[4:])
    return turned, Scales(scales.length, scales.speed, atan2(case.y, case.x), scales.mirror)


@kernel
def to_user_units(scaled_burns: ScaledBurns) -> np.ndarray:
    """Return the table of burns in the caller's units, with any mirroring and rotation undone."""
    length, speed, turn, mirror = scaled_burns.scales
    table = burns.rescale_table(scaled_burns.table, length, speed)
    for row in table:
        row[burns.TILT] *= mirror
    table[0, burns.SWEEP] += turn
    return table
