"""Coasts: their ends, their transition matrices, their extreme radii, and samples along them."""

import math

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.vectors import combine, dot, norm
from .bodies import BARYCENTER, BODY_COUNT, GM, SolarSystem, motion_of, recenter
from .steps import StageArrays, new_stage_arrays, take_step

STEP = 0.4  # of the `time_scale`, which leaves an error of about 1e-15 in each step
LONGEST_SCALE = 2e6  # seconds: the Moon's and Mercury's orbits show from any distance
MOST_STEPS = 1_000_000
# The results of `fly`, after the six of the state.
LOWEST, HIGHEST, RESULTS = 6, 7, 8
# Which of those are wanted. A bound coast also keeps its first centre throughout.
NEITHER, ONLY_LOWEST, BOUND = range(3)


@noalloc_kernel
def time_scale(
    system: SolarSystem, center: int, time: float, state: np.ndarray
) -> tuple[float, int]:
    """Return the least time in which any body's pull changes by much, and the best centre."""
    origin, motion, _ = motion_of(system, center, time)
    position = combine(1.0, origin, 1.0, (state[0], state[1], state[2]))
    velocity = combine(1.0, motion, 1.0, (state[3], state[4], state[5]))
    least, best = LONGEST_SCALE, BARYCENTER
    for body in range(BODY_COUNT):
        place, motion, _ = motion_of(system, body, time)
        distance = norm(combine(1.0, position, -1.0, place))
        relative = combine(1.0, velocity, -1.0, motion)
        own = distance / math.sqrt(dot(relative, relative) + GM[body] / distance)
        least = least if own > least else own  # so that NaN stays
        best = body if distance < system.spheres[body] else best  # the Moon comes after Earth
    return least, best


@inline_kernel
def step_towards(time: float, stop: float, longest: float) -> float:
    """Return a step that ends on a time which a float holds exactly."""
    if not abs(stop - time) > longest:
        return stop - time
    return (time + math.copysign(longest, stop - time)) - time


@inline_kernel
def radial_rate(state: np.ndarray) -> float:
    """Return r·v."""
    return state[0] * state[3] + state[1] * state[4] + state[2] * state[5]


@noalloc_kernel
def note_radius(rows: np.ndarray, watch: int, results: np.ndarray) -> None:
    """Record the radius and its variations, if it is the lowest or the highest so far."""
    position = rows[0, 0], rows[0, 1], rows[0, 2]
    radius = norm(position)
    for result in (LOWEST, HIGHEST):
        is_beyond = (
            radius < results[LOWEST, 0] if result == LOWEST else radius > results[HIGHEST, 0]
        )
        if is_beyond and (result == LOWEST or watch == BOUND):
            for k in range(len(rows)):
                results[result, k] = dot(position, (rows[k, 0], rows[k, 1], rows[k, 2])) / radius


@kernel
def move_to_apsis(
    system: SolarSystem, center: int, time: float, step: float, rows: np.ndarray, work: StageArrays
) -> None:
    """Advance to the apsis that lies within a step, by Newton's method."""
    low, high = min(time, time + step), max(time, time + step)
    for _ in range(4):
        state = rows[0]
        r, v = (state[0], state[1], state[2]), (state[3], state[4], state[5])
        target = time - radial_rate(state) / (dot(v, v) - GM[center] / norm(r))
        target = min(max(target, low), high)
        take_step(system, center, time, target - time, rows, work)
        time = target


@kernel
def fly(
    system: SolarSystem,
    centers: tuple[int, int],
    times: tuple[float, float],
    state: np.ndarray,
    watch: int,
) -> np.ndarray:
    """Fly a state from the first time and centre to the second, and return the RESULTS.

    Each result is a row: its value, and then its derivatives by the first state and the first time.
    The extreme radii are from the first centre. The state is NaN if the flight fails.
    """
    (time, stop), center, work = times, centers[0], new_stage_arrays()
    rows, results = np.zeros((8, 6)), np.zeros((RESULTS, 8))
    take_step(system, center, time, 0.0, state.copy().reshape(1, 6), work)
    for k in range(6):  # a later start is the same as one from further back along the path
        rows[0, k], rows[1 + k, k] = state[k], 1.0
        rows[7, k] = -state[3 + k] if k < 3 else -work.pulls[k - 3, 0]
    results[LOWEST, 0] = math.inf
    note_radius(rows, BOUND, results)
    for k in (LOWEST, HIGHEST):
        results[k, 7] = 0.0  # the first radius does not change with the first time
    for _ in range(MOST_STEPS // 50):
        scale, best = time_scale(system, center, time, rows[0])
        if time == stop or not scale > 0:
            break
        if watch != BOUND:
            recenter(system, time, center, best, rows[0])
            center, watch = best, watch if best == center else NEITHER
        step, before = step_towards(time, stop, STEP * scale), rows.copy()
        take_step(system, center, time, step, rows, work)
        if watch != NEITHER and radial_rate(before[0]) * radial_rate(rows[0]) < 0:
            move_to_apsis(system, center, time, step, before, work)
            note_radius(before, watch, results)
        time = stop if step == stop - time else time + step
    if watch == BOUND:
        note_radius(rows, watch, results)
    recenter(system, time, center, centers[1], rows[0])
    for k in range(48):
        results[k % 6, k // 6] = rows[k // 6, k % 6] if time == stop else math.nan
    return results


# The columns of `trace`, after the six of the state.
TIME, CENTER, TRACE_COLUMNS = 6, 7, 8


@kernel
def trace(
    system: SolarSystem, center: int, times: tuple[float, float], state: np.ndarray, share: float
) -> np.ndarray:
    """Return the states along a coast, in steps of a share of the `time_scale`.

    Each is relative to its own best centre. They stop early if the flight fails.
    """
    (time, stop), work = times, new_stage_arrays()
    rows, found, count = state.copy().reshape(1, 6), np.empty((64, TRACE_COLUMNS)), 0
    while count < MOST_STEPS / share:
        scale, best = time_scale(system, center, time, rows[0])
        if not scale > 0:
            break
        recenter(system, time, center, best, rows[0])
        found = found if count < len(found) else np.concatenate((found, found))
        for k in range(6):
            found[count, k] = rows[0, k]
        found[count, TIME], found[count, CENTER], center, count = time, best, best, count + 1
        if time == stop:
            break
        step = step_towards(time, stop, share * scale)
        take_step(system, center, time, step, rows, work)
        time = stop if step == stop - time else time + step
    return found[:count]


@kernel
def states_at(system: SolarSystem, center: int, times: np.ndarray, state: np.ndarray) -> np.ndarray:
    """Return the states at some times, from that at the first. Each interval is one step."""
    rows, work = state.copy().reshape(1, 6), new_stage_arrays()
    states = np.empty((len(times), 6))
    for n in range(len(times)):
        before = times[max(n - 1, 0)]
        take_step(system, center, before, times[n] - before, rows, work)
        for k in range(6):
            states[n, k] = rows[0, k]
    return states


@kernel
def body_states(system: SolarSystem, body: int, center: int, times: np.ndarray) -> np.ndarray:
    """Return a body's states relative to another."""
    states = np.zeros((len(times), 6))
    for n in range(len(times)):
        recenter(system, times[n], body, center, states[n])
    return states
