"""An escape as it is posed, in the caller's units, and as it is solved."""

from typing import NamedTuple

from ..chains.limits import Limits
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


class Setting(NamedTuple):
    parking: Parking
    target: Target
    limits: Limits


class Case(NamedTuple):
    """A setting in units where mu = 1 and the parking periapsis = 1."""

    e: Real
    vinf: Real
    x: Real  # the target's direction, as in `Target`
    y: Real
    z: Real
    u_max: Real  # 1/min_radius
    u_min: Real  # 1/max_radius
    later_u_min: Real  # for the orbits after the first
    max_time: Real


class Mount(NamedTuple):
    """How the optimiser may turn the orbit: about the pole, and about its line of nodes."""

    x: Real  # the target's direction, before any turn
    y: Real
    z: Real
    raan: Real
    inclination: Real
    omega_sine: Real  # of the argument of periapsis
    omega_cosine: Real
    sense: Real
    swivels: Real  # 1 if the variable SWIVEL adds to the node, else 0
    tips: Real  # likewise for TIP, which adds from 0 to pi to the inclination


class Attitude(NamedTuple):
    """An orbit's angles in radians, NaN for a free one, and the target in their frame."""

    x: Real
    y: Real
    z: Real
    inclination: Real
    raan: Real
    omega: Real
