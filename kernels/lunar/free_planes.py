"""The best plane at Earth or at the Moon, where its inclination is free."""

from ..compiler.jit import inline_kernel, kernel
from .lunar_burns import (
    SENSITIVE,
    MoonChoice,
    is_tangent,
    sine_to_asymptote,
)
from .places import parabola_through
from .targeting import (
    FlightChoice,
    LunarFlight,
    LunarTrip,
    cost_of,
    estimated,
)

ANGLE_STEP = 0.7  # radians between the first samples of a free angle
# km/s: the least gain that is worth seeking with one burn at the Moon, and with several, whose
# search is slow and is not exact.
ANGLE_GAINS = 5e-6, 2e-4


@inline_kernel
def with_angle(choice: FlightChoice, at_moon: bool, angle: float) -> FlightChoice:
    """Return a choice with another angle at the Moon or at Earth."""
    if at_moon:
        return FlightChoice(*choice[:2], MoonChoice(angle, *choice.moon[1:]), choice.penalty)
    return FlightChoice(choice.variant, angle, *choice[2:])


@kernel
def with_best_angle(
    trip: LunarTrip, best: LunarFlight, at_moon: bool, is_exact: bool
) -> LunarFlight:
    """Return the flight with the best value of a free angle, by parabolic interpolation.

    Unless it `is_exact`, the cost at the Moon is only extrapolated.
    """
    middle = best.choice.moon.angle if at_moon else best.choice.earth_angle
    x, y = (middle - ANGLE_STEP, middle, middle + ANGLE_STEP), (-1.0, cost_of(trip, best), -1.0)
    for _ in range(25):  # a cost of -1 is one that is yet to be found
        angle, gain = parabola_through(x, y)
        if min(y[0], y[2]) < 0:
            angle = x[0] if y[0] < 0 else x[2]
        elif not gain > ANGLE_GAINS[int(best.moon.impulses > 1)]:
            break
        choice = with_angle(best.choice, at_moon, angle)
        flight = estimated(trip, best, choice, is_exact)
        cost, is_left = cost_of(trip, flight), angle < x[1]
        if cost < y[1] and is_left:
            x = (x[0] if angle > x[0] else angle - ANGLE_STEP, angle, x[1])
            y = (y[0] if y[0] >= 0 else -1.0, cost, y[1])
        elif cost < y[1]:
            x = (x[1], angle, x[2] if angle < x[2] else angle + ANGLE_STEP)
            y = (y[1], cost, y[2] if y[2] >= 0 else -1.0)
        elif is_left:
            x, y = (angle, x[1], x[2]), (cost, y[1], y[2])
        else:
            x, y = (x[0], x[1], angle), (y[0], y[1], cost)
        best = flight if x[1] == angle else best
    return best


@kernel
def with_best_earth_plane(trip: LunarTrip, best: LunarFlight) -> LunarFlight:
    """Return the direct flight with the best plane at Earth.

    A search at the Moon is slow, so one is made only where the extrapolated cost is least. That
    cost can have two minima, so the first time it is sampled all round.
    """
    if is_tangent(trip.moon, best.choice.moon, best.excess):
        return with_best_angle(trip, best, False, True)
    guess, first = best, best.choice.earth_angle
    for n in range(1, 9):
        trial = estimated(trip, best, with_angle(best.choice, False, first + n * ANGLE_STEP), False)
        guess = trial if cost_of(trip, trial) < cost_of(trip, guess) else guess
    for _ in range(8):
        if sine_to_asymptote(best.moon.first) < SENSITIVE:
            break
        guess = with_best_angle(trip, guess, False, False)
        if (
            not cost_of(trip, guess)
            < cost_of(trip, best) - ANGLE_GAINS[int(best.moon.impulses > 1)]
        ):
            return best
        guess = estimated(trip, guess, guess.choice, True)
        if not cost_of(trip, guess) < cost_of(trip, best):
            break
        best = guess
    return with_best_angle(trip, best, False, True)
