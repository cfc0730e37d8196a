"""What the escapes share: their kernels' operands, and their plans."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.scaling import in_users_units
from dvsweep.kernels.escape.tangent.closed_form import Asymptote, Ellipse
from dvsweep.kernels.escape.types import Parking, Setting, Target

from ...engine.spec import Solved
from ...inputs.chunk_inputs import Given
from ...inputs.declarations import NUMBER, Input, Names, whole_between
from ..bodies import Body
from .asymptote import read_planar_target
from .limits import read_limits
from .orbits import Orbit, read_orbit
from .plans import Route, escape_route

PAST_PERIAPSIS = 1e-11  # radians, lest rounding put a burn there at 360°


def impulses(default: int) -> Input:
    return Input(
        "impulses",
        NUMBER,
        "most impulses allowed",
        whole_between(1, 4),
        default,
        known_as=Names("max_impulses max_burns", hints="burns n_burns n_impulses"),
    )


def most_allowed(impulses: np.ndarray) -> int:
    """Among the valid values."""
    return int(np.max(impulses, where=impulses <= 4, initial=1))


def aimed_from_periapsis(orbit: Orbit, target: Target, body: Body) -> tuple[np.ndarray, Target]:
    """The argument of periapsis that puts a tangent burn there, where it is cheapest."""
    excess, is_round = target.vinf**2 * (orbit.periapsis / body.mu), orbit.eccentricity == 0
    x = np.where(is_round, target.x, -1 / (1 + excess))
    y = np.where(is_round, target.y, np.sqrt(excess * (2 + excess)) / (1 + excess))
    nudge = np.where(is_round, 0.0, PAST_PERIAPSIS * target.sense)
    x, y = x - nudge * y, y + nudge * x
    turn = np.arctan2(target.y * x - target.x * y, target.x * x + target.y * y)
    return target.sense * np.where(abs(turn) < 2 * PAST_PERIAPSIS, 0.0, turn), target._replace(
        x=x, y=y
    )


def read_tangent_escape(given: Given, body: Body) -> tuple[Ellipse, Asymptote]:
    orbit, target = read_orbit(given, body), read_planar_target(given)
    p, omega = orbit.semi_latus_rectum, np.radians(given["argument_of_periapsis"])
    if given.is_free("argument_of_periapsis"):
        omega, target = aimed_from_periapsis(orbit, target, body)
    speed = np.sqrt(body.mu / p)
    ellipse = Ellipse(p, orbit.eccentricity, omega, speed, slowness=1 / speed)
    return ellipse, Asymptote(target.vinf, target.x, target.y, target.sense)


def read_setting(given: Given, body: Body, target: Target, several_burns: Any) -> Setting:
    orbit = read_orbit(given, body)
    parking = Parking(body.mu, orbit.periapsis, orbit.eccentricity)
    return Setting(parking, target, read_limits(given, body, orbit.periapsis, several_burns))


def flight_planner(solved: Solved) -> Route:
    """For a kernel that returns its burns as a `flight`."""
    return escape_route(solved, in_users_units(solved.cell.flight))
