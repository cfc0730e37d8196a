"""Lambert's problem with whole revolutions, for floats or lanes.

With revolutions, T(x) has one minimum and a root on each side of it: the left and right branches.
Both are found by Householder's method. A cell that does not converge gets the status NOT_COMPUTED,
and goes on to `lambert.x_bracketed`.
"""

import math

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, broadcast_like, fma, minimum, where
from ..numerics.elementary import Real, atan2, exp, rough_log
from ..numerics.vectors import Vector
from ..status import INFEASIBLE, NOT_COMPUTED, OK
from .lambert import LambertArc, LambertResult, householder, time_and_slopes, x_householder
from .lambert_geometry import LambertProblem, LambertShape, lambert_geometry, velocities

MAX_STEPS = 8


@inline_kernel
def far_guess(time: Real, revolutions: Real, is_right: Real) -> Real:
    """Return Izzo's first guess of x, based on how T grows as x approaches -1 or 1."""
    left, right = ((revolutions + 1) * math.pi, 8 * time), (8 * time, revolutions * math.pi)
    power = exp(2 / 3 * rough_log(*where(is_right, right, left)))
    return (power - 1) / (power + 1)


@noalloc_kernel
def minimum_time(
    shape: LambertShape, revolutions: Real, is_active: Real
) -> tuple[Real, Real, Real]:
    """Return x, T and d²T/dx² at the minimum of T by Halley's method, or NaN if that fails."""
    x, found = broadcast_like((0.1, (math.nan, math.nan, math.nan)), shape.lam)
    for _ in range(MAX_STEPS):
        time, d1, d2, d3 = time_and_slopes(shape, x, revolutions)
        step = -2 * d1 * d2 / fma(2 * d2, d2, -d1 * d3)
        is_there = is_active & (abs(d1) < 1e-6 * minimum(d2, 1.0))
        x, found, is_active = x + step, where(is_there, (x, time, d2), found), is_active & ~is_there
        if not any_of(is_active):
            break
    return found


@inline_kernel
def multirev_x(
    shape: LambertShape, time: Real, revolutions: Real, is_right: Real
) -> tuple[Real, Real]:
    """Solve for x on one branch, and return it with a status."""
    x, side = far_guess(time, revolutions, is_right), math.sqrt(shape.rest)
    is_short = time < revolutions * math.pi
    at_zero = fma(revolutions, math.pi, fma(shape.lam, side, atan2(side, shape.lam)))
    is_tight = (time < at_zero) & ~is_short & (revolutions > 0)
    if any_of(is_tight):
        x_of_least_time, least, curvature = minimum_time(shape, revolutions, is_tight)
        offset = math.sqrt(2 * (time - least) / curvature)
        x = where(is_tight, x_of_least_time + where(is_right, offset, -offset), x)
        is_short |= time < least * (1 - 1e-9)
    is_active, is_root = ~is_short & (abs(x) < 1) & (revolutions > 0), broadcast_like(False, x)
    for _ in range(MAX_STEPS):
        if not any_of(is_active):
            break
        now, d1, d2, d3 = time_and_slopes(shape, x, revolutions)
        step = householder(now - time, d1, d2, d3)
        # The error is about the step to the fourth power, relative to the curvature's scale.
        is_small = (abs(step) < 3e-5 * (1 - abs(x))) & (abs(step * d2) < 3e-5 * abs(d1))
        is_small &= step * step < 1e-9 * fma(x, x, shape.rest)
        is_root |= is_active & is_small & ~((d1 > 0) ^ is_right)
        x = where(is_active, x + step, x)
        is_active &= ~is_small & (abs(x) < 1)
    return x, where(is_root, OK, where(is_short, INFEASIBLE, NOT_COMPUTED))


@inline_kernel
def multirev_lambert(problem: LambertProblem, revolutions: Real, branch: Real) -> LambertArc:
    """Solve for any number of revolutions. The status is NOT_COMPUTED if it did not converge."""
    shape, scaled_time, ends = lambert_geometry(problem)
    x, status = multirev_x(shape, scaled_time, revolutions, branch != 0)
    is_usual = (shape.rest > 1e-6) & (ends.sigma > 1e-6) & (scaled_time > 0)  # not nearly in line
    status = where(is_usual, status, NOT_COMPUTED)
    if any_of(revolutions == 0):
        direct, converged = x_householder(shape, scaled_time)
        x, status = where(
            revolutions == 0, (direct, where(converged, OK, NOT_COMPUTED)), (x, status)
        )
    v1, v2 = velocities(shape, ends, x)
    return LambertArc(status, v1, v2)


@noalloc_kernel
def multirev_lambert_cell(
    mu: Real, r1: Vector, r2: Vector, time: Real, sense: Real, revolutions: Real, branch: Real
) -> LambertResult:
    """Solve one cell of `lambert` with any number of revolutions, by the fast method."""
    status, v1, v2 = multirev_lambert(
        LambertProblem(mu, r1, r2, time, (0.0, 0.0, sense)), revolutions, branch
    )
    return LambertResult(status, *v1, *v2)
