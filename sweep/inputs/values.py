"""One input, however it was passed, as a labelled array in the input's own unit."""

import base64
import datetime
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError, unknown
from . import dates
from .declarations import CHOICE, DATE, Input
from .limits import MOST_DIMENSIONS, check_length
from .ranges import Range, plan_range
from .units import convert, parse_quantity, split_quantity

SWITCH_WORDS = {"yes": "true", "1": "true", "1.0": "true", "no": "false", "0": "false"}
SWITCH_WORDS["0.0"] = "false"
LONGEST_WORD = 40  # a wrong choice is cut to this, as every row would be padded to its length


def read_value(spec: Input, value: Any, canonical: bool, from_table: bool = False) -> xr.Variable:
    """A constant, an axis named after the input, or an array over dimensions of its own."""
    unit = spec.kind.unit_in(canonical)
    if isinstance(value, Mapping) and "dims" in value:
        value = array_from_mapping(spec.name, value)
    if isinstance(value, xr.DataArray | xr.Variable):
        values = read_array(spec, value.data, unit, units_of(spec.name, value), from_table)
        dims = value.dims
    else:
        is_range = isinstance(value, Mapping)
        values = (
            read_range(spec, value, unit).values() if is_range else read_array(spec, value, unit)
        )
        if values.ndim > 1:
            raise InputError(
                f"{spec.name} has shape {values.shape}; pass a 1-D list for an axis, "
                "or a DataArray, whose dimensions have names"
            )
        dims = (spec.name,) * values.ndim
    if values.size == 0:
        raise InputError(f"{spec.name} is an empty axis; give it at least one value")
    units = {} if spec.kind is DATE else {"units": unit}  # xarray writes a date's units itself
    return labelled(dims, values, {"long_name": spec.long_name, **units})


