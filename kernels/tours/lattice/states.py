"""The states of the dynamic programme, and the rule for which of them are worth keeping.

A state is a way to arrive at a node on one date: a leg, the state that it began from, and the cost
so far.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.memory import load, store
from ...compiler.simd import any_of, fma, maximum, where
from ...compiler.simd_types import WIDTH
from ...numerics.elementary import Real
from ...numerics.vectors import dot
from ...optimizer.piecewise_descent import Patience
from ..flyby import FlybyAsymptote, asymptote_of, rough_flyby_cost
from ..legs import ONE_TO_ONE
from ..nodes import DEPTH, MAY_NOT_GAIN
from .tables import COST, END, FAMILY, IN, START, singles_in

# A state's first columns are its leg's rows in a table, with COST as the total so far. Its columns
# from REACHED take the place of START and END.
REACHED, PARENT = START, END
LINEAGE = 11  # a hash of the families of its legs, which is 0 if they are all 1:1 resonances
FIRST_SIBLING, SIBLINGS, STATE_COLUMNS = 12, 13, 14  # the states of the same node and date
KEYS, ARRIVAL_ROWS = 5, 9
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
    polish_margin: float  # and than the best polished path so far
    margin_share: float  # of the cost, which is added to both margins
    patience: Patience


class Layer(NamedTuple):
    """The states at one node, after those of the nodes before it."""

    states: np.ndarray
    arrivals: np.ndarray  # a column for each state, with the fields of its `Arrival`
    dates: np.ndarray  # a set of dates, as in `tables`
    firsts: np.ndarray  # the states of date i are firsts[i] to firsts[i + 1]


class Arrival(NamedTuple):
    """What a flyby's cost needs to know of a state, for floats or lanes."""

    cost: Real
    gain_price: Real  # 1 if the flyby may not add speed, which then costs that much more
    asymptote: FlybyAsymptote


class GrowingLayer(NamedTuple):
    """The states found so far for each date of a node."""

    states: np.ndarray  # by date, place and column
    keys: np.ndarray  # by date, row and place: each state's cost, excess velocity and lineage
    used: np.ndarray  # how many places of each date have ever held a state
    cheapest: np.ndarray  # the cost and excess velocity of each date's cheapest state


@inline_kernel
def arrival_at(arrivals: np.ndarray, n: int) -> Arrival:
    """Return one state's arrival."""
    a = arrivals[:, n]
    return Arrival(a[0], a[1], FlybyAsymptote((a[2], a[3], a[4]), a[5], a[6], a[7], a[8]))


@inline_kernel
def arrivals_from(arrivals: np.ndarray, n: int) -> Arrival:
    """Return the arrivals of WIDTH states as lanes, from state n onwards."""
    at, k = np.int64(arrivals.ctypes.data) + 8 * n, arrivals.shape[1]
    direction = load(at, 2 * k), load(at, 3 * k), load(at, 4 * k)
    others = load(at, 5 * k), load(at, 6 * k), load(at, 7 * k), load(at, 8 * k)
    return Arrival(load(at, 0), load(at, k), FlybyAsymptote(direction, *others))


@inline_kernel
def cost_after_flyby(arrival: Arrival, leaving: FlybyAsymptote) -> Real:
    """Return a state's cost plus that of a flyby from it, for floats or lanes."""
    gain = maximum(leaving.speed - arrival.asymptote.speed, 0.0)
    return fma(
        arrival.gain_price, gain, arrival.cost + rough_flyby_cost(arrival.asymptote, leaving)
    )


@inline_kernel
def lineage_after(lineage: float, family: float) -> int:
    """Return the LINEAGE of a state from its parent's and its leg's family."""
    if lineage == 0 and int(family) == ONE_TO_ONE:
        return 0
    return (int(lineage) * 521 + int(8 * family) + 1) % LINEAGES


@inline_kernel
def compare(
    keys: Any, room: int, n: int, new: tuple[float, ...], effort: Effort
) -> tuple[Real, Real]:
    """Return where the states from place n outweigh a new one, and where it outweighs them.

    `keys` is the address of a date's keys, whose rows have this much room.
    """
    extra = new[0] - load(keys, n)
    gap = (
        load(keys, room + n) - new[1],
        load(keys, 2 * room + n) - new[2],
        load(keys, 3 * room + n) - new[3],
    )
    spare = abs(extra) - where(load(keys, 4 * room + n) == new[4], 0.0, effort.family_margin)
    is_decided = spare * abs(spare) >= effort.distance_factor**2 * dot(gap, gap)
    is_decided |= abs(extra) >= effort.date_margin
    return is_decided & (extra >= 0), is_decided & (extra < 0)


