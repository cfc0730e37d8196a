"""Compiling a user's function to a kernel: in lanes if that is safe,
and else one cell at a time.
"""

import collections
import functools
import importlib
import math
from typing import Any, NamedTuple

from dvsweep.kernels.compiler.jit import uncached
from dvsweep.kernels.compiler.simd import where
from dvsweep.kernels.compiler.user_code import CompileError, compile_for_floats, compiles_for_lanes
from dvsweep.kernels.status import INFEASIBLE, OK

from ...errors import InputError
from ..kernel_call import Kernel
from ..spec import ProblemSpec
from .dependencies import referenced_objects

CELL = """
def cell(inputs) -> Result:
    result = function(*inputs)
    values = ({values},)
    return Result(where({any_nan}, INFEASIBLE, OK), *values)
"""
# A function that uses any of these names would behave differently in lanes.
ONE_AT_A_TIME = {"random", "print", "isinstance", "objmode"}
ONE_AT_A_TIME |= {"floor"}  # it turns a difference in the last digit from libm into a whole step
SECONDS_IN_LANES = 1e-8


class UserKernel(NamedTuple):
    """A compiled user's function, and how to run it."""

    kernel: Kernel
    in_lanes: bool
    seconds: float | None  # the estimated time of a cell, known only for a formula with no loop


def compile_user_kernel(problem: ProblemSpec, function: Any, parameters: int) -> UserKernel:
    """Wrap a user's function in a kernel that returns a status and the outputs, and compile it."""
    try:
        compiled = compile_for_floats(function, parameters)
    except CompileError as error:
        allowed = "Use numbers, math, NumPy and dvsweep.kernels.conics"
        plain = "To run it as plain Python instead, give compile=False."
        raise InputError(f"{error}\n{allowed}; mark helpers with @numba.njit. {plain}") from None
    if compiled.numbers != (count := len(problem.outputs)):
        raise InputError(
            f"{problem.name} returns {compiled.returns} but declares {count} output(s); "
            "return one number for each, in order, and math.nan where there is no solution"
        )
    source = CELL.format(
        values=", ".join(f"1.0 * result{f'[{k}]' * compiled.is_tuple}" for k in range(count)),
        any_nan=" | ".join(f"math.isnan(values[{k}])" for k in range(count)),
    )
    namespace = {"function": compiled.function, "math": math, "OK": OK, "INFEASIBLE": INFEASIBLE}
    namespace["where"] = where
    namespace["Result"] = result_type(("status", *map(problem.field, problem.outputs)))
    exec(source, namespace)
    cell: Any = namespace["cell"]
    cell.__qualname__ += problem.digest
    return choose_lanes(uncached(cell), function, parameters)


def choose_lanes(kernel: Kernel, function: Any, count: int) -> UserKernel:
    """Return the kernel together with whether it can run in lanes."""
    importlib.import_module("dvsweep.kernels.numerics.math_overloads")  # registers them with Numba
    names, values = referenced_objects(function)
    homes = {
        str(getattr(value, "__module__", "")) + type(getattr(value, "__self__", None)).__name__
        for value in values
    }
    is_plain = names.isdisjoint(ONE_AT_A_TIME) and not any(
        "random" in home.lower() for home in homes
    )
    in_lanes = is_plain and compiles_for_lanes(kernel, count, values)
    return UserKernel(
        kernel, in_lanes, SECONDS_IN_LANES if in_lanes and "range" not in names else None
    )


@functools.cache
def result_type(fields: tuple[str, ...]) -> Any:
    """Return the named tuple with these fields, reusing it so that Numba sees one type."""
    return collections.namedtuple("Result", fields)