def axis_length(spec: Input, value: Any, canonical: bool) -> int | None:
    """For a value that is cheap to write and may be huge to hold; else None."""
    if isinstance(value, Mapping) and "dims" not in value:
        return read_range(spec, value, spec.kind.unit_in(canonical)).length
    if isinstance(value, range):
        check_length(spec.name, (value.stop - value.start) // value.step)
        return len(value)
    return None


def labelled(dims: Any, values: Any, attrs: dict[str, Any]) -> xr.Variable:
    """A Variable. Without `fastpath`, the first one made imports dask.array: half a second."""
    return xr.Variable(dims, np.asarray(values), attrs, fastpath=True)


def read_dims(name: str, dims: Any) -> tuple[str, ...]:
    names = [dims] if isinstance(dims, str) else dims
    if not isinstance(names, list | tuple) or not all(isinstance(n, str) and n for n in names):
        raise InputError(f'{name} has dims = {dims!r}; list their names, like dims = ["case"]')
    if len(names) > MOST_DIMENSIONS or len(set(names)) < len(names):
        raise InputError(f"{name} may have at most {MOST_DIMENSIONS} dimensions, each named once")
    return tuple(names)


def array_from_mapping(name: str, mapping: Mapping[str, Any]) -> xr.Variable:
    """A study file's DataArray: { dims = [...], values = [...], units = "..." }."""
    dims = read_dims(name, mapping["dims"])
    packed = mapping.keys() == {"dims", "shape", "float64"}  # as a result records a long one
    for key in () if packed else mapping.keys() - {"dims", "values", "units"}:
        raise unknown(f"a key of the array for {name}", key, ("dims", "values", "units"))
    try:
        if packed:
            values = np.frombuffer(base64.b64decode(mapping["float64"]), "<f8")
            return xr.Variable(dims, values.reshape(mapping["shape"]))
        values = np.array(mapping["values"], dtype=object)
        return xr.Variable(dims, values, {"units": mapping.get("units")})
    except (KeyError, ValueError, TypeError):
        raise InputError(f"{name} needs values nested as deeply as it has dims") from None


def units_of(name: str, array: xr.DataArray | xr.Variable) -> str | None:
    unit = array.attrs.get("units")
    if unit is None or isinstance(unit, str):
        return unit
    if type(unit).__module__.startswith(("pint", "astropy")):
        return split_quantity(1 * unit)[1]
    raise InputError(f'{name} has units = {unit!r}; write them as text, like "km/s" or "1"')


def read_range(spec: Input, mapping: Mapping[str, Any], unit: str) -> Range:
    name = spec.name
    if spec.kind is CHOICE:
        raise InputError(f"{name} cannot be a range; list some of {', '.join(spec.choices)}")
    if spec.kind is not DATE:
        reader = lambda value: read_number(name, value, unit)  # noqa: E731
        return plan_range(name, mapping, reader, reader)
    if isinstance(mapping.get("step"), numbers.Real) and 0 < abs(mapping["step"]) < 60:
        raise InputError(f'{name} has step = {mapping["step"]} s; write the unit, like "2 days"')
    length, seconds = plan_range(
        name,
        mapping,
        lambda value: float(dates.seconds_of(np.array(dates.parse_date(name, value)))),
        lambda value: read_number(name, value, "s"),
    )
    return Range(length, lambda: np.rint(seconds()).astype(np.int64).astype(dates.DTYPE))


def read_array(
    spec: Input, value: Any, unit: str, source: str | None = None, from_table: bool = False
) -> np.ndarray:
    """Floats in `unit`, dates, or words. `source` is the unit of bare numbers, if not `unit`."""
    value, own_unit = split_quantity(value)
    source = own_unit if own_unit is not None else source or None
    array = as_array(value)
    if spec.kind is CHOICE:
        return read_choices(spec, array, from_table)
    if spec.kind is DATE:
        if array.dtype.kind == "M":
            return array.astype(dates.DTYPE)
        found = [dates.parse_date(spec.name, item) for item in array.ravel().tolist()]
        return np.array(found, dtype=dates.DTYPE).reshape(array.shape)
    if array.dtype.kind == "m":
        array, source = array / np.timedelta64(1, "s"), "s"
    if array.dtype.kind in "fiu":
        floats = array.astype(float)
        return floats if source is None else np.asarray(convert(spec.name, floats, source, unit))
    numbers_read = [read_number(spec.name, item, unit, source) for item in array.ravel()]
    return np.array(numbers_read, dtype=float).reshape(array.shape)


def as_array(value: Any) -> np.ndarray:
    if isinstance(value, np.ma.MaskedArray) and value.dtype.kind in "fiu":
        return np.ma.filled(value.astype(float), np.nan)
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {int, float, np.float64}:
        if any(isinstance(item, list | tuple) for item in value):
            return np.array(value, dtype=object)
        return np.fromiter(value, dtype=object)  # NumPy would strip Quantities of their units
    return np.asarray(value)


def read_number(name: str, value: Any, unit: str, source: str | None = None) -> float:
    magnitude, own_unit = split_quantity(value)
    if isinstance(magnitude, np.ndarray) and magnitude.ndim == 0:
        magnitude = magnitude[()]
    if isinstance(magnitude, datetime.timedelta | np.timedelta64):
        magnitude, own_unit = np.timedelta64(magnitude) / np.timedelta64(1, "s"), "s"
    source = source if own_unit is None else own_unit
    if isinstance(magnitude, str):
        magnitude = parse_quantity(name, str(magnitude), source or unit)
    if magnitude is None:
        return np.nan
    if isinstance(magnitude, bool | np.bool_) or not isinstance(magnitude, numbers.Real):
        raise InputError(f"{name} = {value!r} is not a number; pass a number or a list of them")
    return float(magnitude) if source is None else convert(name, float(magnitude), source, unit)


def distinct_words(array: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The sorted words, and each item's place among them."""
    if array.dtype.kind != "O":
        found, positions = np.unique(array.astype(str), return_inverse=True)
        return found.tolist(), positions
    items = list(
        map(str, array.ravel().tolist())
    )  # as an array, each would be padded to the longest
    places = {word: place for place, word in enumerate(sorted(set(items)))}
    return list(places), np.fromiter(map(places.get, items), int).reshape(array.shape)


def read_choices(spec: Input, array: np.ndarray, from_table: bool) -> np.ndarray:
    """The choices in their own spelling. In a table, a wrong one stays and costs its row."""
    written, positions = distinct_words(array)
    words = ["_".join(word.lower().replace("-", " ").split())[:LONGEST_WORD] for word in written]
    words = ["" if word in ("nan", "none") else word for word in words]
    if spec.is_switch:
        words = [SWITCH_WORDS.get(word, word) for word in words]
    for word, original in zip(words, written, strict=True):
        if word not in spec.choices and not from_table:
            raise unknown(f"a choice for {spec.name}", str(original), spec.choices)
    chosen = np.asarray(np.array(words, dtype=str)[positions]).reshape(array.shape)
    is_boolean = spec.is_switch and set(words) <= set(spec.choices)
    return np.asarray(chosen == "true") if is_boolean else chosen


def as_floats(spec: Input, values: np.ndarray) -> np.ndarray:
    """What kernels get: a date as seconds, a choice as its index (-1 if wrong, NaN if empty)."""
    if spec.kind is DATE:
        return dates.seconds_of(values)
    if values.dtype.kind != "U":
        return values.astype(float, copy=False)
    codes = np.where(values == "", np.nan, -1.0)
    for code, word in enumerate(spec.choices):
        codes[values == word] = code
    return codes
