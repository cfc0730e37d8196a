"""The annotations beside a date or in its column's title, such as UTC, MJD or dd/mm/yyyy."""

import re
from typing import NamedTuple

from ...errors import InputError

SCALE_WORDS = {"tdb": "tdb", "utc": "utc", "ut": "utc", "gmt": "utc", "tt": "tt", "tdt": "tt"}
SCALE_WORDS |= {"tai": "tai", "a1": "tai"}  # GMAT's A.1 is 0.03 s from TAI
# Each count of days, and the Julian date that it starts from. Longer words come first.
COUNTS = {
    "MJD2000": ("mjd ?2000", 2451544.5),
    "MJD": ("mjd|modified julian(?: da(?:te|y))?", 2400000.5),
    "ModJulian": ("modjulian", 2430000.0),
    "JD": ("jd|julian(?: da(?:te|y))?", 0.0),
    "serial": ("(?:excel |spreadsheet )?serial|excel", 2415018.5),
}
CHOICES = "JD, MJD, MJD2000, GMAT's ModJulian or a spreadsheet's serial"
SCALE = "|".join(sorted(SCALE_WORDS, key=len, reverse=True))
COUNT = "|".join(f"(?P<{name}>{words})" for name, (words, _) in COUNTS.items())
# GMAT runs the scale and the form together, as in UTCModJulian, and Horizons does in JDTDB.
MARK = re.compile(
    rf"(?<![a-z])(?:(?P<before>{SCALE})?(?:{COUNT}|gregorian)(?P<after>{SCALE})?|(?P<alone>{SCALE}))"
    r"(?![a-z])",
    re.IGNORECASE,
)
PICTURE = re.compile(r"\b(y+|m+|d+)[-/. ](?:m+|d+|mon)[-/. ](?:y+|d+)\b[hms:.T ]*", re.IGNORECASE)
MIXED_CALENDAR = "mixed calendar"  # Julian before 15 October 1582, as astronomers write dates
PUNCTUATION = " _,/()[]"


class DateMarks(NamedTuple):
    """The time scale, count of days and order of parts that are stated for a date."""

    scale: str = ""
    days: str = ""  # which count of days a number is
    order: str = ""  # "d" or "m", whichever comes first where the year is last
    calendar: str = ""  # MIXED_CALENDAR, or nothing for the Gregorian calendar at every date

    def joined(self, other: "DateMarks", name: str) -> "DateMarks":
        """Return these marks combined with others, or raise if they contradict each other."""
        for one, another in zip(self, other, strict=True):
            if one and another and one != another:
                raise InputError(f"{name} is marked both {one} and {another}; keep one")
        return DateMarks(*(one or another for one, another in zip(self, other, strict=True)))

    def __str__(self) -> str:
        picture = {"d": "dd/mm/yyyy", "m": "mm/dd/yyyy"}.get(self.order, "")
        return " ".join(filter(None, (self.days, self.scale.upper(), picture, self.calendar)))


def split_marks(name: str, text: str) -> tuple[DateMarks, str]:
    """Return the time scale, day count and order that a text states, and the rest of the text."""
    marks = DateMarks(calendar=MIXED_CALENDAR * (MIXED_CALENDAR in text))
    text = text.replace(MIXED_CALENDAR, "")
    for match in MARK.finditer(text):
        scale = match["before"] or match["after"] or match["alone"] or ""
        count = next((count for count in COUNTS if match[count]), "")
        marks = marks.joined(DateMarks(SCALE_WORDS.get(scale.lower(), ""), count), name)
    if picture := PICTURE.search(text):
        marks = marks._replace(order=picture[1][0].lower().strip("y"))
    return marks, PICTURE.sub("", MARK.sub("", text)).strip(PUNCTUATION)


def is_only_marks(text: str) -> bool:
    """Return whether a text consists of a date's marks and nothing else."""
    rest = PICTURE.sub("", MARK.sub("", text.replace(MIXED_CALENDAR, ""))).strip(PUNCTUATION)
    return rest != text.strip(PUNCTUATION) and rest.lower() in ("", "days", "d", "date")
