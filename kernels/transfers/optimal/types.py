"""A transfer as it is posed, in the caller's units, and as it is solved."""

from typing import NamedTuple

from ...chains.limits import Limits
from ...numerics.elementary import Real


class Turn(NamedTuple):
    """A unit quaternion."""

    w: Real
    x: Real
    y: Real
    z: Real


class Ellipse(NamedTuple):
    periapsis: Real
    e: Real
    axes: Turn  # x along periapsis, and z along the normal


class Setting(NamedTuple):
    mu: Real
    initial: Ellipse
    final: Ellipse
    limits: Limits


class Case(NamedTuple):
    """A setting in units where mu = 1 and the initial periapsis = 1."""

    e: Real
    final_periapsis: Real
    final_e: Real
    w: Real  # the `Turn` from the initial orbit's axes to the final's
    x: Real
    y: Real
    z: Real
    u_max: Real  # 1/min_radius
    u_min: Real  # 1/max_radius
    max_time: Real
    # The natural sizes of the cost, of a tilt and of a leg's `down` and `up`: see `scaling`.
    unit_cost: Real
    unit_angle: Real
    unit_shape: Real
