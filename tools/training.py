"""Growing a table of warm starts (see `kernels/optimizer/warm_starts.py`).

Each case is solved from its nearest warm starts, as a user's would be, and then from many more
starts. Its optimum joins the table unless two of the nearest warm starts led to it.
"""

import functools
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from dvsweep.kernels.compiler.jit import uncached
from dvsweep.kernels.escape.optimal.cell import FIXED_ORIENTATION
from dvsweep.kernels.escape.optimal.model import DEPARTURE, FOLLOWS_TARGET
from dvsweep.kernels.escape.optimal.starts import fill_warm_starts
from dvsweep.kernels.escape.types import ScaledEscape
from dvsweep.kernels.escape.warm_starts import features_of
from dvsweep.kernels.optimizer import multistart
from dvsweep.kernels.optimizer.model_table import CompiledModel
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
SHARES = 8  # of a batch, among threads
BLOCK = 16  # the most lanes that any processor has


@uncached
def solve_thoroughly(
    model: CompiledModel, row: np.ndarray, tries: int, fresh: np.ndarray, to_beat: float
) -> tuple[np.ndarray, bool]:
    """Return a case's best point, and whether the table needs it. `fresh` holds random starts."""
    case = ScaledEscape(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])
    warm = tries + min(2 * tries, 64) + 8
    work, starts = new_workspace(), np.zeros((warm + len(fresh), COLUMNS))
    multistart.set_parameters(work, case[:])
    count = fill_warm_starts(model, case, FIXED_ORIENTATION, (0.0, 0.0), starts[:warm])
    for number in range(len(fresh)):
        multistart.copy_point(fresh[number], starts[count + number])
    multistart.descend(model, work, starts[: count + len(fresh)], to_beat, USUAL_PRUNING)
    best, ways = 0, 0
    for number in range(count + len(fresh)):
        best = number if starts[number, COST] < starts[best, COST] else best
    for number in range(min(tries, count)):
        ways += abs(starts[number, FEASIBLE_COST_ESTIMATE] / starts[best, COST] - 1) < REACHED
    return starts[best], ways < ENOUGH and starts[best, COST] < to_beat * (1 - REACHED)


@uncached
def solve_all(
    models: tuple[CompiledModel, ...],
    cases: np.ndarray,
    tries: np.ndarray,
    fresh: np.ndarray,
    to_beat: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return what `solve_thoroughly` does for each case. The last model is for a time limit."""
    points, needed = np.empty((len(cases), COLUMNS)), np.empty(len(cases), np.bool_)
    for n, case in enumerate(cases):
        model = models[-1 if case[-1] < np.inf else 0]
        points[n], needed[n] = solve_thoroughly(model, case, tries[n], fresh[n], to_beat[n])
    return points, needed


def as_warm_start(point: np.ndarray, case: ScaledEscape) -> np.ndarray:
    """Return a point in the rounded form that the table stores."""
    point = point[:SLOTS].copy()
    point[FOLLOWS_TARGET] = case.e < FOLLOWING
    point[DEPARTURE] -= np.arctan2(case.y, case.x) * point[FOLLOWS_TARGET]
    return np.round(((point + np.pi) % (2 * np.pi) - np.pi) / UNIT).clip(-127, 127)


def spatial_order(features: np.ndarray) -> np.ndarray:
    """Return the order of a k-d tree, in which each block of cases has a small bounding box."""
    if len(features) <= BLOCK:
        return np.arange(len(features))
    order = features[:, features.std(axis=0).argmax()].argsort(kind="stable")
    unit = BLOCK**2 if len(features) > BLOCK**2 else BLOCK  # a whole group, or a whole block
    halves = np.split(order, [unit * -(-len(features) // (2 * unit))])
    return np.concatenate([half[spatial_order(features[half])] for half in halves])


class Learner:
    """A growing table of warm starts for one model.

    `models` holds the compiled model without a time limit and with one. `tries` gives the number of
    warm starts that a case uses. `extra_share` of the cases are added even if they are not needed,
    since a closer start takes fewer steps.
    """

    def __init__(self, models, tries, random_starts, extra_share=0.0) -> None:
        self.models, self.tries, self.random_starts = models, tries, random_starts
        self.features, self.points = np.zeros((0, FEATURES), np.int8), np.zeros((0, SLOTS), np.int8)
        self.random, self.share_added = np.random.default_rng(0), 1.0
        self.extra_share = extra_share

    def learn(self, cases: np.ndarray, to_beat: np.ndarray) -> np.ndarray:
        """Solve these cases and add the optima that were missed.

        Return each case's least cost so far.
        """
        warm_starts = WarmStartTable(self.features, self.points)
        tries = np.array([self.tries(ScaledEscape(*row)) for row in cases.tolist()])
        models = tuple(model._replace(warm_starts=warm_starts.table) for model in self.models)
        each = 8 + max(tries) // 8 + 64 * (len(self.points) < 200)
        fresh = np.zeros((len(cases), each, COLUMNS))
        fresh[..., :SLOTS] = self.random_starts(self.random, len(cases) * each).reshape(
            -1, each, SLOTS
        )

        shares = (np.array_split(each, SHARES) for each in (cases, tries, fresh, to_beat))
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            found = threads.map(functools.partial(solve_all, models), *shares)
            points, needed = map(np.concatenate, zip(*found, strict=True))
        extra = int(self.extra_share * len(cases))
        needed[:extra] |= points[:extra, COST] < to_beat[:extra]
        self.add([ScaledEscape(*row) for row in cases[needed]], points[needed])
        self.share_added = needed.mean()
        return np.minimum(to_beat, points[:, COST])

    def add(self, cases: list[ScaledEscape], points: np.ndarray) -> None:
        features = np.round([np.divide(features_of(case), FEATURE_UNIT) for case in cases])
        self.features = np.vstack([self.features, *features]).astype(np.int8)
        self.points = np.vstack([self.points, *map(as_warm_start, points, cases)]).astype(np.int8)
        order = spatial_order(self.features)
        self.features, self.points = self.features[order], self.points[order]
