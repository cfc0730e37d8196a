"""All that the engine needs to know of a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dvsweep.kernels.status import Cell

from ..inputs.declarations import Input, Output
from ..inputs.given import Given

Kernel = Callable[..., Cell]


@dataclass(frozen=True)
class Call:
    """Which kernels solve a chunk, and their arguments as arrays that broadcast.

    `fast` must be free of branches and calls, for it runs in a vectorised loop. It gives
    `not_computed` for a cell that it cannot do, and `kernel` gets those, one at a time.
    """

    operands: Sequence[Any]
    kernel: Kernel | None = None
    fast: Kernel | None = None
    cached: bool = True  # whether the compiled loops may be kept on disk


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    inputs: Mapping[str, Input]
    outputs: Mapping[str, Output]
    prepare: Callable[[Given], Call]
    seconds_per_cell: float | None  # a rough figure, used only to size chunks
    slower_with: Mapping[str, float]  # the same, where one of these inputs is not zero
