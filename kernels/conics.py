"""Two-body motion on any conic, for use from Python or from your own problem.

Use any consistent units of length and time, and angles in radians. A vector is a tuple, list or
array of three numbers. The size of a conic is given by its semi-latus rectum `p`, which stays
finite through e = 1.
"""

import math

import numpy as np

from .arcs import ConicArc, time_along
from .compiler.jit import inline_kernel, kernel, noalloc_kernel
from .compiler.python_wrapper import public
from .compiler.simd import where
from .numerics.elementary import TAU, sincos, wrap
from .numerics.vectors import Vector, Z, as_tuple, combine, cross, dot, norm, scale, unit
from .solvers import secant_solver
from .status import INVALID_INPUT, NOT_CONVERGED, OK

__all__ = ["apsis_speed", "elements_to_state", "flight_time", "propagate", "state_to_elements"]

NOWHERE = (math.nan, math.nan, math.nan)
GRAZING = 1 - 1e-12  # a radius that just touches a limit may round to slightly beyond it
ROUNDING = 1e-14  # an eccentricity or a tilt this small has no direction


@public
@inline_kernel
def apsis_speed(mu: float, radius: float, opposite: float) -> float:
    """Return the speed at an apsis, given the radius of the other apsis (which may be inf).

    This is the vis-viva equation: v² = 2 mu / (radius (1 + radius/opposite)).
    """
    return math.sqrt(2 * mu / (radius * (1 + radius / opposite)))


@public
@noalloc_kernel
def elements_to_state(
    mu: float, p: float, e: float, inclination: float, raan: float, omega: float, anomaly: float
) -> tuple[Vector, Vector]:
    """Return the position and velocity for these elements, in the frame of their angles.

    `omega` is the argument of periapsis, and `anomaly` is the true anomaly.
    """
    node = (math.cos(raan), math.sin(raan), 0.0)
    ahead = (
        -node[1] * math.cos(inclination),
        node[0] * math.cos(inclination),
        math.sin(inclination),
    )
    sine, cosine = math.sin(omega + anomaly), math.cos(omega + anomaly)
    radial, transverse = combine(cosine, node, sine, ahead), combine(-sine, node, cosine, ahead)
    u, speed = 1 + e * math.cos(anomaly), math.sqrt(mu / p)
    return scale(p / u, radial), combine(
        speed * e * math.sin(anomaly), radial, speed * u, transverse
    )


@noalloc_kernel
def least_inclined_normal(position: Vector) -> Vector:
    """Return the normal of the least inclined plane that contains this position."""
    normal = cross(unit(position), cross(Z, unit(position)))
    return normal if norm(normal) > ROUNDING else (0.0, -1.0, 0.0)


@public
@kernel
def state_to_elements(mu: float, position: Vector, velocity: Vector) -> tuple[float, ...]:
    """Return the elements (p, e, inclination, raan, omega, anomaly) of a position and velocity.

    If the node or the periapsis is undefined, its angle is 0. Purely radial motion has p = 0, e = 1
    and an anomaly of pi, in the least inclined plane. Those elements give its line of motion, but
    not its radius or speed.
    """
    position, velocity = as_tuple(position), as_tuple(velocity)
    h, r = cross(position, velocity), norm(position)
    p = dot(h, h) / mu
    if norm(h) <= ROUNDING * r * norm(velocity):
        p, h = 0.0, least_inclined_normal(position)
    level = math.hypot(h[0], h[1])
    raan = math.atan2(h[0], -h[1]) if level > ROUNDING * abs(h[2]) else 0.0
    node = (math.cos(raan), math.sin(raan), 0.0)
    latitude = math.atan2(dot(position, cross(unit(h), node)), dot(position, node))
    e_cos, e_sin = p / r - 1, math.sqrt(p / mu) * dot(position, velocity) / r
    e = math.hypot(e_cos, e_sin)
    anomaly = math.atan2(e_sin, e_cos) if e > ROUNDING else latitude
    return p, e, math.atan2(level, h[2]), wrap(raan), wrap(latitude - anomaly), wrap(anomaly)


