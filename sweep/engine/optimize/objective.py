"""What a study asks of its cells: bounds on outputs, and the best along some axes."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dvsweep.kernels.status import INFEASIBLE, NAMES, OK

from ...errors import InputError, unknown
from ...inputs.declarations import CHOICE, DATE, Output
from ...inputs.resolve import Fields
from ...inputs.size_limits import check_nesting
from ...inputs.study import Study
from ...inputs.units.convert import Measure
from ...inputs.values.read import as_floats, read_number
from ..spec import Model

log = logging.getLogger("dvsweep")

# A solved cell that breaks a bound has this status until it is delivered, as `infeasible`.
OUTSIDE = len(NAMES)
ENDS = {"min": -math.inf, "max": math.inf}

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Goal:
    objective: str | None = None
    sense: float = 1.0  # -1 to maximise
    over: tuple[str, ...] = ()
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # The axes to refine along: each one's values in order, and whether they are dates.
    refined: Mapping[str, tuple[np.ndarray, bool]] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return "minimize" if self.sense > 0 else "maximize"

    @property
    def is_new(self) -> bool:
        """Whether it asks anything that format 1 cannot record."""
        return bool(self.sense < 0 or self.bounds or self.refined)

    def settings(self) -> dict[str, Any]:
        """As the keys of a study."""
        reduce: dict[str, Any] = {self.key: self.objective, "over": self.over} if self.over else {}
        bounds = {
            name: {end: x for end, x in zip(ENDS, ends, strict=True) if x != ENDS[end]}
            for name, ends in self.bounds.items()
        }
        settings = {"reduce": reduce | ({"refine": True} if self.refined else {})}
        return settings | ({"subject_to": bounds} if bounds else {})

    def mark_outside(self, arrays: Arrays) -> None:
        """An unsolved cell's outputs are NaN, so it keeps its status."""
        for name, (low, high) in self.bounds.items():
            is_outside = (arrays[name] < low) | (arrays[name] > high)
            arrays["status"] += is_outside * np.uint8(OUTSIDE) * (arrays["status"] == OK)

    def violation(self, arrays: Arrays) -> np.ndarray:
        """How far each cell is outside the bounds, as a share of them."""
        total = np.zeros(arrays["status"].shape)
        for name, (low, high) in self.bounds.items():
            scale = max((abs(end) for end in (low, high) if math.isfinite(end)), default=0) or 1
            values = arrays[name]
            with np.errstate(invalid="ignore"):
                total += np.where(values < low, low - values, 0.0) / scale
                total += np.where(values > high, values - high, 0.0) / scale
        return total


def settle_outside(arrays: Arrays) -> int:
    """Make such cells `infeasible`, and give their number."""
    is_outside = arrays["status"] == OUTSIDE
    for name, array in arrays.items():
        np.copyto(array, INFEASIBLE if name == "status" else math.nan, where=is_outside)
    return int(np.count_nonzero(is_outside))


def as_names(key: str, value: Any) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value or ()
    if not isinstance(names, Sequence | set) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} = {value!r} must be a name or a list of names")
    return tuple(dict.fromkeys(names))


def read_goal(model: Model, study: Study, fields: Fields) -> Goal:
    if study.minimize and study.maximize:
        raise InputError("minimize and maximize are both given; keep one, or see dvsweep.pareto")
    key, objective = (
        ("maximize", study.maximize) if study.maximize else ("minimize", study.minimize)
    )
    if objective is not None and not isinstance(objective, str):
        raise InputError(f"{key} = {objective!r} must be the name of one output")
    verb = "maximise" if study.maximize else "minimise"
    over = as_names("over", study.over)
    if bool(over) != bool(objective):
        raise InputError(f'{key} and over go together, as in {key}="dv", over=["raan"]')
    for dim in over:
        if dim in fields.inputs and dim not in fields.sizes:
            raise InputError(f"over names {dim}, which is not an axis; give {dim} a list of values")
        if dim not in fields.sizes:
            raise unknown(f"an axis to {verb} over", dim, fields.sizes)
    if objective in fields.inputs:
        raise InputError(f"{objective} is given as an input, so it cannot be {verb}d")
    bounds, refined = read_bounds(model, study, fields), refined_axes(model, study, fields, over)
    return Goal(objective, -1.0 if study.maximize else 1.0, over, bounds, refined)


