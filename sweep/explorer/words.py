"""Names and values as a reader wants them: long names, a few digits, and times in days or hours."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..formats.tdb import DAY
from ..formatting import format_value
from ..plots.data import unit_of

OUTPUT_DIGITS, INPUT_DIGITS = 4, 7  # an input needs more, to tell its cell from the next
TIME_UNITS = {"day": DAY, "hour": 3600.0}  # each is used from two of it upwards
ENDS = {"initial": "at departure", "final": "at arrival"}


class Item(NamedTuple):
    """One value of a cell, ready to show."""

    name: str
    label: str
    text: str
    exact: str  # with every digit, in dvsweep's own unit


def number_text(value: float, digits: int = OUTPUT_DIGITS) -> str:
    """Format a number to some significant digits, keeping all of its whole part."""
    if not (math.isfinite(value) and 1e-6 <= abs(value) < 1e10):
        return f"{value:.{digits}g}"
    kept = max(digits, len(str(int(abs(value)))))
    return np.format_float_positional(value, kept, unique=False, fractional=False, trim="-")


def time_unit(seconds: float) -> str:
    """Return the unit in which times of this size read best."""
    return next((unit for unit, size in TIME_UNITS.items() if abs(seconds) >= 2 * size), "s")


def duration_text(seconds: float, digits: int = OUTPUT_DIGITS) -> str:
    """Format a time in days, hours or seconds."""
    unit = time_unit(seconds)
    number = number_text(seconds / TIME_UNITS.get(unit, 1.0), digits)
    return f"{number} {unit}{'s' * (unit != 's')}"


def is_time(array: Any) -> bool:
    """Return whether a variable is a length of time in seconds. A specific impulse is not."""
    return array.attrs.get("units") == "s" and "impulse" not in array.attrs.get("long_name", "")


def value_words(array: Any, digits: int = OUTPUT_DIGITS) -> str:
    """Format a single value with its unit."""
    value = array.values[()]
    if value != value:
        return "none"
    if array.dtype.kind != "f" or "flag_meanings" in array.attrs:
        return format_value(array, value)
    if is_time(array):
        return duration_text(float(value), digits)
    if digits == OUTPUT_DIGITS and array.attrs.get("units") == "km/s":
        value = round(value, 6)  # less than a mm/s is the search's noise
    millions = digits == OUTPUT_DIGITS and 1e7 <= abs(value) < 1e11
    number = (
        f"{number_text(value / 1e6)} million" if millions else number_text(float(value), digits)
    )
    return f"{number} {unit_of(array, False)}".strip()


def distinct_name(name: str, long_name: str) -> str:
    """Return a long name, with the end of the flight if both ends have a limit of that name."""
    end, _, rest = name.partition("_")
    is_shared = end in ENDS and rest.startswith(("min_", "max_"))
    return f"{long_name} {ENDS[end]}" if is_shared else long_name


def item_of(name: str, array: xr.DataArray | xr.Variable, is_input: bool) -> Item:
    """Return a single value with its long name."""
    label = name if name == "status" else distinct_name(name, array.attrs.get("long_name", name))
    text = value_words(array, INPUT_DIGITS if is_input else OUTPUT_DIGITS)
    is_number = array.dtype.kind == "f" and "flag_meanings" not in array.attrs
    return Item(name, label, text, repr(float(array.values)) if is_number else text)
