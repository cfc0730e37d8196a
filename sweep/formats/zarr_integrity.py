"""Checking which chunks of a Zarr store are really on disk.

Zarr silently reads a missing chunk as the fill value, so a store that was copied in part would
otherwise look whole.
"""

import contextlib
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import OK

from ..errors import InputError, warn
from .cf_time import decode_time_variable
from .result_format import json_values, recorded_study

# An empty file in each variable's folder says that every chunk was written, even one of zeros.
EVERY_CHUNK = ".every_chunk"


def header_of(folder: Path) -> dict | None:
    """Return the `.zarray` header of an array, or None if it is missing or damaged."""
    try:
        return json.loads((folder / ".zarray").read_bytes())
    except (OSError, ValueError):
        return None


def whole_chunks(folder: Path) -> tuple[np.ndarray, tuple[int, ...]] | None:
    """Return which of an array's chunks are complete, and their shape,
    or None if it has no header.
    """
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
    """Return whether a chunk's file exists and has the length that it should.

    With a filter, or a compressor other than Blosc, the file need only be non-empty.
    """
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


def whole_chunks_of_all(store: Path, names: list[str]) -> tuple[np.ndarray, tuple[int, ...]] | None:
    """Return which chunks are complete in every one of these variables, and their shape."""
    found = [each for name in names if (each := whole_chunks(store / name))]
    if len(found) < len(names) or len({shape for _, shape in found}) != 1:
        return None
    return np.logical_and.reduce([whole for whole, _ in found]), found[0][1]


ChunkMask = tuple[np.ndarray, tuple[int, ...]]  # whether each is good, and their shape

REPAIR_HINT = "copy it again, or run its study to the same output"


def own_variables(stored: xr.Dataset) -> list[str]:
    """Return the names of the variables that the run wrote, without any that a user added later."""
    study = recorded_study(stored)
    over = study.get("reduce", {}).get("over", ())
    own = {*study.get("outputs", ()), *over, *study["inputs"], *study.get("labels", {}), "status"}
    return [str(name) for name in stored.data_vars if name in own]


def is_from_1_0(path: Path, stored: xr.Dataset) -> bool:
    """Return whether release 1.0.0 wrote this store.

    That release gave outputs no fill value, and wrote no chunk for a blank coordinate.
    """
    headers = (header_of(path / name) for name in own_variables(stored) if name != "status")
    return any(header and header["fill_value"] is None for header in headers)


def is_as_written(path: Path, stored: xr.Dataset) -> bool:
    """Return whether dvsweep wrote this store, so that a missing chunk means damage.

    A store that another program saved again lacks every chunk that holds only the fill value.
    """
    if not recorded_study(stored) or (path / "zarr.json").exists():
        return False
    return any(path.glob(f"*/{EVERY_CHUNK}")) or is_from_1_0(path, stored)


def good_chunks(path: Path, stored: xr.Dataset, finished: ChunkMask | None) -> ChunkMask | None:
    """Return which chunks can be trusted.

    Warn of missing ones, and raise if more than that is lost.
    """
    if lost := lost_parts(path, stored):
        raise InputError(f"{path} is damaged: part of {lost[0]} is missing; {REPAIR_HINT}")
    names = own_variables(stored)
    if len(names) < len(stored.data_vars) and len(names) > 1:
        names.remove("status")  # adding a variable may have saved it again, without its zeros
    present = whole_chunks_of_all(path, names)
    if present is None:
        raise InputError(f"{path} is damaged: the header of a variable is missing; {REPAIR_HINT}")
    if finished is None:
        if not present[0].all():
            lacking = f"{(~present[0]).sum()} of its {present[0].size} chunks"
            warn(f"{path} lacks {lacking}, whose cells are not_computed; {REPAIR_HINT}")
        return present
    return (finished[0] & present[0], finished[1]) if finished[0].any() else finished


def lost_parts(path: Path, stored: xr.Dataset) -> list[str]:
    """Return the names of the coordinates that are damaged, and of any variable that is missing."""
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


def is_solved_without(stored: xr.Dataset, name: str, chunks: ChunkMask) -> bool:
    """Return whether a cell is `ok` where this input reads as NaN,
    which proves that a chunk is lost.
    """
    for position in np.argwhere(~chunks[0]):
        first = stored.isel(dict(zip(stored[name].dims, position * chunks[1], strict=True)))
        if first[name].isnull() and (first["status"] == OK).any():
            return True
    return False


def is_as_recorded(variable: xr.Variable, record: Any) -> bool:
    """Return whether a coordinate's values equal those in the recorded study."""
    if isinstance(record, dict) and "values" not in record:
        return False
    expected = record["values"] if isinstance(record, dict) else record
    with contextlib.suppress(ValueError, RuntimeError):  # from a chunk that was cut short
        values = decode_time_variable(variable, None).values
        if values.dtype.kind in "Mm":
            return np.array_equal(values, np.array(expected, values.dtype), equal_nan=True)
        return json_values(values) == expected
    return False
