"""Tables of all the legs between two sets of dates.

A set of dates has a row for each, holding the date and the body's state. A table has a column for
each leg, in single precision and contiguous in memory.
"""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.memory import load, store
from ...compiler.simd import any_of, where
from ...compiler.simd_types import WIDTH
from ...cruise.lambert import x_householder
from ...cruise.lambert_geometry import LambertProblem, lambert_geometry, velocities
from ...cruise.lambert_multirev import multirev_x
from ...cruise.launch_window import ECLIPTIC_POLE, BodyState
from ...numerics.vectors import Vector, combine, dot, norm
from ...status import BELOW_SURFACE, NOT_COMPUTED, OK
from ...sun import SUN_MU
from ..legs import (
    ARCS,
    NARROWEST_SINE,
    ONE_TO_ONE,
    SLOWEST_RETURN,
    UNKNOWN,
    hits_the_sun,
    lambert_arc,
    orbit_axes,
    resonant_velocity,
    speed_for_period,
    transfer_sine,
)
from ..nodes import (
    DAY,
    IS_RETURN,
    LONGEST,
    SHORTEST,
    YEAR,
    Itinerary,
    body_state,
    state_in,
    write_vector,
)

# The rows of a table. FAMILY is the leg's kind, plus a fraction that tells apart legs which lie in
# other valleys of the cost: a half for the long way round or a tilt to the south, a quarter off the
# lattice, and eighths for the arcs before a burn. START and END index the sets of dates.
# FRACTION is that of a burn. For an arc it is instead how many days it lies off the lattice.
OUT, IN, COST, FRACTION, FAMILY, START, END, TABLE_ROWS = 0, 3, 6, 7, 8, 9, 10, 11
# Rings of directions for a resonant leg: the tangent of the angle from the planet's velocity, and
# the number of directions. The excess speed changes by about 1.5 km/s from each to the next.
RINGS = [(0.02, 2), (0.07, 6), (0.13, 8), (0.19, 10), (0.25, 12), (0.31, 14), (0.38, 16)]
RINGS += [(0.47, 18), (0.57, 18), (0.69, 18)]
TILTS = np.array([r * np.exp(2j * np.pi * (k + 0.25) / n) for r, n in RINGS for k in range(n)])
# The nearest direction misses the best by an angle, so a resonant leg looks dearer on the lattice
# than it is, by about this share of its excess speed. That is taken off, to rank it fairly.
RESONANCE_CREDIT = 0.06
# Two dates have each kind of arc on the lattice and on three dates off it, and up to six legs with
# a burn. The rest is room for a resonance that falls exactly between two dates.
MOST_PER_PAIR = 4 * ARCS + 6 + 6
MOST_YEARS = 13  # of a resonance, which Mercury's are within the longest leg


class LegTable(NamedTuple):
    """A table that is being filled, and a buffer for solving WIDTH legs at once."""

    legs: np.ndarray
    filled: np.ndarray  # the number of legs so far
    pairs: np.ndarray  # rows 0 to 6: a duration and two positions; 7 to 13: the solutions
    places: np.ndarray  # the start and end of each pair, in the sets of dates


@kernel
def new_table(starts: int, ends: int) -> LegTable:
    """Allocate a table that can hold all the legs between so many dates."""
    capacity = MOST_PER_PAIR * starts * ends + 2 * MOST_YEARS * len(TILTS) * min(starts, 2 * ends)
    legs, places = np.empty((capacity, TABLE_ROWS), np.float32).T, np.empty((2, WIDTH), np.int64)
    return LegTable(legs, np.zeros(1, np.int64), np.empty((14, WIDTH)), places)


@noalloc_kernel
def fill_states(itinerary: Itinerary, number: int, dates: np.ndarray) -> None:
    """Complete a set of dates with the states of one node's body."""
    for row in dates:
        state = body_state(itinerary, number, row[0])
        write_vector(row, 1, state.position)
        write_vector(row, 4, state.velocity)


@inline_kernel
def singles_in(row: np.ndarray, first: int) -> Vector:
    """Return three single-precision items of a row as a vector."""
    return np.float64(row[first]), np.float64(row[first + 1]), np.float64(row[first + 2])


@inline_kernel
def append_leg(
    table: LegTable, node: np.ndarray, leaving: Vector, arriving: Vector, others: tuple[float, ...]
) -> None:
    """Append a leg, unless it is too slow a return. `others` are its rows from COST to END."""
    if min(dot(leaving, leaving), dot(arriving, arriving)) >= node[IS_RETURN] * SLOWEST_RETURN**2:
        legs, n = table.legs, np.uint64(table.filled[0])
        legs[OUT, n], legs[OUT + 1, n], legs[OUT + 2, n] = leaving
        legs[IN, n], legs[IN + 1, n], legs[IN + 2, n] = arriving
        legs[COST, n], legs[FRACTION, n], legs[FAMILY, n], legs[START, n], legs[END, n] = others
        table.filled[0] += 1


