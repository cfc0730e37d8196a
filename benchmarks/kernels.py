"""Each problem in lanes, on a grid and on scattered rows, against its kernel in a scalar loop.

The baseline is the same source compiled for floats. It gets its operands ready made, and leaves out
the rare cells that the kernel hands on.
"""

import math
import warnings

import numpy as np
import xarray as xr

import dvsweep
from benchmarks.timing import Ratio, race
from dvsweep.engine.build_job import make_job
from dvsweep.engine.chunks import Chunks
from dvsweep.engine.jobs.task import allocate
from dvsweep.engine.kernel_call import Call, parameters
from dvsweep.engine.loops.compile import bound_loop
from dvsweep.kernels.status import NOT_COMPUTED, OK
from dvsweep.problems import find_problem_spec

# A pair is a range.
PARKING = {"periapsis_radius": 1, "eccentricity": (0.01, 0.9), "vinf": (0.1, 1)}
ESCAPE = PARKING | {"right_ascension": (0, 360)}
CIRCLES = {"initial_radius": (1, 2), "final_radius": (2.1, 30)}
ELLIPSES = {"initial_periapsis_radius": 1, "initial_eccentricity": 0.2, "final_eccentricity": 0.4}
ENDS = {"r1_x": 1, "r2_x": (-2, 2), "r2_y": (-2, 2), "r2_z": 0.1}
# The problem, what is special about this use of it, its inputs, and roughly its cells.
WORK = [
    ("escape_function", "", PARKING | {"true_anomaly": (0, 360)}, 2e6),
    ("tangent_escape", "", ESCAPE, 4e6),
    ("tangent_escape", "secant", ESCAPE | {"method": "secant"}, 1e5),
    ("tangent_escape", "sine_cosine", ESCAPE | {"method": "sine_cosine"}, 1e5),
    ("escape_guess", "", PARKING | {"declination": (1, 90), "max_radius": 40}, 4e5),
    ("hohmann", "plane change", CIRCLES | {"plane_change": (0, 90)}, 1e5),
    ("bielliptic", "", CIRCLES | {"intermediate_radius": (30, 300)}, 4e6),
    (
        "bielliptic",
        "plane change",
        CIRCLES | {"intermediate_radius": 60, "plane_change": (0, 90)},
        1e5,
    ),
    ("bielliptic_break_even", "", {"intermediate_ratio": (16, 1000)}, 2e5),
    ("one_tangent", "", CIRCLES | {"transfer_angle": (150, 180)}, 2e6),
    (
        "cotangential",
        "optimum",
        ELLIPSES | {"final_periapsis_radius": (1.3, 5), "apse_rotation": (0, 360)},
        1e5,
    ),
    (
        "best_transfer",
        "with a time limit",
        CIRCLES | {"max_radius": 100, "max_flight_time": (3, 400)},
        5e4,
    ),
    ("lambert", "one revolution", ENDS | {"revolutions": 1, "flight_time": (25, 60)}, 4e5),
]


def laid_out(inputs, cells, is_grid):
    ranges = {k: v for k, v in inputs.items() if isinstance(v, tuple)}
    random = np.random.default_rng(0)
    count = round(cells ** (1 / len(ranges)))
    return inputs | {
        name: np.linspace(*ends, count)
        if is_grid
        else xr.DataArray(random.uniform(*ends, int(cells)), dims="row")
        for name, ends in ranges.items()
    }


def scalar_loop(name, inputs):
    job = make_job(find_problem_spec(name), dvsweep.Study(name, inputs))
    _, call = job.task(0, Chunks(job.chunks.grid, job.cells)).prepare()
    plain = Call(call.fast, **{key: call.operands[key] for key in parameters(call.fast)})

    def run():
        arrays = allocate(job.outputs, job.chunks.grid)
        arrays["status"][...] = NOT_COMPUTED
        bound_loop(job.problem, plain, plain.kernel, arrays)(np.zeros(1, np.uint8))
        return arrays

    return run


def against_scalar_loop(name, special, inputs, cells, is_grid):
    body = {"body": "canonical"} if "body" in find_problem_spec(name).inputs else {}
    inputs = laid_out(inputs, cells, is_grid) | body
    ours, theirs = lambda: getattr(dvsweep, name)(**inputs, workers=1), scalar_loop(name, inputs)
    found, expected = ours(), theirs()
    first, solved = next(iter(found.data_vars)), expected["status"] == OK
    np.testing.assert_array_equal(found[first].values[solved], expected[first][solved])
    seconds = [each / solved.size for each in race(ours, theirs, rounds=3)]
    title = ", ".join(filter(None, (f"`{name}`", special, "grid" if is_grid else "rows")))
    return Ratio(title, "compiled scalar loop", *seconds)


@dvsweep.problem(inputs={"x": "1", "y": "1"}, outputs={"z": "1"})
def own_problem(x, y):
    return (
        math.sqrt(x * x + y) * math.sin(x)
        + math.atan2(y, math.cos(x)) * math.exp(-y)
        + math.log(x + y)
    )


def against_numpy():
    inputs = laid_out({"x": (0.1, 9), "y": (0.1, 9)}, 2e6, is_grid=False)
    x, y = inputs["x"].values, inputs["y"].values

    def in_numpy():
        return np.sqrt(x * x + y) * np.sin(x) + np.atan2(y, np.cos(x)) * np.exp(-y) + np.log(x + y)

    np.testing.assert_allclose(own_problem(**inputs).z, in_numpy(), atol=1e-13)
    seconds = [each / x.size for each in race(lambda: own_problem(**inputs, workers=1), in_numpy)]
    return Ratio(
        "your own problem, rows", "the same formula in NumPy", *seconds, at_least=2, on_page=True
    )


def against_escape():
    inputs = laid_out(ESCAPE, 300, is_grid=False) | {
        "body": "canonical",
        "max_radius": 40,
        "impulses": 2,
    }
    runs = (
        lambda p=p: p(**inputs, workers=1) for p in (dvsweep.multi_tangent_escape, dvsweep.escape)
    )
    seconds = [each / 300 for each in race(*runs, rounds=3)]
    return Ratio("`multi_tangent_escape`, two burns, rows", "`escape` on the same cases", *seconds)


def measure():
    with warnings.catch_warnings(action="ignore", category=dvsweep.CellWarning):
        for work in WORK:
            yield from (against_scalar_loop(*work, is_grid) for is_grid in (True, False))
        yield against_numpy()
        yield against_escape()
