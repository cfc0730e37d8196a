"""Splitting text into rows of cells, by a delimiter or by the spaces that align its columns."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ....errors import InputError
from ..table import Row

# With one column any of these fits, and the first leaves its decimal commas whole.
DELIMITERS = ("\t", ";", "|", ",")
COMMENT = r" *#(?!N/A\b|[A-Z/0]+[!?])"  # a spreadsheet's #REF! is a cell
WIDE_CELL = re.compile(r'"[^"]*"|[^\s"](?:\S| (?=\S))*')
DATE = r"(?:A\.D\. )?(?:\d{4}-\w+-\d\d?|\d\d? [A-Za-z]{3,9} \d{4}|\d\d?[/.]\d\d?[/.]\d{4})"
DATE += r"(?: \d\d?:\d\d\S*)?(?: (?:UTC|TDB|TT|TAI)\b)?(?!\S)|M?JD \d\S*"
NARROW_CELL = re.compile(rf'"[^"]*"|{DATE}|\S+')
# In a header, a unit in brackets belongs to the name before it.
NARROW_TITLE = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\[[^\]]*\]|\([^)]*\))\S*)?|\S+')
WIDE_TITLE = re.compile(r'"[^"]*"|[^\s"](?:\S| (?=\S)|\s+(?=[(\[]))*')

Span = tuple[int, int]


@dataclass
class Sheet:
    """Text or a worksheet, split into rows.

    `rows()` yields those that are neither blank nor comments. `text(n)` returns line n as written.
    """

    rows: Callable[[], Iterator[Row]]
    comments: list[Row]
    text: Callable[[int], str]
    delimiter: str = ","


def line_getter(text: str) -> Callable[[int], str]:
    """Return a function that gives a line of the text by its number,
    splitting only as far as needed.
    """
    lines: list[str] = []

    def line(number: int) -> str:
        if number >= len(lines):  # most callers want only the first few
            lines[:] = [*text.split("\n", 100 * number)[: 100 * number], ""]
        return lines[number - 1]

    return line


def split_by_delimiter(text: str, delimiter: str) -> Sheet:
    """Return the text as a sheet whose cells are separated by `delimiter`."""
    rest, comments = without_comments(text, delimiter)
    # parsed one by one, so that an open quote cannot spread
    if '"' in (marked := "\n".join(comments.values())):
        cells = [next(rows_of(each, delimiter))[1] for each in comments.values()]
    else:
        cells = [cells for _, cells in rows_of(marked, delimiter)]
    parsed = list(zip(comments, cells, strict=True))
    return Sheet(lambda: rows_of(rest, delimiter), parsed, line_getter(text), delimiter)


def rows_of(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the line number and the cells of each row that is not blank."""
    if '"' not in text:  # then splitting is all there is to it, and twice as quick
        is_padded = not text.isascii() or any(c in text for c in " \t\v\f".replace(delimiter, ""))
        for line, each in enumerate(text.split("\n"), 1):
            row = each.split(delimiter)
            if any(cells := list(map(str.strip, row)) if is_padded else row):
                yield line, cells
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for row in reader:
        if any(cells := list(map(str.strip, row))):
            yield line, cells
        line = reader.line_num + 1


def without_comments(text: str, delimiter: str) -> tuple[str, dict[int, str]]:
    """Return the text with its comments blanked, and the comments by line number.

    A quote inside a comment then cannot open a quoted cell.
    """
    comments: dict[int, str] = {}
    if "#" not in text:
        return text, comments
    lines, opening = text.split("\n"), re.escape(delimiter)
    is_comment = re.compile(COMMENT).match
    cell = rf' *"(?:[^"]|"")*+"[^{opening}]*+|(?! *")[^{opening}]*+'
    is_closed = re.compile(rf"(?:(?:{cell}){opening})*+(?:{cell})").fullmatch
    in_quotes = False
    for number, line in enumerate(lines):
        if not in_quotes and "#" in line and is_comment(line):
            comments[number + 1], lines[number] = line, ""
        elif line.count('"') % 2:
            in_quotes = not is_closed('"' * in_quotes + line)
    return "\n".join(lines), comments


def unmarked(line: str) -> str:
    """Return a line with spaces in place of a leading comment mark,
    so that its cells keep their places.
    """
    mark = r"^\s*[#%!]+(\s*units?\s*[:=]|(?=\s))"
    return re.sub(mark, lambda match: " " * len(match[0]), line, flags=re.IGNORECASE).expandtabs()


