"""The best tour of each cell that shares a departure, from the states of its last flyby."""

import math

import numpy as np

from ..compiler.jit import kernel, noalloc_kernel
from .improve import add_burns, keep_if_cheaper
from .lattice.candidates import Candidates, choose_candidates, new_candidates, take_cheapest
from .lattice.seeds import write_path
from .lattice.states import Effort, Layer
from .lattice.tables import LegTable, new_table
from .legs import PATH_COLUMNS
from .nodes import Itinerary
from .polish.descent import Polisher, new_polisher
from .polish.variables import MOST_NODES
from .solutions import Solutions, write_solution


@noalloc_kernel
def polish_candidates(
    itinerary: Itinerary,
    layer: Layer,
    table: LegTable,
    found: Candidates,
    paths: np.ndarray,
    least: float,
    effort: Effort,
    work: Polisher,
) -> float:
    """Polish the candidates, the cheapest first, and return the score of the best path."""
    factor = 1 + effort.margin_share
    place = take_cheapest(found, factor * least + effort.polish_margin)
    while place >= 0:
        write_path(itinerary, layer.states, table.legs, found.chains[place], paths[1])
        least = keep_if_cheaper(itinerary, paths, least, effort.patience, work)
        place = take_cheapest(found, factor * least + effort.polish_margin)
    return least


@kernel
def search_tours(
    shared: Itinerary,
    cells: np.ndarray,
    layer: Layer,
    has_burns: bool,
    effort: Effort,
    solved: Solutions,
    halt: np.ndarray,
) -> None:
    """Improve on the tour in `solved` for each table of nodes in `cells`.

    The tables differ only in their last row. `layer` has the states of the node before that, and
    `shared` has the arrays that the nodes refer to.
    """
    count, last = len(cells), cells.shape[1] - 1
    work = new_polisher(last - 1 + last * (4 if has_burns else 2))
    table, found = new_table(len(layer.dates), 1), new_candidates(effort)
    paths = np.zeros((3, MOST_NODES, PATH_COLUMNS))
    for cell in range(count):
        if halt[0]:
            break
        itinerary, least = Itinerary(cells[cell], *shared[1:]), solved.costs[cell]
        for n in range(last + 1):
            for column in range(PATH_COLUMNS):
                paths[0, n, column] = solved.tables[cell, n, column]
        choose_candidates(itinerary, layer, has_burns, effort, table, found)
        least = polish_candidates(itinerary, layer, table, found, paths, least, effort, work)
        if least < math.inf:
            if has_burns:
                least = add_burns(itinerary, paths, least, effort.patience, work)
            write_solution(itinerary, paths[0], work.layout, solved.tables[cell])
        solved.costs[cell] = least
