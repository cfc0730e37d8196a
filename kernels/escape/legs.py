"""An escape as a chain of burns and coasts, in variables whose limits are plain bounds.

Units are mu = 1 and parking periapsis = 1, and u = 1/radius. The orbit after a burn is fixed by how
far its apses lie from the burn: u_periapsis = u + x² and u_apoapsis = u - y², where
tan(anomaly/2) = x/y. Each of x and y is a fraction, from -1 to 1, of the most that the radius
limits allow. So every point in that box is a chain of ellipses that keeps the limits exactly, and
no step solves Kepler's equation. The last burn is in closed form.

The variables are the departure anomaly, then for each leg: those two fractions, the turn of the
plane about the radius, and the true anomaly at which the leg ends.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inner_kernel, lean_kernel
from ..numerics.dual import Dual, atan2, chain, sincos, sqrt, square, value

DOWN, UP, TILT, END = range(1, 5)  # a leg's lanes, after 4 for each earlier leg
WRONG_WAY_PENALTY = 10.0


class Case(NamedTuple):
    e: float
    vinf: float
    x: float  # the target's direction, as in `setting.Target`
    y: float
    z: float
    u_max: float  # 1/min_radius
    u_min: float  # 1/max_radius
    later_u_min: float  # for the orbits after the first
    max_time: float
    legs: int
    way: float  # round the body on the hyperbola: 1 short, -1 long, 0 whichever is better


@lean_kernel
def varied(case: Case, legs: int, later_u_min: float, way: float) -> Case:
    aim = case.e, case.vinf, case.x, case.y, case.z
    return Case(*aim, case.u_max, case.u_min, later_u_min, case.max_time, legs, way)


class State(NamedTuple):
    """Just before a burn, in its radial, transverse and normal directions."""

    u: Dual
    radial: Dual
    transverse: Dual
    room_below: Dual  # u_max - u, and u - u_min: carried along, as subtracting would cancel
    room_above: Dual
    s_radial: Dual  # the target's direction
    s_transverse: Dual
    s_normal: Dual


class Ellipse(NamedTuple):
    x: Dual
    y: Dual
    h: Dual  # angular momentum
    u_apoapsis: Dual
    spread: Dual  # u_periapsis - u_apoapsis


class Hyperbola(NamedTuple):
    """The velocity that reaches the target."""

    radial: Dual
    transverse: Dual
    normal: Dual
    clearance: Dual  # negative if it flies through a periapsis below the limit


@inner_kernel
def departure(case: Case, anomaly: Dual) -> State:
    half_sine, half_cosine = sincos(anomaly * 0.5)
    sine, cosine = 2 * half_sine * half_cosine, 1 - 2 * square(half_sine)
    h, drop = math.sqrt(1 + case.e), 2 * case.e / (1 + case.e) * square(half_sine)
    u, room_below, room_above = 1 - drop, case.u_max - 1 + drop, 1 - case.u_min - drop
    toward, along = case.x * cosine + case.y * sine, case.y * cosine - case.x * sine
    normal = chain(anomaly, case.z, 0.0)
    return State(u, case.e / h * sine, h * u, room_below, room_above, toward, along, normal)


@inner_kernel
def ellipse_from(state: State, down: Dual, up: Dual) -> Ellipse:
    x, y = down * sqrt(state.room_below), up * sqrt(state.room_above)
    u_apoapsis, spread = state.u - square(y), square(x) + square(y) + 1e-200
    return Ellipse(x, y, sqrt(2 / (2 * u_apoapsis + spread)), u_apoapsis, spread)


@inner_kernel
def burn_on_to(state: State, orbit: Ellipse, tilt: Dual) -> tuple[Dual, State]:
    """The burn's size, and the state just after it."""
    sine, cosine = sincos(tilt)
    radial, transverse = orbit.h * orbit.x * orbit.y, orbit.h * state.u
    in_plane = square(radial - state.radial) + square(transverse * cosine - state.transverse)
    along = state.s_transverse * cosine + state.s_normal * sine
    normal = state.s_normal * cosine - state.s_transverse * sine
    below, above = state.room_below, state.room_above
    after = State(state.u, radial, transverse, below, above, state.s_radial, along, normal)
    return sqrt(in_plane + square(transverse * sine)), after


