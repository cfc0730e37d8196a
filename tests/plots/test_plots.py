import io
import tracemalloc

import netCDF4
import numpy as np
import pytest
import xarray as xr
from matplotlib.contour import ContourSet
from support import cli, direction

import dvsweep
from dvsweep.inputs.study import bundled_studies

GRID = {
    "periapsis_altitude": 1000,
    "eccentricity": np.linspace(0, 0.9, 31),
    "right_ascension": np.linspace(0, 360, 121),
}


def drawn(axes, name):
    return next(artist for artist in axes.get_children() if artist.get_gid() == name)


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def contour_points(axes):
    for lines in (child for child in axes.get_children() if isinstance(child, ContourSet)):
        for level, segments in zip(lines.levels, lines.allsegs, strict=True):
            yield level, np.vstack(segments)


def at_points(points, **inputs):
    x, y = (xr.DataArray(values, dims="point") for values in points.T)
    return dvsweep.tangent_escape(
        periapsis_altitude=1000, right_ascension=x, eccentricity=y, **inputs
    )


def test_a_map_draws_the_numbers_with_true_labelled_contours():
    result = dvsweep.tangent_escape(**GRID, vinf=[1, 3, 5])
    axes, bar = dvsweep.plot(result).axes
    np.testing.assert_array_equal(drawn(axes, "map").get_array(), result.dv.sel(vinf=3))
    labels = axes.get_xlabel(), axes.get_title(), bar.get_ylabel()
    assert labels == ("right ascension of the asymptote [deg]", "vinf = 3 km/s", "total Δv [km/s]")
    levels = dict(contour_points(axes))
    assert len(levels) > 5
    for level, points in levels.items():
        assert abs(at_points(points, vinf=3).dv - level).max() < 0.01
    assert len({float(text.get_text()) for text in axes.texts} & set(levels)) > 5


def test_an_angle_that_wraps_gets_no_false_contours_or_lines():
    result = dvsweep.tangent_escape(**GRID, vinf=3)
    axes = dvsweep.plot(result, color="burn_anomaly").axes[0]
    levels = list(contour_points(axes))
    assert len(levels) == 12
    for level, points in levels:
        assert abs((at_points(points, vinf=3).burn_anomaly - level + 180) % 360 - 180).max() < 2
    (line,) = dvsweep.plot(result, y="burn_anomaly", at={"eccentricity": 0}).axes[0].lines
    assert np.isnan(line.get_ydata()).sum() == 1
    assert np.nanmax(np.abs(np.diff(line.get_ydata()))) < 4


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
def test_categories_and_unsolved_cells_are_in_the_legend():
    axes = {
        "final_radius": np.geomspace(0.3, 40, 20),
        "max_flight_time": np.geomspace(0.2, 1e5, 21),
    }
    result = dvsweep.best_transfer(body="canonical", initial_radius=1, **axes)
    figure = dvsweep.plot(
        result, x="final_radius", y="max_flight_time", color="transfer", y_scale="log"
    )
    assert legend_of(figure) == ["hohmann", "bielliptic", "one_tangent", "no value: infeasible"]
    shown, unsolved = figure.axes[0].collections
    np.testing.assert_array_equal(shown.get_array().filled(np.nan), result.transfer.T)
    np.testing.assert_array_equal(~unsolved.get_array().mask, result.status.T != 0)
    assert "no value: infeasible" in legend_of(dvsweep.plot(result, kind="curves"))


def test_families_panels_overlays_and_units():
    inputs = {"initial_altitude": [300, 900], "final_altitude": np.linspace(2e3, 4e4, 20)}
    first = dvsweep.hohmann(**inputs, plane_change=[0, 30], outputs="all")
    second = dvsweep.one_tangent(**inputs, transfer_angle=170, outputs="all")
    options = {"x": "final_altitude", "y": "flight_time", "units": {"flight_time": "hour"}}
    figure = dvsweep.plot(
        first, **options, panels="plane_change", overlays=[{"data": second, "label": "quick"}]
    )
    assert len(figure.axes) == 2
    expected = np.vstack([first.flight_time.isel(plane_change=1), second.flight_time]) / 3600
    np.testing.assert_allclose([line.get_ydata() for line in figure.axes[1].lines], expected)
    assert figure.axes[1].get_ylabel() == "flight time [hours]"
    assert {"initial_altitude = 300 km", "quick"} < set(legend_of(figure))


