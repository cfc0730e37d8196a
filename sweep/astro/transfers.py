"""The two orbits of a transfer."""

import numpy as np

from ..inputs.given import Given
from .bodies import Body, read_body
from .orbits import Orbit, read_orbit


def read_transfer(given: Given) -> tuple[Body, Orbit, Orbit]:
    body = read_body(given)
    return body, read_orbit(given, body, "initial_"), read_orbit(given, body, "final_")


def conic_operands(body: Body, initial: Orbit, final: Orbit) -> tuple[np.ndarray, ...]:
    """(mu, p0, e0, p2, e2), which end the arguments of the kernels that work on conics."""
    first, last = ((orbit.semi_latus_rectum, orbit.eccentricity) for orbit in (initial, final))
    return body.mu, *first, *last
