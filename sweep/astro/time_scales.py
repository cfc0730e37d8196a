"""Dates on the ephemerides' time scale, TDB, from the scale that they were written in."""

import functools

import erfa
import numpy as np

from ..formats.cf_time import JULIAN_1970, SCALE_SUFFIX, TIME_SCALES
from ..inputs.chunk_inputs import Given
from ..inputs.declarations import Names

DAY = 86400.0
TIME_OF_FLIGHT = Names(
    "tof time_of_flight flight_time transfer_time trip_time", hints="duration dt"
)
TDB, UTC, TT = (TIME_SCALES.index(scale) for scale in ("tdb", "utc", "tt"))


def read_tdb(given: Given, name: str) -> np.ndarray:
    """The date input `name`, in seconds of TDB since 1970."""
    return in_tdb(given[name], given[name + SCALE_SUFFIX])


def in_tdb(seconds: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """`scale` is a place in TIME_SCALES."""
    if (scale == TDB).all():
        return seconds
    days = np.nan_to_num(seconds) / DAY
    # The bare ufuncs do not warn of a year outside the table of leap seconds.
    leap_seconds = erfa.ufunc.dat(*erfa.ufunc.jd2cal(JULIAN_1970, days)[:4])[0]
    tt = np.where(scale == UTC, leap_seconds, 0.0) + np.where(scale == TT, 0.0, erfa.TTMTAI)
    return seconds + np.where(scale == TDB, 0.0, tt + tdb_minus_tt(days))


def tdb_minus_tt(days: np.ndarray) -> np.ndarray:
    """ERFA's series is slow, and a line from one midnight to the next is within a microsecond."""
    whole, places = np.unique(np.floor(days), return_inverse=True)
    ends = np.array([(at_midnight(day), at_midnight(day + 1)) for day in whole.tolist()])
    before, after = (ends[places, end].reshape(np.shape(days)) for end in (0, 1))
    return before + (after - before) * (days - np.floor(days))


@functools.lru_cache(maxsize=100_000)
def at_midnight(day: float) -> float:
    return float(erfa.ufunc.dtdb(JULIAN_1970, day, 0.0, 0.0, 0.0, 0.0))
