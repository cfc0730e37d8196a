"""Checking that the columns of a catalogue agree, where it has more of them than are needed."""

from collections.abc import Mapping

import numpy as np

from ....errors import InputError
from ...declarations import Catalogue, Identity
from ...units.convert import Measure
from ...units.parse import conversion_factor
from ..numbers import UNREADABLE, NumberReader
from ..table import Column
from ..titles import split_title
from .match_columns import ColumnMatcher
from .read_values import ColumnValues

MOST_DECIMALS = 8
LEAST_RELATIVE_ERROR = 1e-3  # exports are often rounded to four figures
DAY_COUNTS = ("JD", "MJD")


def rounding_error(values: np.ndarray, unit: str) -> np.ndarray:
    """Return how far each value may be from the truth: about one unit of its last digit."""
    is_date = unit in DAY_COUNTS
    error = np.full(values.shape, 10.0**-MOST_DECIMALS)
    for decimals in range(MOST_DECIMALS, -1 if is_date else 0, -1):
        error[np.round(values, decimals) == values] = 10.0**-decimals
    return error if is_date else np.maximum(error, LEAST_RELATIVE_ERROR * abs(values))


def values_in(numbers: NumberReader, column: Column, unit: str) -> np.ndarray | None:
    """Return a column's numbers in this unit, with NaN for other cells, or None if it has none."""
    stated = [*map(str, column.units), split_title(column.title)[1] or unit][0]
    if stated == unit or unit in DAY_COUNTS:
        factor = 1.0 if unit in stated.upper().split() or stated == unit else None
    else:
        factor = conversion_factor(stated, unit or "1")
    if factor is None or not (column.is_text or column.cells.dtype.kind in "fiu"):
        return None
    measure = Measure(column.title, "1" if unit in ("", *DAY_COUNTS) else stated)
    try:
        values = numbers.column(column, measure, id) if column.is_text else column.cells  # type: ignore[arg-type]
    except InputError:
        return None
    return np.where(np.isfinite(values), values * factor, np.nan)


def breaks(identity: Identity, values: list[np.ndarray], errors: list[np.ndarray]) -> np.ndarray:
    """Return the rows in which an identity fails by more than rounding can explain."""
    residual, allowed = identity.residual(*values), np.zeros(values[0].shape)
    for place, error in enumerate(errors):
        moved = (
            [*values[:place], values[place] + e, *values[place + 1 :]] for e in (error, -error)
        )
        allowed += np.maximum(*(abs(identity.residual(*each) - residual) for each in moved))
    if identity.period:
        residual = residual - identity.period * np.round(residual / identity.period)
    return abs(residual) > 2 * allowed


def check_identities(
    matcher: ColumnMatcher, catalogue: Catalogue, columns: Mapping[str, Column]
) -> None:
    """Mark each row whose columns contradict each other as invalid, or raise if all do.

    `columns` maps the catalogue's titles to the table's columns.
    """
    wanted = [i for i in catalogue.identities if set(i.titles.split()) <= columns.keys()]
    units, table = catalogue.units, matcher.table
    titles = {title for identity in wanted for title in identity.titles.split()}
    read = {title: values_in(matcher.numbers, columns[title], units[title]) for title in titles}
    values = {t: v for t, v in read.items() if v is not None and columns[t].dims == ("case",)}
    with np.errstate(all="ignore"):
        errors = {title: rounding_error(each, units[title]) for title, each in values.items()}
        for identity in (i for i in wanted if set(i.titles.split()) <= values.keys()):
            own = identity.titles.split()
            is_broken = breaks(identity, [values[t] for t in own], [errors[t] for t in own])
            if not is_broken.any():
                continue
            row = int(np.argmax(is_broken))
            shown = ", ".join(f"{columns[t].title} = {values[t][row]:.10g}" for t in own)
            message = (
                f"{table.source} row {table.lines[row] if table.lines else row} has {shown}, which "
                f"do not agree with {identity.text}; correct them, or leave one out with "
                f'columns = {{ "{columns[own[0]].title}" = "label" }}'
            )
            if not identity.is_certain:
                matcher.warnings.append(message)
            elif is_broken.all():
                raise InputError(message)
            else:
                mark_invalid(matcher, [columns[title] for title in own], is_broken, message)


def mark_invalid(
    matcher: ColumnMatcher, columns: list[Column], rows: np.ndarray, message: str
) -> None:
    """Make these rows invalid, in the first numeric input that one of the columns gives."""
    for name, matched in matcher.matched_columns.items():
        variable, unreadable = matched.reading
        if matched.column in columns and variable.dtype.kind in "fiu":
            marked = variable.copy(data=np.where(rows, UNREADABLE, variable.values))
            reading = ColumnValues(marked, unreadable or [message])
            matcher.matched_columns[name] = matched._replace(reading=reading)
            return
