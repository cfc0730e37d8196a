"""Moving a single burn at the Moon to where the whole flight costs least.

The search at the Moon takes the excess velocity as given. But the place of the burn moves the end
of the coast, and so changes that velocity. For a burn that turns the plane, this can matter.
"""

import math

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.elementary import wrap
from ..numerics.vectors import combine, cross, dot, norm, rotated, scale, unit
from .lunar_burns import CaptureBurn, LunarBurns, MoonEnd, is_tangent, is_within_limits, with_excess
from .targeting import FINE, LunarFlight, LunarTrip, aimed, corrected, cost_of

# The ways to move the burn: along its orbit, or with an angle of the orbit that is free.
ALONG, NODE, PERIAPSIS = range(3)
TRIAL_ANGLE, LONGEST_MOVE = 0.02, 0.3  # radians
LEAST_GAIN = 5e-5  # km/s
SEARCHES = 5  # a search can alternate between two plans of equal cost, so it is not repeated more


@inline_kernel
def parabola_through(x: tuple[float, ...], y: tuple[float, ...]) -> tuple[float, float]:
    """Return the vertex of the parabola through three points, and its depth under the second."""
    left, right = (y[1] - y[0]) / (x[1] - x[0]), (y[2] - y[1]) / (x[2] - x[1])
    curvature = (right - left) / (x[2] - x[0])
    step = -(left / curvature + x[1] - x[0]) / 2
    return x[1] + step, curvature * step * step


@noalloc_kernel
def moved(end: MoonEnd, found: LunarBurns, way: int, angle: float) -> LunarBurns:
    """Return a single burn after it moves by an angle. Its Δv is inf if that breaks a limit."""
    (excess, position, before, after), mu = found.first, end.orbit.parking.mu
    h = cross(position, after)
    axis = end.burn.pole if way == NODE else scale(-end.orbit.sense, unit(h))
    place, velocity = rotated(position, axis, angle), rotated(after, axis, angle)
    if way == ALONG:
        e, out = combine(1 / mu, cross(after, h), -1.0, unit(position)), unit(place)
        place = scale(dot(h, h) / (mu * (1 + dot(e, out))), out)
        velocity = scale(mu / dot(h, h), cross(h, combine(1.0, e, 1.0, out)))
    burn = with_excess(mu, CaptureBurn(excess, place, before, velocity), excess)
    dv = norm(combine(1.0, velocity, -1.0, burn.before))
    inclination, raan, omega = found.angles
    raan, omega = wrap(raan + angle * (way == NODE)), wrap(omega + angle * (way == PERIAPSIS))
    dv = dv if is_within_limits(end, burn) else math.inf
    return LunarBurns(burn, dv, *found[2:8], (inclination, raan, omega))


@kernel
def after_move(trip: LunarTrip, flight: LunarFlight, way: int, angle: float) -> LunarFlight:
    """Return the cheap model's flight after its burn at the Moon moves by an angle."""
    return aimed(trip, LunarFlight(*flight[:4], moved(trip.moon, flight.moon, way, angle)), FINE)


@kernel
def with_best_place(trip: LunarTrip, start: LunarFlight) -> LunarFlight:
    """Return the cheap model's flight after the best move of each way, by one parabola each."""
    flight, (_, raan, omega) = start, trip.moon.orbit.angles
    for way in range(3):
        if way == NODE and not math.isnan(raan):
            continue
        if way == PERIAPSIS and not (math.isnan(omega) and trip.moon.orbit.parking.e):
            continue
        left = cost_of(trip, after_move(trip, flight, way, -TRIAL_ANGLE))
        right = cost_of(trip, after_move(trip, flight, way, TRIAL_ANGLE))
        costs = left, cost_of(trip, flight), right
        angle, gain = parabola_through((-TRIAL_ANGLE, 0.0, TRIAL_ANGLE), costs)
        if gain > LEAST_GAIN:
            trial = after_move(trip, flight, way, min(max(angle, -LONGEST_MOVE), LONGEST_MOVE))
            flight = trial if cost_of(trip, trial) < costs[1] else flight
    return flight


@kernel
def finished(trip: LunarTrip, estimate: LunarFlight) -> tuple[LunarFlight, float]:
    """Return the corrected flight with any single burn in its best place, and its cost."""
    flight, cost = corrected(trip, estimate, SEARCHES)
    is_single = flight.moon.impulses == 1 and cost < math.inf
    if not is_single or is_tangent(trip.moon, flight.choice.moon, flight.excess):
        return flight, cost
    early_burns, other = trip.space.early_burns.copy(), with_best_place(trip, flight)
    if cost_of(trip, other) < cost:
        other, own = corrected(trip, other, 0)
        if own < cost and is_within_limits(trip.moon, other.moon.first):
            return other, own
    trip.space.early_burns[:] = early_burns
    return flight, cost
