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
from ..missions.legs import read_dates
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
NO_CHANGE = EnergyChange(1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0)
CRUISE_BURNS = ("flyby_dv", "deep_space_dv", "midcourse_dv")
LOSSES = ArrayKernel("gravity loss", gravity_loss_cell)

Ends = tuple[endpoints.MissionEnd, ...]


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
    if not endpoints.has_orbit(given, side):
        return NO_CHANGE
    is_used = np.True_ if side.sense > 0 else endpoints.read_is_capture(given)
    end = endpoints.read_end(given, side, is_used, 1.0)[1]
    (mu, periapsis, e), rows = end.parking, endpoints.rows_at(given, side)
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


def energy_changes(given: ChunkInputs, ends: Ends, values: Values) -> list[EnergyChange]:
    """Return the change of energy in each of LOSS_PARTS."""
    c3 = values["c3"] if "c3" in values else values["departure_vinf"] ** 2
    changes = [energy_change(given, ends[0], c3, 1.0), NO_CHANGE, NO_CHANGE]
    for n, name, sense in ((1, "arrival_vinf", -1.0), (2, "return_vinf", 1.0)):
        if name in values:
            changes[n] = energy_change(given, ends[1], values[name] ** 2, sense)
    return changes


def mission_losses(given: ChunkInputs, ends: Ends, values: Values, halt: np.ndarray) -> Values:
    """Return the gravity losses of a chunk, and reject the cells whose thrust is too weak."""
    (engine, sizing), is_solved = read_engine(given), values["status"] == OK
    propellant: Any = sizing.known_mass(values), sizing.is_final, sizing.margin, sizing.extra_dv
    changes = tuple(energy_changes(given, ends, values))
    cruise = sum(values.get(name, 0.0) for name in CRUISE_BURNS)
    between = values["departure_dv"] + cruise, values.get("arrival_dv", 0.0)
    operands = {"changes": changes, "engine": engine, "between": between, "dv": values["dv"]}
    found = LOSSES.where(is_solved, halt, propellant=Propellant(*propellant), **operands)
    for status, message in FAILURES.items():
        given.reject(is_solved & (found["status"] == status), status, message)
    time = given["total_time"] if "total_time" in given else read_dates(given)[2]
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
    needs: tuple[str, ...], ends: Ends, given: ChunkInputs, _: Mapping[str, Any]
) -> Derivation | None:
    if "thrust" not in given:
        if name := next((spec.name for spec in THRUST_INPUTS if spec.name in given), None):
            raise InputError(f"{name} is given, but thrust is not; give it too, as in thrust=450")
        return None
    read_engine(given)
    if not (endpoints.has_orbit(given, endpoints.INITIAL) or "return_dv" in needs):
        message = "passes has no effect, since only a departure from an initial orbit is split"
        given.caution(given["passes"] > 1, message)
    return Derivation(needs, functools.partial(mission_losses, given, ends), burn_losses)


LOSS = Output(
    "gravity_loss", SPEED, "gravity loss", True, note="with thrust", **unless_given("thrust")
)


def gravity_loss_stage(
    *more_needs: str, ends: Ends = (endpoints.INITIAL, endpoints.FINAL)
) -> Stage:
    """Return the stage of `gravity_loss`, for a flight that also has these outputs' burns.

    A flight with only one end in an orbit has the output `departure_vinf` in place of `c3`.
    """
    speeds = ("c3", "arrival_vinf", "arrival_dv") if len(ends) > 1 else ("departure_vinf",)
    needs = ("dv", "departure_dv", *speeds, *more_needs)
    return Stage(THRUST_INPUTS, [LOSS], functools.partial(prepare_losses, needs, ends))
