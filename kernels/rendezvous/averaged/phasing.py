"""The search of the averaged model for drift orbits that also meet the target."""

import math

import numpy as np

from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, hypot
from ...optimizer import multistart
from ...optimizer.model_table import model_at
from ...optimizer.multistart import COLUMNS, SCORE
from ..motion import SecularRates, signed
from ..scenario import DriftChoice, Scenario, mean_period, rates_on, unavoidable_cost
from .drifts import STEEP, find_drifts
from .guesses import DriftStart, final_gap, latitude_shift, middle_orbit, nearest_gap
from .model import PHASE, PHASED, AveragedCase
from .points import PRUNING, Descents, averaged_case, best_start, descend_more
from .starts import write_start

# Drifts about the time of a direct transfer: how far the orbit is from the initial one to the
# final one, and the revolutions before and after that time.
ALL = 1e9
PHASING = (
    (0.5, ALL, ALL), (0.5, ALL, ALL), (0.5, 40.0, 40.0), (0.1, ALL, 0.0), (0.9, 0.0, ALL),
    (0.1, ALL, ALL), (0.9, ALL, ALL), (0.5, 10.0, 10.0), (0.5, 150.0, 150.0), (0.02, 40.0, 2.0),
    (0.02, 150.0, 3.0), (0.01, 600.0, 6.0), (0.98, 2.0, 40.0), (0.98, 3.0, 150.0),
    (0.99, 6.0, 600.0),
)  # fmt: skip
HIGH_DRIFT = 25.0  # revolutions: the least drift after a climb for a plane change
LONG_FLIGHT = 20.0  # revolutions: in a shorter flight, the second batch of starts adds nothing


@inline_kernel
def phase_rate(scenario: Scenario, rates: SecularRates) -> float:
    """Return the rate of the mean angle along the orbit, as the target's plane sees it."""
    return rates.anomaly + rates.apse + math.cos(scenario.final.inclination) * rates.node


@noalloc_kernel
def phase_to_gain(scenario: Scenario, start: DriftStart) -> tuple[float, float]:
    """Return the phase that a drift gains on the target, and how much more would meet it."""
    (choice, node_gap), a, b = start, scenario.initial, scenario.final
    own, goal = (
        rates_on(scenario, choice.speed, choice.e, choice.inclination),
        phase_rate(scenario, b.rates),
    )
    gained = (phase_rate(scenario, a.rates) - goal) * choice.start
    gained += (phase_rate(scenario, own) - goal) * (choice.end - choice.start)
    left = final_gap(scenario, start)
    ahead = b.apse + b.anomaly - a.apse - a.anomaly + latitude_shift(scenario, left)
    return gained, signed(ahead + math.cos(b.inclination) * (node_gap - left) - gained)


@noalloc_kernel
def times_abreast(scenario: Scenario, time: float) -> tuple[float, float]:
    """Return the two times around this one when a waiting craft meets the phase, nearest first."""
    a, b, instant = scenario.initial, scenario.final, middle_orbit(scenario, time, time)
    closing = phase_rate(scenario, a.rates) - phase_rate(scenario, b.rates)
    short = phase_to_gain(scenario, (instant, nearest_gap(scenario, instant)[0]))[1]
    return time + short / closing, time + (short - math.copysign(TAU, short)) / closing


@noalloc_kernel
def phasing_start(scenario: Scenario, case: AveragedCase, time: float, number: int) -> DriftStart:
    """Return one of the drifts in PHASING, around a direct transfer at this time."""
    (share, before, after), a, b = PHASING[number], scenario.initial, scenario.final
    before, after = before * mean_period(scenario), after * mean_period(scenario)
    if share == 0.5 and number:  # the nodes then agree at the end as they would have at this time
        before = after = min(before, time - case.earliest, case.latest - time)
    start = max(min(time - before, case.latest - case.shortest), case.earliest)
    end = min(max(time + after, start + case.shortest), case.latest)
    speed, e = a.speed + share * (b.speed - a.speed), a.e + share * (b.e - a.e)
    inclination = a.inclination + share * (b.inclination - a.inclination)
    choice = DriftChoice(speed, e, math.nan, inclination, math.nan, start, end)
    return choice, nearest_gap(scenario, choice)[0]


@kernel
def phasing_starts(
    scenario: Scenario, case: AveragedCase, best: DriftStart, time: float, batch: int
) -> np.ndarray:
    """Return the first or the second batch of starts that meet the target, by the nearest laps.

    They come from a direct transfer at this time, and from the best drift with the phase free.
    """
    starts = np.zeros((16, COLUMNS))
    for row in range(8):
        start = phasing_start(scenario, case, time, 8 * batch + row - 1) if batch or row else best
        gained, short = phase_to_gain(scenario, start)
        for way in range(2):
            write_start(starts[row + 8 * way], scenario, case, start)
            starts[row + 8 * way, PHASE] = gained + short - way * math.copysign(TAU, short)
    return starts


@noalloc_kernel
def with_longer_drift(
    scenario: Scenario, case: AveragedCase, start: DriftStart
) -> tuple[AveragedCase, DriftStart]:
    """Return the parameters and a start for a drift of many revolutions, if there is time.

    A plane change at the highest altitude needs only a brief drift, but then a small change of the
    orbit could not correct the phase.
    """
    (choice, node_gap), span = start, case.latest - case.earliest
    shortest = max(min(HIGH_DRIFT * mean_period(scenario), 0.8 * span), case.shortest)
    length = max(choice.end - choice.start, shortest)
    first = min(
        max(0.5 * (choice.start + choice.end - length), case.earliest), case.latest - length
    )
    longer = AveragedCase(*case[:-3], shortest, case.min_radius, case.max_radius)
    return longer, (DriftChoice(*choice[:5], first, first + length), node_gap)


@kernel
def find_phasing_drifts(
    scenario: Scenario, direct: tuple[float, float], models: int, work: np.ndarray
) -> tuple[Descents, float]:
    """Return the descents that meet the target, and the least Δv if the phase were free.

    `direct` is the time and the Δv of the best single transfer.
    """
    (time, free), turns = direct, scenario.time / mean_period(scenario)
    start = middle = phasing_start(scenario, averaged_case(scenario, 1.0, 0.25, 1.0), time, 0)
    if free > 1.001 * unavoidable_cost(scenario) + 1e-9:
        start, least = best_start(find_drifts(scenario, direct, models, work))
        free = min(free, least)
    phasing = abs(phase_to_gain(scenario, middle)[1]) * 2 / (3 * TAU * turns) * middle[0].speed
    # The margins are the least that can be, so that no number of laps is ruled out too soon.
    case = averaged_case(scenario, min(hypot(free, phasing), 0.5), 0.25, 1.0)
    if free > STEEP * min(scenario.initial.speed, scenario.final.speed):
        case, start = with_longer_drift(scenario, case, start)
    points = phasing_starts(scenario, case, start, time, 0)
    descents = Descents(model_at(models, PHASED), work, points, case.unit)
    multistart.set_parameters(work, case[:])
    multistart.descend(descents.model, work, points, math.inf, PRUNING)
    least = points[:, SCORE].min() * case.unit
    if least > 1.002 * free and direct[1] < 1.02 * least and turns > LONG_FLIGHT:
        descents = descend_more(descents, phasing_starts(scenario, case, start, time, 1), least)
    return descents, free
