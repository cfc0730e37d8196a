"""Choosing distinct paths on the lattice to polish, for one cell."""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.memory import store
from ...compiler.simd import any_of
from ...compiler.simd_types import WIDTH
from ...numerics.vectors import norm
from ..flyby import FlybyAsymptote, asymptote_of
from ..nodes import DATE, DEPTH, STEP, Itinerary, rough_end_cost
from ..polish.variables import MOST_NODES
from .all_legs import add_other_legs
from .states import (
    FIRST_SIBLING,
    LINEAGE,
    PARENT,
    REACHED,
    SIBLINGS,
    Effort,
    Layer,
    arrival_at,
    arrivals_from,
    cost_after_flyby,
    lineage_after,
)
from .tables import COST, FAMILY, IN, OUT, START, LegTable, add_arcs, fill_states, singles_in

SAME_STEPS = 7.5  # paths of one lineage count as one if their dates are within so many usual steps


class Candidates(NamedTuple):
    """Some paths on the lattice. The one after the last is the next to be offered."""

    costs: np.ndarray
    lineages: np.ndarray
    chains: np.ndarray  # each path's state at every node but the last, and then its last leg
    filled: np.ndarray
    most: np.ndarray  # the cost above which a path is of no interest
    scratch: np.ndarray


@kernel
def new_candidates(effort: Effort) -> Candidates:
    room = effort.candidates + 1
    paths = np.empty(room), np.empty(room, np.int64), np.empty((room, MOST_NODES), np.int64)
    return Candidates(
        *paths, np.zeros(1, np.int64), np.empty(1), np.empty(effort.states + 2 * WIDTH)
    )


@inline_kernel
def trace_back(states: np.ndarray, state: int, number: int, chain: np.ndarray) -> None:
    """Write a state of node `number` into a chain, and its ancestors before it."""
    for n in range(number, -1, -1):
        chain[n], state = state, int(states[state, PARENT])


@noalloc_kernel
def offer_path(
    nodes: np.ndarray,
    states: np.ndarray,
    cost: float,
    lineage: int,
    effort: Effort,
    found: Candidates,
) -> None:
    """Keep the offered path, in place of a dearer one like it, or of the dearest if need be."""
    new, chains = found.filled[0], found.chains
    place = dearest = -1
    for n in range(new):
        is_alike = found.lineages[n] == lineage
        for k in range(1, len(nodes) - 1 if is_alike else 0):
            gap = abs(states[chains[n, k], REACHED] - states[chains[new, k], REACHED])
            is_alike &= gap <= SAME_STEPS * effort.resolution * nodes[k, STEP]
        if is_alike and found.costs[n] <= cost:
            return
        place = n if is_alike else place
        dearest = n if dearest < 0 or found.costs[n] > found.costs[dearest] else dearest
    if place < 0 and new + 1 < len(found.costs):
        place, found.filled[0] = new, new + 1
    elif place < 0 and found.costs[dearest] <= cost:
        return
    place = dearest if place < 0 else place
    found.costs[place], found.lineages[place] = cost, lineage
    for k in range(len(nodes)):
        chains[place, k] = chains[new, k]


@inline_kernel
def price_states(
    arrivals: np.ndarray,
    first: int,
    last: int,
    leaving: FlybyAsymptote,
    most: float,
    costs: np.ndarray,
) -> int:
    """Write one date's states' costs with a flyby, and return how many may be under `most`."""
    count = 0
    for n in range(first, last, WIDTH):
        if arrivals[0, n] >= most:
            break
        found = cost_after_flyby(arrivals_from(arrivals, n), leaving)
        store(np.int64(costs.ctypes.data), n - first, found)
        count = min(n + WIDTH, last) - first if any_of(found < most) else count
    return count


@noalloc_kernel
def offer_last_legs(
    itinerary: Itinerary,
    layer: Layer,
    legs: np.ndarray,
    first: int,
    effort: Effort,
    found: Candidates,
) -> None:
    """Offer the paths that end with each of these legs, from number `first` onwards."""
    nodes, states, last, costs = (
        itinerary.nodes,
        layer.states,
        len(itinerary.nodes) - 1,
        found.scratch,
    )
    for n in range(first, legs.shape[1]):
        leg = legs[:, n]
        start, stop = layer.firsts[int(leg[START])], layer.firsts[int(leg[START]) + 1]
        rest = leg[COST] + rough_end_cost(itinerary, last, norm(singles_in(leg, IN)))
        if start == stop or layer.arrivals[0, start] + rest >= found.most[0]:
            continue
        leaving = asymptote_of(singles_in(leg, OUT), nodes[last - 1, DEPTH])
        if last == 1:
            count, costs[0] = 1, rough_end_cost(itinerary, 0, leaving.speed)
        elif stop == start + 1:
            count, costs[0] = 1, cost_after_flyby(arrival_at(layer.arrivals, start), leaving)
        else:
            count = price_states(layer.arrivals, start, stop, leaving, found.most[0] - rest, costs)
        for k in range(count):
            if costs[k] + rest < found.most[0]:
                most = (1 + effort.margin_share) * (costs[k] + rest) + effort.candidate_margin
                found.most[0] = min(found.most[0], most)
                chain = found.chains[found.filled[0]]
                trace_back(states, start + k, last - 1, chain)
                chain[last], lineage = n, lineage_after(states[start + k, LINEAGE], leg[FAMILY])
                offer_path(nodes, states, costs[k] + rest, lineage, effort, found)


