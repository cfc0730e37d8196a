"""The starting points of a search: a few families of transfers, each sampled evenly."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import TAU, TINY, atan2, sincos
from ...numerics.quasirandom import draw, draw_in_square
from ...numerics.vectors import Vector, X, Z, combine, dot, scale, unit
from .geometry import (
    RelativeGeometry,
    departure_axes,
    final_polar_state,
    meeting_places,
    polar_state_on,
    sweep_axes,
    tilt_to_final,
)
from .start_builders import ArcOutline, outline_to, set_climb, set_departure, set_last_arc
from .types import ScaledTransfer

SLIGHT = 0.03  # the fraction of the plane change that is given to a burn at high speed
# The number of starts on the line of nodes, where a symmetric optimum is. Three burns have twice as
# many.
NODAL = 2
BEYOND_PERIAPSIS = 4  # the number of starts from `set_beyond_periapsis`, which come next
OFF_THE_APSE = 0.05  # radians: at exactly 180°, two points fix no plane
REWEIGHTINGS = 6
# The families of three-burn starts, by the place of the middle burn: far out on a node, on a node,
# far out in any direction, anywhere, or between the two orbits. RETROGRADE has one arc that runs
# against the orbits.
FAR_NODE, NODE, FAR, ANYWHERE, AMONG_THE_ORBITS, RETROGRADE, FAMILIES = range(7)


@noalloc_kernel
def spread_anomaly(e: float, share: float) -> float:
    """Return a true anomaly for `share` from 0 to 1, spread evenly around an ellipse.

    The samples are even in an angle halfway between the true anomaly and the eccentric anomaly.
    """
    sine, cosine = sincos(math.pi * share)
    return 2 * atan2(sine, cosine * math.sqrt(math.sqrt((1 - e) / (1 + e))))


@inline_kernel
def can_afford_reversal(case: ScaledTransfer) -> bool:
    """Return whether the budget of Δv is enough to try reversing the direction of flight.

    `unit_angle` grows with the budget until it reaches 1, at half the slowest orbital speed.
    """
    return case.unit_angle == 1


@noalloc_kernel
def on_final(case: ScaledTransfer, geometry: RelativeGeometry, share: float) -> Vector:
    """Return the direction of the point at `share` of the way round the final orbit."""
    return sweep_axes(geometry.final, spread_anomaly(case.final_e, share)).out


@inline_kernel
def weights(speed: float, new_speed: float, tilt: float, radial: float) -> tuple[float, float]:
    """Return a burn's least-squares weights, (dΔv/dx)/x, for x its radial part and its tilt."""
    sine, cosine = sincos(0.5 * abs(tilt) + TINY)
    weight = 1 / math.sqrt(
        (new_speed - speed) ** 2 + 4 * speed * new_speed * sine**2 + radial**2 + TINY
    )
    return weight, weight * speed * new_speed * abs(sine * cosine) / (0.5 * abs(tilt) + TINY)


@noalloc_kernel
def set_hohmann(
    start: np.ndarray, case: ScaledTransfer, geometry: RelativeGeometry, node: float
) -> None:
    """Set `start` to a half-ellipse from a node, with the plane change shared at least cost.

    The shares are found by reweighted least squares, because a descent would be slow where one burn
    is almost zero.
    """
    axes, place = set_departure(start, case, node)
    (u1, radial1, before), turn = place, tilt_to_final(geometry, axes)
    u2, radial2, after = final_polar_state(case, geometry, scale(-1.0, axes.out))
    h = math.sqrt(2 / (u1 + u2))
    share, tangency_at_start = 1 / (1 + (before / after) ** 4), 0.5
    for _ in range(REWEIGHTINGS):
        gap = radial1 + radial2
        first, turning1 = weights(before, h * u1, share * turn, (1 - tangency_at_start) * gap)
        last, turning2 = weights(after, h * u2, (1 - share) * turn, tangency_at_start * gap)
        share, tangency_at_start = turning2 / (turning1 + turning2), first / (first + last)
    set_last_arc(
        start, case, geometry, axes, place, ArcOutline(share * turn, math.pi, tangency_at_start)
    )


