"""The memory to which a loop in lanes writes its outputs.

Such a loop always writes whole lanes, for every output in its tier. An output that is not wanted,
or a block that would run past the end of the chunk, goes to scratch memory instead. `targets` holds
each output's address, or 0 if it is not wanted, and last the address of the scratch memory.
"""

import math

import numpy as np

from dvsweep.kernels.compiler.jit import inline_kernel, noalloc_kernel
from dvsweep.kernels.compiler.memory import floats_at
from dvsweep.kernels.compiler.simd_types import WIDTH
from dvsweep.kernels.status import NOT_CONVERGED, OK

from .operand_blocks import BLOCK


@inline_kernel
def block_of(targets: np.ndarray, number: int, start: int, length: int) -> int:
    """Return the address at which to write one block of output `number`."""
    is_direct = targets[number] != 0 and length % WIDTH == 0
    return targets[number] + 8 * start if is_direct else targets[-1] + 8 * BLOCK * number


@noalloc_kernel
def flush_output_block(
    targets: np.ndarray, codes: np.ndarray, statuses: np.ndarray, start: int
) -> None:
    """Copy a block from scratch memory to its outputs if necessary, and flag cells that hold a NaN.

    A cell that is `ok` but has a NaN becomes `not_converged`.
    """
    for number in range(targets.size - 1):
        values = floats_at(block_of(targets, number, start, codes.size))
        for i in range(codes.size if targets[number] else 0):
            codes[i] = NOT_CONVERGED if codes[i] == OK and math.isnan(values[i]) else codes[i]
    for number in range(targets.size - 1):
        values = floats_at(block_of(targets, number, start, codes.size))
        for i in range(codes.size if targets[number] else 0):
            floats_at(targets[number])[start + i] = values[i] if codes[i] == OK else math.nan
    for i in range(codes.size):
        statuses[start + i] = codes[i]
