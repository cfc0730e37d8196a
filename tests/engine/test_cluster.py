import importlib
import os
import socket
import sys
import threading
import time

import numpy as np
import pytest
from distributed import Client
from support import cli, same_bits

import dvsweep

INPUTS = {
    "periapsis_altitude": 500,
    "eccentricity": np.linspace(0, 0.9, 60),
    "vinf": np.linspace(1, 9, 500),
}
STUDY = dvsweep.Study("tangent_escape", INPUTS)


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_the_active_client_is_used(client, chunk_cells):
    chunk_cells(3000)
    before = tasks_run(client)
    result = dvsweep.tangent_escape(**INPUTS)
    assert tasks_run(client) - before == 10
    assert same_bits(
        result, dvsweep.tangent_escape(**INPUTS, lazy=True).compute(scheduler="threads")
    )
    assert same_bits(result, dvsweep.tangent_escape(**INPUTS, lazy=True).compute())


@pytest.mark.parametrize("suffix", ["nc", "zarr"])
def test_a_run_survives_the_loss_of_a_worker(cluster, folder, chunk_cells, suffix):
    expected = dvsweep.run(STUDY)
    chunk_cells(100)
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2)
        victim, before, killed_after = min(client.run(os.getpid).values()), tasks_run(client), []

        def kill():
            while (done := tasks_run(client) - before) < 20:
                time.sleep(0.01)
            os.kill(victim, 9)
            killed_after.append(done)

        threading.Thread(target=kill, daemon=True).start()
        with dvsweep.run(STUDY, f"out.{suffix}", scheduler=cluster.scheduler_address) as result:
            assert same_bits(result, expected)
        assert killed_after[0] < 300


def test_a_users_problem_runs_from_its_file_on_workers(cluster, folder):
    (folder / "mine.py").write_text(
        "import dvsweep, numba\n@numba.njit\ndef twice(x): return 2 * x\n"
        "@dvsweep.problem(inputs={'x': 'km'}, outputs={'y': 'km'})\n"
        "def double(x): return twice(x)\n"
    )
    (folder / "s.toml").write_text(
        "problem = 'mine.py:double'\n[inputs]\nx = {start = 0, stop = 99, step = 1}\n"
    )
    done = cli("run", "s.toml", "-o", "s.zarr", "--scheduler", cluster.scheduler_address)
    assert done.returncode == 0, done.stderr
    np.testing.assert_array_equal(dvsweep.open_result("s.zarr").y, 2 * np.arange(100))


def test_a_worker_with_another_version_is_named(client):
    def set_version(version):
        import dvsweep

        dvsweep.__version__ = version

    worker = min(client.nthreads())
    client.run(set_version, "0.0.1", workers=[worker])
    try:
        for run in (
            lambda: dvsweep.run(STUDY),
            dvsweep.tangent_escape(**INPUTS, lazy=True).compute,
        ):
            with pytest.raises(dvsweep.RunError, match=f"{worker} has dvsweep version 0.0.1"):
                run()
    finally:
        client.run(set_version, dvsweep.__version__)


def test_a_worker_that_cannot_see_the_store_is_refused(client, folder):
    def hide_stores(hidden):
        import os.path

        real = getattr(os.path.exists, "real", os.path.exists)
        os.path.exists = (lambda path: ".zarr" not in str(path) and real(path)) if hidden else real
        os.path.exists.real = real

    client.run(hide_stores, True)
    try:
        with pytest.raises(dvsweep.RunError, match="cannot see"):
            dvsweep.run(STUDY, "out.zarr")
    finally:
        client.run(hide_stores, False)


def test_an_unreachable_scheduler_gets_a_short_error(folder):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = cli("run", "escape-map", "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert done.returncode == 1
    assert "cannot reach a Dask scheduler" in done.stderr
    assert "Traceback" not in done.stderr


HELPER = """import threading, numba, deeper
K, UNPICKLABLE = 3.0, threading.Lock()
@numba.njit
def scaled(x): return deeper.FACTOR * x
"""
USING_IT = """import dvsweep, helper
from helper import scaled
@dvsweep.problem(inputs={'x': '1'}, outputs={'y': '1'})
def f(x):
    if x < 0:
        raise ValueError("negative")
    return helper.K + scaled(x) + helper.scaled(x)
"""


@pytest.mark.parametrize("imported", [False, True])
def test_a_problem_takes_its_helper_modules_to_the_workers(client, folder, monkeypatch, imported):
    for name, text in {"helper": HELPER, "deeper": "FACTOR = 5", "mine": USING_IT}.items():
        (folder / f"{name}.py").write_text(text)
    problem, workers = "mine.py:f", client.run(os.getpid)
    if imported:
        monkeypatch.syspath_prepend(folder)
        problem = importlib.import_module("mine").f
        assert problem(x=[1], lazy=True).y.values.tolist() == [13]
    try:
        assert dvsweep.run(dvsweep.Study(problem, {"x": [0, 1]})).y.values.tolist() == [3, 13]
        with pytest.raises(dvsweep.RunError, match="x = -2"):
            dvsweep.run(dvsweep.Study(problem, {"x": [0, -2]}))
    finally:
        for name in ("helper", "deeper", "mine"):
            sys.modules.pop(name, None)
    assert client.run(os.getpid) == workers


def test_a_mission_from_an_spk_file_runs_on_a_cluster(client, chunk_cells):
    chunk_cells(40)
    inputs = {"target": "mars", "ephemeris": "de440", "departure": "2026-11-01T05:00"}
    inputs |= {"cruise_time": np.linspace(1e7, 3e7, 200), "initial_altitude": 200}
    before, result = tasks_run(client), dvsweep.mission(**inputs)
    assert tasks_run(client) - before == 5
    assert same_bits(result, dvsweep.mission(**inputs, lazy=True).compute(scheduler="threads"))


@pytest.mark.parametrize("cells", [100, 3000])
def test_questions_are_answered_on_a_cluster(client, folder, chunk_cells, cells):
    asked = {"maximize": "dv", "over": "vinf", "refine": True, "subject_to": {"dv": {"max": 4}}}
    old = dvsweep.tangent_escape(**INPUTS | {"vinf": INPUTS["vinf"][::2]})
    expected = dvsweep.tangent_escape(**INPUTS, **asked, lazy=True).compute(scheduler="threads")
    chunk_cells(cells)
    found = dvsweep.run(dvsweep.Study("tangent_escape", INPUTS, **asked, reuse=old), "r.zarr")
    assert same_bits(expected, found) and (abs(found.dv - 4) < 1e-6).all()


def test_a_worker_that_dies_while_a_store_is_probed_does_not_end_the_run(cluster, client, folder):
    def die_when_probed():
        def exists(path, real=os.path.exists):
            return os._exit(1) if ".run-" in str(path) else real(path)

        os.path.exists = exists

    victim = next(iter(client.nthreads()))
    client.run(die_when_probed, workers=[victim])
    with dvsweep.run(STUDY, folder / "out.zarr", scheduler=cluster) as result:
        assert same_bits(dvsweep.run(STUDY), result) and victim not in client.nthreads()
