"""The compiled searches, against SciPy's optimisers on the same costs."""

import functools
import math

import numba
import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import minimize, minimize_scalar

import dvsweep
from benchmarks.timing import Ratio, Reading, race
from dvsweep.kernels import burns
from dvsweep.kernels.compiler import trace_to_llvm
from dvsweep.kernels.escape.guesses import constructions, cost
from dvsweep.kernels.escape.optimal import model, starts, variants
from dvsweep.kernels.escape.types import ScaledEscape
from dvsweep.kernels.escape.warm_starts import load_warm_starts
from dvsweep.kernels.optimizer import workspace as rows
from dvsweep.kernels.optimizer.model_table import compile_model

TABLE1 = {
    "vinf": [0.5404, 0.6755, 0.8106],
    "min_radius": [0.8213, 0.8883, 0.9553],
    "max_radius": [7.8786, 9.2187, 10.5588, 11.8989, 13.239],
    "declination": np.arange(0.0, 91, 5),
}


def scattered(count, seed):
    """Ellipses, targets and limits over the range that the search is tuned for."""
    random = np.random.default_rng(seed)
    e = random.uniform(0, 0.85, count)
    highest = np.maximum(
        np.exp(random.uniform(np.log(4), np.log(200), count)), 1.5 * (1 + e) / (1 - e)
    )
    columns = {"eccentricity": e, "vinf": np.exp(random.uniform(np.log(0.12), np.log(1.7), count))}
    columns |= {
        "declination": random.uniform(-90, 90, count),
        "right_ascension": random.uniform(0, 360, count),
    }
    return pd.DataFrame(
        columns | {"min_radius": random.uniform(0.4, 1, count), "max_radius": highest}
    )


def case_of(row):
    a, d = np.radians([row.right_ascension, abs(row.declination)])
    aim = np.cos(d) * np.cos(a), np.cos(d) * np.sin(a), np.sin(d)
    limits = 1 / row.min_radius, 1 / row.max_radius, 1 / row.max_radius, math.inf
    return ScaledEscape(float(row.eccentricity), row.vinf, *aim, *limits)


@numba.njit
def evaluate(x, work, routine, function):
    work[rows.TRIAL + model.DEPARTURE :][: x.size, 0] = x
    trace_to_llvm.run_routine(routine, work, 0)
    return work[rows.REPORT + function, 0]


def compiled_cost(coast_count):
    """The cost and the constraint, without their gradients."""
    variant = model.EscapeVariant(coast_count, False, False, False)

    def bare_cost(variant, point, case):
        cost, constraints = model.cost_and_constraints(variant, point, case)
        return [cost, *constraints]

    definition = variants.define_model(variant, load_warm_starts("escape1"))
    return compile_model(definition._replace(report=bare_cost)).report


def slsqp_from_the_papers_guess(row, coast_count):
    """A function that runs the solve, if there is a guess. For four burns its second is split."""
    case, work, point = case_of(row), rows.new_workspace(), np.zeros(rows.SLOTS)
    guess = cost.construction_table(case, constructions.TIME_FREE)
    if not math.isfinite(burns.total_dv(guess) + guess.sum()):
        return None
    starts.set_start_from_table(point, case, guess, coast_count, 1)
    work[rows.PARAMETERS :][: len(case)] = np.c_[list(case)]
    work[rows.TRIAL :][: rows.SLOTS] = np.c_[point]
    start = point[model.DEPARTURE :][: 1 + 4 * coast_count]
    args = (work, compiled_cost(coast_count))
    options = {
        "constraints": {"type": "ineq", "fun": evaluate, "args": (*args, 1)},
        "options": {"ftol": 1e-10, "maxiter": 500},
    }
    return lambda: minimize(evaluate, start, (*args, 0), "SLSQP", **options)


def escape(name, table, impulses, every, goal):
    def ours():
        return dvsweep.escape(
            body="canonical", periapsis_radius=1, cases=table, impulses=impulses, workers=1
        )

    solves = {
        i: slsqp_from_the_papers_guess(row, impulses - 1) for i, row in table[::every].iterrows()
    }
    solves = {i: solve for i, solve in solves.items() if solve}
    costs = ours().dv.values
    for i, found in ((i, solve()) for i, solve in solves.items()):
        assert not found.success or costs[i] <= found.fun * (1 + 1e-3), table.loc[i]
    seconds, theirs = race(ours, lambda: [solve() for solve in solves.values()], rounds=3)
    return Ratio(
        name, "one SLSQP solve", seconds / len(table), theirs / len(solves), goal, on_page=True
    )


