"""A stored result's dates and durations, decoded whatever their years and their units."""

import contextlib
import warnings
from typing import Any

import numpy as np
import xarray as xr

from . import dates
from .formats import UNITS_ASIDE, recorded_study

UNDECODED: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}


def with_times(stored: xr.Dataset) -> xr.Dataset:
    """Each variable by itself, so that one with odd units cannot spoil the rest."""
    study = recorded_study(stored)
    recorded = study.get("inputs", {}) | study.get("labels", {})
    timed = {
        name: with_time(variable, recorded.get(name) if name in stored.data_vars else None)
        for name, variable in stored.variables.items()
        if {"units", UNITS_ASIDE} & variable.attrs.keys()
    }
    changed = {name: new for name, new in timed.items() if new is not stored.variables[name]}
    result = stored.assign_coords({n: v for n, v in changed.items() if n in stored.coords})
    return result.assign({n: v for n, v in changed.items() if n in stored.data_vars})


def with_time(variable: xr.Variable, record: Any) -> xr.Variable:
    """`record` has the values of the axis that this variable was reduced from, if it was."""
    units = str(variable.attrs.get("units"))
    with contextlib.suppress(ValueError, OverflowError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        if record is not None and units == dates.CF_ATTRS["units"]:
            variable = variable.copy(deep=False)
            variable.attrs |= dates.CF_ATTRS  # release 1.0.0 named no calendar
            axis = record["values"] if isinstance(record, dict) else record
            variable = dates.decoded(variable, np.array(axis, dates.DTYPE))
        elif "since" in units:
            examples = xr.coders.CFDatetimeCoder(time_unit="s").decode(variable).values
            variable = dates.decoded(variable, examples).load()
        elif str(variable.attrs.get("dtype")).startswith("timedelta64"):
            variable = xr.coders.CFTimedeltaCoder(decode_via_units=False).decode(variable)
    if UNITS_ASIDE in variable.attrs:
        variable = variable.copy(deep=False)
        variable.attrs["units"] = variable.attrs.pop(UNITS_ASIDE)
    return variable
