"""Polishing all four burns together, for a flight in which every part of a revolution counts.

The drift orbit may then become an ellipse, and a burn may vanish.
"""

import math

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import TAU, atan2
from ...numerics.vectors import dot, norm
from ..motion import Ends, angle_to, latitude_rate, normal_of, state_at
from ..scenario import Scenario
from .burns import (
    BurnVariables,
    ExactTransfer,
    TwoTransfers,
    burn_changes,
    fly_burns,
    fly_to_drift,
    total_of,
)
from .drift import rules_for
from .model import ENTRY, FOUR_BURNS, GUESS, SECOND_LEG, STEP, BurnProblem, BurnWork, set_scales
from .polish import polish, read_burn, unit_for, write_burn

DROPPED = 0.01  # a burn under this share of the Δv is left out, if that costs nothing


@noalloc_kernel
def joint_problem(scenario: Scenario, ends: Ends, cost: float, work: BurnWork) -> BurnProblem:
    """Return the problem of four burns that cost about this much, whose guess is in `work`."""
    rules = (
        rules_for(scenario, (False, True), 0.0, True),
        rules_for(scenario, (True, False), 0.0, False),
    )
    limits = (1 + 1e-9) / scenario.max_radius, (1 - 1e-9) / scenario.min_radius
    scaled = BurnProblem(FOUR_BURNS, *rules, limits, *ends, unit_for(cost, ends), work)
    row = work.variables[GUESS]
    set_scales(scaled, row[ENTRY - 1] + row[SECOND_LEG] + row[FOUR_BURNS - 1])
    return scaled


@noalloc_kernel
def flown_guess(scaled: BurnProblem, is_solved: bool) -> tuple[TwoTransfers, float]:
    """Return the transfers that the current guess makes, and their Δv if it is solved."""
    burns = read_burn(scaled.work, 0), read_burn(scaled.work, SECOND_LEG)
    first = fly_to_drift(
        scaled.first_rules, scaled.start, burns[0], read_burn(scaled.work, ENTRY - 1)
    )
    last = fly_burns(scaled.rules, first.arrived, scaled.goal, burns[1])
    costs = total_of(burn_changes(first), 0.0), total_of(burn_changes(last), 0.0)
    legs = ExactTransfer(costs[0], burns[0], first), ExactTransfer(costs[1], burns[1], last)
    return legs, costs[0] + costs[1] if is_solved else math.inf


@inline_kernel
def drop_small_burns(scaled: BurnProblem, legs: TwoTransfers, cost: float) -> bool:
    """Hold each very small burn of the guess at zero. Returns whether there was one."""
    table, found = scaled.work.variables, False
    for number, change in enumerate(burn_changes(legs[0].flown) + burn_changes(legs[1].flown)):
        if 0 < norm(change) < DROPPED * cost:
            # The last burn is whatever is left to do, so it moves back to replace the third.
            first, found = 1 + 4 * min(number, 2), True
            for a in range(first, first + 3 + (number == 3)):
                table[GUESS, a] = table[STEP, a] = 0.0
    return found


@noalloc_kernel
def polish_four(
    scenario: Scenario,
    ends: Ends,
    costs: tuple[float, float],
    work: BurnWork,
) -> tuple[TwoTransfers, float]:
    """Return the optimum near the guess in `work`, and its Δv. `costs` are as in `polish_two`."""
    scaled = joint_problem(scenario, ends, costs[0], work)
    legs, cost = flown_guess(scaled, polish(scaled, costs[1]))
    if cost < costs[1] and drop_small_burns(scaled, legs, cost):
        fewer, own = flown_guess(scaled, polish(scaled, cost))
        return (fewer, own) if own < cost * (1 + 2e-4) else (legs, cost)
    return legs, cost


@noalloc_kernel
def guess_from_transfers(j2: float, legs: TwoTransfers, work: BurnWork) -> None:
    """Write the guess that makes the burns of two transfers, from the place of the first."""
    before, drift, leaving = legs[0].flown.arriving, legs[0].flown.arrived, legs[1].flown.leaving
    tilt = atan2(dot(drift.along, normal_of(before)), dot(drift.along, before.along))
    entry = BurnVariables(0.0, drift.w - before.w, drift.q_along - before.q_along, tilt, 0.0)
    wait = latitude_rate(j2, drift) * (leaving.time - drift.time)
    wait += angle_to(state_at(j2, drift, leaving.time), leaving.out)
    write_burn(work, ENTRY - 1, entry)
    write_burn(work, 0, BurnVariables(0.0, *legs[0].burn[1:]))
    write_burn(work, SECOND_LEG, BurnVariables(max(wait, 0.0), *legs[1].burn[1:]))


@noalloc_kernel
def guess_from_arc(arc: ExactTransfer, work: BurnWork) -> None:
    """Write the guess that makes the two burns of an arc, with two of zero between them."""
    third = arc.burn.sweep / 3
    write_burn(work, ENTRY - 1, BurnVariables(0.0, 0.0, 0.0, 0.0, 0.0))
    write_burn(work, 0, BurnVariables(0.0, *arc.burn[1:4], third))
    write_burn(work, SECOND_LEG, BurnVariables(third, 0.0, 0.0, 0.0, third))


@noalloc_kernel
def guess_whole_flight(scenario: Scenario, ends: Ends, w: float, work: BurnWork) -> None:
    """Write the guess that fills the flight with two Hohmann transfers, to and from this w."""
    angle = scenario.time * w**1.5 * latitude_rate(scenario.j2, ends[0]) / ends[0].w ** 1.5
    sweep = min(0.47 * TAU, angle / 3)
    rise, fall = 0.5 * (w - ends[0].w), 0.5 * (ends[1].w - w)
    # A transfer is flown at a rate halfway between those of its two orbits.
    angle -= sweep * 1.5 * (rise - fall) / w
    write_burn(work, ENTRY - 1, BurnVariables(0.0, rise, 0.0, 0.0, 0.0))
    write_burn(work, 0, BurnVariables(0.0, rise, 0.0, 0.0, sweep))
    write_burn(work, SECOND_LEG, BurnVariables(max(angle - 2 * sweep, 0.0), fall, 0.0, 0.0, sweep))
