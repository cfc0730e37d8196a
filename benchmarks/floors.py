"""The closed forms, against the time to allocate and fill their outputs."""

import itertools
import math

import numba
import numpy as np

import dvsweep
from benchmarks.timing import Ratio, race

MU, CELLS = 398600.4418, 20_000_000
AXES = {
    "eccentricity": np.linspace(0, 0.9, 2000),
    "right_ascension": np.linspace(0, 360, 2000),
    "vinf": np.linspace(1, 9, 5),
}


def fill(floats):
    return lambda: [np.full(CELLS, 1.0) for _ in range(floats)] + [np.full(CELLS, 1, np.uint8)]


def tangent(order):
    axes = {name: AXES[name] for name in order}
    return lambda: dvsweep.tangent_escape(periapsis_radius=7000, **axes, workers=1)


def plain_formula(e, alpha, vinf, dv, anomaly):
    speed, alpha = math.sqrt(MU / (7000 * (1 + e))), math.radians(alpha)
    w, sine, cosine = vinf / speed, math.sin(alpha), math.cos(alpha)
    a, b, c = 2 + 2 * e * cosine + w * w, -e * w * sine, 1 - e * e
    root = math.sqrt(b * b + a * c)
    eta = (b + root) / c if b >= 0 else a / (root - b)
    x, y = -(eta * eta * e + cosine - w * eta * sine), -(sine + w * eta * cosine)
    dv[0] = (eta - 1) * speed * math.sqrt(1 + e * e + 2 * e * x / (eta * eta - 1))
    anomaly[0] = math.degrees(math.atan2(y, x)) % 360


def measure():
    orders = list(itertools.permutations(AXES))
    pairs = [race(tangent(order), fill(2), rounds=15) for order in orders]
    pairs.sort(key=lambda pair: pair[0] / pair[1])
    for name, (ours, floor) in (("best", pairs[0]), ("worst", pairs[-1])):
        yield Ratio(
            f"`tangent_escape`, {name} axis order",
            "memory floor",
            ours / CELLS,
            floor / CELLS,
            at_most=3.5,
            on_page=name == "worst",
        )

    plain = numba.guvectorize("f8, f8, f8, f8[:], f8[:]", "(),(),()->(),()")(plain_formula)
    grid = np.ix_(*AXES.values())
    np.testing.assert_allclose(plain(*grid)[0], tangent(AXES)().dv, rtol=1e-10)
    ours, theirs = race(tangent(AXES), lambda: plain(*grid), rounds=15)
    yield Ratio(
        "`tangent_escape`", "plain `guvectorize`", ours / CELLS, theirs / CELLS, at_least=10
    )

    radii = {
        "initial_radius": np.linspace(7e3, 2e4, 4000),
        "final_radius": np.linspace(7e3, 4e5, 5000),
    }
    ours, floor = race(lambda: dvsweep.hohmann(**radii, workers=1), fill(1), rounds=15)
    yield Ratio("`hohmann`", "memory floor", ours / CELLS, floor / CELLS, at_most=3, on_page=True)
