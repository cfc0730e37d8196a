"""Choosing the dates of a round trip's stay, from the cost of each leg on each date of a lattice.

If the stay is strictly within its limits, each leg is at a local minimum of its own cost. Otherwise
the stay is on a limit. So the lattice needs only searches in one dimension.
"""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ..legs import ARCS
from ..nodes import DATE, LONGEST, SHORTEST, STEP

MOST_SEEDS = 12
SEED_MARGIN = 0.7  # km/s by which a cost on the lattice may be too high
ANY_ARC = ARCS  # the row of a leg's costs that holds the least of every kind
OFFSETS = ARCS + 1  # the rows from here hold how many days each kind's arc is off the lattice


class StaySeeds(NamedTuple):
    """The paths to polish."""

    rows: np.ndarray  # a cost, and then the date and the kind of arc at each end of the stay
    filled: np.ndarray


@inline_kernel
def add_seed(
    seeds: StaySeeds, cost: float, arrival: tuple[float, int], leaving: tuple[float, int]
) -> None:
    """Insert a seed in order of cost, dropping the dearest if there is no room."""
    rows, place = seeds.rows, seeds.filled[0]
    while place and rows[place - 1, 0] > cost:
        for column in range(5):
            rows[place, column] = rows[place - 1, column]
        place -= 1
    rows[place, 0], rows[place, 1], rows[place, 2] = cost, arrival[0], arrival[1]
    rows[place, 3], rows[place, 4], seeds.filled[0] = (
        leaving[0],
        leaving[1],
        min(seeds.filled[0] + 1, MOST_SEEDS),
    )


@noalloc_kernel
def list_minima(costs: np.ndarray, count: int, minima: np.ndarray) -> int:
    """List the kind and date of each local minimum of a leg's costs, and return their number."""
    found = 0
    for kind in range(ARCS):
        before, now = math.inf, costs[kind, 0]
        for i in range(count):
            after = costs[kind, i + 1] if i + 1 < count else math.inf
            if before > now <= after and now < costs[ANY_ARC, i] + 2 * SEED_MARGIN:
                minima[found, 0], minima[found, 1], found = kind, i, found + 1
            before, now = now, after
    return found


@noalloc_kernel
def seed_free_stays(
    stay: np.ndarray, dates: np.ndarray, costs: np.ndarray, minima: np.ndarray, seeds: StaySeeds
) -> None:
    """Add each pair of the legs' own minima whose stay is within a step of its limits."""
    outs, backs = (
        list_minima(costs[0], len(dates), minima[0]),
        list_minima(costs[1], len(dates), minima[1]),
    )
    for a in range(outs):
        for b in range(backs):
            (out, i), (back, j) = minima[0, a], minima[1, b]
            if (
                stay[SHORTEST] - stay[STEP]
                <= dates[j, 0] - dates[i, 0]
                <= stay[LONGEST] + stay[STEP]
            ):
                cost = costs[0, out, i] + costs[1, back, j]
                first, last = costs[0, OFFSETS + out, i], costs[1, OFFSETS + back, j]
                add_seed(seeds, cost, (dates[i, 0] + first, out), (dates[j, 0] + last, back))


@inline_kernel
def cheapest_kind(costs: np.ndarray, i: int) -> int:
    kind = 0
    while costs[kind, i] > costs[ANY_ARC, i]:
        kind += 1
    return kind


@noalloc_kernel
def seed_fixed_stay(
    days: float, step: float, dates: np.ndarray, costs: np.ndarray, seeds: StaySeeds
) -> None:
    """Add each local minimum of the cost over the date of a stay that lasts for so many days."""
    shift = int(min(days / step + 0.5, len(dates)))
    before = now = math.inf
    for i in range(len(dates) - shift + 1):
        j = i + shift
        after = costs[0, ANY_ARC, i] + costs[1, ANY_ARC, j] if j < len(dates) else math.inf
        if before > now <= after:
            out, back = cheapest_kind(costs[0], i - 1), cheapest_kind(costs[1], j - 1)
            first, last = costs[0, OFFSETS + out, i - 1], costs[1, OFFSETS + back, j - 1]
            # An arc that is off the lattice is steep, and so has more say in the dates.
            weight = 0.5 if (first == 0) == (last == 0) else 1.0 * (first == 0)
            start = dates[i - 1, 0] + first + weight * (last - first + shift * step - days)
            add_seed(seeds, now, (start, out), (start + days, back))
        before, now = now, after


@noalloc_kernel
def choose_seeds(
    nodes: np.ndarray, dates: np.ndarray, costs: np.ndarray, minima: np.ndarray, seeds: StaySeeds
) -> None:
    """Find the paths to polish. If the lattice has none, the legs are made equal."""
    stay, seeds.filled[0] = nodes[2], 0
    seed_fixed_stay(stay[SHORTEST], stay[STEP], dates, costs, seeds)
    if stay[LONGEST] > stay[SHORTEST]:
        seed_fixed_stay(stay[LONGEST], stay[STEP], dates, costs, seeds)
        seed_free_stays(stay, dates, costs, minima, seeds)
    if seeds.filled[0] == 0:
        start = 0.5 * (nodes[0, DATE] + nodes[3, DATE] - stay[SHORTEST])
        add_seed(seeds, 0.0, (start, 0), (start + stay[SHORTEST], 0))
