"""Lambert's problem in Lancaster's variables, following Izzo (2015).

The geometry of the two positions is reduced to lambda, and the flight time to T. The unknown x
gives the orbit's size: 1 - x² = s/(2a), where s is the semiperimeter. Solving T(x) = T gives the
velocities, in the units and frame of the positions.

`x_householder` is fast, works on floats or lanes, and reports when it has not converged.
`x_bracketed` is slower and always converges, so it takes the cells that are left.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import any_of, broadcast_like, fma, polynomial, where
from ..numerics.elementary import EXPONENTIAL, atan2, log, rough_log
from ..numerics.vectors import Vector, cross, dot, norm
from ..solvers import secant_solver
from ..status import INFEASIBLE, INVALID_INPUT, NOT_COMPUTED, NOT_CONVERGED, OK
from .lambert_geometry import (
    ROUNDING,
    LambertProblem,
    LambertShape,
    lambert_geometry,
    velocities,
    y_of,
)


class LambertArc(NamedTuple):
    """A status, with the velocities at the start and end of the arc."""

    status: int
    v1: Vector
    v2: Vector


class LambertResult(NamedTuple):
    """The outputs of the problem `lambert`."""

    status: int
    v1_x: float
    v1_y: float
    v1_z: float
    v2_x: float
    v2_y: float
    v2_z: float


BRANCHES = ("left", "right")
# Battin's (2/3) 2F1(3, 1; 5/2; s). Near a parabola, the closed form cancels.
BATTIN = tuple(2 / 3 * math.prod((3 + j) / (2.5 + j) for j in range(k)) for k in range(11))
MAX_STEPS = 4
SERIES_LIMIT = 0.03
ROUGH_EXPONENTIAL = EXPONENTIAL[:5]


@inline_kernel
def scaled_flight_time(
    shape: LambertShape, x: float, y: float, energy: float, revolutions: float
) -> float:
    """Return the scaled flight time T(x).

    `energy` is 1 - x². It is passed in because the caller may know it more accurately than x.
    """
    lam, root = shape.lam, math.sqrt(abs(energy))
    eta = where(lam * x > 0, shape.rest / fma(lam, x, y), fma(-lam, x, y))
    sine, cosine = eta * root, fma(x, eta, lam)
    psi = fma(revolutions, math.pi, atan2(sine, cosine))
    if any_of(energy <= 0):
        psi = where(energy <= 0, log(sine + cosine), psi)
    time = fma(fma(lam, y, -x), root, psi) / (energy * root)
    cancels = (abs(1 - cosine) < 2 * SERIES_LIMIT) & (revolutions == 0)
    if any_of(cancels):
        time = where(
            cancels, eta * fma(eta * eta, polynomial((1 - cosine) / 2, BATTIN), 2 * lam), time
        )
    return time


@inline_kernel
def first_guess(shape: LambertShape, time: float) -> float:
    """Return Izzo's first guess of x, for less than one revolution.

    It treats log T as linear in log(1 + x), through the known times at x = 0 and x = 1.
    """
    lam, side = shape.lam, math.sqrt(shape.rest)
    cube = lam * lam * lam
    time0, time1 = fma(lam, side, atan2(side, lam)), 2 / 3 * (1 - cube)
    slope = where(time > time0, 2 / 3, math.log(2.0) / rough_log(time0, time1))
    eighth = polynomial(slope * rough_log(time0, time) / 8, ROUGH_EXPONENTIAL)
    quarter = eighth * eighth
    x = (quarter * quarter) * (quarter * quarter) - 1
    if any_of(time < time1):
        x = where(
            time < time1, 2.5 * time1 * (time1 - time) / (time * (1 - cube * lam * lam)) + 1, x
        )
    return x


@inline_kernel
def time_and_slopes(shape: LambertShape, x: float, revolutions: float) -> tuple[float, ...]:
    """Return T(x) and its first three derivatives."""
    lam, y, energy = shape.lam, y_of(shape, x), fma(-x, x, 1.0)
    now, shared = scaled_flight_time(shape, x, y, energy, revolutions), 1 / (y * energy)
    ratio, per_energy, per_y = lam * energy * shared, y * shared, energy * shared
    curved = 2 * shape.rest * ratio * ratio * ratio
    d1 = fma(x, fma(2 * lam * lam, ratio, 3 * now), -2.0) * per_energy
    d2 = fma(5 * x, d1, fma(3.0, now, curved)) * per_energy
    d3 = fma(7 * x, d2, fma(8.0, d1, -3 * curved * lam * ratio * per_y * x)) * per_energy
    return now, d1, d2, d3


@inline_kernel
def householder(miss: float, d1: float, d2: float, d3: float) -> float:
    """Return Householder's third-order step, from a residual and its first three derivatives."""
    top, bottom = fma(d1, d1, -miss * d2 / 2), fma(d1, d1, -miss * d2)
    return -miss * top / fma(d1, bottom, d3 * miss * miss * (1 / 6))


@inline_kernel
def householder_step(shape: LambertShape, x: float, time: float) -> float:
    """Return one Householder step in x towards this time, for less than one revolution."""
    now, d1, d2, d3 = time_and_slopes(shape, x, 0.0)
    return householder(now - time, d1, d2, d3)


