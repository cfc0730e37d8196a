"""Many small derivative-free searches, run side by side so that one call evaluates them all.

The searches only rank points, so a kink, a bound or a region with no value does not stop them. A
point is measured in grid steps from where its search began. No search depends on the others.
"""

from collections.abc import Callable

import numpy as np

# A trial takes the indices of some searches, and points for each. It returns each point's violation
# of the bounds (infinite if it has no value) and its cost.
Trial = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]

FINEST, FINEST_CLOUD = 1e-6, 1e-5
FIRST_SPREAD, NEXT_SPREAD = 0.4, 0.05
LEARNING, MOST_ROUNDS, PATIENCE = 0.5, 600, 30
UNMOVED = 2e-4  # a fresh start that ends this near the last one confirms it


class Searches:
    """The best point and cost so far of each search, and the range that it may cover."""

    def __init__(self, trial: Trial, costs: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
        self.trial, self.low, self.high = trial, low, high
        self.points, self.costs = np.zeros(low.shape), costs.copy()

    def attempt(self, which: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, ...]:
        """Evaluate points for these searches, and keep each search's best.

        Returns the points (clipped to the ranges) and their costs, both sorted best first, and
        which searches improved.
        """
        points = np.clip(points, self.low[which, None], self.high[which, None])
        violation, cost = self.trial(which, points)
        away = np.square(points - self.points[which, None]).sum(axis=2)
        order = np.lexsort((away, np.where(violation == 0, cost, 0.0), violation), axis=1)
        points = np.take_along_axis(points, order[..., None], axis=1)
        cost = np.take_along_axis(np.where(violation == 0, cost, np.nan), order, axis=1)
        gained = cost[:, 0] < self.costs[which]
        self.points[which[gained]], self.costs[which[gained]] = points[gained, 0], cost[gained, 0]
        return points, cost, gained


def search_one_axis(searches: Searches) -> None:
    """Search along one axis by trying both sides of the best point,
    at half the distance each time.
    """
    distance = 0.5
    while distance > FINEST:
        sides = searches.points[:, None] + np.array([[-distance], [distance]])
        searches.attempt(np.arange(len(sides)), sides)
        distance /= 2


def even_cloud(random: np.random.Generator, count: int, size: int) -> np.ndarray:
    """Return random points in opposite pairs, whose covariance is exactly the identity."""
    half = random.standard_normal((count // 2, size))
    half = np.linalg.solve(np.linalg.cholesky(half.T @ half / len(half)), half.T).T
    return np.vstack([half, -half])


def search_several_axes(searches: Searches) -> None:
    """Search along several axes with an evolution strategy.

    A cloud of points takes on the mean and covariance of its best quarter, so it learns to lie
    along a valley or a bound. When it has shrunk, it restarts at the best point, until that no
    longer moves.
    """
    count, size, random = len(searches.low), searches.low.shape[1], np.random.default_rng(0)
    weights = np.log((2 * size + 2.5) / np.arange(1, 2 * size + 3))[:, None]
    weights, which = weights / weights.sum(), np.arange(count)
    middle, shape = np.zeros((count, size)), np.tile(FIRST_SPREAD**2 * np.eye(size), (count, 1, 1))
    last_end, idle = np.full((count, size), np.inf), np.zeros(count, int)
    for _ in range(MOST_ROUNDS):
        variances, axes = np.linalg.eigh(shape[which])
        cloud = even_cloud(random, 4 * len(weights), size) * np.sqrt(abs(variances))[:, None]
        points, cost, gained = searches.attempt(which, middle[which, None] + cloud @ axes.mT)
        moves = points[:, : len(weights)] - middle[which, None]
        middle[which] += (weights * moves).sum(axis=1)
        shape[which] += LEARNING * ((weights * moves).mT @ moves - shape[which])
        idle[which] = np.where(gained, 0, idle[which] + 1)
        with np.errstate(invalid="ignore"):
            is_flat = cost[:, 2 * len(weights)] - cost[:, 0] <= 1e-15 * abs(cost[:, 0])
        ended = which[is_flat | (variances[:, -1] < FINEST_CLOUD**2) | (idle[which] > PATIENCE)]
        is_confirmed = abs(searches.points[ended] - last_end[ended]).max(axis=1) < UNMOVED
        middle[ended] = last_end[ended] = searches.points[ended]
        shape[ended], idle[ended] = NEXT_SPREAD**2 * np.eye(size), 0
        if not (which := np.setdiff1d(which, ended[is_confirmed], assume_unique=True)).size:
            return


def typical_trials(size: int) -> int:
    """Return about how many points a search along `size` axes evaluates."""
    return 40 if size == 1 else 1200 * size


def best_points(trial: Trial, costs: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Run the searches, and return a row for each with its best point between `low` and `high`.

    `costs` holds the cost at each search's start, which is the point 0.
    """
    searches = Searches(trial, costs, low, high)
    (search_one_axis if low.shape[1] == 1 else search_several_axes)(searches)
    return searches.points
