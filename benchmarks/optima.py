"""How often the escape search finds what one with 50 times the effort does, on fresh cases."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

import dvsweep
from benchmarks.timing import Reading
from dvsweep.kernels.escape.optimal import model, variants
from dvsweep.kernels.escape.warm_starts import load_warm_starts
from dvsweep.kernels.optimizer import multistart, workspace
from dvsweep.kernels.optimizer.model_table import compile_model
from dvsweep.kernels.optimizer.warm_starts import UNIT
from tools.random_escapes import random_starts

CASES, EFFORT = 5000, 50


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


def measure():
    found = solve(table := hard_cases(CASES, seed=2028))
    steps = np.diff(found.iterations.mean("case").values, prepend=0)
    above = np.maximum(found.dv.values / least_known(table, steps) - 1, 0)
    for burns, excess in enumerate(above.T, 1):
        missed = (excess > 1e-4).mean()
        yield Reading(
            f"`escape`, impulses={burns}, against {EFFORT} times the effort, {CASES:,} cases",
            f"{missed:.2%} dearer by over 0.0001; at worst by {excess.max():.2%}",
            missed <= 1e-3 and excess.max() < 0.01,
        )
