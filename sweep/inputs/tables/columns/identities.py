"""Checking that the columns of a catalogue agree, where it has more of them than are needed."""

import functools
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ....errors import InputError
from ....formats.cf_time import seconds_of
from ...dates.annotations import MIXED_CALENDAR, split_marks
from ...dates.read import DateReader
from ...declarations import DATE, Catalogue, Identity
from ...units.convert import Measure
from ..numbers import UNREADABLE, NumberReader
from ..table import Column
from ..titles import split_title
from .match_columns import ColumnMatcher
from .read_values import ColumnValues, date_items

MOST_DECIMALS = 8
LEAST_RELATIVE_ERROR = 1e-3  # exports are often rounded to four figures
DATE_UNITS = ("JD", "MJD", MIXED_CALENDAR)
DAY = 86400.0


def rounding_error(values: np.ndarray, unit: str) -> np.ndarray:
    """Return how far each value may be from the truth: about one unit of its last digit."""
    if unit in DATE_UNITS:
        return np.ones(values.shape)
    error = np.full(values.shape, 10.0**-MOST_DECIMALS)
    for decimals in range(MOST_DECIMALS, 0, -1):
        error[np.round(values, decimals) == values] = 10.0**-decimals
    return np.maximum(error, LEAST_RELATIVE_ERROR * abs(values))


def values_in(numbers: NumberReader, column: Column, unit: str) -> np.ndarray:
    """Return a column's numbers in this unit, or its dates in days. Any other cell is NaN."""
    stated = [*map(str, column.units), split_title(column.title)[1] or unit][0]
    try:
        if unit in DATE_UNITS:
            marks = (
                stated if unit in stated or split_marks("", stated)[0].days else f"{stated} {unit}"
            )
            dates = DateReader(column.title, marks, report_bad=id).read(date_items(column))
            return seconds_of(dates.values) / DAY
        values, measure = column.cells, Measure(column.title, stated or "1")
        values = numbers.column(column, measure, lambda _: None) if column.is_text else values
        values = Measure(column.title, unit or "1").convert(values.astype(float), measure.unit)
    except (ValueError, TypeError):  # the column holds something else
        return np.full(len(column.cells), np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def breaks(
    identity: Identity, values: Sequence[np.ndarray], errors: Sequence[np.ndarray]
) -> np.ndarray:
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
    table, present = matcher.table, [t for t, column in columns.items() if column.dims == ("case",)]

    @functools.cache
    def read(title: str) -> tuple[np.ndarray, np.ndarray]:
        values = values_in(matcher.numbers, columns[title], catalogue.units[title])
        return values, rounding_error(values, catalogue.units[title])

    for identity in catalogue.identities:
        choices = (titles.split("|") for titles in identity.titles.split())
        own = [next((title for title in titles if title in present), "") for titles in choices]
        with np.errstate(all="ignore"):
            if (
                "" in own
                or not (is_broken := breaks(identity, *zip(*map(read, own), strict=True))).any()
            ):
                continue
        row = int(np.argmax(is_broken))
        shown = ", ".join(f"{columns[title].title} = {columns[title].cells[row]}" for title in own)
        message = (
            f"{table.source} row {table.lines[row] if table.lines else row} has {shown}, which do "
            f"not agree with {identity.text}; correct them, or leave one out with "
            f'columns = {{ "{columns[own[0]].title}" = "label" }}'
        )
        if identity.is_certain and is_broken.all():
            raise InputError(message)
        if not (
            identity.is_certain and mark_invalid(matcher, columns.values(), is_broken, message)
        ):
            matcher.warnings.append(message)


def mark_invalid(
    matcher: ColumnMatcher, columns: Collection[Column], rows: np.ndarray, message: str
) -> bool:
    """Make these rows invalid in one of the columns' inputs, and return whether that worked."""
    for name, matched in matcher.matched_columns.items():
        variable, unreadable = matched.reading
        if matched.column in columns and matched.match.spec.kind is not DATE:
            marked = variable.copy(data=np.where(rows, UNREADABLE, variable.values))
            reading = ColumnValues(marked, unreadable or [message])
            matcher.matched_columns[name] = matched._replace(reading=reading)
            return True
    return False
