"""The description of one cell: its values, its burns, its command and its files."""

import io
import re
import shlex
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..engine.single_case import SingleCase
from ..errors import InputError
from ..exports.ccsds import SUFFIXES, messages
from ..exports.options import MessageOptions
from ..formats.cf_time import date_text
from ..formats.result_format import recorded_study
from ..formats.tdb import DAY
from ..formatting import burn_rows, value_rows
from ..plots.figure import draw
from ..plots.plans.trajectories import constants_of
from ..storage.open_result import open_result
from . import html
from .raster import meanings_for
from .source import Source
from .views import Frame

# Takes a file's name and a function that makes its contents, and returns the address that serves
# it.
Offer = Callable[[str, Callable[[], bytes]], str]
MOST_LABELS = 40


def rows_of(cell: xr.Dataset, names: Any, record: dict[str, Any]) -> list[tuple[str, str]]:
    """Return names and values as text, with long times also in days and a status explained."""
    rows = dict(value_rows(cell, names))
    for name in rows:
        value, is_time = cell[name].values[()], cell[name].attrs.get("units") == "s"
        if is_time and cell[name].dtype.kind == "f" and DAY < value < np.inf:
            rows[name] += f" ({value / DAY:.5g} days)"
    if rows.get("status", "ok") != "ok":
        rows["status"] += f": {meanings_for(record).get(rows['status'], '')}"
    return list(rows.items())


def readout(source: Source, frame: Frame, position: dict[str, int]) -> str:
    """Return the HTML that describes the cell under the pointer."""
    cell, view = frame.data.isel(position), frame.view
    names = [name for dim in view.shown if (name := source.axes[dim].values.name) in cell.coords]
    chosen = [name for name in frame.record.get("inputs", ()) if name in cell.data_vars]
    solved = [view.variable, "status", *chosen, *cell.data_vars]
    names += solved if cell["status"] == 0 else ["status"]
    return html.items(rows_of(cell, dict.fromkeys(names), frame.record))


def command_for(source: Source, constants: dict[str, Any]) -> str:
    """Return the shell command that solves one cell."""

    def word(value: Any) -> str:
        is_date = isinstance(value, np.datetime64)
        return date_text(value) if is_date else str(value).removesuffix(".0")

    assignments = (f"{name}={word(value)}" for name, value in constants.items())
    return shlex.join(["dvsweep", "solve", source.problem, *assignments])


class CellDetails(NamedTuple):
    """The HTML that describes a cell, and its plan and picture if it has them."""

    text: str
    plan: xr.Dataset | None = None
    picture: str = ""


def describe_cell(source: Source, cell: xr.Dataset, offer: Offer) -> CellDetails:
    """Return everything that the page shows about a clicked cell. This may compile and draw."""
    inputs, outputs, record = list(cell.coords)[:MOST_LABELS], cell.data_vars, recorded_study(cell)
    parts = [html.element("h2", "Inputs"), html.items(rows_of(cell, inputs, record))]
    parts += [html.element("h2", "Outputs"), html.items(rows_of(cell, outputs, record))]
    over = record.get("reduce", {}).get("over")
    if over and cell["status"] != 0:
        return CellDetails(
            "".join(parts) + html.error(f"No {' and '.join(over)} gave a value here.")
        )
    try:
        constants = constants_of(cell)
    except KeyError:  # a part of a result may lack some
        return CellDetails("".join(parts))
    parts += [
        html.element("h2", "Command"),
        html.element("pre", command_for(source, constants)),
    ]
    told = plan_of(source, cell, constants, offer)
    return told._replace(text="".join(parts) + told.text)


def plan_of(
    source: Source, cell: xr.Dataset, constants: dict[str, Any], offer: Offer
) -> CellDetails:
    """Solve a cell's plan and draw it, or return the reason why it has none."""
    problem_spec = source.problem_spec
    if problem_spec is None or (problem_spec.planner is None and cell["status"] == 0):
        return CellDetails("")
    try:
        case = SingleCase(problem_spec, constants, None)
        if problem_spec.planner is None:
            return CellDetails("")
        plan = case.plan_dataset(variables := case.plan())
    except InputError as error:
        return CellDetails(html.error(error))
    image = io.BytesIO()
    draw({"title": " "}, plan, open_result, narrow=True).savefig(image, format="png", dpi=100)
    picture = html.picture(offer("trajectory.png", image.getvalue), "trajectory")
    return CellDetails(
        html.element("h2", "Burns") + html.table(burn_rows(variables)), plan, picture
    )


def exports(source: Source, plan: xr.Dataset, epoch: str | None, offer: Offer) -> str:
    """Return HTML links to a plan's CCSDS messages."""
    names = (file_stem(source) + suffix for suffix in SUFFIXES)
    texts = [messages(plan, name, epoch, MessageOptions()) for name in names]
    files = (item for each in texts for item in each.items())
    links = (html.download(offer(name, text.encode), name) for name, text in files)
    return f"Export: {' '.join(links)}"


def file_stem(source: Source) -> str:
    """Return the source's name in a form that is safe in a file name."""
    return re.sub(r"[^A-Za-z0-9_-]", "_", source.name) or "view"