@noalloc_kernel
def universal_functions(chi: float, alpha: float) -> tuple[float, float, float]:
    """Return Battin's U1, U2 and U3 of the universal anomaly `chi`, where alpha = 1/a."""
    z = alpha * chi * chi
    if abs(z) < 1:  # the closed forms cancel near a parabola
        c2 = c3 = 1.0
        for k in range(9, 0, -1):
            c2 = 1 - c2 * z / ((2 * k + 1) * (2 * k + 2))
            c3 = 1 - c3 * z / ((2 * k + 2) * (2 * k + 3))
        return chi * (1 - z * c3 / 6), chi * chi * c2 / 2, chi**3 * c3 / 6
    root = math.sqrt(abs(alpha))
    angle = root * chi
    whole, half = math.sinh(angle), math.sinh(angle / 2)
    if alpha > 0:
        whole, half = math.sin(angle), math.sin(angle / 2)
    return whole / root, 2 * (half / root) ** 2, (chi - whole / root) / alpha


@public
@noalloc_kernel
def flight_time(mu: float, p: float, e: float, anomaly: float, sweep: float) -> float:
    """Return the time taken to advance by the angle `sweep` from the true anomaly `anomaly`.

    The time is inf if the path would pass through infinity.
    """
    sign = where(sweep < 0, -1.0, 1.0)  # backwards on an ellipse is its mirror image, negated
    (sine, cosine), turns = sincos(sign * anomaly), np.floor(abs(sweep) / TAU)
    alpha, half = (1 - e) * (1 + e) / p, sincos((abs(sweep) - turns * TAU) / 2)
    time = time_along(ConicArc(p, alpha, 1 + e * cosine, e * sine, *half))
    time += where(turns == 0, 0.0, turns * TAU / (alpha * math.sqrt(alpha)))
    return where((alpha <= 0) & ((turns > 0) | (sweep < 0)), math.inf, sign * time / math.sqrt(mu))


@noalloc_kernel
def kepler_residual(chi: float, args: tuple[float, float, float, float]) -> float:
    """Return the residual of Kepler's equation, r U1 + sigma U2 + U3 - sqrt(mu) t."""
    r, sigma, alpha, scaled_time = args
    u1, u2, u3 = universal_functions(chi, alpha)
    return r * u1 + sigma * u2 + u3 - scaled_time


solve_kepler = secant_solver(kepler_residual)


@noalloc_kernel
def universal_anomaly(
    r: float, sigma: float, alpha: float, scaled_time: float
) -> tuple[float, int]:
    """Solve Kepler's equation for a positive time, and return chi and a status."""
    args = (r, sigma, alpha, scaled_time)
    high = min(scaled_time / r, 1 / math.sqrt(abs(alpha)), (6 * scaled_time) ** (1 / 3))
    low = 0.0
    while high > 0 and kepler_residual(high, args) < 0:
        low, high = high, 2 * high
    chi, status, _ = solve_kepler(args, low, high, 4e-16 * high)
    return chi, OK if status == OK else NOT_CONVERGED


@public
@kernel
def propagate(
    mu: float, position: Vector, velocity: Vector, time: float
) -> tuple[Vector, Vector, int]:
    """Return the position, velocity and status after `time`, which may be negative.

    The status is 0 on success. The method is Lagrange's f and g in universal variables.
    """
    position, velocity = as_tuple(position), as_tuple(velocity)
    r = norm(position)
    alpha = 2 / r - dot(velocity, velocity) / mu
    if not (0 < mu < math.inf and r < math.inf and math.isfinite(alpha) and math.isfinite(time)):
        return NOWHERE, NOWHERE, INVALID_INPUT
    root_mu = math.sqrt(mu)
    scaled_time = root_mu * time
    if alpha > 0 and abs(scaled_time) * alpha**1.5 > TAU:
        scaled_time %= TAU / alpha**1.5
    sign, sigma = math.copysign(1.0, scaled_time), dot(position, velocity) / root_mu
    chi, status = universal_anomaly(r, sign * sigma, alpha, abs(scaled_time))
    u1, u2, _ = universal_functions(sign * chi, alpha)
    end = combine(1 - u2 / r, position, (r * u1 + sigma * u2) / root_mu, velocity)
    distance = norm(end)
    return (
        end,
        combine(-root_mu * u1 / (r * distance), position, 1 - u2 / distance, velocity),
        status,
    )
