"""How often the searches miss the optimum, on seeded random cases."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

import dvsweep
from benchmarks import transfer_symmetries
from benchmarks.timing import Reading, misses_text
from dvsweep.kernels.escape.optimal import model, variants
from dvsweep.kernels.escape.warm_starts import load_warm_starts
from dvsweep.kernels.optimizer import multistart, workspace
from dvsweep.kernels.optimizer.model_table import compile_model
from dvsweep.kernels.optimizer.warm_starts import UNIT
from tools.random_escapes import random_starts

CASES, EFFORT = 5000, 100
ANGLES, SCAN = {"inclination": 180, "raan": 360, "argument_of_periapsis": 360}, 25


def hard_cases(count, seed):
    """With low excess speeds, time limits under one period, and ceilings just above the orbit."""
    random = np.random.default_rng(seed)
    e = random.uniform(0, 0.9, count) * (random.random(count) < 0.85)
    highest = (1 + e) / (1 - e) * (1 + 10 ** random.uniform(-2, 2, count))
    periods = np.where(random.random(count) < 0.5, (1 - e) ** -1.5, ((1 + highest) / 2) ** 1.5)
    time = 2 * np.pi * periods * 10 ** random.uniform(-1.2, 0.5, count)
    columns = {
        "eccentricity": e,
        "vinf": 10 ** random.uniform(-1.7, 0.3, count),
        "right_ascension": random.uniform(0, 360, count),
        "declination": random.uniform(-90, 90, count),
        "min_radius": np.minimum(random.uniform(0.25, 1.25, count), 1),
        "max_radius": highest,
        "max_flight_time": np.where(random.random(count) < 0.4, time, np.inf),
    }
    return pd.DataFrame(columns)


def long_search(row, coast_count, steps, flown=False):
    """Until it has taken so many steps: half its starts are random, and half any region's."""
    variant = model.EscapeVariant(
        coast_count, coast_count > 0 and row.max_flight_time < np.inf, flown, False
    )
    warm_starts = load_warm_starts(f"{'flown' if flown else 'escape'}{coast_count}")
    compiled = compile_model(variants.define_model(variant, warm_starts))
    work = workspace.new_workspace()
    a, d = np.radians([row.right_ascension, abs(row.declination)])
    aim, u_min = (np.cos(d) * np.cos(a), np.cos(d) * np.sin(a), np.sin(d)), 1 / row.max_radius
    case = row.eccentricity, row.vinf, *aim, 1 / row.min_radius, u_min, u_min, row.max_flight_time
    work[workspace.PARAMETERS :][: len(case)] = np.array(case)[:, None]
    random, least = np.random.default_rng(row.Index), np.inf
    while steps > 0:
        starts = np.zeros((256, multistart.COLUMNS))
        starts[:128, : workspace.SLOTS] = random_starts(coast_count, flown, random, 128)
        starts[128:, : workspace.SLOTS] = UNIT * random.choice(warm_starts.points, 128)
        starts[:, model.DEPARTURE] += a * (starts[:, model.FOLLOWS_TARGET] > 0)
        multistart.descend(compiled, work, starts, least, multistart.LATE_PRUNING)
        least = min(least, starts[:, multistart.COST].min())
        steps -= starts[:, multistart.STEPS].sum()
    return least


def solve(table, **options):
    return dvsweep.escape(
        body="canonical",
        periapsis_radius=1,
        cases=table,
        impulses=[1, 2, 3, 4],
        outputs=["dv", "iterations"],
        **options,
    )


def least_known(table, steps):
    """`steps` is the usual search's mean for each number of burns alone."""

    def for_case(row):
        return [
            long_search(row, coast_count, EFFORT * steps[coast_count]) for coast_count in range(4)
        ]

    with ThreadPoolExecutor(os.cpu_count()) as threads:
        return np.minimum.accumulate(list(threads.map(for_case, table.itertuples())), axis=1)


def free_excesses(name):
    """Against the best of that angle fixed: every few degrees, and at the value that was chosen."""
    table, random = hard_cases(CASES, seed=2031), np.random.default_rng(2032)
    e = table.eccentricity.where(table.eccentricity > 0, 10 ** random.uniform(-3, -1, CASES))
    table = table.assign(
        eccentricity=e, max_radius=np.maximum(table.max_radius, 1.01 * (1 + e) / (1 - e))
    )
    table["declination"] *= np.where(random.random(CASES) < 0.3, 0.05, 1)
    table = table.assign(
        **{a: random.uniform(0, top, CASES) for a, top in ANGLES.items() if a != name}
    )
    inputs = {"body": "canonical", "periapsis_radius": 1, "cases": table, "impulses": [1, 2, 3]}
    free = dvsweep.escape(**inputs, **{name: "free"})
    scan = dvsweep.escape(**inputs, **{name: np.linspace(0, ANGLES[name], SCAN)}).dv.min(name)
    chosen = dvsweep.escape(**inputs, **{name: free[name].variable}).dv
    return np.maximum(free.dv / np.fmin(scan, chosen.variable) - 1, 0).transpose(..., "case").values


def reading(what, excess, on_page):
    holds = (excess > 1e-4).mean() <= 1e-3 and excess.max() < 0.01
    return Reading(f"`escape`, {what}, {CASES:,} cases", misses_text(excess), holds, on_page)


def measure():
    found = solve(table := hard_cases(CASES, seed=2028))
    steps = np.diff(found.iterations.mean("case").values, prepend=0)
    above = np.maximum(found.dv.values / least_known(table, steps) - 1, 0)
    for burns, excess in enumerate(above.T, 1):
        yield reading(f"impulses={burns}, against {EFFORT} times the effort", excess, on_page=True)
    for name in ANGLES:
        for burns, excess in enumerate(free_excesses(name), 1):
            yield reading(
                f"impulses={burns}, free `{name}`, against it fixed", excess, on_page=burns == 3
            )
    yield from transfer_symmetries.measure()
