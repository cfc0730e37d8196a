"""The inputs of a tour's flybys and limits, and the tables of nodes that its kernels take."""

from typing import Any

import numpy as np

from dvsweep.kernels.missions.single_burn import PeriapsisBurn
from dvsweep.kernels.status import INFEASIBLE, INVALID_INPUT
from dvsweep.kernels.tours import nodes as column
from dvsweep.kernels.tours.nodes import MOST_FLYBYS

from ...errors import InputError
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    ENERGY,
    LENGTH,
    NOT_NEGATIVE,
    NUMBERED,
    POSITIVE_OR_INFINITE,
    SPEED,
    Input,
    date_inputs,
    switch,
)
from ..bodies import BODIES, PLANET_ROWS, TABLE
from ..ephemeris.select import lacks_body
from ..missions.endpoints import EARTH_ROW, INITIAL, has_orbit
from ..missions.legs import read_body_rows, read_dates
from ..time_scales import read_tdb
from ..vehicles.launchers import Curve, curves_used, mass_on
from ..vehicles.masses import INITIAL_MASS, read_sizing
from .sequences import FLYBY_PLANETS, VIA, planets_in

INNER = FLYBY_PLANETS.index("jupiter")  # the number of inner planets
YEARS = np.array([87.969257, 224.700799, 365.256363, 686.979586, 0, 0, 0, 0])  # sidereal, in days
# The lattices' steps in days. An inner planet's divides its year, so resonances join its dates.
STEPS = np.r_[YEARS[:INNER] / [32, 32, 48, 64], 20, 40, 80, 80]
SHORTEST_LEG, LONGEST_INNER_LEG = 20.0, 1200.0  # days
LONGEST_FLIGHT = 100 * 365.25 * DAY

MIN_ALTITUDES = tuple(
    Input(
        f"{name}_min_altitude",
        LENGTH,
        f"lowest altitude of a flyby of {name.title()}",
        NOT_NEGATIVE,
        default=300 if n < INNER else round(1.5 * BODIES[name].radius),
    )
    for n, name in enumerate(FLYBY_PLANETS)
)
FLYBY_DATES = tuple(
    date_inputs(
        f"flyby{n}_date",
        f"date of flyby {n}",
        note="free if left out",
        optional=True,
        is_found_if_absent=True,
    )
    for n in range(1, MOST_FLYBYS + 1)
)
HAS_BAD_DATES = "has_unreadable_flyby_dates"  # a key of a run's context
TOUR_INPUTS = (
    VIA,
    *MIN_ALTITUDES,
    Input("max_c3", ENERGY, "highest launch energy", POSITIVE_OR_INFINITE, np.inf),
    Input("max_arrival_vinf", SPEED, "highest arrival excess speed", POSITIVE_OR_INFINITE, np.inf),
    *(spec for pair in FLYBY_DATES for spec in pair),
    switch("deep_space_burns", "whether each leg may have one burn", False),
)

Node = dict[int, Any]  # some columns of one row of the table, as arrays that broadcast over a chunk


def state_columns(*vectors: Any) -> Node:
    """Return these numbers as the columns from STATE onwards."""
    return dict(enumerate((x for vector in vectors for x in vector), column.STATE))


def end_node(seconds: Any, state: Any, burn: PeriapsisBurn, max_speed: Any = np.inf) -> Node:
    """Return a node with a given date and state, which costs one burn at periapsis."""
    return state_columns(*state) | {
        column.BODY: column.GIVEN_STATE,
        column.DATE: seconds / DAY,
        **cost_columns(burn, max_speed),
    }


def cost_columns(burn: PeriapsisBurn, max_speed: Any = np.inf) -> Node:
    return {
        column.BURNS: burn.burn_count,
        column.ESCAPE_SQUARED: burn.escape_speed_squared,
        column.SPEED_AFTER: burn.orbital_speed,
        column.SOUGHT_SPEED: max_speed,
        column.MAX_SPEED: max_speed,
    }


