"""Improving on a cell's best path, by polishing a seed or by adding a deep-space burn.

The functions share three paths: the best so far, one to polish, and a spare.
"""

import math

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..cruise.launch_window import BodyState
from ..numerics.vectors import combine, norm, scale
from ..optimizer.piecewise_descent import Patience
from .lattice.burn_seeds import kind_with_burn, nearest_arc
from .legs import KIND, ONE_TO_ONE, PARAMETERS, WHEN, has_burn
from .nodes import BURNS, ESCAPE_SQUARED, STEP, Itinerary, state_in, vector_in, write_vector
from .polish.descent import Polisher, polish
from .polish.variables import ARRIVING, BURN, LEAVING, VALUES, Layout, copy_path
from .solutions import solve_path

BURN_FRACTIONS = (0.2, 0.45, 0.75)  # of a leg, at which a new deep-space burn is tried
NUDGE = 1.002  # of the excess velocity, so that a new burn has a direction
SMALLEST_BURN = 0.003  # km/s: a deep-space burn must be this large, and a new one must save as much
# Beside an end that costs its whole excess speed, a deep-space burn can stand in for that end, and
# in effect move its date. Such a burn is kept only if it saves this share of its own size.
BARE_END_SHARE = 0.25


@noalloc_kernel
def remove_small_burns(legs: int, path: np.ndarray, layout: Layout) -> bool:
    """Turn each solved leg whose burn has all but vanished into an arc, and say if any did."""
    has_changed = False
    for leg in range(legs):
        values, start = layout.legs[leg, VALUES], state_in(layout.states[leg], 0)
        if has_burn(int(path[leg, KIND])) and norm(vector_in(values, BURN)) < SMALLEST_BURN:
            craft = BodyState(start[0], combine(1.0, start[1], 1.0, vector_in(values, LEAVING)))
            days = path[leg + 1, WHEN] - path[leg, WHEN]
            path[leg, KIND] = nearest_arc(craft, vector_in(layout.states[leg + 1], 0), days)
            has_changed = True
    return has_changed


@noalloc_kernel
def count_missing_legs(itinerary: Itinerary, path: np.ndarray, layout: Layout) -> tuple[int, int]:
    """Return how many legs of a path cannot be flown, and the first of them."""
    solve_path(itinerary, path, layout)
    count = first = 0
    for leg in range(len(itinerary.nodes) - 2, -1, -1):
        if math.isnan(layout.legs[leg, VALUES, ARRIVING]):
            count, first = count + 1, leg
    return count, first


@noalloc_kernel
def mend_dates(itinerary: Itinerary, path: np.ndarray, layout: Layout) -> bool:
    """Move the dates of a seed whose one leg cannot be flown, and return whether that mended it.

    A seed may be a little off the dates on which its legs were solved, and so too short for one.
    """
    nodes, (count, leg) = itinerary.nodes, count_missing_legs(itinerary, path, layout)
    for attempt in range(16 if count == 1 else 0):
        number = last = leg + attempt % 2
        while number > 0 and path[number - 1, KIND] >= ONE_TO_ONE:
            number -= 1
        sign = 1.0 if (last > leg) == (attempt % 4 < 2) else -1.0
        change = sign * nodes[number, STEP] * (1 + attempt // 4) / 6
        path[number, WHEN] += change
        if change and count_missing_legs(itinerary, path, layout)[0] == 0:
            return True
        path[number, WHEN] -= change
    return False


@inline_kernel
def polish_seed(
    itinerary: Itinerary, path: np.ndarray, rival: float, patience: Patience, work: Polisher
) -> float:
    """Polish a path as `polish` does, after mending its dates if it cannot be flown."""
    for _ in range(2):
        cost = polish(itinerary, path, rival, patience, work)
        if cost < math.inf or not mend_dates(itinerary, path, work.layout):
            break
    return cost


@inline_kernel
def is_bare(node: np.ndarray) -> bool:
    """Return whether a node is an end that costs its whole excess speed."""
    return node[BURNS] > 0 and node[ESCAPE_SQUARED] == 0


@noalloc_kernel
def keep_if_cheaper(
    itinerary: Itinerary, paths: np.ndarray, least: float, patience: Patience, work: Polisher
) -> float:
    """Polish path 1, copy it to path 0 if it scores under `least`, and return the lesser score.

    A score is the cost, plus BARE_END_SHARE of each burn in a leg that has a bare end.
    """
    nodes, path = itinerary.nodes, paths[1]
    for _ in range(2):
        score, burns = polish_seed(itinerary, path, least, patience, work), 0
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
