"""The automatic derivatives of every optimiser model, against central differences."""

import itertools

import numpy as np
import pytest

from dvsweep.kernels.compiler.trace_to_llvm import compile_routine
from dvsweep.kernels.escape.j2.model import DRIFT_MODELS, J2Drift
from dvsweep.kernels.escape.optimal.variants import ESCAPE_MODELS
from dvsweep.kernels.escape.tangent.multi_burn_model import TANGENT_MODELS
from dvsweep.kernels.escape.types import FreeOrientation, ScaledEscape
from dvsweep.kernels.optimizer import multistart
from dvsweep.kernels.optimizer import workspace as rows
from dvsweep.kernels.optimizer.autodiff import gradient
from dvsweep.kernels.optimizer.model_table import CompiledModel
from dvsweep.kernels.optimizer.sqp import read_rows, write_rows
from dvsweep.kernels.transfers.optimal.model import TRANSFER_MODELS
from dvsweep.kernels.transfers.optimal.types import ScaledTransfer

POINTS = 25


def unit_vector(random, size):
    vector = random.normal(size=size)
    return vector / np.linalg.norm(vector)


def random_escape(random, planar=False):
    target = (*unit_vector(random, 2), 0.0) if planar else unit_vector(random, 3)
    e, vinf, u_max, u_min = random.uniform([0.05, 0.1, 1, 0.01], [0.7, 1.5, 1.5, 0.1])
    return ScaledEscape(e, vinf, *target, u_max, u_min, u_min, random.uniform(20, 200))


def escape_parameters(random):
    raan, inclination, omega = random.uniform(0, 3, 3)
    angles = raan, inclination, np.sin(omega), np.cos(omega)
    return *random_escape(random), *FreeOrientation(*unit_vector(random, 3), *angles, 1, 1, 1)


def tangent_parameters(random):
    return random_escape(random, planar=True)


def drift_parameters(random):
    angles, spins = random.uniform(0, 3, 3), random.integers(2)
    drift = J2Drift(*unit_vector(random, 3), *angles, 2e-3, 2e-3, 1, 1, spins, 1 - spins, 900, 1)
    return *random_escape(random), *drift


def transfer_parameters(random):
    orbits, units = random.uniform([0.05, 1, 0.05], [0.6, 3, 0.6]), random.uniform(0.5, 1, 3)
    return ScaledTransfer(*orbits, *unit_vector(random, 4), 1.2, 0.02, 80, *units)


def every_variant():
    """Rows of a table that differ only in their warm starts are one variant."""
    for table, parameters, keys in (
        (ESCAPE_MODELS, escape_parameters, [k for k in ESCAPE_MODELS.keys if k[1] == 0]),
        (ESCAPE_MODELS, escape_parameters, [k for k in ESCAPE_MODELS.keys if k[0] and k[1] == 1]),
        (TANGENT_MODELS, tangent_parameters, [k for k in TANGENT_MODELS.keys if k[0] and not k[1]]),
        (DRIFT_MODELS, drift_parameters, DRIFT_MODELS.keys),
        (TRANSFER_MODELS, transfer_parameters, TRANSFER_MODELS.keys),
    ):
        for key in keys:
            if not (table is ESCAPE_MODELS and key[2] and not key[0]):  # one burn is never timed
                name = parameters.__name__.removesuffix("_parameters")
                yield pytest.param(table, key, parameters, id=f"{name}{key}")


def compile_with_gradients(definition):
    """Return a function that gives the cost and constraints, and their Jacobian, at a point."""

    def write(work):
        point = read_rows(work, rows.TRIAL, rows.SLOTS)
        parameters = read_rows(work, rows.PARAMETERS, rows.MAX_PARAMETERS)
        cost, constraints = definition.cost_and_constraints(definition.variant, point, parameters)
        values = [cost, *constraints]
        slopes = [0.0 if s is None else s for value in values for s in gradient(value, point)]
        write_rows(work, rows.REPORT, [float(len(values)), *values, *slopes])

    name = f"Jacobian of {definition.cost_and_constraints.__module__} {definition.variant}"
    model = CompiledModel(0, 0, compile_routine(name, write, 1), 0, definition.warm_starts.table)
    work = rows.new_workspace()

    def evaluate(point, parameters):
        work[rows.PARAMETERS :][: len(parameters)] = np.array(parameters)[:, None]
        count, *rest = multistart.report(model, work, point)
        values, slopes = np.split(np.array(rest[: int(count) * (1 + rows.SLOTS)]), [int(count)])
        return values, slopes.reshape(-1, rows.SLOTS)

    return evaluate


def central_differences(evaluate, point, parameters, step):
    moves = step * np.eye(rows.SLOTS)
    changes = [
        evaluate(point + m, parameters)[0] - evaluate(point - m, parameters)[0] for m in moves
    ]
    return np.transpose(changes) / (2 * step)


@pytest.mark.parametrize(("table", "key", "random_parameters"), list(every_variant()))
def test_a_models_gradients_match_differences(table, key, random_parameters):
    definition, random, compared = table.define(*key), np.random.default_rng(0), 0
    evaluate = compile_with_gradients(definition)
    variables = np.zeros(rows.SLOTS, bool)
    # A model's value is NaN where a burn is too low, so only points that have one are counted.
    drawn = ((random.uniform(-3, 3, rows.SLOTS), random_parameters(random)) for _ in range(500))
    valued = (each for each in drawn if np.isfinite(evaluate(*each)[0]).all())
    for point, parameters in itertools.islice(valued, POINTS):
        coarse, fine = (central_differences(evaluate, point, parameters, h) for h in (2e-6, 1e-6))
        scale = 1 + abs(fine).max(axis=1, keepdims=True)
        if (abs(coarse - fine) < 2e-7 * scale).all():  # else a kink or rounding spoils them
            jacobian = evaluate(point, parameters)[1]
            np.testing.assert_allclose(jacobian / scale, fine / scale, rtol=0, atol=1e-6)
            compared, variables = compared + 1, variables | (jacobian[0] != 0)
    assert compared >= 0.8 * POINTS
    assert variables.sum() == definition.variables
