"""A transfer of under one revolution: placing the closed-form guess in time, and polishing it."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import TAU, wrap
from ...numerics.vectors import Vector, cross, dot, norm, rotated
from ..linear_transfer import BurnPair, guess_burns, least_cost, orbit_gap
from ..motion import (
    Ends,
    MeanState,
    angle_to,
    coast,
    drifted,
    eta_of,
    latitude_rate,
    normal_of,
    rates_of,
    signed,
    state_at,
)
from .burns import (
    BurnVariables,
    ExactTransfer,
    TransferRules,
    after_burn,
    burn_changes,
    excesses,
    fly_burns,
    total_of,
)
from .model import SOLVED, BurnWork
from .polish import polish_two

# With no tilt and 180° of sweep, no variable moves the arc's end off its plane. So a guess that
# misses the plane is given at least this tilt, as a share of its cost.
LEAST_TILT = 4e-3
SMALL_BURN = 0.03  # if one burn is under this share of the cost, a single burn is tried

ECCENTRIC = 0.025
SLACK = 0.002  # revolutions by which a guess may overrun its times, since the polish can mend that

Guess = tuple[MeanState, BurnVariables]  # the state at the first burn, and the variables


@noalloc_kernel
def passing(j2: float, orbit: MeanState, direction: Vector, time: float) -> MeanState:
    """Return the state in which the craft passes a direction, within half a turn of this time."""
    state = state_at(j2, orbit, time)
    return coast(j2, state, angle_to(state, direction), 1.0)


@noalloc_kernel
def place_guess(rules: TransferRules, guess: Guess, middle: float) -> Guess:
    """Return a guess moved by whole revolutions, so that it is centred as near `middle` as fits."""
    state, burn = guess
    duration = coast(rules.j2, after_burn(state, burn), burn.sweep, 1.0).time - state.time
    duration = duration if duration >= 0 else burn.sweep / state.w**1.5
    last = max(rules.latest - duration, rules.earliest)
    wanted = min(max(middle - 0.5 * duration, rules.earliest), last)
    if not rules.clock:
        return drifted(state, rates_of(rules.j2, state), wanted), burn
    period = TAU / latitude_rate(rules.j2, state)
    latest = np.floor((last - state.time) / period + SLACK)
    turns = min(np.rint((wanted - state.time) / period), latest)
    turns = max(turns, np.ceil((rules.earliest - state.time) / period - SLACK))
    return coast(rules.j2, state, TAU * turns, 1.0) if turns else state, burn


@inline_kernel
def guess_from(rules: TransferRules, ends: Ends, node: Vector, burns: BurnPair) -> Guess:
    """Return the guess that makes these burns in this order."""
    (old, new), (first, second) = ends, burns
    w, sweep = 0.5 * (old.w + new.w), wrap(second.angle - first.angle)
    start = coast(rules.j2, old, signed(angle_to(old, node) + first.angle), rules.clock)
    return start, BurnVariables(
        0.0, -2 * w * first.transverse, -w * first.radial, first.tilt, sweep
    )


@noalloc_kernel
def guesses_near(
    rules: TransferRules, ends: Ends, time: float, middle: float, is_other: bool
) -> tuple[Guess, Guess]:
    """Return both orders of the best two burns, for the orbits as they lie at this time."""
    old, new = (
        state_at(rules.j2, ends[0], time),
        drifted(ends[1], rates_of(rules.j2, ends[1]), time),
    )
    start = max(min(middle - 0.5 * math.pi / old.w**1.5, rules.latest), rules.earliest)
    spare = rotated(old.out, normal_of(old), (start - time) * latitude_rate(rules.j2, old))
    gap, node = orbit_gap(old, new, spare)
    burns = guess_burns(old, new, gap, node, is_other)
    return guess_from(rules, (old, new), node, burns), guess_from(
        rules, (old, new), node, burns[::-1]
    )


@noalloc_kernel
def judge(
    rules: TransferRules, guess: Guess, new: MeanState, middle: float, haste: float
) -> tuple[float, float]:
    """Return a guess's Δv with penalties for its limits and its timing, and its middle time.

    `haste` is the share of the Δv that is worth paying to be one radian nearer to `middle`.
    """
    flown = fly_burns(rules, guess[0], new, guess[1])
    own, broken = 0.5 * (flown.left.time + flown.arriving.time), excesses(rules, flown)
    late = max(broken[1], 0.0) + (guess[1].sweep < 0.05)
    penalty = 0.3 * max(broken[3], broken[4], 0.0) / math.sqrt(new.w)
    timing = (haste * abs(own - middle) + late) * latitude_rate(rules.j2, guess[0])
    score = total_of(burn_changes(flown), 0.0) * (1 + timing) + penalty
    return (score, own) if score < math.inf else (math.inf, middle)


@noalloc_kernel
def polish_guess(
    rules: TransferRules, guess: Guess, new: MeanState, rival: float, work: BurnWork
) -> ExactTransfer:
    """Return the optimum near a guess. `rival` is as in `polish`."""
    start, burn = guess
    goal = state_at(rules.j2, new, start.time)
    flown = fly_burns(rules, start, goal, burn)
    share = (rules.latest - start.time) / (flown.arriving.time - start.time)
    if share < 0.97:  # too long to fit
        burn = BurnVariables(*burn[:4], burn.sweep * max(share, 0.3))
    cost = total_of(burn_changes(flown), 0.0)
    least = LEAST_TILT * cost / math.sqrt(start.w)
    if abs(flown.misses[1]) > SOLVED and abs(burn.tilt) < least and rival >= 0:
        burn = BurnVariables(*burn[:3], math.copysign(least, burn.tilt), burn.sweep)
    cost = max(cost, 0.3 * abs(flown.misses[1]) * math.sqrt(start.w))
    return polish_two(rules, (start, goal), burn, (cost, rival), work)


@noalloc_kernel
def transfer_from(
    rules: TransferRules, ends: Ends, timing: tuple[float, float], is_other: bool, work: BurnWork
) -> tuple[ExactTransfer, float]:
    """Return the better order of one pair of burns, and its cost with a penalty for timing."""
    middle, haste = timing
    both = guesses_near(
        rules, ends, min(max(middle, rules.earliest), rules.latest), middle, is_other
    )
    guesses = place_guess(rules, both[0], middle), place_guess(rules, both[1], middle)
    scores = (
        judge(rules, guesses[0], ends[1], middle, haste),
        judge(rules, guesses[1], ends[1], middle, haste),
    )
    order, least = int(scores[1][0] < scores[0][0]), math.inf
    for choice in (order, 1 - order):
        # The orbits drift, so the guess is made again for its own time.
        own, direction = scores[choice][1], guesses[choice][0].out
        wanted = own if rules.clock else middle
        both = guesses_near(rules, ends, own, wanted, is_other)
        nearer = int(dot(both[1][0].out, direction) > dot(both[0][0].out, direction))
        found = polish_guess(rules, place_guess(rules, both[nearer], wanted), ends[1], least, work)
        score = found.cost * (1 + haste * abs(own - middle) * ends[0].w ** 1.5)
        if choice == order or score < least:
            best, least = found, score
        if least < math.inf and not is_unsure(rules.j2, ends, middle):
            break
    return best, least


@noalloc_kernel
def is_unsure(j2: float, ends: Ends, time: float) -> bool:
    """Return whether the orbits differ in shape too much for linear theory to rank the guesses."""
    if min(eta_of(ends[0]), eta_of(ends[1])) ** 2 > 1 - ECCENTRIC**2:
        return False
    old, new = (
        drifted(ends[0], rates_of(j2, ends[0]), time),
        drifted(ends[1], rates_of(j2, ends[1]), time),
    )
    return not least_cost(orbit_gap(old, new, old.out)[0])[1]


@noalloc_kernel
def transfer_near(
    rules: TransferRules, ends: Ends, middle: float, haste: float, work: BurnWork
) -> ExactTransfer:
    """Return the best two burns from one orbit to another, centred near this time."""
    best, least = transfer_from(rules, ends, (middle, haste), False, work)
    if is_unsure(rules.j2, ends, middle):
        other, score = transfer_from(rules, ends, (middle, haste), True, work)
        return other if score < least else best
    return best


@noalloc_kernel
def squeezed_transfer(
    rules: TransferRules, ends: Ends, best: ExactTransfer, work: BurnWork
) -> ExactTransfer:
    """Return the best of `best`, and of transfers whose best places lie just outside the flight."""
    spare = 0.3 * TAU / ends[0].w ** 1.5
    loose = TransferRules(*rules[:3], rules.earliest - spare, rules.latest + spare, *rules[5:])
    for middle in (rules.earliest, rules.latest):
        for guess in guesses_near(loose, ends, middle, middle, False):
            start, burn = place_guess(loose if rules.clock else rules, guess, middle)
            if start.time < rules.latest:
                start = state_at(rules.j2, start, max(start.time, rules.earliest))
                found = polish_guess(rules, (start, burn), ends[1], best.cost, work)
                best = found if found.cost < best.cost else best
    return best


@noalloc_kernel
def single_burn(rules: TransferRules, found: ExactTransfer) -> ExactTransfer:
    """Return one burn where the orbits cross, if that does as well as the two burns `found`."""
    changes, flown = burn_changes(found.flown), found.flown
    if not min(norm(changes[0]), norm(changes[1])) < SMALL_BURN * found.cost < math.inf:
        return found
    start, goal, angle = flown.leaving, flown.arrived, 0.0
    if norm(changes[1]) > norm(changes[0]):
        start = passing(rules.j2, start, goal.out, goal.time)
    for _ in range(6):  # Gauss-Newton steps on the two misses
        burn = BurnVariables(angle, 0.0, 0.0, 0.0, 0.0)
        flown = fly_burns(rules, start, goal, burn)
        here, there = flown.arriving, flown.arrived
        slopes = (here.q_along - there.q_along) / goal.w, dot(normal_of(there), here.along)
        misses = flown.misses[0] / goal.w, flown.misses[1]
        angle -= (slopes[0] * misses[0] + slopes[1] * misses[1]) / (slopes[0] ** 2 + slopes[1] ** 2)
    cost = total_of(burn_changes(flown), 0.0)
    worst = max(abs(misses[0]), abs(misses[1]), abs(flown.misses[2]) * rules.meets)
    is_timely = rules.earliest <= here.time <= rules.latest
    is_good = worst < 100 * SOLVED and is_timely and cost < found.cost * (1 + 1e-5)
    return ExactTransfer(cost, burn, flown) if is_good else found


@noalloc_kernel
def abreast_of(j2: float, orbit: MeanState, target: MeanState, time: float) -> MeanState:
    """Return the place on an orbit that is as far past the line of nodes as the target then is."""
    own, other = drifted(orbit, rates_of(j2, orbit), time), state_at(j2, target, time)
    node = cross(normal_of(own), normal_of(other))
    node = node if norm(node) > 1e-6 else other.out
    return coast(j2, own, angle_to(own, node) - angle_to(other, node), 0.0)
