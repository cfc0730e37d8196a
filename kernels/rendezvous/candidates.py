"""Solving candidate plans exactly, and keeping the best of them."""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..numerics.vectors import norm
from ..optimizer.multistart import SCORE
from .averaged.points import Descents, choice_at
from .exact.arcs import best_arc
from .exact.burns import (
    BurnVariables,
    ExactTransfer,
    TransferRules,
    TwoTransfers,
    burn_changes,
    fly_burns,
)
from .exact.drift import rules_for, through_drift_orbit
from .exact.model import BurnWork
from .exact.transfer import single_burn, squeezed_transfer
from .motion import Ends
from .scenario import Scenario, is_far_outside, mean_period

WORTH_FOUR = 2e-4  # four burns must save this share of the Δv of two
MOST_TRIES = 4  # drift orbits that are solved exactly
BRIEF = 3.0  # revolutions: in a shorter flight, a transfer may not fit in its best place


class RendezvousPlan(NamedTuple):
    """The best plan so far. A direct one has the same transfer twice."""

    cost: float
    is_direct: bool
    legs: TwoTransfers


@inline_kernel
def with_direct(best: RendezvousPlan, found: ExactTransfer) -> RendezvousPlan:
    """Return the better of a plan and a direct transfer, preferring fewer burns in a near tie."""
    is_better = found.cost < best.cost * (1.0 if best.is_direct else 1 + WORTH_FOUR)
    return RendezvousPlan(found.cost, True, (found, found)) if is_better else best


@inline_kernel
def with_drift(best: RendezvousPlan, found: tuple[TwoTransfers, float]) -> RendezvousPlan:
    """Return the better of a plan and two transfers, preferring fewer burns in a near tie."""
    legs, cost = found
    is_better = cost < best.cost * (1 - WORTH_FOUR * best.is_direct)
    return RendezvousPlan(cost, False, legs) if is_better else best


@noalloc_kernel
def no_burns(scenario: Scenario, ends: Ends) -> RendezvousPlan:
    """Return the plan that does nothing, which costs 0 if the craft is there, and else inf."""
    rules, burn = direct_rules(scenario), BurnVariables(0.0, 0.0, 0.0, 0.0, 0.0)
    flown = fly_burns(rules, ends[0], ends[1], burn)
    radial, normal, phase = flown.misses
    worst = max(norm(burn_changes(flown)[1]), abs(radial), abs(normal), abs(phase) * rules.meets)
    nothing = ExactTransfer(0.0 if worst < 1e-11 else math.inf, burn, flown)
    return RendezvousPlan(nothing.cost, True, (nothing, nothing))


@inline_kernel
def direct_rules(scenario: Scenario) -> TransferRules:
    return rules_for(scenario, (True, True), 0.0, scenario.meets)


@kernel
def try_arcs(
    scenario: Scenario, ends: Ends, best: RendezvousPlan, work: BurnWork
) -> RendezvousPlan:
    """Try every kind of two burns that a shortage of time calls for."""
    rules = direct_rules(scenario)
    found = best_arc(rules, ends, no_burns(scenario, ends).legs[0], best.cost, work)
    if scenario.time < BRIEF * mean_period(scenario):
        found = squeezed_transfer(rules, ends, found, work)
    return with_direct(best, single_burn(rules, found))


@kernel
def try_drifts(
    scenario: Scenario,
    ends: Ends,
    descents: Descents,
    direct: float,
    best: RendezvousPlan,
    work: BurnWork,
) -> RendezvousPlan:
    """Solve the cheapest descents exactly, for as long as one promises to beat the best plan.

    `direct` is the estimated Δv of one transfer, with the phase free.
    """
    points, last, tries = descents.points, 0.0, 0
    for number in np.argsort(points[:, SCORE], kind="mergesort"):
        estimate = points[number, SCORE] * descents.unit
        if tries == MOST_TRIES or not estimate < best.cost * (0.99 if tries else 1.002):
            break
        # Drifts of one cost can differ in how well their burns fit the target's passages.
        may_fit_better = scenario.meets and best.cost > 1.003 * estimate and tries < 2
        if estimate < last * (1 + 1e-4) and not may_fit_better:
            continue
        choice = choice_at(descents.model, descents.work, points[number])
        if not is_far_outside(scenario, choice, 0.02):
            urgency = min(abs(1 - estimate / direct), 0.6)
            best = with_drift(best, through_drift_orbit(scenario, ends, choice, urgency, work))
            last, tries = estimate, tries + 1
    return best
