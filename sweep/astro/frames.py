"""Rotations of vectors and axes, in NumPy."""

import math
from typing import Any

import numpy as np

from dvsweep.kernels.numerics.elementary import fill_sincos_degrees

# Words that may surround an element's name in a column's title: GMAT's names for a spacecraft, and
# the names of ICRF.
FRAME_WORDS = "sat sc defaultsc icrf j2000 eme2000 mj2000eq earthmj2000eq"


def sincos(degrees: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the sines and cosines of an array of degrees, exactly so at multiples of 90°."""
    angles = np.array(degrees, dtype=float, order="C")
    sines, cosines = np.empty_like(angles), np.empty_like(angles)
    fill_sincos_degrees(angles.reshape(-1), sines.reshape(-1), cosines.reshape(-1))
    return sines, cosines


def equator_axes(right_ascension: Any, declination: Any) -> tuple[Any, Any]:
    """Return the ascending node and the pole of an equator, from the pole's angles in degrees."""
    (sine, cosine), (sin_dec, cos_dec) = sincos(right_ascension), sincos(declination)
    return (-sine, cosine, 0 * sine), (cos_dec * cosine, cos_dec * sine, sin_dec)


def rotate_components(
    a: np.ndarray, b: np.ndarray, degrees: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return a vector's components after the axes rotate by `degrees` from `a` towards `b`."""
    sine, cosine = sincos(degrees)
    return a * cosine + b * sine, b * cosine - a * sine


def rotation_matrix(axis: int, angle: float) -> np.ndarray:
    """Return the matrix that rotates a vector by `angle` radians about x (axis 0) or z (axis 2)."""
    matrix, (i, j) = np.eye(3), ((1, 2) if axis == 0 else (0, 1))
    matrix[i, i] = matrix[j, j] = math.cos(angle)
    matrix[j, i], matrix[i, j] = math.sin(angle), -math.sin(angle)
    return matrix


def quaternion(inclination: Any, raan: Any, omega: Any) -> tuple[np.ndarray, ...]:
    """Return the quaternion (w, x, y, z) of an orbit's perifocal axes,
    from its angles in degrees.
    """
    (tip, level), (sine, cosine) = sincos(inclination / 2), sincos((raan + omega) / 2)
    y, x = sincos((raan - omega) / 2)
    return level * cosine, tip * x, tip * y, level * sine
