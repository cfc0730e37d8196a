"""Missions from tables: no orbit is dropped in silence, nor a row lost to one it does not use."""

import warnings

import numpy as np
import pandas as pd
import pytest
from support import cli

import dvsweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LEG = {"target": "mars", "departure": "2026-11-01", "cruise_time": "310 days"}
TABLE = pd.DataFrame([LEG])


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("departure_altitude", "initial_altitude"),
        ("Parking orbit alt (km)", "initial_altitude"),
        ("altitude_f", "final_altitude"),
        ("target_altitude", "final_altitude"),
    ],
)
def test_the_fields_names_feed_an_orbit(title, name):
    with pytest.warns(UserWarning, match=f"feeds {name}"):
        found = dvsweep.mission(cases=TABLE.assign(**{title: 300}))
    assert found.dv.item() == dvsweep.mission(**LEG, **{name: 300}).dv.item()


@pytest.mark.parametrize(
    ("title", "value", "name"),
    [
        ("altitude", 300, "altitude"),
        ("LEO altitude", 300, "altitude"),
        ("inc", 28.5, "inclination"),
        ("raan", 10, "raan"),
        ("epoch", "2026-09-01", "epoch"),
    ],
)
def test_a_title_that_names_no_end_gets_a_warning(title, value, name):
    with pytest.warns(UserWarning, match=f"did you mean initial_{name}"):
        dvsweep.mission(cases=TABLE.assign(**{title: value}))


def test_a_keyword_that_names_no_end_is_offered_both():
    with pytest.raises(dvsweep.InputError, match="initial_altitude or final_altitude"):
        dvsweep.mission(**LEG, altitude=200)


def test_a_row_with_no_capture_needs_no_final_orbit():
    rows = {"encounter": ["capture", "flyby", "rendezvous"], "final_altitude": [400, np.nan, -9]}
    found = dvsweep.mission(cases=pd.DataFrame(rows), **LEG)
    assert found.arrival_dv.values[1:].tolist() == [0, dvsweep.launch_window(**LEG).arrival_vinf]


def test_the_best_row_of_a_long_table_keeps_its_name():
    times = np.linspace(2e7, 3e7, 20_000)
    table = pd.DataFrame({"cruise_time": times, "name": [f"n{n}" for n in range(times.size)]})
    best = dvsweep.mission(cases=table, **LEG | {"cruise_time": None}, minimize="dv", over="case")
    assert best.name.flag_meanings.split()[int(best.name)] == f"n{int(best.case)}"


def test_a_map_says_which_row_it_shows():
    dates = {"departure": {"start": "2026-09-01", "stop": "2027-01-01", "count": 9}}
    table = pd.DataFrame({"name": ["red", "bright"], "target": [4, 299]})
    inputs = {
        "cases": table,
        "ephemeris": "de440",
        "cruise_time": np.linspace(1e7, 3e7, 9),
        **dates,
    }
    assert dvsweep.plot(dvsweep.mission(**inputs)).axes[0].get_title() == "name = bright"
    best = dvsweep.mission(**inputs, minimize="dv", over="case")
    assert best.target.flag_meanings == "299 4"


MARS = {"target": "mars", "departure": "2026-11-01", "cruise_time": "310 days"}


def warnings_for(problem=dvsweep.mission, **inputs):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return problem(**inputs), "\n".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    "title", ["capture_altitude", "Capture Orbit Altitude [km]", "alt_capture"]
)
def test_a_capture_altitude_is_the_final_orbits(title):
    found, said = warnings_for(
        cases=pd.DataFrame({"initial_altitude": [200], title: [400]}), **MARS
    )
    assert found.dv == dvsweep.mission(**MARS, initial_altitude=200, final_altitude=400).dv
    assert "feeds final_altitude" in said


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        ("Mars orbit altitude", "final_altitude"),
        ("Capture orbit (km)", "final_altitude"),
        ("final_q", "final_periapsis_radius"),
        ("MarsOrbitAlt", "final_altitude"),
        ("science orbit period", "final_period"),
        ("MOI periapsis altitude (km)", "final_periapsis_altitude"),
        ("Earth orbit height", "initial_altitude"),
    ],
)
def test_a_column_that_may_describe_an_orbit_is_not_ignored_in_silence(title, meant):
    _, said = warnings_for(cases=pd.DataFrame({"impulses": [1], title: [400]}), **MARS)
    assert f"did you mean {meant}?" in said


def test_an_unreadable_angle_gets_only_its_own_warning():
    table = pd.DataFrame({"initial_altitude": 200, "init_inc": ["28", "abc"], "i0": ["28", "x"]})
    for cases in (table, table.iloc[:, :2].rename(columns={"init_inc": "initial_inclination"})):
        found, said = warnings_for(cases=cases, **MARS)
        assert found.status.values.tolist() == [0, 2] and "overflow" not in said


@pytest.mark.parametrize("problem", ["mission", "launch_window"])
def test_an_export_is_read_back_with_no_advice(folder, problem):
    inputs = MARS | {"cruise_time": ["300 days", "310 days"]}
    result = dvsweep.run(dvsweep.Study(problem, inputs, outputs="all"), "a.nc").load()
    assert cli("show", "a.nc", "--csv", "a.csv").returncode == 0
    found, said = warnings_for(getattr(dvsweep, problem), cases="a.csv", outputs="c3")
    assert not said and found.c3.values == pytest.approx(result.c3.values)


def test_cells_outside_the_bounds_stay_infeasible_as_cases(folder):
    inputs = MARS | {"departure": ["2026-11-01", "2026-07-01"]}
    window = dvsweep.run(
        dvsweep.Study("launch_window", inputs, subject_to={"c3": {"max": 20}}), "a.nc"
    )
    assert cli("show", "a.nc", "--csv", "a.csv").returncode == 0
    for cases in (window, "a.csv"):
        found, said = warnings_for(dvsweep.escape, cases=cases, altitude=200, impulses=1)
        assert found.status.values.tolist() == [0, 5]
        assert "outside the bounds" in said and "missing" not in said
