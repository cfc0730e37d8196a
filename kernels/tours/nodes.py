"""The table that poses one cell: a row for the departure, each flyby or stay, and the arrival."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.memory import floats_at
from ..compiler.simd import fma
from ..cruise.interpolation import BEFORE, NODES, weights_at
from ..cruise.kepler import KeplerOrbit, state_on_conic
from ..cruise.launch_window import BodyState
from ..numerics.vectors import Vector

DAY = 86400.0
SUN_RADIUS = 695_700.0
MOST_FLYBYS = 5

# The columns about the node's body and date.
BODY = 0  # its index in `Itinerary.daily_states`, or GIVEN_STATE or ON_CONIC
DATE = 1  # NaN if it is free
STEP = 2  # of its lattice, or 0 if the date is fixed
# The columns about the leg that ends at the node.
SHORTEST, LONGEST = 3, 4
IS_RETURN = 5  # 1 if the leg begins at the same body
YEAR = 6  # that body's sidereal period if the leg may be resonant, and else 0
# The columns about a flyby.
DEPTH = 7  # mu over the lowest radius, or 0 if the node is not a flyby
MAY_NOT_GAIN = 8  # 1 if it may not add speed when every leg before it is a 1:1 resonance
# The columns about any other node. It costs BURNS (sqrt(vinf² + ESCAPE_SQUARED) - SPEED_AFTER).
BURNS, ESCAPE_SQUARED, SPEED_AFTER = 9, 10, 11
SOUGHT_SPEED, MAX_SPEED = 12, 13  # the search keeps vinf under the first, and fails over the second
LAUNCHER = 14  # the code of the launcher whose curve is `Itinerary.launcher`
EXHAUST_SPEED = 15  # if it is not 0, it converts the logarithm of that launcher's mass to a Δv
STATE = 16  # a position and velocity, or the fields of a `KeplerOrbit` and a date of periapsis
COLUMNS = STATE + 10
GIVEN_STATE, ON_CONIC = -1, -2


class Itinerary(NamedTuple):
    """One cell's nodes, with the arrays that they refer to."""

    nodes: np.ndarray
    daily_states: np.ndarray  # by body, day and component
    first_day: float
    launcher: np.ndarray  # each row has a C3, and the mass as a cubic in the C3 beyond that


@inline_kernel
def vector_in(row: np.ndarray, first: int) -> Vector:
    return row[first], row[first + 1], row[first + 2]


@inline_kernel
def write_vector(row: np.ndarray, first: int, vector: Vector) -> None:
    row[first], row[first + 1], row[first + 2] = vector


@inline_kernel
def state_in(row: np.ndarray, first: int) -> BodyState:
    """Return the state whose six components begin at `row[first]`."""
    return BodyState(vector_in(row, first), vector_in(row, first + 3))


@noalloc_kernel
def state_from_elements(node: np.ndarray, date: float) -> BodyState:
    """Return the state of a small body on a date."""
    toward, ahead = state_in(node, STATE + 3)
    orbit = KeplerOrbit(node[STATE], node[STATE + 1], node[STATE + 2], toward, ahead)
    found = state_on_conic(orbit, date * DAY, node[STATE + 9])
    return BodyState(found[1:4], found[4:])


@noalloc_kernel
def body_state(itinerary: Itinerary, number: int, date: float) -> BodyState:
    """Return the state of a node's body on a date. It is NaN outside the ephemeris."""
    node, daily = itinerary.nodes[number], itinerary.daily_states
    if node[BODY] == GIVEN_STATE:
        return state_in(node, STATE)
    if node[BODY] == ON_CONIC:
        return state_from_elements(node, date)
    whole = np.floor(date)
    first = whole - itinerary.first_day - BEFORE
    x = y = z = vx = vy = vz = 0.0 if 0 <= first <= daily.shape[1] - NODES else math.nan
    if x == 0:
        samples = floats_at(daily[int(node[BODY]), int(first)].ctypes.data)
        weights = weights_at(date - whole + BEFORE)
        for day in range(NODES):
            w, at = weights[day], 6 * day
            x, y, z = fma(w, samples[at], x), fma(w, samples[at + 1], y), fma(w, samples[at + 2], z)
            vx, vy = fma(w, samples[at + 3], vx), fma(w, samples[at + 4], vy)
            vz = fma(w, samples[at + 5], vz)
    return BodyState((x, y, z), (vx, vy, vz))


@noalloc_kernel
def launch_cost(curve: np.ndarray, exhaust_speed: float, speed: float) -> tuple[float, float]:
    """Return the Δv that would lose as much mass as a launcher loses by reaching this excess speed.

    That is the exhaust speed times log(the curve's first mass / its mass here). The second result
    is its derivative by the speed. Beyond either end, the curve is taken to be level.
    """
    c3, piece = speed * speed, 0
    while piece + 1 < len(curve) and c3 >= curve[piece + 1, 0]:
        piece += 1
    start, mass, slope, square, cubic = curve[piece]
    along, least = max(c3 - start, 0.0), 1e-6 * curve[0, 1]
    mass = max(mass + along * (slope + along * (square + along * cubic)), least)
    slope = slope + along * (2 * square + 3 * along * cubic) if along > 0 and mass > least else 0.0
    return exhaust_speed * math.log(curve[0, 1] / mass), -2 * speed * exhaust_speed * slope / mass


@inline_kernel
def end_cost(itinerary: Itinerary, number: int, speed: float) -> tuple[float, float]:
    """Return the cost of an end at this excess speed, and its derivative by that speed.

    The cost is negative for an entry that is slow enough to need no braking.
    """
    node = itinerary.nodes[number]
    if node[EXHAUST_SPEED] > 0:
        return launch_cost(itinerary.launcher, node[EXHAUST_SPEED], speed)
    fastest = math.sqrt(fma(speed, speed, node[ESCAPE_SQUARED]))
    return node[BURNS] * (fastest - node[SPEED_AFTER]), node[BURNS] * speed / fastest


@inline_kernel
def rough_end_cost(itinerary: Itinerary, number: int, speed: float) -> float:
    """Return the cost of an end on the lattice, where too high a speed is dear but is allowed."""
    excess = max(speed - itinerary.nodes[number, SOUGHT_SPEED], 0.0)
    return max(end_cost(itinerary, number, speed)[0], 0.0) + 10 * excess
