"""The inputs that describe an engine's thrust, and the output `gravity_loss` of a mission."""

import functools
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
from ..missions.both_ends import PARTS
from ..missions.legs import read_body_rows
from .masses import DV_WITH_LOSS, Sizing, read_sizing

USES = ("gravity_loss", "thrust")
THRUST_INPUTS = (
    added_input("thrust", FORCE, "thrust", POSITIVE, USES),
    added_input(
        "passes", NUMBER, "passes through periapsis", whole_between(1, 1000), USES, default=1
    ),
    choice(
        "steering",
        "direction of the thrust",
        ("tangential", "fixed"),
        "tangential",
        "along the velocity, or held along the velocity at periapsis",
        column_may_stay_label=True,
        needed_by=USES,
    ),
)
TOO_WEAK = (
    "a pass must fit within one revolution, so add passes, or give more thrust or less mass; but "
    "use fewer passes if the orbit between two of them would be open"
)
FAILURES = {
    INFEASIBLE: f"$thrust cannot make the burns with $passes: {TOO_WEAK}. An arrival has one pass",
    BELOW_SURFACE: "with $thrust, a burn passes under the surface; raise the periapsis",
    NOT_CONVERGED: "with $thrust, the propellant and its gravity loss grow without end",
}
LOSSES = ArrayKernel("gravity loss", gravity_loss_cell)


def read_engine(given: ChunkInputs) -> tuple[Engine, Sizing]:
    """Return the engine and the spacecraft's sizing, or raise if an input of either is missing."""
    if "isp" not in given or (sizing := read_sizing(given)) is None:
        raise InputError("a thrust needs a specific impulse and a mass; give isp, as in isp=320")
    operands: Any = given["thrust"] / 1000, sizing.exhaust_speed, given["steering"]
    return Engine(*operands), sizing


def energy_change(given: ChunkInputs, side: endpoints.MissionEnd, c3: np.ndarray) -> EnergyChange:
    """Return the change between the orbit at one end and the hyperbola with this C3."""
    is_departure = side is endpoints.INITIAL
    is_used = np.True_ if is_departure else endpoints.read_is_capture(given)
    end = endpoints.read_end(given, side, is_used, 1.0)[1]
    (mu, periapsis, e), rows = end.parking, read_body_rows(given, side.body)
    mu, periapsis, e = (np.where(end.is_used, x, 1.0) for x in (mu, periapsis, e))
    lower = np.where(end.is_used, mu * (e - 1) / periapsis, c3)
    surface = TABLE[np.where(rows == OTHER, 0, rows), 1]
    passes = given["passes"] if is_departure else 1.0
    operands: Any = mu, surface, periapsis, lower, c3, side.sense, passes
    return EnergyChange(*operands)


def mission_losses(given: ChunkInputs, values: Values, halt: np.ndarray) -> Values:
    """Return the gravity losses of a chunk, and reject the cells whose thrust is too weak."""
    (engine, sizing), is_solved = read_engine(given), values["status"] == OK
    propellant: Any = sizing.known_mass(values), sizing.is_final, sizing.margin, sizing.extra_dv
    found = LOSSES.where(
        is_solved,
        halt,
        changes=(
            energy_change(given, endpoints.INITIAL, values["c3"]),
            energy_change(given, endpoints.FINAL, values["arrival_vinf"] ** 2),
        ),
        engine=engine,
        propellant=Propellant(*propellant),
        departure_dv=values["departure_dv"],
        dv=values["dv"],
    )
    for status, message in FAILURES.items():
        given.reject(is_solved & (found["status"] == status), status, message)
    loss = found["departure"] + found["arrival"]
    parts = {f"{part} loss": found[part] for part in PARTS}
    return parts | {"gravity_loss": loss, DV_WITH_LOSS: values["dv"] + loss}


def burn_losses(values: Values, plan: PlanVariables) -> PlanVariables:
    """Return each burn's gravity loss. An end's loss is shared among its burns by their sizes."""
    sizes, parts = np.linalg.norm(plan["delta_v"].values, axis=1), plan["part"].values
    losses = [
        values[f"{part} loss"] * size / (sizes[parts == part].sum() or 1)
        for part, size in zip(parts, sizes, strict=True)
    ]
    return labelled_variables({"gravity_loss": ("burn", losses, SPEED, "gravity loss")})


def prepare_losses(given: ChunkInputs, _: Mapping[str, Any]) -> Derivation | None:
    if "thrust" not in given:
        for name in (spec.name for spec in THRUST_INPUTS if spec.name in given):
            raise InputError(f"{name} is given, but thrust is not; give it too, as in thrust=450")
        return None
    read_engine(given)
    needs = ("dv", "departure_dv", "c3", "arrival_vinf")
    return Derivation(needs, functools.partial(mission_losses, given), burn_losses)


LOSS = Output(
    "gravity_loss", SPEED, "gravity loss", True, note="with thrust", **unless_given("thrust")
)
GRAVITY_LOSS = Stage(THRUST_INPUTS, [LOSS], prepare_losses)
