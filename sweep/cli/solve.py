"""`dvsweep solve`."""

import contextlib
import json
import math
from pathlib import Path
from typing import Any

import click

from ..errors import InputError, NoSolutionError
from ..formatting import (
    burn_records,
    burn_rows,
    format_columns,
    format_value,
    read_assignments,
    value_rows,
)


@click.command()
@click.argument("problem")
@click.argument("inputs", nargs=-1, metavar="NAME=VALUE...")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--plot", "picture", type=Path, metavar="FILE", help="Draw the trajectory.")
@click.option("--export", "message", type=Path, metavar="FILE", help="Write a CCSDS .opm or .oem.")
@click.option("--epoch", metavar="DATE", help="The date of the first burn, for --export.")
@click.option("--version", "--ccsds-version", "version", help="For --export: 1.0, 2.0 or 3.0.")
@click.option("--time-system", help="For --export: TDB, UTC, TT or TAI.")
@click.option("--object-name", help="For --export: the name of the spacecraft.")
def solve(
    problem: str,
    inputs: tuple[str, ...],
    as_json: bool,
    picture: Path | None,
    message: Path | None,
    epoch: str | None,
    **options: Any,
) -> None:
    """Solve one case, and list its burns."""
    from ..engine.single_case import SingleCase
    from ..problem_files import ProblemLoader

    problem_spec, constants = ProblemLoader().find_spec(problem), read_assignments(inputs)
    if (picture or message) and problem_spec.planner is None:
        verb, flag = ("draw", "--plot") if picture else ("export", "--export")
        raise InputError(f"{problem} has no burns to {verb}; leave out {flag}")
    if epoch is not None and not message:
        raise InputError("--epoch dates only an export; add --export FILE, or leave it out")
    for name in (name for name, value in options.items() if value is not None and not message):
        flag = "--" + name.replace("_", "-")
        raise InputError(f"{flag} applies only to an export; add --export FILE, or leave it out")
    if picture:
        from ..plots.figure import check_format, plot, save

        check_format(picture)
    if message:
        from ..exports.ccsds import check_suffix, export
        from ..exports.options import read_options

        check_suffix(message)
        read_options(**options)
    case, plan = SingleCase(problem_spec, constants, "all"), None
    if problem_spec.planner is not None:
        # A burn at infinity has a cost but no plan.
        with contextlib.suppress(*([] if picture or message else [NoSolutionError])):
            plan = case.plan()
    cell, study = case.outputs(), case.job.attrs["study"]
    written = export(case.plan_dataset(plan), message, epoch, **options) if message and plan else []
    click.echo(as_json_text(study, cell, plan) if as_json else as_text(cell, plan))
    if picture and plan:
        save(plot(case.plan_dataset(plan)), picture)
    for path in written:
        click.echo(f"message: {path}", err=as_json)


def as_text(cell: Any, plan: Any) -> str:
    """Return a case's outputs and burns as aligned tables."""
    tables: list[Any] = [value_rows(cell, cell), *([] if plan is None else [burn_rows(plan)])]
    return "\n\n".join(format_columns(rows, "") for rows in tables)


def as_json_text(study: str, cell: Any, plan: Any) -> str:
    """Return a case's inputs, outputs and burns as JSON."""

    def entry(array: Any) -> Any:
        is_number = "flag_meanings" not in array.attrs and math.isfinite(array.values.item())
        return array.values.item() if is_number else format_value(array, array.values.item())

    outputs = {name: variable for name, variable in cell.items() if name != "status"}
    record = {
        "problem": json.loads(study)["problem"],
        "inputs": json.loads(study)["inputs"],
        "status": "ok",
        "outputs": {name: entry(array) for name, array in outputs.items()},
        "units": {name: array.attrs["units"] for name, array in outputs.items()},
        "burns": [] if plan is None else burn_records(plan),
    }
    return json.dumps(record, indent=2)
