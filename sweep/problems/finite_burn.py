"""A burn of constant thrust about periapsis, in one pass or several."""

from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.finite_burn import EnergyChange, finite_burn_cell
from dvsweep.kernels.status import INVALID_INPUT

from ..astro.bodies import BODY, CentralBody, read_body, read_radius
from ..astro.outputs import DV
from ..astro.vehicles.engines import THRUST_INPUTS, TOO_WEAK, check_passes, read_engine
from ..astro.vehicles.masses import MASSES
from ..astro.vehicles.pass_plans import PassesPlan
from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec
from ..errors import InputError
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import (
    ENERGY,
    FINITE,
    LENGTH,
    NOT_NEGATIVE,
    POSITIVE,
    SPEED,
    TIME,
    Input,
    Output,
    TableHints,
)

ENDS = ("initial", "final")
ENERGIES = {
    "c3": (ENERGY, "C3 of the {} orbit", FINITE, "negative for an ellipse"),
    "vinf": (SPEED, "excess speed of the {} orbit", NOT_NEGATIVE, "instead of the C3"),
    "apoapsis_altitude": (LENGTH, "apoapsis altitude of the {} orbit", FINITE, "instead of the C3"),
}
ONE_PERIAPSIS = TableHints(determines={"periapsis": 1})
ORBIT_INPUTS = (
    Input(
        "periapsis_altitude", LENGTH, "lower orbit's periapsis altitude", table_hints=ONE_PERIAPSIS
    ),
    Input(
        "periapsis_radius",
        LENGTH,
        "lower orbit's periapsis radius",
        POSITIVE,
        table_hints=ONE_PERIAPSIS,
    ),
    *(
        Input(
            f"{end}_{name}",
            kind,
            text.format(end),
            rule,
            note=note,
            table_hints=TableHints(determines={end: 1}),
        )
        for end in ENDS
        for name, (kind, text, rule, note) in ENERGIES.items()
    ),
)


def read_c3(given: ChunkInputs, body: CentralBody, periapsis: np.ndarray, end: str) -> np.ndarray:
    """Return the C3 of the initial or the final orbit, which must not be below the circle's."""
    names = [f"{end}_{name}" for name in ENERGIES]
    if (name := given.one_of(*names)) is None:
        raise InputError(f"the {end} orbit is missing; give one of {', '.join(names)}")
    if name == names[2]:
        c3 = -2 * body.mu / (periapsis + read_radius(given, body, name))
    else:
        c3 = given[name] if name == names[0] else given[name] ** 2
    circular = -body.mu / periapsis
    message = f"${name} is lower than a circular orbit at the periapsis; raise it, or lower that"
    given.reject(c3 < circular * (1 + 1e-6), INVALID_INPUT, message)  # a C3 may have been rounded
    return np.maximum(c3, circular)


def prepare(given: ChunkInputs) -> Call:
    body = read_body(given)
    if (name := given.one_of("periapsis_altitude", "periapsis_radius")) is None:
        raise InputError("the periapsis is missing; give periapsis_altitude or periapsis_radius")
    periapsis = read_radius(given, body, name)
    initial, final = (read_c3(given, body, periapsis, end) for end in ENDS)
    energies = np.minimum(initial, final), np.maximum(initial, final)
    sense, (engine, sizing) = np.where(final < initial, -1.0, 1.0), read_engine(given)
    change: Any = body.mu, body.radius, periapsis, *energies, sense, given["passes"]
    check_passes(given, EnergyChange(*change), body.sphere_of_influence, np.inf)
    rate = sizing.is_final / sizing.exhaust_speed
    return Call(
        finite_burn_cell,
        change=EnergyChange(*change),
        engine=engine,
        mass=sizing.mass * np.exp(rate * sizing.extra_dv),
        growth=rate * (1 + sizing.margin),
    )


def as_own(spec: Any) -> Any:
    """Return a shared input or output as one that this problem has had from its first release."""
    if isinstance(spec, Output):
        return replace(spec, column_may_stay_label=False, note="")
    is_needed = spec.default is None
    return replace(spec, column_may_stay_label=False, needed_by=(), optional=not is_needed)


SPEC = ProblemSpec(
    "finite_burn",
    """The Δv of a burn of constant thrust about periapsis, and what it loses against an impulse.

    The motion is planar and two-body. The lower orbit is met exactly. The higher one has its C3,
    and whatever periapsis the burns give it. Each pass spends the same Δv, and is centred in time
    on the periapsis of the orbit below it.""",
    [*BODY, *ORBIT_INPUTS, *map(as_own, THRUST_INPUTS)],
    [
        replace(DV, note="including the gravity loss"),
        Output("gravity_loss", SPEED, "gravity loss", True, note="dv less the impulsive Δv"),
        Output("burn_time", TIME, "burn time", True, note="of all the passes together"),
        Output("longest_burn", TIME, "longest burn"),
        Output("flight_time", TIME, "flight time", note="from first ignition to last cut-off"),
    ],
    prepare,
    seconds_per_cell=5e-6,
    planner=PassesPlan,
    if_infeasible=TOO_WEAK,
    stages=[
        MASSES._replace(
            inputs=[*map(as_own, MASSES.inputs)],
            outputs=[
                replace(as_own(each), default=each.name != "propellant_mass")
                for each in MASSES.outputs
            ],
        )
    ],
    samples=[
        {"periapsis_altitude": 300, "initial_c3": -20, "final_c3": 5}
        | {"thrust": 500, "isp": 320, "initial_mass": 100}
    ],
)
