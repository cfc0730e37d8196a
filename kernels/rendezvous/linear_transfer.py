"""The best two burns between nearby near-circular orbits, in closed form, as a first guess.

This is the linear theory of Edelbaum (1967) and Marec (1968). Angles count from the line of nodes,
and a burn (T, R, N) at the angle u changes δa/a by 2T, δe by (2T - iR) e^iu and δi by N e^iu. The
changes are taken in w and q, for which the first two are exact at any size.
"""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..numerics.elementary import TAU, Real, atan2, hypot, sincos
from ..numerics.vectors import Vector, combine, cross, dot, norm, scale
from .motion import MeanState, normal_of

ROOT_3 = math.sqrt(3)
COPLANAR = 1e-11  # radians
NODAL_EXCESS = 1.015  # burns at the nodes are the guess if they cost at most this times the best
SAMPLES = 16


class OrbitGap(NamedTuple):
    """The difference between two orbits. x is along the line of nodes, and y is 90° ahead."""

    size: float  # -δw over the mean w
    x: float  # δq over the mean w
    y: float
    tilt: float


class GuessedBurn(NamedTuple):
    """A burn's place and its components, in units of the circular speed."""

    angle: float
    transverse: float
    radial: float
    tilt: float


BurnPair = tuple[GuessedBurn, GuessedBurn]


@inline_kernel
def q_along_axis(state: MeanState, axis: Vector) -> float:
    return state.q_out * dot(state.out, axis) + state.q_along * dot(state.along, axis)


@noalloc_kernel
def orbit_gap(old: MeanState, new: MeanState, spare: Vector) -> tuple[OrbitGap, Vector]:
    """Return the gap and the line of nodes. Between coplanar circles that is `spare`."""
    normals, w = (normal_of(old), normal_of(new)), 0.5 * (old.w + new.w)
    node = cross(*normals)
    tilt = atan2(norm(node), dot(*normals))
    if norm(node) < COPLANAR:
        x, y = q_along_axis(new, old.out) - old.q_out, q_along_axis(new, old.along) - old.q_along
        node = combine(x, old.out, y, old.along) if hypot(x, y) > COPLANAR * w else spare
    node = combine(dot(node, old.out), old.out, dot(node, old.along), old.along)
    node = scale(1 / norm(node), node)
    x = q_along_axis(new, node) - q_along_axis(old, node)
    y = q_along_axis(new, cross(normals[1], node)) - q_along_axis(old, cross(normals[0], node))
    return OrbitGap((old.w - new.w) / w, x / w, y / w, tilt), node


@inline_kernel
def faster_burn_tilt(
    changes: tuple[Real, Real], weights: tuple[Real, Real], chord: Real, half_cosine: Real
) -> tuple[Real, Real]:
    """Return a and b such that a/√b is nearly the best share of a plane change for burn 0.

    A burn that turns by the angle g costs √(change² + weight (2 sin(g/2))²), and burn 0 has the
    greater weight. The whole angle has 2 sin(g/2) = `chord`. The result is exact for a small angle,
    and for a small share.
    """
    (first, second), (fast, slow) = changes, weights
    linear = fast * second + slow * first
    steep = fast * slow * chord * chord * (fast - slow * half_cosine * half_cosine)
    return chord * half_cosine * first * slow, linear * linear + abs(steep) + 1e-60


@noalloc_kernel
def nodal_burn(
    old: MeanState, new: MeanState, gap: OrbitGap, node: Vector, side: float
) -> GuessedBurn:
    """Return the first of two burns that are 180° apart, at the node `side` (1 or -1)."""
    w, transverse = 0.5 * (old.w + new.w), 0.25 * (gap.size + side * gap.x)
    root, q = math.sqrt(old.w - 2 * w * transverse), side * q_along_axis(old, node)
    u = old.w + q, new.w - side * q_along_axis(new, node)
    ends = math.sqrt(old.w), math.sqrt(new.w)
    changes = abs(u[0] / root - u[0] / ends[0]), abs(u[1] / root - u[1] / ends[1])
    weights = u[0] ** 2 / (root * ends[0]), u[1] ** 2 / (root * ends[1])
    sine, cosine = sincos(0.5 * gap.tilt)
    is_first_faster = weights[0] > weights[1] * (1 + 1e-9)
    if not is_first_faster:
        changes, weights = changes[::-1], weights[::-1]
    top, bottom = faster_burn_tilt(changes, weights, 2 * sine, cosine)
    share = min(top / (math.sqrt(bottom) * gap.tilt), 1.0) if gap.tilt > COPLANAR else math.nan
    if not share >= 0:
        share = changes[0] / (changes[0] + changes[1]) if changes[0] + changes[1] > 0 else 0.5
    share = share if is_first_faster else 1 - share
    angle = 0.0 if side > 0 else math.pi
    return GuessedBurn(angle, transverse, -side * share * gap.y, side * share * gap.tilt)


@inline_kernel
def is_singular(gap: OrbitGap) -> bool:
    """Return whether δe across the nodes dominates, so that many pairs of burns cost the same."""
    across, shape = abs(gap.y) * gap.tilt, gap.x**2 + gap.y**2
    is_wide = gap.size**2 < shape + 2 / ROOT_3 * across - gap.tilt**2
    return gap.tilt <= ROOT_3 * abs(gap.y) and is_wide


