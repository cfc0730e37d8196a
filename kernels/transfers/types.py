"""The two orbits that a transfer joins, and the inputs and candidates of `best_transfer`."""

import math
from typing import NamedTuple

from ..numerics.elementary import Real
from ..status import INFEASIBLE


class Orbits(NamedTuple):
    """The initial orbit (0) and the final one (2). The number 1 is kept for the transfer orbit."""

    mu: Real
    p0: Real
    e0: Real
    p2: Real
    e2: Real


class BestTransferInputs(NamedTuple):
    """Two coaxial orbits, and the limits that a transfer between them must keep."""

    orbits: Orbits
    surface: Real
    max_radius: Real
    max_time: Real


class Candidate(NamedTuple):
    """One transfer of any of the KINDS, with what is needed to rebuild its burns."""

    status: int
    dv: float
    flight_time: float
    transfer: float  # an index into KINDS
    anomaly: float  # of departure
    middle: float  # the radius at which a bi-elliptic transfer's arcs meet
    sweep: float  # of a one-tangent arc


KINDS = ("hohmann", "bielliptic", "one_tangent", "single_burn")
HOHMANN, BIELLIPTIC, ONE_TANGENT, SINGLE_BURN = 0.0, 1.0, 2.0, 3.0
NOTHING = Candidate(INFEASIBLE, math.inf, math.nan, math.nan, math.nan, math.nan, math.nan)
INSIDE = 1 - 1e-11  # edges are sought just inside the limits, so that rounding cannot break them
