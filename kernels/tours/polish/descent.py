"""Moving a path to the optimum near it, by a quasi-Newton SQP."""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.vectors import dot, norm
from ...optimizer.piecewise_descent import VIOLATION, DescentWork, Patience, descender, descent_work
from ...optimizer.piecewise_qp import pivot
from ..legs import KIND, STAY, has_burn
from ..nodes import Itinerary, vector_in
from .model import MOST_ROWS, evaluate
from .variables import (
    BURN,
    MOST_VARIABLES,
    SLOTS,
    VALUES,
    Layout,
    copy_path,
    empty_layout,
    lay_out,
    move_path,
)

TOLERANCE = 1e-6  # km/s of predicted gain
FIRST_RADIUS = 30.0  # the longest first step in any variable


class Polisher(NamedTuple):
    """The arrays of the polish."""

    layout: Layout
    descent: DescentWork


@kernel
def new_polisher(size: int) -> Polisher:
    """Allocate the arrays for paths of at most `size` variables."""
    return Polisher(empty_layout(), descent_work(MOST_ROWS, min(size, MOST_VARIABLES)))


@noalloc_kernel
def start_hessian(legs: int, size: int, layout: Layout, inverse: np.ndarray) -> None:
    """Estimate the Hessian from how fast each excess velocity and burn turns, and invert it."""
    for a in range(size):
        for b in range(size):
            inverse[a, b] = 1e-6 * (a == b)
    for leg in range(legs):
        kind, table, slots = int(layout.path[leg, KIND]), layout.legs[leg], layout.slots[leg]
        for first in range(0, 0 if kind == STAY else BURN + has_burn(kind), 3):
            weight = 0.3 / max(norm(vector_in(table[VALUES], first)), 1e-3)
            for a in range(SLOTS):
                for b in range(SLOTS if slots[a] >= 0 else 0):
                    if slots[b] >= 0:
                        product = dot(vector_in(table[a], first), vector_in(table[b], first))
                        inverse[slots[a], slots[b]] += weight * product
    for k in range(size):
        pivot(inverse, size, k)


@inline_kernel
def cost_at(args: tuple[Itinerary, Layout], point: np.ndarray, model: np.ndarray) -> float:
    """Move the path to these variables, fill in its model, and return its cost in km/s."""
    itinerary, layout = args
    move_path(len(itinerary.nodes), point, layout)
    return evaluate(itinerary, layout, model)


descend = descender(cost_at, TOLERANCE, FIRST_RADIUS)


@noalloc_kernel
def polish(
    itinerary: Itinerary, path: np.ndarray, rival: float, patience: Patience, work: Polisher
) -> float:
    """Improve a path in place, and return its cost, or inf if it cannot keep to the limits.

    The work may stop early if the path seems unable to cost less than `rival`.
    """
    layout, arrays = work
    count, size = len(itinerary.nodes), lay_out(itinerary.nodes, path, layout)
    best, cost = 0, evaluate(itinerary, layout, arrays.models[0]) if size >= 0 else math.inf
    if cost == math.inf:
        return cost
    for a in range(size):
        arrays.points[0, a] = 0.0
    start_hessian(count - 1, size, layout, arrays.inverse)
    if size:
        best, cost, _ = descend((itinerary, layout), arrays, size, cost, rival, patience)
    move_path(count, arrays.points[best], layout)
    copy_path(layout.path, path)
    return cost if arrays.models[best, 0, VIOLATION] == 0 else math.inf
