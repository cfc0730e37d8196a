"""`orbit_transfer`: its speed against SLSQP, and how often it finds what a longer search does."""

import math
import os
import warnings
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

import dvsweep
from benchmarks.timing import Ratio, Reading, misses_text, race
from dvsweep.kernels.chains.coasts import DOWN, TILT, UP
from dvsweep.kernels.optimizer import multistart, workspace
from dvsweep.kernels.optimizer.model_table import compile_model
from dvsweep.kernels.transfers.optimal import model, scaling
from dvsweep.kernels.transfers.optimal.types import ScaledTransfer

CASES, EFFORT = 5000, 50
ANGLES = ["final_raan", "final_inclination", "final_argument_of_periapsis"]


def ordinary_pairs(count, seed):
    random = np.random.default_rng(seed)
    (e, final_e), size = random.uniform(0, 0.8, (2, count)), 2 ** random.uniform(-0.7, 3, count)
    top = np.maximum((1 + e) / (1 - e), size * (1 + final_e) / (1 - final_e))
    columns = {
        "initial_eccentricity": e,
        "final_periapsis_radius": size,
        "final_eccentricity": final_e,
        "final_inclination": 180 * random.random(count) ** 3,
        "final_raan": random.uniform(0, 360, count),
        "final_argument_of_periapsis": random.uniform(0, 360, count),
        "min_radius": np.minimum(size, 1) * random.uniform(0.6, 1, count),
        "max_radius": top * 10 ** random.uniform(0.05, 1, count),
    }
    return pd.DataFrame(columns)


def hard_pairs(count, seed):
    """With circles, coplanar, opposed and nearly identical orbits, low ceilings and short times."""
    random = np.random.default_rng(seed)

    def some(share):
        return random.random(count) < share

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def eccentricity():
        kinds = [0, spread(1e-3, 0.1), 1 - spread(0.02, 0.1)]
        return np.select([some(0.15), some(0.1), some(0.05)], kinds, random.uniform(0, 0.9, count))

    alike, gap, (raan, omega) = some(0.2), spread(1e-4, 0.1), random.uniform(0, 360, (2, count))
    near, e = gap * random.uniform(-1, 1, (3, count)), eccentricity()
    e = np.where(alike & some(0.5), abs(near[0]), e)
    final_e = np.where(alike, abs(e + (1 - e) * near[1]), eccentricity())
    size = np.select(
        [alike, some(0.1)], [1 + near[2], 1], spread(1 / 30, 30) ** random.random(count)
    )
    tilt = np.select(
        [some(0.12), alike, some(0.03), some(0.3)],
        [0, np.degrees(gap) * spread(0.05, 5), 180, spread(0.01, 30)],
        random.uniform(0, 180, count),
    )
    omega = np.where(alike, np.degrees(gap / (e + gap)) * random.normal(size=count) - raan, omega)
    bottom, top = (
        np.minimum(size, 1),
        np.maximum((1 + e) / (1 - e), size * (1 + final_e) / (1 - final_e)),
    )
    time = 2 * np.pi * ((bottom + top) / 2) ** 1.5 * spread(0.05, 5)
    columns = {
        "initial_eccentricity": e,
        "final_periapsis_radius": size,
        "final_eccentricity": final_e,
        **dict(zip(ANGLES, (raan, tilt, omega), strict=True)),
        "min_radius": bottom * np.where(some(0.5), 1, random.uniform(0.3, 1, count)),
        "max_radius": top * (1 + np.where(some(0.05), 0, spread(0.01, 200))),
        "max_flight_time": np.where(some(0.35), time, np.inf),
    }
    return pd.DataFrame(columns)


@numba.njit
def state_on(periapsis, e, anomaly):
    p, cosine, sine = periapsis * (1 + e), math.cos(anomaly), math.sin(anomaly)
    position = np.array([cosine, sine, 0.0]) * (p / (1 + e * cosine))
    return position, np.array([-sine, e + cosine, 0.0]) / math.sqrt(p)


@numba.njit(error_model="numpy")
def lagrange_model(x, orbits, axes, ways, is_cost):
    """The usual statement, with the fewest variables: both anomalies, the log of each arc's
    semi-latus rectum, and any middle position. Gives the cost, or the room inside each limit."""
    e, size, final_e, lowest, highest = orbits
    (here, velocity), (goal, final) = state_on(1.0, e, x[0]), state_on(size, final_e, x[1])
    cost, margins = 0.0, np.empty(2 * len(ways))
    for n, way in enumerate(ways):
        there = axes @ goal if n == len(ways) - 1 else x[4:] * math.sqrt(lowest * highest)
        p, r1, r2 = math.exp(x[2 + n]), np.linalg.norm(here), np.linalg.norm(there)
        versine, g = 1 - here @ there / (r1 * r2), way * np.linalg.norm(np.cross(here, there))
        leaving = (there - (1 - r2 / p * versine) * here) * math.sqrt(p) / g
        cost += np.linalg.norm(leaving - velocity)
        own_e = math.sqrt(abs(1 - p * (2 / r1 - leaving @ leaving)))
        margins[2 * n], margins[2 * n + 1] = p / lowest - 1 - own_e, 1 - own_e - p / highest
        here, velocity = there, ((1 - r1 / p * versine) * there - here) * math.sqrt(p) / g
    return np.array([cost + np.linalg.norm(axes @ final - velocity)]) if is_cost else margins


