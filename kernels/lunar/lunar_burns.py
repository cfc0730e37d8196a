"""The burns at the Moon, for the excess velocity with which a craft arrives."""

import math
from typing import NamedTuple

from .. import burns
from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..escape.optimal.cell import Escape
from ..missions.optimal import EndpointOrbit, escape_from
from ..missions.single_burn import PeriapsisBurn
from ..numerics.elementary import atan2, wrap
from ..numerics.vectors import ZERO, Vector, X, Y, Z, combine, cross, dot, norm, scale, unit
from ..status import OK
from .planes import Angles, angles_of, can_contain, normal_through, turn_axes

STEEPEST = 5.0  # a cap on the slope of the cost, which is singular opposite the asymptote
# Below these values of `sine_to_asymptote`, a burn's slope is unreliable, and adjusting diverges.
SENSITIVE, SINGULAR = 0.25, 0.08
GRAZING = 1e-5  # of min_radius, by which an adjusted hyperbola may pass below it: about 20 m
DIFFERENCE = 1e-6  # km/s


class MoonEnd(NamedTuple):
    """The lunar orbit and its limits."""

    burn: PeriapsisBurn
    orbit: EndpointOrbit


class MoonChoice(NamedTuple):
    """What the lunar burns leave open, which affects only the coast from Earth."""

    # If the search finds the plane, a negative angle mirrors the burns in the plane of the
    # asymptote and the pole. Otherwise it is the `angle` of `normal_through` if the node is free,
    # and else the inclination.
    angle: float
    impulses: float
    sets_plane: bool  # whether `angle` sets the plane, and not the search


class CaptureBurn(NamedTuple):
    """The burn that ends the coast, relative to the Moon."""

    excess: Vector  # of the hyperbola that osculates there
    position: Vector
    before: Vector
    after: Vector


class LunarBurns(NamedTuple):
    """The burns at the Moon. Their Δv is inf if there are none within the limits."""

    first: CaptureBurn
    dv: float
    slope: Vector  # of the Δv by the excess velocity, less that of `tangent_cost`
    searched_for: Vector  # the excess velocity for which any later burns were found
    status: int
    impulses: float
    flight_time: float
    saving: float  # over one burn
    angles: Angles  # NaN after `tangent_capture`, where `lunar_angles` finds them


@inline_kernel
def has_free_plane(orbit: EndpointOrbit) -> bool:
    """Return whether an orbit's node is free, and its periapsis too if it has one."""
    return math.isnan(orbit.angles[1]) and (orbit.parking.e == 0 or math.isnan(orbit.angles[2]))


@inline_kernel
def can_mirror(orbit: EndpointOrbit) -> bool:
    """Return whether an orbit's mirror image in a plane through the pole has the given angles."""
    return math.isnan(orbit.angles[1]) and not abs(orbit.angles[0] - math.pi / 2) > 1e-12


@inline_kernel
def can_choose_plane(end: MoonEnd, choice: MoonChoice, excess: Vector) -> bool:
    """Return whether a choice turns the orbit to contain the asymptote."""
    inclination, raan, _ = end.orbit.angles
    is_chosen = choice.sets_plane and math.isnan(raan)
    return is_chosen and can_contain(unit(excess), end.burn.pole, inclination)


@inline_kernel
def is_tangent(end: MoonEnd, choice: MoonChoice, excess: Vector) -> bool:
    """Return whether one tangent burn at periapsis is known to be the best capture."""
    (lowest, highest, _), periapsis = end.orbit.limits, end.orbit.parking.periapsis
    is_best = end.burn.max_sin_declination >= 0  # which means that the limits allow no dive
    is_best |= choice.impulses == 1 and lowest <= periapsis <= highest
    return is_best and has_free_plane(end.orbit) and can_choose_plane(end, choice, excess)


@inline_kernel
def tangent_cost(end: MoonEnd, excess: Vector) -> float:
    """Return the Δv of one tangent burn at periapsis."""
    return math.sqrt(dot(excess, excess) + end.burn.escape_speed_squared) - end.burn.orbital_speed


@inline_kernel
def chosen_normal(end: MoonEnd, choice: MoonChoice, excess: Vector) -> Vector:
    """Return the real normal of the lunar orbit, where `can_choose_plane`."""
    return normal_through(unit(excess), end.burn.pole, end.orbit.angles[0], choice.angle)


