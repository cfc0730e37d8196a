"""The shipped signatures are current, and both type checkers read them."""

import re
import runpy
import subprocess
import sys

import pytest
from support import ROOT

import dvsweep

GOOD = """\
import datetime
from typing import Any, assert_type

import numpy as np
import xarray as xr

import dvsweep
from dvsweep import hohmann
from dvsweep.kernels import conics

assert_type(dvsweep.escape(altitude=300, vinf="3 km/s", impulses=[1, 3]), xr.Dataset)
assert_type(dvsweep.escape.plan(body="mars", altitude=np.float64(1), vinf=3), xr.Dataset)
hohmann(initial_radius=np.arange(3), final_radius={"start": 1, "stop": 2, "count": 5}, lazy=True)
hohmann(cases=xr.Dataset(), body=["earth", "moon"], outputs=["dv1", "status"], workers=2)
hohmann(cases="table.csv", outputs="all", minimize="dv", over="case", plane_change=range(9))
dvsweep.launch_window(departure=datetime.date.today(), cruise_time=xr.DataArray([1]))
dvsweep.mission(target=["mars", 2000001], ephemeris=["de440", "a.bsp"], initial_raan="free")
hohmann(maximize="dv", over="a", refine=True, subject_to={"dv": {"max": "3 km/s"}}, reuse="a.nc")
assert_type(dvsweep.pareto("a.nc", minimize=["dv"], maximize="saving"), xr.Dataset)
dvsweep.lambert(prograde=[True, False], flight_time=datetime.timedelta(1))
for each in [hohmann, dvsweep.bielliptic]:
    each.plan(**dict[str, Any](initial_radius=1))
hohmann(outputs={"dv", "dv1"}, over=list(xr.Dataset().dims), workers=np.int64(2))
conics.propagate(1, np.ones(3), [0, 1, 0], 2)
assert_type(dvsweep.run(dvsweep.Study(hohmann)), xr.Dataset)

@dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})
def mine(x: float) -> float:
    return x

assert_type(mine(x=[1, 2]), xr.Dataset)
"""
BAD = """\
dvsweep.escape(vinff=3)
dvsweep.escape(direction="captrue")
dvsweep.escape(outputs=["dv", "dv9"])
dvsweep.escape(workers="two")
dvsweep.escape.plan(vinf=[1, 2])
dvsweep.lambert.plan()
dvsweep.escap(vinf=3)
"""


def test_the_signatures_are_current():
    expected = runpy.run_path(str(ROOT / "tools" / "signatures.py"))["stub_text"]()
    written = (ROOT / "sweep" / "__init__.pyi").read_text("utf-8")
    assert written == expected, "run python3 bootstrap.py generate"
    for name in dvsweep.__all__:
        assert re.search(rf"^{name}: | as {name}$", written, re.MULTILINE), name


@pytest.mark.parametrize("checker", [["mypy"], ["pyright", "--pythonpath", sys.executable]])
def test_checkers_pass_good_calls_and_reject_each_bad_one(folder, checker):
    (folder / "program.py").write_text(GOOD + BAD)
    done = subprocess.run(
        [sys.executable, "-m", *checker, "program.py"], capture_output=True, encoding="utf-8"
    )
    rejected = re.findall(r"program\.py:(\d+)\S* (?:- )?error", done.stdout)
    first = GOOD.count("\n") + 1
    assert set(map(int, rejected)) == set(range(first, first + BAD.count("\n"))), done.stdout
