"""The elliptic arc between two given radii, in variables that cannot break the radius limits.

Units and symbols are those of `coasts`. On an arc that sweeps the angle 2d, at the angle t from its
start, let a = sin(d - t/2)/sin(d) and b = sin(t/2)/sin(d). Let `below` = u_max - u and `above` = u
- u_min be the margins at its ends, 1 and 2. Any conic through both ends then has

    u_max - u = below1 a² + below2 b² + 2 sqrt(below1 below2) cos(down) a b
    u - u_min = above1 a² + above2 b² + 2 sqrt(above1 above2) cos(up) a b

These two quadratic forms are never negative, whatever the variables `down` and `up`. They must add
up to u_max - u_min, and a² + b² + 2 cos(d) a b = 1, so the variables also fix the sweep:

    (u_max - u_min) cos(d) = sqrt(below1 below2) cos(down) + sqrt(above1 above2) cos(up)

The functions run on traced numbers. They add only positive terms, so short arcs keep their digits.
"""

from typing import NamedTuple

from ..compiler.tracing import Number
from ..optimizer.autodiff import sincos, sqrt, square
from .coasts import Coast, LocalState

LEAST_SHARE = 1e-14  # keeps the sweep away from 0 and 2 pi, where the arc's shape is 0/0


class MarginForm(NamedTuple):
    """One of the two quadratic forms in the module's docstring."""

    first: Number  # the square roots of the margins at the two ends
    last: Number
    low: Number  # the squared sine and cosine of half its variable
    high: Number

    @property
    def size(self) -> Number:
        return self.first * self.last

    @property
    def cross_term(self) -> Number:
        return self.size * (self.high - self.low)


def margin_form(first_margin: Number, last_margin: Number, variable: Number) -> MarginForm:
    """Build a quadratic form from the margins at the two ends and its variable."""
    low, high = (LEAST_SHARE + (1 - 2 * LEAST_SHARE) * square(x) for x in sincos(0.5 * variable))
    return MarginForm(sqrt(first_margin), sqrt(last_margin), low, high)


def coast_between(
    start: LocalState, end: LocalState, down: Number, up: Number, u_min: Number
) -> Coast:
    """Return the coast from the radius of `start` to that of `end`.

    Its periapsis is at min_radius if `down` is 0 or pi. Its apoapsis is at max_radius if `up` is.
    """
    below = margin_form(start.margin_below, end.margin_below, down)
    above = margin_form(start.margin_above, end.margin_above, up)
    span, climb = start.margin_below + start.margin_above, square(above.first - above.last)
    gap = 0.25 * (square(below.first - below.last) + climb)
    low = (gap + below.size * below.low + above.size * above.low) / span  # sin²(d/2)
    high = (gap + below.size * below.high + above.size * above.high) / span
    sine = 2 * sqrt(low * high)
    # The mean of u - u_min round the ellipse, and the product of its extremes.
    mean = (0.5 * climb + 2 * above.size * (above.low * high + above.high * low)) / square(sine)
    product = 4 * square(above.size / sine) * above.low * above.high
    h = 1 / sqrt(u_min + mean)

    def with_velocity(at: LocalState, sense: float) -> LocalState:
        slope = at.margin_below * above.cross_term - at.margin_above * below.cross_term
        return at._replace(radial=sense * h * slope / span / sine, transverse=h * at.u)

    alpha = square(h) * (product + u_min * (2 * mean + u_min))
    return Coast(with_velocity(start, -1.0), with_velocity(end, 1.0), h, alpha, sine, high - low)
