"""Motion on an orbit whose node, periapsis and mean anomaly advance at their secular J2 rates.

A state has no classical elements, so circles and equatorial orbits are not special cases. The
argument `j2` is always 1.5 J2 R². Functions that have no `if` work on floats or lanes.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..numerics.elementary import TAU, Real, SinCos, atan2, hypot, sincos
from ..numerics.vectors import Vector, combine, cross, dot, norm, scale


class MeanState(NamedTuple):
    """A craft's place at one time, and the conic of its mean elements.

    At an angle u ahead of the craft, 1/radius = w + q_out cos u + q_along sin u. So w is 1/p, and q
    is the eccentricity vector over p. A burn along the horizontal changes both linearly.
    """

    time: Real
    out: Vector  # the unit vector towards the craft
    along: Vector  # the unit vector 90° ahead of it
    w: Real
    q_out: Real
    q_along: Real


Ends = tuple[MeanState, MeanState]  # on the orbit to leave, and on the one to reach


class SecularRates(NamedTuple):
    """The rates of the node, of the argument of periapsis and of the mean anomaly."""

    node: Real
    apse: Real
    anomaly: Real


@inline_kernel
def secular_rates(j2: Real, speed: Real, eta: Real, cos_i: Real) -> SecularRates:
    """Return the rates to first order in J2, where `speed` is 1/√p and `eta` is √(1 - e²).

    With k = 1.5 J2 n (R/p)², they are -k cos i, k (5 cos² i - 1)/2 and n + k eta (3 cos² i - 1)/2.
    """
    root, w = speed * eta, speed * speed
    motion, square = root * root * root, cos_i * cos_i
    k = j2 * motion * w * w
    return SecularRates(
        -k * cos_i, k * (2.5 * square - 0.5), motion + k * eta * (1.5 * square - 0.5)
    )


@inline_kernel
def signed(angle: Real) -> Real:
    """Return the equivalent angle from -pi to pi."""
    return angle - TAU * np.floor(angle * (1 / TAU) + 0.5)


@inline_kernel
def normal_of(state: MeanState) -> Vector:
    return cross(state.out, state.along)


@inline_kernel
def eta_of(state: MeanState) -> Real:
    """Return √(1 - e²), which is NaN for a hyperbola."""
    return math.sqrt(1 - (state.q_out**2 + state.q_along**2) / state.w**2)


@inline_kernel
def rates_of(j2: float, state: MeanState) -> SecularRates:
    return secular_rates(j2, math.sqrt(state.w), eta_of(state), normal_of(state)[2])


@inline_kernel
def latitude_rate(j2: float, state: MeanState) -> Real:
    """Return the mean rate at which the craft's angle from the node grows."""
    rates = rates_of(j2, state)
    return rates.anomaly + rates.apse


@inline_kernel
def speeds_of(state: MeanState) -> tuple[Real, Real]:
    """Return the radial and the transverse speed."""
    momentum = 1 / math.sqrt(state.w)
    return -momentum * state.q_along, momentum * (state.w + state.q_out)


@inline_kernel
def equation_of_center(w: Real, q_out: Real, q_along: Real, eta: Real) -> Real:
    """Return the true anomaly minus the mean anomaly."""
    return -2 * atan2(q_along, w * (1 + eta) + q_out) - eta * q_along / (w + q_out)


@inline_kernel
def center_of(state: MeanState) -> Real:
    return equation_of_center(state.w, state.q_out, state.q_along, eta_of(state))


@inline_kernel
def about_pole(vector: Vector, turn: SinCos) -> Vector:
    """Return a vector after it rotates about z."""
    (x, y, z), (sine, cosine) = vector, turn
    return cosine * x - sine * y, sine * x + cosine * y, z


@inline_kernel
def moved(state: MeanState, rates: SecularRates, time: Real, sweep: Real, q: SinCos) -> MeanState:
    """Return the state after a time and a sweep of true anomaly, at the end of which q is `q`."""
    sine, cosine = sincos(sweep + rates.apse * time)
    turn = sincos(rates.node * time)
    out = about_pole(combine(cosine, state.out, sine, state.along), turn)
    along = about_pole(combine(-sine, state.out, cosine, state.along), turn)
    return MeanState(state.time + time, out, along, state.w, q[0], q[1])


