"""A coast in the gravity of Earth with its J2, the Moon and the Sun."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..compiler.memory import stack_array
from ..cruise.launch_window import BodyState
from ..numerics.elementary import Real
from ..numerics.vectors import ZERO, Vector, combine, dot, scale
from ..sun import SUN_MU

MOON_SAMPLES, SUN_SAMPLES = 5, 3
# The Moon's path is the polynomial with its sampled positions and velocities, in a variable that
# runs from -1 to 1. This matrix turns those samples into its coefficients.
POWERS, PLACES = np.arange(2 * MOON_SAMPLES), np.linspace(-1, 1, MOON_SAMPLES)[:, None]
HERMITE = np.linalg.inv(np.vstack([PLACES**POWERS, POWERS * PLACES ** abs(POWERS - 1)])).round(12)
MOON_TERMS = len(POWERS)
STEP = 0.22  # of the time that the craft needs to move by its distance from the centre
SLOWEST_RATE = 5e-6  # per second: the tides change this fast, however slow the craft is
WIDTH = 8  # the five stages of a step, rounded up to whole SIMD registers
BODY_VALUES = 9 * WIDTH
MOST_STEPS = 2000


class Gravity(NamedTuple):
    """The constants of the force model."""

    earth_mu: Real
    moon_mu: Real
    oblateness: Real  # Earth's J2 R²


class LunarCoast(NamedTuple):
    """The time between Earth and the Moon, and the geocentric bodies at even steps across it."""

    time: Real
    sense: Real  # 1 towards the Moon, or -1 for a return
    gravity: Gravity
    moon: tuple[BodyState, ...]
    sun: tuple[Vector, ...]


class Forces(NamedTuple):
    """A coast's force model, with the bodies' paths as polynomials."""

    time: float
    gravity: Gravity
    paths: np.ndarray  # a row for each of the Moon's coefficients, and then the Sun's


@kernel
def forces_of(coast: LunarCoast) -> Forces:
    """Fit the paths of the Moon and the Sun to their samples."""
    paths = np.zeros((MOON_TERMS + SUN_SAMPLES, 3))
    for axis in range(3):
        for n in range(MOON_SAMPLES):
            position, velocity = coast.moon[n]
            for k in range(MOON_TERMS):
                rate = HERMITE[k, MOON_SAMPLES + n] * velocity[axis] * (coast.time / 2)
                paths[k, axis] += HERMITE[k, n] * position[axis] + rate
        first, middle, last = coast.sun[0][axis], coast.sun[1][axis], coast.sun[2][axis]
        paths[MOON_TERMS, axis], paths[MOON_TERMS + 1, axis] = middle, (last - first) / 2
        paths[MOON_TERMS + 2, axis] = (first + last) / 2 - middle
    return Forces(coast.time, coast.gravity, paths)


@inline_kernel
def path_at(forces: Forces, first: int, terms: int, time: float) -> BodyState:
    """Return the state given by the polynomial whose coefficients begin at a row of the paths."""
    x, position, rate = 2 * time / forces.time - 1, ZERO, ZERO
    for k in range(first + terms - 1, first - 1, -1):
        term = forces.paths[k, 0], forces.paths[k, 1], forces.paths[k, 2]
        position, rate = combine(x, position, 1.0, term), combine(x, rate, 1.0, position)
    return BodyState(position, scale(2 / forces.time, rate))


@inline_kernel
def moon_at(forces: Forces, time: float) -> BodyState:
    """Return the Moon's geocentric state at this time into the coast."""
    return path_at(forces, 0, MOON_TERMS, time)


@inline_kernel
def strength(mu: float, offset: Vector) -> float:
    """Return mu/r³ for a body at this offset."""
    square = dot(offset, offset)
    return mu / (square * math.sqrt(square))


@inline_kernel
def earth_pull(gravity: Gravity, position: Vector) -> Vector:
    """Return Earth's acceleration of a craft, with J2 about the z axis."""
    per_square, central = 1 / dot(position, position), -strength(gravity.earth_mu, position)
    bulge = 1.5 * gravity.oblateness * per_square
    factor = central * (1 + bulge * (1 - 5 * position[2] ** 2 * per_square))
    return factor * position[0], factor * position[1], (factor + 2 * central * bulge) * position[2]


@inline_kernel
def place_bodies(
    forces: Forces, about_moon: bool, time: float, step: float, out: np.ndarray
) -> None:
    """Write what the forces need at each stage of a step, in a loop that becomes SIMD.

    That is the Moon's geocentric position, the Sun's from the centre, and the centre's own
    acceleration by the other two bodies.
    """
    mu = -forces.gravity.earth_mu if about_moon else forces.gravity.moon_mu
    for stage in range(WIDTH):
        now = time + 0.25 * stage * step
        moon, sun = moon_at(forces, now)[0], path_at(forces, MOON_TERMS, SUN_SAMPLES, now)[0]
        sun = combine(1.0, sun, -1.0 * about_moon, moon)
        values = moon + sun + combine(strength(mu, moon), moon, strength(SUN_MU, sun), sun)
        for row in range(9):
            out[row * WIDTH + stage] = values[row]


