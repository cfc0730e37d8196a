"""Deciding which column gives which input.

The option `columns` decides first, and then the inputs' own names. Aliases fill only the inputs
that are still open, so an alias never changes the meaning of a column that has an input's own name.
"""

import fnmatch
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ....errors import AmbiguousError, InputError, unknown
from ...declarations import ANGLE, DATE, SIGNED_ANGLE, Input
from ...values.file_lists import could_name_files
from ...values.read import read_value
from ..aliases import Match, Vocabulary, normalize_title, normalized_forms, unit_fits
from ..numbers import NumberReader
from ..table import Column
from ..titles import split_title
from .compare import FREED, agree, floats_of
from .read_values import ColumnValues, read_column

LARGEST_ANGLE = 720  # degrees: a column `ra` with larger values is an apoapsis radius


class MatchedColumn(NamedTuple):
    """A column that gives an input, with its values."""

    column: Column
    match: Match
    reading: ColumnValues


class PossibleMatch(NamedTuple):
    """A column, and an input that it might give."""

    column: Column
    match: Match


class Priority(NamedTuple):
    """The order in which possible matches are tried. They sort as tuples, with False first."""

    is_optional: bool
    is_setting: bool
    has_other_meanings: bool
    is_bare_letter: bool
    fixes_whole_orbit: bool  # the apses go first, since a whole orbit would exclude both
    lacks_unit: bool


def can_be_given(spec: Input, given: Collection[Input]) -> bool:
    """Return whether an input can still be given,
    because no `given` input fixes the same quantity.
    """
    taken = {
        q: sum(other.table_hints.determines.get(q, 0) for other in given)
        for q in spec.table_hints.determines
    }
    return spec not in given and all(
        taken[q] + share < 1.001 for q, share in spec.table_hints.determines.items()
    )


