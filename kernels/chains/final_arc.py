"""The ellipse between two given radii, in variables that cannot break the radius limits.

On an arc that sweeps 2d, let a = sin(d - t/2)/sin(d) and b = sin(t/2)/sin(d) after the angle t.
With the rooms at its two ends, any conic between them has

    u_max - u = below1 a² + below2 b² + 2 sqrt(below1 below2) cos(down) a b
    u - u_min = above1 a² + above2 b² + 2 sqrt(above1 above2) cos(up) a b

and these forms are never negative, whatever the variables `down` and `up`. They must add up to
u_max - u_min, and a² + b² + 2 cos(d) a b = 1, so the variables also fix the sweep:

    (u_max - u_min) cos(d) = sqrt(below1 below2) cos(down) + sqrt(above1 above2) cos(up)

These functions are traced, and are written as sums of positive terms, to keep short arcs' digits.
"""

from typing import NamedTuple

from ..compiler.tracing import Number
from ..optimizer.autodiff import sincos, sqrt, square
from .coasts import Coast, State

LEAST_SHARE = 1e-14  # keeps an arc from no length, or a whole turn, where its shape is 0/0


class Form(NamedTuple):
    """One of the two."""

    first: Number  # the roots of the rooms
    last: Number
    low: Number  # the squared sine and cosine of half its variable
    high: Number

    @property
    def size(self) -> Number:
        return self.first * self.last

    @property
    def cross_term(self) -> Number:
        return self.size * (self.high - self.low)


def form_of(first_room: Number, last_room: Number, variable: Number) -> Form:
    low, high = (LEAST_SHARE + (1 - 2 * LEAST_SHARE) * square(x) for x in sincos(0.5 * variable))
    return Form(sqrt(first_room), sqrt(last_room), low, high)


def coast_between(start: State, end: State, down: Number, up: Number, u_min: Number) -> Coast:
    """Its periapsis is on min_radius if `down` is 0 or pi, and likewise its apoapsis and `up`."""
    below = form_of(start.room_below, end.room_below, down)
    above = form_of(start.room_above, end.room_above, up)
    span, climb = start.room_below + start.room_above, square(above.first - above.last)
    gap = 0.25 * (square(below.first - below.last) + climb)
    low = (gap + below.size * below.low + above.size * above.low) / span  # sin²(d/2)
    high = (gap + below.size * below.high + above.size * above.high) / span
    sine = 2 * sqrt(low * high)
    # The mean of u - u_min round the ellipse, and the product of its extremes.
    mean = (0.5 * climb + 2 * above.size * (above.low * high + above.high * low)) / square(sine)
    product = 4 * square(above.size / sine) * above.low * above.high
    h = 1 / sqrt(u_min + mean)

    def flying(at: State, sense: float) -> State:
        slope = at.room_below * above.cross_term - at.room_above * below.cross_term
        return at._replace(radial=sense * h * slope / span / sine, transverse=h * at.u)

    alpha = square(h) * (product + u_min * (2 * mean + u_min))
    return Coast(flying(start, -1.0), flying(end, 1.0), h, alpha, sine, high - low)
