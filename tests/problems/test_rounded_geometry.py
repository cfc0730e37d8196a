"""Geometry that is exact on paper and rounded in floats must not change the answer."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import MU, along, coast

import dvsweep

TURNS = Rotation.from_euler("z", np.arange(0, 360, 0.7)[:, None], degrees=True)


def lambert(r1, r2, time, **options):
    """The first velocity for these ends turned about z, turned back again."""
    ends = {
        f"r{n}_{axis}": along([float(f"{x:.15g}") for x in TURNS.apply(r)[:, i]])
        for n, r in ((1, r1), (2, r2))
        for i, axis in enumerate("xyz")
    }
    result = dvsweep.lambert(**ends, flight_time=time, **options)
    return TURNS.inv().apply(np.stack([result[f"v1_{axis}"] for axis in "xyz"], -1))


def test_a_polar_arc_goes_the_short_way_however_it_is_turned():
    v1 = lambert([4000, 5000, 0], [400, 500, 8000], 1500)
    np.testing.assert_allclose(v1, [[0.73694, 0.92118, 8.15043]] * len(v1), atol=1e-5)


@pytest.mark.parametrize("prograde", [True, False])
@pytest.mark.parametrize("revolutions", [0, 1])
@pytest.mark.parametrize(
    "r2",
    [(400, 500, 8000), (-4000, -5000, -4000), (0, 0, -9000), (-6000, -7500, -3000)],
    ids=["polar", "past the pole", "on the pole", "opposite"],
)
def test_turning_about_z_never_changes_the_way(r2, revolutions, prograde):
    r1, time = np.array([4000, 5000, 2000.0]), 2500 + 12000 * revolutions
    v1 = lambert(r1, r2, time, prograde=prograde, revolutions=revolutions)
    np.testing.assert_allclose(v1, [v1[0]] * len(v1), atol=1e-9)
    np.testing.assert_allclose(coast(MU, r1, v1[0], time)[0], r2, atol=1e-3)
    h, short = np.cross(r1, v1[0]), np.cross(r1, r2)
    assert (h @ short > 0 if short.any() else h[2] > 0) == prograde


def test_what_is_on_the_surface_is_not_under_it():
    assert np.isfinite(lambert([6378.137, 0, 0], [0, 7000, 900], 1500)).all()
    e = np.linspace(0, 0.9, 200)
    orbit = {"eccentricity": along(e), "semi_major_axis": along(6378.137 / (1 - e))}
    assert not dvsweep.tangent_escape(**orbit, vinf=1).status.any()


def test_a_circle_given_by_two_sizes_is_a_circle():
    radius = np.linspace(7000, 50000, 200)
    period = along(2 * np.pi * np.sqrt(radius**3 / MU))
    found = dvsweep.tangent_escape(semi_latus_rectum=along(radius), period=period, vinf=0).dv
    np.testing.assert_allclose(found, (2**0.5 - 1) * np.sqrt(MU / radius), rtol=1e-13)


def test_equal_ways_do_not_swap_by_rounding():
    e = np.linspace(0.01, 0.4, 300)
    orbits = {"initial_eccentricity": along(e), "initial_semi_major_axis": along(7000 / (1 - e))}
    orbits |= {"final_periapsis_radius": 7000, "final_apoapsis_radius": 43000}
    time = dvsweep.hohmann(**orbits, outputs="flight_time").flight_time
    np.testing.assert_allclose(time, np.pi * np.sqrt(25000**3 / MU))


def test_f_does_not_jump_a_turn_for_a_target_at_180_degrees():
    case = {"altitude": 300, "vinf": 3, "true_anomaly": 10}
    case["argument_of_periapsis"] = np.arange(0, 360, 0.7)
    f = dvsweep.escape_function(**case, right_ascension=[180, 180 - 1e-6]).f
    np.testing.assert_allclose(f[:, 0], f[:, 1], atol=1e-5)
