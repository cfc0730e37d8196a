"""Comparing an earlier result with its recorded study, to find which cells that study made.

`xr.concat` keeps only the first result's attributes, and may hide a constant that differs in the
others. So the cells that the recorded study did not make are solved again.
"""

from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED

from ...formats.result_format import recorded_study
from ...inputs.declarations import FREE, Input
from ...inputs.values.read import as_floats, read_value
from .job import Job
from .reuse_cells import bits_of

Variables = dict[str, xr.Variable]


class NotReusableError(Exception):
    """The reason why a result cannot be reused."""


def kernel_values(spec: Input, variable: xr.Variable) -> xr.Variable:
    """Return an input's variable as the floats that a kernel would get."""
    values = variable.values
    is_text = values.dtype.kind in "OT"
    return xr.Variable(
        variable.dims, as_floats(spec, values.astype(object).astype(str) if is_text else values)
    )


def key_column(values: np.ndarray) -> list[Any]:
    """Return values as a list that can be compared exactly and used in dictionary keys."""
    if values.dtype.kind == "f":
        return bits_of(values).tolist()
    return (values.astype("datetime64[s]") if values.dtype.kind == "M" else values).tolist()


def keys_of(variables: list[xr.Variable]) -> list[Any]:
    """Return a key for each position along a dimension, from the variables along it."""
    return list(zip(*(key_column(v.values) for v in variables), strict=True))


def recorded_inputs(job: Job, data: xr.Dataset) -> Variables:
    """Return the inputs in a result's recorded study as floats, apart from very long arrays."""
    study, declared = recorded_study(data), job.problem.inputs
    known = study["inputs"].keys() | study.get("labels", {}).keys()
    for name in sorted(set(map(str, data.coords)) & (declared.keys() - known)):
        raise NotReusableError(
            f"it has a coordinate {name} that its own study lacks, as if it joined two results"
        )
    return {
        name: kernel_values(spec, read_value(spec, value, job.resolved.canonical, True))
        for name, value in study["inputs"].items()
        if not ((spec := declared[name]).names_files or value in (FREE, {"coordinate": name}))
    }


def recorded_positions(dim: Any, size: int, found: Variables, recorded: Variables) -> np.ndarray:
    """Return whether each position along a dimension is one of the recorded study's."""
    length = max((v.sizes.get(dim, 0) for v in recorded.values()), default=0)
    names = [n for n, v in recorded.items() if found[n].dims == (dim,) and set(v.dims) <= {dim}]
    if not names:
        return np.arange(size) < (length or size)
    left = Counter(keys_of([recorded[name].set_dims({dim: length or 1}) for name in names]))
    is_recorded = np.zeros(size, bool)
    for place, key in enumerate(keys_of([found[name] for name in names])):
        is_recorded[place] = left[key] > 0
        left[key] -= 1
    return is_recorded


def without_foreign_cells(job: Job, data: xr.Dataset, found: Variables) -> xr.Dataset:
    """Return a result in which the cells of any other study are `not_computed`.

    `found` holds the inputs as its coordinates give them.
    """
    status, recorded = data["status"].variable, recorded_inputs(job, data)
    for name, own in recorded.items():  # selecting from a joined result leaves a constant
        if not (found[name].ndim or np.isin(bits_of(found[name].values), bits_of(own.values))):
            status = xr.full_like(status, NOT_COMPUTED)
    for dim, size in status.sizes.items():
        is_own = recorded_positions(dim, size, found, recorded)
        if not is_own.all():
            status = status.where(xr.Variable(dim, is_own), np.uint8(NOT_COMPUTED))
    return data.assign(status=status)
