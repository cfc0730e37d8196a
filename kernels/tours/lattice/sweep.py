"""The forward sweep of the dynamic programme, from one departure over a lattice of flyby dates.

The states of a date depend only on earlier dates. So they are the same however far a sweep goes,
and a cell's result does not depend on which other cells share its departure.
"""

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.memory import load, store
from ...compiler.simd import any_of, broadcast_like, fma, minimum, where
from ...compiler.simd_types import WIDTH
from ...numerics.vectors import combine, norm
from ..flyby import asymptote_of, least_flyby_cost
from ..nodes import DEPTH, Itinerary, rough_end_cost, vector_in
from .states import Effort, GrowingLayer, Layer, arrival_at, cost_after_flyby, offer_state
from .tables import COST, END, IN, OUT, singles_in


@inline_kernel
def list_legs(
    legs: np.ndarray,
    offset: int,
    least: float,
    layer: GrowingLayer,
    effort: Effort,
    buffer: np.ndarray,
) -> int:
    """Put in the buffer the legs that could give a state worth keeping, and return their number.

    `least` is the cost of the cheapest state that they can begin from.
    """
    count, cheapest = 0, layer.cheapest
    for n in range(legs.shape[1]):
        leg = legs[:, n]
        j = int(leg[END]) + offset
        if 0 <= j < len(cheapest):
            distance = norm(combine(1.0, singles_in(leg, IN), -1.0, vector_in(cheapest[j], 1)))
            margin = fma(effort.distance_factor, distance, effort.family_margin)
            most = cheapest[j, 0] + minimum(margin, effort.date_margin) - leg[COST]
            buffer[0, count], buffer[1, count], buffer[2, count] = singles_in(leg, OUT)
            buffer[3, count], buffer[5, count], count = most, n, count + (least < most)
    for n in range(count, count + WIDTH):
        buffer[3, n] = 0.0
    return count


@noalloc_kernel
def join_legs(node: np.ndarray, before: Layer, i: int, count: int, buffer: np.ndarray) -> None:
    """Find the cheapest state of date i from which to begin each of `count` legs.

    Rows 0 to 2 of the buffer hold the legs' excess velocities, and row 3 the costs to beat. Those
    costs are lowered, and the states that lowered them go in row 4, or else -1.
    """
    at, room = np.int64(buffer.ctypes.data), buffer.shape[1]
    for n in range(0, count, WIDTH):
        leaving = asymptote_of(
            (load(at, n), load(at, room + n), load(at, 2 * room + n)), node[DEPTH]
        )
        least = load(at, 3 * room + n)
        parent = broadcast_like(-1.0, least)
        for number in range(before.firsts[i], before.firsts[i + 1]):
            arrival = arrival_at(before.arrivals, number)
            if any_of(arrival.cost + least_flyby_cost(arrival.asymptote, leaving) < least):
                cost = cost_after_flyby(arrival, leaving)
                least, parent = where(cost < least, (cost, float(number)), (least, parent))
        store(at, 3 * room + n, least)
        store(at, 4 * room + n, parent)


@noalloc_kernel
def extend_date(
    itinerary: Itinerary,
    before: Layer,
    places: tuple[int, int],
    legs: np.ndarray,
    layer: GrowingLayer,
    effort: Effort,
    buffer: np.ndarray,
) -> None:
    """Offer the legs from one date. `places` are that date, and the offset of the legs' ends."""
    (i, offset), number = places, len(itinerary.nodes) - 2
    count = list_legs(legs, offset, before.states[before.firsts[i], COST], layer, effort, buffer)
    if number:
        join_legs(itinerary.nodes[number], before, i, count, buffer)
    for k in range(count):
        leg, cost, parent = legs[:, int(buffer[5, k])], buffer[3, k], int(buffer[4, k])
        if number == 0:
            cost, parent = rough_end_cost(itinerary, 0, norm(singles_in(leg, OUT))), 0
        if parent >= 0:
            offer_state(
                leg, cost + leg[COST], parent, before, int(leg[END]) + offset, layer, effort
            )


@kernel
def extend_states(
    itinerary: Itinerary,
    before: Layer,
    table: tuple[np.ndarray, np.ndarray],
    offsets: tuple[int, int],
    layer: GrowingLayer,
    effort: Effort,
) -> None:
    """Offer a table's legs to the layer of the itinerary's last node.

    The `offsets` are the places of the table's first start and first end among the layers' dates.
    """
    (legs, firsts), room = table, WIDTH
    for row in range(len(firsts) - 1):
        room = max(room, WIDTH * ((firsts[row + 1] - firsts[row]) // WIDTH + 2))
    buffer = np.zeros((6, room))
    for row in range(max(-offsets[0], 0), min(len(firsts) - 1, len(before.dates) - offsets[0])):
        i, own = row + offsets[0], legs[:, firsts[row] : firsts[row + 1]]
        if before.firsts[i] < before.firsts[i + 1]:
            extend_date(itinerary, before, (i, offsets[1]), own, layer, effort, buffer)
