"""Parsing units as people write them. pint is slow to import, so that is done only when needed."""

import functools
import re
from typing import Any

from .radii import RADII, radius_pattern

SOL = 88775.244147  # seconds: the mean solar day of Mars (Allison & McEwen, 2000)
LONGEST_UNIT = 80
# One factor of a unit, with a one-digit power. pint would evaluate any arithmetic it is handed.
FACTOR = re.compile(
    r"\s*([/*.·]?)\s*([^\W\d]+|°|%|(?<![^\s])1(?!\d)|\([^()]*\))(?:\s*(?:\^|\*\*)\s*)?(-?[1-9])?"
)
SPELLINGS = {"deg": "degree", "degrees": "degree", "°": "degree", "º": "degree", "-": "1", "": "1"}
PLAIN_CHARACTERS = str.maketrans("²³¹⁻−⊕{}[]", "231--E()()") | dict.fromkeys(map(ord, "☉⊙"), "sun")
NO_UNIT = re.compile(
    r"-*|[–—#1]|n[./]?d\.?|n/?a|none|ratio|count|unit-?less|no units?|(non?-? ?|a)dim\w*\.?"
    r"|dimensionless|canonical|[dltv]u(\W*\d)?(/tu(\W*\d)?)?",
    re.IGNORECASE,
)
# Words used in astrodynamics, which pint lacks or reads as something else.
FIELD_WORDS = {
    r"(?-i:NM)|nautical[ _]miles?|n[ .]mi\.?": "nmi",
    "er": "earth_radius",
    **{radius_pattern(body): f"{body}_radius" for body in RADII},
    r"y|yrs": "year",
    r"lbm": "pound",
    r"revs?": "turn",
    r"per": "/",
}
DOUBTFUL = {
    "nm": "nm is nanometres; write nmi for nautical miles",
    "Grad": "Grad could be degrees or gradians; write deg or gon",
}
AMBIGUOUS_RADII = {"R_M": "R_mercury, R_moon and R_mars", "R_S": "R_sun and R_saturn"}
# The commonest units of time, in seconds. These spare most runs the half second that pint takes.
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
SECONDS |= {"minute": 60.0, "hour": 3600.0, "day": 86400.0}
SECONDS |= {f"{word}s": SECONDS[word] for word in ("minute", "hour", "day")}
# In astrodynamics a unit is plausible only between these sizes in SI, and with these prefixes.
SIZES = {"[length]": (0.9e-6, 1e17), "[time]": (0.9e-9, 1e10)}
PREFIXES = ("nano", "micro", "milli", "kilo", "mega", "giga")
PREFIXED = ("second", "radian", "degree", "arcsecond", "foot", "gram", "newton")


@functools.cache
def registry() -> Any:
    """Return the pint registry, creating it on first use."""
    import pint

    units = pint.UnitRegistry()
    units.define(f"sol = {SOL} * second")
    for body, radius in RADII.items():
        units.define(f"{body}_radius = {round(radius * 1000)} * meter")
    return units


def parse_unit(text: str, sensible: bool = False) -> Any:
    """Return the pint unit for text such as `km/s`, `km s-1` or `(km/s)^2`,
    or None if it is not one.

    With `sensible`, units that are implausible in astrodynamics are refused.
    """
    factors = list(FACTOR.finditer(text[:LONGEST_UNIT]))
    if "".join(factor[0] for factor in factors) != text:
        return None
    unit = registry().dimensionless
    for operator, word, power in (factor.groups() for factor in factors):
        is_group = word.startswith("(")
        base = parse_unit(word[1:-1].strip(), sensible) if is_group else parse_word(word, sensible)
        if base is None:
            return None
        unit *= base ** (int(power or 1) * (-1 if operator == "/" else 1))
    return unit


