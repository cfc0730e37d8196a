"""Splitting a column's title into its name and the unit or other words that follow."""

import re
import unicodedata
from collections.abc import Iterator

LONGEST_TITLE = 200
TITLE_AND_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))", re.DOTALL)
BRACKETS = str.maketrans("[]{}<>【】〔〕〈〉《》「」", "()" * 8)
# As in Sat.EarthMJ2000Eq.RAAN, but not in err.inc, which is no inclination.
STATISTICS = "std|stdev|sd|err|error|sigma|var|rms|mean|avg|min|max|delta|diff|arr|arrival"
OWNER = re.compile(rf"(?:(?!(?:{STATISTICS})\.)\w+\.)+(?=[^\W\d]\w)", re.IGNORECASE)
# Where a name may end: before a gap, or where the letters change case or give way to digits.
ENDS = re.compile(r"(?<=[^\W_])(?![^\W_])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[a-z])")


def split_title(title: str) -> tuple[str, str | None]:
    """Return the name and the unit in a title:
    `Right Ascension (deg)` gives right_ascension and deg.
    """
    match = TITLE_AND_UNIT.fullmatch(title.strip()) if len(title) < 5 * LONGEST_TITLE else None
    words, unit = (match[1], match[2] or match[3]) if match else (title, None)
    return "_".join(re.findall(r"[^\W_]+", words.lower())), unit


def plain_title(title: str) -> str:
    """Return a title with standard characters and round brackets, and without comment marks."""
    text = unicodedata.normalize("NFKC", title[:LONGEST_TITLE]).translate(BRACKETS)
    return re.sub(r"∞|\\infty", "inf", text).strip(" #%!$")


def normalize_name(name: str) -> str:
    """Return a name without case or punctuation, so that V_inf, v-inf and VInf are the same.

    Greek letters keep their case, because Ω is not ω.
    """
    return re.sub(r"[A-Z]", lambda letter: letter[0].lower(), re.sub(r"[\W_]", "", name))


def name_splits(text: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split a title into a normalised name and the rest, longest name first."""
    owner = OWNER.match(text)
    for part in (text, text[owner.end() :]) if owner else (text,):
        for end in reversed([match.start() for match in ENDS.finditer(part)]):
            yield normalize_name(part[:end]), part[end:]


def owners(title: str) -> list[str]:
    """Return the dotted prefixes of a title in lower case: Sat.Mars.SMA gives sat and mars."""
    owner = OWNER.match(plain_title(title))
    return owner[0].lower().split(".")[:-1] if owner else []


def bare_unit(text: str) -> str:
    """Return a unit without the text that joins it to a name: ",
    in km/s" and " [km/s]" give km/s.
    """
    text = re.sub(r"^[\s_.,:/}$-]*(?:in[ _](?=\S))?", "", text.translate(BRACKETS)).strip()
    inside = re.fullmatch(r"\((?:in )?((?:[^()]|\([^()]*\))*)\)", text)
    return inside[1].strip() if inside else text
