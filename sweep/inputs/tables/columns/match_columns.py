"""Which column feeds which input.

`columns` decides first, then the inputs' own names. The field's names only fill what is still open,
so a table means what it meant before they were known, unless it left an input to its default.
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
from ..aliases import Match, Vocabulary, loose_forms, loosely, unit_fits
from ..numbers import NumberReader
from ..table import Column
from ..titles import split_title
from .compare import FREED, agree, floats_of
from .read_values import Reading, read_column

LARGEST_ANGLE = 720  # which tells the radius `ra` from the angle


class Feed(NamedTuple):
    column: Column
    match: Match
    reading: Reading


class Claim(NamedTuple):
    column: Column
    match: Match


class Priority(NamedTuple):
    """Of two claims, the one that is false first goes first."""

    is_optional: bool
    is_setting: bool
    has_other_meanings: bool
    is_bare_letter: bool
    is_whole: bool  # half an orbit goes first, lest a circle shut out both halves
    lacks_unit: bool


def is_open(spec: Input, given: Collection[Input]) -> bool:
    """Whether nothing given says what this input would, in its form or another."""
    taken = {q: sum(other.gives.get(q, 0) for other in given) for q in spec.gives}
    return spec not in given and all(taken[q] + share < 1.001 for q, share in spec.gives.items())


@dataclass
class Naming:
    vocabulary: Vocabulary
    numbers: NumberReader
    passed: Mapping[str, Any]  # the inputs that come from outside the table
    feeds: dict[str, Feed] = field(default_factory=dict)
    settled: list[Column] = field(default_factory=list)  # of which nothing more need be said
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.table = self.numbers.table

    @property
    def given(self) -> list[Input]:
        return [self.vocabulary.declared[name] for name in (*self.passed, *self.feeds)]

    def take(self, column: Column, match: Match, titled: str = "") -> None:
        if match.spec.name in self.feeds:
            raise InputError(
                f"{self.table.source} gives {match.spec.name} twice; remove one of the columns"
            )
        self.feeds[match.spec.name] = Feed(
            column, match, read_column(self.numbers, column, match, titled)
        )
        self.settled.append(column)

    def follow_choices(self) -> None:
        for key, match in self.vocabulary.chosen.items():
            for column in self.columns_called(key):
                if match:
                    self.take_chosen(column, match)
                else:
                    self.settled.append(column)

    def take_chosen(self, column: Column, match: Match) -> None:
        spec, titled = match.spec, self.vocabulary.unit_for(column.title, match.spec)
        self.take(column, match, titled if unit_fits(spec, titled) or not match.unit else "")
        last_word = column.title.replace(" ", "_").rpartition("_")[2]
        may_be_unit = split_title(column.title)[1] or (
            last_word == "min" and unit_fits(spec, "min")
        )
        if (
            may_be_unit
            and spec.kind.unit not in ("", "1")
            and not (match.unit or titled or column.units)
        ):
            self.warnings.append(
                f"{self.table.called(column)} is read in {spec.kind.unit}, as its title has no "
                f'clear unit; give one in columns, as in "{spec.name} [{spec.kind.unit}]"'
            )

    def columns_called(self, key: str) -> list[Column]:
        """As written if any is so, since `q` and `Q` may be two columns; else in any spelling."""
        columns = [*self.table.columns, *self.table.settings]
        found = [c for c in columns if self.vocabulary.key_for(c.title) == key]
        if not (found := found or [c for c in columns if loosely(key) in loose_forms(c.title)]):
            titles = [column.title for column in self.table.columns]
            raise unknown(f"a column of {self.table.source}", key, titles)
        return [column for column in found if not column.line] or found

    def take_exact(self) -> None:
        chosen = set(self.feeds)
        for column in self.unsettled(self.table.columns):
            match = self.vocabulary.exact(column.title)
            if match and not (
                match.spec.name in chosen or self.stays_a_label(Claim(column, match))
            ):
                self.take(column, match)

    def stays_a_label(self, claim: Claim) -> bool:
        spec = claim.match.spec
        if not spec.yields_to_labels:
            return False
        named = [s for c in self.table.columns for s in self.vocabulary.meanings(c.title)]
        named += self.given
        if not is_open(spec, {other for other in named if not other.yields_to_labels}):
            return True
        if spec.needs_one_of and not any(other.name in spec.needs_one_of for other in named):
            return True
        if spec.names_files:  # several of them are an error, and no reason to ignore them
            return not all(could_name_files(spec, str(x)) for x in np.ravel(claim.column.cells))
        return self.fitting_values(claim) is None

    def unsettled(self, columns: list[Column]) -> list[Column]:
        return [column for column in columns if column not in self.settled]

    def take_recognised(self) -> None:
        columns = self.unsettled([*self.table.columns, *self.table.settings])
        claims = [Claim(c, match) for c in columns for match in self.vocabulary.recognised(c.title)]
        claims = sorted((c for c in claims if not c.column.in_comment), key=self.priority)
        for claim in claims:
            spec = claim.match.spec
            if claim.column in self.settled or not is_open(spec, self.given) or self.is_held(claim):
                continue
            is_credible = self.is_credible(claim) and not self.stays_a_label(claim)
            if not is_credible or (values := self.fitting_values(claim)) is None:
                continue
            peers = [c for c in claims if c.match.spec is spec and c.column not in self.settled]
            rank = self.priority(claim)._replace(lacks_unit=False)
            rivals = [c for c in peers if self.priority(c)._replace(lacks_unit=False) == rank]
            if rival := next((c for c in rivals if self.differs(c, values)), None):
                self.refuse_rivals(claim, rival)
            else:
                self.take(*claim)

    def priority(self, claim: Claim) -> Priority:
        column, (spec, unit, _) = claim
        return Priority(
            is_optional=not spec.is_needed,
            is_setting=bool(column.line),
            has_other_meanings=len(self.vocabulary.recognised(column.title)) > 1,
            is_bare_letter=is_bare_letter(claim),
            is_whole=min(spec.gives.values(), default=1) > 0.5,
            lacks_unit=not (unit or column.units or spec.kind is DATE),
        )

    def is_credible(self, claim: Claim) -> bool:
        """A column `i` is a counter, unless two more that go by letters are read beside it."""
        if claim.match.spec.is_needed or not is_bare_letter(claim):
            return True
        fed = (name for name, feed in self.feeds.items() if feed.match.name)
        return sum(min(map(len, self.vocabulary.names[name])) == 1 for name in fed) > 1

    def is_held(self, claim: Claim) -> bool:
        """Whether the name is one that another input casts doubt on."""
        condition, titles = claim.match.spec.known_as.unless
        return self.holds(condition) and bool(re.search(titles, claim.column.title, re.IGNORECASE))

    def holds(self, condition: str) -> bool:
        """Whether an input that this glob matches is given; for `name=word`, with that choice."""
        pattern, _, word = condition.partition("=")
        names = fnmatch.filter((spec.name for spec in self.given), pattern)
        return any(not word or word in self.choices_of(name) for name in names)

    def choices_of(self, name: str) -> set[str]:
        value = self.feeds[name].reading.variable if name in self.feeds else self.passed[name]
        return set(read_value(self.vocabulary.declared[name], value, False, True).values.flat)

    def fitting_values(self, claim: Claim) -> np.ndarray | None:
        """The values as a kernel would get them, unless most could not be this input's."""
        spec = claim.match.spec
        try:
            values = floats_of(spec, read_column(self.numbers, *claim).variable)
        except InputError as error:
            is_vital = spec.is_needed and not claim.column.line and is_open(spec, self.given)
            if is_vital and isinstance(error, AmbiguousError):
                raise
            return None
        if values is FREED:
            return values
        fits = spec.rule.holds(values)
        if spec.kind in (ANGLE, SIGNED_ANGLE) and not (claim.match.unit or claim.column.units):
            fits &= np.abs(values) <= LARGEST_ANGLE
        return values if fits.any() and 2 * fits.sum() >= (~np.isnan(values)).sum() else None

    def differs(self, claim: Claim, values: np.ndarray) -> bool:
        own = self.fitting_values(claim)
        return own is not None and not agree(own, values)

    def refuse_rivals(self, claim: Claim, rival: Claim) -> None:
        spec, title = claim.match.spec, claim.column.title
        message = (
            f"{self.table.called(claim.column)} and {rival.column.title!r} could each be "
            f'{spec.name}, and they differ; say which is, as in columns = {{ "{title}" = '
            f'"{spec.name}" }}'
        )
        if spec.is_needed:
            raise AmbiguousError(message)
        self.warnings.append(f"{message}. Until then it takes its default")
        self.settled += [claim.column, rival.column]


def is_bare_letter(claim: Claim) -> bool:
    name = claim.match.name
    is_own = name == claim.match.spec.name.lower()
    return (
        len(name) == 1 and name.isascii() and not (is_own or claim.match.unit or claim.column.units)
    )
