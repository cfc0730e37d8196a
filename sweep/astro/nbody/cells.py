"""The input `gravity`, with which every cell of a map is corrected."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.status import INVALID_INPUT, NOT_CONVERGED, OK

from ...engine.derived import Derivation, PlanVariables, Stage, Values
from ...engine.single_case import solve_case
from ...engine.spec import ProblemSpec
from ...errors import InputError, NoSolutionError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import LENGTH, SPEED, Output, choice
from ..maneuvers.orbits import ANGLES
from ..missions.endpoints import FINAL, INITIAL, has_orbit
from .de440 import require_de440
from .outputs import corrected_outputs
from .plans import correct_variables

GRAVITY_MODEL = choice(
    "gravity",
    "model of gravity",
    ("two-body", "n-body"),
    "two-body",
    "n-body corrects each cell as dvsweep.correct does, which takes 0.1 s or so",
    column_may_stay_label=True,
)
CORRECTED_SECONDS = {GRAVITY_MODEL.name: 0.1}
PLAN = "corrected plan"  # the key under which a single case's variables travel with its values


def lacks_correction(inputs: Mapping[str, Any]) -> str:
    return "" if GRAVITY_MODEL.name in inputs else 'give gravity="n-body"'


TRAITS: Any = {
    "note": "0 in a two-body cell",
    "lacks": lacks_correction,
    "column_may_stay_label": True,
}
OUTPUTS = (
    Output("correction_dv", SPEED, "change of the total Δv in real gravity", **TRAITS),
    Output("uncorrected_miss", LENGTH, "miss of the uncorrected plan", **TRAITS),
)


def correct_cell(problem: ProblemSpec, given: ChunkInputs, shape: Any, cell: Any) -> dict[str, Any]:
    """Return one cell's corrected outputs, and its PLAN."""
    arrays = {name: np.array(np.broadcast_to(a, shape)[cell]) for name, a in given.arrays.items()}
    # A plan needs its free angles, whether or not the run asked for them.
    sides = [side for side in (INITIAL, FINAL) if has_orbit(given, side)]
    angles = [side.prefix + name for side in sides for name in ANGLES]
    wanted = {*given.wanted, *(name for name in angles if name not in given)}
    own = ChunkInputs(given.declared, arrays, False, wanted, given.context)
    assert problem.planner is not None
    plan = problem.planner(solve_case(problem, own, problem.prepare(own))).variables(own)
    found = correct_variables(plan, own)
    return corrected_outputs(plan, found.variables) | found.angles | {PLAN: found.variables}


def correct_cells(
    problem: ProblemSpec, given: ChunkInputs, values: Values, halt: np.ndarray
) -> Values:
    """Return the outputs with each n-body cell corrected, and reject the cells that fail."""
    shape = values["status"].shape
    new: dict[str, Any] = {name: np.array(a) for name, a in values.items() if name != "status"}
    new |= {output.name: np.zeros(shape) for output in OUTPUTS}
    is_wanted = (values["status"] == OK) & (given[GRAVITY_MODEL.name] == 1)
    for cell in (cell for cell in np.ndindex(shape) if is_wanted[cell] and not halt[0]):
        try:
            found = correct_cell(problem, given, shape, cell)
        except (NoSolutionError, InputError) as error:
            (here := np.zeros(shape, bool))[cell] = True
            status = INVALID_INPUT if type(error) is InputError else NOT_CONVERGED
            given.reject(here, status, str(error))
            continue
        for name in new.keys() & found.keys():
            new[name][cell] = found[name]
        new |= {} if shape else {PLAN: found[PLAN]}
    return new


def replace_plan(values: Values, plan: PlanVariables) -> Mapping[str, Any]:
    return dict.fromkeys(plan) | values[PLAN] if PLAN in values else {}


def correction_stage(problem: Callable[[], ProblemSpec]) -> Stage:
    """Return the stage that corrects the cells of a problem. It must be the first."""

    def prepare(given: ChunkInputs, _: Mapping[str, Any]) -> Derivation | None:
        if GRAVITY_MODEL.name not in given:
            return None
        if (given[GRAVITY_MODEL.name] == 1).any():
            require_de440()
        return Derivation((), functools.partial(correct_cells, problem(), given), replace_plan)

    return Stage([GRAVITY_MODEL], OUTPUTS, prepare)
