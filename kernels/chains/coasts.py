"""Coast arcs between burns, in variables that cannot break the radius limits.

Units are canonical: mu = 1 and the first periapsis radius is 1. Radii appear as u = 1/radius, so
u_max belongs to the lowest radius allowed and u_min to the highest.

A point on an orbit is described by two offsets, x and y, from its own u to those of the apses:

    u_periapsis = u + x²,   u_apoapsis = u - y²,   tan(anomaly/2) = x/y

After a burn, x and y are each the sine of a variable times the largest value that the limits allow.
Every value of the variables therefore gives an orbit that can be flown, and no step has to solve
Kepler's equation.

These functions run on traced numbers (see `compiler.tracing`), not as kernels.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..arcs import STUMPFF
from ..compiler.tracing import Number, square_root, where
from ..optimizer.autodiff import maximum, polynomial, sincos, sqrt, square

SOFTENING = 2e-3  # orbits more slender than this ratio of apses are sampled alike
MOST_OPEN = 0.95  # an open orbit's eccentricity is at most about 2/(1 - this)
# keeps a phasing orbit short of a full revolution, where its time would lose digits
LEAST_SHORTFALL = 2e-5
MARGIN = 2e-10  # more than the optimiser's tolerance, so that the time limit holds exactly
HALVINGS = 4
ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in range(12))

Velocity = tuple[Number, Number, Number]  # radial, transverse and normal


class LocalState(NamedTuple):
    """The state just before or just after a burn, in radial and transverse components."""

    u: Number
    radial: Number
    transverse: Number
    margin_below: Number  # u_max - u, carried along because subtracting would lose digits
    margin_above: Number  # u - u_min


class CoastVariables(NamedTuple):
    """The optimiser's four variables for one coast between burns."""

    down: Number  # how close the periapsis comes to min_radius
    up: Number  # how close the apoapsis comes to max_radius
    tilt: Number  # the rotation of the plane about the radius, at the start
    end: Number  # the point on the orbit where the coast ends


DOWN, UP, TILT, END = range(len(CoastVariables._fields))


class ArcOffsets(NamedTuple):
    """The offsets x and y to the apses, at the start and at the end of a coast."""

    x: Number  # at its start
    y: Number
    end_x: Number
    end_y: Number
    end_margin_above: Number
    u_apoapsis: Number  # negative for a hyperbola


class Coast(NamedTuple):
    """A coast between two burns: its end states, its orbit and the angle that it sweeps."""

    start: LocalState
    end: LocalState
    h: Number  # angular momentum
    alpha: Number  # 1/a
    half_sine: Number  # of the angle swept
    half_cosine: Number


def state_on_orbit(
    e: Number, u_max: Number, u_min: Number, angle: Number, side: Number
) -> tuple[LocalState, Number, Number]:
    """Return the state at a point of an orbit, and the sine and cosine of half its true anomaly.

    The orbit's periapsis radius is 1. If the whole orbit is within the limits, `angle` is the true
    anomaly. Otherwise it moves the point back and forth along the allowed part. If both limits cut
    the orbit, two parts are left, and a negative `side` picks the descending one.
    """
    depth, h, (sine, cosine) = 2 * e / (1 + e), sqrt(1 + e), sincos(0.5 * angle)
    too_low, too_high = maximum(1 - u_max, 0.0), maximum(depth - (1 - u_min), 0.0)
    depth = depth + 1e-30  # added last, so that a limit on a circle does not seem to cut it
    span = maximum(depth - too_low - too_high, 0.0)
    fallen, to_fall = span * square(sine), span * square(cosine)
    cut_sine = where(side < 0, -1.0, 1.0) * sqrt((too_low + fallen) / depth)
    half_sine = where(too_low > 0, cut_sine, sine * sqrt(span / depth))
    half_cosine = where(
        too_high > 0, sqrt((too_high + to_fall) / depth), cosine * sqrt(span / depth)
    )
    u, radial = 1 - too_low - fallen, 2 * e / h * half_sine * half_cosine
    below, above = maximum(u_max - 1, 0.0) + fallen, maximum(1 - u_min - depth, 0.0) + to_fall
    return LocalState(u, radial, h * u, below, above), half_sine, half_cosine


