"""A problem's declaration, which is all that the engine, the commands and the manual know of it."""

import functools
import inspect
import itertools
import operator
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import xarray as xr

from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import FREE, Input, Output
from ..inputs.resolve import InputResolver
from .derived import Derivation, Stage
from .kernel_call import Call

# estimates the seconds for one cell from a job's inputs and outputs
CostEstimator = Callable[[Mapping[str, Any], Sequence[str]], float]


class SolvedCase(NamedTuple):
    """The inputs, operands and result of one case, from which its plan is made."""

    given: ChunkInputs
    operands: Mapping[str, Any]  # as the kernel got them
    cell: Any  # what the kernel returned, or the values of an `ArrayCall`


class Plan(Protocol):
    """What a planner returns: an object that gives the variables of a plan."""

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]: ...


class ProblemSpec:
    """The declaration of a problem. Each module in `problems` holds one as its `SPEC`.

    `prepare` turns a chunk's inputs into a `Call` of kernels. `planner`, if there is one, turns a
    solved case into its burns. `stages` add outputs that are derived from the kernel's, in order.
    """

    def __init__(
        self,
        name: str,
        summary: str,
        inputs: Sequence[Input],
        outputs: Sequence[Output],
        prepare: Callable[[ChunkInputs], Call],
        seconds_per_cell: float | CostEstimator | None,
        planner: Callable[[SolvedCase], Plan] | None = None,
        slower_with: Mapping[str, float] | None = None,
        resolve_inputs: InputResolver | None = None,
        if_infeasible: str = "",
        samples: Sequence[Mapping[str, Any]] = (),
        stages: Sequence[Stage] = (),
        shared_along: Sequence[str] = (),
        elsewhere: Mapping[str, str] | None = None,
    ) -> None:
        self.name, self.summary = name, inspect.cleandoc(summary)
        self.inputs = {spec.name: spec for spec in inputs}
        self.outputs = {spec.name: spec for spec in outputs}
        self.freeable_inputs = [spec.name for spec in inputs if spec.may_be_free]
        for spec in map(self.inputs.__getitem__, self.freeable_inputs):
            self.outputs[spec.name] = Output(
                spec.name, spec.kind, spec.long_name, note=f"if {FREE}"
            )
        self.kernel_outputs, self.stages = dict(self.outputs), stages
        for stage in stages:
            self.inputs |= {spec.name: spec for spec in stage.inputs}
            self.outputs |= {spec.name: spec for spec in stage.outputs}
        self.prepare, self.planner = prepare, planner
        self.seconds_per_cell = seconds_per_cell  # a rough figure, used only to size chunks
        # A higher estimate for when one of these inputs is not zero, or one of these outputs is
        # wanted.
        self.slower_with = slower_with or {}
        self.resolve_inputs = resolve_inputs  # may fill in inputs, such as from a table's labels
        self.if_infeasible = if_infeasible  # a hint about default limits, for an infeasible case
        # Single cases that between them use every kernel and model, for `dvsweep compile`.
        self.samples = samples
        self.shared_along = shared_along  # axes whose cells share work if they are in one chunk
        self.elsewhere = elsewhere or {}  # for an input of another problem, the advice to give
        self.reference = name  # how a study file names it

    @property
    def digest(self) -> str:
        """Text that identifies the problem's code, so that a stored result is reused only by it."""
        return self.name

    def snapshot(self) -> "ProblemSpec":
        """Return the problem as it is now, for one job.

        A user's function may change between calls.
        """
        return self

    def derivations(self, given: ChunkInputs, call: Call) -> list[Derivation]:
        """Check the inputs of the derived outputs, and return how to compute those of a chunk."""
        return list(filter(None, (stage.prepare(given, call.operands) for stage in self.stages)))

    def outputs_for(self, inputs: Mapping[str, Any]) -> list[str]:
        """Return the outputs that apply to some cell of a run with these inputs."""
        return [
            name for name, spec in self.outputs.items() if not (spec.lacks and spec.lacks(inputs))
        ]

    def field(self, output: str) -> str:
        """Return the name of the field in the kernel's result that holds this output."""
        return output

    def __reduce__(self) -> Any:
        """Pickle the problem by name, since a worker has the same code."""
        return pkgutil.resolve_name, (f"{self.prepare.__module__}:SPEC",)


def sample_cases(
    shared: dict[str, Any], *choices: Sequence[dict[str, Any]]
) -> list[dict[str, Any]]:
    """Return a case with the `shared` inputs for each way to pick one item from every choice."""
    return [functools.reduce(operator.or_, picks, shared) for picks in itertools.product(*choices)]
