"""Reading all of a study's inputs and labels, and checking them against each other."""

import logging
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NAMES

from ..errors import InputError, unknown, warn
from ..formats.result_format import REDUCED
from .declarations import WORD_MARK, Input
from .size_limits import check_grid, check_nesting
from .study import Study
from .tables.cases import Cases, read_cases
from .values.read import axis_length, is_free, read_dims, read_value
from .values.time_scales import add_time_scales
from .values.unit_warnings import range_unit_warning, time_unit_warning

log = logging.getLogger("dvsweep")


@dataclass(frozen=True)
class ResolvedInputs:
    """A study's inputs and labels, read into variables in the inputs' own units."""

    inputs: dict[str, xr.Variable]
    labels: dict[str, xr.Variable]  # coordinates that feed nothing
    sizes: dict[str, int]  # every dimension, in the order first met
    canonical: bool
    remarks: list[str]  # added to the message if cells turn out to be invalid
    context: dict[str, Any]  # as in `PendingInputs`
    advice: list[str]  # how a table was read, for the message if the inputs are inconsistent
    free: tuple[str, ...]  # the inputs that were given as "free"
    implied: tuple[str, ...]  # the inputs that are free because they were left out

    def earlier_statuses(self) -> xr.Variable | None:
        """Return each cell's status in a result given as cases, or None if all were solved."""
        for label in (v for name, v in self.labels.items() if name.endswith("case_status")):
            codes = label.values
            if codes.dtype.kind not in "fiu":  # an export has the names
                codes = np.select([codes.astype(str) == name for name in NAMES], range(len(NAMES)))
            if codes.any():
                return xr.Variable(label.dims, codes)
        return None


@dataclass(frozen=True)
class PendingInputs:
    """A study's inputs while they can still be changed, for a problem's `resolve_inputs` hook."""

    inputs: dict[str, xr.Variable]  # all inputs, already read; the hook may change these
    long_names: dict[str, str]  # the original long names of inputs that came as arrays
    labels: dict[str, xr.Variable]
    made_by: Mapping[str, Any]  # if the cases are a result, the study that made it
    reduced: set[str]  # the axes that any of those inputs was minimised over
    context: dict[str, Any]  # what the problem found out, which is recorded for a later run
    folder: Path  # what the study's paths are relative to
    # the hook adds inputs that are free by default
    implied: list[str] = field(default_factory=list)
    decided: set[str] = field(default_factory=set)  # the hook adds inputs that it has decided
    unreadable: Sequence[str] = ()  # where each column of the cases has its first unreadable cell
    is_single_case: bool = False  # if so, the hook must not make an axis
    new_labels: dict[str, xr.Variable] = field(default_factory=dict)  # the hook may add some


InputResolver = Callable[[PendingInputs], None]


def resolve_study_inputs(
    study: Study,
    declared: Mapping[str, Input],
    reserved_outputs: Callable[..., Collection[str]],
    every_output: Collection[str],
    resolve_inputs: InputResolver | None = None,
    is_single_case: bool = False,
) -> ResolvedInputs:
    """Read a study's inputs, cases and labels, and check that they form one grid.

    From the inputs and labels, `reserved_outputs` gives those of `every_output` that no label may
    be named after. `resolve_inputs` is the problem's own hook.
    """
    raw, cases = named_inputs(study, declared), None
    tabled = {name for name, value in raw.items() if is_recorded_table(value)}
    if study.cases is not None:
        cases = read_cases(study.cases, declared, study.folder, raw, named_outputs(study))
        log.info("%s", cases.summary)
        warn_all(cases.warnings)
        raw, tabled = cases.inputs | raw, tabled | cases.inputs.keys()
    free = tuple(name for name in declared if is_free(declared[name], raw.get(name)))
    raw = {name: value for name, value in raw.items() if name not in free}
    canonical = any(is_canonical(declared[name], raw[name], name in tabled) for name in raw)
    inputs = read_inputs(raw, declared, canonical, tabled)
    own = {name: read_label(name, value) for name, value in study.labels.items()}
    labels = (cases.labels if cases else {}) | own
    reserved = {n for n, spec in declared.items() if n in inputs or not spec.column_may_stay_label}
    adopt_coordinates(raw, inputs, labels, reserved)
    check_grid(common_sizes(inputs | labels))
    # A stored study's own labels are not interpreted: its inputs are settled.
    fresh = {name: label for name, label in labels.items() if name not in own}
    pending = replace(make_pending(study, raw, inputs, fresh, cases), is_single_case=is_single_case)
    pending.decided.update(free)
    if resolve_inputs:
        resolve_inputs(pending)
        labels |= pending.new_labels
        check_grid(common_sizes(inputs | labels))
    resolve_words(inputs, declared)
    given = [declared[name] for name in {*inputs, *pending.decided}]
    doubts = cases.doubts(given, every_output) if cases else []
    warn_all(doubts)
    outputs = reserved_outputs(inputs, labels)
    labels = rename_clashes(labels, {*reserved, *outputs, "status"})
    sizes = common_sizes(inputs | labels)
    check_dimension_names(sizes, inputs, reserved, outputs)
    remarks, advice = (cases.unreadable, cases.guesses + doubts) if cases else ([], [])
    implied = tuple(pending.implied)
    return ResolvedInputs(
        inputs, labels, sizes, canonical, remarks, pending.context, advice, free, implied
    )


