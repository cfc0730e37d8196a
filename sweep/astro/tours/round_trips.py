"""Solving a chunk of round trips: the search for the dates, and then the four ends."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dvsweep.kernels.escape.optimal.variants import required_models
from dvsweep.kernels.missions.shared_orbit import Visit, shared_orbit_cell
from dvsweep.kernels.missions.single_burn import ALWAYS
from dvsweep.kernels.status import OK
from dvsweep.kernels.tours.legs import WHEN
from dvsweep.kernels.tours.nodes import BODY, DATE, LAUNCHER, Itinerary
from dvsweep.kernels.tours.polish.variables import ARRIVING, LEAVING
from dvsweep.kernels.tours.round_trip import search_round_trips
from dvsweep.kernels.tours.solutions import SOLUTION_COLUMNS, Solutions

from ...engine.jobs.array_kernel import ArrayKernel
from ...engine.kernel_call import at_wanted
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import ANGLE, SPEED, Output
from ..maneuvers.escapes import most_allowed
from ..missions.both_ends import ANGLE_NAMES, End, wants_angles
from .caches import daily_states
from .nodes import Node, node_tables, periapsis_costs
from .search import (
    EFFORT,
    NO_LAUNCHER,
    SOLUTION,
    Values,
    groups_of,
    launcher_pieces,
    solve_ends,
    vector_at,
)

FINAL_ANGLES = ANGLE_NAMES[3:]
VISITS = ArrayKernel(
    "the orbit of a stay",
    shared_orbit_cell,
    [
        *(Output(name, SPEED, name) for name in ("arrival_dv", "return_dv")),
        *(Output(name, ANGLE, name) for name in FINAL_ANGLES),
    ],
)


def visit_of(given: ChunkInputs, stay_end: End, tables: np.ndarray) -> Visit:
    """Return the operand of the orbit at the target, for some solutions.

    The capture and the escape may each take half of the stay. That limit slows their search, so it
    is left out where no plan within the highest radius could last so long.
    """
    burn, orbit = stay_end
    half = (tables[:, 2, WHEN] - tables[:, 1, WHEN]) * (DAY / 2)
    period = 2 * np.pi * np.sqrt(orbit.limits.max_radius**3 / orbit.parking.mu)
    half = np.where(half < (orbit.impulses - 1) * period, np.maximum(half, 0), np.inf)
    limits = orbit.limits._replace(max_time=np.minimum(orbit.limits.max_time, half))
    coast_counts, free = range(most_allowed(given["impulses"])), {False, np.any(orbit.parking.e)}
    models = required_models(coast_counts, limits.max_time, free=map(bool, free))
    excesses = (
        tuple(vector_at(tables[:, n], first).T) for n, first in ((0, ARRIVING), (2, LEAVING))
    )
    return Visit(orbit._replace(limits=limits, model_table=models), burn, *excesses)


def is_free_circle(given: ChunkInputs, stay_end: End) -> np.ndarray:
    """Return where the orbit is absent, or is a circle whose plane can hold both asymptotes."""
    burn, orbit = stay_end
    has_plane = any(name in given for name in FINAL_ANGLES[:2])
    return np.asarray(
        (burn.max_sin_declination == ALWAYS) & (orbit.parking.e == 0) & (not has_plane)
    )


@dataclass(frozen=True)
class RoundTripSearch:
    """The search for the round trips of one chunk."""

    given: ChunkInputs
    nodes: list[Node]
    operands: Mapping[str, Any]  # of the departure, as `solve_ends` takes them
    stay_end: End
    entry_escape_squared: np.ndarray  # the square of the origin's escape speed at entry

    def __call__(self, wanted: np.ndarray, halt: np.ndarray) -> Values:
        """Return the outputs of the wanted cells, as `ArrayCall` asks."""
        nodes = node_tables(self.nodes, wanted)
        costs, tables = self.search(nodes, halt)
        operands = {name: at_wanted(operand, wanted) for name, operand in self.operands.items()}
        legs = tables[:, 0], tables[:, 2]
        excesses = [vector_at(leg, first) for leg in legs for first in (LEAVING, ARRIVING)]
        values = solve_ends(operands, (excesses[0], excesses[3]), costs < np.inf, halt)
        speeds = np.sqrt(np.square(excesses).sum(axis=-1)).T
        burns = periapsis_costs(nodes, speeds)
        values |= dict(zip(("arrival_dv", "return_dv", "entry_dv"), burns.T[1:], strict=True))
        values |= self.solve_stays(wanted, tables, values, halt)
        names = ("outbound_time", "stay_time", "inbound_time")
        values |= dict(zip(names, np.maximum(np.diff(tables[..., WHEN]).T, 0) * DAY, strict=True))
        values |= {"arrival_vinf": speeds[:, 1], "return_vinf": speeds[:, 2]}
        dv = sum(values[f"{part}_dv"] for part in ("departure", "arrival", "return", "entry"))
        escape_squared = at_wanted(self.entry_escape_squared, wanted)
        entry_speed = np.sqrt(speeds[:, 3] ** 2 + escape_squared)
        return values | {"dv": dv, "entry_speed": entry_speed, SOLUTION: tables}

    def solve_stays(
        self, wanted: np.ndarray, tables: np.ndarray, values: Values, halt: Any
    ) -> Values:
        """Return the outputs that change where the orbit at the target needs a search."""
        is_simple = at_wanted(is_free_circle(self.given, self.stay_end), wanted)
        is_searched = (values["status"] == OK) & (
            ~is_simple | wants_angles(self.given, FINAL_ANGLES)
        )
        if not is_searched.any():
            return {}
        visit = visit_of(self.given, at_wanted(self.stay_end, wanted), tables)
        found = VISITS.where(is_searched, halt, visit=visit)
        costs = {n: np.where(is_simple, values[n], found[n]) for n in ("arrival_dv", "return_dv")}
        return {
            **found,
            **costs,
            "status": np.where(is_searched, found["status"], values["status"]),
        }

    def search(self, nodes: np.ndarray, halt: np.ndarray) -> Solutions:
        """Return the solutions of these cells. A target's BODY is its code until it gets a row."""
        best = Solutions(np.full(len(nodes), np.inf), np.zeros((len(nodes), 4, SOLUTION_COLUMNS)))
        curves = launcher_pieces(self.given)
        for group in groups_of(np.column_stack([nodes[:, 0, LAUNCHER], nodes[:, 1, BODY]])):
            group = group[np.argsort(-nodes[group, 3, DATE], kind="stable")]
            group = group[np.concatenate(groups_of(nodes[group, :2]))]
            own, code = nodes[group], nodes[group[0], 1, BODY]
            daily = daily_states(self.given, [code], own[:, 0, DATE].min(), own[:, 3, DATE].max())
            own[:, 1:3, BODY] = min(code, 0)
            shared = Itinerary(own[0], *daily, curves.get(own[0, 0, LAUNCHER], NO_LAUNCHER))
            solved = Solutions(best.costs[group], best.tables[group])
            search_round_trips(shared, own, EFFORT.patience, solved, halt)
            best.costs[group], best.tables[group] = solved
        return best
