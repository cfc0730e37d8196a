"""The cost of a correction and its conditions, as linear maps of the nodes' quantities."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.nbody import coasts
from dvsweep.kernels.nbody.bodies import BARYCENTER, EARTH, MOON
from dvsweep.kernels.nbody.coasts import HIGHEST, LOWEST, RESULTS
from dvsweep.kernels.nbody.nodes import (
    BURN,
    EXCESS_SPEED,
    OWN,
    PERIAPSES,
    QUANTITIES,
    WHEN,
    NodeTable,
)

from .de440 import center_number
from .nodes import Condition, EventNode, norm

OSCULATING_SLACK = 1e-5  # the share by which the limit on a periapsis that is not flown is eased
SHORTEST_COAST = 0.02  # of its first guess

Row = tuple[dict[tuple[int, int], float], float]  # weights by node and quantity, and a constant


class Affine(NamedTuple):
    """A matrix that takes all the nodes' quantities, and the constants to take from the product."""

    matrix: np.ndarray
    constants: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Row], count: int) -> "Affine":
        """Return the map that has these rows, for so many nodes."""
        matrix = np.zeros((len(rows), count, QUANTITIES))
        for number, (weights, _) in enumerate(rows):
            for place, weight in weights.items():
                matrix[number][place] = weight
        return cls(matrix.reshape(len(rows), count * QUANTITIES), np.array([c for _, c in rows]))

    def __call__(self, quantities: np.ndarray) -> np.ndarray:
        return self.matrix @ quantities.ravel() - self.constants


def is_bound(first: EventNode, second: EventNode) -> bool:
    """Return whether the coast between two nodes is an orbit of one part, under its limits."""
    return first.event[:2] == second.event[:2] and first.lowest > 0 and first.event.part != "flyby"


def node_table(nodes: Sequence[EventNode]) -> NodeTable:
    """Return the kernels' description of some nodes."""
    centers = np.array([center_number(node.event.center) for node in nodes])
    meeting = np.full((len(nodes), 2), -1)
    watches = np.array([[coasts.ONLY_LOWEST * (node.lowest > 0)] * 2 for node in nodes])
    for n, (a, b) in enumerate(itertools.pairwise(centers)):
        shared = a if a == b else EARTH if {a, b} == {EARTH, MOON} else BARYCENTER
        meeting[n, 1] = meeting[n + 1, 0] = shared
        if is_bound(nodes[n], nodes[n + 1]):
            watches[n, 1] = watches[n + 1, 0] = coasts.BOUND
    fields = ((n.sense, n.axes, n.size, n.eccentricity, n.well, n.drift) for n in nodes)
    senses, axes, sizes, e, wells, drifts = (np.array(f, float) for f in zip(*fields, strict=True))
    return NodeTable(centers, senses, axes, sizes, e, wells, drifts, meeting, watches)


def on_node(n: int, condition: Condition) -> Row:
    return {
        (n, quantity): weight for quantity, weight in condition.weights.items()
    }, condition.least


def equalities(nodes: Sequence[EventNode]) -> Affine:
    """Return the gap in each coast's middle, and then the nodes' own equalities."""
    gaps = itertools.product(range(len(nodes) - 1), range(6))
    rows: list[Row] = [({(n, RESULTS + k): 1.0, (n + 1, k): -1.0}, 0.0) for n, k in gaps]
    rows += [
        on_node(n, c) for n, node in enumerate(nodes) for c in node.conditions if c.is_equality
    ]
    return Affine.of(rows, len(nodes))


def radius_conditions(
    node: EventNode, side: int, neighbour: EventNode | None
) -> Iterator[Condition]:
    """Yield the limits on the radius of the coast on one side of a node."""
    slack, first = node.slack, side * RESULTS
    if node.lowest:
        yield Condition({first + LOWEST: 1 / node.lowest}, 1 - slack)
    if node.highest < math.inf:
        yield Condition({first + HIGHEST: -1 / node.highest}, -1 - slack)
    # Left free, the optimiser would put a periapsis that is not flown under the surface.
    is_low = neighbour and norm(node.event.position) < 2 * norm(neighbour.event.position)
    if neighbour and is_low and is_bound(node, neighbour):
        yield Condition({PERIAPSES + side: 1 / node.lowest}, 1 - OSCULATING_SLACK)


def inequalities(nodes: Sequence[EventNode], longest: dict[str, float]) -> Affine:
    """Return the conditions that must not be negative. `longest` limits each part's time."""
    rows: list[Row] = []
    for n, node in enumerate(nodes):
        own = [condition for condition in node.conditions if not condition.is_equality]
        for side, other in enumerate((n - 1, n + 1)):
            neighbour = nodes[other] if 0 <= other < len(nodes) else None
            if neighbour or side == (node.sense > 0):
                own += radius_conditions(node, side, neighbour)
        rows += [on_node(n, condition) for condition in own]

    def duration(first: int, last: int, unit: float) -> dict[tuple[int, int], float]:
        return {(last, OWN + WHEN): 1 / unit, (first, OWN + WHEN): -1 / unit}

    for n, (a, b) in enumerate(itertools.pairwise(nodes)):
        rows.append((duration(n, n + 1, max(b.event.time - a.event.time, 1.0)), SHORTEST_COAST))
    for part, time in longest.items():
        own_nodes = [n for n, node in enumerate(nodes) if node.event.part == part and node.lowest]
        if len(own_nodes) > 1 and time < math.inf:  # with room to round to microseconds
            rows.append((duration(own_nodes[0], own_nodes[-1], -time), 1e-7 + 2e-6 / time - 1))
    return Affine.of(rows, len(nodes))


def costs(nodes: Sequence[EventNode]) -> Affine:
    """Return three rows for each node, whose norm is what it costs."""
    rows: list[Row] = []
    for n, node in enumerate(nodes):
        burn = [{(n, OWN + BURN + k): 1.0} for k in range(3)]
        rows += [
            (w, 0.0) for w in ([{(n, EXCESS_SPEED): 1.0}, {}, {}] if node.charges_excess else burn)
        ]
    return Affine.of(rows, len(nodes))
