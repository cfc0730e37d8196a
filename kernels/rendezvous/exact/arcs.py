"""Two burns joined by a Lambert arc of any number of revolutions, for when time is short.

A scan over the places of both burns finds guesses, and the best few are polished. The arc's own
drift is estimated from its mean motion, and taken out before Lambert's problem is solved.
"""

import math

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.memory import address_of, load, stack_array, store
from ...compiler.simd import any_of, maximum, minimum, where
from ...compiler.simd_types import WIDTH
from ...cruise.lambert_geometry import LambertProblem
from ...cruise.lambert_multirev import multirev_lambert
from ...numerics.elementary import TAU, Real, atan2, exp, rough_log, sincos, wrap
from ...numerics.vectors import Z, dot
from ...status import OK
from ..motion import (
    Ends,
    MeanState,
    about_pole,
    angle_to,
    coast,
    drifted,
    latitude_rate,
    normal_of,
    rates_of,
    secular_rates,
    state_at,
)
from .burns import (
    BurnVariables,
    ExactTransfer,
    TransferRules,
    burn_changes,
    excesses,
    fly_burns,
    total_of,
)
from .model import TWO_BURNS, BurnWork
from .transfer import polish_guess

STARTS, ENDS = 12, 16  # the places tried for each burn, in one revolution
MOST_TURNS = 4  # in a longer flight, only the first and the last revolution are scanned
POLISHED = 3
MERIT, FIELDS = TWO_BURNS, TWO_BURNS + 1  # a guess's row holds its variables, and then its score
SPREAD = FIELDS * WIDTH


@inline_kernel
def plane_through(start: MeanState, end: MeanState, node_rate: Real) -> tuple[Real, Real]:
    """Return the tilt, and the angle from 0 to 2 pi, of an arc whose node drifts at this rate."""
    aim = about_pole(end.out, sincos(node_rate * (start.time - end.time)))
    ahead, above = dot(aim, start.along), dot(aim, normal_of(start))
    sign = where(ahead < 0, -1.0, 1.0)
    across = sign * math.sqrt(ahead * ahead + above * above)
    return atan2(sign * above, abs(ahead) + 1e-9), wrap(atan2(across, dot(aim, start.out)))


@noalloc_kernel
def lambert_guess(
    j2: float, start: MeanState, end: MeanState, expected: Real, branch: float
) -> BurnVariables:
    """Return the arc to the position of `end` that sweeps about the angle `expected`, or NaN."""
    time, own = end.time - start.time, rates_of(j2, start)
    angle = plane_through(start, end, own.node)[1]
    sweep = angle + TAU * maximum(np.floor((expected - angle) / TAU + 0.5), 0.0)
    ratio = where(sweep < TAU, 1.0, sweep / (time * (own.anomaly + own.apse)))
    speed = math.sqrt(start.w) * exp(rough_log(ratio, 1.0) / 3)
    rates = secular_rates(j2, speed, 1.0, normal_of(start)[2])
    tilt, angle = plane_through(start, end, rates.node)
    sweep = angle + TAU * np.floor((sweep - angle) / TAU + 0.5)
    in_conic, radius = sweep - rates.apse * time, 1 / (start.w + start.q_out)
    (sine, cosine), far = sincos(in_conic), 1 / (end.w + end.q_out)
    ends = (radius + 0 * far, 0 * far, 0 * far), (far * cosine, far * sine, 0 * far)
    problem = LambertProblem(1.0, *ends, time * rates.anomaly / speed**3, Z)
    status, (radial, transverse, _), _ = multirev_lambert(problem, np.floor(in_conic / TAU), branch)
    h = where((status == OK) & (time > 0), radius * transverse, math.nan)
    return BurnVariables(0 * h, 1 / (h * h) - start.w, -radial / h - start.q_along, tilt, sweep)


@noalloc_kernel
def keep_best(
    rules: TransferRules, start: MeanState, goal: MeanState, burn: BurnVariables, best: np.ndarray
) -> None:
    """Score the guess in each lane, and copy any that beats the row `best` into it."""
    flown, spread = fly_burns(rules, start, goal, burn), stack_array(SPREAD, 0.0)
    broken = excesses(rules, flown)
    penalty = maximum(maximum(broken[3], broken[4]), 0.0) / math.sqrt(start.w)
    for column, values in enumerate(burn[:] + (total_of(burn_changes(flown), 0.0) + penalty,)):
        store(address_of(spread), column * WIDTH, values)
    for lane in range(WIDTH):
        if spread[MERIT * WIDTH + lane] < best[MERIT]:
            for column in range(FIELDS):
                best[column] = spread[column * WIDTH + lane]


