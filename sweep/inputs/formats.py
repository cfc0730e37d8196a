"""What marks a file as a stored result, and how its study is recorded."""

import json
from pathlib import Path
from typing import Any

import numpy as np

FORMAT = 1
SUFFIXES = (".nc", ".nc4", ".zarr")
REDUCED = "minimized_over"  # on each output of a reduction, for when it is taken from its result
UNITS_ASIDE = "original_units"  # holds a label's units where CF or xarray would refuse them


def is_zarr(path: Path) -> bool:
    return path.name.lower().removesuffix(".partial").endswith(".zarr")


def recorded_study(result: Any) -> dict[str, Any]:
    """The keys of the study that made this Dataset; none if it is no result."""
    try:
        study = json.loads(result.attrs["study"])
    except (KeyError, TypeError, ValueError, RecursionError):
        return {}
    return study if isinstance(study, dict) and "inputs" in study else {}


def plain(values: np.ndarray) -> Any:
    """Nested lists that strict JSON can hold: it has no dates, NaN or infinity."""
    if values.dtype.kind == "M":
        return np.where(np.isnat(values), "", values.astype(str)).tolist()
    if values.dtype.kind == "m":
        return values.astype(np.int64).tolist()
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        return np.where(np.isfinite(values), values.astype(object), values.astype(str)).tolist()
    if values.dtype.kind == "O":  # `astype` would pad every item to the longest
        return np.asarray(np.frompyfunc(str, 1, 1)(values), dtype=object).tolist()
    return values.astype(str).tolist() if values.dtype.kind == "S" else values.tolist()
