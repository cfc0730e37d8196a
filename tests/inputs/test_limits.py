"""What is too large, too deep or of the wrong type is bad input, and is found out cheaply."""

import subprocess
import sys
import tracemalloc

import psutil
import pytest
import xarray as xr
from support import cli

import dvsweep

HEAD = 'problem = "tangent_escape"\n[inputs]\naltitude = 300\n'


@pytest.mark.parametrize(
    "axis",
    [{"start": 0, "stop": 1, "count": 10**8}, {"start": 1, "stop": 1e8, "step": 1}, range(10**8)],
)
def test_the_grid_is_checked_before_its_axes_are_made(axis):
    problem = dvsweep.tangent_escape
    tracemalloc.start()
    with pytest.raises(dvsweep.InputError, match=r"makes 1e\+32 cells"):
        problem(altitude=axis, vinf=axis, raan=axis, inclination=axis)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("vinf = " + "[" * 100 + "3" + "]" * 100, "nested more than 40"),
        ("vinf = " + "[" * 5000 + "3" + "]" * 5000, "nested more than 40"),
        ("vinf = " + "[" * 35 + "3" + "]" * 35, "vinf"),
        ("vinf" + ".a" * 100 + " = 3", "nested more than 40"),
        ("vinf = { dims = 1, values = [3] }", "dims = 1"),
        ("vinf = { dims = [1], values = [3] }", "list their names"),
        ('vinf = { dims = ["a", "a"], values = [[3]] }', "each named once"),
        ('vinf = { dims = ["a"], values = [3], units = 1 }', "units = 1"),
        ("vinf = 3\n[labels]\nx = { dims = 1, values = [3] }", "dims = 1"),
        ('[cases]\nfile = "s.toml"\nencoding = 8', "encoding = 8"),
        ("[cases]\nstudy = 8", "study = 8"),
    ],
)
def test_a_malformed_study_is_bad_input(folder, text, words):
    (folder / "s.toml").write_text(HEAD + text)
    with pytest.raises(dvsweep.InputError, match=words):
        dvsweep.run("s.toml")


def test_dimensions_are_limited_to_what_netcdf_holds(folder):
    def study(count):
        vinf = xr.DataArray(3).expand_dims([f"d{n}" for n in range(count)])
        return dvsweep.Study("tangent_escape", {"altitude": [300], "vinf": vinf})

    assert dvsweep.run(study(31), "out.nc").dv.ndim == 32
    with pytest.raises(dvsweep.InputError, match="at most 32"):
        dvsweep.run(study(32))


@pytest.mark.parametrize(
    "arguments",
    [
        ["show", "."],
        ["plot", "/"],
        ["run", "escape-map", "-o", "."],
        ["run", "escape-map", "-o", "s3://bucket/x.zarr"],
        ["solve", "escape", "vinf=" + "[" * 5000],
    ],
)
def test_commands_call_these_bad_input(folder, arguments):
    done = cli(*arguments)
    assert (done.returncode, "TRACEBACK" in done.stderr) == (2, False), done.stderr
    assert not list(folder.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
@pytest.mark.parametrize(("altitudes", "speeds"), [(10_000, 10_000), (90_000_000, 1)])
def test_a_limit_on_the_address_space_gets_a_clear_error(altitudes, speeds):
    script = f"""
import dvsweep, psutil, resource
dvsweep.tangent_escape(altitude=[300, 400], vinf=3)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 300_000_000, -1))
altitude, vinf = (dict(start=1, stop=9, count=n) if n > 1 else 1 for n in {altitudes, speeds})
try:
    dvsweep.tangent_escape(altitude=altitude, vinf=vinf)
except dvsweep.InputError as error:
    print(error)"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "memory" in printed.stdout and "lazy=True" in printed.stdout, printed.stderr


def test_a_cgroups_limit_counts_wherever_the_process_is(tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text(str(psutil.Process().memory_info().rss + 100_000_000))
    monkeypatch.setattr("dvsweep.engine.execution.memory.CGROUPS", tmp_path)
    axis = {"start": 1, "stop": 9, "count": 5000}
    with pytest.raises(dvsweep.InputError, match="MB of memory is free"):
        dvsweep.tangent_escape(altitude=axis, vinf=axis)


def test_an_unknown_input_lists_only_the_nearest_names():
    with pytest.raises(
        dvsweep.InputError, match=r"the nearest of the \d+ choices are \w+, \w+, \w+$"
    ):
        dvsweep.mission(target="mars", tank_volume=3)
