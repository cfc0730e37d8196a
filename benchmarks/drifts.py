"""How often the search from a drifting orbit finds what a far longer one does."""

import math
import time

import numpy as np

from benchmarks.timing import Reading, duration, misses_text
from dvsweep.kernels.chains.coasts import END
from dvsweep.kernels.chains.limits import Limits
from dvsweep.kernels.escape.j2.cell import DriftInputs, drifting_escape_cell, make_drift
from dvsweep.kernels.escape.j2.model import DRIFT_MODELS
from dvsweep.kernels.escape.optimal import model
from dvsweep.kernels.escape.optimal.variants import required_models
from dvsweep.kernels.escape.scaling import scale_escape
from dvsweep.kernels.escape.types import (
    EscapeInputs,
    ExcessVelocity,
    OrbitOrientation,
    ParkingOrbit,
)
from dvsweep.kernels.escape.warm_starts import load_warm_starts
from dvsweep.kernels.optimizer import multistart, workspace
from dvsweep.kernels.optimizer.model_table import model_at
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
    target = ExcessVelocity(random.uniform(0.05, 0.8), *aim, 1.0)
    rate = 1.5 * J2 * (1 - e) ** 1.5 / (1 + e) ** 2
    drift = DriftInputs(rate, lead, DRIFT_MODELS.address_with(range(4)))
    return (
        EscapeInputs(ParkingOrbit(1.0, 1.0, e), target, limits),
        OrbitOrientation(*aim, *angles),
        drift,
    )


def scattered_starts(coast_count, random):
    """Half are random and half any region's, and a third of their legs are loops."""
    starts, half = np.zeros((STARTS, multistart.COLUMNS)), STARTS // 2
    starts[:half, : workspace.SLOTS] = random_starts(coast_count, False, random, half)
    points = load_warm_starts(f"escape{coast_count}").points
    starts[half:, : workspace.SLOTS] = UNIT * random.choice(points, half)
    starts[:, [model.RAAN_VAR, model.INCLINATION_VAR]] = random.uniform(0, 2 * math.pi, (STARTS, 2))
    for leg in range(3):
        starts[:, model.PHASING + leg] = is_loop = random.random(STARTS) < 1 / 3
        starts[is_loop, model.FIRST_COAST + 4 * leg + END] *= 0.2
    return starts


def long_search(inputs, orientation, drift, coast_count, random):
    case, j2 = scale_escape(inputs)[0], make_drift(orientation, inputs.parking.e, *drift[:2])
    compiled = model_at(int(drift.model_table), coast_count)
    work = workspace.new_workspace()
    least = math.inf
    multistart.set_parameters(work, (*case, *j2))
    for _ in range(ROUNDS if coast_count else 2):
        multistart.descend(
            compiled,
            work,
            starts := scattered_starts(coast_count, random),
            least,
            multistart.LATE_PRUNING,
        )
        least = min(least, starts[:, multistart.COST].min())
    return least


def costs(cases):
    """With each number of impulses, and the time that they took."""
    model_table = int(required_models(range(4), np.array(1.0), free=(False, True)))
    drifting_escape_cell(*cases[0], 1, model_table)
    for impulses in range(1, 5):
        start = time.perf_counter()
        found = [drifting_escape_cell(*case, impulses, model_table) for case in cases]
        seconds = (time.perf_counter() - start) / len(cases)
        yield np.array([each.dv if each.status == 0 else math.inf for each in found]), seconds


def measure():
    random = np.random.default_rng(2029)
    cases, least = [random_case(random) for _ in range(CASES)], np.inf
    for coast_count, (found, seconds) in enumerate(costs(cases)):
        least = np.minimum(least, [long_search(*case, coast_count, random) for case in cases])
        excess = np.maximum(found / least - 1, 0)
        yield Reading(
            f"a drifting orbit, impulses={coast_count + 1}, "
            f"against {ROUNDS * STARTS:,} more starts, {CASES} cases",
            f"{duration(seconds)}; {misses_text(excess)}",
            on_page=coast_count == 2,
        )
