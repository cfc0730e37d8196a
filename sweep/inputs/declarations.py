"""The declarations of a problem's inputs and outputs, from which checks, help and metadata come."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..formats.cf_time import SCALE_SUFFIX, TIME_SCALES

FREE = "free"
NUMBERED = 2**32  # the code of a choice that is a number is this plus that number


def says_free(item: object) -> bool:
    """Return whether an item is the word "free", in any case."""
    return isinstance(item, str) and item.strip().lower() == FREE


@dataclass(frozen=True)
class Kind:
    """A kind of quantity, and the unit that its bare numbers are in."""

    name: str
    unit: str
    scales: bool = False  # whether canonical units make it a pure number
    any_unit: bool = False  # a user's own quantity may be in nanometres

    def unit_in(self, canonical: bool) -> str:
        """Return the unit, which is "1" for lengths, times and the like in canonical units."""
        return "1" if canonical and self.scales else self.unit


LENGTH = Kind("length", "km", scales=True)
SPEED = Kind("speed", "km/s", scales=True)
ENERGY = Kind("speed squared", "km^2/s^2", scales=True)
GRAVITY = Kind("gravitational parameter", "km^3/s^2", scales=True)
TIME = Kind("time", "s", scales=True)
ANGLE = Kind("angle", "degree")  # as an output, in [0, 360)
SIGNED_ANGLE = Kind("signed angle", "degree")
MASS = Kind("mass", "kg")
FORCE = Kind("force", "N")
SPECIFIC_IMPULSE = Kind("specific impulse", "s")
NUMBER = Kind("pure number", "1")
DATE = Kind("date", "")
CHOICE = Kind("choice", "1")


@dataclass(frozen=True)
class Rule:
    """The values that an input may take, as a test and as the words that follow "must be"."""

    holds: Callable[[np.ndarray], Any]
    text: str
    is_whole: bool = False


def between(low: float, high: float) -> Rule:
    """Return the rule that a value lies from `low` to `high`, both included."""
    return Rule(lambda x: (x >= low) & (x <= high), f"from {low:g} to {high:g}")


def whole_between(low: int, high: int) -> Rule:
    """Return the rule that a value is a whole number from `low` to `high`."""
    in_range = between(low, high)
    text = f"a whole number {in_range.text}"
    return Rule(lambda x: in_range.holds(x) & (x == np.floor(x)), text, is_whole=True)


FINITE = Rule(np.isfinite, "finite")
POSITIVE = Rule(lambda x: (x > 0) & (x < np.inf), "positive and finite")
POSITIVE_OR_INFINITE = Rule(lambda x: x > 0, "positive")
NOT_NEGATIVE = Rule(lambda x: (x >= 0) & (x < np.inf), "finite and not negative")
NOT_MINUS_INFINITY = Rule(lambda x: x > -np.inf, "finite or inf")


@dataclass(frozen=True)
class Identity:
    """An equation that some of a catalogue's columns must satisfy, if a table has them all."""

    titles: str  # with | between alternatives, of which the first that a table has is used
    residual: Callable[..., Any]  # of those columns in the catalogue's units, with dates in days
    text: str
    is_certain: bool = True  # if not, a row that breaks it causes only a warning
    period: float = 0.0  # of a residual that is an angle


@dataclass(frozen=True, eq=False)
class Catalogue:
    """A database whose exports can be read as tables of cases. Its titles are in lower case."""

    name: str
    known_by: str  # the titles that every export has
    # For each quantity, the sets of columns that can give it, best first. Each set maps a title to
    # its input and unit.
    quantities: tuple[tuple[Mapping[str, tuple[str, str]], ...], ...]
    others: Mapping[str, str]  # the titles that only look like an input's, and their units
    capitals: Mapping[str, str]  # what a capital letter means, where its lower case means another
    identities: tuple[Identity, ...]
    # From a file's text and name to its table, or to None if it is laid out as an ordinary table.
    read_own_layout: Callable[[str, str], Any]

    @property
    def feeds(self) -> dict[str, str]:
        """The input that each of the catalogue's titles can give."""
        forms = (form for forms in self.quantities for form in forms)
        return {title: name for form in forms for title, (name, _) in form.items()}

    @property
    def units(self) -> dict[str, str]:
        """The unit of every title that belongs to the catalogue."""
        forms = (form for forms in self.quantities for form in forms)
        return {title: unit for form in forms for title, (_, unit) in form.items()} | {
            **self.others
        }


@dataclass(frozen=True)
class TableHints:
    """What helps to match a table's columns to an input. Each text is a list of words."""

    aliases: str = ""  # other titles that mean this input
    hints: str = ""  # titles that may mean it, which cause a warning and nothing more
    affixes: str = ""  # one of these goes before or after each title, to say which orbit is meant
    fillers: str = ""  # words that may surround a title without changing its meaning
    hints_unmarked: bool = False  # whether an alias without an affix counts as a hint
    telltales: str = ""  # words that count as hints wherever they are in a title
    clues: str = ""  # words that, beside a telltale, make this input likelier than another
    vague: str = ""  # words that count as telltales only beside a clue
    never_capital: str = ""  # a letter among the aliases that means something else as a capital
    # In the next two, the first item is a condition: a glob for given inputs, or `name=choice`.
    unless: tuple[str, str] = ("", "")  # while it holds, titles with this pattern are only hints
    hints_if: tuple[str, str] = ("", "")  # while it holds, these titles are hints too
    choices: tuple[tuple[str, str], ...] = ()  # other words for choices, as in GMAT's prefixes
    catalogue: Catalogue | None = None  # a database whose columns can replace this input
    # The quantities that this input fixes and others could too, and its share of each. For
    # example, a periapsis and an apoapsis each fix half of "orbit".
    determines: Mapping[str, float] = field(default_factory=dict, hash=False)
    needs_one_of: tuple[str, ...] = ()  # a column stays a label unless one of these is given too


