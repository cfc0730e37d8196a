"""The attributes that mark a file as a stored result, and reading the study that it records."""

import json
from pathlib import Path
from typing import Any

import numpy as np

FORMATS = FIRST_FORMAT, LATEST_FORMAT = 1, 2  # a result uses the oldest format that can hold it
SUFFIXES = (".nc", ".nc4", ".zarr")
# On each output of a reduction, for when it is taken from its result.
REDUCED = {"minimize": "minimized_over", "maximize": "maximized_over"}
SENSES = {"minimize": 1, "maximize": -1}
CODE, PROBLEM_CODE = "dvsweep_code", "dvsweep_problem"  # the second only for a user's problem
OUTSIDE_BOUNDS = "cells_outside_bounds"  # two numbers: the cells outside the bounds, and all cells
FRONT, CLOUD = "pareto_front", "cloud_"  # a front's objectives, and the prefix of each one's sample
# What a launch period was asked for, and the prefix of the porkchop that it keeps for its plot.
PERIOD, PERIOD_MAP = "launch_period", "porkchop_"
UNITS_ASIDE = "original_units"  # holds a label's units where CF or xarray would refuse them


def is_zarr(path: Path) -> bool:
    """Return whether a path names a Zarr store, finished or not."""
    return path.name.lower().removesuffix(".partial").endswith(".zarr")


def recorded_study(result: Any) -> dict[str, Any]:
    """Return the study that made a Dataset as a dictionary,
    which is empty if it is not a result.
    """
    try:
        study = json.loads(result.attrs["study"])
    except (KeyError, TypeError, ValueError, RecursionError):
        return {}
    return study if isinstance(study, dict) and "inputs" in study else {}


def objectives_of(result: Any) -> dict[str, int]:
    """Map each objective of a Pareto front to 1 if minimised or -1 if maximised.

    Empty if not a front.
    """
    try:
        recorded = json.loads(result.attrs[FRONT])
        return {str(name): sense for key, sense in SENSES.items() for name in recorded[key]}
    except (KeyError, TypeError, ValueError, RecursionError):
        return {}


def json_values(values: np.ndarray) -> Any:
    """Return an array as nested lists for strict JSON, with dates, NaN and infinity as text."""
    if values.dtype.kind == "M":
        return np.where(np.isnat(values), "", values.astype(str)).tolist()
    if values.dtype.kind == "m":
        return values.astype(np.int64).tolist()
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        return np.where(np.isfinite(values), values.astype(object), values.astype(str)).tolist()
    if values.dtype.kind == "O":  # `astype` would pad every item to the longest
        return np.asarray(np.frompyfunc(str, 1, 1)(values), dtype=object).tolist()
    return values.astype(str).tolist() if values.dtype.kind == "S" else values.tolist()
