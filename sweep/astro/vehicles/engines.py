"""The inputs that describe an engine's thrust, and the output `gravity_loss` of a mission."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.finite_burn import EnergyChange, Engine
from dvsweep.kernels.missions.gravity_loss import Propellant, gravity_loss_cell
from dvsweep.kernels.status import BELOW_SURFACE, INFEASIBLE, NOT_CONVERGED, OK

from ...engine.derived import Derivation, PlanVariables, Stage, Values
from ...engine.jobs.array_kernel import ArrayKernel
from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    FORCE,
    NUMBER,
    POSITIVE,
    SPEED,
    Output,
    added_input,
    choice,
    unless_given,
    whole_between,
)
from ..bodies import OTHER, TABLE
from ..maneuvers.plans import labelled_variables
from ..missions import endpoints
from ..missions.legs import read_body_rows
from .masses import DV_WITH_LOSS, SPACECRAFT, Sizing, read_sizing

THRUST_INPUTS = (
    added_input("thrust", FORCE, "thrust", POSITIVE, SPACECRAFT),
    added_input(
        "passes", NUMBER, "passes through periapsis", whole_between(1, 1000), SPACECRAFT, default=1
    ),
    choice(
        "steering",
        "direction of the thrust",
        ("tangential", "fixed"),
        "tangential",
        "along the velocity, or held along the velocity at periapsis",
        column_may_stay_label=True,
        needed_by=SPACECRAFT,
    ),
)
TOO_WEAK = (
    "a pass must fit within one revolution, so add passes, or give more thrust or less mass; but "
    "use fewer passes if the orbit between two of them would be open"
)
FAILURES = {
    INFEASIBLE: f"$thrust cannot make the burns with $passes: {TOO_WEAK}. An arrival always has "
    "one pass, so it needs more thrust or less mass",
    BELOW_SURFACE: "with $thrust, a burn passes under the surface; raise the periapsis",
    NOT_CONVERGED: "with $thrust, the propellant and its gravity loss grow without end",
}
LOSS_PARTS = ("departure", "arrival", "return")
LOSSES = ArrayKernel("gravity loss", gravity_loss_cell)


def read_engine(given: ChunkInputs) -> tuple[Engine, Sizing]:
    """Return the engine and the spacecraft's sizing, or raise if an input of either is missing."""
    if "isp" not in given or (sizing := read_sizing(given)) is None:
        raise InputError("a thrust needs a specific impulse and a mass; give isp, as in isp=320")
    operands: Any = given["thrust"] / 1000, sizing.exhaust_speed, given["steering"]
    return Engine(*operands), sizing


def energy_change(
    given: ChunkInputs, side: endpoints.MissionEnd, c3: np.ndarray, sense: float
) -> EnergyChange:
    """Return the change between the orbit at one end and the hyperbola with this C3."""
    is_used = np.True_ if side is endpoints.INITIAL else endpoints.read_is_capture(given)
    end = endpoints.read_end(given, side, is_used, 1.0)[1]
    (mu, periapsis, e), rows = end.parking, read_body_rows(given, side.body)
    mu, periapsis, e = (np.where(end.is_used, x, 1.0) for x in (mu, periapsis, e))
    lower = np.where(end.is_used, mu * (e - 1) / periapsis, c3)
    surface = TABLE[np.where(rows == OTHER, 0, rows), 1]
    operands: Any = mu, surface, periapsis, lower, c3, sense, given["passes"] if sense > 0 else 1.0
    change = EnergyChange(*operands)
    check_passes(given, change, end.limits.max_radius, end.limits.max_time)
    return change


def check_passes(given: ChunkInputs, change: EnergyChange, highest: Any, longest: Any) -> None:
    """Warn if the last orbit between two passes is higher than a radius, or longer than a time."""
    mu, periapsis = change.mu, change.periapsis
    first, last = (np.sqrt(c3 + 2 * mu / periapsis) for c3 in (change.lower_c3, change.higher_c3))
    axis = 1 / (2 / periapsis - (last - (last - first) / change.passes) ** 2 / mu)
    is_far = (2 * axis - periapsis > highest) | (math.tau * np.sqrt(axis**3 / mu) > longest)
    given.caution(
        is_far & (change.passes > 1) & (last > first),
        "in some cells, the orbit between the last two passes leaves the sphere of influence, or "
        "breaks a limit on radius or time, so their gravity_loss is too low; use fewer passes",
    )


