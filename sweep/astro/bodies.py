"""The bodies that a cruise can join, by name or NAIF number, with their equators and oblateness.

Poles are the IAU's north poles at J2000, periodic terms included, from NAIF's pck00011.tpc. J2 and
its radius are from DE440 (Earth), Mazarico 2014 (Mercury), Konopliv 1999 (Venus) and 2016 (Mars),
Iess 2018 (Jupiter), Durante 2017 (Saturn), and Jacobson 2014 (Uranus) and 2009 (Neptune).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.conics import GRAZING
from dvsweep.kernels.numerics.vectors import Vector
from dvsweep.kernels.status import BELOW_SURFACE

from ..errors import InputError
from ..inputs.chunk_inputs import Given
from ..inputs.declarations import (
    GRAVITY,
    LENGTH,
    NOT_NEGATIVE,
    NUMBERED,
    POSITIVE,
    Input,
    Names,
    choice,
)
from ..inputs.units.parse import EARTH_RADIUS
from .frames import sincos


class World(NamedTuple):
    numbers: tuple[int, ...]  # NAIF's, for it or its system; an SPK file is asked for them in order
    pole: tuple[float, float]  # right ascension and declination
    j2: float = np.nan
    j2_radius: float = np.nan


ICRF_POLE = (-90.0, 90.0)  # that right ascension puts the equator's node on ICRF's x
WORLDS = {
    "mercury": World((199, 1), (281.0103, 61.4155), 5.032158016e-5, 2440.0),
    "venus": World((299, 2), (272.76, 67.16), 4.404435325e-6, 6051.0),
    "earth": World((399,), ICRF_POLE, 1.08262539e-3, 6378.1366),
    "mars": World((4, 499), (317.680854, 52.886439), 1.956608881e-3, 3396.0),
    "jupiter": World((5, 599), (268.057204, 64.49581), 0.014696572, 71492.0),
    "saturn": World((6, 699), (40.589, 83.537), 0.016290564, 60330.0),
    "uranus": World((7, 799), (257.311, -15.175), 3.5107e-3, 25559.0),
    "neptune": World((8, 899), (299.333739, 42.950359), 3.408428531e-3, 25225.0),
    "pluto": World((9, 999), (132.993, -6.163)),
    "ceres": World((2000001, 20000001), (291.418, 66.764)),
}
PLANETS = tuple(WORLDS)[:-1]  # Ceres goes by its number, from a file of its own
OTHER = len(WORLDS)  # the row of any other body, whose equator is taken as ICRF's
POLES = np.array([*(world.pole for world in WORLDS.values()), ICRF_POLE])
OBLATENESS = np.array([*(w.j2 * w.j2_radius**2 for w in WORLDS.values()), np.nan])  # J2 R²
NAMED = {number: name for name, world in WORLDS.items() for number in world.numbers}


def world_rows(codes: np.ndarray) -> np.ndarray:
    """The rows of WORLDS, or OTHER, for the codes of `origin` or `target`."""
    rows = np.where((codes >= 0) & (codes < len(PLANETS)), codes, OTHER).astype(int)
    if (rows == OTHER).any():
        for number, name in NAMED.items():
            rows = np.where(codes == NUMBERED + number, list(WORLDS).index(name), rows)
    return rows


def equator_of(rows: np.ndarray) -> tuple[Vector, Vector]:
    """Its x axis, where it rises through ICRF's equator, and its pole."""
    (sine, cosine), (rise, level) = sincos(POLES[:, 0]), sincos(POLES[:, 1])
    node, pole = (-sine, cosine, 0 * sine), (level * cosine, level * sine, rise)
    return tuple(axis[rows] for axis in node), tuple(axis[rows] for axis in pole)


AU = 149_597_870.7
SUN_MU = 1.3271244004127942e11
EARTH_MU = 398600.4418


class Constants(NamedTuple):
    mu: float
    radius: float
    sphere_of_influence: float


def satellite(mu: float, radius: float, distance: float, parent_mu: float = SUN_MU) -> Constants:
    return Constants(mu, radius, distance * (mu / parent_mu) ** 0.4)


