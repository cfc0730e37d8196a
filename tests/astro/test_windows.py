"""A launch window keeps its meaning as the cases of an escape or a capture."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import cli

import dvsweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MARS_MU, MARS_ORBIT = 42828.37362, 3396.19 + 400
OUT = {"target": "mars", "departure": ["2026-11-01", "2026-11-11"], "cruise_time": "310 days"}
BACK = {"origin": "mars", "target": "earth", "departure": "2022-07-30", "arrival": "2023-04-01"}


def at_mars(vinf):
    return np.sqrt(vinf**2 + 2 * MARS_MU / MARS_ORBIT) - np.sqrt(MARS_MU / MARS_ORBIT)


def test_the_body_follows_the_window(folder):
    window = dvsweep.run(dvsweep.Study("launch_window", BACK, ["c3", "arrival_vinf"]), "w.nc")
    assert cli("show", "w.nc", "--csv", "w.csv").returncode == 0
    forms = [{"cases": form} for form in (window, window[["c3"]], "w.nc", "w.csv")]
    forms += [{"cases": window.reset_coords(drop=True)}, {"c3": window.c3}]
    for form in forms:
        result = dvsweep.tangent_escape(**form, altitude=400)
        assert (result.dv.item(), result.body.item()) == (pytest.approx(3.1442, abs=1e-4), "mars")
        xr.testing.assert_equal(dvsweep.run(dvsweep.Study.from_result(result)), result)


def test_each_origin_is_its_own_body():
    window = dvsweep.launch_window(**BACK | {"origin": ["venus", "mars"]}, outputs="c3")
    result = dvsweep.tangent_escape(cases=window, altitude=400)
    assert result.body.values.tolist() == ["venus", "mars"]
    assert result.dv[1] == pytest.approx(3.1442, abs=1e-4)
    best = dvsweep.launch_window(**BACK | {"origin": ["mars"]}, minimize="c3", over="origin")
    assert dvsweep.tangent_escape(cases=best[["c3", "origin"]], altitude=400).dv == result.dv[1]
    with pytest.raises(dvsweep.InputError, match="give body"):
        dvsweep.tangent_escape(cases=window.isel(origin=1, drop=True), altitude=400)


@pytest.mark.parametrize("other", [{"body": "earth"}, {"mu": 398600, "body_radius": 6378.137}])
def test_another_body_gets_a_warning(other):
    window = dvsweep.launch_window(**BACK, outputs="c3")
    with pytest.warns(UserWarning, match="leaves from mars, but"):
        result = dvsweep.tangent_escape(cases=window, altitude=400, **other)
    assert float(result.dv) == pytest.approx(4.0506, abs=1e-4)


def test_the_launch_never_feeds_a_capture():
    window = dvsweep.launch_window(**OUT)
    renamed = window.drop_vars("c3").rename(arrival_vinf="vinf")
    for form in (
        {"cases": window},
        {"cases": window[["c3"]]},
        {"cases": renamed},
        {"c3": window.c3},
    ):
        with pytest.raises(dvsweep.InputError, match=r'at launch.*outputs="all"'):
            dvsweep.escape(**form, body="mars", direction="capture", altitude=400)


def test_a_capture_takes_the_arrival_asymptote():
    window, orbit = dvsweep.launch_window(**OUT, outputs="all"), {"altitude": 400, "impulses": 1}
    both = dvsweep.escape(cases=window, direction=["escape", "capture"], **orbit)
    arrival = {
        name: xr.DataArray(window[f"arrival_{name}"].values, dims="departure")
        for name in ("vinf", "right_ascension", "declination")
    }
    by_hand = dvsweep.escape(body="mars", direction="capture", **arrival, **orbit).dv.values
    np.testing.assert_array_equal(both.dv.sel(direction="capture"), by_hand)
    np.testing.assert_array_equal(
        dvsweep.escape(cases=window, direction="capture", **orbit).dv, by_hand
    )
    np.testing.assert_array_equal(
        both.dv.sel(direction="escape"), dvsweep.escape(cases=window, **orbit).dv
    )


@pytest.mark.parametrize("more", [{}, {"body": "mars"}, {"direction": "capture"}])
def test_a_renamed_arrival_speed_is_at_the_target(more):
    window = dvsweep.launch_window(**OUT)
    cases = window[["arrival_vinf"]].rename(arrival_vinf="vinf")
    found = dvsweep.tangent_escape(cases=cases, altitude=400, **more).dv
    np.testing.assert_allclose(found, at_mars(window.arrival_vinf))


def test_a_table_of_launch_energies_is_a_window():
    frame = dvsweep.launch_window(**BACK | {"departure": [BACK["departure"]]})[
        ["c3"]
    ].to_dataframe()
    assert dvsweep.tangent_escape(cases=frame, altitude=400).dv == pytest.approx(3.1442, abs=1e-4)
    with pytest.raises(dvsweep.InputError, match="at launch"):
        dvsweep.tangent_escape(cases=frame, altitude=400, direction="capture")


def test_an_origin_that_was_minimised_away_is_not_taken_for_earth():
    best = dvsweep.launch_window(**BACK | {"origin": ["mars"]}, minimize="c3", over="origin")
    with pytest.raises(dvsweep.InputError, match="give body"):
        dvsweep.tangent_escape(c3=best.c3, altitude=400)


@pytest.mark.parametrize(("was", "now"), [("escape", "capture"), ("capture", "escape")])
def test_a_recorded_study_cannot_change_ends(was, now):
    window = dvsweep.launch_window(**BACK, outputs="all")
    result = dvsweep.escape_guess(cases=window, altitude=400, direction=was)
    again = dvsweep.run(dvsweep.Study.from_result(result).with_inputs(altitude=500))
    with pytest.raises(dvsweep.InputError, match="pass the window as cases again"):
        dvsweep.run(dvsweep.Study.from_result(again).with_inputs(direction=now))


def test_an_inclination_about_another_equator_gets_a_warning():
    window, orbit = dvsweep.launch_window(**OUT, outputs="all"), {"altitude": 400, "impulses": 1}
    with pytest.warns(UserWarning, match="not that of mars; the problem `mission`"):
        dvsweep.escape(cases=window, direction="capture", inclination=45, **orbit)
    dvsweep.escape(cases=window, inclination=45, **orbit)


def test_a_numbered_origin_is_its_planet_and_a_small_one_is_not_earth():
    window = dvsweep.launch_window(**BACK | {"origin": 4}, ephemeris="de440", outputs="c3")
    assert dvsweep.tangent_escape(cases=window, altitude=400).body == "mars"
    elements = ("eccentricity", "inclination", "raan", "argument_of_periapsis")
    rock = {f"origin_{name}": 0.1 for name in elements} | {"origin_periapsis_radius": "1.2 au"}
    window = dvsweep.launch_window(**OUT, **rock, origin_periapsis_date="2026-01-01", outputs="c3")
    for form in ({"cases": window}, {"c3": window.c3}, {"cases": window.reset_coords(drop=True)}):
        with pytest.raises(dvsweep.InputError, match="give body"):
            dvsweep.tangent_escape(**form, altitude=400)


def test_labels_of_later_names_are_what_they_were():
    labels = {"branch": ["A", "B"], "ephemeris": ["DE421"] * 2, "transfer_angle": [1.0, 2.0]}
    table = pd.DataFrame({"departure": OUT["departure"], **labels})
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        result = dvsweep.launch_window(cases=table, target="mars", cruise_time="310 days")
        asked = dvsweep.launch_window(cases=table, target="mars", cruise_time=2e7, outputs="all")
    assert {name: result[name].values.tolist() for name in labels} == labels
    np.testing.assert_array_equal(result.c3, dvsweep.launch_window(**OUT).c3)
    xr.testing.assert_equal(dvsweep.run(dvsweep.Study.from_result(result)), result)
    assert asked.case_transfer_angle.values.tolist() == [1, 2]
    times = xr.DataArray([2e7, 3e7], coords={"branch": ["short", "long"]})
    assert "branch" in dvsweep.launch_window(**OUT | {"cruise_time": times}).dims


def test_elements_beside_a_named_body_are_labels():
    labels = {"target_inclination": [45.0], "target_epoch": ["J2000"], "origin_inclination": [28.5]}
    table = pd.DataFrame({"target": ["mars"], "departure": OUT["departure"][:1], **labels})
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        result = dvsweep.launch_window(cases=table, cruise_time="310 days")
    assert {name: result[name].values.tolist() for name in labels} == labels
    assert result.c3.item() == dvsweep.launch_window(**OUT).c3[0]


def test_the_table_of_a_small_bodys_window_is_a_window(folder):
    elements = ("eccentricity", "inclination", "raan", "argument_of_periapsis")
    rock = {f"target_{name}": 0.1 for name in elements} | {"target_periapsis_radius": "1.2 au"}
    inputs = OUT | rock | {"target": None, "target_periapsis_date": "2026-06-01"}
    window = dvsweep.run(dvsweep.Study("launch_window", inputs, "all"), "w.nc")
    assert cli("show", "w.nc", "--csv", "w.csv").returncode == 0
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = dvsweep.escape(cases="w.csv", direction="capture", mu=1e-9, radius=50, impulses=1)
    np.testing.assert_allclose(found.dv, window.arrival_vinf, rtol=1e-5)
