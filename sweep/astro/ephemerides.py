"""Heliocentric states of the planets in ICRF axes, from ERFA's series: nothing is downloaded.

The series are evaluated once for each day that is needed, at 0h TDB, and interpolated between days,
which is good to a kilometre. So a window costs the same however its dates fall.
"""

import functools
import math

import erfa
import numpy as np

from dvsweep.kernels.cruise.interpolation import (
    BEFORE,
    KEYS,
    NODES,
    PAGE,
    interpolate_states,
    mark_pages,
)
from dvsweep.kernels.cruise.launch_window import State
from dvsweep.kernels.status import INVALID_INPUT

from ..inputs.dates import JULIAN_1970
from ..inputs.given import Given
from .bodies import AU
from .times import DAY

PLANETS = ("mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune")
EARTH = PLANETS.index("earth")
EARTH_YEARS, OTHER_YEARS = (1900, 2100), (1000, 3000)


@functools.lru_cache(maxsize=20_000)
def page_of_states(planet: int, page: int) -> np.ndarray:
    days = page * PAGE - BEFORE + np.arange(PAGE + NODES - 1.0)
    # The bare ufuncs do not warn of a page's margin, which may lie outside the series' range.
    if planet == EARTH:  # plan94 would give the Earth-Moon barycentre
        state = erfa.ufunc.epv00(JULIAN_1970, days)[0]
    else:
        state = erfa.ufunc.plan94(JULIAN_1970, days, planet + 1)[0]
    return np.hstack([state["p"] * AU, state["v"] * (AU / DAY)])


def covered(planet: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    def within(first: int, last: int) -> np.ndarray:
        start, end = np.array([str(first), str(last + 1)], "datetime64[s]").astype(np.int64)
        return (seconds >= start) & (seconds < end)

    return np.where(planet == EARTH, within(*EARTH_YEARS), within(*OTHER_YEARS))


def read_states(given: Given, name: str, seconds: np.ndarray, when: str) -> State:
    """The state of the planet `name`. `when` names the inputs behind `seconds`."""
    planet = given[name]
    if not (covered(planet, seconds.min()) & covered(planet, seconds.max())).all():
        valid = covered(planet, seconds)
        given.reject(
            ~valid,
            INVALID_INPUT,
            f"{when} is outside the ephemeris of ${name}; use the years {EARTH_YEARS[0]} to "
            f"{EARTH_YEARS[1]} for Earth, and {OTHER_YEARS[0]} to {OTHER_YEARS[1]} for the others",
        )
        seconds = np.where(valid, seconds, 0.0)
    components = tuple(states_of(np.where(planet >= 0, planet, 0.0), seconds))
    return State(components[:3], components[3:])


def states_of(planet: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    shape = np.broadcast_shapes(planet.shape, seconds.shape)
    planets = flat(planet, shape if planet.size > 1 else planet.shape)
    seconds = flat(seconds, shape)
    first, last = (math.floor(end / DAY / PAGE) for end in (seconds.min(), seconds.max()))
    needed = np.zeros((last + 1 - first) * KEYS, bool)
    if planets.size == 1 and seconds.size > 1000 * (last - first):  # cheaper than finding the gaps
        needed[int(planets[0]) :: KEYS] = True
    else:
        mark_pages(planets, seconds, first * KEYS, needed)
    keys = (divmod(int(key), KEYS) for key in np.flatnonzero(needed))
    pages = np.array([page_of_states(planet, first + page) for page, planet in keys])
    states = np.empty((6, seconds.size))
    interpolate_states(planets, seconds, (pages, np.cumsum(needed) - 1, first * KEYS), states)
    return states.reshape(6, *shape)


def flat(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Always one type of array, as each would be compiled for."""
    whole = values if np.shape(values) == shape else np.broadcast_to(values, shape)
    return np.require(whole, float, ["C", "W"]).reshape(-1)
