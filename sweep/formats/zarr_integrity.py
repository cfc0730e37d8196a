"""Which chunks of a Zarr store are really there: Zarr reads a missing one as its fill value."""

import contextlib
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import OK

from ..errors import InputError, warn
from .cf_time import with_time
from .result_format import plain, recorded_study

# An empty file in each variable's folder says that every chunk was written, even one of zeros.
EVERY_CHUNK = ".every_chunk"


def header_of(folder: Path) -> dict | None:
    try:
        return json.loads((folder / ".zarray").read_bytes())
    except (OSError, ValueError):
        return None


def whole_chunks(folder: Path) -> tuple[np.ndarray, tuple[int, ...]] | None:
    """Whether each of an array's chunks is whole, and their shape. None if its header is lost."""
    if (header := header_of(folder)) is None:
        return None
    shape = tuple(header["chunks"])
    counts = [math.ceil(size / part) for size, part in zip(header["shape"], shape, strict=True)]
    whole, separator = np.zeros(counts, bool), header.get("dimension_separator", ".")
    for position in np.ndindex(*counts):
        name = separator.join(map(str, position)) or "0"
        whole[position] = is_whole(folder / name, header)
    return whole, shape


def is_whole(path: Path, header: dict) -> bool:
    try:
        size = path.stat().st_size
        if (header["compressor"] or {}).get("id") == "blosc":  # it begins with its own length
            with path.open("rb") as file:
                return size >= 16 and size == int.from_bytes(file.read(16)[12:], "little")
    except OSError:
        return False
    if header["compressor"] or header["filters"]:
        return size > 0
    return size == math.prod(header["chunks"]) * np.dtype(header["dtype"]).itemsize


def whole_cells(store: Path, names: list[str]) -> tuple[np.ndarray, tuple[int, ...]] | None:
    """The same for several variables at once, which share their chunks."""
    found = [each for name in names if (each := whole_chunks(store / name))]
    if len(found) < len(names) or len({shape for _, shape in found}) != 1:
        return None
    return np.logical_and.reduce([whole for whole, _ in found]), found[0][1]


Chunks = tuple[np.ndarray, tuple[int, ...]]  # whether each is good, and their shape

AGAIN = "copy it again, or run its study to the same output"


def own_variables(stored: xr.Dataset) -> list[str]:
    """Those that the run wrote: a user may have added others since."""
    study = recorded_study(stored)
    over = study.get("reduce", {}).get("over", ())
    own = {*study.get("outputs", ()), *over, *study["inputs"], *study.get("labels", {}), "status"}
    return [str(name) for name in stored.data_vars if name in own]


def is_from_1_0(path: Path, stored: xr.Dataset) -> bool:
    """Release 1.0.0 gave outputs no fill value, and wrote no chunk of a blank coordinate."""
    headers = (header_of(path / name) for name in own_variables(stored) if name != "status")
    return any(header and header["fill_value"] is None for header in headers)


def is_as_written(path: Path, stored: xr.Dataset) -> bool:
    """Whoever saves a result again leaves out each chunk that holds only the fill value."""
    if not recorded_study(stored) or (path / "zarr.json").exists():
        return False
    return any(path.glob(f"*/{EVERY_CHUNK}")) or is_from_1_0(path, stored)


def good_chunks(path: Path, stored: xr.Dataset, finished: Chunks | None) -> Chunks | None:
    if lost := lost_parts(path, stored):
        raise InputError(f"{path} is damaged: part of {lost[0]} is missing; {AGAIN}")
    names = own_variables(stored)
    if len(names) < len(stored.data_vars) and len(names) > 1:
        names.remove("status")  # adding a variable may have saved it again, without its zeros
    present = whole_cells(path, names)
    if present is None:
        raise InputError(f"{path} is damaged: the header of a variable is missing; {AGAIN}")
    if finished is None:
        if not present[0].all():
            lacking = f"{(~present[0]).sum()} of its {present[0].size} chunks"
            warn(f"{path} lacks {lacking}, whose cells are not_computed; {AGAIN}")
        return present
    return (finished[0] & present[0], finished[1]) if finished[0].any() else finished


def lost_parts(path: Path, stored: xr.Dataset) -> list[str]:
    """The coordinates that are not whole, and any variable that is gone altogether."""
    study = recorded_study(stored)
    recorded = study["inputs"] | study.get("labels", {})
    lost = [] if (path / ".zmetadata").exists() else [*study["outputs"], "status", *recorded]
    lost = [name for name in lost if name not in stored.variables]
    for name in (name for name in map(str, stored.coords) if name in recorded):
        found, record = whole_chunks(path / name), recorded[name]
        if found and found[0].all():
            continue
        is_long = isinstance(record, dict) and "coordinate" in record
        if found and is_long and is_from_1_0(path, stored):
            lost += [name] * (name in study["inputs"] and is_solved_without(stored, name, found))
        elif not (found and is_as_recorded(stored.variables[name], record)):
            lost.append(name)
    return lost


def is_solved_without(stored: xr.Dataset, name: str, chunks: Chunks) -> bool:
    """Whether a cell is `ok` where this input reads as NaN, which shows that it was not NaN."""
    for position in np.argwhere(~chunks[0]):
        first = stored.isel(dict(zip(stored[name].dims, position * chunks[1], strict=True)))
        if first[name].isnull() and (first["status"] == OK).any():
            return True
    return False


def is_as_recorded(variable: xr.Variable, record: Any) -> bool:
    if isinstance(record, dict) and "values" not in record:
        return False
    expected = record["values"] if isinstance(record, dict) else record
    with contextlib.suppress(ValueError, RuntimeError):  # from a chunk that was cut short
        values = with_time(variable, None).values
        if values.dtype.kind in "Mm":
            return np.array_equal(values, np.array(expected, values.dtype), equal_nan=True)
        return plain(values) == expected
    return False
