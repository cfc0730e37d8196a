"""One step of sequential quadratic programming, traced, so that each lane makes its own descent.

A model gives a cost and its constraints: one or two `rooms` that must not be negative, or two
`closures` that must be zero and at most one room. Variables have no bounds, and a natural size of
about 1. A step tries a point, learns the curvature from it by BFGS, keeps it if it is better, and
picks the next within a trusted radius.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..compiler.tracing import Number, Trace, where
from . import workspace as rows
from .autodiff import dot, gradient, maximum, minimum, sqrt, square

SOFTEST = 8.0  # the first inverse Hessian: BFGS mends one too large sooner than one too small
FIRST_RADIUS, LARGEST_RADIUS = 0.15, 0.7
LARGEST_MULTIPLIER, LARGEST_PENALTY = 30.0, 1e4
DAMPING = 0.3
# A rise in the merit that is put down to rounding. The last steps on to a closure gain less.
NOISE, CLOSING_NOISE = 1e-15, 1e-11
MEMORY = 0.6  # the share of one step's promise that still counts at the next

Vector = list[Number]
Model = Callable[[Vector, Vector], tuple[Number, Vector]]  # of a point and a case's fields


class Sample(NamedTuple):
    """The model at one point."""

    point: Vector
    cost: Number
    rooms: Vector
    gradients: list[Vector]  # the cost's, then each room's
    closures: int  # so many of the first rooms are closures

    @property
    def faults(self) -> Vector:
        """How far each constraint is broken. A NaN stays one."""
        closures, rooms = self.rooms[: self.closures], self.rooms[self.closures :]
        return [*map(abs, closures), *(0.5 * (abs(room) - room) for room in rooms)]

    def residual(self, multipliers: Vector) -> Vector:
        """The Lagrangian's gradient."""
        return [first - dot(multipliers, rest) for first, *rest in zip(*self.gradients)]

    def merit(self, multipliers: Vector, penalties: Vector) -> Number:
        """The augmented Lagrangian: what the cost would be after a move on to the constraints."""
        broken = [square(fault) for fault in self.faults]
        return self.cost - dot(multipliers, self.rooms) + 0.5 * dot(penalties, broken)


def read(work: Trace, first: int, count: int) -> Vector:
    return [work[first + i] for i in range(count)]


def write(work: Trace, first: int, values: Sequence[Number]) -> None:
    for i, value in enumerate(values):
        work[first + i] = value


def sample_trial(work: Trace, model: Model, closures: int) -> tuple[list[int], Sample]:
    """The slots that are the model's variables, and the model at the trial point."""
    point = read(work, rows.TRIAL, rows.SLOTS)
    cost, rooms = model(point, read(work, rows.CASE, rows.MOST_FIELDS))
    slopes = gradient(cost, point)
    slots = [slot for slot, slope in enumerate(slopes) if slope is not None]
    variables = [point[slot] for slot in slots]
    normals = [[0.0 if s is None else s for s in gradient(room, variables)] for room in rooms]
    gradients = [[slopes[slot] for slot in slots], *normals]
    return slots, Sample(variables, cost, rooms, gradients, closures)


def recall(work: Trace, slots: list[int], m: int, closures: int) -> Sample:
    gradients = [read(work, rows.GRADIENTS + k * rows.SLOTS, len(slots)) for k in range(1 + m)]
    point = [work[rows.POINT + slot] for slot in slots]
    return Sample(point, work[rows.COST], read(work, rows.ROOMS, m), gradients, closures)


def keep(work: Trace, slots: list[int], sample: Sample) -> None:
    for slot, value in zip(slots, sample.point):
        work[rows.POINT + slot] = value
    for k, slopes in enumerate(sample.gradients):
        write(work, rows.GRADIENTS + k * rows.SLOTS, slopes)
    write(work, rows.ROOMS, sample.rooms)
    work[rows.COST] = sample.cost
    work[rows.VIOLATION] = sum(sample.faults)


def inverse_row(i: int, j: int) -> int:
    return rows.INVERSE_HESSIAN + max(i, j) * (max(i, j) + 1) // 2 + min(i, j)


def times_inverse(work: Trace, vectors: list[Vector]) -> list[Vector]:
    n = len(vectors[0])
    lines = ([work[inverse_row(i, j)] for j in range(n)] for i in range(n))
    return [[*each] for each in zip(*([dot(line, v) for v in vectors] for line in lines))]


def learn_curvature(work: Trace, move: Vector, before: Vector, after: Vector) -> None:
    """BFGS, from the residuals at the two ends of a move.

    Where the curvature is far less than expected, it is only softened along the move: Powell's
    damping would also stiffen it across.
    """
    length, change = work[rows.LENGTH], [b - a for a, b in zip(before, after)]
    expected, found = -length * dot(before, move), dot(change, move)
    is_sound = (expected > 1e-30) & (abs(found) < 1e30) & (work[rows.AGE] > 0)
    damped = where(found < DAMPING * expected, [-DAMPING * length * r for r in before], change)
    weight = where(is_sound, 1 / maximum(found, DAMPING * expected), 0.0)
    damped, move = (where(is_sound, each, [0.0] * len(move)) for each in (damped, move))
    (image,) = times_inverse(work, [damped])
    along = 0.5 * (1 + weight * dot(damped, image))
    partner = [weight * (along * s - h) for s, h in zip(move, image)]
    for i in range(len(move)):
        for j in range(i + 1):
            row = inverse_row(i, j)
            work[row] = work[row] + move[i] * partner[j] + move[j] * partner[i]


