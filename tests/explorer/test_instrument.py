"""The best cell, contours, bounds, edits and the address, in a real browser."""

import json
import math
import socket
import tomllib

import numpy as np
import pytest
from browsing import Tab, served
from hohmann_map import HOHMANN, assert_is_hohmann, command_of, number, write
from playwright.sync_api import expect
from scipy import optimize
from support import MU, cli

import dvsweep

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")


def hohmann(low, high):
    axis = (low + high) / 2
    first = math.sqrt(MU / low) * (math.sqrt(high / axis) - 1)
    return first + math.sqrt(MU / high) * (1 - math.sqrt(low / axis))


def saved_keys(tab, folder):
    return tomllib.loads(tab.download("Save this view", folder).read_text("utf-8"))


def test_the_best_cell_in_view_is_marked_and_chosen(explore):
    tab = explore(write("map.toml", HOHMANN))
    tab.wait_for("inputs", "initial_radius=9000 final_radius=10000")
    assert tab.data("best") == tab.data("chosen") == {"x": [9000], "y": [10_000]}
    assert number(tab.values("best")["dv"]) == pytest.approx(hohmann(9000, 10_000))
    assert "0.3413 km/s" in tab.part("best").inner_text()
    assert f"{math.pi * (9500**3 / MU) ** 0.5:.0f} s" in tab.part("details").inner_text()
    with tab.changing():
        tab.drag((0.55, 0.4), (0.65, 0.6))
    (_, right), (bottom, _) = tab.spans()
    best = {name: number(text) for name, text in tab.values("best").items()}
    assert right - 2 < best["initial_radius"] <= right
    assert bottom <= best["final_radius"] < bottom + 40


def test_one_button_refines_the_best(explore):
    study = """problem = "launch_window"
    outputs = ["c3"]
    [inputs]
    target = "mars"
    departure = { start = "2026-09-01", stop = "2026-12-30", step = "10 days" }
    cruise_time = { start = "250 days", stop = "350 days", step = "10 days" }
    """

    def c3(days):
        date = np.datetime64("2026-11-01", "s") + round(86400 * days[0])
        cell = dvsweep.launch_window(target="mars", departure=date, cruise_time=86400 * days[1])
        return cell.c3.item()

    least = optimize.minimize(c3, [0.5, 290], method="Powell").fun
    tab = explore(write("coarse.toml", study))
    assert number(tab.values("best")["c3"]) > least + 2e-3
    tab.page.get_by_text("Refine the best").click()
    tab.wait_for("best", "Refined")
    assert number(tab.values("best")["c3"]) == pytest.approx(least, abs=2e-4)
    tab.wait_for("inputs", "dvsweep solve")
    solved = json.loads(cli(*command_of(tab), "--json").stdout)
    assert solved["outputs"]["c3"] == pytest.approx(least, abs=2e-4)


def test_the_ring_is_on_the_cell_and_stays_when_the_variable_changes(explore):
    tab = explore(write("map.toml", HOHMANN))
    told = tab.hover(0.62, 0.47)
    tab.click(0.62, 0.47)
    ring = {"x": [number(told["initial_radius"])], "y": [number(told["final_radius"])]}
    assert tab.data("chosen") == ring
    with tab.changing():
        tab.choose("variable", "flight_time")
    assert tab.data("chosen") == ring
    assert_is_hohmann(tab.values("inputs") | tab.values("details") | {"status": "ok"})


def test_contours_and_their_labels_lie_at_their_values(explore, folder):
    tab = explore(write("map.toml", HOHMANN))
    with tab.changing():
        tab.choose("overlay", "flight_time")
    own, overlay = tab.data("contours labels"), tab.data("overlay labels")
    assert len(own["text"]) > 3 and len(overlay["text"]) > 3
    for x, y, text in zip(own["x"], own["y"], own["text"], strict=True):
        assert hohmann(x, y) == pytest.approx(float(text), abs=0.01)
    for x, y, text in zip(overlay["x"], overlay["y"], overlay["text"], strict=True):
        hours = math.pi * math.sqrt((x + y) ** 3 / 8 / MU) / 3600
        assert hours == pytest.approx(float(text), abs=0.01)
    with tab.changing():
        tab.type("colors-min", "50")  # above every cell
    tab.type("colors-min", "1")
    with tab.changing():
        tab.type("colors-max", "2")
    assert "over 2" in tab.part("legend").inner_text()
    (keys,) = saved_keys(tab, folder)["plots"]
    assert keys["color_limits"] == [1, 2] and keys["overlays"][0]["contour"] == "flight_time"
    tab.type("colors-max", "0.5")
    tab.wait_for("errors", "put the lower first")


