"""Checking that an earlier result can be reused, and matching it to a job's grid."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import INFEASIBLE, NOT_COMPUTED

from ...errors import InputError
from ...formats.paths import local_path
from ...formats.result_format import (
    CODE,
    FRONT,
    OUTSIDE_BOUNDS,
    PERIOD,
    PROBLEM_CODE,
    recorded_study,
)
from ...inputs.declarations import FREE
from ...inputs.values.file_lists import HASHES
from ...inputs.values.read import read_value
from ..chunks import MAX_CELLS, Chunks, at_cells
from ..optimize.objective import OUTSIDE, Arrays
from .job import Job
from .reuse_cells import ABSENT, ReusedResult, are_same
from .reuse_record import NotReusableError, Variables, kernel_values, keys_of, without_foreign_cells


def open_reused_result(job: Job, source: Any, folder: Path) -> ReusedResult:
    """Open the result that `reuse` names and match it to the job, or raise with the reason."""
    if isinstance(source, xr.DataArray):
        raise InputError("reuse takes a whole result or its path, not one of its variables")
    path = None if isinstance(source, xr.Dataset) else folder / local_path(source)
    if path and (
        path.suffix == ".partial" or (not path.exists() and Path(f"{path}.partial").exists())
    ):
        raise InputError(
            f"{path.name} is an unfinished run; finish it with its own study, then reuse it"
        )
    if path and not path.exists():
        raise InputError(f"there is no result at {path} to reuse; check the path")
    from ...formats.open_stored import open_stored

    data, name = (open_stored(path), path.name) if path else (source, "the result")
    try:
        check_origin(job, data)
        return match_to_grid(job, data, name, path and path.resolve())
    except NotReusableError as refusal:
        if path:
            data.close()
        raise InputError(f"cannot reuse {name}: {refusal}; leave out reuse") from None


def check_origin(job: Job, data: xr.Dataset) -> None:
    """Raise unless the result is a whole, unreduced one, from the same problem and code."""
    study, own = recorded_study(data), json.loads(job.attrs["study"])
    if not study or "status" not in data:
        raise NotReusableError("it is not a whole dvsweep result")
    if FRONT in data.attrs or PERIOD in data.attrs:
        kind = "Pareto front" if FRONT in data.attrs else "launch period"
        raise NotReusableError(f"it is a {kind}, not the result of a run")
    if data["status"].dtype != np.uint8:
        raise NotReusableError("its status has been changed, as by where, reindex or interp")
    if PROBLEM_CODE not in job.attrs and study.get("problem") != own["problem"]:
        raise NotReusableError(f"it is of the problem {study.get('problem')}, not {own['problem']}")
    if data.attrs.get(PROBLEM_CODE) != job.attrs.get(PROBLEM_CODE):
        raise NotReusableError(
            f"other code made it: its problem was not the present version of {job.problem.name}"
        )
    if data.attrs.get(CODE) != job.attrs[CODE]:
        version = data.attrs.get(CODE, data.attrs.get("dvsweep_version"))
        raise NotReusableError(
            f"other code made it: dvsweep {version}, where this is {job.attrs[CODE]}"
        )
    if over := study.get("reduce", {}).get("over"):
        raise NotReusableError(
            f"it is a reduction over {' and '.join(over)}, and has only the best cells"
        )
    was_free = {name for name, value in study["inputs"].items() if value == FREE}
    for name in was_free ^ set(job.resolved.free):
        if job.problem.inputs[name].default != FREE:
            raise NotReusableError(f"{name} is free in only one of the two")


def inputs_of_both(job: Job, data: xr.Dataset) -> tuple[Variables, Variables]:
    """Return the earlier and the new inputs as floats,
    filling in defaults where one lacks an input.
    """
    recorded = [name for name, value in recorded_study(data)["inputs"].items() if value != FREE]
    if lost := sorted(set(recorded) - set(data.variables)):
        raise NotReusableError(f"it has lost its coordinate {lost[0]}")
    old, new = {name: data.variables[name] for name in recorded}, dict(job.resolved.inputs)
    both: tuple[Variables, Variables] = {}, {}
    for name in sorted(old.keys() | new.keys()):
        spec = job.problem.inputs[name]
        if (name not in old or name not in new) and spec.default in (None, FREE):
            raise NotReusableError(f"{name} is given in only one of the two")
        pair = [side.get(name) for side in (old, new)]
        was, now = (read_value(spec, spec.default, False) if v is None else v for v in pair)
        if spec.names_files:
            if was.attrs.get(HASHES) != now.attrs.get(HASHES):
                raise NotReusableError(f"its {name} was read from other files")
            continue
        if spec.takes_paths:
            records = (recorded_study(data).get("context", {}), job.resolved.context)
            earlier, present = (record.get(name, {}) for record in records)
            for path in (
                path for path in earlier if earlier[path] != present.get(path, earlier[path])
            ):
                raise NotReusableError(f"its {name} {path} has changed")
        both[0][name], both[1][name] = kernel_values(spec, was), kernel_values(spec, now)
        if not (was.ndim or now.ndim or are_same(both[0][name].values, both[1][name].values)):
            raise NotReusableError(f"its {name} is {was.values}, and this study's is {now.values}")
    return both


def places_along(dim: str, size: int, was: Mapping[Any, xr.Variable], now: Variables) -> np.ndarray:
    """Return the earlier position, or ABSENT, of each position along a dimension.

    Positions are matched by the variables that lie along only this dimension in both. If there are
    none, they are matched in order.
    """
    names = [name for name, v in now.items() if name in was and v.dims == was[name].dims == (dim,)]
    if not names:
        return np.arange(size)
    # Of equal positions the first is taken, since any others may come from another study.
    found = {key: n for n, key in reversed([*enumerate(keys_of([was[name] for name in names]))])}
    return np.array([found.get(key, ABSENT) for key in keys_of([now[name] for name in names])])


def fixed_positions(job: Job, data: xr.Dataset, old: Variables, new: Variables) -> dict[Any, int]:
    """Return the job's position along each dimension that only the earlier result has."""
    found = {}
    for dim in data["status"].dims:
        names = [name for name in old if old[name].dims == (dim,) and not new[name].ndim]
        if dim not in job.sizes and (names or data.sizes[dim] == 1):
            tests = [are_same(old[name].values, new[name].values) for name in names]
            if not (fits := np.atleast_1d(np.all(tests, axis=0))).any():
                raise NotReusableError(
                    f"its {' and '.join(names)} does not include the value in this study"
                )
            found[dim] = int(np.argmax(fits))
        elif dim not in job.sizes:
            raise NotReusableError(f"it has a dimension {dim}, which this study lacks")
    return found


