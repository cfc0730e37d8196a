"""One step of sequential quadratic programming (SQP), recorded as a trace.

A model gives a cost and its constraints. It may have one or two inequalities, g >= 0, or else two
equalities, h = 0, followed by at most one inequality. The variables have no bounds, and should be
scaled to a size of about 1. Each step does the following:

1. Evaluate the model and its gradients at the trial point.
2. Accept the trial if it lowers the merit function, an augmented Lagrangian. Widen the trust region
   if so, and shrink it if not.
3. Update the quasi-Newton estimate of the inverse Hessian.
4. Solve the quadratic subproblem in closed form, and set the next trial within the trust region.

A step has no branches, so each lane of the compiled routine follows a descent of its own. The
method is in Nocedal & Wright, Numerical Optimization, chapter 18.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..compiler.tracing import Number, Trace, where
from . import workspace as rows
from .autodiff import dot, gradient, maximum, minimum, sqrt, square

INITIAL_INVERSE_HESSIAN = 8.0  # BFGS corrects too large a value sooner than too small a one
FIRST_RADIUS, LARGEST_RADIUS = 0.15, 0.7
LARGEST_MULTIPLIER, LARGEST_PENALTY = 30.0, 1e4
DAMPING, RANK_ONE_BELOW = 0.25, 0.95
# A rise in the merit this small is put down to rounding. The last steps on to an equality gain less
# than rounding costs, so they get a wider allowance.
NOISE, EQUALITY_NOISE = 1e-15, 1e-11
GAIN_DECAY = 0.6  # the share of one step's predicted gain that still counts at the next

Vector = list[Number]
# (point, parameters) -> cost, constraints
ModelFunction = Callable[[Vector, Vector], tuple[Number, Vector]]


class Sample(NamedTuple):
    """The cost, the constraints and their gradients at one point."""

    point: Vector
    cost: Number
    constraints: Vector
    gradients: list[Vector]  # that of the cost, then that of each constraint
    equalities: int  # how many of the first constraints are equalities

    @property
    def violations(self) -> Vector:
        """The amount by which each constraint is broken. A NaN stays NaN."""
        equal, unequal = self.constraints[: self.equalities], self.constraints[self.equalities :]
        return [*map(abs, equal), *(0.5 * (abs(g) - g) for g in unequal)]

    def residual(self, multipliers: Vector) -> Vector:
        """Return the gradient of the Lagrangian."""
        return [first - dot(multipliers, rest) for first, *rest in zip(*self.gradients)]

    def merit(self, multipliers: Vector, penalties: Vector) -> Number:
        """Return the augmented Lagrangian, which estimates the cost with the constraints met."""
        broken = [square(violation) for violation in self.violations]
        return self.cost - dot(multipliers, self.constraints) + 0.5 * dot(penalties, broken)


def read_rows(work: Trace, first: int, count: int) -> Vector:
    """Return `count` consecutive rows of the workspace."""
    return [work[first + i] for i in range(count)]


def write_rows(work: Trace, first: int, values: Sequence[Number]) -> None:
    """Write values to consecutive rows of the workspace."""
    for i, value in enumerate(values):
        work[first + i] = value


def sample_trial(work: Trace, model: ModelFunction, equalities: int) -> tuple[list[int], Sample]:
    """Evaluate the model at the trial point.

    Returns the slots on which the cost depends, which are the variables, and the sample.
    """
    point = read_rows(work, rows.TRIAL, rows.SLOTS)
    cost, constraints = model(point, read_rows(work, rows.PARAMETERS, rows.MAX_PARAMETERS))
    slopes = gradient(cost, point)
    slots = [slot for slot, slope in enumerate(slopes) if slope is not None]
    variables = [point[slot] for slot in slots]
    normals = [
        [0.0 if s is None else s for s in gradient(constraint, variables)]
        for constraint in constraints
    ]
    gradients = [[slopes[slot] for slot in slots], *normals]
    return slots, Sample(variables, cost, constraints, gradients, equalities)


def load_best(work: Trace, slots: list[int], m: int, equalities: int) -> Sample:
    """Read the best sample so far, which has `m` constraints, from the workspace."""
    gradients = [read_rows(work, rows.GRADIENTS + k * rows.SLOTS, len(slots)) for k in range(1 + m)]
    point = [work[rows.POINT + slot] for slot in slots]
    return Sample(
        point, work[rows.COST], read_rows(work, rows.CONSTRAINTS, m), gradients, equalities
    )


def store_best(work: Trace, slots: list[int], sample: Sample) -> None:
    """Write a sample to the workspace as the best so far."""
    for slot, value in zip(slots, sample.point):
        work[rows.POINT + slot] = value
    for k, slopes in enumerate(sample.gradients):
        write_rows(work, rows.GRADIENTS + k * rows.SLOTS, slopes)
    write_rows(work, rows.CONSTRAINTS, sample.constraints)
    work[rows.COST] = sample.cost
    work[rows.VIOLATION] = sum(sample.violations)


def inverse_row(i: int, j: int) -> int:
    """Return the workspace row that holds element (i, j) of the inverse Hessian."""
    return rows.INVERSE_HESSIAN + max(i, j) * (max(i, j) + 1) // 2 + min(i, j)


def times_inverse(work: Trace, vectors: list[Vector]) -> list[Vector]:
    """Multiply each vector by the inverse Hessian."""
    n = len(vectors[0])
    lines = ([work[inverse_row(i, j)] for j in range(n)] for i in range(n))
    return [[*each] for each in zip(*([dot(line, v) for v in vectors] for line in lines))]


def update_inverse_hessian(
    work: Trace, move: Vector, before: Vector, after: Vector, diagonal: Vector
) -> None:
    """Update the inverse Hessian, from the Lagrangian's gradients `before` and `after` a move.

    The update is BFGS. That is slow to lengthen steps, so where the curvature is less than expected
    the symmetric rank-one update is used, which is then sure to stay positive definite. If the
    curvature is much less, it is reduced only along the move. `diagonal` is added to the result.
    """
    length, change = work[rows.STEP_FRACTION], [b - a for a, b in zip(before, after)]
    expected, found = -length * dot(before, move), dot(change, move)
    is_sound = (expected > 1e-30) & (abs(found) < 1e30) & (work[rows.ITERATION] > 0)
    damped = where(found < DAMPING * expected, [-DAMPING * length * r for r in before], change)
    weight = where(is_sound, 1 / maximum(found, DAMPING * expected), 0.0)
    damped, move = (where(is_sound, each, [0.0] * len(move)) for each in (damped, move))
    (image,) = times_inverse(work, [damped])
    # Both updates have the form u vᵀ + v uᵀ.
    ratio, shortfall = weight * dot(damped, image), [s - h for s, h in zip(move, image)]
    is_rank_one = ratio < RANK_ONE_BELOW
    u = where(is_rank_one, shortfall, move)
    of_move = where(is_rank_one, 0.0, 0.5 * weight * (ratio - 1))
    of_shortfall = where(is_rank_one, 0.5 * weight / (1 - ratio), weight)
    v = [of_move * s + of_shortfall * d for s, d in zip(move, shortfall)]
    for i in range(len(move)):
        for j in range(i + 1):
            row = inverse_row(i, j)
            work[row] = work[row] + (diagonal[i] if i == j else 0) + u[i] * v[j] + u[j] * v[i]


def clamp_multiplier(multiplier: Number, least: float = 0.0) -> Number:
    """Limit a multiplier, so that constraints that cannot all be met still give a finite step."""
    return minimum(maximum(multiplier, least), LARGEST_MULTIPLIER)


def equality_multipliers(slack: Vector, coupling: list[Vector]) -> Vector:
    """Solve the dual of the quadratic subproblem for two equalities and at most one inequality.

    `slack` holds the linearised constraints after the unconstrained step. `coupling` is A H Aᵀ,
    where A is the constraints' Jacobian and H the inverse Hessian.
    """
    a, b, c = coupling[0][0], coupling[0][1], coupling[1][1]
    # In a planar problem, one equality may always hold and so have no gradient.
    a, c = a + 1e-14 * c, c + 1e-14 * a

    def solved(first: Number, second: Number, *_: Number) -> Vector:
        determinant = a * c - b * b
        return [(c * first - b * second) / determinant, (a * second - b * first) / determinant]

    of_equalities, last = [-x for x in solved(*slack)], []
    if len(slack) == 3:
        *shared, own = coupling[2]
        shift = solved(*shared)
        freedom = maximum(own - dot(shared, shift), 1e-12 * own)
        last = [clamp_multiplier(-(slack[2] + dot(shared, of_equalities)) / freedom)]
        of_equalities = [x - last[0] * each for x, each in zip(of_equalities, shift)]
    return [clamp_multiplier(x, -LARGEST_MULTIPLIER) for x in of_equalities] + last


def inequality_multipliers(slack: Vector, coupling: list[Vector]) -> Vector:
    """Solve the dual of the quadratic subproblem for one or two inequalities."""
    if len(slack) == 1:
        return [clamp_multiplier(-slack[0] / coupling[0][0])]
    (a, b), (_, c) = coupling
    # The determinant gets a floor, since adding to it would leave stiff constraints unmet.
    second = clamp_multiplier((b * slack[0] - a * slack[1]) / maximum(a * c - b * b, 1e-12 * a * c))
    first = clamp_multiplier(-(slack[0] + b * second) / a)
    return [first, clamp_multiplier(-(slack[1] + b * first) / c)]


def set_next_trial(work: Trace, slots: list[int], at: Sample, radius: Number) -> Number:
    """Write the next trial point, and return the gain predicted for the full SQP step."""
    (downhill, *pushes), normals = times_inverse(work, at.gradients), at.gradients[1:]
    coupling = [[dot(normal, push) for push in pushes] for normal in normals]
    for k, line in enumerate(coupling):
        line[k] = line[k] + 1e-30
    slack = [
        constraint - dot(normal, downhill) for constraint, normal in zip(at.constraints, normals)
    ]
    multipliers = (equality_multipliers if at.equalities else inequality_multipliers)(
        slack, coupling
    )
    penalties = [minimum(1 / coupling[k][k], LARGEST_PENALTY) for k in range(len(normals))]
    step = [dot(multipliers, rest) - first for first, *rest in zip(downhill, *pushes)]
    length = minimum(radius / sqrt(dot(step, step)), 1.0)
    for slot, x, change in zip(slots, at.point, step):
        work[rows.TRIAL + slot] = x + length * change
    write_rows(work, rows.MULTIPLIERS, multipliers)
    write_rows(work, rows.PENALTIES, penalties)
    work[rows.STEP_FRACTION], work[rows.TRUST_RADIUS] = length, radius
    work[rows.FEASIBLE_COST_ESTIMATE] = at.merit(multipliers, penalties)
    return abs(dot(step, at.residual(multipliers)))


def take_step(
    work: Trace, model: ModelFunction, equalities: int, inverse_curvatures: Mapping[int, float]
) -> None:
    """Record one whole SQP step for a model whose first constraints are this many equalities.

    The inverse Hessian must be zero before the first step, which sets its diagonal from
    `inverse_curvatures`.
    """
    slots, trial = sample_trial(work, model, equalities)
    m, is_new = len(trial.constraints), work[rows.ITERATION] < 1
    held = load_best(work, slots, m, equalities)
    multipliers = read_rows(work, rows.MULTIPLIERS, m)
    penalties = read_rows(work, rows.PENALTIES, m)
    move, residual = [b - a for a, b in zip(held.point, trial.point)], held.residual(multipliers)
    rise = trial.merit(multipliers, penalties) - held.merit(multipliers, penalties)
    noise = where(work[rows.VIOLATION] < 1e-6, EQUALITY_NOISE, NOISE) if equalities else NOISE
    is_better, size = rise < 1e-4 * dot(residual, move) + noise, sqrt(dot(move, move))
    wider = minimum(maximum(2 * size, work[rows.TRUST_RADIUS]), LARGEST_RADIUS)
    radius = where(is_new, FIRST_RADIUS, where(is_better, wider, 0.4 * size))
    after = trial.residual(multipliers)
    best = where(is_new | is_better, trial, held)
    store_best(work, slots, best)
    diagonal = [inverse_curvatures.get(slot, INITIAL_INVERSE_HESSIAN) for slot in slots]
    update_inverse_hessian(work, move, residual, after, where(is_new, diagonal, [0.0] * len(slots)))
    predicted_gain = set_next_trial(work, slots, best, radius)
    work[rows.RECENT_GAIN] = maximum(
        predicted_gain, GAIN_DECAY * where(is_new, 0.0, work[rows.RECENT_GAIN])
    )
    work[rows.PREDICTED_GAIN] = predicted_gain
    work[rows.ITERATION] = work[rows.ITERATION] + 1
