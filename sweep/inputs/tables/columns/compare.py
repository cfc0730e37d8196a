"""Comparing two columns, or a column and a default, as the floats that a kernel would get."""

from typing import Any

import numpy as np

from ....errors import InputError
from ...declarations import Input
from ...values.read import as_floats, is_free, read_value

FREED = np.array(np.inf)  # stands for "free", and agrees with no angle


def floats_of(spec: Input, value: Any) -> np.ndarray:
    """Return an input's value as the floats that a kernel would get.

    It is not yet known whether the run is in canonical units, so a value in those is accepted too.
    """
    if is_free(spec, value):
        return FREED
    try:
        variable = read_value(spec, value, canonical=False, from_table=True)
    except InputError:
        variable = read_value(spec, value, canonical=True, from_table=True)
    return as_floats(spec, variable.values)


def agree(values: np.ndarray, others: np.ndarray) -> bool:
    """Return whether two arrays are equal to about three digits or, for dates, to a day."""
    if values.shape != others.shape and values.size > 1 and others.size > 1:
        return False
    with np.errstate(all="ignore"):  # an unreadable cell is infinite
        close = np.isclose(values, others, rtol=1e-3, atol=1e-9, equal_nan=True)
        return bool(np.all(close & ~(np.abs(values - others) > 86400)))
