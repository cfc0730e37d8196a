"""The operands and plans that the escape problems share."""

from typing import Any

import numpy as np

from dvsweep.kernels.escape.scaling import to_user_units
from dvsweep.kernels.escape.tangent.closed_form import Asymptote, PlanarOrbit
from dvsweep.kernels.escape.types import EscapeInputs, ExcessVelocity, ParkingOrbit

from ...engine.spec import SolvedCase
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import NUMBER, Input, TableHints, whole_between
from ..bodies import CentralBody
from .asymptote import read_planar_excess_velocity
from .limits import read_limits
from .orbits import Orbit, read_orbit
from .plans import Route, escape_route

PAST_PERIAPSIS = 1e-11  # radians: keeps rounding from reporting a burn at periapsis as 360°


def impulses(default: int) -> Input:
    """Declare the input `impulses`, with this default."""
    return Input(
        "impulses",
        NUMBER,
        "most impulses allowed",
        whole_between(1, 4),
        default,
        table_hints=TableHints("max_impulses max_burns", hints="burns n_burns n_impulses"),
    )


def most_allowed(impulses: np.ndarray) -> int:
    """Return the largest valid value of `impulses`."""
    return int(np.max(impulses, where=impulses <= 4, initial=1))


def best_argument_of_periapsis(
    orbit: Orbit, target: ExcessVelocity, body: CentralBody
) -> tuple[np.ndarray, ExcessVelocity]:
    """Return the argument of periapsis that puts a tangent burn at periapsis, where it is cheapest.

    The excess velocity in the frame of that orbit is returned too.
    """
    excess, is_round = target.vinf**2 * (orbit.periapsis / body.mu), orbit.eccentricity == 0
    x = np.where(is_round, target.x, -1 / (1 + excess))
    y = np.where(is_round, target.y, np.sqrt(excess * (2 + excess)) / (1 + excess))
    nudge = np.where(is_round, 0.0, PAST_PERIAPSIS * target.sense)
    x, y = x - nudge * y, y + nudge * x
    turn = np.arctan2(target.y * x - target.x * y, target.x * x + target.y * y)
    return target.sense * np.where(abs(turn) < 2 * PAST_PERIAPSIS, 0.0, turn), target._replace(
        x=x, y=y
    )


def read_tangent_escape(given: ChunkInputs, body: CentralBody) -> tuple[PlanarOrbit, Asymptote]:
    """Return the orbit and the asymptote that the tangent escape's kernels take."""
    orbit, target = read_orbit(given, body), read_planar_excess_velocity(given)
    p, omega = orbit.semi_latus_rectum, np.radians(given["argument_of_periapsis"])
    if given.is_free("argument_of_periapsis"):
        omega, target = best_argument_of_periapsis(orbit, target, body)
    speed = np.sqrt(body.mu / p)
    ellipse = PlanarOrbit(p, orbit.eccentricity, omega, speed, inverse_speed=1 / speed)
    return ellipse, Asymptote(target.vinf, target.x, target.y, target.sense)


def read_escape_inputs(
    given: ChunkInputs, body: CentralBody, target: ExcessVelocity, several_burns: Any
) -> EscapeInputs:
    """Return the parking orbit and limits with this target.

    `several_burns` is as in `read_limits`.
    """
    orbit = read_orbit(given, body)
    parking = ParkingOrbit(body.mu, orbit.periapsis, orbit.eccentricity)
    return EscapeInputs(parking, target, read_limits(given, body, orbit.periapsis, several_burns))


def plan_escape(solved: SolvedCase) -> Route:
    """Return the route of an escape whose kernel gave its burns as `scaled_burns`."""
    return escape_route(solved, to_user_units(solved.cell.scaled_burns))
