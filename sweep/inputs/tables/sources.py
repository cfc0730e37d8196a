"""Getting a table from whatever `cases=` was given: a file, DataFrame, astropy Table or Dataset."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ...errors import InputError, missing_extra
from ...formats.paths import local_path
from ...formats.result_format import SUFFIXES
from ..units.foreign_types import is_a, unwrap
from .aliases import Vocabulary
from .layout.find_table import text_table
from .layout.workbooks import SIGNATURES, workbook_table
from .table import Column, Table, typed_cell

UNNAMED = "the table"


def find_table(options: Mapping[str, Any], vocabulary: Vocabulary, folder: Path) -> Table:
    """Return the table in `options["file"]`, choosing the reader by its type or contents."""
    source = options.get("file")
    if isinstance(source, str | os.PathLike):
        path = folder / local_path(source)
        if not path.exists():  # a study written on Windows
            path = folder / str(source).replace("\\", "/")
        if (start := first_bytes(path)) in SIGNATURES:
            return workbook_table(path, vocabulary, options.get("sheet"))
    if options.get("sheet") is not None:
        raise InputError(f"sheet = {options['sheet']!r} is for a workbook; take it away")
    if isinstance(source, str | os.PathLike):
        if path.suffix.lower() in SUFFIXES:
            return dataset_table(load_result(path), path.name)
        if start == b"PAR1":
            return parquet_table(path)
        return text_table(path, vocabulary, options.get("encoding"))
    if isinstance(source, pd.DataFrame):
        return frame_table(source, UNNAMED)
    if isinstance(source, xr.Dataset):
        return dataset_table(source, UNNAMED)
    if is_a(source, "astropy.table", "Table"):
        return astropy_table(source)
    raise InputError("cases must be a table's file, a result, a DataFrame or a Dataset")


def first_bytes(path: Path) -> bytes:
    """Return a file's first four bytes, or nothing for a pipe or a file that cannot be read."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):  # noqa: PTH113, as Path's raises
        return b""
    with path.open("rb") as file:
        return file.read(4)


def load_result(path: Path) -> xr.Dataset:
    """Read a stored result wholly into memory."""
    from ...formats.open_stored import open_stored

    with open_stored(path) as stored:
        return stored.load()


def parquet_table(path: Path) -> Table:
    """Return the table in a Parquet file, with any units from its metadata."""
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise missing_extra(f"the Parquet file {path.name}", "parquet") from None
    try:
        with path.open("rb") as file:
            stored = parquet.ParquetFile(file).read()
        frame = stored.to_pandas()
    except (ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"cannot read {path} as Parquet ({error}); save it again") from None
    # astropy writes its units as in an ECSV file's header, and others beside each field.
    notes = (stored.schema.metadata or {}).get(b"table_meta_yaml", b"").decode().splitlines()
    for field in stored.schema:
        units = (unit for key, unit in (field.metadata or {}).items() if key in (b"unit", b"units"))
        notes += [f"name: {field.name}, unit: {unit.decode()}" for unit in units]
    table = frame_table(frame, path.name)
    table.notes = [Column(note, [], line=n, in_comment=True) for n, note in enumerate(notes, 1)]
    return table


def dataset_table(dataset: xr.Dataset, source: str) -> Table:
    """Return a Dataset as a table with a column for each variable."""
    columns = []
    for name, variable in dataset.variables.items():
        values, unit = unwrap(variable.data)
        stated = [u for u in (unit or variable.attrs.get("units"),) if u is not None]
        attrs = dict(variable.attrs)
        columns.append(Column(str(name), np.asarray(values), stated, variable.dims, attrs))
    return Table(source, columns, dataset=dataset)


def frame_table(frame: pd.DataFrame, source: str) -> Table:
    """Return a DataFrame as a table. A named or unusual index becomes a column."""
    if any(frame.index.names) or not frame.index.equals(pd.RangeIndex(len(frame))):
        names = [name or "index" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    return table_from_columns(
        source, [frame_column(title, column) for title, column in frame.items()]
    )


def frame_column(title: Any, series: pd.Series) -> Column:
    """Return one Series of a DataFrame as a column."""
    if isinstance(title, tuple):  # a header of two rows, the second being units
        title, *rest = (str(part) for part in title)
        title += "".join(f" [{part}]" for part in rest if part and not part.startswith("Unnamed"))
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        return Column(str(title), series.dt.tz_convert(None).to_numpy(), ["UTC"])
    if hasattr(series.array, "quantity"):  # pint-pandas
        return array_column(str(title), series)
    if series.dtype.kind not in "fiubMm":
        return Column(str(title), as_cells(series.to_numpy(object), series.isna().to_numpy()))
    nullable = series.dtype.kind in "fiub" and series.hasnans
    values = series.to_numpy(float, na_value=np.nan) if nullable else series.to_numpy()
    return Column(str(title), values)


def astropy_table(table: Any) -> Table:
    return table_from_columns(UNNAMED, [array_column(name, table[name]) for name in table.colnames])


def array_column(title: str, array: Any) -> Column:
    """Return an array that may carry a unit or a mask as a column."""
    data, unit = unwrap(array)
    values = np.asarray(data)
    if values.ndim != 1:
        raise InputError(
            f"column {title!r} has more than one value in each row; split it, or leave it out"
        )
    cells = values if values.dtype.kind in "fiubMm" else as_cells(values, pd.isna(values))
    return Column(title, cells, [] if unit is None else [unit])


def as_cells(values: np.ndarray, missing: np.ndarray) -> list[str]:
    """Return an array's items as cells of text, with empty ones where it is `missing`."""
    cells = np.where(missing, np.array("", object), values.astype(object)).tolist()
    return list(map(str.strip if set(map(type, cells)) == {str} else as_cell, cells))


def as_cell(value: Any) -> str:
    """Return a value as a cell of text that keeps the original value."""
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return value.strip() if isinstance(value, str) else typed_cell(value, str(value).strip())


def table_from_columns(source: str, columns: list[Column]) -> Table:
    """Return a table of these columns, or raise if it has no rows."""
    if not (columns and len(columns[0].cells)):
        raise InputError("the table of cases is empty; add at least one row")
    return Table(source, columns, range(len(columns[0].cells)))
