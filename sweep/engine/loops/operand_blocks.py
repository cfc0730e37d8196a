"""Supplying a loop with short contiguous blocks of each operand,
so that none is ever broadcast whole.

Blocks run across the rows of the grid, so a short last axis is as fast as a long one. Each operand
is described by one row of integers: the columns named below, followed by its stride along each
dimension.
"""

import functools
import math
from typing import Any

import numpy as np

from dvsweep.kernels.compiler.jit import inline_kernel, noalloc_kernel
from dvsweep.kernels.compiler.memory import floats_at, store_eight
from dvsweep.kernels.compiler.simd_types import WIDTH

BLOCK = 512
ONE_CASE = WIDTH + 16  # floats: its lanes, the overrun of a wide store, and the value
SHORT_PERIOD = 16384  # an operand that recurs this soon is written out once, and stays in cache

# From the last dimension up, each value stands REPEAT times, COUNT values lie side by side, and
# that pattern recurs through TILE cells. All of it recurs every PERIOD cells.
ADDRESS, BUFFER, CURRENT, REPEAT, COUNT, TILE, PERIOD, HELD, STRIDES = range(9)


def lay_out(
    operands: list[np.ndarray], shape: tuple[int, ...]
) -> tuple[list[list[int]], np.ndarray]:
    """Return each operand's row, and the memory of their buffers, which must outlive the loop."""
    rows = [[operand.ctypes.data, *describe_operand(operand.shape, shape)] for operand in operands]
    # A block, any short period, and the overrun of a last wide store, in whole cache lines.
    lines = [(BLOCK + row[PERIOD] * (row[PERIOD] <= SHORT_PERIOD)) // 8 + 3 for row in rows]
    memory = np.empty(8 * sum(lines) + 8)
    address = (memory.ctypes.data + 63) & -64
    for row, count in zip(rows, lines, strict=True):
        row[BUFFER], address = address, address + 64 * count
    return rows, memory


def lay_out_one_case(operands: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows and the buffers for operands that are single numbers,
    faster than `lay_out`.
    """
    layout, memory = one_case_layout(len(operands)).copy(), np.empty((len(operands), ONE_CASE))
    memory[:, -1] = operands
    layout[:, :CURRENT] += memory.ctypes.data
    return layout, memory


@functools.cache
def one_case_layout(count: int) -> np.ndarray:
    """Return the rows for single numbers, with addresses as offsets into a shared block of memory.

    Each operand has ONE_CASE floats of it: its buffer, and then its value.
    """
    starts, rest = range(0, 8 * ONE_CASE * count, 8 * ONE_CASE), describe_operand((), (1,))[1:]
    return np.array([(start + 8 * (ONE_CASE - 1), start, *rest) for start in starts], np.int64)


@functools.lru_cache(maxsize=1024)
def describe_operand(own: tuple[int, ...], shape: tuple[int, ...]) -> tuple[int, ...]:
    """Return an operand's row without its address, given its own shape and the chunk's."""
    own = (1,) * (len(shape) - len(own)) + own
    runs, varying = [1], False  # lengths of alternate stretches of constant and varying dimensions
    strides, stride = [], 1
    for size, full in zip(own[::-1], shape[::-1], strict=True):
        strides.append(stride if size > 1 else 0)
        stride *= size
        if full > 1 and (size > 1) != varying:
            runs.append(1)
            varying = not varying
        runs[-1] *= full
    period = math.prod(runs if varying else runs[:-1])
    repeat, count, copies = [*runs, 1, 1][:3]
    layout = [repeat, count, repeat * count * copies, period]
    return 0, 0, *layout, -1, *strides[::-1]


@inline_kernel
def offset_of(row: np.ndarray, shape: np.ndarray, cell: int) -> int:
    """Return the index into an operand of the value that belongs to a cell."""
    offset = 0
    for dim in range(shape.size - 1, -1, -1):
        cell, index = divmod(cell, shape[dim])
        offset += index * row[STRIDES + dim]
    return offset


@noalloc_kernel
def fill_buffer(row: np.ndarray, shape: np.ndarray, start: int, length: int) -> None:
    """Write the operand's values for these cells into its buffer."""
    repeat, count, tile = row[REPEAT], row[COUNT], row[TILE]
    filled = 0
    while filled < length:
        within = (start + filled) % tile
        source = floats_at(row[ADDRESS] + 8 * offset_of(row, shape, start + filled - within))
        item, used = divmod(within % (repeat * count), repeat)
        end = min(length, filled + tile - within)
        while filled < end:
            target = row[BUFFER] + 8 * filled
            if repeat == 1:
                items = run = min(count - item, end - filled)
                for i in range(run):
                    floats_at(target)[i] = source[item + i]
            elif repeat <= 8 and used == 0 and end - filled >= repeat:
                items = min(count - item, (end - filled) // repeat)
                run = items * repeat
                for i in range(items):  # each store's excess is overwritten by the next
                    store_eight(target + 8 * repeat * i, source[item + i])
            else:
                items, run = 1, min(repeat - used, end - filled)
                for i in range((run + 7) >> 3):
                    store_eight(target + 64 * i, source[item])
            filled, item, used = filled + run, item + items, 0
            item = 0 if item == count else item


@noalloc_kernel
def advance(layout: np.ndarray, shape: np.ndarray, start: int, length: int) -> None:
    """Point each operand's CURRENT at its values for the block of cells that begins at `start`."""
    for row in layout:
        if row[PERIOD] <= SHORT_PERIOD:
            if start == 0:
                fill_buffer(row, shape, 0, row[PERIOD] + length)
            if row[PERIOD] > 1 or start == 0:
                row[CURRENT] = row[BUFFER] + 8 * (start % row[PERIOD])
        elif row[REPEAT] == 1 and start % row[COUNT] + length <= row[COUNT]:
            row[CURRENT] = row[ADDRESS] + 8 * offset_of(row, shape, start)
        else:
            run = start // row[REPEAT]
            held = run if run == (start + length - 1) // row[REPEAT] else -1
            if held < 0 or held != row[HELD]:  # else the buffer is full of this value already
                fill_buffer(row, shape, start, length)
            row[CURRENT], row[HELD] = row[BUFFER], held
