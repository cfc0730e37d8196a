"""Which kernels solve a chunk, and their operands, matched to their parameters by name."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

# Takes floats, or tuples of them, and returns a named tuple: `status`, and a field for each output.
# Outputs count only if the status is OK. An angle must be from 0 to 2 pi, unless it is signed.
Kernel = Callable[..., Any]


class Call:
    """An operand is an array that broadcasts over the chunk, or a tuple of operands.

    `fast` is given lanes of cells, in lockstep. It gives `not_computed` for a cell that it cannot
    do, and `kernel` gets those, one at a time.
    """

    def __init__(
        self, kernel: Kernel | None = None, /, *, fast: Kernel | None = None, **operands: Any
    ) -> None:
        self.kernel, self.fast, self.operands = kernel, fast, operands
        wanted = {name for each in (kernel, fast) if each for name in parameters(each)}
        if wanted != operands.keys():
            raise TypeError(f"the kernels take {sorted(wanted)}, and are given {sorted(operands)}")

    def arrays(self, kernel: Kernel) -> list[Any]:
        """Every array that this kernel reads, in the order of its parameters."""
        return [array for name in parameters(kernel) for array in leaves(self.operands[name])]

    def one_case(self, kernel: Kernel) -> dict[str, Any]:
        """The kernel's arguments, where each array holds one value."""
        casts = parameters(kernel)
        return {name: as_numbers(self.operands[name], cast) for name, cast in casts.items()}


@functools.cache
def parameters(kernel: Kernel) -> Mapping[str, type]:
    """What each parameter's numbers are cast to: float, unless it is annotated int or bool."""
    declared = inspect.signature(kernel, eval_str=True).parameters.values()
    return {p.name: p.annotation if p.annotation in (int, bool) else float for p in declared}


def leaves(operand: Any) -> list[Any]:
    if not isinstance(operand, tuple):
        return [operand]
    return [
        leaf for part in operand for leaf in (leaves(part) if isinstance(part, tuple) else (part,))
    ]


def structure_of(operand: Any) -> Any:
    """Return the classes and lengths of an operand's nested tuples, without their values."""
    return (type(operand), *map(structure_of, operand)) if isinstance(operand, tuple) else None


def as_numbers(operand: Any, cast: type) -> Any:
    if not isinstance(operand, tuple):
        return cast(operand)
    parts = [as_numbers(part, cast) for part in operand]
    return type(operand)(*parts) if hasattr(operand, "_fields") else tuple(parts)
