"""The tables of legs of every kind, which the sweeps share."""

import math

import numpy as np

from ...compiler.jit import kernel
from ..nodes import STEP
from .burn_seeds import add_burn_seeds
from .steep_arcs import add_steep_arcs
from .tables import OUT, LegTable, add_arcs, add_resonances, new_table

SPEED_BINS = 64


@kernel
def add_other_legs(
    nodes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    first: int,
    flags: np.ndarray,
    has_burns: bool,
    table: LegTable,
) -> None:
    """Append the legs to the last of these nodes, but for the plain arcs from column `first`.

    Steep arcs are added only beside the dates that `flags` marks.
    """
    node = nodes[len(nodes) - 1]
    step = max(node[STEP], nodes[len(nodes) - 2, STEP])
    add_steep_arcs(node, starts, ends, first, flags, table)
    add_resonances(node, starts, ends, 0.5 * step if step else 1.0, table)
    if has_burns:
        add_burn_seeds(node, starts, ends, table)


@kernel
def copy_by_speed(legs: np.ndarray, target: np.ndarray) -> None:
    """Copy some legs in order of their starting speed, to within a km/s or so.

    Neighbouring lanes then have similar legs, and can all skip the same states.
    """
    bins, places = np.empty(legs.shape[1], np.int64), np.zeros(SPEED_BINS + 1, np.int64)
    for n in range(len(bins)):
        speed = math.sqrt(legs[OUT, n] ** 2 + legs[OUT + 1, n] ** 2 + legs[OUT + 2, n] ** 2)
        bins[n] = min(int(2 * speed), SPEED_BINS - 1)
        places[bins[n] + 1] += 1
    for k in range(SPEED_BINS):
        places[k + 1] += places[k]
    for n in range(len(bins)):
        for row in range(len(legs)):
            target[row, places[bins[n]]] = legs[row, n]
        places[bins[n]] += 1


@kernel
def tabulate(
    nodes: np.ndarray, starts: np.ndarray, ends: np.ndarray, has_burns: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return the table of legs to the last of these nodes, and where each start's legs begin."""
    table, firsts = new_table(len(starts), len(ends)), np.zeros(len(starts) + 1, np.int64)
    flags = np.ones(len(ends), np.bool_)
    for i in range(len(starts)):
        add_arcs(nodes[len(nodes) - 1], starts[i : i + 1], ends, table)
        add_other_legs(nodes, starts[i : i + 1], ends, firsts[i], flags, has_burns, table)
        firsts[i + 1] = table.filled[0]
    legs = np.empty((table.filled[0], len(table.legs)), np.float32).T
    for i in range(len(starts)):
        copy_by_speed(table.legs[:, firsts[i] : firsts[i + 1]], legs[:, firsts[i] : firsts[i + 1]])
    return legs, firsts
