"""The options of a CCSDS message, and its dates in each time system."""

import re
from typing import Any, NamedTuple

import erfa
import numpy as np

from ..errors import InputError, unknown
from ..formats.cf_time import JULIAN_1970, TIME_SCALES
from ..formats.tdb import DAY, tdb_minus_tt

VERSIONS = ("1.0", "2.0", "3.0")
TIME_SYSTEMS = tuple(scale.upper() for scale in TIME_SCALES)
# Printable ASCII that fits on a line. A reader would take brackets at the end for a unit.
OBJECT_NAME = re.compile(r"[ -~]{0,199}[!-\\^-~]")


class MessageOptions(NamedTuple):
    """The choices that suit a message to the tool that will read it."""

    version: str = "2.0"
    time_system: str = "TDB"
    object_name: str = "UNKNOWN"

    def date_text(self, date: np.datetime64) -> str:
        """Format a date in TDB in this time system, to the microsecond."""
        if self.time_system == "TDB":
            return str(date)
        days, microseconds = divmod(int(date.astype("M8[us]").astype(np.int64)), 86_400_000_000)
        seconds = microseconds / 1e6
        seconds -= float(tdb_minus_tt(np.array(days + seconds / DAY)))
        seconds -= erfa.TTMTAI * (self.time_system != "TT")
        julian = JULIAN_1970 + days, seconds / DAY
        # The bare ufuncs do not warn of a year outside the table of leap seconds.
        julian = erfa.ufunc.taiutc(*julian)[:2] if self.time_system == "UTC" else julian
        year, month, day, clock, _ = erfa.ufunc.d2dtf(self.time_system, 6, *julian)
        return "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:06}".format(year, month, day, *clock.item())


def read_options(version: Any, time_system: Any, object_name: Any) -> MessageOptions:
    """Check the options of an export. Any that is None takes its default."""
    given = version, time_system, object_name
    version, time_system, object_name = (
        default if value is None else str(value).strip()
        for value, default in zip(given, MessageOptions(), strict=True)
    )
    version += ".0" * version.isdigit()
    if version not in VERSIONS:
        raise InputError(f"version = {given[0]!r} is not known; use {', '.join(VERSIONS)}")
    if time_system.upper() not in TIME_SYSTEMS:
        raise unknown("a time_system", time_system, TIME_SYSTEMS)
    if not OBJECT_NAME.fullmatch(object_name):
        raise InputError(
            f"object_name = {given[2]!r} cannot be written in a CCSDS message; use 1 to 200 ASCII "
            "characters on one line, with no ] at the end"
        )
    return MessageOptions(version, time_system.upper(), object_name)
