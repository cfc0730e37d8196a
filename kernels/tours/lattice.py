"""The forward sweep of the dynamic programme, from one departure over a lattice of flyby dates.

A state is a way to arrive at a node on one date: a leg, the state that it began from, and the cost
so far. The states of a date depend only on earlier dates, so they are the same however far a sweep
goes, and a cell's result does not depend on which other cells share its departure.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..compiler.memory import load, store
from ..compiler.simd import broadcast_like, maximum, where
from ..compiler.simd_types import WIDTH
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, combine, dot, norm
from .burn_seeds import add_burn_seeds
from .flyby import Asymptote, asymptote_of, rough_flyby_cost
from .legs import ONE_TO_ONE
from .nodes import DEPTH, KEEPS_SPEED, STEP, Itinerary, rough_end_cost
from .polish import Patience
from .tables import COST, END, FAMILY, IN, OUT, START, LegTable, add_arcs, add_resonances, new_table

# A state's first columns are its leg's rows in a table, with COST as the total so far. Its columns
# from DATE take the place of START and END.
DATE, PARENT = START, END
LINEAGE = 11  # a hash of the families of its legs, which is 0 if they are all 1:1 resonances
FIRST_SIBLING, SIBLINGS = 12, 13  # the states of the same node and date
ASYMPTOTE, STATE_COLUMNS = 14, 20  # the fields of its `Asymptote`
LINEAGES = 2**24 - 3  # a prime, below which single precision holds every whole number


class Effort(NamedTuple):
    """How thoroughly to search. The costs are in km/s."""

    resolution: float  # dates of the lattice in each of a planet's usual steps
    states: int  # the most for one date
    date_margin: float  # a state is dropped if it costs this much more than its date's cheapest
    distance_factor: float  # or this times its distance in velocity more than any other,
    family_margin: float  # and this much besides if their lineages differ
    candidates: int  # the most paths to polish
    candidate_margin: float  # the most by which one may be dearer than the cheapest on the lattice
    patience: Patience


class Layer(NamedTuple):
    """The states at one node, after those of the nodes before it."""

    states: np.ndarray
    dates: np.ndarray  # a set of dates, as in `tables`
    firsts: np.ndarray  # the states of date i are firsts[i] to firsts[i + 1]


class GrowingLayer(NamedTuple):
    """The states found so far for each date of a node."""

    states: np.ndarray  # by date, place and column
    counts: np.ndarray
    least: np.ndarray


@noalloc_kernel
def add_legs(
    nodes: np.ndarray, starts: np.ndarray, ends: np.ndarray, has_burns: bool, table: LegTable
) -> None:
    """Append the legs of every kind that end at the last of these nodes."""
    node = nodes[len(nodes) - 1]
    step = max(node[STEP], nodes[len(nodes) - 2, STEP])
    add_arcs(node, starts, ends, table)
    add_resonances(node, starts, ends, 0.5 * step if step else 1.0, table)
    if has_burns:
        add_burn_seeds(node, starts, ends, table)


@kernel
def tabulate(
    nodes: np.ndarray, starts: np.ndarray, ends: np.ndarray, has_burns: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return the table of legs to the last of these nodes, and where each start's legs begin."""
    table, firsts = new_table(len(starts), len(ends)), np.zeros(len(starts) + 1, np.int64)
    for i in range(len(starts)):
        add_legs(nodes, starts[i : i + 1], ends, has_burns, table)
        firsts[i + 1] = table.count[0]
    legs = np.empty((len(table.legs), table.count[0]), np.float32)
    for row in range(len(legs)):
        for n in range(table.count[0]):
            legs[row, n] = table.legs[row, n]
    return legs, firsts


@inline_kernel
def singles_in(row: np.ndarray, first: int) -> Vector:
    """Return three single-precision items of a row as a vector."""
    return np.float64(row[first]), np.float64(row[first + 1]), np.float64(row[first + 2])


@inline_kernel
def cost_after_flyby(node: np.ndarray, state: np.ndarray, leaving: Asymptote) -> Real:
    """Return a state's cost plus that of a flyby from it, for floats or lanes."""
    arriving = Asymptote(singles_in(state, ASYMPTOTE), *singles_in(state, ASYMPTOTE + 3))
    cost = np.float64(state[COST]) + rough_flyby_cost(arriving, leaving)
    if node[KEEPS_SPEED] and state[LINEAGE] == 0:
        cost += maximum(leaving.speed - arriving.speed, 0.0)
    return cost


@inline_kernel
def lineage_after(lineage: float, family: float) -> int:
    """Return the LINEAGE of a state from its parent's and its leg's family."""
    if lineage == 0 and int(family) == ONE_TO_ONE:
        return 0
    return (int(lineage) * 521 + int(8 * family) + 1) % LINEAGES


@inline_kernel
def outweighs(extra: float, distance: Vector, is_rival: bool, effort: Effort) -> bool:
    """Return whether a state that costs `extra` more than another is not worth keeping."""
    extra -= effort.family_margin * is_rival
    return extra >= 0 and extra * extra >= effort.distance_factor**2 * dot(distance, distance)


