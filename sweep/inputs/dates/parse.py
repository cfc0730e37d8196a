"""Parsing a calendar date and its time of day from text."""

import contextlib
import datetime
import re

import numpy as np

MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
PARTS = {
    "Y": r"(?P<year>\d{4})",
    "M": r"(?P<month>\d\d?)",
    "N": r"(?P<month>[a-z]{3,9})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "_": r"[-/., ]{1,3}",
}
LEAD = r"(?:a\.?d\.? |(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}[.,]? )?"
YEAR_LAST = r"(?P<first>\d\d?)(?P<gap>[-/.] ?)(?P<second>\d\d?)(?P=gap)Y"
FORMS = (
    "Y_M_D",
    "Y_?N_?D",
    "D(?:_| of )?N(?:_)?Y",
    "N_D_Y",
    "Y[年년] ?M[月월] ?D[日일]",
    r"Y-(?P<ordinal>\d{3})",
    r"Y(?P<month>\d\d)(?P<day>\d\d)",
    YEAR_LAST,
    r"(?P<year>-0?\d{1,3}|\d{3})-M-D",  # as astronomers count, the year 0 is 1 BC
)
TIME = (
    r"(?:[.,](?P<fraction>\d+)|(?:[-t_/:, ]{1,3}| at )"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<sec>\d\d)(?:[.,]\d+)?)? ?(?:(?P<half>[ap])\.?m\.?)?"
    r")? ?(?P<zone>z|(?<=[ \d])[-+]\d\d(?::?\d\d)?)?"
)
JULIAN_LAG = 13  # days by which the Julian calendar is behind the Gregorian, around the year 2000
SHORT_YEAR = re.compile(r"(\d\d?[-/. ](\d\d?|[a-z]{3,9})|[a-z]{3,9} \d\d?,?)[-/. ]\d\d( .*)?")
CLOCK = re.compile(
    r"[T ]([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(?![\d:.,]| *[AaPp])", re.ASCII
)


def split_clock(text: str) -> tuple[str, int]:
    """Return the text with any 24-hour time of day blanked out, and that time in seconds."""
    if ":" not in text or (match := CLOCK.search(text)) is None:
        return text, 0
    hour, minute, second = match.groups(0)
    day = f"{text[: match.start()]} --:-- {text[match.end() :]}"
    return day, int(hour) * 3600 + int(minute) * 60 + int(second)


def expand(form: str) -> str:
    """Turn one of FORMS into a regular expression."""
    form = form.replace("_?", "(?:_)?")
    return re.sub(r"(?<!\?P[<=])[YMND_]", lambda letter: PARTS[letter[0]], form)


PATTERNS = [re.compile(LEAD + expand(form) + TIME, re.ASCII) for form in FORMS]


def match_date(text: str) -> dict[str, str] | None:
    """Return the parts of a date by name, or None if the text is not a date.

    If the year comes last, the other two parts are called `first` and `second`.
    """
    text = " ".join(text.lower().split())
    match = next(filter(None, (pattern.fullmatch(text) for pattern in PATTERNS)), None)
    return match and {key: part for key, part in match.groupdict().items() if part}


def moment_of(parts: dict[str, str], day_first: bool) -> datetime.datetime:
    """Return the datetime with these parts,
    or raise ValueError if there is no such date or time.
    """
    hour, minute, second = (int(parts.get(key, 0)) for key in ("hour", "minute", "sec"))
    if "half" in parts:
        if hour > 12:
            raise ValueError("the hour is past 12")
        hour = hour % 12 + 12 * (parts["half"] == "p")
    is_day_end = (hour, minute, second) == (24, 0, 0)
    time = datetime.time() if is_day_end else datetime.time(hour, minute, second)
    if "zone" in parts:
        time = time.replace(tzinfo=datetime.time.fromisoformat(f"00{parts['zone'].upper()}").tzinfo)
    days = is_day_end + float("0." + parts.get("fraction", "0"))
    moment = datetime.datetime.combine(day_of(parts, day_first), time)
    return moment + datetime.timedelta(seconds=round(days * 86400))


def early_moment_of(parts: dict[str, str], is_mixed: bool) -> np.datetime64 | None:
    """Return a date that `datetime` cannot hold, or None if it can hold this one.

    Those are the dates before the year 1 and, if `is_mixed`, the dates in the Julian calendar.
    Either calendar repeats, so the date is read in a modern year and moved back by whole cycles.
    """
    year, month_and_day = int(parts["year"]), (parts.get("month", ""), parts.get("day", ""))
    if year > 1582 or not all(map(str.isdigit, month_and_day)):
        return None
    is_julian = is_mixed and (year, *map(int, month_and_day)) < (1582, 10, 15)
    if year > 0 and not is_julian:
        return None
    years, days, lag = (4, 1461, JULIAN_LAG) if is_julian else (400, 146_097, 0)
    cycles, rest = divmod(year - 2000, years)
    modern = moment_of(parts | {"year": str(2000 + rest)}, False)
    moment = np.datetime64(modern.replace(tzinfo=None), "s")
    zone = np.timedelta64(modern.utcoffset() or datetime.timedelta(0), "s")
    return moment - zone + np.timedelta64(cycles * days + lag, "D")


def day_of(parts: dict[str, str], day_first: bool) -> datetime.date:
    """Return the day with these parts, or raise ValueError if there is none."""
    year = int(parts["year"])
    if "ordinal" in parts:
        day = datetime.date(year, 1, 1) + datetime.timedelta(int(parts["ordinal"]) - 1)
        if day.year != year:
            raise ValueError("the year has no such day")
        return day
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        return datetime.date(year, *((second, first) if day_first else (first, second)))
    month = parts["month"]
    number = int(month) if month.isdigit() else [m[: len(month)] for m in MONTHS].index(month) + 1
    return datetime.date(year, number, int(parts["day"]))


def other_iso_moment(text: str) -> datetime.datetime | None:
    """Parse the rarer ISO forms, such as 20200730T1150, or return None.

    A fraction is accepted only on the seconds, because Python would read any fraction as seconds.
    """
    if not re.search(r"[.,]", re.sub(r"\d\d:?\d\d:?\d\d[.,]\d+", "", text[8:])):
        with contextlib.suppress(ValueError):
            return datetime.datetime.fromisoformat(text)
    return None
