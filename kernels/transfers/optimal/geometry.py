"""The geometry of two orbits in the initial one's perifocal frame, in canonical units."""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...chains.limits import ROUNDING
from ...chains.to_variables import PolarState
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ...numerics.vectors import Vector, X, Y, combine, cross, dot
from .types import ScaledTransfer


class LocalAxes(NamedTuple):
    """The radial and transverse unit vectors at a point of an orbit."""

    out: Vector
    along: Vector


class RelativeGeometry(NamedTuple):
    """How the final orbit lies relative to the initial one."""

    final: LocalAxes  # at the final orbit's periapsis
    normal: Vector  # the final orbit's
    node: float  # an anomaly on the initial orbit; in one plane, where the orbits differ most
    is_coplanar: bool


@noalloc_kernel
def sweep_axes(axes: LocalAxes, angle: float) -> LocalAxes:
    """Return the axes after moving through `angle` along the orbit."""
    (out, along), (sine, cosine) = axes, sincos(angle)
    return LocalAxes(combine(cosine, out, sine, along), combine(-sine, out, cosine, along))


@noalloc_kernel
def tilt_axes(axes: LocalAxes, angle: float) -> LocalAxes:
    """Return the axes after turning the plane by `angle` about the radius."""
    (out, along), (sine, cosine) = axes, sincos(angle)
    return LocalAxes(out, combine(cosine, along, sine, cross(out, along)))


@inline_kernel
def departure_axes(anomaly: float) -> LocalAxes:
    """Return the axes at this true anomaly on the initial orbit."""
    return sweep_axes(LocalAxes(X, Y), anomaly)


@noalloc_kernel
def final_anomaly(geometry: RelativeGeometry, direction: Vector) -> float:
    """Return the true anomaly on the final orbit that is nearest to a direction."""
    return atan2(dot(direction, geometry.final.along), dot(direction, geometry.final.out))


@noalloc_kernel
def tilt_to_final(geometry: RelativeGeometry, axes: LocalAxes) -> float:
    """Return the turn about the radius that brings a plane nearest to the final orbit's."""
    return atan2(
        -dot(geometry.normal, axes.along), dot(geometry.normal, cross(axes.out, axes.along))
    )


@noalloc_kernel
def arrival_anomaly(geometry: RelativeGeometry, table: np.ndarray) -> float:
    """Return the true anomaly on the final orbit at which a table's last burn is made."""
    axes = LocalAxes(X, Y)
    for row in table:
        axes = tilt_axes(sweep_axes(axes, row[burns.SWEEP]), row[burns.TILT])
    return final_anomaly(geometry, axes.out)


@noalloc_kernel
def polar_state_on(periapsis: float, e: float, anomaly: float) -> PolarState:
    """Return 1/radius and the radial and transverse speeds at a true anomaly on an orbit."""
    (sine, cosine), h = sincos(anomaly), math.sqrt(periapsis * (1 + e))
    return (1 + e * cosine) / h**2, e * sine / h, (1 + e * cosine) / h


@noalloc_kernel
def final_polar_state(
    case: ScaledTransfer, geometry: RelativeGeometry, direction: Vector
) -> PolarState:
    """Return the final orbit's polar state at the point nearest to a direction."""
    return polar_state_on(case.final_periapsis, case.final_e, final_anomaly(geometry, direction))


@inline_kernel
def radius_difference(case: ScaledTransfer, apse: Vector) -> tuple[float, float, float]:
    """Return (mean, x, y) such that the initial u minus the final is mean + x cos(t) + y sin(t).

    This holds for coplanar orbits. u is 1/radius, and `apse` is the direction of the final
    periapsis.
    """
    first, last = 1 / (1 + case.e), 1 / (case.final_periapsis * (1 + case.final_e))
    swing = last * case.final_e
    return first - last, first * case.e - swing * apse[0], -swing * apse[1]


@noalloc_kernel
def relative_geometry(case: ScaledTransfer) -> RelativeGeometry:
    """Return the final orbit's axes and the line of nodes, from the case's quaternion."""
    w, x, y, z = case.w, case.x, case.y, case.z
    out = 1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)
    along = 2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)
    normal, (_, most_x, most_y) = cross(out, along), radius_difference(case, out)
    is_coplanar = hypot(normal[0], normal[1]) < ROUNDING
    widest = atan2(most_y, most_x) if hypot(most_x, most_y) > ROUNDING else 0.0
    node = widest if is_coplanar else atan2(normal[0], -normal[1])
    return RelativeGeometry(LocalAxes(out, along), normal, node, is_coplanar)


@noalloc_kernel
def meeting_places(case: ScaledTransfer, geometry: RelativeGeometry) -> tuple[float, float]:
    """Return the two anomalies on the initial orbit at which it can meet the final one."""
    mean, x, y = radius_difference(case, geometry.final.out)
    if not (geometry.is_coplanar and hypot(x, y) > ROUNDING):
        return geometry.node, geometry.node + math.pi
    only_touch = hypot(x, y) - abs(mean) < 1e-15 * max(1.0, 1 / case.final_periapsis)
    aside = math.acos(math.copysign(1.0, -mean) if only_touch else -mean / hypot(x, y))
    return geometry.node + aside, geometry.node - aside


@kernel
def burn_at(case: ScaledTransfer, geometry: RelativeGeometry, anomaly: float) -> np.ndarray:
    """Return the table of a single burn at this anomaly.

    The table is empty unless the orbits meet there, at or above min_radius.
    """
    axes = departure_axes(anomaly)
    u, radial, transverse = polar_state_on(1.0, case.e, anomaly)
    goal = final_polar_state(case, geometry, axes.out)
    meets = abs(u - goal[0]) <= ROUNDING * u and u <= case.u_max * (1 + ROUNDING)
    table = np.zeros((int(meets), burns.COLUMNS))
    for row in table:
        row[burns.SWEEP], row[burns.RADIUS] = wrap(anomaly), 1 / u
        row[burns.RADIAL_IN], row[burns.TRANSVERSE_IN] = radial, transverse
        row[burns.RADIAL_OUT], row[burns.TRANSVERSE_OUT] = goal[1], goal[2]
        row[burns.TILT] = tilt_to_final(geometry, axes)
    return table