@noalloc_kernel
def tangent_capture(end: MoonEnd, choice: MoonChoice, excess: Vector) -> LunarBurns:
    """Return the capture by one tangent burn at periapsis, in the chosen plane."""
    (mu, periapsis, _), dv = end.orbit.parking, tangent_cost(end, excess)
    normal, along = scale(-end.orbit.sense, chosen_normal(end, choice, excess)), unit(excess)
    cosine = 1 / (1 + periapsis * dot(excess, excess) / mu)
    out = combine(cosine, along, -math.sqrt(1 - cosine * cosine), cross(normal, along))
    ahead, speed = cross(normal, out), end.burn.orbital_speed
    burn = CaptureBurn(excess, scale(periapsis, out), scale(speed + dv, ahead), scale(speed, ahead))
    unknown = math.nan, math.nan, math.nan
    return LunarBurns(burn, dv, ZERO, excess, OK, 1.0, 0.0, 0.0, unknown)


@kernel
def search_capture(end: MoonEnd, choice: MoonChoice, excess: Vector) -> Escape:
    """Return the optimal capture, or for a return the escape, before any mirroring."""
    orbit, angles = end.orbit, end.orbit.angles
    if can_choose_plane(end, choice, excess):
        found = angles_of(chosen_normal(end, choice, excess), X, orbit.node, end.burn.pole)
        angles = found[0], found[1], angles[2]
    elif choice.sets_plane and math.isnan(angles[0]):
        angles = (min(max(choice.angle, 0.0), math.pi),) + angles[1:]
    orbit = EndpointOrbit(*orbit[:4], angles, orbit.node, choice.impulses, orbit.model_table)
    return escape_from(orbit, end.burn, scale(-orbit.sense, excess))


@noalloc_kernel
def mirror_of(end: MoonEnd, choice: MoonChoice, excess: Vector) -> Vector:
    """Return the normal of the plane in which the burns are mirrored, or zero if they are not."""
    is_mirrored = choice.angle < 0 and can_mirror(end.orbit) and not choice.sets_plane
    return scale(1.0 * is_mirrored, unit(cross(end.burn.pole, excess)))


@inline_kernel
def mirrored(vector: Vector, mirror: Vector) -> Vector:
    return combine(1.0, vector, -2 * dot(vector, mirror), mirror)


@noalloc_kernel
def first_burn(end: MoonEnd, escape: Escape, excess: Vector, mirror: Vector) -> CaptureBurn:
    """Return the burn that an escape's table has last, as the first of a capture."""
    (table, scales), x_axis, pole = escape.scaled_burns, end.orbit.node, end.burn.pole
    out, along = turn_axes(x_axis, cross(pole, x_axis), escape.raan)
    along = turn_axes(along, pole, escape.inclination)[0]
    out, along = turn_axes(out, along, escape.argument_of_periapsis)
    out, along = turn_axes(out, scale(end.orbit.sense, along), scales.turn)
    on_orbit = on_hyperbola = X
    for row in table:
        out, along = turn_axes(out, along, row[burns.SWEEP])
        on_orbit = combine(row[burns.RADIAL_IN], out, row[burns.TRANSVERSE_IN], along)
        along = turn_axes(along, cross(out, along), scales.mirror * row[burns.TILT])[0]
        on_hyperbola = combine(row[burns.RADIAL_OUT], out, row[burns.TRANSVERSE_OUT], along)
    position = scale(scales.length * table[len(table) - 1, burns.RADIUS], mirrored(out, mirror))
    before = scale(-scales.speed, mirrored(on_hyperbola, mirror))
    return CaptureBurn(excess, position, before, scale(-scales.speed, mirrored(on_orbit, mirror)))


@noalloc_kernel
def with_excess(mu: float, burn: CaptureBurn, excess: Vector) -> CaptureBurn:
    """Return a burn at the same place, from the hyperbola that has another excess velocity.

    This is Battin's formula for the velocity at a point, from the asymptote. The way round is kept.
    """
    (_, position, before, after), speed = burn, norm(excess)
    out, away = unit(position), scale(-1 / speed, excess)
    mean = math.sqrt(speed * speed / 4 + mu / (norm(position) * (1 + dot(out, away))))
    mean = math.copysign(mean, dot(cross(position, before), cross(position, excess)))
    before = combine(-mean - speed / 2, away, speed / 2 - mean, out)
    return CaptureBurn(excess, position, before, after)


