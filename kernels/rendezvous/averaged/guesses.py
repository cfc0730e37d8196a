"""Rough drift orbits, and the difference of the nodes that each leaves for the burns to close."""

import math

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot, sincos
from ..motion import secular_rates, signed
from ..scenario import DriftChoice, Scenario, rates_on

DriftStart = tuple[DriftChoice, float]  # with its NODE_GAP


@inline_kernel
def gap_left(scenario: Scenario, node_rate: float, start: float, end: float) -> float:
    """Return how much the target's node gains on the craft's, with this rate while it drifts."""
    a, b = scenario.initial.rates.node, scenario.final.rates.node
    return b * end - a * start - node_rate * (end - start)


@inline_kernel
def latitude_shift(scenario: Scenario, node_gap: float) -> float:
    """Return the angle of the target's node past the craft's, along the orbit."""
    a, b = scenario.initial.inclination, scenario.final.inclination
    sine, cosine = sincos(0.5 * node_gap)
    return 2 * atan2(math.cos(0.5 * (a + b)) * sine, math.cos(0.5 * (b - a)) * cosine)


@noalloc_kernel
def halfway_eccentricity(
    scenario: Scenario, choice: DriftChoice, node_gap: float
) -> tuple[float, float]:
    """Return the size of the mean of the two orbits' e, and its angle from the initial periapsis.

    The final orbit's is first carried back along the drift orbit.
    """
    a, b = scenario.initial, scenario.final
    own = rates_on(scenario, choice.speed, choice.e, choice.inclination)
    shift = latitude_shift(
        scenario, node_gap + gap_left(scenario, own.node, choice.start, choice.end)
    )
    turned = b.rates.apse * choice.end - a.rates.apse * choice.start
    sine, cosine = sincos(b.apse - a.apse + shift + turned - own.apse * (choice.end - choice.start))
    x, y = 0.5 * (a.e + b.e * cosine), 0.5 * b.e * sine
    return hypot(x, y), atan2(y, x)


@inline_kernel
def middle_orbit(scenario: Scenario, start: float, end: float) -> DriftChoice:
    """Return the drift orbit halfway between the initial and the final one."""
    a, b = scenario.initial, scenario.final
    halfway = (
        0.5 * (a.speed + b.speed),
        0.5 * (a.e + b.e),
        math.nan,
        0.5 * (a.inclination + b.inclination),
    )
    return DriftChoice(*halfway, math.nan, start, end)


@inline_kernel
def final_gap(scenario: Scenario, start: DriftStart) -> float:
    """Return the difference of the nodes that the two transfers must close."""
    choice, node_gap = start
    rate = rates_on(scenario, choice.speed, choice.e, choice.inclination).node
    return node_gap + gap_left(scenario, rate, choice.start, choice.end)


@inline_kernel
def nearest_gap(scenario: Scenario, choice: DriftChoice) -> tuple[float, float]:
    """Return the NODE_GAP that leaves least to be closed by burns, and that remainder."""
    gained = final_gap(scenario, (choice, 0.0))
    left = signed(scenario.final.node - scenario.initial.node + gained)
    return left - gained, left


@noalloc_kernel
def closing_orbit(
    scenario: Scenario, middle: DriftChoice, node_gap: float, speeds: tuple[float, float]
) -> tuple[DriftChoice, float]:
    """Return a drift orbit within these speeds that nearly closes the gap, and a rough extra Δv.

    Gauss-Newton steps minimise 4 (δspeed² + δi²) + (gap left × sin i)², from the middle orbit.
    """
    speed, tilt, duration = (
        min(max(middle.speed, speeds[0]), speeds[1]),
        0.0,
        middle.end - middle.start,
    )
    lever, eta = middle.speed * math.sin(middle.inclination), math.sqrt(1 - middle.e**2)
    steps = 4 if speeds[0] < speeds[1] else 2
    for number in range(steps + 1):
        sine, cosine = sincos(middle.inclination + tilt)
        k = -secular_rates(scenario.j2, speed, eta, 1.0).node
        left = lever * (node_gap + gap_left(scenario, -k * cosine, middle.start, middle.end))
        if number == steps:
            break
        by_speed, by_tilt = -7 * lever * k * cosine * duration / speed, lever * k * sine * duration
        left += by_speed * (speed - middle.speed) + by_tilt * tilt
        speed = middle.speed + by_speed * left / (4 + by_speed**2 + by_tilt**2)
        speed = min(max(speed, speeds[0]), speeds[1])
        tilt = by_tilt * (left - by_speed * (speed - middle.speed)) / (4 + by_tilt**2)
        tilt = min(max(tilt, -0.7), 0.7)
    choice = DriftChoice(speed, middle.e, math.nan, middle.inclination + tilt, *middle[4:])
    return choice, hypot(2 * hypot(speed - middle.speed, tilt * middle.speed), left)
