"""Finding a table's header row, and the delimiter or alignment that makes it one."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from ....errors import InputError, nearest
from ..aliases import NUMBER_START, Vocabulary, looks_like_value, unit_fits
from ..table import Row
from ..titles import bare_unit, split_title
from .split_rows import DELIMITERS, Sheet, header_spans, split_by_alignment, split_by_delimiter

SEARCHED_ROWS, SEARCHED_CHARACTERS = 200, 100_000
ROWS_BELOW = 5  # in which values must show under a title: units and rules may come first


class Rank(NamedTuple):
    """The evidence that a row is the header.

    The fields are compared in order, and more is better.
    """

    is_no_setting: bool
    is_plain_with_values: bool  # so a comment is the header only if nothing else can be
    named: int  # titles that could feed an input
    with_values: int  # those with a value under them
    is_plain: bool
    exact: int
    is_delimited: bool
    width: int


def top_rows(sheet: Sheet) -> list[Row]:
    """Return the first rows of a sheet, including comments, in the order of their lines."""
    rows = list(itertools.islice(sheet.rows(), SEARCHED_ROWS))
    return sorted(rows + sheet.comments[: 10 * SEARCHED_ROWS])


def ranked_rows(sheet: Sheet, vocabulary: Vocabulary) -> Iterator[tuple[Rank, int]]:
    """Yield the rank and the line number of each row that could be the header."""
    rows, comments = top_rows(sheet), {line for line, _ in sheet.comments}
    for number, (line, cells) in enumerate(rows):
        later = rows[number + 1 :]
        below = ([row for row in later if row[0] not in comments] or later)[:ROWS_BELOW]
        # Tabs that only align columns leave gaps between titles, and rows of other lengths.
        is_padded = "" in cells[1:-1] and any(len(row) != len(cells) for _, row in below)
        is_delimited = not (sheet.delimiter == "\t" and is_padded)
        if rank := rank_of(cells, below, vocabulary, line not in comments, is_delimited):
            yield rank, line


def rank_of(
    cells: list[str], below: list[Row], vocabulary: Vocabulary, is_plain: bool, is_delimited: bool
) -> Rank | None:
    """Return a row's rank as a header, or None if none of its cells names an input."""
    has_numbers = any(map(NUMBER_START.match, cells))
    meanings = {n: vocabulary.meanings(cell, has_numbers) for n, cell in enumerate(cells)}
    meanings |= {} if has_numbers else vocabulary.catalogued(cells)
    if not (named := {n: specs for n, specs in meanings.items() if specs}):
        return None
    with_values = sum(
        any(looks_like_value(specs[0], row[n]) for _, row in below if n < len(row))
        for n, specs in named.items()
    )
    is_setting = named.keys() == {0} and len(filled := [c for c in cells if c]) in (2, 3)
    is_setting = is_setting and (
        looks_like_value(named[0][0], filled[1])
        or ("/" in filled[1] and unit_fits(named[0][0], bare_unit(filled[1])))
    )
    exact = sum(vocabulary.exact(cells[n]) is not None for n in named)
    is_sure = is_plain and with_values > 0
    return Rank(
        not is_setting, is_sure, len(named), with_values, is_plain, exact, is_delimited, len(cells)
    )


def find_header(text: str, vocabulary: Vocabulary, source: str) -> tuple[Sheet, int]:
    """Return the text split into rows in the way that gives the best header,
    and that header's line.
    """
    start = text[:SEARCHED_CHARACTERS]
    sheets = [split_by_delimiter(start, delimiter) for delimiter in DELIMITERS]
    found = [(*each, s.delimiter) for s in sheets for each in ranked_rows(s, vocabulary)]
    rank, line, delimiter = max(found, key=lambda each: each[0], default=(None, 0, ""))
    is_sure = rank and rank.is_no_setting and rank.is_plain_with_values and rank.width > 1
    if not is_sure or delimiter == "\t":
        spaced = max(spaced_headers(start, vocabulary), key=lambda each: each[0], default=None)
        if spaced and (rank is None or spaced[0]._replace(width=0) >= rank._replace(width=0)):
            return split_by_alignment(text, *spaced[1:], source), spaced[1]
    if rank is None:
        raise no_header_error(
            [row for sheet in sheets for row in top_rows(sheet)[:5]], vocabulary, source
        )
    return split_by_delimiter(text, delimiter), line


def spaced_headers(
    text: str, vocabulary: Vocabulary
) -> Iterator[tuple[Rank, int, list[tuple[int, int]]]]:
    """Yield the rank, line and column spans of each possible header that is separated by spaces.

    A line of prose has spaces too, so such a header must have a full row of values under it.
    """
    lines = text.split("\n")
    for number, line in enumerate(lines[:SEARCHED_ROWS], 1):
        if re.search(r"[,;|]", re.sub(r'\(.*?\)|\[.*?\]|".*?"', "", line[:5000])):
            continue
        for spans in header_spans(line[:5000], vocabulary.recognised):
            if any(NUMBER_START.match(line.expandtabs()[a:b]) for a, b in spans):
                continue
            sheet = split_by_alignment("\n".join(lines[number - 1 : number + 25]), 1, spans)
            (_, cells), *rest = rows = top_rows(sheet)
            below = ([row for row in sheet.rows() if row[0] > 1] or rest)[:ROWS_BELOW]
            is_plain = rows[0] not in sheet.comments
            full = [
                row for row in below if len(row[1]) == len(cells) and sum(map(bool, row[1])) > 1
            ]
            rank = rank_of(cells, full, vocabulary, is_plain, is_delimited=False)
            if rank and rank.with_values:
                yield rank._replace(width=len(full)), number, spans  # the cut that most rows fit


def no_header_error(rows: list[Row], vocabulary: Vocabulary, source: str) -> InputError:
    """Return the error for a file in which no row names an input,
    with a guess at what was meant.
    """
    titles = [cell for _, cells in rows for cell in cells if len(cell) < 60]
    inputs = list(vocabulary.declared)
    guesses = ((t, nearest(split_title(t)[0], inputs, 0.7)) for t in titles)
    further = ((t, vocabulary.resembled(t, inputs)) for t in sorted(titles, key=len))
    title, guess = next((pair for pair in itertools.chain(guesses, further) if pair[1]), ("", ""))
    example = next((s.name for s in vocabulary.declared.values() if s.is_needed), inputs[0])
    hint = f"did you mean {guess} for {title}?" if guess else f"add a header such as {example}"
    return InputError(
        f"{source} has no column that names an input of this problem; {hint} "
        "(`columns` can say what each title means)"
    )