@inline_kernel
def append_arcs(
    node: np.ndarray, starts: np.ndarray, ends: np.ndarray, count: int, kind: int, table: LegTable
) -> None:
    """Append the arcs of one kind from the buffer, solving any that the lanes left."""
    pairs = table.pairs
    for lane in range(count):
        code = pairs[13, lane]
        if code >= 1 and code != NOT_COMPUTED:
            continue
        i, j = table.places[0, lane], table.places[1, lane]
        start, end = state_in(starts[i], 1), state_in(ends[j], 1)
        v1, v2 = state_in(pairs[:, lane], 7)
        if code == NOT_COMPUTED:
            v1, v2, _ = lambert_arc(start.position, end.position, pairs[0, lane], kind, UNKNOWN)
        if v1[0] == v1[0]:
            leaving = combine(1.0, v1, -1.0, start.velocity)
            arriving = combine(1.0, v2, -1.0, end.velocity)
            append_leg(table, node, leaving, arriving, (0.0, 0.0, kind + code % 1, i, j))


@noalloc_kernel
def solve_pairs(
    node: np.ndarray, starts: np.ndarray, ends: np.ndarray, count: int, table: LegTable
) -> None:
    """Append every Lambert arc between the first `count` pairs of dates in the buffer."""
    for row in table.pairs[:7]:
        for lane in range(count, WIDTH):
            row[lane] = row[0]
    at = np.int64(table.pairs.ctypes.data)
    first = load(at, WIDTH), load(at, 2 * WIDTH), load(at, 3 * WIDTH)
    last = load(at, 4 * WIDTH), load(at, 5 * WIDTH), load(at, 6 * WIDTH)
    problem = LambertProblem(SUN_MU, first, last, DAY * load(at, 0), ECLIPTIC_POLE)
    shape, time, factors = lambert_geometry(problem)
    for kind in range(ARCS):
        revolutions = float((kind + 1) // 2)
        if kind == 0:
            x, has_converged = x_householder(shape, time)
            status = where(has_converged, OK, NOT_COMPUTED)
        elif any_of(time > math.pi * revolutions):
            x, status = multirev_x(shape, time, revolutions, kind % 2 == 0)
        else:
            break
        v1, v2 = velocities(shape, factors, x)
        is_hit = hits_the_sun(BodyState(first, v1), BodyState(last, v2), kind > 0)
        status = where((status == OK) & is_hit, BELOW_SURFACE, status)
        for axis in range(3):
            store(at, (7 + axis) * WIDTH, v1[axis])
            store(at, (10 + axis) * WIDTH, v2[axis])
        store(at, 13 * WIDTH, where((status == OK) & (shape.lam < 0), 0.5, status))
        append_arcs(node, starts, ends, count, kind, table)


@noalloc_kernel
def add_arcs(node: np.ndarray, starts: np.ndarray, ends: np.ndarray, table: LegTable) -> None:
    """Append the Lambert arcs to a node, between every two dates that its limits allow."""
    pairs, count = table.pairs, 0
    for i in range(len(starts)):
        for j in range(len(ends)):
            days, first, last = ends[j, 0] - starts[i, 0], starts[i], ends[j]
            if not (node[SHORTEST] <= days <= node[LONGEST] and first[1] + last[1] < math.inf):
                continue
            if node[IS_RETURN]:
                sine = transfer_sine(state_in(first, 1).position, state_in(last, 1).position)
                if sine < NARROWEST_SINE:
                    continue
            pairs[0, count], table.places[0, count], table.places[1, count] = days, i, j
            for axis in range(1, 4):
                pairs[axis, count], pairs[3 + axis, count] = first[axis], last[axis]
            count += 1
            if count == WIDTH:
                solve_pairs(node, starts, ends, count, table)
                count = 0
    if count:
        solve_pairs(node, starts, ends, count, table)


@inline_kernel
def append_resonance(
    node: np.ndarray, start: np.ndarray, years: int, i: int, j: int, table: LegTable
) -> None:
    """Append a resonant leg of so many years in each direction of TILTS."""
    planet = state_in(start, 1)
    axes = orbit_axes(planet)
    for revolutions in range(1, 2 + years % 2):  # otherwise it would meet the planet half way
        speed = speed_for_period(planet.position, years * node[YEAR] / revolutions)
        kind = ONE_TO_ONE + 2 * (years - 1) + revolutions - 1
        for tilt in TILTS:
            velocity = resonant_velocity(axes, speed, tilt.real, tilt.imag)
            excess = combine(1.0, velocity, -1.0, planet.velocity)
            if excess[0] == excess[0]:
                family, cost = kind + 0.5 * (tilt.imag < 0), -RESONANCE_CREDIT * norm(excess)
                append_leg(table, node, excess, excess, (cost, 0.0, family, i, j))


@noalloc_kernel
def add_resonances(
    node: np.ndarray, starts: np.ndarray, ends: np.ndarray, slack: float, table: LegTable
) -> None:
    """Append the resonant legs between dates that are whole years apart, to within `slack` days."""
    for i in range(len(starts) if node[YEAR] else 0):
        for j in range(len(ends)):
            days = ends[j, 0] - starts[i, 0]
            years = int(days / node[YEAR] + 0.5)
            is_allowed = 0 < years <= MOST_YEARS and years * node[YEAR] <= node[LONGEST]
            if is_allowed and abs(days - years * node[YEAR]) <= slack:
                append_resonance(node, starts[i], years, i, j, table)
