"""Tables of warm starts: optima of sample cases, looked up by similarity to the case in hand.

Each case is described by FEATURES numbers, and a search starts from the optima of the nearest
cases. `tools/training.py` adds a case only if its neighbours in the table do not already lead to
its optimum, so the nearest few dozen are different kinds of solution. Each variable is stored as
one byte, so a warm start is only ever a first guess, never an answer.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.memory import address_of, bytes_at, load_bytes, stack_array, store
from ..compiler.simd import any_of, broadcast_like, fma, maximum, minimum
from ..compiler.simd_types import WIDTH
from ..numerics.elementary import Real
from .workspace import SLOTS

UNIT = 2 * math.pi / 255  # radians per byte; no multiple is pi/2, where a sine has no slope
FEATURES, FEATURE_UNIT = 10, 1 / 25  # features are stored as bytes too
MAX_TRIES, MAX_GROUPS = 512, 1024
MAX_CASES = 2**16
# A box is searched only if its squared distance, times this, is less than the farthest neighbour's.
# Few of the nearest cases are then lost, and the search is much shorter.
SLACK = 2.0


def in_blocks(features: np.ndarray) -> np.ndarray:
    """Return rows of features by block, feature and lane. The last row is repeated as padding."""
    padded = np.concatenate([features, features[-1:].repeat(-len(features) % WIDTH, axis=0)])
    return np.ascontiguousarray(padded.reshape(-1, WIDTH, FEATURES).transpose(0, 2, 1), np.int8)


class WarmStartTable:
    """Warm starts arranged for a fast nearest-neighbour search.

    `features` and `points` have a row of bytes for each case. WIDTH cases make a block, and WIDTH
    blocks a group. A search skips any group or block whose bounding box is too far away, so it is
    fastest if similar cases are in adjacent rows, as `tools/training.py` leaves them.
    """

    def __init__(self, features: np.ndarray, points: np.ndarray) -> None:
        assert len(points) <= MAX_CASES <= MAX_GROUPS * WIDTH**2
        cases = in_blocks(features)
        lows, highs = in_blocks(cases.min(2)), in_blocks(cases.max(2))
        groups = in_blocks(lows.min(2)), in_blocks(highs.max(2))
        self.points = np.ascontiguousarray(points, np.int8)
        self.arrays = cases, lows, highs, *groups, self.points  # keeps them alive
        addresses = [each.ctypes.data for each in self.arrays]
        self.table = WarmStartAddresses(*[*addresses, len(points)])


class WarmStartAddresses(NamedTuple):
    """A `WarmStartTable` in the form that a kernel can take, valid while that table exists."""

    features: int
    block_lows: int  # the least value of each feature in each block
    block_highs: int
    group_lows: int
    group_highs: int
    points: int
    size: int  # the number of cases; the other fields are addresses


NO_WARM_STARTS = WarmStartTable(np.zeros((0, FEATURES)), np.zeros((0, SLOTS)))


class Neighbours(NamedTuple):
    """The nearest cases found so far, closest first, in a stack array of `size` entries.

    An entry is a whole squared distance, plus the case's number as a fraction of MAX_CASES. It can
    then be sorted without branches. An entry that is still empty is infinite.
    """

    entries: Any
    size: int


@inline_kernel
def insert_sorted(nearest: Neighbours, distance: float, number: int) -> None:
    """Insert a case among the nearest, dropping the farthest."""
    entries, new, before = nearest.entries, int(distance) + number * (1 / MAX_CASES), 0.0
    for place in range(nearest.size):
        old = entries[place]
        pushed = before if before > new else new
        entries[place], before = pushed if pushed < old else old, old


@inline_kernel
def distances_to_boxes(lows: int, highs: int, block: int, features: tuple[float, ...]) -> Real:
    """Return, as lanes, the squared distances in bytes from these features to a block of boxes."""
    total = broadcast_like(0.0, load_bytes(lows, 0))
    for n in range(FEATURES):
        index, wanted = (block * FEATURES + n) * WIDTH, features[n] * (1 / FEATURE_UNIT)
        gap = wanted - minimum(maximum(load_bytes(lows, index), wanted), load_bytes(highs, index))
        total = fma(gap, gap, total)
    return total


@inline_kernel
def distances_to_cases(cases: int, block: int, features: tuple[float, ...]) -> Real:
    """Return, as lanes, the squared distances in bytes from these features to a block of cases."""
    total = broadcast_like(0.0, load_bytes(cases, 0))
    for n in range(FEATURES):
        gap = load_bytes(cases, (block * FEATURES + n) * WIDTH) - features[n] * (1 / FEATURE_UNIT)
        total = fma(gap, gap, total)
    return total


@inline_kernel
def index_of_least(distances: Any, count: int) -> int:
    index, least = 0, math.inf
    for other in range(count):
        index, least = (other, distances[other]) if distances[other] < least else (index, least)
    return index


@inline_kernel
def search_group(
    table: WarmStartAddresses, features: tuple[float, ...], group: int, nearest: Neighbours
) -> None:
    """Add to `nearest` any closer cases in one group, beginning with its nearest block."""
    to_blocks, to_cases, last = stack_array(WIDTH, 0.0), stack_array(WIDTH, 0.0), nearest.size - 1
    boxes = distances_to_boxes(table.block_lows, table.block_highs, group, features)
    store(address_of(to_blocks), 0, boxes)
    blocks = min(WIDTH, -(-table.size // WIDTH) - group * WIDTH)
    first = index_of_least(to_blocks, blocks)
    for step in range(WIDTH):
        place = first ^ step  # in a k-d tree, this goes to the siblings first, then the cousins
        if place >= blocks or SLACK * to_blocks[place] >= nearest.entries[last]:
            continue
        block = group * WIDTH + place
        distances = distances_to_cases(table.features, block, features)
        if any_of(distances < nearest.entries[last]):
            store(address_of(to_cases), 0, distances)
            for lane in range(min(WIDTH, table.size - block * WIDTH)):
                if to_cases[lane] < nearest.entries[last]:
                    insert_sorted(nearest, to_cases[lane], block * WIDTH + lane)


@noalloc_kernel
def fill_nearest(table: WarmStartAddresses, features: tuple[float, ...], starts: np.ndarray) -> int:
    """Fill `starts` with the nearest warm starts, closest first, and return how many there are."""
    count, groups = min(len(starts), MAX_TRIES, table.size), -(-table.size // (WIDTH * WIDTH))
    if count == 0:
        return 0
    nearest = Neighbours(stack_array(MAX_TRIES, 0.0), count)
    for place in range(count):
        nearest.entries[place] = math.inf
    to_groups = stack_array(MAX_GROUPS, 0.0)
    for first in range(0, groups, WIDTH):
        boxes = distances_to_boxes(table.group_lows, table.group_highs, first // WIDTH, features)
        store(address_of(to_groups), first, boxes)
    first = index_of_least(to_groups, groups)
    for step in range(2 * groups):
        group = first ^ step
        if group < groups and SLACK * to_groups[group] < nearest.entries[count - 1]:
            search_group(table, features, group, nearest)
    for place in range(count):
        entry = nearest.entries[place]  # it stays infinite only if a feature is not finite
        number = int(entry * MAX_CASES) % MAX_CASES if entry < math.inf else place
        point = bytes_at(table.points + number * SLOTS)
        for slot in range(SLOTS):
            starts[place, slot] = UNIT * point[slot]
    return count
