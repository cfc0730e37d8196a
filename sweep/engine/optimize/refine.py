"""`refine`: each slice's best cell, moved to the best point near it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from dvsweep.kernels.status import OK

from .local_search import best_points
from .objective import Arrays, Goal

BATCH = 4096  # slices at once: enough to hide a call's cost, and few enough for the cache
OVERSHOOT = 1e-9  # of a step, so that the end of a range is met exactly

Evaluate = Callable[[Arrays, tuple[int, ...]], Arrays]  # from inputs, and the shape that they make


@dataclass(frozen=True)
class Batch:
    goal: Goal
    evaluate: Evaluate
    rows: Mapping[str, np.ndarray]  # the inputs at each slice's best cell; a constant has no axis
    steps: Mapping[str, np.ndarray]

    def inputs_at(self, which: np.ndarray, points: np.ndarray) -> Arrays:
        inputs = {name: v[which, None] if v.ndim else v for name, v in self.rows.items()}
        for n, (name, (values, is_date)) in enumerate(self.goal.refined.items()):
            start = inputs[name]
            moved = np.clip(
                start + self.steps[name][which, None] * points[..., n], *values[[0, -1]]
            )
            inputs[name] = np.where(np.isfinite(start), np.rint(moved) if is_date else moved, start)
        return inputs

    def trial(self, which: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        arrays = self.evaluate(self.inputs_at(which, points), points.shape[:2])
        violation = np.where(arrays["status"] == OK, self.goal.violation(arrays), np.inf)
        return violation, self.goal.sense * arrays[str(self.goal.objective)]

    def ranges(self) -> np.ndarray:
        """The lowest and the highest points."""
        ends = [
            (values[[0, -1], None] - self.rows[name]) / self.steps[name]
            for name, (values, _) in self.goal.refined.items()
        ]
        finite = np.nan_to_num(np.stack(ends, axis=2), posinf=0.0, neginf=0.0)
        return finite + np.array([-OVERSHOOT, OVERSHOOT])[:, None, None]


def steps_at(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The wider of the gaps beside each."""
    gaps = np.pad(np.diff(values), 1, "edge")
    places = np.minimum(np.searchsorted(values, starts), values.size - 1)
    return np.maximum(gaps[places], gaps[places + 1])


def refine(goal: Goal, evaluate: Evaluate, rows: Mapping[str, np.ndarray], best: Arrays) -> None:
    """Change `best`, which has a value for each slice: its outputs and its refined axes."""
    solved, objective = np.flatnonzero(best["status"] == OK), str(goal.objective)
    for first in range(0, solved.size, BATCH):
        slices = solved[first : first + BATCH]
        own = {name: values[slices] if values.ndim else values for name, values in rows.items()}
        steps = {name: steps_at(values, own[name]) for name, (values, _) in goal.refined.items()}
        batch, costs = Batch(goal, evaluate, own, steps), goal.sense * best[objective][slices]
        points = best_points(batch.trial, costs, *batch.ranges())
        if (moved := np.flatnonzero(points.any(axis=1))).size:
            inputs = batch.inputs_at(moved, points[moved, None])
            found = evaluate(inputs, (moved.size, 1)) | {
                name: inputs[name] for name in goal.refined
            }
            for name, values in found.items():
                best[name][slices[moved]] = values[:, 0]