@inner_kernel
def half_sweep(orbit: Ellipse, half_end: tuple[Dual, Dual]) -> tuple[Dual, Dual]:
    """Sine and cosine of half the angle swept, both times +-sqrt(spread)."""
    sine, cosine = half_end
    return sine * orbit.y - cosine * orbit.x, cosine * orbit.y + sine * orbit.x


@inner_kernel
def coast(state: State, orbit: Ellipse, down: Dual, up: Dual, half_end: tuple[Dual, Dual]) -> State:
    """The state at the end of the leg."""
    across, ahead = half_sweep(orbit, half_end)
    doubled = 2 * across / orbit.spread
    sine, cosine = doubled * ahead, 1 - doubled * across
    toward = state.s_radial * cosine + state.s_transverse * sine
    along = state.s_transverse * cosine - state.s_radial * sine
    below, above = orbit.spread * square(half_end[0]), orbit.spread * square(half_end[1])
    u, radial = orbit.u_apoapsis + above, orbit.h * orbit.spread * (half_end[0] * half_end[1])
    room_below = state.room_below * (1 - square(down)) + below
    room_above = state.room_above * (1 - square(up)) + above
    return State(u, radial, orbit.h * u, room_below, room_above, toward, along, state.s_normal)


@inner_kernel
def with_room_above(state: State, extra: float) -> State:
    u, radial, transverse, below, above, s_radial, s_transverse, s_normal = state
    return State(u, radial, transverse, below, above + extra, s_radial, s_transverse, s_normal)


@inner_kernel
def coast_time(state: State, orbit: Ellipse, half_end: tuple[Dual, Dual]) -> Dual:
    """Kepler's equation in the eccentric anomaly swept, in a form that holds near a parabola."""
    u_periapsis = orbit.u_apoapsis + orbit.spread
    ratio, a = orbit.u_apoapsis / u_periapsis, 0.5 / u_periapsis + 0.5 / orbit.u_apoapsis
    across = sqrt(ratio) * half_sweep(orbit, half_end)[0]
    ahead = half_end[1] * orbit.y + ratio * half_end[0] * orbit.x
    sign = -1.0 if value(across) < 0 else 1.0
    swept = 2 * atan2(sign * across, sign * ahead)
    doubled = 2 * across / (square(across) + square(ahead))
    sine, versine, z = doubled * ahead, doubled * across, value(swept) ** 2
    series = value(swept) * z / 6 * (1 - z / 20 * (1 - z / 42 * (1 - z / 72)))
    excess = chain(swept, series if z < 0.01 else value(swept) - value(sine), value(versine))
    root_a = sqrt(a)
    return root_a * (a * excess + (sine + root_a * state.radial * versine) / state.u)


@inner_kernel
def hyperbola_from(state: State, vinf: float, way: float) -> Hyperbola:
    """`way` is 1 for the short way round and -1 for the long.

    Half angles keep all of it regular where the target is straight behind the body.
    """
    along = state.s_transverse + 1e-100
    off_axis = sqrt(square(along) + square(state.s_normal))
    behind = value(state.s_radial) < 0
    larger = sqrt(0.5 + (-0.5 if behind else 0.5) * state.s_radial)
    smaller = 0.5 * off_axis / larger
    sine, cosine = (larger, smaller) if behind else (smaller, larger)
    root = way * sqrt(0.5 * state.u + square(0.5 * vinf * cosine))
    radial, level = 2 * root * cosine - vinf * square(sine), sine * (2 * root + vinf * cosine)
    h, share = way * level / state.u, level / off_axis
    y = sqrt(state.u + vinf * vinf / (1 + sqrt(1 + square(vinf * h))))
    clearance = radial / y + h * sqrt(state.room_below)
    return Hyperbola(radial, share * along, share * state.s_normal, clearance)


@inner_kernel
def burn_to_hyperbola(state: State, hyperbola: Hyperbola) -> Dual:
    radial, transverse, normal, _ = hyperbola
    return sqrt(
        square(radial - state.radial) + square(transverse - state.transverse) + square(normal)
    )


@inner_kernel
def choose_way(state: State, case: Case) -> float:
    if case.way != 0:
        return case.way
    short, long = hyperbola_from(state, case.vinf, 1.0), hyperbola_from(state, case.vinf, -1.0)
    saving = value(burn_to_hyperbola(state, short)) - value(burn_to_hyperbola(state, long))
    broken = min(value(short.clearance), 0.0) - min(value(long.clearance), 0.0)
    return -1.0 if saving > WRONG_WAY_PENALTY * broken else 1.0