def elliptic_arc(
    u: Number, x: Number, y: Number, headroom: Number, u_min: Number, end: Number
) -> ArcOffsets:
    """Return the arc of an ellipse that starts at the offsets x and y.

    `headroom` is u_apoapsis - u_min. `end` is the angle of the arc's end, halfway between its true
    and eccentric anomalies.
    """
    (sine, cosine), u_apoapsis = sincos(0.5 * end), u_min + headroom
    cosine = cosine * sqrt(sqrt(u_apoapsis / (u + square(x)) + SOFTENING))
    size = square_root((square(x) + square(y)) / (square(sine) + square(cosine)))
    return ArcOffsets(
        x, y, size * sine, size * cosine, headroom + square(size * cosine), u_apoapsis
    )


def closed_arc(
    state: LocalState, variables: CoastVariables, x: Number, u_min: Number
) -> ArcOffsets:
    """Return the arc for these variables on an ellipse that lies wholly within the limits."""
    rise, spare = sincos(variables.up)
    y = rise * sqrt(state.margin_above) + 1e-20  # x = y = 0 would be no direction
    return elliptic_arc(state.u, x, y, state.margin_above * square(spare), u_min, variables.end)


def open_arc(state: LocalState, variables: CoastVariables, x: Number, u_min: Number) -> ArcOffsets:
    """Return the arc for these variables on a conic that would go beyond max_radius.

    The variable `end` runs from the burn to the point where the conic reaches max_radius.
    """
    (opening, _), (sine, cosine) = sincos(variables.up), sincos(0.5 * variables.end)
    excess = MOST_OPEN * square(opening) * (state.u + square(x) + u_min)
    reach = sqrt(square(x) + state.margin_above)
    end_x = x + square(sine) * (reach - x)
    above = abs(square(cosine) * (reach - x) * (reach + end_x))
    y, end_y = sqrt(state.margin_above + excess), sqrt(above + excess)
    return ArcOffsets(x, y, end_x, end_y, above, u_min - excess)


def phasing_arc(arc: ArcOffsets, variables: CoastVariables, u_min: Number) -> ArcOffsets:
    """Return one revolution of the arc's ellipse, less the shortfall set by the variable `end`.

    An ordinary arc cannot converge to a full revolution, because its time drops to 0 just past it.
    """
    sine, cosine = sincos(LEAST_SHORTFALL + square(variables.end))
    end_x, end_y = arc.y * sine - arc.x * cosine, -(arc.y * cosine + arc.x * sine)
    above = abs(arc.u_apoapsis - u_min) + square(end_y)
    return arc._replace(end_x=end_x, end_y=end_y, end_margin_above=above)


def coast_from(
    state: LocalState,
    variables: CoastVariables,
    u_min: Number,
    is_open: Number | None,
    is_phasing: Number | None,
) -> Coast:
    """Return the coast that follows a burn from this state, in the coast's own plane.

    `is_open` selects an `open_arc` and `is_phasing` a `phasing_arc`. Each is None in a model that
    does not have that kind of arc.
    """
    dive, spare = sincos(variables.down)
    arc = closed_arc(state, variables, dive * sqrt(state.margin_below), u_min)
    if is_phasing is not None:
        arc = where(is_phasing, phasing_arc(arc, variables, u_min), arc)
    if is_open is not None:
        arc = where(is_open, open_arc(state, variables, arc.x, u_min), arc)
    coast = coast_on(arc, state, state.margin_below * square(spare), u_min)
    if is_open is None:
        return coast
    # Rounding must not turn an open arc of zero length into a full revolution.
    return coast._replace(half_sine=where(is_open, abs(coast.half_sine), coast.half_sine))


