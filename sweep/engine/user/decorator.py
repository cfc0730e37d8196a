"""`@dvsweep.problem`, which turns a user's scalar function into a compiled problem."""

import functools
import inspect
import pickle
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError, RunError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import Kind, Output
from ..kernel_call import Call, PythonCall
from ..options import LATER_OPTIONS, OPTIONS
from ..problem import Problem
from ..spec import ProblemSpec
from .arguments import as_cell_function, declare_input, read_argument
from .compile import UserKernel, compile_user_kernel
from .dependencies import code_digest

kernels: dict[
    str, UserKernel
] = {}  # by digest, so that a worker compiles once, and not once a chunk
compiling = threading.Lock()


def problem(
    *, inputs: Mapping[str, str], outputs: Mapping[str, str], compile: bool = True
) -> Callable[[Callable[..., Any]], Problem]:
    """Turn a function of numbers into a problem that can be swept.

    `inputs` and `outputs` map names to units. The function gets each input as a float in its unit,
    and returns the outputs in order. If any output is NaN, the cell is `infeasible`.

    The function is compiled by Numba, unless `compile` is false. An input whose unit is "date"
    arrives in TDB: as seconds since 1970 if compiled, and otherwise as a `numpy.datetime64`.
    """

    def wrap(function: Any) -> Problem:
        function = getattr(function, "py_func", function)
        if not isinstance(compile, bool):
            raise InputError(f"compile = {compile!r} must be True or False")
        parameters = inspect.signature(function).parameters
        check_names(function.__name__, list(parameters), inputs, outputs)
        defaults = {n: None if p.default is p.empty else p.default for n, p in parameters.items()}
        declared = UserDeclaration(
            function.__name__, function.__doc__, dict(inputs), dict(outputs), defaults, compile
        )
        reference = f"{Path(function.__code__.co_filename).name}:{function.__name__}"
        return Problem(UserProblemSpec(declared, reference, function))

    return wrap


class UserDeclaration(NamedTuple):
    """What a user declared about a problem."""

    name: str
    summary: str | None
    inputs: dict[str, str]  # each with its unit
    outputs: dict[str, str]
    defaults: dict[str, Any]  # for every parameter, in the function's order
    is_compiled: bool


class UserProblemSpec(ProblemSpec):
    """The declaration of a user's problem. `code` is the function or, on a worker, its pickle."""

    def __init__(self, declared: UserDeclaration, reference: str, code: Any) -> None:
        name, summary, inputs, outputs, defaults, _ = self.declared = declared
        super().__init__(
            name,
            summary or name,
            [spec for key in inputs for spec in declare_input(key, inputs[key], defaults[key])],
            [Output(key, Kind("quantity", unit), key, True) for key, unit in outputs.items()],
            self.call,
            None,
        )
        self.reference, self.code = reference, code

    @functools.cached_property
    def digest(self) -> str:
        """A hash of the function, everything that it refers to, and its units."""
        if isinstance(self.code, PickledFunction):
            return self.code.digest
        declared = self.declared
        return code_digest((self.code, declared.inputs, declared.outputs), declared.is_compiled)

    def function(self) -> Any:
        """Return the user's function, unpickling it if necessary.

        That is done only inside a task, where a failure cannot kill the worker.
        """
        if not isinstance(self.code, PickledFunction):
            return self.code
        try:
            return pickle.loads(self.code.data)
        except Exception as error:
            remedy = "install what it needs on every worker"
            raise RunError(f"a worker cannot load {self.name} ({error!r}); {remedy}") from None

    def snapshot(self) -> "UserProblemSpec":
        return self.with_reference(self.reference)

    def with_reference(self, reference: str) -> "UserProblemSpec":
        """Return a copy that a study records under this reference."""
        return UserProblemSpec(self.declared, reference, self.code)

    def field(self, output: str) -> str:
        """Return the name of an output's field,
        which is numbered because a user's name may be invalid.
        """
        return f"output{list(self.outputs).index(output)}"

    def call(self, given: ChunkInputs) -> Call:
        """Compile the function if necessary, and return the call of its kernel.

        This is its `prepare`.
        """
        inputs = tuple(read_argument(given, name) for name in self.declared.defaults)
        if not self.declared.is_compiled:
            return PythonCall(
                as_cell_function(self, self.declared.defaults, self.function()), inputs
            )
        with compiling:
            if self.digest not in kernels:
                kernels[self.digest] = compile_user_kernel(self, self.function(), len(inputs))
        kernel, in_lanes, self.seconds_per_cell = kernels[self.digest]
        return Call(fast=kernel, inputs=inputs) if in_lanes else Call(kernel, inputs=inputs)

    @functools.cached_property
    def packed(self) -> "PickledFunction":
        """The function as a pickle, for sending to workers."""
        from .serialize import pickle_function

        return (
            self.code
            if isinstance(self.code, PickledFunction)
            else PickledFunction(self.digest, pickle_function(self.code, self.declared.is_compiled))
        )

    def __reduce__(self) -> Any:
        return UserProblemSpec, (self.declared, self.reference, self.packed)


class PickledFunction(NamedTuple):
    """A pickled function, with its digest."""

    digest: str
    data: bytes


def check_names(
    name: str, parameters: list[str], inputs: Mapping[str, str], outputs: Mapping[str, str]
) -> None:
    """Raise unless the declared inputs match the function's parameters,
    and every name is usable.
    """
    if set(parameters) != set(inputs) or not inputs or not outputs:
        raise InputError(
            f"{name} takes ({', '.join(parameters)}) but declares inputs ({', '.join(inputs)}); "
            "give each argument a unit, and declare at least one input and one output"
        )
    for clash in {*inputs, *outputs} & {*OPTIONS.keys() - LATER_OPTIONS, "status"} | set(
        inputs
    ) & set(outputs):
        raise InputError(
            f"{name} cannot use the name {clash}, because an option, `status` or another of its "
            "inputs and outputs has that name; rename it"
        )
    for key in (key for key, unit in outputs.items() if unit == "date"):
        raise InputError(
            f"the output {key} of {name} cannot be a date; return a time, such as days"
        )
    for key, unit in {**inputs, **outputs}.items():
        if not isinstance(unit, str) or not key.isidentifier():
            raise InputError(f'{name} declares {key!r}: {unit!r}; write a name and "km/s" or "1"')
