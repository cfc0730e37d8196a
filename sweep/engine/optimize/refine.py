"""`refine`: moving each slice's best cell to the best point near it, between the grid's values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from dvsweep.kernels.status import OK

from .local_search import best_points
from .objective import Arrays, Objective

BATCH = 4096  # slices at once: enough to hide a call's cost, and few enough for the cache
OVERSHOOT = 1e-9  # of a step, so that the end of a range is met exactly

Evaluate = Callable[[Arrays, tuple[int, ...]], Arrays]  # from inputs, and the shape that they make


@dataclass(frozen=True)
class Batch:
    """The slices that are refined together, with the size of a grid step at each."""

    objective: Objective
    evaluate: Evaluate
    rows: Mapping[str, np.ndarray]  # the inputs at each slice's best cell; a constant has no axis
    steps: Mapping[str, np.ndarray]

    def inputs_at(self, which: np.ndarray, points: np.ndarray) -> Arrays:
        """Return the inputs at these points,
        which are in grid steps from each slice's best cell.
        """
        inputs = {name: v[which, None] if v.ndim else v for name, v in self.rows.items()}
        for n, (name, (values, is_date)) in enumerate(self.objective.refined.items()):
            start = inputs[name]
            moved = np.clip(
                start + self.steps[name][which, None] * points[..., n], *values[[0, -1]]
            )
            inputs[name] = np.where(np.isfinite(start), np.rint(moved) if is_date else moved, start)
        return inputs

    def trial(self, which: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the violation of the bounds and the cost at these points."""
        arrays = self.evaluate(self.inputs_at(which, points), points.shape[:2])
        violation = np.where(arrays["status"] == OK, self.objective.violation(arrays), np.inf)
        return violation, self.objective.sense * arrays[str(self.objective.output)]

    def ranges(self) -> np.ndarray:
        """Return the lowest and highest points that stay within the axes' ranges."""
        ends = [
            (values[[0, -1], None] - self.rows[name]) / self.steps[name]
            for name, (values, _) in self.objective.refined.items()
        ]
        finite = np.nan_to_num(np.stack(ends, axis=2), posinf=0.0, neginf=0.0)
        return finite + np.array([-OVERSHOOT, OVERSHOOT])[:, None, None]


def steps_at(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return the wider of the two gaps in an axis beside each of these values."""
    gaps = np.pad(np.diff(values), 1, "edge")
    places = np.minimum(np.searchsorted(values, starts), values.size - 1)
    return np.maximum(gaps[places], gaps[places + 1])


def refine(
    objective: Objective, evaluate: Evaluate, rows: Mapping[str, np.ndarray], best: Arrays
) -> None:
    """Refine each solved slice, and update its outputs and refined axes in `best`."""
    solved, output = np.flatnonzero(best["status"] == OK), str(objective.output)
    for first in range(0, solved.size, BATCH):
        slices = solved[first : first + BATCH]
        own = {name: values[slices] if values.ndim else values for name, values in rows.items()}
        steps = {
            name: steps_at(values, own[name]) for name, (values, _) in objective.refined.items()
        }
        batch = Batch(objective, evaluate, own, steps)
        costs = objective.sense * best[output][slices]
        points = best_points(batch.trial, costs, *batch.ranges())
        if (moved := np.flatnonzero(points.any(axis=1))).size:
            inputs = batch.inputs_at(moved, points[moved, None])
            found = evaluate(inputs, (moved.size, 1)) | {
                name: inputs[name] for name in objective.refined
            }
            for name, values in found.items():
                best[name][slices[moved]] = values[:, 0]
