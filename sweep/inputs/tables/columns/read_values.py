"""Reading a column's values, either for an input or as a label."""

import contextlib
import functools
import re
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ....errors import AmbiguousError, InputError
from ...dates.read import DateReader
from ...declarations import CHOICE, DATE, FREE, Input, says_free
from ...units.convert import Measure, measure_of
from ...units.foreign_types import unit_text
from ...units.parse import NO_UNIT
from ...values.read import SCALES, make_variable
from ..aliases import Match
from ..numbers import NumberReader
from ..table import BLANKS, Column, Table, TypedCell
from ..titles import split_title

PLAIN_NUMBER = re.compile(r"(-?(0|[1-9]\d{0,14})([.,]\d+([eE][-+]?\d+)?|[eE][-+]\d+)?)?")


class ColumnValues(NamedTuple):
    """The values of a column that gives an input."""

    variable: xr.Variable  # in the unit that its attributes give
    unreadable: list[str]  # where its first bad cell is, in words


def read_column(
    numbers: NumberReader, column: Column, match: Match, title_unit: str = ""
) -> ColumnValues:
    """Read a column as the matched input.

    `title_unit` is the unit in the column's title, if the match's unit came from somewhere else.
    """
    spec, table = match.spec, numbers.table
    if spec.may_be_free and column.is_text and all(map(says_free, column.cells)):
        return ColumnValues(make_variable((), np.array(FREE), {}), [])
    unit = one_unit(table, column, spec, [match.unit, title_unit, *column.units])
    attrs = column.attrs | ({"units": unit} if unit is not None else {})
    unreadable: list[str] = []

    def report_bad(message: str) -> None:
        unreadable[:] = unreadable or [message]

    if spec.kind is DATE and table.dataset is None:
        place = functools.partial(table.place, column)
        number = functools.partial(numbers.number, Measure(spec.name, "1"))
        values, scales = DateReader(spec.name, unit or "", number, place, report_bad).read(
            date_items(column)
        )
        attrs = {SCALES: scales}
    elif not column.is_text:
        values = column.cells
    elif spec.kind is CHOICE:
        values = np.array(column.cells, dtype=object)
    else:
        measure = measure_of(spec)._replace(
            unit=spec.kind.unit if unit is None else unit_text(unit)
        )
        values = numbers.column(column, measure, report_bad)
    return ColumnValues(
        make_variable(column.dims, values if column.dims else values.reshape(()), attrs), unreadable
    )


def date_items(column: Column) -> np.ndarray:
    """Return a column's cells as an array for the date reader, with blanks as empty text."""
    if not column.is_text:
        return column.cells
    kept = (
        c.value if isinstance(c, TypedCell) else "" if c.lower() in BLANKS else c
        for c in column.cells
    )
    return np.fromiter(kept, object, len(column.cells))


def one_unit(table: Table, column: Column, spec: Input, stated: list[Any]) -> Any:
    """Return the unit that all sources state for a column, or None. Raise if they disagree.

    The sources are the title, a row of units, a note and the option `columns`.
    """
    units = [unit for unit in stated if unit is not None and (not isinstance(unit, str) or unit)]
    if not units or spec.kind is CHOICE:
        return None
    if spec.kind is DATE:  # whose reader joins the marks, and refuses those at odds
        return " ".join(dict.fromkeys(map(str, units)))
    for other in units[1:]:
        if not is_same_size(measure_of(spec), units[0], other):
            raise AmbiguousError(
                f"{table.called(column)} is said to be both in {units[0]} and in {other}; keep one"
            )
    return units[0]


def is_same_size(measure: Measure, unit: Any, other: Any) -> bool:
    """Return whether two units are the same size."""
    if all(NO_UNIT.fullmatch(str(each)) for each in (unit, other)) or str(unit) == str(other):
        return True
    try:
        return bool(np.isclose(measure.convert(1.0, unit), measure.convert(1.0, other), 1e-12, 0))
    except InputError:
        return False


def read_label(numbers: NumberReader, column: Column) -> xr.Variable:
    """Return a column as a label, with any unit as an attribute."""
    values = label_values(numbers, column) if column.is_text else column.cells
    attrs, title_unit = dict(column.attrs), split_title(column.title)[1]
    if title_unit and numbers.table.dataset is None:
        attrs["units"] = title_unit
    elif column.units and values.dtype.kind in "fiu":
        attrs.setdefault("units", unit_text(column.units[0]))
    return xr.Variable(column.dims, values, attrs)


def label_values(numbers: NumberReader, column: Column) -> np.ndarray:
    """Return a label's cells as numbers if that loses nothing, and else as text.

    For example, 007 and a 20-digit serial number stay text.
    """

    def refuse(message: str) -> None:
        raise InputError(message)

    cells = column.cells
    if numbers.table.is_file and any(cells) and all(map(PLAIN_NUMBER.fullmatch, cells)):
        with contextlib.suppress(InputError):
            return numbers.column(column, Measure("label", "1"), refuse)
    return np.array(list(map(str, cells)), dtype=object)
