"""Unwrapping other libraries' values: Quantities, masked arrays, and astropy's columns and times.

None of those libraries is imported here. If one of their values exists, the library is loaded
already.
"""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats.cf_time import DTYPE, TIME_SCALES


def is_a(value: Any, module: str, name: str) -> bool:
    """Return whether a value is an instance of a class in a module,
    without importing that module.
    """
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def unwrap(value: Any) -> tuple[Any, Any]:
    """Return a bare value, with masked items made missing, and its unit or time scale, or None."""
    if isinstance(value, str | float | int | list | tuple):
        return value, None
    if is_a(value, "astropy.time", "TimeDelta"):
        return unwrap(value.to_value("sec"))[0], "s"
    if is_a(value, "astropy.time", "Time"):
        return clock_times(value)
    if is_a(value, "pandas", "Series"):
        if hasattr(value.array, "quantity"):  # pint-pandas
            return unwrap(value.array.quantity)
        return value, None
    if is_a(value, "xarray", "DataArray"):
        data, unit = unwrap(value.data)
        return data, value.attrs.get("units") if unit is None else unit
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return unwrap(value.magnitude)[0], value.units
    return unwrap_array(value) if isinstance(value, np.ndarray) else (value, None)


def unwrap_array(array: Any) -> tuple[np.ndarray, Any]:
    """Return a plain array, with masked items made missing, and its unit or None."""
    data = array.data if isinstance(array, np.ma.MaskedArray) else getattr(array, "unmasked", array)
    holders = (getattr(each, key, None) for each in (array, data) for key in ("unit", "units"))
    unit = next((unit for unit in holders if unit is not None), None)
    if not (is_pint(unit) or is_astropy(unit)) or is_a(unit, "astropy.units", "UnrecognizedUnit"):
        unit = None if unit is None else str(unit)
    return with_masked_missing(np.asarray(data), getattr(array, "mask", False)), unit


def with_masked_missing(values: np.ndarray, mask: Any) -> np.ndarray:
    """Return the values with NaN, NaT or None wherever `mask` is true."""
    if not np.any(mask):
        return values
    if values.dtype.kind in "Mm":
        return np.where(mask, np.array("NaT", values.dtype), values)
    if values.dtype.kind in "fiu":
        return np.where(mask, np.nan, values.astype(float))
    return np.where(mask, np.array(None), values.astype(object))


def clock_times(time: Any) -> tuple[np.ndarray, str]:
    """Return an astropy Time as dates on its own time scale, to the nearest second,
    and that scale.

    A date in UTC cannot hold a leap second, so a Time that has one is returned in TAI.
    """
    if time.scale == "local":
        raise InputError(
            "a Time with the scale 'local' cannot be converted to TDB; give it scale='utc'"
        )
    time = time if time.scale in TIME_SCALES else time.tdb
    time = time.tai if has_leap_second(time) else time
    clock = np.asarray(getattr(time, "unmasked", time).ymdhms)
    months = ((clock["year"] - 1970) * 12 + clock["month"] - 1).astype("datetime64[M]")
    hours = (clock["day"].astype(np.int64) - 1) * 24 + clock["hour"]
    seconds = (hours * 60 + clock["minute"]) * 60 + np.rint(clock["second"]).astype(np.int64)
    dates = np.asarray(months.astype(DTYPE) + seconds.astype("timedelta64[s]"))
    return with_masked_missing(dates, time.mask), time.scale.upper()


def has_leap_second(time: Any) -> bool:
    """Return whether an astropy Time has an item in a leap second, or that rounds into one."""
    plain = getattr(time, "unmasked", time).reshape(-1)
    seconds = np.asarray(plain.ymdhms["second"])
    if time.scale != "utc" or not (seconds >= 59.5).any():
        return False
    later = plain[seconds >= 59.5] + sys.modules["astropy.time"].TimeDelta(0.5, format="sec")
    return bool((seconds >= 60).any() or (later.ymdhms["second"] >= 60).any())


def is_pint(unit: Any) -> bool:
    return is_a(unit, "pint", "Unit") or type(unit).__module__.startswith("pint")


def is_astropy(unit: Any) -> bool:
    return any(is_a(unit, "astropy.units", name) for name in ("UnitBase", "FunctionUnitBase"))


def unit_text(unit: Any) -> str:
    """Return a unit of any library as text."""
    return f"{unit:~C}" if is_pint(unit) else str(unit)


def library_converter(unit: Any, target: str) -> Callable[[Any], Any] | None:
    """Return a function by which the unit's own library converts values to `target`, or None."""
    target = "" if target == "1" else target
    with contextlib.suppress(Exception):  # each library raises half a dozen kinds
        if is_astropy(unit):
            unit.to(target)
            return lambda values: unit.to(target, values)
        quantity = type(1 * unit**0)
        # pint takes an angle for a pure number, but its root unit gives it away.
        if len({quantity(1.0, each).to_root_units().units for each in (unit, target)}) == 1:
            return lambda values: quantity(values, unit).m_as(target)
    return None


def in_si(unit: Any) -> tuple[float, str]:
    """Return a library's unit as a factor and SI base units in text.

    The factor is 0 if that fails.
    """
    with contextlib.suppress(Exception):
        if is_astropy(unit):
            base = (1.0 * unit).decompose()
            powers = zip(base.unit.bases, base.unit.powers, strict=True)
            return float(base.value), " ".join(f"{name}^{power}" for name, power in powers)
        base = (1.0 * unit).to_root_units()
        return float(base.magnitude), unit_text(base.units)
    return 0.0, ""
