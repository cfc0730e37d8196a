"""Parts of the Dataset that a job becomes."""

import copy
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from ..errors import warn
from ..inputs import dates
from ..inputs.choices import distinct_words
from ..inputs.declarations import flag_attributes

MOST_FLAGS = 100_000  # they are all kept, in one attribute


def one_case_dataset(
    variables: Mapping[str, tuple[str, dict[str, Any]]],
    coords: Mapping[str, xr.Variable],
    arrays: Mapping[str, Any],
    attrs: dict[str, Any],
) -> xr.Dataset:
    """Filling in a copy is far quicker than xarray's checks of a new Dataset."""
    result = blank_dataset(tuple(variables), tuple(coords)).copy()
    for key, variable in result.variables.items():
        name = str(key)
        own = coords[name].attrs if name in coords else variables[name][1]
        variable.data = arrays[name] if name in arrays else coords[name].values.copy()
        variable.attrs = {key: copy.copy(value) for key, value in own.items()}
    result.attrs = attrs
    return result


@lru_cache(maxsize=256)
def blank_dataset(variables: tuple[str, ...], coords: tuple[str, ...]) -> xr.Dataset:
    return xr.Dataset(dict.fromkeys(variables, 0.0), dict.fromkeys(coords, 0.0))


def as_numbers(name: str, variable: xr.Variable) -> xr.Variable | None:
    """A coordinate as CF floats: dates become seconds and words flags. None for free text."""
    values, attrs = variable.values, {"long_name": name, "units": "1"} | variable.attrs
    if values.dtype.kind == "M":
        values, attrs = dates.seconds_of(values), attrs | dates.CF_ATTRS
    elif values.dtype.kind == "m":
        values, attrs = values / np.timedelta64(1, "s"), attrs | {"units": "s"}
    elif values.dtype.kind not in "fiub":
        words, codes = distinct_words(values)
        if len(words) > MOST_FLAGS and variable.dims != (name,):
            reason = f"it has over {MOST_FLAGS:,} words"
            warn(f"the label {name} is left out of the reduction, as {reason}")
            return None
        values, attrs = codes.reshape(values.shape), attrs | flag_attributes(tuple(words), float)
    return xr.Variable(variable.dims, values.astype(float), attrs)
