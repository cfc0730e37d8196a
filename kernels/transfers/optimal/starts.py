"""Where the descents of a search begin: a few families of transfers, each spread evenly."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import TAU, TINY, atan2, sincos
from ...numerics.quasirandom import draw, draw_in_square
from ...numerics.vectors import Vector, X, Z, combine, dot, scale, unit
from .geometry import (
    Pair,
    at_departure,
    final_place,
    meeting_places,
    place_on,
    swept,
    tilt_to_final,
)
from .start_builders import Step, set_climb, set_departure, set_last_arc, step_to
from .types import Case

SLIGHT = 0.03  # the share of a turn of the plane that a fast burn makes for almost nothing
# So many starts for each orbit between burns lie along the nodes, where a symmetric optimum is.
NODAL = 2
OVER_THE_TOP = 4  # and so many of three burns come next
OFF_THE_APSE = 0.05  # radians: at exactly 180°, two points fix no plane
REWEIGHTINGS = 6
# Families of three burns, by where the middle one is. The last has an arc that runs backwards.
FAR_NODE, NODE, FAR, ANYWHERE, AMONG_THE_ORBITS, BACKWARDS, FAMILIES = range(7)


@noalloc_kernel
def spread_anomaly(e: float, share: float) -> float:
    """Evenly in an angle halfway between the true anomaly and the eccentric."""
    sine, cosine = sincos(math.pi * share)
    return 2 * atan2(sine, cosine * math.sqrt(math.sqrt((1 - e) / (1 + e))))


@inline_kernel
def may_turn_back(case: Case) -> bool:
    """Whether the cost in hand would buy a large turn of the plane at all."""
    return case.unit_angle == 1


@noalloc_kernel
def on_final(case: Case, pair: Pair, share: float) -> Vector:
    return swept(pair.final, spread_anomaly(case.final_e, share)).out


@inline_kernel
def weights(speed: float, new_speed: float, tilt: float, radial: float) -> tuple[float, float]:
    """A burn's marginal costs, for each unit of its radial part and of its tilt."""
    sine, cosine = sincos(0.5 * abs(tilt) + TINY)
    weight = 1 / math.sqrt(
        (new_speed - speed) ** 2 + 4 * speed * new_speed * sine**2 + radial**2 + TINY
    )
    return weight, weight * speed * new_speed * abs(sine * cosine) / (0.5 * abs(tilt) + TINY)


@noalloc_kernel
def set_hohmann(start: np.ndarray, case: Case, pair: Pair, node: float) -> None:
    """By reweighted least squares, as a descent would be slow where one burn is almost nothing."""
    axes, place = set_departure(start, case, node)
    (u1, radial1, before), turn = place, tilt_to_final(pair, axes)
    u2, radial2, after = final_place(case, pair, scale(-1.0, axes.out))
    h = math.sqrt(2 / (u1 + u2))
    share, smoothness = 1 / (1 + (before / after) ** 4), 0.5
    for _ in range(REWEIGHTINGS):
        gap = radial1 + radial2
        first, turning1 = weights(before, h * u1, share * turn, (1 - smoothness) * gap)
        last, turning2 = weights(after, h * u2, (1 - share) * turn, smoothness * gap)
        share, smoothness = turning2 / (turning1 + turning2), first / (first + last)
    set_last_arc(start, case, pair, axes, place, Step(share * turn, math.pi, smoothness))