@noalloc_kernel
def least_cost(gap: OrbitGap) -> tuple[float, bool]:
    """Return the Δv over the circular speed, and whether burns at the nodes nearly achieve it."""
    size, x, y, tilt = gap
    nodal = tilt**2 + 0.25 * max(size**2, x**2) + y**2
    spread = hypot(tilt**2 - x**2 - y**2 + size**2, 2 * tilt * y)
    square = 0.5 * (tilt**2 + x**2 + y**2 - 0.5 * size**2 + spread)
    if is_singular(gap):
        square = 0.25 * (x**2 + (abs(y) + ROOT_3 * tilt) ** 2)
    elif abs(size) <= abs(x) and tilt >= ROOT_3 * abs(y):
        square = nodal
    return math.sqrt(square), nodal <= NODAL_EXCESS**2 * square or tilt < COPLANAR


@noalloc_kernel
def general_burns(gap: OrbitGap, cost: float) -> BurnPair:
    """Return the burns at the two peaks of the primer vector, from the gradient of the cost."""
    size, x, y, tilt = gap
    excess = tilt**2 - x**2 - y**2 + size**2
    spread = hypot(excess, 2 * tilt * y)
    rest = (2 * tilt * y) ** 2 / (spread + excess) if excess > 0 else spread - excess
    divisor = 2 * cost * spread
    of_tilt = tilt * (spread + excess + 2 * y**2), -2 * x * y * tilt
    axis = of_tilt[1] / hypot(*of_tilt), -of_tilt[0] / hypot(*of_tilt)
    of_size, of_plane = size * (excess - 0.5 * spread) / divisor, hypot(*of_tilt) / divisor
    of_shape = (x * rest * axis[0] + y * (rest + 2 * tilt**2) * axis[1]) / divisor
    cosine = min(max(4 * of_size * of_shape / (of_plane**2 - 3 * of_shape**2), -0.999), 0.999)
    sine = math.sqrt(1 - cosine**2)
    t, r, n = 2 * (of_size + of_shape * cosine), of_shape * sine, of_plane * sine
    # The difference of the two sizes follows from δi along the axis, and from δe across it.
    levers = n * cosine, 2 * t * sine - r * cosine
    needs = tilt * axis[0], y * axis[0] - x * axis[1]
    difference = (levers[0] * needs[0] + levers[1] * needs[1]) / (levers[0] ** 2 + levers[1] ** 2)
    first, second = 0.5 * (cost + difference), 0.5 * (cost - difference)
    middle, half = atan2(axis[1], axis[0]), atan2(sine, cosine)
    return (
        GuessedBurn(middle + half, first * t, first * r, first * n),
        GuessedBurn(middle - half, second * t, -second * r, -second * n),
    )


@inline_kernel
def root_burn(factor: Vector, angle: float) -> tuple[float, float]:
    """Return √Δv times the cosine and the sine of a singular burn's angle from the axis."""
    sine, cosine = sincos(angle)
    return factor[0] * cosine, factor[1] * cosine + factor[2] * sine


@noalloc_kernel
def size_change(factor: Vector, angle: float) -> float:
    """Return δa/a for the pair of singular burns that this angle picks."""
    first, second = root_burn(factor, angle), root_burn(factor, angle + 0.5 * math.pi)
    return 2 * (first[0] * hypot(*first) + second[0] * hypot(*second))


@inline_kernel
def singular_burn(factor: Vector, angle: float, middle: float, sign: float) -> GuessedBurn:
    c, s = root_burn(factor, angle)
    root = hypot(c, s)
    return GuessedBurn(middle + atan2(s, c), root * c, 0.5 * root * s, sign * ROOT_3 / 2 * root * s)


@noalloc_kernel
def singular_burns(gap: OrbitGap, cost: float, side: float) -> BurnPair:
    """Return two burns for the case in which the primer vector has the same length everywhere.

    δe and δi fix the second moments of the burns' angles, and so the burns up to one rotation of
    the moments' Cholesky factor. That rotation is found from δa by bisection, on one `side` (1 or
    -1) of the rotation that changes a most.
    """
    sign = -math.copysign(1.0, gap.y)
    axis = 0.5 * gap.x / cost, -0.5 * sign * (abs(gap.y) + ROOT_3 * gap.tilt) / cost
    mixed, across = 2 / ROOT_3 * gap.tilt * sign * axis[0], 2 / ROOT_3 * gap.tilt * abs(axis[1])
    root = math.sqrt(max(cost - across, 1e-12 * cost))
    factor = root, mixed / root, math.sqrt(max(across - (mixed / root) ** 2, 0.0))
    high, most = 0.0, -math.inf
    for n in range(SAMPLES):
        change = size_change(factor, n * TAU / SAMPLES)
        high, most = (n * TAU / SAMPLES, change) if change > most else (high, most)
    low = high + side * math.pi  # where the change is -most
    for _ in range(14):
        angle = 0.5 * (low + high)
        low, high = (low, angle) if size_change(factor, angle) > gap.size else (angle, high)
    middle = atan2(axis[1], axis[0])
    first = singular_burn(factor, high, middle, sign)
    return first, singular_burn(factor, high + 0.5 * math.pi, middle, sign)


@noalloc_kernel
def guess_burns(
    old: MeanState, new: MeanState, gap: OrbitGap, node: Vector, is_other: bool
) -> BurnPair:
    """Return two burns. Either can be made first, and the transfer then ends at the other.

    With `is_other`, return a second pair, which costs as much in linear theory or a little more.
    """
    cost, is_nodal = least_cost(gap)
    if is_singular(gap) and not is_nodal:
        return singular_burns(gap, cost, -1.0 if is_other else 1.0)
    if is_nodal or is_other:
        return nodal_burn(old, new, gap, node, 1.0), nodal_burn(old, new, gap, node, -1.0)
    return general_burns(gap, cost)
