"""The word "stable" for a highest radius, and the warning for a plan that flies above that."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ...engine.derived import Derivation, Stage, Values
from ...errors import InputError
from ...inputs.chunk_inputs import COUNT, ChunkInputs
from ...inputs.declarations import LENGTH, Input, NumberWord, Output
from ...inputs.values.choices import codes_of
from ...inputs.values.read import make_variable
from ..bodies import BODY, DEFAULT_ORIGIN, NAMES, PLANETS, STABLE
from .orbits import quantities_of

CORRECT_INSTEAD = {"gravity": "for real gravity, give one case's plan to dvsweep.correct"}
STABLE_BODIES = [name for name, radius in zip(NAMES, STABLE, strict=True) if radius < np.inf]


def stable_radii(
    name: str, inputs: Mapping[str, xr.Variable], declared: Mapping[str, Input]
) -> xr.Variable:
    """Return the stable radius of the body to which the limit `name` applies."""
    if "mu" in inputs:
        raise InputError(f'{name} = "stable" needs a named body; give body in place of mu')
    owner = "body" if "body" in declared else "origin" if name.startswith("initial") else "target"
    if owner not in declared:  # a flight between Earth and the Moon
        is_earth = name.startswith("initial") and "final_max_radius" in declared
        return make_variable((), STABLE[NAMES.index("earth" if is_earth else "moon")], {})
    default = BODY[0].default if owner == "body" else DEFAULT_ORIGIN
    bodies = inputs.get(owner, make_variable((), np.array(default), {}))
    codes, names = codes_of(declared[owner], bodies.values), NAMES if owner == "body" else PLANETS
    if owner == "body" and not np.isin(bodies.values, STABLE_BODIES).any():
        raise InputError(f"only a planet or a moon has a stable radius; give {name} as a number")
    radii = np.append(STABLE[[NAMES.index(each) for each in names]], np.inf)
    return make_variable(
        bodies.dims, radii[np.where((codes >= 0) & (codes < len(names)), codes, -1).astype(int)], {}
    )


STABLE_WORD = NumberWord("stable", stable_radii)


def highest_radius(prefix: str = "", where: str = "") -> Output:
    """Declare the output for how high the burns of one manoeuvre fly."""
    note = "between the first burn and the last; 0 for fewer than two"
    return Output(
        f"{prefix}highest_radius",
        LENGTH,
        f"highest radius flown{where}",
        note=note,
        column_may_stay_label=True,
        all_yields_to_label=True,
    )


Ceiling = tuple[str, str, Any]  # an output, the prefix of its limits, and the body's rows in BODIES


def stable_at(rows: Any) -> np.ndarray:
    """Return the stable radius of these rows of BODIES, or inf for an unknown body."""
    return np.asarray(np.append(STABLE, np.inf)[rows])


def has_default_ceiling(given: ChunkInputs, prefix: str = "") -> bool:
    """Return whether a named body's highest radius is left to its default."""
    names = "mu", f"{prefix}max_radius", f"{prefix}max_altitude"
    return not (given.canonical or any(name in given for name in names))


def caution_above(given: ChunkInputs, is_above: np.ndarray) -> None:
    """Have the run warn of these cells, which fly above the stable radius."""
    prefixes = [p for p in ("", "initial_", "final_") if f"{p}max_radius" in given.declared]
    prefixes = [p for p in prefixes if not p or any(name in given for name in quantities_of(p))]
    prefixes = [prefix for prefix in prefixes if has_default_ceiling(given, prefix)]
    remedy = " and ".join(f'{prefix}max_radius="stable"' for prefix in prefixes)
    given.caution(
        is_above & (given["gravity"] == 0) if "gravity" in given else is_above,
        f"in {COUNT}, the plan flies so high between its burns that other bodies' gravity, which "
        f"is left out, would change it; give {remedy} to stay lower, if the orbits allow it, or "
        "give a radius to accept this",
    )


def warn_above(given: ChunkInputs, ceilings: list[Ceiling], values: Values, _: Any) -> Values:
    above = [values[name] > stable_at(rows) * (1 + 1e-9) for name, _, rows in ceilings]
    caution_above(given, np.any(above, axis=0))
    return {}


def stability_stage(ceilings: Callable[[ChunkInputs, Mapping[str, Any]], list[Ceiling]]) -> Stage:
    """Return the stage that warns of plans above the stable radius, where no ceiling was given."""

    def prepare(given: ChunkInputs, operands: Mapping[str, Any]) -> Derivation | None:
        if given["impulses"].max() < 2:
            return None
        own = [each for each in ceilings(given, operands) if has_default_ceiling(given, each[1])]
        names = tuple(name for name, _, _ in own)
        return Derivation(names, functools.partial(warn_above, given, own)) if own else None

    return Stage([], [], prepare)


def body_rows(given: ChunkInputs) -> np.ndarray:
    return np.where(given["body"] >= 0, given["body"], -1).astype(int)


STABILITY = stability_stage(lambda given, _: [("highest_radius", "", body_rows(given))])
