"""The excess velocities of the direct arc from one planet to another, in ICRF axes."""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, lean_kernel
from ..compiler.lanes import fma
from ..numerics.elementary import atan2, wrap
from ..numerics.vectors import Vector, combine, dot, norm
from .geometry import Trip
from .lambert import Arc, quick_lambert, sure_lambert

OBLIQUITY = math.radians(84381.406 / 3600)
# Prograde is with the planets. Against the equator's pole, some steep arcs would be misjudged.
ECLIPTIC_POLE = (0.0, -math.sin(OBLIQUITY), math.cos(OBLIQUITY))


class State(NamedTuple):
    position: Vector
    velocity: Vector


class Window(NamedTuple):
    status: int
    c3: float
    right_ascension: float
    declination: float
    arrival_vinf: float
    arrival_right_ascension: float
    arrival_declination: float


@inline_kernel
def direction_of(vector: Vector) -> tuple[float, float]:
    """Right ascension and declination."""
    x, y, z = vector
    return wrap(atan2(y, x)), atan2(z, math.sqrt(fma(x, x, y * y)))


@inline_kernel
def asymptotes(arc: Arc, origin: State, target: State) -> Window:
    leaving = combine(1.0, arc.v1, -1.0, origin.velocity)
    arriving = combine(1.0, arc.v2, -1.0, target.velocity)
    c3, vinf = dot(leaving, leaving), norm(arriving)
    return Window(arc.status, c3, *direction_of(leaving), vinf, *direction_of(arriving))


@inline_kernel
def quick_window_cell(mu: float, time: float, origin: State, target: State) -> Window:
    trip = Trip(mu, origin.position, target.position, time, ECLIPTIC_POLE)
    return asymptotes(quick_lambert(trip), origin, target)


@lean_kernel
def window_cell(mu: float, time: float, origin: State, target: State) -> Window:
    trip = Trip(mu, origin.position, target.position, time, ECLIPTIC_POLE)
    return asymptotes(sure_lambert(trip, 0.0, 0.0), origin, target)
