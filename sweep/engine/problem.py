"""A problem as users meet it: a function of named inputs, with a `plan` and its own help."""

import functools
import inspect
from typing import Any

import xarray as xr

from ..errors import InputError
from ..inputs.study import Study
from .build_job import make_job
from .execution.cluster import connect
from .execution.compute import Resources, compute
from .help_text import help_text
from .options import OPTIONS
from .single_case import Case
from .spec import Model


class Problem:
    """Call it with inputs by name to get a Dataset. Only the call and `plan` are public."""

    def __init__(self, model: Model) -> None:
        self._model, self.__name__, self.__doc__ = model, model.name, help_text(model)
        self._options = {key: option for key, option in OPTIONS.items() if key not in model.inputs}
        defaults = {name: spec.default for name, spec in (model.inputs | self._options).items()}
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature(
            [inspect.Parameter(key, keyword, default=value) for key, value in defaults.items()]
        )

    def __get__(self, instance: Any, owner: Any = None) -> "Problem":
        """With this, help() takes a problem for a function and shows its signature."""
        return self

    def __repr__(self) -> str:
        return f"<dvsweep problem {self.__name__}>"

    def __deepcopy__(self, _: Any) -> "Problem":
        """As with a function, a copy is the thing itself."""
        return self

    def __reduce__(self) -> Any:
        return problem_of, (self._model.snapshot(),)

    def __call__(self, *positional: Any, **inputs: Any) -> xr.Dataset:
        if positional:
            example = f"{self.__name__}({next(iter(self._model.inputs))}=...)"
            raise InputError(f"inputs go by name, as in {example}")
        options = {key: inputs.pop(key) for key in self._options if key in inputs}
        workers, lazy, scheduler = (options.pop(k, None) for k in ("workers", "lazy", "scheduler"))
        job = make_job(self._model, Study(self, inputs, **options))
        if lazy:
            from .execution.lazy import lazy_dataset

            return lazy_dataset(job)
        with connect(scheduler) as client:
            return compute(job, Resources(workers, client))

    def plan(self, **constants: Any) -> xr.Dataset:
        """One case's burns, as a Dataset over `burn` and `axis`. With no solution, it raises."""
        if self._model.planner is None:
            raise InputError(f"{self.__name__} has no burns to plan; call it for its outputs")
        case = Case(self._model, constants, None)
        return case.plan_dataset(case.plan())


@functools.cache
def problem_of(model: Model) -> Problem:
    return Problem(model)


def model_of(problem: Problem) -> Model:
    return problem._model
