"""What is explored: a stored result or a study, and whether it can be solved again."""

import dataclasses
import json
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr

from ..engine.build_job import make_job
from ..engine.jobs.job import Job
from ..engine.optimize.objective import continuous_axis
from ..engine.spec import ProblemSpec
from ..errors import InputError, is_expected
from ..formats.paths import local_path
from ..formats.result_format import SUFFIXES, objectives_of, recorded_study
from ..inputs.study import Study
from ..plots.data import parts_of
from ..problems import find_problem_spec, problem_names
from ..runner import Runner, as_study
from ..storage.open_result import open_result
from ..storage.summary import criterion_of
from .axes import Axis, axis_of
from .words import INPUT_DIGITS, distinct_name, duration_text, is_time

MOST_INPUT_BYTES = 200e6  # solving again needs all of a result's inputs in memory


@dataclass(frozen=True)
class Source:
    """A stored result or a study, with the job that can solve it again if there is one."""

    name: str
    data: xr.Dataset  # a stored result, unread; or a study's outline, which has no values
    is_stored: bool
    job: Job | None
    problem: str  # as a command or a study anywhere would name it
    why_no_job: str = ""  # why there is no job

    @cached_property
    def problem_spec(self) -> ProblemSpec | None:
        """The problem's declaration, with which one cell can be solved even if there is no job."""
        if self.job:
            return self.job.problem
        return find_problem_spec(self.problem) if self.problem in problem_names() else None

    @cached_property
    def study(self) -> Study:
        """The source's study, with all its inputs written out."""
        return Study.from_result(self.data)

    @cached_property
    def plot(self) -> dict[str, Any]:
        """The keys of the study's first plot, if it has a usable one."""
        try:
            first = recorded_study(self.data)["plots"][0]
            keys = first | (first["panels"][0] if isinstance(first.get("panels"), list) else {})
            keys |= {"at": dict(first.get("at", {})) | dict(keys.get("at", {}))}
            return keys | {key: dict(keys.get(key, {})) for key in ("at", "units")}
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            return {"at": {}, "units": {}}

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """The chart's axis for each dimension."""

        def axis(dim: str) -> Axis:
            fed = continuous_axis(self.job.problem, self.job.resolved, dim) if self.job else {}
            return axis_of(self.data, dim, next(iter(fed), None), self.plot)

        return {str(dim): axis(str(dim)) for dim in self.data["status"].dims}

    @cached_property
    def variables(self) -> list[str]:
        """The variables that can be shown: the result's own,
        and then other outputs of its problem.
        """
        own = [str(name) for name in self.data.data_vars]
        if not self.job:
            return own
        unwanted = {*own, *self.data.coords, *self.job.problem.freeable_inputs} - set(
            self.job.resolved.implied
        )
        possible = self.job.problem.outputs_for(self.job.resolved.inputs)
        others = (name for name in possible if name not in unwanted)
        return list(dict.fromkeys([*own, *others]))

    @cached_property
    def constants(self) -> dict[str, str]:
        """The constant inputs, as the user would type them."""
        inputs = recorded_study(self.data)["inputs"].items() if self.job else ()
        pairs = ((name, v[0] if isinstance(v, list) and len(v) == 1 else v) for name, v in inputs)
        single = {name: value for name, value in pairs if not isinstance(value, list | dict)}
        times = {name for name, array in self.data.coords.items() if is_time(array)}
        return {name: as_typed(value, name in times) for name, value in single.items()}

    @cached_property
    def criterion(self) -> tuple[str | None, int]:
        """The variable that decides the best cell, and 1 if less is better or else -1."""
        return criterion_of(self.data)

    @cached_property
    def front(self) -> tuple[str, ...]:
        """For a Pareto front, the objectives to draw across and up. For anything else, nothing."""
        names = [name for name in objectives_of(self.data) if name in self.data.variables]
        return (names[1], names[0]) if len(names) > 1 and self.data["status"].ndim == 1 else ()

    def can_show(self, name: Any) -> bool:
        """Return whether a name is a variable that can be drawn, or a sum or difference of two."""
        known = {*self.variables, *(n for n, v in self.data.coords.items() if v.dtype.kind in "fM")}
        return isinstance(name, str) and known.issuperset(parts_of(self.data, name))

    def long_name(self, name: str) -> str:
        """Return the words for a variable, an input or an output."""
        specs: Any = {**self.job.problem.inputs, **self.job.problem.outputs} if self.job else {}
        stored = self.data[name].attrs.get("long_name") if name in self.data.variables else None
        words = str(stored or (specs[name].long_name if name in specs else name))
        return name if name == "status" else distinct_name(name, words)


def as_typed(value: Any, is_duration: bool = False) -> str:
    """Return a constant as the user would type it."""
    if is_duration and isinstance(value, int | float) and math.isfinite(value):
        return duration_text(value, INPUT_DIGITS)
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def open_source(name: str) -> Source:
    """Open a stored result, a study file or a bundled study for exploring."""
    path = local_path(name)
    if Path(path.name.removesuffix(".partial")).suffix.lower() in SUFFIXES:
        return stored_source(path)
    study = as_study(name)
    job = Runner().job(dataclasses.replace(study, plots=(), reuse=None))
    outline = job.outline()
    outline.attrs["study"] = json.dumps(
        recorded_study(outline) | {"plots": study.plots}, default=str
    )
    file, colon, function = job.problem.reference.rpartition(":")
    problem = f"{study.folder / file}:{function}" if colon else job.problem.name
    return Source(study.name, outline, False, job, problem)


def stored_source(path: Path) -> Source:
    """Open a stored result, with a job if it can be solved again and else the reason why not."""
    data = open_result(path)
    problem = str(recorded_study(data).get("problem", ""))
    source = Source(path.name.partition(".")[0], data, True, None, problem)
    if not data["status"].size:
        raise InputError(f"{path} has no cells to explore")
    try:
        return dataclasses.replace(source, job=stored_job(source))
    except (InputError, ImportError, KeyError) as error:
        why = f"This result is shown as it was stored, and is not solved again, because {error}."
        return dataclasses.replace(source, why_no_job=why)


def stored_job(source: Source) -> Job:
    """Return the job that solves a stored result again, or raise with the reason why it cannot be.

    Only dvsweep's own problems are run, so opening a result never runs a user's code.
    """
    if source.problem not in problem_names():
        raise InputError("its problem is a user's own; explore its study file for that")
    if objectives_of(source.data):
        raise InputError("it is a Pareto front; for a map, explore the result that it came from")
    if sum(each.nbytes for each in source.data.coords.values()) > MOST_INPUT_BYTES:
        raise InputError("its inputs are too many to hold")
    job = make_job(find_problem_spec(source.problem), dataclasses.replace(source.study, plots=()))
    if job.result_sizes != dict(source.data["status"].sizes):
        raise InputError("it is only a part of its study's result")
    return job


# Neither netCDF nor Matplotlib is thread-safe, so each has one thread for all pages.
READER = ThreadPoolExecutor(1, "dvsweep-reader")
DRAWER = ThreadPoolExecutor(1, "dvsweep-drawer")


def error_text(error: Exception) -> str:
    """Return the text that the page shows for an exception."""
    return str(error) if is_expected(error) else f"{error} ({type(error).__name__})"
