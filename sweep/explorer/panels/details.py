"""The description of one cell: its values, its burns, its command and its files."""

import io
import re
import shlex
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ...astro.nbody.plans import is_corrected
from ...astro.vehicles.budget import budget_rows
from ...correction import correct, outputs_after
from ...engine.single_case import SingleCase
from ...errors import InputError
from ...exports.ccsds import export, messages
from ...exports.options import MessageOptions
from ...formats.cf_time import date_text
from ...formats.result_format import recorded_study
from ...plots.figure import draw
from ...plots.plans.trajectories import constants_of
from ...storage.open_result import open_result
from .. import html
from ..axes import Span
from ..charts.raster import meanings_for
from ..downloads import Offer
from ..frames import Frame, broken_bounds
from ..notices import collecting
from ..source import Source
from ..words import Item, duration_text, item_of, number_text, value_words

MOST_LABELS, MOST_READ_OUT = 40, 6


def items_of(cell: Any, names: Any, record: dict[str, Any]) -> list[Item]:
    """Return some of a cell's values, with any status but `ok` explained."""
    found = [
        item_of(name, cell[name], name in record.get("inputs", ())) for name in map(str, names)
    ]
    return [
        item._replace(text=f"{item.text}: {meanings_for(record).get(item.text, '')}")
        if item.name == "status" and item.text != "ok"
        else item
        for item in found
    ]


def bound_text(variable: Any, ends: Span) -> str:
    """Return a bound as words, such as "C3 from 0 to 20 km²/s²"."""

    def words(end: float) -> str:
        is_date = variable.dtype.kind == "M"
        return date_text(int(end)) if is_date else value_words(xr.Variable((), end, variable.attrs))

    low, high = (words(end) if np.isfinite(end) else "" for end in ends)
    span = (
        f"from {low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}"
    )
    return f"{variable.attrs.get('long_name', '')} {span}"


def broken_text(values: Any, bounds: Mapping[str, Span]) -> str:
    """Return the HTML that says which bounds a cell breaks."""
    names = (name for name, is_broken in broken_bounds(values, bounds).items() if is_broken)
    told = (f"{bound_text(values[n], bounds[n])}, as it is {value_words(values[n])}" for n in names)
    return "".join(html.error(f"Outside the bound of {text}.") for text in told)


def readout(source: Source, frame: Frame, position: dict[str, int]) -> str:
    """Return the HTML for the cell under the pointer: its place and its main values."""
    cell, view = frame.data.isel(position), frame.view
    names = [n for dim in view.shown if (n := source.axes[dim].values.name) in cell.coords]
    names += [f"{name}_name" for name in names if f"{name}_name" in cell.coords]
    chosen = [name for name in frame.record.get("inputs", ()) if name in cell.data_vars]
    solved = (*source.front, view.variable, view.overlay, *chosen, *frame.bounds, *cell.data_vars)
    solved = tuple(dict.fromkeys(n for n in solved if n in cell.variables and n != "status"))
    names += [*solved[: MOST_READ_OUT * int(cell["status"] == 0)], "status"]
    return html.items(items_of(cell, dict.fromkeys(names), frame.record))


def command_for(source: Source, constants: dict[str, Any], *flags: str) -> str:
    """Return the shell command that solves one cell."""

    def word(value: Any) -> str:
        is_date = isinstance(value, np.datetime64)
        return date_text(value) if is_date else str(value).removesuffix(".0")

    assignments = (f"{name}={word(value)}" for name, value in constants.items())
    return shlex.join(["dvsweep", "solve", source.problem, *assignments, *flags])


class CellDetails(NamedTuple):
    """What the page shows about a cell."""

    summary: str  # the HTML of its outputs and its budget
    inputs: str = ""  # the HTML of its inputs
    command: str = ""
    case: SingleCase | None = None
    plan: xr.Dataset | None = None


def solve_case(source: Source, cell: xr.Dataset, bounds: Mapping[str, Span]) -> SingleCase:
    """Solve a cell again for its plan, with its own outputs and the bounded ones."""
    assert source.problem_spec is not None
    known = source.problem_spec.outputs
    outputs: Any = [name for name in dict.fromkeys([*cell.data_vars, *bounds]) if name in known]
    return SingleCase(source.problem_spec, constants_of(cell), outputs or None)


