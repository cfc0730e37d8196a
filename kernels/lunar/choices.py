"""The cheapest flight of a cell, over its planes, its free angles and its burns at Earth."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..cruise.launch_window import BodyState
from ..numerics.elementary import atan2
from ..numerics.vectors import ZERO, Z, combine, cross, dot, scale, unit
from .earth_leg import direct_leg, gain_from_tilt
from .free_planes import with_angle, with_best_angle, with_best_earth_plane
from .lunar_burns import (
    MoonChoice,
    can_mirror,
    has_free_plane,
    tangent_capture,
    tangent_cost,
)
from .model import ENTRY, MIDCOURSE, PLAIN, EarthVariant
from .places import finished
from .planes import north_and_east
from .search import search_leg
from .targeting import (
    DIRECT,
    FIRST_STEP,
    FlightChoice,
    LunarFlight,
    LunarTrip,
    cost_of,
    estimated,
    speed_ratio,
    target_of,
    turn_cost_root,
    with_error_measured,
)

NO_PENALTY = (0.0, 0.0, 0.0, 0.0)
# The rest are in km/s. A tilt at Earth is not worth seeking for less gain than the first of these
# with one burn at the Moon, or the second with several.
TILT_GAINS = 1.5e-4, 1e-3
CLOSE = 1e-3  # the cheap model may rank two planes wrongly if they differ by less
HOPELESS = 0.03  # it does not err by as much as this
LEAST_SAVING = 3e-4  # of another burn at Earth
HIGH_PERIGEE = 50_000.0  # km: from above this, a burn away from the apsis can save time for little


class BestFlight(NamedTuple):
    """A corrected flight, and its rows of `SearchSpace.early_burns`."""

    cost: float
    flight: LunarFlight
    early_burns: np.ndarray


@noalloc_kernel
def first_guess(trip: LunarTrip, impulses: float) -> LunarFlight:
    """Return a direct flight in the plane of the Moon's own orbit, as far as that is free."""
    position, velocity = trip.moon_state
    (north, east), normal = north_and_east(unit(position), Z), cross(position, velocity)
    # A craft that has come straight out lags the Moon by about 0.85 of the Moon's speed.
    angle, excess = atan2(dot(normal, east), dot(normal, north)), scale(-0.85, velocity)
    choice = FlightChoice(DIRECT, angle, MoonChoice(1.0, impulses, True), NO_PENALTY)
    leg = direct_leg(trip.forces, trip.earth, angle, position, trip.moon_state)
    excess = combine(1.0, excess, dot(leg.end.velocity, unit(position)), unit(position))
    moon = tangent_capture(trip.moon, choice.moon, excess)
    return LunarFlight(choice, BodyState(ZERO, ZERO), leg, excess, moon)


@noalloc_kernel
def with_penalty(trip: LunarTrip, flight: LunarFlight, choice: FlightChoice) -> FlightChoice:
    """Return a choice that tells the search at Earth what a flight's plane change costs.

    The penalty is the square that has the value and the slope of the cost beyond a tangent burn.
    """
    root, slope = turn_cost_root(trip.moon, flight.moon, flight.excess)
    if choice.variant.kind == ENTRY:
        return FlightChoice(*choice[:3], NO_PENALTY)
    slope = scale(1 / speed_ratio(trip, flight.excess), slope)
    return FlightChoice(*choice[:3], (root - dot(slope, flight.earth.end.velocity),) + slope)


@kernel
def refined(trip: LunarTrip, start: LunarFlight, choice: FlightChoice) -> LunarFlight:
    """Return the cheap model's best flight for a choice, over the angles that are free."""
    flight, is_searched = estimated(trip, start, choice, True), choice.variant.coast_count >= 0
    has_many_searches = choice.moon.impulses > 1 or math.isnan(trip.earth.orbit.angles[0])
    if has_many_searches and not (is_searched or has_free_plane(trip.moon.orbit)):
        flight = with_error_measured(trip, flight, FIRST_STEP)  # so that fewer searches follow
    for _ in range(6 if is_searched else 0):
        other = with_penalty(trip, flight, flight.choice)
        if other.penalty[0] == flight.choice.penalty[0]:
            break
        trial = estimated(trip, flight, other, True)
        gain = cost_of(trip, flight) - cost_of(trip, trial)
        flight = trial if gain > 0 else flight
        if not gain > TILT_GAINS[0]:
            break
    if not is_searched and math.isnan(trip.earth.orbit.angles[0]):
        flight = with_best_earth_plane(trip, flight)
    if choice.moon.sets_plane and math.isnan(trip.moon.orbit.angles[0]):
        flight = with_best_angle(trip, flight, True, True)
    return flight


@inline_kernel
def moon_choices(trip: LunarTrip) -> tuple[int, int]:
    """Return how many planes at the Moon the search is to find, and how many are to be set.

    The search does not know what a plane costs on the way there, which varies by about 25 m/s. That
    decides it where the burns cost much the same in many planes, so free planes are set too.
    """
    orbit = trip.moon.orbit
    has_inclination, has_node = not math.isnan(orbit.angles[0]), not math.isnan(orbit.angles[1])
    searched = 0 if has_free_plane(orbit) else 1 + can_mirror(orbit)
    if has_inclination:  # two planes hold the asymptote, unless the node is given too
        return searched, 0 if has_node else 2
    return searched, 3 if has_node else 1  # the starts of the search over the free angle


