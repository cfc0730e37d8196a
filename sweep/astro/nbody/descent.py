"""Minimising the Δv of a plan that flies, by Newton's method along its conditions.

Every step is followed by closing the gaps again, so each plan on the way flies too.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.nbody.least_norms import SumOfNorms, minimize_norms
from dvsweep.kernels.nbody.nodes import QUANTITIES, VARIABLES

from .nodes import norm
from .shooting import LONGEST_STEP, PENALTY, Shooting, Tangent, Trial

DIFFERENCE = 1e-5
LEAST_GAIN = 1e-6  # km/s
STALL_STEPS, STALL_GAIN = 6, 1e-4  # the descent also ends if so many steps gain so little
MOST_STEPS, MOST_TRIES, CLOSING_STEPS = 80, 8, 10
FIRST_DAMPING, LEAST_DAMPING = 0.03, 1e-5  # km/s for a step of one unit
STIFFNESS = 3.0  # the curvature that is added across a limit which binds, or a burn which vanishes


class LocalModel(NamedTuple):
    """The cost about a trial, along the tangent's basis."""

    problem: SumOfNorms
    directions: np.ndarray  # the unit vector of each norm that is in the quadratic part, or zero

    def value(self, z: np.ndarray) -> float:
        hessian, gradient, weights, offsets, slopes = self.problem
        return float(
            z @ (gradient + hessian @ z / 2) + weights @ norm(offsets + slopes @ z, axis=1)
        )

    def solve(self, damping: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the best damped step, each norm's dual, and which norms it leaves at zero."""
        hessian, _, weights, offsets, slopes = self.problem
        damped = hessian + damping * np.eye(len(hessian))
        z, duals = minimize_norms(self.problem._replace(hessian=damped))
        is_zero = (norm(offsets + slopes @ z, axis=1) < 1e-6) & (weights > 0)
        is_zero &= norm(slopes, axis=(1, 2)) > 1e-7
        return z, np.where(weights[:, None] > 0, duals, self.directions), is_zero


def lagrangian_hessian(
    shooting: Shooting, trial: Trial, tangent: Tangent, duals: np.ndarray
) -> np.ndarray:
    """Return the Hessian of the Lagrangian over the free variables, without the norms' own.

    It has a block for each node, so one variable of every node is differenced at a time.
    """
    count = len(shooting.nodes)
    multipliers = PENALTY / 2 * (1 - duals[count:, 0])
    weights = (
        duals[:count].ravel() @ shooting.costs.matrix - multipliers @ shooting.inequalities.matrix
    )
    weights -= (weights @ tangent.jacobian @ tangent.inverse) @ shooting.equalities.matrix
    weights, hessian = weights.reshape(count, QUANTITIES), np.zeros((count, VARIABLES) * 2)
    for k in np.flatnonzero(shooting.is_free.any(axis=0)):
        x = trial.x.copy()
        x[:, k] += DIFFERENCE * shooting.units[:, k] * shooting.is_free[:, k]
        change = np.nan_to_num(shooting.at(x, trial.meetings).slopes - trial.slopes)
        hessian[range(count), :, range(count), k] = np.einsum("nq,nqv->nv", weights, change)
    free = shooting.is_free.ravel()
    hessian = hessian.reshape(count * VARIABLES, -1)[free][:, free]
    return np.asarray((hessian + hessian.T) / (2 * DIFFERENCE))


def local_model(
    shooting: Shooting, trial: Trial, tangent: Tangent, hessian: np.ndarray, held: np.ndarray
) -> LocalModel:
    """Return a convex model of the cost. Only the small burns and the limits stay as norms."""
    (offsets, slopes), count = shooting.norms(trial, tangent), len(shooting.nodes)
    slopes, sizes = slopes @ tangent.basis, norm(offsets, axis=1)
    is_limit = np.arange(len(sizes)) >= count
    is_large = ~is_limit & (sizes > min(0.02, 0.05 * sizes[:count].max()))
    directions = offsets * (is_large / np.maximum(sizes, 1e-300))[:, None]
    hessian = tangent.basis.T @ hessian @ tangent.basis
    gradient = np.einsum("na,naz->z", directions, slopes) - PENALTY / 2 * slopes[count:, 0].sum(
        axis=0
    )
    for n in np.flatnonzero(is_large):
        hessian += (
            slopes[n].T
            @ (np.eye(3) - np.outer(directions[n], directions[n]))
            @ slopes[n]
            / sizes[n]
        )
    for n in np.flatnonzero(
        held & ~is_large
    ):  # this leaves the optimum as it is, if they stay zero
        stiffness = STIFFNESS / max(norm(slopes[n]) ** 2, 1e-6)
        hessian += stiffness * slopes[n].T @ slopes[n]
        gradient += stiffness * offsets[n] @ slopes[n] * (sizes[n] < 1e-4)
    values, vectors = np.linalg.eigh(hessian)
    weights = np.where(is_limit, PENALTY / 2, 1.0 * ~is_large)
    return LocalModel(
        SumOfNorms((vectors * abs(values)) @ vectors.T, gradient, weights, offsets, slopes),
        directions,
    )


def descend(shooting: Shooting, trial: Trial, is_allowed: Callable[[Trial], bool]) -> Trial:
    """Return the nearby trial of least Δv among those allowed, from one that flies."""
    damping, tangent = FIRST_DAMPING, shooting.tangent(trial)
    held = np.zeros(len(shooting.nodes) + len(trial.margins), bool)
    merits: list[float] = []
    flat = np.zeros((len(tangent.basis),) * 2)
    _, duals, held = local_model(shooting, trial, tangent, flat, held).solve(10.0)
    for _ in range(MOST_STEPS * bool(tangent.basis.size)):
        hessian = lagrangian_hessian(shooting, trial, tangent, duals)
        model = local_model(shooting, trial, tangent, hessian, held)
        for _ in range(MOST_TRIES):
            z, duals, held = model.solve(damping)
            while abs(step := tangent.basis @ z).max() > LONGEST_STEP:
                z, duals, held = model.solve(damping := 3 * damping)
            expected = model.value(0 * z) - model.value(z)
            if not expected > LEAST_GAIN * min(1, FIRST_DAMPING / 10 / damping):
                return trial
            other = shooting.close_gaps(
                shooting.at(shooting.moved(trial.x, step)), CLOSING_STEPS, held
            )
            ratio = (trial.merit - other.merit) / expected if is_allowed(other) else -1.0
            damping = max(
                LEAST_DAMPING, damping * (0.15 if ratio > 0.7 else 1 if ratio > 0.25 else 6)
            )
            if ratio > 0:
                break
        else:
            break
        trial, tangent = other, shooting.tangent(other)
        merits.append(trial.merit)
        if len(merits) > STALL_STEPS and merits[-1 - STALL_STEPS] - trial.merit < STALL_GAIN:
            break
    return trial