@inline_kernel
def body_at(bodies: np.ndarray, row: int, stage: int) -> Vector:
    """Return the vector that begins at a row of what `place_bodies` wrote."""
    first = row * WIDTH + stage
    return bodies[first], bodies[first + WIDTH], bodies[first + 2 * WIDTH]


@inline_kernel
def acceleration(
    gravity: Gravity, about_moon: bool, bodies: np.ndarray, stage: int, position: Vector
) -> Vector:
    """Return a craft's acceleration relative to Earth or the Moon, from which it is measured."""
    moon, sun = body_at(bodies, 0, stage), body_at(bodies, 3, stage)
    to_moon = combine(1.0 - about_moon, moon, -1.0, position)
    to_sun = combine(1.0, sun, -1.0, position)
    total = combine(strength(SUN_MU, to_sun), to_sun, -1.0, body_at(bodies, 6, stage))
    total = combine(1.0, total, strength(gravity.moon_mu, to_moon), to_moon)
    geocentric = combine(1.0, position, 1.0 * about_moon, moon)
    return combine(1.0, total, 1.0, earth_pull(gravity, geocentric))


# Albrecht's sixth-order Runge-Kutta-Nyström method, whose five stages are evenly spaced in time.
# Each row weighs the stages' accelerations: for the position at each stage, and then for the
# position and the velocity at the end.
WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0],
        [1 / 32, 0, 0, 0, 0],
        [-1 / 24, 1 / 6, 0, 0, 0],
        [3 / 32, 1 / 8, 1 / 16, 0, 0],
        [0, 3 / 7, -1 / 14, 1 / 7, 0],
        [7 / 90, 24 / 90, 6 / 90, 8 / 90, 0],
        [7 / 90, 32 / 90, 12 / 90, 32 / 90, 7 / 90],
    ]
)


@inline_kernel
def weighted(row: int, stages: tuple[Vector, ...]) -> Vector:
    """Return the sum of the first stages' accelerations, by one row of WEIGHTS."""
    total = ZERO
    for n in range(len(stages)):
        total = combine(WEIGHTS[row, n], stages[n], 1.0, total)
    return total


@inline_kernel
def position_at(state: BodyState, step: float, share: float, bend: Vector) -> Vector:
    """Return the position after a share of a step, from a weighted sum of accelerations."""
    return combine(step * step, bend, 1.0, combine(1.0, state[0], share * step, state[1]))


@noalloc_kernel
def take_step(
    forces: Forces, about_moon: bool, time: float, state: BodyState, step: float
) -> BodyState:
    """Return the state one step after `time`."""
    gravity, bodies = forces.gravity, stack_array(BODY_VALUES, step)
    place_bodies(forces, about_moon, time, step, bodies)
    a = acceleration(gravity, about_moon, bodies, 0, state.position)
    place = position_at(state, step, 0.25, weighted(1, (a,)))
    b = acceleration(gravity, about_moon, bodies, 1, place)
    place = position_at(state, step, 0.5, weighted(2, (a, b)))
    c = acceleration(gravity, about_moon, bodies, 2, place)
    place = position_at(state, step, 0.75, weighted(3, (a, b, c)))
    d = acceleration(gravity, about_moon, bodies, 3, place)
    place = position_at(state, step, 1.0, weighted(4, (a, b, c, d)))
    e = acceleration(gravity, about_moon, bodies, 4, place)
    position = position_at(state, step, 1.0, weighted(5, (a, b, c, d)))
    return BodyState(position, combine(step, weighted(6, (a, b, c, d, e)), 1.0, state.velocity))


@inline_kernel
def time_scale(state: BodyState) -> float:
    """Return about how long the forces on a craft take to change by as much as they are."""
    return 1 / math.sqrt(dot(state[1], state[1]) / dot(state[0], state[0]) + SLOWEST_RATE**2)


@noalloc_kernel
def fly(
    forces: Forces, about_moon: bool, state: BodyState, start: float, stop: float, share: float
) -> BodyState:
    """Return the state at `stop` from that at `start`, in steps of a share of the `time_scale`."""
    for _ in range(MOST_STEPS):
        step = share * time_scale(state)
        if not step < abs(stop - start):
            break
        step = math.copysign(step, stop - start)
        state, start = take_step(forces, about_moon, start, state, step), start + step
    return take_step(forces, about_moon, start, state, stop - start)


@kernel
def sample_coast(
    coast: LunarCoast, about_moon: bool, state: BodyState, times: np.ndarray
) -> np.ndarray:
    """Return the states of a craft and of the Moon at some times, from the craft's at the first."""
    forces, states = forces_of(coast), np.empty((len(times), 2, 2, 3))
    for n in range(len(times)):
        state = fly(forces, about_moon, state, times[max(n - 1, 0)], times[n], STEP)
        for body, own in enumerate((state, moon_at(forces, times[n]))):
            for axis in range(3):
                states[n, body, 0, axis], states[n, body, 1, axis] = own[0][axis], own[1][axis]
    return states
