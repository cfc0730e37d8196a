"""A capture into an orbit and a later escape from the same orbit, whose free angles serve both."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel
from ..escape.optimal.cell import Escape
from ..numerics.elementary import TAU, wrap
from ..numerics.quasirandom import draw
from ..numerics.vectors import Vector, cross, dot, norm, scale
from ..status import OK
from .optimal import EndpointOrbit, escape_from
from .single_burn import NEVER, PeriapsisBurn

Angles = tuple[float, float, float]  # the inclination, node and argument of periapsis
SPREAD = 8  # evenly spread starts for each free angle
DESCENTS, MOST_STEPS, FIRST_SIZE = 2, 150, 0.3
TOLERANCE = 1e-6  # km/s


class Visit(NamedTuple):
    """An orbit whose angles are NaN where they are free, and the excess velocities at it."""

    orbit: EndpointOrbit
    burn: PeriapsisBurn
    arriving: Vector
    leaving: Vector


class SharedOrbit(NamedTuple):
    """The cost of a visit, and the angles of its orbit."""

    status: int
    arrival_dv: float
    return_dv: float
    final_inclination: float
    final_raan: float
    final_argument_of_periapsis: float


@kernel
def one_way(visit: Visit, angles: Angles, sense: float) -> Escape:
    """Return the best capture (`sense` -1) or escape (1) for the orbit with these angles."""
    orbit = EndpointOrbit(1.0, sense, *visit.orbit[2:4], angles, *visit.orbit[5:])
    burn = PeriapsisBurn(*visit.burn[:3], NEVER, visit.burn.pole)
    return escape_from(orbit, burn, visit.leaving if sense > 0 else visit.arriving)


@inline_kernel
def angles_of(escape: Escape) -> Angles:
    return escape.inclination, escape.raan, escape.argument_of_periapsis


@inline_kernel
def with_given(visit: Visit, angles: Angles) -> Angles:
    """Return these angles, with the given ones put back and the inclination from 0 to pi."""
    given, inclination = visit.orbit.angles, abs(wrap(angles[0] + math.pi) - math.pi)
    return (
        inclination if math.isnan(given[0]) else given[0],
        wrap(angles[1]) if math.isnan(given[1]) else given[1],
        wrap(angles[2]) if math.isnan(given[2]) else given[2],
    )


@kernel
def price(visit: Visit, point: np.ndarray) -> float:
    """Write the cost of a point's three angles after them, and return it."""
    angles = with_given(visit, (point[0], point[1], point[2]))
    capture, escape = one_way(visit, angles, -1.0), one_way(visit, angles, 1.0)
    point[3] = capture.dv + escape.dv if capture.status == escape.status == OK else math.inf
    return point[3]


@inline_kernel
def common_plane(visit: Visit, sign: float) -> tuple[float, float]:
    """Return the inclination and node of the plane of both asymptotes, flown in either sense."""
    normal, (node, pole) = cross(visit.arriving, visit.leaving), (visit.orbit.node, visit.burn.pole)
    normal = scale(sign * math.copysign(1.0, dot(normal, pole)), normal)
    x, y = dot(normal, node), dot(normal, cross(pole, node))
    return math.atan2(norm((x, y, 0.0)), dot(normal, pole)), wrap(math.atan2(x, -y))


@kernel
def first_points(visit: Visit, size: int) -> tuple[np.ndarray, float]:
    """Return the starts of a search over so many angles, and a cost that none can beat."""
    points, floor = np.zeros((8 + SPREAD * size, 4)), 0.0
    for n, sense in enumerate((-1.0, 1.0)):
        alone = one_way(visit, visit.orbit.angles, sense)
        points[6 + n, 0], points[6 + n, 1], points[6 + n, 2] = angles_of(alone)
        floor += alone.dv if alone.status == OK else math.inf
        plane = with_given(visit, (*common_plane(visit, -sense), 0.0))[:2]
        placed = (*plane, visit.orbit.angles[2])
        first, last = (
            one_way(visit, placed, -1.0).argument_of_periapsis,
            one_way(visit, placed, 1.0).argument_of_periapsis,
        )
        middle = first + 0.5 * (wrap(last - first + math.pi) - math.pi)
        for k, omega in enumerate((first, last, middle)):
            points[3 * n + k, 0], points[3 * n + k, 1], points[3 * n + k, 2] = (
                plane[0],
                plane[1],
                omega,
            )
    for n in range(8, len(points)):
        points[n, 0], points[n, 1] = math.acos(1 - 2 * draw(n, 0)), TAU * draw(n, 1)
        points[n, 2] = TAU * draw(n, 2)
    return points, floor


