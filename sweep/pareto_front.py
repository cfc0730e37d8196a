"""`dvsweep.pareto`: the cells of a result that no other cell beats in every objective.

The result is read one slab at a time, so it need not fit in memory.
"""

import json
import math
import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED, OK

from .engine.chunks import at_cells
from .engine.optimize.dominance import Front
from .engine.optimize.objective import as_names
from .errors import CellWarning, InputError, unknown, warn
from .formats import cf_time
from .formats.result_format import CLOUD, FRONT, LATEST_FORMAT, REDUCED, SENSES, recorded_study
from .inputs.declarations import FREE
from .inputs.study_record import input_record, label_record
from .inputs.values.choices import flag_words
from .storage.open_result import open_result
from .storage.summary import slabs

SLAB, SAMPLE = 2**20, 4000
KEPT_ATTRS = ("Conventions", "title", "dvsweep_version")


def pareto(
    result: "xr.Dataset | str | os.PathLike[str]",
    minimize: Collection[str] | str = (),
    maximize: Collection[str] | str = (),
) -> xr.Dataset:
    """Return the Pareto front of a result, along the dimension `case`.

    `result` is a Dataset or the path of a stored result. Each objective is the name of an output or
    of an input. The front is sorted by the first objective. Unsolved cells are left out, and among
    equal cells only the first is kept. The inputs are coordinates of the front, so it can be passed
    as `cases` to another run.
    """
    if isinstance(result, xr.DataArray):
        raise InputError("pareto takes a whole result or its path, not one of its variables")
    if not isinstance(result, xr.Dataset):
        with open_result(result) as stored:
            return pareto(stored, minimize, maximize)
    asked = {
        key: as_names(key, names) for key, names in zip(SENSES, (minimize, maximize), strict=True)
    }
    senses = read_objectives(result, asked)
    data = result if "status" in result else result.assign(status=status_all_ok(result, senses))
    numbers, cloud = find_front(data, senses)
    front = xr.Dataset(cells_at(data, numbers))
    front = front.set_coords([name for name in front.data_vars if is_input(data, name)])
    front.attrs = {key: result.attrs[key] for key in KEPT_ATTRS if key in result.attrs}
    front.attrs |= {"dvsweep_format": LATEST_FORMAT, FRONT: json.dumps(asked)}
    front.attrs |= {CLOUD + name: values for name, values in zip(senses, cloud, strict=True)}
    return (
        front.assign_attrs(study=study_of(front, study))
        if (study := recorded_study(result))
        else front
    )


def read_objectives(result: xr.Dataset, asked: Mapping[str, tuple[str, ...]]) -> dict[str, int]:
    """Check the objectives, and map each to 1 if it is minimised or -1 if it is maximised."""
    if both := set.intersection(*map(set, asked.values())):
        raise InputError(f"{min(both)} is both minimised and maximised; keep one")
    senses = {name: SENSES[key] for key, names in asked.items() for name in names}
    for name in senses:
        if name not in result.variables or name == "status":
            raise unknown("a variable of this result", name, map(str, result.variables))
        if result[name].dtype.kind not in "fiubMm":
            raise InputError(f"{name} is text, and an objective must be a number or a date")
    if len(senses) < 2:
        example = 'minimize=["dv", "flight_time"]'
        raise InputError(f"a front needs two or more objectives, as in {example}")
    return senses


def status_all_ok(result: xr.Dataset, names: Collection[str]) -> xr.Variable:
    """Return a status of `ok` for every cell, for a Dataset that has lost its `status`."""
    sizes = {dim: size for name in names for dim, size in result[name].sizes.items()}
    return xr.Variable(tuple(sizes), np.broadcast_to(np.uint8(OK), tuple(sizes.values())))


def times_as_seconds(values: np.ndarray) -> np.ndarray:
    """Return dates and durations as seconds, and other values unchanged."""
    if values.dtype.kind == "m":
        return values / np.timedelta64(1, "s")
    return cf_time.seconds_of(values) if values.dtype.kind == "M" else values


def points_of(slab: xr.Dataset, senses: Mapping[str, int], buffer: np.ndarray) -> np.ndarray:
    """Return a slab's objectives with a column for each cell, signed so that less is better.

    An unsolved cell's column is NaN. The result is a view of `buffer`.
    """
    status = slab["status"].variable
    points = buffer[: len(senses) * status.size].reshape(len(senses), *status.shape)
    for n, (name, sense) in enumerate(senses.items()):
        values = slab[name].variable.set_dims(dict(status.sizes)).values
        np.multiply(times_as_seconds(values), sense, out=points[n, ...])
    if status.values.max():
        np.copyto(points, np.nan, where=status.values != OK)
    return points.reshape(len(senses), -1)


