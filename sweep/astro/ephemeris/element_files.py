"""Reading the element files of JPL Horizons and the Minor Planet Center as tables of targets.

The columns get the titles and units of JPL's Small-Body Database, so that they are matched as its
exports are. Cells stay text, and a damaged one spoils only its own row.
"""

import contextlib
import functools
import json
import re
from collections.abc import Iterator, Mapping

from ...errors import InputError
from ...inputs.dates.annotations import MIXED_CALENDAR
from ...inputs.tables.table import Column, Table

Record = tuple[int, dict[str, str]]  # a line number, and the text of each of Horizons' fields

# The Minor Planet Center's fixed columns, as slices, from its "Export Format" pages.
MPCORB = {
    "name": (166, 194), "designation": (0, 7), "H": (8, 13), "epoch_cal": (20, 25), "ma": (26, 35),
    "w": (37, 46), "om": (48, 57), "i": (59, 68), "e": (70, 79), "a": (92, 103),
}  # fmt: skip
COMETS = {
    "name": (102, 158), "designation": (0, 12), "tp_cal": (14, 29), "q": (30, 39), "e": (41, 49),
    "w": (51, 59), "om": (61, 69), "i": (71, 79),
}  # fmt: skip
MPCORB_LINE = re.compile(r"\S.{18} [I-L]\d\d[1-9A-C][1-9A-V] [ \d]{2}\d\.[ \d]{9}\d\.\d")
COMET_LINE = re.compile(r"[ \d]{4}[ACDIPX].{7}  [ \d-]{3}\d \d\d [ \d]\d\.\d.{3} [ \d]\d\.\d")
FIRST_LINES = 200  # within which the first orbit comes, after any preamble

HORIZONS_ORDER = ("EC", "QR", "IN", "OM", "W", "Tp", "N", "MA", "TA", "A", "AD", "PR")
HORIZONS = {"JD": "epoch", "EC": "e", "QR": "q", "IN": "i", "OM": "om", "W": "w", "Tp": "tp"}
HORIZONS |= {"MA": "ma", "A": "a"}
HORIZONS_BLOCK = re.compile(r"(.*?)^\W*\$\$SOE[^\n]*\n(.*?)(^\W*\$\$EOE|\Z)", re.DOTALL | re.M)
HORIZONS_DATE = re.compile(r"\s*(\d+\.\d*) *= *(?:A\.D\.|B\.C\.)")
ASK_HORIZONS = (
    'ask Horizons for the centre "Sun (body center) [500@10]" and the plane "ecliptic", with the '
    "frame ICRF, and keep the header"
)


def read_element_file(text: str, source: str) -> Table | None:
    """Return the table in a file of Horizons or the Minor Planet Center, or None for any other."""
    if "$$SOE" in text:
        return horizons_table(text, source)
    first = text.split("\n", FIRST_LINES)[:FIRST_LINES]
    if any(map(MPCORB_LINE.match, first)):
        table = fixed_width_table(text, source, MPCORB, MPCORB_LINE)
        dates = next(column for column in table.columns if column.title == "epoch_cal")
        dates.cells, dates.units = list(map(unpack_date, dates.cells)), ["TT"]
        return table
    if any(map(COMET_LINE.match, first)):
        table = fixed_width_table(text, source, COMETS, COMET_LINE)
        dates = next(column for column in table.columns if column.title == "tp_cal")
        dates.cells = ["-".join(cell.split()) for cell in dates.cells]
        dates.units = [f"TT {MIXED_CALENDAR}"]
        return table
    return None


def fixed_width_table(
    text: str, source: str, fields: Mapping[str, tuple[int, int]], orbit: re.Pattern[str]
) -> Table:
    """Return the table whose rows are the lines after any preamble, which ends in a ruled line."""
    lines = text.split("\n")
    first = next(number for number, line in enumerate(lines) if orbit.match(line))
    start = max((n for n in range(first) if lines[n].startswith("-----")), default=0)
    numbers = [n for n in range(start, len(lines)) if lines[n].strip(" -\t")]
    # A line that is shifted or cut short would give wrong numbers, so only its designation is kept.
    width = max(end for title, (_, end) in fields.items() if title != "name")
    rows = [lines[n] for n in numbers]
    rows = [row if len(row) >= width and orbit.match(row) else row[:7] for row in rows]
    columns = [Column(t, [row[a:b].strip() for row in rows]) for t, (a, b) in fields.items()]
    return Table(source, columns, [number + 1 for number in numbers], is_file=True)


@functools.lru_cache(maxsize=10_000)
def unpack_date(packed: str) -> str:
    """Return a packed date such as K2555 as 2025-05-05, or unchanged if it is not one."""
    with contextlib.suppress(ValueError, IndexError):
        century, month, day = (int(packed[place], 36) for place in (0, 3, 4))
        return f"{century}{packed[1:3]}-{month:02}-{day:02}"
    return packed


