"""Reading what a table says outside its cells: rows of units,
settings like `body,mars`, and notes.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from ....errors import InputError
from ...dates.annotations import is_only_marks
from ...declarations import CHOICE, DATE, Input
from ...units.parse import NO_UNIT, conversion_factor, is_some_unit
from ..aliases import NUMBER_START, Vocabulary, looks_like_value, normalize_title, unit_fits
from ..table import BLANKS, Column, Table
from ..titles import bare_unit, split_title
from .find_table import NEAR

LONGEST_NOTE = 300
MARK = re.compile(r"^(?:[#%!]+ *(?=.))?(?:units? *[:=] *)?", re.IGNORECASE)
ECSV_UNIT = re.compile(r"name: *([^,]+), *unit: *([^,}]+)")
NEXT_STATEMENT = re.compile(r"[,;\t|]\s*(?=[^\d,;\t|][^,;\t|]*?(?:[:=]| in ))")
STATEMENTS = [re.compile(rf"(.+?)(?:{gap})(.+)") for gap in (r"\s*[:=,;\t|]+\s*| in |  ", " ")]
UNIT_IN_PROSE = re.compile(r"(?:\bin|\bunits?\b[ :=]*(?:are|of)?|[(\[]) *([^\s)\],;.-]+)", re.I)

Specs = dict[int, list[Input]]  # what each column of numbers or dates could feed


def read_margins(table: Table, vocabulary: Vocabulary) -> None:
    """Give the table's columns their units and collect its settings, from the text around it."""
    meanings = [vocabulary.meanings(column.title) for column in table.columns]
    specs = {n: each for n, each in enumerate(meanings) if each and each[0].kind is not CHOICE}
    used = set()
    for line, cells in table.margin:
        cells = [MARK.sub("", cells[0]), *cells[1:]]
        if is_margin_of_units(cells, specs, len(table.columns)):
            used.add(line)
            give_units(table, cells, specs)
    take_rows_of_units(table, specs)
    notes = [note for note in table.notes if note.line not in used]
    for note, following in itertools.zip_longest(notes, notes[1:]):
        if read_note(table, note, following):
            used.add(note.line)
        else:
            warn_of_units(table, note, specs, vocabulary)
    table.wide_comments = [line for line in table.wide_comments if line not in used]


def take_rows_of_units(table: Table, specs: Specs) -> None:
    """Move any rows of units just under the header into the columns' units."""
    for row in reversed(range(min(NEAR, len(table.lines)))):
        cells = [c.cells[row] if c.is_text else text_of(c.cells[row]) for c in table.columns]
        is_dashes = row == 0 and len(table.lines) > 1 and set(cells) - {""} == {"-"}
        if is_dashes or is_row_of_units(cells, specs):
            give_units(table, cells, specs)
            table.short_rows = [line for line in table.short_rows if line != table.lines[row]]
            table.drop_row(row)
    if not table.lines:
        raise InputError(f"{table.source} has units but no rows; add at least one case")


def text_of(value: object) -> str:
    """Return a number from a DataFrame as the text that its file probably had."""
    return "" if value != value else str(value).removesuffix(".0")


def units_in(cells: list[str], specs: Specs) -> dict[int, str]:
    """Map each numeric column to the unit that a row states for it."""
    units = {n: bare_unit(cells[n]) for n in specs if n < len(cells)}
    return {n: unit for n, unit in units.items() if unit.lower() not in BLANKS}


def fits(unit: str, specs: list[Input]) -> bool:
    """Return whether a unit suits any of these inputs."""
    return any(unit_fits(spec, unit) for spec in specs)


def is_row_of_units(cells: list[str], specs: Specs) -> bool:
    """Return whether a row holds at least one unit and no value. A lone 1 counts as neither."""
    words = {n: unit for n, unit in units_in(cells, specs).items() if unit != "1"}
    if any(looks_like_value(specs[n][0], cells[n]) for n in words if words[n][:2] != "1/"):
        return False
    is_wordy = not any(map(NUMBER_START.match, cells))
    return any(fits(u, specs[n]) or (is_wordy and is_some_unit(u)) for n, u in words.items())


