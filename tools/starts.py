"""`python -m tools.starts` rebuilds `kernels/escape/starts.npz` from seeded random cases."""

import argparse
import functools
from collections.abc import Callable

import numpy as np

from dvsweep.kernels.chains.limits import UNLIMITED_U_MIN
from dvsweep.kernels.escape.optimal import model, variants
from dvsweep.kernels.escape.optimal.burn_count import MIN_RADIUS_RATIO
from dvsweep.kernels.escape.tangent import multi_burn_model
from dvsweep.kernels.escape.tangent.closed_form import tangent_burn
from dvsweep.kernels.escape.types import ScaledEscape
from dvsweep.kernels.escape.warm_starts import STARTS_FILE
from dvsweep.kernels.optimizer.model_table import compile_model
from dvsweep.kernels.optimizer.warm_starts import NO_WARM_STARTS
from tools.random_escapes import random_cases, random_starts, random_tangent_starts
from tools.training import Learner


def learner_for(table: str, coast_count: int) -> Learner:
    """Return an empty learner for one table and number of coasts."""
    if table in variants.TABLES:
        flown, aimed, number = table == "flown", table == "circle", variants.TABLES.index(table)
        shapes = (
            model.EscapeVariant(coast_count, timed and coast_count > 0, flown, False, aimed=aimed)
            for timed in (False, True)
        )
        models = [compile_model(variants.define_model(shape, NO_WARM_STARTS)) for shape in shapes]
        starts = functools.partial(random_starts, coast_count, flown)
        return Learner(
            models, lambda case: variants.tries_for(case, coast_count, number), starts, 0.04 * aimed
        )
    braking = table == "braking"
    compiled = compile_model(
        multi_burn_model.define_model(
            multi_burn_model.TangentVariant(coast_count, False), NO_WARM_STARTS
        )
    )
    starts = functools.partial(random_tangent_starts, coast_count, braking)
    return Learner([compiled], lambda _: multi_burn_model.TRIES[braking][coast_count], starts)


Learners = Callable[[str, int], Learner]


def learn_chain(
    learners: Learners,
    tables: tuple[str, str],
    cases: np.ndarray,
    single: np.ndarray,
    shares: tuple[float, float] = (1.0, 1.0),
) -> None:
    """Train two tables for one to three coasts. The second holds what the first cannot reach.

    `shares` gives the share of the cases from which the first table learns three coasts, and the
    share from which the second learns at all.
    """
    for_three, for_second = (int(len(cases) * share) for share in shares)
    first, second = single, single[:for_second]
    for coast_count, count in (1, len(cases)), (2, len(cases)), (3, for_three):
        first = learners(tables[0], coast_count).learn(cases[:count], first[:count])
        second = np.minimum(second, first[:for_second])
        second = learners(tables[1], coast_count).learn(cases[:for_second], second)


def learn_escapes(learners: Learners, count: int, seed: int) -> None:
    """Train the general tables. Those for one to three burns are used most, and get most cases."""
    cases = random_cases(count, seed)
    single = learners("escape", 0).learn(cases, np.full(count, np.inf))
    learn_chain(learners, ("escape", "flown"), cases, single, (1 / 6, 0.02))


def learn_ordinary(learners: Learners, count: int, seed: int) -> None:
    """Train the tables for up to three burns further, on the cases that get the fewest starts."""
    cases = random_cases(count, seed + LESSONS["escapes"][1])
    cases = cases[[not variants.is_slow_or_cramped(ScaledEscape(*row)) for row in cases.tolist()]]
    least = np.full(len(cases), np.inf)
    for coast_count in range(3):
        least = learners("escape", coast_count).learn(cases, least)


def learn_circles(learners: Learners, count: int, seed: int) -> None:
    """Train the table for three burns from a circle, on the cases whose limits allow them."""
    cases = random_cases(count, seed, circles=1.0)
    cases[:, -1] = np.inf
    cases = cases[(cases[:, 6] * MIN_RADIUS_RATIO < 1) & (cases[:, 4] > 0)]
    learners("circle", 2).learn(cases, np.full(len(cases), np.inf))


def learn_tangents(learners: Learners, count: int, seed: int) -> None:
    cases = random_cases(count, seed)
    cases = cases[(cases[:, 6] > UNLIMITED_U_MIN) & (cases[:, 6] < 1)]
    longitudes = np.random.default_rng([seed, 1]).uniform(0, 2 * np.pi, len(cases))
    cases[:, 2], cases[:, 3] = np.cos(longitudes), np.sin(longitudes)
    cases[:, 4], cases[:, -1] = 0, np.inf
    single = [
        tangent_burn(e, v * np.sqrt(1 + e), x, y).dv / np.sqrt(1 + e) for e, v, x, y in cases[:, :4]
    ]
    # A single burn may break a min_radius that is above periapsis.
    learn_chain(learners, ("forward", "braking"), cases, np.where(cases[:, 5] < 1, np.inf, single))


def build(lesson: Callable[[Learners, int, int], None], total: int) -> None:
    """Train tables on `total` cases, in batches that grow with the tables, and save after each."""
    made: dict[str, Learner] = {}

    def learners(table: str, coast_count: int) -> Learner:
        name = f"{table}{coast_count}"
        if name not in made:
            made[name] = learner = learner_for(table, coast_count)
            if lesson is learn_ordinary:  # it adds to the stored tables
                with np.load(STARTS_FILE) as stored:
                    learner.features = stored[f"{name}_features"].T
                    learner.points = stored[f"{name}_points"].T
        return made[name]

    done = 0
    while done < total:
        lesson(learners, count := min(100 + done // 8, 10_000), done)
        done += count
        arrays = dict(np.load(STARTS_FILE)) if STARTS_FILE.exists() else {}
        for name, learner in made.items():
            arrays[f"{name}_features"] = learner.features.T.copy()
            arrays[f"{name}_points"] = learner.points.T.copy()
        np.savez_compressed(STARTS_FILE, **dict(sorted(arrays.items())))
        sizes = (f"{name} {len(t.points)} (+{t.share_added:.1%})" for name, t in made.items())
        print(done, *sizes, flush=True)


LESSONS = {
    "escapes": (learn_escapes, 500_000),
    "ordinary": (learn_ordinary, 1_500_000),
    "circles": (learn_circles, 250_000),
    "tangents": (learn_tangents, 40_000),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=LESSONS)
    parser.add_argument("--cases", type=int, help="fewer, for a trial")
    arguments = parser.parse_args()
    for name in [arguments.only] if arguments.only else LESSONS:
        build(LESSONS[name][0], arguments.cases or LESSONS[name][1])