def coast_on(arc: ArcOffsets, state: LocalState, footroom: Number, u_min: Number) -> Coast:
    """Return the coast along an arc, with its end states. `footroom` is u_max - u_periapsis."""
    x, y, end_x, end_y, above, u_apoapsis = arc
    u_periapsis, u, spread = state.u + square(x), u_min + above, square(x) + square(y)
    h = 1 / sqrt(0.5 * (u_periapsis + u_apoapsis))
    start = state._replace(radial=h * x * y, transverse=h * state.u)
    end = LocalState(u, h * end_x * end_y, h * u, footroom + square(end_x), above)
    half_sweep = (end_x * y - end_y * x) / spread, (end_y * y + end_x * x) / spread
    return Coast(start, end, h, square(h) * u_periapsis * u_apoapsis, *half_sweep)


def coast_time(coast: Coast) -> Number:
    """Return the flight time of a coast, by the same equation as `arcs.time_along`.

    The angle is found by repeated halving and a series, so one formula serves every conic.
    """
    start, _, h, alpha, half_sine, half_cosine = coast
    r, sign = 1 / start.u, where(half_sine < 0, -1.0, 1.0)
    sigma = r * start.radial
    top, bottom = sign * r * half_sine, sign * (h * half_cosine - sigma * half_sine)
    size = alpha * square(top) + square(bottom)
    u1, u2 = 2 * top / size * bottom, 2 * top / size * top
    for _ in range(HALVINGS):
        bottom = bottom + sqrt(alpha * square(top) + square(bottom))
    tangent = top / bottom
    chi = 2 ** (HALVINGS + 1) * tangent * polynomial(alpha * square(tangent), ARCTANGENT)
    z = alpha * square(chi)
    closed = (chi - u1) / where(abs(z) < 1, 1.0, alpha)
    return (
        r * u1 + sigma * u2 + where(abs(z) < 1, chi * square(chi) * polynomial(z, STUMPFF), closed)
    )


def burn_size(before: LocalState, radial: Number, transverse: Number, normal: Number) -> Number:
    """Return the Δv that changes the velocity of `before` to these three components."""
    return sqrt(
        square(radial - before.radial) + square(transverse - before.transverse) + square(normal)
    )


def sum_of_burns(arrivals: list[LocalState], velocities: list[Velocity]) -> Number:
    """Return the total Δv of the burns from each arrival state to the velocity after it."""
    return sum(burn_size(state, *after) for state, after in zip(arrivals, velocities))


def time_constraint(coasts: list[Coast], max_time: Number) -> Number:
    """Return a value that is negative if the coasts take longer than `max_time`.

    The fourth root of the ratio is used because it is nearly linear in the variables.
    """
    return sqrt(sqrt(max_time / (sum(map(coast_time, coasts)) + 1e-30))) - (1 + MARGIN)


def rotate_axes(a: Number, b: Number, sine: Number, cosine: Number) -> tuple[Number, Number]:
    """Return a vector's components `a` and `b` after the axes rotate from `a` towards `b`."""
    return a * cosine + b * sine, b * cosine - a * sine


def double_angle(half_sine: Number, half_cosine: Number) -> tuple[Number, Number]:
    """Return the sine and cosine of an angle, from those of half of it."""
    return 2 * half_sine * half_cosine, 1 - 2 * half_sine * half_sine


def burn_rows(
    half_anomaly: Sequence[Number],
    coasts: list[Coast],
    arrivals: list[LocalState],
    velocities: list[Velocity],
) -> list[Number]:
    """Return the flat list of numbers from which `burns.table_from_report` builds a table."""
    ways = [(*half_anomaly, 0.0), *((c.half_sine, c.half_cosine, coast_time(c)) for c in coasts)]
    rows = zip(ways, arrivals, velocities)
    return [
        x for way, at, after in rows for x in (*way, 1 / at.u, at.radial, at.transverse, *after)
    ]