def cotangential_cost(angle, p2, e0, e2, rotation):
    r1, a, b = np.exp(1j * angle), 1 - 1 / p2, e0 - e2 / p2 * np.exp(1j * rotation)
    k = (abs(b) ** 2 - a * a) / (2 * (a + (b / r1).real))
    q, r2, apse = 1 + k, (k * r1 - b) / (a + k), e0 - k * r1
    blocked = (q <= 0) | (
        (abs(apse) >= q) & (np.angle(-apse / r1) % math.tau < np.angle(r2 / r1) % math.tau)
    )
    root = abs(q) ** -0.5
    second = abs(root / math.sqrt(p2) - 1) * abs(r2 + e2 * np.exp(1j * rotation)) / math.sqrt(p2)
    return np.where(blocked, 1e3, abs(root - 1) * abs(r1 + e0) + second)


def scan_and_refine(case, angles=np.radians(np.arange(360.0))):  # noqa: B008
    best = angles[cotangential_cost(angles, *case).argmin()]
    bounds = (best - angles[1], best + angles[1])
    return minimize_scalar(cotangential_cost, bounds=bounds, args=case, options={"xatol": 1e-8}).fun


def cotangential():
    random, count = np.random.default_rng(0), 50_000
    p2, (e0, e2) = np.exp(random.uniform(-1.5, 1.5, count)), random.uniform(0, 0.95, (2, count))
    rotation = random.uniform(0, 360, count)
    columns = {
        "final_semi_latus_rectum": p2,
        "initial_eccentricity": e0,
        "final_eccentricity": e2,
        "apse_rotation": rotation,
    }
    inputs = {name: xr.DataArray(values, dims="case") for name, values in columns.items()}
    cases = list(
        zip(*(values[:300].tolist() for values in (p2, e0, e2, np.radians(rotation))), strict=True)
    )

    def ours():
        return dvsweep.cotangential(
            body="canonical", initial_semi_latus_rectum=1, **inputs, workers=1
        )

    def theirs():
        return [scan_and_refine(case) for case in cases]

    gaps = np.array(theirs()) - ours().dv.values[:300]
    assert gaps.min() > -1e-9 and np.median(gaps) < 1e-9
    seconds, their_seconds = race(ours, theirs)
    return Ratio(
        "`cotangential`, optimum",
        "NumPy scan, `minimize_scalar`",
        seconds / count,
        their_seconds / 300,
        50,
    )


def free_angles():
    """Each against the same cells with the angle fixed, or for the last against the clock."""
    targets = {
        "vinf": np.linspace(0.5, 6, 12),
        "declination": np.linspace(2, 90, 12),
        "right_ascension": 70,
        "workers": 1,
    }
    circle = {"altitude": 300, "inclination": 28.5}
    ellipse = {
        "periapsis_altitude": 250,
        "apoapsis_altitude": 35786,
        "inclination": 27,
        "argument_of_periapsis": 178,
    }
    for name, orbit, angle, most in (
        ("circle", circle, "raan", 1.5),
        ("ellipse", ellipse, "raan", 4),
        ("ellipse", ellipse, "inclination", 7),
        ("ellipse", ellipse, "argument_of_periapsis", 4),
    ):
        fixed = functools.partial(dvsweep.escape, **targets, **orbit)
        seconds = race(functools.partial(fixed, **{angle: "free"}), fixed, rounds=15)
        yield Ratio(
            f"`escape`, {name}, free `{angle}`",
            "that angle fixed",
            *np.divide(seconds, 144),
            at_most=most,
            on_page=angle == "raan",
        )
    targets |= {"vinf": np.linspace(0.5, 6, 1000), "declination": np.linspace(-27, 27, 500)}
    both = ellipse | {"raan": "free", "argument_of_periapsis": "free"}
    (seconds,) = race(lambda: dvsweep.escape(**targets, **both), rounds=3)
    yield Reading(
        "`escape`, free angles that allow a tangent burn at periapsis",
        f"{seconds / 5e5 * 1e9:.0f} ns a cell",
        seconds / 5e5 < 1e-6,
    )


def measure():
    yield from free_angles()
    yield cotangential()
    table1 = pd.MultiIndex.from_product(TABLE1.values(), names=list(TABLE1)).to_frame(index=False)
    yield escape(
        "`escape`, from a circle (Jones & Ocampo's Table 1)",
        table1.assign(eccentricity=0, right_ascension=0),
        3,
        7,
        50,
    )
    yield escape("`escape`, from ellipses", scattered(120, 0), 3, 1, 3)
    yield escape("`escape`, from ellipses, four impulses", scattered(120, 0), 4, 2, 3)
