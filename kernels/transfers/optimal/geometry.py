"""How the two orbits lie, in the initial one's axes, and the single burn where they meet."""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...chains.limits import ROUNDING
from ...chains.to_variables import PolarState
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ...numerics.vectors import Vector, X, Y, combine, cross, dot
from .types import Case


class Axes(NamedTuple):
    """Radial and transverse, at a point of an orbit."""

    out: Vector
    along: Vector


class Pair(NamedTuple):
    final: Axes  # at the final orbit's periapsis
    normal: Vector  # the final orbit's
    node: float  # an anomaly on the initial orbit; in one plane, where the orbits differ most
    is_coplanar: bool


@noalloc_kernel
def swept(axes: Axes, angle: float) -> Axes:
    (out, along), (sine, cosine) = axes, sincos(angle)
    return Axes(combine(cosine, out, sine, along), combine(-sine, out, cosine, along))


@noalloc_kernel
def tilted(axes: Axes, angle: float) -> Axes:
    (out, along), (sine, cosine) = axes, sincos(angle)
    return Axes(out, combine(cosine, along, sine, cross(out, along)))


@inline_kernel
def at_departure(anomaly: float) -> Axes:
    return swept(Axes(X, Y), anomaly)


@noalloc_kernel
def final_anomaly(pair: Pair, direction: Vector) -> float:
    return atan2(dot(direction, pair.final.along), dot(direction, pair.final.out))


@noalloc_kernel
def tilt_to_final(pair: Pair, axes: Axes) -> float:
    """The tilt that brings a plane nearest to the final orbit's."""
    return atan2(-dot(pair.normal, axes.along), dot(pair.normal, cross(axes.out, axes.along)))


@noalloc_kernel
def arrival_anomaly(pair: Pair, table: np.ndarray) -> float:
    axes = Axes(X, Y)
    for row in table:
        axes = tilted(swept(axes, row[burns.SWEEP]), row[burns.TILT])
    return final_anomaly(pair, axes.out)


@noalloc_kernel
def place_on(periapsis: float, e: float, anomaly: float) -> PolarState:
    (sine, cosine), h = sincos(anomaly), math.sqrt(periapsis * (1 + e))
    return (1 + e * cosine) / h**2, e * sine / h, (1 + e * cosine) / h


@noalloc_kernel
def final_place(case: Case, pair: Pair, direction: Vector) -> PolarState:
    """Where the final orbit is in this direction, or nearest to it."""
    return place_on(case.final_periapsis, case.final_e, final_anomaly(pair, direction))


@inline_kernel
def difference(case: Case, apse: Vector) -> tuple[float, float, float]:
    """In one plane, the initial orbit's u exceeds the final's by mean + x cos(t) + y sin(t)."""
    first, last = 1 / (1 + case.e), 1 / (case.final_periapsis * (1 + case.final_e))
    swing = last * case.final_e
    return first - last, first * case.e - swing * apse[0], -swing * apse[1]


@noalloc_kernel
def pair_of(case: Case) -> Pair:
    w, x, y, z = case.w, case.x, case.y, case.z
    out = 1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)
    along = 2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)
    normal, (_, most_x, most_y) = cross(out, along), difference(case, out)
    is_coplanar = hypot(normal[0], normal[1]) < ROUNDING
    widest = atan2(most_y, most_x) if hypot(most_x, most_y) > ROUNDING else 0.0
    node = widest if is_coplanar else atan2(normal[0], -normal[1])
    return Pair(Axes(out, along), normal, node, is_coplanar)


@noalloc_kernel
def meeting_places(case: Case, pair: Pair) -> tuple[float, float]:
    """The two anomalies on the initial orbit where it meets the final one, or may."""
    mean, x, y = difference(case, pair.final.out)
    if not (pair.is_coplanar and hypot(x, y) > ROUNDING):
        return pair.node, pair.node + math.pi
    only_touch = hypot(x, y) - abs(mean) < 1e-15 * max(1.0, 1 / case.final_periapsis)
    aside = math.acos(math.copysign(1.0, -mean) if only_touch else -mean / hypot(x, y))
    return pair.node + aside, pair.node - aside


@kernel
def burn_at(case: Case, pair: Pair, anomaly: float) -> np.ndarray:
    """The table of one burn there; empty unless the orbits meet, at or above min_radius."""
    axes = at_departure(anomaly)
    u, radial, transverse = place_on(1.0, case.e, anomaly)
    goal = final_place(case, pair, axes.out)
    meets = abs(u - goal[0]) <= ROUNDING * u and u <= case.u_max * (1 + ROUNDING)
    table = np.zeros((int(meets), burns.COLUMNS))
    for row in table:
        row[burns.SWEEP], row[burns.RADIUS] = wrap(anomaly), 1 / u
        row[burns.RADIAL_IN], row[burns.TRANSVERSE_IN] = radial, transverse
        row[burns.RADIAL_OUT], row[burns.TRANSVERSE_OUT] = goal[1], goal[2]
        row[burns.TILT] = tilt_to_final(pair, axes)
    return table
