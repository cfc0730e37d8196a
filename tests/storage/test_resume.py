"""Real runs, really killed."""

import os
import random
import signal
import time

import numpy as np
import pytest
from killing import kill, start
from support import cli, same_bits

import dvsweep

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")

STUDY = """problem = "tangent_escape"
[inputs]
method = "secant"
periapsis_altitude = 500
vinf = [1, 2]
eccentricity = { start = 0.1, stop = 0.9, count = 400 }
right_ascension = { start = 0, stop = 360, count = 1000 }
"""
REDUCE = '[reduce]\nminimize = "dv"\nover = ["eccentricity", "right_ascension"]\n'


@pytest.fixture
def study(folder, chunk_cells):
    chunk_cells(5000)
    (folder / "s.toml").write_text(STUDY)
    return folder / "s.toml"


@pytest.mark.parametrize(
    ("name", "reduced"), [("out.nc", False), ("out.zarr", False), ("out.nc", True)]
)
def test_a_killed_run_resumes_bit_for_bit(study, name, reduced):
    study.write_text(STUDY + REDUCE * reduced)
    output, expected, moments = study.with_name(name), dvsweep.run(study), random.Random(name)
    for _ in range(3):
        process = start(output)
        time.sleep(moments.uniform(0, 0.6))
        kill(process)
        assert not output.exists()
        with dvsweep.open_result(output) as unfinished:
            done = unfinished.status.values == 0
            assert set(np.unique(unfinished.status)) == ({7} if reduced else {0, 7})
            np.testing.assert_array_equal(unfinished.dv, expected.dv.where(done))
    assert "not_computed" in cli("show", output).stdout
    assert "resuming" in cli("run", study, "-o", output).stderr
    assert same_bits(dvsweep.open_result(output), expected)
    assert {path.name for path in study.parent.iterdir()} == {"s.toml", name}


def test_listed_chunks_are_not_computed_again_and_a_torn_line_is_harmless(study):
    import netCDF4

    output = study.with_name("out.nc")
    kill(start(output))
    with dvsweep.open_result(output) as unfinished:
        cell = tuple(np.argwhere(unfinished.status.values == 0)[0])
    with netCDF4.Dataset("out.nc.partial", "r+") as file:
        file["dv"][cell] = -1
    with study.with_name("out.nc.journal").open("a") as journal:
        journal.write('\n{"chunk": 150, "cou')
    result = dvsweep.run(study, output)
    assert result.dv[cell] == -1
    assert (result.dv.values <= 0).sum() == 1


def test_a_second_run_is_refused_while_show_works(study):
    process = start(study.with_name("out.nc"))
    process.send_signal(signal.SIGSTOP)
    try:
        second, shown = cli("run", study, "-o", "out.nc", "--force"), cli("show", "out.nc")
        with dvsweep.open_result("out.nc") as live:
            assert set(np.unique(live.status)) == {0, 7}
    finally:
        kill(process)
    assert (second.returncode, shown.returncode) == (2, 0)
    assert "another run is writing" in second.stderr
    assert "unfinished" in shown.stdout


def test_old_chunks_never_mix_with_another_study_or_other_code(study, monkeypatch):
    output = study.with_name("out.zarr")
    kill(start(output))
    other = dvsweep.Study.load(study).with_inputs(vinf=[3, 4], method="closed_form")
    with pytest.raises(dvsweep.InputError, match="unfinished run of another study"):
        dvsweep.run(other, output)
    monkeypatch.setattr(dvsweep, "__version__", "99")
    with pytest.raises(dvsweep.InputError, match="other kernels"):
        dvsweep.run(study, output)
    assert same_bits(dvsweep.run(other, output, force=True), dvsweep.run(other))


@pytest.mark.parametrize("name", ["out.nc", "out.zarr"])
def test_a_run_that_cannot_write_fails_cleanly_and_goes_on_later(study, name):
    import resource

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    output, expected = study.with_name(name), dvsweep.run(study)
    kill(start(output))
    failed = cli("run", study, "-o", output, preexec_fn=limit_files)
    assert failed.returncode == 1, failed.stderr
    assert "free some space" in failed.stderr
    assert same_bits(dvsweep.run(study, output), expected)


def test_ctrl_c_stops_even_a_slow_problem_and_keeps_its_chunks(folder, chunk_cells):
    (folder / "slow.py").write_text(
        "import math, dvsweep\n@dvsweep.problem(inputs={'x': '1'}, outputs={'y': '1'})\n"
        "def slow(x):\n    y = 0.0\n"
        "    for i in range(1 if x < 1000 else 2_000_000): y = math.sin(y + x)\n    return y\n"
    )
    (folder / "s.toml").write_text(
        "problem = 'slow.py:slow'\n[inputs]\nx = {start = 0, stop = 99999, step = 1}\n"
    )
    chunk_cells(1000)
    process = start(
        folder / "out.nc",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=2)
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert (dvsweep.open_result("out.nc").status == 0).sum() == 1000