BODIES = {
    "sun": Constants(SUN_MU, 695_700.0, np.inf),
    "mercury": satellite(22031.868551, 2440.53, 0.38710 * AU),
    "venus": satellite(324858.592, 6051.8, 0.72334 * AU),
    "earth": satellite(EARTH_MU, EARTH_RADIUS, 1.0 * AU),
    "moon": satellite(4902.800118, 1737.4, 384_400.0, EARTH_MU),
    "mars": satellite(42828.37362, 3396.19, 1.52371 * AU),
    "jupiter": satellite(126686531.9, 71492.0, 5.20289 * AU),
    "saturn": satellite(37931206.2, 60268.0, 9.53668 * AU),
    "uranus": satellite(5793951.26, 25559.0, 19.18916 * AU),
    "neptune": satellite(6835103.145, 24764.0, 30.06992 * AU),
    "pluto": satellite(869.6138178, 1188.3, 39.48212 * AU),
    "canonical": Constants(1.0, 0.0, np.inf),
    "ceres": satellite(62.62888864440993, 487.3, 414_279_781.0),
}
# Each moon's mu, radius, mean distance and planet.
MOONS = {
    "phobos": (7.087546066894452e-4, 13.0, 9376.0, "mars"),
    "deimos": (9.615569648120313e-5, 7.8, 23_458.0, "mars"),
    "io": (5959.915466180539, 1829.4, 421_800.0, "jupiter"),
    "europa": (3202.712099607295, 1562.6, 671_100.0, "jupiter"),
    "ganymede": (9887.832752719638, 2631.2, 1_070_400.0, "jupiter"),
    "callisto": (7179.283402579837, 2410.3, 1_882_700.0, "jupiter"),
    "enceladus": (7.210366688598896, 256.6, 238_042.0, "saturn"),
    "rhea": (153.9417519146563, 765.0, 527_068.0, "saturn"),
    "titan": (8978.137095521046, 2575.15, 1_221_865.0, "saturn"),
    "triton": (1428.495462910464, 1352.6, 354_759.0, "neptune"),
}
BODIES |= {name: satellite(*moon[:3], BODIES[moon[3]].mu) for name, moon in MOONS.items()}
TABLE = np.array(list(BODIES.values()))

BODY = (
    choice(
        "body",
        "central body",
        tuple(BODIES),
        "earth",
        "canonical is mu = 1, without units",
        unitless="canonical",
        known_as=Names(
            "central_body center_body centre_body center_body_name cb attractor "
            "departure_planet departure_body launch_planet origin_planet",
            hints="planet origin center centre primary arrival_planet arrival_body",
            unless=("direction=capture", "departure|launch|origin"),
            hints_if=("direction=capture", "target destination"),
            choices=(("luna", "moon"),),
        ),
        gives={"body": 1},
    ),
    Input(
        "mu",
        GRAVITY,
        "gravitational parameter",
        POSITIVE,
        note="instead of body",
        optional=True,
        known_as=Names("μ gm gravitational_parameter", unless=("*altitude", "")),
        gives={"body": 1},
    ),
    Input(
        "body_radius",
        LENGTH,
        "radius of the body",
        NOT_NEGATIVE,
        note="with mu; else none",
        optional=True,
        known_as=Names(hints="body_radius planet_radius equatorial_radius"),
    ),
)


@dataclass(frozen=True)
class Body:
    name: str
    mu: np.ndarray
    radius: np.ndarray  # 0 if there is no surface
    sphere_of_influence: np.ndarray  # inf if there is none
    has_surface: bool


def read_body(given: Given) -> Body:
    if given.one_of("body", "mu") == "mu":
        has_surface = "body_radius" in given
        radius = given["body_radius"] if has_surface else np.array(0.0)
        return Body("the body", given["mu"], radius, np.array(np.inf), has_surface)
    if "body_radius" in given:
        raise InputError(f"{given.show('body_radius')} needs mu; a named body has its own radius")
    return body_in(np.where(given["body"] >= 0, given["body"], 0).astype(int), not given.canonical)


def body_in(rows: np.ndarray, has_surface: bool = True) -> Body:
    """Those at these rows of BODIES."""
    name = list(BODIES)[rows.item()].title() if rows.size == 1 else "the body"
    name = f"the {name}" if name in ("Sun", "Moon") else name
    return Body(name, TABLE[rows, 0], TABLE[rows, 1], TABLE[rows, 2], has_surface)


def read_radius(given: Given, body: Body, name: str) -> np.ndarray:
    """The distance from the centre that the input `name`, a radius or an altitude, stands for."""
    if name.endswith("altitude"):
        if not body.has_surface:
            remedy = "" if given.canonical else ", or body_radius"
            radius_name = name.replace("altitude", "radius")
            raise InputError(f"{given.show(name)} needs a surface; give {radius_name}{remedy}")
        radius = body.radius + given[name]
        message = f"${name} is under the surface of {body.name}; it cannot be negative"
    else:
        radius = given[name]
        altitude = name.replace("radius", "altitude")
        hint = (
            f"did you mean {altitude}?" if altitude in given.declared else "it is not an altitude"
        )
        message = f"${name} is inside {body.name}; {hint}"
    given.reject((radius < GRAZING * body.radius) | (radius <= 0), BELOW_SURFACE, message)
    return radius
