"""What the escapes share: their kernels' operands, and their plans."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.scaling import in_users_units
from dvsweep.kernels.escape.setting import Parking, Setting, Target
from dvsweep.kernels.escape.tangent import Asymptote, Ellipse

from ..engine.model import Solved
from ..inputs.declarations import NUMBER, Input, Names, whole_between
from ..inputs.given import Given
from .bodies import Body
from .limits import read_limits
from .orbits import read_orbit
from .plans import Route, escape_route
from .targets import read_planar_target


def impulses(default: int) -> Input:
    return Input(
        "impulses",
        NUMBER,
        "most impulses allowed",
        whole_between(1, 4),
        default,
        known_as=Names("max_impulses max_burns", hints="burns n_burns n_impulses"),
    )


def read_tangent_escape(given: Given, body: Body) -> tuple[Ellipse, Asymptote]:
    orbit, target = read_orbit(given, body), read_planar_target(given)
    p, omega = orbit.semi_latus_rectum, np.radians(given["argument_of_periapsis"])
    speed = np.sqrt(body.mu / p)
    ellipse = Ellipse(p, orbit.eccentricity, omega, speed, slowness=1 / speed)
    return ellipse, Asymptote(target.vinf, target.x, target.y, target.sense)


def read_setting(given: Given, body: Body, target: Target, several_burns: Any) -> Setting:
    orbit = read_orbit(given, body)
    parking = Parking(body.mu, orbit.periapsis, orbit.eccentricity)
    return Setting(parking, target, read_limits(given, body, orbit, several_burns))


def flight_planner(solved: Solved) -> Route:
    """For a kernel that returns its burns as a `flight`."""
    return escape_route(solved.given, in_users_units(solved.cell.flight))
