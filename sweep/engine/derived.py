"""Outputs that are computed from a kernel's own outputs, such as masses from a Δv.

They are computed before bounds and reductions, so those work on them as on any other output.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels.status import OK

from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import Input, Output

Values = Mapping[str, Any]  # arrays that broadcast over a chunk, with `status`
PlanVariables = Mapping[str, xr.Variable]


class Derivation(NamedTuple):
    """How to compute some derived outputs for one chunk.

    `compute` takes the values so far and `halt`, and returns further values. To give a cell a
    status, it rejects the cell in the chunk's inputs. `add_to_plan` removes a variable by None.
    """

    needs: tuple[str, ...]  # the kernel's outputs that it reads
    compute: Callable[[Values, np.ndarray], Values]
    add_to_plan: Callable[[Values, PlanVariables], PlanVariables] | None = None


class Stage(NamedTuple):
    """The declaration of some derived outputs, and of the inputs that only they use.

    `prepare` takes a chunk's inputs and its kernels' operands. It checks the inputs, and returns
    None if there is nothing to compute.
    """

    inputs: Sequence[Input]
    outputs: Sequence[Output]
    prepare: Callable[[ChunkInputs, Mapping[str, Any]], Derivation | None]


def derive(
    derivations: Sequence[Derivation], given: ChunkInputs, values: Values, halt: np.ndarray
) -> Values:
    """Return the kernel's values together with the derived ones. `status` is changed in place."""
    statuses = values["status"]
    for derivation in derivations:
        earlier = len(given.faults)
        with np.errstate(all="ignore"):  # unsolved cells are NaN
            values = {**values, **derivation.compute(values, halt)}
        for fault in given.faults[earlier:]:
            np.copyto(statuses, fault.status, "unsafe", fault.where & (statuses == OK))
    return values


def store_derived(values: Values, arrays: Mapping[str, np.ndarray]) -> None:
    """Copy derived values into a chunk's arrays, and blank every cell that is not solved."""
    statuses = arrays["status"]
    unsolved = statuses != OK if statuses.max() else None
    for name, array in arrays.items():
        if values[name] is not array:
            array[...] = values[name]
        if unsolved is not None and name != "status":
            np.copyto(array, math.nan, where=unsolved)
