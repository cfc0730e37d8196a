"""Joining the leg from Earth to the burns at the Moon, in the cheap model and in real gravity.

In the cheap model the leg is a conic about Earth that ends at the pseudostate (Wilson 1970). That
is found by following the lunar hyperbola backwards in time, and returning along a straight line.
"""

import math
from typing import NamedTuple

from .. import conics
from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..cruise.launch_window import BodyState
from ..numerics.vectors import ZERO, Vector, combine, cross, dot, norm, scale
from .earth_leg import EarthEnd, EarthLeg, direct_leg
from .gravity import STEP, Forces, fly, moon_at
from .lunar_burns import (
    SENSITIVE,
    SINGULAR,
    CaptureBurn,
    LunarBurns,
    MoonChoice,
    MoonEnd,
    adjusted,
    capture,
    is_tangent,
    is_within_limits,
    sine_to_asymptote,
    tangent_capture,
    tangent_cost,
)
from .model import EarthVariant
from .search import LegTarget, SearchSpace, follow_leg

DIRECT = EarthVariant(-1, 0)  # stands for `direct_leg`
REACH = 0.6  # the hyperbola is followed to the distance REACH * coast time * excess speed
ROUGH, FINE = 2e-4, 5e-6  # km/s: when the cheap model's excess velocity has converged
# km/s: when a correction is small enough to be the last. The next would be about a fiftieth of it.
LAST_CORRECTION = 2e-4
MOST_CORRECTIONS = 12
FIRST_STEP = 0.4  # as `gravity.STEP`, for the first correction, whose result is corrected again
# km/s: what adjusting the first burn may lose against a new search, if it is the only one and if it
# is not. At an optimum the loss is of second order.
ADJUSTING_LOSSES = 2e-5, 2e-4


class LunarTrip(NamedTuple):
    """One cell."""

    forces: Forces
    moon_state: BodyState  # at the end of the coast
    earth: EarthEnd
    moon: MoonEnd
    space: SearchSpace


class FlightChoice(NamedTuple):
    """What is held fixed while a flight is joined."""

    variant: EarthVariant
    earth_angle: float  # picks the plane of a direct leg, as in `normal_through`
    moon: MoonChoice
    penalty: tuple[float, ...]  # as in `LegTarget`


class LunarFlight(NamedTuple):
    """The two ends of a flight. They join only once it has been corrected."""

    choice: FlightChoice
    error: BodyState  # of the cheap model's pseudostate, as last measured
    earth: EarthLeg
    excess: Vector  # with which that leg arrives
    moon: LunarBurns


@inline_kernel
def plus(a: BodyState, factor: float, b: BodyState) -> BodyState:
    """Return the state a + factor b."""
    return BodyState(combine(1.0, a[0], factor, b[0]), combine(1.0, a[1], factor, b[1]))


@inline_kernel
def speed_ratio(trip: LunarTrip, excess: Vector) -> float:
    """Return the hyperbola's speed where the straight line begins, over its excess speed."""
    return 1 + trip.forces.gravity.moon_mu / (
        REACH * trip.forces.time * norm(excess) * dot(excess, excess)
    )


@noalloc_kernel
def pseudostate(trip: LunarTrip, burn: CaptureBurn, excess: Vector) -> BodyState:
    """Return the pseudostate relative to the Moon, to first order in a/R.

    Here a = mu/v∞², and R is the distance to which the hyperbola is followed. The straight line
    passes through the aim point B, and stops short of it by the distance that gravity gained.
    """
    speed, (_, position, velocity, _) = norm(excess), burn
    axis, ahead = trip.forces.gravity.moon_mu / speed**2, -dot(position, velocity) / speed
    far = 2 * REACH * trip.forces.time * speed / (axis + norm(position) + ahead)
    gained, aim = axis * (math.log(far) - 2) + ahead, cross(excess, cross(position, velocity))
    position = combine(1 / speed**2, aim, -gained / speed, excess)
    return BodyState(position, scale(speed_ratio(trip, excess), excess))


@noalloc_kernel
def target_of(trip: LunarTrip, flight: LunarFlight) -> LegTarget:
    """Return what the leg from Earth must reach, for a flight's burns at the Moon."""
    base = plus(trip.moon_state, 1.0, flight.error)
    offset = pseudostate(trip, flight.moon.first, flight.excess).position
    position, escape = combine(1.0, base.position, 1.0, offset), trip.moon.burn.escape_speed_squared
    return LegTarget(position, base.velocity, escape, flight.choice.penalty)


@kernel
def aimed(trip: LunarTrip, flight: LunarFlight, tolerance: float) -> LunarFlight:
    """Solve the cheap model, by finding the leg and its target in turn.

    A tangent capture follows the excess velocity. Other lunar burns are too slow to, and are kept.
    """
    choice, error, leg, excess, moon = flight
    for _ in range(20):
        if is_tangent(trip.moon, choice.moon, excess):
            moon = tangent_capture(trip.moon, choice.moon, excess)
        target = target_of(trip, LunarFlight(choice, error, leg, excess, moon))
        if choice.variant.coast_count < 0:
            leg = direct_leg(trip.forces, trip.earth, choice.earth_angle, target[0], leg.end)
        else:
            leg = follow_leg(trip.forces, trip.earth, target, choice.variant, trip.space)
        before, relative = excess, combine(1.0, leg.end.velocity, -1.0, target.velocity)
        excess = scale(1 / speed_ratio(trip, excess), relative)
        if not norm(combine(1.0, excess, -1.0, before)) > tolerance:
            break
    return LunarFlight(choice, error, leg, excess, moon)


