"""What a study asks of its cells: bounds on outputs, and the best along some axes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dvsweep.kernels.status import INFEASIBLE, NAMES

from ..errors import InputError, unknown
from ..inputs.declarations import CHOICE, DATE, Output
from ..inputs.fields import Fields
from ..inputs.limits import check_nesting
from ..inputs.measures import Measure
from ..inputs.study import Study
from ..inputs.values import as_floats, read_number
from .model import Model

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
            for beyond, end in ((np.less, low), (np.greater, high)):
                if end != ENDS["min" if beyond is np.less else "max"]:
                    arrays["status"] |= beyond(arrays[name], end) * np.uint8(OUTSIDE)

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
    over = as_names("over", study.over)
    if bool(over) != bool(objective):
        raise InputError(f'{key} and over go together, as in {key}="dv", over=["raan"]')
    for dim in over:
        if dim in fields.inputs and dim not in fields.sizes:
            raise InputError(f"over names {dim}, which is not an axis; give {dim} a list of values")
        if dim not in fields.sizes:
            raise unknown(f"an axis to {key[:-2]}se over", dim, fields.sizes)
    if objective in fields.inputs:
        raise InputError(f"{objective} is given as an input, so it cannot be {key[:-2]}sed")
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
    return dict(sorted(bounds.items()))


def read_ends(output: Output, ends: Any, canonical: bool) -> tuple[float, float]:
    name, kind = output.name, output.kind
    if not (isinstance(ends, Mapping) and ends):
        raise InputError(f"the bound on {name} is {ends!r}; give a table with min, max or both")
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
    """Those of one number or date each. Where more lies along a dimension, it is a table's rows."""
    if not isinstance(study.refine, bool | np.bool_):
        raise InputError(f"refine = {study.refine!r} must be true or false")
    axes, every = {}, fields.inputs | fields.labels
    for dim in over if study.refine else ():
        along = [name for name, variable in every.items() if dim in variable.dims]
        spec = model.inputs.get(along[0]) if len(along) == 1 and along[0] in fields.inputs else None
        if (
            spec
            and every[spec.name].ndim == 1
            and spec.kind is not CHOICE
            and not spec.rule.is_whole
        ):
            values = np.unique(as_floats(spec, every[spec.name].values))
            if dim != "case" and (values := values[np.isfinite(values)]).size > 1:
                axes[spec.name] = values, spec.kind is DATE
    if study.refine and not axes:
        raise InputError(
            "refine needs minimize or maximize, over an axis of two or more numbers or dates; "
            "choices, whole numbers and a table's rows stay as they are"
        )
    return axes
