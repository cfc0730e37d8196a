"""Reading a table from a spreadsheet's own file: .xlsx, .xls or .ods."""

import datetime
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from ....errors import InputError, unknown
from ..aliases import Vocabulary
from ..table import Table, typed_cell
from .find_header import no_header_error, ranked_rows, top_rows
from .find_table import catalogue_table, table_in
from .formulas import Cells, unsaved_formulas
from .split_rows import COMMENT, Sheet

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def workbook_table(path: Path, vocabulary: Vocabulary, wanted: str | int | None) -> Table:
    """Return the table on the `wanted` sheet, or on the only visible sheet that has one."""
    values = read_sheets(path, wanted)
    for rows in values.values():
        if any(row[:1] == ["$$SOE"] for row in rows):  # Horizons' CSV, saved as a workbook
            text = "\n".join(",".join(map(as_cell, row)).rstrip(",") for row in rows)
            if table := catalogue_table(text, vocabulary, path.name):
                return table
    sheets = {name: as_sheet(rows) for name, rows in values.items()}
    best = {
        name: max(ranked_rows(sheet, vocabulary), key=lambda each: each[0], default=None)
        for name, sheet in sheets.items()
    }
    headed = {name: found for name, found in best.items() if found}
    sure = [name for name, (rank, _) in headed.items() if rank.is_no_setting and rank.with_values]
    if not headed:
        raise no_header_error(
            [r for s in sheets.values() for r in top_rows(s)[:5]], vocabulary, path.name
        )
    if len(names := sure or list(headed)) > 1:
        raise InputError(
            f"{path.name} has a table on each of {', '.join(map(repr, names))}; pick one beside "
            f'the file: sheet = "{names[0]}"'
        )
    chosen, header = names[0], headed[names[0]][1]
    sheet, unsaved = sheets[chosen], unsaved_formulas(path, chosen)
    if unsaved:
        sheet = as_sheet(
            with_blanks(values[chosen], unsaved), {n for n, _ in unsaved if n > header}
        )
    table = table_in(sheet, header, vocabulary, path.name)
    if unsaved:
        table.warnings.append(
            f"{path.name} has {len(unsaved)} formula(s) with no saved value, first in row "
            f"{min(unsaved)[0]}, and they are read as empty; open the file in a spreadsheet "
            "program and save it, or write numbers in place of the formulas"
        )
    for name in headed.keys() - names:
        table.warnings.append(f"sheet {name!r} of {path.name} names an input, but is not read")
    return table


def read_sheets(path: Path, wanted: str | int | None) -> dict[str, list[list[Any]]]:
    """Return the cells of the `wanted` sheet, or else of every visible one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        with path.open("rb") as file:  # so its contents decide, and not its suffix
            book = CalamineWorkbook.from_filelike(file)
        sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        names = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            names = [sheet_called(str(wanted), [s.name for s in sheets], path)]
        read = {name: book.get_sheet_by_name(name, load_merged_cells=False) for name in names}
        return {name: sheet.to_python(skip_empty_area=False) for name, sheet in read.items()}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in its Rust is no Exception
        raise InputError(
            f"cannot read {path} as a workbook ({error}); save a table as CSV, .xlsx or .ods, "
            "with no password"
        ) from None


def sheet_called(wanted: str, names: list[str], path: Path) -> str:
    """Return the sheet's name that matches `wanted`, ignoring case."""
    alike = [name for name in names if name.strip().lower() == wanted.strip().lower()]
    if not alike:
        raise unknown(f"the name of a sheet of {path.name}", wanted, names)
    return alike[0]


def with_blanks(values: list[list[Any]], cells: Cells) -> list[list[Any]]:
    """Return a worksheet's values with these cells empty, adding rows at the end if need be."""
    width, length = len(values[0]), max(cells)[0]
    rows = enumerate([*values, *[[""] * width] * (length - len(values))], 1)
    return [["" if (n, i) in cells else value for i, value in enumerate(row)] for n, row in rows]


def as_sheet(values: Iterable[list[Any]], kept: Collection[int] = ()) -> Sheet:
    """Return a worksheet's values as a sheet, without blank rows or leading blank columns.

    The rows whose numbers are in `kept` stay even if they are blank.
    """
    rows = enumerate(values, 1)
    every = {n: cells for n, row in rows if any(cells := [*map(as_cell, row)]) or n in kept}
    indent = min(
        (next(i for i, cell in enumerate(row) if cell) for row in every.values() if any(row)),
        default=0,
    )
    every = {n: cells[indent:] for n, cells in every.items()}
    marked = {n for n, cells in every.items() if re.match(COMMENT, cells[0])}
    return Sheet(
        rows=lambda: (row for row in every.items() if row[0] not in marked),
        comments=[(n, every[n]) for n in sorted(marked)],
        text=lambda number: "\t".join(every[number]),
        delimiter="",
    )


def as_cell(value: Any) -> str:
    """Return a worksheet's value as a cell of text."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime.datetime):  # it is kept as a fraction of a day, so it is inexact
        nearest = min(value, datetime.datetime(9999, 12, 31)) + datetime.timedelta(seconds=0.5)
        return nearest.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, float | datetime.timedelta):
        return typed_cell(value, str(value).removesuffix(".0"))
    return str(value)
