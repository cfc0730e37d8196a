"""Dates as they are held and stored: a clock's reading, to the second."""

from typing import Any

import numpy as np
import xarray as xr

DTYPE = "datetime64[s]"
# Without its calendar, CF takes a date before 1582 for a Julian one.
CF_ATTRS = {"units": "seconds since 1970-01-01", "calendar": "proleptic_gregorian"}
NANOSECOND_SPAN = np.array(["1677-09-22", "2262-04-11"], DTYPE)
JULIAN_1970 = 2440587.5
TIME_SCALES = ("tdb", "utc", "tt", "tai")
SCALE_SUFFIX = "_time_scale"  # of the input that holds a date's scale


def seconds_of(dates: np.ndarray) -> np.ndarray:
    """Seconds since 1970 as floats, NaN where the date is missing."""
    return np.where(np.isnat(dates), np.nan, dates.astype(DTYPE).astype(np.int64))


def date_text(date: Any) -> str:
    return str(np.datetime64(date, "s")).removesuffix("T00:00:00")


def decoded(variable: xr.Variable, examples: np.ndarray) -> xr.Variable:
    """CF numbers as dates: in nanoseconds, as xarray has them, unless an example is too far."""
    seconds = examples.astype(DTYPE)
    beyond = (seconds < NANOSECOND_SPAN[0]) | (seconds > NANOSECOND_SPAN[1])
    return xr.coders.CFDatetimeCoder(time_unit="s" if beyond.any() else "ns").decode(variable)
