"""The Hohmann transfer: half an ellipse from an apsis of one orbit to an apsis of another.

The flight time is `time_factor` (r1 + r2)^1.5, where `time_factor` is pi / sqrt(8 mu). Whatever
depends on only one end is computed beforehand in NumPy, which leaves little arithmetic for each
cell. Between ellipses there are two choices of apses, and the cheaper is taken.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, where
from ..numerics.elementary import Real
from ..status import OK
from .plane_change import TIE, Speeds, split_in_two, turning_cost


class Apsis(NamedTuple):
    """The apsis at one end of the transfer."""

    radius: Real
    root: Real  # sqrt(radius)
    escape_speed: Real
    speed: Real  # of the orbit that is left or joined


class ApsisPair(NamedTuple):
    """The apses of departure and of arrival."""

    start: Apsis
    end: Apsis


class Hohmann(NamedTuple):
    """The outputs of `hohmann` for one cell."""

    status: int
    dv: float
    dv1: float
    dv2: float
    flight_time: float
    plane_change1: float
    plane_change2: float
    way: float  # 0 for the first that was offered, 1 for the second


@inline_kernel
def transfer_speeds(way: ApsisPair) -> tuple[float, float]:
    """Return the transfer's speeds at both ends.

    The first is sqrt(2 mu / r1) sqrt(r2 / (r1 + r2)).
    """
    start, end = way
    shared = 1 / math.sqrt(start.radius + end.radius)
    return start.escape_speed * end.root * shared, end.escape_speed * start.root * shared


@inline_kernel
def coplanar_transfer(time_factor: float, way: ApsisPair, number: float) -> Hohmann:
    """Return the transfer with no plane change. `number` is reported as its `way`."""
    leaving, arriving = transfer_speeds(way)
    dv1, dv2 = abs(leaving - way.start.speed), abs(way.end.speed - arriving)
    major_axis = way.start.radius + way.end.radius
    time = time_factor * major_axis * math.sqrt(major_axis)
    return Hohmann(OK, dv1 + dv2, dv1, dv2, time, 0.0, 0.0, number)


@noalloc_kernel
def inclined_transfer(time_factor: float, angle: float, way: ApsisPair, number: float) -> Hohmann:
    """Return the transfer with a plane change of `angle`, split between the burns at least cost."""
    flat = coplanar_transfer(time_factor, way, number)
    leaving, arriving = transfer_speeds(way)
    first, second = Speeds(way.start.speed, leaving), Speeds(arriving, way.end.speed)
    turn1, turn2 = split_in_two(first, second, angle)
    dv1, dv2 = turning_cost(first, turn1), turning_cost(second, turn2)
    return Hohmann(OK, dv1 + dv2, dv1, dv2, flat.flight_time, turn1, turn2, number)


@inline_kernel
def one_way_cell(time_factor: float, way: ApsisPair) -> Hohmann:
    """Solve `hohmann` with no plane change, where the apses are fixed."""
    return coplanar_transfer(time_factor, way, 0.0)


@inline_kernel
def cheaper(first: Hohmann, second: Hohmann, way: ApsisPair) -> Hohmann:
    """Return the cheaper transfer. If they tie within rounding, keep the first."""
    return where(second.dv < first.dv - TIE * way.start.speed, second, first)


@inline_kernel
def two_way_cell(time_factor: float, way: ApsisPair, other_way: ApsisPair) -> Hohmann:
    """Solve `hohmann` with no plane change, taking the cheaper of two choices of apses."""
    return cheaper(
        coplanar_transfer(time_factor, way, 0.0),
        coplanar_transfer(time_factor, other_way, 1.0),
        way,
    )


@noalloc_kernel
def inclined_cell(
    time_factor: float, angle: float, way: ApsisPair, other_way: ApsisPair
) -> Hohmann:
    """Solve `hohmann` with a plane change, taking the cheaper of two choices of apses."""
    first = second = inclined_transfer(time_factor, angle, way, 0.0)
    if any_of(
        (way.start.radius != other_way.start.radius) | (way.end.radius != other_way.end.radius)
    ):
        second = inclined_transfer(time_factor, angle, other_way, 1.0)
    return cheaper(first, second, way)
