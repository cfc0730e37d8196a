"""Users' problems that take dates, and those that are not compiled."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from support import cli, same_bits

import dvsweep

DATES = {"start": "2026-09-01", "stop": "2026-12-30", "step": "15 days"}


@dvsweep.problem(
    inputs={"mean": "rad", "e": "1"}, outputs={"anomaly": "rad", "u": "1"}, compile=False
)
def kepler(mean, e=0.5):
    if e >= 1:
        return math.nan, 1
    root = brentq(lambda x: x - e * math.sin(x) - mean, -10, 10, xtol=1e-14)
    return root, 1 - e * math.cos(root)


@dvsweep.problem(inputs={"leaving": "date"}, outputs={"c3": "km^2/s^2"}, compile=False)
def energy(leaving):
    return dvsweep.launch_window(target="mars", departure=leaving, cruise_time="300 days").c3


@dvsweep.problem(inputs={"mean": "rad"}, outputs={"twice": "rad"}, compile=False)
def nested(mean):
    return 2 * kepler(mean=mean).anomaly


def test_it_may_call_scipy_and_keeps_statuses_and_bounds(chunk_cells):
    chunk_cells(2)
    with pytest.warns(dvsweep.CellWarning):
        found = kepler(mean=[1, 3], e=[0.3, 2, np.nan], subject_to={"anomaly": {"max": 2}})
    assert found.status.values.tolist() == [[0, 5, 1], [5, 5, 1]]
    assert found.u.notnull().sum() == 1
    root = found.anomaly[0, 0].item()
    assert root - 0.3 * math.sin(root) == pytest.approx(1)
    assert kepler(mean=1, e=0.3).anomaly == root


def test_it_may_call_a_built_in_problem_and_be_refined_over_a_date():
    window = {"target": "mars", "departure": DATES, "cruise_time": "300 days"}
    np.testing.assert_array_equal(energy(leaving=DATES).c3, dvsweep.launch_window(**window).c3)
    best = energy(leaving=DATES, minimize="c3", over="leaving", refine=True)
    expected = dvsweep.launch_window(**window, minimize="c3", over="departure", refine=True)
    assert best.c3.item() == pytest.approx(expected.c3.item())


def test_a_compiled_function_gets_seconds_of_tdb():
    @dvsweep.problem(inputs={"day": "date", "start": "date"}, outputs={"wait": "s"})
    def wait(day, start="2026-01-01"):
        return day - start

    found = wait(day=["2026-01-02", "2026-01-03 UTC"]).wait.values
    assert found == pytest.approx([86400, 2 * 86400 + 69.184], abs=2e-3)


def test_it_runs_on_a_cluster_and_to_disk_and_is_reused(folder, chunk_cells):
    import distributed

    chunk_cells(3)
    expected = energy(leaving=DATES), kepler(mean=range(7))
    options = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        assert same_bits(energy(leaving=DATES, scheduler=cluster), expected[0])
        assert same_bits(kepler(mean=range(7), scheduler=cluster), expected[1])
        assert (nested(mean=range(7), scheduler=cluster).twice == 2 * expected[1].anomaly).all()
    with dvsweep.run(dvsweep.Study(energy, {"leaving": DATES}), output="a.nc") as stored:
        assert same_bits(stored, expected[0])
    assert same_bits(energy(leaving=DATES, reuse="a.nc"), expected[0])


def test_an_exception_or_a_wrong_result_names_the_cell():
    @dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"}, compile=False)
    def inverse(x):
        return 1 / x if x < 5 else "no"

    with pytest.raises(ZeroDivisionError, match="x = 0"):
        inverse(x=[1, 0])
    with pytest.raises(dvsweep.RunError, match=r"one number for each.*x = 7"):
        inverse(x=[1, 7])


def test_solve_runs_it_from_a_file(folder):
    head = '@dvsweep.problem(inputs={"day": "date"}, outputs={"year": "1"}, compile=False)'
    (folder / "mine.py").write_text(
        f"import dvsweep\n{head}\ndef year(day):\n  return day.item().year"
    )
    assert cli("solve", "mine.py:year", "day=2031-05-06").stdout.split()[:2] == ["year", "2031"]


def test_a_returned_array_is_converted_to_the_declared_unit():
    @dvsweep.problem(inputs={"x": "km"}, outputs={"y": "m/s"}, compile=False)
    def raised(x):
        return dvsweep.hohmann(initial_altitude=300, final_altitude=x).dv

    expected = 1000 * dvsweep.hohmann(initial_altitude=300, final_altitude=1000).dv.item()
    assert raised(x=1000).y.item() == pytest.approx(expected)
