"""Heliocentric states of the planets in ICRF axes, from ERFA's series, which need no files."""

import functools

import erfa
import numpy as np

from dvsweep.kernels.status import INVALID_INPUT

from ...formats.cf_time import JULIAN_1970
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ..bodies import AU, PLANETS
from .interpolation import days_of, interpolated_states

EARTH, COUNT = PLANETS.index("earth"), PLANETS.index("pluto")
EARTH_YEARS, OTHER_YEARS = (1900, 2100), (1000, 3000)


@functools.lru_cache(maxsize=20_000)
def page_of_states(planet: int, page: int) -> np.ndarray:
    """Return a planet's state in km and km/s on each day of a page (see `interpolation`)."""
    # The bare ufuncs do not warn of a page's margin, which may lie outside the series' range.
    if planet == EARTH:  # plan94 would give the Earth-Moon barycentre
        state = erfa.ufunc.epv00(JULIAN_1970, days_of(page))[0]
    else:
        state = erfa.ufunc.plan94(JULIAN_1970, days_of(page), planet + 1)[0]
    return np.column_stack([state["p"] * AU, state["v"] * (AU / DAY), np.zeros(len(state))])


def covered(planet: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Return whether ERFA's series for a planet holds at these seconds since 1970."""

    def within(first: int, last: int) -> np.ndarray:
        start, end = np.array([str(first), str(last + 1)], "datetime64[s]").astype(np.int64)
        return (seconds >= start) & (seconds < end)

    return np.where(planet == EARTH, within(*EARTH_YEARS), within(*OTHER_YEARS))


def states_from_series(given: ChunkInputs, name: str, seconds: np.ndarray, when: str) -> np.ndarray:
    """Return the states of the planet that the input `name` gives, rejecting cells that ERFA lacks.

    `when` names the inputs that gave `seconds`, for the message.
    """
    planet = given[name]
    given.reject(
        planet >= COUNT,
        INVALID_INPUT,
        f"${name} is not in ERFA's series, which hold only the eight planets, given by name; give "
        'ephemeris="de440", or list de440 together with an SPK file that holds the body',
    )
    if not (covered(planet, seconds.min()) & covered(planet, seconds.max())).all():
        valid = covered(planet, seconds)
        given.reject(
            ~valid,
            INVALID_INPUT,
            f"{when} is outside the ephemeris of ${name}; use the years {EARTH_YEARS[0]} to "
            f"{EARTH_YEARS[1]} for Earth, and {OTHER_YEARS[0]} to {OTHER_YEARS[1]} for the others",
        )
        seconds = np.where(valid, seconds, 0.0)
    known = np.where((planet >= 0) & (planet < COUNT), planet, 0.0)
    return interpolated_states(page_of_states, known, COUNT, seconds)
