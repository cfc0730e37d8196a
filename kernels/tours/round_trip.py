"""The best round trip of each cell. Its nodes are the departure, both ends of the stay, and home.

If the stay is strictly within its limits, each leg is at a local minimum of its own cost. Otherwise
the stay is on a limit. So the lattice needs only searches in one dimension.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.vectors import norm
from .lattice.tables import (
    END,
    FAMILY,
    IN,
    OUT,
    START,
    LegTable,
    add_arcs,
    fill_states,
    new_table,
    singles_in,
)
from .legs import ARCS, KIND, PATH_COLUMNS, STAY, WHEN
from .nodes import COLUMNS, DATE, LONGEST, SHORTEST, STEP, Itinerary, rough_end_cost
from .polish.descent import Patience, new_polisher, polish
from .polish.variables import MOST_NODES, copy_path
from .solutions import Solutions, write_solution

MOST_SEEDS = 12
SEED_MARGIN = 1.5  # km/s above the cheapest on the lattice
ANY_ARC = ARCS  # the row of a leg's costs that holds the least of every kind


class Seeds(NamedTuple):
    """The paths to polish."""

    rows: np.ndarray  # a cost, and then the date and the kind of arc at each end of the stay
    count: np.ndarray


@noalloc_kernel
def price_leg(
    itinerary: Itinerary,
    leg: int,
    dates: np.ndarray,
    end: np.ndarray,
    table: LegTable,
    costs: np.ndarray,
) -> None:
    """Fill `costs`, by kind of arc and by the target's date, for the leg out (0) or back (2).

    `end` is scratch for the date at the leg's other end.
    """
    number, table.count[0] = 3 if leg else 0, 0
    end[0, 0] = itinerary.nodes[number, DATE]
    fill_states(itinerary, number, end)
    add_arcs(itinerary.nodes[leg + 1], dates if leg else end, end if leg else dates, table)
    for kind in range(ARCS + 1):
        for i in range(len(dates)):
            costs[kind, i] = math.inf
    for n in range(table.count[0]):
        arc = table.legs[:, n]
        cost = rough_end_cost(itinerary, leg, norm(singles_in(arc, OUT)))
        cost += rough_end_cost(itinerary, leg + 1, norm(singles_in(arc, IN)))
        i = int(arc[START if leg else END])
        costs[int(arc[FAMILY]), i], costs[ANY_ARC, i] = cost, min(costs[ANY_ARC, i], cost)


@inline_kernel
def add_seed(
    seeds: Seeds, cost: float, arrival: tuple[float, int], leaving: tuple[float, int]
) -> None:
    """Insert a seed in order of cost, dropping the dearest if there is no room."""
    rows, place = seeds.rows, seeds.count[0]
    while place and rows[place - 1, 0] > cost:
        for column in range(5):
            rows[place, column] = rows[place - 1, column]
        place -= 1
    rows[place, 0], rows[place, 1], rows[place, 2] = cost, arrival[0], arrival[1]
    rows[place, 3], rows[place, 4], seeds.count[0] = (
        leaving[0],
        leaving[1],
        min(seeds.count[0] + 1, MOST_SEEDS),
    )


@noalloc_kernel
def list_minima(costs: np.ndarray, count: int, minima: np.ndarray) -> int:
    """List the kind and date of each local minimum of a leg's costs, and return their number."""
    found = 0
    for kind in range(ARCS):
        before, now = math.inf, costs[kind, 0]
        for i in range(count):
            after = costs[kind, i + 1] if i + 1 < count else math.inf
            if before > now <= after and now < costs[ANY_ARC, i] + SEED_MARGIN:
                minima[found, 0], minima[found, 1], found = kind, i, found + 1
            before, now = now, after
    return found


