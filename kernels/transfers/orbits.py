"""The two orbits that a transfer joins."""

from typing import NamedTuple

from ..numerics.elementary import Real


class Orbits(NamedTuple):
    """0 is the initial orbit and 2 the final one: 1 is the transfer's."""

    mu: Real
    p0: Real
    e0: Real
    p2: Real
    e2: Real
