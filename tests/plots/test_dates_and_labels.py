"""Plots of variables that are dates, and across axes that only label their cells."""

import numpy as np
import pytest
import xarray as xr
from matplotlib import dates
from matplotlib.contour import ContourSet

import dvsweep

SPEEDS = np.linspace(1, 5, 12)
NUMBERS = [1, 2, 4, 16, 433, 951, 1036, 4179, 25143, 99942, 101955, 162173]


def contours(axes):
    return [child for child in axes.get_children() if isinstance(child, ContourSet)]


def cells(axes):
    return next(artist for artist in axes.get_children() if artist.get_gid() == "map")


@pytest.mark.parametrize(
    "labels", [NUMBERS, np.array(NUMBERS, float), range(12), list(map(str, NUMBERS)), None]
)
def test_no_contour_crosses_an_axis_of_labels(labels):
    coords = {} if labels is None else {"number": labels}
    altitude = xr.DataArray(np.linspace(200, 9000, 12), coords, "number")
    result = dvsweep.tangent_escape(altitude=altitude, vinf=SPEEDS)
    axes = dvsweep.plot(result, x="number", y="vinf").axes[0]
    assert not contours(axes) and np.ptp(np.diff(cells(axes).get_coordinates()[0, :, 0])) == 0
    assert not contours(dvsweep.plot(result).axes[0])
    assert contours(dvsweep.plot(result, levels=5).axes[0])


@pytest.fixture(scope="module")
def best():
    """The best dates for each orbit. The dearest orbits break the bound on every date."""
    return dvsweep.mission(
        target="mars",
        departure={"start": "2026-09-01", "stop": "2027-01-01", "step": "2 days"},
        cruise_time={"start": "200 days", "stop": "400 days", "step": "5 days"},
        initial_altitude=np.geomspace(200, 50_000, 10),
        final_altitude=np.geomspace(200, 50_000, 10),
        minimize="dv",
        over=["departure", "cruise_time"],
        subject_to={"dv": {"max": 5.4}},
    )


def test_a_map_of_dates_is_in_dates(best):
    assert 0 < np.isnat(best.departure).sum() < 100
    figure = dvsweep.plot(best, color="departure")
    axes, bar = figure.axes
    first, last = dates.date2num(np.unique(best.departure.values[best.status == 0])[[0, -1]])
    assert cells(axes).get_clim() == (first, last)
    assert all(first < level < last for lines in contours(axes) for level in lines.levels)
    figure.draw_without_rendering()
    assert any(":" in t.get_text() or "2026" in t.get_text() for t in bar.get_yticklabels())


def test_a_curve_of_dates_leaves_out_the_unsolved(best):
    axes = dvsweep.plot(best, x="initial_altitude", y="departure").axes[0]
    assert all(date.year in (2026, 2027) for date in dates.num2date(axes.get_ylim()))


def test_a_cruise_time_is_in_days_unless_the_plot_gives_numbers_for_it(best):
    assert dvsweep.plot(best, color="cruise_time").axes[1].get_ylabel() == "cruise time [days]"
    assert dvsweep.plot(best, y="cruise_time").axes[0].get_ylabel() == "cruise time [days]"
    in_seconds = dvsweep.plot(best, color="cruise_time", color_limits=[2e7, 3e7])
    assert in_seconds.axes[1].get_ylabel() == "cruise time [s]"
