"""Solving one case for `plan` and `dvsweep solve`, by calling the kernel directly."""

import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from dvsweep.kernels import status

from ..errors import InputError, NoSolutionError
from ..inputs.study import Study
from ..inputs.values.read import make_variable
from .build_job import make_job
from .interrupt import run_interruptibly
from .jobs.task import cell_failure
from .kernel_call import field_paths
from .loops.compile import check_result, compile_for
from .loops.source import CONVERSIONS
from .spec import ProblemSpec, SolvedCase


class SingleCase:
    """One solved case. The constructor raises NoSolutionError if there is no solution."""

    def __init__(
        self, problem: ProblemSpec, constants: Mapping[str, Any], outputs: str | None
    ) -> None:
        job = make_job(problem, Study(problem, constants, outputs))
        lacking = tuple(name for name in job.resolved.implied if name not in job.outputs)
        self.job = replace(job, outputs=job.outputs + lacking) if lacking else job  # for the plan
        self.problem = self.job.problem
        for dim, size in self.job.sizes.items():
            raise InputError(
                f"{dim} is a list of {size} value(s), but a single case needs one constant for "
                "each input"
            )
        self.solved = run_interruptibly(self.solve)
        self.values = {name: self.value(name) for name in self.job.outputs}
        code = self.solved.cell.status
        if code == status.OK and any(map(math.isnan, self.values.values())):
            code = status.NOT_CONVERGED
        if code != status.OK:
            name = status.NAMES[code]
            advice = self.problem.if_infeasible * (code == status.INFEASIBLE)
            reason = "; ".join(filter(None, (status.MEANINGS[name], advice)))
            raise NoSolutionError(f"this case has no solution ({name}): {reason}")

    def solve(self) -> SolvedCase:
        """Call the fast kernel, and then the general one if the case is still not computed."""
        given, call = self.job.first_cell.prepared or self.job.first_cell.prepare()
        for kernel in filter(None, (call.fast, call.kernel)):
            check_result(self.problem, kernel)
            compile_for(self.problem, call, kernel, call.signature(kernel))
            operands = call.one_case(kernel)
            try:
                cell = kernel(*operands.values())
            except Exception as error:
                raise cell_failure(self.problem.name, given.show_all(()), error) from error
            if cell.status != status.NOT_COMPUTED:
                break
        return SolvedCase(given, operands, cell)

    def value(self, output: str) -> float:
        """Return one output, with angles in degrees."""
        convert = CONVERSIONS.get(self.problem.outputs[output].kind, float)
        result: Any = type(self.solved.cell)
        path = field_paths(result)[self.problem.field(output)]
        return convert(operator.attrgetter(path)(self.solved.cell))

    def outputs(self) -> dict[str, xr.Variable]:
        """Return the outputs and status as variables,
        since a first Dataset takes half a second to make.
        """
        values = self.values | {"status": status.OK}
        described = self.job.variables.items()
        return {name: make_variable((), values[name], attrs) for name, (_, attrs) in described}

    def plan(self) -> dict[str, xr.Variable]:
        """Return the variables of the case's plan."""
        assert self.problem.planner is not None
        return self.problem.planner(self.solved).variables(self.solved.given)

    def plan_dataset(self, plan: Mapping[str, xr.Variable]) -> xr.Dataset:
        """Return those variables as a Dataset, with the inputs as coordinates."""
        indexes = {name: v for name, v in plan.items() if v.dims == (name,)}
        constants = {name: v for name, v in plan.items() if not v.dims}
        free = (*self.job.resolved.free, *self.job.resolved.implied)
        constants |= {name: self.outputs()[name] for name in free}
        others = {name: v for name, v in plan.items() if name not in indexes | constants}
        return xr.Dataset(others, indexes | self.job.coords | constants, self.job.attrs)
