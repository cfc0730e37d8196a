"""The inputs of a transfer, in the caller's units and in the canonical units of the solver."""

from typing import NamedTuple

from ...chains.limits import Limits
from ...numerics.elementary import Real


class Quaternion(NamedTuple):
    """A rotation, as a unit quaternion."""

    w: Real
    x: Real
    y: Real
    z: Real


class OrientedEllipse(NamedTuple):
    """An orbit's size, shape and orientation."""

    periapsis: Real
    e: Real
    axes: Quaternion  # x along periapsis, and z along the normal


class TransferInputs(NamedTuple):
    """One transfer in the caller's units."""

    mu: Real
    initial: OrientedEllipse
    final: OrientedEllipse
    limits: Limits


class ScaledTransfer(NamedTuple):
    """One transfer in canonical units, where mu and the initial periapsis radius are 1."""

    e: Real
    final_periapsis: Real
    final_e: Real
    w: Real  # the quaternion from the initial orbit's axes to the final orbit's
    x: Real
    y: Real
    z: Real
    u_max: Real  # 1/min_radius
    u_min: Real  # 1/max_radius
    max_time: Real
    # The units of the cost, of a tilt, and of a coast's `down` and `up`. See `scaling`.
    unit_cost: Real
    unit_angle: Real
    unit_shape: Real
