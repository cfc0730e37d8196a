"""Fronts, tours, lunar maps and satellites in a real browser, with their plans."""

import json
import re
from importlib import resources

import numpy as np
import pytest
from hohmann_map import command_of, number, write
from playwright.sync_api import expect
from support import cli

import dvsweep
from dvsweep.inputs.study import bundled_studies

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")

TOUR = """problem = "tour"
[inputs]
target = "mars"
via = "venus"
departure = { start = "2028-01-01", stop = "2028-06-01", step = "30 days" }
cruise_time = { start = "300 days", stop = "500 days", step = "50 days" }
"""


@pytest.mark.parametrize("name", ["tour", "asteroid-round-trips", "moon-transfer", "debris-matrix"])
def test_each_kind_of_map_opens_zooms_and_gives_its_plan(explore, name):
    tab = explore(write("tour.toml", TOUR) if name == "tour" else name)
    tab.wait_for("details", "Burns")
    (whole, _) = tab.spans()
    tab.drag((0.45, 0.3), (0.75, 0.6))
    expect(tab.page).to_have_url(re.compile("zoom"))
    tab.wait_for("status", "cells, solved")
    tab.wait_for("exports", "oem")
    assert np.ptp(tab.spans()[0]) < 0.6 * np.ptp(whole)
    told = tab.page.locator(".inputs pre").inner_text()
    assert told.startswith("dvsweep solve") and not tab.part("errors").inner_text()
    expect(tab.page.locator(".orbit")).to_be_visible()
    assert not tab.part("trouble").inner_text()


def test_a_tour_is_refined_to_a_cheaper_one(explore):
    tab = explore(write("tour.toml", TOUR))
    coarse = number(tab.values("best")["dv"])
    tab.page.get_by_text("Refine the best").click()
    tab.wait_for("best", "Refined")
    tab.wait_for("chosen", "refined")
    tab.wait_for("details", "Burns")
    assert tab.values("details")["dv"] == tab.values("best")["dv"]
    assert number(tab.values("best")["dv"]) < coarse


def test_a_plan_is_turned_and_corrected_and_its_exports_follow(explore, folder):
    tab = explore("moon-transfer")
    tab.wait_for("exports", "oem")
    orbit = tab.page.locator(".orbit")
    orbit.scroll_into_view_if_needed()
    before, box = tab.data("paths"), orbit.bounding_box()
    tab.page.mouse.move(box["x"] + 100, box["y"] + 100)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 200, box["y"] + 100, steps=5)
    tab.page.mouse.up()
    after = tab.data("paths")
    u, v, x = (np.concatenate(after[key]) for key in "uvx")
    (cos, sin), misfit, *_ = np.linalg.lstsq(np.c_[u, -v], x, rcond=None)
    assert after["u"] == before["u"] and misfit < 1e-6
    assert np.hypot(cos, sin) == pytest.approx(1) and sin > 0.5

    two_body = number(tab.values("details")["dv"])
    tab.page.get_by_text("Correct in real gravity").click()
    tab.wait_for("exports", "corrected.bsp")
    corrected = number(tab.values("details")["dv"])
    assert 0 < abs(corrected - two_body) < 1e-3
    solved = json.loads(cli(*command_of(tab), "--json").stdout)
    assert solved["outputs"]["dv"] == pytest.approx(corrected, rel=1e-9)
    assert tab.download("corrected.bsp", folder).read_bytes().startswith(b"DAF/SPK")


def test_a_front_is_one_objective_against_the_other(explore):
    radii = {"intermediate_radius": np.linspace(1.4e5, 9e5, 12), "plane_change": [0, 20]}
    cells = dvsweep.bielliptic(initial_radius=7000, final_radius=1.4e5, **radii, outputs="all")
    (front := dvsweep.pareto(cells, minimize=["dv", "flight_time"])).to_netcdf("front.nc")
    tab = explore("front.nc")
    (left, right), (bottom, top) = tab.spans()
    days = front.flight_time / 86400
    assert left < days.min() < days.max() < right < 2 * days.max()
    assert bottom < front.dv.min() < front.dv.max() < top < 2 * front.dv.max()
    assert number(tab.values("best")["dv"]) == front.dv.min()
    assert "Burns" in tab.click(0.12, 0.05)
    assert number(tab.values("details")["dv"]) == pytest.approx(front.dv.max().item())


def test_with_no_argument_the_bundled_studies_are_listed(explore):
    tab = explore()
    own = [each.name for each in resources.files("dvsweep.configs").iterdir()]
    names = tab.page.locator("main b").all_inner_texts()
    assert set(names) == {name for name in bundled_studies() if f"{name}.toml" in own}
    tab.page.wait_for_function("[...document.images].every(image => image.naturalWidth)")
    tab.page.get_by_text("mars-window").click()
    tab.settle()
    with tab.changing():
        tab.drag((0.4, 0.4), (0.5, 0.5))
    tab.page.reload()
    tab.settle()
    assert "Mars" in tab.page.title() and tab.page.get_by_text("Show all").is_enabled()
