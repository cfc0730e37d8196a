"""Solving one case for `plan` and `dvsweep solve`, by calling the kernel directly."""

import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels import status

from ..errors import InputError, NoSolutionError, warn
from ..inputs.chunk_inputs import COUNT, ChunkInputs
from ..inputs.study import Study
from ..inputs.values.read import make_variable
from .build_job import make_job
from .derived import Values, derive
from .interrupt import run_interruptibly
from .jobs.task import allocate, cell_failure
from .kernel_call import ArrayCall, Call, PythonCall, field_paths
from .loops.compile import check_result, compile_for
from .loops.source import CONVERSIONS
from .spec import ProblemSpec, SolvedCase


def solve_case(problem: ProblemSpec, given: ChunkInputs, call: Call) -> SolvedCase:
    """Call the fast kernel, and then the general one if the case is still not computed."""
    for kernel in filter(None, (call.fast, call.kernel)):
        check_result(problem, kernel)
        compile_for(problem, call, kernel, call.signature(kernel))
        operands = call.one_case(kernel)
        try:
            cell = kernel(*operands.values())
        except Exception as error:
            raise cell_failure(problem.name, given.show_all(()), error) from error
        if cell.status != status.NOT_COMPUTED:
            break
    return SolvedCase(given, operands, cell)


class SingleCase:
    """One solved case. The constructor raises NoSolutionError if there is no solution."""

    def __init__(
        self, problem: ProblemSpec, constants: Mapping[str, Any], outputs: str | None
    ) -> None:
        job = make_job(problem, Study(problem, constants, outputs), is_single_case=True)
        lacking = tuple(name for name in job.resolved.implied if name not in job.outputs)
        self.job = replace(job, outputs=job.outputs + lacking) if lacking else job  # for the plan
        self.problem = self.job.problem
        for dim, size in self.job.sizes.items():
            raise InputError(
                f"{dim} is a list of {size} value(s), but a single case needs one constant for "
                "each input"
            )
        self.given, self.call = self.job.first_cell.prepared or self.job.first_cell.prepare()
        self.known = run_interruptibly(self.solve)  # with whatever was derived along the way
        code = int(self.known["status"])
        self.values = {name: float(self.known.get(name, math.nan)) for name in self.job.outputs}
        certain = (v for n, v in self.values.items() if not self.problem.outputs[n].may_be_nan)
        if code == status.OK and any(map(math.isnan, certain)):
            code = status.NOT_CONVERGED
        if code != status.OK:
            name = status.NAMES[code]
            advice = self.problem.if_infeasible * (code == status.INFEASIBLE)
            advice = self.given.explain() if self.given.faults else advice
            reason = "; ".join(filter(None, (status.MEANINGS[name], advice)))
            raise NoSolutionError(f"this case has no solution ({name}): {reason}")
        for _, message in self.given.cautions:
            warn(message.replace(COUNT, "1 of 1 cells"))

    def solve(self) -> Values:
        """Return the status and, if the case is solved, the kernel's and the derived outputs."""
        halt = np.zeros(1, np.uint8)
        if isinstance(self.call, PythonCall):
            self.job.first_cell.fill(arrays := allocate(self.job.outputs, ()), halt)
            return arrays
        if isinstance(self.call, ArrayCall):
            found = self.call.solve(np.array(True), halt)
            values = {name: np.array(array[0]) for name, array in found.items()}
            self.solved = SolvedCase(self.given, self.call.operands, values)
        else:
            self.solved = solve_case(self.problem, self.given, self.call)
            values = {"status": np.array(self.solved.cell.status, np.uint8)}
            names = self.problem.kernel_outputs if values["status"] == status.OK else ()
            values |= {name: np.array(self.value(name)) for name in names}
        if values["status"] != status.OK:
            return values
        return derive(self.call.derivations, self.given, values, halt)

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
        plain = {name: make_variable((), values[name], attrs) for name, (_, attrs) in described}
        return self.job.with_dates(plain)

    def plan(self) -> dict[str, xr.Variable]:
        """Return the variables of the case's plan."""
        assert self.problem.planner is not None
        plan = self.problem.planner(self.solved).variables(self.given)
        for add in (each.add_to_plan for each in self.call.derivations if each.add_to_plan):
            plan = {n: v for n, v in {**plan, **add(self.known, plan)}.items() if v is not None}
        return plan

    def plan_dataset(self, plan: Mapping[str, xr.Variable]) -> xr.Dataset:
        """Return those variables as a Dataset, with the inputs as coordinates."""
        indexes = {name: v for name, v in plan.items() if v.dims == (name,)}
        constants = {name: v for name, v in plan.items() if not v.dims}
        free = (*self.job.resolved.free, *self.job.resolved.implied)
        constants |= {name: self.outputs()[name] for name in free}
        others = {name: v for name, v in plan.items() if name not in indexes | constants}
        return xr.Dataset(others, indexes | self.job.coords | constants, self.job.attrs)