@inline_kernel
def with_moon_choice(trip: LunarTrip, choice: FlightChoice, number: int) -> FlightChoice:
    """Return a choice with one of the planes that `moon_choices` counts."""
    searched = moon_choices(trip)[0]
    sets_plane, angle = number >= searched, 1.0 - 2 * (number % 2)
    if sets_plane and not math.isnan(trip.moon.orbit.angles[1]):
        angle = (number - searched + 0.5) * math.pi / 3
    moon = MoonChoice(angle, choice.moon.impulses, sets_plane)
    return FlightChoice(*choice[:2], moon, choice.penalty)


@kernel
def try_planes(trip: LunarTrip, start: LunarFlight, best: BestFlight) -> BestFlight:
    """Return the best flight of the start's variant, over both planes at each end, or else `best`.

    If neither has a finite cost, the result holds an uncorrected flight from which to search.
    """
    variant = start.choice.variant
    at_earth = variant.coast_count < 0 and not math.isnan(trip.earth.orbit.angles[0])
    first = second = flight = start
    least = runner_up = math.inf
    for n in range((1 + at_earth) * sum(moon_choices(trip))):
        choice = with_moon_choice(trip, start.choice, n // (1 + at_earth))
        choice = with_angle(choice, False, 1.0 - 2 * (n % 2)) if at_earth else choice
        flight = refined(trip, flight if at_earth and n % 2 else start, choice)
        cost = cost_of(trip, flight)
        if cost < least or n == 0:
            first, least, second, runner_up = flight, cost, first, least
        elif cost < runner_up:
            second, runner_up = flight, cost
    best = best if best.cost < math.inf else BestFlight(math.inf, first, best.early_burns)
    to_beat = best.cost - LEAST_SAVING * (variant.coast_count + variant.kind > 0)
    if not least < to_beat + HOPELESS:
        return best
    first = with_error_measured(trip, first, FIRST_STEP)
    if runner_up < least + CLOSE:
        second = with_error_measured(trip, second, FIRST_STEP)
        if cost_of(trip, second) < cost_of(trip, first):
            first, second = second, first
    flight, cost = finished(trip, first)
    if cost < to_beat:
        best, to_beat = BestFlight(cost, flight, trip.space.early_burns.copy()), cost
    # A correction can take the cheapest burns past a limit, and the cost then jumps.
    if cost > least + HOPELESS and runner_up < to_beat + HOPELESS:
        flight, cost = finished(trip, second)
    return BestFlight(cost, flight, trip.space.early_burns.copy()) if cost < to_beat else best


@noalloc_kernel
def most_burns_to_try(trip: LunarTrip, direct: BestFlight) -> int:
    """Return how many burns before the Moon might beat the direct flight, or 0 if none can."""
    orbit, flight = trip.earth.orbit, direct.flight
    if direct.cost == math.inf or orbit.parking.periapsis > HIGH_PERIGEE:
        return int(orbit.impulses)
    turns = flight.moon.dv - tangent_cost(trip.moon, flight.excess) > 1e-3
    if orbit.impulses > 1 and (turns or orbit.limits.min_radius < 0.999 * orbit.parking.periapsis):
        return int(orbit.impulses)
    fastest = tangent_cost(trip.moon, flight.excess) + trip.moon.burn.orbital_speed
    gain = gain_from_tilt(flight.earth, combine(1 / fastest, flight.excess, 1.0, flight.moon.slope))
    return int(gain > TILT_GAINS[int(flight.moon.impulses > 1)] and not math.isnan(orbit.angles[0]))


@kernel
def try_variant(trip: LunarTrip, variant: EarthVariant, best: BestFlight) -> BestFlight:
    """Search one variant of the burns before the Moon, and return its flight if that is cheaper."""
    choice = with_penalty(trip, best.flight, FlightChoice(variant, *best.flight.choice[1:]))
    start = LunarFlight(choice, *best.flight[1:])
    if not search_leg(trip.earth, trip.forces.time, target_of(trip, start), variant, trip.space):
        return best
    found = try_planes(trip, start, best)
    return found if found.cost < best.cost else best


@kernel
def best_flight(trip: LunarTrip, impulses: float) -> BestFlight:
    """Return the cheapest flight with at most so many burns at the Moon."""
    start = first_guess(trip, impulses)
    best = try_planes(trip, start, BestFlight(math.inf, start, trip.space.early_burns))
    if best.flight.moon.dv == math.inf:
        return best
    if trip.earth.orbit.is_used:
        most = most_burns_to_try(trip, best)
        for count in range(most):
            for kind in (PLAIN, MIDCOURSE):
                if count + kind < most and (count == 0 or trip.earth.orbit.limits.max_time > 0):
                    best = try_variant(trip, EarthVariant(count, kind), best)
    elif trip.earth.climb and best.cost == math.inf:
        best = try_variant(trip, EarthVariant(0, ENTRY), best)
    return best
