"""The SQP on small problems whose optima are known in closed form, or from SciPy."""

import numpy as np
import pytest
from scipy.optimize import minimize

from dvsweep.kernels.optimizer import multistart, workspace
from dvsweep.kernels.optimizer.autodiff import sincos
from dvsweep.kernels.optimizer.model_table import ModelDefinition, compile_model


def solve(model, starts, equalities=0, parameters=()):
    """Return the best point and its cost, which is infinite if no descent met the constraints."""
    starts = np.atleast_2d(starts)
    definition = ModelDefinition(
        # Routines are cached by name, so an edit to the model here must change that name.
        variant=(model.__code__.co_code.hex(), repr(model.__code__.co_consts)),
        variables=starts.shape[1],
        cost_and_constraints=model,
        report=report_nothing,
        equalities=equalities,
    )
    work, records = workspace.new_workspace(), multistart.new_records(np.inf)
    work[workspace.PARAMETERS :][: len(parameters)] = np.array(parameters)[:, None]
    rows = np.pad(starts.astype(float), ((0, 0), (0, multistart.COLUMNS - starts.shape[1])))
    multistart.improve(compile_model(definition), work, rows, records, multistart.LATE_PRUNING)
    answer = records[multistart.ANSWER]
    return answer[: starts.shape[1]], answer[multistart.COST]


def report_nothing(*_):
    return []


def rosenbrock_in_a_disc(_, point, parameters):
    (x, y), radius = point[:2], parameters[0]
    return 1 + 100 * (y - x * x) * (y - x * x) + (1 - x) * (1 - x), [
        radius * radius - x * x - y * y
    ]


def test_an_inequality_that_does_not_bind_leaves_the_free_minimum():
    point, cost = solve(rosenbrock_in_a_disc, [-1.2, 1], parameters=[3.0])
    assert cost == pytest.approx(1, abs=1e-11)
    np.testing.assert_allclose(point, [1, 1], atol=1e-5)


@pytest.mark.parametrize("start", [(0, 0), (-1.2, 1), (2, -2)], ids=str)
def test_an_inequality_that_binds_is_met_from_inside_or_outside(start):
    def cost_at(x):
        return rosenbrock_in_a_disc(None, x, [1.0])[0]

    inside = {"type": "ineq", "fun": lambda x: 1 - x @ x}
    expected = minimize(cost_at, [0.7, 0.6], method="SLSQP", constraints=inside, tol=1e-13)
    point, cost = solve(rosenbrock_in_a_disc, start, parameters=[1.0])
    assert cost == pytest.approx(expected.fun, abs=1e-9)
    assert point @ point <= 1 + 1e-10


def hock_schittkowski_22(_, point, parameters):
    x, y = point[:2]
    return (x - 2) * (x - 2) + (y - 1) * (y - 1), [2 - x - y, y - x * x]


def test_two_inequalities_that_both_bind():
    point, cost = solve(hock_schittkowski_22, [2, 2])
    np.testing.assert_allclose([*point, cost], [1, 1, 1], atol=1e-9)


def nearest_on_a_circle(_, point, parameters):
    """The point nearest to (2, 0, 1) on a sphere's slice at z = 0.6, with y at least a limit."""
    x, y, z = point[:3]
    cost = (x - 2) * (x - 2) + y * y + (z - 1) * (z - 1)
    return cost, [x * x + y * y + z * z - 1, z - 0.6, y - parameters[0]]


@pytest.mark.parametrize(
    ("least_y", "expected"), [(-0.5, (0.8, 0, 0.6)), (0.48, (0.64, 0.48, 0.6))]
)
def test_two_equalities_with_an_inequality(least_y, expected):
    point, cost = solve(nearest_on_a_circle, [0.3, 0.9, 0.1], equalities=2, parameters=[least_y])
    np.testing.assert_allclose(point, expected, atol=1e-6)
    assert cost == pytest.approx(np.sum((np.array(expected) - [2, 0, 1]) ** 2), abs=1e-9)


def test_constraints_that_cannot_be_met_give_no_answer():
    starts = np.random.default_rng(0).uniform(-1, 1, (20, 3))
    assert solve(nearest_on_a_circle, starts, equalities=2, parameters=[0.9])[1] == np.inf


def many_minima(_, point, parameters):
    x, y = point[:2]
    return 3 + 0.05 * (x * x + y * y) - sincos(3 * x)[1] - sincos(3 * y)[1], [100 - x]


def test_more_starts_than_lanes_find_the_global_minimum_in_any_order():
    random = np.random.default_rng(1)
    starts = np.vstack(
        [random.choice([-1, 1], (60, 2)) * random.uniform(2, 8, (60, 2)), [0.4, 0.3]]
    )
    assert solve(many_minima, starts[0])[1] > 1.1
    for _ in range(5):
        point, cost = solve(many_minima, random.permutation(starts))
        np.testing.assert_allclose([*point, cost], [0, 0, 1], atol=1e-6)
