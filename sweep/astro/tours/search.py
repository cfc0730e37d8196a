"""Solving a chunk of tours: the search for each departure, and then the ends of each winner."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dvsweep.kernels.optimizer.piecewise_descent import Patience
from dvsweep.kernels.status import INFEASIBLE, OK
from dvsweep.kernels.tours.lattice.states import Effort
from dvsweep.kernels.tours.legs import WHEN
from dvsweep.kernels.tours.nodes import (
    BODY,
    DATE,
    DEPTH,
    LAUNCHER,
    MOST_FLYBYS,
    Itinerary,
)
from dvsweep.kernels.tours.polish.variables import ARRIVING, BURN, LEAVING
from dvsweep.kernels.tours.search import search_tours
from dvsweep.kernels.tours.solutions import (
    FLYBY_DEPTH,
    FLYBY_DV,
    SOLUTION_COLUMNS,
    VECTORS,
    Solutions,
)

from ...engine.kernel_call import at_wanted
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ..bodies import PLANET_ROWS, TABLE
from ..missions.both_ends import ENDS_OF_ARC
from ..vehicles.launchers import curves_used, pieces_of
from .caches import daily_states
from .nodes import Node, node_tables, periapsis_costs
from .sequences import FLYBY_PLANETS
from .sweeps import Sweeper, days_ahead

EFFORT = Effort(
    resolution=1.0,
    states=160,
    date_margin=12.0,
    distance_factor=0.65,
    family_margin=0.7,
    candidates=48,
    candidate_margin=1.0,
    polish_margin=0.5,
    margin_share=0.25,
    patience=Patience(steps=2, gain_factor=4.0, allowance=-2e-5),
)
NO_LAUNCHER = np.zeros((0, 5))
# The private values of a cell, for its plan.
NODE_TABLE, SOLUTION = "nodes", "solution"

Values = dict[str, np.ndarray]


def launcher_pieces(given: ChunkInputs) -> dict[float, np.ndarray]:
    """Map the code of each launcher of a chunk to its curve, as `Itinerary.launcher`."""
    used = curves_used(given)
    return {float(given["launcher"][cells].flat[0]): pieces_of(curve) for _, curve, cells in used}


def groups_of(keys: np.ndarray) -> list[np.ndarray]:
    """Return the indices of the equal rows of an array, with similar rows next to each other."""
    bits = np.ascontiguousarray(keys).reshape(len(keys), -1).view(np.int64)
    varying = bits[:, (bits != bits[0]).any(axis=0)]
    order = np.lexsort(varying.T[::-1]) if varying.size else np.arange(len(keys))
    edges = np.flatnonzero((varying[order[1:]] != varying[order[:-1]]).any(axis=1)) + 1
    return [order[a:b] for a, b in itertools.pairwise([0, *edges, len(keys)])]


def vector_at(tables: np.ndarray, first: int) -> np.ndarray:
    """Return one of the vectors of some solutions' rows. `first` is LEAVING, ARRIVING or BURN."""
    return tables[..., VECTORS + first : VECTORS + first + 3]


def solve_ends(operands: Mapping[str, Any], excesses: Any, found: np.ndarray, halt: Any) -> Values:
    """Return what `mission` would for these excess velocities, in the cells that were `found`.

    `operands` are the leg and those of `read_both_ends`, with a value for each cell.
    """
    leg, (leaving, arriving) = operands["leg"], excesses
    v1 = tuple(x + leaving[:, axis] for axis, x in enumerate(leg.origin.velocity))
    v2 = tuple(x + arriving[:, axis] for axis, x in enumerate(leg.target.velocity))
    operands = {**operands, "v1": v1, "v2": v2}
    values = dict(ENDS_OF_ARC[frozenset(operands)].where(found, halt, **operands))
    return values | {"status": np.where(found, values["status"], np.uint8(INFEASIBLE))}


def flyby_outputs(nodes: np.ndarray, tables: np.ndarray) -> Values:
    """Return each flyby's date, altitude and Δv, which are NaN where a cell has no such flyby."""
    values: Values = {}
    for n in range(1, MOST_FLYBYS + 1):
        row = min(n, nodes.shape[1] - 1)
        is_flyby, table = (nodes[:, row, DEPTH] > 0) & (nodes[:, row, BODY] >= 0), tables[:, row]
        mu, radius = TABLE[PLANET_ROWS[nodes[:, row, BODY].astype(int) * is_flyby], :2].T
        lowest = mu / table[:, FLYBY_DEPTH] - radius
        own = {"date": np.rint(table[:, WHEN] * DAY), "altitude": lowest, "dv": table[:, FLYBY_DV]}
        values |= {f"flyby{n}_{key}": np.where(is_flyby, x, np.nan) for key, x in own.items()}
    return values


