"""`@dvsweep.problem`: a user's scalar function as a compiled problem like the others."""

import functools
import inspect
import linecache
import math
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numba

from dvsweep.kernels.compiler.jit import uncached
from dvsweep.kernels.status import INFEASIBLE, OK

from ..errors import InputError
from ..inputs.declarations import NOT_MINUS_INFINITY, Input, Kind, Output
from ..inputs.given import Given
from .digest import code_digest
from .model import Call, Kernel, Model
from .problem import OPTIONS, Problem

CELL = """
def cell({arguments}):
    result = function({arguments})
    values = ({values},)
    return (INFEASIBLE if {any_nan} else OK), values
"""
cells: dict[str, Kernel] = {}  # by digest, so that a worker compiles once and not once a task


def problem(
    *, inputs: Mapping[str, str], outputs: Mapping[str, str]
) -> Callable[[Callable[..., Any]], Problem]:
    """Make a problem of a function that Numba can compile.

    `inputs` and `outputs` map names to units. The function gets each input as a float in its unit,
    and returns the outputs in order. A NaN among them makes the cell `infeasible`.
    """
    return lambda function: UserProblem(getattr(function, "py_func", function), inputs, outputs)


class UserProblem(Problem):
    def __init__(
        self, function: Any, inputs: Mapping[str, str], outputs: Mapping[str, str]
    ) -> None:
        self._parts = function, dict(inputs), dict(outputs)
        parameters = inspect.signature(function).parameters
        check_names(function.__name__, list(parameters), inputs, outputs)
        defaults = {n: p.default for n, p in parameters.items() if p.default is not p.empty}
        super().__init__(
            function.__name__,
            function.__doc__ or function.__name__,
            [
                Input(name, Kind("quantity", unit), name, NOT_MINUS_INFINITY, defaults.get(name))
                for name, unit in inputs.items()
            ],
            [Output(name, Kind("quantity", unit), name, True) for name, unit in outputs.items()],
            functools.partial(prepare, *self._parts),
            None,
        )
        self._model = Model(**vars(self._model))  # it travels with its function, not by name
        self._reference = f"{Path(function.__code__.co_filename).name}:{function.__name__}"

    def _code_digest(self) -> str:
        return code_digest(self._parts)

    def __reduce__(self) -> Any:
        return UserProblem, self._parts


def check_names(
    name: str, parameters: list[str], inputs: Mapping[str, str], outputs: Mapping[str, str]
) -> None:
    if set(parameters) != set(inputs) or not inputs or not outputs:
        raise InputError(
            f"{name} takes ({', '.join(parameters)}) but declares inputs ({', '.join(inputs)}); "
            "give each argument a unit, and declare at least one input and one output"
        )
    for clash in {*inputs, *outputs} & {*OPTIONS, "status"} | set(inputs) & set(outputs):
        raise InputError(f"{name} cannot use the name {clash} there, as it is taken; rename it")
    for key, unit in {**inputs, **outputs}.items():
        if not isinstance(unit, str) or not key.isidentifier():
            raise InputError(f'{name} declares {key!r}: {unit!r}; write a name and "km/s" or "1"')


def prepare(
    function: Any, inputs: Mapping[str, str], outputs: Mapping[str, str], given: Given
) -> Call:
    operands = [given[name] for name in inspect.signature(function).parameters]
    digest = code_digest((function, inputs, outputs))
    if digest not in cells:
        cells[digest] = compile_cell(function, len(inputs), len(outputs))
        cells[digest].__qualname__ += digest
    return Call(operands, cells[digest], cached=False)


def compile_cell(function: Any, inputs: int, outputs: int) -> Kernel:
    compiled = uncached(function)
    try:
        compiled.compile((numba.float64,) * inputs)
    except Exception as error:  # Numba's errors have no one base class
        raise InputError(compile_failure(function, error)) from None
    returned = compiled.nopython_signatures[0].return_type
    is_tuple = isinstance(returned, numba.types.BaseTuple)
    kinds = list(returned) if is_tuple else [returned]
    real = (numba.types.Float, numba.types.Integer, numba.types.Boolean)
    if len(kinds) != outputs or not all(isinstance(kind, real) for kind in kinds):
        raise InputError(
            f"{function.__name__} returns {returned} but declares {outputs} output(s); "
            "return one number for each, in order, and math.nan where there is no solution"
        )
    source = CELL.format(
        arguments=", ".join(f"a{i}" for i in range(inputs)),
        values=", ".join(f"1.0 * result{f'[{k}]' * is_tuple}" for k in range(outputs)),
        any_nan=" or ".join(f"math.isnan(values[{k}])" for k in range(outputs)),
    )
    namespace = {"function": compiled, "math": math, "OK": OK, "INFEASIBLE": INFEASIBLE}
    exec(source, namespace)
    return uncached(namespace["cell"])


def compile_failure(function: Any, error: Exception) -> str:
    """Numba's page of text, cut down to the user's line and the first thing wrong with it."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    lines = (line.strip() for line in text.splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in")), repr(error))
    file, line = function.__code__.co_filename, function.__code__.co_firstlineno
    if (location := getattr(error, "loc", None)) and location.filename == file:
        line = location.line
    elif match := re.search(rf'{re.escape(Path(file).name)}(?:", line | \()(\d+)', text):
        line = int(match[1])
    return (
        f"Numba cannot compile {function.__name__}, at {Path(file).name} line {line}:\n"
        f"    {linecache.getline(file, line).strip()}\n{cause[:200]}\n"
        "Use numbers, math, NumPy and dvsweep.kernels.conics; mark helpers with @numba.njit."
    )