@dataclass
class ColumnMatcher:
    """The matching of one table's columns to inputs, as far as it has got."""

    vocabulary: Vocabulary
    numbers: NumberReader
    passed: Mapping[str, Any]  # the inputs that come from outside the table
    asked: Collection[str] = ()  # the outputs that the run names
    recorded: Collection[str] | None = None  # if the table is a result, the inputs that made it
    matched_columns: dict[str, MatchedColumn] = field(default_factory=dict)
    decided: list[Column] = field(default_factory=list)  # matched, or certainly labels
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.table = self.numbers.table

    @property
    def given(self) -> list[Input]:
        """The inputs that are given so far, inside the table or outside it."""
        return [self.vocabulary.declared[name] for name in (*self.passed, *self.matched_columns)]

    def take(self, column: Column, match: Match, title_unit: str = "") -> None:
        """Read a column as an input. `title_unit` is as in `read_column`."""
        if match.spec.name in self.matched_columns:
            raise InputError(
                f"{self.table.source} gives {match.spec.name} twice; remove one of the columns"
            )
        self.matched_columns[match.spec.name] = MatchedColumn(
            column, match, read_column(self.numbers, column, match, title_unit)
        )
        self.decided.append(column)

    def apply_columns_option(self) -> None:
        """Match the columns that the option `columns` names."""
        for key, match in self.vocabulary.chosen.items():
            for column in self.columns_called(key):
                if match:
                    self.take_chosen(column, match)
                else:
                    self.decided.append(column)

    def take_chosen(self, column: Column, match: Match) -> None:
        """Read a column that `columns` names,
        and warn if its title has a unit that is not understood.
        """
        spec, title_unit = match.spec, self.vocabulary.unit_for(column.title, match.spec)
        self.take(
            column, match, title_unit if unit_fits(spec, title_unit) or not match.unit else ""
        )
        last_word = column.title.replace(" ", "_").rpartition("_")[2]
        may_be_unit = split_title(column.title)[1] or (
            last_word == "min" and unit_fits(spec, "min")
        )
        if (
            may_be_unit
            and spec.kind.unit not in ("", "1")
            and not (match.unit or title_unit or column.units)
        ):
            self.warnings.append(
                f"{self.table.called(column)} is read in {spec.kind.unit}, as its title has no "
                f'clear unit; give one in columns, as in "{spec.name} [{spec.kind.unit}]"'
            )

    def columns_called(self, key: str) -> list[Column]:
        """Return the columns that a key of `columns` names.

        An exact spelling is preferred, since `q` and `Q` may be two columns.
        """
        columns = [*self.table.columns, *self.table.settings]
        found = [c for c in columns if self.vocabulary.key_for(c.title) == key]
        if not (
            found := found
            or [c for c in columns if normalize_title(key) in normalized_forms(c.title)]
        ):
            titles = [column.title for column in self.table.columns]
            raise unknown(f"a column of {self.table.source}", key, titles)
        return [column for column in found if not column.line] or found

    def take_exact(self) -> None:
        """Match the columns whose titles are inputs' own names."""
        chosen = set(self.matched_columns)
        for column in self.undecided(self.table.columns):
            match = self.vocabulary.exact(column.title)
            if match and not (
                match.spec.name in chosen or self.stays_a_label(PossibleMatch(column, match))
            ):
                self.take(column, match)

    def stays_a_label(self, candidate: PossibleMatch) -> bool:
        """Return whether a column must stay a label, as it was before its input was added.

        It must if its values are invalid for that input, or if it conflicts with other inputs.
        """
        spec = candidate.match.spec
        if self.is_unneeded(spec):
            return True
        if not spec.column_may_stay_label:
            return False
        named = [s for c in self.table.columns for s in self.vocabulary.meanings(c.title)]
        named += self.given
        if not can_be_given(spec, {other for other in named if not other.column_may_stay_label}):
            return True
        if spec.table_hints.needs_one_of and not any(
            other.name in spec.table_hints.needs_one_of for other in named
        ):
            return True
        if spec.names_files:  # several of them are an error, and no reason to ignore them
            return not all(could_name_files(spec, str(x)) for x in np.ravel(candidate.column.cells))
        return self.fitting_values(candidate) is None

    def is_unneeded(self, spec: Input) -> bool:
        """Return whether an input is read from a column only if the run needs it, and does not."""
        if spec.is_found_if_absent and self.recorded is not None:
            return spec.name not in self.recorded
        if not spec.needed_by:
            return False
        if spec.name in self.asked or not can_be_given(spec, self.given):
            return True
        if self.recorded is not None:
            return spec.name not in self.recorded
        chosen = (match.spec.name for match in self.vocabulary.chosen.values() if match)
        return {*self.asked, *self.passed, *chosen}.isdisjoint(spec.needed_by)

    def undecided(self, columns: list[Column]) -> list[Column]:
        """Return those of these columns whose meaning is not yet decided."""
        return [column for column in columns if column not in self.decided]

    def take_recognised(self) -> None:
        """Match the remaining columns by their aliases, in order of `Priority`."""
        columns = self.undecided([*self.table.columns, *self.table.settings])
        candidates = [
            PossibleMatch(c, match)
            for c in columns
            for match in self.vocabulary.recognised(c.title)
        ]
        candidates = sorted((c for c in candidates if not c.column.in_comment), key=self.priority)
        for candidate in candidates:
            spec = candidate.match.spec
            if (
                candidate.column in self.decided
                or not can_be_given(spec, self.given)
                or self.is_doubtful(candidate)
            ):
                continue
            is_credible = self.is_credible(candidate) and not self.stays_a_label(candidate)
            if not is_credible or (values := self.fitting_values(candidate)) is None:
                continue
            peers = [c for c in candidates if c.match.spec is spec and c.column not in self.decided]
            rank = self.priority(candidate)._replace(lacks_unit=False)
            rivals = [c for c in peers if self.priority(c)._replace(lacks_unit=False) == rank]
            if rival := next((c for c in rivals if self.differs(c, values)), None):
                self.refuse_rivals(candidate, rival)
            else:
                self.take(*candidate)

    def priority(self, candidate: PossibleMatch) -> Priority:
        """Return the key by which a possible match is sorted."""
        column, (spec, unit, _) = candidate
        return Priority(
            is_optional=not spec.is_needed,
            is_setting=bool(column.line),
            has_other_meanings=len(self.vocabulary.recognised(column.title)) > 1,
            is_bare_letter=is_bare_letter(candidate),
            fixes_whole_orbit=min(spec.table_hints.determines.values(), default=1) > 0.5,
            lacks_unit=not (unit or column.units or spec.kind is DATE),
        )

    def is_credible(self, candidate: PossibleMatch) -> bool:
        """Return whether a one-letter title can be trusted as an optional input.

        A column `i` is taken as a counter, unless two other inputs that have one-letter names were
        matched by an alias.
        """
        if candidate.match.spec.is_needed or not is_bare_letter(candidate):
            return True
        fed = (name for name, matched in self.matched_columns.items() if matched.match.name)
        return sum(min(map(len, self.vocabulary.names[name])) == 1 for name in fed) > 1

    def is_doubtful(self, candidate: PossibleMatch) -> bool:
        """Return whether another input makes this title doubtful, by the `unless` of its hints."""
        condition, titles = candidate.match.spec.table_hints.unless
        return self.holds(condition) and bool(
            re.search(titles, candidate.column.title, re.IGNORECASE)
        )

    def holds(self, condition: str) -> bool:
        """Return whether a condition holds: a glob that matches a given input, or `name=choice`."""
        pattern, _, word = condition.partition("=")
        names = fnmatch.filter((spec.name for spec in self.given), pattern)
        return any(not word or word in self.choices_of(name) for name in names)

    def choices_of(self, name: str) -> set[str]:
        """Return the words that a given choice takes in any cell."""
        value = (
            self.matched_columns[name].reading.variable
            if name in self.matched_columns
            else self.passed[name]
        )
        return set(read_value(self.vocabulary.declared[name], value, False, True).values.flat)

    def fitting_values(self, candidate: PossibleMatch) -> np.ndarray | None:
        """Return a column's values as floats, or None if most of them are invalid for the input."""
        spec = candidate.match.spec
        try:
            values = floats_of(spec, read_column(self.numbers, *candidate).variable)
        except InputError as error:
            is_vital = (
                spec.is_needed and not candidate.column.line and can_be_given(spec, self.given)
            )
            if is_vital and isinstance(error, AmbiguousError):
                raise
            return None
        if values is FREED:
            return values
        fits = spec.rule.holds(values)
        if spec.kind in (ANGLE, SIGNED_ANGLE) and not (
            candidate.match.unit or candidate.column.units
        ):
            fits &= np.abs(values) <= LARGEST_ANGLE
        return values if fits.any() and 2 * fits.sum() >= (~np.isnan(values)).sum() else None

    def differs(self, candidate: PossibleMatch, values: np.ndarray) -> bool:
        """Return whether a column fits its input but disagrees with these values."""
        own = self.fitting_values(candidate)
        return own is not None and not agree(own, values)

    def refuse_rivals(self, candidate: PossibleMatch, rival: PossibleMatch) -> None:
        """Raise or warn that two columns could each give an input, and disagree."""
        spec, title = candidate.match.spec, candidate.column.title
        message = (
            f"{self.table.called(candidate.column)} and {rival.column.title!r} could each be "
            f'{spec.name}, and they differ; say which is, as in columns = {{ "{title}" = '
            f'"{spec.name}" }}'
        )
        if spec.is_needed:
            raise AmbiguousError(message)
        self.warnings.append(f"{message}. Until then it takes its default")
        self.decided += [candidate.column, rival.column]


def is_bare_letter(candidate: PossibleMatch) -> bool:
    """Return whether a title is a one-letter alias with no unit."""
    name = candidate.match.name
    is_own = name == candidate.match.spec.name.lower()
    return (
        len(name) == 1
        and name.isascii()
        and not (is_own or candidate.match.unit or candidate.column.units)
    )
