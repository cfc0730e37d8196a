"""Parts of a result's Dataset: a single case's, and coordinates as a reduction stores them."""

import copy
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from ...errors import warn
from ...formats import cf_time
from ...formats.cf_time import CF_ATTRS
from ...inputs.declarations import flag_attributes
from ...inputs.values.choices import distinct_words

MOST_FLAGS = 100_000  # the most distinct words in a label, since all are stored in one attribute


def one_case_dataset(
    variables: Mapping[str, tuple[str, dict[str, Any]]],
    coords: Mapping[str, xr.Variable],
    arrays: Mapping[str, Any],
    attrs: dict[str, Any],
) -> xr.Dataset:
    """Return the Dataset of a single case, by filling in a copy of a cached blank one.

    That is far quicker than the checks that xarray makes on a new Dataset.
    """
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


def as_cf_floats(name: str, variable: xr.Variable) -> xr.Variable | None:
    """Return a coordinate as CF floats, with dates as seconds and words as flags.

    Returns None, with a warning, for a label that has too many distinct words.
    """
    values, attrs = variable.values, {"long_name": name, "units": "1"} | variable.attrs
    if values.dtype.kind == "M":
        values, attrs = cf_time.seconds_of(values), attrs | CF_ATTRS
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
