"""What a table says outside its cells: rows of units, settings such as `body,mars`, and notes."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from ..declarations import CHOICE, DATE, Input
from ..units import NO_UNIT, conversion_factor, is_some_unit
from .finding import NEAR
from .table import BLANKS, Column, Table
from .titles import bare_unit, split_title
from .vocabulary import NUMBER_START, Vocabulary, looks_like_value, loosely, unit_fits

LONGEST_NOTE = 300
MOST_WARNINGS = 10
ECSV_UNIT = re.compile(r"name: *([^,]+), *unit: *([^,}]+)")
NEXT_STATEMENT = re.compile(r"[,;\t|]\s*(?=[^\d,;\t|][^,;\t|]*?(?:[:=]| in ))")
STATEMENTS = [re.compile(rf"(.+?)(?:{gap})(.+)") for gap in (r"\s*[:=,;\t|]+\s*| in |  ", " ")]
UNIT_IN_PROSE = re.compile(r"(?:\bin|\bunits?\b[ :=]*(?:are|of)?|[(\[]) *([^\s)\],;.-]+)", re.I)

Specs = dict[int, list[Input]]  # what each column of numbers or dates could feed


def read_margins(table: Table, vocabulary: Vocabulary) -> None:
    meanings = [vocabulary.meanings(column.title) for column in table.columns]
    specs = {n: each for n, each in enumerate(meanings) if each and each[0].kind is not CHOICE}
    used = {line for line, cells in table.margin if absorb(table, cells, specs, is_row=False)}
    for row in reversed(range(min(NEAR, len(table.lines) - 1))):
        cells = [c.cells[row] if c.is_text else text_of(c.cells[row]) for c in table.columns]
        is_dashes = row == 0 and set(cells) <= {"", "-"} and bool(table.delimiter and "-" in cells)
        if is_dashes or absorb(table, cells, specs, is_row=True):
            used.add(table.lines[row])
            table.drop_row(row)
    prose = [note for note in table.notes if note.line not in used and not read_note(table, note)]
    for line in used:
        table.warnings.pop(line, None)
    for note in prose:
        warn_of_units(table, note, specs, vocabulary)
    table.warnings = dict(itertools.islice(table.warnings.items(), MOST_WARNINGS))


def text_of(value: object) -> str:
    """A number in a DataFrame, as its file had it."""
    return "" if value != value else str(value).removesuffix(".0")


def absorb(table: Table, cells: list[str], specs: Specs, is_row: bool) -> bool:
    """If these cells are units, give them to their columns."""
    cells = [re.sub(r"(?i)^[#%!]+ *(?=.)(units? *[:=] *)?", "", cells[0]), *cells[1:]]
    units = {n: bare_unit(cells[n]) for n in specs if n < len(cells)}
    units = {n: unit for n, unit in units.items() if unit.lower() not in BLANKS}
    words = {n: unit for n, unit in units.items() if unit != "1"}
    if any(looks_like_value(specs[n][0], cells[n]) for n in words if not re.match("1/", words[n])):
        return False
    if not is_row and sum(map(bool, cells)) == 1 and len(specs) > 1:  # a title, or a note
        return False
    fitting = {n for n, unit in units.items() if any(unit_fits(s, unit) for s in specs[n])}
    is_wordy = is_row and not any(map(NUMBER_START.match, cells))
    if not (fitting & words.keys() or (is_wordy and any(map(is_some_unit, words.values())))):
        return False
    for n, unit in units.items():
        # People write all sorts of things under a pure number or a date.
        if n in fitting or specs[n][0].kind.unit not in ("1", "") or is_some_unit(unit):
            table.columns[n].units.append(unit)
    return True


def statements(note: str) -> Iterator[tuple[str, str]]:
    """Each name and value in a line such as `body,mars` or `# alt: km, vinf in m/s`."""
    text = note[:LONGEST_NOTE].replace('"', "").lstrip("#%! ").strip(",;\t| ")
    if match := ECSV_UNIT.search(text):
        yield match[1].strip("'"), match[2].strip()
        return
    for part in NEXT_STATEMENT.split(re.sub(r"(?i)^units?\s*[:=,;\t]\s*", "", text)):
        if match := next(filter(None, (form.fullmatch(part) for form in STATEMENTS)), None):
            yield match[1].strip(), " ".join(re.split(r"[;\t|]|,(?!\d)", match[2])).strip(" .")


def read_note(table: Table, note: Column) -> bool:
    """Take any settings from it. Returns whether it gave a column its unit."""
    gave_unit = False
    for name, value in statements(note.title):
        column = next((c for c in table.columns if loosely(c.title) == loosely(name)), None)
        unit = bare_unit(value)
        if column and unit and not NO_UNIT.fullmatch(unit) and is_some_unit(unit):
            column.units.append(unit)
            gave_unit = True
        else:
            table.settings.append(replace(note, title=name, cells=[value], units=[], dims=()))
    return gave_unit


def warn_of_units(table: Table, note: Column, specs: Specs, vocabulary: Vocabulary) -> None:
    """Prose such as "speeds in m/s" is not acted on, but neither is it passed in silence."""
    for word in UNIT_IN_PROSE.findall(note.title[:LONGEST_NOTE]):
        for number, (spec, *_) in specs.items():
            column, kind = table.columns[number], spec.kind
            titled = split_title(column.title)[1] or vocabulary.key_for(column.title)
            suffixed = any(match.unit for match in vocabulary.recognised(column.title))
            if column.units or titled or suffixed or kind is DATE or word.lower() in ("a", "in"):
                continue
            if conversion_factor(word, kind.unit, kind.any_unit) not in (None, 1.0):
                table.warnings[column.title, word] = (
                    f"{table.source} row {note.line} speaks of {word}, but column {column.title!r} "
                    f"has no unit, and is read in {kind.unit}; title it {column.title} [{word}]"
                )
