"""The best tour of each cell that shares a departure, from the states of its last flyby."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..cruise.launch_window import BodyState
from ..numerics.vectors import combine, norm, scale
from .burn_seeds import kind_with_burn, nearest_arc
from .candidates import Candidates, choose_candidates, new_candidates, write_path
from .flyby import flyby_between
from .lattice import Effort, Layer, add_legs
from .legs import KIND, PARAMETERS, PATH_COLUMNS, STAY, WHEN, has_burn
from .nodes import BURNS, DATE, DEPTH, ESCAPE_SQUARED, Itinerary, state_in
from .polish import Patience, Polisher, new_polisher, polish
from .tables import fill_states, new_table
from .variables import (
    ARRIVING,
    BURN,
    LEAVING,
    MOST_NODES,
    VALUES,
    Layout,
    copy_path,
    lay_out,
    solve_legs,
    vector_in,
    write_vector,
)

# A solution has a row for each node. After the path's columns, it has the vectors of the leg that
# begins there, the depth and Δv of the flyby there, and the state of the body.
VECTORS = PATH_COLUMNS
FLYBY_DEPTH, FLYBY_DV, BODY_STATE, SOLUTION_COLUMNS = (VECTORS + n for n in (9, 10, 11, 17))
BURN_FRACTIONS = (0.2, 0.45, 0.75)  # of a leg, at which a new deep-space burn is tried
NUDGE = 1.002  # of the excess velocity, so that a new burn has a direction
SMALLEST_BURN = 0.003  # km/s: a deep-space burn must be this large, and a new one must save as much
# Beside an end that costs its whole excess speed, a deep-space burn can stand in for that end, and
# in effect move its date. Such a burn is kept only if it saves this share of its own size.
BARE_END_SHARE = 0.25
SMALLEST_TURN = 1e-6  # km/s: a smaller burn to complete a turn is only the polish's tolerance


class Solutions(NamedTuple):
    """The results of some cells."""

    costs: np.ndarray  # as the search priced them, or inf if it found no path
    tables: np.ndarray


@noalloc_kernel
def solve_path(itinerary: Itinerary, path: np.ndarray, layout: Layout) -> None:
    """Solve the legs of a path that has been polished."""
    lay_out(itinerary.nodes, path, layout)
    for n in range(len(itinerary.nodes)):
        layout.slots[n, :] = -1  # so that no derivative is found
    solve_legs(itinerary, layout)


@noalloc_kernel
def write_solution(
    itinerary: Itinerary, path: np.ndarray, layout: Layout, table: np.ndarray
) -> None:
    """Write a path, with its excess velocities and burns, as a solution."""
    solve_path(itinerary, path, layout)
    nodes, legs = itinerary.nodes, layout.legs
    for n in range(len(nodes)):
        for column in range(PATH_COLUMNS):
            table[n, column] = layout.path[n, column]
        for column in range(6):
            table[n, BODY_STATE + column] = layout.states[n, column]
        for column in range(9 if n + 1 < len(nodes) and path[n, KIND] != STAY else 0):
            table[n, VECTORS + column] = legs[n, VALUES, column]
        if nodes[n, DEPTH]:
            excesses = vector_in(legs[n - 1, VALUES], ARRIVING), vector_in(legs[n, VALUES], LEAVING)
            flyby = flyby_between(*excesses, nodes[n, DEPTH])
            table[n, FLYBY_DEPTH] = flyby.depth
            table[n, FLYBY_DV] = flyby.periapsis_burn
            table[n, FLYBY_DV] += flyby.extra_burn if flyby.extra_burn > SMALLEST_TURN else 0.0


@noalloc_kernel
def remove_small_burns(legs: int, path: np.ndarray, layout: Layout) -> bool:
    """Turn each solved leg whose burn has all but vanished into an arc, and say if there was one."""
    has_changed = False
    for leg in range(legs):
        values, start = layout.legs[leg, VALUES], state_in(layout.states[leg], 0)
        if has_burn(int(path[leg, KIND])) and norm(vector_in(values, BURN)) < SMALLEST_BURN:
            craft = BodyState(start[0], combine(1.0, start[1], 1.0, vector_in(values, LEAVING)))
            days = path[leg + 1, WHEN] - path[leg, WHEN]
            path[leg, KIND] = nearest_arc(craft, vector_in(layout.states[leg + 1], 0), days)
            has_changed = True
    return has_changed


@inline_kernel
def is_bare(node: np.ndarray) -> bool:
    """Return whether a node is an end that costs its whole excess speed."""
    return node[BURNS] > 0 and node[ESCAPE_SQUARED] == 0


@noalloc_kernel
def keep_if_cheaper(
    itinerary: Itinerary, paths: np.ndarray, least: float, patience: Patience, work: Polisher
) -> float:
    """Polish path 1, and copy it to path 0 if it scores less than `least`. Returns the lesser score.

    A score is the cost, plus BARE_END_SHARE of each burn in a leg that has a bare end.
    """
    nodes, path = itinerary.nodes, paths[1]
    for _ in range(2):
        score, burns = polish(itinerary, path, least, patience, work), 0
        for leg in range(len(nodes) - 1):
            burns += has_burn(int(path[leg, KIND]))
        is_near = burns > 0 and score < least + 0.2
        if is_near:
            solve_path(itinerary, path, work.layout)
            for leg in range(len(nodes) - 1):
                share = BARE_END_SHARE * (is_bare(nodes[leg]) or is_bare(nodes[leg + 1]))
                score += share * norm(vector_in(work.layout.legs[leg, VALUES], BURN))
        if score < least:
            copy_path(path, paths[0])
            least = score
        # A burn of nearly nothing is a kink that stalls the polish, so it is tried again without.
        if not (is_near and remove_small_burns(len(nodes) - 1, path, work.layout)):
            break
    return least


@noalloc_kernel
def add_burns(
    itinerary: Itinerary, paths: np.ndarray, least: float, patience: Patience, work: Polisher
) -> float:
    """Try a deep-space burn in each leg of path 0 that has none, and return the cost."""
    layout = work.layout
    for leg in range(len(itinerary.nodes) - 1):
        if has_burn(int(paths[0, leg, KIND])):
            continue
        copy_path(paths[0], paths[2])
        for fraction in BURN_FRACTIONS:
            copy_path(paths[2], paths[1])
            solve_path(itinerary, paths[1], layout)
            row, days = paths[1, leg], paths[1, leg + 1, WHEN] - paths[1, leg, WHEN]
            leaving = scale(NUDGE, vector_in(layout.legs[leg, VALUES], LEAVING))
            start, end = state_in(layout.states[leg], 0), state_in(layout.states[leg + 1], 0)
            row[KIND] = kind_with_burn(start, end, days, leaving, fraction)
            write_vector(row, PARAMETERS, leaving)
            row[PARAMETERS + 3], goal = fraction, least - SMALLEST_BURN
            cost = keep_if_cheaper(itinerary, paths, goal, patience, work)
            least = cost if cost != goal else least
    return least


@inline_kernel
def take_cheapest(found: Candidates) -> int:
    """Return the cheapest candidate that has not been taken, or -1 if none is left."""
    place, least = -1, math.inf
    for n in range(found.count[0]):
        place, least = (n, found.costs[n]) if found.costs[n] < least else (place, least)
    if place >= 0:
        found.costs[place] = math.inf
    return place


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
    """Improve on the tour in `solved` for each table of nodes in `cells`, which differ only in the last row.

    `layer` has the states of the node before that, and `shared` the arrays that the nodes refer to.
    """
    count, last = len(cells), cells.shape[1] - 1
    work = new_polisher(last - 1 + last * (4 if has_burns else 2))
    table, found = new_table(len(layer.dates), 1), new_candidates(effort.candidates)
    paths, arrival = np.zeros((3, MOST_NODES, PATH_COLUMNS)), np.empty((1, 7))
    for cell in range(count):
        if halt[0]:
            break
        itinerary, least = Itinerary(cells[cell], *shared[1:]), solved.costs[cell]
        for n in range(last + 1):
            for column in range(PATH_COLUMNS):
                paths[0, n, column] = solved.tables[cell, n, column]
        arrival[0, 0], table.count[0] = cells[cell, last, DATE], 0
        fill_states(itinerary, last, arrival)
        add_legs(cells[cell], layer.dates, arrival, has_burns, table)
        legs = table.legs[:, : table.count[0]]
        choose_candidates(itinerary, layer, legs, effort, found)
        for _ in range(found.count[0]):
            place = take_cheapest(found)
            if place < 0:
                break
            write_path(itinerary, layer.states, legs, found.chains[place], paths[1])
            least = keep_if_cheaper(itinerary, paths, least, effort.patience, work)
        if least < math.inf:
            least = (
                add_burns(itinerary, paths, least, effort.patience, work) if has_burns else least
            )
            write_solution(itinerary, paths[0], work.layout, solved.tables[cell])
        solved.costs[cell] = least
