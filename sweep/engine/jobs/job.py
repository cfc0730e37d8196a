"""A checked study, laid out as a grid of chunks and described as the Dataset it will become."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels import status

from ...errors import InputError, warn
from ...formats import cf_time
from ...formats.result_format import OUTSIDE_BOUNDS, REDUCED
from ...inputs.declarations import flag_attributes
from ...inputs.resolve import Fields
from ...inputs.values.choices import distinct_words
from ...inputs.values.read import as_floats
from ..chunks import MAX_CELLS, Chunks, Region, chunk_cells, cut, shape_of
from ..optimize.local_search import typical_trials
from ..optimize.objective import Arrays, Goal
from ..optimize.reduction import Reduction, position_key
from ..spec import Model
from .reuse_cells import Earlier
from .task import Task


@dataclass(frozen=True)
class Job:
    model: Model
    fields: Fields
    outputs: tuple[str, ...]
    goal: Goal
    dtype: str = "float64"
    attrs: dict[str, Any] = field(default_factory=dict)
    earlier: Earlier | None = None
    largest_chunk: int = MAX_CELLS

    @cached_property
    def kept(self) -> dict[str, int]:
        """The result's dimensions."""
        return {dim: size for dim, size in self.fields.sizes.items() if dim not in self.goal.over}

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The grid's dimensions: the reduced ones go last."""
        return self.kept | self.fields.sizes

    @cached_property
    def cells(self) -> int:
        return math.prod(self.sizes.values())

    @cached_property
    def solving_seconds(self) -> float | None:
        """For one cell, roughly."""
        wanted = (*self.outputs, *self.goal.bounds)
        if callable(self.model.seconds_per_cell):
            return self.model.seconds_per_cell(self.inputs, wanted)
        slower = self.model.slower_with.items()
        costs = [cost for name, cost in slower if np.any(self.inputs.get(name, name in wanted))]
        return max(costs, default=self.model.seconds_per_cell)

    @cached_property
    def seconds_per_cell(self) -> float | None:
        """With its share of any refining."""
        if not (self.solving_seconds and self.goal.refined):
            return self.solving_seconds
        trials = typical_trials(len(self.goal.refined)) * math.prod(self.kept.values())
        return self.solving_seconds * (1 + trials / self.cells)

    @cached_property
    def chunks(self) -> Chunks:
        cells = chunk_cells(self.cells, self.seconds_per_cell, self.largest_chunk)
        return Chunks(tuple(self.sizes.values()), cells)

    @cached_property
    def parts(self) -> int:
        """How many chunks share each reduced slice."""
        return math.prod(self.chunks.counts[len(self.kept) :])

    def on_grid(self, dims: tuple[Any, ...], values: np.ndarray) -> np.ndarray:
        """`values` with every dimension of the grid, in its order; those it lacks have length 1."""
        if not dims:
            return values
        ordered = values.transpose([dims.index(dim) for dim in self.sizes if dim in dims])
        return ordered.reshape([size if dim in dims else 1 for dim, size in self.sizes.items()])

    @cached_property
    def inputs(self) -> Arrays:
        return {
            name: self.on_grid(variable.dims, as_floats(self.model.inputs[name], variable.values))
            for name, variable in self.fields.inputs.items()
            if not self.model.inputs[name].names_files
        }

    @cached_property
    def coords(self) -> dict[str, xr.Variable]:
        every = self.fields.inputs | self.fields.labels
        return {name: v for name, v in every.items() if not set(v.dims) & set(self.goal.over)}

    @cached_property
    def tracked(self) -> dict[str, xr.Variable]:
        """What lies along the reduced dimensions, as floats: it is reported at the best cell."""
        positions = {
            dim: xr.Variable(dim, np.arange(self.sizes[dim]), {"long_name": f"position in {dim}"})
            for dim in self.goal.over
            if dim not in self.fields.inputs | self.fields.labels
        }
        every = positions | self.fields.inputs | self.fields.labels
        along = {name: v for name, v in every.items() if name not in self.coords}
        numbered = (n for n in along.keys() & self.fields.inputs if self.model.inputs[n].numbered)
        along |= {name: along[name].astype(str) for name in numbered}  # names, not amounts
        numeric = {name: as_numbers(name, variable) for name, variable in along.items()}
        return {name: variable for name, variable in numeric.items() if variable is not None}

    @cached_property
    def dated(self) -> Arrays:
        """The dates behind those tracked variables that are dates."""
        every = (self.fields.inputs | self.fields.labels).items()
        return {name: v.values for name, v in every if name in self.tracked and v.dtype.kind == "M"}

    @cached_property
    def variables(self) -> dict[str, tuple[str, dict[str, Any]]]:
        """The type and attributes of each variable of the result."""
        described = {}
        for name in self.outputs:
            output = self.model.outputs[name]
            unit = output.kind.unit_in(self.fields.canonical)
            flags = flag_attributes(output.flags, self.dtype) if output.flags else {}
            flags |= {REDUCED[self.goal.key]: " ".join(self.goal.over)} if self.goal.over else {}
            described[name] = self.dtype, {"long_name": output.long_name, "units": unit, **flags}
        described |= {name: ("float64", variable.attrs) for name, variable in self.tracked.items()}
        flags = flag_attributes(status.NAMES, np.uint8)
        return described | {"status": ("uint8", {"long_name": "status", "units": "1", **flags})}

    @cached_property
    def result_bytes(self) -> int:
        cell = sum(np.dtype(dtype).itemsize for dtype, _ in self.variables.values())
        return cell * math.prod(self.kept.values())

    def whole_task(self) -> Task:
        region = tuple(slice(0, size) for size in self.sizes.values())
        canonical, context = self.fields.canonical, self.fields.context
        return Task(self.model, 0, region, self.inputs, canonical, context, self.outputs, self.goal)

    def task(self, index: int, chunks: Chunks | None = None) -> Task:
        """Only the job's own chunks reuse cells."""
        region = (chunks or self.chunks).region(index)
        inputs = {name: cut(values, region) for name, values in self.inputs.items()}
        known = self.earlier.cells_of(region, inputs) if self.earlier and not chunks else None
        reduction = self.reduction_of(region) if self.goal.over else None
        shared = self.fields.canonical, self.fields.context, self.outputs, self.goal
        return Task(self.model, index, region, inputs, *shared, reduction, known)

    def reduction_of(self, region: Region) -> Reduction:
        tracked = {n: cut(self.on_grid(v.dims, v.values), region) for n, v in self.tracked.items()}
        if self.goal.refined:
            positions = np.ix_(*(np.arange(part.start, part.stop) for part in region))
            tracked |= {position_key(n): along for n, along in enumerate(positions)}
        kept = len(self.kept)
        return Reduction(kept, shape_of(region[kept:]) == self.chunks.grid[kept:], tracked)

    @cached_property
    def first_cell(self) -> Task:
        task = self.task(0, Chunks(tuple(self.sizes.values()), 1))
        return replace(task, prepared=task.prepare())

    def __getstate__(self) -> dict[str, Any]:
        """The first cell holds compiled code, which may need modules that a worker lacks."""
        return {name: value for name, value in vars(self).items() if name != "first_cell"}

    def check(self) -> None:
        """Raise unless the inputs go together and at least one cell is valid."""
        try:
            self.check_cells()
        except InputError as error:
            if not self.fields.advice:
                raise
            raise InputError("\n  ".join([str(error), *self.fields.advice])) from None

    def check_cells(self) -> None:
        # The first cell nearly always settles it, and a constant's fault is every cell's.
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
            reason = f"no cell has valid inputs; for one, {reason}" if self.cells > 1 else reason
        raise InputError("; ".join([reason, *self.fields.remarks]))

    def outline(self) -> xr.Dataset:
        """The result as it will be, with no memory behind its variables."""
        shape = tuple(self.kept.values())
        blanks = {name: np.zeros((), dtype) for name, (dtype, _) in self.variables.items()}
        return self.dataset({name: np.broadcast_to(blank, shape) for name, blank in blanks.items()})

    def counted(self, outside: int) -> dict[str, Any]:
        """The attribute that tells cells outside the bounds from those that failed."""
        return (
            {OUTSIDE_BOUNDS: [outside, math.prod(self.kept.values())]} if self.goal.bounds else {}
        )

    def dataset(self, arrays: dict[str, Any], more: dict[str, Any] | None = None) -> xr.Dataset:
        """`more` is attributes, beside or in place of the job's."""
        attrs = self.attrs | (more or {})
        if not self.sizes:
            return one_case_dataset(self.variables, self.coords, arrays, attrs)
        variables = {
            name: xr.Variable(tuple(self.kept), arrays[name], own)
            for name, (_, own) in self.variables.items()
        }
        variables |= {name: cf_time.decoded(variables[name], v) for name, v in self.dated.items()}
        return xr.Dataset(variables, self.coords, attrs)


