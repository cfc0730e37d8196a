"""A study's objective: the output to minimise or maximise over some axes, and bounds on outputs."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dvsweep.kernels.status import INFEASIBLE, NAMES, OK

from ...errors import InputError, unknown
from ...formats.cf_time import TIME_SCALES, date_text, seconds_of
from ...formats.tdb import DAY, to_tdb
from ...inputs.dates.read import parse_date
from ...inputs.declarations import CHOICE, DATE, Output
from ...inputs.resolve import ResolvedInputs
from ...inputs.size_limits import check_nesting
from ...inputs.study import Study
from ...inputs.units.convert import Measure
from ...inputs.values.read import as_floats, read_number
from ..spec import ProblemSpec

log = logging.getLogger("dvsweep")

# A solved cell that breaks a bound has this status until it is delivered, as `infeasible`.
OUTSIDE = len(NAMES)
ENDS = {"min": -math.inf, "max": math.inf}

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Objective:
    """The reduction and the bounds that a study asks for. By default it asks for neither."""

    output: str | None = None
    sense: float = 1.0  # -1 to maximise
    over: tuple[str, ...] = ()
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # The axes to refine along: each one's values in order, and whether they are dates.
    refined: Mapping[str, tuple[np.ndarray, bool]] = field(default_factory=dict)
    dated: tuple[str, ...] = ()  # the bounded outputs that are dates, in seconds since 1970

    @property
    def key(self) -> str:
        """The study key that names the output: `minimize` or `maximize`."""
        return "minimize" if self.sense > 0 else "maximize"

    @property
    def needs_format_2(self) -> bool:
        """Whether it needs format 2, because format 1 cannot record it."""
        return bool(self.sense < 0 or self.bounds or self.refined)

    def settings(self) -> dict[str, Any]:
        """Return the objective as the keys of a study file."""
        reduce: dict[str, Any] = {self.key: self.output, "over": self.over} if self.over else {}
        bounds = {
            name: {
                end: date_text(int(x)) if name in self.dated else x
                for end, x in zip(ENDS, ends, strict=True)
                if x != ENDS[end]
            }
            for name, ends in self.bounds.items()
        }
        settings = {"reduce": reduce | ({"refine": True} if self.refined else {})}
        return settings | ({"subject_to": bounds} if bounds else {})

    def mark_outside(self, arrays: Arrays) -> None:
        """Give the status OUTSIDE to each solved cell that breaks a bound."""
        for name, (low, high) in self.bounds.items():
            is_outside = (arrays[name] < low) | (arrays[name] > high)
            arrays["status"] += is_outside * np.uint8(OUTSIDE) * (arrays["status"] == OK)

    def violation(self, arrays: Arrays) -> np.ndarray:
        """Return how far each cell is outside the bounds, as a fraction of their size."""
        total = np.zeros(arrays["status"].shape)
        for name, (low, high) in self.bounds.items():
            scale = max((abs(end) for end in (low, high) if math.isfinite(end)), default=0) or 1
            values, scale = arrays[name], 100 * DAY if name in self.dated else scale
            with np.errstate(invalid="ignore"):
                total += np.where(values < low, low - values, 0.0) / scale
                total += np.where(values > high, values - high, 0.0) / scale
        return total


def make_outside_infeasible(arrays: Arrays) -> int:
    """Turn each cell with the status OUTSIDE into an `infeasible` one, and return their number."""
    is_outside = arrays["status"] == OUTSIDE
    for name, array in arrays.items():
        np.copyto(array, INFEASIBLE if name == "status" else math.nan, where=is_outside)
    return int(np.count_nonzero(is_outside))


def as_names(key: str, value: Any) -> tuple[str, ...]:
    """Return an option that is a name or a list of names as a tuple without repeats."""
    names = [value] if isinstance(value, str) else value or ()
    if not isinstance(names, Sequence | set) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} = {value!r} must be a name or a list of names")
    return tuple(dict.fromkeys(names))


def read_objective(problem: ProblemSpec, study: Study, resolved: ResolvedInputs) -> Objective:
    """Read and check a study's `minimize`, `maximize`, `over`, `subject_to` and `refine`."""
    if study.minimize and study.maximize:
        raise InputError("minimize and maximize are both given; keep one, or see dvsweep.pareto")
    key, output = ("maximize", study.maximize) if study.maximize else ("minimize", study.minimize)
    if output is not None and not isinstance(output, str):
        raise InputError(f"{key} = {output!r} must be the name of one output")
    verb = "maximise" if study.maximize else "minimise"
    over = as_names("over", study.over)
    if bool(over) != bool(output):
        raise InputError(f'{key} and over must be given together, as in {key}="dv", over=["raan"]')
    for dim in over:
        if dim in resolved.inputs and dim not in resolved.sizes:
            raise InputError(f"over names {dim}, which is not an axis; give {dim} a list of values")
        if dim not in resolved.sizes:
            raise unknown(f"an axis to {verb} over", dim, resolved.sizes)
    if output in resolved.inputs:
        raise InputError(f"{output} is given as an input, so it cannot be {verb}d")
    bounds = read_bounds(problem, study, resolved)
    refined = refined_axes(problem, study, resolved, over)
    dated = tuple(name for name in bounds if problem.outputs[name].kind is DATE)
    return Objective(output, -1.0 if study.maximize else 1.0, over, bounds, refined, dated)


