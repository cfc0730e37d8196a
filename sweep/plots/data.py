"""Selecting the numbers and words that a plot takes from a result,
without reading more than it draws.
"""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError, unknown
from ..formats.cf_time import date_text
from ..formats.result_format import recorded_study
from ..inputs.dates.read import parse_date
from ..inputs.units.convert import Measure

SATELLITE_AXES = "target", "origin"  # as x and y
LONGEST_NAME = 24


def measure_in(data: xr.Dataset, name: str, unit: str) -> Measure:
    """Return the measure for converting a variable.

    A result of a user's problem may use any unit.
    """
    return Measure(name, unit, any_unit=":" in str(recorded_study(data).get("problem", ":")))


def position(data: xr.Dataset, name: str, value: Any) -> int:
    """Return the index on an axis of the nearest number or date to a value, or of the same word."""
    values = data[name].values
    if has_names(data, name):  # a catalogue number has no nearest
        for names in (values.astype(str), data[f"{name}_name"].values):
            if (
                len(found := np.flatnonzero(np.char.lower(names.astype(str)) == str(value).lower()))
                == 1
            ):
                return int(found[0])
        raise unknown(f"the number or name of one {name}", value, map(str, values))
    if values.dtype.kind not in "fiuM":
        words = [str(word).lower() for word in values]
        if str(value).lower() not in words:
            raise unknown(f"a value of {name}", value, words[:50])
        return words.index(str(value).lower())
    if values.dtype.kind == "M":
        value = parse_date(name, value)[0]
    elif not isinstance(value, int | float | np.number):
        value = measure_in(data, name, data[name].attrs.get("units", "1")).parse(str(value))
    if (values == value).any():
        return int(np.argmax(values == value))
    low, high = np.nanmin(values), np.nanmax(values)
    slack = (high - low) / (2 * len(values))
    if not low - slack <= value <= high + slack:
        span = f"{value_text(low)} to {value_text(high)}"
        raise InputError(f"at has {name} = {value}, but that axis runs from {span}; pick from it")
    return int(np.nanargmin(np.abs(values - value) / np.ones_like(slack)))


def select(data: xr.Dataset, at: Mapping[str, Any]) -> xr.Dataset:
    """Return the part of a result that `at` picks. An axis that is given a list is kept."""
    for name, value in at.items():
        if name in data.dims:
            several = isinstance(value, list | tuple)
            found = [position(data, name, item) for item in (value if several else [value])]
            data = data.isel({name: found if several else found[0]})
        elif name not in data.coords or data[name].ndim:  # a constant needs no picking
            raise unknown("an axis of this result", name, map(str, data.dims))
    return data


def thinned(data: xr.Dataset, most: Mapping[Any, int]) -> xr.Dataset:
    """Return every nth cell along these axes, so that each has at most the given number."""
    steps = {dim: math.ceil(data.sizes[dim] / count) for dim, count in most.items()}
    return data.isel({dim: slice(None, None, step) for dim, step in steps.items() if step > 1})


def parts_of(data: xr.Dataset, name: Any) -> list[str]:
    """Return the one variable that a name is, or the two that it adds or subtracts."""
    return [name] if name in data.variables else re.split(r"\s+[-+]\s+", str(name), maxsplit=1)


def lookup(data: xr.Dataset, name: Any, units: Mapping[str, Any] | None = None) -> xr.DataArray:
    """Check that a name is a variable, or the sum or difference of two,
    and return a sample of it.
    """
    for part in (parts := parts_of(data, name)):
        if part not in data.variables and part not in data.dims:
            raise unknown("an axis or variable of this result", part, map(str, data.variables))
    if len(parts) == 1 and not units:
        return data[parts[0]]
    corner = data.isel({dim: slice(2) for dim in data.dims})
    return values_of(corner, name, units or {})


def values_of(data: xr.Dataset, name: Any, units: Mapping[str, Any]) -> xr.DataArray:
    """Return a variable, or the sum or difference of two, in the unit that `units` asks for."""
    if name in data.variables or name in data.dims:
        array = named_objects(data, name) if has_names(data, name) else data[name]
    else:
        first, sign, second = re.split(r"\s+([-+])\s+", name, maxsplit=1)
        unit = data[first].attrs.get("units", "s")
        array = data[first] + data[second] if sign == "+" else data[first] - data[second]
        array = array / np.timedelta64(1, "s") if array.dtype.kind == "m" else array
        array = array % 360 if unit == "degree" else array
        array.attrs = {"long_name": name.replace("_", " "), "units": unit}
    attrs, wanted = {"long_name": name.replace("_", " "), **array.attrs}, units.get(name)
    if isinstance(wanted, str):
        array = measure_in(data, name, wanted).convert(array, attrs.get("units", "1"))
        attrs["units"] = wanted
    elif isinstance(wanted, Mapping) and wanted.keys() == {"name", "size"}:
        array, attrs["units"] = array / wanted["size"], wanted["name"]
    elif wanted is not None:
        raise InputError(
            f'units of {name} must be like "day", or {{ name = "turns", size = 6.28 }}'
        )
    return array.assign_attrs(attrs)


