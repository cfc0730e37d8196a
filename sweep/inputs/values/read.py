"""Reading one input, in any of its forms, into a variable in the input's own unit."""

import base64
import datetime
import functools
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ...errors import InputError, unknown
from ...formats import cf_time
from ..dates.read import DateReader, parse_date
from ..declarations import ANGLE, CHOICE, DATE, FREE, Input, says_free
from ..size_limits import MOST_DIMENSIONS, check_length
from ..units.convert import Measure, measure_of, split_text
from ..units.foreign_types import is_a, is_astropy, is_pint, unwrap
from .choices import codes_of, flag_words, read_choices
from .file_lists import read_file_list
from .ranges import Range, plan_range

SCALES = "time_scales"  # the attribute in which a date's marks travel, until they become an input


def read_value(spec: Input, value: Any, canonical: bool, from_table: bool = False) -> xr.Variable:
    """Return an input's value as a constant, an axis named after it,
    or an array over named dimensions.
    """
    measure = measure_of(spec, canonical)
    if spec.names_files:
        return make_variable((), read_file_list(spec, value), {"long_name": spec.long_name})
    if type(value) in (float, int) and spec.kind not in (CHOICE, DATE) and abs(value) < 1e18:
        return make_variable((), float(value), {"long_name": spec.long_name, "units": measure.unit})
    if isinstance(value, Mapping) and "dims" in value:
        value = array_from_mapping(spec.name, value)
    array, source = array_and_unit(spec, value, measure)
    is_labelled = isinstance(value, xr.DataArray | xr.Variable)
    if array.ndim > 1 and not is_labelled:
        raise InputError(
            f"{spec.name} has shape {array.shape}; pass a 1-D list for an axis, "
            "or a DataArray, whose dimensions have names"
        )
    if array.dtype.kind in "OU" and spec.kind is ANGLE and not from_table:
        refuse_free(spec, array)
    if array.size == 0:
        raise InputError(f"{spec.name} is an empty axis; give it at least one value")
    attrs: dict[str, Any] = {"long_name": spec.long_name}
    if spec.kind is DATE:  # xarray writes its units
        reader = DateReader(spec.name, str(source or ""), report_bad=id if from_table else None)
        values, scales = reader.read(array)
        attrs[SCALES] = value.attrs.get(SCALES, scales) if is_labelled else scales
    else:
        attrs["units"] = measure.unit
        is_choice = spec.kind is CHOICE
        values = (
            read_choices(spec, array, from_table)
            if is_choice
            else read_numbers(measure, array, source)
        )
    return make_variable(value.dims if is_labelled else (spec.name,) * array.ndim, values, attrs)


def is_free(spec: Input, value: Any) -> bool:
    """Return whether a value is "free", for an input that may be."""
    is_constant = isinstance(value, xr.Variable) and not value.dims
    return spec.may_be_free and says_free(value.values.item() if is_constant else value)


def refuse_free(spec: Input, array: np.ndarray) -> None:
    """Raise if a list of angles contains the word "free"."""
    if any(map(says_free, array.flat)):
        alone = f'is free in every cell or in none; give {spec.name}="{FREE}" in a run of its own'
        never = "cannot be free here; give it a list of values, with minimize and over"
        raise InputError(f"{spec.name} {alone if spec.may_be_free else never}")


def array_and_unit(spec: Input, value: Any, measure: Measure) -> tuple[np.ndarray, Any]:
    """Return a value's items as an array, and the unit that it states for bare numbers, or None."""
    if isinstance(value, Mapping):
        scale = range_scale(spec.name, value) if spec.kind is DATE else None
        return read_range(spec, value, measure).values(), scale
    if not isinstance(value, xr.DataArray | xr.Variable):
        data, unit = unwrap(value)
        return as_array(data), unit
    data, unit = unwrap(value.data)
    if spec.kind is CHOICE and "flag_meanings" in value.attrs:
        data = flag_words(value)
    return as_array(data), units_of(spec.name, value) if unit is None else unit


