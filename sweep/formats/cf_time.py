"""Dates as they are held and stored: to the second, with their time scale kept separately."""

import contextlib
import warnings
from typing import Any

import numpy as np
import xarray as xr

from .result_format import UNITS_ASIDE, recorded_study

DTYPE = "datetime64[s]"
# Without its calendar, CF takes a date before 1582 for a Julian one.
CF_ATTRS = {"units": "seconds since 1970-01-01", "calendar": "proleptic_gregorian"}
NANOSECOND_SPAN = np.array(["1677-09-22", "2262-04-11"], DTYPE)
JULIAN_1970 = 2440587.5
TIME_SCALES = ("tdb", "utc", "tt", "tai")
SCALE_SUFFIX = "_time_scale"  # of the input that holds a date's scale


def seconds_of(dates: np.ndarray) -> np.ndarray:
    """Return dates as float seconds since 1970, with NaN for a missing date."""
    return np.where(np.isnat(dates), np.nan, dates.astype(DTYPE).astype(np.int64))


def date_text(date: Any) -> str:
    """Format a date in ISO form, leaving out the time if it is midnight."""
    return str(np.datetime64(date, "s")).removesuffix("T00:00:00")


def decode_dates(variable: xr.Variable, examples: np.ndarray) -> xr.Variable:
    """Decode CF numbers to dates.

    The dates are in nanoseconds, as is usual in xarray, unless one of `examples` is too distant for
    that.
    """
    seconds = examples.astype(DTYPE)
    beyond = (seconds < NANOSECOND_SPAN[0]) | (seconds > NANOSECOND_SPAN[1])
    return xr.coders.CFDatetimeCoder(time_unit="s" if beyond.any() else "ns").decode(variable)


UNDECODED: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}


def decode_times(stored: xr.Dataset) -> xr.Dataset:
    """Decode the dates and durations of a stored Dataset.

    Each variable is decoded separately, so that one with strange units cannot spoil the others.
    """
    study = recorded_study(stored)
    recorded = study.get("inputs", {}) | study.get("labels", {})
    timed = {
        name: decode_time_variable(
            variable, recorded.get(name) if name in stored.data_vars else None
        )
        for name, variable in stored.variables.items()
        if {"units", UNITS_ASIDE} & variable.attrs.keys()
    }
    changed = {name: new for name, new in timed.items() if new is not stored.variables[name]}
    result = stored.assign_coords({n: v for n, v in changed.items() if n in stored.coords})
    return result.assign({n: v for n, v in changed.items() if n in stored.data_vars})


def decode_time_variable(variable: xr.Variable, record: Any) -> xr.Variable:
    """Decode one variable if it holds dates or durations.

    `record` holds the values of the axis that the variable was reduced from, if it was.
    """
    units = str(variable.attrs.get("units"))
    with contextlib.suppress(ValueError, OverflowError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        if record is not None and units == CF_ATTRS["units"]:
            variable = variable.copy(deep=False)
            variable.attrs |= CF_ATTRS  # release 1.0.0 named no calendar
            axis = record["values"] if isinstance(record, dict) else record
            variable = decode_dates(variable, np.array(axis, DTYPE))
        elif "since" in units:
            examples = xr.coders.CFDatetimeCoder(time_unit="s").decode(variable).values
            variable = decode_dates(variable, examples).load()
        elif str(variable.attrs.get("dtype")).startswith("timedelta64"):
            variable = xr.coders.CFTimedeltaCoder(decode_via_units=False).decode(variable)
    if UNITS_ASIDE in variable.attrs:
        variable = variable.copy(deep=False)
        variable.attrs["units"] = variable.attrs.pop(UNITS_ASIDE)
    return variable
