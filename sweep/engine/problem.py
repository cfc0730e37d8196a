"""A problem as users meet it: a function of named inputs, with a `plan` and its own help."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels import status

from ..astro.bodies import read_body
from ..astro.plans import Route, plan_dataset, plan_variables
from ..errors import InputError, NoSolutionError
from ..inputs.declarations import Input, Output
from ..inputs.given import Given
from ..inputs.study import Study
from ..inputs.values import labelled
from ..problems import find_problem
from .checking import make_job
from .cluster import connect
from .compute import Resources, compute
from .help_text import help_text
from .job import Job
from .model import Call, Model

OPTIONS: dict[str, Any] = {"cases": None, "outputs": None, "minimize": None, "over": ()}
OPTIONS |= {"workers": None, "lazy": False, "scheduler": None}

Planner = Callable[..., Route]  # takes the inputs, then the kernel's arguments for one case


class Problem:
    """Call it with inputs by name to get a Dataset. Only the call and `plan` are public."""

    def __init__(
        self,
        name: str,
        summary: str,
        inputs: Sequence[Input],
        outputs: Sequence[Output],
        prepare: Callable[[Given], Call],
        seconds_per_cell: float | None,
        planner: Planner | None = None,
        slower_with: dict[str, float] | None = None,
    ) -> None:
        by_name = {spec.name: spec for spec in inputs}, {spec.name: spec for spec in outputs}
        self._model: Model = ProblemModel(
            name, *by_name, prepare, seconds_per_cell, slower_with or {}
        )
        self._summary, self._planner = inspect.cleandoc(summary), planner
        self._reference = self.__name__ = name
        self.__doc__ = help_text(self._model, self._summary, planner is not None)
        defaults = {spec.name: spec.default for spec in inputs} | OPTIONS
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature(
            [inspect.Parameter(key, keyword, default=value) for key, value in defaults.items()]
        )

    def __get__(self, instance: Any, owner: Any = None) -> "Problem":
        """With this, help() takes a problem for a function and shows its signature."""
        return self

    def __repr__(self) -> str:
        return f"<dvsweep problem {self.__name__}>"

    def __reduce__(self) -> Any:
        return find_problem, (self.__name__,)

    def __call__(self, *positional: Any, **inputs: Any) -> xr.Dataset:
        if positional:
            example = f"{self.__name__}({next(iter(self._model.inputs))}=...)"
            raise InputError(f"inputs go by name, as in {example}")
        options: dict[str, Any] = {key: inputs.pop(key, value) for key, value in OPTIONS.items()}
        workers, lazy, scheduler = (options.pop(key) for key in ("workers", "lazy", "scheduler"))
        job = self._job(Study(self, inputs, **options))
        if lazy:
            from .lazy import lazy_dataset

            return lazy_dataset(job)
        with connect(scheduler) as client:
            return compute(job, Resources(workers, client))

    def plan(self, **constants: Any) -> xr.Dataset:
        """One case's burns, as a Dataset over `burn` and `axis`. With no solution, it raises."""
        if self._planner is None:
            raise InputError(f"{self.__name__} has no burns to plan; call it for its outputs")
        job = self._case(constants, None)
        self._solve_case(job)
        return plan_dataset(self._plan(job), job)

    def _plan(self, job: Job) -> dict[str, xr.Variable]:
        assert self._planner is not None
        given, call = job.task(0).prepare()
        route = self._planner(given, *(float(operand) for operand in call.operands))
        return plan_variables(route, read_body(given), given.canonical)

    def _code_digest(self) -> str:
        """What tells this problem from any other, when a stored result might be reused."""
        return self.__name__

    def _job(self, study: Study) -> Job:
        return make_job(self._model, self._reference, study)

    def _case(self, constants: dict[str, Any], outputs: str | None) -> Job:
        job = self._job(Study(self, constants, outputs))
        for dim, size in job.sizes.items():
            raise InputError(f"{dim} has {size} value(s) in a list; one case takes only constants")
        return job

    def _solve_case(self, job: Job) -> dict[str, xr.Variable]:
        solved: dict[str, np.ndarray] = {}
        Resources(1).run(job, [0], lambda piece: solved.update(piece.arrays))
        name = status.NAMES[int(solved["status"])]
        if name != "ok":
            raise NoSolutionError(f"this case has no solution ({name}): {status.MEANINGS[name]}")
        return {key: labelled((), solved[key], attrs) for key, (_, attrs) in job.variables.items()}


class ProblemModel(Model):
    """Travels to a worker as a name: the worker has the same code."""

    def __reduce__(self) -> Any:
        return getattr, (find_problem(self.name), "_model")
