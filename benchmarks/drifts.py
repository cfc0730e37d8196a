"""How often the search from a drifting orbit finds what a far longer one does."""

import math
import time

import numpy as np

from benchmarks.timing import Reading, duration
from dvsweep.kernels.chains.coasts import END
from dvsweep.kernels.chains.limits import Limits
from dvsweep.kernels.escape.j2.cell import Drift, drifting_escape_cell, turning_of
from dvsweep.kernels.escape.j2.model import DRIFT_SHELF
from dvsweep.kernels.escape.optimal import model
from dvsweep.kernels.escape.optimal.variants import order_for
from dvsweep.kernels.escape.scaling import scaled_case
from dvsweep.kernels.escape.types import Attitude, Parking, Setting, Target
from dvsweep.kernels.escape.warm_starts import prototypes_named
from dvsweep.kernels.optimizer import multistart, workspace
from dvsweep.kernels.optimizer.model_table import kit_at
from dvsweep.kernels.optimizer.warm_starts import UNIT
from tools.random_escapes import random_starts

CASES, ROUNDS, STARTS = 150, 16, 512
J2, DAY = 1.08e-3, 16 * 2 * math.pi  # about a low orbit's, in canonical units


def random_case(random):
    """About a planet like Earth. Most have every angle fixed, and a third have some free."""
    e = random.uniform(0, 0.8) * (random.random() < 0.6)
    aim = random.normal(size=3)
    aim = tuple(aim / np.linalg.norm(aim))
    angles = np.array([random.uniform(0, math.pi), *random.uniform(0, 2 * math.pi, 2)])
    angles[random.random(3) < (0.15, 0.15 * (e > 0), 0.15)] = math.nan
    angles[2] = random.uniform(0, 6) if math.isnan(angles[1]) else angles[2]  # else drift is idle
    lead, ceiling = DAY * 10 ** random.uniform(0, 2.5), random.uniform(15, 140)
    limits = Limits(
        min(random.uniform(0.9, 1.3), 1.0), ceiling, lead * min(random.uniform(0, 3), 1)
    )
    target = Target(random.uniform(0.05, 0.8), *aim, 1.0)
    rate = 1.5 * J2 * (1 - e) ** 1.5 / (1 + e) ** 2
    drift = Drift(rate, lead, DRIFT_SHELF.address_with(range(4)))
    return Setting(Parking(1.0, 1.0, e), target, limits), Attitude(*aim, *angles), drift


def scattered_starts(legs, random):
    """Half are random and half any region's, and a third of their legs are loops."""
    starts, half = np.zeros((STARTS, multistart.COLUMNS)), STARTS // 2
    starts[:half, : workspace.SLOTS] = random_starts(legs, False, random, half)
    points = prototypes_named(f"escape{legs}").points
    starts[half:, : workspace.SLOTS] = UNIT * random.choice(points, half)
    starts[:, [model.SWIVEL, model.TIP]] = random.uniform(0, 2 * math.pi, (STARTS, 2))
    for leg in range(3):
        starts[:, model.LOOP + leg] = is_loop = random.random(STARTS) < 1 / 3
        starts[is_loop, model.LEGS + 4 * leg + END] *= 0.2
    return starts


def long_search(setting, attitude, drift, legs, random):
    case, turning = scaled_case(setting)[0], turning_of(attitude, setting.parking.e, *drift[:2])
    kit, work, least = kit_at(int(drift.shelf), legs), workspace.new_workspace(), math.inf
    multistart.set_parameters(work, (*case, *turning))
    for _ in range(ROUNDS if legs else 2):
        multistart.descend(
            kit, work, starts := scattered_starts(legs, random), least, multistart.LATE_PRUNING
        )
        least = min(least, starts[:, multistart.COST].min())
    return least


def costs(cases):
    """With each number of impulses, and the time that they took."""
    shelf = int(order_for(range(4), np.array(1.0), free=(False, True)))
    drifting_escape_cell(*cases[0], 1, shelf)
    for impulses in range(1, 5):
        start = time.perf_counter()
        found = [drifting_escape_cell(*case, impulses, shelf) for case in cases]
        seconds = (time.perf_counter() - start) / len(cases)
        yield np.array([each.dv if each.status == 0 else math.inf for each in found]), seconds


def measure():
    random = np.random.default_rng(2029)
    cases, least = [random_case(random) for _ in range(CASES)], np.inf
    for legs, (found, seconds) in enumerate(costs(cases)):
        least = np.minimum(least, [long_search(*case, legs, random) for case in cases])
        excess = np.maximum(found / least - 1, 0)
        yield Reading(
            f"a drifting orbit, impulses={legs + 1}, against {ROUNDS * STARTS:,} more starts, "
            f"{CASES} cases",
            f"{duration(seconds)}; {np.mean(excess > 1e-4):.1%} dearer by over 0.0001; "
            f"at worst by {excess.max():.2%}",
        )
