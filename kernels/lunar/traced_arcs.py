"""The conics of `model`, from the injection to the target. They run on traced numbers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..chains.coasts import Coast, LocalState, coast_time
from ..compiler.tracing import Number, square_root, where
from ..optimizer.autodiff import maximum, sincos, sqrt, square
from ..optimizer.traced_vectors import TracedVector, cross, plus, unit
from ..transfers.optimal.waypoints.model import fold

SPEED_UNIT = 0.1  # of the variables that set radial speeds
NEAREST, FARTHEST = 0.1, 0.75  # of the target's distance, for a mid-course burn


class TracedAxes(NamedTuple):
    """The radial and transverse directions at a point of an orbit."""

    out: TracedVector
    along: TracedVector

    def swept(self, sine: Number, cosine: Number) -> "TracedAxes":
        """Return the axes further along the orbit by this angle."""
        out, along = ([cosine * x for x in axis] for axis in self)
        return TracedAxes(plus(out, sine, self.along), plus(along, -sine, self.out))

    def tilted(self, angle: Number) -> "TracedAxes":
        """Return the axes after the plane rotates about the radius."""
        sine, cosine = sincos(angle)
        return TracedAxes(self.out, plus([cosine * x for x in self.along], sine, cross(*self)))

    def velocity(self, state: LocalState) -> TracedVector:
        return plus([state.radial * x for x in self.out], state.transverse, self.along)


def conic_arc(
    u: Number, radial: Number, h: Number, end_u: Number, sweep: Sequence[Number]
) -> Coast:
    """Return the arc with this start and angular momentum. `sweep` is a sine and a cosine."""
    sine, cosine = sweep
    half_sine = sqrt(0.5 * (1 - cosine))
    end_radial = (h * u - 1 / h) * sine + radial * cosine
    ends = (
        LocalState(u, radial, h * u, 0.0, 0.0),
        LocalState(end_u, end_radial, h * end_u, 0.0, 0.0),
    )
    return Coast(
        *ends, h, 2 * u - square(radial) - square(h * u), half_sine, 0.5 * sine / half_sine
    )


def first_radial_speed(rise: Number, state: LocalState, end_u: Number) -> Number:
    """Return the radial speed after the injection, which keeps the perigee above min_radius."""
    u_max = state.u + state.margin_below
    steepest = sqrt(2 * state.margin_below * maximum(state.u - end_u, 0.0) / (u_max + end_u))
    return SPEED_UNIT * fold(rise) - steepest


def arc_to_target(rise: Number, state: LocalState, end_u: Number, sweep: TracedVector) -> Coast:
    """Return the arc from the injection that reaches `end_u` after this sweep."""
    radial, (sine, cosine) = first_radial_speed(rise, state, end_u), sweep
    half, last = 0.5 * radial * sine, state.u * cosine - end_u
    h = (1 - cosine) / (half + square_root(square(half) - (1 - cosine) * last))
    return conic_arc(state.u, radial, h, end_u, sweep)


def arc_to_midcourse(
    variables: Sequence[Number], state: LocalState, target_u: Number, climb: Number | None
) -> Coast:
    """Return the rising arc from the injection or the entry to a mid-course burn."""
    rise, energy, distance = variables
    share = 0.5 * (FARTHEST + NEAREST + (FARTHEST - NEAREST) * sincos(distance)[0])
    u, end_u, alpha = state.u, target_u / share, target_u * (2 + energy)
    if climb is None:
        radial = first_radial_speed(rise, state, end_u)
    else:
        radial = climb * square_root((2 * u - alpha) / (1 + square(climb)))
    h = square_root(2 * u - alpha - square(radial)) / u
    end_radial = square_root(2 * end_u - alpha - square(h * end_u))
    x1, x2 = h * u - 1 / h, h * end_u - 1 / h
    sweep = unit((x1 * end_radial - x2 * radial, x1 * x2 + radial * end_radial))
    return conic_arc(u, radial, h, end_u, sweep)


def arc_from_midcourse(u: Number, end_u: Number, end_radial: Number, sweep: TracedVector) -> Coast:
    """Return the arc that reaches `end_u` with this radial speed after this sweep."""
    sine, cosine = sweep
    half, last = 0.5 * end_radial * sine, u - end_u * cosine
    h = (half + square_root(square(half) + (1 - cosine) * last)) / last
    return conic_arc(u, end_radial * cosine - (h * end_u - 1 / h) * sine, h, end_u, sweep)


def time_on(arc: Coast) -> Number:
    """Return the time on an arc, or NaN if it is a hyperbola that would pass through infinity."""
    return where((arc.alpha < 0) & (arc.end.radial < 0), math.nan, coast_time(arc))
