"""Turning vectors and axes."""

import math
from typing import Any

import numpy as np

from dvsweep.kernels.numerics.elementary import fill_sincos_degrees

# What may stand in a column's title beside an element's name: GMAT's spacecraft, and ICRF's names.
FRAME_WORDS = "sat sc defaultsc icrf j2000 eme2000 mj2000eq earthmj2000eq"


def sincos(degrees: Any) -> tuple[np.ndarray, np.ndarray]:
    """Sines and cosines of an array of degrees, exact at right angles."""
    angles = np.array(degrees, dtype=float, order="C")
    sines, cosines = np.empty_like(angles), np.empty_like(angles)
    fill_sincos_degrees(angles.reshape(-1), sines.reshape(-1), cosines.reshape(-1))
    return sines, cosines


def turn_axes(a: np.ndarray, b: np.ndarray, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A vector's components after the axes turn from `a` towards `b`."""
    sine, cosine = sincos(degrees)
    return a * cosine + b * sine, b * cosine - a * sine


def turn(axis: int, angle: float) -> np.ndarray:
    """The rotation about x (0) or z (2)."""
    matrix, (i, j) = np.eye(3), ((1, 2) if axis == 0 else (0, 1))
    matrix[i, i] = matrix[j, j] = math.cos(angle)
    matrix[j, i], matrix[i, j] = math.sin(angle), -math.sin(angle)
    return matrix


def quaternion(inclination: Any, raan: Any, omega: Any) -> tuple[np.ndarray, ...]:
    """The turn to an orbit's axes, from its angles in degrees."""
    (tip, level), (sine, cosine) = sincos(inclination / 2), sincos((raan + omega) / 2)
    y, x = sincos((raan - omega) / 2)
    return level * cosine, tip * x, tip * y, level * sine
