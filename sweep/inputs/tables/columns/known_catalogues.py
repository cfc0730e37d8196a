"""Matching the columns of a known database's export, whose titles are too short to match alone."""

import re
from collections.abc import Collection, Mapping

from ...dates.annotations import MIXED_CALENDAR
from ...declarations import Catalogue, Input
from ..aliases import Match, Vocabulary
from ..table import Column, Table
from ..titles import split_title


def catalogue_for(declared: Mapping[str, Input], passed: Collection[str]) -> Catalogue | None:
    """Return the catalogue whose columns can replace an input that is still missing, or None."""
    missing = (spec for name, spec in declared.items() if name not in passed)
    return next(filter(None, (spec.table_hints.catalogue for spec in missing)), None)


def columns_by_title(table: Table, catalogue: Catalogue) -> dict[str, Column]:
    """Map the titles of a table's columns, as the catalogue would write them, to those columns.

    Case is ignored, except in a letter such as Q whose capital has its own meaning. Even that is
    ignored if every other title of one letter is a capital.
    """
    written = {column: re.split(r"\s*[\[(]", column.title.strip())[0] for column in table.columns}
    shows_case = any(len(title) == 1 and title.islower() for title in written.values())
    capitals = catalogue.capitals if shows_case else {}
    by_case = sorted(table.columns, key=lambda column: column.title.islower())
    return {capitals.get(written[c], split_title(c.title)[0]): c for c in by_case}


def follow_catalogue(
    table: Table, vocabulary: Vocabulary, passed: Collection[str]
) -> dict[str, Column]:
    """Match a catalogue's columns as `columns` would.

    Return the columns that belong to it and that `columns` does not name, by their titles in it.
    """
    catalogue, declared = vocabulary.catalogue, vocabulary.declared
    if catalogue is None or not vocabulary.catalogued([c.title for c in table.columns]):
        return {}
    columns = columns_by_title(table, catalogue)
    named = [spec for column in table.columns for spec in vocabulary.meanings(column.title)]
    if any(spec.table_hints.catalogue is catalogue for spec in named):
        return {}
    exact = (spec for c in table.columns for spec in vocabulary.meanings(c.title, True))
    given = {*passed, *(spec.name for spec in exact)}
    unchosen = {n: c for n, c in columns.items() if vocabulary.key_for(c.title) is None}
    for forms in catalogue.quantities:
        for form in remaining_forms(forms, given):
            if all(title in unchosen for title in form):
                for title, (name, unit) in form.items():
                    column, spec = unchosen[title], declared[name]
                    is_stated = column.units or split_title(column.title)[1]
                    is_used = unit == MIXED_CALENDAR or not is_stated
                    vocabulary.chosen[column.title] = Match(spec, unit * is_used)
                break
    return {name: column for name, column in unchosen.items() if name in catalogue.units}


def remaining_forms(
    forms: tuple[Mapping[str, tuple[str, str]], ...], given: set[str]
) -> list[dict[str, tuple[str, str]]]:
    """Return the sets of columns that agree with the inputs already given, without those inputs."""
    begun = [form for form in forms if any(name in given for name, _ in form.values())]
    return [{t: feed for t, feed in f.items() if feed[0] not in given} for f in begun or forms]
