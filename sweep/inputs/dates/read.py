"""Reading an input's dates and their time scales, from text, date objects or counts of days."""

import contextlib
import datetime
import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...errors import AmbiguousError, InputError
from ...formats.cf_time import DTYPE, JULIAN_1970
from ..units.convert import PLAIN, Measure
from ..units.foreign_types import is_a, unwrap
from .annotations import CHOICES, COUNTS, DateMarks, split_marks
from .parse import SHORT_YEAR, early_moment_of, match_date, moment_of, other_iso_moment, split_clock

MISSING = np.datetime64("NaT", "s")
NO_SECONDS = int(MISSING.astype(np.int64))
SPAN = np.array(["-0999-01-01", "9999-12-31"], DTYPE).astype(np.int64)
PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?|", re.ASCII)
YEAR_LAST = re.compile(r"(?<![\d./-])(\d\d?)([-/.] ?)(\d\d?)\2\d{4}\b", re.ASCII)
A_NUMBER = re.compile(r"[-+]?\d[\d,.' ]*(?:[ed][-+]?\d+)?", re.IGNORECASE)
LONGEST_DATE = 100


class Dates(NamedTuple):
    """An array of dates, and the time scales that they were marked with."""

    values: np.ndarray
    scales: np.ndarray  # one for all, or one each; empty where there is no mark


