"""A chain of burns and coasts, in variables that cannot break the radius limits.

Units are mu = 1 and first periapsis = 1, and u = 1/radius. A point of an orbit is fixed by how
far the apses lie from it: u_periapsis = u + x² and u_apoapsis = u - y², where tan(anomaly/2) = x/y.
After a burn, each of x and y is the sine of a variable times the most that the limits allow. So
every trial can be flown, and no step solves Kepler's equation. These functions are traced.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..arcs import STUMPFF
from ..compiler.tracing import Number, square_root, where
from ..optimizer.autodiff import maximum, polynomial, sincos, sqrt, square

SOFTENING = 2e-3  # orbits more slender than this ratio of apses are sampled alike
MOST_OPEN = 0.95  # an open orbit's eccentricity is at most about 2/(1 - this)
LEAST_SHORTFALL = 2e-5  # of half a loop: any nearer a whole turn, its time would lose digits
MARGIN = 2e-10  # more than the optimiser's tolerance, so that the time limit holds exactly
HALVINGS = 4
ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in range(12))

Velocity = tuple[Number, Number, Number]  # radial, transverse and normal


class State(NamedTuple):
    """Just before a burn or just after, in its radial, transverse and normal directions."""

    u: Number
    radial: Number
    transverse: Number
    room_below: Number  # u_max - u, and u - u_min: carried along, as subtracting would cancel
    room_above: Number


class Leg(NamedTuple):
    """The variables of one orbit between burns."""

    down: Number  # how near its periapsis comes to min_radius
    up: Number  # and its apoapsis to max_radius
    tilt: Number  # the turn of the plane about the radius
    end: Number  # where it is left


DOWN, UP, TILT, END = range(len(Leg._fields))


class Arc(NamedTuple):
    x: Number  # at its start
    y: Number
    end_x: Number
    end_y: Number
    end_room_above: Number
    u_apoapsis: Number  # negative for a hyperbola


class Coast(NamedTuple):
    start: State
    end: State
    h: Number  # angular momentum
    alpha: Number  # 1/a
    half_sine: Number  # of the angle swept
    half_cosine: Number


def departure(
    e: Number, u_max: Number, u_min: Number, angle: Number, side: Number
) -> tuple[State, Number, Number]:
    """The state on an orbit, with the sine and cosine of half its true anomaly.

    `angle` is that anomaly, unless a limit cuts the orbit: it then runs to and fro along the part
    that is left. Both limits leave two parts, and `side` is negative for the falling one.
    """
    depth, h, (sine, cosine) = 2 * e / (1 + e), sqrt(1 + e), sincos(0.5 * angle)
    too_low, too_high = maximum(1 - u_max, 0.0), maximum(depth - (1 - u_min), 0.0)
    depth = depth + 1e-30  # only now, lest a limit on a circle seem to cut it
    span = maximum(depth - too_low - too_high, 0.0)
    fallen, to_fall = span * square(sine), span * square(cosine)
    cut_sine = where(side < 0, -1.0, 1.0) * sqrt((too_low + fallen) / depth)
    half_sine = where(too_low > 0, cut_sine, sine * sqrt(span / depth))
    half_cosine = where(
        too_high > 0, sqrt((too_high + to_fall) / depth), cosine * sqrt(span / depth)
    )
    u, radial = 1 - too_low - fallen, 2 * e / h * half_sine * half_cosine
    below, above = maximum(u_max - 1, 0.0) + fallen, maximum(1 - u_min - depth, 0.0) + to_fall
    return State(u, radial, h * u, below, above), half_sine, half_cosine


def elliptic_arc(
    u: Number, x: Number, y: Number, headroom: Number, u_min: Number, end: Number
) -> Arc:
    """`headroom` is u_apoapsis - u_min, and `end` is halfway between true and eccentric anomaly."""
    (sine, cosine), u_apoapsis = sincos(0.5 * end), u_min + headroom
    cosine = cosine * sqrt(sqrt(u_apoapsis / (u + square(x)) + SOFTENING))
    size = square_root((square(x) + square(y)) / (square(sine) + square(cosine)))
    return Arc(x, y, size * sine, size * cosine, headroom + square(size * cosine), u_apoapsis)


def closed_arc(state: State, leg: Leg, x: Number, u_min: Number) -> Arc:
    """On an ellipse within the limits."""
    rise, spare = sincos(leg.up)
    y = rise * sqrt(state.room_above) + 1e-20  # x = y = 0 would be no direction
    return elliptic_arc(state.u, x, y, state.room_above * square(spare), u_min, leg.end)


def open_arc(state: State, leg: Leg, x: Number, u_min: Number) -> Arc:
    """On a conic that passes max_radius. `end` runs from the burn to where it would."""
    (opening, _), (sine, cosine) = sincos(leg.up), sincos(0.5 * leg.end)
    excess = MOST_OPEN * square(opening) * (state.u + square(x) + u_min)
    reach = sqrt(square(x) + state.room_above)
    end_x = x + square(sine) * (reach - x)
    above = abs(square(cosine) * (reach - x) * (reach + end_x))
    y, end_y = sqrt(state.room_above + excess), sqrt(above + excess)
    return Arc(x, y, end_x, end_y, above, u_min - excess)


def loop_on(arc: Arc, leg: Leg, u_min: Number) -> Arc:
    """Once round an ellipse, or as much less as `end` says.

    A plain arc cannot settle there, since one step further its time is 0.
    """
    sine, cosine = sincos(LEAST_SHORTFALL + square(leg.end))
    end_x, end_y = arc.y * sine - arc.x * cosine, -(arc.y * cosine + arc.x * sine)
    above = abs(arc.u_apoapsis - u_min) + square(end_y)
    return arc._replace(end_x=end_x, end_y=end_y, end_room_above=above)


def coast_from(
    state: State, leg: Leg, u_min: Number, is_open: Number | None, is_loop: Number | None
) -> Coast:
    """The orbit that a burn from this state begins, in its own plane."""
    dive, spare = sincos(leg.down)
    arc = closed_arc(state, leg, dive * sqrt(state.room_below), u_min)
    if is_loop is not None:
        arc = where(is_loop, loop_on(arc, leg, u_min), arc)
    if is_open is not None:
        arc = where(is_open, open_arc(state, leg, arc.x, u_min), arc)
    coast = coast_on(arc, state, state.room_below * square(spare), u_min)
    if is_open is None:
        return coast
    # Rounding must not make a whole turn of an open arc that has no length.
    return coast._replace(half_sine=where(is_open, abs(coast.half_sine), coast.half_sine))


def coast_on(arc: Arc, state: State, footroom: Number, u_min: Number) -> Coast:
    """`footroom` is u_max - u_periapsis."""
    x, y, end_x, end_y, above, u_apoapsis = arc
    u_periapsis, u, spread = state.u + square(x), u_min + above, square(x) + square(y)
    h = 1 / sqrt(0.5 * (u_periapsis + u_apoapsis))
    start = state._replace(radial=h * x * y, transverse=h * state.u)
    end = State(u, h * end_x * end_y, h * u, footroom + square(end_x), above)
    half_sweep = (end_x * y - end_y * x) / spread, (end_y * y + end_x * x) / spread
    return Coast(start, end, h, square(h) * u_periapsis * u_apoapsis, *half_sweep)


def time_of(coast: Coast) -> Number:
    """As `arcs.time_along`. Halving the angle in place of a logarithm serves every conic alike."""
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


def burn_size(before: State, radial: Number, transverse: Number, normal: Number) -> Number:
    return sqrt(
        square(radial - before.radial) + square(transverse - before.transverse) + square(normal)
    )


def total_size(arrivals: list[State], velocities: list[Velocity]) -> Number:
    return sum(burn_size(state, *after) for state, after in zip(arrivals, velocities))


def time_to_spare(coasts: list[Coast], max_time: Number) -> Number:
    """A constraint. A fourth root is nearly linear in the variables, as a logarithm would be."""
    return sqrt(sqrt(max_time / (sum(map(time_of, coasts)) + 1e-30))) - (1 + MARGIN)


def turned(a: Number, b: Number, sine: Number, cosine: Number) -> tuple[Number, Number]:
    """A vector's components after the axes turn from `a` towards `b`."""
    return a * cosine + b * sine, b * cosine - a * sine


def doubled(half_sine: Number, half_cosine: Number) -> tuple[Number, Number]:
    return 2 * half_sine * half_cosine, 1 - 2 * half_sine * half_sine


def burn_rows(
    half_anomaly: Sequence[Number],
    coasts: list[Coast],
    arrivals: list[State],
    velocities: list[Velocity],
) -> list[Number]:
    """What `burns.table_from_report` reads."""
    ways = [(*half_anomaly, 0.0), *((c.half_sine, c.half_cosine, time_of(c)) for c in coasts)]
    rows = zip(ways, arrivals, velocities)
    return [
        x for way, at, after in rows for x in (*way, 1 / at.u, at.radial, at.transverse, *after)
    ]