def parse_word(word: str, sensible: bool) -> Any:
    """Return the pint unit for a single word, or None."""
    word = SPELLINGS.get(word, word).removeprefix("1")
    try:
        unit = registry().Unit(word)
        return None if sensible and word and not is_sensible(word, unit) else unit
    except Exception:  # pint raises half a dozen kinds
        return None


def is_sensible(word: str, unit: Any) -> bool:
    """Return whether a unit is plausible in astrodynamics.

    pint finds a unit in most short words: Rm is 1e27 metres, and dd is a tenth of a day.
    """
    prefix, name, _ = (*registry().parse_unit_name(word), ("", word, ""))[0]
    if prefix and name != "meter" and not (prefix in PREFIXES and name in PREFIXED):
        return False
    low, high = SIZES.get(str(unit.dimensionality), (0, float("inf")))
    return bool(low <= registry().get_root_units(unit)[0] <= high)


def doubt_about(text: str) -> str | None:
    """Return why a unit is refused if it is one that is often misread, and else None."""
    if text.strip() in AMBIGUOUS_RADII:
        return f"{text.strip()} could be any of {AMBIGUOUS_RADII[text.strip()]}; write one of those"
    words = re.findall(r"[^\W\d_]+", text)
    spelt = (each for word in words if word != "NM" for each in (word, word.lower()))
    return next((DOUBTFUL[word] for word in spelt if word in DOUBTFUL), None)


def to_pint_words(text: str) -> str:
    """Replace the words of astrodynamics in a unit by those that pint knows."""
    if NO_UNIT.fullmatch(text):
        return "1"
    for words, unit in FIELD_WORDS.items():
        text = re.sub(rf"(?<![^\W\d])({words})(?![^\W\d])", unit, text, flags=re.IGNORECASE)
    return text


def readings(text: str, any_unit: bool) -> list[Any]:
    """Return the units that a text may mean, likeliest first.

    Case is tried first, as Mm is not mm.
    """
    text = text.strip().translate(PLAIN_CHARACTERS)
    spelt = to_pint_words(text)
    # A column's name has no slash in it: km_s, kms, km2s2.
    divided = re.sub(r"(?<=[mt\d])(?:_per_|_|)(s|sec)(?=\d?$)", r"/\1", spelt.lower())
    forms = [] if doubt_about(text) else [spelt, spelt.lower(), divided]
    found = [parse_unit(form, sensible=True) for form in forms]
    found = [parse_unit(text), *found, parse_unit(text.lower())] if any_unit else found
    return [unit for unit in found if unit is not None]


def is_some_unit(text: str) -> bool:
    """Return whether a text is the unit of anything other than a pure number."""
    return bool(doubt_about(text)) or any(
        u != registry().dimensionless for u in readings(text, False)
    )


@functools.lru_cache(maxsize=1024)
def conversion_factor(source: str, target: str, any_unit: bool = False) -> float | None:
    """Return the factor from one unit to another, or None if they measure different things.

    `any_unit` allows units that are implausible in astrodynamics, for a user's own problem.
    """
    source = source.strip().translate(PLAIN_CHARACTERS)
    if SPELLINGS.get(source, source) == SPELLINGS.get(target, target):
        return 1.0
    if (any_unit and source.lower() == target == "nm") or (
        target == "1" and NO_UNIT.fullmatch(source)
    ):
        return 1.0
    if source in SECONDS and target == "s":
        return SECONDS[source]
    pairs = ((u, w) for w in readings(target, any_unit) for u in readings(source, any_unit))
    for unit, wanted in pairs:
        try:
            # pint takes an angle for a pure number, but its root unit gives it away.
            same_sort = registry().get_root_units(unit)[1] == registry().get_root_units(wanted)[1]
            factor = float(registry().convert(1.0, unit, wanted)) if same_sort else 0.0
            if 1e-200 < factor < 1e200 and registry().convert(0.0, unit, wanted) == 0:
                return factor
        except (ArithmeticError, TypeError, ValueError):  # a huge power, or a unit with an offset
            continue
    return None
