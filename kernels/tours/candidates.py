"""Choosing distinct paths on the lattice to polish, for one cell."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.vectors import combine, dot, norm
from .flyby import asymptote_of
from .lattice import (
    DATE,
    FIRST_SIBLING,
    LINEAGE,
    PARENT,
    SIBLINGS,
    Effort,
    Layer,
    cost_after_flyby,
    lineage_after,
    singles_in,
)
from .legs import KIND, ONE_TO_ONE, PARAMETERS, WHEN, orbit_axes
from .nodes import DEPTH, STEP, Itinerary, body_state, rough_end_cost
from .tables import COST, FAMILY, FRACTION, IN, OUT, START
from .variables import MOST_NODES, write_vector

SAME_STEPS = 10.0  # paths of one lineage count as one if their dates are within so many usual steps


class Candidates(NamedTuple):
    """Some paths on the lattice. The one after the last is the next to be offered."""

    costs: np.ndarray
    lineages: np.ndarray
    chains: np.ndarray  # each path's state at every node but the last, and then its last leg
    count: np.ndarray


@kernel
def new_candidates(most: int) -> Candidates:
    chains = np.empty((most + 1, MOST_NODES), np.int64)
    return Candidates(
        np.empty(most + 1), np.empty(most + 1, np.int64), chains, np.zeros(1, np.int64)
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
    reach: float,
    found: Candidates,
) -> None:
    """Keep the offered path, in place of a dearer one like it, or else of the dearest if need be."""
    new, chains = found.count[0], found.chains
    place = dearest = -1
    for n in range(new):
        is_alike = found.lineages[n] == lineage
        for k in range(1, len(nodes) - 1 if is_alike else 0):
            gap = abs(states[chains[n, k], DATE] - states[chains[new, k], DATE])
            is_alike &= gap <= reach * nodes[k, STEP]
        if is_alike and found.costs[n] <= cost:
            return
        place = n if is_alike else place
        dearest = n if dearest < 0 or found.costs[n] > found.costs[dearest] else dearest
    if place < 0 and new + 1 < len(found.costs):
        place, found.count[0] = new, new + 1
    elif place < 0 and found.costs[dearest] <= cost:
        return
    place = dearest if place < 0 else place
    found.costs[place], found.lineages[place] = cost, lineage
    for k in range(len(nodes)):
        chains[place, k] = chains[new, k]


@noalloc_kernel
def offer_last_legs(
    itinerary: Itinerary, layer: Layer, legs: np.ndarray, effort: Effort, found: Candidates
) -> float:
    """Offer the paths that end with each of these legs, and return the cost of the cheapest."""
    nodes, states, last, least = itinerary.nodes, layer.states, len(itinerary.nodes) - 1, math.inf
    for n in range(legs.shape[1]):
        leg = legs[:, n]
        i, rest = (
            int(leg[START]),
            leg[COST] + rough_end_cost(itinerary, last, norm(singles_in(leg, IN))),
        )
        leaving = asymptote_of(singles_in(leg, OUT), nodes[last - 1, DEPTH])
        for state in range(layer.firsts[i], layer.firsts[i + 1]):
            if states[state, COST] + rest > least + effort.candidate_margin:
                continue
            if last > 1:
                cost = rest + cost_after_flyby(nodes[last - 1], states[state], leaving)
            else:
                cost = rest + rough_end_cost(itinerary, 0, leaving.speed)
            if cost < least + effort.candidate_margin:
                least, chain = min(least, cost), found.chains[found.count[0]]
                trace_back(states, state, last - 1, chain)
                chain[last], lineage = n, lineage_after(states[state, LINEAGE], leg[FAMILY])
                offer_path(nodes, states, cost, lineage, SAME_STEPS * effort.resolution, found)
    return least


@noalloc_kernel
def offer_rivals(
    nodes: np.ndarray,
    states: np.ndarray,
    last_leg: np.ndarray,
    chain: np.ndarray,
    costs: tuple[float, float],
    reach: float,
    found: Candidates,
) -> None:
    """Offer the paths that join a chain at an earlier flyby, from states that the sweep passed over.

    `costs` are the chain's own, and the most that is worth offering.
    """
    last = len(nodes) - 1
    for number in range(1, last - 1):
        own, child = states[chain[number]], states[chain[number + 1]]
        leaving = asymptote_of(singles_in(child, OUT), nodes[number, DEPTH])
        rest = costs[0] - cost_after_flyby(nodes[number], own, leaving)
        for state in range(int(own[FIRST_SIBLING]), int(own[FIRST_SIBLING] + own[SIBLINGS])):
            cost = rest + cost_after_flyby(nodes[number], states[state], leaving)
            if cost < costs[1] and state != chain[number]:
                offered, lineage = found.chains[found.count[0]], int(states[state, LINEAGE])
                trace_back(states, state, number, offered)
                for n in range(number + 1, last + 1):
                    family = states[chain[n], FAMILY] if n < last else last_leg[FAMILY]
                    offered[n], lineage = chain[n], lineage_after(lineage, family)
                offer_path(nodes, states, cost, lineage, reach, found)


@kernel
def choose_candidates(
    itinerary: Itinerary, layer: Layer, legs: np.ndarray, effort: Effort, found: Candidates
) -> None:
    """Find the cheapest distinct paths that end with one of these legs."""
    found.count[0] = 0
    most = offer_last_legs(itinerary, layer, legs, effort, found) + effort.candidate_margin
    count, last, reach = found.count[0], len(itinerary.nodes) - 1, SAME_STEPS * effort.resolution
    if last > 2:
        costs, chains = found.costs[:count].copy(), found.chains[:count].copy()
        for n in range(count):
            leg = legs[:, chains[n, last]]
            if costs[n] < most:
                offer_rivals(
                    itinerary.nodes, layer.states, leg, chains[n], (costs[n], most), reach, found
                )
    for n in range(found.count[0]):
        found.costs[n] = found.costs[n] if found.costs[n] < most else math.inf


@inline_kernel
def write_seed(itinerary: Itinerary, number: int, leg: np.ndarray, row: np.ndarray) -> None:
    """Give a path's row the kind and parameters of a leg from a table or a state."""
    leaving, row[KIND] = singles_in(leg, OUT), int(leg[FAMILY])
    write_vector(row, PARAMETERS, leaving)
    row[PARAMETERS + 3] = leg[FRACTION]
    if row[KIND] >= ONE_TO_ONE:
        planet = body_state(itinerary, number, row[WHEN])
        axes, velocity = orbit_axes(planet), combine(1.0, planet.velocity, 1.0, leaving)
        for k in range(2):
            row[PARAMETERS + k] = dot(velocity, axes[k + 1]) / dot(velocity, axes[0])


@noalloc_kernel
def write_path(
    itinerary: Itinerary, states: np.ndarray, legs: np.ndarray, chain: np.ndarray, path: np.ndarray
) -> None:
    """Write a candidate as a path, from which the polish can start."""
    last = len(itinerary.nodes) - 1
    for n in range(last):
        path[n, WHEN] = states[chain[n], DATE]
        write_seed(
            itinerary, n, states[chain[n + 1]] if n + 1 < last else legs[:, chain[last]], path[n]
        )
