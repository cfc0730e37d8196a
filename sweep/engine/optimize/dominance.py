"""Keeping the Pareto front of a stream of points. Less is better in every objective.

A point beats another if it is worse in no objective, and either is better in one or came first.
"""

import numpy as np

from dvsweep.kernels.compiler.jit import inline_kernel, noalloc_kernel
from dvsweep.kernels.compiler.memory import floats_at

LEAF, RUN, MOST_RECENT = 8, 32, 4096  # points
# A batch is sampled coarsely first, so that most of it is beaten before it need be sorted.
STRIDES = (32771, 1031, 31, 1)


@inline_kernel
def beats(rivals: np.ndarray, rival: int, points: np.ndarray, at: int, is_first: bool) -> bool:
    """Return whether row `rival` of `rivals` beats column `at` of `points`."""
    is_better = is_first
    for k in range(len(points)):
        if not rivals[rival, k] <= points[k, at]:
            return False
        is_better |= rivals[rival, k] < points[k, at]
    return is_better


@inline_kernel
def find_winner(tree: tuple[np.ndarray, ...], points: np.ndarray, at: int, number: float) -> int:
    """Return the row of a point in the tree that beats this one, or -1.

    Node n of the tree has the children 2n and 2n + 1.
    """
    corners, rivals, node = tree[0], tree[1], 1
    leaves, numbered = len(corners) // 2, len(points)
    while node:
        if beats(corners, node, points, at, True):
            if node < leaves:
                node *= 2
                continue
            for rival in range((node - leaves) * LEAF, (node - leaves + 1) * LEAF):
                if beats(rivals, rival, points, at, rivals[rival, numbered] < number):
                    return rival
        while node & 1:
            node >>= 1
        node += node > 0
    return -1


@inline_kernel
def beats_run(rivals: np.ndarray, rival: int, points: np.ndarray, start: int) -> bool:
    """Return whether a rival is strictly better than each of RUN points, without branching."""
    escapes = False
    for k in range(len(points)):
        mark, run = rivals[rival, k], floats_at(points[k, start:].ctypes.data)
        for n in range(RUN):
            escapes |= run[n] <= mark
    return not escapes


@inline_kernel
def has_values(points: np.ndarray, at: int) -> bool:
    """Return whether a point has no NaN."""
    is_whole = True
    for k in range(len(points)):
        is_whole &= points[k, at] == points[k, at]
    return is_whole


@noalloc_kernel
def find_unbeaten(
    tree: tuple[np.ndarray, ...], points: np.ndarray, numbers: np.ndarray, found: np.ndarray
) -> int:
    """Write into `found` the indices of the points that nothing in the tree beats.

    Return their number.

    A point with a NaN counts as beaten.
    """
    # the last winner is tried first, as it usually beats neighbours too
    count, last, rivals = 0, 0, tree[1]
    for start in range(0, points.shape[1], RUN):
        end = min(start + RUN, points.shape[1])
        if end == start + RUN and beats_run(rivals, last, points, start):
            continue
        for at in range(start, end):
            if beats(rivals, last, points, at, False) or not has_values(points, at):
                continue
            winner = find_winner(tree, points, at, numbers[at])
            if winner < 0:
                found[count], count = at, count + 1
            last = last if winner < 0 else winner
    return count


def build_tree(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Build a k-d tree from rows that each hold the objectives and a point's number.

    Returns the least corner of each node's box, and the rows in the tree's order.
    """
    leaves, size = 1 << (max(len(rows) - 1, 0) // LEAF).bit_length(), rows.shape[1] - 1
    rivals = np.full((leaves * LEAF, size + 1), np.inf)
    rivals[: len(rows)] = rows
    for level in range(leaves.bit_length() - 1):
        groups = rivals.reshape(1 << level, -1, size + 1)
        order = np.argpartition(groups[..., level % size], groups.shape[1] // 2, axis=1)
        rivals = rivals[(order + groups.shape[1] * np.arange(1 << level)[:, None]).ravel()]
    levels = [rivals[:, :size].reshape(leaves, LEAF, size).min(axis=1)]
    while len(levels[0]) > 1:
        levels.insert(0, np.minimum(levels[0][::2], levels[0][1::2]))
    return np.vstack([levels[0], *levels]), rivals


def unbeaten(tree: tuple[np.ndarray, ...], points: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Return the points that nothing in the tree beats, as rows. `points` has a column for each."""
    points, numbers = np.ascontiguousarray(points), np.ascontiguousarray(numbers)
    found = np.empty(numbers.size, np.int64)
    found = found[: find_unbeaten(tree, points, numbers, found)]
    return np.column_stack([*points[:, found], numbers[found]])


def front_of(*parts: np.ndarray) -> np.ndarray:
    """Return the rows of these arrays that no other row beats."""
    rows = np.vstack(parts)
    return unbeaten(build_tree(rows), rows[:, :-1].T, rows[:, -1])


class Front:
    """The Pareto front of the points added so far, as rows of objectives and a point's number.

    New points are compared only with the recent rows. When those become many they are archived,
    because a large tree would have to be rebuilt for every few points that joined it.
    """

    def __init__(self, objectives: int) -> None:
        self.recent = np.empty((0, objectives + 1))
        self.tree = build_tree(self.recent)
        self.archived = [self.recent]
        self.numbers = np.arange(0.0)

    def add(self, points: np.ndarray, first: int) -> None:
        """Add points, one to a column, numbering them from `first`."""
        if self.numbers.size != points.shape[1]:
            self.numbers = np.arange(float(points.shape[1]))
        self.numbers += first - self.numbers[0]
        for stride in STRIDES:
            fresh = unbeaten(self.tree, points[:, ::stride], self.numbers[::stride])
            if len(fresh) and len(fresh := fresh[~np.isin(fresh[:, -1], self.recent[:, -1])]):
                self.recent = front_of(self.recent, fresh)
                self.tree = build_tree(self.recent)
        if len(self.recent) > MOST_RECENT:
            self.archived.append(self.recent)
            self.recent = self.recent[:0]
            self.tree = build_tree(self.recent)
        if sum(map(len, self.archived)) > 3 * len(self.archived[0]) + MOST_RECENT:
            self.archived = [front_of(*self.archived)]

    def in_order(self) -> np.ndarray:
        """Return the numbers of the front's points,
        sorted by the first objective and then the next.
        """
        rows = front_of(*self.archived, self.recent)
        return rows[np.lexsort(rows.T[::-1]), -1].astype(np.int64)
