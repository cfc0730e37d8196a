"""Lambert's problem in Lancaster's variables: lambda for the geometry, x for the orbit's size.

`quick_x` is Izzo's guess and a few Householder steps, for floats or lanes. It knows when it has not
converged; `sure_x` then brackets the root.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, lean_kernel
from ..compiler.simd import any_of, fma, polynomial, spread, where
from ..numerics.elementary import EXPONENTIAL, atan2, log, rough_log
from ..numerics.vectors import Vector, cross, dot, norm
from ..solvers import secant_solver
from ..status import INFEASIBLE, INVALID_INPUT, NOT_COMPUTED, NOT_CONVERGED, OK
from .lambert_geometry import ROUNDING, Shape, Trip, geometry, velocities, y_of


class Arc(NamedTuple):
    status: int
    v1: Vector
    v2: Vector


class Lambert(NamedTuple):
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
MOST_STEPS = 4
SERIES_REACH = 0.03
ROUGH_EXPONENTIAL = EXPONENTIAL[:5]


@inline_kernel
def time_of(shape: Shape, x: float, y: float, energy: float, revolutions: float) -> float:
    """T(x). `energy` is 1 - x², which the caller may know to more digits than x."""
    lam, root = shape.lam, math.sqrt(abs(energy))
    eta = where(lam * x > 0, shape.rest / fma(lam, x, y), fma(-lam, x, y))
    sine, cosine = eta * root, fma(x, eta, lam)
    psi = fma(revolutions, math.pi, atan2(sine, cosine))
    if any_of(energy <= 0):
        psi = where(energy <= 0, log(sine + cosine), psi)
    time = fma(fma(lam, y, -x), root, psi) / (energy * root)
    cancels = (abs(1 - cosine) < 2 * SERIES_REACH) & (revolutions == 0)
    if any_of(cancels):
        time = where(
            cancels, eta * fma(eta * eta, polynomial((1 - cosine) / 2, BATTIN), 2 * lam), time
        )
    return time


@inline_kernel
def first_guess(shape: Shape, time: float) -> float:
    """Izzo's guess: straight lines in log T against log(1 + x), through x = 0 and x = 1."""
    lam, side = shape.lam, math.sqrt(shape.rest)
    cube = lam * lam * lam
    time0, time1 = fma(lam, side, atan2(side, lam)), 2 / 3 * (1 - cube)
    slope = where(time > time0, 2 / 3, math.log(2.0) / rough_log(time0, time1))
    eighth = polynomial(slope * rough_log(time0, time) / 8, ROUGH_EXPONENTIAL)
    quarter = eighth * eighth
    x = (quarter * quarter) ** 2 - 1
    if any_of(time < time1):
        x = where(
            time < time1, 2.5 * time1 * (time1 - time) / (time * (1 - cube * lam * lam)) + 1, x
        )
    return x


@inline_kernel
def time_and_slopes(shape: Shape, x: float, revolutions: float) -> tuple[float, ...]:
    """T(x) and its first three derivatives."""
    lam, y, energy = shape.lam, y_of(shape, x), fma(-x, x, 1.0)
    now, shared = time_of(shape, x, y, energy, revolutions), 1 / (y * energy)
    ratio, per_energy, per_y = lam * energy * shared, y * shared, energy * shared
    curved = 2 * shape.rest * ratio * ratio * ratio
    d1 = fma(x, fma(2 * lam * lam, ratio, 3 * now), -2.0) * per_energy
    d2 = fma(5 * x, d1, fma(3.0, now, curved)) * per_energy
    d3 = fma(7 * x, d2, fma(8.0, d1, -3 * curved * lam * ratio * per_y * x)) * per_energy
    return now, d1, d2, d3


@inline_kernel
def householder(miss: float, d1: float, d2: float, d3: float) -> float:
    top, bottom = fma(d1, d1, -miss * d2 / 2), fma(d1, d1, -miss * d2)
    return -miss * top / fma(d1, bottom, d3 * miss * miss * (1 / 6))


@inline_kernel
def householder_step(shape: Shape, x: float, time: float) -> float:
    now, d1, d2, d3 = time_and_slopes(shape, x, 0.0)
    return householder(now - time, d1, d2, d3)