@inline_kernel
def dearest_above(costs: np.ndarray, least: float) -> int:
    """Return the place of the greatest cost, or -1 if none is greater than `least`."""
    place, at = -1, np.int64(costs.ctypes.data)
    for first in range(0, len(costs), WIDTH):
        for n in range(first, first + WIDTH * any_of(load(at, first) > least)):
            place, least = (n, costs[n]) if costs[n] > least else (place, least)
    return place


@noalloc_kernel
def make_room(keys: np.ndarray, used: int, new: tuple[float, ...], effort: Effort) -> int:
    """Return the place for a new state among a date's, or -1 if it is not worth keeping.

    The states that it outweighs are given an infinite cost, which frees their places.
    """
    at, room, first_free = np.int64(keys.ctypes.data), keys.shape[1], used
    for n in range(0, used, WIDTH):
        if any_of(compare(at, room, n, new, effort)[0]):
            return -1
    for n in range(0, used, WIDTH):
        is_free = compare(at, room, n, new, effort)[1]
        store(at, n, where(is_free, math.inf, load(at, n)))
        first_free = min(first_free, n) if any_of(is_free) else first_free
    while first_free < room and keys[0, first_free] < math.inf:
        first_free += 1
    return first_free if first_free < room else dearest_above(keys[0], new[0])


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
    lineage = float(lineage_after(before.states[parent, LINEAGE], leg[FAMILY]))
    new = (cost,) + singles_in(leg, IN) + (lineage,)
    place = make_room(layer.keys[j], layer.used[j], new, effort)
    if place >= 0:
        state = layer.states[j, place]
        for column in range(FAMILY + 1):
            state[column] = leg[column]
        state[COST], state[PARENT], state[LINEAGE] = cost, parent, lineage
        for row in range(KEYS):
            layer.keys[j, row, place] = new[row]
        layer.used[j] = max(layer.used[j], place + 1)
        for k in range(4 if cost < layer.cheapest[j, 0] else 0):
            layer.cheapest[j, k] = new[k]


@kernel
def new_layer(dates: int, room: int) -> GrowingLayer:
    """Allocate a layer with room for so many states on each of its dates."""
    room = WIDTH * math.ceil(room / WIDTH)
    states, keys = np.empty((dates, room, LINEAGE + 1), np.float32), np.zeros((dates, KEYS, room))
    keys[:, 0] = math.inf
    return GrowingLayer(states, keys, np.zeros(dates, np.int64), np.full((dates, 4), math.inf))


@inline_kernel
def rank_of(costs: np.ndarray, place: int) -> int:
    """Return how many costs come before one of them in a stable sort."""
    rank, own = 0, costs[place]
    for n in range(len(costs)):
        rank += (costs[n] < own) | ((costs[n] == own) & (n < place))
    return rank


@noalloc_kernel
def write_states(grown: GrowingLayer, j: int, node: np.ndarray, layer: Layer) -> None:
    """Copy date j's states to a finished layer, in order of cost."""
    costs, first = grown.keys[j, 0, : grown.used[j]], layer.firsts[j]
    for place in range(len(costs)):
        if costs[place] < math.inf:
            n = first + rank_of(costs, place)
            state = layer.states[n]
            for column in range(LINEAGE + 1):
                state[column] = grown.states[j, place, column]
            state[REACHED], state[FIRST_SIBLING] = layer.dates[j, 0], first
            state[SIBLINGS] = layer.firsts[j + 1] - first
            asymptote = asymptote_of(singles_in(state, IN), node[DEPTH])
            prices = costs[place], node[MAY_NOT_GAIN] * (state[LINEAGE] == 0)
            for row, value in enumerate(prices + asymptote.direction + asymptote[1:]):
                layer.arrivals[row, n] = value


@kernel
def finish_layer(before: Layer, grown: GrowingLayer, dates: np.ndarray, node: np.ndarray) -> Layer:
    """Return a grown layer's states after those of the layer before."""
    firsts = np.full(len(dates) + 1, len(before.states))
    for j in range(len(dates)):
        firsts[j + 1] = firsts[j]
        for place in range(grown.used[j]):
            firsts[j + 1] += grown.keys[j, 0, place] < math.inf
    count = firsts[len(dates)]
    states, arrivals = (
        np.empty((count, STATE_COLUMNS), np.float32),
        np.ones((ARRIVAL_ROWS, count + WIDTH)),
    )
    for n in range(firsts[0]):
        for column in range(STATE_COLUMNS):
            states[n, column] = before.states[n, column]
        for row in range(ARRIVAL_ROWS):
            arrivals[row, n] = before.arrivals[row, n]
    layer = Layer(states, arrivals, dates, firsts)
    for j in range(len(dates)):
        write_states(grown, j, node, layer)
    return layer
