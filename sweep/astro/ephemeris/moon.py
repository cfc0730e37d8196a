"""The Moon's geocentric state, and the axes of its equator, in ICRF."""

import functools

import erfa
import numpy as np

from dvsweep.kernels.numerics.vectors import Vector

from ...formats.cf_time import JULIAN_1970
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ..bodies import AU, BODIES
from ..frames import equator_axes, sincos
from .erfa_series import EARTH, covered
from .interpolation import days_of, interpolated_states
from .select import EPHEMERIS, LONGEST_SPAN, open_ephemeris
from .spk import J2000, Ephemeris

MOON_NUMBER, (EARTH_NUMBER,) = 301, BODIES["earth"].naif_numbers
# The IAU's model of the pole, from NAIF's pck00011.tpc, in degrees and Julian centuries. Each term
# has an angle at J2000, its rate, and what its sine adds to the right ascension and its cosine to
# the declination. These two are the 18.6-year precession. The rest are left out: they are mostly a
# fortnightly wobble, which is under 0.04° and which no orbit follows.
MEAN_POLE = (269.9949, 0.0031), (66.5392, 0.0130)
POLE_TERMS = (125.045, -1935.5364525, -3.8787, 1.5419), (250.089, -3871.072905, -0.1204, 0.0239)


@functools.lru_cache(maxsize=5000)
def moon_page(files: Ephemeris | None, _: int, page: int) -> np.ndarray:
    """Return the Moon's state on each day of a page, from SPK files or else from ERFA's series."""
    if files is None:
        state = erfa.ufunc.moon98(JULIAN_1970, days_of(page))
        states = np.column_stack([state["p"] * AU, state["v"] * (AU / DAY)])
    else:
        times = days_of(page) * DAY - J2000
        states = files.exact(MOON_NUMBER, times) - files.exact(EARTH_NUMBER, times)
    return np.column_stack([states, np.zeros(len(states))])


def moon_states(given: ChunkInputs, seconds: np.ndarray) -> np.ndarray:
    """Return the Moon's geocentric state as six arrays, which are NaN outside the ephemeris.

    Interpolating between days errs by about 0.1 km.
    """
    files = open_ephemeris(given) if EPHEMERIS.name in given.context else None
    is_known = abs(seconds) < LONGEST_SPAN if files else covered(np.array(EARTH), seconds)
    dates, pages = np.where(is_known, seconds, 0.0), functools.partial(moon_page, files)
    states = interpolated_states(pages, np.array(0.0), 1, dates)
    return states if is_known.all() else np.where(is_known, states, np.nan)


def moon_equator(seconds: np.ndarray) -> tuple[Vector, Vector]:
    """Return the x and z axes of the Moon's equator on some dates, as `bodies.equator_of` does."""
    centuries = (np.nan_to_num(seconds) - J2000) / (36_525 * DAY)
    right_ascension, declination = (mean + rate * centuries for mean, rate in MEAN_POLE)
    for start, rate, by_sine, by_cosine in POLE_TERMS:
        sine, cosine = sincos(start + rate * centuries)
        right_ascension = right_ascension + by_sine * sine
        declination = declination + by_cosine * cosine
    return equator_axes(right_ascension, declination)
