"""Messages about how a table's columns were matched,
so that no default is used or replaced silently.
"""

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
from .match_columns import ColumnMatcher, MatchedColumn, PossibleMatch, can_be_given


def summary(matcher: ColumnMatcher, labels: Collection[str]) -> str:
    """Return one line that says which column gives which input, and which are labels."""
    feeds = ", ".join(
        f"{matched.column.title} -> {name}{unit_of(matched)}"
        for name, matched in matcher.matched_columns.items()
    )
    return f"{matcher.table.source}: {feeds}; labels: {', '.join(labels) or 'none'}"


def unit_of(matched: MatchedColumn) -> str:
    """Return a matched column's unit in brackets, or nothing if it has none."""
    unit = str(matched.reading.variable.attrs.get("units", matched.match.spec.kind.unit))
    return "" if unit in ("", "1") else f" [{unit}]"


def guesses(matcher: ColumnMatcher, corrections_only: bool = False) -> Iterator[str]:
    """Yield a message for each column that gives an input under an alias.

    With `corrections_only`, only columns that replace a default are reported.
    """
    for name, (column, match, reading) in matcher.matched_columns.items():
        spec = match.spec
        is_correction = not spec.is_needed and not is_default(spec, reading.variable)
        if match.name and (is_correction or not corrections_only):
            yield (
                f"{matcher.table.called(column)} feeds {name}"
                + ", in place of its default" * is_correction
                + f"; {how_to_say(column, name)}"
            )


def how_to_say(column: Column, name: str) -> str:
    """Return the advice on how to state a column's meaning with `columns`."""
    return (
        f'to settle it, give columns = {{ "{column.title}" = "{name}" }}, or "label" in place of '
        f'"{name}"'
    )


def is_default(spec: Input, value: object) -> bool:
    """Return whether a value equals the input's default."""
    with contextlib.suppress(InputError):
        return spec.default is not None and agree(
            floats_of(spec, value), floats_of(spec, spec.default)
        )
    return False


def doubts(
    matcher: ColumnMatcher, given: Collection[Input], outputs: Collection[str], is_result: bool
) -> Iterator[str]:
    """Yield a warning for each unused column or setting that looks like an input,
    or was overruled.
    """
    table, declared = matcher.table, matcher.vocabulary.declared
    still_open = [name for name, spec in declared.items() if can_be_given(spec, given)]
    is_export = any(column.title == "status" for column in table.columns)
    for column in matcher.undecided([*table.columns, *table.settings]):
        matches = matcher.vocabulary.recognised(column.title)
        yield from overruled(matcher, column, matches)
        yield from lost_by_order(matcher, column, matches)
        is_output = is_export and split_title(column.title)[0] in outputs
        if name := resembled(matcher, column, matches, still_open, is_result or is_output):
            fate = "is not acted on" if column.line else "is kept as a label"
            default = declared[name].default
            is_own = split_title(column.title)[0] == name and declared[name].column_may_stay_label
            reason = "it cannot be read as" if is_own else "did you mean"
            if is_own and matcher.is_unneeded(declared[name]):
                reason = "nothing in this run needs the input"
            yield (
                f"{table.called(column)} {fate}"
                + f", and {name} takes its default, {default}" * (default is not None)
                + f"; {reason} {name}{';' if is_own else '?'} {how_to_say(column, name)}"
            )
    yield from named_in_titles(matcher, still_open)


def resembled(
    matcher: ColumnMatcher, column: Column, matches: list[Match], among: list[str], is_result: bool
) -> str | None:
    """Return the input among these that an unused column may have been meant for, or None."""
    vocabulary = matcher.vocabulary
    names = [m.spec.name for m in matches if not (is_result and matcher.is_unneeded(m.spec))]
    if any(
        m.spec.name not in among and matcher.fitting_values(PossibleMatch(column, m)) is not None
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
        needed = [name for name in among if not matcher.is_unneeded(vocabulary.declared[name])]
        names.append(vocabulary.resembled(column.title, needed) or "")
        for name in among:
            condition, hints = vocabulary.declared[name].table_hints.hints_if
            names += [name] * (column.title.lower() in hints.split() and matcher.holds(condition))
    for spec in (vocabulary.declared[name] for name in names if name in among):
        sample = column.cells[:1000] if column.is_text else np.ravel(column.cells)[:1000]
        could_be = re.search(
            r"\w" if spec.kind is CHOICE else r"\d|(?i:free)", "".join(map(str, sample))
        )
        if could_be and not is_default(spec, list(sample)):
            return spec.name
    return None


def overruled(matcher: ColumnMatcher, column: Column, matches: list[Match]) -> Iterator[str]:
    """Yield a warning if a setting or a column differs from the value
    that is used for its input.
    """
    for match in matches:
        name = match.spec.name
        matched = matcher.matched_columns.get(name)
        if not (column.line or (matched and matched.match.name and len(matches) == 1)):
            continue
        used = matched.reading.variable if matched else matcher.passed.get(name)
        with contextlib.suppress(InputError):
            if used is not None and matcher.differs(
                PossibleMatch(column, match), floats_of(match.spec, used)
            ):
                winner = f"column {matched.column.title!r}" if matched else "the input of that name"
                loser = matcher.table.called(column)
                yield f"{loser} gives another {name} than {winner}, which is used"


def lost_by_order(matcher: ColumnMatcher, column: Column, matches: list[Match]) -> Iterator[str]:
    """Yield a warning if a column was not read only
    because another for the same quantity came first.
    """
    for candidate in (
        PossibleMatch(column, match)
        for match in matches
        if match.spec.name not in matcher.matched_columns
    ):
        for name, matched in matcher.matched_columns.items():
            is_rival = (
                matched.match.name
                and matched.match.spec.table_hints.determines.keys()
                & candidate.match.spec.table_hints.determines.keys()
            )
            is_level = matcher.priority(
                PossibleMatch(matched.column, matched.match)
            ) == matcher.priority(candidate)
            if is_rival and is_level and matcher.fitting_values(candidate) is not None:
                yield (
                    f"{matcher.table.called(column)} is not read, because "
                    f"{matched.column.title!r} comes first and gives {name}; "
                    f"{how_to_say(column, candidate.match.spec.name)}"
                )
                return


def named_in_titles(matcher: ColumnMatcher, still_open: list[str]) -> Iterator[str]:
    """Yield a warning if a title names a choice that is not in use,
    as Sat.Mars.SMA names a body.
    """
    titles = {
        part: f.column for f in matcher.matched_columns.values() for part in owners(f.column.title)
    }
    for name, spec in matcher.vocabulary.declared.items():
        if not (titles and spec.choices and (name in still_open or spec in matcher.given)):
            continue
        used = {spec.default} if name in still_open else matcher.choices_of(name)
        words = {choice: choice for choice in spec.choices} | dict(spec.table_hints.choices)
        for (part, column), (word, choice) in itertools.product(titles.items(), words.items()):
            if spec.default and len(word) > 2 and part.startswith(word) and choice not in used:
                shown = " and ".join(sorted(map(str, used)))
                yield f"{matcher.table.called(column)} mentions {choice}, but {name} is {shown}"
                break
