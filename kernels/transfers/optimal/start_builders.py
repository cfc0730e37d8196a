"""Functions that turn a rough outline of a transfer into the optimiser's variables."""

import math
from typing import NamedTuple

import numpy as np

from ...chains.coasts import DOWN, TILT, UP
from ...chains.to_variables import ALMOST, PolarState, departure_variables, set_coast_variables
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2, sincos, wrap
from ...numerics.vectors import Vector, cross, dot, norm
from .geometry import (
    LocalAxes,
    RelativeGeometry,
    departure_axes,
    final_anomaly,
    sweep_axes,
    tilt_axes,
)
from .model import (
    ARRIVAL,
    DEPARTURE,
    FINAL_SIDE,
    FIRST_COAST,
    INITIAL_SIDE,
    LAST_DOWN,
    LAST_TILT,
    LAST_UP,
)
from .types import ScaledTransfer


class ArcOutline(NamedTuple):
    """The plane change of a burn, and the rough shape of the arc after it."""

    tilt: float
    sweep: float
    tangency_at_start: float  # 1 for an arc that is tangent at its start, and 0 at its end


@noalloc_kernel
def outline_to(axes: LocalAxes, goal: Vector, pole: Vector, tangency_at_start: float) -> ArcOutline:
    """Return the arc that reaches the direction `goal`, going anticlockwise about `pole`."""
    normal = cross(axes.out, goal)
    way = math.copysign(1.0, dot(normal, pole))
    tilt = atan2(way * dot(goal, cross(axes.out, axes.along)), way * dot(goal, axes.along))
    return ArcOutline(tilt, wrap(atan2(way * norm(normal), dot(goal, axes.out))), tangency_at_start)


@inline_kernel
def slope_of(place: PolarState) -> float:
    """Return du/dt, where u is 1/radius and t is the angle flown."""
    return -place[1] * place[0] / place[2]


@inline_kernel
def clamped(value: float, bound: float) -> float:
    """Return the value limited to the range from `-bound` to `bound`."""
    return min(max(value, -bound), bound)


@noalloc_kernel
def shape_between(
    case: ScaledTransfer, start: PolarState, end: PolarState, step: ArcOutline
) -> tuple[float, float, PolarState]:
    """Return `down` and `up` for `final_arc.coast_between`, and roughly the arc's first state."""
    (sine, cosine), span = sincos(wrap(step.sweep) / 2), case.u_max - case.u_min
    first, last = max(start[0] - case.u_min, 1e-30), max(end[0] - case.u_min, 1e-30)
    above, below = math.sqrt(first * last), math.sqrt(abs((span - first) * (span - last))) + 1e-30
    leaving = first * cosine + slope_of(start) * sine
    arriving = last * cosine - slope_of(end) * sine
    term = arriving + step.tangency_at_start * (leaving - arriving)
    term = clamped(span * cosine + clamped(term - span * cosine, below), above * ALMOST)
    down, up = math.acos(clamped((span * cosine - term) / below, ALMOST)), math.acos(term / above)
    sine = max(sine, 1e-3)
    h = 1 / math.sqrt(case.u_min + (first + last - 2 * term * cosine) / (2 * sine**2))
    return down, up, (start[0], h * (first * cosine - term) / sine, h * start[0])


@noalloc_kernel
def set_departure(
    start: np.ndarray, case: ScaledTransfer, anomaly: float
) -> tuple[LocalAxes, PolarState]:
    """Set the point of departure in `start`, and return the axes and the state there."""
    start[DEPARTURE], start[INITIAL_SIDE], at = departure_variables(
        case.e, case.u_max, case.u_min, anomaly
    )
    return departure_axes(anomaly), at


@noalloc_kernel
def set_last_arc(
    start: np.ndarray,
    case: ScaledTransfer,
    geometry: RelativeGeometry,
    axes: LocalAxes,
    place: PolarState,
    step: ArcOutline,
) -> None:
    """Set the last arc in `start`, and put the arrival at the nearest point of the final orbit."""
    size, end = case.final_periapsis, sweep_axes(tilt_axes(axes, step.tilt), step.sweep)
    start[ARRIVAL], start[FINAL_SIDE], (u, radial, transverse) = departure_variables(
        case.final_e, case.u_max * size, case.u_min * size, final_anomaly(geometry, end.out)
    )
    goal = u / size, radial / math.sqrt(size), transverse / math.sqrt(size)
    down, up, _ = shape_between(case, place, goal, step)
    start[LAST_DOWN], start[LAST_UP] = down / case.unit_shape, up / case.unit_shape
    start[LAST_TILT] = step.tilt / case.unit_angle


@noalloc_kernel
def set_first_coast(
    start: np.ndarray,
    case: ScaledTransfer,
    axes: LocalAxes,
    place: PolarState,
    change: PolarState,
    sweep: float,
) -> tuple[LocalAxes, PolarState]:
    """Set the first of two coasts in `start`, and return the axes and the state at its end."""
    variables = start[FIRST_COAST:]
    end = set_coast_variables(variables, place, change, sweep, (case.u_max, case.u_min))
    axes = sweep_axes(tilt_axes(axes, variables[TILT]), sweep)
    variables[TILT] = variables[TILT] / case.unit_angle
    variables[DOWN] = variables[DOWN] / case.unit_shape
    variables[UP] = variables[UP] / case.unit_shape
    return axes, end


@noalloc_kernel
def set_climb(
    start: np.ndarray,
    case: ScaledTransfer,
    axes: LocalAxes,
    place: PolarState,
    step: ArcOutline,
    u: float,
) -> tuple[LocalAxes, PolarState]:
    """Set a first coast that ends at about 1/radius = `u`, and return its end's axes and state."""
    _, radial, transverse = shape_between(case, place, (u, 0.0, 1.0), step)[2]
    sine, cosine = sincos(step.tilt)
    change = radial - place[1], transverse * cosine - place[2], transverse * sine
    return set_first_coast(start, case, axes, place, change, step.sweep)
