"""A study checked against its problem's declaration, and so made into a job."""

import sys
from dataclasses import replace
from typing import Any

from ..errors import InputError, unknown
from ..formats.result_format import CODE, FIRST_FORMAT, LATEST_FORMAT, PROBLEM_CODE
from ..inputs.declarations import FREE
from ..inputs.resolve import Fields, read_fields
from ..inputs.study import Study
from ..inputs.study_record import study_json
from .jobs.job import Job
from .jobs.reuse_match import read_earlier
from .optimize.objective import Goal, as_names, read_goal
from .spec import Model
from .version import code_version


def make_job(model: Model, study: Study) -> Job:
    model = model.snapshot()
    fields = read_fields(study, model.inputs, reserved_outputs(model, study), model.interpret)
    goal = read_goal(model, study, fields)
    outputs = choose_outputs(model, study, fields, goal)
    if study.dtype not in ("float64", "float32"):
        raise unknown("a dtype to store", study.dtype, ("float64", "float32"))
    if not isinstance(study.compress, bool):
        raise InputError(f"compress = {study.compress!r} must be true or false")
    settings: dict[str, Any] = {"problem": model.reference, "title": study.title}
    settings["outputs"] = outputs
    settings |= goal.settings()
    settings["storage"] = {"dtype": study.dtype, "compress": study.compress}
    settings["plots"] = list(study.plots)
    settings |= {"context": fields.context} if fields.context else {}
    attrs = {
        "Conventions": "CF-1.11",
        "title": study.title or model.name,
        "dvsweep_format": LATEST_FORMAT if goal.is_new else FIRST_FORMAT,
        "dvsweep_version": sys.modules["dvsweep"].__version__,
        "study": study_json(settings, fields, goal.over),
        CODE: code_version(),
    }
    attrs |= {} if model.digest == model.name else {PROBLEM_CODE: model.digest}
    job = Job(model, fields, outputs, goal, study.dtype, attrs)
    job.check()
    if study.reuse is None:
        return job
    return replace(job, earlier=read_earlier(job, study.reuse, study.folder))


def reserved_outputs(model: Model, study: Study) -> list[str]:
    asked = {*as_names("outputs", study.outputs), str(study.minimize), str(study.maximize)}
    outputs = model.outputs.items()
    return [name for name, spec in outputs if not spec.yields_to_labels or asked & {name, "all"}]


def choose_outputs(model: Model, study: Study, fields: Fields, goal: Goal) -> tuple[str, ...]:
    if study.outputs is None:
        names = tuple(name for name, output in model.outputs.items() if output.default)
    elif not (names := as_names("outputs", study.outputs)):
        raise InputError('outputs is empty; list some, or use "all"')
    if names == ("all",):
        names = tuple(name for name in model.outputs if name not in model.freed) + fields.implied
    names = tuple(dict.fromkeys([*names, *filter(None, [goal.objective]), *fields.free]))
    for name in (*names, *goal.bounds):
        if name not in model.outputs and (name != "status" or name == goal.objective):
            raise unknown(f"an output of {model.name}", name, model.outputs)
        if name in model.freed and name not in (*fields.free, *fields.implied, *fields.inputs):
            remedy = "its orbit" if model.inputs[name].default == FREE else f'{name}="{FREE}"'
            raise InputError(f"{name} is an output only if it is free; give {remedy}")
    # An output that was given as an input is in the result already, as a coordinate.
    return tuple(name for name in names if name != "status" and name not in fields.inputs)
