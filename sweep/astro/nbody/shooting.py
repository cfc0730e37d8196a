"""Multiple shooting: the gaps between a plan's nodes, and the least change that closes them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.nbody.bodies import SolarSystem
from dvsweep.kernels.nbody.least_norms import SumOfNorms, minimize_norms
from dvsweep.kernels.nbody.nodes import QUANTITIES, VARIABLES, WHEN, evaluate

from . import conditions
from .nodes import EventNode, norm

GAPS = np.repeat([5e-4, 5e-9], 3)  # km and km/s, for a coast of under YEAR; more for a longer one
YEAR = 3e7
BREACH = 2e-8  # of a limit, which counts as none
PENALTY = 100.0  # km/s for each unit by which an inequality is broken, which exceeds any multiplier
HOLD = 0.03  # the weight, against half the step's square, of keeping a zero at zero
LONGEST_STEP, SHORTEST_SHARE = 0.4, 1e-3


class Trial(NamedTuple):
    """The nodes' variables, and what follows from them."""

    x: np.ndarray
    meetings: np.ndarray
    quantities: np.ndarray
    slopes: np.ndarray  # by the variables in their units
    gaps: np.ndarray
    margins: np.ndarray  # of the inequalities
    burns: np.ndarray  # the rows of the cost

    @property
    def merit(self) -> float:
        """The total Δv, with the penalty for any broken limit."""
        breaches = np.maximum(-self.margins - BREACH, 0)
        return float(norm(self.burns, axis=1).sum() + PENALTY * breaches.sum())


class Tangent(NamedTuple):
    """The linear model about a trial, over the free variables."""

    jacobian: np.ndarray  # of all the quantities
    inverse: np.ndarray  # the least change of the variables that makes given changes of the gaps
    basis: np.ndarray  # of the changes that make none


class Shooting:
    """The variables and conditions of some nodes."""

    def __init__(
        self, system: SolarSystem, nodes: Sequence[EventNode], longest: dict[str, float]
    ) -> None:
        self.system, self.nodes, self.table = system, nodes, conditions.node_table(nodes)
        self.equalities, self.costs = conditions.equalities(nodes), conditions.costs(nodes)
        self.inequalities = conditions.inequalities(nodes, longest)
        self.start = np.array([node.start for node in nodes])
        self.is_free = np.array([[k in node.free for k in range(VARIABLES)] for node in nodes])
        durations = np.maximum(np.diff(self.start[:, WHEN]), 100.0)
        padded = np.r_[durations[:1], durations, durations[-1:]] if len(durations) else np.ones(2)
        self.units = np.ones(self.start.shape)  # a radian, 1 km/s, or the shorter coast's time
        self.units[:, WHEN] = np.minimum(padded[:-1], padded[1:])
        self.tolerances = np.full(len(self.equalities.constants), 1e-10)
        self.tolerances[: 6 * len(durations)] = np.outer(
            np.maximum(durations / YEAR, 1), GAPS
        ).ravel()

    def at(self, x: np.ndarray, meetings: np.ndarray | None = None) -> Trial:
        """Fly the nodes. By default, each coast's halves meet in its middle."""
        meetings = (x[:-1, WHEN] + x[1:, WHEN]) / 2 if meetings is None else meetings
        values, slopes = evaluate(self.system, self.table, x, meetings)
        results = (
            self.equalities(values),
            self.inequalities(values),
            self.costs(values).reshape(-1, 3),
        )
        return Trial(x, meetings, values, slopes * self.units[:, None], *results)

    def moved(self, x: np.ndarray, step: np.ndarray) -> np.ndarray:
        """Return the variables after a step in those that are free."""
        x = x.copy()
        x[self.is_free] += step * self.units[self.is_free]
        return x

    def tangent(self, trial: Trial) -> Tangent:
        """Return the linear model about a trial."""
        count = len(self.nodes)
        jacobian = np.zeros((count, QUANTITIES, count, VARIABLES))
        jacobian[range(count), :, range(count)] = trial.slopes
        jacobian = jacobian.reshape(count * QUANTITIES, -1)[:, self.is_free.ravel()]
        rows = self.equalities.matrix @ jacobian
        sizes = norm(rows, axis=1) + 1e-300
        left, values, right = np.linalg.svd(rows / sizes[:, None])
        rank = np.count_nonzero(values > 1e-11)
        return Tangent(
            jacobian, (right[:rank].T / values[:rank]) @ (left[:, :rank].T / sizes), right[rank:].T
        )

    def norms(self, trial: Trial, tangent: Tangent) -> tuple[np.ndarray, np.ndarray]:
        """Return the values and slopes of each burn's three rows, and then of each inequality."""
        count = len(self.nodes)
        offsets = np.zeros((count + len(trial.margins), 3))
        slopes = np.zeros((*offsets.shape, tangent.jacobian.shape[1]))
        offsets[:count], offsets[count:, 0] = trial.burns, trial.margins
        slopes[:count] = (self.costs.matrix @ tangent.jacobian).reshape(count, 3, -1)
        slopes[count:, 0] = self.inequalities.matrix @ tangent.jacobian
        return offsets, slopes

    def closing_step(self, trial: Trial, tangent: Tangent, held: np.ndarray | None) -> np.ndarray:
        """Return the least step that closes the gaps and keeps the limits, to first order.

        It also tries to keep at zero each of the `norms` that is `held`.
        """
        step, count = -tangent.inverse @ trial.gaps, len(self.nodes)
        offsets, slopes = self.norms(trial, tangent)
        offsets, slopes = offsets + slopes @ step, slopes @ tangent.basis
        if (held is None or not held.any()) and (offsets[count:, 0] > 0).all():
            return np.asarray(step)
        is_limit = np.arange(len(offsets)) >= count
        # Half a margin's size, less half the margin, is the amount by which its limit is broken.
        pull, weights = -PENALTY / 2 * slopes[is_limit, 0].sum(axis=0), PENALTY / 2 * is_limit
        weights = weights + HOLD * (0 if held is None else held)
        z, _ = minimize_norms(SumOfNorms(np.eye(len(pull)), pull, weights, offsets, slopes))
        return np.asarray(step + tangent.basis @ z)

    def flies(self, trial: Trial) -> bool:
        """Return whether a trial has no gap, and keeps to the limits."""
        return bool((abs(trial.gaps) < self.tolerances).all() and (trial.margins > -BREACH).all())

    def close_gaps(self, trial: Trial, most_steps: int, held: np.ndarray | None = None) -> Trial:
        """Return a nearby trial that flies, by damped Gauss-Newton steps, or else the last."""
        share = 1.0
        for _ in range(most_steps):
            if self.flies(trial) or not np.isfinite(trial.slopes).all():
                break
            tangent = self.tangent(trial)
            step = self.closing_step(trial, tangent, held)
            share = min(1.0, 3 * share, LONGEST_STEP / (abs(step).max() + 1e-300))
            # Deuflhard's test: what is left to close, measured in the variables, must shrink.
            while share > SHORTEST_SHARE:
                other = self.at(self.moved(trial.x, share * step), trial.meetings)
                left = norm(tangent.inverse @ other.gaps)
                if left < (1 - share / 3) * norm(step) + 1e-12 and math.isfinite(other.merit):
                    break
                share /= 3
            else:
                break
            trial = other
        return trial
