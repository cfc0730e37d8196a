"""Counts of what is costly: kernels, users' files and digests."""

import pickle

import pytest
import xarray as xr
from click.testing import CliRunner

import dvsweep
from dvsweep.cli import commands
from dvsweep.engine.user import decorator
from dvsweep.kernels.transfers.cotangential_search import cheapest_cell
from dvsweep.problems import cotangential

ORBITS = {"initial_radius": 7000, "final_periapsis_radius": 9000, "final_eccentricity": 0.5}
SOURCE = """
import dvsweep
print("loading")
@dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})
def first(x): return 2 * x
@dvsweep.problem(inputs={"y": "1"}, outputs={"z": "1"})
def second(y): return y + 1
"""


class Counted:
    """A kernel that Python can call and Numba cannot, so a loop round it would fail."""

    def __init__(self, kernel):
        self.__wrapped__, self.calls = kernel, 0

    def __getattr__(self, name):
        return getattr(self.__wrapped__, name)

    def __call__(self, *operands):
        self.calls += 1
        return self.__wrapped__(*operands)


def test_plan_and_solve_run_the_kernel_once(monkeypatch):
    monkeypatch.setattr(cotangential, "cheapest_cell", counted := Counted(cheapest_cell))
    assert dvsweep.cotangential.plan(**ORBITS).sizes["burn"] == 2
    assert counted.calls == 1
    arguments = [f"{name}={value}" for name, value in ORBITS.items()]
    assert "burn" in CliRunner().invoke(commands, ["solve", "cotangential", *arguments]).output
    assert counted.calls == 2


def test_a_file_is_run_once_and_digested_once_a_job(folder, capsys, monkeypatch, chunk_cells):
    digests, real = [], decorator.code_digest
    monkeypatch.setattr(decorator, "code_digest", lambda *x: digests.append(x) or real(*x))
    chunk_cells(1)
    (folder / "mine.py").write_text(SOURCE)
    (folder / "a.toml").write_text("problem = 'mine.py:first'\n[inputs]\nx = [1, 2, 3, 4]")
    (folder / "b.toml").write_text("problem = 'mine.py:second'\n[cases]\nstudy = 'a.toml'")
    with dvsweep.run("b.toml", "b.nc") as result:
        assert result.z.values.tolist() == [3, 5, 7, 9]
    assert (capsys.readouterr().out, len(digests)) == ("loading\n", 2)


def test_a_problem_is_itself_after_pickling():
    assert pickle.loads(pickle.dumps(dvsweep.escape)) is dvsweep.escape


def test_operands_and_outputs_are_matched_by_name(monkeypatch):
    monkeypatch.setattr(cotangential, "departing_cell", lambda orbits, surface: None)
    with pytest.raises(TypeError, match=r"take \['orbits', 'surface'\], and are given \['apse'"):
        dvsweep.cotangential(**ORBITS, departure_anomaly=0)


def test_a_case_like_an_earlier_one_is_still_its_own():
    def solve(problem, altitude, **more):
        return problem(body="mars", initial_altitude=altitude, final_altitude="9e6 m", **more)

    for outputs in (None, ["dv2"]):
        solve(dvsweep.hohmann, 200, outputs=outputs).status.attrs["flag_values"][:] = 9
        for altitude in (300, 1e4):
            found, among_others = (
                solve(dvsweep.hohmann, each, outputs=outputs)
                for each in (altitude, [altitude, 500])
            )
            expected = among_others.isel(initial_altitude=0).assign_attrs(study=found.study)
            xr.testing.assert_identical(found, expected)
            assert found.status.flag_values.tolist() == list(range(8))
    with pytest.raises(dvsweep.InputError, match="under the surface"):
        solve(dvsweep.hohmann, -5)
    with pytest.raises(dvsweep.InputError, match="workers"):
        solve(dvsweep.hohmann, 300, workers=0)
