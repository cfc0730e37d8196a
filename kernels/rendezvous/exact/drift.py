"""The four burns that enter a drift orbit and leave it, solved exactly."""

import math

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import TAU
from ..motion import Ends, MeanState, angle_to, latitude_rate, state_at, state_from_angles
from ..scenario import INSIDE, DriftChoice, Scenario, mean_period, rates_on, w_range
from .burns import BurnVariables, TransferRules, TwoTransfers
from .model import ACCEPTED, SOLVED, BurnWork
from .polish import RESTORE_ONLY
from .transfer import abreast_of, passing, polish_guess, transfer_near

PHASE_SOLVED = 1e-8  # radians
MOST_PASSES, MOST_SOONER = 12, 6
NEXT_LAP = (
    0.12  # a lap more or less may keep the orbit in its limits, if it changes the rate this little
)
EASED = 1e-7  # an arc may pass this share beyond an end orbit that is itself at or past a limit


@noalloc_kernel
def rules_for(
    scenario: Scenario, touches: tuple[bool, bool], earliest: float, meets: bool
) -> TransferRules:
    """Return the rules for an arc, whose limits widen to hold whichever end orbits it touches."""
    low, high = scenario.min_radius * (1 + 1e-10), scenario.max_radius * (1 - 1e-10)
    for is_touched, orbit in zip(touches, (scenario.initial, scenario.final)):
        if is_touched:
            low = min(low, (1 - EASED) / (orbit.speed**2 * (1 + orbit.e)))
            high = max(high, (1 + EASED) / (orbit.speed**2 * (1 - orbit.e)))
    clock, latest = scenario.clock if touches[0] else 1.0, scenario.time * (1 - 1e-13) - 1e-10
    # Missing a drift orbit only makes it a slightly different one, unless its phase matters.
    precision = SOLVED if touches[1] or scenario.meets else ACCEPTED[0]
    return TransferRules(scenario.j2, clock, meets, earliest, latest, low, high, precision)


@noalloc_kernel
def drift_orbit(scenario: Scenario, choice: DriftChoice, w: float) -> MeanState:
    """Return the chosen drift orbit, with this w in place of its own.

    Its node then drifts at another rate. Most of that falls to the larger transfer, whose shift in
    time is what made the change of w necessary, and which that shift has turned the other way.
    """
    a, b = scenario.initial, scenario.final
    sizes = abs(choice.speed - a.speed) + 1e-12, abs(choice.speed - b.speed) + 1e-12
    span = (choice.end - choice.start) * sizes[0] / (sizes[0] + sizes[1])
    own = rates_on(scenario, choice.speed, choice.e, choice.inclination)
    node = a.node + a.rates.node * choice.start + choice.node_jump + own.node * span
    angles = choice.inclination, node, choice.apse + own.apse * span
    return state_from_angles(choice.start + span, w, choice.e, angles)


@inline_kernel
def with_more_w(burn: BurnVariables, change: float) -> BurnVariables:
    """Return the variables from the place of the first burn, for a transfer of more δw."""
    return BurnVariables(0.0, burn.w + 0.5 * change, *burn[2:])


@noalloc_kernel
def first_phasing(
    scenario: Scenario, choice: DriftChoice, legs: TwoTransfers, urgency: float
) -> tuple[float, float]:
    """Return when to leave the drift orbit to meet the target, and the w that gets there then.

    If that w is outside the limits, the craft takes a lap more or less. It may also leave a few
    revolutions sooner, if that makes the change of w much smaller.
    """
    drift, leaving = legs[0].flown.arrived, legs[1].flown
    period, rate = (
        TAU / latitude_rate(scenario.j2, leaving.arrived),
        latitude_rate(scenario.j2, drift),
    )
    delay = leaving.misses[2] / TAU * period
    delay -= period * (leaving.arrived.time + delay > scenario.time + 3e-4 * period)
    (low, high), best, least = w_range(scenario, choice.e, 0.5 * INSIDE), (0.0, 0.0), math.inf
    for sooner in range(MOST_SOONER):
        time = leaving.left.time + delay - sooner * period
        behind = angle_to(state_at(scenario.j2, drift, time), leaving.left.out)
        scale = 1 / (rate * (time - drift.time))
        w = drift.w * max(1 + scale * behind, 1e-3) ** (2 / 3)
        is_last = not 0 < TAU * scale < NEXT_LAP
        if not sooner and (is_last or low <= w <= high):
            return time, w
        behind += TAU * ((w < low) - (w > high))
        laps = abs(behind) / TAU + sooner * urgency * abs(rate * period / TAU - 1)
        if laps < least and not is_last:
            best, least = (time, drift.w * (1 + scale * behind) ** (2 / 3)), laps
    return best


