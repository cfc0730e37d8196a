"""The kernels that solve a chunk, and their operands, which are matched to parameters by name."""

import functools
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from dvsweep.kernels.compiler.background import CompileTask
from dvsweep.kernels.compiler.jit import compile_as_callee, signature_of
from dvsweep.kernels.optimizer.model_table import RequiredModels
from dvsweep.kernels.status import INFEASIBLE, NOT_COMPUTED, OK

from .derived import Derivation

# A kernel takes floats, or tuples of them. It returns a named tuple with the field `status` and a
# field for each output, which may be inside a nested named tuple. The outputs are used only if the
# status is OK. An angle must be from 0 to 2 pi, unless it is declared as signed.
Kernel = Callable[..., Any]


class Call:
    """The kernels that solve a chunk, with their operands.

    An operand is an array that broadcasts over the chunk, or a tuple of operands. The `fast` kernel
    runs first, on many cells at once in SIMD lanes. It returns `not_computed` for any cell that it
    cannot solve, and `kernel` then solves those one at a time.

    `compile_ahead` lists large parts of the kernels, for a second process to compile meanwhile.
    """

    def __init__(
        self,
        kernel: Kernel | None = None,
        /,
        *,
        fast: Kernel | None = None,
        compile_ahead: Sequence[Kernel] = (),
        **operands: Any,
    ) -> None:
        self.compile_ahead = compile_ahead
        self.derivations: Sequence[Derivation] = ()  # the task adds these
        self.kernel, self.fast, self.operands = kernel, fast, operands
        wanted = {name for each in (kernel, fast) if each for name in parameters(each)}
        if wanted != operands.keys():
            raise TypeError(f"the kernels take {sorted(wanted)}, and are given {sorted(operands)}")

    def arrays(self, kernel: Kernel) -> list[Any]:
        """Return every array that a kernel reads, in the order of its parameters."""
        return [array for name in parameters(kernel) for array in leaves(self.operands[name])]

    def background_tasks(self) -> list[CompileTask]:
        """Return what a second process can compile while this one compiles the kernels."""
        tasks: list[CompileTask] = [
            functools.partial(compile_as_callee, part) for part in self.compile_ahead
        ]
        for operand in leaves(tuple(self.operands.values())):
            tasks += operand.compile_tasks() if isinstance(operand, RequiredModels) else []
        return tasks

    def signature(self, kernel: Kernel) -> tuple[Any, ...]:
        """Return the types of a kernel's arguments for one case, without compiling any model."""
        casts = parameters(kernel).items()
        return signature_of(cast_operand(self.operands[n], lambda _, c=c: c(0)) for n, c in casts)

    def one_case(self, kernel: Kernel) -> dict[str, Any]:
        """Return a kernel's arguments as plain numbers, when each array holds one value."""
        casts = parameters(kernel)
        return {name: cast_operand(self.operands[name], cast) for name, cast in casts.items()}


class ArrayCall(Call):
    """A Python function that solves a chunk's cells together, in place of kernels.

    The function takes a mask of the cells to solve, and `halt`. It maps `status` and each output to
    a flat array over those cells. The operands are only for derived outputs and the planner.
    """

    def __init__(
        self, function: Callable[[np.ndarray, np.ndarray], Mapping[str, Any]], **operands: Any
    ) -> None:
        super().__init__()
        self.solve, self.operands = function, operands

    def fill(self, arrays: Mapping[str, np.ndarray], halt: np.ndarray) -> None:
        """Solve the cells that are `not_computed`."""
        values = self.solve(wanted := arrays["status"] == NOT_COMPUTED, halt)
        for name, array in () if halt[0] else arrays.items():
            blank = values[name] if name == "status" else math.nan
            array[wanted] = np.where(values["status"] == OK, values[name], blank)


class PythonCall(Call):
    """A plain Python function that solves a chunk's cells one at a time, in place of kernels.

    The function takes a float from each of `arguments`, and maps each output to its value.
    """

    def __init__(
        self, function: Callable[..., Mapping[str, float]], arguments: Sequence[np.ndarray]
    ) -> None:
        super().__init__()
        self.function, self.arguments = function, arguments

    def fill(self, arrays: Mapping[str, np.ndarray], halt: np.ndarray) -> None:
        """Solve the cells that are `not_computed`, in order. A NaN makes its cell infeasible."""
        statuses = arrays["status"]
        arguments = [np.broadcast_to(each, statuses.shape) for each in self.arguments]
        for cell in np.ndindex(statuses.shape):
            if halt[0]:
                return
            if statuses[cell] == NOT_COMPUTED:
                values = self.function(*(float(each[cell]) for each in arguments))
                is_solved = not any(map(math.isnan, values.values()))
                for name in arrays.keys() & values.keys():
                    arrays[name][cell] = values[name] if is_solved else math.nan
                statuses[cell] = OK if is_solved else INFEASIBLE


@functools.cache
def parameters(kernel: Kernel) -> Mapping[str, type]:
    """Map each parameter of a kernel to its type: int or bool if so annotated, and else float."""
    declared = inspect.signature(kernel, eval_str=True).parameters.values()
    return {p.name: p.annotation if p.annotation in (int, bool) else float for p in declared}


def leaves(operand: Any) -> list[Any]:
    """Return the arrays in an operand's nested tuples, as a flat list."""
    if not isinstance(operand, tuple):
        return [operand]
    return [
        leaf for part in operand for leaf in (leaves(part) if isinstance(part, tuple) else (part,))
    ]


def structure_of(operand: Any) -> Any:
    """Return the classes and lengths of an operand's nested tuples, without their values."""
    return (type(operand), *map(structure_of, operand)) if isinstance(operand, tuple) else None


def cast_operand(operand: Any, cast: Callable[..., Any]) -> Any:
    """Return an operand with each of its arrays replaced by the number that `cast` gives."""
    if not isinstance(operand, tuple):
        return cast(operand)
    parts = [cast_operand(part, cast) for part in operand]
    return type(operand)(*parts) if hasattr(operand, "_fields") else tuple(parts)


def at_wanted(operand: Any, wanted: np.ndarray) -> Any:
    """Return an operand with each array cut to the `wanted` cells. A constant stays as it is."""

    def cut(leaf: Any) -> Any:
        is_array = isinstance(leaf, np.ndarray) and leaf.ndim
        return np.broadcast_to(leaf, wanted.shape)[wanted] if is_array else leaf

    return cast_operand(operand, cut)


@functools.cache
def result_paths(kernel: Kernel) -> Mapping[str, str]:
    """Map each field of a kernel's result to its dotted path, such as `c3` to `window.c3`."""
    result = inspect.signature(kernel, eval_str=True).return_annotation
    if not hasattr(result, "_fields"):
        raise TypeError(f"annotate {kernel.__name__} with the named tuple that it returns")
    return field_paths(result)


@functools.cache
def field_paths(result: Any) -> dict[str, str]:
    """Map the fields of a named tuple, and of those nested in it, to paths. Outer fields win."""
    paths: dict[str, str] = {}
    for name, kind in inspect.get_annotations(result).items():
        if hasattr(kind, "_fields"):
            paths |= {field: f"{name}.{path}" for field, path in field_paths(kind).items()}
    return paths | {name: name for name in result._fields}