def test_bounds_are_stated_edited_and_named_when_broken(explore, folder):
    study = HOHMANN.replace("[inputs]", 'subject_to = { dv = { min = "2 km/s" } }\n[inputs]')
    tab = explore(write("map.toml", study))
    assert "at least 2 km/s" in tab.part("question").inner_text()
    assert 2 <= number(tab.values("best")["dv"]) < 2.01
    assert "Outside the bound of total Δv at least 2 km/s" in tab.click(0.6, 0.85)
    assert "nan" not in tab.part("details").inner_text()
    pale = tab.color(0.7, 0.8)
    with tab.changing():
        tab.type("bound-dv-min", "500 m/s")
    assert sum(tab.color(0.7, 0.8)) < sum(pale) - 150
    tab.choose("add-a-bound", "flight_time")
    with tab.changing():
        tab.type("bound-flight_time-min", "3 hours")
    tab.wait_for("details", "at least 3 hours")
    assert saved_keys(tab, folder)["subject_to"].keys() == {"dv", "flight_time"}


def test_what_is_typed_is_saved_even_without_enter(explore, folder):
    tab = explore(write("map.toml", HOHMANN))
    tab.box("input-plane_change").fill("15")
    assert saved_keys(tab, folder)["inputs"]["plane_change"] == 15


def test_the_title_follows_an_edit(explore, folder):
    tab = explore("mars-window")
    tab.choose("input-target", "venus")
    saved = saved_keys(tab, folder)
    assert saved["inputs"]["target"] == "venus"
    for title in (saved["title"], tab.part("heading").inner_text(), tab.page.title()):
        assert "venus" in title and "Mars" not in title


def test_a_mistake_does_not_part_the_zoom_from_the_cells(explore):
    tab = explore(write("map.toml", HOHMANN))
    with tab.changing():
        tab.drag((0.55, 0.4), (0.65, 0.6))
    tab.type("input-plane_change", "abc")
    tab.wait_for("errors", "plane_change")
    for axis in ("body", "initial_radius"):
        tab.choose("across", axis)
        tab.page.wait_for_timeout(200)
    with tab.changing():
        tab.type("input-plane_change", "0")
    assert tab.settle().startswith("21 × 41") and tab.page.get_by_text("Show all").is_disabled()
    assert tab.spans() == [[5000, 9000], [10_000, 50_000]]


def test_an_input_in_another_spelling_goes_to_its_own_box(explore):
    tab = explore(write("map.toml", HOHMANN))
    with tab.changing():
        tab.type("more", "Plane_Change=12")
    assert tab.box("input-plane_change").input_value() == "12"
    tab.wait_for("inputs", "plane_change=12")


def test_a_reload_keeps_the_view_and_a_stopped_server_says_how_to_go_on(browser, folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        arguments = write("map.toml", HOHMANN), "--port", free.getsockname()[1]
    with served(*arguments) as server:
        (tab := Tab(browser, server.address)).settle()
        with tab.changing():
            tab.drag((0.55, 0.4), (0.65, 0.6))
        with tab.changing():
            tab.type("input-plane_change", "7")
        tab.click(0.5, 0.5)
        before = tab.spans(), tab.data("chosen"), command_of(tab)
    banner = tab.page.locator(".lost")
    expect(banner).to_contain_text(f"map.toml --port {arguments[2]}")
    with served(*arguments):
        expect(banner).to_have_count(0)
        tab.settle()
        tab.wait_for("inputs", "plane_change=7")
        assert (tab.spans(), tab.data("chosen"), command_of(tab)) == before
        assert tab.box("input-plane_change").input_value() == "7"
        tab.page.goto(f"{server.address}?zoom=[[1,0]]")
        assert tab.settle().startswith("21 × 41") and "not fit" in tab.part("note").inner_text()
        tab.page.close()


def test_the_columns_stack_on_a_narrow_screen(explore):
    tab = explore(write("map.toml", HOHMANN.replace("[inputs]", 'outputs = "all"\n[inputs]')))
    for width, least in ((1366, 650), (900, 850), (683, 630)):
        tab.page.set_viewport_size({"width": width, "height": 768})
        tab.page.wait_for_timeout(500)
        chart = tab.page.locator(".chart").bounding_box()
        assert chart["width"] > least and chart["height"] > 400
        assert tab.hover(0.6, 0.5 + width / 1e4)["status"] == "ok"
        for part in ("readout", "details"):
            assert tab.part(part).evaluate("e => e.scrollWidth <= e.clientWidth")
        last = tab.part("readout").locator(".item").last.bounding_box()
        assert last["y"] + last["height"] <= tab.part("status").bounding_box()["y"]


def test_the_wheel_stops_while_a_stored_map_still_has_cells(explore):
    table = {"initial_radius": np.linspace(7e3, 9e3, 30), "final_radius": np.linspace(1e4, 5e4, 30)}
    dvsweep.run(dvsweep.Study("hohmann", table), "whole.nc").isel(final_radius=slice(20)).to_netcdf(
        "part.nc"
    )
    tab = explore("part.nc")
    tab.scroll(0.5, 0.5, -25)
    across, _, up, *_ = tab.settle().split()
    assert 4 <= min(int(across), int(up)) < 10


def test_warnings_are_on_the_page(explore):
    study = """problem = "escape"
    [inputs]
    altitude = 300
    vinf = [3, 4]
    declination = [40, 50]
    """
    tab = explore(write("high.toml", study))
    assert '"stable"' in tab.part("warnings").text_content()
    tab.wait_for("details", "warning.? about this cell")
