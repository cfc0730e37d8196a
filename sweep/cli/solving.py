"""`dvsweep solve`."""

import contextlib
import json
import math
from pathlib import Path
from typing import Any

import click

from ..errors import InputError, NoSolutionError
from .arguments import columns, read_assignments, unit_words, value_rows, value_words


@click.command()
@click.argument("problem")
@click.argument("inputs", nargs=-1, metavar="NAME=VALUE...")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--plot", "picture", type=Path, metavar="FILE", help="Draw the trajectory.")
def solve(problem: str, inputs: tuple[str, ...], as_json: bool, picture: Path | None) -> None:
    """Solve one case, and list its burns."""
    from ..engine.single import Case
    from ..loading import Loader

    model, constants = Loader().model(problem), read_assignments(inputs)
    if picture and model.planner is None:
        raise InputError(f"{problem} has no burns to draw; leave out --plot")
    if picture:
        from ..plots.figure import check_format, plot, save

        check_format(picture)
    case, plan = Case(model, constants, "all"), None
    if model.planner is not None:
        # A burn at infinity has a cost but no plan.
        with contextlib.nullcontext() if picture else contextlib.suppress(NoSolutionError):
            plan = case.plan()
    cell, study = case.outputs(), case.job.attrs["study"]
    click.echo(as_json_text(study, cell, plan) if as_json else as_text(cell, plan))
    if picture and plan:
        save(plot(case.plan_dataset(plan)), picture)


def as_text(cell: Any, plan: Any) -> str:
    text = columns(value_rows(cell, cell), "")
    if plan is None:
        return text
    time, length, speed = (
        unit_words(plan[name]).strip() for name in ("time", "position", "delta_v")
    )
    titles = {"time": time, "dv": speed, "position": length, "delta_v": speed}
    places = [name for name in ("date", "center") if name in plan]
    heads = (f"{name} [{unit}]" if unit else name for name, unit in titles.items())
    rows = [["burn", *places, *heads]]
    for burn in burns_of(plan):
        words = str(burn["burn"]), *(burn[name].partition(".")[0] for name in places)
        numbers = f"{burn['time']:.7g}", f"{math.hypot(*burn['delta_v']):.7g}"
        rows.append([*words, *numbers, vector_text(burn["position"]), vector_text(burn["delta_v"])])
    return f"{text}\n\n{columns(rows, '')}"


def vector_text(vector: list[float]) -> str:
    noise = 1e-12 * math.hypot(*vector)
    return "(" + ", ".join(f"{x if abs(x) > noise else 0:.6g}" for x in vector) + ")"


def burns_of(plan: Any) -> list[dict[str, Any]]:
    arrays = {name: array.values for name, array in plan.items() if "burn" in array.dims}
    lists = {
        name: (a.astype(str) if a.dtype.kind == "M" else a).tolist() for name, a in arrays.items()
    }
    return [dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]


def as_json_text(study: str, cell: Any, plan: Any) -> str:
    def entry(array: Any) -> Any:
        is_number = "flag_meanings" not in array.attrs and math.isfinite(array.values.item())
        return array.values.item() if is_number else value_words(array, array.values.item())

    outputs = {name: variable for name, variable in cell.items() if name != "status"}
    record = {
        "problem": json.loads(study)["problem"],
        "inputs": json.loads(study)["inputs"],
        "status": "ok",
        "outputs": {name: entry(array) for name, array in outputs.items()},
        "units": {name: array.attrs["units"] for name, array in outputs.items()},
        "burns": [] if plan is None else burns_of(plan),
    }
    return json.dumps(record, indent=2)
