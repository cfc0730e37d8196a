"""What the user is told of a table's naming, so that no default is used or replaced in silence."""

import contextlib
import itertools
import re
from collections.abc import Collection, Iterator

import numpy as np

from ....errors import InputError
from ...declarations import CHOICE, Input
from ..aliases import Match
from ..table import Column
from ..titles import owners, split_title
from .compare import agree, floats_of
from .match_columns import Claim, Feed, Naming, is_open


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
        yield from lost_by_order(naming, column, matches)
        if name := resembled(naming, column, matches, still_open, is_result):
            fate = "is not acted on" if column.line else "is kept as a label"
            default = declared[name].default
            is_own = split_title(column.title)[0] == name and declared[name].yields_to_labels
            reason = "it cannot be read as" if is_own else "did you mean"
            yield (
                f"{table.called(column)} {fate}"
                + f", and {name} takes its default, {default}" * (default is not None)
                + f"; {reason} {name}{';' if is_own else '?'} {how_to_say(column, name)}"
            )
    yield from named_in_titles(naming, still_open)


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
        for name in among:
            condition, hints = vocabulary.declared[name].known_as.hints_if
            names += [name] * (column.title.lower() in hints.split() and naming.holds(condition))
    for spec in (vocabulary.declared[name] for name in names if name in among):
        sample = column.cells[:1000] if column.is_text else np.ravel(column.cells)[:1000]
        could_be = re.search(
            r"\w" if spec.kind is CHOICE else r"\d|(?i:free)", "".join(map(str, sample))
        )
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


def lost_by_order(naming: Naming, column: Column, matches: list[Match]) -> Iterator[str]:
    """Two forms of one quantity, with nothing but their order to choose between them."""
    for claim in (Claim(column, match) for match in matches if match.spec.name not in naming.feeds):
        for name, feed in naming.feeds.items():
            is_rival = (
                feed.match.name and feed.match.spec.gives.keys() & claim.match.spec.gives.keys()
            )
            is_level = naming.priority(Claim(feed.column, feed.match)) == naming.priority(claim)
            if is_rival and is_level and naming.fitting_values(claim) is not None:
                yield (
                    f"{naming.table.called(column)} is not read, as {feed.column.title!r} comes "
                    f"first and gives {name}; {how_to_say(column, claim.match.spec.name)}"
                )
                return


def named_in_titles(naming: Naming, still_open: list[str]) -> Iterator[str]:
    """Sat.Mars.SMA says which body it is about."""
    titles = {part: f.column for f in naming.feeds.values() for part in owners(f.column.title)}
    for name, spec in naming.vocabulary.declared.items():
        if not (titles and spec.choices and (name in still_open or spec in naming.given)):
            continue
        used = {spec.default} if name in still_open else naming.choices_of(name)
        words = {choice: choice for choice in spec.choices} | dict(spec.known_as.choices)
        for (part, column), (word, choice) in itertools.product(titles.items(), words.items()):
            if spec.default and len(word) > 2 and part.startswith(word) and choice not in used:
                shown = " and ".join(sorted(map(str, used)))
                yield f"{naming.table.called(column)} speaks of {choice}, but {name} is {shown}"
                break
