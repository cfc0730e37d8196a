"""What the user is told of a table's naming, so that no default is used or replaced in silence."""

import contextlib
import re
from collections.abc import Collection, Iterator

import numpy as np

from ...errors import InputError
from ..declarations import CHOICE, Input
from .naming import Claim, Feed, Naming, agree, floats_of, is_open
from .table import Column
from .titles import owners
from .vocabulary import Match


def summary(naming: Naming, labels: Collection[str]) -> str:
    feeds = ", ".join(
        f"{feed.column.title} -> {name}{unit_of(feed)}" for name, feed in naming.feeds.items()
    )
    return f"{naming.table.source}: {feeds}; labels: {', '.join(labels) or 'none'}"


def unit_of(feed: Feed) -> str:
    unit = str(feed.reading.variable.attrs.get("units", feed.match.spec.kind.unit))
    return "" if unit in ("", "1") else f" [{unit}]"


def guesses(naming: Naming, corrections_only: bool = False) -> Iterator[str]:
    """Each column that feeds an input under one of the field's names."""
    for name, (column, match, reading) in naming.feeds.items():
        spec = match.spec
        is_correction = not spec.is_needed and not is_default(spec, reading.variable)
        if match.name and (is_correction or not corrections_only):
            yield (
                f"{naming.table.called(column)} feeds {name}"
                + ", in place of its default" * is_correction
                + f"; {how_to_say(column, name)}"
            )


def how_to_say(column: Column, name: str) -> str:
    return f'columns = {{ "{column.title}" = "{name}" }} or "label" settles it'


def is_default(spec: Input, value: object) -> bool:
    with contextlib.suppress(InputError):
        return spec.default is not None and agree(
            floats_of(spec, value), floats_of(spec, spec.default)
        )
    return False


def doubts(naming: Naming, given: Collection[Input], is_result: bool) -> Iterator[str]:
    """Each label or setting that looks like an input that is left open, or that was overruled."""
    table, declared = naming.table, naming.vocabulary.declared
    still_open = [name for name, spec in declared.items() if is_open(spec, given)]
    for column in naming.unsettled([*table.columns, *table.settings]):
        matches = naming.vocabulary.recognised(column.title)
        yield from overruled(naming, column, matches)
        if name := resembled(naming, column, matches, still_open, is_result):
            fate = "is not acted on" if column.line else "is kept as a label"
            default = declared[name].default
            yield (
                f"{table.called(column)} {fate}"
                + f", and {name} takes its default, {default}" * (default is not None)
                + f"; did you mean {name}? {how_to_say(column, name)}"
            )
    yield from named_in_titles(naming, [declared[name] for name in still_open])


def resembled(
    naming: Naming, column: Column, matches: list[Match], among: list[str], is_result: bool
) -> str | None:
    vocabulary = naming.vocabulary
    names = [match.spec.name for match in matches]
    if any(
        m.spec.name not in among and naming.fitting_values(Claim(column, m)) is not None
        for m in matches
    ):
        return None  # it is plainly something that is given already
    if column.line:
        names += [
            spec.name
            for spec, _, rest in vocabulary.cuts(column.title, vocabulary.hints)
            if not rest
        ]
    elif not (matches or is_result):
        names.append(vocabulary.resembled(column.title, among) or "")
    for spec in (vocabulary.declared[name] for name in names if name in among):
        sample = column.cells[:1000] if column.is_text else np.ravel(column.cells)[:1000]
        could_be = re.search(r"\w" if spec.kind is CHOICE else r"\d", "".join(map(str, sample)))
        if could_be and not is_default(spec, list(sample)):
            return spec.name
    return None


def overruled(naming: Naming, column: Column, matches: list[Match]) -> Iterator[str]:
    """A setting that something else contradicts, or a column that lost to another such name."""
    for match in matches:
        name = match.spec.name
        feed = naming.feeds.get(name)
        if not (column.line or (feed and feed.match.name and len(matches) == 1)):
            continue
        used = feed.reading.variable if feed else naming.passed.get(name)
        with contextlib.suppress(InputError):
            if used is not None and naming.differs(
                Claim(column, match), floats_of(match.spec, used)
            ):
                winner = f"column {feed.column.title!r}" if feed else "the input of that name"
                loser = naming.table.called(column)
                yield f"{loser} gives another {name} than {winner}, which is used"


def named_in_titles(naming: Naming, still_open: list[Input]) -> Iterator[str]:
    """Sat.Mars.SMA says which body it is about."""
    titles = {part: f.column for f in naming.feeds.values() for part in owners(f.column.title)}
    for spec in still_open:
        others = [word for word in spec.choices if word != spec.default and len(word) > 2]
        found = (
            (word, c) for part, c in titles.items() for word in others if part.startswith(word)
        )
        if spec.default and (pair := next(found, None)):
            yield (
                f"{naming.table.called(pair[1])} speaks of {pair[0]}, but {spec.name} takes its "
                f"default, {spec.default}; give {spec.name}"
            )