@noalloc_kernel
def adjust_phase(
    scenario: Scenario,
    ends: Ends,
    choice: DriftChoice,
    legs: TwoTransfers,
    urgency: float,
    work: BurnWork,
) -> tuple[TwoTransfers, bool]:
    """Change the drift orbit's size, by the secant method, until the craft meets the target."""
    (first, second), (low, high) = legs, w_range(scenario, choice.e, 0.25 * INSIDE)
    (time, w), last_w, last_miss = (
        first_phasing(scenario, choice, legs, urgency),
        first.flown.arrived.w,
        0.0,
    )
    slope = 1.5 * (time - first.flown.arrived.time) * latitude_rate(scenario.j2, ends[1]) / w
    for number in range(MOST_PASSES):
        w = min(max(w, low), high)
        is_far = abs(w - last_w) > 0.01 * math.sqrt(w) * (first.cost + second.cost)
        rival = math.inf if is_far and number < 3 else RESTORE_ONLY
        rules = rules_for(scenario, (True, False), 0.0, False)
        guess = first.flown.leaving, with_more_w(first.burn, w - last_w)
        first = polish_guess(rules, guess, drift_orbit(scenario, choice, w), rival, work)
        rules = rules_for(scenario, (False, True), first.flown.arrived.time, False)
        start = passing(scenario.j2, first.flown.arrived, second.flown.left.out, time)
        second = polish_guess(
            rules, (start, with_more_w(second.burn, last_w - w)), ends[1], rival, work
        )
        miss, time = second.flown.misses[2], second.flown.left.time
        if abs(miss) < PHASE_SOLVED or not first.cost + second.cost < math.inf or w == last_w:
            break
        measured = (miss - last_miss) / (w - last_w)
        slope = measured if number and 0.05 < measured / slope < 5 else slope
        w, last_w, last_miss = w - miss / slope, w, miss
    return (first, second), abs(miss) < ACCEPTED[2]


@noalloc_kernel
def place_transfers(
    scenario: Scenario,
    ends: Ends,
    choice: DriftChoice,
    w: float,
    urgency: float,
    work: BurnWork,
) -> TwoTransfers:
    """Return the transfers to and from a drift orbit with this w.

    If the craft is to meet the target, the second starts from where the craft would have to be.
    `urgency` is about the share of the Δv that a flight of twice the time would save.
    """
    period = mean_period(scenario)
    # A longer drift is cheaper, so the transfers look outwards for their places.
    haste = urgency * period / (TAU * scenario.time)
    rules, orbit = rules_for(scenario, (True, False), 0.0, False), drift_orbit(scenario, choice, w)
    first = transfer_near(rules, (ends[0], orbit), choice.start - 0.5 * period, haste, work)
    if first.cost == math.inf:
        return first, first
    drift = first.flown.arrived
    rules = rules_for(scenario, (False, True), drift.time, False)
    drift = abreast_of(scenario.j2, drift, ends[1], choice.end) if scenario.meets else drift
    second = transfer_near(rules, (drift, ends[1]), choice.end + 0.5 * period, haste, work)
    delay = second.flown.misses[2] / latitude_rate(scenario.j2, ends[1]) * scenario.meets
    if second.flown.arrived.time + delay > scenario.time:  # the target gets there too late
        rules = TransferRules(*rules[:4], rules.latest - delay, *rules[5:])
        second = transfer_near(rules, (drift, ends[1]), choice.end + 0.5 * period, haste, work)
    return first, second


@noalloc_kernel
def through_drift_orbit(
    scenario: Scenario,
    ends: Ends,
    choice: DriftChoice,
    urgency: float,
    work: BurnWork,
) -> tuple[TwoTransfers, float]:
    """Return the two transfers for a drift orbit, and their Δv, which is inf if they fail."""
    (low, high), w = w_range(scenario, choice.e, INSIDE), choice.speed**2
    for _ in range(3):  # if the phase needs a very different orbit, its transfers are placed anew
        old = min(max(w, low), high)
        legs = place_transfers(scenario, ends, choice, old, urgency, work)
        cost = legs[0].cost + legs[1].cost
        if not (scenario.meets and cost < math.inf):
            return legs, cost if low <= high else math.inf
        w = min(max(first_phasing(scenario, choice, legs, urgency)[1], low), high)
        if abs(w - old) < 0.1 * math.sqrt(w) * cost:
            break
    met, is_solved = adjust_phase(scenario, ends, choice, legs, urgency, work)
    cost = met[0].cost + met[1].cost if is_solved and low <= high else math.inf
    return met if cost < math.inf else legs, cost
