"""Burns of constant thrust about periapsis, in planar two-body motion. Units are km, s and kg.

Every burn is flown upwards from the lower orbit, so that this orbit is met exactly. A capture is
therefore flown backwards in time, and gains mass. Each pass spends the same Δv, and is centred in
time on the periapsis of the orbit below it.
"""

import math
from typing import NamedTuple

from . import conics
from .compiler.jit import inline_kernel, noalloc_kernel
from .cruise.kepler import KeplerOrbit, state_on_conic
from .numerics.elementary import TAU, atan2, hypot, wrap
from .status import BELOW_SURFACE, INFEASIBLE, NOT_CONVERGED, OK

STEP = 0.1  # of the time in which the position or the mass would change by its own size
TOLERANCE = 1e-7  # of the Δv
MAX_TRIALS = 300

PlanarState = tuple[float, float, float, float]  # x, y and their rates


class Engine(NamedTuple):
    """A rocket engine, and how it is pointed."""

    thrust: float  # in kg km/s²
    exhaust_speed: float
    is_fixed: float  # 0 to follow the velocity, or 1 to hold the direction that it has at periapsis


class EnergyChange(NamedTuple):
    """The two orbits that a finite burn joins."""

    mu: float
    surface: float
    periapsis: float  # of the lower orbit
    lower_c3: float
    higher_c3: float
    sense: float  # 1 to go up, or -1 to come down
    passes: float


class Pass(NamedTuple):
    """One pass, as it is flown upwards."""

    status: int
    start: PlanarState
    end: PlanarState
    direction: tuple[float, float]  # of the velocity at the periapsis below
    start_mass: float
    end_mass: float
    duration: float
    coast: float  # the time since the end of the pass before


class FiniteBurn(NamedTuple):
    """The outputs of `finite_burn` for one cell."""

    status: int
    dv: float
    gravity_loss: float
    burn_time: float
    longest_burn: float
    flight_time: float


@inline_kernel
def rates_of(
    mu: float, engine: Engine, direction: tuple[float, float], state: PlanarState, mass: float
) -> PlanarState:
    """Return the rate of change of a state, under gravity and thrust."""
    x, y, vx, vy = state
    square = x * x + y * y
    pull, push = -mu / (square * math.sqrt(square)), engine.thrust / mass
    if engine.is_fixed:
        return vx, vy, pull * x + push * direction[0], pull * y + push * direction[1]
    push /= math.sqrt(vx * vx + vy * vy)
    return vx, vy, pull * x + push * vx, pull * y + push * vy


@inline_kernel
def advanced(state: PlanarState, time: float, rates: PlanarState) -> PlanarState:
    (x, y, vx, vy), (a, b, c, d) = state, rates
    return x + time * a, y + time * b, vx + time * c, vy + time * d


@noalloc_kernel
def integrate(
    change: EnergyChange,
    engine: Engine,
    direction: tuple[float, float],
    state: PlanarState,
    mass: float,
    duration: float,
) -> tuple[PlanarState, float]:
    """Return the state after a burn, by fourth-order Runge-Kutta steps, and its least radius."""
    mu, flow = change.mu, -change.sense * engine.thrust / engine.exhaust_speed
    lowest = radius = hypot(state[0], state[1])
    while duration > 0:
        slowness = math.sqrt(min(1 / (state[2] ** 2 + state[3] ** 2), radius * (1 / mu)))
        h = min(STEP * radius * slowness, STEP * mass / abs(flow), duration)
        k1 = rates_of(mu, engine, direction, state, mass)
        k2 = rates_of(mu, engine, direction, advanced(state, h / 2, k1), mass + flow * h / 2)
        k3 = rates_of(mu, engine, direction, advanced(state, h / 2, k2), mass + flow * h / 2)
        k4 = rates_of(mu, engine, direction, advanced(state, h, k3), mass + flow * h)
        state = advanced(state, h / 6, advanced(advanced(k1, 1.0, k4), 2.0, advanced(k2, 1.0, k3)))
        mass, duration, radius = mass + flow * h, duration - h, hypot(state[0], state[1])
        lowest = min(lowest, radius)
        if not (h > 0 and lowest > 1e-3 * change.periapsis):  # steps would shrink without end
            break
    return state, lowest


@inline_kernel
def c3_of(mu: float, state: PlanarState) -> float:
    return state[2] ** 2 + state[3] ** 2 - 2 * mu / hypot(state[0], state[1])


@noalloc_kernel
def before_the_passes(change: EnergyChange, engine: Engine, mass: float, dv: float) -> Pass:
    """Return an empty pass at the lower periapsis. `mass` is that before the first real burn."""
    speed = math.sqrt(change.lower_c3 + 2 * change.mu / change.periapsis)
    state = change.periapsis, 0.0, 0.0, speed
    mass *= 1.0 if change.sense > 0 else math.exp(-dv / engine.exhaust_speed)
    return Pass(OK, state, state, (0.0, 1.0), mass, mass, 0.0, 0.0)