def stored_outputs(job: Job, data: xr.Dataset, has_same_bounds: bool) -> list[str]:
    """Return the outputs to read from the earlier result,
    or raise if it lacks any or has changed them.
    """
    bounded = [name for name in job.objective.bounds if not has_same_bounds]
    names = list(dict.fromkeys([*job.outputs, *bounded]))
    if lacking := [name for name in names if name not in data.data_vars]:
        raise NotReusableError(f"it lacks the output {' and '.join(lacking)}")
    is_exact = job.dtype == "float64" or job.objective.over or job.objective.bounds
    for name in names:
        unit = job.problem.outputs[name].kind.unit_in(job.resolved.canonical)
        found = "" if data[name].dtype.kind == "M" else data[name].attrs.get("units")
        if found != unit:
            raise NotReusableError(f"its {name} has been changed: the unit is {found}, not {unit}")
    numbers = (data[name].dtype.name for name in names if data[name].dtype.kind != "M")
    dtypes = {recorded_study(data)["storage"]["dtype"], *numbers}
    if is_exact and dtypes != {"float64"}:
        raise NotReusableError("it was stored as float32, and this study needs more digits")
    return names


def infeasible_as(data: xr.Dataset, has_same_bounds: bool) -> int:
    """Return the status to give the earlier result's infeasible cells.

    A result with bounds records only how many of those cells broke a bound. Unless that is all or
    none of them, they get `not_computed` and are solved again.
    """
    if not recorded_study(data).get("subject_to"):
        return INFEASIBLE
    outside, cells = np.ravel(data.attrs.get(OUTSIDE_BOUNDS, [-1, -1]))
    if not has_same_bounds or cells != data["status"].size:
        return NOT_COMPUTED
    slabs = Chunks(data["status"].shape, MAX_CELLS)
    parts = (data["status"].variable[slabs.region(n)].values for n in range(len(slabs)))
    count = sum(np.count_nonzero(part == INFEASIBLE) for part in parts)
    return OUTSIDE if count == outside else INFEASIBLE if not outside else NOT_COMPUTED


