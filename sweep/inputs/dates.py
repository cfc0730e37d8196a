"""Dates, kept to the second."""

import contextlib
import datetime
import re
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError

DTYPE = "datetime64[s]"
# Without its calendar, CF takes a date before 1582 for a Julian one.
CF_ATTRS = {"units": "seconds since 1970-01-01", "calendar": "proleptic_gregorian"}
NANOSECOND_SPAN = np.array(["1677-09-22", "2262-04-11"], DTYPE)
YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})([ T].*)?")


def parse_date(name: str, value: Any) -> np.datetime64:
    """A date from text or a date object. Whether 01/02 is day or month first is not guessed."""
    if value is None or value != value or (isinstance(value, str) and not value.strip()):
        return np.datetime64("NaT", "s")
    moment = parse_text(value.strip()) if isinstance(value, str) else value
    if not isinstance(moment, datetime.date | np.datetime64):
        raise InputError(f"{name} = {value!r} is not a date; write it year first, like 2031-05-25")
    if isinstance(moment, datetime.datetime) and moment.tzinfo:
        moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.datetime64(moment).astype(DTYPE)


def parse_text(text: str) -> datetime.datetime | None:
    if match := YEAR_FIRST.fullmatch(text):
        text = f"{match[1]}-{match[2]:0>2}-{match[3]:0>2}{match[4] or ''}"
    with contextlib.suppress(ValueError):
        return datetime.datetime.fromisoformat(text)
    for form in ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"):
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(" ".join(re.split(r"[-,\s]+", text)), form)
    return None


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