@noalloc_kernel
def offer_rivals(
    nodes: np.ndarray,
    layer: Layer,
    family: float,
    chain: np.ndarray,
    cost: float,
    effort: Effort,
    found: Candidates,
) -> None:
    """Offer the paths that join a chain at an earlier flyby, from states that the sweep passed by.

    `family` is that of the chain's last leg, and `cost` is the chain's own.
    """
    states, last, costs = layer.states, len(nodes) - 1, found.scratch
    for number in range(1, last - 1):
        own, leaving = chain[number], singles_in(states[chain[number + 1]], OUT)
        asymptote, start = (
            asymptote_of(leaving, nodes[number, DEPTH]),
            int(states[own, FIRST_SIBLING]),
        )
        rest = cost - cost_after_flyby(arrival_at(layer.arrivals, own), asymptote)
        stop = start + int(states[own, SIBLINGS])
        for k in range(
            price_states(layer.arrivals, start, stop, asymptote, found.most[0] - rest, costs)
        ):
            if costs[k] + rest < found.most[0] and start + k != own:
                offered, lineage = found.chains[found.filled[0]], int(states[start + k, LINEAGE])
                trace_back(states, start + k, number, offered)
                for n in range(number + 1, last + 1):
                    offered[n] = chain[n]
                    lineage = lineage_after(
                        lineage, states[chain[n], FAMILY] if n < last else family
                    )
                offer_path(nodes, states, costs[k] + rest, lineage, effort, found)


@noalloc_kernel
def promising_dates(
    itinerary: Itinerary, layer: Layer, legs: np.ndarray, most: float, flags: np.ndarray
) -> None:
    """Flag the dates beside which a last leg might give a path that costs less than `most`."""
    flags[:] = False
    for n in range(legs.shape[1]):
        i, speed = int(legs[START, n]), norm(singles_in(legs[:, n], IN))
        rest = rough_end_cost(itinerary, len(itinerary.nodes) - 1, speed)
        has_state = layer.firsts[i] < layer.firsts[i + 1]
        flags[i] |= has_state and layer.arrivals[0, layer.firsts[i]] + rest < most


@kernel
def choose_candidates(
    itinerary: Itinerary,
    layer: Layer,
    has_burns: bool,
    effort: Effort,
    table: LegTable,
    found: Candidates,
) -> None:
    """Tabulate a cell's last legs, and find the cheapest distinct paths that end with them."""
    nodes, arrival, last = itinerary.nodes, np.empty((1, 7)), len(itinerary.nodes) - 1
    found.filled[0], found.most[0], table.filled[0], arrival[0, 0] = (
        0,
        math.inf,
        0,
        nodes[last, DATE],
    )
    fill_states(itinerary, last, arrival)
    add_arcs(nodes[last], layer.dates, arrival, table)
    arcs, flags = table.legs[:, : table.filled[0]], np.empty(len(layer.dates), np.bool_)
    offer_last_legs(itinerary, layer, arcs, 0, effort, found)
    promising_dates(itinerary, layer, arcs, found.most[0], flags)
    add_other_legs(nodes, layer.dates, arrival, 0, flags, has_burns, table)
    offer_last_legs(
        itinerary, layer, table.legs[:, : table.filled[0]], arcs.shape[1], effort, found
    )
    costs, chains = found.costs.copy(), found.chains.copy()
    for n in range(found.filled[0] if last > 2 else 0):
        if costs[n] < found.most[0]:
            family = table.legs[FAMILY, chains[n, last]]
            offer_rivals(nodes, layer, family, chains[n], costs[n], effort, found)


@inline_kernel
def take_cheapest(found: Candidates, most: float) -> int:
    """Return the cheapest candidate that is not yet taken, or -1 if none costs less than `most`."""
    place, most = -1, min(most, found.most[0])
    for n in range(found.filled[0]):
        place, most = (n, found.costs[n]) if found.costs[n] < most else (place, most)
    if place >= 0:
        found.costs[place] = math.inf
    return place
