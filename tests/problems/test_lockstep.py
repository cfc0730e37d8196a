"""A cell's bits depend on neither its neighbours nor its chunk, with hard and easy cells mixed."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from support import along, same_bits

import dvsweep
from dvsweep.engine.loops import compile as loops

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")

COUNT = 300
RNG = np.random.default_rng(0)


def mixed(low, high, *special):
    """A third of the values are the special ones, at which kernels take their other ways."""
    values = RNG.uniform(low, high, COUNT)
    return np.where(RNG.random(COUNT) < 1 / 3, RNG.choice(special or [low], COUNT), values)


PARKING = {"periapsis_radius": 1, "eccentricity": mixed(0, 0.95, 0, 0.999999, np.nan)}
ESCAPE = PARKING | {"vinf": mixed(0, 3), "right_ascension": mixed(0, 360, 0, 180)}
PAIR = {"initial_periapsis_radius": 1, "initial_eccentricity": mixed(0, 0.8, 0)}
PAIR |= {
    "final_periapsis_radius": mixed(0.5, 15, 1, 1 + 1e-7),
    "final_eccentricity": mixed(0, 0.8, 0),
}
ENDS = {"r1_x": 1, "r2_x": mixed(-2, 2), "r2_y": mixed(-2, 2, 0, 1e-9), "r2_z": mixed(0, 1)}
CASES = {
    "escape_function": ESCAPE | {"true_anomaly": mixed(0, 360, 180)},
    "tangent_escape": ESCAPE
    | {"method": RNG.choice(["closed_form", "secant", "sine_cosine"], COUNT)},
    "hohmann": PAIR | {"plane_change": mixed(-180, 180, 0, 180, 1e-6)},
    "bielliptic": PAIR
    | {"intermediate_radius": mixed(1, 50, np.inf), "plane_change": mixed(0, 180)},
    "one_tangent": PAIR | {"transfer_angle": mixed(0, 360, 0, 180, 360)},
    "cotangential": PAIR | {"apse_rotation": mixed(0, 360, 0, 180)},
    "best_transfer": PAIR | {"max_radius": 200, "max_flight_time": mixed(0, 100, 0, 0.01, np.inf)},
    "lambert": ENDS
    | {"flight_time": mixed(0.1, 40, 1e4), "revolutions": RNG.integers(0, 3, COUNT)}
    | {"branch": RNG.choice(["left", "right"], COUNT)},
    "escape_guess": ESCAPE
    | {"declination": mixed(-90, 90, 0, 90), "max_radius": 60, "max_flight_time": 300}
    | {"construction": RNG.choice(["one_impulse", "time_free", "heritage", "time_fixed"], COUNT)},
}


def solve(name, rows, **options):
    inputs = {key: along(v[rows]) if np.ndim(v) else v for key, v in CASES[name].items()}
    outputs = ["dv", "dv1", "dv3", "flight_time"] if name == "escape_guess" else "all"
    return getattr(dvsweep, name)(body="canonical", **inputs, **{"outputs": outputs} | options)


@pytest.mark.parametrize("name", CASES)
def test_bits_do_not_depend_on_neighbours(name, chunk_cells):
    whole = solve(name, np.arange(COUNT))
    assert (whole.status == 0).mean() > 0.4
    order = np.random.default_rng(1).permutation(COUNT)
    assert same_bits(whole.isel(case=order), solve(name, order))
    chunk_cells(1)  # each cell then fills every lane itself
    assert same_bits(whole, solve(name, np.arange(COUNT)))


def test_any_set_of_outputs_uses_one_of_three_loops_and_has_the_same_bits():
    whole = solve("one_tangent", np.arange(COUNT))
    for outputs in (["dv"], ["dv2"], ["flight_time", "dv1"], ["dv1"], ["dv", "dv2"]):
        part = solve("one_tangent", np.arange(COUNT), outputs=outputs)
        assert list(part.data_vars) == [*outputs, "status"]
        assert same_bits(part, whole)
    kernels = [key for key in loops.loops if key[0] == "one_tangent"]
    tiers = {next(part for part in key if isinstance(part, tuple)) for key in kernels}
    assert len(tiers) <= 3


SCRIPT = """
import dvsweep
from dvsweep.engine.loops.compile import loops
print(dvsweep.hohmann(initial_radius=7000, final_radius=[42164], plane_change=28.5).dv.item())
(loop,) = loops.values()
print(loop.inspect_asm(loop.signatures[0]).count("sqrtpd"))
"""


@pytest.mark.skipif(
    platform.machine() not in ("x86_64", "AMD64"), reason="these are x86's features"
)
def test_the_narrowest_vectors_give_the_same(tmp_path):
    target = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+sse2"}
    environment = os.environ | target | {"DVSWEEP_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], env=environment, capture_output=True, check=True
    )
    dv, vector_roots = map(float, done.stdout.split())
    here = dvsweep.hohmann(initial_radius=7000, final_radius=[42164], plane_change=28.5)
    assert (dv, vector_roots > 0) == (pytest.approx(here.dv.item(), rel=1e-14), True)
