"""A study checked against its problem's declaration, and so made into a job."""

import sys
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, unknown
from ..inputs.declarations import FREE
from ..inputs.fields import Fields, read_fields
from ..inputs.formats import FORMAT
from ..inputs.record import study_json
from ..inputs.study import Study
from .job import Job
from .model import Model


def make_job(model: Model, study: Study) -> Job:
    model = model.snapshot()
    fields = read_fields(study, model.inputs, reserved_outputs(model, study), model.interpret)
    over = choose_reduced(study, fields)
    outputs = choose_outputs(model, study, fields)
    if study.dtype not in ("float64", "float32"):
        raise unknown("a dtype to store", study.dtype, ("float64", "float32"))
    if not isinstance(study.compress, bool):
        raise InputError(f"compress = {study.compress!r} must be true or false")
    settings: dict[str, Any] = {"problem": model.reference, "title": study.title}
    settings["outputs"] = outputs
    settings["reduce"] = {"minimize": study.minimize, "over": over} if over else {}
    settings["storage"] = {"dtype": study.dtype, "compress": study.compress}
    settings["plots"] = list(study.plots)
    settings |= {"context": fields.context} if fields.context else {}
    attrs = {
        "Conventions": "CF-1.11",
        "title": study.title or model.name,
        "dvsweep_format": FORMAT,
        "dvsweep_version": sys.modules["dvsweep"].__version__,
        "study": study_json(settings, fields, over),
    }
    job = Job(model, fields, outputs, study.minimize, over, study.dtype, attrs)
    job.check()
    return job


def as_names(key: str, value: Any) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value or ()
    if not isinstance(names, Sequence | set) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} = {value!r} must be a name or a list of names")
    return tuple(dict.fromkeys(names))


def reserved_outputs(model: Model, study: Study) -> list[str]:
    asked = {*as_names("outputs", study.outputs), str(study.minimize)}
    outputs = model.outputs.items()
    return [name for name, spec in outputs if not spec.yields_to_labels or asked & {name, "all"}]


def choose_outputs(model: Model, study: Study, fields: Fields) -> tuple[str, ...]:
    if study.outputs is None:
        names = tuple(name for name, output in model.outputs.items() if output.default)
    elif not (names := as_names("outputs", study.outputs)):
        raise InputError('outputs is empty; list some, or use "all"')
    if names == ("all",):
        names = tuple(name for name in model.outputs if name not in model.freed) + fields.implied
    if study.minimize is not None and not isinstance(study.minimize, str):
        raise InputError(f"minimize = {study.minimize!r} must be the name of one output")
    names = tuple(dict.fromkeys([*names, *as_names("minimize", study.minimize), *fields.free]))
    for name in names:
        if name not in model.outputs and (name != "status" or name == study.minimize):
            raise unknown(f"an output of {model.name}", name, model.outputs)
        if name in model.freed and name not in (*fields.free, *fields.implied, *fields.inputs):
            remedy = "its orbit" if model.inputs[name].default == FREE else f'{name}="{FREE}"'
            raise InputError(f"{name} is an output only if it is free; give {remedy}")
    if study.minimize in fields.inputs:
        raise InputError(f"{study.minimize} is given as an input, so it cannot be minimised")
    # An output that was given as an input is in the result already, as a coordinate.
    return tuple(name for name in names if name != "status" and name not in fields.inputs)


def choose_reduced(study: Study, fields: Fields) -> tuple[str, ...]:
    over = as_names("over", study.over)
    if bool(over) != bool(study.minimize):
        raise InputError('minimize and over go together, as in minimize="dv", over=["raan"]')
    for dim in over:
        if dim in fields.inputs and dim not in fields.sizes:
            raise InputError(f"over names {dim}, which is not an axis; give {dim} a list of values")
        if dim not in fields.sizes:
            raise unknown("an axis to minimise over", dim, fields.sizes)
    return over
