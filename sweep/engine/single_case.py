"""One case, for `plan` and `dvsweep solve`: the kernel is called once, with no loop round it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from dvsweep.kernels import status
from dvsweep.kernels.compiler.jit import signature_of

from ..errors import InputError, NoSolutionError
from ..inputs.study import Study
from ..inputs.values.read import labelled
from .build_job import make_job
from .interrupt import interruptibly
from .jobs.task import cell_failure
from .loops.compile import check_result, compile_for
from .loops.source import CONVERSIONS
from .spec import Model, Solved


class Case:
    """A solved case. Making one raises if it has no solution."""

    def __init__(self, model: Model, constants: Mapping[str, Any], outputs: str | None) -> None:
        job = make_job(model, Study(model, constants, outputs))
        lacking = tuple(name for name in job.fields.implied if name not in job.outputs)
        self.job = replace(job, outputs=job.outputs + lacking) if lacking else job  # for the plan
        self.model = self.job.model
        for dim, size in self.job.sizes.items():
            raise InputError(f"{dim} has {size} value(s) in a list; one case takes only constants")
        self.solved = interruptibly(self.solve)
        self.values = {name: self.value(name) for name in self.job.outputs}
        code = self.solved.cell.status
        if code == status.OK and any(map(math.isnan, self.values.values())):
            code = status.NOT_CONVERGED
        if code != status.OK:
            name = status.NAMES[code]
            advice = self.model.if_infeasible * (code == status.INFEASIBLE)
            reason = "; ".join(filter(None, (status.MEANINGS[name], advice)))
            raise NoSolutionError(f"this case has no solution ({name}): {reason}")

    def solve(self) -> Solved:
        given, call = self.job.first_cell.prepared or self.job.first_cell.prepare()
        for kernel in filter(None, (call.fast, call.kernel)):
            check_result(self.model, kernel)
            operands = call.one_case(kernel)
            compile_for(self.model, kernel, signature_of(operands.values()))
            try:
                cell = kernel(*operands.values())
            except Exception as error:
                raise cell_failure(self.model.name, given.show_all(()), error) from error
            if cell.status != status.NOT_COMPUTED:
                break
        return Solved(given, operands, cell)

    def value(self, output: str) -> float:
        convert = CONVERSIONS.get(self.model.outputs[output].kind, float)
        return convert(getattr(self.solved.cell, self.model.field(output)))

    def outputs(self) -> dict[str, xr.Variable]:
        """Not as a Dataset, since the first of those takes half a second to make."""
        values = self.values | {"status": status.OK}
        described = self.job.variables.items()
        return {name: labelled((), values[name], attrs) for name, (_, attrs) in described}

    def plan(self) -> dict[str, xr.Variable]:
        assert self.model.planner is not None
        return self.model.planner(self.solved).variables(self.solved.given)

    def plan_dataset(self, plan: Mapping[str, xr.Variable]) -> xr.Dataset:
        indexes = {name: v for name, v in plan.items() if v.dims == (name,)}
        constants = {name: v for name, v in plan.items() if not v.dims}
        free = (*self.job.fields.free, *self.job.fields.implied)
        constants |= {name: self.outputs()[name] for name in free}
        others = {name: v for name, v in plan.items() if name not in indexes | constants}
        return xr.Dataset(others, indexes | self.job.coords | constants, self.job.attrs)
