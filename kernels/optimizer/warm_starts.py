"""Where to start a search: at the optima of the cases in a table that are most like this one.

`tools/training.py` puts a case in the table only if its neighbours there do not already lead to its
optimum, so that the nearest few dozen differ in kind. They are starts, never answers: each number
of one is a byte of an angle.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, lean_kernel
from ..compiler.memory import bytes_at, floats_at, load, room_for, store
from ..compiler.simd import any_of, fma, spread
from ..compiler.simd_types import WIDTH
from ..numerics.elementary import Real
from .workspace import SLOTS

UNIT = 2 * math.pi / 255  # no multiple is a right angle, where a sine's slope would vanish
FEATURES, FEATURE_UNIT = 10, 1 / 25  # they too are kept as bytes
MOST_TRIES = 512


class Prototypes:
    """From a row of features and a row of slots for each, in bytes."""

    def __init__(self, features: np.ndarray, points: np.ndarray) -> None:
        key = int(features.std(axis=0).argmax()) if len(points) else 0
        order = features[:, key].argsort(kind="stable")
        padded = np.full((len(points) + -len(points) % WIDTH, FEATURES), math.inf)
        padded[: len(points)] = FEATURE_UNIT * features[order]
        self.blocks = padded.reshape(-1, WIDTH, FEATURES).transpose(0, 2, 1).copy()
        self.points = np.ascontiguousarray(points[order], np.int8)
        self.table = Table(self.blocks.ctypes.data, self.points.ctypes.data, len(points), key)


class Table(NamedTuple):
    """Good for as long as its Prototypes are kept."""

    blocks: int  # addresses
    points: int
    size: int
    key: int  # the feature by which they are sorted


NO_PROTOTYPES = Prototypes(np.zeros((0, FEATURES)), np.zeros((0, SLOTS)))


@inline_kernel
def insert(
    distances: np.ndarray, numbers: np.ndarray, count: int, distance: float, number: int
) -> None:
    """In order, dropping the last of `count`."""
    place = count - 1
    while place > 0 and distances[place - 1] > distance:
        distances[place], numbers[place] = distances[place - 1], numbers[place - 1]
        place -= 1
    distances[place], numbers[place] = distance, number


@inline_kernel
def key_at(table: Table, block: int, lane: int) -> float:
    return floats_at(table.blocks)[(block * FEATURES + table.key) * WIDTH + lane]


@inline_kernel
def squared_distances(table: Table, block: int, features: tuple[float, ...]) -> Real:
    total = spread(0.0, load(table.blocks, 0))
    for n in range(FEATURES):
        gap = load(table.blocks, (block * FEATURES + n) * WIDTH) - features[n]
        total = fma(gap, gap, total)
    return total


@lean_kernel
def set_nearest(table: Table, features: tuple[float, ...], starts: np.ndarray) -> int:
    """Fill `starts` with the nearest prototypes, in order. Gives their number."""
    wanted, count, farthest = min(len(starts), MOST_TRIES), 0, math.inf
    distances, numbers = room_for(MOST_TRIES, 0.0), room_for(MOST_TRIES, table.size)
    squares = starts.ctypes.data  # room for one block's
    blocks, key, middle = -(-table.size // WIDTH), features[table.key], 0
    while middle < blocks and key_at(table, middle, WIDTH - 1) < key:
        middle += 1
    for way in (1, -1):  # outwards, until the key alone is too far
        for block in range(middle - (way < 0), blocks if way > 0 else -1, way):
            if max(way * (key_at(table, block, (WIDTH - 1) * (way < 0)) - key), 0) ** 2 > farthest:
                break
            total = squared_distances(table, block, features)
            store(squares, 0, total)
            for lane in range(WIDTH if any_of(total < farthest) else 0):
                if floats_at(squares)[lane] < farthest:
                    count = min(count + 1, wanted)
                    insert(
                        distances, numbers, count, floats_at(squares)[lane], block * WIDTH + lane
                    )
                    farthest = distances[count - 1] if count == wanted else math.inf
    for place in range(count):
        for slot in range(SLOTS):
            starts[place, slot] = UNIT * bytes_at(table.points)[numbers[place] * SLOTS + slot]
    return count
