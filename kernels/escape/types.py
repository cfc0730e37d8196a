"""The inputs of an escape, in the caller's units and in the canonical units of the solver."""

from typing import NamedTuple

from ..chains.limits import Limits
from ..numerics.elementary import Real


class ParkingOrbit(NamedTuple):
    """The body's gravitational parameter, and the orbit's periapsis radius and eccentricity."""

    mu: Real
    periapsis: Real
    e: Real


class ExcessVelocity(NamedTuple):
    """The hyperbolic excess speed and its unit direction, in the parking orbit's perifocal frame.

    x is along the periapsis and z along the orbit's normal. A capture (`sense` -1) is stored as the
    escape that it becomes when time runs backwards. Its frame is then rotated by 180° about x, so
    that the reversed parking orbit is prograde again.
    """

    vinf: Real
    x: Real
    y: Real
    z: Real
    sense: Real


class EscapeInputs(NamedTuple):
    """One escape in the caller's units."""

    parking: ParkingOrbit
    target: ExcessVelocity
    limits: Limits


class ScaledEscape(NamedTuple):
    """One escape in canonical units, where mu and the parking periapsis radius are 1."""

    e: Real
    vinf: Real
    x: Real  # the target's direction, as in `ExcessVelocity`
    y: Real
    z: Real
    u_max: Real  # 1/min_radius
    u_min: Real  # 1/max_radius
    later_u_min: Real  # for the orbits after the first
    max_time: Real


class FreeOrientation(NamedTuple):
    """A parking orbit's angles in radians, and which of them the optimiser may change.

    A free node adds the variable RAAN_VAR to `raan`. A free inclination adds (1 -
    cos(INCLINATION_VAR)) pi/2 to `inclination`, which covers 0 to pi. A free argument of periapsis
    is posed as a free node at zero inclination.
    """

    x: Real  # the target's direction, in the frame from which the angles are measured
    y: Real
    z: Real
    raan: Real
    inclination: Real
    omega_sine: Real  # of the argument of periapsis
    omega_cosine: Real
    sense: Real
    raan_is_free: Real  # 1 or 0
    inclination_is_free: Real


class OrbitOrientation(NamedTuple):
    """An orbit's angles in radians (NaN if free), and the target's direction in their frame."""

    x: Real
    y: Real
    z: Real
    inclination: Real
    raan: Real
    omega: Real
