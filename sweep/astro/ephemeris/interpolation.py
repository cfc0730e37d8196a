"""States at any dates from those at each 0h TDB, so a window costs alike however they fall."""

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

from ..time_scales import DAY

Pages = Callable[[int, int], np.ndarray]  # from a body and a page, a row for each of its days


def days_of(page: int) -> np.ndarray:
    """Since 1970, with a margin on each side."""
    return page * PAGE - BEFORE + np.arange(PAGE + NODES - 1.0)


def states_of(page_of: Pages, bodies: np.ndarray, count: int, seconds: np.ndarray) -> np.ndarray:
    """Six components, as `bodies` and `seconds` broadcast. Bodies are numbered below `count`."""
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
    """Always one type of array, as each would be compiled for."""
    whole = values if np.shape(values) == shape else np.broadcast_to(values, shape)
    return np.require(whole, float, ["C", "W"]).reshape(-1)
