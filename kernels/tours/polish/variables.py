"""The variables of a path, and the derivatives of its legs by them."""

import math
from typing import NamedTuple

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..legs import (
    KIND,
    ONE_TO_ONE,
    PARAMETERS,
    PATH_COLUMNS,
    STAY,
    WHEN,
    Parameters,
    Roots,
    SolvedLeg,
    has_burn,
    resonance_of,
    solve_leg,
    transfer_sine,
)
from ..nodes import (
    DATE,
    IS_RETURN,
    MOST_FLYBYS,
    YEAR,
    Itinerary,
    body_state,
    state_in,
    write_vector,
)

MOST_NODES = MOST_FLYBYS + 2
MOST_VARIABLES = MOST_FLYBYS + 4 * (MOST_FLYBYS + 1)
# A variable is a date in days, or a parameter in a unit that matters about as much as a day does.
TILT_UNIT, SPEED_UNIT, FRACTION_UNIT = 0.004, 0.05, 0.004
DIFFERENCE = 2.0**-17  # a power of two, so that a date changes by exactly this

# A leg depends on six things: its two dates and its four parameters. `Layout.legs` holds the
# derivatives by each of them, and then the values themselves, of these quantities.
SLOTS = VALUES = 6
LEAVING, ARRIVING, BURN, SINE, QUANTITIES = 0, 3, 6, 9, 10


class Layout(NamedTuple):
    """A path that is being polished."""

    start: np.ndarray  # the path at which all variables are 0
    path: np.ndarray
    slots: np.ndarray  # for each leg, the variable in each of its slots, or -1
    states: np.ndarray  # of each node's body on its date, and DIFFERENCE later
    legs: np.ndarray
    roots: np.ndarray  # the first five of each leg's `Roots`, when it was last solved


@kernel
def empty_layout() -> Layout:
    paths = np.zeros((MOST_NODES, PATH_COLUMNS)), np.zeros((MOST_NODES, PATH_COLUMNS))
    slots, states = np.empty((MOST_NODES, SLOTS), np.int64), np.empty((MOST_NODES, 12))
    legs, roots = np.zeros((MOST_NODES, SLOTS + 1, QUANTITIES)), np.empty((MOST_NODES, 5))
    return Layout(*paths, slots, states, legs, roots)


@inline_kernel
def unit_of(kind: int, parameter: int) -> float:
    """Return the unit of one of a leg's parameters, or 0 if the leg has no such parameter."""
    if has_burn(kind):
        return SPEED_UNIT if parameter < 3 else FRACTION_UNIT
    return TILT_UNIT if kind >= ONE_TO_ONE and parameter < 2 else 0.0


@inline_kernel
def resonant_days(nodes: np.ndarray, path: np.ndarray, leg: int) -> float:
    """Return the duration of a leg if it is resonant, and else 0."""
    kind = int(path[leg, KIND])
    return resonance_of(kind)[0] * nodes[leg + 1, YEAR] if kind >= ONE_TO_ONE else 0.0


@noalloc_kernel
def fix_dates(nodes: np.ndarray, path: np.ndarray, slots: np.ndarray) -> bool:
    """Set each date that is given, or that resonances tie to a given one, and make its slot -1.

    A resonance may move a flyby's given date by a day. Returns False if that is not enough.
    """
    last = len(nodes) - 1
    for n in range(last + 1):
        given, days = nodes[n, DATE], resonant_days(nodes, path, n - 1) if n else 0.0
        if days > 0 and slots[n - 1, 0] < 0:
            if abs(path[n - 1, WHEN] + days - given) > (1.0 if n < last else 1e-6):
                return False
            given = path[n - 1, WHEN] + days
        path[n, WHEN], slots[n, 0] = (given, -1) if given == given else (path[n, WHEN], 0)
    for n in range(last - 1, 0, -1):
        days = resonant_days(nodes, path, n)
        if days > 0 and slots[n + 1, 0] < 0 <= slots[n, 0]:
            path[n, WHEN], slots[n, 0] = path[n + 1, WHEN] - days, -1
    return True


@noalloc_kernel
def copy_path(source: np.ndarray, target: np.ndarray) -> None:
    for n in range(MOST_NODES):
        for column in range(PATH_COLUMNS):
            target[n, column] = source[n, column]