@noalloc_kernel
def extra_cost(end: MoonEnd, burn: CaptureBurn, axis: Vector, change: float) -> float:
    """Return a burn's Δv beyond `tangent_cost`, if its excess velocity changes along an axis."""
    burn = with_excess(end.orbit.parking.mu, burn, combine(1.0, burn.excess, change, axis))
    return norm(combine(1.0, burn.after, -1.0, burn.before)) - tangent_cost(end, burn.excess)


@noalloc_kernel
def slope_of(end: MoonEnd, burn: CaptureBurn) -> Vector:
    """Return the slope of `extra_cost`. At an optimum, the later burns need not change."""
    slope, here = ZERO, extra_cost(end, burn, X, 0.0)
    for axis in (X, Y, Z):
        rate = (extra_cost(end, burn, axis, DIFFERENCE) - here) / DIFFERENCE
        slope = combine(1.0, slope, rate, axis)
    return scale(min(1.0, STEEPEST / norm(slope)), slope)


@kernel
def capture(end: MoonEnd, choice: MoonChoice, excess: Vector) -> LunarBurns:
    """Return the cheapest burns at the Moon for this excess velocity."""
    tangent = tangent_capture(end, choice, excess)
    if is_tangent(end, choice, excess) or not norm(excess) < math.inf:
        return tangent
    escape, mirror = search_capture(end, choice, excess), mirror_of(end, choice, excess)
    if escape.status != OK:
        return LunarBurns(tangent.first, math.inf, ZERO, excess, escape.status, *tangent[5:])
    angles = escape.inclination, escape.raan, escape.argument_of_periapsis
    if norm(mirror) > 0:
        x_axis = end.orbit.node
        longitude = atan2(dot(excess, cross(end.burn.pole, x_axis)), dot(excess, x_axis))
        angles = math.pi - angles[0], wrap(2 * longitude - angles[1]), angles[2]
    burn = first_burn(end, escape, excess, mirror)
    figures = escape.impulses_used, escape.flight_time, escape.saving
    return LunarBurns(burn, escape.dv, slope_of(end, burn), excess, OK, *figures, angles)


@inline_kernel
def sine_to_asymptote(burn: CaptureBurn) -> float:
    """Return the sine of a burn's angle from the asymptote.

    Where it is small, a slight change of the asymptote turns an `adjusted` hyperbola's plane far.
    """
    return norm(cross(unit(burn.position), unit(burn.excess)))


@noalloc_kernel
def adjusted(end: MoonEnd, found: LunarBurns, excess: Vector) -> LunarBurns:
    """Return some burns with only the first changed, to suit a nearby excess velocity."""
    old, new = found.first, with_excess(end.orbit.parking.mu, found.first, excess)
    dv = found.dv - norm(combine(1.0, old.after, -1.0, old.before))
    return LunarBurns(new, dv + norm(combine(1.0, new.after, -1.0, new.before)), *found[2:])


@inline_kernel
def is_within_limits(end: MoonEnd, burn: CaptureBurn) -> bool:
    """Return whether a burn, and the hyperbola that leads to it, keep to the limits on radius."""
    (lowest, highest, _), mu = end.orbit.limits, end.orbit.parking.mu
    radius = nearest = norm(burn.position)
    if dot(burn.position, burn.before) > 0:
        latus = norm(cross(burn.position, burn.before)) ** 2 / mu
        nearest = latus / (1 + math.sqrt(1 + latus * dot(burn.excess, burn.excess) / mu))
    return nearest >= lowest * (1 - GRAZING) and lowest * (1 - 1e-9) <= radius <= highest * (
        1 + 1e-9
    )


@noalloc_kernel
def lunar_angles(end: MoonEnd, found: LunarBurns) -> Angles:
    """Return the angles of the lunar orbit. A circle's argument of periapsis is 0."""
    if not math.isnan(found.angles[0]):
        return found.angles
    normal = scale(-end.orbit.sense, cross(found.first.position, found.first.after))
    angles = angles_of(normal, found.first.position, end.orbit.node, end.burn.pole)
    return angles[0], angles[1], angles[2] * (end.orbit.parking.e != 0)
