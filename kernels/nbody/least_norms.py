"""Minimising a convex quadratic plus a weighted sum of norms: g·z + z·Hz/2 + Σ w |a + Bz|.

A burn that vanishes is such a norm, and so is the penalty on a limit. Each norm is rounded to
sqrt(|r|² + ε²), and ε is then made small. Newton's method runs on both z and the norms' dual
vectors, since on z alone it needs very short steps (Chan, Golub and Mulet 1999).
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import kernel, noalloc_kernel

ROUNDINGS = (1e-2, 1e-4, 1e-6, 1e-8, 1e-9)
MOST_STEPS = 30


class SumOfNorms(NamedTuple):
    """The function to minimise. Each norm has three rows, of which some may be zero."""

    hessian: np.ndarray
    gradient: np.ndarray
    weights: np.ndarray
    offsets: np.ndarray
    slopes: np.ndarray


@noalloc_kernel
def solve_in_place(matrix: np.ndarray, vector: np.ndarray) -> None:
    """Solve a positive definite system by Gaussian elimination, overwriting both arguments."""
    size = len(vector)
    for i in range(size):
        matrix[i, i] = max(matrix[i, i], 1e-12)
        for j in range(i + 1, size):
            factor = matrix[j, i] / matrix[i, i]
            vector[j] -= factor * vector[i]
            for k in range(i + 1, size):
                matrix[j, k] -= factor * matrix[i, k]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            vector[i] -= matrix[i, k] * vector[k]
        vector[i] /= matrix[i, i]


@noalloc_kernel
def value_at(problem: SumOfNorms, z: np.ndarray, rounding: float, residuals: np.ndarray) -> float:
    """Return the rounded function, and write each norm's three rows and then its size."""
    total = 0.0
    for i in range(len(z)):
        total += problem.gradient[i] * z[i]
        for j in range(len(z)):
            total += 0.5 * z[i] * problem.hessian[i, j] * z[j]
    for n in range(len(residuals)):
        square = rounding * rounding
        for row in range(3):
            residuals[n, row] = problem.offsets[n, row]
            for i in range(len(z)):
                residuals[n, row] += problem.slopes[n, row, i] * z[i]
            square += residuals[n, row] ** 2
        residuals[n, 3] = math.sqrt(square)
        total += problem.weights[n] * residuals[n, 3]
    return total


@kernel
def newton_step(
    problem: SumOfNorms, z: np.ndarray, residuals: np.ndarray, duals: np.ndarray
) -> np.ndarray:
    """Return the step in z."""
    matrix, step, slopes = problem.hessian.copy(), np.empty(len(z)), problem.slopes
    for i in range(len(z)):
        step[i] = -problem.gradient[i]
        for j in range(len(z)):
            step[i] -= matrix[i, j] * z[j]
    for n in range(len(residuals)):
        r, u, factor = residuals[n], duals[n], problem.weights[n] / residuals[n, 3]
        for a in range(3):
            for i in range(len(z)):
                step[i] -= factor * r[a] * slopes[n, a, i]
                for b in range(3 if slopes[n, a, i] else 0):
                    bend = factor * ((a == b) - (u[a] * r[b] + r[a] * u[b]) / (2 * r[3]))
                    for j in range(len(z)):
                        matrix[i, j] += slopes[n, a, i] * bend * slopes[n, b, j]
    solve_in_place(matrix, step)
    return step


@noalloc_kernel
def update_duals(old: np.ndarray, new: np.ndarray, duals: np.ndarray) -> None:
    """Take Newton's step in the duals for this change of the residuals, within the unit ball."""
    for n in range(len(duals)):
        growth = square = 0.0
        for a in range(3):
            growth += old[n, a] * (new[n, a] - old[n, a]) / old[n, 3]
        for a in range(3):
            duals[n, a] = (new[n, a] - duals[n, a] * growth) / old[n, 3]
            square += duals[n, a] ** 2
        for a in range(3):
            duals[n, a] /= max(1.0, math.sqrt(square))


@kernel
def minimize_norms(problem: SumOfNorms) -> tuple[np.ndarray, np.ndarray]:
    """Return the best z, and each norm's dual: its unit vector, or a shorter one where it is 0."""
    size, count = len(problem.gradient), len(problem.weights)
    z, trial, duals = np.zeros(size), np.zeros(size), np.zeros((count, 3))
    old, new = np.empty((count, 4)), np.empty((count, 4))
    for rounding in ROUNDINGS:
        for _ in range(MOST_STEPS):
            value, share = value_at(problem, z, rounding, old), 1.0
            step, gain = newton_step(problem, z, old, duals), -1.0
            while not gain >= 0 and share > 1e-9:
                for i in range(size):
                    trial[i] = z[i] + share * step[i]
                gain, share = value - value_at(problem, trial, rounding, new), share / 3
            if not gain >= 0:
                break
            update_duals(old, new, duals)
            z, trial = trial, z
            if gain < 1e-5 * rounding and share > 0.3:
                break
    return z, duals
