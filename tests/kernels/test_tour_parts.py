"""Flybys, legs and the step of the polish, against reference values and SciPy."""

import numpy as np
import pytest
from flights import planet_state
from scipy.optimize import minimize
from support import reference

from dvsweep.astro.bodies import BODIES
from dvsweep.kernels.cruise.launch_window import BodyState
from dvsweep.kernels.optimizer import piecewise_qp as qp
from dvsweep.kernels.tours import legs
from dvsweep.kernels.tours.flyby import flyby_between, powered_flyby

KINDS = {"0": 0, "1L": 1, "1R": 2, "2L": 3, "2R": 4, "2:1": legs.ONE_TO_ONE + 2}


def test_flybys_match_the_reference():
    for row in reference("flybys").itertuples():
        body, half = BODIES[row.body], np.radians(row.turn) / 2
        deepest = body.mu / (body.radius + row.min_altitude)
        speeds = float(row.vinf_in), float(row.vinf_out)
        found = powered_flyby(*speeds, np.sin(half), np.cos(half), deepest)
        assert found[1:3] == pytest.approx((row.periapsis_burn, row.extra_burn), abs=2e-7), row
        if np.isfinite(row.altitude):
            assert body.mu / found.depth == pytest.approx(body.radius + row.altitude, rel=1e-6)


@pytest.mark.parametrize("row", list(reference("tours-dated").itertuples()), ids=lambda r: r.name)
def test_legs_on_given_dates_match_the_reference(row):
    names, dates = row.route.split("-"), np.array(row.dates.split(), "M8[s]")
    states = [BodyState(*map(tuple, planet_state(*at))) for at in zip(names, dates, strict=True)]
    tilts = tuple(map(float, row.tilts.split())) if row.tilts == row.tilts else (0.0, 0.0)
    days = np.diff(dates) / np.timedelta64(1, "D")
    solved = [
        legs.solve_leg(*states[n : n + 2], days[n], KINDS[kind], (*tilts, 0.0, 0.0), legs.UNKNOWN)
        for n, kind in enumerate(row.legs.split())
    ]
    dv = np.linalg.norm(solved[0].leaving) + np.linalg.norm(solved[-1].arriving)
    for n, altitude in enumerate(map(float, str(row.min_altitudes).split())):
        body = BODIES[names[n + 1]]
        excesses = solved[n].arriving, solved[n + 1].leaving
        dv += sum(flyby_between(*excesses, body.mu / (body.radius + altitude))[1:3])
    assert dv == pytest.approx(row.dv, abs=5e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_step_is_the_minimum_of_its_model(seed):
    random = np.random.default_rng(seed)
    size, rows = random.integers(1, 5), random.integers(2, 10)
    model, root = random.normal(size=(rows, qp.GRADIENT + size)), random.normal(size=(size, size))
    model[:, qp.HIGH] = random.uniform(0.1, 5, rows)
    model[:, qp.LOW] = -model[:, qp.HIGH] * (random.random(rows) < 0.5)
    model[-1, qp.GRADIENT :] = model[1, qp.GRADIENT :]  # parallel kinks make the dual singular
    hessian, kinks = root @ root.T + 0.1 * np.eye(size), model[1:]

    def parts(p):
        return kinks[:, [qp.LOW, qp.HIGH]].T * (kinks[:, qp.VALUE] + kinks[:, qp.GRADIENT :] @ p)

    def cost(p, heights):
        return model[0, qp.GRADIENT :] @ p + p @ hessian @ p / 2 + heights.sum()

    above = {"type": "ineq", "fun": lambda z: (z[size:] - parts(z[:size])).ravel()}
    start = np.r_[np.zeros(size), parts(np.zeros(size)).max(axis=0)]
    best = minimize(lambda z: cost(z[:size], z[size:]), start, constraints=above, tol=1e-12)
    work = qp.dual_work(rows, size)
    gain = qp.solve_step(model, rows, size, np.linalg.inv(hessian), work)
    assert cost(work.step, parts(work.step).max(axis=0)) == pytest.approx(best.fun, abs=1e-6)
    assert gain == pytest.approx(start.sum() - best.fun, abs=1e-6)
