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

from ..errors import InputError
from ..inputs import dates
from ..inputs.choices import distinct_words
from ..inputs.declarations import flag_attributes
from ..inputs.fields import Fields
from ..inputs.formats import REDUCED
from ..inputs.values import as_floats
from .chunks import MAX_CELLS, Chunks, Region, chunk_cells
from .model import Model
from .reduction import Record, Reduction, merge
from .task import Arrays, Task


@dataclass(frozen=True)
class Job:
    model: Model
    fields: Fields
    outputs: tuple[str, ...]
    minimize: str | None = None
    over: tuple[str, ...] = ()
    dtype: str = "float64"
    attrs: dict[str, Any] = field(default_factory=dict)
    largest_chunk: int = MAX_CELLS

    @cached_property
    def kept(self) -> dict[str, int]:
        """The result's dimensions."""
        return {dim: size for dim, size in self.fields.sizes.items() if dim not in self.over}

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The grid's dimensions: the reduced ones go last."""
        return self.kept | self.fields.sizes

    @cached_property
    def cells(self) -> int:
        return math.prod(self.sizes.values())

    @cached_property
    def seconds_per_cell(self) -> float | None:
        if callable(self.model.seconds_per_cell):
            return self.model.seconds_per_cell(self.inputs, self.outputs)
        slower = self.model.slower_with.items()
        costs = [
            cost for name, cost in slower if np.any(self.inputs.get(name, name in self.outputs))
        ]
        return max(costs, default=self.model.seconds_per_cell)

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
        return {name: v for name, v in every.items() if not set(v.dims) & set(self.over)}

    @cached_property
    def tracked(self) -> dict[str, xr.Variable]:
        """What lies along the reduced dimensions, as floats: it is reported at the best cell."""
        positions = {
            dim: xr.Variable(dim, np.arange(self.sizes[dim]), {"long_name": f"position in {dim}"})
            for dim in self.over
            if dim not in self.fields.inputs | self.fields.labels
        }
        every = positions | self.fields.inputs | self.fields.labels
        along = {name: v for name, v in every.items() if name not in self.coords}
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
            flags |= {REDUCED: " ".join(self.over)} if self.over else {}
            described[name] = self.dtype, {"long_name": output.long_name, "units": unit, **flags}
        described |= {name: ("float64", variable.attrs) for name, variable in self.tracked.items()}
        flags = flag_attributes(status.NAMES, np.uint8)
        return described | {"status": ("uint8", {"long_name": "status", "units": "1", **flags})}

    @cached_property
    def result_bytes(self) -> int:
        cell = sum(np.dtype(dtype).itemsize for dtype, _ in self.variables.values())
        return cell * math.prod(self.kept.values())

    def task(self, index: int, chunks: Chunks | None = None) -> Task:
        region = (chunks or self.chunks).region(index)
        inputs = {name: cut(values, region) for name, values in self.inputs.items()}
        reduction = None
        if self.minimize:
            tracked = {
                n: cut(self.on_grid(v.dims, v.values), region) for n, v in self.tracked.items()
            }
            reduction = Reduction(self.minimize, len(self.kept), tracked)
        canonical, context = self.fields.canonical, self.fields.context
        return Task(self.model, index, region, inputs, canonical, context, self.outputs, reduction)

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

    def merged(self, records: Mapping[int, Record]) -> Arrays:
        """The whole result, or one cell of it, from the best cells of each slice's parts."""
        assert self.minimize
        ordered = [records[index] for index in sorted(records)]
        starts = range(0, len(ordered), self.parts)
        best = [merge(ordered[start : start + self.parts], self.minimize) for start in starts]
        shape = tuple(self.kept.values()) if len(best) > 1 else (1,) * len(self.kept)
        return {
            name: np.array([record[name] for record in best], dtype).reshape(shape)
            for name, (dtype, _) in self.variables.items()
        }

    def outline(self) -> xr.Dataset:
        """The result as it will be, with no memory behind its variables."""
        shape = tuple(self.kept.values())
        blanks = {name: np.zeros((), dtype) for name, (dtype, _) in self.variables.items()}
        return self.dataset({name: np.broadcast_to(blank, shape) for name, blank in blanks.items()})

    def dataset(self, arrays: Mapping[str, Any]) -> xr.Dataset:
        if not self.sizes:
            return self.one_case_dataset(arrays, self.attrs)
        variables = {
            name: xr.Variable(tuple(self.kept), arrays[name], attrs)
            for name, (_, attrs) in self.variables.items()
        }
        variables |= {name: dates.decoded(variables[name], v) for name, v in self.dated.items()}
        return xr.Dataset(variables, self.coords, self.attrs)

    def one_case_dataset(self, arrays: Mapping[str, Any], attrs: dict[str, Any]) -> xr.Dataset:
        """Filling in a copy is far quicker than xarray's checks of a new Dataset."""
        result = blank_dataset(tuple(self.variables), tuple(self.coords)).copy()
        for name, variable in result.variables.items():
            coord = self.coords.get(str(name))
            own = self.variables[str(name)][1] if coord is None else coord.attrs
            variable.data = (
                arrays[str(name)] if name in arrays else self.coords[str(name)].values.copy()
            )
            variable.attrs = {key: copy.copy(value) for key, value in own.items()}
        result.attrs = attrs
        return result


@lru_cache(maxsize=256)
def blank_dataset(variables: tuple[str, ...], coords: tuple[str, ...]) -> xr.Dataset:
    return xr.Dataset(dict.fromkeys(variables, 0.0), dict.fromkeys(coords, 0.0))


def cut(values: np.ndarray, region: Region) -> np.ndarray:
    """The part of an array on the grid that a region needs."""
    if not values.ndim:
        return values
    return values[
        tuple(s if n > 1 else slice(None) for s, n in zip(region, values.shape, strict=True))
    ]


def as_numbers(name: str, variable: xr.Variable) -> xr.Variable | None:
    """A coordinate as CF floats: dates become seconds and words flags. None for free text."""
    values, attrs = variable.values, {"long_name": name, "units": "1"} | variable.attrs
    if values.dtype.kind == "M":
        values, attrs = dates.seconds_of(values), attrs | dates.CF_ATTRS
    elif values.dtype.kind == "m":
        values, attrs = values / np.timedelta64(1, "s"), attrs | {"units": "s"}
    elif values.dtype.kind not in "fiub":
        words, codes = distinct_words(values)
        if len(words) > 10_000 and variable.dims != (name,):
            return None
        values, attrs = codes.reshape(values.shape), attrs | flag_attributes(tuple(words), float)
    return xr.Variable(variable.dims, values.astype(float), attrs)