def resolve_words(inputs: dict[str, xr.Variable], declared: Mapping[str, Input]) -> None:
    """Replace each `NumberWord` among the inputs by its number."""
    for name, own in inputs.items():
        if (word := declared[name].word) and (own.values == WORD_MARK).any():
            numbers = word.resolve(name, inputs, declared)
            if name in own.dims and numbers.dims:
                raise InputError(
                    f'"{word.text}" differs along {numbers.dims[0]}, so it cannot be one value of '
                    f'the axis {name}; give {name}="{word.text}" in a run of its own'
                )
            inputs[name] = own.where(own != WORD_MARK, numbers) if own.dims else numbers
            inputs[name].attrs = own.attrs


def named_outputs(study: Study) -> set[str]:
    """Return the outputs that a study stores, ranks or bounds by name. Any may be misspelt."""
    named = [study.outputs, study.minimize, study.maximize, study.subject_to]
    lists = (each if isinstance(each, list | tuple | set | Mapping) else [each] for each in named)
    return {name for each in lists for name in each if isinstance(name, str)}


def warn_all(messages: Iterable[str | None]) -> None:
    for message in filter(None, messages):
        warn(message)


def read_inputs(
    raw: Mapping[str, Any], declared: Mapping[str, Input], canonical: bool, tabled: Collection[str]
) -> dict[str, xr.Variable]:
    """Read each raw value into a variable, and warn of units that look wrong.

    The size of the grid is checked first, so that no huge axis is made.
    """
    warn_all(range_unit_warning(declared[name], value, canonical) for name, value in raw.items())
    lengths = {name: axis_length(declared[name], value, canonical) for name, value in raw.items()}
    check_grid({name: length for name, length in lengths.items() if length})
    inputs = {
        name: read_value(declared[name], value, canonical, name in tabled)
        for name, value in raw.items()
    }
    common_sizes(inputs)
    add_time_scales(inputs, raw, declared)
    if not canonical:
        warn_all(time_unit_warning(declared[name], value, inputs) for name, value in raw.items())
    return inputs


def make_pending(
    study: Study,
    raw: Mapping[str, Any],
    inputs: dict[str, xr.Variable],
    labels: dict[str, xr.Variable],
    cases: Cases | None,
) -> PendingInputs:
    """Return the inputs in the form that a problem's `resolve_inputs` hook takes."""
    arrays = {name: v for name, v in raw.items() if isinstance(v, xr.Variable | xr.DataArray)}
    long_names = {name: v.attrs.get("long_name", "") for name, v in arrays.items()}
    marks = (v.attrs.get(key, "") for v in arrays.values() for key in REDUCED.values())
    reduced = {dim for mark in marks for dim in str(mark).split()}
    made_by = cases.made_by if cases else {}
    context, unreadable = dict(study.context), cases.unreadable if cases else ()
    return PendingInputs(
        inputs, long_names, labels, made_by, reduced, context, study.folder, unreadable=unreadable
    )


