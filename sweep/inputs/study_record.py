"""Recording a study in its result, as JSON and as a digest that tells it from other studies."""

import base64
import hashlib
import json
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..formats.result_format import json_values
from .declarations import FREE
from .resolve import ResolvedInputs
from .values.file_lists import HASHES

LONGEST_LIST = 2_000  # more floats are packed, since spelling them out is slower than solving
LONGEST_ARRAY = 100_000  # any longer is left to the coordinate that already holds it


def study_json(
    settings: Mapping[str, Any], resolved: ResolvedInputs, reduced: Collection[str]
) -> str:
    """Return a study as JSON with the keys of a study file.

    Tables of cases are written out, so that no other file is needed to run the study again.
    """

    def is_left_to_coordinate(variable: xr.Variable) -> bool:
        return variable.size > LONGEST_ARRAY and not set(variable.dims) & set(reduced)

    record = {**plain_setting(settings), "inputs": dict.fromkeys(resolved.free, FREE), "labels": {}}
    for name, variable in resolved.inputs.items():
        axis = evenly_spaced(variable.values) if variable.dims == (name,) else None
        if axis is None and is_left_to_coordinate(variable):
            axis = {"coordinate": name}
        record["inputs"][name] = axis or input_record(name, variable)
    for name, variable in resolved.labels.items():
        large = is_left_to_coordinate(variable)
        record["labels"][name] = {"coordinate": name} if large else label_record(variable)
    return json.dumps(record, allow_nan=False)


def plain_setting(value: Any) -> Any:
    """Return an option's value in a form that strict JSON can hold."""
    if isinstance(value, Mapping):
        return {key: plain_setting(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_setting(item) for item in value]
    if isinstance(value, float | np.ndarray | np.generic):
        return json_values(np.asarray(value))
    return value if value is None or isinstance(value, str | int) else str(value)


def evenly_spaced(values: np.ndarray) -> dict[str, Any] | None:
    """Return an axis as {start, stop, count} if that gives exactly its values, and else None."""
    if values.dtype.kind != "f" or values.size < 10 or not np.isfinite(values[[0, -1]]).all():
        return None
    start, stop = float(values[0]), float(values[-1])
    exact = np.array_equal(values, np.linspace(start, stop, values.size))
    return {"start": start, "stop": stop, "count": values.size} if exact else None


def input_record(name: str, variable: xr.Variable) -> Any:
    """Return an input's variable as a value in a study file. A long array is packed in base64."""
    if variable.dtype.kind == "f" and variable.size > LONGEST_LIST:
        packed = base64.b64encode(variable.values.astype("<f8").tobytes()).decode()
        return {"dims": variable.dims, "shape": variable.shape, "float64": packed}
    values = json_values(variable.values)
    return values if variable.dims in ((), (name,)) else {"dims": variable.dims, "values": values}


def label_record(variable: xr.Variable) -> dict[str, Any]:
    """Return a label's variable as a table in a study file."""
    attrs = {key: value for key, value in variable.attrs.items() if isinstance(value, str)}
    values = json_values(variable.values)
    return {"dims": variable.dims, "dtype": str(variable.dtype), "values": values, "attrs": attrs}


def study_digest(settings: Any, resolved: ResolvedInputs) -> str:
    """Return a hash that is equal for two studies that give the same Dataset, however written."""
    digest = hashlib.sha256(repr((settings, resolved.sizes)).encode())
    for name, variable in sorted((resolved.inputs | resolved.labels).items()):
        values = variable.values
        digest.update(repr((name, variable.dims, values.dtype.kind)).encode())
        is_text = values.dtype.kind in "OUS"
        digest.update(repr(values.tolist()).encode() if is_text else values.tobytes())
        digest.update(str(variable.attrs.get(HASHES, "")).encode())
    return digest.hexdigest()[:32]
