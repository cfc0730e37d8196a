"""Tables of warm starts: optima of sample cases, looked up by similarity to the case in hand.

Each case is described by FEATURES numbers, and a search starts from the optima of the nearest
cases. `tools/training.py` adds a case only if its neighbours in the table do not already lead to
its optimum, so the nearest few dozen are different kinds of solution. Each variable is stored as
one byte, so a warm start is only ever a first guess, never an answer.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.memory import bytes_at, floats_at, load, stack_array, store
from ..compiler.simd import any_of, broadcast_like, fma
from ..compiler.simd_types import WIDTH
from ..numerics.elementary import Real
from .workspace import SLOTS

UNIT = 2 * math.pi / 255  # radians per byte; no multiple is pi/2, where a sine has no slope
FEATURES, FEATURE_UNIT = 10, 1 / 25  # features are stored as bytes too
MAX_TRIES = 512


class WarmStartTable:
    """Warm starts arranged for a fast nearest-neighbour search.

    `features` and `points` have a row of bytes for each case. The rows are sorted by the feature
    that varies most, and the features are stored in blocks of WIDTH cases.
    """

    def __init__(self, features: np.ndarray, points: np.ndarray) -> None:
        key = int(features.std(axis=0).argmax()) if len(points) else 0
        order = features[:, key].argsort(kind="stable")
        padded = np.full((len(points) + -len(points) % WIDTH, FEATURES), math.inf)
        padded[: len(points)] = FEATURE_UNIT * features[order]
        self.blocks = padded.reshape(-1, WIDTH, FEATURES).transpose(0, 2, 1).copy()
        self.points = np.ascontiguousarray(points[order], np.int8)
        self.table = WarmStartAddresses(
            self.blocks.ctypes.data, self.points.ctypes.data, len(points), key
        )


class WarmStartAddresses(NamedTuple):
    """A `WarmStartTable` in the form that a kernel can take, valid while that table exists."""

    blocks: int  # addresses
    points: int
    size: int
    key: int  # the feature by which they are sorted


NO_WARM_STARTS = WarmStartTable(np.zeros((0, FEATURES)), np.zeros((0, SLOTS)))


@inline_kernel
def insert_sorted(
    distances: np.ndarray, numbers: np.ndarray, count: int, distance: float, number: int
) -> None:
    """Insert an entry in a list sorted by distance, dropping the last of its `count` entries."""
    place = count - 1
    while place > 0 and distances[place - 1] > distance:
        distances[place], numbers[place] = distances[place - 1], numbers[place - 1]
        place -= 1
    distances[place], numbers[place] = distance, number


@inline_kernel
def key_at(table: WarmStartAddresses, block: int, lane: int) -> float:
    """Return the sorting feature of one case in a block."""
    return floats_at(table.blocks)[(block * FEATURES + table.key) * WIDTH + lane]


@inline_kernel
def squared_distances(table: WarmStartAddresses, block: int, features: tuple[float, ...]) -> Real:
    """Return, as lanes, the squared distances from these features to each case in a block."""
    total = broadcast_like(0.0, load(table.blocks, 0))
    for n in range(FEATURES):
        gap = load(table.blocks, (block * FEATURES + n) * WIDTH) - features[n]
        total = fma(gap, gap, total)
    return total


@noalloc_kernel
def fill_nearest(table: WarmStartAddresses, features: tuple[float, ...], starts: np.ndarray) -> int:
    """Fill `starts` with the nearest warm starts, closest first, and return how many there are."""
    wanted, count, farthest = min(len(starts), MAX_TRIES), 0, math.inf
    distances, numbers = stack_array(MAX_TRIES, 0.0), stack_array(MAX_TRIES, table.size)
    squares = starts.ctypes.data  # scratch space for one block's distances
    blocks, key, middle = -(-table.size // WIDTH), features[table.key], 0
    while middle < blocks and key_at(table, middle, WIDTH - 1) < key:
        middle += 1
    for way in (1, -1):  # outwards, until the sorting feature alone is too far away
        for block in range(middle - (way < 0), blocks if way > 0 else -1, way):
            if max(way * (key_at(table, block, (WIDTH - 1) * (way < 0)) - key), 0) ** 2 > farthest:
                break
            total = squared_distances(table, block, features)
            store(squares, 0, total)
            for lane in range(WIDTH if any_of(total < farthest) else 0):
                if floats_at(squares)[lane] < farthest:
                    count = min(count + 1, wanted)
                    insert_sorted(
                        distances, numbers, count, floats_at(squares)[lane], block * WIDTH + lane
                    )
                    farthest = distances[count - 1] if count == wanted else math.inf
    for place in range(count):
        for slot in range(SLOTS):
            starts[place, slot] = UNIT * bytes_at(table.points)[numbers[place] * SLOTS + slot]
    return count
