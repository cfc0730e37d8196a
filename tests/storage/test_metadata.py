"""Dates, labels and attributes come back from disk as they were, in files that keep to CF."""

import json
import tracemalloc

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker

import dvsweep

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
both_formats = pytest.mark.parametrize("suffix", ["nc", "zarr"])


def window(days, **options):
    inputs = {"origin": "venus", "target": "mars", "departure": days, "cruise_time": [-1, 2e7]}
    return dvsweep.Study("launch_window", inputs, **options)


@pytest.mark.parametrize("output", [None, "lazy", "out.nc", "out.zarr"])
@pytest.mark.parametrize("year", [1000, 1500, 2030, 2300, 2999])
def test_dates_of_any_year_stay_what_they_were(folder, year, output):
    def run(study):
        if output != "lazy":
            return dvsweep.run(study, output, force=True).load()
        options = {"minimize": study.minimize, "over": study.over}
        return dvsweep.launch_window(**study.inputs, **options, lazy=True).compute()

    days = np.array([f"{year}-03-10", f"{year}-08-01T06:30:01", "NaT"], "datetime64[s]")
    full, best = run(window(days)), run(window(days, minimize="c3", over="departure"))
    np.testing.assert_array_equal(full.departure.values.astype(days.dtype), days)
    expected = days[[2, np.nanargmin(full.c3[:, 1])]]
    np.testing.assert_array_equal(best.departure.values.astype(days.dtype), expected)
    assert dvsweep.plot(full.isel(departure=[0, 1], cruise_time=1)).axes


@both_formats
@pytest.mark.parametrize("reduced", [{}, {"minimize": "dv", "over": "case"}])
def test_no_label_can_make_a_result_unopenable(folder, suffix, reduced):
    table = pd.DataFrame({"vinf": [4, 3], "Epoch (days since launch)": [5, 6]})
    table["Launch [UTC]"] = pd.to_datetime([None, "2030-01-01"])
    table["Far (days since 2000-01-01)"], table["Wait"] = 1e30, pd.to_timedelta(["1h", "2h"])
    odd = xr.Variable("case", [1.0, 2], {"checked": True, "by": None, "scale_factor": 9, "n": {}})
    study = dvsweep.Study(
        "tangent_escape", {"altitude": 300}, cases=table, labels={"odd": odd}, **reduced
    )
    stored = dvsweep.run(study, f"out.{suffix}")
    xr.testing.assert_equal(stored, dvsweep.run(study))
    assert stored.epoch.units == "days since launch"
    assert xr.load_dataset(f"out.{suffix}").epoch.max() == 6


def test_such_a_label_opens_as_release_1_stored_it(folder):
    table = pd.DataFrame({"vinf": [3], "epoch": [5.0]})
    dvsweep.run(dvsweep.Study("tangent_escape", {"altitude": 300}, cases=table), "out.nc").close()
    with netCDF4.Dataset("out.nc", "r+") as file:
        file["epoch"].units = "days since launch"
    assert dvsweep.open_result("out.nc").epoch.values.tolist() == [5]


@both_formats
@pytest.mark.parametrize("reduced", [{}, {"minimize": "dv", "over": "case"}])
def test_one_long_note_costs_only_its_own_length(folder, suffix, reduced):
    notes = ["x" * 5000, *["short"] * 19_999]
    (folder / "t.csv").write_text("vinf,note\n" + "".join(f"3,{note}\n" for note in notes))
    study = dvsweep.Study("tangent_escape", {"altitude": 300}, cases="t.csv", **reduced)
    dvsweep.run(study)
    tracemalloc.start()
    stored = dvsweep.run(study, f"out.{suffix}").load()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6  # padded, the notes would take 400 MB
    assert reduced or stored.note.values.tolist() == notes


TABLE = pd.DataFrame(
    {
        "target": "mars",
        "name": ["a", "b"],
        "departure": ["2030-01-01", ""],
        "n [crew]": 1,
        "x (deg)": 2,
    }
)


@pytest.mark.parametrize(
    "study",
    [
        dvsweep.Study("escape", {"altitude": [1, 2], "c3": [1, 2], "impulses": 1}, "all"),
        dvsweep.Study(
            "hohmann", {"body": ["earth", "mars"], "initial_radius": 7e3, "final_radius": 9e3}
        ),
        dvsweep.Study(
            "lambert", {"r1_x": 7e3, "r2_y": 8e3, "flight_time": 2e3, "prograde": [False, True]}
        ),
        dvsweep.Study(
            "launch_window", {"cruise_time": 2e7}, cases=TABLE, dtype="float32", compress=True
        ),
        dvsweep.Study(
            "launch_window", {"cruise_time": 2e7}, cases=TABLE, minimize="c3", over="case"
        ),
        window(["2030-01-01", "2030-02-01"]),
        window(["2030-01-01", "2030-02-01"], minimize="c3", over="departure"),
    ],
)
def test_files_keep_to_cf(folder, study):
    with dvsweep.run(study, "out.nc") as result:
        dates = [name for name, v in result.variables.items() if v.dtype.kind == "M"]
        missing = [name for name in dates if result[name].isnull().any()]
    with netCDF4.Dataset("out.nc") as file:
        assert all(np.ma.is_masked(file[name][...]) for name in missing)
    CheckSuite().load_all_available_checkers()
    options = {"output_filename": "report.json", "output_format": "json"}
    ComplianceChecker.run_checker("out.nc", ["cf:1.11"], 0, "lenient", **options)
    report = json.loads((folder / "report.json").read_text())["cf:1.11"]
    assert [message for check in report["high_priorities"] for message in check["msgs"]] == []
