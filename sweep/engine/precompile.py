"""Filling the cache with everything that a built-in problem may need, ahead of any run."""

import contextlib
from collections.abc import Mapping
from typing import Any

from ..errors import NoSolutionError
from ..inputs.study import Study
from .build_job import make_job
from .loops.compile import compile_for, find_loop
from .loops.source import tiers_of
from .single_case import SingleCase
from .spec import ProblemSpec


def precompile(problem: ProblemSpec) -> None:
    """Compile the loops, the optimiser's models and the planner that the problem's samples use."""
    for sample in problem.samples:
        for outputs in (None, "all"):  # the outputs may decide the kernels
            compile_kernels(problem, sample, outputs)
        if problem.planner is not None:  # this also runs any kernel behind a derived output
            with contextlib.suppress(NoSolutionError):
                SingleCase(problem, sample, None).plan()


def compile_kernels(problem: ProblemSpec, sample: Mapping[str, Any], outputs: str | None) -> None:
    """Compile each kernel that a case may run, for a sweep with any outputs and for a plan."""
    _, call = make_job(problem, Study(problem, sample, outputs)).first_cell.prepare()
    for kernel in filter(None, (call.fast, call.kernel)):
        for tier in tiers_of(problem, call, kernel):
            find_loop(problem, call, kernel, tier)
        compile_for(problem, call, kernel, call.signature(kernel))
        call.one_case(kernel)  # this compiles the optimiser's models
