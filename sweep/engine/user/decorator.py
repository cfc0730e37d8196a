"""`@dvsweep.problem`: a user's scalar function as a compiled problem like the others."""

import functools
import inspect
import pickle
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError, RunError
from ...inputs.chunk_inputs import Given
from ...inputs.declarations import NOT_MINUS_INFINITY, Input, Kind, Output
from ..kernel_call import Call
from ..options import LATER, OPTIONS
from ..problem import Problem
from ..spec import Model
from .compile import Cell, compile_cell
from .dependencies import code_digest

cells: dict[str, Cell] = {}  # by digest, so that a worker compiles once, and not once a chunk
compiling = threading.Lock()


def problem(
    *, inputs: Mapping[str, str], outputs: Mapping[str, str]
) -> Callable[[Callable[..., Any]], Problem]:
    """Make a problem of a function that Numba can compile.

    `inputs` and `outputs` map names to units. The function gets each input as a float in its unit,
    and returns the outputs in order. A NaN among them makes the cell `infeasible`.
    """

    def wrap(function: Any) -> Problem:
        function = getattr(function, "py_func", function)
        parameters = inspect.signature(function).parameters
        check_names(function.__name__, list(parameters), inputs, outputs)
        defaults = {n: None if p.default is p.empty else p.default for n, p in parameters.items()}
        declared = Declared(
            function.__name__, function.__doc__, dict(inputs), dict(outputs), defaults
        )
        reference = f"{Path(function.__code__.co_filename).name}:{function.__name__}"
        return Problem(UserModel(declared, reference, function))

    return wrap


class Declared(NamedTuple):
    name: str
    summary: str | None
    inputs: dict[str, str]  # each with its unit
    outputs: dict[str, str]
    defaults: dict[str, Any]  # for every parameter, in the function's order


class UserModel(Model):
    """`code` is the function, or on a worker that function Packed."""

    def __init__(self, declared: Declared, reference: str, code: Any) -> None:
        name, summary, inputs, outputs, defaults = self.declared = declared
        super().__init__(
            name,
            summary or name,
            [
                Input(
                    key,
                    Kind("quantity", unit, any_unit=True),
                    key,
                    NOT_MINUS_INFINITY,
                    defaults[key],
                )
                for key, unit in inputs.items()
            ],
            [Output(key, Kind("quantity", unit), key, True) for key, unit in outputs.items()],
            self.call,
            None,
        )
        self.reference, self.code = reference, code

    @functools.cached_property
    def digest(self) -> str:
        if isinstance(self.code, Packed):
            return self.code.digest
        return code_digest((self.code, self.declared.inputs, self.declared.outputs))

    def function(self) -> Any:
        """Unpacked only inside a task, where a failure cannot take the worker with it."""
        if not isinstance(self.code, Packed):
            return self.code
        try:
            return pickle.loads(self.code.data)
        except Exception as error:
            remedy = "install what it needs on every worker"
            raise RunError(f"a worker cannot load {self.name} ({error!r}); {remedy}") from None

    def snapshot(self) -> "UserModel":
        return self.known_as(self.reference)

    def known_as(self, reference: str) -> "UserModel":
        return UserModel(self.declared, reference, self.code)

    def field(self, output: str) -> str:
        """By position, as a user's name may be one that a named tuple refuses."""
        return f"output{list(self.outputs).index(output)}"

    def call(self, given: Given) -> Call:
        inputs = tuple(given[name] for name in self.declared.defaults)
        with compiling:
            if self.digest not in cells:
                cells[self.digest] = compile_cell(self, self.function())
        kernel, in_lanes, self.seconds_per_cell = cells[self.digest]
        return Call(fast=kernel, inputs=inputs) if in_lanes else Call(kernel, inputs=inputs)

    @functools.cached_property
    def packed(self) -> "Packed":
        from .serialize import pack

        return self.code if isinstance(self.code, Packed) else Packed(self.digest, pack(self.code))

    def __reduce__(self) -> Any:
        return UserModel, (self.declared, self.reference, self.packed)


class Packed(NamedTuple):
    digest: str
    data: bytes


def check_names(
    name: str, parameters: list[str], inputs: Mapping[str, str], outputs: Mapping[str, str]
) -> None:
    if set(parameters) != set(inputs) or not inputs or not outputs:
        raise InputError(
            f"{name} takes ({', '.join(parameters)}) but declares inputs ({', '.join(inputs)}); "
            "give each argument a unit, and declare at least one input and one output"
        )
    for clash in {*inputs, *outputs} & {*OPTIONS.keys() - LATER, "status"} | set(inputs) & set(
        outputs
    ):
        raise InputError(f"{name} cannot use the name {clash} there, as it is taken; rename it")
    for key, unit in {**inputs, **outputs}.items():
        if not isinstance(unit, str) or not key.isidentifier():
            raise InputError(f'{name} declares {key!r}: {unit!r}; write a name and "km/s" or "1"')