@pytest.mark.parametrize("way", ["escape", "capture"])
def test_a_trajectory_joins_its_burns_and_shows_the_asymptote(way):
    inputs = {
        "altitude": 500,
        "inclination": 30,
        "vinf": 3,
        "declination": 60,
        "max_radius": 6e4,
        "direction": way,
    }
    plan = dvsweep.escape_guess.plan(**inputs)
    axes = dvsweep.plot(dvsweep.escape_guess(**inputs)).axes[0]
    for n in (0, 1):
        arc = np.transpose(drawn(axes, f"transfer {n + 1}").get_data_3d())
        np.testing.assert_allclose(arc[[0, -1]], plan.position[n : n + 2], atol=1e-6)
    np.testing.assert_allclose(
        np.linalg.norm(drawn(axes, "parking orbit").get_data_3d(), axis=0), 6878.137
    )
    asymptote = np.diff(drawn(axes, "asymptote").get_data_3d())[:, 0]
    np.testing.assert_allclose(asymptote / np.linalg.norm(asymptote), direction(0, 60), atol=1e-9)


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_any_result_gets_a_picture_and_text_stays_text(kind):
    names = [r"$\broken{$", "_under"]
    results = [
        dvsweep.tangent_escape(
            altitude=xr.DataArray([200, 900], {"site": names}), vinf=np.arange(9)
        ),
        dvsweep.tangent_escape(altitude=xr.DataArray([200, 900], {"site": names}), vinf=3),
        dvsweep.tangent_escape(altitude=xr.DataArray([900, 200, 400], dims="case"), vinf=3),
        dvsweep.tangent_escape(
            **GRID, vinf=[3], method=["closed_form", "secant"], direction=["escape", "capture"]
        ),
        dvsweep.bielliptic_break_even(intermediate_ratio=20),
        dvsweep.hohmann(initial_altitude=300, final_altitude=300),
        dvsweep.launch_window(
            target="mars", departure=["2026-11-01", "2026-12-01"], cruise_time=2e7
        ),
    ]
    for result in results:
        figure = dvsweep.plot(result, title=names[0])
        figure.savefig(io.BytesIO(), format=kind)
        assert figure.axes[0].has_data()


def test_a_slice_of_a_billion_cells_reads_only_what_it_draws(folder):
    with netCDF4.Dataset("huge.nc", "w") as file:  # chunks never written take no disk
        file.dvsweep_format = 1
        for name, size in {"a": 10, "b": 10_000, "c": 10_000}.items():
            file.createDimension(name, size)
            file.createVariable(name, "f8", name)[:] = np.arange(size)
        for name, dtype in (("dv", "f8"), ("status", "u1")):
            file.createVariable(
                name, dtype, ("a", "b", "c"), chunksizes=(1, 1, 10_000), fill_value=False
            )[3, 7] = 0
        file["dv"][3, 7] = np.arange(10_000)
    tracemalloc.start()
    figure = dvsweep.plot("huge.nc", x="c", at={"a": 3, "b": 7})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_ydata(), np.arange(10_000))
    assert peak < 100e6


def figure_named(name):
    from dvsweep.plots.figure import draw
    from dvsweep.runner import Runner

    runner = Runner()
    path, options = next(
        (path, plot)
        for path in bundled_studies().values()
        for plot in dvsweep.Study.load(path).plots
        if plot.get("name") == name
    )
    return draw(options, runner.named(path), runner.finder(path.parent))


