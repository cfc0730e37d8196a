"""Reading numbers from a table's text, with decimal commas,
digit grouping and accountants' signs.
"""

import decimal
import re
from collections.abc import Callable, Iterable

import numpy as np

from ...errors import AmbiguousError, InputError
from ..units.convert import PLAIN, Measure
from ..values.read import read_number
from .table import BLANKS, Column, Table, TypedCell

UNREADABLE = -np.inf  # outside every input's range, so its case gets `invalid_input`
BLOCK = 256
NEGATIVE = re.compile(r"\( *([\d.,][^()]*?) *\)|([\d.,][\d.,'’ ]*?) ?-")  # (30.1) or 30.1-
DIGITS = re.compile(r"([-+−]?)([\d.,]+(?:[\s'’]\d{3}[\d.,]*)*)(.*)", re.DOTALL)
EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def decimal_mark_shown(digits: str) -> str | None:
    """Return the decimal mark that these digits prove the writer to use,
    or None if they prove none.
    """
    if EITHER_WAY.fullmatch(digits):
        return None
    for mark, grouped in GROUPED.items():
        if grouped.fullmatch(digits):
            return mark
    return "." if "." in digits else "," if "," in digits else None


def parse_plain_blocks(cells: list[str] | None, count: int) -> tuple[np.ndarray, list[int]]:
    """Parse the blocks of cells that hold only plain numbers.

    Return the values and the rows left.
    """
    values = np.empty(count)
    rest: list[int] = []
    if cells is None:
        return values, list(range(count))
    for start in range(0, count, BLOCK):
        block = cells[start : start + BLOCK]
        try:
            values[start : start + BLOCK] = [float(cell or "nan") for cell in block]
        except ValueError:
            rest += range(start, start + len(block))
    return values, rest


class NumberReader:
    """Reads the numbers of one table.

    An ambiguous cell such as 1,234 is decided by the other cells.
    """

    def __init__(self, table: Table, numeric: Iterable[Column], mark: str | None) -> None:
        if mark not in (None, ".", ","):
            raise InputError(f'decimal = {mark!r} is not a decimal mark; use "." or ","')
        self.table, self.numeric, self.decimal = table, list(numeric), mark
        self.evidence: tuple[set[str], bool] | None = None

    def column(
        self, column: Column, measure: Measure, report_bad: Callable[[str], None]
    ) -> np.ndarray:
        """Return a column's numbers in the measure's unit.

        `report_bad` is called for each bad cell.
        """
        cells = column.cells
        values, rest = parse_plain_blocks(self.with_points(cells), len(cells))
        for row in rest:
            cell = cells[row]
            try:
                values[row] = self.number(measure, cell)
            except AmbiguousError as error:
                raise AmbiguousError(f"{self.table.place(column, row)}: {error}") from None
            except InputError as error:
                values[row] = UNREADABLE
                report_bad(f"{self.table.place(column, row)}: {error}")
        return values

    def with_points(self, cells: list[str]) -> list[str] | None:
        """Return the cells with points as decimal marks,
        or None unless one mark clearly fits them all.
        """
        text = "\n".join(cells)
        if "_" in text:  # which Python would read past
            return None
        if self.decimal == "." or (self.table.delimiter == "," and not self.decimal):
            return cells
        if "," not in text:
            return cells if "." not in text or self.shows(".", cells) else None
        if "." in text or text.count("\n") >= len(cells) or not self.shows(",", cells):
            return None
        return text.replace(",", ".").split("\n")

    def shows(self, mark: str, cells: list[str]) -> bool:
        """Return whether these cells clearly use this decimal mark."""
        if self.decimal:
            return self.decimal == mark
        if mark == ",":  # another column may use points, and then 1,250 is in doubt
            return not any(map(EITHER_WAY.fullmatch, (cell.lstrip("+-") for cell in cells)))
        return any(decimal_mark_shown(cell.lstrip("+-")) == "." for cell in cells)

    def number(self, measure: Measure, cell: str) -> float:
        """Return the number in one cell, in the measure's unit."""
        if isinstance(cell, TypedCell) and not isinstance(cell.value, decimal.Decimal):
            return read_number(measure, cell.value)
        cell = cell if cell.isascii() else cell.translate(PLAIN)
        if cell.lower() in BLANKS:
            return np.nan
        if match := DIGITS.fullmatch(with_sign_first(cell)):
            digits = re.sub(r"[\s'’]", "", match[2])
            mark = self.decide_mark(digits) if EITHER_WAY.fullmatch(digits) else None
            mark = mark or decimal_mark_shown(digits) or "."
            if GROUPED[mark].fullmatch(digits):
                digits = digits.replace("," if mark == "." else ".", "")
            if digits.count(mark) < 2:
                cell = match[1] + digits.replace(mark, ".") + match[3]
        return measure.parse(cell)

    def decide_mark(self, digits: str) -> str:
        """Return the decimal mark for a cell such as 1,234,
        or raise if the table does not show it.
        """
        own = "," if "," in digits else "."
        if self.decimal or (own == "." and self.table.delimiter == ","):
            return self.decimal or own
        marks, grouping_seen = self.evidence = self.evidence or self.gather_evidence()
        if marks == {own} or (len(marks) == 1 and grouping_seen):
            return next(iter(marks))
        if not marks and own == "." and self.table.delimiter != ";":
            return own
        raise AmbiguousError(
            f"{digits} could be {digits.replace(own, '.')} or {digits.replace(own, '')}; remove "
            'any thousands separators, or name the decimal mark beside the file: decimal = ","'
        )

    def gather_evidence(self) -> tuple[set[str], bool]:
        """Return the decimal marks that the table's numbers show,
        and whether any groups its digits.
        """
        marks, grouping_seen = set(), False
        for column in self.numeric:
            for cell in (cell for cell in column.cells if not isinstance(cell, TypedCell)):
                match = DIGITS.fullmatch(with_sign_first(cell))
                if match and (mark := decimal_mark_shown(match[2])):
                    marks.add(mark)
                    grouping_seen |= GROUPED[mark].fullmatch(match[2]) is not None
        return marks, grouping_seen


def with_sign_first(cell: str) -> str:
    """Rewrite an accountant's negative number, such as (30.1) or 30.1-, as -30.1."""
    match = NEGATIVE.fullmatch(cell) if cell.endswith((")", "-")) and len(cell) < 100 else None
    return f"-{match[1] or match[2]}" if match else cell
