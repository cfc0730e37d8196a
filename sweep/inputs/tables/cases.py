"""`cases=`: a table or a Dataset, sorted into the problem's inputs and labels that ride along."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...errors import InputError, unknown
from ...formats.result_format import recorded_study
from ..declarations import CHOICE, DATE, Input
from ..study import TABLES
from .aliases import Vocabulary
from .columns import diagnostics
from .columns.known_catalogues import catalogue_for, follow_catalogue
from .columns.match_columns import Naming
from .columns.read_values import read_label
from .layout.notes_and_units import read_margins
from .numbers import UNREADABLE, NumberReader
from .sources import find_table
from .table import Column, Table
from .titles import split_title


@dataclass
class Cases:
    naming: Naming
    inputs: dict[str, xr.Variable]
    labels: dict[str, xr.Variable]
    made_by: dict[str, Any]  # the study, if the cases are a result
    is_result: bool
    warnings: list[str]

    @property
    def unreadable(self) -> list[str]:
        """Where the first bad cell is, in words."""
        return [text for feed in self.naming.feeds.values() for text in feed.reading.unreadable][:1]

    @property
    def summary(self) -> str:
        return diagnostics.summary(self.naming, self.labels)

    @property
    def guesses(self) -> list[str]:
        return list(diagnostics.guesses(self.naming))

    def doubts(self, given: Collection[Input]) -> list[str]:
        return list(diagnostics.doubts(self.naming, given, self.is_result))


def read_cases(
    source: Any, declared: Mapping[str, Input], folder: Path, passed: Mapping[str, Any]
) -> Cases:
    """`passed` holds the inputs that come from outside the table."""
    options = source if isinstance(source, dict) else {"file": source}
    warnings = check_options(options)
    vocabulary = Vocabulary(declared, options.get("columns"), catalogue_for(declared, passed))
    table = find_table(options, vocabulary, folder)
    is_result = table.dataset is not None and "dvsweep_format" in table.dataset.attrs
    catalogued = [] if is_result else follow_catalogue(table, vocabulary, passed)
    if table.dataset is None:
        read_margins(table, vocabulary)
    numbers = NumberReader(table, numeric_columns(table, vocabulary, True), options.get("decimal"))
    naming = Naming(vocabulary, numbers, passed)
    naming.follow_choices()
    naming.take_exact()
    if twice := sorted(naming.feeds.keys() & passed.keys()):
        raise InputError(f"{twice[0]} is given twice, in {table.source} and as an input; drop one")
    # Only now, lest a label's decimal marks cast doubt on a column that is surely an input.
    numbers.numeric, numbers.evidence = numeric_columns(table, vocabulary, False), None
    naming.settled += catalogued
    if not is_result:  # whose labels were labels when it was made
        naming.take_recognised()
    refuse_second_header(naming)
    warnings += [*table.all_warnings(), *naming.warnings, *diagnostics.guesses(naming, True)]
    order = [*table.columns, *table.settings]
    feeds = sorted(naming.feeds.items(), key=lambda item: order.index(item[1].column))
    inputs = {name: feed.reading.variable for name, feed in feeds}
    made_by = {} if table.dataset is None else recorded_study(table.dataset)
    cases = Cases(naming, inputs, read_labels(naming), made_by, is_result, warnings)
    if not any(feed.column in table.columns for feed in naming.feeds.values()):
        names = ", ".join(cases.labels) or "nothing"
        fault = f"{table.source} holds {names}, and none is an input; rename a column"
        if (catalogue := vocabulary.catalogue) and cases.labels.keys() & catalogue.feeds.keys():
            fault += (
                f"; an export of {catalogue.name} needs {', '.join(catalogue.known_by.split())}"
            )
        raise InputError("; ".join([fault, *naming.warnings, *cases.doubts(naming.given)]))
    return cases


def check_options(options: Mapping[str, Any]) -> list[str]:
    for key, example in (("encoding", "cp1252"), ("decimal", ",")):
        if not isinstance(options.get(key), str | None):
            raise InputError(f'{key} = {options[key]!r} must be text, as in {key} = "{example}"')
    keys = TABLES["cases"]
    return [str(unknown("a key of cases", key, keys)) for key in options if key not in keys]


def numeric_columns(table: Table, vocabulary: Vocabulary, exact_only: bool) -> list[Column]:
    def holds_numbers(title: str) -> bool:
        return any(s.kind not in (CHOICE, DATE) for s in vocabulary.meanings(title, exact_only))

    return [column for column in table.columns if column.is_text and holds_numbers(column.title)]


def refuse_second_header(naming: Naming) -> None:
    """The rows under it may have other units, another order or another body."""
    for column, _, (variable, unreadable) in naming.feeds.values():
        if not (unreadable and column.dims and column.is_text):
            continue
        is_bad = (
            np.isnat(variable.values)
            if variable.dtype.kind == "M"
            else variable.values == UNREADABLE
        )
        for row in np.flatnonzero(is_bad)[:1000]:
            if len(cell := column.cells[row]) > 2 and naming.vocabulary.meanings(cell):
                raise InputError(
                    f"{naming.table.place(column, row)} holds {cell!r}, as if a second table began "
                    "there; keep one table to a file"
                )


def read_labels(naming: Naming) -> dict[str, xr.Variable]:
    """Every column, but for those that feed the input whose very name they have."""
    own = [f.column for name, f in naming.feeds.items() if split_title(f.column.title)[0] == name]
    labels: dict[str, xr.Variable] = {}
    for column in naming.table.columns:
        is_empty = column.is_text and not (column.title or any(column.cells))
        if column not in own and not is_empty:
            name = label_name(column, labels) if naming.table.dataset is None else column.title
            labels[name] = read_label(naming.numbers, column)
    return labels


def label_name(column: Column, taken: Mapping[str, xr.Variable]) -> str:
    name = split_title(column.title)[0] or "unnamed"
    while name in taken:
        name += "_"
    return name