def periapsis_costs(rows: np.ndarray, speeds: np.ndarray) -> np.ndarray:
    """Return the Δv of the ends in these rows of nodes, at these excess speeds."""
    fastest = np.sqrt(speeds**2 + rows[..., column.ESCAPE_SQUARED])
    return rows[..., column.BURNS] * np.maximum(fastest - rows[..., column.SPEED_AFTER], 0)


def c3_that_lifts(curve: Curve, mass: np.ndarray) -> np.ndarray:
    """Return the highest C3 at which a launcher lifts this mass, by bisection."""
    low, high = (np.full(mass.shape, c3) for c3 in (curve.c3[0], curve.c3[-1]))
    for _ in range(40):
        is_lifted = mass_on(curve, middle := (low + high) / 2) >= mass
        low, high = np.where(is_lifted, middle, low), np.where(is_lifted, high, middle)
    return low


def departure_node(given: ChunkInputs, state: Any, burn: PeriapsisBurn, max_c3: Any) -> Node:
    """Return the first node.

    With a launcher, its cost stands for the mass that a higher C3 loses. If the initial mass is
    given, any C3 that lifts it is free instead.
    """
    node = end_node(read_tdb(given, "departure"), state, burn, np.sqrt(max_c3))
    if "launcher" not in given:
        return node
    if "isp" not in given or (sizing := read_sizing(given)) is None:
        raise InputError(
            "with a launcher, the search weighs launch mass against Δv, so it needs the "
            "spacecraft's specific impulse; give isp, as in isp=320"
        )
    highest, sought, exhaust = max_c3, max_c3, sizing.exhaust_speed / (1 + sizing.margin)
    for _, curve, is_used in curves_used(given):
        highest = np.where(is_used, np.minimum(highest, curve.c3[-1]), highest)
        if INITIAL_MASS in given:
            lifting = c3_that_lifts(curve, given[INITIAL_MASS])
            can_lift = is_used & (given[INITIAL_MASS] <= curve.launch_mass[0]) & (lifting > 0)
            sought = np.where(can_lift, lifting, sought)
            exhaust = np.where(can_lift, 0.0, exhaust)
    speeds = (np.sqrt(np.maximum(c3, 0)) for c3 in (np.minimum(sought, highest), highest))
    node |= dict(zip((column.SOUGHT_SPEED, column.MAX_SPEED), speeds, strict=True))
    return node | {column.LAUNCHER: given["launcher"], column.EXHAUST_SPEED: exhaust}


def read_flyby_dates(given: ChunkInputs, planets: list[np.ndarray]) -> list[Any]:
    """Return each flyby's date in seconds, or NaN where it is free, and reject impossible ones."""
    (last, arrival, _), dates = read_dates(given), []
    names = [spec.name for spec, _ in FLYBY_DATES]
    for name, planet in zip(names, planets, strict=True):
        # A blank date is free, unless it cannot be told from one that could not be read.
        with given.ignore_faults([name], (planet < 0) | (HAS_BAD_DATES not in given.context)):
            date = read_tdb(given, name) if name in given else np.array(np.nan)
        message = f"${name} is given, but $via has no such flyby; leave that date out"
        given.reject((planet < 0) & (date == date), INVALID_INPUT, message)
        message = (
            f"${name} is out of order; it must be after the dates before it, and before arrival"
        )
        given.reject((date <= last) | (date >= arrival), INVALID_INPUT, message)
        last = np.fmax(last, date)
        dates.append(date)
    return dates


def check_sequences(given: ChunkInputs, planets: list[np.ndarray]) -> None:
    """Reject the cells that have too little or too much time, or a planet with no ephemeris."""
    time, flybys = read_dates(given)[2], sum(planet >= 0 for planet in planets)
    message = "the tour lasts over 100 years; make $" + str(given.one_of("cruise_time", "arrival"))
    given.reject(time > LONGEST_FLIGHT, INVALID_INPUT, message + " less")
    message = f"there is too little time for $via, since a leg lasts {SHORTEST_LEG:g} days or more"
    given.reject((flybys > 0) & (time < (flybys + 1) * SHORTEST_LEG * DAY), INFEASIBLE, message)
    for code, (name, spec) in enumerate(zip(FLYBY_PLANETS, MIN_ALTITUDES, strict=True)):
        is_used = np.any(np.equal(planets, code), axis=0)
        with given.ignore_faults([spec.name], ~is_used):
            if is_used.any() and lacks_body(given, code):
                message = f'{name} of $via is not in the SPK files; list "de440" in ephemeris too'
                given.reject(is_used, INVALID_INPUT, message)


