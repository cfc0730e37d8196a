"""Finding a workbook's formulas whose values were never saved.

A program such as openpyxl writes formulas without computing them. The library that reads workbooks
shows those cells as empty, so the file's own XML is searched for them.
"""

import contextlib
import posixpath
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

Cells = set[tuple[int, int]]  # rows from 1 and columns from 0

FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]|:formula=")
MOST_REPEATS = 10_000


def unsaved_formulas(path: Path, sheet: str) -> Cells:
    """Return the cells of an .xlsx or .ods sheet that have a formula and no saved value."""
    faults = zipfile.BadZipFile, KeyError, ValueError, StopIteration, ElementTree.ParseError
    with contextlib.suppress(*faults), zipfile.ZipFile(path) as book:
        return in_ods(book, sheet) if "content.xml" in book.namelist() else in_xlsx(book, sheet)
    return set()


def attribute(element: ElementTree.Element, name: str) -> str:
    """Return an attribute in any namespace, or nothing."""
    return next((v for key, v in element.attrib.items() if key.rpartition("}")[2] == name), "")


def formula_tree(book: zipfile.ZipFile, part: str) -> ElementTree.Element:
    """Parse a part of a workbook, or return an empty element if it plainly has no formula."""
    xml = book.read(part)
    return ElementTree.fromstring(xml) if FORMULA.search(xml) else ElementTree.Element("empty")


def in_xlsx(book: zipfile.ZipFile, sheet: str) -> Cells:
    """Return the unsaved formulas of a sheet in Excel's format."""
    workbook = ElementTree.fromstring(book.read("xl/workbook.xml"))
    link = attribute(
        next(s for s in workbook.iterfind(".//{*}sheet") if s.get("name") == sheet), "id"
    )
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    values, number = {}, 0
    for row in formula_tree(book, posixpath.join("/xl", target)[1:]).iterfind(".//{*}row"):
        number = int(row.get("r", number + 1))
        for place, cell in enumerate(row):
            if cell.find("{*}f") is not None:
                column = column_number(cell.attrib["r"]) if "r" in cell.attrib else place
                # A formula whose result is empty text is saved with the type "str".
                values[number, column] = cell.findtext("{*}v") or " " * (cell.get("t") == "str")
    # XlsxWriter saves 0 for every formula, and asks for them all to be computed on loading.
    is_stale = any(each.get("fullCalcOnLoad") == "1" for each in workbook.iterfind("{*}calcPr"))
    placeholder = "0" if is_stale and set(values.values()) == {"0"} else ""
    return {cell for cell, value in values.items() if value == placeholder}


def column_number(reference: str) -> int:
    """Return the column of a reference such as AB12, counting from 0."""
    letters = reversed(reference.rstrip("0123456789"))
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(letters)) - 1


def in_ods(book: zipfile.ZipFile, sheet: str) -> Cells:
    """Return the unsaved formulas of a sheet in OpenDocument's format."""
    tables = formula_tree(book, "content.xml").iterfind(".//{*}table")
    found: Cells = set()
    number = 1
    for row in next(t for t in tables if attribute(t, "name") == sheet).iterfind(".//{*}table-row"):
        repeats, column = int(attribute(row, "number-rows-repeated") or 1), 0
        for cell in row:
            if attribute(cell, "formula") and not (attribute(cell, "value-type") or len(cell)):
                found |= {(number + n, column) for n in range(min(repeats, MOST_REPEATS))}
            column += int(attribute(cell, "number-columns-repeated") or 1)
        number += repeats
    return found
