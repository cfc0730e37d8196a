"""Bounds, maxima and refining, held to xarray on the whole grid and to optima that are known."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.optimize import minimize
from support import DATA, cli, same_bits

import dvsweep

DAY = 86400.0
WINDOW = {
    "target": ["mars", "venus"],
    "departure": {"start": "2026-08-01", "stop": "2026-12-20", "step": "10 days"},
    "cruise_time": {"start": "120 days", "stop": "400 days", "step": "10 days"},
}
BOUNDS = {"c3": {"max": "15e6 m^2/s^2"}, "declination": {"min": "-0.4974 rad", "max": 28.5}}
BOTH = ["departure", "cruise_time"]


def within(grid):
    return (grid.c3 <= 15) & (grid.declination >= np.degrees(-0.4974)) & (grid.declination <= 28.5)


@dvsweep.problem(inputs=dict.fromkeys("xyab", "1"), outputs={"Cost": "1", "Room": "m"})
def trough(x, y, a, b):
    """A slanting kink with a hole beside it, least at (a, b); and a round wall through that."""
    u, v = 0.8 * (x - a) + 0.6 * (y - b), 0.8 * (y - b) - 0.6 * (x - a)
    if u > 0.3:
        return math.nan, math.nan
    return 3 * abs(u) + 0.1 * v * v, 25 - (u + 5.5) ** 2 - v * v


def test_bounds_mark_cells_without_a_warning():
    grid = dvsweep.launch_window(**WINDOW)
    for lazy in (False, True):
        found = dvsweep.launch_window(
            **WINDOW, subject_to=BOUNDS, outputs="arrival_vinf", lazy=lazy
        )
        assert set(found.data_vars) == {"arrival_vinf", "status"}
        np.testing.assert_array_equal(found.arrival_vinf, grid.arrival_vinf.where(within(grid)))
        np.testing.assert_array_equal(found.status, np.where(within(grid), 0, 5))
    case = {"initial_altitude": 300, "final_altitude": 35786}
    cost = dvsweep.hohmann(**case).dv.item()
    for limit, status in ((cost, 0), (cost - 1e-9, 5), (None, 0)):
        assert dvsweep.hohmann(**case, subject_to={"dv": {"max": limit}}).status == status


@pytest.mark.parametrize("cells", [7, 100, 10_000])
@pytest.mark.parametrize("over", [["cruise_time"], BOTH])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_bounded_reduction_is_that_of_the_grid(folder, chunk_cells, cells, over, sense):
    grid = dvsweep.launch_window(**WINDOW)
    expected = getattr(grid.arrival_vinf.where(within(grid)), sense)(over)
    chunk_cells(cells)
    asked = {f"{sense}imize": "arrival_vinf", "over": over, "subject_to": BOUNDS}
    found = dvsweep.launch_window(**WINDOW, **asked, outputs="arrival_vinf")
    np.testing.assert_array_equal(found.arrival_vinf, expected)
    np.testing.assert_array_equal(found.status, np.where(expected.isnull(), 5, 0))
    np.testing.assert_array_equal(found.cruise_time.isnull(), expected.isnull())
    assert found.cells_outside_bounds == [expected.isnull().sum(), expected.size]
    assert found.arrival_vinf.attrs[f"{sense}imized_over"] == " ".join(over)
    assert same_bits(found, dvsweep.run(dvsweep.Study.from_result(found), "r.nc"))


@pytest.mark.parametrize(("name", "compress"), [("r.nc", False), ("r.nc", True), ("r.zarr", False)])
def test_cells_outside_are_counted_apart_from_faults(folder, chunk_cells, name, compress):
    chunk_cells(4)
    inputs = {
        "altitude": 300,
        "vinf": [-1, 1, 2, 3, 4, 5],
        "max_altitude": [100, 1e5],
        "impulses": 1,
    }
    study = dvsweep.Study("escape", inputs, subject_to={"dv": {"max": 3.5}}, compress=compress)
    told = "7 of 12 cells have no value: 2 invalid_input, 5 infeasible; 3 more are outside the bo"
    with pytest.warns(dvsweep.CellWarning, match=told):
        dvsweep.run(study, name).close()
    shown = cli("show", name).stdout.partition("cells by status:\n")[2].splitlines()
    expected = ["ok 2", "invalid_input 2", "infeasible 5", "outside the bounds 3"]
    assert [" ".join(line.split()) for line in shown] == expected


def test_hohmanns_peak():
    inputs = {"body": "canonical", "initial_radius": 1, "final_radius": [2, 5, 13, 30, 100]}
    found = dvsweep.hohmann(**inputs, maximize="dv", over="final_radius", refine=True)
    assert found.final_radius.item() == pytest.approx(15.58172, abs=2e-5)


def test_a_coarse_window_reaches_the_least_of_a_fine_one():
    found = dvsweep.launch_window(**WINDOW, minimize="c3", over=BOTH, refine=True).sel(
        target="mars"
    )
    hourly = {name: WINDOW[name] | {"step": "1 hour"} for name in BOTH}
    fine = dvsweep.launch_window(target="mars", **hourly, minimize="c3", over=BOTH)
    assert -1e-4 < found.c3 - fine.c3 <= 0
    point = {name: found[name].values[()] for name in BOTH}
    again = dvsweep.launch_window(target="mars", **point)
    assert same_bits(again, found)


def test_an_optimum_on_a_bound_is_slsqps():
    def cell(days):
        start = np.datetime64("2026-11-01") + np.timedelta64(round(days[0] * DAY), "s")
        return dvsweep.launch_window(target="mars", departure=start, cruise_time=days[1] * DAY)

    asked = {"minimize": "arrival_vinf", "over": BOTH, "subject_to": {"declination": {"max": 20}}}
    found = dvsweep.launch_window(**WINDOW | {"target": "mars"}, **asked, refine=True)
    room = {"type": "ineq", "fun": lambda days: 20 - cell(days).declination.item()}
    options = {"constraints": room, "jac": None, "options": {"eps": 1 / 64, "ftol": 1e-10}}
    other = minimize(lambda d: cell(d).arrival_vinf.item(), [-15, 310], method="SLSQP", **options)
    assert 20 - 1e-3 < found.declination <= 20
    assert found.arrival_vinf.item() == pytest.approx(other.fun, abs=2e-6)


@pytest.mark.parametrize(("bounds", "shift"), [(None, 0), ({"room": {"min": "0 km"}}, -0.5)])
def test_kinks_holes_and_walls_in_every_slice(folder, chunk_cells, bounds, shift):
    a, b = np.linspace(-2.3, 2.1, 9), np.linspace(-1.7, 1.9, 7)
    inputs = {"a": a, "b": b, "x": np.arange(-5.0, 6), "y": np.arange(5.0, -6, -1)}
    asked = {"minimize": "Cost", "over": ["x", "y"], "subject_to": bounds}
    with warnings.catch_warnings(action="ignore", category=dvsweep.CellWarning):
        grid, found = (trough(**inputs, **asked, refine=refine) for refine in (False, True))
        assert (found.Cost < grid.Cost).all()
        assert abs(found.x - found.a - 0.8 * shift).max() < 1e-3
        assert abs(found.y - found.b - 0.6 * shift).max() < 1e-3
        for cells in (50, 500):  # less than a slice, and a few
            chunk_cells(cells)
            study = dvsweep.Study(trough, inputs, **asked, refine=True)
            assert same_bits(found, dvsweep.run(study, f"{cells}.zarr"))
        assert same_bits(found, trough(**inputs, **asked, refine=True, lazy=True))


def test_refining_keeps_to_the_ranges_and_leaves_the_discrete_alone():
    found = dvsweep.escape(
        altitude=[400, np.nan, 200.1],
        vinf=3,
        declination=[50, 40, 31.3],
        max_radius=[np.inf, 1e5, 2e5],
        max_flight_time="1 day",
        impulses=[1, 3],
        direction=["escape", "capture"],
        minimize="dv",
        over=["altitude", "declination", "max_radius", "impulses", "direction"],
        refine=True,
        lazy=True,
    ).compute()
    assert (found.altitude, found.declination, found.impulses) == (400, 31.3, 3)
    assert found.direction in (0, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minimize": "c3", "maximize": "c3", "over": BOTH}, "keep one"),
        ({"maximize": "c3"}, "maximize and over must be given together"),
        ({"maximize": "c33", "over": BOTH}, "did you mean c3"),
        ({"refine": True}, "refine needs"),
        ({"refine": True, "minimize": "c3", "over": "target"}, "refine needs"),
        ({"refine": "yes", "minimize": "c3", "over": BOTH}, "true or false"),
        ({"subject_to": {"declinaton": {"max": 1}}}, "did you mean declination"),
        ({"subject_to": {"cruise_time": {"max": 1}}}, "is an input"),
        ({"subject_to": {"c3": 15}}, "min, max or both"),
        ({"subject_to": {"c3": {"below": 15}}}, "end of the bound"),
        ({"subject_to": {"c3": {"max": "3 km/s"}}}, "wrong unit"),
        ({"subject_to": {"c3": {"max": np.nan}}}, "no value can be"),
        ({"subject_to": {"c3": {"min": 2, "max": 1}}}, "no value can be"),
        ({"subject_to": {"c3": {"max": 1, "MAX": 9}}}, "twice"),
        ({"subject_to": "c3 < 15"}, "must be like"),
    ],
)
def test_a_wrong_question(options, message):
    with pytest.raises(dvsweep.InputError, match=message):
        dvsweep.launch_window(**WINDOW, **options, lazy=True)


def test_an_axis_with_a_dimension_of_its_own_is_refined():
    radii = xr.DataArray([2.0, 13, 30], coords={"k": list("abc")})
    found = dvsweep.hohmann(
        mu=1, initial_radius=1, final_radius=radii, maximize="dv", over="k", refine=True
    )
    assert found.final_radius.item() == pytest.approx(15.58172, abs=2e-5)


def test_a_tables_rows_are_not_refined():
    table = pd.DataFrame({"final_radius": [10.0, 20.0]})
    with pytest.raises(dvsweep.InputError, match="refine needs"):
        dvsweep.hohmann(
            cases=table, mu=1, initial_radius=1, maximize="dv", over="case", refine=True
        )


def test_an_input_of_an_options_name_wins():
    @dvsweep.problem(inputs={"reuse": "1", "refine": "1"}, outputs={"maximize": "1"})
    def old(reuse, refine=2.0):
        return reuse * refine

    assert old(reuse=[1, 3])["maximize"].values.tolist() == [2, 6]
    assert old(reuse=3, refine=4)["maximize"] == 12


def test_a_study_file_and_its_settings(folder):
    (folder / "s.toml").write_text(
        'problem = "hohmann"\n[inputs]\nbody = "canonical"\ninitial_radius = [1, 2]\n'
        'final_radius = [3, 10, 30, 60]\n[reduce]\nMaximize = "dv"\nover = ["final_radius"]\n'
        "[subject_to]\nflight_time = { MAX = 50 }\n"
    )
    assert cli("run", "s.toml", "--set", "refine=true").returncode == 0
    shown = " ".join(cli("show", "s.nc").stdout.split())
    radius = 2 * (50 / np.pi) ** (2 / 3) - 1
    assert "best cell (greatest dv): initial_radius 1 dv 0.533" in shown
    assert f"final_radius {radius:.4f}"[:-1] in shown
    assert "another study" in cli("run", "s.toml").stderr
    settings = ["--set", "minimize=flight_time", "--set", "subject_to=", "-o", "t.nc"]
    assert cli("run", "s.toml", *settings).returncode == 0
    assert "best cell (least flight_time)" in cli("show", "t.nc").stdout


def test_format_2_opens_and_runs_again():
    for name in ("format2.nc", "front2.nc"):
        with dvsweep.open_result(DATA / name) as stored:
            again = dvsweep.run(dvsweep.Study.from_result(stored))
            assert (stored.dvsweep_format, again.dvsweep_format) == (2, 2)
            xr.testing.assert_allclose(again.dv.variable, stored.dv.variable, rtol=1e-6)
    assert dvsweep.hohmann(mu=1, initial_radius=1, final_radius=2).dvsweep_format == 1
