"""What is explored: a stored result or a study, and whether it can be solved again."""

import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr

from ..engine.build_job import make_job
from ..engine.jobs.job import Job
from ..engine.optimize.objective import continuous_axis
from ..engine.spec import Model
from ..errors import InputError, is_expected
from ..formats.paths import local_path
from ..formats.result_format import SUFFIXES, objectives_of, recorded_study
from ..inputs.study import Study
from ..problems import find_problem_spec, problem_names
from ..runner import Runner, as_study
from ..storage.open_result import open_result
from .axes import Axis, axis_of

MOST_INPUT_BYTES = 200e6  # solving again needs all of a result's inputs in memory


@dataclass(frozen=True)
class Source:
    name: str
    data: xr.Dataset  # a stored result, unread; or a study's outline, which has no values
    is_stored: bool
    job: Job | None
    problem: str  # as a command or a study anywhere would name it
    hindrance: str = ""  # why there is no job

    @cached_property
    def model(self) -> Model | None:
        """For one cell, which can be solved even where the whole cannot."""
        if self.job:
            return self.job.model
        return find_problem_spec(self.problem) if self.problem in problem_names() else None

    @cached_property
    def study(self) -> Study:
        """With all its inputs written out."""
        return Study.from_result(self.data)

    @cached_property
    def plot(self) -> dict[str, Any]:
        """The keys of its own first picture, if they are any."""
        try:
            first = recorded_study(self.data)["plots"][0]
            keys = first | (first["panels"][0] if isinstance(first.get("panels"), list) else {})
            return keys | {key: dict(keys.get(key, {})) for key in ("at", "units")}
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            return {"at": {}, "units": {}}

    @cached_property
    def axes(self) -> dict[str, Axis]:
        def axis(dim: str) -> Axis:
            fed = continuous_axis(self.job.model, self.job.fields, dim) if self.job else {}
            is_log = any(
                self.plot.get(k) == dim and self.plot.get(f"{k}_scale") == "log" for k in "xy"
            )
            return axis_of(self.data, dim, next(iter(fed), None), is_log)

        return {str(dim): axis(str(dim)) for dim in self.data["status"].dims}

    @cached_property
    def variables(self) -> list[str]:
        """Its own, then the outputs that it lacks and can be solved for."""
        own = [str(name) for name in self.data.data_vars]
        if not self.job:
            return own
        unwanted = {*own, *self.data.coords, *self.job.model.freed} - set(self.job.fields.implied)
        others = (name for name in self.job.model.outputs if name not in unwanted)
        return list(dict.fromkeys([*own, *others]))

    @cached_property
    def constants(self) -> dict[str, str]:
        """As one would type them."""
        inputs = recorded_study(self.data)["inputs"].items() if self.job else ()
        pairs = ((name, v[0] if isinstance(v, list) and len(v) == 1 else v) for name, v in inputs)
        return {name: typed(value) for name, value in pairs if not isinstance(value, list | dict)}


def typed(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def open_source(name: str) -> Source:
    path = local_path(name)
    if Path(path.name.removesuffix(".partial")).suffix.lower() in SUFFIXES:
        return stored_source(path)
    study = as_study(name)
    job = Runner().job(dataclasses.replace(study, plots=(), reuse=None))
    outline = job.outline()
    outline.attrs["study"] = json.dumps(
        recorded_study(outline) | {"plots": study.plots}, default=str
    )
    file, colon, function = job.model.reference.rpartition(":")
    problem = f"{study.folder / file}:{function}" if colon else job.model.name
    return Source(study.name, outline, False, job, problem)


def stored_source(path: Path) -> Source:
    data = open_result(path)
    problem = str(recorded_study(data).get("problem", ""))
    source = Source(path.name.partition(".")[0], data, True, None, problem)
    if not data["status"].size:
        raise InputError(f"{path} has no cells to explore")
    try:
        return dataclasses.replace(source, job=stored_job(source))
    except (InputError, ImportError, KeyError) as error:
        return dataclasses.replace(source, hindrance=f"It is not solved again: {error}.")


def stored_job(source: Source) -> Job:
    """Only a problem of dvsweep's own is ever run for a stored result."""
    if source.problem not in problem_names():
        raise InputError("its problem is a user's own; explore its study file for that")
    if objectives_of(source.data):
        raise InputError("it is a front; explore the result that it came from for that")
    if sum(each.nbytes for each in source.data.coords.values()) > MOST_INPUT_BYTES:
        raise InputError("its inputs are too many to hold")
    job = make_job(find_problem_spec(source.problem), dataclasses.replace(source.study, plots=()))
    if job.kept != dict(source.data["status"].sizes):
        raise InputError("it is only a part of its study's result")
    return job


# Neither netCDF nor Matplotlib is thread-safe, so each has one thread for all pages.
READER = ThreadPoolExecutor(1, "dvsweep-reader")
DRAWER = ThreadPoolExecutor(1, "dvsweep-drawer")


def words_for(error: Exception) -> str:
    """What a page says of work that failed."""
    return str(error) if is_expected(error) else f"{error} ({type(error).__name__})"
