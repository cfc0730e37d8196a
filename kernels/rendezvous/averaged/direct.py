"""The best time for a single transfer, by a scan and then a descent."""

import math

import numpy as np

from ...compiler.jit import kernel
from ...compiler.trace_to_llvm import LANES
from ...numerics.elementary import TAU
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel
from ...optimizer.multistart import COLUMNS, SCORE
from ..scenario import Scenario
from .model import NODE_GAP, PHASE, TIME
from .points import PRUNING, averaged_case, costs_at

SCAN_STEP = 0.3  # radians of the fastest drift, between the times at which a transfer is tried
MOST_SAMPLES, MOST_ALIGNMENTS = 256, 64
IMPATIENCE = 1e-9  # a wait of one radian must save this share of the Δv


@kernel
def times_to_try(scenario: Scenario, earliest: float, latest: float) -> tuple[np.ndarray, float]:
    """Return sorted times for a direct transfer, and their usual spacing.

    They include each time when the nodes agree. A longer flight has all those of a shorter one.
    """
    a, b = scenario.initial, scenario.final
    closing = b.rates.node - a.rates.node
    fastest = max(abs(closing), abs(a.rates.apse) * (a.e > 0), abs(b.rates.apse) * (b.e > 0))
    step = SCAN_STEP / max(fastest, 1e-12)
    step *= 2 ** max(np.ceil(math.log2((latest - earliest) / (MOST_SAMPLES * step))), 0.0)
    cycle = TAU / max(abs(closing), 1e-30)
    aligned = ((a.node - b.node) * math.copysign(1.0, closing)) % TAU / TAU * cycle
    times, count, even = np.empty(MOST_SAMPLES + MOST_ALIGNMENTS + 2), 0, earliest
    last_aligned = aligned + (MOST_ALIGNMENTS - 1) * cycle
    while min(even, aligned) < latest:
        times[count], count = max(min(even, aligned), earliest), count + 1
        if even <= aligned:
            even += step
        else:
            aligned = aligned + cycle if aligned + cycle < last_aligned else math.inf
    times[count] = latest
    return times[: count + 1], min(step, latest - earliest)


@kernel
def best_direct_time(
    scenario: Scenario, model: CompiledModel, work: np.ndarray
) -> tuple[float, float]:
    """Return the best time for the middle of one transfer, and its estimated Δv."""
    case, gap = averaged_case(scenario, 1.0, 0.25, 1.0), scenario.final.node - scenario.initial.node
    times, step = times_to_try(scenario, case.earliest, case.latest)
    multistart.set_parameters(work, case[:])
    points = np.zeros((len(times), PHASE + 1))
    for n, time in enumerate(times):
        points[n, TIME], points[n, NODE_GAP] = time, gap
    costs = (costs_at(model, work, points) + 1e-14) * (1 + IMPATIENCE * times)
    best = np.argmin(costs)
    is_inside = 0 < best < len(times) - 1
    if costs[best] < 1e-9 or not (is_inside or max(scenario.initial.e, scenario.final.e) > 0):
        return times[best], costs[best]
    starts, count, unit = np.zeros((LANES, COLUMNS)), 0, 2 * costs[best]
    step = min(
        step, unit / max(abs(scenario.final.rates.node - scenario.initial.rates.node), 1e-30)
    )
    for n in np.argsort(costs, kind="mergesort")[:32]:
        if count < LANES and costs[max(n - 1, 0)] >= costs[n] <= costs[min(n + 1, len(costs) - 1)]:
            starts[count, TIME], starts[count, NODE_GAP], count = times[n] / step, gap, count + 1
    multistart.set_parameters(work, averaged_case(scenario, unit, 0.25, step)[:])
    multistart.descend(model, work, starts[:count], math.inf, PRUNING)
    refined = starts[:count, SCORE] * (1 + IMPATIENCE * step * starts[:count, TIME])
    found = starts[np.argmin(refined)]
    return found[TIME] * step, found[SCORE] * unit
