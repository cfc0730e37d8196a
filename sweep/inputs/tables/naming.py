"""Which column feeds which input.

`columns` decides first, then the inputs' own names. The field's names only fill what is still open,
so a table means what it meant before they were known, unless it left an input to its default.
"""

import fnmatch
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ...errors import AmbiguousError, InputError, unknown
from ..declarations import ANGLE, DATE, SIGNED_ANGLE, Input
from ..values import as_floats, read_value
from .numbers import NumberReader
from .reading import Reading, read_column
from .table import Column
from .titles import split_title
from .vocabulary import Match, Vocabulary, loose_forms, loosely, spellings

LARGEST_ANGLE = 720  # which tells the radius `ra` from the angle


class Feed(NamedTuple):
    column: Column
    match: Match
    reading: Reading


class Claim(NamedTuple):
    column: Column
    match: Match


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
                    self.take(column, match, self.vocabulary.unit_for(column.title, match.spec))
                else:
                    self.settled.append(column)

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
            if (match := self.vocabulary.exact(column.title)) and match.spec.name not in chosen:
                self.take(column, match)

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
            if not self.is_credible(claim) or (values := self.fitting_values(claim)) is None:
                continue
            peers = [c for c in claims if c.match.spec is spec and c.column not in self.settled]
            rivals = [c for c in peers if self.weakness(c) == self.weakness(claim)]
            if rival := next((c for c in rivals if self.differs(c, values)), None):
                self.refuse_rivals(claim, rival)
            else:
                self.take(*claim)

    def weakness(self, claim: Claim) -> tuple[bool, ...]:
        is_shared = len(self.vocabulary.recognised(claim.column.title)) > 1
        return bool(claim.column.line), is_shared, is_bare_letter(claim)

    def priority(self, claim: Claim) -> tuple[Any, ...]:
        """What is needed goes first. So does half an orbit, lest a circle shut out both halves."""
        spec, (is_setting, is_shared, is_letter) = claim.match.spec, self.weakness(claim)
        is_bare = not (claim.match.unit or claim.column.units or spec.kind is DATE)
        share = min(spec.gives.values(), default=1)
        return not spec.is_needed, is_setting, is_shared, is_letter, share > 0.5, is_bare

    def is_credible(self, claim: Claim) -> bool:
        """A column `i` is a counter, unless the likes of `a` and `e` are read beside it."""
        if claim.match.spec.is_needed or not is_bare_letter(claim):
            return True
        fed = (name for name, feed in self.feeds.items() if feed.match.name)
        return any(min(map(len, self.vocabulary.names[name])) == 1 for name in fed)

    def is_held(self, claim: Claim) -> bool:
        """Whether the name is one that another input casts doubt on."""
        pattern, names = claim.match.spec.known_as.unless
        is_such = claim.match.name in spellings(claim.match.spec, names)
        return is_such and bool(fnmatch.filter((spec.name for spec in self.given), pattern))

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


def floats_of(spec: Input, value: Any) -> np.ndarray:
    """Canonical units are not known yet, so a value that has those is taken as it stands."""
    try:
        variable = read_value(spec, value, canonical=False, from_table=True)
    except InputError:
        variable = read_value(spec, value, canonical=True, from_table=True)
    return as_floats(spec, variable.values)


def agree(values: np.ndarray, others: np.ndarray) -> bool:
    """To the digits that a table is printed with. Dates, being large numbers, to the day."""
    if values.shape != others.shape and values.size > 1 and others.size > 1:
        return False
    close = np.isclose(values, others, rtol=1e-3, atol=1e-9, equal_nan=True)
    return bool(np.all(close & ~(np.abs(np.nan_to_num(values) - np.nan_to_num(others)) > 86400)))


def label_name(column: Column, taken: Mapping[str, xr.Variable]) -> str:
    name = split_title(column.title)[0] or "unnamed"
    while name in taken:
        name += "_"
    return name
