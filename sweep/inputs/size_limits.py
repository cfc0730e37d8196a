"""Limits on the size and nesting of a study, which are checked before any memory is allocated."""

import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, size_text

LONGEST_AXIS = 100_000_000
MOST_CELLS = 10**14
MOST_DIMENSIONS = 32  # netCDF-4's
DEEPEST = 40  # room for an array with every dimension, inside a study's tables
TOO_DEEP = f"is nested more than {DEEPEST} deep; flatten it"


def check_length(name: str, count: float) -> None:
    """Raise if an axis would have too many values."""
    if count > LONGEST_AXIS:
        raise InputError(
            f"{name} would have {count:.3g} values ({size_text(8 * count)}) and an axis holds at "
            f"most {LONGEST_AXIS:.0e}; use a smaller count or a larger step"
        )


def check_grid(sizes: Mapping[str, int]) -> None:
    """Raise if a grid would have too many dimensions or cells."""
    if len(sizes) > MOST_DIMENSIONS:
        raise InputError(
            f"the grid has {len(sizes)} dimensions and may have at most {MOST_DIMENSIONS}; "
            "make some inputs constants, or columns of one table"
        )
    if (cells := math.prod(sizes.values())) > MOST_CELLS:
        shape = " x ".join(f"{size} {dim}" for dim, size in sizes.items())
        raise InputError(f"{shape} makes {cells:.3g} cells; keep under {MOST_CELLS:.0e}")


def check_nesting(name: str, value: Any) -> None:
    """Raise if lists and tables are nested too deeply, or contain themselves."""
    nests = (list, tuple, dict)
    level = [value] if isinstance(value, nests) else []
    for _ in range(DEEPEST):
        if not level:
            return
        inside = (each.values() if isinstance(each, dict) else each for each in level)
        deeper = [items for items in inside if not set(map(type, items)).isdisjoint(nests)]
        level = list({id(x): x for items in deeper for x in items if isinstance(x, nests)}.values())
    if level:
        raise InputError(f"{name} {TOO_DEEP}")
