"""`dvsweep plot` and `dvsweep figures`."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from ..errors import CellWarning, unknown
from ..formatting import read_assignments


def draw_all(plots: Sequence[Mapping[str, Any]], result: Any, path: Path, find: Any) -> None:
    """Draw each plot to a file: the first to `path`, and the others beside it by name or number."""
    from ..plots.figure import draw, save

    for number, options in enumerate(plots, 1):
        name = re.sub(r"[^\w.-]", "_", str(options.get("name", number)))
        picture = path if number == 1 else path.with_name(f"{path.stem}-{name}{path.suffix}")
        save(draw(options, result, find), picture)
        click.echo(f"picture: {picture}")


@click.command()
@click.argument("result", type=Path)
@click.option("-o", "--output", type=Path, help="A .png, .svg or .pdf; by default RESULT.png.")
@click.option("--kind", help="curves, map, trajectory or front.")
@click.option("-x", "--x", help="The horizontal axis.")
@click.option("-y", "--y", multiple=True, help="A map's vertical axis, or each variable to draw.")
@click.option("--color", help="The variable of a map, or the axis of a family of curves.")
@click.option("--at", multiple=True, metavar="AXIS=VALUE", help="Hold an axis at a value.")
@click.option("--panels", metavar="AXIS", help="A panel for each value of this axis.")
@click.option("--overlay", multiple=True, metavar="RESULT", help="Add another result's curves.")
@click.option("--title")
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Any other plot key.")
def plot(result: Path, output: Path | None, settings: tuple[str, ...], **flags: Any) -> None:
    """Draw a stored result: as its study asks, or as the options do."""
    from ..plots.figure import check_format, own_plots
    from ..storage.open_result import open_result

    flags["at"] = read_assignments(flags["at"])
    flags["y"] = flags["y"][0] if len(flags["y"]) == 1 else flags["y"]
    flags["overlays"] = [
        {"study": other, "label": Path(other).stem} for other in flags.pop("overlay")
    ]
    flags["label"] = result.stem if flags["overlays"] else None
    options = {key: value for key, value in flags.items() if value} | read_assignments(settings)
    with open_result(result) as data:
        check_format(output := output or result.with_suffix(".png"))
        # Drawing a stored result runs nothing, so plots that need other studies are left out.
        own = [plot for plot in own_plots(data) if "'study':" not in repr(plot)]
        draw_all([options] if options or not own else own, data, output, open_result)


@click.command()
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("-o", "--output", type=Path, default="figures", show_default=True, help="The folder.")
def figures(names: tuple[str, ...], output: Path) -> None:
    """Redraw the papers' figures: all, a paper's (jones), or one (jones-fig04)."""
    from ..inputs.study import Study, bundled_studies
    from ..plots.figure import draw, save
    from ..runner import Runner

    studies = {path: Study.load(path).plots for path in bundled_studies().values()}
    known = {
        plot["name"]: (path, plot)
        for path, plots in studies.items()
        for plot in plots
        if re.fullmatch(r"\w+-fig\d\d", plot.get("name", ""))
    }
    papers = sorted({name.partition("-")[0] for name in known})
    wanted = {name.lower().removesuffix(".png") for name in names}
    for name in wanted - {*papers, *known}:
        raise unknown("a paper or a figure", name, [*papers, *known] if "-" in name else papers)
    runner = Runner(progress=True)
    warnings.simplefilter("ignore", CellWarning)  # the figures show such cells, and why
    for name, (path, options) in sorted(known.items()):
        if not wanted or wanted & {name, name.partition("-")[0]}:
            picture = output / f"{name}.png"
            save(draw(options, runner.named(str(path)), runner.finder(path.parent)), picture)
            click.echo(f"picture: {picture}")
