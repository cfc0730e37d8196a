"""A CSV file as columns of text, whatever its delimiter, title rows and blank rows."""

import csv
import io
import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError, nearest
from .text import read_text

# With one column any of these fits, and the first leaves its decimal commas whole.
DELIMITERS = ("\t", ";", "|", ",")
HEADER_SEARCH_ROWS = 100
TITLE_AND_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))", re.DOTALL)

Row = tuple[int, list[str]]  # a line number and its cells


@dataclass
class Sheet:
    source: str
    header: list[str]
    columns: list[list[str]]
    lines: list[int]  # where each row is in the file
    delimiter: str = ","
    warnings: list[str] = field(default_factory=list)

    def place(self, row: int, column: int) -> str:
        return f"{self.source} row {self.lines[row]}, column {self.header[column]!r}"


def split_title(title: str) -> tuple[str, str | None]:
    """The name and the unit in a column's title, such as `Right Ascension (deg)`."""
    match = TITLE_AND_UNIT.fullmatch(title.strip())
    words, unit = (match[1], match[2] or match[3]) if match else (title, None)
    return "_".join(re.findall(r"[^\W_]+", words.lower())), unit


def read_sheet(path: Path, inputs: Collection[str], encoding: str | None = None) -> Sheet:
    text = read_text(path, encoding)
    try:
        delimiter, header_line = find_header(text, inputs, path.name)
        rows = rows_of(text, delimiter)
        for line, cells in rows:
            if line == header_line:
                sheet = Sheet(path.name, cells, [[] for _ in cells], [], delimiter)
                break
            if (
                sum(bool(re.fullmatch(r"[-+\d.,eE]+", cell)) for cell in cells)
                > len(cells) / 2
                >= 1
            ):
                raise InputError(f"{path.name} row {line} is data above the header; move it below")
        fill(sheet, rows)
    except csv.Error as error:
        raise InputError(f"{path.name} is not a table ({error}); is a quote unclosed?") from None
    return sheet


def rows_of(text: str, delimiter: str) -> Iterator[Row]:
    """Every row that is not blank."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells):
            yield line, cells
        line = reader.line_num + 1


def find_header(text: str, inputs: Collection[str], source: str) -> tuple[str, int]:
    """The delimiter and the line that between them name the most inputs."""
    start, best, found = text[:100_000], (0, 0), None
    titles: list[str] = []
    for delimiter in DELIMITERS:
        for line, cells in itertools.islice(rows_of(start, delimiter), HEADER_SEARCH_ROWS):
            names = [split_title(cell)[0] for cell in cells if len(cell) < 200]
            score = (len(set(names) & set(inputs)), len(cells))
            if score[0] and score > best:
                best, found = score, (delimiter, line)
            titles += names if line <= 5 else []
    if found is None:
        close = next(((t, match) for t in titles if (match := nearest(t, inputs, 0.7))), None)
        hint = f"did you mean {close[1]} for {close[0]}?" if close else "add a header such as vinf"
        raise InputError(f"{source} has no column that names an input of this problem; {hint}")
    return found


def fill(sheet: Sheet, rows: Iterator[Row]) -> None:
    width = len(sheet.header)
    titled = max(i for i, title in enumerate(sheet.header) if title) + 1
    short, last_line = [], 0
    for line, cells in rows:
        if len(cells) != width or width != titled:
            if width > 1 and cells[0].startswith("#") and not any(cells[1:]):
                continue
            if any(cells[titled:]):
                raise InputError(
                    f"{sheet.source} row {line} has a cell after its last column, "
                    f"{sheet.header[titled - 1]!r}; give that column a title, or put quotes "
                    f"round any cell that holds {sheet.delimiter!r}"
                )
            short += [line] if len(cells) < titled else []
            cells = cells[:width] + [""] * (width - len(cells))
        if line != last_line + 1 and sheet.lines:
            refuse_swallowed_rows(sheet)
        for column, cell in zip(sheet.columns, cells, strict=True):
            column.append(cell)
        sheet.lines.append(last_line := line)
    if not sheet.lines:
        raise InputError(f"{sheet.source} has a header but no rows; add at least one case")
    refuse_swallowed_rows(sheet)
    if any(re.fullmatch(r"(grand )?totals?:?|sum", column[-1].lower()) for column in sheet.columns):
        last = f"{sheet.source} row {sheet.lines[-1]}"
        sheet.warnings.append(f"{last} looks like a total, but is solved as a case; remove it")
    if short:
        sheet.warnings.append(
            f"{sheet.source} has {len(short)} row(s) shorter than its header, first row "
            f"{short[0]}; their last cells are taken as empty"
        )


def refuse_swallowed_rows(sheet: Sheet) -> None:
    """A stray quote in the latest row would have run it together with those after it."""
    for number, column in enumerate(sheet.columns):
        if "\n" in column[-1] and column[-1].count(sheet.delimiter) >= len(sheet.header) - 1:
            place = sheet.place(len(sheet.lines) - 1, number)
            raise InputError(f"{place} opens a quote that runs over later rows; close or remove it")