def read_bounds(
    problem: ProblemSpec, study: Study, resolved: ResolvedInputs
) -> dict[str, tuple[float, float]]:
    """Return the lowest and highest value allowed for each output in `subject_to`."""
    written, bounds = {} if study.subject_to is None else study.subject_to, {}
    check_nesting("subject_to", written)
    if not isinstance(written, Mapping):
        raise InputError(f'subject_to = {written!r} must be like {{"dv": {{"max": 4}}}}')
    spelt = {name.lower(): name for name in problem.outputs} | {
        name: name for name in problem.outputs
    }
    for key, ends in written.items():
        name = spelt.get(key, spelt.get(str(key).strip().lower()))
        if key in resolved.inputs or (name is None and key in problem.inputs):
            raise InputError(
                f"{key} is an input, and only outputs can be bounded; give that input a narrower "
                "range instead"
            )
        if name is None:
            raise unknown(f"an output of {problem.name} to bound", key, problem.outputs)
        if name in bounds:
            raise InputError(f"{name} is bounded twice, in two spellings; keep one")
        bounds[name] = read_ends(problem.outputs[name], ends, resolved.canonical)
    return {name: ends for name, ends in sorted(bounds.items()) if ends != tuple(ENDS.values())}


def read_ends(output: Output, ends: Any, canonical: bool) -> tuple[float, float]:
    """Return the `min` and `max` of one bound, in the output's unit."""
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
        if value is not None:
            found[spelt] = (
                read_tdb_date(name, value) if kind is DATE else read_number(measure, value)
            )
    low, high = found.values()
    if not low <= high:
        span = "ends before it begins" if kind is DATE else f"is from {low:g} to {high:g}"
        raise InputError(f"the bound on {name} {span}; no value can be in it")
    return low, high


def read_tdb_date(name: str, value: Any) -> float:
    """Return a bound on a date in whole seconds of TDB since 1970."""
    date, scale = parse_date(name, value)
    code = np.array(TIME_SCALES.index(scale or "tdb"))
    return float(np.rint(to_tdb(seconds_of(np.array(date)), code)))


def refined_axes(
    problem: ProblemSpec, study: Study, resolved: ResolvedInputs, over: tuple[str, ...]
) -> dict[str, tuple[np.ndarray, bool]]:
    """Return the axes to refine along, each with its sorted values and whether they are dates."""
    if not isinstance(study.refine, bool | np.bool_):
        raise InputError(f"refine = {study.refine!r} must be true or false")
    if not study.refine:
        return {}
    found = {dim: continuous_axis(problem, resolved, dim) for dim in over}
    axes = {name: axis for each in found.values() for name, axis in each.items()}
    if not axes:
        raise InputError(
            "refine needs minimize or maximize, over an axis of one input that has two or more "
            "numbers or dates; it cannot refine choices, whole numbers or the rows of a table"
        )
    if held := [dim for dim, each in found.items() if not each]:
        log.info("refine leaves %s on the grid", " and ".join(held))
    return axes


def continuous_axis(
    problem: ProblemSpec, resolved: ResolvedInputs, dim: str
) -> dict[str, tuple[np.ndarray, bool]]:
    """Map the input along a dimension to its sorted values and whether they are dates.

    The result is empty unless exactly one input varies along the dimension, and that input can take
    values between those given.
    """
    along = [name for name, variable in resolved.inputs.items() if dim in variable.dims]
    if dim == "case" or len(along) != 1 or resolved.inputs[along[0]].ndim != 1:
        return {}
    spec = problem.inputs[along[0]]
    if spec.kind is CHOICE or spec.rule.is_whole:
        return {}
    values = np.unique(as_floats(spec, resolved.inputs[spec.name].values))
    values = values[np.isfinite(values)]
    return {spec.name: (values, spec.kind is DATE)} if values.size > 1 else {}
