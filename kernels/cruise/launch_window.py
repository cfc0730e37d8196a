"""The excess velocities of an arc from one body to another, in ICRF axes."""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, lean_kernel
from ..compiler.simd import fma, where
from ..numerics.elementary import Real, atan2, wrap
from ..numerics.vectors import Vector, combine, cross, dot, norm, scale
from ..status import NOT_COMPUTED
from .lambert import Arc, quick_lambert, sure_lambert
from .lambert_geometry import Trip
from .lambert_multirev import winding_lambert

OBLIQUITY = math.radians(84381.406 / 3600)
# Prograde is with the planets. Against the equator's pole, some steep arcs would be misjudged.
ECLIPTIC_POLE = (0.0, -math.sin(OBLIQUITY), math.cos(OBLIQUITY))


class State(NamedTuple):
    position: Vector
    velocity: Vector


class Cruise(NamedTuple):
    mu: Real
    time: Real
    origin: State
    target: State
    sense: Real  # 1 for prograde, -1 for retrograde
    revolutions: Real
    branch: Real
    target_pole: Vector


class Window(NamedTuple):
    status: int
    c3: float
    right_ascension: float
    declination: float
    arrival_vinf: float
    arrival_right_ascension: float
    arrival_declination: float
    approach_declination: float
    transfer_angle: float


@inline_kernel
def trip_of(cruise: Cruise) -> Trip:
    ends, pole = (
        (cruise.origin.position, cruise.target.position),
        scale(cruise.sense, ECLIPTIC_POLE),
    )
    return Trip(cruise.mu, ends[0], ends[1], cruise.time, pole)


@inline_kernel
def quick_arc(cruise: Cruise) -> Arc:
    """For no whole revolution. Like the next, it may leave a cell `not_computed`."""
    return quick_lambert(trip_of(cruise))


@inline_kernel
def winding_arc(cruise: Cruise) -> Arc:
    return winding_lambert(trip_of(cruise), cruise.revolutions, cruise.branch)


@lean_kernel
def any_arc(cruise: Cruise) -> Arc:
    """For one cell, with the bits that it would have in lanes."""
    arc = winding_arc(cruise)
    if arc.status != NOT_COMPUTED:
        return arc
    return sure_lambert(trip_of(cruise), cruise.revolutions, cruise.branch)


@inline_kernel
def excess_velocities(cruise: Cruise, arc: Arc) -> tuple[Vector, Vector]:
    leaving = combine(1.0, arc.v1, -1.0, cruise.origin.velocity)
    return leaving, combine(1.0, arc.v2, -1.0, cruise.target.velocity)


@inline_kernel
def direction_of(vector: Vector) -> tuple[float, float]:
    """Right ascension and declination."""
    x, y, z = vector
    return wrap(atan2(y, x)), atan2(z, math.sqrt(fma(x, x, y * y)))


@inline_kernel
def angle_swept(r1: Vector, v1: Vector, r2: Vector) -> float:
    normal = cross(r1, r2)
    return wrap(atan2(where(dot(normal, cross(r1, v1)) < 0, -1.0, 1.0) * norm(normal), dot(r1, r2)))


@inline_kernel
def window_of(cruise: Cruise, arc: Arc) -> Window:
    (leaving, arriving), pole = excess_velocities(cruise, arc), cruise.target_pole
    launch = (dot(leaving, leaving),) + direction_of(leaving)
    arrival = (norm(arriving),) + direction_of(arriving)
    approach = atan2(dot(arriving, pole), norm(cross(arriving, pole)))
    swept = angle_swept(cruise.origin.position, arc.v1, cruise.target.position)
    return Window(arc.status, *launch + arrival + (approach, swept))


@inline_kernel
def quick_window_cell(cruise: Cruise) -> Window:
    return window_of(cruise, quick_arc(cruise))


@lean_kernel
def winding_window_cell(cruise: Cruise) -> Window:
    return window_of(cruise, winding_arc(cruise))


@lean_kernel
def window_cell(cruise: Cruise) -> Window:
    return window_of(cruise, any_arc(cruise))
