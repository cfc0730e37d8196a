"""An earlier result, checked against a job and matched to its grid."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import INFEASIBLE, NOT_COMPUTED

from ...errors import InputError
from ...formats.paths import local_path
from ...formats.result_format import CODE, FRONT, OUTSIDE_BOUNDS, PROBLEM_CODE, recorded_study
from ...inputs.declarations import FREE, Input
from ...inputs.values.file_lists import HASHES
from ...inputs.values.read import as_floats, read_value
from ..chunks import MAX_CELLS, Chunks, at_cells
from ..optimize.objective import OUTSIDE, Arrays
from .job import Job
from .reuse_cells import ABSENT, Earlier, are_same, bits_of

Variables = dict[str, xr.Variable]


class Refusal(Exception):
    """Why the result cannot be reused."""


def read_earlier(job: Job, source: Any, folder: Path) -> Earlier:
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
        return matched(job, data, name, path and path.resolve())
    except Refusal as refusal:
        if path:
            data.close()
        raise InputError(f"cannot reuse {name}: {refusal}; leave out reuse") from None


def check_origin(job: Job, data: xr.Dataset) -> None:
    study, own = recorded_study(data), json.loads(job.attrs["study"])
    if not study or "status" not in data:
        raise Refusal("it is no whole result of dvsweep's")
    if FRONT in data.attrs:
        raise Refusal("it is a Pareto front, and no run's own result")
    if data["status"].dtype != np.uint8:
        raise Refusal("its status has been changed, as by where, reindex or interp")
    if PROBLEM_CODE not in job.attrs and study.get("problem") != own["problem"]:
        raise Refusal(f"it is of the problem {study.get('problem')}, not {own['problem']}")
    if data.attrs.get(PROBLEM_CODE) != job.attrs.get(PROBLEM_CODE):
        raise Refusal(f"other code made it: its problem was not {job.model.name} as that is now")
    if data.attrs.get(CODE) != job.attrs[CODE]:
        version = data.attrs.get(CODE, data.attrs.get("dvsweep_version"))
        raise Refusal(f"other code made it: dvsweep {version}, where this is {job.attrs[CODE]}")
    if over := study.get("reduce", {}).get("over"):
        raise Refusal(f"it is a reduction over {' and '.join(over)}, and has only the best cells")
    was_free = {name for name, value in study["inputs"].items() if value == FREE}
    for name in was_free ^ set(job.fields.free):
        if job.model.inputs[name].default != FREE:
            raise Refusal(f"{name} is free in only one of the two")


def as_numbers(spec: Input, variable: xr.Variable) -> xr.Variable:
    values = variable.values
    is_text = values.dtype.kind in "OT"
    return xr.Variable(
        variable.dims, as_floats(spec, values.astype(object).astype(str) if is_text else values)
    )


def inputs_of_both(job: Job, data: xr.Dataset) -> tuple[Variables, Variables]:
    """As kernels get them. One that only one of them gives has its default in the other."""
    recorded = [name for name, value in recorded_study(data)["inputs"].items() if value != FREE]
    if lost := sorted(set(recorded) - set(data.variables)):
        raise Refusal(f"it has lost its coordinate {lost[0]}")
    old, new = {name: data.variables[name] for name in recorded}, dict(job.fields.inputs)
    both: tuple[Variables, Variables] = {}, {}
    for name in sorted(old.keys() | new.keys()):
        spec = job.model.inputs[name]
        if (name not in old or name not in new) and spec.default in (None, FREE):
            raise Refusal(f"{name} is given in only one of the two")
        pair = [side.get(name) for side in (old, new)]
        was, now = (read_value(spec, spec.default, False) if v is None else v for v in pair)
        if spec.names_files:
            if was.attrs.get(HASHES) != now.attrs.get(HASHES):
                raise Refusal(f"its {name} is other files")
            continue
        both[0][name], both[1][name] = as_numbers(spec, was), as_numbers(spec, now)
        if not (was.ndim or now.ndim or are_same(both[0][name].values, both[1][name].values)):
            raise Refusal(f"its {name} is {was.values}, and this study's is {now.values}")
    return both


def key_column(values: np.ndarray) -> list[Any]:
    if values.dtype.kind == "f":
        return bits_of(values).tolist()
    return (values.astype("datetime64[s]") if values.dtype.kind == "M" else values).tolist()


def keys_of(variables: list[xr.Variable]) -> list[Any]:
    return list(zip(*(key_column(v.values) for v in variables), strict=True))


def places_along(dim: str, size: int, was: Mapping[Any, xr.Variable], now: Variables) -> np.ndarray:
    """By the variables that lie along this dimension alone in both; if none does, by position."""
    names = [name for name, v in now.items() if name in was and v.dims == was[name].dims == (dim,)]
    if not names:
        return np.arange(size)
    found = {key: place for place, key in enumerate(keys_of([was[name] for name in names]))}
    return np.array([found.get(key, ABSENT) for key in keys_of([now[name] for name in names])])


def picks(job: Job, data: xr.Dataset, old: Variables, new: Variables) -> dict[Any, int]:
    """Where this study lies along each dimension that it does not have."""
    found = {}
    for dim in data["status"].dims:
        names = [name for name in old if old[name].dims == (dim,) and not new[name].ndim]
        if dim not in job.sizes and (names or data.sizes[dim] == 1):
            tests = [are_same(old[name].values, new[name].values) for name in names]
            if not (fits := np.atleast_1d(np.all(tests, axis=0))).any():
                raise Refusal(f"its {' and '.join(names)} has not the value of this study's")
            found[dim] = int(np.argmax(fits))
        elif dim not in job.sizes:
            raise Refusal(f"it has a dimension {dim}, which this study lacks")
    return found


def stored_outputs(job: Job, data: xr.Dataset, has_same_bounds: bool) -> list[str]:
    bounded = [name for name in job.goal.bounds if not has_same_bounds]
    names = list(dict.fromkeys([*job.outputs, *bounded]))
    if lacking := [name for name in names if name not in data.data_vars]:
        raise Refusal(f"it lacks the output {' and '.join(lacking)}")
    is_exact = job.dtype == "float64" or job.goal.over or job.goal.bounds
    for name in names:
        unit = job.model.outputs[name].kind.unit_in(job.fields.canonical)
        if (found := data[name].attrs.get("units")) != unit:
            raise Refusal(f"its {name} has been changed: the unit is {found}, not {unit}")
    dtypes = {recorded_study(data)["storage"]["dtype"], *(data[name].dtype.name for name in names)}
    if is_exact and dtypes != {"float64"}:
        raise Refusal("it was stored as float32, and this study needs more digits")
    return names


def infeasible_as(data: xr.Dataset, has_same_bounds: bool) -> int:
    """Under bounds, a result says only how many such cells broke them. If in doubt, solve again."""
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
    """Each position of the grid in the earlier result: [0, ABSENT, 1] for [1, 1.5, 2] in [1, 2]."""
    places = {}
    for dim, size in job.sizes.items():
        is_input = any(v.dims == (dim,) == old[name].dims for name, v in new.items())
        sides = (old, new) if is_input else (data.variables, job.fields.labels)
        is_there = dim in data["status"].dims
        along = places_along(dim, size, *sides) if is_there else np.zeros(size, int)
        places[dim] = np.where(along < data.sizes.get(dim, 1), along, ABSENT)
    return places


def unmatched_inputs(job: Job, old: Variables, new: Variables) -> Arrays:
    """Those that places do not settle: of several dimensions, or a constant that became an axis."""
    names = [name for name, v in old.items() if v.ndim > 1 or v.dims != new[name].dims]
    if left_out := [name for name in names if name not in job.inputs]:
        raise Refusal(f"it has an axis for {left_out[0]}, which this study leaves out")
    return {
        n: old[n].set_dims({d: old[n].sizes.get(d, 1) for d in job.sizes}).values for n in names
    }


def matched(job: Job, whole: xr.Dataset, name: str, path: Path | None) -> Earlier:
    old, new = inputs_of_both(job, whole)
    held = picks(job, whole, old, new)
    data, old = whole.isel(held), {n: v.isel(held, missing_dims="ignore") for n, v in old.items()}
    places, unmatched = places_in(job, data, old, new), unmatched_inputs(job, old, new)
    bounds = json.loads(job.attrs["study"]).get("subject_to")
    same_bounds = recorded_study(whole).get("subject_to") == bounds
    names = stored_outputs(job, data, same_bounds)
    outputs = data[[*names, "status"]].drop_vars(data.coords, errors="ignore")
    outputs.set_close(whole.close if path else None)
    unstored = job.goal.bounds.keys() - names
    keeps_cells = (same_bounds or not bounds) and has_every_cell(job, whole, places, unmatched)
    return Earlier(
        name,
        path,
        outputs,
        places,
        unmatched,
        unstored={n: float(np.clip(0, *job.goal.bounds[n])) for n in unstored},
        infeasible=infeasible_as(whole, same_bounds),
        is_kept_whole=keeps_cells and has_every_variable(job, whole),
    )


def has_every_variable(job: Job, data: xr.Dataset) -> bool:
    """Whether the new result has all its outputs, with their digits, and all its labels."""
    dtypes = {name: dtype for name, (dtype, _) in job.variables.items()}
    has_outputs = all(dtypes.get(str(name)) == v.dtype.name for name, v in data.items())
    return has_outputs and recorded_study(data).get("labels", {}).keys() <= job.coords.keys()


def has_every_cell(
    job: Job, data: xr.Dataset, places: Mapping[str, np.ndarray], unmatched: Arrays
) -> bool:
    for dim, size in data["status"].sizes.items():
        if dim not in job.kept or np.setdiff1d(np.arange(size), places[str(dim)]).size:
            return False
    in_new = [np.flatnonzero(along != ABSENT) for along in places.values()]
    in_old = [along[index] for along, index in zip(places.values(), in_new, strict=True)]
    added_dims = tuple(n for n, dim in enumerate(places) if dim not in data["status"].dims)
    for name, values in unmatched.items():
        was, now = at_cells(values, np.ix_(*in_old)), at_cells(job.inputs[name], np.ix_(*in_new))
        same = are_same(was, now)
        if not (same.any(axis=added_dims) if same.ndim else same).all():
            return False
    return not job.goal.over