def slsqp_from_near_the_optimum(row, impulses):
    """A function that runs the solve, if so many burns are used. Each variable starts 0.1 off."""
    inputs = {"body": "canonical", "initial_periapsis_radius": 1, "impulses": impulses, **row}
    plan = dvsweep.orbit_transfer.plan(**inputs)
    if plan.sizes["burn"] < impulses:
        return None
    found = dvsweep.orbit_transfer(**inputs, outputs="all")
    at = plan.position.values
    normals = np.cross(at, (plan.velocity + plan.delta_v).values)[:-1]
    ways = np.sign(np.sum(normals * np.cross(at[:-1], at[1:]), axis=1))
    middle = at[1:-1].ravel() / math.sqrt(row.min_radius * row.max_radius)
    anomalies = np.radians([found.departure_anomaly, found.arrival_anomaly])
    best = np.r_[anomalies, np.log(np.sum(normals**2, axis=1)), middle]
    start = best + 0.1 * np.random.default_rng(row.name).choice([-1, 1], best.size)
    sizes = ["initial_eccentricity", "final_periapsis_radius", "final_eccentricity"]
    axes = Rotation.from_euler("ZXZ", row[ANGLES].tolist(), degrees=True).as_matrix()
    args = tuple(row[[*sizes, "min_radius", "max_radius"]]), np.ascontiguousarray(axes), ways
    options = {
        "constraints": {"type": "ineq", "fun": lagrange_model, "args": (*args, False)},
        "options": {"ftol": 1e-10, "maxiter": 500},
    }
    return lambda: minimize(lagrange_model, start, (*args, True), "SLSQP", **options)


def solve(table, **options):
    return dvsweep.orbit_transfer(
        body="canonical", initial_periapsis_radius=1, cases=table, **options
    )


def against_slsqp(impulses, goal):
    table = ordinary_pairs(1000, seed=0)
    solves = {i: slsqp_from_near_the_optimum(row, impulses) for i, row in table[:100].iterrows()}
    solves = {i: each for i, each in solves.items() if each}
    costs = solve(table, impulses=impulses).dv.values
    for i, found in ((i, each()) for i, each in solves.items()):
        assert not found.success or costs[i] <= found.fun * (1 + 1e-4), table.loc[i]
    seconds, theirs = race(
        lambda: solve(table, impulses=impulses, workers=1),
        lambda: [each() for each in solves.values()],
        rounds=3,
    )
    name = f"`orbit_transfer`, impulses={impulses}"
    return Ratio(
        name, "one SLSQP solve", seconds / len(table), theirs / len(solves), goal, on_page=True
    )


def long_search(row, burns, steps, found):
    """From random starts, until it has taken so many steps. `found` only sets the scale."""
    x, y, z, w = Rotation.from_euler(
        "ZXZ", [getattr(row, a) for a in ANGLES], degrees=True
    ).as_quat()
    orbits = row.initial_eccentricity, row.final_periapsis_radius, row.final_eccentricity
    limits = (1 + 1e-14) / row.min_radius, (1 - 1e-14) / row.max_radius
    case = ScaledTransfer(
        *orbits, w, x, y, z, *limits, getattr(row, "max_flight_time", np.inf), 1.0, 1.0, 1.0
    )
    case = scaling.narrow_to_budget(case, 3 * found if found >= 0 else np.inf)
    compiled = compile_model(model.define_model(burns, case.max_time < np.inf))
    work, random, least = workspace.new_workspace(), np.random.default_rng(row.Index), np.inf
    work[workspace.PARAMETERS :][: len(case)] = np.array(case)[:, None]
    while steps > 0:
        starts = np.zeros((256, multistart.COLUMNS))
        starts[:, : model.FIRST_COAST + 4] = random.uniform(
            -np.pi, np.pi, (256, model.FIRST_COAST + 4)
        )
        starts[:, [model.LAST_TILT, model.FIRST_COAST + TILT]] *= random.random((256, 2)) ** 3
        shapes = [model.LAST_DOWN, model.LAST_UP, model.FIRST_COAST + DOWN, model.FIRST_COAST + UP]
        starts[:, shapes] /= case.unit_shape
        multistart.descend(compiled, work, starts, least, multistart.LATE_PRUNING)
        least = min(least, starts[:, multistart.COST].min())
        steps -= starts[:, multistart.STEPS].sum()
    return least * case.unit_cost


def excesses(table):
    """For two burns and for three, over the cases that have a transfer."""
    with warnings.catch_warnings(action="ignore", category=dvsweep.CellWarning):
        found = solve(table, impulses=[2, 3], outputs=["dv", "iterations"])
    steps, costs = np.diff(found.iterations.mean("case").values, prepend=0), found.dv.values

    def for_case(row):
        return [long_search(row, 2 + n, EFFORT * steps[n], costs[row.Index, n]) for n in range(2)]

    with ThreadPoolExecutor(os.cpu_count()) as threads:
        least = np.minimum.accumulate(list(threads.map(for_case, table.itertuples())), axis=1)
    pairs = zip(np.nan_to_num(costs.T, nan=np.inf), least.T, strict=True)
    return [np.maximum(ours[b < np.inf] / b[b < np.inf] - 1, 0) for ours, b in pairs]


def measure():
    yield against_slsqp(2, 50)
    yield against_slsqp(3, 20)
    for kind, pairs in (("ordinary", ordinary_pairs), ("hard", hard_pairs)):
        for burns, excess in enumerate(excesses(pairs(CASES, seed=2028)), 2):
            missed, far = (excess > 1e-4).mean(), (excess > 0.01).sum()
            yield Reading(
                f"`orbit_transfer`, impulses={burns}, against {EFFORT} times the effort, "
                f"{CASES:,} {kind} cases",
                misses_text(excess),
                missed <= 0.02 and far == 0,
                on_page=True,
            )
