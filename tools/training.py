"""Grows a table of prototypes: see `kernels/numerics/prototypes.py`.

Each case is solved from its nearest prototypes, as a user's would be, and then from many more
starts. Its optimum joins the table unless two of those nearest led to it.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from dvsweep.kernels.compiler.jit import uncached
from dvsweep.kernels.escape.optimal.cell import FIXED
from dvsweep.kernels.escape.optimal.model import DEPARTURE, FOLLOWS
from dvsweep.kernels.escape.optimal.starts import set_prototypes
from dvsweep.kernels.escape.types import Case
from dvsweep.kernels.escape.warm_starts import features_of
from dvsweep.kernels.optimizer import multistart
from dvsweep.kernels.optimizer.model_table import Kit
from dvsweep.kernels.optimizer.multistart import (
    COLUMNS,
    COST,
    FEASIBLE_COST_ESTIMATE,
    USUAL_PRUNING,
)
from dvsweep.kernels.optimizer.warm_starts import FEATURE_UNIT, FEATURES, UNIT, WarmStartTable
from dvsweep.kernels.optimizer.workspace import SLOTS, new_workspace

REACHED = 4e-5  # of the cost
ENOUGH = 2  # ways to an optimum
FOLLOWING = 0.25  # below this eccentricity, a departure moves with the target
SHARES = 4  # of a batch, among threads


@uncached
def study(
    kit: Kit, row: np.ndarray, tries: int, fresh: np.ndarray, to_beat: float
) -> tuple[np.ndarray, bool]:
    """A case's best point, and whether the table needs it. `fresh` are random starts."""
    case = Case(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])
    work, starts = new_workspace(), np.zeros((2 * tries + 8 + len(fresh), COLUMNS))
    multistart.set_parameters(work, case[:])
    count = set_prototypes(kit, case, FIXED, (0.0, 0.0), starts[: 2 * tries + 8])
    for number in range(len(fresh)):
        multistart.copy_point(fresh[number], starts[count + number])
    multistart.descend(kit, work, starts[: count + len(fresh)], to_beat, USUAL_PRUNING)
    best, ways = 0, 0
    for number in range(count + len(fresh)):
        best = number if starts[number, COST] < starts[best, COST] else best
    for number in range(min(tries, count)):
        ways += abs(starts[number, FEASIBLE_COST_ESTIMATE] / starts[best, COST] - 1) < REACHED
    return starts[best], ways < ENOUGH and starts[best, COST] < to_beat * (1 - REACHED)


def as_prototype(point: np.ndarray, case: Case) -> np.ndarray:
    point = point[:SLOTS].copy()
    point[FOLLOWS] = case.e < FOLLOWING
    point[DEPARTURE] -= np.arctan2(case.y, case.x) * point[FOLLOWS]
    return np.round(((point + np.pi) % (2 * np.pi) - np.pi) / UNIT).clip(-127, 127)


class Learner:
    """`kits` are for cases without a time limit and with one. `tries` takes a `Case`."""

    def __init__(self, kits, tries, random_starts) -> None:
        self.kits, self.tries, self.random_starts = kits, tries, random_starts
        self.features, self.points = np.zeros((0, FEATURES), np.int8), np.zeros((0, SLOTS), np.int8)
        self.random, self.share_added = np.random.default_rng(0), 1.0

    def learn(self, cases: np.ndarray, to_beat: np.ndarray) -> np.ndarray:
        """Gives each case's least cost, with or without this model."""
        warm_starts = WarmStartTable(self.features, self.points)
        tries = [self.tries(Case(*row)) for row in cases]
        kits = [kit._replace(warm_starts=warm_starts.table) for kit in self.kits]
        each = 8 + max(tries) // 8 + 64 * (len(self.points) < 200)
        fresh = np.zeros((len(cases), each, COLUMNS))
        fresh[..., :SLOTS] = self.random_starts(self.random, len(cases) * each).reshape(
            -1, each, SLOTS
        )

        def solve(numbers):
            return [
                study(kits[int(cases[n, -1] < np.inf)], cases[n], tries[n], fresh[n], to_beat[n])
                for n in numbers
            ]

        with ThreadPoolExecutor() as threads:
            shares = threads.map(solve, np.array_split(np.arange(len(cases)), SHARES))
            points, needed = map(
                np.array, zip(*(found for share in shares for found in share), strict=True)
            )
        self.add([Case(*row) for row in cases[needed]], points[needed])
        self.share_added = needed.mean()
        return np.minimum(to_beat, points[:, COST])

    def add(self, cases: list[Case], points: np.ndarray) -> None:
        features = np.round([np.divide(features_of(case), FEATURE_UNIT) for case in cases])
        self.features = np.vstack([self.features, *features]).astype(np.int8)
        self.points = np.vstack([self.points, *map(as_prototype, points, cases)]).astype(np.int8)
