import itertools

import numpy as np
import pytest
from support import MU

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


# mu from NAIF's gm_de440.tpc and radii from its pck00011.tpc, but WGS 84 for Earth; and JPL's mean
# distances from the Sun.
CONSTANTS = {
    "sun": (132712440041.27942, 695700, None),
    "mercury": (22031.868551, 2440.53, 57909227),
    "venus": (324858.592, 6051.8, 108209475),
    "earth": (398600.4418, 6378.137, 149598261),
    "moon": (4902.80011845755, 1737.4, None),
    "mars": (42828.37362069909, 3396.19, 227943822),
    "jupiter": (126686531.9003704, 71492, 778340817),
    "saturn": (37931206.23436167, 60268, 1426666414),
    "uranus": (5793951.256527211, 25559, 2870658171),
    "neptune": (6835103.145462294, 24764, 4498396417),
    "pluto": (869.6138177608748, 1188.3, 5906440597),
}


@pytest.mark.parametrize("body", CONSTANTS)
def test_constants_are_those_of_their_sources(body):
    mu, radius, distance = CONSTANTS[body]
    plan = dvsweep.tangent_escape.plan(body=body, altitude=1, vinf=1)
    assert (float(plan.mu), float(plan.body_radius)) == (pytest.approx(mu, rel=1e-9), radius)
    if distance:
        sphere = distance * (mu / CONSTANTS["sun"][0]) ** 0.4
        assert BODIES[body].sphere_of_influence == pytest.approx(sphere, rel=1e-5)
