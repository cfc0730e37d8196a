"""`dvsweep period`."""

import json
from pathlib import Path
from typing import Any

import click

from ..formats.paths import local_path
from ..formatting import format_columns, format_value, unit_suffix
from .pareto import writer_for


@click.command()
@click.argument("result", type=Path)
@click.option("--days", type=int, default=20, show_default=True, help="Counting both ends.")
@click.option("--minimize", metavar="NAME", help="What is better when less.")
@click.option("--maximize", metavar="NAME", help="What is better when more.")
@click.option("--fixed-arrival", is_flag=True, help="Arrive on the same date from every day.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="A .nc, .zarr, .csv or picture.")
@click.option("--force", is_flag=True, help="Replace the output, even if it is not a period.")
def period(result: Path, output: Path | None, force: bool, **options: Any) -> None:
    """Find the launch period whose worst day is best."""
    from ..best_period import launch_period
    from ..formats.result_format import PERIOD

    output = output and local_path(output)
    write = writer_for(output, local_path(result), force, PERIOD) if output else None
    found = launch_period(result, **options)
    click.echo(period_text(found))
    if write:
        write(found, output)
        click.echo(f"\nperiod: {output}")


def period_text(found: Any) -> str:
    """Return a title, and a table of the period's open, middle and close."""
    from ..formats.result_format import PERIOD, SENSES

    asked, last = json.loads(found.attrs[PERIOD]), found.sizes["departure"] - 1
    key = next(key for key in SENSES if key in asked)
    ranked = found[asked[key]]
    worst = format_value(ranked, (ranked.max() if key == "minimize" else ranked.min()).values[()])
    first, final = found["departure"].values[[0, -1]].astype("M8[D]").astype(int)
    limit = "most" if key == "minimize" else "least"
    title = (
        f"{final - first + 1} days, with {asked[key]} at {limit} "
        f"{worst}{unit_suffix(ranked)} on every day:"
    )
    varying = [name for name in found.coords if found[name].ndim]
    rows = [["", "open", "middle", "close"]]
    for name in dict.fromkeys(["departure", *varying, *found.drop_vars("status").data_vars]):
        array = found[name]
        if name in ("cruise_time", "total_time") and array.attrs.get("units") == "s":
            array = (array / 86400).assign_attrs(units="day")
        unit = unit_suffix(array).strip()
        values = (format_value(array, array.values[n]) for n in (0, last // 2, last))
        rows.append([f"{name} [{unit}]" if unit else name, *values])
    return f"{title}\n{format_columns(rows)}"
