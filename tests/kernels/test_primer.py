"""Lawden's test, which lets the search for a transfer skip some of its starts."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from dvsweep.kernels.burns import Burn
from dvsweep.kernels.transfers.optimal import primer


def hohmann_table(ratio):
    h = np.sqrt(2 * ratio / (1 + ratio))
    first = Burn(0.0, 0.0, 1.0, 0.0, 1.0, 0.0, h, 0.0)
    return np.array([first, Burn(np.pi, 0.0, ratio, 0.0, h / ratio, 0.0, ratio**-0.5, 0.0)])


@pytest.mark.parametrize(("ratio", "passes"), [(1.1, True), (15.5, True), (15.7, False)])
def test_a_third_burn_improves_on_hohmann_beyond_the_textbook_ratio(ratio, passes):
    """Every bi-elliptic transfer is cheaper once the radii differ by a factor of 15.58."""
    assert primer.passes_primer_test(hohmann_table(ratio)) == passes


def test_a_transfer_that_is_not_optimal_fails():
    table = hohmann_table(3.0)
    table[0, Burn._fields.index("tilt")] = 0.2  # the second burn should share the plane change
    assert not primer.passes_primer_test(table)


@pytest.mark.parametrize("seed", range(5))
def test_the_primer_follows_its_differential_equation(seed):
    """In inertial axes p'' = G p, where G is the gradient of gravity."""
    random = np.random.default_rng(seed)
    place = primer.Place(1.0, random.uniform(-0.3, 0.3), random.uniform(0.8, 1.25))
    given = primer.Primer(*map(tuple, random.normal(size=(2, 3))))
    start = primer.primer_after(given, place, 0.0, 1.0)
    assert start.vector == pytest.approx(given.vector)
    assert start.rate[::2] == pytest.approx(given.rate[::2])

    def rates(_, state):
        r, v, p, rate = state.reshape(4, 3)
        size = np.linalg.norm(r)
        return np.r_[v, -r / size**3, rate, (3 * r * (r @ p) / size**2 - p) / size**3]

    first = np.r_[1, 0, 0, place.radial, place.transverse, 0, start.vector, start.rate]
    r, _, p, rate = solve_ivp(rates, (0, 9), first, rtol=1e-12, atol=1e-12).y[:, -1].reshape(4, 3)
    cosine, sine, _ = r / np.linalg.norm(r)
    axes = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
    end = primer.primer_after(start, place, sine, cosine)
    np.testing.assert_allclose([end.vector, end.rate], [axes @ p, axes @ rate], atol=1e-7)
