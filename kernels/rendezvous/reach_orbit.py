"""The search with the phase free: a direct transfer at the best time, or a drift orbit."""

import math

from ..compiler.jit import kernel
from ..optimizer.model_table import model_at
from ..optimizer.workspace import new_workspace
from .averaged.direct import best_direct_time
from .averaged.drifts import find_drifts
from .averaged.model import DIRECT
from .candidates import (
    BRIEF,
    WORTH_FOUR,
    RendezvousPlan,
    direct_rules,
    no_burns,
    try_arcs,
    try_drifts,
    with_direct,
)
from .exact.model import TWO_BURNS, burn_work
from .exact.transfer import single_burn, transfer_near
from .motion import Ends
from .scenario import Scenario, mean_period, unavoidable_cost


@kernel
def reach_orbit(scenario: Scenario, ends: Ends, models: int) -> RendezvousPlan:
    """Return the best plan that reaches the final orbit. Its cost is inf if none is found."""
    workspace, work, best = new_workspace(), burn_work(TWO_BURNS), no_burns(scenario, ends)
    if best.cost == 0:
        return best
    turns = scenario.time / mean_period(scenario)
    time, direct = best_direct_time(scenario, model_at(models, DIRECT), workspace)
    if turns > 1 and direct > 1.001 * unavoidable_cost(scenario):
        descents = find_drifts(scenario, (time, direct), models, workspace)
        promise = RendezvousPlan(direct * (1 - 2 * WORTH_FOUR), True, best.legs)
        found = try_drifts(scenario, ends, descents, direct, promise, work)
        best = best if found.is_direct else found
    if direct < 1.03 * best.cost:
        rules = direct_rules(scenario)
        best = with_direct(best, single_burn(rules, transfer_near(rules, ends, time, 1e-6, work)))
    if best.cost > 1.002 * direct and (turns < BRIEF or best.cost == math.inf):
        best = try_arcs(scenario, ends, best, work)
    return best
