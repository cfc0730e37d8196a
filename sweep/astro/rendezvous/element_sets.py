"""Reading files of two-line element sets (TLEs) and of Orbit Mean-Elements Messages (OMMs).

The sgp4 package reads each set, and recovers the mean semi-major axis from Kozai's mean motion. A
damaged set is returned with its fault, so that it spoils only its own object.
"""

import contextlib
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...formats.cf_time import JULIAN_1970, seconds_of
from ...formats.tdb import DAY
from ...inputs.dates.read import parse_date
from ...inputs.text_files import read_text
from .omm_layouts import omm_records

ANGLE_COLUMNS = r"[ \d]{2}\d\.\d{4}"
TLE_LINE = re.compile(r"([12]) ([ \dA-Z][ \d]{3}\d)(?:[A-Z ] |$|.*\d\.\d{4})")
TLE_COLUMNS = (
    re.compile(r"1 .{15} [ \d]{4}\d\.\d{8} .{10} .{8} .{8} [ \d] .{4}"),
    re.compile(
        rf"2 .{{5}}( {ANGLE_COLUMNS}){{2}} [ \d]{{7}}( {ANGLE_COLUMNS}){{2}} [ \d]\d\.[ \d]{{13}}"
    ),
)
OMM_NUMBERS = "MEAN_MOTION ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY"
# What an OMM must say, if it says anything, to be read as SGP4's elements.
OMM_SETTINGS = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "EPHEMERIS_TYPE": ("0", "0.0", "2", "3"),
}
# sgp4 asks for these, but they do not affect the mean elements at the epoch.
OMM_UNUSED = {"CLASSIFICATION_TYPE": "U", "OBJECT_ID": "", "EPOCH": "2000-01-01T00:00:00.0"}
OMM_UNUSED |= dict.fromkeys(
    ["EPHEMERIS_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH", "NORAD_CAT_ID"], "0"
)
OMM_UNUSED |= dict.fromkeys(["BSTAR", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT"], "0")
# In the order of `ElementSet.elements`. Angles are in degrees, in the TEME frame.
ELEMENTS = (
    "semi_major_axis",
    "eccentricity",
    "inclination",
    "raan",
    "argument_of_periapsis",
    "mean_anomaly",
)


class ElementSet(NamedTuple):
    """One object's mean elements on one date, or the reason why they cannot be read."""

    line: int
    number: int | None  # in the satellite catalogue
    name: str
    epoch: float = math.nan  # in whole seconds of UTC since 1970
    elements: tuple[float, ...] = (math.nan,) * len(ELEMENTS)
    fault: str = ""


def read_element_sets(path: Path) -> list[ElementSet]:
    """Return every set in a file, whose kind is told from its contents."""
    text = read_text(path).replace("\xa0", " ")
    if re.search("MEAN_ANOMALY", text, re.IGNORECASE):
        sets = [omm_set(line, fields) for line, fields in omm_records(text)]
        sets += tle_sets(text) if re.search(r"^1 .{67}\s*^2 ", text, re.MULTILINE) else ()
    else:
        sets = list(tle_sets(text))
    if all(each.fault for each in sets):
        reason = f"line {sets[0].line} {sets[0].fault}" if sets else "it holds no TLE and no OMM"
        raise InputError(
            f"cannot read any satellite from {path}, as {reason}; it must hold TLEs, or OMMs as "
            "CSV, JSON, XML or KVN, just as they were downloaded"
        )
    return sets


def catalogue_number(text: str) -> int | None:
    """Return the number that digits or an Alpha-5 code stand for, or None."""
    from sgp4.alpha5 import from_alpha5

    match = re.fullmatch(r"(\d{1,9}|[A-HJ-NP-Z]\d{4})(\.0*)?", text.strip(), re.ASCII)
    return from_alpha5(match[1]) if match else None


def with_elements(found: ElementSet, satellite: Any, epoch: float) -> ElementSet:
    """Return a set with sgp4's elements. The mean anomaly is moved to the nearest whole second."""
    if not (satellite.no_kozai > 0 and 0 <= satellite.ecco < 1 and satellite.a > 0):
        return found._replace(fault="has a mean motion or an eccentricity that no orbit can have")
    anomaly = satellite.mo + satellite.mdot / 60 * (round(epoch) - epoch)
    angles = (
        round(math.degrees(x), 10) for x in (satellite.inclo, satellite.nodeo, satellite.argpo)
    )
    axis, anomaly = satellite.a * satellite.radiusearthkm, round(math.degrees(anomaly) % 360, 6)
    return found._replace(
        epoch=round(epoch), elements=(axis, round(satellite.ecco, 12), *angles, anomaly)
    )


def tle_sets(text: str) -> Iterator[ElementSet]:
    """Yield the sets in a text of TLEs, each of which may follow a line with its name."""
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(n, line) for n, line in lines if not line.startswith("#")]
    matches = [*(TLE_LINE.match(line) for _, line in lines), None]
    kinds, name, skipped = [match[1] if match else "" for match in matches], "", -1
    for place, ((number, line), match) in enumerate(zip(lines, matches, strict=False)):
        if not match:
            name = line.removeprefix("0 ").strip()
        elif place != skipped:
            found, name = ElementSet(number, catalogue_number(match[2]), name), ""
            if kinds[place : place + 2] == ["1", "2"]:
                skipped = place + 1
                yield tle_set(found, lines[place : place + 2])
            else:
                yield found._replace(fault=f"is line {match[1]} of a TLE, without its other line")


def tle_set(found: ElementSet, lines: list[tuple[int, str]]) -> ElementSet:
    """Check the two numbered lines of a TLE, and return its set."""
    from sgp4.api import Satrec
    from sgp4.io import compute_checksum

    for (number, line), columns in zip(lines, TLE_COLUMNS, strict=True):
        if not (line.isascii() and columns.match(line)) or line[68:69] not in " 0123456789":
            return found._replace(line=number, fault="does not have the columns of a TLE")
        if line[68:69].strip() and int(line[68]) != compute_checksum(line):
            return found._replace(line=number, fault="has a wrong checksum")
    (_, first), (number, second) = lines
    if found.number is None or found.number != catalogue_number(second[2:7]):
        return found._replace(line=number, fault="does not have the catalogue number of line 1")
    if first[62] == "4":
        return found._replace(fault="is for SGP4-XP, whose elements are of another kind")
    satellite = Satrec.twoline2rv(first[:69], second[:69])
    epoch = (satellite.jdsatepoch - JULIAN_1970) * DAY + satellite.jdsatepochF * DAY
    return with_elements(found, satellite, epoch)


def omm_epoch(text: str) -> float:
    """Return an OMM's epoch in seconds since 1970, with its fraction, or NaN."""
    if not re.search(r"\d:\d\d:\d\d", text):  # a satellite moves 450 km in a minute
        return math.nan
    fraction = re.search(r"(?<=:\d\d:\d\d)[.,](\d*)", text)
    whole = text.replace(fraction[0], "") if fraction else text
    with contextlib.suppress(InputError):
        seconds = float(seconds_of(np.array(parse_date("EPOCH", whole)[0])))
        return seconds + float(f"0.{fraction[1] if fraction else 0}")
    return math.nan


def omm_number(text: str) -> float:
    """Return a field's number without any unit in brackets, or NaN."""
    with contextlib.suppress(ValueError):
        return float(re.sub(r"\[.*\]", "", text).replace(",", "."))
    return math.nan


def omm_set(line: int, fields: Mapping[str, str]) -> ElementSet:
    """Check the fields of one OMM, and return its set."""
    from sgp4 import omm
    from sgp4.api import Satrec

    number, name = catalogue_number(fields.get("NORAD_CAT_ID", "")), fields.get("OBJECT_NAME", "")
    found = ElementSet(line, number, name)
    for key, allowed in OMM_SETTINGS.items():
        if (fields.get(key) or allowed[0]).upper() not in allowed:
            return found._replace(fault=f"has {key} = {fields[key][:20]} in place of {allowed[0]}")
    values = {key: omm_number(fields.get(key, "")) for key in OMM_NUMBERS.split()}
    epoch = omm_epoch(fields.get("EPOCH", ""))
    for key, value in {**values, "EPOCH": epoch, "NORAD_CAT_ID": number}.items():
        if value is None or not math.isfinite(value):
            hint = ", such as 2030-01-01T12:30:00.5" * (key == "EPOCH")
            shown = f", but {fields[key][:30]!r}" if fields.get(key) else ""
            return found._replace(fault=f"begins a record with no readable {key}{hint}{shown}")
    omm.initialize(satellite := Satrec(), OMM_UNUSED | values)
    return with_elements(found, satellite, epoch)
