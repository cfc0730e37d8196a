"""A column's title taken apart: its name, and the unit or other words after that."""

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
    """The name and the unit in `Right Ascension (deg)`. Labels go by this name."""
    match = TITLE_AND_UNIT.fullmatch(title.strip()) if len(title) < 5 * LONGEST_TITLE else None
    words, unit = (match[1], match[2] or match[3]) if match else (title, None)
    return "_".join(re.findall(r"[^\W_]+", words.lower())), unit


def plain_title(title: str) -> str:
    text = unicodedata.normalize("NFKC", title[:LONGEST_TITLE]).translate(BRACKETS)
    return re.sub(r"∞|\\infty", "inf", text).strip(" #%!$")


def squashed(name: str) -> str:
    """The same for V_inf, v-inf and VInf. Greek keeps its case, as Ω is not ω."""
    return re.sub(r"[A-Z]", lambda letter: letter[0].lower(), re.sub(r"[\W_]", "", name))


def heads_and_tails(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a title into a squashed name and the rest, the longest name first."""
    owner = OWNER.match(text)
    for part in (text, text[owner.end() :]) if owner else (text,):
        for end in reversed([match.start() for match in ENDS.finditer(part)]):
            yield squashed(part[:end]), part[end:]


def owners(title: str) -> list[str]:
    owner = OWNER.match(plain_title(title))
    return owner[0].lower().split(".")[:-1] if owner else []


def bare_unit(text: str) -> str:
    """A unit without what sets it off from a name: km/s from ", in km/s" or " [km/s]"."""
    text = re.sub(r"^[\s_.,:/}$-]*(?:in[ _](?=\S))?", "", text.translate(BRACKETS)).strip()
    inside = re.fullmatch(r"\((?:in )?((?:[^()]|\([^()]*\))*)\)", text)
    return inside[1].strip() if inside else text