def has_names(data: xr.Dataset, name: Any) -> bool:
    """Return whether a variable holds satellites' catalogue numbers, with their names beside it."""
    return name in SATELLITE_AXES and "frame" in data.coords and f"{name}_name" in data.coords


def named_objects(data: xr.Dataset, name: str) -> xr.DataArray:
    """Return satellites as their names and numbers, since many pieces of debris share a name."""

    def label(number: Any, text: str) -> str:
        short = text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"
        return short if text == str(number) else f"{short} ({number})"

    words = np.vectorize(label, [str])(data[name].values, data[f"{name}_name"].values)
    return xr.DataArray(words, dims=data[name].dims, name=name, attrs=data[name].attrs)


def is_label(axis: xr.DataArray) -> bool:
    """Return whether an axis holds words, or whole numbers that only identify its cells."""
    if axis.dtype.kind not in "fiu":
        return axis.dtype.kind not in "Mm"
    if axis.dtype.kind == "f" and ("units" in axis.attrs or (axis.values % 1).any()):
        return False
    return axis.attrs.get("units", "1") == "1"


def evenly_placed(axis: xr.DataArray) -> xr.DataArray:
    """Return identifying numbers as words, so that each gets a whole cell of the same size."""
    if axis.dtype.kind not in "fiu" or not is_label(axis):
        return axis
    words = axis.values.astype(np.int64).astype(str)
    return xr.DataArray(words, dims=axis.dims, name=axis.name, attrs=axis.attrs)


def masked(data: xr.Dataset, array: xr.DataArray, where: Mapping[str, Any]) -> xr.DataArray:
    """Return an array with NaN in the cells that do not have the values in `where`."""
    for name, value in where.items():
        array = array.where(values_of(data, name, {}) == value)
    return array


def escape_math(text: Any) -> str:
    """Escape dollar signs, so that Matplotlib shows the text as it is and not as a formula."""
    return str(text).replace("$", r"\$")


def value_text(value: Any) -> str:
    """Format a date, a number or a word briefly."""
    if isinstance(value, np.datetime64):
        return date_text(value)
    return f"{value:.6g}" if isinstance(value, float | np.floating) else str(value)


def quantity_text(value: Any, unit: str) -> str:
    """Format a value with its unit. A long time in seconds is shown in days."""
    if unit == "s" and abs(value) >= 2 * 86400:
        value, unit = value / 86400, "days"
    return f"{value_text(value)} {unit}".strip()


def unit_of(array: xr.DataArray, canonical: bool) -> str:
    """Return a variable's unit as a label shows it."""
    unit = array.attrs.get("units", "")
    if unit == "1":
        scales = re.search(
            "Δv|radius|speed|time|axis|rectum|energy", array.attrs.get("long_name", "")
        )
        return "canonical" if canonical and scales else ""
    return {"degree": "deg", "day": "days", "hour": "hours"}.get(unit, unit.replace("^2", "²"))


def label_of(array: xr.DataArray, data: xr.Dataset, name: str | None = None) -> str:
    """Return an axis label with its unit, escaped for Matplotlib."""
    return escape_math(label_words(array, data, name))


def label_words(array: xr.DataArray, data: xr.Dataset, name: str | None = None) -> str:
    """Return an axis label with its unit."""
    canonical = "body" in data.coords and bool((data["body"].values == "canonical").all())
    words, unit = name or array.attrs.get("long_name", array.name), unit_of(array, canonical)
    return f"{words} [{unit}]" if unit else str(words)


def fixed_text(data: xr.Dataset, at: Mapping[str, Any], names: Any) -> str:
    """Describe the values at which these axes are held.

    A table's row is named by its first text label.
    """
    labelled = data.assign_coords({name: data[name] for name in names if name in data.dims})
    selection, held = select(labelled, at), []
    for name in (name for name in names if name in selection.coords and not selection[name].ndim):
        along = (
            key for key, v in data.coords.items() if v.dims == (name,) and v.dtype.kind in "OU"
        )
        held.append(selection[name if name in data.coords else next(along, name)])
    named = (values_of(selection, a.name, {}) if has_names(data, a.name) else a for a in held)
    return ", ".join(f"{a.name} = {quantity_text(a.values[()], unit_of(a, False))}" for a in named)
