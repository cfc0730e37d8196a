"""A problem's declaration: all that the engine, the commands and the manual know of it."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import xarray as xr

from ..inputs.chunk_inputs import Given
from ..inputs.declarations import FREE, Input, Output
from ..inputs.resolve import Interpreter
from .kernel_call import Call

Pace = Callable[[Mapping[str, Any], Sequence[str]], float]  # from a job's inputs and outputs


class Solved(NamedTuple):
    """One case, as its planner gets it."""

    given: Given
    operands: Mapping[str, Any]  # as the kernel got them
    cell: Any  # what the kernel returned


class Plan(Protocol):
    def variables(self, given: Given) -> dict[str, xr.Variable]: ...


class Model:
    """A module of `problems` holds one as its MODEL, with the `prepare` that it names."""

    def __init__(
        self,
        name: str,
        summary: str,
        inputs: Sequence[Input],
        outputs: Sequence[Output],
        prepare: Callable[[Given], Call],
        seconds_per_cell: float | Pace | None,
        planner: Callable[[Solved], Plan] | None = None,
        slower_with: Mapping[str, float] | None = None,
        interpret: Interpreter | None = None,
        if_infeasible: str = "",
    ) -> None:
        self.name, self.summary = name, inspect.cleandoc(summary)
        self.inputs = {spec.name: spec for spec in inputs}
        self.outputs = {spec.name: spec for spec in outputs}
        self.freed = [spec.name for spec in inputs if spec.may_be_free]
        for spec in map(self.inputs.__getitem__, self.freed):
            self.outputs[spec.name] = Output(
                spec.name, spec.kind, spec.long_name, note=f"if {FREE}"
            )
        self.prepare, self.planner = prepare, planner
        self.seconds_per_cell = seconds_per_cell  # a rough figure, used only to size chunks
        # The same figure, where such an input is not zero or such an output is wanted.
        self.slower_with = slower_with or {}
        self.interpret = interpret  # may fill in inputs from what a table's labels say
        self.if_infeasible = if_infeasible  # what to tell of one such case: its unseen limits
        self.reference = name  # how a study file names it

    @property
    def digest(self) -> str:
        """What tells this problem from any other, when a stored result might be reused."""
        return self.name

    def snapshot(self) -> "Model":
        """The problem as it stands now, for one job: a user's may change between calls."""
        return self

    def field(self, output: str) -> str:
        """The field of the kernel's result that holds this output."""
        return output

    def __reduce__(self) -> Any:
        """It travels to a worker as a name: the worker has the same code."""
        return pkgutil.resolve_name, (f"{self.prepare.__module__}:SPEC",)
