"""The events of a plan as variables, and the quantities on which a correction's conditions lie.

Each event is a *node*, from which half a coast is flown backwards and half forwards. Every quantity
depends on only one node's variables. Those are in the node's own radial, transverse and normal
axes, so that turning a node leaves its energy unchanged.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.vectors import ZERO, Vector, combine, cross, dot, norm, rotated, scale
from .bodies import GM, SolarSystem
from .coasts import LOWEST, RESULTS, fly

# A node's variables. Its axes turn by three angles from TURNS. PLACE is the true anomaly on a given
# orbit, or else the logarithm of the radius over its first value, and only then are CLIMB, the
# flight path angle, and SPEED used. The three of the Δv begin at BURN.
WHEN, TURNS, PLACE, CLIMB, SPEED, BURN, VARIABLES = 0, 1, 4, 5, 6, 7, 10
# Its quantities begin with the RESULTS of the half before it, and then those of the half after it.
# PERIAPSES has the osculating periapsis on each side. EXCESS is the excess velocity on the side
# that is away from the node's orbit, and C3 its square. Last come the variables themselves.
PERIAPSES = 2 * RESULTS
EXCESS = PERIAPSES + 2
C3 = EXCESS + 3
EXCESS_SPEED, OWN = C3 + 1, C3 + 2
QUANTITIES = OWN + VARIABLES
# `local_values` puts the states before and after the burn where the halves' results will be.
DIFFERENCE = 1e-5


class NodeTable(NamedTuple):
    """What is constant about each node. Every array has the nodes along its first axis."""

    centers: np.ndarray
    senses: np.ndarray  # 1 if its orbit, or its CLIMB and SPEED, come before the burn, or else -1
    axes: np.ndarray  # radial (or towards periapsis) and transverse; then the three of the TURNS
    sizes: np.ndarray  # the first radius, or an orbit's semi-latus rectum
    eccentricities: np.ndarray  # NaN unless it is on a given orbit
    # 1 if a change of the radius keeps the energy, with SPEED the speed at the first radius, or 0
    # if it keeps the speed. The first suits a node that is low on its orbit.
    wells: np.ndarray
    drifts: np.ndarray  # as in `drift_angles`
    meeting_centers: np.ndarray  # for the half on each side, or -1 if there is none
    watches: np.ndarray  # for each side, as in `fly`


@inline_kernel
def axis_of(nodes: NodeTable, n: int, row: int) -> Vector:
    return nodes.axes[n, row, 0], nodes.axes[n, row, 1], nodes.axes[n, row, 2]


@inline_kernel
def drift_angles(drift: np.ndarray, time: float, tilt: float) -> tuple[float, float]:
    """Return how much further J2 has turned an orbit's node and periapsis than in the first guess.

    `drift` has the rate 1.5 n J2 (R/p)², the epoch, and the guess's time and inclination.
    """
    node = apse = 0.0
    for sign, when, inclination in ((1.0, time, drift[3] + tilt), (-1.0, drift[2], drift[3])):
        angle = sign * drift[0] * (when - drift[1])
        node -= angle * math.cos(inclination)
        apse += angle * (2 - 2.5 * math.sin(inclination) ** 2)
    return node, apse


@noalloc_kernel
def node_state(nodes: NodeTable, n: int, x: np.ndarray) -> tuple[Vector, Vector, Vector]:
    """Return a node's position, and its velocities before and after the burn."""
    mu, size, e = GM[nodes.centers[n]], nodes.sizes[n], nodes.eccentricities[n]
    out, along = axis_of(nodes, n, 0), axis_of(nodes, n, 1)
    if math.isnan(e):
        radius = size * math.exp(x[PLACE])
        speed = math.sqrt(x[SPEED] ** 2 + nodes.wells[n] * 2 * mu * (1 / radius - 1 / size))
        radial, transverse = speed * math.sin(x[CLIMB]), speed * math.cos(x[CLIMB])
    else:
        sine, cosine, speed = math.sin(x[PLACE]), math.cos(x[PLACE]), math.sqrt(mu / size)
        radius, radial, transverse = (
            size / (1 + e * cosine),
            speed * e * sine,
            speed * (1 + e * cosine),
        )
        out, along = combine(cosine, out, sine, along), combine(cosine, along, -sine, out)
    node, apse = drift_angles(nodes.drifts[n], x[WHEN], x[TURNS + 1])
    for k in range(2, -1, -1):
        axis, angle = axis_of(nodes, n, 2 + k), x[TURNS + k] + (node, 0.0, apse)[k]
        out, along = rotated(out, axis, angle), rotated(along, axis, angle)
    own, burn = combine(radial, out, transverse, along), combine(x[BURN], out, x[BURN + 1], along)
    other = combine(1.0, own, nodes.senses[n], combine(1.0, burn, x[BURN + 2], cross(out, along)))
    return (
        (scale(radius, out), own, other)
        if nodes.senses[n] > 0
        else (scale(radius, out), other, own)
    )


