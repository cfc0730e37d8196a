"""First guesses of legs with a deep-space burn, for v-infinity leveraging and for broken planes."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...cruise.launch_window import BodyState
from ...numerics.vectors import Vector, combine, cross, dot, norm, scale, unit
from ...sun import SUN_MU
from ..legs import (
    ARCS,
    UNKNOWN,
    WITH_BURN,
    SolvedLeg,
    coast,
    lambert_arc,
    leg_with_burn,
    orbit_axes,
    resonant_velocity,
    speed_for_period,
)
from ..nodes import DAY, IS_RETURN, LONGEST, SHORTEST, YEAR, state_in
from .tables import LegTable, append_leg

LARGEST_SEED = 3.0  # km/s of deep-space burn
LEVERAGING_TILTS = (-0.1, 0.0, 0.1)
LEVERAGING_SPAN = 0.25  # of the planet's year, either side of a resonance
BROKEN_SINE = 0.6  # a plane is broken only if the sine of the transfer angle is within this of 0


@noalloc_kernel
def leveraging_leg(
    start: BodyState, end: BodyState, days: float, period: float, tilt: float, fraction: float
) -> SolvedLeg:
    """Return the leg with the least burn among those that leave in one direction.

    The speed is found by Gauss-Newton steps from that of this period, with secant derivatives.
    """
    axes, speed, step = orbit_axes(start), speed_for_period(start.position, period), 0.02
    last: Vector = (math.nan, math.nan, math.nan)
    for number in range(4):
        leaving = combine(1.0, resonant_velocity(axes, speed, tilt, 0.0), -1.0, start.velocity)
        leg = leg_with_burn(start, end, days, 0, (*leaving, fraction), UNKNOWN)
        change = combine(1.0, leg.burn, -1.0, last)
        step *= -dot(leg.burn, change) / dot(change, change) if number else 1.0
        speed, last = speed + step, leg.burn
        if not abs(step) > 0.005:
            break
    return leg


@inline_kernel
def append_seed(
    table: LegTable,
    node: np.ndarray,
    leg: SolvedLeg,
    fraction: float,
    family: float,
    i: int,
    j: int,
) -> None:
    burn = norm(leg.burn)
    if burn < LARGEST_SEED:
        append_leg(table, node, leg.leaving, leg.arriving, (burn, fraction, family, i, j))


@noalloc_kernel
def add_leveraging(
    node: np.ndarray, first: np.ndarray, last: np.ndarray, i: int, j: int, table: LegTable
) -> None:
    """Append the returns that are near a resonance and burn at their last apoapsis."""
    days, start, end = last[0] - first[0], state_in(first, 1), state_in(last, 1)
    years = int(days / node[YEAR] + 0.5)
    if years < 2 or abs(days / node[YEAR] - years) > LEVERAGING_SPAN:
        return
    for revolutions in range(1, 2 + years % 2):
        fraction, family = 1 - 0.5 / revolutions, WITH_BURN + 0.5 * (revolutions - 1)
        for tilt in LEVERAGING_TILTS:
            leg = leveraging_leg(start, end, days, days / revolutions, tilt, fraction)
            append_seed(table, node, leg, fraction, family, i, j)


@inline_kernel
def last_quarter(end: Vector, velocity: Vector) -> float:
    """Return roughly the days in which an arc with this final velocity sweeps its last 90°."""
    h = norm(cross(end, velocity))
    p, r = h * h / SUN_MU, norm(end)
    e_cos, e_sin, total = p / r - 1, h * dot(end, velocity) / (SUN_MU * r), 0.0
    for angle in (math.pi / 12, math.pi / 4, 5 * math.pi / 12):
        total += (p / (1 + e_cos * math.cos(angle) + e_sin * math.sin(angle))) ** 2
    return total * math.pi / (6 * h * DAY)


@noalloc_kernel
def add_broken_planes(
    node: np.ndarray, first: np.ndarray, last: np.ndarray, i: int, j: int, table: LegTable
) -> None:
    """Append the arcs that leave in the first body's plane, and turn 90° before the second body."""
    days, start, end = last[0] - first[0], state_in(first, 1), state_in(last, 1)
    normal, toward = orbit_axes(start)[2], unit(end.position)
    level = combine(1.0, toward, -dot(toward, normal), normal)
    side = dot(cross(unit(start.position), level), normal)
    if dot(start.position, level) > 0 or abs(side) > BROKEN_SINE:
        return
    level = scale(norm(end.position) / norm(level), level)
    for kind in range(ARCS):
        v1, v2, _ = lambert_arc(start.position, level, days, kind, UNKNOWN)
        if v1[0] == v1[0]:
            leaving = combine(1.0, v1, -1.0, start.velocity)
            fraction = min(max(1 - last_quarter(level, v2) / days, 0.05), 0.95)
            leg = leg_with_burn(start, end, days, 0, (*leaving, fraction), UNKNOWN)
            append_seed(table, node, leg, fraction, WITH_BURN + kind / 8, i, j)
        elif kind:
            break


@noalloc_kernel
def add_burn_seeds(node: np.ndarray, starts: np.ndarray, ends: np.ndarray, table: LegTable) -> None:
    """Append the legs to a node that have a deep-space burn."""
    for i in range(len(starts)):
        for j in range(len(ends)):
            if not node[SHORTEST] <= ends[j, 0] - starts[i, 0] <= node[LONGEST]:
                continue
            if not node[IS_RETURN]:
                add_broken_planes(node, starts[i], ends[j], i, j, table)
            elif node[YEAR]:
                add_leveraging(node, starts[i], ends[j], i, j, table)


@noalloc_kernel
def nearest_arc(craft: BodyState, end: Vector, days: float) -> int:
    """Return the kind of Lambert arc to a position that needs the least change of velocity."""
    found, least = 0, math.inf
    for kind in range(ARCS):
        velocity = lambert_arc(craft.position, end, days, kind, UNKNOWN)[0]
        gap = norm(combine(1.0, velocity, -1.0, craft.velocity))
        if gap < least:
            found, least = kind, gap
    return found


@noalloc_kernel
def kind_with_burn(
    start: BodyState, end: BodyState, days: float, leaving: Vector, fraction: float
) -> int:
    """Return the kind of leg that leaves with this excess velocity and has the least burn."""
    craft = BodyState(start.position, combine(1.0, start.velocity, 1.0, leaving))
    craft, _ = coast(craft, fraction * days, math.nan)
    return WITH_BURN + nearest_arc(craft, end.position, (1 - fraction) * days)