def horizons_table(text: str, source: str) -> Table | None:
    """Return Horizons' osculating elements, with a row for each body and date.

    Returns None for any other kind of Horizons table.
    """
    with contextlib.suppress(ValueError, KeyError, TypeError):  # its web API wraps the text in JSON
        text = str(json.loads(text)["result"])
    rows: list[Record] = []
    for block in HORIZONS_BLOCK.finditer(text):
        header, body, end = block.groups()
        records = list(horizons_records(header, body, text.count("\n", 0, block.start(2)) + 1))
        if not records:
            return None
        if not end:
            raise InputError(f"{source} is cut short, as it has no $$EOE; download it again")
        check_horizons_header(header, source)
        name = re.sub(r"\s*\{.*", "", horizons_setting(header, "Target body name"))
        unit = " km" if horizons_setting(header, "Output units").startswith("KM") else ""
        for _, fields in records:
            fields["name"] = name
            fields |= {key: fields[key] + unit for key in ("QR", "A") if fields.get(key)}
        rows += records
    # Horizons can give Tp relative to the epoch, and the mean anomaly then has to serve.
    is_relative = re.search(r"Tp\b.*relative", text) or any(
        is_small_number(fields.get("Tp", "")) for _, fields in rows[:1]
    )
    titles = {"name": "name"} | {k: t for k, t in HORIZONS.items() if k != "Tp" or not is_relative}
    columns = [Column(t, [fields.get(k, "") for _, fields in rows]) for k, t in titles.items()]
    columns = [column for column in columns if any(column.cells)]
    return Table(source, columns, [line for line, _ in rows], is_file=True) if rows else None


def is_small_number(cell: str) -> bool:
    """Return whether a cell holds a number that is too small to be a Julian date."""
    with contextlib.suppress(ValueError):
        return float(cell.replace(",", ".")) < 1e6
    return False


def horizons_setting(header: str, name: str) -> str:
    """Return the text after `name:` in the last line of a header that has it, or nothing."""
    return ["", *re.findall(rf"^\W*{name}\s*:(.*)", header, re.MULTILINE)][-1].strip(' ",;\t')


def check_horizons_header(header: str, source: str) -> None:
    """Raise unless a header says that the elements are heliocentric and ecliptic, with units."""
    center = re.sub(r"\s*\{.*", "", horizons_setting(header, "Center body name"))
    site = horizons_setting(header, "Center-site name") or "BODY CENTER"
    if center != "Sun (10)" or site != "BODY CENTER":
        found = f"are about {center}" if center else "have no centre in their header"
        raise InputError(
            f"the elements in {source} {found}, but a target's must be heliocentric; {ASK_HORIZONS}"
        )
    if not horizons_setting(header, "Output units").startswith(("AU", "KM")):
        raise InputError(f"the elements in {source} have no Output units; keep the whole header")
    frame = " ".join(horizons_setting(header, n) for n in ("Reference frame", "Coordinate systm"))
    if "ecliptic" not in frame.lower() or re.search("1950|FK4|of date", frame, re.IGNORECASE):
        found = f"are in the frame {frame.strip()}" if frame.strip() else "name no frame"
        raise InputError(
            f"the elements in {source} {found}, but a target's must be in the ecliptic of J2000; "
            f"{ASK_HORIZONS}"
        )


def horizons_records(header: str, body: str, first_line: int) -> Iterator[Record]:
    """Yield the elements on each date, from either layout, or nothing if they are not elements."""
    lines = [(n, line) for n, line in enumerate(body.split("\n"), first_line) if line.strip()]
    above = header.rstrip().split("\n")[-3:]
    for titles in (line for line in above if re.search(r"\bEC\W*[,;\t]\W*QR\b", line)):
        delimiter = next(mark for mark in ";\t," if mark in titles)
        keys = ["JD", *(title.strip(' "') for title in titles.split(delimiter)[1:])]
        for number, line in lines:
            cells = (cell.strip(' "') for cell in line.split(delimiter))
            yield number, dict(zip(keys, cells, strict=False))
        return
    if not (
        "EC=" in body.replace(" ", "") or "osculating" in horizons_setting(header, "Output type")
    ):
        return
    starts = [place for place, (_, line) in enumerate(lines) if HORIZONS_DATE.match(line)]
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False):
        (number, date), rest = lines[start], " ".join(line for _, line in lines[start + 1 : stop])
        fields = dict(
            re.findall(r"(\w+) *= *(\S+)", rest) or zip(HORIZONS_ORDER, rest.split(), strict=False)
        )
        yield number, fields | {"JD": date.split("=")[0].strip()}
