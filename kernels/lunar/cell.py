"""One cell of `lunar_transfer` or `lunar_return`, and its outputs."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..escape.j2.frozen import drift_rates
from ..missions.optimal import EndpointOrbit
from ..numerics.elementary import atan2, hypot, wrap
from ..numerics.vectors import Vector, X, Z, cross, dot, norm
from ..optimizer import multistart
from ..optimizer.workspace import new_workspace
from ..status import INFEASIBLE, NOT_CONVERGED, OK
from .choices import BestFlight, best_flight
from .earth_leg import EarthEnd, EarthLeg, is_direct
from .gravity import MOON_SAMPLES, LunarCoast, forces_of
from .lunar_burns import MoonEnd, lunar_angles
from .model import BURN_COLUMNS
from .planes import Angles, angles_of
from .search import SearchSpace
from .targeting import LunarTrip

# km/s. The search at the Moon does not know what the place of its first burn costs on the way
# there. So if several burns save less than this, one burn is tried too.
SMALL_SAVING = 0.02


class LunarTransfer(NamedTuple):
    """The outputs of `lunar_transfer` for one cell."""

    status: int
    dv: float
    departure_dv: float
    midcourse_dv: float
    arrival_dv: float
    departure_impulses: float
    departure_flight_time: float
    arrival_impulses: float
    arrival_flight_time: float
    c3: float
    declination: float
    arrival_vinf: float
    initial_inclination: float
    initial_raan: float
    initial_argument_of_periapsis: float
    final_inclination: float
    final_raan: float
    final_argument_of_periapsis: float
    best: BestFlight


class LunarReturn(NamedTuple):
    """The outputs of `lunar_return` for one cell."""

    status: int
    dv: float
    departure_dv: float
    midcourse_dv: float
    departure_impulses: float
    departure_flight_time: float
    departure_vinf: float
    entry_speed: float
    entry_inclination: float
    entry_right_ascension: float
    entry_declination: float
    initial_inclination: float
    initial_raan: float
    initial_argument_of_periapsis: float
    best: BestFlight


@kernel
def solve_trip(coast: LunarCoast, earth: EarthEnd, moon: MoonEnd) -> tuple[BestFlight, int]:
    """Return a cell's cheapest flight, and its status."""
    space = SearchSpace(new_workspace(), multistart.allocate_starts(1), np.zeros((2, BURN_COLUMNS)))
    trip = LunarTrip(forces_of(coast), coast.moon[MOON_SAMPLES - 1], earth, moon, space)
    best = best_flight(trip, moon.orbit.impulses)
    if best.flight.moon.impulses > 1 and best.flight.moon.saving < SMALL_SAVING:
        single = best_flight(trip, 1.0)
        best = single if single.cost < best.cost else best
    if best.cost < math.inf:
        return best, OK
    if best.flight.moon.status != OK:
        return best, best.flight.moon.status
    return best, NOT_CONVERGED if is_direct(earth) else INFEASIBLE


@inline_kernel
def declination_of(vector: Vector) -> float:
    return atan2(vector[2], hypot(vector[0], vector[1]))


@noalloc_kernel
def earth_angles(end: EarthEnd, leg: EarthLeg) -> Angles:
    """Return the Earth orbit's angles at its epoch. A circle's argument of periapsis is 0."""
    (position, velocity, _), angles = leg.injection, leg.angles
    if math.isnan(angles[0]):
        angles = angles_of(cross(position, velocity), position, X, Z)
    node_rate, apse_rate = drift_rates(end.drift.rate, angles[0])
    elapsed = end.drift.lead - leg.flight_time
    omega = wrap(angles[2] - apse_rate * elapsed) if end.orbit.parking.e else 0.0
    return angles[0], wrap(angles[1] - node_rate * elapsed), omega


@inline_kernel
def least_inclined(end: EarthEnd) -> EarthEnd:
    """Return a launch whose inclination is only as much as it must be."""
    orbit = end.orbit
    return EarthEnd(EndpointOrbit(*orbit[:4], (0.0,) + orbit.angles[1:], *orbit[5:]), *end[1:])


@kernel
def lunar_transfer_cell(coast: LunarCoast, earth: EarthEnd, moon: MoonEnd) -> LunarTransfer:
    """Solve one cell of `lunar_transfer`."""
    best, status = solve_trip(coast, earth, moon)
    if status == NOT_CONVERGED and not earth.orbit.is_used:  # its two planes have all but merged
        best, status = solve_trip(coast, least_inclined(earth), moon)
    leg, burns = best.flight.earth, best.flight.moon
    (position, _, velocity), midcourse = leg.injection, norm(leg.midcourse)
    costs = leg.dv + burns.dv, leg.dv - midcourse, midcourse, burns.dv
    impulses = earth.orbit.is_used * (1 + max(best.flight.choice.variant.coast_count, 0))
    counts = impulses, leg.flight_time, burns.impulses, burns.flight_time
    c3 = dot(velocity, velocity) - 2 * coast.gravity.earth_mu / norm(position)
    coasting = c3, declination_of(leg.end.position), norm(burns.first.excess)
    figures: Any = costs + counts + coasting + earth_angles(earth, leg) + lunar_angles(moon, burns)
    return LunarTransfer(status, *figures + (best,))


@kernel
def lunar_return_cell(coast: LunarCoast, earth: EarthEnd, moon: MoonEnd) -> LunarReturn:
    """Solve one cell of `lunar_return`."""
    best, status = solve_trip(coast, earth, moon)
    leg, burns = best.flight.earth, best.flight.moon
    position, _, velocity = leg.injection
    costs = leg.dv + burns.dv, burns.dv, leg.dv
    leaving = burns.impulses, burns.flight_time, norm(burns.first.excess)
    inclination = angles_of(cross(velocity, position), position, X, Z)[0]
    place = wrap(atan2(position[1], position[0])), declination_of(position)
    entry = (norm(velocity), inclination) + place
    figures: Any = costs + leaving + entry + lunar_angles(moon, burns)
    return LunarReturn(status, *figures + (best,))