@noalloc_kernel
def lay_out(nodes: np.ndarray, seed: np.ndarray, layout: Layout) -> int:
    """Number the variables of a path, and return their count, or -1 if its dates cannot be met."""
    path, slots, size = layout.start, layout.slots, 0
    copy_path(seed, path)
    if not fix_dates(nodes, path, slots):
        return -1
    for leg in range(len(nodes) - 1):
        days = resonant_days(nodes, path, leg)
        if slots[leg + 1, 0] >= 0 and days > 0:
            path[leg + 1, WHEN], slots[leg + 1, 0] = path[leg, WHEN] + days, slots[leg, 0]
        elif slots[leg + 1, 0] >= 0:
            slots[leg + 1, 0], size = size, size + 1
        slots[leg, 1], layout.roots[leg, 0] = slots[leg + 1, 0], math.nan
        for parameter in range(4):
            is_used = unit_of(int(path[leg, KIND]), parameter) > 0
            slots[leg, 2 + parameter], size = (size, size + 1) if is_used else (-1, size)
    copy_path(path, layout.path)
    return size


@noalloc_kernel
def move_path(count: int, x: np.ndarray, layout: Layout) -> None:
    """Set the dates and parameters of a path of `count` nodes from its variables."""
    for n in range(count - 1):
        if layout.slots[n, 0] >= 0:
            layout.path[n, WHEN] = layout.start[n, WHEN] + x[layout.slots[n, 0]]
        for k in range(4):
            variable = layout.slots[n, 2 + k]
            if variable >= 0:
                change = x[variable] * unit_of(int(layout.path[n, KIND]), k)
                layout.path[n, PARAMETERS + k] = layout.start[n, PARAMETERS + k] + change


@inline_kernel
def parameters_of(row: np.ndarray, slot: int) -> Parameters:
    """Return a leg's parameters, with DIFFERENCE added to the variable in this slot."""
    change, k = DIFFERENCE * unit_of(int(row[KIND]), slot - 2), PARAMETERS
    first = row[k] + change * (slot == 2), row[k + 1] + change * (slot == 3)
    return (*first, row[k + 2] + change * (slot == 4), row[k + 3] + change * (slot == 5))


@inline_kernel
def write_leg(row: np.ndarray, leg: SolvedLeg, sine: float) -> None:
    write_vector(row, LEAVING, leg.leaving)
    write_vector(row, ARRIVING, leg.arriving)
    write_vector(row, BURN, leg.burn)
    row[SINE] = sine


@noalloc_kernel
def differentiate_leg(nodes: np.ndarray, layout: Layout, leg: int) -> None:
    """Solve one leg, and find its derivatives by forward differences."""
    row, table, last = layout.path[leg], layout.legs[leg], layout.roots[leg]
    near = Roots(last[0], last[1], last[2], last[3], last[4], math.nan, False)
    kind, days = int(row[KIND]), layout.path[leg + 1, WHEN] - row[WHEN]
    for slot in range(VALUES, -1, -1):
        if slot < VALUES and layout.slots[leg, slot] < 0:
            continue
        start = state_in(layout.states[leg], 6 * (slot == 0))
        end = state_in(layout.states[leg + 1], 6 * (slot == 1))
        time = days + (DIFFERENCE if slot == 1 else -DIFFERENCE if slot == 0 else 0.0)
        solved = solve_leg(start, end, time, kind, parameters_of(row, slot), near)
        sine = transfer_sine(start.position, end.position) if nodes[leg + 1, IS_RETURN] else 1.0
        write_leg(table[slot], solved, sine)
        if slot == VALUES:
            near = solved.roots
            last[0], last[1], last[2], last[3], last[4] = near[:5]
        else:
            for k in range(QUANTITIES):
                table[slot, k] = (table[slot, k] - table[VALUES, k]) * (1 / DIFFERENCE)


@noalloc_kernel
def solve_legs(itinerary: Itinerary, layout: Layout) -> bool:
    """Fill in `layout.legs` for the present path, and return whether every leg can be flown."""
    nodes, path, total = itinerary.nodes, layout.path, 0.0
    for n in range(len(nodes)):
        for later in range(2 if layout.slots[n, 0] >= 0 else 1):
            state = body_state(itinerary, n, path[n, WHEN] + later * DIFFERENCE)
            write_vector(layout.states[n], 6 * later, state.position)
            write_vector(layout.states[n], 6 * later + 3, state.velocity)
    for leg in range(len(nodes) - 1):
        if path[leg, KIND] != STAY:
            differentiate_leg(nodes, layout, leg)
            total += layout.legs[leg, VALUES, ARRIVING] + layout.legs[leg, VALUES, BURN]
    return math.isfinite(total)
