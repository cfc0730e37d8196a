"""Matching the columns of a known database's export, whose titles are too short to match alone."""

from collections.abc import Collection, Mapping

from ...declarations import Catalogue, Input
from ..aliases import Match, Vocabulary
from ..table import Column, Table
from ..titles import split_title


def catalogue_for(declared: Mapping[str, Input], passed: Collection[str]) -> Catalogue | None:
    """Return the catalogue whose columns can replace an input that is still missing, or None."""
    missing = (spec for name, spec in declared.items() if name not in passed)
    return next(filter(None, (spec.table_hints.catalogue for spec in missing)), None)


def follow_catalogue(table: Table, vocabulary: Vocabulary, passed: Collection[str]) -> list[Column]:
    """Match a catalogue's columns as `columns` would, and return the columns that belong to it."""
    catalogue, declared = vocabulary.catalogue, vocabulary.declared
    if catalogue is None or not vocabulary.catalogued([c.title for c in table.columns]):
        return []
    # Q and q differ, so a title in capitals is used only if there is none in lower case.
    by_case = sorted(table.columns, key=lambda column: column.title.islower())
    columns = {split_title(column.title)[0]: column for column in by_case}
    named = [spec for column in table.columns for spec in vocabulary.meanings(column.title)]
    if any(spec.table_hints.catalogue is catalogue for spec in named):
        return []
    exact = (spec for c in table.columns for spec in vocabulary.meanings(c.title, True))
    given = {*passed, *(spec.name for spec in exact)}
    unchosen = {n: c for n, c in columns.items() if vocabulary.key_for(c.title) is None}
    for forms in catalogue.quantities:
        for form in remaining_forms(forms, given):
            if all(title in unchosen for title in form):
                for title, (name, unit) in form.items():
                    column, spec = unchosen[title], declared[name]
                    is_stated = column.units or split_title(column.title)[1]
                    vocabulary.chosen[column.title] = Match(spec, "" if is_stated else unit)
                break
    return [column for name, column in columns.items() if name in catalogue.titles]


def remaining_forms(
    forms: tuple[Mapping[str, tuple[str, str]], ...], given: set[str]
) -> list[dict[str, tuple[str, str]]]:
    """Return the sets of columns that agree with the inputs already given, without those inputs."""
    begun = [form for form in forms if any(name in given for name, _ in form.values())]
    return [{t: feed for t, feed in f.items() if feed[0] not in given} for f in begun or forms]
