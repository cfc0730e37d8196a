"""The search for a plan that ends where the target is.

A drift orbit serves a long flight. The dearer searches run only while the phase still adds to the
cost, which is when whole and part revolutions count.
"""

import math

import numpy as np

from ..compiler.jit import kernel, noalloc_kernel
from ..optimizer.model_table import model_at
from ..optimizer.multistart import SCORE
from ..optimizer.workspace import new_workspace
from .averaged.direct import best_direct_time
from .averaged.model import DIRECT, PHASE, PHASED
from .averaged.phasing import find_phasing_drifts, times_abreast
from .averaged.points import Descents, choice_at
from .candidates import (
    BRIEF,
    RendezvousPlan,
    direct_rules,
    no_burns,
    try_arcs,
    try_drifts,
    with_direct,
    with_drift,
)
from .exact.drift import place_transfers
from .exact.four_burns import guess_from_arc, guess_from_transfers, guess_whole_flight, polish_four
from .exact.model import FOUR_BURNS, BurnWork, burn_work
from .exact.transfer import transfer_near
from .motion import Ends
from .scenario import INSIDE, DriftChoice, Scenario, is_far_outside, mean_period, w_range

PHASE_MATTERS = 1.002  # times the Δv with the phase free
# Limits on a flight's revolutions. Over LONGEST_ARC, an arc gains nothing on a drift orbit. Four
# burns are polished together under LONGEST_JOINT, and from further guesses under FEW_TURNS.
SHORTEST_DRIFT, FEW_TURNS, LONGEST_JOINT, LONGEST_ARC = 0.5, 20.0, 150.0, 400.0
GENTLE = 0.1  # above this Δv over the speed, that polish would wander far from the drift orbit
FAR = 2.5  # a polish that costs this many times its estimate is given up


@noalloc_kernel
def polish_drift(
    scenario: Scenario,
    ends: Ends,
    choice: DriftChoice,
    estimate: float,
    best: RendezvousPlan,
    work: BurnWork,
) -> RendezvousPlan:
    """Polish four burns at once, from a drift's own transfers and from two that fill the flight."""
    low, high = w_range(scenario, 0.0, INSIDE)
    legs, w = best.legs, min(max(choice.speed**2, low), high)
    if best.is_direct or best.cost > 1.5 * estimate:
        legs = place_transfers(scenario, ends, choice, w, 0.6, work)
    if legs[0].cost + legs[1].cost < math.inf:
        guess_from_transfers(scenario.j2, legs, work)
        start, costs = (legs[0].flown.leaving, ends[1]), (estimate, min(best.cost, FAR * estimate))
        best = with_drift(best, polish_four(scenario, start, costs, work))
    if scenario.time < FEW_TURNS * mean_period(scenario) and best.cost > 1.002 * estimate:
        guess_whole_flight(scenario, ends, w, work)
        costs = estimate, min(best.cost, FAR * estimate)
        best = with_drift(best, polish_four(scenario, ends, costs, work))
    return best


@kernel
def polish_together(
    scenario: Scenario, ends: Ends, descents: Descents, best: RendezvousPlan, work: BurnWork
) -> RendezvousPlan:
    """Polish four burns at once, for the two best numbers of laps and from the best arc."""
    points, phase, arc = descents.points, math.inf, best
    for number in np.argsort(points[:, SCORE], kind="mergesort"):
        estimate = points[number, SCORE] * descents.unit
        if phase < math.inf and not estimate < 1.3 * best.cost:
            break
        choice = choice_at(descents.model, descents.work, points[number])
        is_other_lap = abs(points[number, PHASE] - phase) > math.pi
        if is_other_lap and not is_far_outside(scenario, choice, 0.15):
            best = polish_drift(scenario, ends, choice, estimate, best, work)
            if phase < math.inf:
                break
            phase = points[number, PHASE]
    if arc.is_direct and arc.cost < math.inf and scenario.time < FEW_TURNS * mean_period(scenario):
        guess_from_arc(arc.legs[0], work)
        start = arc.legs[0].flown.leaving, ends[1]
        best = with_drift(best, polish_four(scenario, start, (arc.cost, best.cost), work))
    return best


@kernel
def meet_within(
    scenario: Scenario, ends: Ends, models: int, best: RendezvousPlan
) -> tuple[RendezvousPlan, float]:
    """Return the best of a plan and those for this flight time, and the Δv with the phase free."""
    workspace, work, turns = (
        new_workspace(),
        burn_work(FOUR_BURNS),
        scenario.time / mean_period(scenario),
    )
    time, direct = best_direct_time(scenario, model_at(models, DIRECT), workspace)
    descents, free = Descents(model_at(models, PHASED), workspace, np.empty((0, 0)), 1.0), direct
    if turns > SHORTEST_DRIFT:
        descents, free = find_phasing_drifts(scenario, (time, direct), models, workspace)
        best = try_drifts(scenario, ends, descents, direct, best, work)
    for abreast in times_abreast(scenario, time):
        if direct < 1.01 * best.cost and 0 < abreast < scenario.time:
            best = with_direct(
                best, transfer_near(direct_rules(scenario), ends, abreast, 1.0, work)
            )
    has_time = best.cost < PHASE_MATTERS * free and turns > BRIEF
    if not has_time and (turns < LONGEST_ARC or best.cost == math.inf):
        best = try_arcs(scenario, ends, best, work)
    is_gentle = free < GENTLE * scenario.final.speed
    if best.cost > PHASE_MATTERS * free and SHORTEST_DRIFT < turns < LONGEST_JOINT and is_gentle:
        best = polish_together(scenario, ends, descents, best, work)
    return best, free


@kernel
def meet_target(scenario: Scenario, ends: Ends, models: int) -> RendezvousPlan:
    """Return the best plan that ends where the target is. Its cost is inf if none is found.

    If a waiting craft would overtake the target, the best plan may end soon after that. So the
    search is repeated for a flight of just that length, whatever the time allowed.
    """
    best, period = no_burns(scenario, ends), mean_period(scenario)
    if best.cost == 0:
        return best
    best, free = meet_within(scenario, ends, models, best)
    nearest, other = times_abreast(scenario, 0.0)
    shorter = max(nearest if nearest > -period else other, 0.0) + period
    may_gain = PHASE_MATTERS * free < best.cost and free < GENTLE * scenario.final.speed
    if may_gain and shorter < min(scenario.time, LONGEST_JOINT * period):
        brief = Scenario(scenario.j2, scenario.initial, scenario.final, shorter, *scenario[4:])
        other_plan = meet_within(brief, ends, models, no_burns(scenario, ends))[0]
        best = other_plan if other_plan.cost < best.cost else best
    return best
