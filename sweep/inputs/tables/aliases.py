"""Finding the inputs that a column's title may mean, by `columns`, their own names or aliases."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping, Set
from typing import Any, NamedTuple

from ...errors import InputError, nearest, unknown
from ..dates.annotations import is_only_marks, split_marks
from ..dates.parse import match_date
from ..declarations import CHOICE, DATE, Catalogue, Input, says_free
from ..units.parse import NO_UNIT, conversion_factor, doubt_about, is_some_unit
from ..values.choices import declared_spelling, number_in
from .titles import LONGEST_TITLE, bare_unit, name_splits, normalize_name, plain_title, split_title

LABEL = "label"
NUMBER_START = re.compile(r"\(?[-+−]?[.,]?\d|[-+]?inf(inity)?$", re.IGNORECASE)
# Without brackets these are more likely a minimum, an incoming value or a case's letter.
NO_SUFFIX = re.compile(r"min|in|[abcn1]|ratio|none", re.IGNORECASE)


class Match(NamedTuple):
    """An input that a title may mean, and the unit that the title states."""

    spec: Input
    unit: str
    name: str = ""  # the squashed name that the title was known by


def unit_fits(spec: Input, unit: str) -> bool:
    """Return whether an input can be given in this unit."""
    if not unit or spec.kind in (CHOICE, DATE):
        return not unit or (spec.kind is DATE and is_only_marks(unit))
    if spec.kind.scales and NO_UNIT.fullmatch(unit):  # the run may be in canonical units
        return True
    return conversion_factor(unit, spec.kind.unit, spec.kind.any_unit) is not None


def looks_like_value(spec: Input, cell: str) -> bool:
    """Return whether a cell looks like a value of this input, and not like a title or a unit."""
    if spec.spelling:
        return spec.spelling.code_of(cell.strip().lower()) >= 0
    if spec.kind is CHOICE:
        is_number = spec.numbered and number_in(cell) is not None
        return is_number or declared_spelling(spec, cell) in spec.choices
    if spec.kind is DATE and not is_only_marks(cell) and re.search(r"\d", cell):
        try:
            cell = split_marks(spec.name, cell[:LONGEST_TITLE])[1]
        except InputError:
            return True
        return bool(match_date(cell) or NUMBER_START.match(cell))
    return bool(NUMBER_START.match(cell)) or (spec.may_be_free and says_free(cell))


@functools.cache
def spellings(names: str, affixes: str) -> frozenset[str]:
    """Return every normalised title that these names make with an affix before or after."""
    pairs = itertools.product(names.split(), affixes.split() or [""])
    return frozenset(normalize_name(form) for w, affix in pairs for form in (affix + w, w + affix))


class Vocabulary:
    """The titles by which a table can refer to a problem's inputs."""

    def __init__(
        self, declared: Mapping[str, Input], columns: Any = None, catalogue: Catalogue | None = None
    ) -> None:
        self.catalogue = catalogue
        self.declared, self.chosen = declared, read_columns(columns or {}, declared)
        self.names, self.hints = {}, {}
        for name, spec in declared.items():
            known = spec.table_hints
            self.hints[name] = spellings(known.hints, known.affixes)
            unmarked = known.aliases.split() * known.hints_unmarked
            self.hints[name] |= {normalize_name(word) for word in unmarked if len(word) > 1}
            aliases = spellings(known.aliases, known.affixes)
            self.names[name] = ({normalize_name(name)} | aliases) - self.hints[name]
        self.found: dict[str, list[Match]] = {}

    def key_for(self, title: str) -> str | None:
        """Return the key of `columns` that names this title, with or without its unit, or None."""
        forms = (title, re.sub(r"\s*[\[(].*", "", title, flags=re.DOTALL))
        return next((form for form in forms if form in self.chosen), None)

    def exact(self, title: str) -> Match | None:
        """Return the match if the title is an input's own name, and else None."""
        name, unit = split_title(title)
        return Match(self.declared[name], unit or "") if name in self.declared else None

    def unit_for(self, title: str, spec: Input) -> str:
        """Return the unit in the title of a column that is known to give this input."""
        text = plain_title(title)
        if spec.kind is DATE:
            return str(split_marks(spec.name, text)[0])
        rests = [rest for _, rest in name_splits(text)][::-1]
        units = (unit_in(rest, spec, set()) for rest in rests)
        bracketed = split_title(text)[1] or ""  # a unit of the wrong kind is refused, not ignored
        is_unit = spec.kind is not CHOICE and bracketed and is_some_unit(bracketed)
        doubtful = text.rpartition("_")[2] if doubt_about(text) and not spec.kind.any_unit else ""
        return next(filter(None, units), bracketed if is_unit else doubtful)

    def recognised(self, title: str) -> list[Match]:
        """Return a match for each input whose name or alias, with at most a unit,
        makes up the title.
        """
        if title not in self.found:
            self.found[title] = [
                Match(spec, unit, name)
                for spec, name, rest in self.cuts(title, self.names)
                if (unit := unit_in(rest, spec, self.names[spec.name])) is not None
            ]
        return self.found[title]

    def cuts(self, title: str, names: Mapping[str, Set[str]]) -> Iterator[tuple[Input, str, str]]:
        """Yield each input that has one of `names` at the start of the title, that name,
        and the rest.
        """
        text, cuts = plain_title(title), {}
        for spec in self.declared.values():
            fillers = spec.table_hints.fillers
            if fillers not in cuts:
                words = rf"(?<![^\W_])({'|'.join(fillers.split())})(?![^\W_])\.?"
                short = re.sub(words, "", text, flags=re.IGNORECASE) if fillers else text
                cuts[fillers] = list(name_splits(short.replace("()", "").lstrip(" _")))
            for name, rest in cuts[fillers]:
                if name in names[spec.name] and not has_other_capital(
                    spec, text.removesuffix(rest)
                ):
                    yield spec, name, rest
                    break

    def meanings(self, title: str, exact_only: bool = False) -> list[Input]:
        """Return every input that a column with this title could give."""
        if len(title) > LONGEST_TITLE or not title:
            return []
        keys = [key for key in self.chosen if normalize_title(key) in normalized_forms(title)]
        if match := next(filter(None, (self.chosen[key] for key in keys)), self.exact(title)):
            return [match.spec]
        return [] if exact_only else [match.spec for match in self.recognised(title)]

    def catalogued(self, titles: list[str]) -> dict[int, list[Input]]:
        """Map column numbers to inputs if these titles are a catalogue's,
        and else return nothing.
        """
        names = [split_title(t)[0] if len(t) < 30 else "" for t in titles if self.catalogue]
        if not (self.catalogue and set(self.catalogue.known_by.split()) <= set(names)):
            return {}
        feeds = self.catalogue.feeds
        return {n: [self.declared[feeds[name]]] for n, name in enumerate(names) if name in feeds}

    def resembled(self, title: str, among: list[str]) -> str | None:
        """Return the input among these that a title most resembles, or None."""
        label = split_title(plain_title(title))[0]
        words = label.split("_")
        runs = {"".join(words[i : i + n]) for i in range(len(words)) for n in (1, 2, 3)}
        guesses = [spec.name for spec, *_ in self.cuts(title, self.hints)]
        starts = self.cuts(title, self.names)
        guesses += [spec.name for spec, name, rest in starts if len(name) > 1 or "(" in rest]
        guesses.append(nearest(label, among, 0.75) or "")
        guesses += [name for name in among if len(label) > 2 and name.startswith(label)]
        guesses += [name for name in among if any(len(n) > 2 for n in runs & self.names[name])]
        guesses += self.by_telltales(title, among)
        return next((guess for guess in guesses if guess in among), None)

    def by_telltales(self, title: str, among: list[str]) -> list[str]:
        """Return the inputs among these that have a telltale in the title, likeliest first."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain_title(title))
        words = {word.rstrip("0123456789") for word in split_title(spaced)[0].split("_")}
        hints = {name: self.declared[name].table_hints for name in among}

        def matches(name: str) -> tuple[int, ...]:
            lists = hints[name].clues, hints[name].telltales, hints[name].vague
            return tuple(len(words & set(each.split())) for each in lists)

        counts = {name: matches(name) for name in among}
        found = [name for name, (clues, own, vague) in counts.items() if own or (clues and vague)]
        return sorted(found, key=counts.__getitem__, reverse=True)


def has_other_capital(spec: Input, name: str) -> bool:
    """Return whether a name has a capital that changes its meaning, as the Q of target_Q does.

    A name that is all in capitals, such as TARGET_Q, shows nothing by its case.
    """
    letter = spec.table_hints.never_capital
    is_mixed = name == letter or not name.isupper()
    return bool(letter and is_mixed and re.search(rf"(?<![A-Z]){letter}(?![A-Za-z])", name))


def unit_in(rest: str, spec: Input, names: set[str]) -> str | None:
    """Return the unit in the text after a name: "" if there is no text,
    and None if it is not a unit.
    """
    rest = re.sub(
        r"\(([^()]+)\)", lambda group: group[0] * (normalize_name(group[1]) not in names), rest
    )
    unit = bare_unit(rest.lstrip(")"))
    if "(" not in rest and NO_SUFFIX.fullmatch(unit):
        return None
    return unit if unit_fits(spec, unit) else None


def normalize_title(title: str) -> str:
    """Return a title without case, spaces or punctuation, for comparing."""
    return normalize_name(plain_title(title))


def normalized_forms(title: str) -> set[str]:
    """Return a title normalised, both with and without anything in brackets."""
    return {normalize_title(title), normalize_name(plain_title(title).partition("(")[0])}


def read_columns(columns: Any, declared: Mapping[str, Input]) -> dict[str, Match | None]:
    """Check the option `columns`, and map each title in it to its match, or to None for a label."""
    if not isinstance(columns, Mapping) or not all(isinstance(v, str) for v in columns.values()):
        raise InputError(
            f"columns = {columns!r} has the wrong form; write "
            'columns = { Dec2 = "declination [deg]", "Sat.SMA" = "label" }'
        )
    chosen: dict[str, Match | None] = {}
    spelt = {name.lower(): name for name in declared} | {name: name for name in declared}
    for title, meaning in columns.items():
        written, bracket, unit = plain_title(meaning).partition("(")
        name = spelt.get(written.strip(), spelt.get(split_title(written)[0]))
        if name is None and meaning.strip().lower() != LABEL:
            raise unknown(f"an input for column {title!r} to feed", meaning, [*declared, LABEL])
        chosen[str(title)] = Match(declared[name], bare_unit(bracket + unit)) if name else None
    return chosen
