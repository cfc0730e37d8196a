"""The bodies that a cruise can join, by name or NAIF number, with their equators and oblateness.

Poles are the IAU's north poles at J2000, periodic terms included, from NAIF's pck00011.tpc. J2 and
its radius are from DE440 (Earth), Mazarico 2014 (Mercury), Konopliv 1999 (Venus) and 2016 (Mars),
Iess 2018 (Jupiter), Durante 2017 (Saturn), and Jacobson 2014 (Uranus) and 2009 (Neptune).
"""

from typing import NamedTuple

import numpy as np

from dvsweep.kernels.numerics.vectors import Vector

from ..inputs.declarations import NUMBERED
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
