"""Scaling of a transfer, so that the optimiser's numbers are all about 1.

Two pieces of debris may be a few metres a second apart, within limits that reach to the Moon. So
the limits are narrowed to what a transfer of about the right cost can reach, and that cost becomes
the unit.
"""

import math

from ...chains.limits import ROUNDING, scaled_limits
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.vectors import scale
from .geometry import (
    RelativeGeometry,
    departure_axes,
    final_polar_state,
    polar_state_on,
    tilt_to_final,
)
from .types import OrientedEllipse, Quaternion, ScaledTransfer, TransferInputs

SLACK = 1e-15  # keeps rounding from making a limit cut an orbit that it only touches
LEAST_UNIT = 5e-5  # a fraction of the speed: below it, rounding would swamp the equalities


@inline_kernel
def rotation_between(a: Quaternion, b: Quaternion) -> Quaternion:
    """Return the quaternion that rotates the axes `a` to `b`.

    The terms are paired so that swapping `a` and `b` gives exactly the inverse.
    """
    return Quaternion(
        a.w * b.w + a.x * b.x + a.y * b.y + a.z * b.z,
        (a.w * b.x - a.x * b.w) - (a.y * b.z - a.z * b.y),
        (a.w * b.y - a.y * b.w) - (a.z * b.x - a.x * b.z),
        (a.w * b.z - a.z * b.w) - (a.x * b.y - a.y * b.x),
    )


@inline_kernel
def apoapsis_u(periapsis: float, e: float) -> float:
    """Return 1/apoapsis radius."""
    return (1 - e) / (1 + e) / periapsis


@noalloc_kernel
def scale_transfer(
    inputs: TransferInputs, initial: OrientedEllipse, final: OrientedEllipse
) -> ScaledTransfer:
    """Return the transfer in units where mu and the periapsis of `initial` are 1."""
    length, size = initial.periapsis, final.periapsis / initial.periapsis
    u_max, u_min, time = scaled_limits(inputs.limits, length, math.sqrt(inputs.mu / length))
    for periapsis, e in ((1.0, initial.e), (size, final.e)):
        for u in (1 / periapsis, apoapsis_u(periapsis, e)):
            if abs(u_max - u) < ROUNDING * u:
                u_max = max(u_max, u + SLACK / periapsis)
            if abs(u_min - u) < ROUNDING * u:
                u_min = min(u_min, u - SLACK / periapsis)
    w, x, y, z = rotation_between(initial.axes, final.axes)
    return ScaledTransfer(initial.e, size, final.e, w, x, y, z, u_max, u_min, time, 1.0, 1.0, 1.0)


@noalloc_kernel
def shared_band(case: ScaledTransfer) -> tuple[float, float]:
    """Return the least and greatest 1/radius that both orbits reach.

    If they share no radius, the first is greater than the second.
    """
    highest = max(apoapsis_u(1.0, case.e), apoapsis_u(case.final_periapsis, case.final_e))
    return highest, min(1.0, 1 / case.final_periapsis)


@noalloc_kernel
def rough_cost(case: ScaledTransfer, geometry: RelativeGeometry) -> float:
    """Return a generous estimate of the Δv: that from node to node, and more if time is short."""
    least = math.inf
    for node in (geometry.node, geometry.node + math.pi):
        axes, (u1, radial1, transverse1) = departure_axes(node), polar_state_on(1.0, case.e, node)
        u2, radial2, transverse2 = final_polar_state(case, geometry, scale(-1.0, axes.out))
        h, turn = math.sqrt(2 / (u1 + u2)), abs(tilt_to_final(geometry, axes))
        cost = abs(h * u1 - transverse1) + abs(h * u2 - transverse2) + abs(radial1 + radial2)
        time = math.pi * (0.5 / u1 + 0.5 / u2) ** 1.5
        least = min(least, (cost + turn * h * min(u1, u2)) * max(1.0, 2 * time / case.max_time))
    return 1.1 * least


@inline_kernel
def u_range_after_burn(periapsis: float, e: float, dv: float) -> tuple[float, float]:
    """Return the greatest and least 1/radius on any orbit that one burn of `dv` can reach."""
    h, u_apoapsis = math.sqrt(periapsis * (1 + e)), apoapsis_u(periapsis, e)
    u_max = 2 / max(h - dv / u_apoapsis, 1e-100) ** 2 - u_apoapsis
    return u_max, 2 / (h + dv * periapsis) ** 2 - 1 / periapsis


@inline_kernel
def apoapsis_speed(periapsis: float, e: float) -> float:
    return (1 - e) / math.sqrt(periapsis * (1 + e))


@noalloc_kernel
def narrow_to_budget(case: ScaledTransfer, most: float) -> ScaledTransfer:
    """Return the case with its limits narrowed and its units chosen for a Δv of at most `most`.

    No transfer within that budget is lost, because each orbit between burns is one burn away from
    the initial or the final orbit.
    """
    size, (top, bottom) = case.final_periapsis, shared_band(case)
    slowest = min(apoapsis_speed(1.0, case.e), apoapsis_speed(size, case.final_e))
    most = min(max(most, LEAST_UNIT * slowest), 1e30)
    initial = u_range_after_burn(1.0, case.e, most)
    final = u_range_after_burn(size, case.final_e, most)
    u_max = min(case.u_max, max(initial[0], final[0]))
    u_min = max(case.u_min, min(initial[1], final[1]))
    # The scaled cost is then near 1/2, which suits the optimiser. The unit of angle is twice the
    # plane change that the budget can buy.
    cost, angle = 2 * min(most, 1 / math.sqrt(min(size, 1.0))), min(2 * most / slowest, 1.0)
    # If both orbits fill most of the range of radii, a coast's shape variables can move only by the
    # square root of the fraction that is left.
    shape = min(1.5 * math.sqrt(max(1 - (bottom - top) / (u_max - u_min), 1e-4)), 1.0)
    return ScaledTransfer(*case[:7], u_max, u_min, case.max_time, cost, angle, shape)
