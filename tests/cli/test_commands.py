import csv
import json
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from support import cli

import dvsweep

# Vallado's example.
GEO = (
    "mu=398600.4415",
    "body_radius=6378.1363",
    "initial_altitude=191.3411 km",
    "final_altitude=35781.34857",
)


def test_run_show_and_plot(folder):
    done = cli("run", "escape-map")
    assert done.returncode == 0, done.stderr
    assert "100%" in done.stderr
    with xr.open_dataset("escape-map.nc") as result:
        assert result.dv.size > 1e6
        assert not result.status.any()
        least = float(result.dv.min())
    assert (folder / "escape-map.png").read_bytes().startswith(b"\x89PNG")
    assert "reusing" in cli("run", "escape-map", "--no-plots").stderr
    assert f"dv               {least:.7g} km/s" in cli("show", "escape-map.nc").stdout
    cli(
        "plot",
        "escape-map.nc",
        "-o",
        "cut.svg",
        "-x",
        "vinf",
        "--at",
        "eccentricity=0.5",
        "--at",
        "right_ascension=90",
    )
    assert "eccentricity = 0.5, right_ascension = 90 deg" in (folder / "cut.svg").read_text("utf-8")


def test_set_and_dry_run(folder):
    settings = [
        "--set",
        "vinf=[2, 3]",
        "--set",
        "periapsis_altitude=",
        "--set",
        "periapsis_radius=7000 km",
    ]
    forecast = cli("run", "escape-map", *settings, "--dry-run", "--float32").stdout
    assert "cells: 520,562" in forecast
    assert f"{520_562 * 9:,} bytes" in forecast
    assert not list(folder.iterdir())
    cli("run", "escape-map", *settings, "--no-plots", "-o", "sub/out.zarr")
    assert xr.open_dataset("sub/out.zarr").periapsis_radius == 7000


def test_setting_a_plotted_axis_to_a_constant_still_draws(folder):
    done = cli("run", "escape-map", "--set", "vinf=4.5")
    assert done.returncode == 0, done.stderr
    assert (folder / "escape-map.png").exists()


def test_solve_prints_outputs_and_burns(folder):
    text = cli("solve", "hohmann", *GEO, "--plot", "path.pdf").stdout
    assert "3.935226 km/s" in text
    assert text.splitlines()[-1].split()[:3] == ["2", "18924.17", "1.478187"]
    assert (folder / "path.pdf").read_bytes().startswith(b"%PDF")
    record = json.loads(cli("solve", "hohmann", *GEO, "--json").stdout)
    assert record["outputs"]["dv"] == pytest.approx(3.9352257, abs=1e-6)
    assert np.linalg.norm(record["burns"][0]["delta_v"]) == pytest.approx(2.4570386, abs=1e-6)


def test_list_and_describe(folder):
    assert {"tangent_escape", "launch_window", "mars-departure"} < set(cli("list").stdout.split())
    assert "apse_rotation" in cli("describe", "cotangential").stdout
    (folder / "copy.toml").write_text(cli("describe", "zhang-examples").stdout, "utf-8")
    assert float(dvsweep.run("copy.toml").dv[0]) == pytest.approx(2.5256, abs=6e-5)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "escape-mpa"], 2, "did you mean escape-map?"),
        (["run", "escape-map", "--set", "vinf"], 2, "NAME=VALUE"),
        (["run", "escape-map", "--workers", "x"], 2, "--workers"),
        (["solve", "tangent_escape", "radius=500", "vinf=3"], 2, "did you mean altitude?"),
        (["solve", "tangent_escape", "altitude=500", "vinf=[1,2]"], 2, "one constant"),
        (["solve", "one_tangent", *GEO, "transfer_angle=5"], 1, "infeasible"),
        (["show", "nothing.nc"], 2, "no result"),
        (["describe", "homann"], 2, "did you mean hohmann?"),
        (["figures", "jones-fig99"], 2, "did you mean"),
    ],
)
def test_errors_are_short(folder, arguments, status, words):
    done = cli(*arguments)
    assert done.returncode == status
    assert words in done.stderr
    assert len(done.stderr.splitlines()) < 6


def test_csv_opens_safely_in_a_spreadsheet(folder):
    labels = ["=1+1", "+a", "-b", "@c", 'é, "d"']
    cases = xr.Dataset({"vinf": ("case", [1, 2, 3, 4, -1.5]), "name": ("case", labels)})
    with pytest.warns(dvsweep.CellWarning):
        result = dvsweep.run(
            dvsweep.Study("tangent_escape", {"altitude": [200, 900]}, cases=cases), "out.nc"
        )
    assert cli("show", "out.nc", "--csv", "out.csv").returncode == 0
    assert (folder / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (folder / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows[::2]] == ["'=1+1", "'+a", "'-b", "'@c", 'é, "d"']
    assert [float(row["dv [km/s]"]) for row in rows[:8]] == result.dv.values.ravel()[:8].tolist()
    assert [rows[-1][key] for key in ("vinf [km/s]", "dv [km/s]", "status")] == [
        "-1.5",
        "",
        "invalid_input",
    ]


def test_help_imports_nothing_heavy():
    script = (
        "import sys, dvsweep.cli; print({'numpy', 'numba', 'xarray', 'pint'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
