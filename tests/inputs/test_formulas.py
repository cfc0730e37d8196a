"""Workbooks whose formulas were never computed."""

import re
import zipfile

import openpyxl
import pytest
from odf import opendocument
from odf import table as ods
from odf.text import P

import dvsweep

ROWS = [["altitude", "vinf"], [300, 3], ["=A2+100", "=B2+1"], [500, "=B2*2"], ["=A2*2", "=B2"]]


def write_xlsx(path, saved=None):
    book = openpyxl.Workbook()
    book.create_sheet("cases")
    for row in ROWS:
        book["cases"].append(row)
    book.save(path)
    if saved is not None:
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, xml in parts.items():
                archive.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % saved, xml))


def write_ods(path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), ods.Table(name="cases")
    for cells in ROWS:
        sheet.addElement(row := ods.TableRow())
        for cell in map(str, cells):
            is_formula = cell.startswith("=")
            kind = {"formula": f"of:{cell}"} if is_formula else {"valuetype": "string"}
            row.addElement(element := ods.TableCell(**kind))
            if not is_formula:
                element.addElement(P(text=cell))
    book.spreadsheet.addElement(sheet)
    book.save(path)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("t.xlsx", write_xlsx),
        ("t.xlsx", lambda path: write_xlsx(path, saved=0)),
        ("t.ods", write_ods),
    ],
    ids=["no value", "zeros in place of values", "ods"],
)
def test_a_formula_with_no_saved_value_keeps_its_row_and_is_named(folder, table, name, write):
    write(folder / name)
    found = table(folder / name)
    assert found.status.values.tolist() == [0, 1, 1, 1]
    assert "5 formula(s) with no saved value, first in row 3" in found.said


def test_a_formula_with_a_saved_value_is_read(folder, table):
    write_xlsx(folder / "t.xlsx", saved=4)
    found = table(folder / "t.xlsx")
    assert found.dv[1] == dvsweep.tangent_escape(altitude=4, vinf=4).dv and not found.said


def test_a_setting_that_is_an_unsaved_formula_is_named(folder, table):
    book = openpyxl.Workbook()
    for row in (["body", '="mars"'], *ROWS[:2]):
        book.active.append(row)
    book.save("t.xlsx")
    assert "formula(s) with no saved value, first in row 1" in table(folder / "t.xlsx").said
