"""The cost of a powered flyby that joins two excess velocities.

With excess speeds u and w and the depth m = mu / periapsis radius, the path turns by
asin(m/(m + u²)) + asin(m/(m + w²)). A burn at periapsis pays |sqrt(w² + 2m) - sqrt(u² + 2m)|. If
the greatest depth leaves an angle e unturned, a burn far from the planet adds 2 min(u, w) sin(e/2).
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import fma, maximum, minimum, where
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, combine, dot, norm, scale

Slopes = tuple[float, float, float]  # derivatives by u, by w and by the angle between them


class Turn(NamedTuple):
    """How far a hyperbola of some depth turns the excess velocity."""

    sine: float  # of half the angle
    cosine: float
    slopes: Slopes  # of the angle by u, by w and by the depth
    periapsis_speeds: tuple[float, float]


class Flyby(NamedTuple):
    """A flyby's burns, and its cost near these velocities in the form that the polish needs.

    To first order, a change in cost is that of `smooth`, plus `speed_weight` times that of
    |w - u|, plus `turn_weight` times that of max(`unturned`, 0).
    """

    depth: float
    periapsis_burn: float
    extra_burn: float
    unturned: float  # sin(e/2), which is negative if the flyby could turn further
    speed_weight: float
    turn_weight: float
    smooth_slopes: Slopes
    unturned_slopes: Slopes


class FlybyAsymptote(NamedTuple):
    """An excess velocity at a planet, in the form that `rough_flyby_cost` needs."""

    direction: Vector
    speed: Real
    sine: Real  # of half the greatest turn between this asymptote and periapsis
    cosine: Real
    fastest: Real  # the speed at the lowest periapsis


@inline_kernel
def turn_at(u: float, w: float, depth: float) -> Turn:
    """Return the turn of a flyby with these excess speeds and this depth."""
    fast_u, fast_w = math.sqrt(fma(u, u, 2 * depth)), math.sqrt(fma(w, w, 2 * depth))
    q_u, q_w = 1 / (fma(u, u, depth) * fast_u), 1 / (fma(w, w, depth) * fast_w)
    sin_u, sin_w = depth * q_u * fast_u, depth * q_w * fast_w
    cos_u, cos_w = u * fast_u * fast_u * q_u, w * fast_w * fast_w * q_w
    sine = 0.5 * math.sqrt((sin_u + sin_w) ** 2 + (cos_u - cos_w) ** 2)
    cosine = 0.5 * math.sqrt((cos_u + cos_w) ** 2 + (sin_u - sin_w) ** 2)
    slopes = -2 * depth * q_u, -2 * depth * q_w, u * q_u + w * q_w
    return Turn(sine, cosine, slopes, (fast_u, fast_w))


@inline_kernel
def depth_for(u: float, w: float, sine: float, deepest: float) -> tuple[float, Turn]:
    """Return the depth at which half the turn has this sine, and the turn just before that depth.

    Newton's method is applied to s/(1 - s), which is linear in the depth if u = w.
    """
    sine = max(sine, 1e-12)
    depth = min(u * w * sine / (1 - sine), deepest)
    for _ in range(50):
        turn = turn_at(u, w, depth)
        step = (
            2 * (sine - turn.sine) * (1 - turn.sine) / ((1 - sine) * turn.cosine * turn.slopes[2])
        )
        depth = min(max(depth + step, 0.1 * depth), deepest)
        if not abs(step) > 1e-5 * depth:
            break
    return depth, turn


@noalloc_kernel
def powered_flyby(u: float, w: float, sine: float, cosine: float, deepest: float) -> Flyby:
    """Return the flyby from the excess speed u to w. The sine and cosine are of half the turn."""
    most = turn_at(u, w, deepest)
    unturned = sine * most.cosine - cosine * most.sine
    rate = 0.5 * (cosine * most.cosine + sine * most.sine)  # of `unturned` by the angle
    depth, turn = depth_for(u, w, sine, deepest) if unturned < 0 else (deepest, most)
    fast_u, fast_w = math.sqrt(fma(u, u, 2 * depth)), math.sqrt(fma(w, w, 2 * depth))
    gap, left, per_sum = abs(w - u), max(unturned, 0.0), 1 / (fast_u + fast_w)
    share = (u + w) * per_sum  # of the gap, that the burn at periapsis pays
    by_turn = -gap * share / (fast_u * fast_w * turn.slopes[2])
    by_u = gap * per_sum * (1 - share * u / fast_u) - by_turn * turn.slopes[0] + left
    by_w = gap * per_sum * (1 - share * w / fast_w) - by_turn * turn.slopes[1] + left
    return Flyby(
        depth,
        gap * share,
        2 * min(u, w) * left,
        unturned,
        share - left,
        2 * min(u, w) - by_turn / rate,
        (by_u, by_w, by_turn),
        (-rate * most.slopes[0], -rate * most.slopes[1], rate),
    )


@inline_kernel
def half_angle(a: Vector, b: Vector) -> tuple[float, float]:
    """Return the sine and cosine of half the angle between two unit vectors."""
    return 0.5 * norm(combine(1.0, a, -1.0, b)), 0.5 * norm(combine(1.0, a, 1.0, b))


@noalloc_kernel
def flyby_between(arriving: Vector, leaving: Vector, deepest: float) -> Flyby:
    """Return the flyby that joins two excess velocities."""
    u, w = norm(arriving), norm(leaving)
    sine, cosine = half_angle(scale(1 / u, arriving), scale(1 / w, leaving))
    return powered_flyby(u, w, sine, cosine, deepest)


@inline_kernel
def asymptote_of(excess: Vector, deepest: Real) -> FlybyAsymptote:
    """Return an excess velocity as an `FlybyAsymptote`, for floats or lanes."""
    square = dot(excess, excess)
    speed, fastest, per_sum = (
        math.sqrt(square),
        math.sqrt(square + 2 * deepest),
        1 / (deepest + square),
    )
    cosine = math.sqrt(fma(0.5 * per_sum, speed * fastest, 0.5))
    sine = 0.5 * deepest * per_sum / cosine
    return FlybyAsymptote(scale(1 / speed, excess), speed, sine, cosine, fastest)


@inline_kernel
def rough_flyby_cost(a: FlybyAsymptote, b: FlybyAsymptote) -> Real:
    """Return a flyby's cost without iteration, for floats or lanes.

    It is exact at the lowest periapsis. Otherwise the depth is taken as u w s/(1 - s), where s is
    the sine of half the turn, and the burn as if made at the mean of the two speeds.
    """
    square = minimum(maximum(fma(-0.5, dot(a.direction, b.direction), 0.5), 0.0), 1.0)
    sine, cosine, total = math.sqrt(square), math.sqrt(1 - square), a.speed + b.speed
    most_sine = fma(a.sine, b.cosine, a.cosine * b.sine)
    unturned = fma(sine, fma(a.cosine, b.cosine, -a.sine * b.sine), -cosine * most_sine)
    top, fastest = total * total * where(unturned > 0, 1.0, 1 - sine), a.fastest + b.fastest
    bottom = where(unturned > 0, fastest * fastest, fma(8 * sine, a.speed * b.speed, top))
    burn = abs(a.speed - b.speed) * math.sqrt(top / bottom)
    return fma(2 * minimum(a.speed, b.speed), maximum(unturned, 0.0), burn)


@inline_kernel
def least_flyby_cost(a: FlybyAsymptote, b: FlybyAsymptote) -> Real:
    """Return the least that a flyby between two speeds can cost, which is at its lowest radius."""
    return abs(a.fastest - b.fastest)
