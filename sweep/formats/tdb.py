"""Conversion of dates to TDB, the time scale of the ephemerides."""

import functools

import erfa
import numpy as np

from .cf_time import JULIAN_1970, TIME_SCALES

DAY = 86400.0
TDB, UTC, TT = (TIME_SCALES.index(scale) for scale in ("tdb", "utc", "tt"))


def to_tdb(seconds: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Convert seconds since 1970 to TDB. `scale` is an index into TIME_SCALES."""
    if (scale == TDB).all():
        return seconds
    return seconds + tdb_offset(seconds, scale)


def tdb_offset(seconds: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Return TDB minus the time scale `scale`, in seconds, at these seconds since 1970."""
    days = np.nan_to_num(seconds) / DAY
    # The bare ufuncs do not warn of a year outside the table of leap seconds.
    leap_seconds = erfa.ufunc.dat(*erfa.ufunc.jd2cal(JULIAN_1970, days)[:4])[0]
    tt = np.where(scale == UTC, leap_seconds, 0.0) + np.where(scale == TT, 0.0, erfa.TTMTAI)
    return np.where(scale == TDB, 0.0, tt + tdb_minus_tt(days))


def tdb_minus_tt(days: np.ndarray) -> np.ndarray:
    """Return TDB - TT in seconds, for these days since 1970.

    ERFA's series is slow, so it is interpolated between midnights. The error is under a
    microsecond.
    """
    whole, places = np.unique(np.floor(days), return_inverse=True)
    ends = np.array(
        [
            (tdb_minus_tt_at_midnight(day), tdb_minus_tt_at_midnight(day + 1))
            for day in whole.tolist()
        ]
    )
    before, after = (ends[places, end].reshape(np.shape(days)) for end in (0, 1))
    return before + (after - before) * (days - np.floor(days))


@functools.lru_cache(maxsize=100_000)
def tdb_minus_tt_at_midnight(day: float) -> float:
    return float(erfa.ufunc.dtdb(JULIAN_1970, day, 0.0, 0.0, 0.0, 0.0))
