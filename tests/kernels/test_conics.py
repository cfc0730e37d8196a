import math

import numba
import numpy as np
import pytest
from support import MU, coast

from dvsweep.kernels import conics

NEAR_ONE = [0, 0.3, 0.99, 1 - 1e-9, 1, 1 + 1e-9, 1.01, 4]


@pytest.mark.parametrize("e", NEAR_ONE)
@pytest.mark.parametrize("time", [0.0, 1e-9, 3.0, -3.0, 40.0])
def test_propagation_matches_the_integrator_through_a_parabola(e, time):
    start = conics.elements_to_state(1.0, 1.5, float(e), 0.4, 1.0, 2.0, -1.0)
    position, velocity, status = conics.propagate(1.0, *start, time)
    expected = coast(1, *start, time)
    assert status == 0
    np.testing.assert_allclose([position, velocity], expected[:2], rtol=1e-9, atol=1e-9)


def test_a_nearly_radial_orbit_keeps_its_energy_and_comes_back():
    start = np.array([8000.0, 1000, 0]), np.array([-0.5, -0.5, 0])
    position, velocity, status = conics.propagate(MU, *start, 3600.0)
    assert status == 0
    np.testing.assert_allclose(position, coast(MU, *start, 3600)[0], atol=1e-3)
    np.testing.assert_allclose(
        conics.propagate(MU, position, velocity, -3600.0)[:2], start, atol=1e-7
    )


@pytest.mark.parametrize(("mu", "x", "time"), [(0, 1, 1), (-1, 1, 1), (1, 0, 1), (1, 1, math.nan)])
def test_propagating_nonsense_gives_a_status(mu, x, time):
    assert conics.propagate(float(mu), (float(x), 0.0, 0.0), (0.0, 1.0, 0.0), float(time))[2] == 2


@pytest.mark.parametrize("e", NEAR_ONE)
@pytest.mark.parametrize("inclination", [0, 1, math.pi])
def test_elements_come_back(e, inclination):
    given = (2.0, float(e), float(inclination), 1.0, 2.0, 0.5)
    state = conics.elements_to_state(3.0, *given)
    elements = conics.state_to_elements(3.0, *state)
    np.testing.assert_allclose(conics.elements_to_state(3.0, *elements), state, atol=1e-13)
    known = 6 if e and inclination == 1 else 3
    np.testing.assert_allclose(elements[:known], given[:known], atol=1e-13)


@pytest.mark.parametrize("e", NEAR_ONE)
def test_flight_time_matches_the_integrator(e):
    for start, sweep in [(-1.5, 3.1), (0.2, 1.0), (0.3, 0.0)] + [(2.0, 11.0)] * (e < 0.5):
        ends = [
            conics.elements_to_state(2.0, 1.5, float(e), 0.0, 0.0, 0.0, a)
            for a in (start, start + sweep)
        ]
        time = conics.flight_time(2.0, 1.5, float(e), start, sweep)
        np.testing.assert_allclose(coast(2, *ends[0], time)[0], ends[1][0], atol=1e-9)
    assert (conics.flight_time(2.0, 1.5, float(e), 1.0, 4.0) == math.inf) == (e >= 1)


@pytest.mark.parametrize("speed", [-0.3, 0, 1e-3])
@pytest.mark.parametrize(
    ("position", "inclination"), [((3, 4, 0), 0), ((0, 0, -2), 90), ((0.6, -0.8, 1), 45)]
)
def test_a_radial_state_has_elements_that_fix_its_line(position, inclination, speed):
    p, e, *angles = conics.state_to_elements(1, position, speed * np.array(position))
    assert (p, e, angles[0], angles[3]) == pytest.approx((0, 1, math.radians(inclination), math.pi))
    line = conics.elements_to_state(1, 1, 0, *angles)[0]
    np.testing.assert_allclose(line, position / np.linalg.norm(position), atol=1e-15)


@pytest.mark.parametrize("form", [list, tuple, np.array])
def test_vectors_may_be_any_three_numbers(form):
    end, _, status = conics.propagate(1, form([1, 0, 0]), velocity=form([0, 1.0, 0]), time=math.pi)
    assert (end, status) == (pytest.approx((-1, 0, 0)), 0)
    assert conics.state_to_elements(4, form([1, 0.0, 0]), form([0, 2, 0]))[:2] == (1, 0)
    with pytest.raises(ValueError, match=r"position = .* must be three numbers"):
        conics.propagate(1, form([1, 0]), form([0, 1, 0]), 1)


def test_a_users_kernel_may_pass_lists_too():
    @numba.njit
    def opposite(radius):
        return conics.propagate(1.0, [radius, 0.0, 0.0], [0.0, 1.0, 0.0], math.pi)[0][0]

    assert opposite(1.0) == pytest.approx(-1)


def test_a_step_back_near_a_parabola_takes_barkers_time():
    tangent = np.tan(0.25)
    assert conics.flight_time(1, 1, 1 - 1e-12, 0, -0.5) == pytest.approx(
        -(tangent + tangent**3 / 3) / 2, rel=1e-10
    )