@kernel
def estimated(
    trip: LunarTrip, flight: LunarFlight, choice: FlightChoice, is_exact: bool
) -> LunarFlight:
    """Return the cheap model's flight for a choice, starting from another flight.

    Unless it `is_exact`, it keeps that flight's burns at the Moon where they would need a search.
    """
    flight = aimed(trip, LunarFlight(choice, *flight[1:]), ROUGH)
    if not is_exact or is_tangent(trip.moon, choice.moon, flight.excess):
        return flight
    moon = capture(trip.moon, choice.moon, flight.excess)
    flight = aimed(trip, LunarFlight(*flight[:4], moon), ROUGH)
    if sine_to_asymptote(moon.first) < SINGULAR:  # its cost cannot be extrapolated
        return LunarFlight(*flight[:4], capture(trip.moon, choice.moon, flight.excess))
    return flight


@noalloc_kernel
def turn_cost_root(end: MoonEnd, moon: LunarBurns, excess: Vector) -> tuple[float, Vector]:
    """Return the square root of the Δv beyond a tangent burn, and its slope by the excess velocity.

    That Δv is least, and about quadratic, where the plane need not turn. So the root is nearly
    linear, and is what is extrapolated to `excess`.
    """
    extra = moon.dv - tangent_cost(end, moon.first.excess)
    if not 1e-6 < extra < math.inf:
        return 0.0, ZERO
    slope = scale(0.5 / math.sqrt(extra), moon.slope)
    return math.sqrt(extra) + dot(slope, combine(1.0, excess, -1.0, moon.first.excess)), slope


@noalloc_kernel
def cost_of(trip: LunarTrip, flight: LunarFlight) -> float:
    """Return a flight's Δv, with that at the Moon extrapolated to the leg's excess velocity."""
    cost = flight.earth.dv + flight.moon.dv
    for sign, excess in ((1.0, flight.excess), (-1.0, flight.moon.first.excess)):
        root = turn_cost_root(trip.moon, flight.moon, excess)[0]
        cost += sign * (tangent_cost(trip.moon, excess) + root * root)
    return cost if cost < math.inf else math.inf


@kernel
def model_error(trip: LunarTrip, flight: LunarFlight, step: float) -> BodyState:
    """Fly both ends of a flight until they meet, and return the error of the cheap model.

    Two conics carry the gap between them to the end of the coast. The gap that the model has there
    itself is not its error, and is taken off.
    """
    forces, leg, burn = trip.forces, flight.earth, flight.moon.first
    time, mu = leg.match_time, forces.gravity.earth_mu
    first = fly(
        forces, False, BodyState(leg.injection.position, leg.injection.after), 0.0, time, step
    )
    first = BodyState(first.position, combine(1.0, first.velocity, 1.0, leg.midcourse))
    last = fly(forces, True, BodyState(burn.position, burn.before), forces.time, time, step)
    error = plus(leg.end, -1.0, plus(trip.moon_state, 1.0, pseudostate(trip, burn, burn.excess)))
    for sign, state in ((-1.0, first), (1.0, plus(last, 1.0, moon_at(forces, time)))):
        position, velocity, _ = conics.propagate(mu, state[0], state[1], forces.time - time)
        error = plus(error, sign, BodyState(position, velocity))
    return error


@kernel
def with_error_measured(trip: LunarTrip, flight: LunarFlight, step: float) -> LunarFlight:
    """Return the cheap model's flight once its error has been measured for this flight."""
    return aimed(
        trip, LunarFlight(flight.choice, model_error(trip, flight, step), *flight[2:]), FINE
    )


@kernel
def with_burns_updated(trip: LunarTrip, flight: LunarFlight, may_search: bool) -> LunarFlight:
    """Return a flight whose burns at the Moon are for its own excess velocity."""
    end, choice, excess = trip.moon, flight.choice.moon, flight.excess
    if is_tangent(end, choice, excess):
        return LunarFlight(*flight[:4], tangent_capture(end, choice, excess))
    moon = adjusted(end, flight.moon, excess)
    loss = flight.earth.dv + moon.dv - cost_of(trip, flight)
    is_good = abs(loss) < ADJUSTING_LOSSES[int(moon.impulses > 1)]
    is_invalid = math.isnan(moon.angles[0]) or not is_within_limits(end, moon.first)
    if is_invalid or sine_to_asymptote(moon.first) < SINGULAR or (may_search and not is_good):
        moon = capture(end, choice, excess)
    return LunarFlight(*flight[:4], moon)


@noalloc_kernel
def change_between(trip: LunarTrip, old: LunarFlight, new: LunarFlight) -> float:
    """Return how much a correction changed a flight, as a speed."""
    first, second = old.moon.first, new.moon.first
    shift = norm(plus(new.error, -1.0, old.error).position)
    shift += norm(combine(1.0, second.position, -1.0, first.position))
    turn = norm(combine(1.0, second.before, -1.0, first.before))
    # Near the singular place the hyperbola's plane still turns when the asymptote has settled.
    turn *= 0.2 if sine_to_asymptote(second) < SENSITIVE else 0.0
    return norm(combine(1.0, new.excess, -1.0, old.excess)) + turn + shift / trip.forces.time


@kernel
def corrected(trip: LunarTrip, flight: LunarFlight, searches: int) -> tuple[LunarFlight, float]:
    """Return the flight whose ends join in real gravity, and its cost, or inf if none was found.

    Only the first so many corrections may search again for cheaper burns at the Moon.
    """
    flight = with_burns_updated(trip, flight, searches > 0)
    for number in range(1, MOST_CORRECTIONS):
        old, flight = flight, with_error_measured(trip, flight, STEP)
        flight = with_burns_updated(trip, flight, number < searches)
        change = change_between(trip, old, flight)
        if not change > LAST_CORRECTION:
            return flight, cost_of(trip, flight) if math.isfinite(change) else math.inf
    return flight, math.inf
