"""What the escapes with several burns share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..inputs.declarations import NUMBER, Input, whole_between
from ..inputs.given import Given
from .bodies import Body
from .limits import read_limits
from .orbits import read_orbit
from .plans import Route, escape_route
from .targets import Target


def impulses(default: int) -> Input:
    return Input("impulses", NUMBER, "most impulses allowed", whole_between(1, 4), default)


def escape_operands(
    given: Given, body: Body, target: Target, several_burns: Any
) -> tuple[Any, ...]:
    """The sense of travel, then the operands of `kernels.escape.scaling`."""
    orbit = read_orbit(given, body)
    limits = read_limits(given, body, orbit, several_burns)
    parking = (body.mu, orbit.periapsis, orbit.eccentricity)
    bounds = (limits.min_radius, limits.max_radius, limits.max_flight_time)
    return target.sense, *parking, target.vinf, target.x, target.y, target.z, *bounds


def escape_planner(burns: Callable[..., np.ndarray]) -> Callable[..., Route]:
    """A planner for a kernel whose operands are two of its own, then `escape_operands`."""
    return lambda given, *operands: escape_route(given, burns(*operands))