@inline_kernel
def eccentricity_vector(mu: float, position: Vector, velocity: Vector) -> Vector:
    pull = dot(velocity, velocity) / mu - 1 / norm(position)
    return combine(pull, position, -dot(position, velocity) / mu, velocity)


@noalloc_kernel
def excess_velocity(mu: float, position: Vector, velocity: Vector, sense: float) -> Vector:
    """Return the outbound (`sense` 1) or inbound excess velocity, or zero for an ellipse."""
    c3 = dot(velocity, velocity) - 2 * mu / norm(position)
    if c3 <= 0:
        return ZERO
    e, speed = eccentricity_vector(mu, position, velocity), math.sqrt(c3)
    direction = combine(speed / mu, cross(cross(position, velocity), e), -sense, e)
    return scale(speed / dot(e, e), direction)


@noalloc_kernel
def local_values(nodes: NodeTable, n: int, x: np.ndarray, values: np.ndarray) -> None:
    """Write the quantities that need no flight, with the node's own states for the halves'."""
    (position, before, after), mu = node_state(nodes, n, x), GM[nodes.centers[n]]
    for side, velocity in enumerate((before, after)):
        h, first = cross(position, velocity), side * RESULTS
        periapsis = dot(h, h) / (mu * (1 + norm(eccentricity_vector(mu, position, velocity))))
        is_flown = (2 * side - 1) * dot(position, velocity) < 0
        values[PERIAPSES + side], values[first + LOWEST + 1] = periapsis, norm(position)
        values[first + LOWEST] = periapsis if is_flown else norm(position)
        for axis in range(3):
            values[first + axis], values[first + 3 + axis] = position[axis], velocity[axis]
    velocity = after if nodes.senses[n] > 0 else before
    excess = excess_velocity(mu, position, velocity, nodes.senses[n])
    values[EXCESS], values[EXCESS + 1], values[EXCESS + 2] = excess
    values[C3], values[EXCESS_SPEED] = (
        dot(velocity, velocity) - 2 * mu / norm(position),
        norm(excess),
    )
    for k in range(VARIABLES):
        values[OWN + k] = x[k]


@kernel
def local_slopes(nodes: NodeTable, n: int, x: np.ndarray, slopes: np.ndarray) -> None:
    """Write the derivatives of `local_values`, by central differences."""
    trial, sides = x.copy(), np.empty((2, QUANTITIES))
    for k in range(VARIABLES):
        step = 1.0 if k == WHEN else DIFFERENCE
        for side in range(2):
            trial[k] = x[k] + (2 * side - 1) * step
            local_values(nodes, n, trial, sides[side])
        trial[k] = x[k]
        for row in range(QUANTITIES):
            slopes[row, k] = (sides[1, row] - sides[0, row]) / (2 * step)


@kernel
def join_half(results: np.ndarray, values: np.ndarray, slopes: np.ndarray) -> None:
    """Replace a node's own state on one side by the results of the half that is flown from it."""
    own = slopes[:6].copy()
    for row in range(RESULTS):
        values[row] = results[row, 0]
        for k in range(VARIABLES):
            slopes[row, k] = results[row, 7] * (k == WHEN)
            for j in range(6):
                slopes[row, k] += results[row, 1 + j] * own[j, k]


@kernel
def evaluate(
    system: SolarSystem, nodes: NodeTable, x: np.ndarray, meetings: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return every node's quantities, and their derivatives by its variables.

    `meetings` are the times at which the halves of each coast meet.
    """
    values, slopes = np.empty((len(x), QUANTITIES)), np.empty((len(x), QUANTITIES, VARIABLES))
    for n in range(len(x)):
        local_values(nodes, n, x[n], values[n])
        local_slopes(nodes, n, x[n], slopes[n])
        for side in range(2):
            first, centers = side * RESULTS, (nodes.centers[n], nodes.meeting_centers[n, side])
            if centers[1] >= 0:
                times, own = (
                    (x[n, WHEN], meetings[n - 1 + side]),
                    values[n, first : first + RESULTS],
                )
                results = fly(system, centers, times, own[:6], nodes.watches[n, side])
                join_half(results, own, slopes[n, first : first + RESULTS])
    return values, slopes