@dataclass(frozen=True)
class TourSearch:
    """The search for the tours of one chunk."""

    given: ChunkInputs
    nodes: list[Node]
    operands: Mapping[str, Any]
    effort: Effort

    def __call__(self, wanted: np.ndarray, halt: np.ndarray) -> Values:
        """Return the outputs of the wanted cells, as `ArrayCall` asks."""
        nodes = node_tables(self.nodes, wanted)
        operands = {name: at_wanted(operand, wanted) for name, operand in self.operands.items()}
        shape = (*nodes.shape[:2], SOLUTION_COLUMNS)
        best = Solutions(np.full(len(nodes), np.inf), np.zeros(shape))
        with np.errstate(all="ignore"):
            self.search(nodes, np.arange(len(nodes)), False, best, halt)
            values = self.outputs(nodes, best, best.costs < np.inf, operands, halt)
            may_burn = np.broadcast_to(self.given["deep_space_burns"], wanted.shape)[wanted]
            if not may_burn.any():
                return values
            without_burns = best.costs.copy()
            self.search(nodes, np.flatnonzero(may_burn), True, best, halt)
            other = self.outputs(nodes, best, best.costs < without_burns, operands, halt)
        # The search priced the ends roughly, so its winner may turn out the dearer.
        is_better = (other["status"] == OK) & ~(values["rank"] <= other["rank"])
        for name, array in other.items():
            values[name][is_better] = array[is_better]
        return values

    def search(
        self, nodes: np.ndarray, cells: np.ndarray, has_burns: bool, best: Solutions, halt: Any
    ) -> None:
        """Improve on the solutions of these cells, one departure and sequence at a time."""
        used = np.unique(nodes[cells, 1:-1, BODY])
        codes = (code if code in used else -1 for code in range(len(FLYBY_PLANETS)))
        last = nodes[:, -1, DATE].max() + days_ahead(nodes[:, 1:-1]).max()
        daily = daily_states(self.given, codes, nodes[:, 0, DATE].min(), last)
        sweeper, curves = Sweeper(self.given, has_burns, self.effort), launcher_pieces(self.given)
        for group in (cells[indices] for indices in groups_of(nodes[cells, :-1])):
            if halt[0]:
                return
            first = nodes[group[0]]
            rows = np.ix_(group, [0, *1 + np.flatnonzero(first[1:-1, BODY] >= 0), -1])
            own, curve = nodes[rows], curves.get(first[0, LAUNCHER], NO_LAUNCHER)
            shared = Itinerary(own[0, :-1], *daily, curve)
            layer = sweeper.layer(shared, own[:, -1, DATE].max())
            solved = Solutions(best.costs[group], best.tables[rows])
            search_tours(shared, own, layer, has_burns, self.effort, solved, halt)
            best.costs[group], best.tables[rows] = solved

    def outputs(
        self, nodes: np.ndarray, best: Solutions, found: np.ndarray, operands: Any, halt: Any
    ) -> Values:
        """Return the outputs of the solutions that were `found`, and a `rank` to compare them."""
        tables, flybys = best.tables.copy(), np.count_nonzero(nodes[:, 1:-1, BODY] >= 0, axis=1)
        excesses = (
            vector_at(tables[:, 0], LEAVING),
            vector_at(tables[np.arange(len(nodes)), flybys], ARRIVING),
        )
        values = solve_ends(operands, excesses, found, halt)
        burns = np.sqrt((vector_at(tables, BURN) ** 2).sum(axis=-1))
        # These sums go in order, so that rows of zeros cannot change their rounding.
        values["flyby_dv"] = np.cumsum(tables[:, :, FLYBY_DV], axis=1)[:, -1]
        values["deep_space_dv"] = np.cumsum(burns, axis=1)[:, -1]
        values["dv"] = values["dv"] + values["flyby_dv"] + values["deep_space_dv"]
        rank = values["dv"].copy()
        if "launcher" in self.given:
            as_searched = periapsis_costs(nodes[:, -1], values["arrival_vinf"])
            rank = best.costs + values["arrival_dv"] - as_searched
        rank = np.where(values["status"] == OK, rank, np.nan)
        return (
            values
            | flyby_outputs(nodes, tables)
            | {"rank": rank, NODE_TABLE: nodes, SOLUTION: tables}
        )
