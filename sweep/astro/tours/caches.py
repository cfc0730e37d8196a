"""What the chunks of one process share: daily states, tables of legs, and sweeps."""

import collections
import math
import threading
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from dvsweep.kernels.cruise.interpolation import NODES

from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ..ephemeris.select import EPHEMERIS, body_states

BLOCK = 512  # days of states that are cached together


class ArrayCache:
    """Keeps the most recently used tuples of arrays, within a number of bytes."""

    def __init__(self, capacity: int) -> None:
        self.capacity, self.size, self.lock = capacity, 0, threading.Lock()
        self.entries: collections.OrderedDict[Hashable, Any] = collections.OrderedDict()

    def get(self, key: Hashable) -> Any:
        """Return the value under a key, or None."""
        with self.lock:
            if key not in self.entries:
                return None
            self.entries.move_to_end(key)
            return self.entries[key][0]

    def put(self, key: Hashable, value: Any, arrays: Iterable[np.ndarray]) -> None:
        """Keep a value that holds these arrays."""
        size = sum(array.nbytes + 200 for array in arrays)
        with self.lock:
            self.size += size - self.entries.pop(key, (None, 0))[1]
            self.entries[key] = value, size
            while self.size > self.capacity:
                self.size -= self.entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self.lock:
            self.entries.clear()
            self.size = 0


STATES, LEG_TABLES, LAYERS = (ArrayCache(megabytes * 2**20) for megabytes in (32, 320, 96))


def ephemeris_key(given: ChunkInputs) -> tuple[str, ...]:
    """Return what tells a run's ephemeris from any other: the hashes of its files."""
    return tuple(given.context.get(EPHEMERIS.name, {}).values())


def daily_states(
    given: ChunkInputs, codes: Iterable[float], first: float, last: float
) -> tuple[np.ndarray, float]:
    """Return some bodies' states on every day around these, and the day on which they begin.

    A body whose code is negative is left out, and its rows are undefined.
    """
    blocks = range(math.floor((first - NODES) / BLOCK), math.floor((last + NODES) / BLOCK) + 1)
    states = np.empty((len(codes := list(codes)), len(blocks), BLOCK, 6))
    for number, code in enumerate(codes):
        for place, block in enumerate(blocks if code >= 0 else ()):
            if (found := STATES.get(key := (ephemeris_key(given), code, block))) is None:
                found = body_states(given, code, DAY * (block * BLOCK + np.arange(BLOCK))).T
                STATES.put(key, found, [found])
            states[number, place] = found
    return states.reshape(len(codes), len(blocks) * BLOCK, 6), float(blocks[0] * BLOCK)
