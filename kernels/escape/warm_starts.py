"""The stored optima in `starts.npz`, and the features by which the nearest ones are found."""

import functools
import math
from pathlib import Path

import numpy as np

from ..compiler.jit import inline_kernel
from ..numerics.elementary import log
from ..optimizer.warm_starts import WarmStartTable
from .types import ScaledEscape

STARTS_FILE = Path(__file__).with_name("starts.npz")


@inline_kernel
def features_of(case: ScaledEscape) -> tuple[float, ...]:
    """Return the coordinates in which similar escapes are close together.

    Each is weighted by how much it moves the optimum, and lies between -5 and 5.
    """
    e, vinf, x, y, z, u_max, u_min, _, max_time = case
    headroom = min(log(max((1 - e) / (1 + e) / u_min - 1, 0.0) + 0.05), 4.0)
    time = log(min(max(max_time, 0.1), 1e12))
    turns = min(max(time + 0.5 * log(8 * u_min**3) - math.log(2 * math.pi), -3.0), 1.0)
    elongation = min(-0.7 * log(1 - e), 3.0) + (0.0 if e > 0 else -0.3)
    target = 0.5 * log(min(vinf, 4.0) + 0.03), x, y, 1.3 * math.sqrt(abs(z))
    timing = 0.4 * turns, 0.4 * min(time, 4.0), 0.0 if max_time < math.inf else 0.5
    return (elongation,) + target + (0.3 * headroom, 1.2 * max(1 - 1 / u_max, -1.0)) + timing


@functools.cache
def load_warm_starts(name: str) -> WarmStartTable:
    """Return the table of warm starts that has this name in `starts.npz`."""
    with np.load(STARTS_FILE) as arrays:  # by columns, which compress better
        return WarmStartTable(arrays[f"{name}_features"].T, arrays[f"{name}_points"].T)