def describe_cell(source: Source, cell: xr.Dataset, bounds: Mapping[str, Span]) -> CellDetails:
    """Return everything that the page shows about a chosen cell. This may compile."""
    record = recorded_study(cell)
    inputs = [n for n in cell.variables if n in cell.coords or n in record.get("inputs", ())]
    inputs = [n for n in inputs if n in cell.coords or record["inputs"][n] != "free"][:MOST_LABELS]
    outputs = [name for name in cell.data_vars if name not in inputs]
    stored = html.listing(items_of(cell, outputs if cell["status"] == 0 else ["status"], record))
    details = CellDetails(
        stored, html.element("h2", "Inputs") + html.listing(items_of(cell, inputs, record))
    )
    if (over := record.get("reduce", {}).get("over")) and cell["status"] != 0:
        return details._replace(
            summary=stored + html.error(f"No {' and '.join(over)} gave a value here.")
        )
    if not set(record.get("inputs", ())) <= set(cell.variables):  # a part of a result may lack some
        return details
    details = details._replace(command=command_for(source, constants_of(cell)))
    if source.problem_spec is None:
        return details
    try:
        with collecting() as told:
            case = solve_case(source, cell, bounds)
            plan = case.plan_dataset(case.plan()) if case.problem.planner else None
            summary = summary_of(case, case.outputs(), plan, bounds)
    except InputError as error:
        return details._replace(summary=stored + html.error(error))
    summary = html.warning_list(list(dict.fromkeys(told)), "this cell") + summary
    return details._replace(summary=summary, case=case, plan=plan)


def summary_of(case: SingleCase, outputs: Any, plan: xr.Dataset | None, bounds: Any) -> str:
    """Return the HTML of a solved case's outputs, the bounds that they break, and its budget."""
    names = [name for name in outputs if name != "status"]
    text = broken_text(outputs, bounds) + html.listing(items_of(outputs, names, {}))
    return text if plan is None else text + html.element("h2", "Burns") + budget_table(case, plan)


def budget_table(case: SingleCase, plan: xr.Dataset) -> str:
    """Return the HTML of a plan's burns, margins and total, in the few columns that fit."""
    mass = {name: plan[name].values for name in ("initial_mass",) if name in plan}
    events = {str(name): variable for name, variable in plan.variables.items()}
    header, *rows = budget_rows(case.given, {**case.known, **mass}, events)
    has_loss, is_real = any(row[3] for row in rows), not case.given.canonical
    columns = [n for n in (0, 1, 2, 3, 5) if n < len(header) and (n != 3 or has_loss)]
    header[1:3] = "date" if "date" in plan else "time", header[2].replace("dv", "Δv")

    def text(value: Any, column: int) -> str:
        if isinstance(value, str):
            return value[:16]  # a date, to the minute
        return duration_text(value) if column == 1 and is_real else number_text(round(value, 6))

    rows = [row for row in rows if row[0] not in ("margin", "extra_dv") or row[2]]
    body = ([text(row[n], n) for n in columns] for row in rows)
    return html.table([header[n] for n in columns], body)


def corrected_details(
    source: Source, details: CellDetails, epoch: str | None, bounds: Any
) -> CellDetails:
    """Return the details of a cell's plan in real gravity."""
    assert details.case is not None and details.plan is not None
    with collecting() as told:
        plan = correct(details.plan, epoch)
    with collecting():  # the cell's own warnings have been shown
        outputs = outputs_after(details.case.outputs(), details.plan.variables, plan)
    flags = shlex.join(["--correct", *(["--epoch", epoch] if epoch else [])])
    summary = html.element("p", "Corrected, so that it flies in real gravity.", "good")
    summary += html.warning_list(told, "this plan")
    for name in (name for name in bounds if name not in outputs):
        unchecked = f"The bound on {source.long_name(name)} was checked only before the correction."
        summary += html.element("p", unchecked)
    summary += summary_of(details.case, outputs, plan, bounds)
    return details._replace(summary=summary, command=f"{details.command} {flags}", plan=plan)


def picture_of(plan: xr.Dataset, offer: Offer) -> str:
    """Return the HTML of a plan's picture."""
    image = io.BytesIO()
    draw({"title": " "}, plan, open_result, narrow=True).savefig(image, format="png", dpi=100)
    return html.picture(offer("trajectory.png", image.getvalue), "trajectory")


def exported(plan: xr.Dataset, name: str, epoch: str | None) -> Callable[[], bytes]:
    """Return a function that makes the one file of this name, which may take a while."""

    def make() -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            return export(plan, Path(folder) / name, epoch)[0].read_bytes()

    return make


def exports(source: Source, plan: xr.Dataset, epoch: str | None, offer: Offer) -> str:
    """Return HTML links to a plan's CCSDS messages, and to its SPK file if it is corrected."""
    stem = file_stem(source) + "-corrected" * is_corrected(plan)
    opms = messages(plan, f"{stem}.opm", epoch, MessageOptions())
    files = {name: text.encode for name, text in opms.items()}
    paths = (stem + suffix for suffix in (".oem", ".bsp")[: 1 + is_corrected(plan)])
    links = files | {name: exported(plan, name, epoch) for name in paths}
    return "Export: " + " ".join(html.download(offer(n, make), n) for n, make in links.items())


def file_stem(source: Source) -> str:
    """Return the source's name in a form that is safe in a file name."""
    return re.sub(r"[^A-Za-z0-9_-]", "_", source.name) or "view"
