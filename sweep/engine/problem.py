"""A problem as users see it: a function of named inputs, with a `plan` and its own help."""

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
from .single_case import SingleCase
from .spec import ProblemSpec


class Problem:
    """A problem that returns a Dataset when it is called. Only the call and `plan` are public."""

    def __init__(self, problem_spec: ProblemSpec) -> None:
        self._spec = problem_spec
        self.__name__ = problem_spec.name
        self.__doc__ = help_text(problem_spec)
        self._options = {
            key: option for key, option in OPTIONS.items() if key not in problem_spec.inputs
        }
        defaults = {
            name: spec.default for name, spec in (problem_spec.inputs | self._options).items()
        }
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature(
            [inspect.Parameter(key, keyword, default=value) for key, value in defaults.items()]
        )

    def __get__(self, instance: Any, owner: Any = None) -> "Problem":
        """Return the problem itself. Having this method makes help() show its signature."""
        return self

    def __repr__(self) -> str:
        return f"<dvsweep problem {self.__name__}>"

    def __deepcopy__(self, _: Any) -> "Problem":
        """Return the problem itself, as copying a function does."""
        return self

    def __reduce__(self) -> Any:
        return problem_of, (self._spec.snapshot(),)

    def __call__(self, *positional: Any, **inputs: Any) -> xr.Dataset:
        if positional:
            example = f"{self.__name__}({next(iter(self._spec.inputs))}=...)"
            raise InputError(f"inputs must be given by name, as in {example}")
        options = {key: inputs.pop(key) for key in self._options if key in inputs}
        workers, lazy, scheduler = (options.pop(k, None) for k in ("workers", "lazy", "scheduler"))
        job = make_job(self._spec, Study(self, inputs, **options))
        if lazy:
            from .execution.lazy import lazy_dataset

            return lazy_dataset(job)
        with connect(scheduler) as client:
            return compute(job, Resources(workers, client))

    def plan(self, **constants: Any) -> xr.Dataset:
        """Return the burns of one case, as a Dataset over `burn` and `axis`.

        Raises NoSolutionError if the case has no solution.
        """
        if self._spec.planner is None:
            raise InputError(f"{self.__name__} has no burns to plan; call it for its outputs")
        case = SingleCase(self._spec, constants, None)
        return case.plan_dataset(case.plan())


@functools.cache
def problem_of(problem_spec: ProblemSpec) -> Problem:
    """Return the callable problem for a declaration."""
    return Problem(problem_spec)


def spec_of(problem: Problem) -> ProblemSpec:
    """Return a problem's declaration."""
    return problem._spec