def read_planet_rows(given: ChunkInputs, end: str) -> np.ndarray:
    """Return the rows of BODIES for an end, taking the Earth-Moon barycentre for Earth."""
    is_barycentre = given[end] == NUMBERED + 3 if end in given else False
    return np.where(is_barycentre, EARTH_ROW, read_body_rows(given, end))


def leg_columns(start: Any, end: Any, is_fixed: Any) -> Node:
    """Return the columns of a leg between two rows of BODIES. It has no limits if `is_fixed`."""
    inner = PLANET_ROWS[:INNER]
    is_inner = np.isin(start, inner) & np.isin(end, inner)
    is_return = (start == end) & np.isin(end, PLANET_ROWS[:-1])
    return {
        column.SHORTEST: np.where(is_fixed, 0.0, SHORTEST_LEG),
        column.LONGEST: np.where(is_inner & ~is_fixed, LONGEST_INNER_LEG, np.inf),
        column.IS_RETURN: is_return,
        column.YEAR: np.where(is_return & is_inner, YEARS[np.searchsorted(inner, end)], 0.0),
    }


def read_tour_nodes(given: ChunkInputs, leg: Any, burns: Any, resolution: float) -> list[Node]:
    """Return the nodes of the departure, of MOST_FLYBYS flybys and of the arrival.

    A flyby that a cell does not have has the BODY -1. Those that no cell has are left out.
    """
    planets = planets_in(given[VIA.name])
    dates = read_flyby_dates(given, planets)
    check_sequences(given, planets)
    nodes = [departure_node(given, leg.origin, burns[0], given["max_c3"])]
    # A burn at a flyby is cheaper than a launch that costs its whole excess speed. The search must
    # not use that, by trailing the planet for a year and only then leaving.
    is_bare = not ("launcher" in given or has_orbit(given, INITIAL))
    before, was_fixed = read_planet_rows(given, "origin"), np.array(True)
    for planet, date in zip(planets, dates, strict=True):
        if not (is_used := planet >= 0).any():
            break
        rows, is_fixed, altitude = PLANET_ROWS[planet * is_used], date == date, np.array(0.0)
        for code in np.unique(planet[is_used]):
            altitude = np.where(planet == code, given[MIN_ALTITUDES[code].name], altitude)
        nodes.append(leg_columns(before, rows, is_fixed & was_fixed))
        nodes[-1] |= {column.BODY: planet, column.DATE: date / DAY}
        nodes[-1][column.STEP] = np.where(is_fixed, 0.0, STEPS[planet] / resolution)
        nodes[-1][column.DEPTH] = TABLE[rows, 0] / (TABLE[rows, 1] + altitude)
        nodes[-1][column.MAY_NOT_GAIN] = is_bare & ~is_fixed
        before, was_fixed = np.where(is_used, rows, before), np.where(is_used, is_fixed, was_fixed)
    last = end_node(read_dates(given)[1], leg.target, burns[1], given["max_arrival_vinf"])
    return [*nodes, last | leg_columns(before, read_planet_rows(given, "target"), was_fixed)]


def node_tables(nodes: list[Node], wanted: np.ndarray) -> np.ndarray:
    """Return the table of nodes of each wanted cell."""
    tables = np.zeros((np.count_nonzero(wanted), len(nodes), column.COLUMNS))
    for number, node in enumerate(nodes):
        for key, values in node.items():
            is_constant = not np.ndim(values)
            tables[:, number, key] = (
                values if is_constant else np.broadcast_to(values, wanted.shape)[wanted]
            )
    return tables
