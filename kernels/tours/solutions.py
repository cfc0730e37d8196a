"""The results of a search, from which a cell's outputs and its plan are made."""

from typing import NamedTuple

import numpy as np

from ..compiler.jit import noalloc_kernel
from .flyby import flyby_between
from .legs import KIND, PATH_COLUMNS, STAY
from .nodes import DEPTH, Itinerary, vector_in
from .polish.variables import ARRIVING, LEAVING, VALUES, Layout, lay_out, solve_legs

# A solution has a row for each node. After the path's columns, it has the vectors of the leg that
# begins there, the depth and Δv of the flyby there, and the state of the body.
VECTORS = PATH_COLUMNS
FLYBY_DEPTH, FLYBY_DV, BODY_STATE, SOLUTION_COLUMNS = (VECTORS + n for n in (9, 10, 11, 17))
SMALLEST_TURN = 1e-6  # km/s: a smaller burn to complete a turn is only the polish's tolerance


class Solutions(NamedTuple):
    """The results of some cells."""

    costs: np.ndarray  # as the search priced them, or inf if it found no path
    tables: np.ndarray


@noalloc_kernel
def solve_path(itinerary: Itinerary, path: np.ndarray, layout: Layout) -> None:
    """Solve the legs of a path that has been polished."""
    if lay_out(itinerary.nodes, path, layout) < 0:
        return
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
