"""How often the escape search finds the best optimum of many random starts, on fresh cases."""

import numba
import numpy as np

import dvsweep
from benchmarks.optimizers import case_of, scattered
from benchmarks.timing import Reading
from dvsweep.kernels.escape import model, starts
from dvsweep.kernels.numerics import workspace as rows
from dvsweep.kernels.numerics.multistart import LEAST

CASES, STARTS = 300, (40, 400, 400, 1000)


@numba.njit
def best_of_random_starts(case, count):
    """Half are uniform in the variables, and half have random roles. Each runs to its end."""
    np.random.seed(0)
    work, best = rows.new_workspace(), np.inf
    for start in range(count):
        roles = np.random.randint(0, 7, 3)
        roles[0] = starts.RAISE if start % 4 == 0 else roles[0]
        starts.shape_start(
            work, case, roles, np.random.uniform(0, 2 * np.pi), np.random.randint(10**6)
        )
        for lane in range(1, 1 + 4 * case.legs * (start % 2)):
            work[rows.TRIAL, lane] = np.random.uniform(-1, 1) * (1 if lane % 4 in (1, 2) else np.pi)
        work[rows.TALLY, LEAST] = np.inf
        best = min(best, model.try_start(work, case, model.sizes(case), 1e-10))
    return best


def measure():
    table = scattered(CASES, seed=2026)
    table.loc[::2, "eccentricity"] = 0
    found = dvsweep.escape(
        body="canonical", periapsis_radius=1, cases=table, impulses=[1, 2, 3, 4]
    ).dv.values
    rivals = [
        [best_of_random_starts(case_of(row, legs), n) for legs, n in enumerate(STARTS)]
        for _, row in table.iterrows()
    ]
    above = np.maximum(found / np.minimum.accumulate(rivals, axis=1) - 1, 0)
    for burns, within, share in (
        (1, 1e-4, 0.98),
        (2, 1e-4, 0.98),
        (3, 1e-4, 0.98),
        (4, 1e-3, 0.95),
    ):
        good, worst = (above[:, burns - 1] < within).mean(), above[:, burns - 1].max()
        what = (
            f"`escape`, impulses={burns}, against {STARTS[burns - 1]} random starts, {CASES} cases"
        )
        yield Reading(
            what,
            f"{good:.1%} within {within:g}; at worst {worst:.2%} above",
            good >= share and worst < 0.02,
        )
