"""One step of the integrator: Gauss-Legendre collocation with eight stages, of order 16.

The stages' times are known in advance, so the ephemeris is read once for each however many
iterations follow. Every array has the stages along its last axis, which becomes SIMD.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from .bodies import (
    BARYCENTER,
    BODY_COUNT,
    EARTH,
    GM,
    MOON,
    OBLATENESS,
    SolarSystem,
    motion_of,
    series_position,
)

STAGES = 8
ROOTS, FULL_WEIGHTS = legendre.leggauss(STAGES)
SHARES, WEIGHTS = (ROOTS + 1) / 2, FULL_WEIGHTS / 2
# Row j is the double integral, as far as each stage, of the polynomial that is 1 only at stage j.
BASIS = np.linalg.inv(legendre.legvander(ROOTS, STAGES - 1))
BENDS = np.ascontiguousarray(legendre.legval(ROOTS, legendre.legint(BASIS, 2, lbnd=-1, scl=0.5)))
MOST_ITERATIONS, VARIATION_ITERATIONS = 16, 7


class StageArrays(NamedTuple):
    """The working arrays of a step."""

    bodies: np.ndarray  # their positions from the centre
    fall: np.ndarray  # the centre's own acceleration
    places: np.ndarray
    pulls: np.ndarray
    gradients: np.ndarray  # of the acceleration by the position


@kernel
def new_stage_arrays() -> StageArrays:
    vectors = np.zeros((3, STAGES)), np.zeros((3, STAGES)), np.zeros((3, STAGES))
    return StageArrays(np.zeros((BODY_COUNT, 3, STAGES)), *vectors, np.zeros((3, 3, STAGES)))


@noalloc_kernel
def place_bodies(
    system: SolarSystem, center: int, time: float, step: float, work: StageArrays
) -> None:
    """Write the bodies' positions and the centre's acceleration at each stage."""
    bodies = work.bodies
    for n in range(STAGES):
        now = time + SHARES[n] * step
        pair, fall = series_position(system, BARYCENTER, now), motion_of(system, center, now)[2]
        for body in range(BODY_COUNT):
            place = series_position(system, body, now)
            for axis in range(3):
                bodies[body, axis, n] = place[axis] + pair[axis] * (EARTH <= body <= MOON)
        for axis in range(3):
            origin, work.fall[axis, n] = 0.0, fall[axis]
            if center != BARYCENTER:
                origin = bodies[center, axis, n]
            for body in range(BODY_COUNT):
                bodies[body, axis, n] -= origin


@inline_kernel
def offset_from(work: StageArrays, body: int, n: int) -> tuple[float, float, float, float]:
    """Return the craft's position from a body at stage n, and one over its square."""
    places, bodies = work.places, work.bodies
    x, y = places[0, n] - bodies[body, 0, n], places[1, n] - bodies[body, 1, n]
    z = places[2, n] - bodies[body, 2, n]
    return x, y, z, 1 / (x * x + y * y + z * z)


@noalloc_kernel
def find_pulls(work: StageArrays) -> None:
    """Write the craft's acceleration relative to the centre at each stage's place."""
    pulls = work.pulls
    for n in range(STAGES):
        x, y, z, inverse = offset_from(work, EARTH, n)
        size = OBLATENESS * inverse * inverse * math.sqrt(inverse)
        factor = size * (5 * z * z * inverse - 1)
        pulls[0, n], pulls[1, n] = factor * x - work.fall[0, n], factor * y - work.fall[1, n]
        pulls[2, n] = (factor - 2 * size) * z - work.fall[2, n]
    for body in range(BODY_COUNT):
        for n in range(STAGES):
            x, y, z, inverse = offset_from(work, body, n)
            factor = GM[body] * inverse * math.sqrt(inverse)
            pulls[0, n] -= factor * x
            pulls[1, n] -= factor * y
            pulls[2, n] -= factor * z


@noalloc_kernel
def find_gradients(work: StageArrays) -> None:
    """Write the gradient of the acceleration at each stage's place."""
    gradients = work.gradients
    gradients[:] = 0.0
    for body in range(BODY_COUNT):
        for n in range(STAGES):
            x, y, z, inverse = offset_from(work, body, n)
            r, cube, latitude = (x, y, z), inverse * math.sqrt(inverse), z * z * inverse
            bulge = OBLATENESS * inverse * cube * (body == EARTH)
            diagonal = bulge * (5 * latitude - 1) - GM[body] * cube
            outer = (3 * GM[body] * cube + bulge * (5 - 35 * latitude)) * inverse
            for i in range(3):
                for j in range(3):
                    mixed = 10 * z * inverse * (r[i] * (j == 2) + r[j] * (i == 2))
                    polar = bulge * (mixed - 2 * (i == 2 and j == 2))
                    gradients[i, j, n] += outer * r[i] * r[j] + diagonal * (i == j) + polar


@inline_kernel
def find_places(state: np.ndarray, step: float, work: StageArrays) -> float:
    """Write each stage's position from the accelerations, and return how far the last moved."""
    places, pulls, moved = work.places, work.pulls, 0.0
    for axis in range(3):
        last = places[axis, STAGES - 1]
        for n in range(STAGES):
            bend = 0.0
            for j in range(STAGES):
                bend += BENDS[j, n] * pulls[axis, j]
            places[axis, n] = state[axis] + step * (SHARES[n] * state[3 + axis] + step * bend)
        moved += abs(places[axis, STAGES - 1] - last)
    return moved


@inline_kernel
def advance(state: np.ndarray, step: float, pulls: np.ndarray) -> None:
    """Move a state to the end of the step."""
    for axis in range(3):
        bend = gain = 0.0
        for n in range(STAGES):
            bend += WEIGHTS[n] * (1 - SHARES[n]) * pulls[axis, n]
            gain += WEIGHTS[n] * pulls[axis, n]
        state[axis] += step * (state[3 + axis] + step * bend)
        state[3 + axis] += step * gain


@noalloc_kernel
def advance_variation(variation: np.ndarray, step: float, work: StageArrays) -> None:
    """Move a small change of the state to the end of the step, once the gradients are known."""
    pulls, places, gradients = work.pulls, work.places, work.gradients
    pulls[:] = 0.0
    for _ in range(VARIATION_ITERATIONS):
        find_places(variation, step, work)
        for i in range(3):
            for n in range(STAGES):
                pull = gradients[i, 0, n] * places[0, n] + gradients[i, 1, n] * places[1, n]
                pulls[i, n] = pull + gradients[i, 2, n] * places[2, n]
    advance(variation, step, pulls)


@noalloc_kernel
def take_step(
    system: SolarSystem, center: int, time: float, step: float, rows: np.ndarray, work: StageArrays
) -> None:
    """Advance the state in the first of `rows`, and its variations in any others."""
    state = rows[0]
    place_bodies(system, center, time, step, work)
    work.pulls[:] = 0.0
    find_places(state, step, work)
    size = abs(state[0]) + abs(state[1]) + abs(state[2])
    for _ in range(MOST_ITERATIONS):
        find_pulls(work)
        if not find_places(state, step, work) > 1e-15 * size:
            break
    find_pulls(work)
    advance(state, step, work.pulls)
    if len(rows) > 1:
        find_gradients(work)
    for number in range(1, len(rows)):
        advance_variation(rows[number], step, work)