def axis_length(spec: Input, value: Any, canonical: bool) -> int | None:
    """Return the length of a range without making its values,
    or None if the value is not a range.
    """
    if isinstance(value, Mapping) and "dims" not in value:
        return read_range(spec, value, measure_of(spec, canonical)).length
    if isinstance(value, range):
        check_length(spec.name, (value.stop - value.start) // value.step)
        return len(value)
    return None


def make_variable(dims: Any, values: Any, attrs: dict[str, Any]) -> xr.Variable:
    """Return an xarray Variable, by the fast path that avoids a half-second import
    of dask.array.
    """
    return xr.Variable(dims, np.asarray(values), attrs, fastpath=True)


def read_dims(name: str, dims: Any) -> tuple[str, ...]:
    """Check the `dims` of an array in a study file, and return them as a tuple."""
    names = [dims] if isinstance(dims, str) else dims
    if not isinstance(names, list | tuple) or not all(isinstance(n, str) and n for n in names):
        raise InputError(f'{name} has dims = {dims!r}; list their names, like dims = ["case"]')
    if len(names) > MOST_DIMENSIONS or len(set(names)) < len(names):
        raise InputError(f"{name} may have at most {MOST_DIMENSIONS} dimensions, each named once")
    return tuple(names)


def array_from_mapping(name: str, mapping: Mapping[str, Any]) -> xr.Variable:
    """Return the array that a study file writes as { dims = [...], values = [...],
    units = "..." }.
    """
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


def units_of(name: str, array: xr.DataArray | xr.Variable) -> Any:
    """Return an array's `units` attribute, or None."""
    unit = array.attrs.get("units")
    if unit is None or isinstance(unit, str):
        return unit or None
    if is_pint(unit) or is_astropy(unit):
        return unit
    raise InputError(f'{name} has units = {unit!r}; write them as text, like "km/s" or "1"')


def read_range(spec: Input, mapping: Mapping[str, Any], measure: Measure) -> Range:
    """Return the axis that a {start, stop, ...} table describes, for numbers or for dates."""
    name = spec.name
    if spec.spelling:
        words = spec.spelling.expand(mapping)
        return Range(len(words), lambda: np.array(words))
    if spec.kind is CHOICE:
        paths = ", or give the path of a table" * spec.takes_paths
        raise InputError(f"{name} cannot be a range; list some of {', '.join(spec.choices)}{paths}")
    if spec.kind is not DATE:
        reader = functools.partial(read_number, measure)
        return plan_range(name, mapping, reader, reader)
    step: Any = mapping.get("step")
    if isinstance(step, numbers.Real) and not states_unit(step) and 0 < abs(float(step)) < 60:
        raise InputError(f'{name} has step = {step} s; write the unit, like "2 days"')
    length, seconds = plan_range(
        name,
        mapping,
        functools.partial(date_seconds, name),
        functools.partial(read_number, Measure(name, "s")),
    )
    return Range(length, lambda: np.rint(seconds()).astype(np.int64).astype(cf_time.DTYPE))


def date_seconds(name: str, value: Any) -> float:
    """Return one date as seconds since 1970."""
    return float(cf_time.seconds_of(np.array(parse_date(name, value)[0])))


def range_scale(name: str, mapping: Mapping[str, Any]) -> str:
    """Return the time scale of a range of dates, which a mark on either end gives."""
    scales = {parse_date(name, mapping.get(end))[1] for end in ("start", "stop")} - {""}
    if len(scales) > 1:
        both = " and ".join(sorted(scales)).upper()
        raise InputError(f"the ends of the range for {name} are in {both}; give both in one scale")
    return "".join(scales)


def read_numbers(measure: Measure, array: np.ndarray, source: Any) -> np.ndarray:
    """Return an array's items as floats in the measure's unit. `source` is that of bare numbers."""
    if array.dtype.kind == "m":
        array, source = array / np.timedelta64(1, "s"), "s"
    if array.dtype.kind in "fiu":
        floats = array.astype(float)
        return floats if source is None else np.asarray(measure.convert(floats, source))
    numbers_read = [read_number(measure, item, source) for item in array.ravel()]
    return np.array(numbers_read, dtype=float).reshape(array.shape)


def as_array(value: Any) -> np.ndarray:
    """Return a value as an array, keeping items such as Quantities and text as objects."""
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {int, float, np.float64}:
        if any(isinstance(item, list | tuple) for item in value):
            return np.array(value, dtype=object)
        return np.fromiter(value, dtype=object)  # NumPy would strip Quantities of their units
    return np.asarray(value)


def read_number(measure: Measure, value: Any, source: Any = None) -> float:
    """Return one value as a float in the measure's unit. `source` is the unit of a bare number."""
    number, unit = unwrap(value)
    if isinstance(number, np.ndarray) and number.ndim == 0:
        number = number[()]
    if isinstance(number, datetime.timedelta | np.timedelta64):
        number, unit = np.timedelta64(number) / np.timedelta64(1, "s"), "s"
    if isinstance(number, str):
        text = str(number)
        number, unit = measure.parse(text), measure.unit if states_unit(text) else unit
    if number is None or is_a(number, "pandas.api.typing", "NAType"):
        return np.nan
    if isinstance(number, bool | np.bool_) or not isinstance(number, numbers.Real):
        raise InputError(
            f"{measure.name} = {value!r} is not a number; pass a number or a list of them"
        )
    source = source if unit is None else unit
    return float(number) if source is None else measure.convert(float(number), source)


def stated_unit(value: Any) -> Any:
    """Return the unit that one value is written with, or None."""
    if isinstance(value, str):
        return (split_text(value) or (0, ""))[1] or None
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return "day"  # they have none of their own, and this is the likeliest
    return unwrap(value)[1]


def states_unit(value: Any) -> bool:
    """Return whether every part of a value, in any of its forms, is written with a unit."""
    if isinstance(value, Mapping):
        ends = [value[key] for key in ("start", "stop") if key in value]
        return bool(value.get("units")) or (bool(ends) and states_unit(ends))
    if isinstance(value, xr.Variable):
        return value.attrs.get("units") is not None or states_unit(value.data)
    if isinstance(value, list | tuple):
        return all(map(states_unit, value))
    return stated_unit(value) is not None or np.asarray(value).dtype.kind == "m"


def as_floats(spec: Input, values: np.ndarray) -> np.ndarray:
    """Return values as the floats that kernels get: a date as seconds, and a choice as its code."""
    if spec.kind is DATE:
        return cf_time.seconds_of(values)
    return codes_of(spec, values) if spec.kind is CHOICE else values.astype(float, copy=False)