def named_inputs(study: Study, declared: Mapping[str, Input]) -> dict[str, Any]:
    """Return the study's inputs under their declared names, or raise for an unknown one."""
    spelt = {name.lower(): name for name in declared}  # a study file's keys come in lower case
    raw = {spelt.get(name, name): v for name, v in study.inputs.items() if v is not None}
    for name in raw.keys() - declared.keys():
        raise unknown("an input of this problem", name, declared)
    for name, value in raw.items():
        check_nesting(name, value)
    return raw


def is_recorded_table(value: Any) -> bool:
    """Return whether a value is a table's column in the form that a stored study records."""
    dims = value.get("dims") if isinstance(value, Mapping) else None
    return isinstance(dims, str | list | tuple) and "case" in dims


def read_label(name: str, value: Any) -> xr.Variable:
    """Return a label as a variable, from an array or from a study file's table."""
    if isinstance(value, xr.Variable | xr.DataArray):
        return xr.Variable(value.dims, value.values, value.attrs)
    try:
        dims, attrs = read_dims(name, value["dims"]), value.get("attrs")
        values = np.array(value["values"], dtype=value.get("dtype"))
        return xr.Variable(dims, values, attrs)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, OverflowError):
        raise InputError(
            f'write the label {name} as {{ dims = ["case"], values = [...] }}'
        ) from None


def is_canonical(spec: Input, value: Any, from_table: bool) -> bool:
    """Return whether an input's value puts the run in canonical units."""
    if not spec.unitless:
        return False
    canonical = read_value(spec, value, False, from_table).values == spec.unitless
    if canonical.any() and not canonical.all():
        raise InputError(f"{spec.name} mixes canonical units with real ones; run them separately")
    return bool(canonical.all())


def adopt_coordinates(
    raw: Mapping[str, Any],
    inputs: Mapping[str, xr.Variable],
    labels: dict[str, xr.Variable],
    declared: Collection[str],
) -> None:
    """Add the coordinates of inputs that are DataArrays to the labels.

    Nothing is aligned, so inputs that share a dimension must have the same coordinate along it.
    """
    for name, value in raw.items():
        for key, coordinate in value.coords.items() if isinstance(value, xr.DataArray) else ():
            key = str(key)
            own = inputs.get(key, labels.get(key))
            if own is None and key not in declared:
                labels[key] = read_label(key, coordinate)
            elif own is not None and key in value.dims and key != name:
                as_passed = raw[key] if isinstance(raw.get(key), xr.DataArray) else own
                if not any(np.array_equal(v, coordinate.values) for v in (own, as_passed)):
                    raise InputError(
                        f"{name} lies along other values of {key} than the rest of the inputs; "
                        "align them first, or rename the dimension to cross them"
                    )


def rename_clashes(labels: dict[str, xr.Variable], taken: set[str]) -> dict[str, xr.Variable]:
    """Rename the labels that would hide an input or an output, or that netCDF could not store."""
    renamed = {}
    dims = {dim for label in labels.values() for dim in label.dims}
    for name, label in labels.items():
        is_index = label.dims == (name,)
        name = name if is_index else name.replace("/", "_")
        while not is_index and (name in taken or name in renamed or name in dims):
            name = f"case_{name}"
        renamed[name] = label
    return renamed


def common_sizes(variables: Mapping[str, xr.Variable]) -> dict[str, int]:
    """Return the size of every dimension, or raise if two variables disagree about one."""
    sizes: dict[str, int] = {}
    for name, variable in variables.items():
        for dim, size in variable.sizes.items():
            if sizes.setdefault(str(dim), size) != size:
                raise InputError(
                    f"{name} has {size} values along {dim} where other inputs have "
                    f"{sizes[str(dim)]}; inputs that share a dimension must be equally long"
                )
    return sizes


def check_dimension_names(
    sizes: Mapping[str, int],
    inputs: Mapping[str, xr.Variable],
    declared: Collection[str],
    outputs: Collection[str],
) -> None:
    """Raise if a dimension has the name of an input or output that is not its own axis."""
    for dim in sizes:
        is_its_own_axis = dim in inputs and inputs[dim].dims == (dim,)
        if not is_its_own_axis and (dim in declared or dim in outputs or dim == "status"):
            remedy = f"pass {dim} along it too, or rename it" if dim in declared else "rename it"
            raise InputError(f"the dimension {dim} is named after an input or output; {remedy}")