class Spelling(Protocol):
    """The words of a choice that has too many to list."""

    def read(self, text: str) -> str:
        """Return a text as the choice spells it, or raise an InputError that says what is wrong."""

    def expand(self, description: Mapping[str, Any]) -> list[str]:
        """Return the words that a table describes, which become an axis."""

    def code_of(self, word: str) -> int:
        """Return the number that kernels get for a word, or -1 if it is wrong."""

    def word_of(self, code: int) -> str: ...


WORD_MARK = -1.25e300  # what a `NumberWord` is read as, until its number is known


class NumberWord(NamedTuple):
    """A word that may stand for a number which depends on other inputs."""

    text: str
    # From the input's name, and all the inputs and their declarations, that number as a variable.
    resolve: Callable[[str, Mapping[str, Any], Mapping[str, "Input"]], Any]


@dataclass(frozen=True)
class Input:
    """The declaration of one input of a problem."""

    name: str
    kind: Kind
    long_name: str
    rule: Rule = FINITE
    default: Any = None
    choices: tuple[str, ...] = ()
    note: str = ""
    unitless: str = ""  # the choice that puts a whole run in canonical units
    optional: bool = False  # it has no `default`, but a problem can do without it
    may_be_free: bool = False  # given as FREE, it is chosen for each cell, and becomes an output
    word: NumberWord | None = None
    numbered: bool = False  # a choice that may also be any whole number
    names_files: bool = False  # a choice that may also be paths: a constant, which no kernel gets
    takes_paths: bool = False  # a choice that may also be a path in each cell
    spelling: Spelling | None = None  # for a choice whose words follow a rule, and are not listed
    elsewhere: tuple[tuple[str, str], ...] = ()  # words that are not choices, each with advice
    # True for an input added after the problem's first release. A table column of the same name
    # stays a label if it is not valid as this input, so that older tables still load.
    column_may_stay_label: bool = False
    # If there are any of these inputs and outputs, such a column stays a label even if it is valid,
    # unless the run gives or asks for one of them.
    needed_by: tuple[str, ...] = ()
    # True if a run that leaves it out finds it as an output. That output does not fix it in a
    # later run that takes the result as its cases.
    is_found_if_absent: bool = False
    table_hints: TableHints = field(default_factory=TableHints)
    # For a time: from all the inputs, the seconds below which a bare number probably meant days.
    warn_if_seconds_below: Callable[[Mapping[str, Any]], float] | None = None

    @property
    def is_needed(self) -> bool:
        """Whether the user must give this input or an alternative to it."""
        return self.default is None and not self.optional

    @property
    def is_switch(self) -> bool:
        """Whether the input is true or false."""
        return self.choices == ("false", "true")


def choice(
    name: str,
    long_name: str,
    choices: tuple[str, ...],
    default: str | None = None,
    note: str = "",
    **more: Any,
) -> Input:
    """Declare an input that takes one of some words. Kernels get the word's index."""
    rule = Rule(lambda code: code >= 0, f"one of {', '.join(choices)}")
    return Input(name, CHOICE, long_name, rule, default, choices, note, **more)


def added_input(
    name: str,
    kind: Kind,
    long_name: str,
    rule: Rule,
    needed_by: tuple[str, ...],
    table_hints: TableHints | None = None,
    default: Any = None,
) -> Input:
    """Declare an optional input that is new to problems which were released without it."""
    traits: dict[str, Any] = {"optional": True, "column_may_stay_label": True}
    hints = table_hints or TableHints()
    return Input(
        name, kind, long_name, rule, default, needed_by=needed_by, table_hints=hints, **traits
    )


def switch(name: str, long_name: str, default: bool, note: str = "", **more: Any) -> Input:
    """Declare an input that is true or false."""
    return choice(name, long_name, ("false", "true"), str(default).lower(), note, **more)


def date_inputs(name: str, long_name: str, **more: Any) -> tuple[Input, Input]:
    """Declare a date, and the second input that holds its time scale."""
    scale = choice(
        name + SCALE_SUFFIX,
        f"time scale of the {long_name}",
        TIME_SCALES,
        TIME_SCALES[0],
        "for dates that are not marked with one",
        table_hints=TableHints(hints="time_scale time_system scale"),
        column_may_stay_label=more.get("column_may_stay_label", False),
    )
    return Input(name, DATE, long_name, **more), scale


@dataclass(frozen=True)
class Output:
    """The declaration of one output of a problem."""

    name: str
    kind: Kind
    long_name: str
    default: bool = False
    flags: tuple[str, ...] = ()  # for a category, what 0, 1, 2... mean
    note: str = ""
    column_may_stay_label: bool = False  # as in `Input`
    # From a run's inputs, why the output applies to none of its cells. That is empty if it applies.
    lacks: Callable[[Mapping[str, Any]], str] | None = None
    may_be_nan: bool = False  # whether it applies to only some solved cells, and is NaN in the rest
    # True if outputs="all" leaves it out for a label of its name, as a release without it did.
    all_yields_to_label: bool = False


def unless_given(name: str) -> dict[str, Any]:
    """Return the traits of a new output that applies only if the input `name` is given."""
    return {
        "lacks": lambda inputs: "" if name in inputs else f"give {name}",
        "column_may_stay_label": True,
    }


def flag_attributes(meanings: tuple[str, ...], dtype: Any) -> dict[str, Any]:
    """Return the CF attributes of a variable whose values 0, 1, 2... have these meanings."""
    words = " ".join("_".join(meaning.split()) or "_" for meaning in meanings)
    return {"flag_values": np.arange(len(meanings), dtype=dtype), "flag_meanings": words}