def is_margin_of_units(cells: list[str], specs: Specs, width: int) -> bool:
    """Return whether a row outside the table is a row of units.

    A title or a comment may end in a unit too, so here every cell must be a unit or blank.
    """
    if not is_row_of_units(cells, specs) or (len(specs) > 1 and len(cells) == 1):
        return False
    for number, unit in enumerate(map(bare_unit, cells)):
        is_blank = unit.lower() in BLANKS | {"unit", "units"} or NO_UNIT.fullmatch(unit)
        is_placed = fits(unit, specs.get(number, [])) or (
            len(cells) >= width and is_some_unit(unit)
        )
        if not (is_blank or is_placed):
            return False
    return True


def give_units(table: Table, cells: list[str], specs: Specs) -> None:
    """Add the units in a row to their columns."""
    for n, unit in units_in(cells, specs).items():
        # People write all sorts of things under a pure number or a date.
        if fits(unit, specs[n]) or specs[n][0].kind.unit not in ("1", "") or is_some_unit(unit):
            table.columns[n].units.append(unit)


def statements(note: str) -> Iterator[tuple[str, str]]:
    """Yield each name and value in a line such as `body,mars` or `# alt: km, vinf in m/s`."""
    text = note[:LONGEST_NOTE].replace('"', "").lstrip("#%! ").strip(",;\t| ")
    if match := ECSV_UNIT.search(text):
        yield match[1].strip("'"), match[2].strip()
        return
    for part in NEXT_STATEMENT.split(re.sub(r"(?i)^units?\s*[:=,;\t]\s*", "", text)):
        if match := next(filter(None, (form.fullmatch(part) for form in STATEMENTS)), None):
            yield match[1].strip(), " ".join(re.split(r"[;\t|]|,(?!\d)", match[2])).strip(" .")


def read_note(table: Table, note: Column, following: Column | None) -> bool:
    """Take any settings and units from a note. Return whether it gave a column its unit."""
    found, gave_unit = list(statements(note.title)), False
    if not found and following and following.line == note.line + 1:  # a name over its value
        found = list(statements(f"{note.title.strip(',;')} = {following.title}"))
    for name, value in found:
        column = next(
            (c for c in table.columns if normalize_title(c.title) == normalize_title(name)), None
        )
        unit = bare_unit(value)
        if column and unit and (is_only_marks(unit) or is_some_unit(unit)):
            column.units.append(unit)
            gave_unit = True
        else:
            table.settings.append(replace(note, title=name, cells=[value], units=[], dims=()))
    return gave_unit


def units_mentioned(note: str) -> list[str]:
    """Return the words in a note that could be units."""
    text = note[:LONGEST_NOTE]
    words = UNIT_IN_PROSE.findall(text) + re.findall(r"\b[a-z]+/[a-z]+\b", text)
    if listed := re.search(r"(?i)\bunits?\b *[:=](.*)", text):
        words += re.findall(r"[^\s,;()\[\]]+", listed[1])
    words += ["m", "m/s"] * bool(re.search(r"\bSI\b", text))
    return [word for word in dict.fromkeys(words) if word.lower() not in ("a", "in")]


def warn_of_units(table: Table, note: Column, specs: Specs, vocabulary: Vocabulary) -> None:
    """Warn if a note such as "speeds in m/s" names another unit than a column is read in."""
    for word, (number, (spec, *_)) in itertools.product(units_mentioned(note.title), specs.items()):
        column, kind = table.columns[number], spec.kind
        titled = split_title(column.title)[1] or vocabulary.key_for(column.title)
        suffixed = any(match.unit for match in vocabulary.recognised(column.title))
        if column.units or titled or suffixed or kind is DATE:
            continue
        if conversion_factor(word, kind.unit, kind.any_unit) not in (None, 1.0):
            table.warnings.append(
                f"{table.source} row {note.line} mentions {word}, but column {column.title!r} "
                f"has no unit, and is read in {kind.unit}; title it {column.title} [{word}]"
            )