def places_in(job: Job, data: xr.Dataset, old: Variables, new: Variables) -> dict[str, np.ndarray]:
    """Return, for each dimension of the grid, where its positions are in the earlier result.

    For example, the axis [1, 1.5, 2] against an earlier [1, 2] gives [0, ABSENT, 1].
    """
    places = {}
    for dim, size in job.sizes.items():
        is_input = any(v.dims == (dim,) == old[name].dims for name, v in new.items())
        sides = (old, new) if is_input else (data.variables, job.resolved.labels)
        is_there = dim in data["status"].dims
        along = places_along(dim, size, *sides) if is_there else np.zeros(size, int)
        places[dim] = np.where(along < data.sizes.get(dim, 1), along, ABSENT)
    return places


def unmatched_inputs(job: Job, old: Variables, new: Variables) -> Arrays:
    """Return the earlier inputs that must be compared cell by cell.

    Those are the inputs with several dimensions, and those whose dimensions have changed.
    """
    names = [name for name, v in old.items() if v.ndim > 1 or v.dims != new[name].dims]
    if left_out := [name for name in names if name not in job.inputs]:
        raise NotReusableError(f"it has an axis for {left_out[0]}, which this study leaves out")
    return {
        n: old[n].set_dims({d: old[n].sizes.get(d, 1) for d in job.sizes}).values for n in names
    }


def match_to_grid(job: Job, whole: xr.Dataset, name: str, path: Path | None) -> ReusedResult:
    """Return the earlier result matched to the job's grid."""
    old, new = inputs_of_both(job, whole)
    held = fixed_positions(job, whole, old, new)
    own_cells = without_foreign_cells(job, whole, old)
    data, old = (
        own_cells.isel(held),
        {n: v.isel(held, missing_dims="ignore") for n, v in old.items()},
    )
    places, unmatched = places_in(job, data, old, new), unmatched_inputs(job, old, new)
    bounds = json.loads(job.attrs["study"]).get("subject_to")
    same_bounds = recorded_study(whole).get("subject_to") == bounds
    names = stored_outputs(job, data, same_bounds)
    outputs = data[[*names, "status"]].drop_vars(data.coords, errors="ignore")
    outputs.set_close(whole.close if path else None)
    unstored = job.objective.bounds.keys() - names
    keeps_cells = (same_bounds or not bounds) and has_every_cell(job, whole, places, unmatched)
    return ReusedResult(
        name,
        path,
        outputs,
        places,
        unmatched,
        unstored={n: float(np.clip(0, *job.objective.bounds[n])) for n in unstored},
        infeasible=infeasible_as(whole, same_bounds),
        is_kept_whole=keeps_cells and has_every_variable(job, whole),
        may_be_nan=frozenset(n for n in names if job.problem.outputs[n].may_be_nan),
    )


def has_every_variable(job: Job, data: xr.Dataset) -> bool:
    """Return whether the new result keeps all the earlier outputs, at the same precision,
    and labels.
    """
    dtypes = {name: dtype for name, (dtype, _) in job.variables.items()}
    stored = {str(n): "float64" if v.dtype.kind == "M" else v.dtype.name for n, v in data.items()}
    has_outputs = stored.items() <= dtypes.items()
    return has_outputs and recorded_study(data).get("labels", {}).keys() <= job.coords.keys()


def has_every_cell(
    job: Job, data: xr.Dataset, places: Mapping[str, np.ndarray], unmatched: Arrays
) -> bool:
    """Return whether the new result contains every cell of the earlier one."""
    for dim, size in data["status"].sizes.items():
        if dim not in job.result_sizes or np.setdiff1d(np.arange(size), places[str(dim)]).size:
            return False
    in_new = [np.flatnonzero(along != ABSENT) for along in places.values()]
    in_old = [along[index] for along, index in zip(places.values(), in_new, strict=True)]
    added_dims = tuple(n for n, dim in enumerate(places) if dim not in data["status"].dims)
    for name, values in unmatched.items():
        was, now = at_cells(values, np.ix_(*in_old)), at_cells(job.inputs[name], np.ix_(*in_new))
        same = are_same(was, now)
        if not (same.any(axis=added_dims) if same.ndim else same).all():
            return False
    return not job.objective.over
