"""`reuse` gives a fresh run's bits, computes only what is lacking, and loses nothing."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import DATA, cli, same_bits

import dvsweep

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")

OLD = {"periapsis_altitude": 500, "eccentricity": [0, 0.25, 0.5, 2], "vinf": np.arange(1.0, 41)}
PROBLEM = dvsweep.tangent_escape


def marked(result, name="dv"):
    """With its values made negative, so that a reused cell shows."""
    return result.assign({name: result[name].copy(data=-result[name].values)})


@pytest.mark.parametrize("cells", [5, 1000])
@pytest.mark.parametrize(
    ("changes", "count"),
    [
        ({}, 160),
        ({"vinf": np.arange(1.0, 51)}, 160),
        ({"vinf": np.arange(1, 40.1, 0.5), "eccentricity": [0.5, 0.1, 0, 0]}, 120),
        ({"vinf": [40, 0.3, 1]}, 8),
        ({"vinf": 7, "periapsis_altitude": [400, 500]}, 4),
        ({"vinf": 7, "eccentricity": 0.5, "body": "earth"}, 1),
        ({"right_ascension": [90, 0], "body": ["mars", "earth"]}, 160),
        ({"vinf": [0.5]}, 0),
    ],
)
def test_only_new_cells_are_computed(folder, chunk_cells, caplog, changes, count, cells):
    old, new = PROBLEM(**OLD), dict(reversed((OLD | changes).items()))
    fresh = PROBLEM(**new)
    chunk_cells(cells)
    dvsweep.run(dvsweep.Study(PROBLEM, OLD), "old.zarr").close()
    xr.testing.assert_identical(PROBLEM(**new, reuse="old.zarr"), fresh)
    assert f"reused {count} of {fresh.dv.size} cells from old.zarr" in caplog.text
    assert same_bits(fresh, dvsweep.run(dvsweep.Study(PROBLEM, new, reuse=old), "new.nc"))
    assert same_bits(fresh, PROBLEM(**new, reuse="new.nc", lazy=True))
    shown = PROBLEM(**new, reuse=marked(old))
    assert (shown.dv < 0).sum() == count - (count // 4 if count in (160, 8, 4) else 0)


def test_a_table_with_more_rows_and_a_window_with_more_dates(caplog):
    rows = pd.DataFrame({"vinf": [1.0, 2, 3, 3], "body": ["earth", "mars", "venus", "mars"]})
    old = marked(PROBLEM(cases=rows[:3], altitude=300))
    assert (PROBLEM(cases=rows[::-1], altitude=300, reuse=old).dv < 0).values.tolist() == [
        0,
        1,
        1,
        1,
    ]
    dates = np.datetime64("2026-11-01") + np.arange(6)
    legs = dvsweep.launch_window(target="mars", departure=dates, cruise_time=[2e7, 3e7])[["c3"]]
    old = marked(PROBLEM(cases=legs.isel(departure=[4, 1]), altitude=300))
    legs["c3"][1, 0] += 1
    found = PROBLEM(cases=legs, altitude=300, reuse=old).dv.transpose("departure", ...)
    assert np.argwhere(found.values < 0).tolist() == [[1, 1], [4, 0], [4, 1]]


def test_with_bounds_and_reductions(caplog):
    bounds, wider = ({"dv": {"max": limit}} for limit in (9, 20))
    new, hidden = OLD | {"vinf": np.arange(1.0, 51)}, {"outputs": "burn_anomaly"}
    for was, now, count in (
        ({}, {"subject_to": bounds, "maximize": "dv", "over": "vinf", "refine": True}, 160),
        ({"subject_to": bounds, **hidden}, {"subject_to": bounds, **hidden}, 160),
        ({"subject_to": bounds}, {"subject_to": wider}, None),
        ({"subject_to": bounds}, {}, None),
    ):
        old = PROBLEM(**OLD, **was)
        xr.testing.assert_identical(PROBLEM(**new, **now, reuse=old), PROBLEM(**new, **now))
        assert f"reused {count or (old.status != 5).sum().item()} of" in caplog.messages[-1]


@pytest.mark.parametrize(
    ("was", "message"),
    [
        ({"periapsis_altitude": 600}, "its periapsis_altitude is 600"),
        ({"body": "mars"}, "its body is mars"),
        (
            {"periapsis_altitude": None, "periapsis_radius": 7e3},
            "periapsis_altitude is given in only",
        ),
        ({"argument_of_periapsis": "free"}, "argument_of_periapsis is free"),
        ({"minimize": "dv", "over": "vinf"}, "a reduction over vinf"),
        ({"outputs": "dv"}, "lacks the output burn_anomaly"),
        ({"right_ascension": [5, 6]}, "its right_ascension does not include the value"),
    ],
)
def test_what_cannot_be_reused_is_named(was, message):
    with pytest.raises(dvsweep.InputError, match=message):
        PROBLEM(**OLD, reuse=PROBLEM(**OLD | was))


def test_other_code_is_refused():
    def version(factor):
        return dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})(lambda x: factor * x)

    old = marked(version(2.0)(x=[1, 2]), "y")
    assert version(2.0)(x=[1, 3], reuse=old).y.values.tolist() == [-2, 6]
    single = dvsweep.run(dvsweep.Study(PROBLEM, OLD, dtype="float32"))
    for problem, inputs, earlier, message in (
        (version(3.0), {"x": 1}, old, "other code"),
        (PROBLEM, OLD, DATA / "format1.nc", "other code made it: dvsweep 1.0.0"),
        (dvsweep.escape, OLD, PROBLEM(**OLD), "the problem tangent_escape"),
        (PROBLEM, OLD, single, "float32"),
        (PROBLEM, OLD, "nowhere.nc", "no result at nowhere.nc"),
    ):
        with pytest.raises(dvsweep.InputError, match=message):
            problem(**inputs, reuse=earlier)


@pytest.mark.parametrize("name", ["s.nc", "s.zarr"])
def test_a_result_is_extended_in_place_and_never_lost(folder, chunk_cells, name):
    (folder / "mine.py").write_text(
        'import dvsweep\n@dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})\n'
        "def f(x):\n    if x == 13:\n        raise ValueError\n    return x * x\n"
    )
    (folder / "s.toml").write_text('problem = "mine.py:f"\n[inputs]\nx = [1, 2, 3]\n')
    chunk_cells(2)

    def run(values, *more):
        done = cli("run", "s.toml", "-o", name, "--set", f"x={values}", *more)
        with dvsweep.open_result(name) as result, warnings.catch_warnings(action="error"):
            return done.stderr, result.y.values.tolist()

    assert run([1, 2, 3])[1] == [1, 4, 9]
    assert f"--reuse {name}" in run([1, 2, 3, 4])[0]
    said, values = run([2, 3, 4], "--reuse", name)
    assert "would drop" in said and values == [1, 4, 9]
    said, values = run([4, 3, 2, 1], "--reuse", name)
    assert "reused 3 of 4 cells" in said and values == [16, 9, 4, 1]
    said, values = run([1, 2, 3, 4, 5, 13], "--reuse", name)
    assert "error" in said and values == [16, 9, 4, 1]


def test_an_edited_result_gives_no_wrong_cell():
    old = PROBLEM(**OLD)
    masked = old.assign(dv=old.dv.where(old.dv < 9))
    xr.testing.assert_identical(PROBLEM(**OLD, reuse=masked), old)
    single = dvsweep.run(dvsweep.Study(PROBLEM, OLD, dtype="float32"))
    for edited, message in (
        (old.where(old.dv < 9), "status has been changed"),
        (old.assign(dv=(old.dv * 1000).assign_attrs(units="m/s")), "the unit is m/s"),
        (
            single.assign({name: single[name].astype(float) for name in ("dv", "burn_anomaly")}),
            "float32",
        ),
        (dvsweep.pareto(old, "dv", "vinf"), "a Pareto front"),
        (old.dv, "whole result"),
    ):
        with pytest.raises(dvsweep.InputError, match=message):
            PROBLEM(**OLD, reuse=edited)


def test_the_sign_of_zero_counts():
    angle = dvsweep.problem(inputs={"y": "1"}, outputs={"a": "1"})(lambda y: np.arctan2(y, -1.0))
    assert angle(y=[-0.0], reuse=angle(y=[0.0])).a.item() == -np.pi


def test_an_unfinished_run_is_neither_reused_nor_harmed(folder):
    (folder / "r.nc.partial").write_text("work")
    for name in ("r.nc", "r.nc.partial"):
        with pytest.raises(dvsweep.InputError, match="unfinished run"):
            dvsweep.run(dvsweep.Study(PROBLEM, OLD, reuse=name), "r.nc", force=True)
    assert (folder / "r.nc.partial").read_text() == "work"


def test_labels_are_not_dropped_in_place(folder):
    rows = pd.DataFrame({"vinf": [1.0, 2], "note": ["a", "b"]})
    dvsweep.run(dvsweep.Study(PROBLEM, {"altitude": 300}, cases=rows), "t.nc").close()
    with pytest.raises(dvsweep.InputError, match="would drop"):
        dvsweep.run(
            dvsweep.Study(PROBLEM, {"altitude": 300}, cases=rows[["vinf"]], reuse="t.nc"), "t.nc"
        )


@pytest.mark.parametrize("compat", [{}, {"compat": "override", "coords": "minimal"}])
@pytest.mark.parametrize("later_axis", [[40000, 50000], [20000, 30000]])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"plane_change": 3}, {"plane_change": 9}),
        ({}, {"plane_change": 9}),
        ({"plane_change": 9}, {}),
        ({}, {"body": "mars"}),
    ],
)
def test_joined_results_never_pass_off_anothers_cells(first, second, later_axis, compat):
    def solve(axis, **inputs):
        return dvsweep.hohmann(initial_altitude=300, final_altitude=axis, **inputs)

    parts = solve([20000, 30000], **first), solve(later_axis, **second)
    try:
        joined = xr.concat(
            parts, "final_altitude", **{"coords": "different", "compat": "equals"} | compat
        )
    except ValueError:  # some versions of xarray refuse a coordinate that only one part has
        joined = xr.concat(parts, "final_altitude", coords="minimal", compat="override")
    axis = [20000, 30000, 40000, 50000]
    if "body" in joined.coords or ("plane_change" in joined.coords and not first):
        with pytest.raises(dvsweep.InputError, match="as if it joined two results"):
            solve(axis, **first, reuse=joined)
    else:
        found = solve(axis, **first, reuse=marked(joined))
        np.testing.assert_array_equal(found.dv, solve(axis, **first).dv * [-1, -1, 1, 1])


def test_a_store_that_is_extended_while_open_says_so(folder):
    def study(count, **options):
        return dvsweep.Study(PROBLEM, {"altitude": 300, "vinf": np.arange(1.0, count)}, **options)

    earlier = dvsweep.run(study(40), "map.zarr")
    dvsweep.run(study(90, reuse="map.zarr"), "map.zarr").close()
    with pytest.raises(dvsweep.InputError, match="replaced or deleted while open; open it again"):
        earlier.dv.load()


def test_a_selection_from_joined_results_is_not_taken_for_the_first():
    inputs = {"initial_altitude": 500, "final_altitude": [1000, 2000]}
    mars = dvsweep.hohmann(**inputs | {"initial_altitude": 300}, body="mars")
    joined = xr.concat(
        [mars, dvsweep.hohmann(**inputs)], "initial_altitude", coords="minimal", compat="override"
    )
    found = dvsweep.hohmann(**inputs, body="mars", reuse=joined.sel(initial_altitude=500))
    assert same_bits(found, dvsweep.hohmann(**inputs, body="mars"))