MOST_FLAGS = 100_000  # they are all kept, in one attribute


def one_case_dataset(
    variables: Mapping[str, tuple[str, dict[str, Any]]],
    coords: Mapping[str, xr.Variable],
    arrays: Mapping[str, Any],
    attrs: dict[str, Any],
) -> xr.Dataset:
    """Filling in a copy is far quicker than xarray's checks of a new Dataset."""
    result = blank_dataset(tuple(variables), tuple(coords)).copy()
    for key, variable in result.variables.items():
        name = str(key)
        own = coords[name].attrs if name in coords else variables[name][1]
        variable.data = arrays[name] if name in arrays else coords[name].values.copy()
        variable.attrs = {key: copy.copy(value) for key, value in own.items()}
    result.attrs = attrs
    return result


@lru_cache(maxsize=256)
def blank_dataset(variables: tuple[str, ...], coords: tuple[str, ...]) -> xr.Dataset:
    return xr.Dataset(dict.fromkeys(variables, 0.0), dict.fromkeys(coords, 0.0))


def as_numbers(name: str, variable: xr.Variable) -> xr.Variable | None:
    """A coordinate as CF floats: dates become seconds and words flags. None for free text."""
    values, attrs = variable.values, {"long_name": name, "units": "1"} | variable.attrs
    if values.dtype.kind == "M":
        values, attrs = cf_time.seconds_of(values), attrs | cf_time.CF_ATTRS
    elif values.dtype.kind == "m":
        values, attrs = values / np.timedelta64(1, "s"), attrs | {"units": "s"}
    elif values.dtype.kind not in "fiub":
        words, codes = distinct_words(values)
        if len(words) > MOST_FLAGS and variable.dims != (name,):
            reason = f"it has over {MOST_FLAGS:,} words"
            warn(f"the label {name} is left out of the reduction, as {reason}")
            return None
        values, attrs = codes.reshape(values.shape), attrs | flag_attributes(tuple(words), float)
    return xr.Variable(variable.dims, values.astype(float), attrs)