def find_front(data: xr.Dataset, senses: Mapping[str, int]) -> tuple[np.ndarray, np.ndarray]:
    """Return the flat indices of the front's cells,
    and a random sample of all cells' objectives.
    """
    front, random, first, unreached = Front(len(senses)), np.random.default_rng(0), 0, 0
    # the last row holds a random key for each point
    sample, share = np.empty((len(senses) + 1, 0)), 1.0
    buffer = np.empty(len(senses) * min(SLAB, data["status"].size))  # fresh memory is slow to touch
    for _, slab in slabs(data[[*senses, "status"]], SLAB):
        status = (slab := slab.compute())["status"]
        points = points_of(slab, senses, buffer)
        front.add(points, first)
        first += status.size
        unreached += int(np.count_nonzero(status.values == NOT_COMPUTED))
        drawn = points[:, random.choice(status.size, math.ceil(share * status.size), False)]
        drawn = drawn[:, np.isfinite(drawn).all(axis=0)]
        sample = np.hstack([sample, [*drawn, share * random.random(drawn.shape[1])]])
        if sample.shape[1] > SAMPLE:
            share = float(np.partition(sample[-1], SAMPLE)[SAMPLE])
            sample = sample[:, sample[-1] < share]
    if unreached:
        message = f"the run is unfinished, so its front leaves out {unreached} of {first} cells"
        warn(message, CellWarning)
    return front.in_order(), sample[:-1] * np.array(list(senses.values()))[:, None]


def values_at(variable: xr.Variable, status: xr.Variable, numbers: np.ndarray) -> np.ndarray:
    """Return a variable's values at these flat indices, reading only the box around each group."""
    cells = dict(zip(status.dims, np.unravel_index(numbers, status.shape or (1,)), strict=False))
    values = np.empty(numbers.size, variable.dtype)
    groups = numbers // SLAB if variable.size > SLAB else np.zeros_like(numbers)
    for group in np.unique(groups):
        chosen = groups == group
        places = [cells[dim][chosen] for dim in variable.dims]
        box = variable[tuple(slice(along.min(), along.max() + 1) for along in places)]
        values[chosen] = at_cells(box.values, [along - along.min() for along in places])
    return values


def cells_at(data: xr.Dataset, numbers: np.ndarray) -> dict[str, xr.Variable]:
    """Return every variable of a result at these flat indices, along the dimension `case`."""
    status, found = data["status"].variable, {}
    positions = {dim: data[dim].variable for dim in status.dims if dim not in data.variables}
    for key, variable in (positions | dict(data.variables)).items():
        name = "case_in_result" if key == "case" else str(key)
        attrs = {k: v for k, v in variable.attrs.items() if k not in REDUCED.values()}
        if key in data.coords and not variable.dims:
            found[name] = xr.Variable((), variable.values, attrs)
        elif set(variable.dims) <= set(status.dims):
            found[name] = xr.Variable("case", values_at(variable, status, numbers), attrs)
            if "flag_meanings" in attrs and is_input(data, name):  # a choice that was reduced
                words, said = flag_words(found[name]), {"long_name": attrs.get("long_name", name)}
                found[name] = xr.Variable("case", words, said)
    return found


def is_input(data: xr.Dataset, name: Any) -> bool:
    """Return whether a variable is an input or a label, including one that a reduction chose."""
    study = recorded_study(data)
    given = [key for key, value in study.get("inputs", {}).items() if value != FREE]
    reduced = (*given, *study.get("labels", ()), *study.get("reduce", {}).get("over", ()))
    return name not in data.data_vars or name in reduced


def study_of(front: xr.Dataset, study: Mapping[str, Any]) -> str:
    """Return the JSON of a study whose cases are just the cells of this front."""
    given = [name for name, value in study["inputs"].items() if value != FREE]
    variables = {str(name): front.variables[name] for name in front.coords}
    inputs = {name: input_record(name, variables[name]) for name in given if name in variables}
    labels = {name: label_record(v) for name, v in variables.items() if name not in given}
    own = {"inputs": study["inputs"] | inputs, "labels": labels, "reduce": {}, "plots": []}
    return json.dumps({**study, **own})
