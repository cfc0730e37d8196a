"""The cost of a chain of tangent burns for the optimiser, and the same chain as a table.

Units are mu = 1 and parking periapsis = 1. The variables of each burn but the last are its true
anomaly and its signed size; the last is in closed form. A start fixes which burns brake, by their
bounds, so that the cost is smooth.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import burns
from ..compiler.jit import inner_kernel, kernel, lean_kernel
from ..conics import flight_time
from ..numerics.dual import Dual, atan2, sincos, sqrt, square, value, variable
from ..numerics.elementary import wrap
from ..numerics.multistart import (
    multistart,
)
from ..numerics.workspace import (
    LOWER,
    TRIAL,
    constrain,
    minimize,
    trial_variable,
)
from .tangent import tangent_burn


class Case(NamedTuple):
    e: float
    vinf: float
    alpha: float  # the target's angle from periapsis
    u_max: float  # 1/min_radius
    u_min: float  # 1/max_radius
    legs: int


class Orbit(NamedTuple):
    p: Dual
    e: Dual
    alpha: Dual


@inner_kernel
def after_burn(orbit: Orbit, anomaly: Dual, size: Dual) -> tuple[Orbit, Dual, Dual]:
    """The new orbit, the burn's anomaly on it, and eta."""
    p, e, alpha = orbit
    sine, cosine = sincos(anomaly)
    eta = 1 + size / sqrt((1 + square(e) + 2 * e * cosine) / p)
    e_cos, e_sin = square(eta) * (1 + e * cosine) - 1 + 1e-100, square(eta) * e * sine
    start = atan2(e_sin, e_cos)
    new = Orbit(square(eta) * p, sqrt(square(e_cos) + square(e_sin)), alpha - anomaly + start)
    return new, start, eta


@inner_kernel
def last_burn(orbit: Orbit, vinf: float) -> Dual:
    """`tangent_burn`, with its gradient."""
    p, e, alpha = orbit
    sine, cosine = sincos(alpha)
    w, c = vinf * sqrt(p), 1 - square(e)
    a, b = 2 + 2 * e * cosine + square(w), e * w * sine
    eta = a / (sqrt(square(b) + a * c) + b)
    return sqrt((square(w) + c) * (eta - 1) / ((eta + 1) * p)) + (0.0 if value(c) > 0 else math.inf)


@inner_kernel
def parking_orbit(case: Case) -> Orbit:
    return Orbit(variable(1 + case.e, -1), variable(case.e, -1), variable(case.alpha, -1))


@lean_kernel
def tangent_model(work: np.ndarray, case: Case) -> None:
    """The cost, then each orbit's room above min_radius and below max_radius."""
    _, vinf, _, u_max, u_min, legs = case
    orbit, cost = parking_orbit(case), variable(0.0, -1)
    for leg in range(legs):
        size = trial_variable(work, 2 * leg + 1)
        orbit = after_burn(orbit, trial_variable(work, 2 * leg), size)[0]
        cost = cost - size if work[LOWER, 2 * leg + 1] < 0 else cost + size
        constrain(work, 2 * leg, 1 - (1 + orbit.e) / (orbit.p * u_max))
        constrain(work, 2 * leg + 1, ((1 - orbit.e) / orbit.p - u_min) / math.sqrt(u_min))
    minimize(work, cost + last_burn(orbit, vinf))


merit, try_start, polish = multistart(tangent_model)


@lean_kernel
def exit_burn(p: float, e: float, alpha: float, vinf: float) -> tuple[float, float]:
    """The last burn's anomaly and eta."""
    _, eta, x, y = tangent_burn(e, vinf * math.sqrt(p), math.cos(alpha), math.sin(alpha))
    return math.atan2(y, x), eta


@kernel
def burns_of(work: np.ndarray, case: Case) -> np.ndarray:
    """The escape in row TRIAL as a table."""
    table, orbit, start = np.empty((case.legs + 1, burns.COLUMNS)), parking_orbit(case), 0.0
    for leg, row in enumerate(table):
        p, e = value(orbit.p), value(orbit.e)
        anomaly, eta = exit_burn(p, e, value(orbit.alpha), case.vinf)
        next_start = 0.0
        if leg < case.legs:
            anomaly = work[TRIAL, 2 * leg]
            orbit, on_new, factor = after_burn(
                orbit, variable(anomaly, -1), trial_variable(work, 2 * leg + 1)
            )
            next_start, eta = value(on_new), value(factor)
        sweep = wrap(anomaly - start)
        coast = flight_time(1.0, p, e, start, sweep) if leg else 0.0
        burn = burns.tangent_row(burns.Point(p, e, p**-0.5, anomaly), eta, sweep, coast)
        for column, entry in enumerate(burn):
            row[column] = entry
        start = next_start
    return table
