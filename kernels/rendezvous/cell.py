"""One cell of `rendezvous`, in km, s and radians."""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.elementary import atan2, hypot
from ..numerics.vectors import Vector, combine, norm, scale
from ..status import INFEASIBLE, OK
from .meet_target import meet_target
from .motion import (
    MeanState,
    eta_of,
    normal_of,
    secular_rates,
    signed,
    state_at,
    state_from_angles,
    vectors_of,
)
from .reach_orbit import reach_orbit
from .scenario import MeanElements, Scenario

NEGLIGIBLE = 1e-11  # in the units of the kernels: a smaller burn is left out


class SatelliteOrbit(NamedTuple):
    """Mean elements at an epoch."""

    p: float
    e: float
    inclination: float
    node: float
    apse: float
    anomaly: float  # mean, or NaN if it is not known
    age: float  # the time from the epoch to the departure


class RendezvousLimits(NamedTuple):
    time: float
    min_radius: float
    max_radius: float


class TimedBurn(NamedTuple):
    """A burn, which is not made if its change is zero."""

    time: float  # since the departure
    position: Vector
    velocity: Vector  # before it
    change: Vector


class Rendezvous(NamedTuple):
    """The outputs of `rendezvous`, and its burns."""

    status: int
    dv: float
    impulses_used: float
    drift_altitude: float
    drift_inclination: float
    drift_time: float
    wait_time: float
    arrival_time: float
    burns: tuple[TimedBurn, ...]  # four


@noalloc_kernel
def at_departure(j2: float, orbit: SatelliteOrbit, length: float, duration: float) -> MeanElements:
    """Return the elements at the departure, in these units of length and time."""
    speed, age = math.sqrt(length / orbit.p), orbit.age / duration
    rates = secular_rates(j2, speed, math.sqrt(1 - orbit.e**2), math.cos(orbit.inclination))
    anomaly = 0.0 if math.isnan(orbit.anomaly) else signed(orbit.anomaly + rates.anomaly * age)
    angles = signed(orbit.node + rates.node * age), signed(orbit.apse + rates.apse * age), anomaly
    return MeanElements(speed, orbit.e, orbit.inclination, *angles, rates)


@noalloc_kernel
def state_of(j2: float, orbit: MeanElements) -> MeanState:
    """Return the state at time 0, by flying from the nearest passage of periapsis."""
    time, rates = -orbit.anomaly / orbit.rates.anomaly, orbit.rates
    angles = orbit.inclination, orbit.node + rates.node * time, orbit.apse + rates.apse * time
    return state_at(j2, state_from_angles(time, orbit.speed**2, orbit.e, angles), 0.0)


@noalloc_kernel
def timed_burn(before: MeanState, after: MeanState, units: Vector, is_made: bool) -> TimedBurn:
    """Return the burn between two states. `units` are those of time, length and speed."""
    position, velocity = vectors_of(before)
    change = combine(1.0, vectors_of(after)[1], -1.0, velocity)
    change = scale(units[2] * (is_made and norm(change) > NEGLIGIBLE), change)
    time = units[0] * before.time * (before.time > NEGLIGIBLE)
    return TimedBurn(time, scale(units[1], position), scale(units[2], velocity), change)


@inline_kernel
def totals(burns: tuple[TimedBurn, ...]) -> tuple[float, float, float, float]:
    """Return the Δv, the number of burns, and the times of the first and the last."""
    dv = count = first = last = 0.0
    for burn in burns:
        if norm(burn.change) > 0:
            first, last = first if count else burn.time, burn.time
            dv, count = dv + norm(burn.change), count + 1
    return dv, count, first, last


@kernel
def rendezvous_cell(
    body: tuple[float, float, float],
    initial: SatelliteOrbit,
    final: SatelliteOrbit,
    limits: RendezvousLimits,
    match_phase: bool,
    model_table: int,
) -> Rendezvous:
    """Solve one cell. `body` is mu, the radius and J2 R²."""
    (mu, radius, oblateness), length = body, initial.p
    j2, units = (
        1.5 * oblateness / length**2,
        (length * math.sqrt(length / mu), length, math.sqrt(mu / length)),
    )
    a, b = at_departure(j2, initial, length, units[0]), at_departure(j2, final, length, units[0])
    bounds = limits.time / units[0], limits.min_radius / length, limits.max_radius / length
    clock = 0.0 if math.isnan(initial.anomaly) else 1.0
    scenario = Scenario(j2, a, b, *bounds, clock, match_phase)
    ends = state_of(j2, a), state_of(j2, b)
    cost, is_direct, legs = (
        meet_target(scenario, ends, model_table)
        if match_phase
        else reach_orbit(scenario, ends, model_table)
    )
    first, second = legs[0].flown, legs[1].flown
    burns = (
        timed_burn(first.leaving, first.left, units, cost > 0),
        timed_burn(first.arriving, first.arrived, units, cost > 0),
        timed_burn(second.leaving, second.left, units, not is_direct),
        timed_burn(second.arriving, second.arrived, units, not is_direct),
    )
    dv, count, wait, arrival = totals(burns)
    orbit, span = first.arrived, second.left.time - first.arrived.time
    if is_direct:  # an arc of about a revolution or more is its own drift orbit
        is_long = legs[0].burn.sweep > 1.9 * math.pi
        orbit, span = (
            (first.left, first.arrived.time - first.left.time) if is_long else (first.leaving, 0.0)
        )
    x, y, z = normal_of(orbit)
    tilt = hypot(x, y)
    drift = (
        length / (orbit.w * eta_of(orbit) ** 2) - radius,
        atan2(tilt * (tilt > NEGLIGIBLE), z),
        span * units[0],
    )
    return Rendezvous(
        OK if cost < math.inf else INFEASIBLE, dv, count, *drift, wait, arrival, burns
    )