@noalloc_kernel
def seed_free_stays(
    stay: np.ndarray, dates: np.ndarray, costs: np.ndarray, minima: np.ndarray, seeds: Seeds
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
                add_seed(seeds, cost, (dates[i, 0], out), (dates[j, 0], back))


@inline_kernel
def cheapest_kind(costs: np.ndarray, i: int) -> int:
    kind = 0
    while costs[kind, i] > costs[ANY_ARC, i]:
        kind += 1
    return kind


@noalloc_kernel
def seed_fixed_stay(
    days: float, step: float, dates: np.ndarray, costs: np.ndarray, seeds: Seeds
) -> None:
    """Add each local minimum of the cost over the date of a stay that lasts for so many days."""
    shift = int(min(days / step + 0.5, len(dates)))
    before = now = math.inf
    for i in range(len(dates) - shift + 1):
        j = i + shift
        after = costs[0, ANY_ARC, i] + costs[1, ANY_ARC, j] if j < len(dates) else math.inf
        if before > now <= after:
            out, back = cheapest_kind(costs[0], i - 1), cheapest_kind(costs[1], j - 1)
            start = dates[i - 1, 0] + 0.5 * (shift * step - days)
            add_seed(seeds, now, (start, out), (start + days, back))
        before, now = now, after


@noalloc_kernel
def choose_seeds(
    nodes: np.ndarray, dates: np.ndarray, costs: np.ndarray, minima: np.ndarray, seeds: Seeds
) -> None:
    """Find the paths to polish. If the lattice is too coarse to have any, the legs are made equal."""
    stay, seeds.count[0] = nodes[2], 0
    seed_fixed_stay(stay[SHORTEST], stay[STEP], dates, costs, seeds)
    if stay[LONGEST] > stay[SHORTEST]:
        seed_fixed_stay(stay[LONGEST], stay[STEP], dates, costs, seeds)
        seed_free_stays(stay, dates, costs, minima, seeds)
    if seeds.count[0] == 0:
        start = 0.5 * (nodes[0, DATE] + nodes[3, DATE] - stay[SHORTEST])
        add_seed(seeds, 0.0, (start, 0), (start + stay[SHORTEST], 0))


@inline_kernel
def count_dates(nodes: np.ndarray) -> int:
    """Return how many dates of the lattice leave time for both legs."""
    spare = nodes[3, DATE] - nodes[0, DATE] - nodes[1, SHORTEST] - nodes[3, SHORTEST]
    return int(max(spare, 0.0) / nodes[1, STEP]) + 1


@inline_kernel
def shares_outbound(nodes: np.ndarray, earlier: np.ndarray) -> bool:
    """Return whether a cell's leg out is priced already by a cell that is at least as long."""
    is_same = nodes[3, DATE] <= earlier[3, DATE]
    for n in range(2):
        for column in range(COLUMNS):
            own, other = nodes[n, column], earlier[n, column]
            is_same &= own == other or (own != own and other != other)
    return is_same


@kernel
def search_round_trips(
    shared: Itinerary, cells: np.ndarray, patience: Patience, solved: Solutions, halt: np.ndarray
) -> None:
    """Write the best round trip for each table of nodes in `cells`.

    Cells that share their leg out should be next to each other, with the longest first.
    """
    most = 0
    for nodes in cells:
        most = max(most, count_dates(nodes))
    every_date, end, costs = np.empty((most, 7)), np.empty((1, 7)), np.empty((2, ARCS + 1, most))
    table, work, paths = (
        new_table(most, 1),
        new_polisher(2),
        np.zeros((2, MOST_NODES, PATH_COLUMNS)),
    )
    seeds = Seeds(np.empty((MOST_SEEDS + 1, 5)), np.zeros(1, np.int64))
    minima, path = np.empty((2, ARCS * most, 2), np.int64), paths[1]
    for cell in range(len(cells)):
        if halt[0]:
            break
        nodes, least = cells[cell], math.inf
        itinerary, dates = Itinerary(nodes, *shared[1:]), every_date[: count_dates(nodes)]
        if cell == 0 or not shares_outbound(nodes, cells[cell - 1]):
            for i in range(len(dates)):
                dates[i, 0] = nodes[0, DATE] + nodes[1, SHORTEST] + i * nodes[1, STEP] + 1e-6
            fill_states(itinerary, 1, dates)
            price_leg(itinerary, 0, dates, end, table, costs[0])
        price_leg(itinerary, 2, dates, end, table, costs[1])
        choose_seeds(nodes, dates, costs, minima, seeds)
        for seed in seeds.rows[: seeds.count[0]]:
            if seed[0] > seeds.rows[0, 0] + SEED_MARGIN and least < math.inf:
                break
            _, path[1, WHEN], path[0, KIND], path[2, WHEN], path[2, KIND] = seed
            path[1, KIND] = STAY
            cost = polish(itinerary, path, least, patience, work)
            if cost < least:
                copy_path(path, paths[0])
                least = cost
        solved.costs[cell] = least
        if least < math.inf:
            write_solution(itinerary, paths[0], work.layout, solved.tables[cell])