def capped(multiplier: Number, least: float = 0.0) -> Number:
    """So that constraints that cannot be met give."""
    return minimum(maximum(multiplier, least), LARGEST_MULTIPLIER)


def closing_multipliers(slack: Vector, coupling: list[Vector]) -> Vector:
    """The dual of the quadratic subproblem, for two closures and perhaps a room."""
    a, b, c = coupling[0][0], coupling[0][1], coupling[1][1]
    # Where all is in one plane, a closure may hold of itself, and have no gradient.
    a, c = a + 1e-14 * c, c + 1e-14 * a

    def solved(first: Number, second: Number, *_: Number) -> Vector:
        determinant = a * c - b * b
        return [(c * first - b * second) / determinant, (a * second - b * first) / determinant]

    closing, last = [-x for x in solved(*slack)], []
    if len(slack) == 3:
        *shared, own = coupling[2]
        shift = solved(*shared)
        freedom = maximum(own - dot(shared, shift), 1e-12 * own)
        last = [capped(-(slack[2] + dot(shared, closing)) / freedom)]
        closing = [x - last[0] * each for x, each in zip(closing, shift)]
    return [capped(x, -LARGEST_MULTIPLIER) for x in closing] + last


def multipliers_for(slack: Vector, coupling: list[Vector]) -> Vector:
    """Likewise, for one room or two."""
    if len(slack) == 1:
        return [capped(-slack[0] / coupling[0][0])]
    (a, b), (_, c) = coupling
    # A floor, since anything added would leave stiff constraints broken by as much.
    second = capped((b * slack[0] - a * slack[1]) / maximum(a * c - b * b, 1e-12 * a * c))
    first = capped(-(slack[0] + b * second) / a)
    return [first, capped(-(slack[1] + b * first) / c)]


def plan_step(work: Trace, slots: list[int], at: Sample, radius: Number) -> Number:
    """Writes the next trial, and gives the gain that its full step promises."""
    (downhill, *pushes), normals = times_inverse(work, at.gradients), at.gradients[1:]
    coupling = [[dot(normal, push) for push in pushes] for normal in normals]
    for k, line in enumerate(coupling):
        line[k] = line[k] + 1e-30
    slack = [room - dot(normal, downhill) for room, normal in zip(at.rooms, normals)]
    multipliers = (closing_multipliers if at.closures else multipliers_for)(slack, coupling)
    penalties = [minimum(1 / coupling[k][k], LARGEST_PENALTY) for k in range(len(normals))]
    step = [dot(multipliers, rest) - first for first, *rest in zip(downhill, *pushes)]
    length = minimum(radius / sqrt(dot(step, step)), 1.0)
    for slot, x, change in zip(slots, at.point, step):
        work[rows.TRIAL + slot] = x + length * change
    write(work, rows.MULTIPLIERS, multipliers)
    write(work, rows.PENALTIES, penalties)
    work[rows.LENGTH], work[rows.RADIUS] = length, radius
    work[rows.OUTLOOK] = at.merit(multipliers, penalties)
    return abs(dot(step, at.residual(multipliers)))


def take_step(work: Trace, model: Model, closures: int) -> None:
    slots, trial = sample_trial(work, model, closures)
    m, is_new = len(trial.rooms), work[rows.AGE] < 1
    held = recall(work, slots, m, closures)
    multipliers, penalties = read(work, rows.MULTIPLIERS, m), read(work, rows.PENALTIES, m)
    move, residual = [b - a for a, b in zip(held.point, trial.point)], held.residual(multipliers)
    rise = trial.merit(multipliers, penalties) - held.merit(multipliers, penalties)
    noise = where(work[rows.VIOLATION] < 1e-6, CLOSING_NOISE, NOISE) if closures else NOISE
    is_better, size = rise < 1e-4 * dot(residual, move) + noise, sqrt(dot(move, move))
    wider = minimum(maximum(2 * size, work[rows.RADIUS]), LARGEST_RADIUS)
    radius = where(is_new, FIRST_RADIUS, where(is_better, wider, 0.4 * size))
    after = trial.residual(multipliers)
    best = where(is_new | is_better, trial, held)
    keep(work, slots, best)
    learn_curvature(work, move, residual, after)
    promise = plan_step(work, slots, best, radius)
    work[rows.RECENT] = maximum(promise, MEMORY * where(is_new, 0.0, work[rows.RECENT]))
    work[rows.PROMISE] = promise
    work[rows.AGE] = work[rows.AGE] + 1
