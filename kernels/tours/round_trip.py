"""The best round trip of each cell, whose nodes are the departure, the stay's ends and home."""

import math

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.vectors import norm
from ..optimizer.piecewise_descent import Patience
from .improve import polish_seed
from .lattice.stays import ANY_ARC, MOST_SEEDS, OFFSETS, SEED_MARGIN, StaySeeds, choose_seeds
from .lattice.steep_arcs import add_steep_arcs
from .lattice.tables import (
    END,
    FAMILY,
    FRACTION,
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
from .nodes import COLUMNS, DATE, SHORTEST, STEP, Itinerary, rough_end_cost
from .polish.descent import Polisher, new_polisher
from .polish.variables import MOST_NODES, copy_path
from .solutions import Solutions, write_solution

STEEP_MARGIN = 5.0  # km/s: steep arcs are not tried where the lattice is this much too dear


@noalloc_kernel
def file_costs(
    itinerary: Itinerary, leg: int, table: LegTable, first: int, costs: np.ndarray
) -> None:
    """Keep the cheapest arc of each kind on each date, from column `first` of a table onwards."""
    for kind in range(ARCS + 1 if first == 0 else 0):
        for i in range(costs.shape[1]):
            costs[kind, i] = math.inf
    for n in range(first, table.filled[0]):
        arc = table.legs[:, n]
        cost = rough_end_cost(itinerary, leg, norm(singles_in(arc, OUT)))
        cost += rough_end_cost(itinerary, leg + 1, norm(singles_in(arc, IN)))
        kind, i = int(arc[FAMILY]), int(arc[START if leg else END])
        if cost < costs[kind, i]:
            costs[kind, i], costs[OFFSETS + kind, i] = cost, arc[FRACTION]
            costs[ANY_ARC, i] = min(costs[ANY_ARC, i], cost)


@kernel
def price_outbound(
    itinerary: Itinerary, dates: np.ndarray, table: LegTable, costs: np.ndarray
) -> None:
    """Fill in the target's lattice, and the cost of the leg out to each of its dates."""
    nodes, start, table.filled[0] = itinerary.nodes, np.empty((1, 7)), 0
    start[0, 0] = nodes[0, DATE]
    for i in range(len(dates)):
        dates[i, 0] = nodes[0, DATE] + nodes[1, SHORTEST] + i * nodes[1, STEP] + 1e-6
    fill_states(itinerary, 0, start)
    fill_states(itinerary, 1, dates)
    add_arcs(nodes[1], start, dates, table)
    add_steep_arcs(nodes[1], start, dates, 0, np.ones(len(dates), np.bool_), table)
    file_costs(itinerary, 0, table, 0, costs)


@kernel
def price_inbound(
    itinerary: Itinerary,
    dates: np.ndarray,
    table: LegTable,
    costs: np.ndarray,
    minima: np.ndarray,
    seeds: StaySeeds,
) -> None:
    """Fill in the cost of the leg back from each date, and choose the seeds.

    Steep arcs are added only beside the dates from which a trip might be about the cheapest.
    """
    nodes, end, table.filled[0] = itinerary.nodes, np.empty((1, 7)), 0
    end[0, 0], flags, least = nodes[3, DATE], np.empty(len(dates), np.bool_), math.inf
    fill_states(itinerary, 3, end)
    add_arcs(nodes[3], dates, end, table)
    file_costs(itinerary, 2, table, 0, costs[1])
    choose_seeds(nodes, dates, costs, minima, seeds)
    for j in range(len(dates)):
        least = min(least, costs[0, ANY_ARC, j])
        flags[j] = least + costs[1, ANY_ARC, j] < seeds.rows[0, 0] + STEEP_MARGIN
    plain = table.filled[0]
    add_steep_arcs(nodes[3], dates, end, 0, flags, table)
    if table.filled[0] > plain:
        file_costs(itinerary, 2, table, plain, costs[1])
        choose_seeds(nodes, dates, costs, minima, seeds)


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


@noalloc_kernel
def polish_seeds(
    itinerary: Itinerary, seeds: StaySeeds, paths: np.ndarray, patience: Patience, work: Polisher
) -> float:
    """Leave the best of the polished seeds as path 0, and return its cost."""
    least, path = math.inf, paths[1]
    for seed in seeds.rows[: seeds.filled[0]]:
        if seed[0] > least + SEED_MARGIN:
            break
        _, path[1, WHEN], path[0, KIND], path[2, WHEN], path[2, KIND] = seed
        path[1, KIND] = STAY
        cost = polish_seed(itinerary, path, least, patience, work)
        if cost < least:
            copy_path(path, paths[0])
            least = cost
    return least


@kernel
def search_round_trips(
    shared: Itinerary, cells: np.ndarray, patience: Patience, solved: Solutions, halt: np.ndarray
) -> None:
    """Write the best round trip for each table of nodes in `cells`.

    Cells that share their leg out should be next to each other, with the longest first.
    """
    most = 0
    for nodes in cells:
        most = max(most, count_dates(nodes) + 1)
    every_date, costs = np.empty((most, 7)), np.empty((2, OFFSETS + ARCS, most))
    table, work = new_table(most, 1), new_polisher(2)
    paths = np.zeros((2, MOST_NODES, PATH_COLUMNS))
    seeds = StaySeeds(np.empty((MOST_SEEDS + 1, 5)), np.zeros(1, np.int64))
    minima = np.empty((2, ARCS * most, 2), np.int64)
    for cell in range(len(cells)):
        if halt[0]:
            break
        nodes = cells[cell]
        itinerary, dates = Itinerary(nodes, *shared[1:]), every_date[: count_dates(nodes)]
        if cell == 0 or not shares_outbound(nodes, cells[cell - 1]):
            # The steep arcs of the last date depend on the next.
            price_outbound(itinerary, every_date[: len(dates) + 1], table, costs[0])
        price_inbound(itinerary, dates, table, costs, minima, seeds)
        solved.costs[cell] = polish_seeds(itinerary, seeds, paths, patience, work)
        if solved.costs[cell] < math.inf:
            write_solution(itinerary, paths[0], work.layout, solved.tables[cell])
