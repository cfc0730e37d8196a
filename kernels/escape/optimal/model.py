"""The cost and constraints of an escape for the optimiser, and its burns. All of it is traced."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...chains.coasts import (
    Coast,
    CoastVariables,
    LocalState,
    Velocity,
    burn_rows,
    coast_from,
    double_angle,
    rotate_axes,
    state_on_orbit,
    sum_of_burns,
    time_constraint,
)
from ...compiler.tracing import Number, square_root, where
from ...optimizer.autodiff import sincos, sqrt, square
from ..types import Case, Mount

# A point's slots. The first are choices: the hyperbola's way round the body (positive for the short
# way, negative for the long, 0 for onward), the `side` of `departure`, and which legs are open.
WAY, SIDE, OPEN = range(3)
LOOP = OPEN  # in a variant that has loops, which has no open legs
# Then come the variables: the two of `Mount`, the place of departure, and each leg's.
SWIVEL, TIP, DEPARTURE, LEGS = range(5, 9)
FOLLOWS = SWIVEL  # in a prototype: whether its departure is measured from the target's longitude
CASE_FIELDS, MOUNT_FIELDS = len(Case._fields), len(Mount._fields)


class Variant(NamedTuple):
    """What a routine is made for."""

    legs: int
    timed: bool
    flown: bool  # whether a leg may be open
    free: bool  # whether the orbit may be turned
    loops: bool = False  # whether a leg may be a loop


class Hyperbola(NamedTuple):
    """The velocity that reaches the target."""

    radial: Number
    transverse: Number
    normal: Number
    clearance: Number  # negative if it flies through a periapsis below the limit


class Chain(NamedTuple):
    half_anomaly: list[Number]  # sine and cosine, at the first burn
    coasts: list[Coast]
    arrivals: list[LocalState]  # at each burn
    velocities: list[Velocity]  # after each, in the axes of its arrival
    clearance: Number


def hyperbola_from(
    state: LocalState, target: Sequence[Number], vinf: Number, way: Number
) -> Hyperbola:
    """Half angles keep all of it regular where the target is straight behind the body."""
    toward, along, normal = target[0], target[1] + 1e-19, target[2]
    way = where(along * 1e-3 + way < 0, -1.0, 1.0)
    off_axis, larger = square_root(square(along) + square(normal)), sqrt(0.5 + 0.5 * abs(toward))
    smaller = 0.5 * off_axis / larger
    sine, cosine = where(toward < 0, (larger, smaller), (smaller, larger))
    root = way * sqrt(0.5 * state.u + square(0.5 * vinf * cosine))
    radial, level = 2 * root * cosine - vinf * square(sine), sine * (2 * root + vinf * cosine)
    h, share = way * level / state.u, level / off_axis
    y = sqrt(state.u + square(vinf) / (1 + sqrt(1 + square(vinf * h))))
    return Hyperbola(
        radial, share * along, share * normal, radial / y + h * sqrt(state.margin_below)
    )


def swivelled(point: Sequence[Number], mount: Mount) -> Sequence[Number]:
    """As `mounting.target_from`."""
    x, y = rotate_axes(mount.x, mount.y, *sincos(mount.raan + mount.swivels * point[SWIVEL]))
    tipped = mount.tips * (math.pi / 2) * (1 - sincos(point[TIP])[1])
    y, z = rotate_axes(y, mount.z, *sincos(mount.inclination + tipped))
    x, y = rotate_axes(x, y, mount.omega_sine, mount.omega_cosine)
    return mount.sense * x, y, z


def fly(point: Sequence[Number], fields: Sequence[Number], variant: Variant) -> Chain:
    case, mount = Case(*fields[:CASE_FIELDS]), Mount(*fields[CASE_FIELDS:][:MOUNT_FIELDS])
    return fly_at(swivelled(point, mount) if variant.free else case[2:5], point, case, variant)


def fly_at(aim: Sequence[Number], point: Sequence[Number], case: Case, variant: Variant) -> Chain:
    x, y, normal = aim
    u_min = case.u_min if variant.legs else 0 * case.u_min  # a single burn flies no orbit
    state, *half_anomaly = state_on_orbit(case.e, case.u_max, u_min, point[DEPARTURE], point[SIDE])
    toward, along = rotate_axes(x, y, *double_angle(*half_anomaly))
    arrivals, velocities, coasts = [], [], []
    for number in range(variant.legs):
        if number == 1:
            above = state.margin_above + (u_min - case.later_u_min)
            state, u_min = state._replace(margin_above=above), case.later_u_min
        leg = CoastVariables(*point[LEGS + 4 * number :][:4])
        is_open = point[OPEN + number] > 0 if variant.flown else None
        is_phasing = point[LOOP + number] > 0 if variant.loops else None
        coast = coast_from(state, leg, u_min, is_open, is_phasing)
        (sine, cosine), after = sincos(leg.tilt), coast.start
        arrivals.append(state)
        velocities.append((after.radial, after.transverse * cosine, after.transverse * sine))
        coasts.append(coast)
        along, normal = rotate_axes(along, normal, sine, cosine)
        toward, along = rotate_axes(
            toward, along, *double_angle(coast.half_sine, coast.half_cosine)
        )
        state = coast.end
    last = hyperbola_from(state, (toward, along, normal), case.vinf, point[WAY])
    return Chain(half_anomaly, coasts, [*arrivals, state], [*velocities, last[:3]], last.clearance)


def cost_and_rooms(
    variant: Variant, point: list[Number], fields: list[Number]
) -> tuple[Number, list[Number]]:
    return priced(fly(point, fields, variant), Case(*fields[:CASE_FIELDS]), variant)


def priced(chain: Chain, case: Case, variant: Variant) -> tuple[Number, list[Number]]:
    cost = sum_of_burns(chain.arrivals, chain.velocities)
    if not variant.timed:
        return cost, [chain.clearance]
    return cost, [chain.clearance, time_constraint(chain.coasts, case.max_time)]


def burns_at(variant: Variant, point: list[Number], fields: list[Number]) -> list[Number]:
    return burn_rows(*fly(point, fields, variant)[:4])
