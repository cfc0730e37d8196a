"""Pareto fronts, against brute force."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import cli, same_bits

import dvsweep
from dvsweep import pareto_front
from dvsweep.engine.optimize import dominance

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")

SCAN = {"initial_altitude": 300, "final_altitude": [-5, 2e4, 3e4], "body": ["earth", "venus"]}
SCAN |= {"transfer_angle": np.linspace(100, 180, 41)}


def brute_force(points, is_solved):
    """The numbers of the rows that no other beats, nor an earlier one equals."""
    numbers = np.flatnonzero(is_solved)
    a, b = points[numbers, None], points[None, numbers]
    beats = (a <= b).all(axis=2) & ((a < b).any(axis=2) | (numbers[:, None] < numbers))
    return numbers[~beats.any(axis=0)]


@pytest.mark.parametrize("seed", range(24))
def test_a_front_is_that_of_brute_force(monkeypatch, seed):
    random, count = np.random.default_rng(seed), 2 + seed % 4
    monkeypatch.setattr(pareto_front, "SLAB", [37, 500, 5000][seed % 3])
    monkeypatch.setattr(dominance, "MOST_RECENT", [20, 4096][seed // 12])
    points = random.normal(size=(2400, count))
    points -= random.choice([0, 0.9, 1]) * points.mean(axis=1, keepdims=True)  # a longer front
    points = np.round(points * 4) if seed % 2 else points  # with many ties
    points[random.random(points.shape) < 0.001] = random.choice([np.inf, -np.inf])
    status, senses = 5 * (random.random(2400) < 0.1), random.choice([1, -1], count)
    columns = {f"f{n}": points[:, n] * senses[n] for n in range(count)}
    columns |= {"status": status, "number": np.arange(2400)}
    data = xr.Dataset(
        {name: (("a", "b", "c"), v.reshape(6, 20, 20)) for name, v in columns.items()}
    )
    asked = ([f"f{n}" for n in range(count) if senses[n] == sense] for sense in (1, -1))
    front = dvsweep.pareto(data.chunk(a=2) if seed % 5 == 0 else data, *asked)
    assert sorted(front.number.values) == brute_force(points, status == 0).tolist()
    np.testing.assert_array_equal(400 * front.a + 20 * front.b + front.c, front.number)


def test_a_front_is_another_runs_cases(folder):
    scan = dvsweep.run(dvsweep.Study("one_tangent", SCAN, ["dv", "flight_time"]), "scan.nc")
    front = dvsweep.pareto("scan.nc", minimize=["dv", "flight_time"])
    assert set(front.coords) == set(SCAN) and front.initial_altitude.dims == ()
    assert (np.diff(front.dv) > 0).all() and front.dv[0] == scan.dv.min()
    assert same_bits(front, dvsweep.one_tangent(cases=front, outputs="all"))
    assert same_bits(front, dvsweep.run(dvsweep.Study.from_result(front)))
    for name in ("front.nc", "front.zarr", "front.csv"):
        done = cli("pareto", "scan.nc", "--minimize", "dv", "flight_time", "-o", name)
        assert f"{front.sizes['case']} cell(s) on the front" in done.stdout, done.stderr
        assert same_bits(front, dvsweep.one_tangent(cases=name, outputs="all"))
    assert cli("plot", "front.zarr").returncode == cli("show", "front.nc").returncode == 0
    for name in ("scan.nc", "front.csv"):
        assert cli("pareto", "scan.nc", "--minimize", "dv,flight_time", "-o", name).returncode == 2


def test_of_a_reduced_table_with_a_date_for_an_objective():
    table = pd.DataFrame(
        {"name": list("abc"), "departure": ["2026-09-01", "2026-11-01", "2027-01-01"]}
    )
    inputs = {"target": ["mars", "jupiter"], "cruise_time": np.linspace(1e7, 3e7, 9)}
    best = dvsweep.launch_window(cases=table, **inputs, minimize="c3", over=list(inputs))
    front = dvsweep.pareto(best, minimize="c3", maximize="departure")
    assert front.name.values.tolist() == ["b", "c"] and front.case_in_result.values.tolist() == [
        1,
        2,
    ]
    assert front.target.values.tolist() == ["mars"] * 2 and "cruise_time" in front.coords
    assert same_bits(front, dvsweep.launch_window(cases=front))
    assert dvsweep.plot(front).axes[0].get_xlabel() == "departure date"


def test_a_front_is_drawn_over_its_cloud():
    scan = dvsweep.one_tangent(**SCAN, outputs="all")
    front = dvsweep.pareto(scan, minimize=["dv", "flight_time"], maximize="final_altitude")
    axes, bar = dvsweep.plot(front, units={"flight_time": "hour"}).axes
    cloud, marks = (np.array(each.get_offsets()) for each in axes.collections)
    np.testing.assert_allclose(marks, np.column_stack([front.flight_time / 3600, front.dv]))
    np.testing.assert_allclose(np.sort(cloud[:, 1]), np.sort(scan.dv.values[scan.status == 0]))
    assert bar.get_ylabel() == "final altitude [km]"


def test_nothing_solved_makes_an_empty_front(folder):
    scan = dvsweep.one_tangent(**SCAN, outputs="all", subject_to={"dv": {"max": 0}})
    front = dvsweep.pareto(scan, ["dv", "flight_time"])
    assert front.sizes == {"case": 0} and dvsweep.plot(front).axes
    scan.to_netcdf("scan.nc")
    assert cli("pareto", "scan.nc", "--minimize", "dv", "flight_time", "-o", "f.nc").returncode == 0
    assert cli("show", "f.nc", "--csv", "f.csv").returncode == 0
    assert pd.read_csv("f.csv").empty


def test_an_unfinished_run_gets_a_warning():
    scan = dvsweep.one_tangent(**SCAN, outputs="all")
    scan.status.values.flat[-5:] = 7
    with pytest.warns(dvsweep.CellWarning, match="unfinished.*5 of"):
        dvsweep.pareto(scan, ["dv", "flight_time"])


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ((["dv"], []), "two or more"),
        ((["dv", "dvv"], []), "did you mean dv"),
        ((["dv"], ["dv"]), "both"),
        ((["dv", "body"], []), "is text"),
    ],
)
def test_wrong_objectives(asked, message):
    with pytest.raises(dvsweep.InputError, match=message):
        dvsweep.pareto(dvsweep.one_tangent(**SCAN), *asked)