@inline_kernel
def is_last_step(shape: LambertShape, x: float, step: float) -> bool:
    """Return whether x will be accurate to rounding after this step.

    The error is about the step to the fourth power, relative to the scale of T's curvature.
    """
    return (abs(step) < 1e-5 * (1 + x)) & (step * step < 1e-10 * fma(x, x, shape.rest))


@inline_kernel
def x_householder(shape: LambertShape, time: float) -> tuple[float, bool]:
    """Solve for x with less than one revolution, and say whether it is accurate to rounding.

    Most cells take two steps.
    """
    x = first_guess(shape, time)
    is_active = broadcast_like(True, x)
    for _ in range(MAX_STEPS):
        step = householder_step(shape, x, time)
        x, is_active = where(is_active, x + step, x), is_active & ~is_last_step(shape, x, step)
        if not any_of(is_active):
            break
    return x, ~is_active & (abs(1 - x) > 1e-3) & (shape.rest > 1e-6)


@noalloc_kernel
def x_from_z(z: float, revolutions: float) -> tuple[float, float]:
    """Return x and 1 - x² from the search variable z, in which log T is nearly linear."""
    if revolutions == 0:
        return math.expm1(z), math.exp(z) * (2 - math.exp(z))
    return math.tanh(z), 1 / math.cosh(z) ** 2


@noalloc_kernel
def log_time_residual(z: float, args: tuple[LambertShape, float, float]) -> float:
    """Return log(T/T wanted) at the search variable z."""
    shape, time, revolutions = args
    x, energy = x_from_z(z, revolutions)
    return math.log(scaled_flight_time(shape, x, y_of(shape, x), energy, revolutions) / time)


@noalloc_kernel
def time_slope(z: float, args: tuple[LambertShape, float, float]) -> float:
    """Return a value with the sign of dT/dx at the search variable z."""
    shape, time, _ = args
    x = math.tanh(z)
    return (
        3 * time * math.exp(log_time_residual(z, args)) * x
        - 2
        + 2 * shape.lam**3 * x / y_of(shape, x)
    )


solve_flight_time = secant_solver(log_time_residual)
solve_minimum_time = secant_solver(time_slope)


@noalloc_kernel
def x_bracketed(
    shape: LambertShape, time: float, revolutions: float, branch: float
) -> tuple[float, int]:
    """Solve for x inside a bracket, for any number of revolutions. Returns x and a status."""
    args, low, high = (shape, time, revolutions), -40.0, 40.0
    if revolutions > 0:
        z_of_least_time = solve_minimum_time(args, 0.0, 1.0, 1e-12)[0]
        if log_time_residual(z_of_least_time, args) > 0:
            return math.nan, INFEASIBLE
        low, high = (z_of_least_time, high) if branch else (low, z_of_least_time)
    z, status, _ = solve_flight_time(args, low, high, 1e-15)
    return x_from_z(z, revolutions)[0], OK if status == OK else NOT_CONVERGED


@inline_kernel
def lambert_householder(problem: LambertProblem) -> LambertArc:
    """Solve for less than one revolution. The status is NOT_COMPUTED if it did not converge."""
    shape, scaled_time, ends = lambert_geometry(problem)
    x, converged = x_householder(shape, scaled_time)
    v1, v2 = velocities(shape, ends, x)
    return LambertArc(where(converged, OK, NOT_COMPUTED), v1, v2)


@noalloc_kernel
def lambert_bracketed(problem: LambertProblem, revolutions: float, branch: float) -> LambertArc:
    """Solve any Lambert problem with the bracketing solver.

    If the positions are in line with the central body, the plane nearest to the pole's is used.
    """
    shape, scaled_time, ends = lambert_geometry(problem)
    if not (shape.rest > ROUNDING and 0 < scaled_time < math.inf and math.isfinite(shape.lam)):
        return LambertArc(INVALID_INPUT, problem.r1, problem.r2)
    x, status = x_bracketed(shape, scaled_time, revolutions, branch)
    in_line = dot(ends.out1, ends.out2) > 0 and norm(cross(ends.out1, ends.out2)) <= ROUNDING
    if revolutions > 0 and in_line:
        status = INFEASIBLE  # a whole turn along a straight line is through the centre
    v1, v2 = velocities(shape, ends, x)
    return LambertArc(status, v1, v2)


@inline_kernel
def lambert_householder_cell(
    mu: float, r1: Vector, r2: Vector, time: float, sense: float
) -> LambertResult:
    """Solve one cell of `lambert` with less than one revolution, by the fast method."""
    status, v1, v2 = lambert_householder(LambertProblem(mu, r1, r2, time, (0.0, 0.0, sense)))
    return LambertResult(status, *v1, *v2)


@noalloc_kernel
def lambert_cell(
    mu: float, r1: Vector, r2: Vector, time: float, sense: float, revolutions: float, branch: float
) -> LambertResult:
    """Solve one cell of `lambert` with the bracketing solver."""
    status, v1, v2 = lambert_bracketed(
        LambertProblem(mu, r1, r2, time, (0.0, 0.0, sense)), revolutions, branch
    )
    return LambertResult(status, *v1, *v2)
