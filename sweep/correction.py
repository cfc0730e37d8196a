"""`dvsweep.correct`: the nearby plan that flies in real gravity."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.nbody.bodies import MODEL

from .astro.bodies import NAMES, STABLE
from .astro.nbody.de440 import center_number, require_de440
from .astro.nbody.outputs import corrected_outputs
from .astro.nbody.plans import Correction, correct_variables, is_corrected
from .astro.undated import center_of, read_epoch
from .astro.vehicles.launchers import LAUNCHER, Curve, mass_on
from .astro.vehicles.masses import INITIAL_MASS, burn_masses, read_sizing
from .engine.interrupt import run_interruptibly
from .errors import InputError
from .formats.result_format import recorded_study
from .inputs.chunk_inputs import ChunkInputs
from .inputs.declarations import FREE, LENGTH, NOT_NEGATIVE, Input
from .inputs.values.read import as_floats, read_value
from .problems import find_problem_spec

DATED = ("mission", "lunar_transfer", "lunar_return", "tour", "round_trip")
UNDATED = ("escape", "orbit_transfer")
FLYBY_ALTITUDE = Input("flyby_altitude", LENGTH, "altitude of an arrival's periapsis", NOT_NEGATIVE)


def correct(plan: xr.Dataset, epoch: Any = None, flyby_altitude: Any = None) -> xr.Dataset:
    """Return the nearby plan of least Δv that flies, without a gap, in real gravity.

    That is the gravity of the Sun, the planets, the Moon and Earth's J2, from DE440. The end
    orbits, the limits and the cruise's two dates are kept. `epoch` is the date of the first burn,
    for a plan of `escape` or `orbit_transfer`. An arrival at a planet that has no final orbit ends
    at a periapsis, `flyby_altitude` up. Raises NoSolutionError if no such plan is found.
    """
    problem = problem_of(plan)
    if "date" in plan and epoch is not None:
        raise InputError("this plan has dates of its own; leave out the epoch")
    if is_corrected(plan) and flyby_altitude is not None:
        raise InputError(
            "this plan is already corrected; give flyby_altitude with the two-body plan"
        )
    if is_corrected(plan):
        return plan
    require_de440()
    given, altitude = inputs_of(plan, problem), read_altitude(flyby_altitude, plan)
    undated: Any = ()
    if problem in UNDATED:
        part = (
            "arrival" if "b_dot_t" in plan else "departure" if problem == "escape" else "transfer"
        )
        undated = read_epoch(epoch), (part, center_of(plan, "corrected"))
        center_number(undated[1][1])
    plain = plan.transpose(..., "axis").variables
    found = run_interruptibly(lambda: correct_variables(plain, given, altitude, undated))
    return as_dataset(
        plan, found.variables | spacecraft_variables(plan, given, found), found.angles
    )


def problem_of(plan: Any) -> str:
    """Return the problem that made a plan, or raise unless the plan can be corrected."""
    if not (isinstance(plan, xr.Dataset) and "delta_v" in plan and "burn" in plan.dims):
        raise InputError("only a plan can be corrected; make one with dvsweep.<problem>.plan(...)")
    return check_problem(recorded_study(plan).get("problem", "an unknown problem"))


def check_problem(problem: str) -> str:
    """Return a problem's name, or raise unless its plans can be corrected."""
    if problem not in DATED + UNDATED:
        choices = ", ".join(DATED + UNDATED)
        raise InputError(f"a plan of {problem} cannot be corrected; use one of {choices}")
    return problem


def read_altitude(value: Any, plan: xr.Dataset) -> float | None:
    """Return `flyby_altitude` in km, or None if it is left out."""
    if value is None:
        return None
    body = str(plan["cruise_body"].values.flat[-1]) if "cruise_body" in plan else ""
    if body not in MODEL or (
        plan.sizes["burn"]
        and plan["center"][-1] == body
        and plan["part"][-1] in ("arrival", "entry")
    ):
        raise InputError(
            "flyby_altitude applies only to an arrival at a planet with no orbit; leave it out"
        )
    altitude, most = read_value(FLYBY_ALTITUDE, value, False).values, STABLE[NAMES.index(body)]
    if altitude.ndim or not 0 <= altitude <= most:
        raise InputError(
            f"flyby_altitude = {value!r} must be one altitude from 0 to {most:,.0f} km"
        )
    return float(altitude)


def inputs_of(plan: xr.Dataset, problem: str) -> ChunkInputs:
    """Return the inputs that gave a plan, without reading any file that they name."""
    declared, study = find_problem_spec(problem).inputs, recorded_study(plan)
    free = [name for name, value in study["inputs"].items() if value == FREE]
    arrays = {}
    for name, value in study["inputs"].items():
        if not (name in free or declared[name].names_files):
            is_path = declared[name].takes_paths
            own = np.array(0.0) if is_path else read_value(declared[name], value, False).values
            arrays[name] = own if is_path else np.asarray(as_floats(declared[name], own))
    return ChunkInputs(declared, arrays, False, free, {})


def spacecraft_variables(plan: xr.Dataset, given: ChunkInputs, found: Correction) -> dict[str, Any]:
    """Return the masses for the corrected burns. Each keeps any gravity loss that it had."""
    variables: dict[str, Any] = {}
    if "gravity_loss" in plan:
        losses, numbers = plan["gravity_loss"].variable, [each.event.number for each in found.nodes]
        variables["gravity_loss"] = losses.pad(burn=(0, 1), constant_values=0, keep_attrs=True)[
            numbers
        ]
    if "mass_before" in plan and (sizing := read_sizing(given)):
        change = float(found.variables["correction_dv"]) * (1 + sizing.margin) * sizing.is_final
        initial = float(plan[INITIAL_MASS]) * math.exp(change / sizing.exhaust_speed)
        if sizing.mass is None:  # the launcher's, at the new C3
            (curve,) = recorded_study(plan)["context"][LAUNCHER.name].values()
            c3 = corrected_outputs(plan.variables, found.variables)["c3"]
            initial = float(mass_on(Curve(**curve), np.array(c3)))
        variables |= burn_masses(sizing, {INITIAL_MASS: initial}, found.variables | variables)
    return variables


def as_dataset(plan: xr.Dataset, variables: dict[str, Any], angles: dict[str, float]) -> xr.Dataset:
    """Return a corrected plan with the inputs of the original, and the free angles' new values."""
    study = recorded_study(plan)["inputs"]
    coords = {
        name: c.variable
        for name, c in plan.coords.items()
        if not c.dims and name not in (*variables, "cruise_mu")
    }
    for name in (name for name in angles if name in coords):
        if study.get(name, FREE) == FREE:
            coords[name] = coords[name].copy(data=angles[name])
    own = {n: v for n, v in variables.items() if v.dims in ((n,), ())}
    return xr.Dataset(
        {n: v for n, v in variables.items() if n not in own}, own | coords, plan.attrs
    )


def outputs_after(
    outputs: Mapping[str, xr.Variable], old: Any, plan: xr.Dataset
) -> dict[str, xr.Variable]:
    """Return those of a case's outputs that its corrected plan decides, with their new values."""
    if is_corrected(old):
        return dict(outputs)
    values = corrected_outputs(old, plan.variables)
    values |= {name: float(plan[name]) for name in outputs if name in plan.coords}
    own = {
        name: v.copy(data=np.array(values[name])) for name, v in outputs.items() if name in values
    }
    return own | {name: plan[name].variable for name in ("correction_dv", "uncorrected_miss")}
