"""Building a table from a sheet of rows: its header, the rows under it, and the notes around it."""

import contextlib
import csv
import gc
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ....errors import InputError
from ...text_files import read_text
from ..aliases import NUMBER_START, Vocabulary, looks_like_value
from ..table import Column, Row, Table
from .find_header import ROWS_BELOW, find_header
from .split_rows import Sheet, is_rule, without_horizons_marks

NEAR = 3  # rows from the header, within which a row of units may be
MOST_NOTES = 1000


def catalogue_table(text: str, vocabulary: Vocabulary, source: str) -> Table | None:
    """Return the table in a text that has a catalogue's own layout, and else None."""
    # If `columns` names inputs, it refers to the file's own titles, so those must be kept.
    if vocabulary.catalogue is None or any(vocabulary.chosen.values()):
        return None
    with gc_paused():
        return vocabulary.catalogue.read_own_layout(text, source)


def text_table(path: Path, vocabulary: Vocabulary, encoding: str | None) -> Table:
    """Return the table in a text file."""
    text = read_text(path, encoding)
    if table := catalogue_table(text, vocabulary, path.name):
        return table
    text = without_horizons_marks(text)
    try:
        with gc_paused():
            return table_in(*find_header(text, vocabulary, path.name), vocabulary, path.name)
    except csv.Error as error:
        raise InputError(f"{path.name} is not a table ({error}); is a quote unclosed?") from None


@contextlib.contextmanager
def gc_paused() -> Iterator[None]:
    """Pause the garbage collector, which would scan a million new rows again
    and again for nothing.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def table_in(sheet: Sheet, header: int, vocabulary: Vocabulary, source: str) -> Table:
    """Return the table whose header is on this line of a sheet."""
    rows = sheet.rows()
    above: list[Row] = []
    first: list[Row] = []
    for row in rows:
        (above if row[0] <= header else first).append(row)
        if len(first) == 10 * ROWS_BELOW:
            break
    titles = next(cells for line, cells in above + sheet.comments if line == header)
    above, comments = ([r for r in each if r[0] != header] for each in (above, sheet.comments))
    table = Table(source, [Column(title, []) for title in titles], delimiter=sheet.delimiter)
    table.is_file = True
    refuse_data_above(table, above)
    if numbered := numbered_rows(table, first, [c for c in comments if c[0] > header], vocabulary):
        taken = {line for line, _ in numbered}
        first, comments = sorted(first + numbered), [c for c in comments if c[0] not in taken]
    fill_columns(table, itertools.chain(first, rows))
    check_rows(table)
    table.margin = [row for row in sorted(above + comments) if row[0] < header][-NEAR:]
    table.margin += [row for row in comments if header < row[0] <= header + NEAR]
    for group in (above, comments[:MOST_NOTES]):
        noted = (Column(sheet.text(n), [], line=n, in_comment=group is not above) for n, _ in group)
        table.notes += noted
    table.wide_comments = [line for line, cells in comments if is_as_wide(table, cells)]
    return table


def refuse_data_above(table: Table, above: list[Row]) -> None:
    """Raise if a row above the header is mostly numbers."""
    for line, cells in above:
        numbers = [cell for cell in cells if re.fullmatch(r"[-+.,]*\d[-+\d.,eE]*", cell)]
        if (
            set(numbers) != {"1"}
            and len(numbers) > len(cells) / 2 >= 1
            and not re.search("[:=]", cells[0])
        ):
            raise InputError(f"{table.source} row {line} is data above the header; move it below")


def numbered_rows(
    table: Table, first: list[Row], comments: list[Row], vocabulary: Vocabulary
) -> list[Row]:
    """Return the comments that are really rows, such as #1 and #2,
    if no other row holds a value.
    """
    specs = {n: vocabulary.meanings(column.title) for n, column in enumerate(table.columns)}

    def has_value(row: Row) -> bool:
        return any(looks_like_value(s, c) for n, c in enumerate(row[1]) for s in specs.get(n, ()))

    if any(map(has_value, first)):
        return []
    if specs[0]:  # a number with # before it is a comment
        return []
    numbered = [row for row in comments if row[1][0][1:2].isdigit() or has_value(row)]
    if not all(row[1][0][1:].strip()[:1].isdigit() for row in numbered):
        table.warnings.append(f"every row of {table.source} begins with #, so none is a comment")
    return numbered


def is_as_wide(table: Table, comment: list[str]) -> bool:
    """Return whether a comment has as many cells as the table, and so may be a case."""
    width, cells = len(table.columns), [comment[0].lstrip("# "), *comment[1:]]
    if len(cells) < width or any(cells[width:]) or cells[0].startswith("- "):
        return False
    if width == 1 or table.delimiter == " ":  # any few words are then as wide
        return any(map(NUMBER_START.match, cells))
    return any(cells[1:])


def fill_columns(table: Table, rows: Iterable[Row]) -> None:
    """Put the cells of these rows into the table's columns."""
    while not table.columns[-1].title:
        table.columns.pop()
    width = len(table.columns)
    cells: list[str] = []
    table.lines = lines = []
    for line, row in even_rows(table, rows):
        cells += row
        lines.append(line)
    if not lines:
        raise InputError(f"{table.source} has a header but no rows; add at least one case")
    for number, column in enumerate(table.columns):
        column.cells = cells[number::width]


def even_rows(table: Table, rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the rows padded to the table's width, without rules, comments or repeated headers."""
    titles = [column.title for column in table.columns]
    width = len(titles)
    for line, cells in rows:
        if cells == titles:  # a report repeats its header on each page
            continue
        if len(cells) != width or not cells[-1]:
            is_comment = width > 1 and cells[0].startswith("#") and not any(cells[1:])
            if is_comment or (len(cells) < width and is_rule(cells)):
                continue
            if any(cells[width:]):
                refuse_long_row(table, line)
            table.short_rows += [line] * (len(cells) < width)
            cells = cells[:width] + [""] * (width - len(cells))
        yield line, cells


def refuse_long_row(table: Table, line: int) -> None:
    quotes = f", or put quotes round any cell that holds {table.delimiter!r}" * bool(
        table.delimiter
    )
    raise InputError(
        f"{table.source} row {line} has a cell after its last column, "
        f"{table.columns[-1].title!r}; give that column a title{quotes}"
    )


def check_rows(table: Table) -> None:
    """Drop lines that are drawn across the table, refuse stray quotes,
    and warn of a row of totals.
    """
    end = len(table.lines) - 1
    for row in sorted({0, min(1, end), end}, reverse=True):
        if len(table.lines) > 1 and is_rule([column.cells[row] for column in table.columns]):
            table.drop_row(row)
    for column in table.columns:
        refuse_swallowed_rows(table, column)
        if re.fullmatch(r"(grand )?totals?:?|sum", column.cells[-1].lower()):
            last = f"{table.source} row {table.lines[-1]}"
            table.warnings.append(f"{last} looks like a total, but is solved as a case; remove it")


def refuse_swallowed_rows(table: Table, column: Column) -> None:
    """Raise if an unclosed quote has joined several rows into one cell."""
    if table.delimiter and "\n" in "".join(column.cells):
        for row, cell in enumerate(column.cells):
            if "\n" in cell and cell.count(table.delimiter) >= len(table.columns) - 1:
                place = table.place(column, row)
                raise InputError(
                    f"{place} opens a quote that runs over later rows; close or remove it"
                )
