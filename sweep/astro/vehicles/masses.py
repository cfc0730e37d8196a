"""The rocket equation: a spacecraft's masses, from the Δv of any problem."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...engine.derived import Derivation, PlanVariables, Stage, Values
from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    MASS,
    NOT_NEGATIVE,
    NUMBER,
    POSITIVE,
    SPECIFIC_IMPULSE,
    SPEED,
    Output,
    Rule,
    TableHints,
    added_input,
    unless_given,
)
from ..maneuvers.plans import VariableRow, labelled_variables

STANDARD_GRAVITY = 9.80665e-3  # km/s²
MASS_NAMES = INITIAL_MASS, FINAL_MASS, _ = "initial_mass", "final_mass", "propellant_mass"
# The key of the Δv with its gravity loss, among a chunk's values, if that is not `dv` itself.
DV_WITH_LOSS = "dv with loss"
# A run that gives or asks for one of these reads the spacecraft's columns of a table.
SPACECRAFT = (*MASS_NAMES, "isp", "thrust", "gravity_loss", "launcher", "launch_margin")
ONE_MASS = TableHints(determines={"mass": 1})
FRACTION = Rule(lambda x: (x >= 0) & (x <= 1), 'a fraction from 0 to 1, such as 0.05 or "5 %"')

MASS_INPUTS = (
    added_input("isp", SPECIFIC_IMPULSE, "specific impulse", POSITIVE, SPACECRAFT),
    added_input(INITIAL_MASS, MASS, "mass before the first burn", POSITIVE, SPACECRAFT, ONE_MASS),
    added_input(FINAL_MASS, MASS, "mass after the last burn", POSITIVE, SPACECRAFT, ONE_MASS),
    added_input(
        "dv_margin", NUMBER, "share of the Δv added for propellant", FRACTION, SPACECRAFT, default=0
    ),
    added_input(
        "extra_dv", SPEED, "Δv added after the margin", NOT_NEGATIVE, SPACECRAFT, default=0
    ),
)
MASS_OUTPUTS = tuple(
    Output(name, MASS, text, True, note="with isp", **unless_given("isp"))
    for name, text in zip(
        MASS_NAMES, ("initial mass", "final mass", "propellant mass"), strict=True
    )
)


class Sizing(NamedTuple):
    """What fixes a spacecraft's masses, in kg and km/s."""

    exhaust_speed: np.ndarray
    margin: np.ndarray
    extra_dv: np.ndarray
    mass: np.ndarray | None  # None if the initial mass is the launcher's
    is_final: bool  # whether that mass is the final one

    def known_mass(self, values: Values) -> np.ndarray:
        """Return the mass that is given, or else the launch mass."""
        return values["launch_mass"] if self.mass is None else self.mass


def read_sizing(given: ChunkInputs) -> Sizing | None:
    """Return the spacecraft's sizing, or None if it has no `isp`."""
    mass = given.one_of(INITIAL_MASS, FINAL_MASS)
    if "isp" not in given:
        # A launcher's margin over an initial mass needs no engine.
        idle = [s.name for s in MASS_INPUTS if s.name != INITIAL_MASS or "launcher" not in given]
        if name := next((name for name in idle if name in given), None):
            raise InputError(f"{name} is given, but isp is not; give it too, as in isp=320")
        return None
    if given.canonical:
        raise InputError('isp needs real units; name a body, as in body="earth"')
    if mass is None and "launcher" not in given:
        other = ", or a launcher" * ("launcher" in given.declared)
        raise InputError(f"isp is given, but no mass is; give initial_mass or final_mass{other}")
    for name, is_odd, unit in (
        ("extra_dv", given["extra_dv"] > 20, "km/s"),
        ("isp", given["isp"] < 10, "s"),
    ):
        given.caution(
            is_odd, f"{name} is in {unit}; if you meant another unit, write it in the value"
        )
    margins = given["dv_margin"], given["extra_dv"]
    known = None if mass is None else given[mass]
    return Sizing(given["isp"] * STANDARD_GRAVITY, *margins, known, mass == FINAL_MASS)


def masses_for(sizing: Sizing, values: Values) -> Values:
    """Return the three masses, by m_initial / m_final = exp(Δv / exhaust speed)."""
    rate = (1 if sizing.is_final else -1) / sizing.exhaust_speed
    known = sizing.known_mass(values) * np.exp(rate * sizing.extra_dv)
    other = known * np.exp(values.get(DV_WITH_LOSS, values["dv"]) * (rate * (1 + sizing.margin)))
    own = sizing.known_mass(values)
    initial, final = (other, own) if sizing.is_final else (own, other)
    return dict(zip(MASS_NAMES, (initial, final, initial - final), strict=True))


def burn_costs(plan: PlanVariables) -> tuple[np.ndarray, np.ndarray]:
    """Return each burn's impulsive Δv and its gravity loss, in km/s."""
    sizes = np.linalg.norm(plan["delta_v"].values, axis=1)
    losses = plan["gravity_loss"].values if "gravity_loss" in plan else 0 * sizes
    return (sizes - losses if "duration" in plan else sizes), losses  # a finite burn's includes it


def burn_masses(sizing: Sizing, values: Values, plan: PlanVariables) -> PlanVariables:
    """Return the mass before and after each burn. The margins' propellant stays on board."""
    spent = np.cumsum([0.0, *np.add(*burn_costs(plan))])
    masses = values[INITIAL_MASS] * np.exp(-spent / sizing.exhaust_speed)
    rows: dict[str, VariableRow] = {
        INITIAL_MASS: ((), values[INITIAL_MASS], MASS, "initial mass"),
        "mass_before": ("burn", masses[:-1], MASS, "mass before the burn"),
        "mass_after": ("burn", masses[1:], MASS, "mass after the burn"),
    }
    return labelled_variables(rows)


def prepare_masses(given: ChunkInputs, _: Mapping[str, Any]) -> Derivation | None:
    sizing = read_sizing(given)
    if sizing is None or not {*MASS_NAMES, "launch_margin"}.intersection(given.wanted):
        return None
    return Derivation(
        ("dv",),
        lambda values, _: masses_for(sizing, values),
        lambda values, plan: burn_masses(sizing, values, plan),
    )


MASSES = Stage(MASS_INPUTS, MASS_OUTPUTS, prepare_masses)
