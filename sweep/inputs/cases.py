"""`cases=`: a table or a Dataset, sorted into the problem's inputs and labels that ride along."""

import contextlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..errors import InputError, nearest
from .cells import BLANKS, NumberReader, read_dates
from .csv_file import Sheet, read_sheet, split_title
from .declarations import CHOICE, DATE, Input
from .formats import SUFFIXES, recorded_study
from .paths import local_path
from .units import conversion_factor


@dataclass
class Cases:
    declared: Mapping[str, Input]
    source: str = "the table"
    inputs: dict[str, xr.Variable] = field(default_factory=dict)
    labels: dict[str, xr.Variable] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    made_by: dict[str, Any] = field(default_factory=dict)  # the study, if the cases are a result
    unreadable: list[str] = field(default_factory=list)  # where the first bad cell is, in words

    def add(self, title: str, variable: xr.Variable) -> None:
        name, unit = split_title(title)
        if unit:
            variable.attrs["units"] = unit
        if name in self.inputs:
            raise InputError(f"{self.source} gives {name} twice; remove one of the columns")
        if name in self.declared:
            self.inputs[name] = variable
            return
        name = name or "unnamed"
        while name in self.labels:
            name += "_"
        self.labels[name] = variable

    def warn_of_near_misses(self) -> None:
        unused = [name for name in self.declared if name not in self.inputs]
        for label in self.labels:
            cut_short = (n for n in unused if len(label) > 2 and n.startswith(label))
            extended = (n for n in unused if label.startswith(f"{n}_"))
            known_as = (n for n in unused if label in self.declared[n].aliases)
            guesses = (nearest(label, unused, 0.75), *known_as, *cut_short, *extended)
            if match := next((guess for guess in guesses if guess in unused), None):
                self.warnings.append(
                    f"column {label!r} of {self.source} is no input, so it is kept as a label; "
                    f"did you mean {match}?"
                )


def read_cases(source: Any, declared: Mapping[str, Input], folder: Path) -> Cases:
    options = source if isinstance(source, dict) else {"file": source}
    source = options.get("file")
    for key in ("encoding", "decimal"):
        if not isinstance(options.get(key), str | None):
            raise InputError(f'{key} = {options[key]!r} must be text, as in encoding = "cp1252"')
    cases = Cases(declared)
    if isinstance(source, str | os.PathLike):
        path = folder / local_path(source)
        if not path.exists():  # a study written on Windows
            path = folder / str(source).replace("\\", "/")
        cases.source = path.name
        if path.suffix.lower() in SUFFIXES:
            add_dataset(cases, load_result(path))
        else:
            sheet = read_sheet(path, declared, options.get("encoding"))
            add_sheet(cases, sheet, options.get("decimal"))
    elif isinstance(source, pd.DataFrame):
        add_frame(cases, source)
    elif isinstance(source, xr.Dataset):
        add_dataset(cases, source)
    else:
        raise InputError("cases must be a CSV or result file, a DataFrame or a Dataset")
    if not cases.inputs:
        names = ", ".join(cases.labels) or "nothing"
        raise InputError(f"{cases.source} holds {names}, and none is an input; rename a column")
    return cases


def load_result(path: Path) -> xr.Dataset:
    from .stored import open_stored

    with open_stored(path) as stored:
        return stored.load()


def add_dataset(cases: Cases, dataset: xr.Dataset) -> None:
    for name, variable in dataset.variables.items():
        copy = xr.Variable(variable.dims, variable.values, dict(variable.attrs))
        if split_title(str(name))[0] in cases.declared:
            cases.add(str(name), copy)
        else:
            cases.labels[str(name)] = copy
    cases.made_by = recorded_study(dataset)
    if "dvsweep_format" not in dataset.attrs:
        cases.warn_of_near_misses()


def add_frame(cases: Cases, frame: pd.DataFrame) -> None:
    if frame.empty:
        raise InputError("the table of cases is empty; add at least one row")
    if any(frame.index.names) or not frame.index.equals(pd.RangeIndex(len(frame))):
        names = [name or "index" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    for title, column in frame.items():
        spec = cases.declared.get(split_title(str(title))[0])
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            column = column.dt.tz_convert(None)
        if column.dtype.kind in "fiubMm":
            nullable = column.dtype.kind in "fiub" and column.hasnans
            values = column.to_numpy(float, na_value=np.nan) if nullable else column.to_numpy()
            cases.add(str(title), xr.Variable("case", values))
            continue
        cells = ["" if pd.isna(cell) else str(cell).strip() for cell in column]
        if spec is None:
            cases.add(str(title), xr.Variable("case", np.array(cells, dtype=object)))
        else:
            sheet = Sheet(cases.source, [str(title)], [cells], list(range(len(cells))))
            add_column(cases, NumberReader(sheet, [0], None), 0)
    cases.warn_of_near_misses()


def add_sheet(cases: Cases, sheet: Sheet, decimal: str | None) -> None:
    specs = [cases.declared.get(split_title(title)[0]) for title in sheet.header]
    numeric = {i: spec for i, spec in enumerate(specs) if spec and spec.kind not in (CHOICE, DATE)}
    absorb_units_row(sheet, numeric)
    reader = NumberReader(sheet, numeric, decimal)
    for number, title in enumerate(sheet.header):
        if title or any(sheet.columns[number]):
            add_column(cases, reader, number)
    cases.warnings += sheet.warnings
    cases.warn_of_near_misses()


def absorb_units_row(sheet: Sheet, numeric: Mapping[int, Input]) -> None:
    """Units in a row of their own, under the header, are moved up into it."""
    first = {i: sheet.columns[i][0].strip("[]()") for i in numeric}
    if len(sheet.lines) < 2 or any(re.match(r"[-+−]?[\d.,]", cell) for cell in first.values()):
        return
    units = {i: unit for i, unit in first.items() if unit.lower() not in BLANKS}
    only_dashes = all(column[0] in ("", "-") for column in sheet.columns)
    fitting = all(conversion_factor(unit, numeric[i].kind.unit) for i, unit in units.items())
    if only_dashes or (units and fitting):
        for i, unit in units.items():
            sheet.header[i] += "" if split_title(sheet.header[i])[1] else f" [{unit}]"
        sheet.columns, sheet.lines = [column[1:] for column in sheet.columns], sheet.lines[1:]


def add_column(cases: Cases, reader: NumberReader, number: int) -> None:
    sheet = reader.sheet
    title, cells = sheet.header[number], sheet.columns[number]
    name, unit = split_title(title)
    spec = cases.declared.get(name)
    if spec is None:
        values = read_label(reader, number)
    elif spec.kind is DATE:
        values = read_dates(sheet, number, name)
    elif spec.kind is CHOICE:
        values = np.array(cells, dtype=object)
    else:
        values = reader.column(number, name, unit or spec.kind.unit)
    cases.add(title, xr.Variable("case", values))
    cases.unreadable = cases.unreadable or reader.unreadable


def read_label(reader: NumberReader, number: int) -> np.ndarray:
    """Numbers if nothing is lost by that, else text: 007 and a 20-digit serial stay as written."""
    cells = reader.sheet.columns[number]
    plain = re.compile(r"(-?(0|[1-9]\d{0,14})([.,]\d+([eE][-+]?\d+)?|[eE][-+]\d+)?)?")
    if any(cells) and all(map(plain.fullmatch, cells)):
        with contextlib.suppress(InputError):
            return reader.column(number, "label", "1", strict=True)
    return np.array(cells, dtype=object)