def header_spans(line: str, is_known: Callable[[str], object]) -> list[list[Span]]:
    """Return the ways to split a header: at wide gaps,
    or also at single spaces outside known titles.
    """
    line = unmarked(line)
    wide, narrow = [title.span() for title in WIDE_TITLE.finditer(line)], []
    for start, end in wide:
        pieces = [title.span() for title in NARROW_TITLE.finditer(line, start, end)]
        narrow += [(start, end)] if is_known(line[start:end]) else pieces
    return [spans for spans in ([wide] if wide == narrow else [wide, narrow]) if len(spans) > 1]


def has_index(line: str, spans: list[Span]) -> bool:
    """Return whether a line has a cell before the first title, as a printed DataFrame does."""
    wide, narrow = (list(each.finditer(line)) for each in (WIDE_CELL, NARROW_CELL))
    cells = wide if len(wide) >= len(spans) else narrow
    return len(cells) == len(spans) + 1 and cells[0].end() <= spans[0][0]


class Aligner:
    """Splits lines into as many cells as a header has. `sample` holds the first lines under it."""

    def __init__(self, spans: list[Span], sample: Iterable[str]) -> None:
        lines = [unmarked(line) for line in sample]
        is_indexed = bool(lines) and all(has_index(line, spans) for line in lines)
        self.spans = [(0, spans[0][0])] * is_indexed + spans
        placed = (self.by_place(line) for line in lines)
        self.is_aligned = any(found and all(found) for found in placed)

    def cells(self, line: str) -> list[str] | None:
        """Return the cells of a line, or None if it does not fit the header."""
        line, width = unmarked(line), len(self.spans)
        found = WIDE_CELL.findall(line)
        if len(found) != width:
            # A name with a space in it can make up for an empty cell, so places count first.
            placed, found = self.by_place(line), NARROW_CELL.findall(line)
            if len(found) != width or (placed and self.is_aligned):
                return placed
        return [cell.strip('"') for cell in found] if '"' in line else found

    def by_place(self, line: str) -> list[str] | None:
        """Assign each cell to the title above it, or return None if that is ambiguous."""
        cells = [""] * len(self.spans)
        for cell in WIDE_CELL.finditer(line):
            over = [n for n, (a, b) in enumerate(self.spans) if a < cell.end() and cell.start() < b]
            if len(over) != 1 or cells[over[0]]:
                return None
            cells[over[0]] = cell[0].strip('"')
        return cells


def split_by_alignment(
    text: str, header: int, spans: list[Span], source: str | None = None
) -> Sheet:
    """Return the text as a sheet whose columns are aligned with spaces.

    If `source` names a file, a row under the header that does not fit raises an error.
    """
    lines = {n: line for n, line in enumerate(text.split("\n"), 1) if line.strip()}
    marked = {n for n, line in lines.items() if "#" in line and re.match(COMMENT, line)}
    below = [n for n in lines if n > header and not is_rule([lines[n][:100]])]
    aligner = Aligner(
        spans, [lines[n] for n in ([n for n in below if n not in marked] or below)[:20]]
    )
    titles = [unmarked(lines[header])[start:end].strip(' "') for start, end in aligner.spans]

    def cut(number: int) -> Row:
        cells = titles if number == header else aligner.cells(lines[number])
        if cells is None and source and number > header and number not in marked:
            raise InputError(
                f"{source} row {number} does not line up with its {len(titles)} titles; put "
                "quotes round a cell that holds a space, and - for an empty one"
            )
        return number, cells or [lines[number].strip()]

    numbers = [n for n in (*(n for n in lines if n <= header), *below) if n not in marked]
    return Sheet(lambda: map(cut, numbers), [*map(cut, sorted(marked))], lines.__getitem__, " ")


def is_rule(cells: list[str]) -> bool:
    """Return whether a row is only a line drawn across the table."""
    text = "".join(cells)
    return not text.strip("-=_*+|:~` \t") and bool(re.search(r"```|---|===|___|\*{16}", text))


def without_horizons_marks(text: str) -> str:
    """Return JPL Horizons output without the $$SOE and $$EOE around its rows,
    or the legend after.
    """
    start, end = text.find("\n$$SOE"), text.find("\n$$EOE")
    return text[:end].replace("\n$$SOE", "\n", 1) if 0 <= start < end else text
