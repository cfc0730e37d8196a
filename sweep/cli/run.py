"""`dvsweep run`."""

import dataclasses
from pathlib import Path
from typing import Any

import click

from ..errors import size_text
from ..formats.paths import local_path
from ..formatting import read_assignments

SET_OPTIONS = ("outputs", "minimize", "maximize", "over", "refine", "subject_to", "reuse")


@click.command()
@click.argument("study")
@click.option("-o", "--output", type=Path, help="OUT.nc or OUT.zarr; by default STUDY.nc, here.")
@click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Change an input or option."
)
@click.option("--workers", type=int, help="Threads; by default every usable core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--reuse", type=Path, metavar="RESULT", help="Take the cells that this result has.")
@click.option("--force", is_flag=True, help="Replace what is at the output.")
@click.option("--dry-run", is_flag=True, help="Only show the cells, the bytes and the likely time.")
@click.option("--no-plots", is_flag=True, help="Do not draw the study's plots.")
@click.option("--float32", is_flag=True, help="Store outputs in single precision.")
@click.option("--compress", is_flag=True, help="Compress the result.")
def run(study: str, output: Path | None, settings: tuple[str, ...], **options: Any) -> None:
    """Run a study file or a bundled study. The same command resumes it."""
    from ..runner import Runner, as_study

    runner = Runner(options["workers"], options["scheduler"], progress=True)
    chosen = as_study(study)
    chosen = with_settings(chosen, runner.loader.find_spec(chosen.problem, chosen.folder), settings)
    chosen = dataclasses.replace(
        chosen,
        plots=() if options["no_plots"] else chosen.plots,
        dtype="float32" if options["float32"] else chosen.dtype,
        compress=options["compress"] or chosen.compress,
        reuse=local_path(options["reuse"]).absolute() if options["reuse"] else chosen.reuse,
    )
    if options["dry_run"]:
        click.echo(forecast(runner.job(chosen), options["workers"]))
        return
    output = output or Path(f"{chosen.name}.nc")
    with runner.run(chosen, output, options["force"]) as result:
        click.echo(f"result: {output}")
        if chosen.plots:
            from .plot import draw_all

            draw_all(chosen.plots, result, output.with_suffix(".png"), runner.finder(chosen.folder))


def with_settings(study: Any, problem: Any, settings: tuple[str, ...]) -> Any:
    """Return a study with the `--set` arguments applied.

    An empty option takes its default. Setting `minimize` clears `maximize`, and the reverse.
    """
    from ..engine.options import OPTIONS
    from ..inputs.study import bundled_studies

    values, inputs = read_assignments(settings), {name.lower() for name in problem.inputs}
    changes = {key: values.pop(key) for key in SET_OPTIONS if key in values.keys() - inputs}
    changes = {key: OPTIONS[key].default if x is None else x for key, x in changes.items()}
    if changes.get("minimize") or changes.get("maximize"):
        changes = {"minimize": None, "maximize": None} | changes
    for key in ("outputs", "over"):
        if isinstance(text := changes.get(key), str):
            changes[key] = [name.strip() for name in text.split(",")]
    if changes.get("reuse"):
        changes["reuse"] = local_path(changes["reuse"]).absolute()
    if study.folder in {path.parent.absolute() for path in bundled_studies().values()}:
        specs = (spec for spec in problem.inputs.values() if spec.takes_paths or spec.names_files)
        values |= {s.name: with_local_paths(values[s.name]) for s in specs if s.name in values}
    return dataclasses.replace(study.with_inputs(**values), **changes)


def with_local_paths(value: Any) -> Any:
    """Return a setting with each name of a file in the current folder made absolute."""
    if isinstance(value, list):
        return list(map(with_local_paths, value))
    is_file = isinstance(value, str) and local_path(value).is_file()
    return str(local_path(value).absolute()) if is_file else value


def forecast(job: Any, workers: int | None) -> str:
    """Return the text of a dry run: a job's cells, size and likely time."""
    from ..engine.execution.estimate import estimate_seconds
    from ..engine.execution.threads import thread_count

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
