"""The starting points from which the averaged models look for a drift orbit."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU
from ...optimizer.multistart import COLUMNS
from ..scenario import DriftChoice, Scenario
from .guesses import (
    DriftStart,
    closing_orbit,
    final_gap,
    halfway_eccentricity,
    middle_orbit,
    nearest_gap,
)
from .model import APSE, ECCENTRICITY, END, INCLINATION, NODE, NODE_GAP, SPEED, START, AveragedCase

# Shares of the flight at which to start and end the drift, when the periapses' angles matter.
NEAR_WINDOWS = (*[(0.0, 1.0)] * 3, (0.0, 0.95), (0.05, 1.0), (0.0, 0.85), (0.15, 1.0), (0.0, 0.65))
WINDOWS = (
    (0.0, 1.0), (0.0, 1.0), (0.0, 1.0), (0.0, 0.95), (0.0, 0.9), (0.0, 0.82), (0.0, 0.72),
    (0.0, 0.6), (0.0, 0.45), (0.0, 0.33), (0.0, 0.23), (0.0, 0.15), (0.0, 0.09),
    (0.06, 1.0), (0.14, 1.0), (0.25, 1.0), (0.45, 1.0), (0.1, 0.9), (0.22, 0.82),
)  # fmt: skip
SPEEDS = 8  # tried in each of WINDOWS
NEARLY_ALL = 0.002  # a share of 0 or 1 is a stationary point, so a start keeps this far from it


@inline_kernel
def share_angle(part: float, whole: float) -> float:
    """Return the angle whose sine squared is this share, kept away from 0 and 1."""
    share = part / whole if whole > 0 else 0.0
    return math.asin(math.sqrt(min(max(share, NEARLY_ALL), 1 - NEARLY_ALL)))


@noalloc_kernel
def write_start(row: np.ndarray, scenario: Scenario, case: AveragedCase, start: DriftStart) -> None:
    """Write the slots for a drift orbit.

    If its `apse` is NaN, its eccentricity is set between those of the ends. If its `node_jump` is
    NaN, each transfer turns the node by as much.
    """
    (choice, node_gap), a, b = start, scenario.initial, scenario.final
    e, row[APSE] = choice.e, choice.apse - a.apse - a.rates.apse * choice.start
    if not math.isnan(choice.node_jump):
        row[APSE] += math.cos(choice.inclination) * choice.node_jump
        row[NODE] = (choice.node_jump - 0.5 * final_gap(scenario, start)) / case.node_step
    if math.isnan(choice.apse):
        e, row[APSE] = halfway_eccentricity(scenario, choice, node_gap)
    w = choice.speed**2
    e = max(min(e, 1 / (w * case.min_radius) - 1, 1 - 1 / (w * case.max_radius)), 0.0)
    row[SPEED] = (choice.speed - 0.5 * (a.speed + b.speed)) / case.unit
    row[INCLINATION] = (choice.inclination - case.inclination) / case.unit
    row[ECCENTRICITY], row[NODE_GAP] = share_angle(e, max(a.e, b.e)), node_gap
    room = case.latest - case.shortest
    row[START] = share_angle(choice.start - case.earliest, room - case.earliest)
    row[END] = share_angle(case.latest - choice.end, room - choice.start)


@inline_kernel
def speed_range(case: AveragedCase) -> tuple[float, float]:
    return 1 / math.sqrt(case.max_radius), 1 / math.sqrt(case.min_radius)


@noalloc_kernel
def whole_flight_start(
    scenario: Scenario, case: AveragedCase, number: int
) -> tuple[DriftStart, float]:
    """Return one of eight starts that drift for the whole flight, with a rough extra Δv.

    They close the gap both ways round, at any speed, at either limit, and at the middle speed.
    """
    middle, (slow, fast) = middle_orbit(scenario, case.earliest, case.latest), speed_range(case)
    node_gap, left = nearest_gap(scenario, middle)
    node_gap -= math.copysign(TAU, left) * (number >= 4)
    own = min(max(middle.speed, slow), fast)
    slow, fast = max(slow, min(0.6 * own, fast)), min(fast, max(1.3 * own, slow))
    speeds = ((slow, fast), (slow, slow), (fast, fast), (own, own))[number % 4]
    choice, extra = closing_orbit(scenario, middle, node_gap, speeds)
    return (choice, node_gap), extra


@kernel
def whole_flight_starts(scenario: Scenario, case: AveragedCase) -> np.ndarray:
    starts = np.zeros((8, COLUMNS))
    for number, row in enumerate(starts):
        write_start(row, scenario, case, whole_flight_start(scenario, case, number)[0])
    return starts


@kernel
def high_starts(scenario: Scenario, case: AveragedCase, time: float) -> np.ndarray:
    """Return starts that climb to make a large plane change where the craft is slow.

    They stay in the initial plane or go at once to the final one. They drift for as short a time as
    they can about this time, or for the whole flight.
    """
    starts, speed = np.zeros((4, COLUMNS)), max(speed_range(case)[0], 0.5 * scenario.initial.speed)
    early = min(max(time - 0.5 * case.shortest, case.earliest), case.latest - case.shortest)
    for number, row in enumerate(starts):
        times = (early, early + case.shortest) if number < 2 else (case.earliest, case.latest)
        inclination = (scenario.final if number % 2 else scenario.initial).inclination
        node_gap, left = nearest_gap(
            scenario, DriftChoice(speed, 0.0, 0.0, inclination, 0.0, *times)
        )
        choice = DriftChoice(speed, 0.0, 0.0, inclination, left * (number % 2), *times)
        write_start(row, scenario, case, (choice, node_gap))
    return starts


@kernel
def window_starts(scenario: Scenario, case: AveragedCase, best: DriftStart) -> np.ndarray:
    """Return the best circular drift with other eccentricities, and slightly shorter drifts."""
    (choice, node_gap), starts = best, np.zeros((8, COLUMNS))
    span = choice.end - choice.start
    for number, row in enumerate(starts):
        first, last = NEAR_WINDOWS[number]
        times = choice.start + first * span, choice.start + last * span
        own = DriftChoice(choice.speed, choice.e, math.nan, *choice[3:])
        if last - first < 1:
            own = closing_orbit(
                scenario, middle_orbit(scenario, *times), node_gap, speed_range(case)
            )[0]
        write_start(row, scenario, case, (own, node_gap))
        row[APSE] += (0.0, 1.5, -1.5, 0.0, 0.0, 0.0, 0.0, 0.0)[number]
    return starts


@kernel
def apse_starts(
    scenario: Scenario, case: AveragedCase, best: DriftStart, cost: float
) -> np.ndarray:
    """Return many drifts of other lengths and speeds, among which some line up the periapses."""
    starts, span = np.zeros((len(WINDOWS) * SPEEDS, COLUMNS)), case.latest - case.earliest
    slow, fast = speed_range(case)
    for number, (first, last) in enumerate(WINDOWS):
        middle = middle_orbit(scenario, case.earliest + first * span, case.earliest + last * span)
        low, high = max(slow, middle.speed - 0.5 * cost), min(fast, middle.speed + 0.5 * cost)
        node_gap = nearest_gap(scenario, middle)[0] if number else best[1]
        for step in range(SPEEDS):
            speed = low + (high - low) * (step + (0.618 * number + 0.5) % 1) / SPEEDS
            choice = closing_orbit(scenario, middle, node_gap, (speed, speed))[0]
            write_start(starts[number * SPEEDS + step], scenario, case, (choice, node_gap))
    return starts