@noalloc_kernel
def next_pass(change: EnergyChange, engine: Engine, last: Pass, dv: float, is_first: bool) -> Pass:
    """Return the pass that follows `last` and spends `dv`.

    It is INFEASIBLE if it would outlast a revolution of the orbit below it, or begin before `last`
    has ended, or if that orbit is open and so has no next periapsis.
    """
    mu, (x, y, vx, vy), c3 = change.mu, last.end, c3_of(change.mu, last.end)
    h, radius = x * vy - y * vx, hypot(x, y)
    ex, ey = vy * h / mu - x / radius, -vx * h / mu - y / radius
    e, p = hypot(ex, ey), h * h / mu
    ex, ey = (1.0, 0.0) if is_first else (ex / e, ey / e)
    spent = last.end_mass * math.expm1(-change.sense * dv / engine.exhaust_speed)
    duration, coast = abs(spent) * engine.exhaust_speed / engine.thrust, 0.0
    if not is_first:
        anomaly = wrap(atan2(ex * y - ey * x, ex * x + ey * y))
        coast = conics.flight_time(mu, p, e, anomaly, TAU - anomaly) - duration / 2
    period = TAU * mu / (-c3 * math.sqrt(-c3)) if c3 < 0 else math.inf
    if not (duration <= period and 0 <= coast < math.inf and h > 0 and (is_first or c3 < 0)):
        return Pass(INFEASIBLE, *last[1:])
    low, speed = p / (1 + e), h * (1 + e) / p
    rate = math.sqrt(mu / low) / low
    axes = (low * ex, low * ey, 0.0), (-speed * ey / rate, speed * ex / rate, 0.0)
    early = state_on_conic(KeplerOrbit(e, rate, 0.0, *axes), -duration / 2, 0.0)
    start = early.x, early.y, early.vx, early.vy
    end, lowest = integrate(change, engine, (-ey, ex), start, last.end_mass, duration)
    is_under = last.status != OK or lowest < conics.GRAZING * change.surface
    masses = last.end_mass, last.end_mass + spent
    return Pass(BELOW_SURFACE if is_under else OK, start, end, (-ey, ex), *masses, duration, coast)


@noalloc_kernel
def fly_passes(
    change: EnergyChange, engine: Engine, mass: float, dv: float
) -> tuple[FiniteBurn, float]:
    """Return the result of spending `dv`, and the C3 that it reaches. Its loss is left as 0."""
    flown, burning, longest, coasting = before_the_passes(change, engine, mass, dv), 0.0, 0.0, 0.0
    for number in range(int(change.passes)):
        flown = next_pass(change, engine, flown, dv / change.passes, number == 0)
        if flown.status == INFEASIBLE:
            break
        burning, coasting = burning + flown.duration, coasting + flown.coast
        longest = max(longest, flown.duration)
    found = FiniteBurn(flown.status, dv, 0.0, burning, longest, burning + coasting)
    return found, c3_of(change.mu, flown.end)


@inline_kernel
def first_guess(
    change: EnergyChange, engine: Engine, mass: float, ideal: float, goal: float
) -> float:
    """Return the impulsive Δv plus Robbins's estimate of the loss, which holds for short passes.

    The share lost is (mu/r³) t²/24, times 1 - mu/(r v²) if the thrust follows the velocity.
    """
    spent = -mass * math.expm1(-ideal / engine.exhaust_speed)
    time = spent * engine.exhaust_speed / (engine.thrust * change.passes)
    circular = change.mu / change.periapsis
    share = circular * (time / change.periapsis) ** 2 / 24
    share *= 1.0 if engine.is_fixed else max(1 - circular / (goal * goal), 0.0)
    return ideal * (1 + share / (1 + 3 * share)) if share < 0.5 else ideal


@noalloc_kernel
def finite_burn_cell(
    change: EnergyChange, engine: Engine, mass: float, growth: float
) -> FiniteBurn:
    """Return the least Δv whose passes join the two orbits, found by the secant method.

    The mass before the first burn is `mass` exp(`growth` Δv), so that a final mass can be given.
    """
    escape_squared = 2 * change.mu / change.periapsis
    goal = math.sqrt(change.higher_c3 + escape_squared)
    ideal = goal - math.sqrt(change.lower_c3 + escape_squared)
    if ideal == 0:
        return FiniteBurn(OK, 0.0, 0.0, 0.0, 0.0, 0.0)
    # `miss` is the speed at the lower periapsis that has the energy reached, less that of the goal.
    low, high, last, last_miss, low_miss = 0.0, math.inf, 0.0, -ideal, -ideal
    dv = first_guess(change, engine, mass * math.exp(growth * ideal), ideal, goal)
    for _ in range(MAX_TRIALS):
        found, c3 = fly_passes(change, engine, mass * math.exp(growth * dv), dv)
        miss, trial = math.sqrt(c3 + escape_squared) - goal, math.nan
        if found.status == INFEASIBLE or not miss > low_miss:  # or more Δv now gains less energy
            high = dv
        else:
            step = -miss * (dv - last) / (miss - last_miss)
            if abs(step) <= TOLERANCE * dv or abs(miss) < 1e-14 * goal:
                dv = max(dv + step if abs(step) <= TOLERANCE * dv else dv, ideal)
                return FiniteBurn(found.status, dv, dv - ideal, *found[3:])
            low, low_miss, high = (dv, miss, high) if miss < 0 else (low, low_miss, dv)
            last, last_miss, trial = dv, miss, dv + step
        if (high <= ideal and math.isnan(trial)) or high - low < TOLERANCE * high < math.inf:
            return FiniteBurn(INFEASIBLE, *found[1:])
        dv = trial if low < trial < high else 0.5 * (low + min(high, 3 * dv))
    return FiniteBurn(NOT_CONVERGED, 0.0, 0.0, 0.0, 0.0, 0.0)
