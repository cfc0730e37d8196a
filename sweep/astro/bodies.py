"""The bodies of the solar system: their constants, and the inputs that choose a central body.

Lengths are in km and mu in km³/s². The sources are:

- mu, without the body's moons: NAIF's gm_de440.tpc. Earth's is from WGS 84.
- Equatorial radius: the IAU's of 2015, from NAIF's pck00011.tpc. Earth's is from WGS 84.
- Mean distance from the parent: JPL's approximate elements of the planets, its mean elements of
  the moons, and Horizons for Ceres.
- Pole: the IAU's north pole at J2000, periodic terms included, from pck00011.tpc.
- J2 and its radius: DE440 (Earth), Mazarico 2014 (Mercury), Konopliv 1999 (Venus) and 2016 (Mars),
  Iess 2018 (Jupiter), Durante 2017 (Saturn), and Jacobson 2014 (Uranus) and 2009 (Neptune).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.conics import GRAZING
from dvsweep.kernels.numerics.vectors import Vector
from dvsweep.kernels.status import BELOW_SURFACE
from dvsweep.kernels.sun import SUN_MU

from ..errors import InputError
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import (
    GRAVITY,
    LENGTH,
    NOT_NEGATIVE,
    NUMBERED,
    POSITIVE,
    Input,
    TableHints,
    choice,
)
from ..inputs.units.radii import RADII
from .frames import equator_axes

AU = 149_597_870.7
ICRF_POLE = (-90.0, 90.0)  # this right ascension puts the equator's node on ICRF's x axis


class Body(NamedTuple):
    """The constants of one body.

    The pole is given only for bodies that orbit the Sun, and J2 only for the eight planets.
    """

    mu: float
    radius: float
    parent: str | None = None
    distance: float = np.inf  # the mean distance from the parent
    naif_numbers: tuple[int, ...] = ()  # of the body or its system, tried in this order
    pole: tuple[float, float] = ICRF_POLE  # right ascension and declination, in degrees
    j2: float = np.nan
    j2_radius: float = np.nan

    @property
    def sphere_of_influence(self) -> float:
        """Laplace's radius, distance (mu / parent's mu)^0.4. It is infinite with no parent."""
        return self.distance * (self.mu / BODIES[self.parent].mu) ** 0.4 if self.parent else np.inf

    @property
    def hill_radius(self) -> float:
        """Hill's radius, distance (mu / 3 parent's mu)^(1/3). It is infinite with no parent."""
        ratio = self.mu / (3 * BODIES[self.parent].mu) if self.parent else np.inf
        return self.distance * ratio ** (1 / 3)


STABLE_RADII = {"venus": 150_000.0, "earth": 150_000.0, "mars": 150_000.0, "moon": 15_000.0}

# The order is that of the choices of `body`.
# fmt: off
BODIES = {
    "sun": Body(SUN_MU, RADII["sun"]),
    "mercury": Body(22031.868551, RADII["mercury"], "sun", 0.38710 * AU,
                    (199, 1), (281.0103, 61.4155), 5.032158016e-5, 2440.0),
    "venus": Body(324858.592, RADII["venus"], "sun", 0.72334 * AU,
                  (299, 2), (272.76, 67.16), 4.404435325e-6, 6051.0),
    "earth": Body(398600.4418, RADII["earth"], "sun", 1.0 * AU,
                  (399,), ICRF_POLE, 1.08262539e-3, 6378.1366),
    "moon": Body(4902.800118, RADII["moon"], "earth", 384_400.0),
    "mars": Body(42828.37362, RADII["mars"], "sun", 1.52371 * AU,
                 (4, 499), (317.680854, 52.886439), 1.956608881e-3, 3396.0),
    "jupiter": Body(126686531.9, RADII["jupiter"], "sun", 5.20289 * AU,
                    (5, 599), (268.057204, 64.49581), 0.014696572, 71492.0),
    "saturn": Body(37931206.2, RADII["saturn"], "sun", 9.53668 * AU,
                   (6, 699), (40.589, 83.537), 0.016290564, 60330.0),
    "uranus": Body(5793951.26, RADII["uranus"], "sun", 19.18916 * AU,
                   (7, 799), (257.311, -15.175), 3.5107e-3, 25559.0),
    "neptune": Body(6835103.145, RADII["neptune"], "sun", 30.06992 * AU,
                    (8, 899), (299.333739, 42.950359), 3.408428531e-3, 25225.0),
    "pluto": Body(869.6138178, 1188.3, "sun", 39.48212 * AU, (9, 999), (132.993, -6.163)),
    "canonical": Body(1.0, 0.0),
    "ceres": Body(62.62888864440993, 487.3, "sun", 414_279_781.0,
                  (2000001, 20000001), (291.418, 66.764)),
    "phobos": Body(7.087546066894452e-4, 13.0, "mars", 9376.0),
    "deimos": Body(9.615569648120313e-5, 7.8, "mars", 23_458.0),
    "io": Body(5959.915466180539, 1829.4, "jupiter", 421_800.0),
    "europa": Body(3202.712099607295, 1562.6, "jupiter", 671_100.0),
    "ganymede": Body(9887.832752719638, 2631.2, "jupiter", 1_070_400.0),
    "callisto": Body(7179.283402579837, 2410.3, "jupiter", 1_882_700.0),
    "enceladus": Body(7.210366688598896, 256.6, "saturn", 238_042.0),
    "rhea": Body(153.9417519146563, 765.0, "saturn", 527_068.0),
    "titan": Body(8978.137095521046, 2575.15, "saturn", 1_221_865.0),
    "triton": Body(1428.495462910464, 1352.6, "neptune", 354_759.0),
}
# fmt: on
NAMES = list(BODIES)
# The bodies that a leg can join by name: the eight planets, Pluto and Ceres.
PLANETS = tuple(name for name in NAMES if BODIES[name].parent == "sun")
DEFAULT_ORIGIN = "earth"
NAME_OF_NUMBER = {number: name for name, body in BODIES.items() for number in body.naif_numbers}

# The same constants as arrays. All but TABLE end with an entry for any other body, whose equator is
# ICRF's.
OTHER = len(BODIES)
PLANET_ROWS = np.array([*map(NAMES.index, PLANETS), OTHER])
TABLE = np.array([(body.mu, body.radius, body.sphere_of_influence) for body in BODIES.values()])
# The highest apoapsis at which other bodies' gravity moves a low periapsis by little in one turn.
STABLE = np.array([STABLE_RADII.get(name, 0.15 * b.hill_radius) for name, b in BODIES.items()])
POLES = np.array([*(body.pole for body in BODIES.values()), ICRF_POLE])
OBLATENESS = np.array([*(b.j2 * b.j2_radius**2 for b in BODIES.values()), np.nan])  # J2 R²

BODY = (
    choice(
        "body",
        "central body",
        tuple(BODIES),
        "earth",
        "canonical means mu = 1, with no units and no surface",
        unitless="canonical",
        table_hints=TableHints(
            "central_body center_body centre_body center_body_name cb attractor "
            "departure_planet departure_body launch_planet origin_planet",
            hints="planet origin center centre primary arrival_planet arrival_body",
            unless=("direction=capture", "departure|launch|origin"),
            hints_if=("direction=capture", "target destination"),
            choices=(("luna", "moon"),),
            determines={"body": 1},
        ),
    ),
    Input(
        "mu",
        GRAVITY,
        "gravitational parameter",
        POSITIVE,
        note="instead of body",
        optional=True,
        table_hints=TableHints(
            "μ gm gravitational_parameter", unless=("*altitude", ""), determines={"body": 1}
        ),
    ),
    Input(
        "body_radius",
        LENGTH,
        "radius of the body",
        NOT_NEGATIVE,
        note="only with mu; if left out, the body has no surface",
        optional=True,
        table_hints=TableHints(hints="body_radius planet_radius equatorial_radius"),
    ),
)


@dataclass(frozen=True)
class CentralBody:
    """The central body of each cell of a chunk."""

    name: str
    mu: np.ndarray
    radius: np.ndarray  # 0 if there is no surface
    sphere_of_influence: np.ndarray  # inf if there is none
    has_surface: bool


def read_body(given: ChunkInputs) -> CentralBody:
    """Return the central body from the input `body`, or from `mu` and `body_radius`."""
    if given.one_of("body", "mu") == "mu":
        has_surface = "body_radius" in given
        radius = given["body_radius"] if has_surface else np.array(0.0)
        return CentralBody("the body", given["mu"], radius, np.array(np.inf), has_surface)
    if "body_radius" in given:
        raise InputError(
            f"{given.show('body_radius')} can only be given together with mu, because a named "
            "body has its own radius"
        )
    return bodies_at(
        np.where(given["body"] >= 0, given["body"], 0).astype(int), not given.canonical
    )


def bodies_at(rows: np.ndarray, has_surface: bool = True) -> CentralBody:
    """Return the bodies at these rows of BODIES."""
    name = NAMES[rows.item()].title() if rows.size == 1 else "the body"
    name = f"the {name}" if name in ("Sun", "Moon") else name
    return CentralBody(name, TABLE[rows, 0], TABLE[rows, 1], TABLE[rows, 2], has_surface)


def read_radius(given: ChunkInputs, body: CentralBody, name: str) -> np.ndarray:
    """Return the distance from the body's centre for the input `name`, a radius or an altitude.

    Cells that lie below the surface are rejected.
    """
    if name.endswith("altitude"):
        if not body.has_surface:
            remedy = "" if given.canonical else ", or body_radius"
            radius_name = name.replace("altitude", "radius")
            raise InputError(
                f"{given.show(name)} needs a surface, but this body has none; give "
                f"{radius_name}{remedy}"
            )
        radius = body.radius + given[name]
        message = f"${name} is under the surface of {body.name}; an altitude cannot be negative"
    else:
        radius = given[name]
        altitude = name.replace("radius", "altitude")
        hint = (
            f"did you mean {altitude}?"
            if altitude in given.declared
            else ("it is measured from the centre, not from the surface")
        )
        message = f"${name} is inside {body.name}; {hint}"
    given.reject((radius < GRAZING * body.radius) | (radius <= 0), BELOW_SURFACE, message)
    return radius


def body_rows(codes: np.ndarray) -> np.ndarray:
    """Return the rows of BODIES, or OTHER, for the codes of the input `origin` or `target`."""
    rows = PLANET_ROWS[np.where((codes >= 0) & (codes < len(PLANETS)), codes, -1).astype(int)]
    if (rows == OTHER).any():
        for number, name in NAME_OF_NUMBER.items():
            rows = np.where(codes == NUMBERED + number, NAMES.index(name), rows)
    return rows


def equator_of(rows: np.ndarray) -> tuple[Vector, Vector]:
    """Return the x and z axes of these bodies' equator frames, in ICRF.

    z is the pole, and x is where the equator rises through ICRF's equator.
    """
    node, pole = equator_axes(*POLES.T)
    return tuple(axis[rows] for axis in node), tuple(axis[rows] for axis in pole)
