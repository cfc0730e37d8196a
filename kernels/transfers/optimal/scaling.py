"""From the caller's units to those in which the optimiser's numbers are all about 1.

Two pieces of debris may be a few metres a second apart, in limits that reach to the Moon. So the
limits are narrowed to what a transfer of about the right cost can reach, and that cost is the unit.
"""

import math

from ...chains.limits import ROUNDING, scaled_limits
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.vectors import scale
from .geometry import Pair, at_departure, final_place, place_on, tilt_to_final
from .types import Case, Ellipse, Setting, Turn

SLACK = 1e-15  # lest rounding make a limit cut an orbit that it only touches
LEAST_UNIT = 5e-5  # of the speed: below it, the closures would be lost in rounding


@inline_kernel
def turn_between(a: Turn, b: Turn) -> Turn:
    """Its terms are paired so that the way back has the same bits."""
    return Turn(
        a.w * b.w + a.x * b.x + a.y * b.y + a.z * b.z,
        (a.w * b.x - a.x * b.w) - (a.y * b.z - a.z * b.y),
        (a.w * b.y - a.y * b.w) - (a.z * b.x - a.x * b.z),
        (a.w * b.z - a.z * b.w) - (a.x * b.y - a.y * b.x),
    )


@inline_kernel
def apoapsis_u(periapsis: float, e: float) -> float:
    return (1 - e) / (1 + e) / periapsis


@noalloc_kernel
def case_of(setting: Setting, initial: Ellipse, final: Ellipse) -> Case:
    length, size = initial.periapsis, final.periapsis / initial.periapsis
    u_max, u_min, time = scaled_limits(setting.limits, length, math.sqrt(setting.mu / length))
    for periapsis, e in ((1.0, initial.e), (size, final.e)):
        for u in (1 / periapsis, apoapsis_u(periapsis, e)):
            if abs(u_max - u) < ROUNDING * u:
                u_max = max(u_max, u + SLACK / periapsis)
            if abs(u_min - u) < ROUNDING * u:
                u_min = min(u_min, u - SLACK / periapsis)
    w, x, y, z = turn_between(initial.axes, final.axes)
    return Case(initial.e, size, final.e, w, x, y, z, u_max, u_min, time, 1.0, 1.0, 1.0)


@noalloc_kernel
def shared_band(case: Case) -> tuple[float, float]:
    """The least and most u that both orbits reach, in the wrong order if there are none."""
    highest = max(apoapsis_u(1.0, case.e), apoapsis_u(case.final_periapsis, case.final_e))
    return highest, min(1.0, 1 / case.final_periapsis)


@noalloc_kernel
def rough_cost(case: Case, pair: Pair) -> float:
    """Somewhat more than most transfers cost: from node to node, and more if time is short."""
    least = math.inf
    for node in (pair.node, pair.node + math.pi):
        axes, (u1, radial1, transverse1) = at_departure(node), place_on(1.0, case.e, node)
        u2, radial2, transverse2 = final_place(case, pair, scale(-1.0, axes.out))
        h, turn = math.sqrt(2 / (u1 + u2)), abs(tilt_to_final(pair, axes))
        cost = abs(h * u1 - transverse1) + abs(h * u2 - transverse2) + abs(radial1 + radial2)
        time = math.pi * (0.5 / u1 + 0.5 / u2) ** 1.5
        least = min(least, (cost + turn * h * min(u1, u2)) * max(1.0, 2 * time / case.max_time))
    return 1.1 * least


@inline_kernel
def reach_from(periapsis: float, e: float, dv: float) -> tuple[float, float]:
    """The most and least u of any orbit that is one such burn away."""
    h, u_apoapsis = math.sqrt(periapsis * (1 + e)), apoapsis_u(periapsis, e)
    u_max = 2 / max(h - dv / u_apoapsis, 1e-100) ** 2 - u_apoapsis
    return u_max, 2 / (h + dv * periapsis) ** 2 - 1 / periapsis


@inline_kernel
def slowest_on(periapsis: float, e: float) -> float:
    return (1 - e) / math.sqrt(periapsis * (1 + e))


@noalloc_kernel
def within_reach(case: Case, most: float) -> Case:
    """Nothing that costs `most` or less is lost: each orbit between is one burn from an end."""
    size, (top, bottom) = case.final_periapsis, shared_band(case)
    slowest = min(slowest_on(1.0, case.e), slowest_on(size, case.final_e))
    most = min(max(most, LEAST_UNIT * slowest), 1e30)
    initial, final = reach_from(1.0, case.e, most), reach_from(size, case.final_e, most)
    u_max = min(case.u_max, max(initial[0], final[0]))
    u_min = max(case.u_min, min(initial[1], final[1]))
    # The cost comes out near 1/2, as the optimiser likes, and the angle is twice what it can buy.
    cost, angle = 2 * min(most, 1 / math.sqrt(min(size, 1.0))), min(2 * most / slowest, 1.0)
    # Where both orbits fill most of the band, a leg's apses can move by only the root of the rest.
    shape = min(1.5 * math.sqrt(max(1 - (bottom - top) / (u_max - u_min), 1e-4)), 1.0)
    return Case(*case[:7], u_max, u_min, case.max_time, cost, angle, shape)
