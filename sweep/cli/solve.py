"""`dvsweep solve`."""

import contextlib
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..errors import InputError, NoSolutionError
from ..formats.paths import local_path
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
@click.option("--csv", "table", type=Path, metavar="FILE", help="Save the budget of Δv and mass.")
@click.option("--correct", is_flag=True, help="Correct the plan, so that it flies in real gravity.")
@click.option("--flyby-altitude", metavar="KM", help="For --correct, at a planet with no orbit.")
@click.option("--export", "message", type=Path, metavar="FILE", help="Write a .opm, .oem or .bsp.")
@click.option("--epoch", metavar="DATE", help="The first burn's date, for --correct or --export.")
@click.option("--version", "--ccsds-version", "version", help="For --export: 1.0, 2.0 or 3.0.")
@click.option("--time-system", help="For --export: TDB, UTC, TT or TAI.")
@click.option("--object-name", help="For --export: the name of the spacecraft.")
def solve(
    problem: str,
    inputs: tuple[str, ...],
    as_json: bool,
    picture: Path | None,
    table: Path | None,
    correct: bool,
    flyby_altitude: str | None,
    message: Path | None,
    epoch: str | None,
    **options: Any,
) -> None:
    """Solve one case, and list its burns."""
    from ..engine.single_case import SingleCase
    from ..problem_files import ProblemLoader

    problem_spec, constants = ProblemLoader().find_spec(problem), read_assignments(inputs)
    files = {"--plot": picture, "--csv": table, "--export": message}
    check_correction(problem_spec, correct, flyby_altitude)
    check_options(problem_spec, files, None if correct else epoch, options)
    case, plan = SingleCase(problem_spec, constants, "all"), None
    if problem_spec.planner is not None:
        # A burn at infinity has a cost but no plan.
        with contextlib.suppress(*([] if correct or any(files.values()) else [NoSolutionError])):
            plan = case.plan()
    answer = Answer(case, case.outputs(), plan)
    if correct:
        answer, epoch = answer.corrected(epoch, flyby_altitude), None
    budget = answer.budget() if answer.plan and (table or "mass_after" in answer.plan) else []
    written = answer.write_files(message, table, epoch, options)
    shown, study = (answer.outputs, answer.plan), case.job.attrs["study"]
    click.echo(as_json_text(study, *shown) if as_json else as_text(*shown, budget))
    if picture:
        from ..plots.figure import plot, save

        save(plot(answer.dataset()), picture)
    for line in written:
        click.echo(line, err=as_json)


class Answer(NamedTuple):
    """A solved case, with the outputs and the plan to report."""

    case: Any
    outputs: dict[str, Any]
    plan: Any
    corrected_plan: Any = None  # as a Dataset

    def dataset(self) -> Any:
        """Return the plan as a Dataset."""
        is_plain = self.corrected_plan is None
        return self.case.plan_dataset(self.plan) if is_plain else self.corrected_plan

    def corrected(self, epoch: str | None, flyby_altitude: str | None) -> "Answer":
        """Return the answer in real gravity, with only the outputs that its plan decides."""
        from ..correction import correct, outputs_after

        plan = correct(self.dataset(), epoch, flyby_altitude)
        return Answer(self.case, outputs_after(self.outputs, self.plan, plan), plan.variables, plan)

    def budget(self) -> list[Any]:
        from ..astro.vehicles.budget import budget_rows

        mass = {name: v.values for name, v in self.plan.items() if name == "initial_mass"}
        return budget_rows(self.case.given, {**self.case.known, **mass}, self.plan)

    def write_files(
        self, message: Path | None, table: Path | None, epoch: str | None, options: dict[str, Any]
    ) -> list[str]:
        """Write any export and budget, and return a line about each file."""
        written = []
        if message:
            from ..exports.ccsds import export

            written = [f"message: {p}" for p in export(self.dataset(), message, epoch, **options)]
        if table:
            from ..exports.csv import write_rows

            write_rows(self.budget(), local_path(table))
            written.append(f"budget: {table}")
        return written


def check_correction(problem: Any, is_wanted: bool, flyby_altitude: str | None) -> None:
    """Raise unless a plan of this problem can be corrected as asked."""
    if is_wanted:
        from ..correction import check_problem, require_de440

        check_problem(problem.name)
        require_de440()
    elif flyby_altitude is not None:
        raise InputError(
            "--flyby-altitude applies only to a correction; add --correct, or leave it out"
        )


def check_options(
    problem: Any, files: dict[str, Path | None], epoch: str | None, options: dict[str, Any]
) -> None:
    """Raise unless the files can be written, before any time is spent on the case."""
    picture, table, message = files["--plot"], files["--csv"], files["--export"]
    for flag, verb in zip(files, ("draw", "budget", "export"), strict=True):
        if files[flag] and problem.planner is None:
            raise InputError(f"{problem.name} has no burns to {verb}; leave out {flag}")
    if epoch is not None and not message:
        raise InputError(
            "--epoch dates only an export or a correction; add --export FILE or --correct, "
            "or leave it out"
        )
    for name in (name for name, value in options.items() if value is not None and not message):
        flag = "--" + name.replace("_", "-")
        raise InputError(f"{flag} applies only to an export; add --export FILE, or leave it out")
    if table and table.suffix.lower() != ".csv":
        raise InputError(f"cannot save the budget as {table.name}; end the name in .csv")
    if table and local_path(table).is_file() and not is_budget(local_path(table)):
        raise InputError(f"{table} exists and is not a budget; choose another name, or remove it")
    if picture:
        from ..plots.figure import check_format

        check_format(picture)
    if message:
        from ..exports.ccsds import check_suffix
        from ..exports.options import read_options

        check_suffix(message)
        read_options(**options)


def is_budget(path: Path) -> bool:
    """Return whether a file is empty, or begins as a saved budget does."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(9) in ("", "item,date", "item,time")


def as_text(cell: Any, plan: Any, budget: list[Any]) -> str:
    """Return a case's outputs, burns and budget as aligned tables."""
    tables: list[Any] = [value_rows(cell, cell), *([] if plan is None else [burn_rows(plan)])]
    texts = [[f"{x:.6g}" if isinstance(x, float) else x for x in row] for row in budget]
    return "\n\n".join(format_columns(rows, "") for rows in (*tables, texts) if rows)


def as_json_text(study: str, cell: Any, plan: Any) -> str:
    """Return a case's inputs, outputs and burns as JSON."""

    def entry(array: Any) -> Any:
        if array.values != array.values:  # it does not apply to this case
            return None
        if array.dtype.kind == "M":
            return format_value(array, array.values[()])
        is_number = "flag_meanings" not in array.attrs and math.isfinite(array.values.item())
        return array.values.item() if is_number else format_value(array, array.values.item())

    outputs = {name: variable for name, variable in cell.items() if name != "status"}
    record = {
        "problem": json.loads(study)["problem"],
        "inputs": json.loads(study)["inputs"],
        "status": "ok",
        "outputs": {name: entry(array) for name, array in outputs.items()},
        "units": {name: array.attrs.get("units", "") for name, array in outputs.items()},
        "burns": [] if plan is None else burn_records(plan),
    }
    return json.dumps(record, indent=2)