@kernel
def move(
    visit: Visit, start: np.ndarray, towards: np.ndarray, share: float, to: np.ndarray
) -> float:
    """Set and price the point `to`, a share of the way from one point to another."""
    for k in range(3):
        to[k] = start[k] + share * (towards[k] - start[k])
    return price(visit, to)


@inline_kernel
def copy_row(source: np.ndarray, target: np.ndarray) -> None:
    for k in range(4):
        target[k] = source[k]


@inline_kernel
def sort_by_cost(points: np.ndarray) -> None:
    for a in range(1, len(points)):
        for b in range(a, 0, -1):
            for k in range(4 if points[b, 3] < points[b - 1, 3] else 0):
                points[b, k], points[b - 1, k] = points[b - 1, k], points[b, k]


@kernel
def nelder_mead(visit: Visit, point: np.ndarray, free: np.ndarray) -> None:
    """Move a point to the best that a simplex reaches from it, over the free angles."""
    size, work = len(free), np.empty((7, 4))
    simplex, centre, trial, other = work[: size + 1], work[4], work[5], work[6]
    for n in range(size + 1):
        copy_row(point, simplex[n])
        simplex[n, free[n % size]] += FIRST_SIZE * (n < size)
        price(visit, simplex[n])
    best, worst = simplex[0], simplex[size]
    for _ in range(MOST_STEPS):
        sort_by_cost(simplex)
        if not worst[3] - best[3] > TOLERANCE:
            break
        for k in range(3):
            centre[k] = 0.0
            for n in range(size):
                centre[k] += simplex[n, k] / size
        cost = move(visit, worst, centre, 2.0, trial)
        is_tried = cost < best[3] or cost >= simplex[size - 1, 3]
        if is_tried and move(visit, worst, centre, 3.0 if cost < best[3] else 0.5, other) < cost:
            copy_row(other, trial)
        if trial[3] < worst[3]:
            copy_row(trial, worst)
        else:
            for n in range(1, size + 1):
                move(visit, best, simplex[n], 0.5, simplex[n])
    copy_row(best, point)


@kernel
def best_angles(visit: Visit) -> Angles:
    """Return the angles that make a visit cheapest. Those that are given stay as they are."""
    free, size = np.empty(3, np.int64), 0
    for k in range(2 if visit.orbit.parking.e == 0 else 3):
        free[size], size = k, size + math.isnan(visit.orbit.angles[k])
    if size == 0:
        return with_given(visit, (0.0, 0.0, 0.0))
    points, floor = first_points(visit, size)
    for point in points:
        if price(visit, point) < floor + TOLERANCE:
            return with_given(visit, (point[0], point[1], point[2]))
    sort_by_cost(points)
    for point in points[:DESCENTS]:
        nelder_mead(visit, point, free[:size])
    sort_by_cost(points)
    return with_given(visit, (points[0, 0], points[0, 1], points[0, 2]))


@kernel
def shared_orbit_cell(visit: Visit) -> SharedOrbit:
    """Solve the capture and the escape of one visit."""
    angles = best_angles(visit)
    capture, escape = one_way(visit, angles, -1.0), one_way(visit, angles, 1.0)
    status = capture.status if capture.status != OK else escape.status
    return SharedOrbit(status, capture.dv, escape.dv, *angles)
