"""`dvsweep pareto`."""

from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..formats.paths import local_path
from ..formatting import format_columns, format_value, unit_suffix

LISTS = ("--minimize", "--maximize")
MOST_ROWS = 20


class ListCommand(click.Command):
    """A command whose options in LISTS take several values.

    Click takes only one value after an option, so the option is repeated before each further value.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt: list[str] = []
        option = ""
        for word in args:
            is_further = option in LISTS and not word.startswith("-") and spelt[-1] != option
            spelt += [option, word] if is_further and not Path(word).suffix else [word]
            option = word.partition("=")[0] if word.startswith("-") else option
        return super().parse_args(ctx, spelt)


@click.command(cls=ListCommand)
@click.argument("result", type=Path)
@click.option("--minimize", multiple=True, metavar="NAME...", help="What is better when less.")
@click.option("--maximize", multiple=True, metavar="NAME...", help="What is better when more.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="A .nc, .zarr, .csv or picture.")
@click.option(
    "--force", is_flag=True, help="Replace what is at the output, even if it is not a front."
)
def pareto(result: Path, output: Path | None, force: bool, **objectives: tuple[str, ...]) -> None:
    """List the cells of a result that no other beats."""
    from .. import pareto_front
    from ..formats.result_format import FRONT

    output = output and local_path(output)
    write = writer_for(output, local_path(result), force, FRONT) if output else None
    asked = {key: [n for text in v for n in text.split(",") if n] for key, v in objectives.items()}
    front = pareto_front.pareto(result, **asked)
    click.echo(listing(front))
    if write:
        write(front, output)
        click.echo(f"\nfront: {output}")


def writer_for(output: Path, result: Path, force: bool, mark: str) -> Any:
    """Check the output, and return the function that writes a Dataset in its format.

    Without `force`, only a file that has the attribute `mark` may be replaced.
    """
    from ..exports import csv
    from ..formats.result_format import SUFFIXES
    from ..plots import figure
    from ..storage import existing_output, write_dataset

    if (suffix := output.suffix.lower()) in figure.FORMATS:
        return lambda front, path: figure.save(figure.plot(front), path)
    if suffix not in (*SUFFIXES, ".csv"):
        known = ", ".join((".nc", ".zarr", ".csv", *figure.FORMATS))
        raise InputError(f"the output {output} has no known format; end it in one of {known}")
    if output.resolve() == result.resolve():
        raise InputError(f"{output} is the result itself; choose another output")
    if suffix != ".csv":
        existing_output.output_paths(output)
    if (
        output.exists()
        and not force
        and (suffix == ".csv" or mark not in existing_output.attrs_of(output))
    ):
        raise InputError(f"{output} exists; choose another output, or replace it with --force")
    return csv.write_csv if suffix == ".csv" else write_dataset.store


def listing(front: Any) -> str:
    """Return a table of a front's objectives and varying inputs,
    at cells spread evenly along it.
    """
    from ..formats.result_format import objectives_of, recorded_study

    count, inputs = front.sizes["case"], recorded_study(front).get("inputs", front.coords)
    varying = [name for name in front.coords if front[name].ndim and name in inputs]
    names = list(dict.fromkeys([*objectives_of(front), *varying]))
    shown = sorted(
        {round(n * (count - 1) / (MOST_ROWS - 1)) for n in range(MOST_ROWS * bool(count))}
    )
    units = (unit_suffix(front[name]).strip() for name in names)
    rows = [[f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)]]
    for cell in (front.isel(case=case) for case in shown):
        rows.append([format_value(cell[name], cell[name].values[()]) for name in names])
    title = f"{count} cell(s) on the front" + f", of which {len(shown)}" * (len(shown) < count)
    return f"{title}:\n{format_columns(rows)}"