def check_burn_time(given: ChunkInputs, values: Values, changes: Any, time: Any) -> None:
    """Warn if the burns away from any orbit, which lose nothing here, are far from impulses."""
    (engine, sizing), away = read_engine(given), values["dv"]
    for part, change in zip(LOSS_PARTS, changes, strict=True):
        away = away - np.where(change.higher_c3 > change.lower_c3, values.get(f"{part}_dv", 0), 0)
    rate = (1 if sizing.is_final else -1) / sizing.exhaust_speed
    scale = sizing.known_mass(values) * sizing.exhaust_speed / engine.thrust
    given.caution(
        scale * abs(np.expm1(rate * away)) > 0.05 * time,
        "in some cells, the burns away from the orbits would last for over 5% of the flight. They "
        "are taken as impulses with no gravity_loss, which does not hold for so low a thrust",
    )
    given.caution(
        scale * abs(np.expm1(rate * values.get("flyby_dv", 0.0))) > 3600,
        "in some cells, the burns at the flybys would last for over an hour. They are taken as "
        "impulses with no gravity_loss; to leave those cells out, bound flyby_dv",
    )


def mission_losses(given: ChunkInputs, time: Any, values: Values, halt: np.ndarray) -> Values:
    """Return the gravity losses of a chunk, and reject the cells whose thrust is too weak."""
    (engine, sizing), is_solved = read_engine(given), values["status"] == OK
    propellant: Any = sizing.known_mass(values), sizing.is_final, sizing.margin, sizing.extra_dv
    changes = (
        energy_change(given, endpoints.INITIAL, values["c3"], 1.0),
        energy_change(given, endpoints.FINAL, values["arrival_vinf"] ** 2, -1.0),
        energy_change(given, endpoints.FINAL, values["return_vinf"] ** 2, 1.0)
        if "return_vinf" in values
        else EnergyChange(1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0),
    )
    cruise = values.get("flyby_dv", 0.0) + values.get("deep_space_dv", 0.0)
    between = values["departure_dv"] + cruise, values["arrival_dv"]
    operands = {"changes": changes, "engine": engine, "between": between, "dv": values["dv"]}
    found = LOSSES.where(is_solved, halt, propellant=Propellant(*propellant), **operands)
    for status, message in FAILURES.items():
        given.reject(is_solved & (found["status"] == status), status, message)
    check_burn_time(given, values, changes, time)
    losses = found["first"], found["second"], found["third"]
    parts = {f"{part} loss": loss for part, loss in zip(LOSS_PARTS, losses, strict=True)}
    return parts | {"gravity_loss": sum(losses), DV_WITH_LOSS: values["dv"] + sum(losses)}


def burn_losses(values: Values, plan: PlanVariables) -> PlanVariables:
    """Return each burn's gravity loss. An end's burns share it by their changes of energy."""
    before, change, parts = (plan[name].values for name in ("velocity", "delta_v", "part"))
    gains = abs(np.vecdot(change, 2 * before + change))
    losses = [
        values.get(f"{part} loss", 0.0) * gain / (gains[parts == part].sum() or 1)
        for part, gain in zip(parts, gains, strict=True)
    ]
    return labelled_variables({"gravity_loss": ("burn", losses, SPEED, "gravity loss")})


def prepare_losses(
    more_needs: tuple[str, ...], given: ChunkInputs, operands: Mapping[str, Any]
) -> Derivation | None:
    if "thrust" not in given:
        if name := next((spec.name for spec in THRUST_INPUTS if spec.name in given), None):
            raise InputError(f"{name} is given, but thrust is not; give it too, as in thrust=450")
        return None
    read_engine(given)
    if not (endpoints.has_orbit(given, endpoints.INITIAL) or "return_dv" in more_needs):
        message = "passes has no effect, since only a departure from an initial orbit is split"
        given.caution(given["passes"] > 1, message)
    needs = ("dv", "departure_dv", "arrival_dv", "c3", "arrival_vinf", *more_needs)
    compute = functools.partial(mission_losses, given, operands["leg"].time)
    return Derivation(needs, compute, burn_losses)


LOSS = Output(
    "gravity_loss", SPEED, "gravity loss", True, note="with thrust", **unless_given("thrust")
)


def gravity_loss_stage(*more_needs: str) -> Stage:
    """Return the stage of `gravity_loss`, for a flight that also has these outputs' burns."""
    return Stage(THRUST_INPUTS, [LOSS], functools.partial(prepare_losses, more_needs))