@noalloc_kernel
def set_hop(start: np.ndarray, case: Case, pair: Pair, number: int) -> None:
    """An arc that there is time for, to where the orbits come nearest or from there."""
    meeting, ends_there = meeting_places(case, pair)[number % 2], float(number // 2 % 2)
    u = place_on(1.0, case.e, meeting)[0]
    sweep = min(case.max_time * u * math.sqrt(u), TAU) * (0.05 + 0.9 * draw(number // 4, 0))
    axes, place = set_departure(start, case, meeting - sweep * ends_there)
    tilt = (SLIGHT if ends_there else 1 - SLIGHT) * tilt_to_final(pair, axes)
    set_last_arc(start, case, pair, axes, place, Step(tilt, sweep, ends_there))


@noalloc_kernel
def set_two(start: np.ndarray, case: Case, pair: Pair, index: int) -> None:
    """Between any two points. Only a time limit makes it worth going against both orbits."""
    if index < NODAL:
        return set_hohmann(start, case, pair, pair.node + math.pi * index)
    family = index % 4 if case.max_time < math.inf else 0
    if family == 3:
        return set_hop(start, case, pair, index // 4)
    first, last = draw_in_square(index)
    axes, place = set_departure(start, case, spread_anomaly(case.e, first))
    way = -1.0 if family == 2 and may_turn_back(case) else 1.0
    pole = scale(way, Z if draw(index, 0) < 0.5 else pair.normal)
    return set_last_arc(
        start, case, pair, axes, place, step_to(axes, on_final(case, pair, last), pole, 0.5)
    )


@inline_kernel
def highest(case: Case) -> float:
    """The u of about the farthest point that there is room and time for."""
    return max(case.u_min, (math.pi / case.max_time) ** (2 / 3))


@noalloc_kernel
def near_an_orbit(case: Case, pair: Pair, index: int, is_initial: bool) -> Vector:
    """A direction in one orbit's plane, or up to halfway to the other's."""
    if is_initial:
        own, normal = at_departure(spread_anomaly(case.e, draw(index, 3))).out, pair.normal
    else:
        own, normal = on_final(case, pair, draw(index, 3)), Z
    return unit(combine(1.0, own, -0.5 * draw(index, 4) * dot(own, normal), normal))


@noalloc_kernel
def middle_u(case: Case, pair: Pair, middle: Vector, family: int, share: float) -> float:
    initial = place_on(1.0, case.e, atan2(middle[1], middle[0]))[0]
    final = final_place(case, pair, middle)[0]
    outer, far = min(initial, final), min(highest(case), initial, final)
    if family in (FAR_NODE, FAR):
        u = far * (outer / far) ** (0.3 * share**2)
    elif family == AMONG_THE_ORBITS:
        u = initial + (final - initial) * (2 * share - 0.5)
    else:
        u = outer * (far / outer) ** (share * case.unit_shape) ** 2
    return min(max(u, case.u_min), case.u_max)


@noalloc_kernel
def set_bielliptic(start: np.ndarray, case: Case, pair: Pair, node: float, is_far: bool) -> None:
    """A slight turn of the plane is best shared among three burns, close to the orbits."""
    axes, place = set_departure(start, case, node)
    u = middle_u(case, pair, scale(-1.0, axes.out), FAR if is_far else NODE, 0.0 if is_far else 0.2)
    step = Step((SLIGHT if is_far else 0.2) * tilt_to_final(pair, axes), math.pi, 1.0)
    axes, place = set_climb(start, case, axes, place, step, u)
    step = Step((1 - SLIGHT if is_far else 0.75) * tilt_to_final(pair, axes), math.pi, 0.0)
    set_last_arc(start, case, pair, axes, place, step)


@noalloc_kernel
def set_over_the_top(start: np.ndarray, case: Case, pair: Pair, number: int) -> None:
    """Between one orbit's apoapsis and the other's periapsis, by way of a point far beyond that.

    Points spread evenly seldom come near enough the apoapsis of a very slender orbit.
    """
    is_climb, way = number % 2 == 0, -1.0 if number > 1 and may_turn_back(case) else 1.0
    axes, place = set_departure(start, case, OFF_THE_APSE if is_climb else math.pi)
    middle, ways = (
        scale(-1.0, X if is_climb else pair.final.out),
        (1.0, way) if is_climb else (way, 1.0),
    )
    step, u = step_to(axes, middle, scale(ways[0], Z), 1.0), middle_u(case, pair, middle, FAR, 0.3)
    axes, place = set_climb(start, case, axes, place, step, u)
    goal = swept(pair.final, math.pi if is_climb else OFF_THE_APSE).out
    set_last_arc(
        start, case, pair, axes, place, step_to(axes, goal, scale(ways[1], pair.normal), 0.0)
    )


@noalloc_kernel
def set_three(start: np.ndarray, case: Case, pair: Pair, index: int) -> None:
    """Between any two points, by way of a third."""
    if index < 2 * NODAL:
        return set_bielliptic(start, case, pair, pair.node + math.pi * (index % 2), index < NODAL)
    if index < 2 * NODAL + OVER_THE_TOP:
        return set_over_the_top(start, case, pair, index - 2 * NODAL)
    number, family = divmod(index - OVER_THE_TOP, FAMILIES)
    middle = at_departure(pair.node + math.pi * (number % 2)).out
    if family > NODE or pair.is_coplanar:
        middle = near_an_orbit(case, pair, index, number % 2 == 0)
    way = -1.0 if family == BACKWARDS and may_turn_back(case) else 1.0
    ways = (way, 1.0) if number % 4 < 2 else (1.0, way)
    first, last = draw_in_square(number + 97 * family)
    axes, place = set_departure(start, case, spread_anomaly(case.e, first))
    u = middle_u(case, pair, middle, family, draw(index, 2))
    axes, place = set_climb(
        start, case, axes, place, step_to(axes, middle, scale(ways[0], Z), 1.0), u
    )
    step = step_to(axes, on_final(case, pair, last), scale(ways[1], pair.normal), 0.0)
    return set_last_arc(start, case, pair, axes, place, step)
