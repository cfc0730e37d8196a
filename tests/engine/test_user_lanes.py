"""Users' formulas run in lanes, and give what libm gives."""

import math
import random
from random import gauss

import numba
import numpy as np
import pytest
from support import along

import dvsweep
from dvsweep.engine.build_job import make_job
from dvsweep.engine.problem import spec_of
from dvsweep.kernels import conics, solvers

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")


def as_problem(function):
    return dvsweep.problem(inputs={"x": "1", "y": "1"}, outputs={"z": "1"})(function)


def is_in_lanes(problem):
    job = make_job(spec_of(problem), dvsweep.Study(problem, {"x": 1, "y": 1}))
    return job.task(0).prepare()[1].fast is not None


def samples():
    rng, odd = np.random.default_rng(0), [0.0, -0.0, 1, -1, 2, 0.5, 5e-324, 1e-300, 1e300, np.inf]
    wide = rng.normal(size=(2, 20_000)) * 10.0 ** rng.uniform(-200, 200, (2, 20_000))
    near = rng.normal(size=(2, 100_000)) * 10.0 ** rng.uniform(-3, 3, (2, 100_000))
    turns = np.tile(np.arange(-500, 500) * np.pi / 2, (2, 1))
    return rng.permutation(
        np.hstack([wide, near, turns, np.reshape(np.meshgrid(odd, odd), (2, -1))]), 1
    )


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: math.sin(x),
        lambda x, y: np.cos(x),
        lambda x, y: math.tan(x),
        lambda x, y: math.atan2(y, x),
        lambda x, y: math.asin(x) * np.arccos(y),
        lambda x, y: math.exp(x),
        lambda x, y: np.log(x),
        lambda x, y: x**y,
        lambda x, y: x ** (1 / 3) * y**0.5,
        lambda x, y: (1 + abs(x)) ** -3 * y**2,
        lambda x, y: math.hypot(x, y),
        lambda x, y: min(x, 2) * math.tanh(y) * (x % 7),
        lambda x, y: max(math.sqrt(x), math.log(y)) * min(math.sqrt(x), float(pow(y, 0.5))),
        lambda x, y: conics.apsis_speed(1.0, x, y),
    ],
)
def test_a_formula_in_lanes_is_within_rounding_of_libm(formula):
    problem, (x, y) = as_problem(formula), samples()
    assert is_in_lanes(problem)
    one = numba.njit(formula, error_model="numpy")
    expected = numba.njit(lambda x, y: [one(a, b) for a, b in zip(x, y)])(x, y)  # noqa: B905
    found = problem(x=along(x), y=along(y)).z.values
    np.testing.assert_allclose(found, expected, rtol=1e-15, atol=1e-320)
    order = np.argsort(np.abs(x))  # the odd ones are then among their like
    np.testing.assert_array_equal(problem(x=along(x[order]), y=along(y[order])).z, found[order])


@numba.njit
def helper(x):
    return 2 * math.sqrt(x)


def test_helpers_and_fixed_loops_run_in_lanes():
    @as_problem
    def newton(x, y):
        for _ in range(20):
            y = (y + x / y) / 2
        return y + helper(x)

    assert is_in_lanes(newton)
    assert newton(x=[4, 9, -1], y=1).z.values[:2].tolist() == [6, 9]


@pytest.mark.parametrize(
    "formula",
    [lambda x, y: np.random.rand(), lambda x, y: random.random(), lambda x, y: gauss(0, 1)],
)
def test_each_cell_draws_its_own_random_number(formula):
    assert np.unique(as_problem(formula)(x=np.arange(100), y=0).z).size == 100


def test_a_branch_runs_one_cell_at_a_time():
    problem = as_problem(lambda x, y: x if x > y else math.nan)
    assert not is_in_lanes(problem)
    assert problem(x=[1, 3], y=2).status.values.tolist() == [5, 0]


find_root = solvers.secant_solver(numba.njit(lambda x, cube: x**3 - cube))
find_least = solvers.golden_section_solver(numba.njit(lambda x, at: abs(x - at)))


def test_each_cell_counts_its_own_steps():
    problem = as_problem(
        lambda x, y: find_root(x, 0.0, y, 1e-12)[2] + 1000 * find_least(x, 0.0, y, 1e-6)[2]
    )
    x, y = np.arange(20.0), np.geomspace(3, 300, 20)
    alone = [
        find_root(a, 0.0, b, 1e-12)[2] + 1000 * find_least(a, 0.0, b, 1e-6)[2]
        for a, b in zip(x, y, strict=True)
    ]
    assert is_in_lanes(problem)
    assert problem(x=along(x), y=along(y)).z.values.tolist() == alone


def test_a_floor_sees_libms_digits():
    problem = as_problem(lambda x, y: np.floor(x**1.5))
    assert problem(x=np.arange(1000) ** 2, y=0).z.values.tolist() == (np.arange(1000) ** 3).tolist()
