"""Writing a result as a CSV file that a spreadsheet opens correctly, with a row for each cell."""

import codecs
import csv
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError
from ..formats.cf_time import date_text
from ..formats.result_format import recorded_study
from ..storage.atomic_files import atomic_write
from ..storage.summary import slabs

MOST_ROWS = 10_000_000


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that begins like a formula, so that no spreadsheet runs it."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def column_title(name: str, variable: xr.Variable) -> str:
    """Return a variable's title, with its unit in brackets."""
    unit = variable.attrs.get("units", "1")
    return escape_formula(name if unit == "1" else f"{name} [{unit}]")


def column_cells(variable: xr.Variable) -> np.ndarray:
    """Return a variable's values as they are written: flags as words,
    and missing values as nothing.
    """
    values = variable.values.ravel()
    cells: list[Any]
    if meanings := variable.attrs.get("flag_meanings", "").split():
        cells = [
            "" if code != code else escape_formula(meanings[int(code)]) for code in values.tolist()
        ]
    elif values.dtype.kind == "M":
        cells = ["" if np.isnat(date) else date_text(date).replace("T", " ") for date in values]
    elif values.dtype.kind == "f":
        cells = ["" if x != x else "'-inf" if x == -math.inf else str(x) for x in values]
    elif values.dtype.kind in "iub":
        cells = values.tolist()
    else:
        cells = [escape_formula(str(value)) for value in values]
    return np.array(cells, dtype=object).reshape(variable.shape)


def may_be_its_cases(result: xr.Dataset, path: Path) -> bool:
    """Return whether a file could be the table that the result was made from,
    and not an export of it.
    """
    study = recorded_study(result)
    columns = [v for v in study.get("inputs", {}).values() if isinstance(v, dict)]
    from_table = "case" in result.dims or any("case" in v.get("dims", ()) for v in columns)
    if not (from_table and path.is_file() and path.stat().st_size):
        return False
    with path.open("rb") as file:
        header = file.readline(1_000_000)
    is_export = header.startswith(codecs.BOM_UTF8) and header.endswith(b",status\r\n")
    # An export that served as cases left its `status` in the result, under a longer name.
    statuses = [name for name in study.get("labels", {}) if name.endswith("case_status")]
    return not is_export or any(name.encode() not in header for name in statuses)


def write_rows(rows: Iterable[Iterable[Any]], path: Path) -> None:
    """Write rows to a CSV file, either completely or not at all."""
    # The byte-order mark is how Excel tells UTF-8 from the local code page.
    with (
        atomic_write(path) as temporary,
        temporary.open("w", newline="", encoding="utf-8-sig") as file,
    ):
        csv.writer(file).writerows(rows)


def write_csv(result: xr.Dataset, path: Path) -> None:
    """Write every cell of a result to a CSV file."""
    if (rows := result["status"].size) > MOST_ROWS:
        raise InputError(
            f"the result has {rows:.3g} cells and a CSV file is limited to {MOST_ROWS:.0e} rows; "
            "reduce it with minimize and over, or slice it with xarray"
        )
    write_rows(rows_of(result), path)


def rows_of(result: xr.Dataset) -> Iterator[Iterable[Any]]:
    """Yield the titles of a result's variables, and then a row for each cell."""
    along_axes = sorted(result.coords, key=lambda name: result[name].ndim == 0)
    names = [*along_axes, *(name for name in result.data_vars if name != "status"), "status"]
    yield [column_title(str(name), result.variables[name]) for name in names]
    for _, slab in slabs(result, 2**16):
        sizes = dict(slab["status"].sizes)
        variables = (slab.variables[name] for name in names)
        columns = [xr.Variable(v.dims, column_cells(v)).set_dims(sizes) for v in variables]
        yield from zip(*(column.values.ravel() for column in columns), strict=True)
