"""A checked study: its grid, its chunks, and the Dataset that it will become."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels import status

from ...errors import InputError
from ...formats import cf_time
from ...formats.cf_time import CF_ATTRS
from ...formats.result_format import OUTSIDE_BOUNDS, REDUCED
from ...inputs.chunk_inputs import EARLIER_STATUS
from ...inputs.declarations import DATE, flag_attributes
from ...inputs.resolve import ResolvedInputs
from ...inputs.values.read import as_floats
from ..chunks import MAX_CELLS, Chunks, Region, chunk_cells, shape_of, slice_region
from ..optimize.local_search import typical_trials
from ..optimize.objective import Arrays, Objective
from ..optimize.reduction import Reduction, position_key
from ..spec import ProblemSpec
from .datasets import as_cf_floats, one_case_dataset
from .reuse_cells import ReusedResult
from .task import Task

SHARING_CELLS, MOST_SHARING_CELLS = 50, 50_000
CENTURY = np.timedelta64(36_525, "D")  # no output is a date later than this after every input


@dataclass(frozen=True)
class Job:
    """A study that has been read and checked, and is ready to compute."""

    problem: ProblemSpec
    resolved: ResolvedInputs
    outputs: tuple[str, ...]
    objective: Objective
    dtype: str = "float64"
    attrs: dict[str, Any] = field(default_factory=dict)
    reused_result: ReusedResult | None = None
    largest_chunk: int = MAX_CELLS

    @cached_property
    def result_sizes(self) -> dict[str, int]:
        """The sizes of the result's dimensions, which are those that are not reduced."""
        return {
            dim: size for dim, size in self.resolved.sizes.items() if dim not in self.objective.over
        }

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The sizes of the grid's dimensions, with the reduced ones last."""
        return self.result_sizes | self.resolved.sizes

    @cached_property
    def cells(self) -> int:
        return math.prod(self.sizes.values())

    @cached_property
    def solving_seconds(self) -> float | None:
        """The estimated time to solve one cell, or None if it is unknown."""
        wanted = (*self.outputs, *self.objective.bounds)
        usual, slower = self.problem.seconds_per_cell, self.problem.slower_with.items()
        costs = [cost for name, cost in slower if np.any(self.inputs.get(name, name in wanted))]
        return max(costs, default=usual(self.inputs, wanted) if callable(usual) else usual)

    @cached_property
    def seconds_per_cell(self) -> float | None:
        """The estimated time for one cell, including its share of any refining."""
        if not (self.solving_seconds and self.objective.refined):
            return self.solving_seconds
        trials = typical_trials(len(self.objective.refined)) * math.prod(self.result_sizes.values())
        return self.solving_seconds * (1 + trials / self.cells)

    @cached_property
    def least_chunk(self) -> int:
        """The cells that a chunk needs, to hold enough of an axis along which cells share work."""
        sizes, dims = list(self.sizes.values()), list(self.sizes)
        places = [dims.index(dim) for dim in self.problem.shared_along if dim in dims]
        needs = (min(sizes[n], SHARING_CELLS) * math.prod(sizes[n + 1 :]) for n in places)
        return min(max(needs, default=1), MOST_SHARING_CELLS)

    @cached_property
    def chunks(self) -> Chunks:
        cells = chunk_cells(self.cells, self.seconds_per_cell, self.largest_chunk, self.least_chunk)
        return Chunks(tuple(self.sizes.values()), cells)

    @cached_property
    def chunks_per_slice(self) -> int:
        """The number of chunks that contribute to one cell of a reduced result."""
        return math.prod(self.chunks.counts[len(self.result_sizes) :])

    def on_grid(self, dims: tuple[Any, ...], values: np.ndarray) -> np.ndarray:
        """Return an array with the grid's dimensions in order,
        giving length 1 to those that it lacks. A scalar is returned unchanged.
        """
        if not dims:
            return values
        ordered = values.transpose([dims.index(dim) for dim in self.sizes if dim in dims])
        return ordered.reshape([size if dim in dims else 1 for dim, size in self.sizes.items()])

    @cached_property
    def inputs(self) -> Arrays:
        """The inputs as floats on the grid, in the form that `prepare` takes."""
        inputs = {
            name: self.on_grid(variable.dims, as_floats(self.problem.inputs[name], variable.values))
            for name, variable in self.resolved.inputs.items()
            if not self.problem.inputs[name].names_files
        }
        if (cells := self.resolved.earlier_statuses()) is not None:
            inputs[EARLIER_STATUS] = self.on_grid(cells.dims, cells.values.astype(float))
        return inputs

    @cached_property
    def coords(self) -> dict[str, xr.Variable]:
        """The inputs and labels that do not lie along a reduced dimension."""
        every = self.resolved.inputs | self.resolved.labels
        return {name: v for name, v in every.items() if not set(v.dims) & set(self.objective.over)}

    @cached_property
    def reduced_coords(self) -> dict[str, xr.Variable]:
        """The inputs and labels along the reduced dimensions, as floats,
        to report at the best cell.
        """
        positions = {
            dim: xr.Variable(dim, np.arange(self.sizes[dim]), {"long_name": f"position in {dim}"})
            for dim in self.objective.over
            if dim not in self.resolved.inputs | self.resolved.labels
        }
        every = positions | self.resolved.inputs | self.resolved.labels
        along = {name: v for name, v in every.items() if name not in self.coords}
        numbered = (
            n for n in along.keys() & self.resolved.inputs if self.problem.inputs[n].numbered
        )
        along |= {name: along[name].astype(str) for name in numbered}  # names, not amounts
        numeric = {name: as_cf_floats(name, variable) for name, variable in along.items()}
        return {name: variable for name, variable in numeric.items() if variable is not None}

    @cached_property
    def original_dates(self) -> Arrays:
        """For each variable of the result that is a date, some dates that span its values."""
        every = (self.resolved.inputs | self.resolved.labels).items()
        dates = {name: v.values for name, v in every if v.dtype.kind == "M"}
        found = {name: values for name, values in dates.items() if name in self.reduced_coords}
        for name in (n for n in self.outputs if self.problem.outputs[n].kind is DATE):
            given = np.concatenate([v.astype(cf_time.DTYPE).ravel() for v in dates.values()])
            found[name] = np.r_[given, given + CENTURY]
        return found

    def with_dates(self, variables: dict[str, xr.Variable]) -> dict[str, xr.Variable]:
        """Return the result's variables, with those that hold dates decoded from seconds."""
        spans = self.original_dates.items()
        return variables | {n: cf_time.decode_dates(variables[n], v) for n, v in spans}

    @cached_property
    def variables(self) -> dict[str, tuple[str, dict[str, Any]]]:
        """The dtype and attributes of each variable of the result."""
        described = {}
        for name in self.outputs:
            output = self.problem.outputs[name]
            unit = output.kind.unit_in(self.resolved.canonical)
            flags = flag_attributes(output.flags, self.dtype) if output.flags else {}
            flags |= (
                {REDUCED[self.objective.key]: " ".join(self.objective.over)}
                if self.objective.over
                else {}
            )
            dtype, flags = (
                ("float64", flags | CF_ATTRS) if output.kind is DATE else (self.dtype, flags)
            )
            described[name] = dtype, {"long_name": output.long_name, "units": unit, **flags}
        described |= {
            name: ("float64", variable.attrs) for name, variable in self.reduced_coords.items()
        }
        flags = flag_attributes(status.NAMES, np.uint8)
        return described | {"status": ("uint8", {"long_name": "status", "units": "1", **flags})}

    @cached_property
    def result_bytes(self) -> int:
        cell = sum(np.dtype(dtype).itemsize for dtype, _ in self.variables.values())
        return cell * math.prod(self.result_sizes.values())

    def whole_task(self) -> Task:
        """Return a task that covers the whole grid, from which refining takes its inputs."""
        region = tuple(slice(0, size) for size in self.sizes.values())
        canonical, context = self.resolved.canonical, self.resolved.context
        return Task(
            self.problem, 0, region, self.inputs, canonical, context, self.outputs, self.objective
        )

    def task(self, index: int, chunks: Chunks | None = None) -> Task:
        """Return the task for one chunk.

        With other `chunks` than the job's own, no cells are reused.
        """
        region = (chunks or self.chunks).region(index)
        inputs = {name: slice_region(values, region) for name, values in self.inputs.items()}
        known = (
            self.reused_result.cells_of(region, inputs)
            if self.reused_result and not chunks
            else None
        )
        reduction = self.reduction_of(region) if self.objective.over else None
        shared = self.resolved.canonical, self.resolved.context, self.outputs, self.objective
        return Task(self.problem, index, region, inputs, *shared, reduction, known)

    def reduction_of(self, region: Region) -> Reduction:
        """Return the reduction for the chunk that covers this region."""
        tracked = {
            n: slice_region(self.on_grid(v.dims, v.values), region)
            for n, v in self.reduced_coords.items()
        }
        if self.objective.refined:
            positions = np.ix_(*(np.arange(part.start, part.stop) for part in region))
            tracked |= {position_key(n): along for n, along in enumerate(positions)}
        kept = len(self.result_sizes)
        return Reduction(kept, shape_of(region[kept:]) == self.chunks.grid[kept:], tracked)

    @cached_property
    def first_cell(self) -> Task:
        """The task for the grid's first cell, already prepared."""
        task = self.task(0, Chunks(tuple(self.sizes.values()), 1))
        return replace(task, prepared=task.prepare())

    def __getstate__(self) -> dict[str, Any]:
        """Leave out `first_cell`, whose compiled code may need modules that a worker lacks."""
        return {name: value for name, value in vars(self).items() if name != "first_cell"}

    def check(self) -> None:
        """Raise unless the inputs are consistent and at least one cell is valid."""
        try:
            self.check_cells()
        except InputError as error:
            if not self.resolved.advice:
                raise
            raise InputError("\n  ".join([str(error), *self.resolved.advice])) from None

    def check_cells(self) -> None:
        """Raise, with one of the faults, if no cell has valid inputs."""
        # The first cell is usually valid. If a constant is invalid, every cell is.
        assert self.first_cell.prepared
        given, _ = self.first_cell.prepared
        reason = given.explain() if given.faults else None
        if reason is None:
            return
        if all(fault.where.ndim for fault in given.faults):
            large = Chunks(self.chunks.grid, MAX_CELLS)
            for index in range(len(large)):
                if not self.task(index, large).prepare()[0].statuses().all():
                    return
            reason = (
                f"no cell has valid inputs; for example, {reason}" if self.cells > 1 else reason
            )
        raise InputError("; ".join([reason, *self.resolved.remarks]))

    def outline(self) -> xr.Dataset:
        """Return a Dataset with the result's shape and metadata, whose variables take no memory."""
        shape = tuple(self.result_sizes.values())
        blanks = {name: np.zeros((), dtype) for name, (dtype, _) in self.variables.items()}
        return self.dataset({name: np.broadcast_to(blank, shape) for name, blank in blanks.items()})

    def bounds_attribute(self, outside: int) -> dict[str, Any]:
        """Return the attribute that records how many infeasible cells only broke a bound."""
        return (
            {OUTSIDE_BOUNDS: [outside, math.prod(self.result_sizes.values())]}
            if self.objective.bounds
            else {}
        )

    def dataset(self, arrays: dict[str, Any], more: dict[str, Any] | None = None) -> xr.Dataset:
        """Return the result's Dataset from these arrays.

        `more` adds to or replaces its attributes.
        """
        attrs = self.attrs | (more or {})
        if not (self.sizes or self.original_dates):
            return one_case_dataset(self.variables, self.coords, arrays, attrs)
        variables = {
            name: xr.Variable(tuple(self.result_sizes), arrays[name], own, fastpath=True)
            for name, (_, own) in self.variables.items()
        }
        return xr.Dataset(self.with_dates(variables), self.coords, attrs)
