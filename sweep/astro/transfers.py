"""The two orbits of a transfer."""

from dvsweep.kernels.transfers.orbits import Orbits

from ..inputs.given import Given
from .bodies import Body, read_body
from .orbits import Orbit, read_orbit


def read_transfer(given: Given) -> tuple[Body, Orbit, Orbit]:
    body = read_body(given)
    return body, read_orbit(given, body, "initial_"), read_orbit(given, body, "final_")


def as_conics(body: Body, initial: Orbit, final: Orbit) -> Orbits:
    p0, p2 = initial.semi_latus_rectum, final.semi_latus_rectum
    return Orbits(body.mu, p0, initial.eccentricity, p2, final.eccentricity)