def read_bounds(model: Model, study: Study, fields: Fields) -> dict[str, tuple[float, float]]:
    written, bounds = {} if study.subject_to is None else study.subject_to, {}
    check_nesting("subject_to", written)
    if not isinstance(written, Mapping):
        raise InputError(f'subject_to = {written!r} must be like {{"dv": {{"max": 4}}}}')
    spelt = {name.lower(): name for name in model.outputs} | {name: name for name in model.outputs}
    for key, ends in written.items():
        name = spelt.get(key, spelt.get(str(key).strip().lower()))
        if key in fields.inputs or (name is None and key in model.inputs):
            raise InputError(f"{key} is an input, and bounds are on outputs; narrow its values")
        if name is None:
            raise unknown(f"an output of {model.name} to bound", key, model.outputs)
        if name in bounds:
            raise InputError(f"{name} is bounded twice, in two spellings; keep one")
        bounds[name] = read_ends(model.outputs[name], ends, fields.canonical)
    return {name: ends for name, ends in sorted(bounds.items()) if ends != tuple(ENDS.values())}


def read_ends(output: Output, ends: Any, canonical: bool) -> tuple[float, float]:
    name, kind = output.name, output.kind
    if not (isinstance(ends, Mapping) and ends):
        raise InputError(f"the bound on {name} is {ends!r}; give a table with min, max or both")
    if len({str(end).strip().lower() for end in ends}) < len(ends):
        raise InputError(f"the bound on {name} has an end twice, in two spellings; keep one")
    found = dict(ENDS)
    for end, value in ends.items():
        if (spelt := str(end).strip().lower()) not in ENDS:
            raise unknown(f"an end of the bound on {name}", end, ENDS)
        measure = Measure(f"the {spelt} of {name}", kind.unit_in(canonical), kind.any_unit)
        found[spelt] = ENDS[spelt] if value is None else read_number(measure, value)
    low, high = found.values()
    if not low <= high:
        raise InputError(f"the bound on {name} is from {low:g} to {high:g}; no value can be in it")
    return low, high


def refined_axes(
    model: Model, study: Study, fields: Fields, over: tuple[str, ...]
) -> dict[str, tuple[np.ndarray, bool]]:
    if not isinstance(study.refine, bool | np.bool_):
        raise InputError(f"refine = {study.refine!r} must be true or false")
    if not study.refine:
        return {}
    found = {dim: continuous_axis(model, fields, dim) for dim in over}
    axes = {name: axis for each in found.values() for name, axis in each.items()}
    if not axes:
        raise InputError(
            "refine needs minimize or maximize, over an axis of one input that has two or more "
            "numbers or dates; choices, whole numbers and the dimensions of cases stay as they are"
        )
    if held := [dim for dim, each in found.items() if not each]:
        log.info("refine leaves %s on the grid", " and ".join(held))
    return axes


def continuous_axis(model: Model, fields: Fields, dim: str) -> dict[str, tuple[np.ndarray, bool]]:
    """None if several inputs vary along it, or one along others too: it is then a table's rows."""
    along = [name for name, variable in fields.inputs.items() if dim in variable.dims]
    if dim == "case" or len(along) != 1 or fields.inputs[along[0]].ndim != 1:
        return {}
    spec = model.inputs[along[0]]
    if spec.kind is CHOICE or spec.rule.is_whole:
        return {}
    values = np.unique(as_floats(spec, fields.inputs[spec.name].values))
    values = values[np.isfinite(values)]
    return {spec.name: (values, spec.kind is DATE)} if values.size > 1 else {}