@pytest.mark.parametrize(
    ("name", "panel", "printed", "tolerance"),
    [
        ("zhang-fig02", 0, [292.2646, 273.3140, 252.8762, 231.7169, 210.2594], 2e-3),
        ("zhang-fig03", 0, [227.2309, 252.8762, 279.9323, 302.2874, 318.2679], 2e-3),
        ("zhang-fig05", 0, [292.2646, 273.3140, 252.8762, 231.7169, 210.2594], 2e-3),
        ("sharaf-fig03", 0, [15.58172], 2e-3),
        ("sharaf-fig04", 0, [11.93877], 1e-4),
        ("sharaf-fig09", 0, [14.6945], 1e-4),
        ("quarta-fig05", 0, [147.8], 0.05),
        ("quarta-fig07", 1, [26.61, 165.10], 0.01),
    ],
)
def test_the_papers_figures_mark_the_printed_values(name, panel, printed, tolerance):
    np.testing.assert_allclose(
        drawn(figure_named(name).axes[panel], "marks").get_xdata(), printed, atol=tolerance
    )


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
def test_an_unsolved_stretch_of_a_curve_is_shown_whole():
    assert figure_named("sharaf-fig06").axes[0].get_xlim() == (1, 20)


def test_all_42_figures_are_drawn_and_each_scan_is_computed_once(folder):
    done = cli("figures", "-o", "all")
    assert done.returncode == 0, done.stderr
    numbers = {
        "zhang": range(1, 7),
        "jones": range(1, 19),
        "allam": (7, 8),
        "sharaf": (3, 4, *range(6, 11)),
        "quarta": range(3, 12),
    }
    expected = {f"{paper}-fig{n:02}.png" for paper, figures in numbers.items() for n in figures}
    assert {path.name for path in (folder / "all").iterdir()} == expected
    assert len(expected) == 42
    assert done.stderr.count("jones-table1: 100%") == 1
    assert "warning" not in done.stderr


@pytest.mark.parametrize("second", ["arrival", "cruise_time"])
def test_a_window_is_a_porkchop_plot_by_default(second):
    departures = {"start": "2026-08-01", "stop": "2027-01-31", "count": 30}
    spans = {"arrival": ("2027-02-01", "2028-02-01"), "cruise_time": ("100 days", "500 days")}
    longer = {second: dict(zip(("start", "stop"), spans[second], strict=True)) | {"count": 60}}
    window = dvsweep.launch_window(target="mars", departure=departures, **longer)
    figure = dvsweep.plot(window)
    axes, least = figure.axes[0], window.c3.min().item()
    assert axes.get_xlabel() == "departure date"
    assert axes.get_ylabel() == {"arrival": "arrival date"}.get(second, "cruise time [days]")
    mesh, contours, *lines = axes.collections
    assert mesh.get_clim() == (least, pytest.approx((least**0.5 + 3.5) ** 2))
    assert least < contours.levels[0] < least + 1
    assert [300 in each.levels for each in lines] == [True] * (second == "arrival")


@pytest.mark.parametrize("panels", [1, 2, 3, 6])
def test_contour_labels_do_not_overlap(panels):
    random, grid = np.random.default_rng(panels), np.linspace(1, 9, 80)
    waves = random.uniform(0.2, 1.2, (2, panels, 1, 1))
    z = 0.00123 + 1e-5 * np.sin(waves[0] * grid[:, None]) * np.cos(waves[1] * grid)
    data = xr.Dataset({"z": (("p", "y", "x"), z)}, {"p": range(panels), "x": grid, "y": grid})
    overlays = [{"contour": "x", "levels": 12}]
    figure = dvsweep.plot(data, x="x", y="y", color="z", panels="p", levels=30, overlays=overlays)
    figure.draw_without_rendering()
    for axes in (each for each in figure.axes if each.get_label() != "<colorbar>"):
        boxes = [text.get_window_extent() for text in axes.texts]
        assert len(boxes) > 8 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_jones_flight_times_are_told_apart_and_not_joined_across_jumps():
    lines = figure_named("jones-fig16").axes[1].lines
    assert len({(line.get_color(), line.get_linestyle()) for line in lines}) == len(lines) == 9
    times = [line.get_ydata() for line in lines]
    assert any(np.nanmin(each) == 0 < np.nanmax(each) for each in times)
    assert all(np.nanmax(np.abs(np.diff(each))) < 1 for each in times)


def test_jones_curves_hold_the_tables_own_speeds_exactly():
    speeds = figure_named("jones-fig12").axes[0].lines[0].get_xdata()
    assert np.isin(np.linspace(0.2344, 1.6409, 13), speeds).all()
