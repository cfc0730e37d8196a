"""Numbers and dates from a table's text, with decimal commas and digit grouping."""

import contextlib
import re
from collections.abc import Iterable

import numpy as np

from ..errors import InputError
from . import dates
from .csv_file import Sheet
from .units import parse_quantity

BLANKS = {"", "-", "--", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "<na>"}
UNREADABLE = -np.inf  # outside every input's range, so its case gets `invalid_input`
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # as East Asian keyboards type
DIGITS = re.compile(r"([-+−]?)([\d.,]+(?:[\s'’]\d{3}[\d.,]*)*)(.*)", re.DOTALL)
EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4})(\s.*)?")


class AmbiguousError(InputError):
    """A cell that could mean two things."""


def decimal_mark_shown(digits: str) -> str | None:
    """The decimal mark that these digits prove the writer to use, if they prove one."""
    if EITHER_WAY.fullmatch(digits):
        return None
    for mark, grouped in GROUPED.items():
        if grouped.fullmatch(digits):
            return mark
    return "." if "." in digits else "," if "," in digits else None


class NumberReader:
    """Reads the columns of one sheet. A cell like 1,234 is settled by the rest of the sheet."""

    def __init__(self, sheet: Sheet, numeric: Iterable[int], decimal: str | None) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f'decimal = {decimal!r} is no decimal mark; use "." or ","')
        self.sheet, self.numeric, self.decimal = sheet, list(numeric), decimal
        self.evidence: tuple[set[str], bool] | None = None
        self.unreadable: list[str] = []

    def column(self, number: int, name: str, unit: str, strict: bool = False) -> np.ndarray:
        """The column in `unit`. Unless `strict`, an unreadable cell costs only its case."""
        cells = self.sheet.columns[number]
        if self.points_are_decimal(cells) and not any("_" in cell for cell in cells):
            with contextlib.suppress(ValueError):
                return np.array([cell or "nan" for cell in cells], dtype=float)
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            try:
                values[row] = self.number(name, cell, unit)
            except AmbiguousError as error:
                raise AmbiguousError(f"{self.sheet.place(row, number)}: {error}") from None
            except InputError as error:
                if strict:
                    raise
                values[row] = UNREADABLE
                self.unreadable = self.unreadable or [f"{self.sheet.place(row, number)}: {error}"]
        return values

    def points_are_decimal(self, cells: list[str]) -> bool:
        if self.decimal or self.sheet.delimiter == ",":
            return self.decimal != ","
        return any(decimal_mark_shown(cell.lstrip("+-")) == "." for cell in cells)

    def number(self, name: str, cell: str, unit: str) -> float:
        cell = cell.translate(FULL_WIDTH)
        if cell.lower() in BLANKS:
            return np.nan
        if match := DIGITS.fullmatch(cell):
            digits = re.sub(r"[\s'’]", "", match[2])
            mark = self.settle(digits) if EITHER_WAY.fullmatch(digits) else None
            mark = mark or decimal_mark_shown(digits) or "."
            if GROUPED[mark].fullmatch(digits):
                digits = digits.replace("," if mark == "." else ".", "")
            cell = match[1] + digits.replace(mark, ".") + match[3]
        return parse_quantity(name, cell, unit)

    def settle(self, digits: str) -> str:
        """The decimal mark for a cell such as 1,234, which is one thing or a thousand times it."""
        own = "," if "," in digits else "."
        if self.decimal or (own == "." and self.sheet.delimiter == ","):
            return self.decimal or own
        marks, grouping_seen = self.evidence = self.evidence or self.gather_evidence()
        if marks == {own} or (len(marks) == 1 and grouping_seen):
            return next(iter(marks))
        if not marks and own == "." and self.sheet.delimiter != ";":
            return own
        raise AmbiguousError(
            f"{digits} could be {digits.replace(own, '.')} or {digits.replace(own, '')}; remove "
            'any thousands separators, or name the decimal mark beside the file: decimal = ","'
        )

    def gather_evidence(self) -> tuple[set[str], bool]:
        """The decimal marks that the sheet's numbers show, and whether any groups its digits."""
        marks, grouping_seen = set(), False
        for number in self.numeric:
            for cell in self.sheet.columns[number]:
                if (match := DIGITS.fullmatch(cell)) and (mark := decimal_mark_shown(match[2])):
                    marks.add(mark)
                    grouping_seen |= GROUPED[mark].fullmatch(match[2]) is not None
        return marks, grouping_seen


def read_dates(sheet: Sheet, number: int, name: str) -> np.ndarray:
    """A column of dates. With the year last, a day above 12 must show which comes first."""
    cells = sheet.columns[number]
    year_last = {cell: match for cell in set(cells) if (match := YEAR_LAST.fullmatch(cell))}
    day_first = any(int(match[1]) > 12 for match in year_last.values())
    month_first = any(int(match[3]) > 12 for match in year_last.values())
    found: dict[str, np.datetime64] = {}
    for row, cell in enumerate(cells):
        if cell not in found:
            text = "" if cell.lower() in BLANKS else cell
            if (match := year_last.get(cell)) and day_first != month_first:
                day, month = (match[1], match[3]) if day_first else (match[3], match[1])
                text = f"{match[4]}-{month}-{day}{match[5] or ''}"
            try:
                found[cell] = dates.parse_date(name, text)
            except InputError as error:
                raise InputError(f"{sheet.place(row, number)}: {error}") from None
    return np.array([found[cell] for cell in cells], dtype=dates.DTYPE)
