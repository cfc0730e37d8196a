"""Missions from tables: no orbit is dropped in silence, nor a row lost to one it does not use."""

import numpy as np
import pandas as pd
import pytest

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
