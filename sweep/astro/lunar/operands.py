"""The inputs that both lunar problems share, and their kernels' operands."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.chains.limits import Limits
from dvsweep.kernels.cruise.launch_window import BodyState
from dvsweep.kernels.escape.j2.cell import DriftInputs
from dvsweep.kernels.escape.types import ParkingOrbit
from dvsweep.kernels.lunar.earth_leg import EarthEnd
from dvsweep.kernels.lunar.gravity import MOON_SAMPLES, SUN_SAMPLES, Gravity, LunarCoast
from dvsweep.kernels.lunar.lunar_burns import MoonEnd
from dvsweep.kernels.lunar.model import EARTH_MODELS, ENTRY, MIDCOURSE, PLAIN
from dvsweep.kernels.status import INVALID_INPUT, OK

from ...engine.derived import Derivation, Stage, Values
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import COUNT, ChunkInputs
from ..bodies import BODIES, NAMES, OBLATENESS, STABLE_RADII
from ..ephemeris.erfa_series import EARTH_YEARS
from ..ephemeris.moon import moon_equator, moon_states
from ..ephemeris.select import EPHEMERIS, earth_states
from ..maneuvers.escapes import impulses, most_allowed
from ..missions import endpoints
from ..missions.endpoints import NO_ORBIT, MissionEnd
from ..missions.legs import LEG_INPUTS, read_dates

SHORTEST, LONGEST = 2.5, 7.0  # days
LEAST_EXCESS, DEAR_TURN = 0.55, 0.1  # km/s
EARTH, MOON = BODIES["earth"], BODIES["moon"]
GRAVITY = Gravity(EARTH.mu, MOON.mu, float(OBLATENESS[NAMES.index("earth")]))
TIMES = ("departure", "cruise_time", "arrival", "departure_time_scale", "arrival_time_scale")
COAST_INPUTS = (
    *(
        replace(spec, note=f"from {SHORTEST:g} to {LONGEST:g} days")
        if spec.name == "cruise_time"
        else spec
        for spec in LEG_INPUTS
        if spec.name in TIMES
    ),
    EPHEMERIS,
)
LUNAR_IMPULSES = replace(impulses(3), note="at the Moon")


def read_coast(given: ChunkInputs, sense: float) -> LunarCoast:
    """Return the coast of each cell, which goes to the Moon (`sense` 1) or from it (-1)."""
    departure, arrival, time = read_dates(given)
    when = "$arrival" if "arrival" in given else "$cruise_time"
    message = (
        f"with {when}, the coast does not last from {SHORTEST:g} to {LONGEST:g} days, which is the "
        "range of this model; give a time within it. Low-energy transfers are not covered"
    )
    # A second's grace lets dates in UTC be a whole number of days apart.
    given.reject((time < SHORTEST * DAY - 1) | (time > LONGEST * DAY + 1), INVALID_INPUT, message)

    def dates(count: int) -> list[np.ndarray]:
        inner = (departure + time * (n / (count - 1)) for n in range(1, count - 1))
        return [departure, *inner, arrival][:: int(sense)]

    moons = [moon_states(given, date) for date in dates(MOON_SAMPLES)]
    suns = [-earth_states(given, date)[:3] for date in dates(SUN_SAMPLES)]
    remedy = (
        'keep within the dates of the SPK files, which must hold both bodies, as "de440" does'
        if EPHEMERIS.name in given.context
        else f"use the years {EARTH_YEARS[0]} to {EARTH_YEARS[1]}"
    )
    message = f"$departure with {when} is outside the ephemeris of Earth and the Moon; {remedy}"
    given.reject(np.isnan(sum(state[0] for state in moons + suns)), INVALID_INPUT, message)
    states = tuple(BodyState(tuple(state[:3]), tuple(sense * state[3:])) for state in moons)
    return LunarCoast(time, sense, GRAVITY, states, tuple(map(tuple, suns)))


def read_orbit_at(given: ChunkInputs, side: MissionEnd) -> Any:
    """Return the operands of `read_end` for an orbit that must be given, and check its size."""
    which, stable = f"the {side.prefix[:-1]} orbit", STABLE_RADII[side.body]
    endpoints.require_orbit(given, side)
    burn, orbit = endpoints.read_end(given, side, np.True_, 1.0)
    _, periapsis, e = orbit.parking
    limit = f"{stable:,.0f} km, beyond which other bodies' gravity cannot be neglected"
    message = f"{which} lies wholly outside a radius of {limit}; lower its periapsis"
    given.reject(periapsis > stable, INVALID_INPUT, message)
    given.caution(
        periapsis * (1 + e) > stable * (1 - e) * (1 + 1e-9),
        f"{which} reaches beyond a radius of {limit}; it is met only as an osculating orbit",
    )
    return burn, orbit


def read_moon_end(given: ChunkInputs, side: MissionEnd) -> MoonEnd:
    """Return the lunar orbit, in the equator of the date on which the coast meets it."""
    burn, orbit = read_orbit_at(given, side)
    node, pole = moon_equator(read_dates(given)[side.sense < 0])
    return MoonEnd(burn._replace(pole=pole), orbit._replace(node=node))


def read_earth_orbit(given: ChunkInputs, side: MissionEnd) -> EarthEnd:
    """Return the Earth orbit of a transfer."""
    orbit, most = read_orbit_at(given, side)[1], min(most_allowed(given[side.impulses]), 3)
    variants = [(n, kind) for n in range(most) for kind in (PLAIN, MIDCOURSE) if n + kind < most]
    has_epoch = endpoints.drifts(given, side)
    rate, lead = endpoints.read_drift(given, orbit.parking, side)[:2] if has_epoch else (0.0, 0.0)
    models: Any = EARTH_MODELS.require(variants)
    return EarthEnd(orbit._replace(model_table=0.0), 0.0, DriftInputs(rate, lead, models))


def interface_at(altitude: Any, inclination: Any, climb: Any = None) -> EarthEnd:
    """Return a launch, or an entry if it has a `climb`. The inclination is in degrees, or NaN."""
    radius, is_entry = EARTH.radius + altitude, climb is not None
    orbit = NO_ORBIT._replace(
        parking=ParkingOrbit(EARTH.mu, radius, 0.0),
        limits=Limits(radius, np.inf, 0.0),
        angles=(np.radians(inclination), np.nan, np.nan),
    )
    models: Any = EARTH_MODELS.require([(0, ENTRY)] if is_entry else [])
    return EarthEnd(orbit, climb if is_entry else 0.0, DriftInputs(0.0, 0.0, models))


def slow_excess_stage(name: str) -> Stage:
    """Return the stage that warns if the excess speed at the Moon, the output `name`, is low."""
    message = (
        f"in some cells {name} is under {LEAST_EXCESS} km/s, which is the edge of this model's "
        "range. Cheaper plans may exist there; bound it to leave those cells out"
    )

    def check(given: ChunkInputs, values: Values, _: np.ndarray) -> Values:
        given.caution((values["status"] == OK) & (values[name] < LEAST_EXCESS), message)
        return {}

    return Stage([], [], lambda given, _: Derivation((name,), functools.partial(check, given)))


def prepare_turn_check(given: ChunkInputs, operands: Mapping[str, Any]) -> Derivation | None:
    """Return the check for cells in which the default of one burn at Earth is a poor choice."""
    if "earth_impulses" in given or "launcher" in given:
        return None
    mu, radius, e = operands["earth"].orbit.parking
    message = (
        f"in {COUNT}, the one burn at Earth costs over {1e3 * DEAR_TURN:g} m/s more than a tangent "
        "burn at perigee, because of the orbit's angles; earth_impulses=2 or 3 may cost far less, "
        "and earth_impulses=1 accepts this"
    )

    def check(values: Values, _: np.ndarray) -> Values:
        tangent = np.sqrt(values["c3"] + 2 * mu / radius) - np.sqrt(mu * (1 + e) / radius)
        given.caution(values["departure_dv"] > tangent + DEAR_TURN, message)
        return {}

    return Derivation(("c3", "departure_dv"), check)


def seconds_for_flight(inputs: Mapping[str, Any], _: Sequence[str]) -> float:
    """Estimate the time of one cell, which is far longer if a node or a periapsis is given."""
    is_bound = any(name.endswith(("raan", "of_periapsis")) or "_min_" in name for name in inputs)
    return (8e-4 if is_bound else 6e-5) * (5 if "earth_impulses" in inputs else 1)
