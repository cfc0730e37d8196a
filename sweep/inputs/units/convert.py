"""Converting numbers to one input's unit, from text or from any other unit."""

import re
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..declarations import FREE, WORD_MARK, Input
from .foreign_types import in_si, library_converter
from .parse import conversion_factor, doubt_about

# Fortran writes D for E. Before a letter it is days or degrees, as in 1d12h.
NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+|d[-+]?\d+\b)?|infinity\b|inf\b|nan\b)"
QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.IGNORECASE | re.DOTALL | re.ASCII)
DURATION = re.compile(
    r"(\d+) days?,? (\d\d?):(\d\d):(\d\d(?:\.\d+)?)"
)  # as Python and pandas print it
# Minus signs, spaces, and the full-width forms that East Asian keyboards type.
PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "−–\u00a0\u2009\u202f\u3000", "--    "
)


class Measure(NamedTuple):
    """The name and unit of a quantity, with methods that convert values to that unit."""

    name: str
    unit: str
    any_unit: bool = False
    may_be_free: bool = False
    word: str = ""  # as in `NumberWord`

    def convert(self, values: Any, source: Any) -> Any:
        """Convert values from the unit `source`, which is text or a pint or astropy unit."""
        if self.word and np.any(is_word := values == WORD_MARK):
            return np.where(
                is_word, WORD_MARK, self.convert(np.where(is_word, 0.0, values), source)
            )[()]
        if isinstance(source, str):
            factor = conversion_factor(source, self.unit, self.any_unit)
        elif to_unit := library_converter(source, self.unit):
            if to_unit(0.0) != 0:  # a temperature, or a logarithm
                return to_unit(values)
            factor = float(to_unit(1.0))
        else:  # the library may not know the target by this name
            size, base = in_si(source)
            factor = (rest := conversion_factor(base, self.unit, self.any_unit)) and size * rest
        if not factor:
            raise self.wrong_unit(values, str(source) or "no unit")
        # Dividing by 1000 is exact where multiplying by 0.001 is not.
        divisor = round(1 / factor)
        if 1 < divisor < 2**53 and abs(divisor * factor - 1) < 1e-15:
            return values / divisor
        return values if factor == 1 else values * factor

    def wrong_unit(self, values: Any, source: str) -> InputError:
        """Return the error for values in a unit of the wrong kind."""
        name, unit = self.name, self.unit
        shown = f"{name} = {values:g} {source}" if np.ndim(values) == 0 else f"{name} in {source!r}"
        remedy = "it has no unit here" if unit == "1" else f"use {unit} or a unit of that kind"
        doubt = None if self.any_unit else doubt_about(source) or doubt_about(unit)
        return InputError(f"{shown} has the wrong unit; {doubt or remedy}")

    def parse(self, text: str) -> float:
        """Return the number in text such as "500 m/s", converted. Blank text gives NaN."""
        if not text.strip():
            return np.nan
        if text.strip().lower() == self.word:
            return WORD_MARK
        if (parts := split_text(text)) is None:
            example = "1500.5" if self.unit == "1" else f"1500.5 {self.unit}"
            other = f', or give "{FREE}" for every cell' * self.may_be_free
            other += f', or give "{self.word}"' * bool(self.word)
            raise InputError(
                f"{self.name} = {text!r} is not a number; write it like {example!r}{other}"
            )
        return self.convert(*parts) if parts[1] else parts[0]


def measure_of(spec: Input, canonical: bool = False) -> Measure:
    """Return the measure of an input."""
    unit, word = spec.kind.unit_in(canonical), spec.word.text if spec.word else ""
    return Measure(spec.name, unit, spec.kind.any_unit, spec.may_be_free, word)


def split_text(text: str) -> tuple[float, str] | None:
    """Return the number that a text begins with and the unit after it,
    or None if it has no number.
    """
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text.translate(PLAIN))
    if ":" in text and (clock := DURATION.fullmatch(text.strip())):
        days, hours, minutes, seconds = map(float, clock.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds, "s"
    match = QUANTITY.fullmatch(text.strip())
    if match is None or re.match(r"[\d,.'-]", match[2]):
        return None
    return float(match[1].lower().replace("d", "e")), match[2]
