"""The two orbits that a transfer joins."""

import math
from typing import NamedTuple

from ..numerics.elementary import Real
from ..status import INFEASIBLE


class Orbits(NamedTuple):
    """0 is the initial orbit and 2 the final one: 1 is the transfer's."""

    mu: Real
    p0: Real
    e0: Real
    p2: Real
    e2: Real


class Case(NamedTuple):
    orbits: Orbits
    surface: Real
    max_radius: Real
    max_time: Real


class Transfer(NamedTuple):
    status: int
    dv: float
    flight_time: float
    transfer: float  # its place in KINDS
    anomaly: float  # of departure
    middle: float  # the radius at which a bi-elliptic transfer's arcs meet
    sweep: float  # of a one-tangent arc


KINDS = ("hohmann", "bielliptic", "one_tangent", "single_burn")
HOHMANN, BIELLIPTIC, ONE_TANGENT, SINGLE_BURN = 0.0, 1.0, 2.0, 3.0
NOTHING = Transfer(INFEASIBLE, math.inf, math.nan, math.nan, math.nan, math.nan, math.nan)
INSIDE = 1 - 1e-11  # edges are sought just inside the limits, so that rounding cannot break them
