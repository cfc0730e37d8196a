import itertools

import numpy as np
import pytest
from support import MU, reference

import dvsweep
from dvsweep.astro.bodies import BODIES

SIZES = [
    {"periapsis_radius": 8000, "periapsis_altitude": 8000 - 6378.137},
    {"apoapsis_radius": 24000, "apoapsis_altitude": 24000 - 6378.137},
    {"semi_major_axis": 16000, "period": 2 * np.pi * np.sqrt(16000**3 / MU)},
    {"semi_latus_rectum": 12000},
    {"eccentricity": 0.5},
]


def dv(**inputs):
    return dvsweep.tangent_escape(**inputs).dv.values


def test_every_way_of_giving_an_orbit():
    expected = dv(periapsis_radius=8000, eccentricity=0.5, vinf=3)
    for first, second in itertools.combinations(SIZES, 2):
        for pair in itertools.product(first.items(), second.items()):
            assert dv(**dict(pair), vinf=3) == pytest.approx(expected, rel=1e-12), pair


@pytest.mark.parametrize(
    ("body", "surface_escape"),
    [("Sun", 617.7), ("MOON", 2.38), ("mars", 5.02), ("jupiter", 59.5), ("Pluto", 1.21)],
)
def test_bodies_have_their_known_escape_speeds(body, surface_escape):
    assert dv(body=body, altitude=0, vinf=0) / (1 - 0.5**0.5) == pytest.approx(
        surface_escape, rel=3e-3
    )


CONSTANTS = reference("bodies").set_index("body")
CONSTANTS.loc["earth", ["mu", "equatorial_radius"]] = 398600.4418, 6378.137  # WGS 84


@pytest.mark.parametrize("body", CONSTANTS.index)
def test_constants_are_those_of_their_sources(body):
    row, plan = CONSTANTS.loc[body], dvsweep.tangent_escape.plan(body=body, altitude=1, vinf=1)
    assert float(plan.mu) == pytest.approx(row.mu, rel=1e-9)
    assert float(plan.body_radius) == row.equatorial_radius
    if body != "sun":
        sphere = row.mean_distance * (row.mu / CONSTANTS.mu[row.parent]) ** 0.4
        assert BODIES[body].sphere_of_influence == pytest.approx(sphere, rel=1e-5)