@noalloc_kernel
def make_room(
    states: np.ndarray, count: int, cost: float, excess: Vector, lineage: int, effort: Effort
) -> int:
    """Return the place for a new state among a date's, or -1 if it is not worth keeping.

    The states that it outweighs are removed, so the place is also the number of those that remain.
    """
    for n in range(count - 1, -1, -1):
        state = states[n]
        distance = combine(1.0, excess, -1.0, singles_in(state, IN))
        if outweighs(cost - state[COST], distance, lineage != state[LINEAGE], effort):
            return -1
    kept, dearest = 0, 0
    for n in range(count):
        state = states[n]
        extra, distance = state[COST] - cost, combine(1.0, excess, -1.0, singles_in(state, IN))
        is_rival = lineage != state[LINEAGE]
        if extra <= effort.date_margin and not outweighs(extra, distance, is_rival, effort):
            for column in range(LINEAGE + 1 if kept < n else 0):
                states[kept, column] = state[column]
            kept, dearest = kept + 1, kept if state[COST] > states[dearest, COST] else dearest
    if kept < len(states):
        return kept
    if states[dearest, COST] <= cost:
        return -1
    for column in range(LINEAGE + 1):
        states[dearest, column] = states[kept - 1, column]
    return kept - 1


@inline_kernel
def offer_state(
    leg: np.ndarray,
    cost: float,
    parent: int,
    before: Layer,
    j: int,
    layer: GrowingLayer,
    effort: Effort,
) -> None:
    """Add the state at the end of a leg to date j of a layer, if it is worth keeping."""
    lineage = lineage_after(before.states[parent, LINEAGE], leg[FAMILY])
    states = layer.states[j]
    place = make_room(states, layer.counts[j], cost, singles_in(leg, IN), lineage, effort)
    if place >= 0:
        for column in range(FAMILY + 1):
            states[place, column] = leg[column]
        states[place, COST], states[place, PARENT], states[place, LINEAGE] = cost, parent, lineage
        layer.counts[j], layer.least[j] = place + 1, min(layer.least[j], cost)


@noalloc_kernel
def join_legs(
    itinerary: Itinerary, before: Layer, i: int, legs: np.ndarray, buffer: np.ndarray
) -> None:
    """Find the cheapest state of date i from which to begin each of these legs.

    The costs go in row 3 of the buffer, and the states in row 4.
    """
    number, count, room = len(itinerary.nodes) - 2, legs.shape[1], buffer.shape[1]
    node, at = itinerary.nodes[number], np.int64(buffer.ctypes.data)
    for axis in range(3):
        for n in range(count):
            buffer[axis, n] = legs[OUT + axis, n]
    for n in range(count if number == 0 else 0):
        speed = norm((buffer[0, n], buffer[1, n], buffer[2, n]))
        buffer[3, n], buffer[4, n] = rough_end_cost(itinerary, 0, speed), 0.0
    for n in range(0, count if number else 0, WIDTH):
        excess = load(at, n), load(at, room + n), load(at, 2 * room + n)
        leaving = asymptote_of(excess, node[DEPTH])
        least, parent = broadcast_like((math.inf, 0.0), leaving.speed)
        for state in range(before.firsts[i], before.firsts[i + 1]):
            cost = cost_after_flyby(node, before.states[state], leaving)
            least, parent = where(cost < least, (cost, float(state)), (least, parent))
        store(at, 3 * room + n, least)
        store(at, 4 * room + n, parent)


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
    (legs, firsts), buffer = table, np.ones((5, np.diff(table[1]).max() + WIDTH))
    for row in range(max(-offsets[0], 0), min(len(firsts) - 1, len(before.dates) - offsets[0])):
        i, own = row + offsets[0], legs[:, firsts[row] : firsts[row + 1]]
        if before.firsts[i] == before.firsts[i + 1]:
            continue
        join_legs(itinerary, before, i, own, buffer)
        for n in range(own.shape[1]):
            j, cost = int(own[END, n]) + offsets[1], buffer[3, n] + own[COST, n]
            if 0 <= j < len(layer.least) and cost < layer.least[j] + effort.date_margin:
                offer_state(own[:, n], cost, int(buffer[4, n]), before, j, layer, effort)


@kernel
def finish_layer(before: Layer, layer: GrowingLayer, dates: np.ndarray, deepest: float) -> Layer:
    """Return a grown layer's states in one array, after those of the layer before."""
    firsts = np.empty(len(dates) + 1, np.int64)
    firsts[0] = len(before.states)
    for j in range(len(dates)):
        firsts[j + 1] = firsts[j] + layer.counts[j]
    states = np.empty((firsts[len(dates)], STATE_COLUMNS), np.float32)
    for n in range(firsts[0]):
        for column in range(STATE_COLUMNS):
            states[n, column] = before.states[n, column]
    for j in range(len(dates)):
        for place in range(layer.counts[j]):
            state = states[firsts[j] + place]
            for column in range(LINEAGE + 1):
                state[column] = layer.states[j, place, column]
            state[DATE], state[FIRST_SIBLING], state[SIBLINGS] = (
                dates[j, 0],
                firsts[j],
                layer.counts[j],
            )
            asymptote = asymptote_of(singles_in(state, IN), deepest)
            for k, value in enumerate(asymptote.direction + asymptote[1:]):
                state[ASYMPTOTE + k] = value
    return Layer(states, dates, firsts)
