"""Half an ellipse from an apsis of one orbit to an apsis of another.

What belongs to one end is worked out on the inputs' own axes, which leaves one square root and one
division to each cell. `pace` is pi / sqrt(8 mu). Between ellipses there are two ways to go, and the
cheaper is taken.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, where
from ..numerics.elementary import Real
from ..status import OK
from .plane_change import TIE, Speeds, split_in_two, turning_cost


class End(NamedTuple):
    radius: Real
    root: Real  # sqrt(radius)
    escape_speed: Real
    speed: Real  # of the orbit that is left or joined


class Way(NamedTuple):
    start: End
    end: End


class Hohmann(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    flight_time: float
    plane_change1: float
    plane_change2: float
    way: float  # 0 for the first that was offered, 1 for the second


@inline_kernel
def transfer_speeds(way: Way) -> tuple[float, float]:
    """v = sqrt(2 mu / r1) sqrt(r2 / (r1 + r2)) at departure, and likewise on arrival."""
    start, end = way
    shared = 1 / math.sqrt(start.radius + end.radius)
    return start.escape_speed * end.root * shared, end.escape_speed * start.root * shared


@inline_kernel
def coplanar(pace: float, way: Way, number: float) -> Hohmann:
    leaving, arriving = transfer_speeds(way)
    dv1, dv2 = abs(leaving - way.start.speed), abs(way.end.speed - arriving)
    major_axis = way.start.radius + way.end.radius
    time = pace * major_axis * math.sqrt(major_axis)
    return Hohmann(OK, dv1 + dv2, dv1, dv2, time, 0.0, 0.0, number)


@noalloc_kernel
def inclined(pace: float, angle: float, way: Way, number: float) -> Hohmann:
    flat = coplanar(pace, way, number)
    leaving, arriving = transfer_speeds(way)
    first, second = Speeds(way.start.speed, leaving), Speeds(arriving, way.end.speed)
    turn1, turn2 = split_in_two(first, second, angle)
    dv1, dv2 = turning_cost(first, turn1), turning_cost(second, turn2)
    return Hohmann(OK, dv1 + dv2, dv1, dv2, flat.flight_time, turn1, turn2, number)


@inline_kernel
def one_way_cell(pace: float, way: Way) -> Hohmann:
    return coplanar(pace, way, 0.0)


@inline_kernel
def cheaper(first: Hohmann, second: Hohmann, way: Way) -> Hohmann:
    return where(second.dv < first.dv - TIE * way.start.speed, second, first)


@inline_kernel
def two_way_cell(pace: float, way: Way, other_way: Way) -> Hohmann:
    return cheaper(coplanar(pace, way, 0.0), coplanar(pace, other_way, 1.0), way)


@noalloc_kernel
def inclined_cell(pace: float, angle: float, way: Way, other_way: Way) -> Hohmann:
    first = second = inclined(pace, angle, way, 0.0)
    if any_of(
        (way.start.radius != other_way.start.radius) | (way.end.radius != other_way.end.radius)
    ):
        second = inclined(pace, angle, other_way, 1.0)
    return cheaper(first, second, way)
