"""Checking a study against its problem's declaration, to make a job."""

import functools
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..errors import InputError, explaining_memory_errors, unknown, warn
from ..formats.result_format import CODE, FIRST_FORMAT, LATEST_FORMAT, PROBLEM_CODE
from ..inputs.declarations import FREE, Output
from ..inputs.resolve import ResolvedInputs, resolve_study_inputs
from ..inputs.study import Study
from ..inputs.study_record import study_json
from .jobs.job import Job
from .jobs.reuse_match import open_reused_result
from .optimize.objective import Objective, as_names, read_objective
from .spec import ProblemSpec
from .version import code_version


@explaining_memory_errors()
def make_job(problem: ProblemSpec, study: Study, is_single_case: bool = False) -> Job:
    """Read and check a study, and return the job that computes it."""
    problem = problem.snapshot()
    for name, advice in problem.elsewhere.items():
        if study.inputs.get(name) is not None:
            raise InputError(f"{name!r} is not an input of {problem.name}; {advice}")
    resolved = resolve_study_inputs(
        study,
        problem.inputs,
        functools.partial(reserved_outputs, problem, study),
        problem.outputs,
        problem.resolve_inputs,
        is_single_case,
    )
    objective = read_objective(problem, study, resolved)
    outputs = choose_outputs(problem, study, resolved, objective)
    if study.cases is not None and "case_status" not in resolved.labels:  # as an export has
        warn_of_output_labels(problem, resolved)
    if study.dtype not in ("float64", "float32"):
        raise unknown("a dtype to store", study.dtype, ("float64", "float32"))
    if not isinstance(study.compress, bool):
        raise InputError(f"compress = {study.compress!r} must be true or false")
    settings: dict[str, Any] = {"problem": problem.reference, "title": study.title}
    settings["outputs"] = outputs
    settings |= objective.settings()
    settings["storage"] = {"dtype": study.dtype, "compress": study.compress}
    settings["plots"] = list(study.plots)
    settings |= {"context": resolved.context} if resolved.context else {}
    attrs = {
        "Conventions": "CF-1.11",
        "title": study.title or problem.name,
        "dvsweep_format": LATEST_FORMAT if objective.needs_format_2 else FIRST_FORMAT,
        "dvsweep_version": sys.modules["dvsweep"].__version__,
        "study": study_json(settings, resolved, objective.over),
        CODE: code_version(),
    }
    attrs |= {} if problem.digest == problem.name else {PROBLEM_CODE: problem.digest}
    job = Job(problem, resolved, outputs, objective, study.dtype, attrs)
    job.check()
    if study.reuse is None:
        return job
    return replace(job, reused_result=open_reused_result(job, study.reuse, study.folder))


def reserved_outputs(
    problem: ProblemSpec, study: Study, inputs: Mapping[str, Any], labels: Mapping[str, Any]
) -> list[str]:
    """Return the names of the outputs that a table's label may not use in this study."""
    asked = {*as_names("outputs", study.outputs), str(study.minimize), str(study.maximize)}

    def is_reserved(spec: Output) -> bool:
        # A label that an earlier run computed is not the user's own.
        is_own = spec.name in labels and labels[spec.name].attrs.get("long_name") != spec.long_name
        is_among_all = "all" in asked and not (spec.all_yields_to_label and is_own)
        return not spec.column_may_stay_label or spec.default or spec.name in asked or is_among_all

    return [name for name in problem.outputs_for(inputs) if is_reserved(problem.outputs[name])]


def warn_of_output_labels(problem: ProblemSpec, resolved: ResolvedInputs) -> None:
    """Warn of each column that stays a label although it has the name of a derived output."""
    derived = problem.outputs.keys() - problem.kernel_outputs.keys() - problem.inputs.keys()
    for name in sorted(derived & resolved.labels.keys()):
        if resolved.labels[name].attrs.get("long_name") != problem.outputs[name].long_name:
            warn(
                f"the column {name} stays a label, and is not the output of that name; to get the "
                f"output, list it in outputs, and the label becomes case_{name}"
            )


def choose_outputs(
    problem: ProblemSpec, study: Study, resolved: ResolvedInputs, objective: Objective
) -> tuple[str, ...]:
    """Return the outputs to store: those asked for or the default ones, and any free inputs."""
    possible = problem.outputs_for(resolved.inputs)
    if study.outputs is None:
        names = tuple(name for name in possible if problem.outputs[name].default)
    elif not (names := as_names("outputs", study.outputs)):
        raise InputError('outputs is empty; list some, or use "all"')
    if names == ("all",):
        left_out = {*problem.freeable_inputs, *resolved.labels}
        names = tuple(name for name in possible if name not in left_out) + resolved.implied
    names = tuple(dict.fromkeys([*names, *filter(None, [objective.output]), *resolved.free]))
    for name in (*names, *objective.bounds):
        if name not in problem.outputs and (name != "status" or name == objective.output):
            raise unknown(f"an output of {problem.name}", name, problem.outputs)
        if name not in (*possible, *resolved.inputs, "status") and (
            lacks := problem.outputs[name].lacks
        ):
            raise InputError(f"{name} is not an output of this run; {lacks(resolved.inputs)}")
        if name in problem.freeable_inputs and name not in (
            *resolved.free,
            *resolved.implied,
            *resolved.inputs,
        ):
            remedy = "its orbit" if problem.inputs[name].default == FREE else f'{name}="{FREE}"'
            raise InputError(f"{name} is an output only if it is free; give {remedy}")
    # An output that was given as an input is in the result already, as a coordinate.
    return tuple(name for name in names if name != "status" and name not in resolved.inputs)
