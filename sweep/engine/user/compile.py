"""A user's function as a kernel: in lanes if it is a formula, and else for one cell at a time."""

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
from ..spec import Model
from .dependencies import reach_of

CELL = """
def cell(inputs) -> Result:
    result = function(*inputs)
    values = ({values},)
    return Result(where({any_nan}, INFEASIBLE, OK), *values)
"""
# With any of these, one call for many cells would not do what a call for each does.
ONE_AT_A_TIME = {"random", "print", "isinstance", "objmode"}
ONE_AT_A_TIME |= {"floor"}  # it would make a whole step of a last digit that differs from libm's
SECONDS_IN_LANES = 1e-8


class Cell(NamedTuple):
    kernel: Kernel
    in_lanes: bool
    seconds: float | None  # a formula with no loop is quick; of any other there is no telling


def compile_cell(model: Model, function: Any) -> Cell:
    try:
        compiled = compile_for_floats(function, len(model.inputs))
    except CompileError as error:
        allowed = "Use numbers, math, NumPy and dvsweep.kernels.conics"
        raise InputError(f"{error}\n{allowed}; mark helpers with @numba.njit.") from None
    if compiled.numbers != (count := len(model.outputs)):
        raise InputError(
            f"{model.name} returns {compiled.returns} but declares {count} output(s); "
            "return one number for each, in order, and math.nan where there is no solution"
        )
    source = CELL.format(
        values=", ".join(f"1.0 * result{f'[{k}]' * compiled.is_tuple}" for k in range(count)),
        any_nan=" | ".join(f"math.isnan(values[{k}])" for k in range(count)),
    )
    namespace = {"function": compiled.function, "math": math, "OK": OK, "INFEASIBLE": INFEASIBLE}
    namespace["where"] = where
    namespace["Result"] = result_type(("status", *map(model.field, model.outputs)))
    exec(source, namespace)
    cell: Any = namespace["cell"]
    cell.__qualname__ += model.digest
    return tried_in_lanes(uncached(cell), function, len(model.inputs))


def tried_in_lanes(kernel: Kernel, function: Any, count: int) -> Cell:
    importlib.import_module("dvsweep.kernels.numerics.math_overloads")  # registers them with Numba
    names, values = reach_of(function)
    homes = {
        str(getattr(value, "__module__", "")) + type(getattr(value, "__self__", None)).__name__
        for value in values
    }
    is_plain = names.isdisjoint(ONE_AT_A_TIME) and not any(
        "random" in home.lower() for home in homes
    )
    in_lanes = is_plain and compiles_for_lanes(kernel, count, values)
    return Cell(kernel, in_lanes, SECONDS_IN_LANES if in_lanes and "range" not in names else None)


@functools.cache
def result_type(fields: tuple[str, ...]) -> Any:
    return collections.namedtuple("Result", fields)