@inline_kernel
def evenly(first: int, step: float, offset: float) -> Real:
    """Return lanes that hold offset + n step, for n from `first` upwards."""
    values = stack_array(WIDTH, 0.0)
    for lane in range(WIDTH):
        values[lane] = offset + (first + lane) * step
    return load(address_of(values), 0)


@noalloc_kernel
def scan_target(
    rules: TransferRules, start: MeanState, target: MeanState, turns: int, best: np.ndarray
) -> None:
    """Try arcs to the target in its last few turns. `target` is its state at the latest time."""
    rates = latitude_rate(rules.j2, start), latitude_rate(rules.j2, target)
    angle = rates[1] * (target.time - start.time)
    for first in range(0, ENDS * min(turns, math.ceil(angle / TAU)), WIDTH):
        end = coast(rules.j2, target, evenly(first, -min(angle, TAU) / ENDS, 0.0), 1.0)
        natural = 0.5 * (rates[0] + rates[1]) * (end.time - start.time)
        for lap in (-0.4 * TAU, 0.4 * TAU):
            for branch in range(1 + any_of(natural + lap > math.pi)):
                burn = lambert_guess(rules.j2, start, end, natural + lap, float(branch))
                keep_best(rules, start, target, burn, best)


@noalloc_kernel
def scan_orbit(rules: TransferRules, start: MeanState, goal: MeanState, best: np.ndarray) -> None:
    """Try arcs to any place on the goal's orbit, at their natural pace or in all the time left."""
    rate, left = (0.5 / start.w + 0.5 / goal.w) ** -1.5, rules.latest - start.time
    level, own = angle_to(goal, start.out), rates_of(rules.j2, goal)
    for reach, pace in ((1.0, rate), (2.2, 0.0)):
        step = min(reach * rate * left, 0.97 * TAU) / ENDS
        for first in range(0, ENDS, WIDTH):
            angle = evenly(first, step, step)
            time = start.time + minimum(angle / pace, left)
            end = drifted(coast(rules.j2, goal, level + angle, 0.0), own, time)
            keep_best(rules, start, goal, lambert_guess(rules.j2, start, end, math.pi, 0.0), best)


@kernel
def scan_arcs(rules: TransferRules, initial: MeanState, final: MeanState) -> np.ndarray:
    """Return the best guess for each place of the first burn, as the rows of a matrix."""
    angle = latitude_rate(rules.j2, initial) * rules.latest if rules.clock else TAU
    turns = math.ceil(angle / TAU) if angle <= MOST_TURNS * TAU and rules.meets else 1
    step = min(angle, TAU) / STARTS
    count = min(turns * STARTS, math.ceil(angle / step - 1e-9))
    guesses, goal = np.full((count, FIELDS), math.inf), state_at(rules.j2, final, rules.latest)
    for number, guess in enumerate(guesses):
        start = coast(rules.j2, initial, number * step, rules.clock)
        if start.time < rules.latest and rules.meets:
            scan_target(rules, start, goal, turns, guess)
        elif start.time < rules.latest:
            scan_orbit(rules, start, goal, guess)
        guess[0] = number * step
    return guesses


@kernel
def best_arc(
    rules: TransferRules,
    ends: Ends,
    best: ExactTransfer,
    rival: float,
    work: BurnWork,
) -> ExactTransfer:
    """Return the cheapest arc that the scan leads to, unless `best` is cheaper.

    `rival` is the least cost that is already known for any plan.
    """
    guesses = scan_arcs(rules, ends[0], ends[1])
    for tries in range(2 * POLISHED):
        number = int(np.argmin(guesses[:, MERIT]))
        row, rival = guesses[number], min(rival, best.cost)
        if not row[MERIT] < 1.6 * rival or (tries >= POLISHED and rival < math.inf):
            break
        start = coast(rules.j2, ends[0], row[0], rules.clock)
        burn = BurnVariables(0.0, row[1], row[2], row[3], row[4])
        found = polish_guess(rules, (start, burn), ends[1], rival, work)
        best = found if found.cost < best.cost else best
        for near in range(max(number - 1, 0), min(number + 2, len(guesses))):
            guesses[near, MERIT] = (
                math.inf if near == number or found.cost < math.inf else guesses[near, MERIT]
            )
    return best
