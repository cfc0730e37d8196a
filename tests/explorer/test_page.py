"""The explorer in a real browser. What it shows is held to formulas, and to the command line."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from ccsds_ndm.ndm_io import NdmIo
from hohmann_map import HOHMANN, assert_is_hohmann, command_of, number, write
from matplotlib import colormaps
from support import cli, leave_unfinished

import dvsweep

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")

OWN = """import pathlib, dvsweep
pathlib.Path("ran").touch()
@dvsweep.problem(inputs={"a": "1", "b": "1"}, outputs={"product": "1"})
def times(a, b):
    return a * b
"""
OWN_STUDY = """problem = "own.py:times"
[inputs]
a = { start = 1, stop = 9, count = 9 }
b = { start = 1, stop = 5, count = 5 }
"""


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_a_result_is_read_and_then_solved_between_its_cells(explore, suffix):
    dvsweep.run(write("map.toml", HOHMANN), f"map{suffix}")
    tab = explore(f"map{suffix}")
    assert tab.settle() == "21 × 41 cells, from the result."
    assert "below_surface" in tab.part("legend").inner_text()
    assert tab.hover(0.2, 0.5)["status"] == "below_surface"
    assert "under the surface" in tab.part("readout").inner_text()
    assert_is_hohmann(told := tab.hover(0.6, 0.5))
    assert number(told["initial_radius"]) % 200 == 0

    with tab.changing():
        tab.drag((0.55, 0.4), (0.65, 0.6))
    assert all(int(count) > 400 for count in re.findall(r"\d+", tab.settle())[:2])
    left, right = tab.hover(0.2, 0.3), tab.hover(0.7, 0.7)
    for told in (left, right):
        assert_is_hohmann(told)
    assert 0 < number(right["initial_radius"]) - number(left["initial_radius"]) < 400
    assert number(left["final_radius"]) > number(right["final_radius"])

    with tab.changing():
        tab.page.get_by_text("Show all").click()
    assert tab.settle() == "21 × 41 cells, from the result."


def test_sliders_variables_and_axes_choose_the_view(explore):
    tab = explore(write("map.toml", HOHMANN))
    with tab.changing():
        tab.page.locator(".noUi-handle:visible").press("ArrowRight")
    assert_is_hohmann(tab.hover(0.2, 0.5), mu=42828.375)
    with tab.changing():
        tab.choose("variable", "flight_time")
    told = tab.hover(0.5, 0.5)
    axis = (number(told["initial_radius"]) + number(told["final_radius"])) / 2
    assert number(told["flight_time"]) == pytest.approx(
        math.pi * (axis**3 / 42828.375) ** 0.5, 1e-5
    )
    with tab.changing():
        tab.choose("across", "final_radius")
    assert number(tab.hover(0.8, 0.5)["final_radius"]) > 40_000
    with tab.changing():
        tab.choose("up", "(a curve)")
    assert tab.settle().startswith("41 cells")
    assert number(tab.hover(0.2, 0.5)["final_radius"]) < 20_000


def test_a_click_gives_the_burns_the_command_and_the_exports(explore, folder):
    tab = explore(write("map.toml", HOHMANN))
    with tab.changing():
        tab.drag((0.55, 0.4), (0.65, 0.6))
    told = tab.hover(0.5, 0.5)
    assert "Burns" in tab.click(0.5, 0.5)
    solved = json.loads(cli(*command_of(tab), "--json").stdout)
    assert solved["outputs"]["dv"] == pytest.approx(number(told["dv"]), rel=1e-6)
    tab.page.wait_for_function("image => image.naturalWidth", arg=tab.trajectory())
    tab.type("epoch", "2030-01-01")
    path = tab.download("map.opm", folder)
    assert path.name == "map.opm"
    state = NdmIo().from_path(path).body.segment.data.state_vector
    assert state.epoch.startswith("2029-12-31T23:59")  # a minute before the burn
    assert math.hypot(state.x.value, state.y.value) == pytest.approx(number(told["initial_radius"]))
    with tab.changing():
        tab.type("more", "plane_change=10")
    tab.wait_for("inputs", "plane_change=10")
    assert tab.box("input-plane_change").input_value() == "10"
    with tab.changing():
        tab.page.get_by_text("Show all").click()
    assert "under the surface" in tab.click(0.2, 0.5)


def test_constants_are_edited_and_the_view_is_saved(explore, folder):
    tab = explore(write("map.toml", HOHMANN))
    flat = tab.hover(0.6, 0.5)
    for text, words in (("3 kg", "plane_change"), ("[1, 2]", "one value")):
        tab.type("input-plane_change", text)
        tab.wait_for("errors", words)
    with tab.changing():
        tab.type("input-plane_change", "0.5 rad")
    assert not tab.part("errors").inner_text()
    assert number(tab.hover(0.6, 0.5)["dv"]) > number(flat["dv"]) + 0.1
    with tab.changing():
        tab.drag((0.55, 0.4), (0.65, 0.6))
    told = tab.hover(0.5, 0.5)
    assert cli("run", tab.download("Save this view", folder)).returncode == 0
    saved = dvsweep.open_result("map-view.nc")
    assert tab.settle().startswith("{} × {} cells".format(*saved.dv.shape))
    cell = saved.sel({name: number(told[name]) for name in saved.dims}, method="nearest")
    assert cell.dv == pytest.approx(number(told["dv"]), rel=1e-6)
    assert Path("map-view.png").exists()


def test_dates_look_like_dates(explore):
    tab = explore("mars-window")
    with tab.changing():
        tab.drag((0.4, 0.4), (0.5, 0.5))
    told = tab.hover(0.5, 0.5)
    assert re.match(r"2028-1\d-\d\d", told["departure"]) and told["arrival"].startswith("2029-")
    dates = {name: told[name] for name in ("departure", "arrival")}
    expected = dvsweep.launch_window(target="mars", **dates).c3.item()
    assert number(told["c3"]) == pytest.approx(expected, rel=1e-6)


def test_categories_have_a_legend(explore):
    tab = explore("transfer-map")
    assert {"hohmann", "bielliptic"} <= set(tab.part("legend").inner_text().split())
    assert tab.hover(0.8, 0.1)["transfer"] == "bielliptic"
    assert tab.hover(0.2, 0.2)["transfer"] == "hohmann"


def test_slow_views_come_coarse_first_and_give_way_to_the_next(explore):
    study = """problem = "escape"
    [inputs]
    altitude = 300
    vinf = { start = 1, stop = 5, count = 10 }
    declination = { start = 0, stop = 90, count = 10 }
    """
    tab = explore(write("slow.toml", study))
    tab.drag((0.3, 0.3), (0.7, 0.7))
    coarse = tab.wait_for("status", "more finely")
    assert int(coarse.split()[0]) < 250
    with tab.changing():
        tab.page.get_by_text("Show all").click()
    tab.page.wait_for_timeout(1000)
    assert tab.settle().startswith("10 × 10 cells")


def test_a_stored_result_runs_none_of_its_users_code(explore):
    write("own.py", OWN)
    assert cli("run", write("own.toml", OWN_STUDY)).returncode == 0
    Path("ran").unlink()
    tab = explore("own.nc")
    assert "not solved again" in tab.part("note").inner_text()
    tab.drag((0.3, 0.3), (0.6, 0.6))
    tab.wait_for("status", r"^[2-7] × ")
    assert "product" in tab.click(0.5, 0.5) and not Path("ran").exists()

    tab = explore("own.toml")
    with tab.changing():
        tab.drag((0.3, 0.3), (0.6, 0.6))
    a, b, product = (number(tab.hover(0.5, 0.4)[name]) for name in ("a", "b", "product"))
    assert a % 1 and product == pytest.approx(a * b, rel=1e-6)


def test_an_unfinished_run_shows_what_it_has(explore, chunk_cells):
    chunk_cells(41 * 3 * 7)
    leave_unfinished(write("map.toml", HOHMANN.replace("5000,", "7000,")), "map.zarr")
    Path("map.zarr.partial/dv/2.0.0").unlink()
    tab = explore("map.zarr")
    assert_is_hohmann(tab.hover(0.2, 0.5))
    assert tab.hover(0.8, 0.5)["status"].startswith("not_computed")


def test_titles_and_labels_stay_text(explore):
    names = ["<img src=x onerror=alert(1)>", r"$$\frac{$$", "</div>&amp;"]
    table = pd.DataFrame({"name": names, "final_radius": [20_000, 30_000, np.nan]})
    inputs = {"initial_radius": [7000, 8000]}
    dvsweep.run(dvsweep.Study("hohmann", inputs, cases=table, title=names[0]), "named.nc")
    tab = explore("named.nc")
    assert tab.page.title() == tab.part("heading").inner_text() == names[0]
    assert [tab.hover(x, 0.5)["name"] for x in (0.2, 0.5, 0.8)] == names
    assert names[0] in tab.click(0.2, 0.5)
    assert tab.page.locator("img").count() == 1  # the trajectory


def test_each_pixel_has_its_cells_colour(explore):
    inputs = {"initial_altitude": [400, 340, 310, 300], "final_altitude": [300, 330, 360, 400]}
    dearest = dvsweep.run(dvsweep.Study("hohmann", inputs), "small.nc").dv.max().item()
    tab = explore("small.nc")
    for place in ((0.2, 0.2), (0.7, 0.3), (0.3, 0.8), (0.6, 0.6)):
        expected = colormaps["viridis"](number(tab.hover(*place)["dv"]) / dearest, bytes=True)
        assert tab.color(*place) == pytest.approx(list(map(int, expected[:3])), abs=4)


@pytest.mark.parametrize("study", ["mars-window", "transfer-map"])
def test_the_wheel_cannot_lose_the_map(explore, study):
    tab = explore(study)
    for notches in (-15, 40):
        tab.scroll(0.5, 0.5, notches)
        tab.settle()
        assert tab.page.get_by_text("Show all").is_enabled()
        assert not tab.part("errors").inner_text() and tab.hover(0.5, 0.5)["status"]


def test_a_reduction_is_solved_again_and_saved(explore, folder):
    study = """problem = "hohmann"
    reduce = { minimize = "dv", over = ["final_radius"] }
    subject_to = { dv = { max = 0.5 } }
    [inputs]
    initial_radius = { start = 7000, stop = 9900, count = 30 }
    final_radius = [10000, 12000]
    plane_change = [0]
    body = ["earth", "venus"]
    """
    tab = explore(write("best.toml", study))
    told = tab.click(0.2, 0.7)
    assert "No final_radius gave a value" in told and "dvsweep solve" not in told
    assert tab.box("input-plane_change").input_value() == "0"
    with tab.changing():
        tab.drag((0.7, 0.78), (0.8, 0.88))
    assert_is_hohmann(tab.hover(0.5, 0.5))
    assert cli("run", tab.download("Save this view", folder)).returncode == 0


def test_a_study_of_curves_opens_as_a_curve(explore):
    tab = explore(write("curves.toml", HOHMANN.replace('y = "final_radius"', 'y = "dv"')))
    assert tab.settle().startswith("21 cells")
    with tab.changing():
        tab.choose("up", "body")
    assert tab.settle().startswith("21 × 3 cells")
