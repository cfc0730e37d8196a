"""The exact cost of two burns between drifting orbits, and its constraints. For floats or lanes."""

import math
from typing import NamedTuple

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import Real, hypot, sincos
from ...numerics.vectors import Vector, combine, cross, dot, scale
from ..motion import (
    MeanState,
    angle_to,
    center_of,
    coast,
    drifted,
    normal_of,
    rates_of,
    signed,
    speeds_of,
)


class TransferRules(NamedTuple):
    """What two burns must keep to."""

    j2: float
    clock: (
        float  # 1 if the craft must wait for the place of its first burn, and 0 if it starts there
    )
    meets: bool  # whether it must arrive where the target is
    earliest: float
    latest: float
    min_radius: float  # for the orbit between the burns
    max_radius: float
    precision: float  # how near to come to the goal's orbit, as a share of the radius


class BurnVariables(NamedTuple):
    """The five numbers that fix both burns, since the second matches the goal's velocity."""

    wait: Real  # the angle from the start to the first burn
    w: Real  # the first burn's change of w
    q_along: Real
    tilt: Real  # the angle by which it turns the plane
    sweep: Real  # the angle from there to the second burn


class TwoBurns(NamedTuple):
    """The states before and after each of two burns."""

    leaving: MeanState
    left: MeanState
    arriving: MeanState
    arrived: MeanState
    misses: tuple[Real, Real, Real]  # in 1/radius, in the angle off the plane, and in phase


class ExactTransfer(NamedTuple):
    """Two burns that meet their constraints, unless the cost is inf."""

    cost: float
    burn: BurnVariables
    flown: TwoBurns


TwoTransfers = tuple[ExactTransfer, ExactTransfer]


@inline_kernel
def after_burn(state: MeanState, burn: BurnVariables) -> MeanState:
    sine, cosine = sincos(burn.tilt)
    along = combine(cosine, state.along, sine, normal_of(state))
    q = state.q_out - burn.w, state.q_along + burn.q_along
    return MeanState(state.time, state.out, along, state.w + burn.w, *q)


@inline_kernel
def join(
    j2: float, state: MeanState, goal: MeanState, has_phase: bool
) -> tuple[MeanState, tuple[Real, Real, Real]]:
    """Return the state with the velocity of the goal's orbit in its direction, and the misses."""
    rates = rates_of(j2, goal)
    orbit = drifted(goal, rates, state.time)
    normal = normal_of(orbit)
    along = cross(normal, state.out)
    along = scale(1 / math.sqrt(dot(along, along)), along)
    q = combine(orbit.q_out, orbit.out, orbit.q_along, orbit.along)
    q_out = state.w + state.q_out - goal.w  # so that the position stays as it is
    joined = MeanState(state.time, state.out, along, goal.w, q_out, dot(q, along))
    phase = 0.0 * q_out
    if has_phase:
        mean_sweep = angle_to(orbit, state.out) - center_of(joined) + center_of(goal)
        phase = signed(mean_sweep - rates.anomaly * (state.time - goal.time))
    return joined, (q_out - dot(q, state.out), dot(normal, state.out), phase)


@noalloc_kernel
def fly_burns(
    rules: TransferRules, start: MeanState, goal: MeanState, burn: BurnVariables
) -> TwoBurns:
    leaving = coast(rules.j2, start, burn.wait, rules.clock)
    left = after_burn(leaving, burn)
    arriving = coast(rules.j2, left, burn.sweep, 1.0)
    return TwoBurns(leaving, left, arriving, *join(rules.j2, arriving, goal, rules.meets))


@noalloc_kernel
def fly_to_drift(
    rules: TransferRules, start: MeanState, burn: BurnVariables, entry: BurnVariables
) -> TwoBurns:
    """Fly two burns, of which the second has no goal and makes the changes in `entry`."""
    leaving = coast(rules.j2, start, burn.wait, rules.clock)
    left = after_burn(leaving, burn)
    arriving = coast(rules.j2, left, burn.sweep, 1.0)
    return TwoBurns(leaving, left, arriving, after_burn(arriving, entry), (0.0, 0.0, 0.0))


@inline_kernel
def change_of(before: MeanState, after: MeanState) -> Vector:
    """Return a burn's radial, transverse and normal components."""
    (old_radial, old), (radial, new) = speeds_of(before), speeds_of(after)
    turned = new * dot(after.along, before.along), new * dot(after.along, normal_of(before))
    return radial - old_radial, turned[0] - old, turned[1]


@inline_kernel
def burn_changes(flown: TwoBurns) -> tuple[Vector, Vector]:
    return change_of(flown.leaving, flown.left), change_of(flown.arriving, flown.arrived)


@inline_kernel
def total_of(changes: tuple[Vector, Vector], floor: float) -> Real:
    """Return the Δv of two burns, with the corner at a burn of zero rounded over `floor`."""
    first, second = changes
    return math.sqrt(dot(first, first) + floor**2) + math.sqrt(dot(second, second) + floor**2)


@inline_kernel
def excesses(rules: TransferRules, flown: TwoBurns) -> tuple[Real, ...]:
    """Return by how much each limit is broken: three on the times, and two on 1/radius."""
    first, last = flown.left.time, flown.arriving.time
    w, q = flown.left.w, hypot(flown.left.q_out, flown.left.q_along)
    times = rules.earliest - first, last - rules.latest, first - last
    return times + (w + q - 1 / rules.min_radius, 1 / rules.max_radius - w + q)
