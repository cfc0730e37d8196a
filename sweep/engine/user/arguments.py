"""The inputs of a user's function, and calling it as plain Python."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from ...errors import InputError
from ...formats.cf_time import SCALE_SUFFIX, seconds_of
from ...formats.tdb import to_tdb
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.dates.read import parse_date
from ...inputs.declarations import DATE, NOT_MINUS_INFINITY, Input, Kind, Output, date_inputs
from ...inputs.units.convert import Measure
from ...inputs.units.foreign_types import unwrap
from ...inputs.values.read import units_of
from ..spec import ProblemSpec


def declare_input(name: str, unit: str, default: Any) -> tuple[Input, ...]:
    """Declare one parameter of a user's function. A date also has an input for its time scale."""
    if unit != "date":
        kind = Kind("quantity", unit, any_unit=True)
        return (Input(name, kind, name, NOT_MINUS_INFINITY, default),)
    if default is not None:
        date, scale = parse_date(name, default)
        if scale not in ("", "tdb"):
            raise InputError(f"the default of {name} is in {scale.upper()}; give it in TDB")
        default = float(seconds_of(np.array(date)))
    return date_inputs(name, name, default=default)


def read_argument(given: ChunkInputs, name: str) -> np.ndarray:
    """Return an input as floats. A date is in seconds of TDB since 1970."""
    if given.declared[name].kind is DATE and name in given:
        return to_tdb(given[name], given[name + SCALE_SUFFIX])
    return given[name]


def in_declared_unit(value: Any, output: Output) -> Any:
    """Return a value in an output's unit, if it is a DataArray or a quantity with its own."""
    is_labelled = isinstance(value, xr.DataArray | xr.Variable)
    number, unit = (value.values, units_of(output.name, value)) if is_labelled else unwrap(value)
    measure = Measure(output.name, output.kind.unit, any_unit=True)
    return number if unit is None else measure.convert(np.asarray(number, float), unit)


def as_cell_function(
    problem: ProblemSpec, parameters: Iterable[str], function: Callable[..., Any]
) -> Callable[..., dict[str, float]]:
    """Return a function that calls the user's with floats, and maps each output to its value."""
    are_dates = [problem.inputs[name].kind is DATE for name in parameters]

    def solve(*floats: float) -> dict[str, float]:
        pairs = zip(floats, are_dates, strict=True)
        result = function(*(np.datetime64(round(x), "s") if is_date else x for x, is_date in pairs))
        items = result if isinstance(result, tuple) else (result,)
        if len(items) == len(problem.outputs):
            items = tuple(map(in_declared_unit, items, problem.outputs.values()))
        values = np.ravel([*map(np.asarray, items)])
        if values.size != len(problem.outputs) or values.dtype.kind not in "fiub":
            raise InputError(
                f"it returned {result!r:.80}, but declares {len(problem.outputs)} output(s) and "
                "must return one number for each"
            )
        return dict(zip(problem.outputs, values.astype(float).tolist(), strict=True))

    return solve
