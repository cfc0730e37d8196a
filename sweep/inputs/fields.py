"""All of a study's inputs and labels, read and checked against each other."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError, unknown
from .declarations import Input
from .study import Study
from .values import read_value


@dataclass(frozen=True)
class Fields:
    inputs: dict[str, xr.Variable]
    labels: dict[str, xr.Variable]  # coordinates that feed nothing
    sizes: dict[str, int]  # every dimension, in the order first met
    canonical: bool
    remarks: list[str]  # what to add when cells turn out to be invalid


def read_fields(study: Study, declared: Mapping[str, Input], outputs: Collection[str]) -> Fields:
    spelt = {name.lower(): name for name in declared}  # a study file's keys come in lower case
    raw = {
        spelt.get(name, name): value for name, value in study.inputs.items() if value is not None
    }
    for name in raw.keys() - declared.keys():
        raise unknown("an input of this problem", name, declared)
    labels = {name: read_label(value) for name, value in study.labels.items()}
    tabled: Collection[str] = ()
    remarks = []
    if study.cases is not None:
        from .cases import read_cases

        cases = read_cases(study.cases, declared, study.folder)
        for name in cases.inputs.keys() & raw.keys():
            raise InputError(f"{name} is given twice, in {cases.source} and as an input; drop one")
        for message in cases.warnings:
            warnings.warn(message, stacklevel=5)
        raw, labels = cases.inputs | raw, cases.labels | labels
        tabled, remarks = cases.inputs, cases.unreadable
    tabled = {*tabled, *(name for name, value in raw.items() if is_recorded_table(value))}
    canonical = any(is_canonical(declared[name], raw[name], name in tabled) for name in raw)
    inputs = {
        name: read_value(declared[name], value, canonical, name in tabled)
        for name, value in raw.items()
    }
    adopt_coordinates(raw, inputs, labels, declared)
    labels = rename_clashes(labels, {*declared, *outputs, "status"})
    sizes = common_sizes(inputs | labels)
    check_dimension_names(sizes, inputs, declared, outputs)
    return Fields(inputs, labels, sizes, canonical, remarks)


def is_recorded_table(value: Any) -> bool:
    """Whether this is a table's column, as the study stored in a result gives it back."""
    return isinstance(value, Mapping) and "case" in value.get("dims", ())


def read_label(value: Any) -> xr.Variable:
    if isinstance(value, xr.Variable | xr.DataArray):
        return xr.Variable(value.dims, value.values, value.attrs)
    try:
        values = np.array(value["values"], dtype=value.get("dtype"))
        return xr.Variable(value["dims"], values, value.get("attrs"))
    except (KeyError, TypeError, ValueError, IndexError):
        raise InputError('write a label as { dims = ["case"], values = [...] }') from None


def is_canonical(spec: Input, value: Any, from_table: bool) -> bool:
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
    declared: Mapping[str, Input],
) -> None:
    """Keep the coordinates of DataArrays. Those of one dimension must agree: nothing is aligned."""
    for name, value in raw.items():
        for key, coordinate in value.coords.items() if isinstance(value, xr.DataArray) else ():
            key = str(key)
            own = inputs.get(key, labels.get(key))
            if own is None and key not in declared:
                labels[key] = read_label(coordinate)
            elif own is not None and key in value.dims and key != name:
                as_passed = raw[key] if isinstance(raw.get(key), xr.DataArray) else own
                if not any(np.array_equal(v, coordinate.values) for v in (own, as_passed)):
                    raise InputError(
                        f"{name} lies along other values of {key} than the rest of the inputs; "
                        "align them first, or rename the dimension to cross them"
                    )


def rename_clashes(labels: dict[str, xr.Variable], taken: set[str]) -> dict[str, xr.Variable]:
    """A label may not hide an input or an output, and netCDF takes no slash in a name."""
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
    for dim in sizes:
        is_its_own_axis = dim in inputs and inputs[dim].dims == (dim,)
        if not is_its_own_axis and (dim in declared or dim in outputs or dim == "status"):
            remedy = f"pass {dim} along it too, or rename it" if dim in declared else "rename it"
            raise InputError(f"the dimension {dim} is named after an input or output; {remedy}")
