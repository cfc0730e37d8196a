"""An escape as it is posed, in the caller's units."""

from typing import NamedTuple

from ..numerics.elementary import Real


class Parking(NamedTuple):
    mu: Real
    periapsis: Real
    e: Real


class Target(NamedTuple):
    """The excess speed and its unit direction: x along periapsis, z along the orbit's normal.

    A capture (`sense` -1) is held as the escape that it is when run backwards, in a frame turned
    half a turn about x so that the reversed parking orbit is prograde again.
    """

    vinf: Real
    x: Real
    y: Real
    z: Real
    sense: Real


class Limits(NamedTuple):
    min_radius: Real
    max_radius: Real
    max_time: Real


class Setting(NamedTuple):
    parking: Parking
    target: Target
    limits: Limits
