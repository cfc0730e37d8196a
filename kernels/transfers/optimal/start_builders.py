"""From a rough idea of a transfer to a point at which a descent can start."""

import math
from typing import NamedTuple

import numpy as np

from ...chains.coasts import DOWN, TILT, UP
from ...chains.to_variables import ALMOST, PolarState, departure_variables, set_coast_variables
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2, sincos, wrap
from ...numerics.vectors import Vector, cross, dot, norm
from .geometry import Axes, Pair, at_departure, final_anomaly, swept, tilted
from .model import ARRIVAL, DEPARTURE, FINAL_SIDE, INITIAL_SIDE, LAST_DOWN, LAST_TILT, LAST_UP, LEG
from .types import Case


class Step(NamedTuple):
    """A burn and the arc after it."""

    tilt: float
    sweep: float
    smoothness: float  # 1 for an arc that is tangent at its start, and 0 at its end


@noalloc_kernel
def step_to(axes: Axes, goal: Vector, pole: Vector, smoothness: float) -> Step:
    """The one that reaches this direction, going round the pole anticlockwise."""
    normal = cross(axes.out, goal)
    way = math.copysign(1.0, dot(normal, pole))
    tilt = atan2(way * dot(goal, cross(axes.out, axes.along)), way * dot(goal, axes.along))
    return Step(tilt, wrap(atan2(way * norm(normal), dot(goal, axes.out))), smoothness)


@inline_kernel
def slope_of(place: PolarState) -> float:
    """du/dt, where t is the angle flown."""
    return -place[1] * place[0] / place[2]


@inline_kernel
def clamped(value: float, reach: float) -> float:
    return min(max(value, -reach), reach)


@noalloc_kernel
def shape_between(
    case: Case, start: PolarState, end: PolarState, step: Step
) -> tuple[float, float, PolarState]:
    """`down` and `up` of `joining.coast_between`, and about the velocity that they begin with."""
    (sine, cosine), span = sincos(wrap(step.sweep) / 2), case.u_max - case.u_min
    first, last = max(start[0] - case.u_min, 1e-30), max(end[0] - case.u_min, 1e-30)
    above, below = math.sqrt(first * last), math.sqrt(abs((span - first) * (span - last))) + 1e-30
    leaving, arriving = (
        first * cosine + slope_of(start) * sine,
        last * cosine - slope_of(end) * sine,
    )
    term = arriving + step.smoothness * (leaving - arriving)
    term = clamped(span * cosine + clamped(term - span * cosine, below), above * ALMOST)
    down, up = math.acos(clamped((span * cosine - term) / below, ALMOST)), math.acos(term / above)
    sine = max(sine, 1e-3)
    h = 1 / math.sqrt(case.u_min + (first + last - 2 * term * cosine) / (2 * sine**2))
    return down, up, (start[0], h * (first * cosine - term) / sine, h * start[0])


@noalloc_kernel
def set_departure(start: np.ndarray, case: Case, anomaly: float) -> tuple[Axes, PolarState]:
    start[DEPARTURE], start[INITIAL_SIDE], at = departure_variables(
        case.e, case.u_max, case.u_min, anomaly
    )
    return at_departure(anomaly), at


@noalloc_kernel
def set_last_arc(
    start: np.ndarray, case: Case, pair: Pair, axes: Axes, place: PolarState, step: Step
) -> None:
    """It ends over the point of arrival, or under it."""
    size, end = case.final_periapsis, swept(tilted(axes, step.tilt), step.sweep)
    start[ARRIVAL], start[FINAL_SIDE], (u, radial, transverse) = departure_variables(
        case.final_e, case.u_max * size, case.u_min * size, final_anomaly(pair, end.out)
    )
    goal = u / size, radial / math.sqrt(size), transverse / math.sqrt(size)
    down, up, _ = shape_between(case, place, goal, step)
    start[LAST_DOWN], start[LAST_UP] = down / case.unit_shape, up / case.unit_shape
    start[LAST_TILT] = step.tilt / case.unit_angle


@noalloc_kernel
def set_first_leg(
    start: np.ndarray, case: Case, axes: Axes, place: PolarState, change: PolarState, sweep: float
) -> tuple[Axes, PolarState]:
    """Gives its end."""
    leg = start[LEG:]
    end = set_coast_variables(leg, place, change, sweep, (case.u_max, case.u_min))
    axes, leg[TILT] = swept(tilted(axes, leg[TILT]), sweep), leg[TILT] / case.unit_angle
    leg[DOWN], leg[UP] = leg[DOWN] / case.unit_shape, leg[UP] / case.unit_shape
    return axes, end


@noalloc_kernel
def set_climb(
    start: np.ndarray, case: Case, axes: Axes, place: PolarState, step: Step, u: float
) -> tuple[Axes, PolarState]:
    """A first leg that ends at about this u."""
    _, radial, transverse = shape_between(case, place, (u, 0.0, 1.0), step)[2]
    sine, cosine = sincos(step.tilt)
    change = radial - place[1], transverse * cosine - place[2], transverse * sine
    return set_first_leg(start, case, axes, place, change, step.sweep)
