"""A job's coordinates and attributes, in a form that follows CF and that any reader can open."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from ..engine.jobs.job import Job
from ..formats.cf_time import CF_ATTRS, DTYPE
from ..formats.result_format import UNITS_ASIDE
from ..inputs.units.parse import SPELLINGS, parse_unit

NO_DATE = np.iinfo(np.int64).min
USUAL_UNITS = {"1", "s", "km", "km/s", "km^2/s^2", "km^3/s^2", "degree", "m", "m/s", "kg", "days"}
YEAR_ONE = np.datetime64("0001-01-01")
# CF reserves these names.
STANDARD_AXES = {"altitude": {"standard_name": "altitude", "positive": "up"}}
# A reader would act on these, and a label's values have been through that already.
DIRECTIVES = {"_FillValue", "missing_value", "scale_factor", "add_offset", "coordinates", "dtype"}


def skeleton(job: Job, is_netcdf: bool) -> xr.Dataset:
    """Return a Dataset with a job's coordinates and attributes, ready to store,
    and no variables.
    """
    coords = {name: stored_coordinate(name, v, is_netcdf) for name, v in job.coords.items()}
    return xr.Dataset(coords=coords, attrs=job.attrs)


def stored_coordinate(name: str, variable: xr.Variable, is_netcdf: bool) -> xr.Variable:
    """Return a coordinate with attributes and an encoding that are safe to store."""
    is_time = variable.dtype.kind in "Mm"  # whose units xarray writes
    attrs = storable({"long_name": name} | variable.attrs)
    stored = xr.Variable(variable.dims, variable.values, attrs)
    if is_time or not can_be_decoded(stored):
        stored.attrs = units_aside(attrs)
    elif "since" not in str(attrs.get("units")):
        stored.attrs = with_cf_units(attrs)
    if variable.dims == (name,) and variable.attrs.get("units") == "km":
        stored.attrs |= STANDARD_AXES.get(name, {})
    if is_time and np.isnat(variable.values).any():
        stored.encoding = {"dtype": "int64", "_FillValue": NO_DATE}
    elif is_netcdf and variable.dims == (name,):
        stored.encoding = {"_FillValue": None}  # CF allows none on an axis
    if variable.dtype.kind == "M" and (variable.values.astype(DTYPE) < YEAR_ONE).any():
        # xarray cannot encode a date with a negative year, though it can decode one.
        seconds = variable.values.astype(DTYPE).astype(np.int64)
        missing = {"_FillValue": NO_DATE} if np.isnat(variable.values).any() else {}
        return xr.Variable(variable.dims, seconds, stored.attrs | CF_ATTRS | missing)
    return stored


def can_be_decoded(variable: xr.Variable) -> bool:
    """Return whether xarray could open a variable.

    It fails on units such as "days since launch".
    """
    if "since" not in str(variable.attrs.get("units")):
        return True
    try:
        with warnings.catch_warnings(action="ignore"):
            xr.coders.CFDatetimeCoder().decode(variable).load()
    except (ValueError, OverflowError, TypeError):
        return False
    return True


def variable_attrs(job: Job, name: str) -> dict[str, Any]:
    """Return the attributes to store on one of a job's variables."""
    attrs = storable(job.variables[name][1])
    return attrs if name in job.original_dates else with_cf_units(attrs)


def with_cf_units(attrs: dict[str, Any]) -> dict[str, Any]:
    """Return attributes whose `units` CF accepts, moving any other text to UNITS_ASIDE."""
    units = attrs.get("units", "1")
    if units in USUAL_UNITS:
        return attrs
    if units in SPELLINGS:
        return units_aside(attrs) | {"units": SPELLINGS[units]}
    return attrs if units.isascii() and parse_unit(units) is not None else units_aside(attrs)


def units_aside(attrs: dict[str, Any]) -> dict[str, Any]:
    """Return attributes with `units` renamed to UNITS_ASIDE, so that no reader acts on it."""
    return {
        UNITS_ASIDE if key == "units" else key: v for key, v in attrs.items() if key != "calendar"
    }


def storable(attrs: dict[str, Any]) -> dict[str, Any]:
    """Return attributes as text or numbers, without those that a reader would act on."""
    kept = {str(key): value for key, value in attrs.items() if key not in DIRECTIVES}
    return {k: v if k != "units" and is_numeric(v) else str(v) for k, v in kept.items()}


def is_numeric(value: Any) -> bool:
    """Return whether an attribute is a number or a list of numbers."""
    items = value if isinstance(value, list | tuple) or np.ndim(value) == 1 else [value]
    return all(isinstance(x, int | float | np.number) and not isinstance(x, bool) for x in items)
