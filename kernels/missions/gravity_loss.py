"""What finite burns lose at the ends of a mission. Units are km, s and kg."""

import math
from typing import NamedTuple

from ..compiler.jit import noalloc_kernel
from ..finite_burn import EnergyChange, Engine, finite_burn_cell
from ..status import NOT_CONVERGED, OK

MAX_ROUNDS = 500


class Propellant(NamedTuple):
    """How the propellant is sized."""

    mass: float
    is_final: float  # 1 if that is the final mass, and 0 if the initial
    margin: float
    extra_dv: float


class Losses(NamedTuple):
    """The gravity loss at each end. The third is where a round trip leaves its target."""

    status: int
    first: float
    second: float
    third: float


Changes = tuple[EnergyChange, EnergyChange, EnergyChange]


@noalloc_kernel
def losses_from(
    changes: Changes, engine: Engine, between: tuple[float, float], mass: float
) -> Losses:
    """Return the losses of a spacecraft with this initial mass.

    `between` has the impulsive Δv from the start of each change to the start of the next.
    """
    first = finite_burn_cell(changes[0], engine, mass, 0.0)
    if first.status != OK:
        return Losses(first.status, 0.0, 0.0, 0.0)
    mass *= math.exp(-(between[0] + first.gravity_loss) / engine.exhaust_speed)
    second = finite_burn_cell(changes[1], engine, mass, 0.0)
    if second.status != OK:
        return Losses(second.status, 0.0, 0.0, 0.0)
    mass *= math.exp(-(between[1] + second.gravity_loss) / engine.exhaust_speed)
    third = finite_burn_cell(changes[2], engine, mass, 0.0)
    return Losses(third.status, first.gravity_loss, second.gravity_loss, third.gravity_loss)


@noalloc_kernel
def gravity_loss_cell(
    changes: Changes,
    engine: Engine,
    propellant: Propellant,
    between: tuple[float, float],
    dv: float,
) -> Losses:
    """Return the losses of one mission. An end with no orbit has two equal energies.

    If the final mass is given, the initial mass and the losses depend on each other, and are found
    by repeated substitution.
    """
    if not propellant.is_final:
        return losses_from(changes, engine, between, propellant.mass)
    loss = 0.0
    for _ in range(MAX_ROUNDS):
        sized = (dv + loss) * (1 + propellant.margin) + propellant.extra_dv
        mass = propellant.mass * math.exp(sized / engine.exhaust_speed)
        found = losses_from(changes, engine, between, mass)
        total = found.first + found.second + found.third
        if found.status != OK or total < loss + 1e-8:
            return found
        loss = total
    return Losses(NOT_CONVERGED, 0.0, 0.0, 0.0)