@inline_kernel
def is_last_step(shape: Shape, x: float, step: float) -> bool:
    """The error goes as the step to the fourth power, on the scale over which T bends."""
    return (abs(step) < 1e-5 * (1 + x)) & (step * step < 1e-10 * fma(x, x, shape.rest))


@inline_kernel
def quick_x(shape: Shape, time: float) -> tuple[float, bool]:
    """x for less than one revolution, and whether it is good to rounding. Most take two steps."""
    x = first_guess(shape, time)
    is_open = spread(True, x)
    for _ in range(MOST_STEPS):
        step = householder_step(shape, x, time)
        x, is_open = where(is_open, x + step, x), is_open & ~is_last_step(shape, x, step)
        if not any_of(is_open):
            break
    return x, ~is_open & (abs(1 - x) > 1e-3) & (shape.rest > 1e-6)


@lean_kernel
def stretched(z: float, revolutions: float) -> tuple[float, float]:
    """x and 1 - x² from a variable in which log T is nearly straight."""
    if revolutions == 0:
        return math.expm1(z), math.exp(z) * (2 - math.exp(z))
    return math.tanh(z), 1 / math.cosh(z) ** 2


@lean_kernel
def lateness(z: float, args: tuple[Shape, float, float]) -> float:
    shape, time, revolutions = args
    x, energy = stretched(z, revolutions)
    return math.log(time_of(shape, x, y_of(shape, x), energy, revolutions) / time)


@lean_kernel
def time_slope(z: float, args: tuple[Shape, float, float]) -> float:
    """Has the sign of dT/dx."""
    shape, time, _ = args
    x = math.tanh(z)
    return 3 * time * math.exp(lateness(z, args)) * x - 2 + 2 * shape.lam**3 * x / y_of(shape, x)


on_time = secant_solver(lateness)
quickest = secant_solver(time_slope)


@lean_kernel
def sure_x(shape: Shape, time: float, revolutions: float, branch: float) -> tuple[float, int]:
    args, low, high = (shape, time, revolutions), -40.0, 40.0
    if revolutions > 0:
        turn = quickest(args, 0.0, 1.0, 1e-12)[0]
        if lateness(turn, args) > 0:
            return math.nan, INFEASIBLE
        low, high = (turn, high) if branch else (low, turn)
    z, status, _ = on_time(args, low, high, 1e-15)
    return stretched(z, revolutions)[0], OK if status == OK else NOT_CONVERGED


@inline_kernel
def quick_lambert(trip: Trip) -> Arc:
    shape, scaled_time, ends = geometry(trip)
    x, converged = quick_x(shape, scaled_time)
    v1, v2 = velocities(shape, ends, x)
    return Arc(where(converged, OK, NOT_COMPUTED), v1, v2)


@lean_kernel
def sure_lambert(trip: Trip, revolutions: float, branch: float) -> Arc:
    """Ends in line with the body take the plane nearest the pole's."""
    shape, scaled_time, ends = geometry(trip)
    if not (shape.rest > ROUNDING and 0 < scaled_time < math.inf and math.isfinite(shape.lam)):
        return Arc(INVALID_INPUT, trip.r1, trip.r2)
    x, status = sure_x(shape, scaled_time, revolutions, branch)
    in_line = dot(ends.out1, ends.out2) > 0 and norm(cross(ends.out1, ends.out2)) <= ROUNDING
    if revolutions > 0 and in_line:
        status = INFEASIBLE  # a whole turn along a straight line is through the centre
    v1, v2 = velocities(shape, ends, x)
    return Arc(status, v1, v2)


@inline_kernel
def quick_lambert_cell(mu: float, r1: Vector, r2: Vector, time: float, sense: float) -> Lambert:
    status, v1, v2 = quick_lambert(Trip(mu, r1, r2, time, (0.0, 0.0, sense)))
    return Lambert(status, *v1, *v2)


@lean_kernel
def lambert_cell(
    mu: float, r1: Vector, r2: Vector, time: float, sense: float, revolutions: float, branch: float
) -> Lambert:
    status, v1, v2 = sure_lambert(Trip(mu, r1, r2, time, (0.0, 0.0, sense)), revolutions, branch)
    return Lambert(status, *v1, *v2)
