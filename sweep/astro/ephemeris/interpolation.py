"""States at any dates, interpolated from the states at 0h TDB on each day.

The daily states are computed and cached in pages of PAGE days. A launch window therefore costs the
same however its dates fall.
"""

import math
from collections.abc import Callable

import numpy as np

from dvsweep.kernels.cruise.interpolation import (
    BEFORE,
    NODES,
    PAGE,
    StateRequests,
    interpolate_states,
    mark_pages,
)

from ...formats.tdb import DAY

Pages = Callable[[int, int], np.ndarray]  # given a body and a page, returns a row for each day


def days_of(page: int) -> np.ndarray:
    """Return the days since 1970 that a page holds, with the margin that interpolation needs."""
    return page * PAGE - BEFORE + np.arange(PAGE + NODES - 1.0)


def interpolated_states(
    page_of: Pages, bodies: np.ndarray, count: int, seconds: np.ndarray
) -> np.ndarray:
    """Return position and velocity, as six arrays in the shape
    that `bodies` and `seconds` broadcast to.

    Bodies are numbered from 0 to `count` - 1.
    """
    shape = np.broadcast_shapes(bodies.shape, seconds.shape)
    first, last = (math.floor(end / DAY / PAGE) for end in (seconds.min(), seconds.max()))
    bodies = flat(bodies, shape if bodies.size > 1 else bodies.shape)
    dates = StateRequests(bodies, flat(seconds, shape), count, first)
    needed = np.zeros((last + 1 - first) * count, bool)
    if bodies.size == 1 and seconds.size > 1000 * (last - first):  # cheaper than finding the gaps
        needed[int(bodies[0]) :: count] = True
    else:
        mark_pages(dates, needed)
    keys = (divmod(int(key), count) for key in np.flatnonzero(needed))
    pages = np.array([page_of(body, first + page) for page, body in keys])
    states = np.empty((6, dates.seconds.size))
    interpolate_states(dates, pages, np.cumsum(needed) - 1, states)
    return states.reshape(6, *shape)


def flat(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Return the values as one flat, writable array of floats,
    so that the kernel compiles only once.
    """
    whole = values if np.shape(values) == shape else np.broadcast_to(values, shape)
    return np.require(whole, float, ["C", "W"]).reshape(-1)
