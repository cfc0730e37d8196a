"""Lambert's problem with whole revolutions, where T(x) has one least value and a root on each side.

These are Householder's steps in lockstep. A cell that they do not settle goes on to `sure_x`.
"""

import math

from ..compiler.jit import inline_kernel, lean_kernel
from ..compiler.simd import any_of, fma, minimum, spread, where
from ..numerics.elementary import Real, atan2, exp, rough_log
from ..numerics.vectors import Vector
from ..status import INFEASIBLE, NOT_COMPUTED, OK
from .lambert import Arc, Lambert, householder, quick_x, time_and_slopes
from .lambert_geometry import Shape, Trip, geometry, velocities

MOST_STEPS = 8


@inline_kernel
def far_guess(time: Real, revolutions: Real, is_right: Real) -> Real:
    """Izzo's, from how T grows as x nears -1 or 1."""
    left, right = ((revolutions + 1) * math.pi, 8 * time), (8 * time, revolutions * math.pi)
    power = exp(2 / 3 * rough_log(*where(is_right, right, left)))
    return (power - 1) / (power + 1)


@lean_kernel
def quickest(shape: Shape, revolutions: Real, is_open: Real) -> tuple[Real, Real, Real]:
    """x, T and its curvature where T is least, by Halley's method. T is NaN if that fails."""
    x, found = spread((0.1, (math.nan, math.nan, math.nan)), shape.lam)
    for _ in range(MOST_STEPS):
        time, d1, d2, d3 = time_and_slopes(shape, x, revolutions)
        step = -2 * d1 * d2 / fma(2 * d2, d2, -d1 * d3)
        is_there = is_open & (abs(d1) < 1e-6 * minimum(d2, 1.0))
        x, found, is_open = x + step, where(is_there, (x, time, d2), found), is_open & ~is_there
        if not any_of(is_open):
            break
    return found


@inline_kernel
def winding_x(shape: Shape, time: Real, revolutions: Real, is_right: Real) -> tuple[Real, Real]:
    """x, and the status."""
    x, side = far_guess(time, revolutions, is_right), math.sqrt(shape.rest)
    is_short = time < revolutions * math.pi
    at_zero = fma(revolutions, math.pi, fma(shape.lam, side, atan2(side, shape.lam)))
    is_tight = (time < at_zero) & ~is_short & (revolutions > 0)
    if any_of(is_tight):
        turn, least, curvature = quickest(shape, revolutions, is_tight)
        reach = math.sqrt(2 * (time - least) / curvature)
        x = where(is_tight, turn + where(is_right, reach, -reach), x)
        is_short |= time < least * (1 - 1e-9)
    is_open, is_root = ~is_short & (abs(x) < 1) & (revolutions > 0), spread(False, x)
    for _ in range(MOST_STEPS):
        if not any_of(is_open):
            break
        now, d1, d2, d3 = time_and_slopes(shape, x, revolutions)
        step = householder(now - time, d1, d2, d3)
        # The error goes as the step to the fourth power, on the scale over which T bends.
        is_small = (abs(step) < 3e-5 * (1 - abs(x))) & (abs(step * d2) < 3e-5 * abs(d1))
        is_small &= step * step < 1e-9 * fma(x, x, shape.rest)
        is_root |= is_open & is_small & ~((d1 > 0) ^ is_right)
        x = where(is_open, x + step, x)
        is_open &= ~is_small & (abs(x) < 1)
    return x, where(is_root, OK, where(is_short, INFEASIBLE, NOT_COMPUTED))


@inline_kernel
def winding_lambert(trip: Trip, revolutions: Real, branch: Real) -> Arc:
    shape, scaled_time, ends = geometry(trip)
    x, status = winding_x(shape, scaled_time, revolutions, branch != 0)
    is_usual = (shape.rest > 1e-6) & (ends.sigma > 1e-6) & (scaled_time > 0)  # not nearly in line
    status = where(is_usual, status, NOT_COMPUTED)
    if any_of(revolutions == 0):
        direct, converged = quick_x(shape, scaled_time)
        x, status = where(
            revolutions == 0, (direct, where(converged, OK, NOT_COMPUTED)), (x, status)
        )
    v1, v2 = velocities(shape, ends, x)
    return Arc(status, v1, v2)


@lean_kernel
def winding_cell(
    mu: Real, r1: Vector, r2: Vector, time: Real, sense: Real, revolutions: Real, branch: Real
) -> Lambert:
    status, v1, v2 = winding_lambert(Trip(mu, r1, r2, time, (0.0, 0.0, sense)), revolutions, branch)
    return Lambert(status, *v1, *v2)
