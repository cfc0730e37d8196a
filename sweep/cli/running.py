"""`dvsweep run`."""

import dataclasses
from pathlib import Path
from typing import Any

import click

from ..errors import size_text
from .arguments import read_assignments


@click.command()
@click.argument("study")
@click.option("-o", "--output", type=Path, help="OUT.nc or OUT.zarr; by default STUDY.nc, here.")
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Change an input.")
@click.option("--workers", type=int, help="Threads; by default every usable core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--force", is_flag=True, help="Replace what is at the output.")
@click.option("--dry-run", is_flag=True, help="Only show the cells, the bytes and the likely time.")
@click.option("--no-plots", is_flag=True, help="Do not draw the study's plots.")
@click.option("--float32", is_flag=True, help="Store outputs in single precision.")
@click.option("--compress", is_flag=True, help="Compress the result.")
def run(study: str, output: Path | None, settings: tuple[str, ...], **options: Any) -> None:
    """Run a study file or a bundled study. The same command resumes it."""
    from ..runner import Runner, as_study

    chosen = as_study(study).with_inputs(**read_assignments(settings))
    chosen = dataclasses.replace(
        chosen,
        plots=() if options["no_plots"] else chosen.plots,
        dtype="float32" if options["float32"] else chosen.dtype,
        compress=options["compress"] or chosen.compress,
    )
    runner = Runner(options["workers"], options["scheduler"], progress=True)
    if options["dry_run"]:
        click.echo(forecast(runner.job(chosen), options["workers"]))
        return
    output = output or Path(f"{chosen.name}.nc")
    with runner.run(chosen, output, options["force"]) as result:
        click.echo(f"result: {output}")
        if chosen.plots:
            from .drawing import draw_all

            draw_all(chosen.plots, result, output.with_suffix(".png"), runner.finder(chosen.folder))


def forecast(job: Any, workers: int | None) -> str:
    from ..engine.estimate import estimate_seconds
    from ..engine.threads import thread_count

    threads = min(thread_count(workers), len(job.chunks))
    shape = " x ".join(f"{size} {dim}" for dim, size in job.sizes.items()) or "one case"
    seconds = estimate_seconds(job) / threads
    units = [(86400, "days"), (3600, "hours"), (60, "minutes")]
    size, unit = next((pair for pair in units if seconds > 2 * pair[0]), (1, "s"))
    return (
        f"cells: {job.cells:,} ({shape})\n"
        f"size:  {size_text(job.result_bytes)} ({job.result_bytes:,} bytes, uncompressed)\n"
        f"time:  about {float(f'{seconds / size:.2g}'):g} {unit} on {threads} thread(s) here, "
        "plus compiling and writing"
    )
