"""The star on a map's best cell."""

import numpy as np
import pytest

import dvsweep

RADII = {"initial_radius": [7000, 8000, 9000], "final_radius": [10_000, 20_000, 30_000, 40_000]}


def stars_of(data, **keys):
    axes = dvsweep.plot(data, x="initial_radius", y="final_radius", **keys).axes[0]
    return [line.get_xydata()[0].tolist() for line in axes.lines if line.get_gid() == "best"]


def test_the_best_cell_in_view_is_marked():
    data = dvsweep.hohmann(**RADII, outputs="all")
    assert stars_of(data) == [[9000, 10_000]]  # the nearest two orbits
    assert stars_of(data, x_limits=[6500, 8200], y_limits=[15_000, 40_000]) == [[8000, 20_000]]
    assert stars_of(data, mark="none") == stars_of(data, color="flight_time") == []


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
def test_it_keeps_the_bounds():
    data = dvsweep.hohmann(**RADII, subject_to={"flight_time": {"min": "2 hours"}})
    assert stars_of(data) == [[9000, 20_000]]


def test_there_is_none_where_less_may_not_be_better():
    assert stars_of(dvsweep.hohmann(**RADII, outputs=["flight_time"])) == []
    masses = dvsweep.hohmann(**RADII, isp=300, initial_mass=100)
    assert stars_of(masses, color="final_mass") == [[9000, 10_000]]
    assert stars_of(masses[["final_mass"]].drop_attrs(), color="final_mass") == []


def test_an_infinite_value_on_an_axis_is_left_off_the_map():
    data = dvsweep.bielliptic(
        initial_radius=7000, final_radius=[2e4, 3e4], intermediate_radius=[1e5, 2e5, np.inf]
    )
    axes = dvsweep.plot(data, x="final_radius", y="intermediate_radius").axes[0]
    assert 2e5 <= axes.get_ylim()[1] < 3e5
