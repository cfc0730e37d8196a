"""Which chunks of a Zarr store are really there: Zarr reads a missing one as its fill value."""

import json
import math
from pathlib import Path

import numpy as np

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
