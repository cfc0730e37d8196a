"""Calls for one case each, as in a user's loop, where the checks would cost more than the answer.

A call that differs from an earlier one only in its plain numbers takes over that one's job. Each
cell is still checked and solved; one that has anything to be said about it goes the long way.
"""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ..inputs.declarations import CHOICE, DATE
from .job import Job
from .model import Model

MOST_FORMS = 64
LARGEST = 2**53  # so that an integer is exactly its float


def form_of(model: Model, inputs: Mapping[str, Any], outputs: Any) -> tuple[Any, ...] | None:
    """What must be the same for two calls to share a job; None if this one can share none."""
    if outputs is not None and type(outputs) is not str:
        if type(outputs) not in (list, tuple) or set(map(type, outputs)) != {str}:
            return None
        outputs = tuple(outputs)
    form = [outputs]
    for name, value in inputs.items():
        spec = model.inputs.get(name)
        is_number = type(value) in (float, int, np.float64) and abs(value) < LARGEST
        is_plain = is_number or type(value) in (str, bool)
        if spec is None or spec.absurd_below or spec.names_files or not is_plain:
            return None
        is_free = is_number and spec.kind is not CHOICE and spec.kind is not DATE
        form.append(name if is_free else (name, type(value), value))
    return tuple(form)


class Repeater:
    """One problem's earlier jobs, by their form."""

    def __init__(self) -> None:
        self.jobs: dict[Any, tuple[Job, dict[str, Any]]] = {}

    def remember(self, form: Any, job: Job) -> None:
        if len(self.jobs) >= MOST_FORMS:
            self.jobs.clear()
        self.jobs[form] = job, json.loads(job.attrs["study"])

    def solve(self, form: Any, inputs: Mapping[str, Any]) -> xr.Dataset | None:
        if (earlier := self.jobs.get(form)) is None:
            return None
        (job, study), numbers = (
            earlier,
            {key: float(inputs[key]) for key in form[1:] if type(key) is str},
        )
        values = {name: np.array(number) for name, number in numbers.items()}
        task = replace(job.first_cell, inputs={**job.inputs, **values}, prepared=None)
        if (arrays := task.solve().arrays)["status"]:
            return None
        recorded = json.dumps(study | {"inputs": study["inputs"] | numbers})
        return job.dataset(arrays | values, {"study": recorded})
