"""A table as it was found in any source: titles and cells, not yet matched to inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

BLANKS = {"", "-", "--", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "<na>"}

Row = tuple[int, list[str]]  # a line number and its cells


class TypedCell(str):
    """A cell of text that also keeps its original value, such as a number or a Quantity."""

    value: Any


def typed_cell(value: Any, text: str) -> TypedCell:
    cell = TypedCell(text)
    cell.value = value
    return cell


@dataclass(eq=False)
class Column:
    """One column of a table, or a setting such as `body,mars` that is written outside it."""

    title: str
    cells: Any  # a list of text, or an array
    units: list[Any] = field(default_factory=list)  # those stated anywhere but in the title
    dims: tuple[Any, ...] = ("case",)
    attrs: dict[str, Any] = field(default_factory=dict)
    line: int = 0  # of a setting such as `body,mars`, which is a column of one cell and no dims
    in_comment: bool = False

    @property
    def is_text(self) -> bool:
        return isinstance(self.cells, list)


@dataclass
class Table:
    """A table's columns, and whatever was written around them."""

    source: str
    columns: list[Column]
    lines: Sequence[int] = ()  # where each row is in its file
    delimiter: str = ","
    margin: list[Row] = field(default_factory=list)  # the rows and comments next to the header
    notes: list[Column] = field(default_factory=list)  # each line that is no row, as a title
    settings: list[Column] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The lines to warn of, unless they turn out to hold units.
    wide_comments: list[int] = field(default_factory=list)
    short_rows: list[int] = field(default_factory=list)
    is_file: bool = False  # then text that is all numbers makes a label of numbers
    dataset: Any = None  # if that is what it came from

    def place(self, column: Column, row: int) -> str:
        """Describe where a cell is, for a message."""
        return f"{self.source} row {column.line or self.lines[row]}, column {column.title!r}"

    def called(self, column: Column) -> str:
        """Describe a column or a setting, for a message."""
        if column.line:
            return f"{column.title!r} in row {column.line} of {self.source}"
        return f"column {column.title!r} of {self.source}"

    def all_warnings(self) -> list[str]:
        """Return the table's warnings, including those about skipped comments and short rows."""
        wide, short = self.wide_comments, self.short_rows
        skipped = [
            f"{self.source} row {line} begins with # and is skipped as a comment, though it is as "
            f"wide as the table{f' (like {len(wide) - 1} more)' * (len(wide) > 1)}; if it is a "
            "case, take the # away"
            for line in wide[:1]
        ]
        padded = [
            f"{self.source} has {len(short)} row(s) shorter than its header, first row {line}; "
            "their last cells are taken as empty"
            for line in short[:1]
        ]
        return [*self.warnings, *skipped, *padded]

    def drop_row(self, row: int) -> None:
        kept = [*range(row), *range(row + 1, len(self.lines))]
        self.lines = [*self.lines[:row], *self.lines[row + 1 :]]
        for column in self.columns:
            cells = column.cells
            column.cells = cells[:row] + cells[row + 1 :] if column.is_text else cells[kept]
