"""One case of a rendezvous, and what both stages of the search ask of it."""

import math
from typing import NamedTuple

from ..compiler.jit import inline_kernel
from ..numerics.elementary import TAU, hypot, sincos
from .motion import SecularRates, secular_rates

INSIDE = 2e-6  # a drift orbit keeps this share inside its limits, to leave room for the transfers


class MeanElements(NamedTuple):
    """An orbit and the craft's place on it, at time 0."""

    speed: float  # 1/√p
    e: float
    inclination: float
    node: float
    apse: float
    anomaly: float  # mean
    rates: SecularRates


class Scenario(NamedTuple):
    """One case of the problem, in the units of the kernels."""

    j2: float  # 1.5 J2 R²
    initial: MeanElements
    final: MeanElements
    time: float
    min_radius: float
    max_radius: float
    clock: float  # as in `TransferRules`
    meets: bool


class DriftChoice(NamedTuple):
    """A drift orbit, as it is when the craft enters it, and the times of the two transfers."""

    speed: float
    e: float
    apse: float
    inclination: float
    node_jump: float  # from the initial orbit's node
    start: float
    end: float


@inline_kernel
def mean_period(scenario: Scenario) -> float:
    return TAU * (0.5 / scenario.initial.speed**2 + 0.5 / scenario.final.speed**2) ** 1.5


@inline_kernel
def rates_on(scenario: Scenario, speed: float, e: float, inclination: float) -> SecularRates:
    return secular_rates(scenario.j2, speed, math.sqrt(1 - e * e), sincos(inclination)[1])


@inline_kernel
def w_range(scenario: Scenario, e: float, inside: float) -> tuple[float, float]:
    """Return the least and the greatest w of a drift orbit, this share inside the limits."""
    return (1 + inside) / (scenario.max_radius * (1 - e)), (1 - inside) / (
        scenario.min_radius * (1 + e)
    )


@inline_kernel
def is_far_outside(scenario: Scenario, choice: DriftChoice, share: float) -> bool:
    """Return whether a drift orbit breaks a limit by over this share of the larger transfer."""
    w, (low, high) = choice.speed**2, w_range(scenario, 0.0, 0.0)
    distance = max(abs(w - scenario.initial.speed**2), abs(w - scenario.final.speed**2))
    return not max(low - w, w - high) < share * distance + 1e-6


@inline_kernel
def unavoidable_cost(scenario: Scenario) -> float:
    """Return about the Δv of the changes in size and inclination, which no drift can save."""
    a, b = scenario.initial, scenario.final
    return hypot(a.speed - b.speed, min(a.speed, b.speed) * (a.inclination - b.inclination))