@inline_kernel
def q_ahead(state: MeanState, sweep: Real) -> tuple[Real, Real]:
    """Return q_out and q_along at this much more true anomaly."""
    sine, cosine = sincos(sweep)
    return cosine * state.q_out + sine * state.q_along, cosine * state.q_along - sine * state.q_out


@noalloc_kernel
def coast(j2: float, state: MeanState, angle: Real, clock: float) -> MeanState:
    """Return the state about this angle further round the orbit.

    `clock` is 1, or 0 to pick another place on the orbit at the same time.
    """
    rates, eta = rates_of(j2, state), eta_of(state)
    sweep = angle * rates.anomaly / (rates.anomaly + clock * rates.apse)
    q = q_ahead(state, sweep)
    before = equation_of_center(state.w, state.q_out, state.q_along, eta)
    mean_sweep = sweep + before - equation_of_center(state.w, q[0], q[1], eta)
    return moved(state, rates, clock * mean_sweep / rates.anomaly, sweep, q)


@inline_kernel
def drifted(state: MeanState, rates: SecularRates, time: Real) -> MeanState:
    """Return the orbit as it lies at this time, with the craft left at its true anomaly."""
    return moved(state, rates, time - state.time, 0.0, (state.q_out, state.q_along))


@noalloc_kernel
def state_at(j2: float, state: MeanState, time: float) -> MeanState:
    """Return the state at another time, by Kepler's equation."""
    rates, eta = rates_of(j2, state), eta_of(state)
    e, span = hypot(state.q_out, state.q_along) / state.w, time - state.time
    sweep = rates.anomaly * span - center_of(state)
    mean = signed(atan2(-state.q_along, state.q_out) + sweep)
    eccentric, (sine, cosine) = mean + math.copysign(0.85 * e, mean), (0.0, 1.0)
    for _ in range(40):
        sine, cosine = sincos(eccentric)
        step = (eccentric - e * sine - mean) / (1 - e * cosine)
        eccentric -= step
        if not abs(e * step) > 1e-15:
            break
    sweep += e * sine + 2 * atan2(e * sine, 1 + eta - e * cosine)
    return moved(state, rates, span, sweep, q_ahead(state, sweep))


@inline_kernel
def angle_to(state: MeanState, direction: Vector) -> Real:
    """Return the angle, from -pi to pi, from the craft to a direction as seen in its plane."""
    return atan2(dot(direction, state.along), dot(direction, state.out))


@noalloc_kernel
def state_from_angles(time: float, w: float, e: float, angles: tuple[float, ...]) -> MeanState:
    """Return the state at periapsis, from the inclination, node and argument of periapsis."""
    (sin_i, cos_i), node, (sine, cosine) = sincos(angles[0]), sincos(angles[1]), sincos(angles[2])
    out = about_pole((cosine, sine * cos_i, sine * sin_i), node)
    along = about_pole((-sine, cosine * cos_i, cosine * sin_i), node)
    return MeanState(time, out, along, w, e * w, 0.0)


@inline_kernel
def vectors_of(state: MeanState) -> tuple[Vector, Vector]:
    """Return the position and the velocity."""
    radial, transverse = speeds_of(state)
    position = scale(1 / (state.w + state.q_out), state.out)
    return position, combine(radial, state.out, transverse, state.along)


@noalloc_kernel
def advance(
    mu: float, j2: float, position: Vector, velocity: Vector, time: float
) -> tuple[Vector, Vector]:
    """Return a position and a velocity after some time, in the caller's own units."""
    root, radius = math.sqrt(mu), norm(position)
    out, momentum = scale(1 / radius, position), cross(position, scale(1 / root, velocity))
    h = norm(momentum)
    along, q_along = cross(scale(1 / h, momentum), out), -dot(velocity, out) / (root * h)
    state = MeanState(0.0, out, along, 1 / h**2, 1 / radius - 1 / h**2, q_along)
    position, velocity = vectors_of(state_at(j2, state, root * time))
    return position, scale(root, velocity)
