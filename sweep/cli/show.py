"""`dvsweep show`."""

from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..formats.paths import local_path
from ..formatting import format_columns, format_value, unit_suffix, value_rows

MOST_SEQUENCES = 20


@click.command()
@click.argument("result", type=Path)
@click.option("--csv", "table", type=Path, metavar="FILE", help="Also write every cell to a table.")
@click.option("--force", is_flag=True, help="Write the table even over the study's own cases.")
def show(result: Path, table: Path | None, force: bool) -> None:
    """Summarise a result, finished or not."""
    from ..exports.csv import may_be_its_cases, write_csv
    from ..storage.open_result import open_result
    from ..storage.summary import summarize

    table = table and local_path(table)
    if table and table.suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"--csv would write a table over {table}; end the name in .csv")
    with open_result(result) as data:
        if table and not force and may_be_its_cases(data, table):
            remedy = "choose another name, or replace it with --force"
            raise InputError(f"{table} may be the table of cases that this was made from; {remedy}")
        click.echo(report(data, summarize(data)))
        if table:
            write_csv(data, table)
            click.echo(f"\ntable: {table}")


def span(variable: Any, low: Any, high: Any) -> str:
    """Format a variable's range of values, with its unit."""
    return f"{format_value(variable, low)} to {format_value(variable, high)}{unit_suffix(variable)}"


def ranked_sequences(data: Any, summary: Any) -> list[list[str]]:
    """Return a header, and the best cell of each of the best sequences of flybys."""
    from ..storage.summary import summarize

    parts = (data[[summary.criterion, "status"]].isel(via=[n]) for n in range(data.sizes["via"]))
    bests = [(summarize(part).best, n) for n, part in enumerate(parts)]
    cells = [data.isel(best | {"via": n}) for best, n in bests if best is not None]
    cells.sort(key=lambda cell: summary.sense * cell[summary.criterion].values.astype(float))
    names = [
        n for n in ("via", summary.criterion, "departure", "cruise_time", "arrival") if n in data
    ]
    shown = (with_days(cell) for cell in cells[:MOST_SEQUENCES])
    rows = [[text for _, text in value_rows(cell, names)] for cell in shown]
    more = len(cells) - len(rows)
    return [names, *rows, *[[f"and {more} more", *[""] * (len(names) - 1)]] * (more > 0)]


def with_days(cell: Any) -> Any:
    """Return a cell with any cruise time in days."""
    if "cruise_time" not in cell:
        return cell
    return cell.assign(cruise_time=((), cell["cruise_time"].values / 86400, {"units": "days"}))


def report(data: Any, summary: Any) -> str:
    """Return the text that summarises a result."""
    axes = [
        (str(dim), f"{size} values", span(data[dim], *data[dim].values[[0, -1]]))
        for dim, size in data["status"].sizes.items()
        if size
    ]
    sections: dict[str, Any] = {
        "axes": axes,
        "constants": value_rows(data, (name for name in data.coords if not data[name].ndim)),
        "ranges": [(name, span(data[name], *ends)) for name, ends in summary.ranges.items()],
    }
    if summary.best is not None and axes:
        varying = [name for name in (*data.coords, *data.data_vars) if data[name].ndim]
        rows = value_rows(data.isel(summary.best), (name for name in varying if name != "status"))
        sense = "least" if summary.sense > 0 else "greatest"
        sections[f"best cell ({sense} {summary.criterion})"] = rows
    if "via" in data["status"].dims and summary.criterion:
        sections[f"sequences, by their best {summary.criterion}"] = ranked_sequences(data, summary)
    sections["cells by status"] = [(name, str(count)) for name, count in summary.statuses.items()]
    unfinished = " (unfinished)" if "not_computed" in summary.statuses else ""
    blocks = (f"{title}:\n{format_columns(rows)}" for title, rows in sections.items() if rows)
    return "\n\n".join([data.attrs.get("title", "") + unfinished, *blocks])