@dataclass
class DateReader:
    """Reads the dates of one input.

    For a table, `place` describes where a row is, and `report_bad` is called for each bad cell,
    which then becomes NaT. Without `report_bad`, a bad date raises an error.
    """

    name: str
    unit: str = ""
    number: Callable[[str], float] | None = None
    place: Callable[[int], str] | None = None
    report_bad: Callable[[str], object] | None = None
    marks: DateMarks = field(init=False)

    def __post_init__(self) -> None:
        self.marks = split_marks(self.name, self.unit)[0]

    def read(self, array: np.ndarray) -> Dates:
        """Return an array's items as dates,
        taking a fast path if they are all of one plain form.
        """
        scale = np.array(self.marks.scale)
        if array.dtype.kind == "M":
            return Dates(array.astype(DTYPE), scale)
        if array.dtype.kind in "fiu" and (self.marks.days or " since " in self.unit):
            return Dates(self.from_day_count(array.astype(float), self.marks), scale)
        items = (array.astype(str) if array.dtype.kind == "S" else array).ravel().tolist()
        if set(map(type, items)) == {str}:
            with contextlib.suppress(ValueError):  # whatever is at fault is found below
                if self.marks.days:
                    days = np.array([item or "nan" for item in items], float)
                    return Dates(self.from_day_count(days, self.marks).reshape(array.shape), scale)
                if not self.marks.calendar and all(map(PLAIN_ISO.fullmatch, items)):
                    return Dates(np.array(items, DTYPE).reshape(array.shape), scale)
        values, scales = self.read_each(items)
        one_scale = np.array(scales[0]) if len(set(scales)) == 1 else None
        each = np.array(scales, str).reshape(array.shape) if one_scale is None else one_scale
        return Dates(values.reshape(array.shape), each)

    def read_each(self, items: Sequence[Any]) -> tuple[np.ndarray, list[str]]:
        """Return the date and time scale of each item.

        Parsing is slow, so it is done once for each distinct day, and the time of day is added.
        """
        self.marks = self.marks._replace(order=self.marks.order or order_shown(items))
        known: dict[str, tuple[int, str]] = {}
        seconds, scales = [], []
        for row, item in enumerate(items):
            day, time = split_clock(item) if isinstance(item, str) else (None, 0)
            if day is None or (found := known.get(day)) is None:
                date, scale = self.read_at(row, item)
                found = NO_SECONDS if np.isnat(date) else int(date.astype(np.int64)) - time, scale
                if day is not None:
                    known[day] = found
            seconds.append(found[0] + time * (found[0] != NO_SECONDS))
            scales.append(found[1])
        return np.array(seconds, np.int64).astype(DTYPE), scales

    def read_at(self, row: int, item: Any) -> tuple[np.datetime64, str]:
        """Return the date and time scale of the item in a row, or report it and return NaT."""
        try:
            return self.one(item)
        except InputError as error:
            message = f"{self.place(row)}: {error}" if self.place else str(error)
            if self.report_bad is None or isinstance(error, AmbiguousError):
                raise type(error)(message) from None
            self.report_bad(message)
            return MISSING, self.marks.scale

    def one(self, item: Any) -> tuple[np.datetime64, str]:
        """Return the date and time scale of one item, or raise if it is not a date."""
        value, unit = unwrap(item)
        value = value[()] if isinstance(value, np.ndarray) and not value.ndim else value
        marks = self.with_own(
            split_marks(self.name, unit)[0] if isinstance(unit, str) else DateMarks()
        )
        if value is None or is_a(value, "pandas.api.typing", "NAType") or np.any(value != value):
            return MISSING, marks.scale
        if isinstance(value, str):
            value, marks = self.from_text(value)
        if isinstance(value, numbers.Real) and not isinstance(value, bool | np.timedelta64):
            value = self.from_day_count(np.array(float(value)), marks)[()]
        if not isinstance(value, datetime.date | np.datetime64):
            raise self.no_date(item)
        if isinstance(value, datetime.datetime) and (offset := value.utcoffset()) is not None:
            in_utc = np.datetime64(value.replace(tzinfo=None)) - np.timedelta64(offset)
            return in_utc.astype(DTYPE), self.with_own(DateMarks("utc")).scale
        return np.datetime64(value).astype(DTYPE), marks.scale

    def with_own(self, own: DateMarks) -> DateMarks:
        """Return the column's marks combined with one date's own, or raise if they contradict."""
        try:
            return self.marks.joined(own, self.name) if any(own) else self.marks
        except InputError as error:
            raise AmbiguousError(str(error)) from None

    def from_text(self, written: str) -> tuple[Any, DateMarks]:
        """Parse text to a datetime or a number of days, and return it with its marks."""
        if not written.strip():
            return MISSING, self.marks
        own, text = split_marks(self.name, written[:LONGEST_DATE].translate(PLAIN).strip())
        marks = self.with_own(own)
        is_counted = marks.days or " since " in self.unit
        if (parts := match_date(text)) and not (is_counted and A_NUMBER.fullmatch(text)):
            return self.from_parts(written, parts, marks), marks
        if SHORT_YEAR.fullmatch(text.lower()) and not is_counted:
            raise AmbiguousError(
                f"{self.name} = {written!r} has a two-digit year, which is ambiguous; write the "
                "year first and in full, like 2031-05-25"
            )
        if A_NUMBER.fullmatch(text) and (is_counted or not other_iso_moment(text)):
            return (self.number or Measure(self.name, "1").parse)(text), marks
        if moment := other_iso_moment(text):
            return moment, marks
        raise self.no_date(written)

    def from_parts(self, written: str, parts: dict[str, str], marks: DateMarks) -> Any:
        """Return the date with these parts, or raise if it is ambiguous or does not exist."""
        first, second = (int(parts.get(key, 0)) for key in ("first", "second"))
        if first != second and not self.marks.order:
            raise AmbiguousError(
                f"{self.name} = {written!r} could have its day or month first; write it year "
                "first, like 2031-05-25, or give its column the unit [dd/mm/yyyy] or [mm/dd/yyyy]"
            )
        try:
            early = early_moment_of(parts, bool(marks.calendar))
            return moment_of(parts, self.marks.order == "d") if early is None else early
        except (ValueError, OverflowError):
            raise InputError(
                f"{self.name} = {written!r} is not a date that the calendar has; note that leap "
                "seconds are not accepted"
            ) from None

    def from_day_count(self, days: np.ndarray, marks: DateMarks) -> np.ndarray:
        """Convert counts of days, such as Julian dates, to dates."""
        unit, since, origin = self.unit.partition(" since ")
        if np.isnan(days).all():
            seconds = days
        elif since:
            start = DateReader(self.name).one(origin)[0].astype(np.int64)
            seconds = start + Measure(self.name, "s").convert(days, unit)
        elif marks.days:
            with np.errstate(over="ignore"):
                seconds = (days + (COUNTS[marks.days][1] - JULIAN_1970)) * 86400
        else:
            raise AmbiguousError(
                f"{self.name} = {days.flat[0]:.15g} is a bare number, which could be {CHOICES}; "
                f'say which, as in "MJD 59060", or as its column\'s unit: {self.name} [MJD]'
            )
        valid = (seconds >= SPAN[0]) & (seconds <= SPAN[1])
        if not valid.any() and not np.isnan(days).all():
            raise InputError(
                f"{self.name} = {marks.days or self.unit} {np.nanmax(days):.15g} is not in the "
                "years -999 to 9999; is it another count of days?"
            )
        whole = np.rint(np.where(valid, seconds, 0)).astype(np.int64).astype(DTYPE)
        return np.where(valid, whole, MISSING)

    def no_date(self, item: Any) -> InputError:
        """Return the error for an item that is not a date."""
        return InputError(
            f"{self.name} = {item!r} is not a date; write it year first, like 2031-05-25, and "
            "with no time scale but UTC, TT, TAI or TDB"
        )


def order_shown(items: Sequence[Any]) -> str:
    """Return "d" or "m" if a day above 12 shows which comes first in dates whose year is last."""
    text = "\n".join({item for item in items if isinstance(item, str)})
    found = set(YEAR_LAST.findall(text if text.isascii() else text.translate(PLAIN)))
    day_first, month_first = (any(int(parts[n]) > 12 for parts in found) for n in (0, 2))
    return "" if day_first == month_first else "d" if day_first else "m"


def parse_date(name: str, value: Any) -> tuple[np.datetime64, str]:
    """Return one date, and the time scale that it is marked with."""
    values, scales = DateReader(name).read_each([value])
    return values[0], scales[0]
