"""How a problem states its inputs and outputs. Checks, help and metadata all read these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..formats.cf_time import SCALE_SUFFIX, TIME_SCALES

FREE = "free"
NUMBERED = 2**32  # the code of a choice that is a number is this plus that number


def says_free(item: object) -> bool:
    return isinstance(item, str) and item.strip().lower() == FREE


@dataclass(frozen=True)
class Kind:
    """A sort of quantity, and the unit that its bare numbers are in."""

    name: str
    unit: str
    scales: bool = False  # whether canonical units make it a pure number
    any_unit: bool = False  # a user's own quantity may be in nanometres

    def unit_in(self, canonical: bool) -> str:
        return "1" if canonical and self.scales else self.unit


LENGTH = Kind("length", "km", scales=True)
SPEED = Kind("speed", "km/s", scales=True)
ENERGY = Kind("speed squared", "km^2/s^2", scales=True)
GRAVITY = Kind("gravitational parameter", "km^3/s^2", scales=True)
TIME = Kind("time", "s", scales=True)
ANGLE = Kind("angle", "degree")  # as an output, in [0, 360)
SIGNED_ANGLE = Kind("signed angle", "degree")
NUMBER = Kind("pure number", "1")
DATE = Kind("date", "")
CHOICE = Kind("choice", "1")


@dataclass(frozen=True)
class Rule:
    """Which values an input may take, as a test and as words that follow "must be"."""

    holds: Callable[[np.ndarray], Any]
    text: str
    is_whole: bool = False


def between(low: float, high: float) -> Rule:
    return Rule(lambda x: (x >= low) & (x <= high), f"from {low:g} to {high:g}")


def whole_between(low: int, high: int) -> Rule:
    in_range = between(low, high)
    text = f"a whole number {in_range.text}"
    return Rule(lambda x: in_range.holds(x) & (x == np.floor(x)), text, is_whole=True)


FINITE = Rule(np.isfinite, "finite")
POSITIVE = Rule(lambda x: (x > 0) & (x < np.inf), "positive and finite")
POSITIVE_OR_INFINITE = Rule(lambda x: x > 0, "positive")
NOT_NEGATIVE = Rule(lambda x: (x >= 0) & (x < np.inf), "finite and not negative")
NOT_MINUS_INFINITY = Rule(lambda x: x > -np.inf, "finite or inf")


@dataclass(frozen=True, eq=False)
class Catalogue:
    """A database whose exports are tables of cases. Titles are in lower case."""

    name: str
    known_by: str  # the titles that every export has
    # For each quantity its forms, the best first. A form has each title's input and unit.
    quantities: tuple[tuple[Mapping[str, tuple[str, str]], ...], ...]
    others: str = ""  # titles that only look like an input's

    @property
    def feeds(self) -> dict[str, str]:
        forms = (form for forms in self.quantities for form in forms)
        return {title: name for form in forms for title, (name, _) in form.items()}

    @property
    def titles(self) -> set[str]:
        return {*self.feeds, *self.others.split()}


@dataclass(frozen=True)
class Names:
    """What the field calls an input in a table's titles, in words with spaces between them."""

    aliases: str = ""
    hints: str = ""  # these may mean it, which is reason for a warning and no more
    affixes: str = ""  # one goes before or after each name, to say which orbit is meant
    fillers: str = ""  # these may stand beside a name, and change nothing
    hints_unmarked: bool = False  # whether its names are hints where they have no affix
    telltales: str = ""  # hints wherever they stand in a title, as a word of their own
    # A condition is a glob for inputs that are given, or `name=choice`.
    unless: tuple[str, str] = ("", "")  # while it holds, titles with this pattern are only hints
    hints_if: tuple[str, str] = ("", "")  # while it holds, these are hints too
    choices: tuple[tuple[str, str], ...] = ()  # other words for them, in GMAT's prefixes
    catalogue: Catalogue | None = None  # whose columns can take this input's place


@dataclass(frozen=True)
class Input:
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
    numbered: bool = False  # a choice that may also be any whole number
    names_files: bool = False  # a choice that may also be paths: a constant, which no kernel gets
    # It came after its problem's release, so a label of its name stays one if it cannot be this.
    yields_to_labels: bool = False
    needs_one_of: tuple[str, ...] = ()  # nor can it be this, unless one of these is given too
    known_as: Names = field(default_factory=Names)
    # What it fixes that other inputs can too, and its share of each: two halves fix an orbit.
    gives: Mapping[str, float] = field(default_factory=dict, hash=False)
    # For a time: given all the inputs, the seconds below which a bare number was meant as days.
    absurd_below: Callable[[Mapping[str, Any]], float] | None = None

    @property
    def is_needed(self) -> bool:
        """In this form or another."""
        return self.default is None and not self.optional

    @property
    def is_switch(self) -> bool:
        return self.choices == ("false", "true")


def choice(
    name: str,
    long_name: str,
    choices: tuple[str, ...],
    default: str | None = None,
    note: str = "",
    **more: Any,
) -> Input:
    """An input that takes one of some words. Kernels get the word's index."""
    rule = Rule(lambda code: code >= 0, f"one of {', '.join(choices)}")
    return Input(name, CHOICE, long_name, rule, default, choices, note, **more)


def switch(name: str, long_name: str, default: bool, note: str = "", **more: Any) -> Input:
    return choice(name, long_name, ("false", "true"), str(default).lower(), note, **more)


def dated(name: str, long_name: str, **more: Any) -> tuple[Input, Input]:
    """A date, and the input that takes its time scale from any mark on it."""
    scale = choice(
        name + SCALE_SUFFIX,
        f"time scale of the {long_name}",
        TIME_SCALES,
        TIME_SCALES[0],
        "for dates that are not marked with one",
        known_as=Names(hints="time_scale time_system scale"),
        yields_to_labels=more.get("yields_to_labels", False),
    )
    return Input(name, DATE, long_name, **more), scale


@dataclass(frozen=True)
class Output:
    name: str
    kind: Kind
    long_name: str
    default: bool = False
    flags: tuple[str, ...] = ()  # for a category, what 0, 1, 2... mean
    note: str = ""
    yields_to_labels: bool = False  # it came after its problem's release: see `Input`


def flag_attributes(meanings: tuple[str, ...], dtype: Any) -> dict[str, Any]:
    """The CF attributes of a variable whose values 0, 1, 2... have these meanings."""
    words = " ".join("_".join(meaning.split()) or "_" for meaning in meanings)
    return {"flag_values": np.arange(len(meanings), dtype=dtype), "flag_meanings": words}
