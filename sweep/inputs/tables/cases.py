"""Reading `cases=`: a table or a Dataset, divided into the problem's inputs and labels."""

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
from .columns.identities import check_identities
from .columns.known_catalogues import catalogue_for, follow_catalogue
from .columns.match_columns import ColumnMatcher
from .columns.read_values import read_label
from .layout.notes_and_units import read_margins
from .numbers import UNREADABLE, NumberReader
from .sources import find_table
from .table import Column, Table
from .titles import split_title


@dataclass
class Cases:
    """The inputs and labels that a table of cases gives, and what to tell the user about them."""

    matcher: ColumnMatcher
    inputs: dict[str, xr.Variable]
    labels: dict[str, xr.Variable]
    made_by: dict[str, Any]  # the study, if the cases are a result
    is_result: bool
    warnings: list[str]

    @property
    def unreadable(self) -> list[str]:
        """A list that holds the message for the first unreadable cell, if there is one."""
        return [
            text
            for matched in self.matcher.matched_columns.values()
            for text in matched.reading.unreadable
        ][:1]

    @property
    def summary(self) -> str:
        """One line that says which column gives which input."""
        return diagnostics.summary(self.matcher, self.labels)

    @property
    def guesses(self) -> list[str]:
        """A message for each column that was matched by an alias."""
        return list(diagnostics.guesses(self.matcher))

    def doubts(self, given: Collection[Input], outputs: Collection[str] = ()) -> list[str]:
        """Return a warning for each unused column that looks like an input that is not `given`.

        In an exported result, a column named after one of the `outputs` is not doubted.
        """
        return list(diagnostics.doubts(self.matcher, given, outputs, self.is_result))


def read_cases(
    source: Any,
    declared: Mapping[str, Input],
    folder: Path,
    passed: Mapping[str, Any],
    asked: Collection[str] = (),
) -> Cases:
    """Find a table, match its columns to inputs, and read them.

    `passed` holds the inputs that are given outside the table, and `asked` the outputs that the run
    names.
    """
    options = source if isinstance(source, dict) else {"file": source}
    warnings = check_options(options)
    vocabulary = Vocabulary(declared, options.get("columns"), catalogue_for(declared, passed))
    table = find_table(options, vocabulary, folder)
    is_result = table.dataset is not None and "dvsweep_format" in table.dataset.attrs
    catalogued = {} if is_result else follow_catalogue(table, vocabulary, passed)
    if table.dataset is None:
        read_margins(table, vocabulary)
    numbers = NumberReader(table, numeric_columns(table, vocabulary, True), options.get("decimal"))
    made_by = {} if table.dataset is None else recorded_study(table.dataset)
    matcher = ColumnMatcher(vocabulary, numbers, passed, asked, made_by.get("inputs"))
    matcher.apply_columns_option()
    matcher.take_exact()
    if twice := sorted(matcher.matched_columns.keys() & passed.keys()):
        raise InputError(f"{twice[0]} is given twice, in {table.source} and as an input; drop one")
    # This comes only now, so that a label's decimal marks cannot affect a certain input.
    numbers.numeric, numbers.evidence = numeric_columns(table, vocabulary, False), None
    matcher.decided += catalogued.values()
    if not is_result:  # whose labels were labels when it was made
        matcher.take_recognised()
    refuse_second_header(matcher)
    if catalogued and vocabulary.catalogue:
        check_identities(matcher, vocabulary.catalogue, catalogued)
    warnings += [*table.all_warnings(), *matcher.warnings, *diagnostics.guesses(matcher, True)]
    order = [*table.columns, *table.settings]
    feeds = sorted(matcher.matched_columns.items(), key=lambda item: order.index(item[1].column))
    inputs = {name: matched.reading.variable for name, matched in feeds}
    cases = Cases(matcher, inputs, read_labels(matcher), made_by, is_result, warnings)
    require_an_input(cases)
    return cases


def require_an_input(cases: Cases) -> None:
    """Raise unless at least one column gives an input."""
    matcher, table = cases.matcher, cases.matcher.table
    if any(matched.column in table.columns for matched in matcher.matched_columns.values()):
        return
    names = ", ".join(cases.labels) or "nothing"
    fault = f"{table.source} holds {names}, and none is an input; rename a column"
    if (catalogue := matcher.vocabulary.catalogue) and cases.labels.keys() & catalogue.feeds.keys():
        fault += f"; an export of {catalogue.name} needs {', '.join(catalogue.known_by.split())}"
    raise InputError("; ".join([fault, *matcher.warnings, *cases.doubts(matcher.given)]))


def check_options(options: Mapping[str, Any]) -> list[str]:
    """Check the keys of `[cases]`, and return a warning for each unknown one."""
    for key, example in (("encoding", "cp1252"), ("decimal", ",")):
        if not isinstance(options.get(key), str | None):
            raise InputError(f'{key} = {options[key]!r} must be text, as in {key} = "{example}"')
    keys = TABLES["cases"]
    return [str(unknown("a key of cases", key, keys)) for key in options if key not in keys]


def numeric_columns(table: Table, vocabulary: Vocabulary, exact_only: bool) -> list[Column]:
    """Return the columns of text whose titles could give a numeric input."""

    def holds_numbers(title: str) -> bool:
        return any(s.kind not in (CHOICE, DATE) for s in vocabulary.meanings(title, exact_only))

    return [column for column in table.columns if column.is_text and holds_numbers(column.title)]


def refuse_second_header(matcher: ColumnMatcher) -> None:
    """Raise if a header appears again among the rows,
    since those below it may mean something else.
    """
    for column, _, (variable, unreadable) in matcher.matched_columns.values():
        if not (unreadable and column.dims and column.is_text):
            continue
        is_bad = (
            np.isnat(variable.values)
            if variable.dtype.kind == "M"
            else variable.values == UNREADABLE
        )
        for row in np.flatnonzero(is_bad)[:1000]:
            if len(cell := column.cells[row]) > 2 and matcher.vocabulary.meanings(cell):
                raise InputError(
                    f"{matcher.table.place(column, row)} holds {cell!r}, as if a second table "
                    "began there; keep one table to a file"
                )


def read_labels(matcher: ColumnMatcher) -> dict[str, xr.Variable]:
    """Return every column as a label, except those whose title is exactly their input's name."""
    own = [
        f.column
        for name, f in matcher.matched_columns.items()
        if split_title(f.column.title)[0] == name
    ]
    labels: dict[str, xr.Variable] = {}
    for column in matcher.table.columns:
        is_empty = column.is_text and not (column.title or any(column.cells))
        if column not in own and not is_empty:
            name = label_name(column, labels) if matcher.table.dataset is None else column.title
            labels[name] = read_label(matcher.numbers, column)
    return labels


def label_name(column: Column, taken: Mapping[str, xr.Variable]) -> str:
    """Return a column's title as a name that no other label has."""
    name = split_title(column.title)[0] or "unnamed"
    while name in taken:
        name += "_"
    return name