@noalloc_kernel
def set_short_arc(
    start: np.ndarray, case: ScaledTransfer, geometry: RelativeGeometry, number: int
) -> None:
    """Set `start` to an arc that fits the time limit, to or from where the orbits come nearest."""
    meeting, ends_there = meeting_places(case, geometry)[number % 2], float(number // 2 % 2)
    u = polar_state_on(1.0, case.e, meeting)[0]
    sweep = min(case.max_time * u * math.sqrt(u), TAU) * (0.05 + 0.9 * draw(number // 4, 0))
    axes, place = set_departure(start, case, meeting - sweep * ends_there)
    tilt = (SLIGHT if ends_there else 1 - SLIGHT) * tilt_to_final(geometry, axes)
    set_last_arc(start, case, geometry, axes, place, ArcOutline(tilt, sweep, ends_there))


@noalloc_kernel
def set_two_burn_start(
    start: np.ndarray, case: ScaledTransfer, geometry: RelativeGeometry, index: int
) -> None:
    """Set `start` to two-burn transfer number `index`.

    Most join two evenly spread points. Arcs that run against both orbits are tried only under a
    time limit.
    """
    if index < NODAL:
        return set_hohmann(start, case, geometry, geometry.node + math.pi * index)
    family = index % 4 if case.max_time < math.inf else 0
    if family == 3:
        return set_short_arc(start, case, geometry, index // 4)
    first, last = draw_in_square(index)
    axes, place = set_departure(start, case, spread_anomaly(case.e, first))
    way = -1.0 if family == 2 and can_afford_reversal(case) else 1.0
    pole = scale(way, Z if draw(index, 0) < 0.5 else geometry.normal)
    return set_last_arc(
        start,
        case,
        geometry,
        axes,
        place,
        outline_to(axes, on_final(case, geometry, last), pole, 0.5),
    )


@inline_kernel
def farthest_u(case: ScaledTransfer) -> float:
    """Return 1/radius of about the farthest point that the radius and time limits allow."""
    return max(case.u_min, (math.pi / case.max_time) ** (2 / 3))


@noalloc_kernel
def near_an_orbit(
    case: ScaledTransfer, geometry: RelativeGeometry, index: int, is_initial: bool
) -> Vector:
    """Return a direction in one orbit's plane, or up to halfway to the other's plane."""
    if is_initial:
        own, normal = departure_axes(spread_anomaly(case.e, draw(index, 3))).out, geometry.normal
    else:
        own, normal = on_final(case, geometry, draw(index, 3)), Z
    return unit(combine(1.0, own, -0.5 * draw(index, 4) * dot(own, normal), normal))


@noalloc_kernel
def middle_u(
    case: ScaledTransfer, geometry: RelativeGeometry, middle: Vector, family: int, share: float
) -> float:
    """Return 1/radius for the middle burn of a start in this family."""
    initial = polar_state_on(1.0, case.e, atan2(middle[1], middle[0]))[0]
    final = final_polar_state(case, geometry, middle)[0]
    outer, far = min(initial, final), min(farthest_u(case), initial, final)
    if family in (FAR_NODE, FAR):
        u = far * (outer / far) ** (0.3 * share**2)
    elif family == AMONG_THE_ORBITS:
        u = initial + (final - initial) * (2 * share - 0.5)
    else:
        u = outer * (far / outer) ** (share * case.unit_shape) ** 2
    return min(max(u, case.u_min), case.u_max)


@noalloc_kernel
def set_bielliptic(
    start: np.ndarray, case: ScaledTransfer, geometry: RelativeGeometry, node: float, is_far: bool
) -> None:
    """Set `start` to a bi-elliptic transfer along the line of nodes, either far out or close in.

    The close one suits a small plane change, which is best shared among all three burns.
    """
    axes, place = set_departure(start, case, node)
    u = middle_u(
        case, geometry, scale(-1.0, axes.out), FAR if is_far else NODE, 0.0 if is_far else 0.2
    )
    step = ArcOutline((SLIGHT if is_far else 0.2) * tilt_to_final(geometry, axes), math.pi, 1.0)
    axes, place = set_climb(start, case, axes, place, step, u)
    step = ArcOutline(
        (1 - SLIGHT if is_far else 0.75) * tilt_to_final(geometry, axes), math.pi, 0.0
    )
    set_last_arc(start, case, geometry, axes, place, step)


@noalloc_kernel
def set_beyond_periapsis(
    start: np.ndarray, case: ScaledTransfer, geometry: RelativeGeometry, number: int
) -> None:
    """Set `start` to join one orbit's apoapsis and the other's periapsis through a distant point.

    Evenly spread points seldom come close enough to the apoapsis of a very eccentric orbit.
    """
    is_climb, way = number % 2 == 0, -1.0 if number > 1 and can_afford_reversal(case) else 1.0
    axes, place = set_departure(start, case, OFF_THE_APSE if is_climb else math.pi)
    middle = scale(-1.0, X if is_climb else geometry.final.out)
    ways = (1.0, way) if is_climb else (way, 1.0)
    step = outline_to(axes, middle, scale(ways[0], Z), 1.0)
    u = middle_u(case, geometry, middle, FAR, 0.3)
    axes, place = set_climb(start, case, axes, place, step, u)
    goal = sweep_axes(geometry.final, math.pi if is_climb else OFF_THE_APSE).out
    set_last_arc(
        start,
        case,
        geometry,
        axes,
        place,
        outline_to(axes, goal, scale(ways[1], geometry.normal), 0.0),
    )


@noalloc_kernel
def set_three_burn_start(
    start: np.ndarray, case: ScaledTransfer, geometry: RelativeGeometry, index: int
) -> None:
    """Set `start` to three-burn transfer number `index`. Most join two points by way of a third."""
    if index < 2 * NODAL:
        return set_bielliptic(
            start, case, geometry, geometry.node + math.pi * (index % 2), index < NODAL
        )
    if index < 2 * NODAL + BEYOND_PERIAPSIS:
        return set_beyond_periapsis(start, case, geometry, index - 2 * NODAL)
    number, family = divmod(index - BEYOND_PERIAPSIS, FAMILIES)
    middle = departure_axes(geometry.node + math.pi * (number % 2)).out
    if family > NODE or geometry.is_coplanar:
        middle = near_an_orbit(case, geometry, index, number % 2 == 0)
    way = -1.0 if family == RETROGRADE and can_afford_reversal(case) else 1.0
    ways = (way, 1.0) if number % 4 < 2 else (1.0, way)
    first, last = draw_in_square(number + 97 * family)
    axes, place = set_departure(start, case, spread_anomaly(case.e, first))
    u = middle_u(case, geometry, middle, family, draw(index, 2))
    axes, place = set_climb(
        start, case, axes, place, outline_to(axes, middle, scale(ways[0], Z), 1.0), u
    )
    step = outline_to(axes, on_final(case, geometry, last), scale(ways[1], geometry.normal), 0.0)
    return set_last_arc(start, case, geometry, axes, place, step)
